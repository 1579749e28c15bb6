//! The offset of one span of a NURBS surface (*Offsets* in `docs/proofs/enclosure.md`).
//!
//! The span and its two tangents are polynomial pieces, which are moved to a box before any series is formed. So only
//! the normalisation is truncated, where a formula would lose something at every step of Horner's rule.

use std::array::from_fn;

use certisect_geometry::analytic::PowerPatch;
use certisect_interval::Interval;
use certisect_interval::counted::{Double, V4};
use certisect_space::Aabb;
use certisect_space::vector::{cross, dot};
use certisect_taylor::{Disc, Series};

use crate::formula::deviation;
use crate::local::SurfaceJet;
use crate::polynomial::{PolynomialPatch, Variable};

#[derive(Debug)]
pub(crate) struct OffsetPatch {
    base: PolynomialPatch,
    /// Positive multiples of the base's derivatives, which do not vanish at a pole.
    tangents: [PolynomialPatch; 2],
    distance: f64,
}

fn polynomial(patch: &PowerPatch, ranges: [[f64; 2]; 2]) -> PolynomialPatch {
    let variables: [Variable; 2] = from_fn(|k| {
        let (centre, scale) = patch.variable(k);
        let limit = ((Interval::new(ranges[k][0], ranges[k][1]) - centre) * scale).mag();
        Variable { degree: patch.degrees()[k].max(1), centre, scale, limit }
    });
    let (mut coefficients, mut error) = (Vec::new(), V4::ZERO);
    for (row, column) in (0..=variables[0].degree).flat_map(|i| (0..=variables[1].degree).map(move |j| (i, j))) {
        let lanes = patch.coefficient([row, column]);
        let reach = Interval::point(variables[0].limit).powi(row as i32)
            * Interval::point(variables[1].limit).powi(column as i32);
        coefficients.push(Double::new(V4(lanes.map(Interval::mid))));
        error = (error + V4(lanes.map(Interval::rad)) * reach.mag()).up();
    }
    PolynomialPatch::new(variables, V4::spatial(patch.origin()), patch.is_rational(), &coefficients, error)
}

impl OffsetPatch {
    pub fn new([base, by_u, by_v]: &[PowerPatch; 3], distance: f64, ranges: [[f64; 2]; 2]) -> Self {
        Self { base: polynomial(base, ranges), tangents: [by_u, by_v].map(|patch| polynomial(patch, ranges)), distance }
    }

    /// The noise is only bounded when `rigorous` is set.
    pub fn jet(&self, at: [f64; 2], rigorous: bool) -> SurfaceJet {
        let (base, [a, b]) = (self.base.jet(at), self.tangents.each_ref().map(|tangent| tangent.jet(at)));
        let normal = a.value.cross(b.value);
        let (unit, factor) = (normal.normalised(), self.distance / normal.length());
        let tangents = [0, 1].map(|k| {
            let turning = a.tangents[k].cross(b.value) + a.value.cross(b.tangents[k]);
            base.tangents[k] + (turning - unit * unit.dot(turning)) * factor
        });
        let (value, mut noise) = (base.value + normal * factor, V4::splat(f64::INFINITY));
        if rigorous {
            let enclosed = |jet: &SurfaceJet| from_fn(|k| Interval::around(jet.value[k], jet.noise[k]));
            let (point, normal): ([Interval; 3], _) = (enclosed(&base), cross(enclosed(&a), enclosed(&b)));
            let factor = Interval::point(self.distance) / dot(normal, normal).sqrt();
            noise = V4::spatial(from_fn(|k| deviation(point[k] + normal[k] * factor, value[k])));
        }
        SurfaceJet { origin: base.origin, value, tangents, noise }
    }

    /// A normal of the base and of the offset at `centre + offsets`.
    pub fn normal<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
        precise: bool,
    ) -> [Series<R, W>; 3] {
        let (mut a, mut b) = (Series::zeros(), Series::zeros());
        self.tangents[0].compose(centre, offsets, V4::ZERO, precise, &mut a);
        self.tangents[1].compose(centre, offsets, V4::ZERO, precise, &mut b);
        from_fn(|k| a[(k + 1) % 3].times(&b[(k + 2) % 3]).minus(&a[(k + 2) % 3].times(&b[(k + 1) % 3])))
    }

    /// Sets `position` to the piece at `centre + offsets`, minus `anchor`.
    pub fn compose<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
        (anchor, precise): (V4, bool),
        position: &mut [Series<R, W>; 3],
    ) {
        let normal = self.normal(centre, offsets, precise);
        let mut square = normal[0].times(&normal[0]);
        normal[1..].iter().for_each(|coordinate| square.add_scaled(1.0, &coordinate.times(coordinate)));
        let inverse = square.reciprocal_root();
        self.base.compose(centre, offsets, anchor, precise, position);
        (0..3).for_each(|k| position[k].add_scaled(self.distance, &normal[k].times(&inverse)));
    }

    /// Holds the piece wherever it is defined.
    pub fn bounds(&self, ranges: [[f64; 2]; 2]) -> Aabb {
        let [u, v] = ranges.map(|[lo, hi]| Interval::new(lo, hi));
        let offsets = [u, v].map(|side| Disc::constant(0.0, 3).widened(side.rad()));
        let enclosed = |patch: &PolynomialPatch| {
            let mut values = Disc::zeros();
            patch.compose([u.mid(), v.mid()], offsets.each_ref(), V4::ZERO, false, &mut values);
            values.each_ref().map(Disc::range)
        };
        let (base, normal) = (enclosed(&self.base), cross(enclosed(&self.tangents[0]), enclosed(&self.tangents[1])));
        let length = (normal[0].sqr() + normal[1].sqr() + normal[2].sqr()).sqrt();
        let whole = Interval::new(-1.0, 1.0);
        let unit = normal.map(|side| if length.lo() > 0.0 { (side / length).intersection(whole) } else { whole });
        Aabb::of_intervals(from_fn(|k| base[k] + unit[k] * self.distance))
    }
}
