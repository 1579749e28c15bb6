//! Completeness: every common point that the oracle finds must lie within a bound.

use super::search::{Sites, Witness, apart};
use super::{Finding, Oracle};
use crate::nearest::Sampled;
use crate::random::Random;
use crate::soak::case::Task;
use crate::soak::model::grain;
use certisect::Intersection;
use certisect::vector::{distance, norm};
use std::array::from_fn;

const RANDOM_STARTS: usize = 60;
const NEAR_STARTS: usize = 20;

impl Oracle<'_> {
    pub(super) fn check_nothing_is_missed(&self, result: &Intersection, random: &mut Random) -> Finding {
        let segments =
            result.curves().iter().flat_map(|curve| curve.segments().iter().map(move |segment| (segment, curve)));
        let curves: Vec<_> =
            segments.map(|(segment, curve)| (Sampled::new(segment.curve()), curve.error_bound())).collect();
        let boxes = result.overlaps().iter().map(|overlap| overlap.bounds());
        let boxes: Vec<_> = boxes.chain(result.unresolved().iter().map(|region| region.bounds())).collect();
        let found = self.witnesses.get_or_init(|| self.seek_witnesses(random));
        let found = found.iter().map(|witness| (witness.sites[0].position, witness.error));
        for (position, error) in found.chain(self.case.planted.iter().copied()) {
            let covered = boxes.iter().any(|bounds| bounds.inflated(error).contains(position))
                || result
                    .points()
                    .iter()
                    .any(|point| distance(point.position(), position) <= point.error_bound() + error)
                || curves.iter().any(|(curve, bound)| curve.passes(position, bound + error));
            if !covered {
                return Err(format!("the true point {position:?} lies outside every bound"));
            }
        }
        Ok(())
    }

    fn seek_witnesses(&self, random: &mut Random) -> Vec<Witness> {
        let mut random_start = || {
            let [a, b] = self.case.shapes.each_ref().map(|shape| shape.random_site(random));
            a.zip(b).map(Sites::from)
        };
        let mut starts: Vec<Sites> = (0..RANDOM_STARTS).filter_map(|_| random_start()).collect();
        starts.extend(self.near_pairs(NEAR_STARTS, random));
        let counts = |witness: &Witness| {
            self.is_in_window(&witness.sites[0])
                && !self.stops_short(&witness.sites)
                && (self.case.task != Task::SelfIntersect || self.is_double(witness))
        };
        starts.into_iter().filter_map(|start| self.converge(start, true)).filter(counts).collect()
    }

    /// Whether the sites only meet if a coarse parameter may pass an end of its range, which is exact.
    fn stops_short(&self, sites: &Sites) -> bool {
        let unearned = |k: usize| {
            let (shape, site, axis) = (&self.case.shapes[k / 2], &sites[k / 2], k % 2);
            let ([lo, hi], at) = (shape.domain()[axis], site.at[axis]);
            let room = (at - lo).min(hi - at) * norm(site.tangents[axis]);
            (grain(at, site.tangents[axis]) - room).max(0.0) / shape.width(axis)
        };
        apart(sites) + (0..4).map(unearned).sum::<f64>() > self.noise(sites)
    }

    /// Whether two different places of one shape clearly cross: not the two sides of a seam, a crease or a pole.
    fn is_double(&self, Witness { sites: [a, b], sine, .. }: &Witness) -> bool {
        let shape = &self.case.shapes[0];
        let share = |axis: usize| (a.at[axis] - b.at[axis]).abs() / shape.width(axis);
        let are_apart = (0..shape.dimension).any(|axis| (1e-2..1.0 - 1e-2).contains(&share(axis)));
        let between = shape.site(from_fn(|axis| a.at[axis].midpoint(b.at[axis])));
        are_apart
            && *sine > 1e-3
            && between.is_some_and(|site| distance(site.position, a.position) > 1e-2 * self.case.size)
    }
}
