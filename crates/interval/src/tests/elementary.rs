use super::oracle::Fixed;
use super::*;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, SQRT_2};

const MAX_ULPS: i32 = 4;

fn assert_close(name: &str, result: Interval, tightest: Interval) {
    let loosen = |bound: f64| (0..MAX_ULPS).fold(bound, |bound, _| bound.next_up());
    assert!(tightest.is_subset(result), "{name}: {result:?} misses {tightest:?}");
    let limit = Interval::new(-loosen(-tightest.lo()), loosen(tightest.hi()));
    assert!(result.is_subset(limit), "{name}: {result:?} is far wider than {tightest:?}");
}

fn assert_value(name: &str, result: Interval, value: BigRational) {
    assert_close(name, result, Interval::from_rational(&value));
}

/// Floats within a few steps of those that a strategy gives.
fn near(centres: impl Strategy<Value = f64>) -> impl Strategy<Value = f64> {
    (centres, -3..=3).prop_map(|(x, steps)| step(x, steps))
}

/// Floats of either sign, spread evenly over these powers of two.
fn sized(exponents: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    (exponents, any::<bool>()).prop_map(|(exponent, negative)| exponent.exp2() * if negative { -1.0 } else { 1.0 })
}

fn check_circular(x: f64) {
    let (fixed, point) = (Fixed::suited_to(x), Interval::point(x));
    let (sine, cosine) = fixed.sin_cos(x);
    assert_value("tan", point.tan(), fixed.rational(fixed.div(&sine, &cosine)));
    assert_value("sin", point.sin(), fixed.rational(sine));
    assert_value("cos", point.cos(), fixed.rational(cosine));
    assert_eq!(point.sin_cos(), (point.sin(), point.cos()));
}

#[test]
fn circular_functions_are_accurate() {
    let eighths = |limit: i32| near((-limit..limit).prop_map(|k| f64::from(k) * FRAC_PI_4));
    check(
        4000,
        prop_oneof![floats(), -8.0..8.0, 0.7..0.9, sized(-40.0..70.0), eighths(100), eighths(1 << 21)],
        check_circular,
    );
    // The floats that come closest to a multiple of π/2: among all, and among small ones.
    check_circular(6381956970095103.0 * 2.0_f64.powi(797));
    (0..20).for_each(|doublings| check_circular(45.553093477052 * f64::from(1 << doublings)));
}

#[test]
fn circular_ranges_include_exactly_the_extremes_inside() {
    let starts = prop_oneof![-20.0..20.0, sized(15.0..55.0), near((-9..9).prop_map(|k| f64::from(k) * FRAC_PI_2))];
    check(2000, (starts, prop_oneof![0.0..8.0, sized(-55.0..0.0).prop_map(f64::abs)]), |(lo, width)| {
        let x = Interval::new(lo, lo + width);
        let floor = |x: f64| {
            let (rest, k) = Fixed(1200).reduce(x);
            i64::try_from(k).unwrap() - i64::from(rest < 0.into())
        };
        let at_bounds = |function: fn(Interval) -> Interval| function(x.lo().into()).hull(function(x.hi().into()));
        let (mut sine, mut cosine, mut tangent) =
            (at_bounds(Interval::sin), at_bounds(Interval::cos), at_bounds(Interval::tan));
        for k in floor(x.lo()) + 1..=floor(x.hi()) {
            let extreme = Interval::point(if k & 2 == 0 { 1.0 } else { -1.0 });
            if k & 1 == 0 {
                cosine = cosine.hull(extreme);
            } else {
                (sine, tangent) = (sine.hull(extreme), Interval::ENTIRE);
            }
        }
        assert_eq!(x.sin_cos(), (sine, cosine));
        assert_close("tan", tangent, x.tan());
    });
}

#[test]
fn exponential_and_hyperbolic_functions_are_accurate() {
    let breaks = |limit: i32| near((-limit..limit).prop_map(|k| f64::from(k) * LN_2 / 2.0));
    let arguments = prop_oneof![
        -2.0..2.0,
        -0.4..0.4,
        -810.0..810.0,
        sized(-60.0..6.0),
        sized(-1074.0..0.0),
        breaks(8),
        breaks(2200)
    ];
    check(3000, arguments, |x| {
        let (fixed, point) = (Fixed::suited_to(x), Interval::point(x));
        let power = fixed.exp(&fixed.float(x));
        let (p, q) = (power.numer(), power.denom());
        assert_value("sinh", point.sinh(), BigRational::new_raw(p * p - q * q, p * q * 2));
        assert_value("cosh", point.cosh(), BigRational::new_raw(p * p + q * q, p * q * 2));
        assert_value("tanh", point.tanh(), BigRational::new_raw(p * p - q * q, p * p + q * q));
        assert_value("exp", point.exp(), power);
    });
}

fn bases() -> impl Strategy<Value = f64> {
    let near_one = sized(-52.0..-1.0).prop_map(|offset| 1.0 + offset);
    prop_oneof![floats(), 0.5..2.0, near_one, near(Just(SQRT_2))].prop_map(|x: f64| x.abs().max(5e-324))
}

#[test]
fn logarithms_and_real_powers_are_accurate() {
    check(2000, (bases(), prop_oneof![-810.0..810.0, sized(-70.0..3.0)]), |(x, target)| {
        let fixed = Fixed(400);
        let logarithm = fixed.log(x);
        if x != 1.0 {
            let y: f64 = target / x.ln();
            assert_value("pow", Interval::point(x).pow(y.into()), fixed.exp(&fixed.mul(&logarithm, &fixed.float(y))));
        }
        assert_value("log", Interval::point(x).log(), fixed.rational(logarithm));
    });
}

#[test]
fn integer_powers_are_accurate() {
    check(1500, (finite_intervals(), -9..=12), |(x, n)| {
        let power = |x: f64| Interval::from_rational(&exact(x).pow(n));
        if n >= 0 || !x.contains(0.0) {
            let nearest_zero = 0.0_f64.clamp(x.lo(), x.hi());
            assert_close("powi", x.powi(n), power(x.lo()).hull(power(x.hi())).hull(power(nearest_zero)));
        }
    });
    check(300, (sized(-45.0..-22.0), prop_oneof![any::<i32>(), Just(i32::MIN)]), |(offset, n)| {
        let (fixed, x) = (Fixed(400), 1.0 + offset);
        assert_value("powi", Interval::point(x).powi(n), fixed.exp(&(fixed.log(x) * n)));
    });
}

#[test]
fn inverse_circular_functions_are_accurate() {
    let near_one = sized(-53.0..-1.0).prop_map(|offset| offset.signum() - offset);
    check(1500, prop_oneof![-1.0..1.0, sized(-40.0..0.0), near_one, floats()], |x| {
        let (fixed, point) = (Fixed::suited_to(x), Interval::point(x));
        let leg = fixed.float(x);
        assert_value("atan", point.atan(), fixed.rational(fixed.atan2(&leg, &fixed.one())));
        if x.abs() <= 1.0 {
            let other = fixed.sqrt(&(fixed.one() - fixed.mul(&leg, &leg)));
            assert_value("asin", point.asin(), fixed.rational(fixed.atan2(&leg, &other)));
            assert_value("acos", point.acos(), fixed.rational(fixed.atan2(&other, &leg)));
        }
    });
    check(1000, (floats(), sized(-70.0..70.0)), |(x, slope)| {
        let y = (x * slope).clamp(f64::MIN, f64::MAX);
        let [rise, run] = [y, x].map(|leg| Fixed(1500).float(leg));
        if x != 0.0 {
            let angle = Fixed(500).rational(Fixed(500).atan2(&rise, &run));
            assert_value("atan2", Interval::point(y).atan2(x.into()), angle);
        }
    });
}

/// A range must meet the enclosure at each of its members, whatever branch computes it.
#[test]
fn ranges_cover_their_members() {
    let functions: [fn(Interval, Interval) -> Interval; 17] = [
        |x, _| x.exp(),
        |x, _| x.log(),
        |x, _| x.sin(),
        |x, _| x.cos(),
        |x, _| x.tan(),
        |x, _| x.asin(),
        |x, _| x.acos(),
        |x, _| x.atan(),
        |x, _| x.sinh(),
        |x, _| x.cosh(),
        |x, _| x.tanh(),
        |x, _| x.powi(3),
        |x, _| x.powi(-3),
        |x, _| x.powi(-2),
        |x, _| x.powi(6),
        Interval::pow,
        Interval::atan2,
    ];
    let members = |x: Interval| {
        [x.lo(), x.mid(), x.hi(), 0.0, 1.0, -0.5]
            .into_iter()
            .filter(move |&member| x.contains(member))
            .map(Interval::point)
    };
    let intervals = || prop_oneof![finite_intervals(), prop::sample::select(special_intervals())];
    check(600, (intervals(), intervals()), |(x, y)| {
        for (index, function) in functions.iter().enumerate() {
            let range = function(x, y);
            assert_valid(range);
            for value in members(x).flat_map(|x| members(y).map(move |y| function(x, y))) {
                let loosen = |bound: f64| (0..MAX_ULPS).fold(bound, |bound, _| bound.next_up());
                let limit = Interval::new(-loosen(-range.lo()), loosen(range.hi()));
                assert!(value.is_subset(limit), "function {index}: {value:?} is outside {range:?}");
            }
        }
    });
}

#[test]
fn exact_values_and_limits_are_kept() {
    let (new, zero, one, entire) = (Interval::new, Interval::ZERO, Interval::ONE, Interval::ENTIRE);
    assert_eq!(
        [zero.sin(), zero.tan(), zero.asin(), zero.atan(), zero.sinh(), zero.tanh(), one.log(), one.acos()],
        [zero; 8]
    );
    assert_eq!([zero.cos(), zero.exp(), zero.cosh(), entire.powi(0), one.pow(entire)], [one; 5]);
    assert_eq!([entire.sin(), entire.cos(), entire.tanh()], [new(-1.0, 1.0); 3]);
    assert_eq!([entire.exp(), entire.powi(-2), entire.pow(entire)], [new(0.0, INFINITY); 3]);
    assert_eq!(
        [zero.log(), zero.powi(-2), zero.pow(zero), zero.atan2(zero), new(2.0, 3.0).asin()],
        [Interval::EMPTY; 5]
    );
    assert_eq!(new(-1.0, 1.0).log(), new(-INFINITY, 0.0));
    assert_eq!(new(-3.0, 2.0).powi(5), new(-243.0, 32.0));
    assert_eq!(new(-1.0, 0.0).atan2(-one), Interval::PI.hull(-Interval::PI));
    assert_eq!(entire.atan(), Interval::FRAC_PI_2.hull(-Interval::FRAC_PI_2));
}

#[test]
fn public_constants_are_tightest() {
    let fixed = Fixed(256);
    let values =
        [fixed.pi(), fixed.pi() / 2, fixed.pi() * 2].map(|value| Interval::from_rational(&fixed.rational(value)));
    assert_eq!([Interval::PI, Interval::FRAC_PI_2, Interval::TAU], values);
    assert_eq!(Interval::E, Interval::from_rational(&fixed.exp(&fixed.one())));
}
