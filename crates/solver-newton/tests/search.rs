//! Branch and prune against closed forms and planted roots.

use std::f64::consts::PI;

use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_solver_newton::{Error, ExprSystem, Search, Solutions, Stop};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn system(equations: &[&str], unknowns: usize) -> ExprSystem {
    let names = &["x", "y", "z", "u", "v"][..unknowns];
    let equations: Vec<_> = equations.iter().map(|text| Expr::parse(text, names).unwrap()).collect();
    ExprSystem::new(&equations, unknowns).unwrap()
}

fn solve(equations: &[&str], ranges: &[(f64, f64)]) -> Solutions {
    let region: Vec<_> = ranges.iter().map(|&(lo, hi)| Interval::new(lo, hi)).collect();
    let solutions = Search::new().max_boxes(50_000).solve(&mut system(equations, ranges.len()), &region).unwrap();
    assert_eq!(solutions.stop(), None, "{equations:?}");
    solutions
}

fn holds(region: &[Interval], point: &[f64]) -> bool {
    region.iter().zip(point).all(|(range, &x)| range.contains(x))
}

/// The numbers of unique roots and of clusters.
fn counts(solutions: &Solutions) -> (usize, usize) {
    let unique = solutions.roots().iter().filter(|root| root.is_unique()).count();
    (unique, solutions.roots().len() - unique)
}

#[test]
fn finds_every_multiple_of_pi() {
    let solutions = solve(&["sin(x)"], &[(0.0, 1000.0)]);
    assert_eq!(counts(&solutions), (319, 0));
    for (k, root) in solutions.roots().iter().enumerate() {
        let enclosure = root.bounds()[0];
        assert!(!enclosure.is_disjoint(Interval::PI * k as f64) && enclosure.width() < 1e-12, "{k}: {enclosure:?}");
    }
}

#[test]
fn solves_a_transcendental_pair() {
    let solutions = solve(&["sin(x + y)", "cos(x - y)"], &[(0.0, 2.0 * PI), (0.0, 2.0 * PI)]);
    assert_eq!(counts(&solutions), (8, 0));
    for x in solutions.roots().iter().flat_map(|root| root.bounds()) {
        assert!(((x.mid() / (PI / 4.0)).rem_euclid(2.0) - 1.0).abs() < 1e-13);
    }
}

#[test]
fn katsura_4_has_twelve_real_roots() {
    let equations = [
        "x + 2*(y + z + u + v) - 1",
        "x^2 + 2*(y^2 + z^2 + u^2 + v^2) - x",
        "2*(x*y + y*z + z*u + u*v) - y",
        "y^2 + 2*(x*z + y*u + z*v) - z",
        "2*(x*u + y*z + y*v) - u",
    ];
    assert_eq!(counts(&solve(&equations, &[(-1.0, 1.01); 5])), (12, 0));
    // One of them is (1, 0, 0, 0, 0), on the boundary of this box.
    assert_eq!(counts(&solve(&equations, &[(-1.0, 1.0); 5])), (12, 0));
}

#[test]
fn roots_on_corners_and_split_planes_come_once() {
    // The first cut of [0, 1] is at 31/64.
    let equations = ["x*(x - 31/64)*(x - 1)", "y*(y - 31/64)*(y - 1)"];
    assert_eq!(counts(&solve(&equations, &[(0.0, 1.0); 2])), (9, 0));
    assert_eq!(counts(&solve(&["x - 1", "x*y - 2"], &[(1.0, 1.0), (2.0, 2.0)])), (1, 0));
}

#[test]
fn a_root_just_outside_is_not_reported() {
    assert_eq!(counts(&solve(&["x^3 - x - 1e-12"], &[(0.5, 1.0)])), (0, 0));
}

#[test]
fn close_roots_are_separated_and_a_near_miss_is_excluded() {
    assert_eq!(counts(&solve(&["x^2 + y^2 - 1", "y - 1 + 1e-13"], &[(-2.0, 2.0); 2])), (2, 0));
    assert_eq!(counts(&solve(&["x^2 + y^2 - 1", "y - 1 - 1e-13"], &[(-2.0, 2.0); 2])), (0, 0));
}

#[test]
fn a_multiple_root_is_one_cluster() {
    for (equations, root) in [
        (&["x^2"][..], &[0.0][..]),
        (&["x^2 - 2*x + 1"], &[1.0]),
        (&["x^3 - 3*x^2 + 3*x - 1"], &[1.0]),
        (&["1 - cos(x)"], &[0.0]),
        (&["x^2 + y^2 - 1", "x^2 + (y - 2)^2 - 1"], &[0.0, 1.0]),
        (&["x^2 - y^2", "x*y"], &[0.0, 0.0]),
    ] {
        let solutions = solve(equations, &vec![(-2.0, 3.0); root.len()]);
        assert_eq!(counts(&solutions), (0, 1), "{equations:?}");
        let cluster = solutions.roots()[0].bounds();
        assert!(holds(cluster, root) && cluster.iter().all(|range| range.width() < 1e-3), "{cluster:?}");
    }
}

#[test]
fn poles_and_gaps_in_the_domain_are_not_roots() {
    assert_eq!(counts(&solve(&["1/x"], &[(-1.0, 1.0)])).0, 0);
    assert_eq!(counts(&solve(&["tan(x) - 1"], &[(0.0, 6.0)])).0, 2);
    assert_eq!(counts(&solve(&["log(x)"], &[(-5.0, 5.0)])), (1, 0));
    // x would be the root, but the equation is undefined there.
    assert_eq!(counts(&solve(&["x + 0*sqrt(x^2 - 1e-6)"], &[(-1.0, 2.0)])), (0, 0));
    assert_eq!(counts(&solve(&["x - 0.5 + 0/(x - 0.5)"], &[(-1.0, 2.0)])).0, 0);
}

#[test]
fn a_root_at_the_edge_of_the_domain_is_kept() {
    for equation in ["sqrt(x)", "x^(1/3)", "x^1.5", "acos(1 - x)"] {
        let solutions = solve(&[equation], &[(-1.0, 1.0)]);
        assert!(solutions.roots().iter().any(|root| holds(root.bounds(), &[0.0])), "{equation}");
    }
}

#[test]
fn an_overdetermined_system_is_never_unique() {
    let solutions = solve(&["x^2 + y^2 - 25", "x - y + 1", "x*y - 12"], &[(0.0, 10.0); 2]);
    assert_eq!(counts(&solutions), (0, 1));
    assert!(holds(solutions.roots()[0].bounds(), &[3.0, 4.0]));
    assert_eq!(counts(&solve(&["x^2 + y^2 - 25", "x - y + 1", "x*y - 12.001"], &[(0.0, 10.0); 2])), (0, 0));
}

#[test]
fn a_curve_of_roots_gets_a_bounded_cover() {
    for equations in [&["x^2 + y^2 - 1"][..], &["x^2 + y^2 - 1", "2*x^2 + 2*y^2 - 2"]] {
        let search = Search::new().max_boxes(5000);
        let solutions = search.solve(&mut system(equations, 2), &[Interval::new(-2.0, 2.0); 2]).unwrap();
        assert_eq!((solutions.stop(), counts(&solutions).0), (Some(Stop::WorkLimit), 0));
        let cover = solutions.unresolved();
        assert!(cover.len() <= 1024 && cover.iter().flatten().all(|range| range.width() < 0.1));
        for angle in (0..500).map(|k| Interval::point(f64::from(k))) {
            assert!(cover.iter().any(|cell| !cell[0].is_disjoint(angle.cos()) && !cell[1].is_disjoint(angle.sin())));
        }
    }
}

#[test]
fn an_interrupted_search_returns_what_is_left() {
    let region = [Interval::new(-1.0, 1.0)];
    let solutions = Search::new().solve_until(&mut system(&["x"], 1), &region, || true).unwrap();
    assert_eq!((solutions.stop(), solutions.unresolved()), (Some(Stop::Interrupted), &[region.to_vec()][..]));
}

#[test]
fn overflow_does_not_hide_a_root() {
    assert_eq!(counts(&solve(&["x^3 - 2*x - 5"], &[(-1e300, 1e300)])).0, 1);
}

#[test]
fn malformed_problems_are_refused() {
    let mut line = system(&["x"], 1);
    assert_eq!(Search::new().solve(&mut line, &[]), Err(Error::Dimension { expected: 1, found: 0 }));
    assert_eq!(Search::new().solve(&mut line, &[Interval::ENTIRE]), Err(Error::Range { unknown: 0 }));
    assert_eq!(Search::new().solve(&mut line, &[Interval::EMPTY]), Err(Error::Range { unknown: 0 }));
    assert!(matches!(Search::new().tolerance(f64::NAN).solve(&mut line, &[Interval::ONE]), Err(Error::Tolerance(_))));
    assert!(matches!(ExprSystem::new(&[], 1), Err(Error::Size { .. })));
    let stray = ExprSystem::new(&[Expr::variable(0), Expr::variable(4)], 2);
    assert_eq!(stray.err(), Some(Error::UnknownVariable { equation: 1, variable: 4 }));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// A grid of roots, sheared so that both equations involve both unknowns. All of it is exact in `f64`.
    #[test]
    fn planted_roots_are_found_once(
        columns in prop::collection::btree_set(-32i32..=32, 1..5),
        rows in prop::collection::btree_set(-32i32..=32, 1..4),
        shear in -2i32..=2,
    ) {
        let (x, y, shear) = (Expr::variable(0), Expr::variable(1), f64::from(shear) / 2.0);
        let place = |k: &i32| f64::from(*k) / 32.0;
        let f: Expr = columns.iter().map(|k| &x + shear * &y - place(k)).product();
        let g: Expr = rows.iter().map(|k| &y - place(k)).product();
        let mut system = ExprSystem::new(&[&f + &g, (f - g) * x.exp()], 2).unwrap();
        let solutions = Search::new().solve(&mut system, &[Interval::new(-2.0, 2.0), Interval::new(-1.0, 1.0)]).unwrap();
        prop_assert_eq!(counts(&solutions), (columns.len() * rows.len(), 0));
        for (column, row) in columns.iter().flat_map(|column| rows.iter().map(move |row| (place(column), place(row)))) {
            prop_assert!(solutions.roots().iter().any(|root| holds(root.bounds(), &[column - shear * row, row])));
        }
    }
}
