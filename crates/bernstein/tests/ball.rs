//! The error bounds of the float kernels against exact rationals.

mod common;

use certisect_bernstein::{BallBernstein, Bernstein, Coefficient, Error, Power, Workspace};
use certisect_interval::Interval;
use common::{config, holds, polynomial, ratio};
use num_rational::BigRational;
use proptest::prelude::*;

const DOMAIN: [[f64; 2]; 3] = [[-1.0, 2.0], [0.25, 1.0], [-3.0, 4.0]];

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

fn unit(axis: usize, x: f64) -> BigRational {
    let [lo, hi] = DOMAIN[axis].map(exact);
    (exact(x) - &lo) / (hi - lo)
}

fn along(axis: usize, fraction: f64) -> f64 {
    DOMAIN[axis][0] + fraction * (DOMAIN[axis][1] - DOMAIN[axis][0])
}

/// Float coefficients start with no radius, so that a missing error term cannot hide behind one.
fn floats(p: &Bernstein<BigRational>, scale: f64) -> (BallBernstein, Bernstein<BigRational>) {
    let rounded = p.map(|c| c.enclosure().mid() * scale);
    (BallBernstein::new(&rounded, &DOMAIN[..p.variable_count()]).unwrap(), rounded.map(|&c| exact(c)))
}

fn encloses(balls: &BallBernstein, truth: &Bernstein<BigRational>) -> bool {
    balls.degrees() == truth.degrees()
        && balls.to_intervals().coefficients().iter().zip(truth.coefficients()).all(|(&ball, c)| holds(ball, c))
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn restriction_encloses(p in polynomial(3, 3), axis in 0..3usize, from in -0.5..1.2, width in 1e-9..1.0) {
        let (mut balls, truth) = floats(&p, 1.0);
        let range = [along(axis, from), along(axis, from + width)];
        balls.restrict(axis, range);
        prop_assert!(encloses(&balls, &truth.restrict(axis, &unit(axis, range[0]), &unit(axis, range[1]))));
        prop_assert!(balls.to_intervals().coefficients().iter().all(|c| c.width() < 1e-9));
    }

    #[test]
    fn centred_powers_are_within_their_error(p in polynomial(3, 4)) {
        let ((balls, truth), mut powers) = (floats(&p, 1.0), Vec::new());
        let error = balls.centred_powers(&mut powers, &mut Workspace::default()).unwrap();
        let centred = Power::new(p.degrees(), powers.into_iter().map(exact).collect()).unwrap();
        let back = centred.to_bernstein(&[0; 3].map(|_| [exact(-1.0), exact(1.0)])).unwrap();
        let within = |c: &BigRational| holds(Interval::new(-error, error), c);
        prop_assert!(back.minus(&truth).unwrap().coefficients().iter().all(within) && error < 1e-8);
    }

    #[test]
    fn splits_and_slices_enclose(p in polynomial(2, 7), axis in 0..2usize, at in 0.01..0.99) {
        let ((mut lower, truth), at) = (floats(&p, 1.0), along(axis, at));
        let mut other = BallBernstein::default();
        lower.slice(axis, at, &mut other, &mut Workspace::default());
        prop_assert!(encloses(&other, &truth.slice(axis, &unit(axis, at))));
        lower.split(axis, at, &mut other);
        let halves = truth.split(axis, &unit(axis, at));
        prop_assert!(encloses(&lower, &halves.0) && encloses(&other, &halves.1));
    }

    #[test]
    fn underflow_and_overflow_are_covered(
        p in polynomial(1, 3), scale in prop::sample::select(vec![1e-322, 1e-308, 3.5e306]), from in -2.0..0.9,
    ) {
        let ((mut balls, truth), from) = (floats(&p, scale), along(0, from));
        prop_assert!(holds(balls.evaluate(&[from], &mut Workspace::default()), &truth.evaluate(&[unit(0, from)])));
        balls.restrict(0, [from, 2.0]);
        prop_assert!(encloses(&balls, &truth.restrict(0, &unit(0, from), &ratio(1, 1))));
    }

    #[test]
    fn values_and_derivatives_are_enclosed(p in polynomial(3, 3), at in [0.0..1.0, 0.0..1.0, 0.0..1.0]) {
        let ((balls, truth), workspace) = (floats(&p, 1.0), &mut Workspace::default());
        let point = [0, 1, 2].map(|axis| along(axis, at[axis]));
        let t = [0, 1, 2].map(|axis| unit(axis, point[axis]));
        let (value, mut gradient) = (balls.evaluate(&point, workspace), [0.0; 3]);
        prop_assert!(holds(value, &truth.evaluate(&t)) && value.width() < 1e-11);
        prop_assert!((balls.estimate(&point, &mut gradient, workspace) - value.mid()).abs() < 1e-11);
        prop_assert!(truth.coefficients().iter().all(|c| holds(balls.range(), c)));
        for axis in 0..3 {
            let slope = truth.derivative(axis).scale(&exact(DOMAIN[axis][1] - DOMAIN[axis][0]).recip());
            let mut derivative = BallBernstein::default();
            balls.derivative(axis, &mut derivative);
            prop_assert!(encloses(&derivative, &slope));
            prop_assert!(slope.coefficients().iter().all(|c| holds(balls.derivative_range(axis), c)));
            prop_assert!((derivative.evaluate(&point, workspace).mid() - gradient[axis]).abs() < 1e-10);
        }
    }

    #[test]
    fn projections_and_remainders_are_tight(p in polynomial(2, 4), rises in [-90.0..90.0, -90.0..90.0]) {
        let ((balls, truth), workspace) = (floats(&p, 1.0), &mut Workspace::default());
        let line = |axis: usize| Bernstein::variable(2, axis).scale(&exact(rises[axis]));
        let (remainder, rest) = (balls.affine_remainder(&rises, workspace), truth.minus(&line(0))?.minus(&line(1))?);
        prop_assert!(rest.coefficients().iter().all(|c| holds(remainder, c)));
        prop_assert!(remainder.width() < rest.range().width() + 1e-10);

        let (mut projections, rows, row) = (Vec::new(), p.degrees()[0] + 1, p.degrees()[1] + 1);
        balls.project(&mut projections, workspace);
        let mut expected = vec![Interval::EMPTY; rows + row];
        for (k, c) in truth.coefficients().iter().enumerate() {
            [k / row, rows + k % row].into_iter().for_each(|i| expected[i] = expected[i].hull(c.enclosure()));
        }
        let expected: Vec<_> = expected.iter().map(|hull| [hull.lo().next_down(), hull.hi().next_up()]).collect();
        prop_assert_eq!(projections, expected);
    }

    #[test]
    fn combinations_enclose_cancellation(p in polynomial(2, 3), weight in 0.1..9.0f64) {
        let ((a, exact_a), (b, exact_b)) = (floats(&p, 1.0), floats(&p, 1.0 / weight));
        let mut sum = BallBernstein::default();
        sum.set_combination(&[-1.0, weight], &[a, b]);
        prop_assert!(encloses(&sum, &exact_b.scale(&exact(weight)).minus(&exact_a)?));
    }

    #[test]
    fn the_exact_change_of_basis_is_right_to_a_few_ulps(p in polynomial(2, 4), lo in -3.0..3.0, width in 1e-12..4.0) {
        let (power, domain) = (p.to_power(), [[lo, lo + width], [0.0, 1e20]]);
        let truth = power.to_bernstein(&domain.map(|range| range.map(exact)))?;
        let found = power.enclose_scaled(&domain)?.to_intervals();
        // One positive factor must take every true coefficient into its ball.
        let mut factor = Interval::new(0.0, f64::INFINITY);
        for (&ball, c) in found.coefficients().iter().zip(truth.coefficients()).filter(|(_, c)| **c != ratio(0, 1)) {
            prop_assert!(ball.width() < 1e-14 * ball.mag());
            factor = factor.intersection(ball / c.enclosure());
        }
        prop_assert!(!factor.is_empty());
    }
}

#[test]
fn high_degrees_are_enclosed() {
    let p = Bernstein::new(&[30], (0..31).map(|i| ratio(i * i % 17 - 8, 1)).collect()).unwrap();
    let (mut balls, truth) = floats(&p, 1.0);
    balls.restrict(0, [-1.0, 0.25]);
    assert!(encloses(&balls, &truth.split(0, &unit(0, 0.25)).0));
}

#[test]
fn a_remainder_of_pure_rounding_is_enclosed() {
    // The floats' remainder is zero, and the true one is not.
    let line = Bernstein::new(&[3], vec![0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]).unwrap();
    let balls = BallBernstein::new(&line, &[[0.0, 1.0]]).unwrap();
    assert!(holds(balls.affine_remainder(&[1.0], &mut Workspace::default()), &(exact(1.0 / 3.0) - ratio(1, 3))));
}

#[test]
fn a_derivative_carries_both_radii() {
    let thick = Bernstein::new(&[1], vec![Interval::new(0.0, 1.0), Interval::new(3.0, 5.0)]).unwrap();
    let (balls, mut derivative) = (BallBernstein::new(&thick, &[[0.0, 1.0]]).unwrap(), BallBernstein::default());
    balls.derivative(0, &mut derivative);
    assert!(
        [balls.derivative_range(0), derivative.range()].iter().all(|&range| Interval::new(2.0, 5.0).is_subset(range))
    );
}

#[test]
fn unknown_coefficients_prove_nothing() {
    for unknown in [f64::NAN, f64::INFINITY] {
        let mut balls = BallBernstein::new(&Bernstein::new(&[1], vec![1.0, unknown]).unwrap(), &[[0.0, 1.0]]).unwrap();
        balls.restrict(0, [0.0, 0.5]);
        assert_eq!(balls.range(), Interval::ENTIRE);
        assert_eq!(balls.derivative_range(0), Interval::ENTIRE);
        assert_eq!(balls.affine_remainder(&[1.0], &mut Workspace::default()), Interval::ENTIRE);
    }
}

#[test]
fn an_enormous_change_of_basis_is_refused() {
    let power = Power::from_terms(2, [([200, 200], ratio(1, 1))]).unwrap();
    assert_eq!(power.enclose_scaled(&[[1e-300, 1e300]; 2]), Err(Error::TooCostly));
}

#[test]
fn a_box_needs_a_finite_positive_width() {
    for range in [[1.0, 1.0], [0.0, f64::NAN], [-f64::MAX, f64::MAX]] {
        let result = BallBernstein::new(&Bernstein::<f64>::variable(1, 0), &[range]);
        assert!(matches!(result, Err(Error::Domain { axis: 0, .. })));
    }
}
