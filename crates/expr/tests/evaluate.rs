//! Evaluation and every mode of differentiation, against exact fractions and closed forms.

use certisect_expr::{Dual, Expr, Function, Scalar, Series, Tape};
use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::Zero;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const NAMES: [&str; 2] = ["x", "y"];

fn tape(texts: &[&str]) -> Tape {
    Tape::new(&texts.iter().map(|text| Expr::parse(text, &NAMES).unwrap()).collect::<Vec<_>>())
}

fn eval<T: Scalar>(tape: &Tape, inputs: &[T]) -> Vec<T> {
    let mut outputs = vec![inputs[0].clone(); tape.output_count()];
    tape.evaluate(inputs, &mut Vec::new(), &mut outputs);
    outputs
}

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

fn holds(enclosure: Interval, value: &BigRational) -> bool {
    Interval::from_rational(value).is_subset(enclosure)
}

/// The coefficients of the first output along `x = start + t`.
fn taylor(tape: &Tape, start: f64, order: usize) -> Vec<Interval> {
    let mut series = Series::new(tape, order, &Interval::ZERO);
    for k in 0..=order {
        series.push(|_| Interval::point([start, 1.0, 0.0][k.min(2)]));
    }
    assert!(series.is_smooth(|&value| value));
    series.output(0).to_vec()
}

#[test]
fn equal_parts_and_constants_are_computed_once() {
    assert_eq!(tape(&["sin(x*y) + 1", "sin(y*x) * (2*pi + sqrt(2))"]).operation_count(), 4);
}

#[test]
fn slots_are_reused() {
    let x = Expr::variable(0);
    let sum: Expr = (1..=1000).map(|k| (&x + f64::from(k)).powi(2)).sum();
    let (mut scratch, mut value) = (Vec::new(), [0.0]);
    Tape::new(&[sum]).evaluate(&[0.0], &mut scratch, &mut value);
    assert_eq!((value[0], scratch.len()), (333_833_500.0, 2));
}

#[test]
fn outputs_may_be_inputs_constants_or_repeats() {
    assert_eq!(eval(&tape(&["y", "3", "x*y", "x*y", "x*y + x"]), &[2.0, 5.0, 9.0]), [5.0, 3.0, 10.0, 10.0, 12.0]);
    let mut value = [0.0];
    tape(&["1/4"]).evaluate(&[], &mut Vec::new(), &mut value);
    assert_eq!(value, [0.25]);
}

#[test]
fn constants_with_one_enclosure_are_not_taken_for_equal() {
    let [a, b] = [(); 2].map(|()| Expr::enclosed(Interval::new(-1.0, 1.0)) * Expr::variable(0));
    let values = eval(&Tape::new(&[&a * &b, &a * &a]), &[Interval::ONE]);
    assert_eq!(values, [Interval::new(-1.0, 1.0), Interval::new(0.0, 1.0)]);
}

#[test]
fn smoothness_needs_the_whole_box_inside_the_domain() {
    let (inside, touching) = ([Interval::new(0.1, 0.9)], [Interval::new(0.0, 1.0)]);
    for text in ["sqrt(x)", "log(x)", "1/x", "x^-2", "asin(x)", "acos(x)", "tan(1.6*x)", "0*sqrt(x)", "(1/x)^0", "0/x"]
    {
        let tape = tape(&[text]);
        for (region, expected) in [(inside, true), (touching, false)] {
            assert_eq!(tape.is_smooth_on(&region, &mut Vec::new()), expected, "{text}");
            let (mut value, mut slope) = ([Interval::ZERO], [Interval::ZERO]);
            assert_eq!(tape.enclose_jacobian(&region, &mut Vec::new(), &mut value, &mut slope), expected, "{text}");
            let mut series = Series::new(&tape, 0, &Interval::ZERO);
            series.push(|_| region[0]);
            assert_eq!(series.is_smooth(|&value| value), expected, "{text}");
        }
    }
    for text in ["x + sqrt(pi - pi)", "x + 0/(pi - pi)", "x + log(-1)", "x + 0*(pi - pi)^-1"] {
        assert!(!tape(&[text]).is_smooth_on(&inside, &mut Vec::new()), "{text}");
    }
    assert!(!Tape::new(&[Expr::variable(0) + f64::NAN]).is_smooth_on(&inside, &mut Vec::new()));
}

#[test]
fn maclaurin_series_are_the_known_ones() {
    for (text, coefficients) in [
        ("exp(x)", "1 1 1/2 1/6 1/24 1/120 1/720 1/5040"),
        ("log(1 + x)", "0 1 -1/2 1/3 -1/4 1/5 -1/6 1/7"),
        ("sqrt(1 + x)", "1 1/2 -1/8 1/16 -5/128 7/256 -21/1024 33/2048"),
        ("sin(x)", "0 1 0 -1/6 0 1/120 0 -1/5040"),
        ("cos(x)", "1 0 -1/2 0 1/24 0 -1/720 0"),
        ("tan(x)", "0 1 0 1/3 0 2/15 0 17/315"),
        ("asin(x)", "0 1 0 1/6 0 3/40 0 5/112"),
        ("pi/2 - acos(x)", "0 1 0 1/6 0 3/40 0 5/112"),
        ("atan(x)", "0 1 0 -1/3 0 1/5 0 -1/7"),
        ("1/(1 - x - x^2)", "1 1 2 3 5 8 13 21"),
        ("exp(exp(x) - 1)", "1 1 1 5/6 5/8 13/30 203/720 877/5040"),
        ("sin(x + x^2)^2 + cos(x + x^2)^2", "1 0 0 0 0 0 0 0"),
    ] {
        for (found, expected) in taylor(&tape(&[text]), 0.0, 7).into_iter().zip(coefficients.split(' ')) {
            assert!(
                holds(found, &expected.parse().unwrap()) && found.width() < 1e-12,
                "{text}: {found:?}, not {expected}"
            );
        }
    }
}

#[test]
fn all_modes_agree_on_every_function() {
    for function in Function::ALL {
        let mut derivative = (Expr::variable(0).powi(2) + 0.25).apply(function);
        let tape = Tape::new(std::slice::from_ref(&derivative));
        let (point, coefficients) = ([Interval::point(0.375)], taylor(&tape, 0.375, 5));
        let (mut forward, mut reverse) = ([Interval::ZERO], [Interval::ZERO]);
        tape.jacobian(&point, &mut Vec::new(), &mut [Interval::ZERO], &mut forward);
        tape.gradient(0, &point, &mut Vec::new(), &mut reverse);
        let nested = eval(&tape, &Dual::variables(Dual::variables(point)))[0];
        let agree = |a: Interval, b: Interval| !a.is_disjoint(b) && a.hull(b).width() < 1e-9;
        for slope in [forward[0], reverse[0], nested.value.slopes[0]] {
            assert!(agree(slope, coefficients[1]), "{function:?}");
        }
        assert!(agree(nested.slopes[0].slopes[0], coefficients[2] * 2.0), "{function:?}");
        assert!((eval(&tape, &[0.375])[0] - coefficients[0].mid()).abs() < 1e-14);
        for (k, factorial) in [(1, 1.0), (2, 2.0), (3, 6.0), (4, 24.0), (5, 120.0)] {
            derivative = derivative.derivative(0);
            let value = eval(&Tape::new(std::slice::from_ref(&derivative)), &point)[0];
            assert!(agree(value / factorial, coefficients[k]), "{function:?}, order {k}");
        }
    }
}

#[test]
fn slopes_are_narrower_than_derivatives_and_need_their_centre_inside() {
    let (square, region) = (tape(&["x^2"]), [Interval::new(1.0, 3.0)]);
    let (mut value, mut slope) = ([Interval::ZERO], [Interval::ZERO]);
    assert!(square.enclose_slopes(&region, &[Interval::point(2.0)], &mut Vec::new(), &mut value, &mut slope));
    assert_eq!((value[0], slope[0]), (Interval::point(4.0), Interval::new(3.0, 5.0)));
    assert!(!square.enclose_slopes(&region, &[Interval::ZERO], &mut Vec::new(), &mut value, &mut slope));
}

#[test]
fn a_gradient_ignores_other_outputs() {
    let mut gradient = [0.0; 2];
    assert_eq!(tape(&["sqrt(x)", "x*y"]).gradient(1, &[-2.0, 3.0], &mut Vec::new(), &mut gradient), -6.0);
    assert_eq!(gradient, [3.0, -2.0]);
}

#[test]
fn contraction_inverts_each_operation() {
    for (text, root) in [
        ("2 - 4*x", 0.5),
        ("1/x - 2", 0.5),
        ("(x + 2)^2 - 6.25", 0.5),
        ("sqrt(x) - 0.5", 0.25),
        ("exp(x) - exp(0.5)", 0.5),
        ("log(x) - log(0.5)", 0.5),
        ("asin(x) - pi/6", 0.5),
        ("acos(x) - pi/3", 0.5),
        ("atan(x) - pi/4", 1.0),
        ("x^(1/3)", 0.0),
    ] {
        let mut region = [Interval::new(-2.0, 2.0)];
        assert!(tape(&[text]).contract_to_zeros(&mut region, &mut Vec::new()));
        assert!(region[0].contains(root) && region[0].width() < 1e-14, "{text}: {region:?}");
    }
    assert!(!tape(&["x - 1", "x + 1"]).contract_to_zeros(&mut [Interval::new(-2.0, 2.0)], &mut Vec::new()));
}

#[test]
fn convolution_survives_underflow_overflow_and_empty_sets() {
    let convolve = |a: [Interval; 3], b: f64| Interval::convolve(&a, &[Interval::point(b); 3]);
    assert!(convolve([Interval::point(1e-200); 3], 1e-200).hi() > 0.0);
    assert_eq!(convolve([Interval::point(1e200); 3], 1e200).lo(), f64::MAX);
    assert!(convolve([Interval::ONE, Interval::EMPTY, Interval::ONE], 1.0).is_empty());
    let b = [Interval::ONE, Interval::new(-1.0, 0.0), Interval::ONE];
    assert_eq!(
        Interval::convolve(&[Interval::ONE, Interval::new(1.0, f64::INFINITY), Interval::ONE], &b).lo(),
        -f64::INFINITY
    );
}

/// A random rational function as text, with its exact value and gradient at the point.
type Sample = (String, [BigRational; 3]);

fn sample(point: [f64; 2], steps: &[(u8, usize, usize)], divide: bool) -> Sample {
    let constant = |text: &str, value: &str| (text.to_string(), [value.parse().unwrap(), exact(0.0), exact(0.0)]);
    let mut pool: Vec<Sample> = vec![constant("0", "0"), constant("1", "1"), constant("0.3", "3/10")];
    pool.push(("x".into(), [point[0], 1.0, 0.0].map(exact)));
    pool.push(("y".into(), [point[1], 0.0, 1.0].map(exact)));
    for &(operator, i, j) in steps {
        let ((s, a), (t, b)) = (&pool[pool.len() - 1 - i], &pool[j % pool.len()]);
        let each = |value, slope: &dyn Fn(usize) -> BigRational| [value, slope(1), slope(2)];
        pool.push(match operator {
            0 => (format!("({s} + {t})"), each(&a[0] + &b[0], &|k| &a[k] + &b[k])),
            1 => (format!("({t} - {s})"), each(&b[0] - &a[0], &|k| &b[k] - &a[k])),
            2 => (format!("(-{s}^3)"), each(-a[0].pow(3), &|k| exact(-3.0) * a[0].pow(2) * &a[k])),
            3 if divide && !b[0].is_zero() => {
                (format!("({s}/{t})"), each(&a[0] / &b[0], &|k| (&a[k] * &b[0] - &a[0] * &b[k]) / b[0].pow(2)))
            }
            _ => (format!("({s}*{t})"), each(&a[0] * &b[0], &|k| &a[k] * &b[0] + &a[0] * &b[k])),
        });
    }
    pool.pop().unwrap()
}

fn steps() -> impl Strategy<Value = Vec<(u8, usize, usize)>> {
    prop::collection::vec((0u8..5, 0usize..2, 0usize..20), 1..7)
}

fn point() -> impl Strategy<Value = [f64; 2]> {
    prop::array::uniform2((-200i32..200).prop_map(|k| f64::from(k) / 64.0))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

    #[test]
    fn every_mode_encloses_the_exact_gradient(point in point(), steps in steps()) {
        let (text, [value, slopes @ ..]) = sample(point, &steps, true);
        let expr = Expr::parse(&text, &NAMES).unwrap();
        let reread = Expr::parse(&expr.to_text(&NAMES).unwrap(), &NAMES).unwrap();
        let tape = Tape::new(&[expr.derivative(0), expr.derivative(1), expr, reread]);
        let inputs = point.map(Interval::point);
        let (mut values, mut jacobian, mut gradient) = ([Interval::ZERO; 4], [Interval::ZERO; 8], [Interval::ZERO; 2]);
        tape.jacobian(&inputs, &mut Vec::new(), &mut values, &mut jacobian);
        prop_assert_eq!(&eval(&tape, &inputs), &values);
        prop_assert_eq!(tape.gradient(2, &inputs, &mut Vec::new(), &mut gradient), values[2]);
        prop_assert!(holds(values[2], &value) && holds(values[3], &value), "{}", text);
        let dual = eval(&tape, &Dual::variables(inputs))[2];
        for k in 0..2 {
            let mut series = Series::new(&tape, 1, &Interval::ZERO);
            series.push(|i| inputs[i]);
            series.push(|i| Interval::point(f64::from(i == k)));
            for found in [values[k], jacobian[4 + k], gradient[k], dual.slopes[k], series.output(2)[1]] {
                prop_assert!(holds(found, &slopes[k]) && found.width() <= 1e-6 * (1.0 + found.mig()), "{}", text);
            }
        }
    }

    #[test]
    fn an_expansion_has_the_exact_value(point in point(), steps in steps()) {
        let (text, [value, ..]) = sample(point, &steps[..steps.len().min(4)], false);
        let expr = Expr::parse(&text, &NAMES).unwrap();
        let (polynomial, enclosed) = (expr.to_polynomial(2).unwrap(), expr.to_interval_polynomial(2).unwrap());
        let monomial = |powers: &[u32]| exact(point[0]).pow(powers[0] as i32) * exact(point[1]).pow(powers[1] as i32);
        prop_assert_eq!(polynomial.terms().map(|(powers, c)| c * monomial(powers)).sum::<BigRational>(), value);
        prop_assert!(polynomial.terms().all(|(powers, c)| holds(*enclosed.coefficient(powers).unwrap(), c)));
    }

    #[test]
    fn contraction_keeps_a_planted_zero(point in point(), steps in steps(), margins in prop::array::uniform4(0.0..3.0f64)) {
        let (text, [value, ..]) = sample(point, &steps, true);
        let tape = Tape::new(&[Expr::parse(&text, &NAMES).unwrap() - Expr::rational(value)]);
        let mut region = [0, 1].map(|i| Interval::new(point[i] - margins[i], point[i] + margins[i + 2]));
        for _ in 0..3 {
            prop_assert!(tape.contract_to_zeros(&mut region, &mut Vec::new()));
            prop_assert!(region[0].contains(point[0]) && region[1].contains(point[1]), "{}", text);
        }
    }

    #[test]
    fn slopes_reach_the_exact_value(from in point(), offset in point(), steps in steps()) {
        let to = [0, 1].map(|i| from[i] + offset[i] / 8.0);
        let ((text, _), (same, [value, ..])) = (sample(from, &steps, true), sample(to, &steps, true));
        let centre = from.map(Interval::point);
        let region = [0, 1].map(|i| centre[i].hull(Interval::point(to[i])));
        let (mut at_centre, mut slopes) = ([Interval::ZERO], [Interval::ZERO; 2]);
        if text == same && tape(&[&text]).enclose_slopes(&region, &centre, &mut Vec::new(), &mut at_centre, &mut slopes) {
            let reached = at_centre[0] + slopes[0] * (to[0] - from[0]) + slopes[1] * (to[1] - from[1]);
            prop_assert!(holds(reached, &value), "{}", text);
        }
    }

    #[test]
    fn convolution_encloses_the_exact_sums(terms in prop::collection::vec((-1.0..1.0f64, -1.0..1.0f64, 0..3u8), 1..24)) {
        let a: Vec<_> = terms.iter().map(|&(x, _, width)| Interval::new(x, x + f64::from(width / 2))).collect();
        let b: Vec<_> = terms.iter().rev().map(|&(_, y, _)| Interval::point(y)).collect();
        for sign in [1.0, -1.0] {
            let end = |x: Interval, y: f64| if y * sign > 0.0 { x.hi() } else { x.lo() };
            let sum = a.iter().zip(&terms).map(|(&x, &(_, y, _))| exact(end(x, y)) * exact(y)).sum();
            prop_assert!(holds(Interval::convolve(&a, &b), &sum) && holds(Interval::convolve(&b, &a), &sum));
        }
    }
}
