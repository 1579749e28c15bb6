//! A proved curve is one whole true arc: it ends only where a shape does, and no other curve is the same arc.

use super::items::Sample;
use super::search::Sites;
use super::{Finding, Oracle};
use crate::nearest::Sampled;
use certisect::vector::distance;
use certisect::{Guarantee, Intersection, IntersectionCurve};
use std::array::from_fn;

/// An end counts as on an edge within this many error bounds, since the edge is looked for along one parameter only.
const EDGE_BOUNDS: f64 = 30.0;

impl Oracle<'_> {
    pub(super) fn check_topology(&self, result: &Intersection) -> Finding {
        let proved: Vec<_> = result.curves().iter().filter(|curve| curve.guarantee() == Guarantee::Proved).collect();
        for (index, curve) in proved.iter().enumerate() {
            let ends = [curve.segments().first(), curve.segments().last()].into_iter().flatten().enumerate();
            let ends = ends.filter(|(_, segment)| self.judges_segment(segment));
            let mut ends = ends.map(|(end, segment)| Sample::of(segment, segment.curve().domain()[end]));
            let reach = EDGE_BOUNDS * curve.error_bound() + 1e-7 * self.case.size;
            if let Some(end) = ends.find(|end| !curve.is_closed() && !self.is_on_edge(end, reach)) {
                return Err(format!("a proved curve ends at {:?}, inside both shapes", end.position));
            }
            if proved.iter().enumerate().any(|(other, along)| other != index && self.runs_along(curve, along)) {
                return Err("one true arc is two proved curves".to_string());
            }
        }
        Ok(())
    }

    fn is_on_edge(&self, end: &Sample, reach: f64) -> bool {
        let on_wall =
            |window: [[f64; 2]; 3]| (0..6).any(|k| (end.position[k / 2] - window[k / 2][k % 2]).abs() <= reach);
        self.case.window.is_some_and(on_wall)
            || (0..4).any(|k| end.on[k / 2].is_some_and(|at| self.stops_near(k / 2, k % 2, at, reach)))
    }

    /// Whether a shape stops within `reach` along one parameter: at an end that is no seam, or where an offset jumps.
    fn stops_near(&self, side: usize, axis: usize, at: [f64; 2], reach: f64) -> bool {
        let shape = &self.case.shapes[side];
        let place = |t: f64| shape.site(from_fn(|k| if k == axis { t } else { at[k] })).map(|site| site.position);
        // What the oracle cannot evaluate refutes nothing.
        let within = |s: f64, t: f64, limit: f64| place(s).zip(place(t)).map(|(p, q)| distance(p, q) <= limit);
        let knots = shape.knots(axis).iter().map(|&knot| [knot.next_down(), knot]);
        knots.chain([shape.domain()[axis]]).any(|[before, after]| {
            [before, after].into_iter().any(|edge| within(at[axis], edge, reach) != Some(false))
                && within(before, after, 1e-8 * self.case.size) != Some(true)
        })
    }

    /// Whether a clear crossing in the middle of `curve` is on `other` too, with the same parameters.
    fn runs_along(&self, curve: &IntersectionCurve, other: &IntersectionCurve) -> bool {
        let segment = &curve.segments()[curve.segments().len() / 2];
        let ([lo, hi], reach) = (segment.curve().domain(), curve.error_bound() + other.error_bound() + self.rounding);
        let is_shared = |share: f64| {
            let sample = Sample::of(segment, lo + share * (hi - lo));
            let is_alike = |part: &certisect::Segment| {
                let on = [part.on_a(), part.on_b()];
                let has = |(on, at): (Option<_>, Option<[f64; 2]>), side: usize| {
                    let near = 1e-3 * self.case.shapes[side].width(0).min(self.case.shapes[side].width(1));
                    on.zip(at).is_none_or(|(on, [u, v])| Sampled::new(on).passes([u, v, 0.0], near))
                };
                Sampled::new(part.curve()).passes(sample.position, reach)
                    && (0..2).all(|s| has((on[s], sample.on[s]), s))
            };
            other.segments().iter().any(is_alike) && self.crosses_clearly(&sample, reach)
        };
        self.judges_segment(segment)
            && segment.curve().length() > 100.0 * reach
            && [0.3, 0.5, 0.7].into_iter().all(is_shared)
    }

    /// Whether the angle is too large for a second arc to run within `reach`.
    fn crosses_clearly(&self, sample: &Sample, reach: f64) -> bool {
        let [a, b] = from_fn(|side| self.reported_site(side, sample.position, sample.on[side], reach).ok().flatten());
        let witness = a.zip(b).map(Sites::from).and_then(|sites| self.converge(sites, true));
        witness.is_some_and(|witness| witness.sine > 100.0 * reach / self.case.size)
    }
}
