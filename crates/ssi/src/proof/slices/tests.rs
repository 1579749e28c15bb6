use certisect_exact::{Polynomial, Random, assert_within, exact};
use certisect_taylor::{Bivariate, Univariate};
use num_traits::Signed;

use crate::proof::slices::{CAUCHY, CORE, Slices, binomial, simple_roots};

fn zero() -> Univariate {
    Univariate::constant(0.0, 15)
}

/// `y - graph(x)`, without rounding.
fn above(graph: &Univariate) -> Bivariate {
    let mut factor = Bivariate::variable(1, 1.0, 11);
    (0..=graph.degree()).for_each(|j| factor.set(j, 0, -graph.get(j, 0)));
    factor
}

/// A function whose only zeros in the core are the graphs.
fn vanishing_on(graphs: &[Univariate], random: &mut Random) -> Bivariate {
    graphs.iter().fold(random.series(1, 0.2).shifted(3.0), |product, graph| product.times(&above(graph)))
}

fn wiggle(level: f64, size: f64, random: &mut Random) -> Univariate {
    random.series::<1, 20>(2, 1.0).scaled(size).shifted(level).as_guess(15)
}

#[test]
fn the_table_bounds_every_power() {
    for (order, &bound) in CAUCHY.iter().enumerate() {
        // The terms fall from the power `order / (1 - CORE)` on.
        let mut term = exact(1.0);
        for power in order + 1..=10 * order + 10 {
            assert_within(term.clone(), bound);
            term *= exact(CORE) * exact(power as f64) / exact((power - order) as f64);
        }
    }
    assert_eq!([binomial(11, 5), binomial(6, 6), binomial(7, 0)], [462.0, 1.0, 1.0]);
}

#[test]
fn taylor_coefficients_allow_for_the_steepest_error() {
    // The set holds y² + 0.001 y¹⁰, whose slope at the edge of the core is as large as any member's.
    let mut function = Bivariate::constant(0.0, 11).widened(1e-3);
    function.set(0, 2, 1.0);
    let slices = Slices::new(&function);
    let slope = exact(2.0 * CORE) + exact(1e-3) * exact(10.0) * exact(CORE).pow(9);
    let [_, enclosure] = slices.taylor(&Univariate::constant(CORE, 15));
    assert_within(&slope - exact(enclosure.head()), enclosure.error());
    assert_within(slope, slices.coefficient_range(1, CORE)[1]);
    assert!(exact(slices.coefficient_range(2, CORE)[0]) <= exact(1.0) - exact(1e-3 * 45.0) * exact(CORE).pow(8));
}

#[test]
fn planted_roots_are_enclosed_and_kept_apart() {
    let mut random = Random(1);
    for (count, spacing) in [(1, 0.3), (2, 0.3), (2, 1e-4), (3, 0.05)].repeat(4) {
        let graphs: Vec<_> = (0..count).map(|k| wiggle(k as f64 * spacing, 0.02 * spacing, &mut random)).collect();
        // The planted function is at the edge of the set.
        let shift = random.pick(&[0.0, 1e-4]) * spacing.powi(count as i32);
        let slices = Slices::new(&vanishing_on(&graphs, &mut random).shifted(shift).widened(shift));
        let cluster = (count > 1).then(|| slices.cluster(count, 0.6).unwrap());
        let roots = simple_roots(&slices, cluster.as_ref(), 0.6).unwrap();
        assert_eq!(roots.len(), count);
        for (root, graph) in roots.iter().zip(&graphs) {
            Polynomial::of(graph).assert_in(&root.graph);
            assert!(count == 1 || root.clearance < 1.1 * spacing);
        }
    }
}

#[test]
fn one_root_does_not_account_for_two() {
    let mut random = Random(2);
    let slices = Slices::new(&vanishing_on(&[zero(), Univariate::constant(0.5, 15)], &mut random));
    assert!(slices.root(zero()).is_some());
    assert!(simple_roots(&slices, None, 0.6).is_none());
}

#[test]
fn a_root_that_the_error_can_remove_is_refused() {
    // The set holds y² + 0.01, which has no zero.
    let mut function = Bivariate::constant(-0.01, 11).widened(0.02);
    function.set(0, 2, 1.0);
    assert!(Slices::new(&function).root(Univariate::constant(0.1, 15)).is_none());
    function.set_error(0.011);
    function.set(0, 0, -0.1);
    function.set(0, 2, 0.0);
    function.set(0, 1, 0.13);
    assert!(Slices::new(&function).root(zero()).is_none());
}

#[test]
fn a_cluster_holds_every_planted_root() {
    let mut random = Random(3);
    for (order, size) in [(2, 0.05), (2, 1e-6), (2, 0.0), (3, 0.01), (4, 0.01)].repeat(4) {
        let graphs: Vec<_> = (0..order).map(|_| wiggle(0.1, size, &mut random)).collect();
        let cluster = Slices::new(&vanishing_on(&graphs, &mut random)).cluster(order, 0.6).unwrap();
        assert!(cluster.clearance() <= 0.0 && cluster.width() < 0.5);
        for (graph, x) in graphs.iter().flat_map(|graph| [-1.0, 0.0, 1.0].map(|x| (graph, exact(x)))) {
            let distance = Polynomial::of(graph).on_axis(&x) - Polynomial::of(&cluster.centre).on_axis(&x);
            assert_within(distance, cluster.width());
        }
    }
}

#[test]
fn the_clearance_of_a_valley_is_below_its_floor() {
    // y⁴ - y² / 8 + height is least at y = ±¼, which is off the cluster's centre.
    for (height, clear) in [(0.03125, true), (0.001, false)] {
        let mut function = Bivariate::constant(height, 11);
        function.set(0, 2, -0.125);
        function.set(0, 4, 1.0);
        let clearance = Slices::new(&function).cluster(4, 0.6).unwrap().clearance();
        let floor = Polynomial::of(&function).at([&exact(0.0), &exact(0.25)]);
        assert_eq!((clearance > 0.0, floor.is_positive()), (clear, clear));
        assert!(exact(clearance) <= floor);
    }
    assert!(Slices::new(&Bivariate::variable(1, 1.0, 11).shifted(0.5)).cluster(1, 0.6).unwrap().clearance() <= 0.0);
}

#[test]
fn a_root_that_may_be_outside_the_core_is_not_proved() {
    for level in [0.8, 0.89] {
        let root = Slices::new(&above(&zero().shifted(level)).widened(0.02)).root(zero());
        assert_eq!(root.is_some(), exact(level) + exact(0.02) < exact(CORE));
    }
}
