//! Overlaps that run through cusps and nodes.

use crate::*;
use std::array::from_fn;
use std::f64::consts::TAU;

/// A rotation, as integers over a common denominator, and then a shift.
struct Motion([[f64; 3]; 3], f64, [f64; 3]);

const MOTIONS: [Motion; 3] = [
    Motion([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], 1.0, [0.0; 3]),
    Motion([[3.0, -4.0, 0.0], [4.0, 3.0, 0.0], [0.0, 0.0, 5.0]], 5.0, [0.375, -0.25, 0.0]),
    Motion([[-47.0, -66.0, 18.0], [18.0, -33.0, -74.0], [66.0, -38.0, 33.0]], 83.0, [-0.75, 2.0, 0.125]),
];

impl Motion {
    fn point(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        from_fn(|k| (self.0[k][0] * x + self.0[k][1] * y) / self.1 + self.2[k])
    }

    fn parametric(&self, [x, y]: [&str; 2], domain: [f64; 2]) -> Shape {
        let Self(rows, scale, shift) = self;
        let texts: [_; 3] =
            from_fn(|k| format!("(({})*({x}) + ({})*({y}))/{scale} + ({})", rows[k][0], rows[k][1], shift[k]));
        parametric(texts.each_ref().map(String::as_str), domain)
    }

    /// The curve of an equation in U and V.
    fn implicit(&self, equation: &str) -> Shape {
        let Self(rows, scale, shift) = self;
        let [u, v, w] = from_fn(|j| {
            let terms: [_; 3] = from_fn(|k| format!("({})*({} - ({}))", rows[k][j], ["x", "y", "z"][k], shift[k]));
            format!("(({})/{scale})", terms.join(" + "))
        });
        ImplicitCurve::new([xyz(&equation.replace('U', &u).replace('V', &v)), xyz(&w)]).unwrap().into()
    }
}

/// The length of a plane curve, from chords. It falls short by less than 1e-7 for the curves below.
fn length(truth: impl Fn(f64) -> [f64; 2], [from, to]: [f64; 2]) -> f64 {
    const CHORDS: u32 = 30_000;
    let at = |k: u32| truth(from + (to - from) * f64::from(k) / f64::from(CHORDS));
    (0..CHORDS).map(|k| vector::distance(at(k), at(k + 1))).sum()
}

/// In every position, a pair shares all of its first curve, which is `truth` on `domain`, and nothing else. The error
/// bound is within the tolerance, or within `blur` where rounding hides a zero set.
#[track_caller]
fn check_shared(pair: impl Fn(&Motion) -> [Shape; 2], truth: impl Fn(f64) -> [f64; 2], domain: [f64; 2], blur: f64) {
    let (length, closed) = (length(&truth, domain), vector::distance(truth(domain[0]), truth(domain[1])) < 1e-12);
    for (motion, tolerance) in MOTIONS.iter().flat_map(|motion| [(motion, 1e-6), (motion, 1e-9)]) {
        let [a, b] = pair(motion);
        let found = meet(&a, &b, &Options::new().tolerance(tolerance));
        assert!(found.is_complete() && found.points().is_empty(), "{:?} {:?}", found.unresolved(), found.points());
        let [curve] = found.curves() else { panic!("{} curves at {tolerance:e}", found.curves().len()) };
        assert_eq!(
            (curve.kind(), curve.guarantee(), curve.is_closed()),
            (CurveKind::Overlap, Guarantee::Contact, closed)
        );
        assert!((curve.length() - length).abs() < 2e-7, "{} is not {length}", curve.length());
        assert!(curve.error_bound() <= tolerance.max(blur), "{:e}", curve.error_bound());
        for segment in curve.segments() {
            let [lo, hi] = segment.curve().domain();
            for t in (0..=37).map(|k| lo + (hi - lo) * f64::from(k) / 37.0) {
                let there = motion.point(truth(segment.on_a().unwrap().point_at(t)[0]));
                assert!(vector::distance(there, segment.curve().point_at(t)) <= curve.error_bound() + 4.0 * SLACK);
            }
        }
    }
}

const DELTOID: [&str; 2] = ["2*cos(t) + cos(2*t)", "2*sin(t) - sin(2*t)"];

fn deltoid(t: f64) -> [f64; 2] {
    [2.0 * t.cos() + (2.0 * t).cos(), 2.0 * t.sin() - (2.0 * t).sin()]
}

#[test]
fn a_cusped_spline_overlaps_itself_in_one_curve() {
    let pair = |motion: &Motion| {
        let whole = [[0.0, 0.0], [2.0, 2.0], [0.0, 2.0], [2.0, 0.0]].map(|p| motion.point(p));
        let refined = [[0.0, 0.0], [0.6, 0.6], [1.4, 2.0], [0.6, 1.4], [2.0, 0.0]].map(|p| motion.point(p));
        let knots = vec![0.0, 0.0, 0.0, 0.0, 0.3, 1.0, 1.0, 1.0, 1.0];
        [NurbsCurve::bezier(whole.to_vec(), None), NurbsCurve::new(3, knots, refined.to_vec(), None)]
            .map(|curve| curve.unwrap().into())
    };
    check_shared(pair, |t| [1.0 + (2.0 * t - 1.0).powi(3), 6.0 * t * (1.0 - t)], [0.0, 1.0], 0.0);
}

#[test]
fn a_flat_cusp_overlaps_its_reverse_in_one_curve() {
    let pair = |motion: &Motion| {
        [motion.parametric(["t^2", "t^5"], [-1.0, 1.0]), motion.parametric(["4*t^2", "-32*t^5"], [-0.5, 0.5])]
    };
    check_shared(pair, |t| [t * t, t.powi(5)], [-1.0, 1.0], 0.0);
}

#[test]
fn a_loop_with_cusps_is_a_closed_overlap_wherever_its_seam_is() {
    let pair = |motion: &Motion| [0.0, 1.0].map(|start| motion.parametric(DELTOID, [start, start + TAU]));
    check_shared(pair, deltoid, [0.0, TAU], 0.0);
    for starts in [[0.0, 0.0], [2.0, 0.0]] {
        let cardioid = ["cos(t)*(1 - cos(t))", "sin(t)*(1 - cos(t))"];
        let pair = |motion: &Motion| starts.map(|start| motion.parametric(cardioid, [start, start + TAU]));
        check_shared(pair, |t| [t.cos(), t.sin()].map(|x| x * (1.0 - t.cos())), [0.0, TAU], 0.0);
    }
}

#[test]
fn a_curve_with_a_node_overlaps_its_equations() {
    let cubic = |motion: &Motion| {
        [motion.parametric(["t^2 - 1", "t^3 - t"], [-1.4, 1.4]), motion.implicit("V^2 - U^2*(U + 1)")]
    };
    check_shared(cubic, |t| [t * t - 1.0, t * t * t - t], [-1.4, 1.4], 0.0);
    let eight = |motion: &Motion| {
        [motion.parametric(["sin(t)", "sin(t)*cos(t)"], [1.0, 1.0 + TAU]), motion.implicit("V^2 - U^2 + U^4")]
    };
    check_shared(eight, |t| [t.sin(), t.sin() * t.cos()], [0.0, TAU], 0.0);
}

#[test]
fn a_curve_with_cusps_overlaps_its_equations() {
    for (power, blur) in [(3, 1e-7), (5, 1e-4)] {
        let (y, equation) = (format!("t^{power}"), format!("V^2 - U^{power}"));
        let pair = |motion: &Motion| [motion.parametric(["t^2", &y], [-1.0, 1.0]), motion.implicit(&equation)];
        check_shared(pair, |t| [t * t, t.powi(power)], [-1.0, 1.0], blur);
    }
    let equation = "(U^2 + V^2)^2 + 18*(U^2 + V^2) - 27 - 8*(U^3 - 3*U*V^2)";
    let pair = |motion: &Motion| [motion.parametric(DELTOID, [1.0, 1.0 + TAU]), motion.implicit(equation)];
    check_shared(pair, deltoid, [0.0, TAU], 1e-3);
}

#[test]
fn a_stretch_that_is_run_twice_is_reported_once() {
    for (motion, tolerance) in MOTIONS.iter().flat_map(|motion| [(motion, 1e-6), (motion, 1e-9)]) {
        let points = [[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [1.0, 1.0]].map(|p| motion.point(p));
        let spur = NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], points.to_vec(), None).unwrap().into();
        let found = meet(&spur, &spur, &Options::new().tolerance(tolerance));
        let length: f64 = found.curves().iter().map(IntersectionCurve::length).sum();
        assert!(found.is_complete() && (length - 3.0).abs() < 1e-6, "{length}");
    }
}

#[test]
fn equations_without_a_zero_give_no_overlap() {
    for motion in &MOTIONS {
        let (axis, nothing) = (motion.parametric(["t", "0"], [-1.0, 1.0]), motion.implicit("V^2 + 1e-40"));
        assert!(meet(&axis, &nothing, &options()).curves().is_empty());
    }
}
