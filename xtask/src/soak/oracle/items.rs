//! What each curve, point and overlap claims of itself: its bound, its gap and its parameters.

use super::search::{Sites, apart};
use super::{Finding, Oracle};
use crate::nearest::parameters;
use crate::random::Random;
use crate::soak::case::Task;
use crate::soak::model::Site;
use certisect::vector::{distance, dot, scale, sub};
use certisect::{Guarantee, Intersection, IntersectionCurve, NurbsCurve, Overlap, Segment};
use std::array::from_fn;

/// How near a descent is trusted to come to the least distance, as a part of the size.
const DESCENT_ERROR: f64 = 1e-9;

/// A reported position, with the parameters of the shapes that have any.
#[derive(Clone, Copy)]
pub struct Sample {
    pub position: [f64; 3],
    pub on: [Option<[f64; 2]>; 2],
}

impl Sample {
    pub fn of(segment: &Segment, t: f64) -> Self {
        let on = [segment.on_a(), segment.on_b()].map(|on| on.map(|on| on.point_at(t)).map(|[u, v, _]| [u, v]));
        Self { position: segment.curve().point_at(t), on }
    }
}

struct Claim {
    guarantee: Guarantee,
    bound: f64,
    gap: Option<f64>,
}

impl Oracle<'_> {
    pub(super) fn check_items(&self, result: &Intersection, random: &mut Random) -> Finding {
        let boundaries = result.overlaps().iter().flat_map(|overlap| overlap.boundary());
        result.curves().iter().chain(boundaries).try_for_each(|curve| self.check_curve(curve))?;
        for point in result.points().iter().filter(|point| self.judges([point.a_index(), point.b_index()])) {
            let claim = Claim { guarantee: point.guarantee(), bound: point.error_bound(), gap: point.gap() };
            self.check_sample(Sample { position: point.position(), on: [point.on_a(), point.on_b()] }, &claim)?;
        }
        // An overlap does not name its shapes, but its boundary does.
        let is_own = |overlap: &&Overlap| {
            overlap.boundary().iter().flat_map(|curve| curve.segments()).all(|segment| self.judges_segment(segment))
        };
        result.overlaps().iter().filter(is_own).try_for_each(|overlap| self.check_overlap(overlap, random))
    }

    fn check_curve(&self, curve: &IntersectionCurve) -> Finding {
        let claim = Claim { guarantee: curve.guarantee(), bound: curve.error_bound(), gap: curve.gap() };
        let segments = curve.segments();
        for (i, segment) in segments.iter().enumerate().filter(|(_, segment)| self.judges_segment(segment)) {
            parameters(segment.curve(), 5)
                .into_iter()
                .try_for_each(|t| self.check_sample(Sample::of(segment, t), &claim))?;
            let end = |curve: &NurbsCurve, side: usize| curve.point_at(curve.domain()[side]);
            if let Some(next) = segments.get(i + 1).or(segments.first().filter(|_| curve.is_closed()))
                && distance(end(segment.curve(), 1), end(next.curve(), 0)) > 2.0 * claim.bound + self.rounding
            {
                return Err(format!("segment {i} ends away from the next"));
            }
        }
        Ok(())
    }

    fn check_overlap(&self, overlap: &Overlap, random: &mut Random) -> Finding {
        let goal = overlap.gap() + DESCENT_ERROR * self.case.size;
        let starts = self.near_pairs(30, random);
        if !starts.is_empty() && starts.into_iter().all(|start| apart(&self.descend(start, goal)) > goal) {
            return Err(format!("an overlap has the gap {:e}, but the shapes stay further apart", overlap.gap()));
        }
        Ok(())
    }

    fn check_sample(&self, sample: Sample, &Claim { guarantee, bound, gap }: &Claim) -> Finding {
        let is_proved = guarantee == Guarantee::Proved;
        if !bound.is_finite() || (is_proved && bound > self.case.tolerance) {
            return Err(format!("a {guarantee} bound of {bound:e} exceeds the tolerance"));
        }
        let gap = if is_proved { 0.0 } else { gap.filter(|gap| gap.is_finite()).ok_or("a contact has no gap")? };
        let [a, b] = from_fn(|side| self.reported_site(side, sample.position, sample.on[side], bound));
        let Some(sites) = a?.zip(b?).map(Sites::from) else { return Ok(()) };
        if is_proved && self.case.task == Task::SelfIntersect && sites[0].at == sites[1].at {
            return Err(format!("the shape is proved to meet itself with the same parameters {:?}", sites[0].at));
        }
        self.check_gap(sites, gap)?;
        if is_proved { self.check_truth_is_near(sites, sample.position, bound) } else { Ok(()) }
    }

    /// Checks that a shape, at the reported parameters, is within `bound` of a position. None if the oracle has no
    /// regular point of the shape there.
    pub(super) fn reported_site(
        &self,
        side: usize,
        position: [f64; 3],
        at: Option<[f64; 2]>,
        bound: f64,
    ) -> Result<Option<Site>, String> {
        let shape = &self.case.shapes[side];
        if at.is_some() != shape.has_parameters() {
            return Err(format!("shape {side} has the parameters {at:?}"));
        }
        if let Some(zeros) = shape.zeros() {
            if zeros.avoids(position, bound + self.rounding) {
                return Err(format!("shape {side} is not within the bound {bound:e} of {position:?}"));
            }
            return Ok(zeros
                .site_near(position)
                .filter(|site| distance(site.position, position) <= 2.0 * bound + self.rounding));
        }
        let (at, domain) = (at.unwrap_or_default(), shape.domain());
        let excess = |axis: usize| (domain[axis][0] - at[axis]).max(at[axis] - domain[axis][1]) / shape.width(axis);
        if (0..2).any(|axis| excess(axis).is_nan() || excess(axis) > self.overshoot) {
            return Err(format!("the parameters {at:?} of shape {side} lie outside its domain"));
        }
        // An offset jumps at a crease, and parameters on the crease may mean either side.
        let sides = |axis: usize| {
            let is_near = |knot: &&f64| (at[axis] - **knot).abs() <= 1e-12 * (knot.abs() + shape.width(axis));
            [at[axis]]
                .into_iter()
                .chain(shape.knots(axis).iter().find(is_near).into_iter().flat_map(|&knot| [knot.next_down(), knot]))
        };
        let mut least = f64::INFINITY;
        for at in sides(0).flat_map(|u| sides(1).map(move |v| [u, v])) {
            let Some(site) = shape.site(at) else { return Ok(None) };
            least = least.min(distance(site.position, position));
            if distance(site.position, position) <= bound + self.rounding + site.error {
                return Ok(Some(site));
            }
        }
        Err(format!("shape {side} at {at:?} is {least:e} from the reported position, bound {bound:e}"))
    }

    /// The shapes must come within the gap of each other, near the sites.
    fn check_gap(&self, sites: Sites, gap: f64) -> Finding {
        let goal = gap + DESCENT_ERROR * self.case.size + self.rounding + sites[0].error + sites[1].error;
        // A descent can stall on a crease or at a pole, so it gets further starts around the sites.
        let nudged = |index: usize| {
            let size = [0.0, 1e-7, 1e-4][index.div_ceil(16)];
            let step = |side: usize| from_fn(|k| if index >> (2 * side + k) & 1 == 1 { size } else { -size });
            let [a, b] = from_fn(|side| self.case.shapes[side].moved(&sites[side], step(side), true));
            a.zip(b).map(Sites::from)
        };
        let mut least = apart(&sites);
        for start in (0..=32).filter_map(nudged) {
            let end = if least <= goal { return Ok(()) } else { self.descend(start, goal) };
            least = least.min(apart(&end));
        }
        let position = sites[0].position;
        if least <= goal {
            Ok(())
        } else {
            Err(format!("the shapes stay {least:e} apart near {position:?}, gap {gap:e}"))
        }
    }

    fn check_truth_is_near(&self, sites: Sites, position: [f64; 3], bound: f64) -> Finding {
        let Some(witness) = self.converge(sites, false) else { return Ok(()) };
        // Newton's method may slide along the curve, which is no error.
        let offset = sub(witness.sites[0].position, position);
        let along = dot(offset, witness.direction);
        let away = distance(offset, scale(witness.direction, along));
        if away > 1.01 * bound + witness.error + 0.01 * along.abs() && self.is_smooth_between(&sites, &witness.sites) {
            return Err(format!("the true intersection is {away:e} from {position:?}, bound {bound:e}"));
        }
        Ok(())
    }

    /// Whether no knot or edge lies between two places. Past one, the curve may turn a corner.
    fn is_smooth_between(&self, from: &Sites, to: &Sites) -> bool {
        (0..4).map(|k| (k / 2, k % 2)).all(|(side, axis)| {
            let (shape, s, t) = (&self.case.shapes[side], from[side].at[axis], to[side].at[axis]);
            let is_used = shape.has_parameters() && axis < shape.dimension;
            !is_used || shape.knots(axis).iter().chain(&shape.domain()[axis]).all(|knot| (s - knot) * (t - knot) > 0.0)
        })
    }
}
