use std::array::from_fn;

use certisect_exact::{Exact, Polynomial, Random, assert_holds, assert_within, exact};
use certisect_interval::counted::V4;
use certisect_taylor::Univariate;

use crate::proof::bezier::{Bezier, Chebyshev, Powers};

fn curve(random: &mut Random) -> Bezier {
    let offset = random.vector() * random.pick(&[0.0, 1e3]);
    Bezier(from_fn(|_| random.vector() + offset))
}

/// The first lane, by de Casteljau's algorithm.
fn point(curve: &Bezier, t: &Exact) -> Exact {
    let (weight, mut row) = ((t + exact(1.0)) / exact(2.0), curve.0.map(|control| exact(control[0])).to_vec());
    while row.len() > 1 {
        row = row.windows(2).map(|pair| &pair[0] + (&pair[1] - &pair[0]) * &weight).collect();
    }
    row.remove(0)
}

#[test]
fn powers_points_and_parts_follow_the_exact_curve() {
    let mut random = Random(1);
    for _ in 0..40 {
        let (curve, t) = (curve(&mut random), random.coordinate());
        let (powers, truth) = (curve.powers(), point(&curve, &exact(t)));
        let series = powers.series(0);
        assert_within(exact(powers.centre[0]) + Polynomial::of(&series).on_axis(&exact(t)) - &truth, series.error());
        assert_within(exact(curve.jet(t).0[0]) - truth, curve.rounding()[0]);

        let (middle, radius) = (0.5 * random.signed(), random.pick(&[0.5, 1e-3, 1e-20]));
        let at = |t: f64| point(&curve, &(exact(middle) + exact(radius) * exact(t)));
        let (bounds, ends) = powers.over(middle, radius);
        assert_holds(bounds, 0, &at(t));
        assert_holds(ends[0], 0, &at(-1.0));
        assert_holds(ends[1], 0, &at(1.0));

        let within = exact(middle) + (exact(0.75) - exact(middle)) * exact(0.5 + 0.5 * t);
        assert_within(point(&curve.part([middle, 0.75]), &exact(t)) - point(&curve, &within), curve.rounding()[0]);
    }
}

#[test]
fn chebyshev_terms_and_their_bound_hold_the_exact_difference() {
    let mut random = Random(2);
    for round in 0..40 {
        let mut series: Univariate = random.series(15, 1.0);
        series.set_error(random.pick(&[0.0, 0.5]));
        let (curve, t) = (curve(&mut random), exact(random.coordinate()));
        let minus = (round % 2 == 0).then(|| curve.powers());
        let chebyshev = Chebyshev::new(std::slice::from_ref(&series), minus.as_ref());
        let subtrahend = minus.map_or(exact(0.0), |powers| point(&curve, &t) - exact(powers.centre[0]));
        let truth = Polynomial::member(&series, &mut random).on_axis(&t) - subtrahend;
        let (mut sum, mut basis) = (exact(0.0), [exact(1.0), t.clone()]);
        for term in chebyshev.terms {
            sum += exact(term[0]) * &basis[0];
            basis = [basis[1].clone(), exact(2.0) * &t * &basis[1] - &basis[0]];
        }
        assert_within(sum - &truth, chebyshev.error[0]);
        assert_within(truth, chebyshev.bound()[0]);
    }
    assert!(
        V4::ONE
            .truncated()
            .at_most(Chebyshev::new(&[0; 3].map(|_| Univariate::constant(0.0, 0).widened(1.0)), None).bound())
    );
}

#[test]
fn tracks_and_powers_hold_every_point_within_their_errors() {
    let curve = curve(&mut Random(3));
    let ([x, ..], t) = (curve.track(1e-3), exact(0.75));
    assert_within(point(&curve, &t) + exact(1e-3) - Polynomial::of(&x).on_axis(&t), x.error());
    let powers = Powers { error: V4::splat(1e-3), ..curve.powers() };
    assert_holds(powers.over(0.75, 0.0).0, 0, &(point(&curve, &t) + exact(0.999e-3)));
    assert_within(exact(1e-3), Chebyshev::new(&[powers.series(0).as_guess(15)], Some(&powers)).bound()[0]);
}

#[test]
fn rounding_is_bounded_where_the_terms_cancel() {
    let mut random = Random(4);
    for _ in 0..100 {
        // The other control points are all far from the first, which the offsets count from.
        let steep = Bezier(from_fn(|i| V4::splat(if i == 0 { -0.5 } else { 0.55 + 0.04 * random.signed() })));
        let t = 0.5 + 0.3 * random.signed();
        assert_within(exact(steep.jet(t).0[0]) - point(&steep, &exact(t)), steep.rounding()[0]);

        let terms = from_fn(|k| V4::splat([-0.7 * t, 0.7, 0.0][k.min(2)]));
        let bounds = Powers { centre: V4::ZERO, terms, error: V4::ZERO }.over(t, 0.0).0;
        assert_holds(bounds, 0, &(exact(terms[0][0]) + exact(0.7) * exact(t)));
    }
}
