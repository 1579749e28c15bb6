//! Blossoms against the B-splines' own recurrence in exact rationals.

use certisect_bernstein::BigRational;
use certisect_bernstein::blossom::{self, Blend, Weighted};
use certisect_interval::Interval;
use certisect_interval::counted::{Double, V4};
use num_traits::{Signed, Zero};

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// The value at a `t` above the start of the domain.
fn value(points: &[BigRational], knots: &[f64], t: f64) -> BigRational {
    let mut basis: Vec<_> = knots.windows(2).map(|span| exact(f64::from(span[0] < t && t <= span[1]))).collect();
    for order in 1..knots.len() - points.len() {
        let rising = |i: usize| match basis[i].is_zero() {
            true => exact(0.0),
            false => &basis[i] * (exact(t) - exact(knots[i])) / (exact(knots[i + order]) - exact(knots[i])),
        };
        basis = (1..basis.len()).map(|i| rising(i - 1) + &basis[i] - rising(i)).collect();
    }
    basis.iter().zip(points).map(|(function, point)| function * point).sum()
}

fn exactly(points: &[f64]) -> Vec<BigRational> {
    points.iter().copied().map(exact).collect()
}

/// Seeded numbers in `[0, 1]` with all bits in use.
fn numbers() -> impl FnMut() -> f64 {
    let mut state = 1u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        state as f64 / u64::MAX as f64
    }
}

#[test]
fn one_blend_needs_both_terms_of_its_bound() {
    let (mut random, mut needed) = (numbers(), [false; 2]);
    for offset in [0.0, 1e6].repeat(300) {
        let ([a, b], range) = ([offset - 1.0 - random() / 9.0, offset + 1.0 + random() / 9.0], [-random(), 1.1]);
        let (t, magnitude) = (random(), a.abs().max(b.abs()));
        let error = (exact(f64::at(t, range)(&a, &b)) - BigRational::at(t, range)(&exact(a), &exact(b))).abs();
        assert!(error <= exact(blossom::rounding(1, magnitude, b - a).get()));
        needed[0] |= error > exact(blossom::rounding(1, 0.0, b - a).get());
        needed[1] |= error > exact(blossom::rounding(1, magnitude, 0.0).get());
    }
    assert_eq!(needed, [true; 2]);
}

#[test]
fn a_clamped_spline_is_the_same_curve_in_every_arithmetic() {
    let (all, mut random) = ([-1.0, -0.7, 0.0, 0.1, 0.3, 0.3, 0.9, 1.0, 1.3, 2.0, 2.1], numbers());
    for range @ [from, to] in [[0.1, 1.0], [0.17, 0.21], [0.3, 0.9], [0.2, 0.95]] {
        let support = blossom::support(&all, 3, range);
        let knots = &all[support.start..support.end + 4];
        let points: Vec<f64> = support.map(|_| 1e3 + random()).collect();
        let (mut floats, mut truth) = (points.clone(), exactly(&points));
        let mut intervals: Vec<_> = points.iter().map(|&x| Interval::point(x)).collect();
        let mut doubles: Vec<_> = points.iter().map(|&x| Double::new(V4::splat(x))).collect();
        let weights: Vec<f64> = points.iter().map(|_| 0.02 + 7.0 * random()).collect();
        let mut weighted: Vec<_> = points.iter().zip(&weights).map(|(&x, &weight)| Weighted(x, weight)).collect();
        let ratio = |weighted: &[Weighted<f64>], knots: &[f64], t: f64| {
            let (above, below): (Vec<_>, Vec<_>) =
                weighted.iter().map(|p| (exact(p.0) * exact(p.1), exact(p.1))).unzip();
            value(&above, knots, t) / value(&below, knots, t)
        };
        let whole = weighted.clone();
        blossom::clamp(&mut floats, knots, range);
        blossom::clamp(&mut truth, knots, range);
        blossom::clamp(&mut intervals, knots, range);
        blossom::clamp(&mut doubles, knots, range);
        blossom::clamp(&mut weighted, knots, range);
        let clamped: Vec<f64> = knots.iter().map(|knot| knot.clamp(from, to)).collect();
        for t in [from.next_up(), from.midpoint(to), to] {
            assert_eq!(value(&truth, &clamped, t), value(&exactly(&points), knots, t));
            let error = (ratio(&weighted, &clamped, t) - ratio(&whole, knots, t)).abs();
            assert!(error <= exact(blossom::weighted_rounding(6, 1001.0, 1.0).get()));
        }
        for (i, truth) in truth.iter().enumerate() {
            assert!((exact(floats[i]) - truth).abs() <= exact(blossom::rounding(6, 1001.0, 1.0).get()));
            assert!(exact(intervals[i].lo()) <= *truth && *truth <= exact(intervals[i].hi()));
            assert!((exact(doubles[i].hi()[0]) + exact(doubles[i].lo()[0]) - truth).abs() < exact(1e-26));
        }
    }
}

#[test]
fn parts_and_raised_degrees_are_the_same_curve() {
    let (points, range) = ([0.3, -1.7, 0.9, 2.1], [-1.0, 1.0]);
    let over = |points: &[BigRational], [lo, hi]: [f64; 2], t: f64| {
        value(points, &[vec![lo; points.len()], vec![hi; points.len()]].concat(), t)
    };
    let truth = over(&exactly(&points), range, 0.2);
    let (mut part, mut before, mut after) = (exactly(&points), exactly(&points), exactly(&points));
    blossom::restrict(&mut part, range, [0.7, -0.1]);
    assert_eq!(over(&part, [-0.7, 0.1], -0.2), truth);
    blossom::split(&mut after, &mut before, BigRational::at(0.2, range));
    assert_eq!((&after[0], over(&before, [-1.0, 0.2], 0.1)), (&truth, over(&exactly(&points), range, 0.1)));
    let mut raised = exactly(&[points, [0.0; 4]].concat());
    blossom::raise(&mut raised, 3);
    assert_eq!(over(&raised, range, 0.2), truth);

    let (point, slope) = blossom::jet(points, range, 0.2);
    assert!((exact(point) - truth).abs() <= exact(blossom::rounding(3, 2.1, 3.8).get()));
    assert!((slope - 1.5 * (-2.0 * 0.16 + 2.6 * 0.48 + 1.2 * 0.36)).abs() < 1e-14);
    for (ends, expected) in [(range, points), ([-1.0; 2], [0.3; 4]), ([1.0; 2], [2.1; 4])] {
        let mut part = points;
        blossom::restrict(&mut part, range, ends);
        assert_eq!(part, expected);
    }
}
