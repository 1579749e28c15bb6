//! Where two surfaces coincide, decides how much of that their faces share.

use certisect_geometry::parts::Claim;
use certisect_geometry::{Bounds, CurveKind, IntersectionCurve, Overlap, Reason, Segment, Surface, parts};
use certisect_interval::counted::Bound;
use certisect_space::vector::{cross, distance, norm, unit};

use crate::chart::Chart;
use crate::clip::Clip;
use crate::member::Member;
use crate::proof::cubic::Position;
use crate::proof::image;
use crate::proof::screen::{Clearance, Screen};
use crate::stretch::SHORT;
use crate::survey::{Survey, Touch};

/// Two versions of one surface are taken to differ by less than this angle.
const SAME_SURFACE: f64 = 0.02;
/// A patch that twists by less than this share of its size is flat to the digits of a file.
const FLAT: f64 = 1e-12;

/// Whether the surface is a plane, or a patch that flat faces are given as.
fn is_flat(member: &Member) -> bool {
    let is_untwisted = |points: &[Position]| {
        let twist = (0..3).map(|k| (points[0][k] + points[3][k] - points[1][k] - points[2][k]).abs()).sum::<f64>();
        twist <= member.slack() + FLAT * distance(points[0], points[3])
    };
    match member.surface() {
        Some(Surface::Nurbs(patch)) if patch.counts() == [2, 2] && patch.weights().is_none() => {
            is_untwisted(patch.control_points())
        }
        _ => member.plane().is_some(),
    }
}

/// A guess at whether two surfaces that are close in `bounds` lie at an angle there, and so are not one surface.
pub(crate) fn are_at_an_angle(members: [&Member; 2], bounds: Bounds) -> bool {
    let [Some(a), Some(b)] = members.map(Member::surface) else { return false };
    let [Some(on_a), Some(on_b)] = [a, b].map(|surface| Chart::new(surface, 0.0, Some(bounds.center()))) else {
        return false;
    };
    let ranges = bounds.ranges();
    (0..8).any(|corner: usize| {
        let first = on_a.project(std::array::from_fn(|k| ranges[k][corner >> k & 1]), None).0;
        let at_b = on_b.project(on_a.point(first), None).0;
        let at_a = on_a.project(on_b.point(at_b), Some(first)).0;
        let [a, b] = [on_a.derivatives(at_a).1, on_b.derivatives(at_b).1].map(|[u, v]| unit(cross(u, v)));
        norm(cross(a, b)) > SAME_SURFACE
    })
}

impl Clip<'_> {
    /// See "Overlaps" in docs/proofs/brep.md.
    pub fn add_overlaps(&self, overlaps: Vec<Overlap>, kept: &mut parts::Intersection) {
        let Some(bounds) = overlaps.iter().map(Overlap::bounds).reduce(Bounds::hull) else { return };
        let is_bounded = overlaps.iter().any(|overlap| !overlap.boundary().is_empty());
        let is_elementary = self.members.iter().all(|member| matches!(member.surface(), Some(Surface::Elementary(_))));
        if self.members.iter().all(|member| member.is_whole()) && (is_bounded || is_elementary) && !self.is_self
            || std::ptr::eq(self.members[0], self.members[1])
        {
            return kept.overlaps.extend(overlaps);
        }
        let Some(bounds) = self.shared(bounds) else { return };
        let apart = overlaps.into_iter().map(|overlap| overlap.into_parts().gap).fold(Bound::ZERO, Bound::max);
        let (gap, edges, touches) = (apart.get(), Vec::new(), Vec::new());
        let mut survey = Survey { share_area: false, drifts: false, edges, touches, miss: Bound::ZERO };
        if (0..2).any(|side| self.survey(side, gap, &mut survey).is_none()) {
            return self.add_unresolved(bounds, self.settings.interrupted().unwrap_or(Reason::WorkLimit), kept);
        }
        // Curved surfaces may coincide in a place that no edge comes near.
        let are_flat = !survey.drifts && self.members.iter().all(|member| is_flat(member));
        let share_area = survey.share_area || !are_flat && !self.meet_only_at_rims(bounds, gap);
        if !share_area && self.is_self {
            return;
        }
        let slack = self.members[0].slack() + self.members[1].slack();
        let error_bound = if share_area { survey.miss } else { (survey.miss + apart) * 2.0 };
        let reach = 2.0 * (survey.miss.get() + slack + self.settings.tolerance());
        let (kind, claim) = (CurveKind::Tangential, Claim::contact(error_bound, survey.miss * 2.0));
        let curve = |segments: &[Segment]| -> IntersectionCurve {
            parts::IntersectionCurve { kind, claim, closed: false, ends: [None; 2], segments: segments.to_vec() }.into()
        };
        // The pieces of one edge may be shorter than the distance over which loose ends are joined.
        let end = |segment: &Segment, side: usize| segment.curve().point_at(segment.curve().domain()[side]);
        let curves = survey.edges.chunk_by(|a, b| distance(end(a, 1), end(b, 0)) <= reach).map(curve).collect();
        if !share_area {
            self.add_touches(&survey, gap, kept);
            return kept.curves.extend::<Vec<_>>(curves);
        }
        let loose = parts::Intersection { curves, ..parts::Intersection::new(kept.tolerance) };
        let mut boundary =
            certisect_ssi::join(vec![loose.into()], reach, &self.settings.with_gap(0.0)).into_parts().curves;
        boundary.iter_mut().for_each(|curve| curve.parts_mut().ends = [None; 2]);
        // Only a flat region lies in the box of its boundary.
        let edge_bounds =
            survey.edges.iter().map(|edge| edge.curve().bounds()).reduce(Bounds::hull).filter(|_| are_flat);
        let bounds =
            edge_bounds.and_then(|edges| edges.inflated(2.0 * (reach + gap)).intersection(bounds)).unwrap_or(bounds);
        kept.overlaps.push(parts::Overlap { bounds, gap: apart, boundary }.into());
    }

    /// Adds the places in which faces without a common area meet, other than along an edge.
    fn add_touches(&self, survey: &Survey, gap: f64, kept: &mut parts::Intersection) {
        let (width, mut points) = (2.0 * self.widest(gap), Vec::<parts::IntersectionPoint>::new());
        let ends = || survey.edges.iter().flat_map(|edge| edge.curve().domain().map(|t| edge.curve().point_at(t)));
        for &Touch { position, on, run: (side, run) } in &survey.touches {
            let is_near = |other: Position| distance(other, position) <= SHORT * width;
            let reach = |from: Position| image::reach(self.members[side], &run, from);
            if let Some(point) = points.iter_mut().find(|point| is_near(point.position)) {
                point.claim = point.claim.weakened(reach(point.position), 0.0);
            } else if !ends().any(is_near) {
                let error_bound = reach(position).at_least(2.0 * SHORT * width);
                points.push(self.touch_at(position, on.map(Some), [error_bound, Bound::INFINITE], width));
            }
        }
        kept.points.extend(points.into_iter().map(Into::into));
    }

    /// True only if it is proved that in `bounds` the faces meet nowhere but near the rims of both.
    fn meet_only_at_rims(&self, bounds: Bounds, gap: f64) -> bool {
        let band = 2.0 * self.widest(gap) + 4.0 * self.settings.tolerance();
        let clearance = Clearance { band, margin: 0.0, parallel_margin: gap };
        Screen::new(&self.members, clearance, self.settings).and_then(|mut screen| screen.part(Some(bounds))).is_some()
    }
}
