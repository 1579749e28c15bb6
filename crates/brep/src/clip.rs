//! Cuts the intersection of two whole surfaces down to their faces.

use certisect_bernstein::blossom::mix;
use certisect_geometry::parts::Claim;
use certisect_geometry::{
    Bounds, IntersectionCurve, IntersectionPoint, NurbsCurve, PointKind, Reason, Segment, Settings, parts,
};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;
use certisect_space::ranges::union_of;
use certisect_space::vector::distance;

use crate::member::Member;
use crate::proof::cubic::{Position, Uv};
use crate::proof::cull::surroundings;
use crate::proof::cut::{bounds_of_part, cut};
use crate::proof::image::{distance_to_face, height};
use crate::stretch::{Place, SHORT, Stretches};

/// The least error that a band allows for, as a share of the tolerance. Exact curves still need a band of some width.
pub(crate) const LEAST_ERROR: f64 = 1.0 / 16.0;

pub(crate) struct Clip<'a> {
    pub members: [&'a Member; 2],
    /// Whether both faces belong to one model, so that meeting edge to edge is no finding.
    pub is_self: bool,
    pub settings: &'a Settings,
}

/// About the length of a short part of a curve.
pub(crate) fn short_length(curve: &NurbsCurve, [from, to]: [f64; 2]) -> f64 {
    let points = [0.0, 0.3, 0.7, 1.0].map(|share| curve.point_at(mix(from, to, share)));
    points.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

fn parameter_curves(segment: &Segment) -> [Option<&NurbsCurve>; 2] {
    [segment.on_a(), segment.on_b()]
}

impl Clip<'_> {
    /// The part of `bounds` in which both faces may be.
    pub fn shared(&self, bounds: Bounds) -> Option<Bounds> {
        self.members.iter().try_fold(bounds, |bounds, member| bounds.intersection(surroundings(member, self.settings)))
    }

    pub fn add_unresolved(&self, bounds: Bounds, reason: Reason, kept: &mut parts::Intersection) {
        kept.unresolved.extend(self.shared(bounds).map(|bounds| parts::Unresolved { bounds, reason }.into()));
    }

    /// How far from the boundary of one face something with this error may be, and still be on it.
    pub fn width(&self, side: usize, error_bound: f64) -> f64 {
        let own = 2.0 * (self.members[side].slack() + error_bound.max(LEAST_ERROR * self.settings.tolerance()));
        if self.is_self { own + 2.0 * self.members[1 - side].slack() + self.settings.gap() } else { own }
    }

    pub fn widest(&self, error_bound: f64) -> f64 {
        self.width(0, error_bound).max(self.width(1, error_bound))
    }

    pub fn admits(&self, point: &IntersectionPoint) -> bool {
        self.admits_at([point.on_a(), point.on_b()], point.error_bound())
    }

    fn admits_at(&self, parameters: [Option<[f64; 2]>; 2], error_bound: f64) -> bool {
        let sides = [0, 1]
            .map(|side| Some((self.members[side].trim.as_ref()?, parameters[side]?, self.width(side, error_bound))));
        let on_edges =
            || sides.iter().all(|side| side.is_some_and(|(trim, at, width)| !trim.surrounds(at, 2.0 * width)));
        sides.iter().flatten().all(|&(trim, at, width)| trim.admits(at, width)) && !(self.is_self && on_edges())
    }

    pub fn stretches(&self, segment: &Segment, side: usize, error_bound: f64) -> Stretches {
        match (&self.members[side].trim, parameter_curves(segment)[side]) {
            (Some(trim), Some(curve)) if self.is_self || !trim.is_whole => {
                Stretches::new(trim, curve, self.width(side, error_bound), |range| short_length(segment.curve(), range))
            }
            _ => Stretches::all_inside(segment.curve().domain()),
        }
    }

    pub fn add_curve(&self, mut curve: IntersectionCurve, kept: &mut parts::Intersection) {
        let error_bound = curve.error_bound();
        let short = SHORT * self.widest(error_bound);
        let (mut selection, mut follows_edge) = (Vec::new(), false);
        for segment in curve.segments() {
            if let Some(reason) = self.settings.interrupted() {
                return self.give_up(&curve, reason, kept);
            }
            let both = [0, 1].map(|side| self.stretches(segment, side, error_bound));
            let mut ranges = Stretches::select(&both, |places| {
                !(places.contains(&Place::Outside) || self.is_self && places == [Place::OnEdge; 2])
            });
            let mut touches: Vec<_> = both.iter().flat_map(|side| side.touches.clone()).collect();
            ranges.retain(|&range @ [from, to]| {
                let middle = (from + to) / 2.0;
                let is_open_to_doubt = self.is_self || both.iter().any(|side| side.place_at(middle) == Place::OnEdge);
                let is_link = range == segment.curve().domain() && curve.segments().len() > 1;
                let is_point = is_open_to_doubt && !is_link && short_length(segment.curve(), range) <= short;
                touches.extend(is_point.then_some((middle, range)));
                !is_point
            });
            // The grazed face counts such an arc as outside, and the other one must not.
            let is_on_other = |arc| both.iter().any(|side| !side.is_ever_outside(arc));
            for (t, run) in touches {
                match self.narrowed(segment, error_bound, run).unwrap_or(([t; 2], false)) {
                    // What is proved to enter a face is an arc, however shallow.
                    (arc, true) if !self.is_self && is_on_other(arc) && short_length(segment.curve(), arc) > short => {
                        (ranges, follows_edge) = (union_of([ranges, vec![arc]].concat()), true);
                    }
                    (run, _) => kept.points.extend(self.touch(&curve, segment, t.clamp(run[0], run[1]), run)),
                }
            }
            let on_edge = Stretches::select(&both, |places| places.contains(&Place::OnEdge));
            follows_edge |=
                on_edge.iter().any(|edge| ranges.iter().any(|range| edge[0].max(range[0]) < edge[1].min(range[1])));
            selection.push(ranges);
        }
        if follows_edge {
            // Whether it is on the face or just off it is below the resolution, and the next face may repeat it.
            let curve = curve.parts_mut();
            curve.claim = curve.claim.weakened(Bound::ZERO, short);
        }
        self.keep(curve, &selection, kept);
    }

    /// Adds the selected ranges of each segment of `curve`.
    pub fn keep(&self, curve: IntersectionCurve, selection: &[Vec<[f64; 2]>], kept: &mut parts::Intersection) {
        if curve.segments().iter().zip(selection).all(|(segment, ranges)| *ranges == [segment.curve().domain()]) {
            return kept.curves.push(curve);
        }
        match cut(&curve, selection, self.members, self.settings.tolerance()) {
            Ok(curves) => kept.curves.extend(curves),
            Err(_) => self.give_up(&curve, Reason::Precision, kept),
        }
    }

    fn give_up(&self, curve: &IntersectionCurve, reason: Reason, kept: &mut parts::Intersection) {
        for segment in curve.segments() {
            self.add_unresolved(segment.curve().bounds().inflated(curve.error_bound()), reason, kept);
        }
    }

    /// The part of a run that a band without the edge errors cannot prove off a face. A graze is far longer than wide.
    /// Also says whether that band proves some of it to be inside.
    fn narrowed(&self, segment: &Segment, error_bound: f64, run: [f64; 2]) -> Option<([f64; 2], bool)> {
        let width = 2.0 * error_bound.max(LEAST_ERROR * self.settings.tolerance());
        self.members.iter().zip(parameter_curves(segment)).try_fold(
            (run, false),
            |([from, to], enters), (member, curve)| {
                let (Some(trim), Some(curve), true) = (&member.trim, curve, member.slack() > width) else {
                    return Some(([from, to], enters));
                };
                let (approach, within) = (trim.approach(curve, width), |[lo, hi]: [f64; 2]| {
                    Some([lo.max(from), hi.min(to)]).filter(|[lo, hi]| lo <= hi)
                });
                let inside =
                    approach.clear.iter().flatten().filter(|clear| clear.is_inside()).map(|clear| clear.range());
                let enters = enters || inside.clone().any(|[lo, hi]| from < lo && hi < to);
                let hull = inside
                    .chain(approach.runs.iter().copied())
                    .filter_map(within)
                    .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
                Some((hull?, enters))
            },
        )
    }

    /// The point at which a curve outside a face comes up to its boundary.
    fn touch(&self, curve: &IntersectionCurve, segment: &Segment, t: f64, run: [f64; 2]) -> Option<IntersectionPoint> {
        let on = parameter_curves(segment).map(|on| on.map(|on| on.point_at(t)).map(|[u, v, _]| [u, v]));
        self.admits_at(on, curve.error_bound()).then_some(())?;
        let (position, claim) = (segment.curve().point_at(t), curve.claim());
        let around = bounds_of_part(segment.curve(), run, claim.error_bound())?;
        let reach = Aabb::from(around).farthest_from(V4::spatial(position));
        let (to_shape, width) = (reach + claim.gap().unwrap_or(Bound::ZERO), self.widest(curve.error_bound()));
        Some(self.touch_at(position, on, [reach, to_shape], width).into())
    }

    /// A touch with these parameters, and a proved gap. `to_shape` bounds its distance from a shape that is no face.
    pub fn touch_at(
        &self,
        position: Position,
        on: [Option<Uv>; 2],
        [error_bound, to_shape]: [Bound; 2],
        width: f64,
    ) -> parts::IntersectionPoint {
        let [to_a, to_b] = [0, 1].map(|side| match (self.members[side], on[side]) {
            (face @ Member { trim: Some(trim), .. }, Some(at)) => {
                distance_to_face(face, &trim.feet(at, width), position, width)
            }
            (shape, _) => height(shape, &[position]).unwrap_or(to_shape),
        });
        // Nothing finer than a short stretch was looked into.
        let (claim, [on_a, on_b]) = (Claim::contact(error_bound, (to_a + to_b).at_least(SHORT * width)), on);
        parts::IntersectionPoint { kind: PointKind::Touch, position, claim, a_index: 0, b_index: 0, on_a, on_b }
    }
}
