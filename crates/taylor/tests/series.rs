//! Every operation, against exact rationals.

use certisect_expr::{Function, Scalar};
use certisect_interval::Interval;

use certisect_exact::{Polynomial, Random, assert_within, exact};
use certisect_taylor::{Bivariate, Series, Univariate};

fn operand<const R: usize, const W: usize>(random: &mut Random, degrees: &[usize]) -> (Series<R, W>, Polynomial) {
    let (degree, decay) = (random.pick(degrees), random.pick(&[1e-3, 1.0]));
    let mut series = random.series(degree, decay);
    series.set_error(random.pick(&[0.0, 0.0, 0.25]));
    let member = Polynomial::member(&series, random);
    (series, member)
}

fn check_arithmetic<const R: usize, const W: usize>(degrees: &[usize], rounds: usize) {
    let mut random = Random(1);
    for _ in 0..rounds {
        let ((a, p), (b, q)) = (operand::<R, W>(&mut random, degrees), operand(&mut random, degrees));
        let factor = 3.0 * random.signed();
        p.clone().plus(1.0, &q).assert_in(&a.plus(&b));
        p.clone().plus(-1.0, &q).assert_in(&a.minus(&b));
        p.times(&q).assert_in(&a.times(&b));
        Polynomial::default().plus(factor, &p).assert_in(&a.scaled(factor));
        Polynomial::default().plus(4.0, &p).assert_in(&a.scale(Interval::new(factor, 4.0)));
        p.clone().plus(1.0, &Polynomial::term([0, 0], factor)).assert_in(&a.clone().shifted(factor));
        p.clone().plus(1.0, &Polynomial::term([0, 0], 4.0)).assert_in(&a.offset(Interval::new(factor, 4.0)));
        Polynomial::term([0, 0], 4.0).assert_in(&Scalar::constant(Interval::new(factor, 4.0), &a));
        let mut sum = a.clone();
        sum.add_scaled(factor, &b);
        p.plus(factor, &q).assert_in(&sum);
    }
}

#[test]
fn sums_and_products_hold_the_exact_ones() {
    check_arithmetic::<1, 20>(&[0, 1, 3, 4, 7, 8, 15], 60);
    check_arithmetic::<4, 8>(&[0, 1, 2, 3], 40);
    check_arithmetic::<12, 16>(&[0, 1, 3, 5, 8, 11], 16);
}

#[test]
fn a_term_above_the_order_survives_a_product() {
    let (line, constant) = (Univariate::variable(0, 0.5, 0), Univariate::constant(3.0, 0));
    Polynomial::term([2, 0], 0.25).assert_in(&line.times(&line));
    Polynomial::term([1, 0], 1.5).assert_in(&line.times(&constant));
}

#[test]
fn a_restriction_holds_the_exact_one() {
    let mut random = Random(2);
    for _ in 0..12 {
        let degree = random.pick(&[1, 2, 5, 7]);
        let mut series: Bivariate = random.series(degree, 1.0);
        series.set_error(random.pick(&[0.0, 0.0, 0.25]));
        let member = Polynomial::of(&series).plus(1.0, &Polynomial::term([0, 0], series.error()));
        let (centre, radius) = ([0, 1].map(|_| 0.6 * random.signed()), [0, 1].map(|_| 0.4 * random.signed()));
        let lines =
            [0, 1].map(|k| Polynomial::term([0, 0], centre[k]).plus(1.0, &Polynomial::term([1 - k, k], radius[k])));
        let substituted = member.0.into_iter().fold(Polynomial::default(), |sum, ([j, i], coefficient)| {
            let factors = std::iter::repeat_n(&lines[0], j).chain(std::iter::repeat_n(&lines[1], i));
            sum.plus(1.0, &factors.fold(Polynomial([([0, 0], coefficient)].into()), |term, line| term.times(line)))
        });
        substituted.assert_in(&series.restricted(centre, radius));
    }
}

fn check_reciprocal<const R: usize, const W: usize>() {
    let mut random = Random(3);
    for _ in 0..20 {
        let (degree, decay) = (random.pick(&[0, 1, 3]), random.pick(&[1e-3, 0.3]));
        let series = random.series::<R, W>(degree, decay).shifted(2.5).widened(random.pick(&[0.0, 0.4]));
        let (member, reciprocal) = (Polynomial::member(&series, &mut random), series.reciprocal());
        for _ in 0..3 {
            let [x, y] = [0, 1].map(|_| exact(random.coordinate()));
            let value = member.at([&x, &y]);
            assert!(exact(series.floor()) <= value && value <= exact(series.norm()));
            assert_within(value.recip() - Polynomial::of(&reciprocal).at([&x, &y]), reciprocal.error());
        }
    }
}

#[test]
fn a_reciprocal_holds_the_exact_one() {
    check_reciprocal::<1, 20>();
    check_reciprocal::<4, 8>();
    check_reciprocal::<12, 16>();
}

#[test]
fn a_reciprocal_root_holds_the_exact_one() {
    let mut random = Random(5);
    for _ in 0..40 {
        let (degree, decay) = (random.pick(&[0, 1, 3]), random.pick(&[1e-3, 0.3]));
        let series = random.series::<4, 8>(degree, decay).shifted(3.5).widened(random.pick(&[0.0, 0.4]));
        let (member, root) = (Polynomial::member(&series, &mut random), series.reciprocal_root());
        let [x, y] = [0, 1].map(|_| exact(random.coordinate()));
        let [low, high] = [-1.0, 1.0].map(|side| Polynomial::of(&root).at([&x, &y]) + exact(side * root.error()));
        let square = member.at([&x, &y]).recip();
        assert!(&low * &low <= square && square <= &high * &high);
    }
}

#[test]
fn a_gradient_holds_that_of_the_steepest_member() {
    let series: Bivariate = Random(6).series(5, 1.0);
    for error in [0.0, 0.25] {
        // The power 25 has the greatest derivative at the edge of the narrower square.
        let member = Polynomial::of(&series).plus(1.0, &Polynomial::term([25, 0], error));
        let (at, [slope, _]) = (exact(Bivariate::NARROWING), series.clone().widened(error).gradient());
        let terms = member.0.into_iter().filter(|([j, _], _)| *j > 0);
        let derivative = Polynomial(terms.map(|([j, i], own)| ([j - 1, i], own * exact(j as f64))).collect());
        let one = exact(1.0);
        assert_within(derivative.at([&at, &at]) - Polynomial::of(&slope).at([&one, &one]), slope.error());
    }
}

#[test]
fn elementary_functions_hold_their_values() {
    type Oracle = fn(Interval) -> Interval;
    let cases: [(Function, Oracle); 9] = [
        (Function::Sqrt, Interval::sqrt),
        (Function::Exp, Interval::exp),
        (Function::Log, Interval::log),
        (Function::Sin, Interval::sin),
        (Function::Cos, Interval::cos),
        (Function::Tan, Interval::tan),
        (Function::Asin, Interval::asin),
        (Function::Acos, Interval::acos),
        (Function::Atan, Interval::atan),
    ];
    for (function, oracle) in cases {
        for (order, slope) in [(1, 0.25), (3, 0.25), (3, -0.125), (8, 0.25), (15, 0.001_953_125)] {
            let mut argument = Univariate::variable(0, slope, order);
            argument.set(0, 0, 0.375);
            let result = argument.apply(function);
            for x in [-1.0, 0.0, 0.5, 1.0] {
                let (truth, value) =
                    (oracle(Interval::point(0.375 + slope * x)), Polynomial::of(&result).on_axis(&exact(x)));
                assert_within(value.clone().clamp(exact(truth.lo()), exact(truth.hi())) - value, result.error());
            }
        }
    }
}

#[test]
fn slow_tails_and_inexact_coefficients_are_bounded() {
    let logarithm = Univariate::variable(0, -0.96875, 1).shifted(1.0).apply(Function::Log);
    let truth = Interval::point(0.03125).log();
    assert_within(Polynomial::of(&logarithm).on_axis(&exact(1.0)) - exact(truth.lo()), logarithm.error());
    for x in [0.3, 0.65, 2.7] {
        let (sine, truth) = (Univariate::constant(0.0, 3).sin_cos_after(x).0, Interval::point(x).sin_cos().0);
        for end in [truth.lo(), truth.hi()] {
            assert_within(exact(end) - exact(sine.head()), sine.error());
        }
    }
}

#[test]
fn a_singularity_in_the_disc_gives_no_bound() {
    let through_zero = Univariate::variable(0, 1.0, 15).shifted(0.99);
    assert!(!through_zero.reciprocal().error().is_finite());
    for function in [Function::Sqrt, Function::Log, Function::Tan, Function::Asin, Function::Acos] {
        assert!(!through_zero.apply(function).error().is_finite(), "{function:?}");
    }
    assert!(!Univariate::constant(-1.0, 3).apply(Function::Sqrt).error().is_finite());
}
