//! Seeded random curves against exact arithmetic.

use crate::*;
use certisect_incidence::{BigRational, Implicitization};
use num_traits::{Signed, Zero};

pub struct Random(pub u64);

impl Random {
    /// Uniform in [−1, 1].
    pub fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }

    pub fn points(&mut self, count: usize) -> Vec<[f64; 2]> {
        (0..count).map(|_| [self.next(), self.next()]).collect()
    }
}

pub fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

pub fn exact_point(points: &[[f64; 2]], t: &BigRational) -> [BigRational; 2] {
    [0, 1].map(|k| {
        let mut row: Vec<_> = points.iter().map(|point| exact(point[k])).collect();
        while row.len() > 1 {
            row = row.windows(2).map(|pair| &pair[0] + (&pair[1] - &pair[0]) * t).collect();
        }
        row.remove(0)
    })
}

/// Equal weights give the same curve, but not the fast path.
fn weighted(points: &[[f64; 2]]) -> Shape {
    NurbsCurve::planar_bezier(points.to_vec(), Some(vec![2.0; points.len()])).unwrap().into()
}

#[test]
fn both_paths_agree_on_random_curves_at_any_scale_and_place() {
    let (mut random, mut crossings) = (Random(1), 0);
    for round in 0..300 {
        let (scale, shift) = (10f64.powf(9.0 * random.next()), 100.0 * random.next());
        let [a, b] = [2 + round % 7, 2 + round % 4].map(|count| {
            random.points(count).into_iter().map(|point| point.map(|x| (x + shift) * scale)).collect::<Vec<_>>()
        });
        let (fast, general) =
            (meet(&bezier(&a), &bezier(&b), &Options::new()), meet(&weighted(&a), &weighted(&b), &Options::new()));
        assert!(fast.is_complete() && general.is_complete() && fast.points().len() == general.points().len());
        for (p, q) in fast.points().iter().zip(general.points()) {
            assert_eq!((p.guarantee(), q.guarantee()), (Guarantee::Proved, Guarantee::Proved));
            assert!(vector::distance(p.position(), q.position()) <= p.error_bound() + q.error_bound());
            crossings += 1;
        }
    }
    assert!(crossings > 100);
}

#[test]
fn error_bounds_hold_the_exact_crossing_of_shallow_lines() {
    let mut random = Random(2);
    for round in 0..200 {
        let (slope, tilt) = (random.next(), 10f64.powi(-(round % 8)));
        let a = [[-1.0, 0.3 - slope], [1.0, 0.3 + slope]];
        let b = [[-1.0, a[0][1] - tilt * (1.1 + random.next())], [1.0, a[1][1] + tilt * (1.1 + random.next())]];
        let (before, after) = (exact(a[0][1]) - exact(b[0][1]), exact(a[1][1]) - exact(b[1][1]));
        let truth = exact_point(&a, &(&before / (&before - after)));
        for make in [bezier, weighted] {
            let found = meet(&make(&a), &make(&b), &options());
            let [point] = found.points() else { panic!("{found:?}") };
            assert!((0..2).all(|k| (exact(point.position()[k]) - &truth[k]).abs() <= exact(point.error_bound())));
        }
    }
}

#[test]
fn crossings_match_the_sign_changes_of_the_exact_equation() {
    let mut random = Random(3);
    for _ in 0..12 {
        let mut coarse =
            |count| random.points(count).into_iter().map(|p| p.map(|x| (x * 64.0).round())).collect::<Vec<_>>();
        let (a, b) = (coarse(4), coarse(4));
        let implicit = Implicitization::new(&NurbsCurve::planar_bezier(b, None).unwrap(), 0).unwrap();
        let sign = |t: f64| {
            let [x, y] = exact_point(&a, &exact(t));
            let terms = implicit.terms().map(|([i, j], c)| c * x.pow(i as i32) * y.pow(j as i32));
            terms.fold(BigRational::zero(), |sum, term| sum + term).is_positive()
        };
        let found = meet(&bezier(&a), &implicit.curve().into(), &Options::new());
        let roots: Vec<f64> = found.points().iter().map(|point| point.on_a().unwrap()[0]).collect();
        assert!(found.is_complete() && roots.iter().all(|t| sign(t - 1e-9) != sign(t + 1e-9)));
        for t in (1..=32).map(|k| f64::from(k) / 32.0) {
            assert_eq!(sign(t) != sign(0.0), roots.iter().filter(|&&root| root < t).count() % 2 == 1);
        }
    }
}

#[test]
fn a_tangent_that_is_rounded_is_one_touch() {
    let mut random = Random(4);
    for _ in 0..60 {
        let (arc, t) = (NurbsCurve::planar_bezier(random.points(3), None).unwrap(), 0.5 + 0.4 * random.next());
        let (place, tangent) = arc.derivative_at(t);
        let tangent = line(vector::sub(place, tangent), vector::add(place, vector::scale(tangent, 0.7)));
        let found = meet(&arc.into(), &tangent, &options());
        let [point] = found.points() else { panic!("{found:?}") };
        assert!(
            found.is_complete() && point.kind() == PointKind::Touch && vector::distance(point.position(), place) < 1e-5
        );
    }
}
