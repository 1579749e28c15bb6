//! The solver for n equations in n + 1 unknowns, on curves that are known in closed form.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use certisect_bernstein::{Bernstein, Power};
use certisect_expr::Expr;
use certisect_geometry::Reason;
use certisect_interval::Interval;
use certisect_ssi::bernstein_curves::{Curve, CurveSet, CurveSolver, End, Error};

const SQUARE: [[f64; 2]; 2] = [[-1.0, 1.0]; 2];

fn system(equations: &[&str], domain: &[[f64; 2]]) -> Vec<Bernstein<Interval>> {
    let ends: Vec<_> = domain.iter().map(|range| range.map(Interval::point)).collect();
    let convert = |text: &&str| {
        let expression = Expr::parse(text, &["x", "y", "z", "w"][..domain.len()]).unwrap();
        let polynomial = expression.to_interval_polynomial(domain.len()).unwrap();
        let terms = polynomial.terms().map(|(powers, &c)| (powers.iter().map(|&p| p as usize).collect::<Vec<_>>(), c));
        Power::from_terms(domain.len(), terms).unwrap().to_bernstein(&ends).unwrap()
    };
    equations.iter().map(convert).collect()
}

#[track_caller]
fn resolve(equations: &[&str], domain: &[[f64; 2]]) -> CurveSet {
    let solution = CurveSolver::new().tolerance(1e-3).solve(&system(equations, domain), domain).unwrap();
    assert_eq!(solution.unresolved(), []);
    assert!(solution.curves().iter().all(|curve| curve.error_bound() <= 1e-3));
    solution
}

/// The distance to the polyline in the maximum norm. Along a segment it is convex, so a ternary search finds it.
fn distance(curve: &Curve, point: &[f64]) -> f64 {
    let to_segment = |(a, b): (&[f64], &[f64])| {
        let at = |t: f64| (0..point.len()).map(|k| (a[k] + t * (b[k] - a[k]) - point[k]).abs()).fold(0.0, f64::max);
        let third = |(lo, hi): (f64, f64), _| {
            let (left, right) = ((2.0 * lo + hi) / 3.0, (lo + 2.0 * hi) / 3.0);
            if at(left) < at(right) { (lo, right) } else { (left, hi) }
        };
        at((0..60).fold((0.0, 1.0), third).0)
    };
    curve.points().zip(curve.points().skip(1)).map(to_segment).fold(f64::INFINITY, f64::min)
}

/// Checks the error bound against the true curve, for parameters from 0 to 1.
#[track_caller]
fn assert_follows<const N: usize>(curve: &Curve, truth: impl Fn(f64) -> [f64; N]) {
    let furthest = (0..=300).map(|i| distance(curve, &truth(f64::from(i) / 300.0))).fold(0.0, f64::max);
    assert!(furthest <= curve.error_bound() + 1e-9, "{furthest} exceeds {}", curve.error_bound());
}

#[track_caller]
fn assert_joins(curve: &Curve, a: &[f64], b: &[f64]) {
    let (first, last) = (curve.points().next().unwrap(), curve.points().next_back().unwrap());
    let near = |p: &[f64], q: &[f64]| p.iter().zip(q).all(|(p, q)| (p - q).abs() < 1e-8);
    assert!(near(first, a) && near(last, b) || near(first, b) && near(last, a), "{first:?} to {last:?}");
    assert_eq!(curve.ends(), Some([End::Boundary; 2]));
}

#[track_caller]
fn only(solution: &CurveSet) -> &Curve {
    assert_eq!(solution.curves().len(), 1);
    &solution.curves()[0]
}

#[test]
fn planted_circles_are_loops_within_their_error_bounds() {
    for seed in 0..12 {
        let spread = |k: i32| (f64::from(seed * 7 + k) * 0.754_877_666).fract();
        let circles = [[-0.5 + 0.1 * spread(0), spread(1) - 0.5, 0.3], [0.5, spread(2) - 0.5, 0.4 * 0.4f64.powi(seed)]];
        let factors = circles.map(|[x, y, r]| format!("((x - ({x}))^2 + (y - ({y}))^2 - {r}^2)"));
        let solution = resolve(&[&factors.join("*")], &SQUARE);
        assert_eq!(solution.curves().len(), 2);
        for curve in solution.curves() {
            let [x, y, r] = circles[usize::from(curve.points().next().unwrap()[0] > 0.0)];
            assert!(curve.is_closed() && !curve.grazes_boundary());
            assert_eq!(curve.points().next(), curve.points().next_back());
            assert_follows(curve, |t| [x + r * (TAU * t).cos(), y + r * (TAU * t).sin()]);
            assert!(curve.points().all(|p| ((p[0] - x).hypot(p[1] - y) - r).abs() <= 1.5 * curve.error_bound()));
            // The gradient points outwards, so the wedge product runs anticlockwise.
            let turns = curve.points().zip(curve.points().skip(1));
            assert!(turns.map(|(p, q)| (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x)).sum::<f64>() > 0.0);
        }
    }
}

#[test]
fn branches_far_closer_than_the_tolerance_are_paired_rightly() {
    for sign in [1.0, -1.0] {
        let solution = resolve(&[&format!("x*y - ({sign})*1e-10")], &SQUARE);
        assert_eq!(solution.curves().len(), 2);
        for curve in solution.curves() {
            let side = curve.points().map(|point| point[0]).sum::<f64>().signum();
            assert_joins(curve, &[side, 0.0], &[0.0, sign * side]);
        }
    }
}

#[test]
fn many_arcs_are_kept_apart() {
    let solution = resolve(&["(y - x^2/2 + 0.6)*(y - x^2/2 + 0.3)*(y - x^2/2)*(y - x^2/2 - 0.01)"], &SQUARE);
    assert_eq!(solution.curves().len(), 4);
    for curve in solution.curves() {
        let height = curve.points().next().unwrap()[1];
        assert_joins(curve, &[-1.0, height], &[1.0, height]);
        assert_follows(curve, |t| [2.0 * t - 1.0, (2.0 * t - 1.0).powi(2) / 2.0 + height - 0.5]);
    }
}

#[test]
fn curves_end_on_several_faces_at_once() {
    let diagonal = resolve(&["x - y"], &SQUARE);
    assert_joins(only(&diagonal), &[-1.0; 2], &[1.0; 2]);
    let twisted = resolve(&["y - x^2", "z - x*y", "w - x*z"], &[[0.0, 1.0], [-1.0, 1.0], [-1.0, 1.0], [-1.0, 1.0]]);
    assert_joins(only(&twisted), &[0.0; 4], &[1.0; 4]);
    assert_follows(only(&twisted), |t| [t, t * t, t.powi(3), t.powi(4)]);
    assert!(!only(&diagonal).grazes_boundary() && !only(&twisted).grazes_boundary());
}

#[test]
fn a_curve_that_grazes_the_boundary_is_kept_whole_and_marked() {
    let inscribed = resolve(&["x^2 + y^2 - 1"], &SQUARE);
    assert!(only(&inscribed).is_closed() && only(&inscribed).grazes_boundary());
    let in_a_face = resolve(&["x^2 + y^2 + z^2 - 1/4", "z + x^2 + y^2 - 1/4"], &[[-1.0, 1.0], [-1.0, 1.0], [0.0, 1.0]]);
    assert!(only(&in_a_face).is_closed() && only(&in_a_face).grazes_boundary());
    assert_follows(only(&in_a_face), |t| [0.5 * (TAU * t).cos(), 0.5 * (TAU * t).sin(), 0.0]);
    let edge = resolve(&["(y - 1)*(x + 3)"], &SQUARE);
    assert_joins(only(&edge), &[-1.0, 1.0], &[1.0, 1.0]);
    let corner = resolve(&["x + y - 2"], &SQUARE);
    assert_joins(only(&corner), &[1.0; 2], &[1.0; 2]);
    assert!(only(&corner).grazes_boundary());
}

#[test]
fn a_curve_is_cut_where_it_is_proved_to_leave() {
    assert_eq!(resolve(&["x^2 + y^2 - 1 - 1e-9"], &SQUARE).curves().len(), 4);
    assert!(!only(&resolve(&["x^2 + y^2 - 1 + 1e-9"], &SQUARE)).grazes_boundary());
    assert_eq!(resolve(&["x + y - 2 - 1e-9"], &SQUARE).curves(), []);
}

#[test]
fn nearly_parallel_surfaces_are_cheap() {
    let (cube, sphere) = ([[-2.0, 2.0]; 3], "x^2 + y^2 + z^2 - 1");
    assert_eq!(resolve(&[sphere, &format!("{sphere} - 1e-7")], &cube).curves(), []);
    let shallow = resolve(&[sphere, &format!("{sphere} + 1e-6*z")], &cube);
    assert_follows(only(&shallow), |t| [(TAU * t).cos(), (TAU * t).sin(), 0.0]);
}

#[test]
fn a_singular_point_is_unresolved_and_its_arcs_end_there() {
    for (equation, arcs) in [("x^2 - y^2", 4), ("x^2 + y^2", 0), ("y^2 - x^2*(x + 1/2)", 3)] {
        let solution = CurveSolver::new().solve(&system(&[equation], &SQUARE), &SQUARE).unwrap();
        assert!(solution.unresolved().iter().any(|region| region.bounds().iter().all(|range| range.contains(0.0))));
        assert!(solution.unresolved().iter().all(|region| region.bounds().iter().all(|range| range.mag() < 1e-5)));
        let long = |curve: &&Curve| curve.points().any(|point| point[0].abs() > 1e-5);
        assert_eq!(solution.curves().iter().filter(long).count(), arcs, "{equation}");
        assert!(solution.curves().iter().all(|curve| curve.ends().unwrap().contains(&End::Unresolved)));
    }
}

#[test]
fn a_node_in_space_leaves_only_a_few_small_boxes() {
    let cube = [[-2.0, 2.0]; 3];
    let viviani = system(&["x^2 + y^2 + z^2 - 1", "(x - 1/2)^2 + y^2 - 1/4"], &cube);
    let solution = CurveSolver::new().solve(&viviani, &cube).unwrap();
    let is_at_node = |bounds: &[Interval]| bounds.iter().zip([1.0, 0.0, 0.0]).all(|(&x, at)| (x - at).mag() < 1e-5);
    assert!((1..500).contains(&solution.unresolved().len()));
    assert!(solution.unresolved().iter().all(|region| is_at_node(region.bounds())));
    assert_eq!(solution.curves().iter().filter(|curve| curve.points().any(|point| point[0] < 0.5)).count(), 2);
}

#[test]
fn a_tangential_curve_is_covered_within_the_budget() {
    let equations = system(&["(x^2 + y^2 - 1/4)^2*(y - 0.9)"], &SQUARE);
    let solution = CurveSolver::new().max_work(1 << 24).solve(&equations, &SQUARE).unwrap();
    assert_joins(only(&solution), &[-1.0, 0.9], &[1.0, 0.9]);
    assert!(solution.unresolved().iter().all(|region| region.reason() == Reason::WorkLimit));
    for (y, x) in (0..100).map(|i| f64::from(i).sin_cos()) {
        assert!(
            solution.unresolved().iter().any(|r| r.bounds()[0].contains(x / 2.0) && r.bounds()[1].contains(y / 2.0))
        );
    }
    let cancelled = CurveSolver::new().solve_until(&equations, &SQUARE, || true).unwrap();
    let [region] = cancelled.unresolved() else { panic!("{cancelled:?}") };
    assert_eq!((region.bounds(), region.reason()), (&[Interval::new(-1.0, 1.0); 2][..], Reason::Cancelled));
}

#[test]
fn the_limits_hold_on_the_faces_of_the_first_cell() {
    // A patch against itself has a curve of roots on every face.
    let (domain, polls) = ([[-1.0, 1.0]; 4], AtomicUsize::new(0));
    let equations = system(&["x - z", "y - w", "x^3 + x*y^2 - z^3 - z*w^2"], &domain);
    let poll = || polls.fetch_add(1, Ordering::Relaxed) == usize::MAX;
    let solution = CurveSolver::new().max_work(1 << 16).solve_until(&equations, &domain, poll).unwrap();
    assert!(solution.curves().is_empty() && solution.unresolved()[0].reason() == Reason::WorkLimit);
    // Each step takes at least 256 units of work, and asks whether to stop.
    assert!((24..2000).contains(&polls.into_inner()));
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    // Two patches, as (x, y, f(x, y)) = (z, w, g(z, w)).
    let domain = [[-1.0, 1.0]; 4];
    let equations = system(&["x - z", "y - w", "(4*x^3 - 3*x)*(4*y^3 - 3*y) - 1/2 - z*w/100"], &domain);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| CurveSolver::new().tolerance(1e-3).solve(&equations, &domain).unwrap())
    });
    assert_eq!(one, three);
    // The product is 1 at two points inside, four on the edges and two corners.
    assert_eq!((one.curves().len(), one.curves().iter().filter(|curve| curve.is_closed()).count()), (8, 2));
    assert_eq!(one.unresolved(), []);
}

#[test]
fn bad_requests_are_errors() {
    let (solver, line) = (CurveSolver::new(), system(&["x"], &SQUARE));
    assert_eq!(solver.solve(&line, &[[0.0, 1.0]; 3]), Err(Error::Size { equations: 1, unknowns: 3 }));
    assert!(matches!(solver.solve(&line, &[[0.0, 1.0], [0.0, f64::NAN]]), Err(Error::Polynomial(_))));
    assert_eq!(solver.solve(&[Bernstein::constant(2, f64::NAN)], &SQUARE), Err(Error::NotFinite(0)));
    for tolerance in [1e-20, -1.0, f64::NAN] {
        assert!(matches!(solver.clone().tolerance(tolerance).solve(&line, &SQUARE), Err(Error::Tolerance { .. })));
    }
    let everywhere = solver.solve(&[Bernstein::constant(2, 0.0)], &SQUARE).unwrap();
    assert_eq!((everywhere.curves().len(), everywhere.unresolved().len()), (0, 1));
}

#[test]
fn vertices_and_chords_keep_a_fine_tolerance() {
    // The factor's degree is beyond the power basis, so the second circle is marched along.
    for (equation, tolerance) in [("x^2 + y^2 - 1/4", 1e-9), ("(x^2 + y^2 - 1/4)*(2 + x^20)", 1e-4)] {
        let solution = CurveSolver::new().tolerance(tolerance).solve(&system(&[equation], &SQUARE), &SQUARE).unwrap();
        let curve = only(&solution);
        assert!(curve.is_closed() && curve.error_bound() <= tolerance && solution.unresolved().is_empty());
        for (p, q) in curve.points().zip(curve.points().skip(1)) {
            for [x, y] in [[p[0], p[1]], [0.5 * (p[0] + q[0]), 0.5 * (p[1] + q[1])]] {
                // A square about the point reaches the circle only if it reaches this far along the radius.
                assert!((x.hypot(y) - 0.5).abs() <= curve.error_bound() * 2.0 * (x.abs() + y.abs()) + 1e-15);
            }
        }
    }
}

#[test]
fn the_error_bound_holds_for_every_member_of_a_thick_system() {
    let thick = system(&["y - x^2/2"], &SQUARE)[0].offset(&Interval::new(-1e-5, 1e-5));
    let solution = CurveSolver::new().tolerance(1e-3).solve(&[thick], &SQUARE).unwrap();
    for lift in [-1e-5, 1e-5] {
        assert_follows(only(&solution), |t| [2.0 * t - 1.0, (2.0 * t - 1.0).powi(2) / 2.0 + lift]);
    }
}
