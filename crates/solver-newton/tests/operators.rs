//! The interval operators and damped Newton iteration.

use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_solver_newton::{Error, ExprSystem, Newton, Operator, Prover, System, Verdict};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const OPERATORS: [Operator; 3] = [Operator::Newton, Operator::Krawczyk, Operator::HansenSengupta];

fn system(equations: &[&str], unknowns: usize) -> ExprSystem {
    let equations: Vec<_> = equations.iter().map(|text| Expr::parse(text, &["x", "y"]).unwrap()).collect();
    ExprSystem::new(&equations, unknowns).unwrap()
}

#[test]
fn each_operator_proves_excludes_and_converges() {
    let mut circle_and_line = system(&["x^2 + y^2 - 25", "y - x - 1"], 2);
    for operator in OPERATORS {
        let mut prover = Prover::new();
        let mut region = [Interval::new(2.7, 3.2), Interval::new(3.8, 4.3)];
        assert_eq!(prover.step(operator, &mut circle_and_line, &mut region), Verdict::Unique);
        for _ in 0..5 {
            prover.step(operator, &mut circle_and_line, &mut region);
        }
        assert!(region[0].contains(3.0) && region[1].contains(4.0) && region[0].width() < 1e-14, "{operator:?}");

        // Both curves pass through this box, but they do not meet in it.
        let mut beside = [Interval::new(3.02, 3.3), Interval::new(3.8, 4.1)];
        assert_eq!(prover.step(operator, &mut circle_and_line, &mut beside), Verdict::Excluded, "{operator:?}");
    }
}

#[test]
fn nothing_is_concluded_across_a_pole_or_a_hole() {
    for operator in OPERATORS {
        for equation in ["x + 0*log(x^2 - 0.01)", "x + 0/x", "x + 0*tan(x + pi/2)"] {
            let mut region = [Interval::new(-1.0, 2.0)];
            assert_eq!(Prover::new().step(operator, &mut system(&[equation], 1), &mut region), Verdict::Undecided);
        }
    }
}

#[test]
fn a_line_of_roots_is_not_unique() {
    for operator in OPERATORS {
        let mut region = [Interval::new(-1.0, 1.0); 2];
        let verdict = Prover::new().step(operator, &mut system(&["(x - y)/10", "(x - y)/3"], 2), &mut region);
        assert_eq!(verdict, Verdict::Undecided);
        // A least-squares solution is not a root.
        let mut region = [Interval::new(-1.0, 1.0)];
        assert_ne!(Prover::new().step(operator, &mut system(&["x", "x - 0.01"], 1), &mut region), Verdict::Unique);
    }
}

#[test]
fn coupling_between_unknowns_is_accounted_for() {
    for operator in OPERATORS {
        for (equations, long_side) in [(["x - y^2", "y"], 1), (["x", "y - x^2"], 0)] {
            let mut region = [Interval::new(-0.1, 0.1); 2];
            region[long_side] = Interval::new(-0.5, 1.5);
            assert_ne!(Prover::new().step(operator, &mut system(&equations, 2), &mut region), Verdict::Excluded);
            assert!(region.iter().all(|range| range.contains(0.0)), "{operator:?}: {region:?}");
        }
    }
}

#[test]
fn regular_slopes_do_not_prove_uniqueness() {
    // The slopes from 0 lie in [0.7, 1.3], but there are several roots near 1.
    let mut wavy = system(&["x - 1 + 0.3*(sin(20*x)*x)"], 1);
    assert!(Prover::new().certify_around(&mut wavy, &[Interval::new(-4.0, 4.0)]).is_none());
    let solutions = certisect_solver_newton::Search::new().solve(&mut wavy, &[Interval::new(-4.0, 4.0)]).unwrap();
    assert!(solutions.roots().len() >= 3 && solutions.roots().iter().all(|root| root.is_unique()));
}

#[test]
fn only_simple_roots_are_certified() {
    let mut prover = Prover::new();
    let proof = prover.certify(&mut system(&["x^2 - 2"], 1), &[1.414]).unwrap();
    let (enclosure, isolation) = (proof.enclosure()[0], proof.isolation()[0]);
    assert!(enclosure.sqr().contains(2.0) && enclosure.width() < 1e-15 && enclosure.is_subset(isolation));
    assert!(prover.certify(&mut system(&["x*y + x", "y - x^2"], 2), &[0.0, 0.0]).is_some());
    assert!(prover.certify(&mut system(&["x^2"], 1), &[1e-9]).is_none());
    assert!(prover.certify(&mut system(&["x^2 + 1e-30"], 1), &[1e-15]).is_none());
    assert!(prover.certify(&mut system(&["x"], 1), &[f64::NAN]).is_none());
}

#[test]
fn damping_rescues_a_divergent_start() {
    // Undamped, this diverges from beyond 1.39, and the first step for the logarithm leaves its domain.
    for (equation, start, root) in [("atan(x)", 10.0, 0.0), ("log(x)", 20.0, 1.0)] {
        let mut point = [start];
        Newton::new().solve(&mut system(&[equation], 1), &mut point).unwrap();
        assert!((point[0] - root).abs() < 1e-14, "{equation}: {point:?}");
    }
}

#[test]
fn newton_handles_any_shape_and_reports_failure() {
    let mut point = [3.0, 4.0];
    Newton::new().solve(&mut system(&["x^2 + y^2 - 1"], 2), &mut point).unwrap();
    assert!((point[0] - 0.6).abs() < 1e-14 && (point[1] - 0.8).abs() < 1e-14);
    let mut point = [0.0];
    Newton::new().solve(&mut system(&["x - 1", "x - 3"], 1), &mut point).unwrap();
    assert_eq!(point, [2.0]);
    for (equation, start) in [("x^2 + 1", 0.3), ("x^2 + 1", 0.0), ("sqrt(x)", -1.0), ("x", f64::NAN)] {
        let result = Newton::new().solve(&mut system(&[equation], 1), &mut [start]);
        assert!(matches!(result, Err(Error::NoConvergence { .. })), "{equation}: {result:?}");
    }
}

/// `x³ = 8`, with only the required methods.
struct Cube;

impl System for Cube {
    fn unknowns(&self) -> usize {
        1
    }
    fn enclose(&mut self, x: &[Interval], values: &mut [Interval]) {
        values[0] = x[0].powi(3) - 8.0;
    }
    fn enclose_jacobian(&mut self, x: &[Interval], jacobian: &mut [Interval]) -> bool {
        jacobian[0] = x[0].sqr() * 3.0;
        true
    }
}

#[test]
fn a_system_of_ones_own_works_as_a_trait_object() {
    let cube: &mut dyn System = &mut Cube;
    let mut point = [5.0];
    Newton::new().solve(cube, &mut point).unwrap();
    assert!(Prover::new().certify(cube, &point).unwrap().enclosure()[0].contains(2.0));
    let solutions = certisect_solver_newton::Search::new().solve(cube, &[Interval::new(-9.0, 9.0)]).unwrap();
    assert!(matches!(solutions.roots(), [root] if root.is_unique() && root.bounds()[0].contains(2.0)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

    /// The roots are (a, 0), (b, 0), (a, 1) and (b, 1).
    #[test]
    fn verdicts_agree_with_the_planted_roots(
        a in -1.0..0.0f64,
        separation in -12.0..0.0f64,
        sides in prop::array::uniform4((-14.0..1.0f64, prop::bool::weighted(0.85))),
    ) {
        let b = a + separation.exp();
        let (x, y) = (Expr::variable(0), Expr::variable(1));
        let (f, g) = ((&x - a) * (&x - b), &y * (&y - 1.0));
        let mut system = ExprSystem::new(&[&f + 0.3 * &g, g - f], 2).unwrap();
        let [left, right, down, up] = sides.map(|(size, outward)| if outward { size.exp() } else { -size.exp() });
        let region = [Interval::new(a - left, a + right), Interval::new(-down, up)];
        let inside = |region: [Interval; 2]| {
            [[a, 0.0], [b, 0.0], [a, 1.0], [b, 1.0]].iter().filter(|[x, y]| region[0].contains(*x) && region[1].contains(*y)).count()
        };
        for operator in OPERATORS {
            let mut contracted = region;
            match Prover::new().step(operator, &mut system, &mut contracted) {
                Verdict::Excluded => prop_assert_eq!(inside(region), 0),
                Verdict::Unique => prop_assert_eq!((inside(region), inside(contracted)), (1, 1)),
                _ => prop_assert_eq!(inside(region), inside(contracted)),
            }
        }
        if let Some(proof) = Prover::new().certify_around(&mut system, &region) {
            prop_assert!(inside(region) <= 1);
            prop_assert_eq!(inside(proof.enclosure().try_into().unwrap()), 1);
            prop_assert_eq!(inside(proof.isolation().try_into().unwrap()), 1);
        }
    }
}
