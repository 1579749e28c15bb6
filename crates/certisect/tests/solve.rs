//! The worked examples of Patrikalakis's lecture notes, and the choice of method.

use std::time::Duration;

use certisect::expr::Expr;
use certisect::interval::Interval;
use certisect::solve::{Error, Method, Options, Solutions, solve};
use certisect::{Cancellation, Reason};

fn run(equations: &[&str], domain: &[[f64; 2]], options: &Options) -> Result<Solutions, Error> {
    let equations: Vec<_> = equations.iter().map(|text| Expr::parse(text, &["x", "y", "z"]).unwrap()).collect();
    solve(&equations, &domain.iter().map(|&[lo, hi]| Interval::new(lo, hi)).collect::<Vec<_>>(), options)
}

/// Checks that the roots are the given points, each known to `accuracy`, with the given multiplicities.
#[track_caller]
fn check(equations: &[&str], domain: &[[f64; 2]], accuracy: f64, roots: &[(&[f64], Option<usize>)]) -> Method {
    let solutions = run(equations, domain, &Options::new()).unwrap();
    assert!(solutions.is_complete() && solutions.roots().len() == roots.len(), "{solutions:?}");
    for (point, multiplicity) in roots {
        let holds = |bounds: &[Interval]| {
            bounds.iter().zip(*point).all(|(range, &x)| range.inflate(accuracy).contains(x) && range.width() < 1e-7)
        };
        let root = solutions.roots().iter().find(|root| holds(root.bounds()));
        assert_eq!(root.map(|root| root.multiplicity()), Some(*multiplicity), "{point:?} in {solutions:?}");
    }
    solutions.method()
}

const SIMPLE: Option<usize> = Some(1);

#[test]
fn the_root_that_floats_lose_is_found() {
    let roots: [(&[f64], _); 3] = [(&[0.1], SIMPLE), (&[0.6], SIMPLE), (&[0.7], SIMPLE)];
    assert_eq!(check(&["(x - 0.1)*(x - 0.6)*(x - 0.7)"], &[[0.0, 1.0]], 0.0, &roots), Method::ProjectedPolyhedron);
}

#[test]
fn the_quadratic_and_the_two_circles() {
    let roots = [-1.0, 1.0].map(|sign| [(1.4 + sign * 1.08f64.sqrt()) / 2.2]);
    check(&["-1.1*x^2 + 1.4*x - 0.2"], &[[0.0, 2.0]], 1e-15, &[(&roots[0], SIMPLE), (&roots[1], SIMPLE)]);
    let (x, y) = (21.0 / 32.0, 135f64.sqrt() / 32.0);
    let circles = ["x^2 + y^2 - 9/16", "(x - 1)^2 + y^2 - 1/4"];
    check(&circles, &[[-1.0, 1.0]; 2], 0.0, &[(&[x, y], SIMPLE), (&[x, -y], SIMPLE)]);
}

#[test]
fn the_cubic_touches_the_ellipse_at_its_end() {
    let sextic = "1025*x^6 - 3840*x^5 + 5514*x^4 - 3728*x^3 + 1149*x^2 - 120*x";
    let roots: [(&[f64], _); 5] =
        [(&[0.0], SIMPLE), (&[0.2051], SIMPLE), (&[0.6184], SIMPLE), (&[0.9228], SIMPLE), (&[1.0], Some(2))];
    check(&[sextic], &[[0.0, 1.0]], 1e-4, &roots);
}

#[test]
fn the_circle_crosses_the_ellipse_twice_and_touches_it_once() {
    let (x, y) = (2.0 / 3.0, 8f64.sqrt() / 3.0);
    let roots: [(&[f64], _); 3] = [(&[x, y], SIMPLE), (&[x, -y], SIMPLE), (&[2.0, 0.0], None)];
    check(&["x^2/4 + y^2 - 1", "(x - 1)^2 + y^2 - 1"], &[[-3.0, 3.0]; 2], 1e-15, &roots);
}

#[test]
fn the_offset_of_a_parabola_crosses_itself() {
    // The offset of (t, t²) by 1 meets the axis where the speed y is 2, so at t = ±√3/2.
    let (t, domain) = (3f64.sqrt() / 2.0, [[0.1, 2.0], [0.0, 5.0]]);
    let polynomial = check(&["x*y - 2*x", "y^2 - 1 - 4*x^2"], &domain, 1e-15, &[(&[t, 2.0], SIMPLE)]);
    let radical = check(&["x - 2*x/sqrt(1 + 4*x^2)"], &domain[..1], 1e-15, &[(&[t], SIMPLE)]);
    assert_eq!([polynomial, radical], [Method::ProjectedPolyhedron, Method::BranchAndPrune]);
}

#[test]
fn all_of_wilkinsons_roots_are_unique() {
    let product = (1..=20).map(|k| format!("(x - {k}/20)")).collect::<Vec<_>>().join("*");
    let points: Vec<_> = (1..=20).map(|k| [f64::from(k) / 20.0]).collect();
    check(&[&product], &[[0.0, 1.0]], 0.0, &points.iter().map(|point| (&point[..], SIMPLE)).collect::<Vec<_>>());
    // The perturbation of table 10.3 leaves ten real roots, the last of them beyond 1.
    let perturbed = run(&[&format!("{product} - x^19/(20*2^23)")], &[[0.0, 2.0]], &Options::new()).unwrap();
    assert_eq!(perturbed.roots().iter().filter(|root| root.is_unique()).count(), 10);
    assert!((perturbed.roots()[9].bounds()[0].mid() - 20.84691 / 20.0).abs() < 1e-6);
}

#[test]
fn the_method_suits_the_system() {
    let root = std::f64::consts::PI.sqrt();
    assert_eq!(check(&["x^2 - pi"], &[[0.0, 2.0]], 1e-15, &[(&[root], SIMPLE)]), Method::ProjectedPolyhedron);
    assert_eq!(check(&["x^999 - 1"], &[[0.0, 1.5]], 0.0, &[(&[1.0], SIMPLE)]), Method::BranchAndPrune);
    check(&["x*y - 1", "x - 2"], &[[2.0, 2.0], [0.0, 1.0]], 0.0, &[(&[2.0, 0.5], SIMPLE)]);
}

#[test]
fn a_huge_box_is_no_obstacle() {
    let roots: [(&[f64], _); 2] = [(&[1.0], SIMPLE), (&[std::f64::consts::PI], SIMPLE)];
    check(&["(x - pi)*(x - 1)"], &[[-1e20, 1e20]], 0.0, &roots);
    check(&["(x - pi)*(x - 1)"], &[[-1e5, 1e5]], 0.0, &roots);
    check(&["x^255 - 1"], &[[-1e300, 1e300]], 0.0, &roots[..1]);
}

#[test]
fn an_interruption_leaves_the_box_unresolved() {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let stops = [Options::new().cancellation(cancellation), Options::new().time_limit(Duration::ZERO)];
    for (options, reason) in stops.iter().zip([Reason::Cancelled, Reason::TimeLimit]) {
        let solutions = run(&["x^2 - 1/4"], &[[0.0, 1.0]], options).unwrap();
        assert!(solutions.unresolved().iter().any(|left| left.reason() == reason && left.bounds()[0].contains(0.5)));
    }
}

#[test]
fn bad_problems_are_errors() {
    assert_eq!(run(&["x"], &[[0.0, 1.0]], &Options::new().tolerance(0.0)), Err(Error::Tolerance(0.0)));
    for (equations, domain) in [(&["y"][..], &[[0.0, 1.0]][..]), (&[], &[[0.0, 1.0]]), (&["1"], &[])] {
        assert!(matches!(run(equations, domain, &Options::new()), Err(Error::System(_))));
    }
    assert!(matches!(run(&["x"], &[[0.0, f64::INFINITY]], &Options::new()), Err(Error::System(_))));
}

#[test]
fn simple_roots_with_a_zero_coordinate_are_proved() {
    use std::f64::consts::{FRAC_PI_2, PI};
    let arm = ["cos(x) + cos(x + y) - 1", "sin(x) + sin(x + y) - 1"];
    check(&arm, &[[-PI, PI]; 2], 1e-15, &[(&[0.0, FRAC_PI_2], SIMPLE), (&[FRAC_PI_2, -FRAC_PI_2], SIMPLE)]);
    for k in 1..=40 {
        let y = f64::from(k) / 32.0;
        let equations = [format!("exp(x + y) - exp({y}) + x"), format!("sin(y - x) - sin({y}) - 3*x")];
        check(&[&equations[0], &equations[1]], &[[-0.3, 0.4], [0.0, 1.5]], 0.0, &[(&[0.0, y], SIMPLE)]);
    }
}

#[test]
fn a_power_has_negative_bases_only_with_a_constant_whole_exponent() {
    check(&["x^2 - 4", "y - 2"], &[[-3.0, 3.0]; 2], 0.0, &[(&[-2.0, 2.0], SIMPLE), (&[2.0, 2.0], SIMPLE)]);
    check(&["x^y - 4", "y - 2"], &[[-3.0, 3.0]; 2], 0.0, &[(&[2.0, 2.0], SIMPLE)]);
}

#[test]
fn curves_are_traced_only_when_asked_for() {
    let (cube, options) = ([[-2.0, 2.0]; 3], Options::new().curves(true));
    for (sphere, radius) in
        [("x^2 + y^2 + z^2 - 1", 0.8), ("x^2 + y^2 + z^2 - pi", (std::f64::consts::PI - 0.36).sqrt())]
    {
        let solutions = run(&[sphere, "z - 0.6"], &cube, &options.clone().tolerance(1e-6)).unwrap();
        let [circle] = solutions.curves() else { panic!("{solutions:?}") };
        assert!(solutions.is_complete() && solutions.method() == Method::Subdivision && circle.is_closed());
        assert!(circle.points().all(|p| (p[0].hypot(p[1]) - radius).abs().max((p[2] - 0.6).abs()) <= 1.5e-6));
    }
    let covered = run(&["x - y"], &cube[..2], &Options::new()).unwrap();
    assert!(covered.curves().is_empty() && !covered.is_complete());
    let stopped = run(&["x - y"], &cube[..2], &options.clone().time_limit(Duration::ZERO)).unwrap();
    assert_eq!(stopped.unresolved().iter().map(|left| left.reason()).collect::<Vec<_>>(), [Reason::TimeLimit]);
}

#[test]
fn curves_of_unsuitable_systems_are_refused() {
    let (square, options) = ([[-1.0, 1.0]; 2], Options::new().curves(true));
    for equation in ["sin(x) - y", "x - z", "x^999 - y"] {
        assert_eq!(run(&[equation], &square, &options), Err(Error::NotPolynomial));
    }
    assert_eq!(run(&["x^200 - z", "y^200 - z"], &[[0.0, 1.0]; 3], &options), Err(Error::NotPolynomial));
    assert!(matches!(run(&["x", "y"], &square, &options), Err(Error::Curves(_))));
    assert!(matches!(run(&["x - y"], &[[0.0, 1.0], [1.0, 1.0]], &options), Err(Error::Curves(_))));
    assert!(matches!(run(&["x - y"], &[[0.0, f64::INFINITY]; 2], &options), Err(Error::System(_))));
    assert!(matches!(run(&["x - y"], &square, &options.tolerance(1e-20)), Err(Error::Curves(_))));
}
