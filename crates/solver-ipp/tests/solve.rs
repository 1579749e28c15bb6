//! Systems whose roots are planted or known in closed form.

use certisect_bernstein::{Bernstein, Power};
use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_solver_ipp::{Error, Root, Solutions, Solver, Stop, System};
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn power(text: &str, unknowns: usize) -> Power<BigRational> {
    let names = &["x", "y", "z", "w"][..unknowns];
    let polynomial = Expr::parse(text, names).unwrap().to_polynomial(unknowns).unwrap();
    let terms =
        polynomial.terms().map(|(powers, c)| (powers.iter().map(|&p| p as usize).collect::<Vec<_>>(), c.clone()));
    Power::from_terms(unknowns, terms).unwrap()
}

fn system(equations: &[&str], domain: &[[f64; 2]]) -> System {
    System::exact(&equations.iter().map(|text| power(text, domain.len())).collect::<Vec<_>>(), domain).unwrap()
}

fn solve(equations: &[&str], domain: &[[f64; 2]]) -> Solutions {
    Solver::new().solve(&system(equations, domain))
}

/// Whether the box holds the point whose coordinates are `numerators` over `denominator`, exactly.
fn holds(bounds: &[Interval], numerators: &[i64], denominator: i64) -> bool {
    let exact = |&n: &i64| Interval::from_rational(&BigRational::new(n.into(), denominator.into()));
    numerators.iter().map(exact).zip(bounds).all(|(x, &range)| x.is_subset(range))
}

#[track_caller]
fn assert_unique_roots(solutions: &Solutions, points: &[&[i64]], denominator: i64) {
    assert_eq!((solutions.roots().len(), solutions.cover().len()), (points.len(), 0), "{solutions:?}");
    for point in points {
        let found: Vec<_> = solutions.roots().iter().filter(|root| holds(root.bounds(), point, denominator)).collect();
        assert!(found.len() == 1 && found[0].is_unique(), "{point:?} in {solutions:?}");
    }
}

#[track_caller]
fn assert_one_cluster(solutions: &Solutions, point: &[i64], denominator: i64, width: f64) {
    let ([root], 0) = (solutions.roots(), solutions.cover().len()) else { panic!("{solutions:?}") };
    assert!(!root.is_unique() && holds(root.bounds(), point, denominator), "{root:?}");
    assert!(root.bounds().iter().all(|range| range.width() < width), "{root:?}");
}

fn product(of: &str, roots: impl IntoIterator<Item = i64>, denominator: i64) -> String {
    roots.into_iter().map(|root| format!("({of} - ({root})/{denominator})")).collect::<Vec<_>>().join("*")
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// Twelfths fall on split planes, on the boundary and between floats.
    #[test]
    fn planted_roots_are_each_found_once(
        us in prop::collection::btree_set(-12..=12i64, 1..4), vs in prop::collection::btree_set(-12..=12i64, 1..4),
        shear in -2..=2i64, mix in -3..=3i64, exact: bool,
    ) {
        let (f, g) = (product(&format!("x + ({shear})*y"), us.clone(), 12), product("y", vs.clone(), 12));
        let (equations, domain) = ([power(&f, 2), power(&format!("{g} + ({mix})*{f}"), 2)], [[-1.0, 1.0]; 2]);
        let system = match exact {
            true => System::exact(&equations, &domain)?,
            false => System::from_power(&equations.map(|p| p.map(Interval::from_rational)), &domain)?,
        };
        let points = us.iter().flat_map(|u| vs.iter().map(move |&v| [u - shear * v, v]));
        let inside: Vec<_> = points.filter(|point| point[0].abs() <= 12).collect();
        assert_unique_roots(&Solver::new().solve(&system), &inside.iter().map(|p| &p[..]).collect::<Vec<_>>(), 12);
    }

    #[test]
    fn multiplicities_are_exact(planted in prop::collection::btree_map(-14..=14i64, 1..5usize, 1..5)) {
        let factors = planted.iter().flat_map(|(&root, &times)| std::iter::repeat_n(root, times));
        let solutions = solve(&[&format!("{}*(x^2 + 1)", product("x", factors, 12))], &[[-1.0, 1.0]]);
        let inside: Vec<_> = planted.range(-12..=12).collect();
        prop_assert_eq!((solutions.roots().len(), solutions.cover().len()), (inside.len(), 0));
        for (root, (&at, &times)) in solutions.roots().iter().zip(inside) {
            prop_assert!(holds(root.bounds(), &[at], 12) && root.bounds()[0].width() < 1e-8);
            prop_assert_eq!((root.multiplicity(), root.is_unique()), (Some(times), times == 1));
        }
    }
}

#[test]
fn equations_of_very_different_degrees_are_solved() {
    let crossing = ["x^4 + y^4 + z^4 + w^4 - 354/10000", "2*x - y", "y + z - 1/2", "w*x - 1/25"];
    assert_unique_roots(&solve(&crossing, &[[0.0, 0.15], [0.0, 1.0], [0.0, 1.0], [0.35, 1.0]]), &[&[1, 2, 3, 4]], 10);
    // Here x⁴ + z⁴ = 1/8 and xz = 1/4, which touch at x = z.
    let touching = ["x^4 + y^4 + z^4 + w^4 - 1/4", "x - y", "y*z - 1/4", "w + z"];
    assert_one_cluster(&solve(&touching, &[[0.0, 1.0], [0.0, 1.0], [0.0, 1.0], [-1.0, 0.0]]), &[1, 1, 1, -1], 2, 1e-6);
}

#[test]
fn a_multiple_root_is_one_cluster() {
    let square = [[-1.0, 1.0]; 2];
    assert_one_cluster(&solve(&["x^2 + y^2 - 1/4", "3*x + 4*y - 5/2"], &square), &[3, 4], 10, 1e-7);
    assert_one_cluster(&solve(&["y - x^2", "y - x^2 + (x - 1/3)^3"], &square), &[3, 1], 9, 1e-5);
    assert_one_cluster(&solve(&["y - x^2", "y - x^2 + (x - 1/3)^4"], &square), &[3, 1], 9, 1e-3);
    assert_one_cluster(&solve(&["x^2 - y^2", "x*y"], &square), &[0, 0], 1, 1e-7);
    assert_one_cluster(&solve(&["x^2 + y^2"], &square), &[0, 0], 1, 1e-7);
}

#[test]
fn roots_closer_than_the_tolerance_are_separated() {
    let pair = solve(&["(x - 1/2)*(x - 1/2 - 1e-11)", "x + y - 1"], &[[0.0, 1.0]; 2]);
    let half = 50_000_000_000;
    assert_unique_roots(&pair, &[&[half, half], &[half + 1, half - 1]], 2 * half);
    assert_unique_roots(&solve(&["x^2 + y^2 - 1/4", "3*x + 4*y - 5/2 - 1e-14"], &[[0.0, 1.0]; 2]), &[], 1);
    let tiny = solve(&["(x - 1e-40)*(x - 2e-40)"], &[[-1.0, 1.0]]);
    assert!(tiny.roots().len() == 2 && tiny.roots().iter().all(Root::is_unique), "{tiny:?}");
}

#[test]
fn a_shallow_crossing_is_proved_from_rounded_coefficients() {
    let equations =
        ["x^2 + y^2 - 1", "x^2 + y^2 - 1 + 1e-8*(x - 3/5)"].map(|text| power(text, 2).map(Interval::from_rational));
    let solutions = Solver::new().solve(&System::from_power(&equations, &[[-2.0, 2.0]; 2]).unwrap());
    assert_unique_roots(&solutions, &[&[3, 4], &[3, -4]], 5);
}

#[test]
fn a_huge_box_costs_no_accuracy() {
    let solutions = solve(&["x^2 + y^2 - 25", "x*y - 12"], &[[-1e12, 3e11]; 2]);
    assert_unique_roots(&solutions, &[&[3, 4], &[4, 3], &[-3, -4], &[-4, -3]], 1);
    assert_unique_roots(&solve(&["x^3 - 8"], &[[-1e300, 1e300]]), &[&[2]], 1);
}

#[test]
fn in_one_unknown_the_boundary_is_decided() {
    assert_unique_roots(&solve(&["x^2 - 1"], &[[-1.0, 1.0]]), &[&[-1], &[1]], 1);
    assert_unique_roots(&solve(&["x^2 - 1 - 1e-30"], &[[-1.0, 1.0]]), &[], 1);
}

#[test]
fn in_one_unknown_roots_are_counted_between_floats() {
    assert_unique_roots(&solve(&["(x - 1/3)^2 + 1e-60"], &[[-1.0, 1.0]]), &[], 1);
    assert_unique_roots(&solve(&["(x - 1/3)*((x - 1/3)^2 + 1e-60)"], &[[-1.0, 1.0]]), &[&[1]], 3);
    let pair = solve(&["(x - 1/3)^2 - 1e-60"], &[[-1.0, 1.0]]);
    assert_one_cluster(&pair, &[1], 3, 1e-14);
    assert_eq!(pair.roots()[0].multiplicity(), None);
}

#[test]
fn overconstrained_systems_keep_only_common_roots() {
    let (circle, square) = ("x^2 + y^2 - 1", [[-2.0, 2.0]; 2]);
    assert_unique_roots(&solve(&[circle, "x + y - 7/5", "4*x - 3*y"], &square), &[&[3, 4]], 5);
    assert_unique_roots(&solve(&[circle, "x + y - 7/5", "4*x - 3*y - 1e-6"], &square), &[], 1);
    // No rounded test can tell this from the consistent system.
    let nearly = solve(&[circle, "x + y - 7/5", "4*x - 3*y - 1e-30"], &square);
    assert!(!nearly.roots().iter().any(Root::is_unique));
    let common = solve(&["(x^2 - 2)*(x - 1)", "(x^2 - 2)*x"], &[[0.0, 2.0]]);
    assert!(matches!(common.roots(), [root] if root.is_unique() && root.bounds()[0].contains(2f64.sqrt())));
}

#[test]
fn a_curve_of_roots_is_covered_within_the_limit() {
    let circle = "x^2 + y^2 - 1";
    let with_point = [format!("({circle})*(x - 1/5)"), format!("({circle})*(y - 2/5)")];
    for equations in [vec![circle], vec![&with_point[0], &with_point[1]]] {
        let solutions = Solver::new().max_boxes(300).solve(&system(&equations, &[[-2.0, 2.0]; 2]));
        assert_eq!((solutions.stop(), solutions.roots().len()), (Some(Stop::BoxLimit), equations.len() - 1));
        assert!(solutions.cover().len() <= 600);
        assert!(solutions.cover().all(|b| (b[0].mid().hypot(b[1].mid()) - 1.0).abs() < 0.1));
        for k in -20..=20 {
            assert!(solutions.cover().any(|bounds| holds(bounds, &[49 - k * k, 14 * k], 49 + k * k)));
        }
    }
    let everything = solve(&["x - x"], &[[0.0, 1.0]]);
    assert_eq!(everything.cover().collect::<Vec<_>>(), [[Interval::new(0.0, 1.0)]]);
}

#[test]
fn interval_coefficients_enclose_the_root_of_every_member() {
    let (one, constant) = (Interval::ONE, Interval::new(-2.001, -1.999));
    let circle = Power::from_terms(2, [([2, 0], one), ([0, 2], one), ([0, 0], constant)]).unwrap();
    let diagonal = Power::from_terms(2, [([1, 0], one), ([0, 1], -one)]).unwrap();
    let solutions = Solver::new().solve(&System::from_power(&[circle, diagonal], &[[0.0, 2.0]; 2]).unwrap());
    let [root] = solutions.roots() else { panic!("{solutions:?}") };
    let members = Interval::new(0.9995f64.sqrt(), 1.0005f64.sqrt());
    assert!(root.is_unique() && root.bounds().iter().all(|&range| members.is_subset(range) && range.width() < 0.01));
}

#[test]
fn a_stopped_search_still_covers_every_root() {
    let system = system(&[&product("x", 1..6, 7), &product("y - x", -2..3, 17)], &[[-1.0, 1.0]; 2]);
    let stopped = [Solver::new().max_work(20_000).solve(&system), Solver::new().solve_until(&system, || true)];
    for (solutions, limit) in stopped.iter().zip([Stop::WorkLimit, Stop::Interrupted]) {
        assert_eq!(solutions.stop(), Some(limit));
        for point in (1..6).flat_map(|i| (-2..3).map(move |j| [17 * i, 17 * i + 7 * j])) {
            let mut boxes = solutions.cover().chain(solutions.roots().iter().map(Root::bounds));
            assert!(boxes.any(|bounds| holds(bounds, &point, 7 * 17)));
        }
    }
    assert_eq!(Solver::new().max_boxes(2).solve(&system).roots().len(), 25);
}

#[test]
fn bad_systems_are_errors() {
    let line = [Bernstein::new(&[1], vec![-1.0, 1.0]).unwrap()];
    assert_eq!(System::exact(&[], &[[0.0, 1.0]]).unwrap_err(), Error::EquationCount(0));
    assert_eq!(System::from_bernstein(&line, &[]).unwrap_err(), Error::UnknownCount(0));
    assert!(matches!(System::from_bernstein(&line, &[[0.0, 1.0]; 2]), Err(Error::Polynomial(_))));
    assert!(matches!(System::from_bernstein(&line, &[[1.0, 0.0]]), Err(Error::Polynomial(_))));
    let broken = [line[0].clone(), line[0].scale(&f64::NAN)];
    assert_eq!(System::from_bernstein(&broken, &[[0.0, 1.0]]).unwrap_err(), Error::NotFinite(1));
    assert!(Solver::new().tolerance(f64::NAN).is_err());
}

/// Each equation is a product of parallel planes, so it has every term of its degree, but few of its tensor.
#[test]
fn systems_of_low_total_degree_have_their_planted_roots() {
    let forms = ["x + y + z + w", "x - y + z - w", "x + y - z - w", "x - y - z + w"];
    for (levels, reach) in [(&[-2, 3][..], 1.0), (&[-2, 3], 1e30), (&[-3, 0, 2], 1.0)] {
        let equations = forms.map(|form| product(form, levels.iter().copied(), 3));
        let point = |k: usize| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|i| levels[k / levels.len().pow(i) % levels.len()]);
            [a + b + c + d, a - b + c - d, a + b - c - d, a - b - c + d]
        };
        let points: Vec<_> = (0..levels.len().pow(4)).map(point).collect();
        let solutions = solve(&equations.each_ref().map(String::as_str), &[[-reach, reach]; 4]);
        assert_unique_roots(&solutions, &points.iter().map(|point| &point[..]).collect::<Vec<_>>(), 12);
    }
}
