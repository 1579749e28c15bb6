//! Cuts the intersection of two whole surfaces down to their faces.

use certisect_geometry::parts::Claim;
use certisect_geometry::vector::distance;
use certisect_geometry::{
    Bounds, Error, Intersection, IntersectionCurve, IntersectionPoint, NurbsCurve, PointKind, Reason, Segment,
    Settings, parts,
};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;

use crate::cubic::mix;
use crate::face::Member;
use crate::pairs::surroundings;
use crate::spline::{restrict, restriction_error};
use crate::stretch::{Place, SHORT, Stretches};

pub(crate) struct Clip<'a> {
    pub members: [&'a Member; 2],
    /// Whether both faces belong to one model, so that meeting edge to edge is no finding.
    pub is_self: bool,
    pub settings: &'a Settings,
}

/// Removes the points that are not to be kept, and renumbers the ends of the curves.
pub(crate) fn retain_points(found: &mut Intersection, keep: &[bool]) {
    let mut count = 0;
    let numbers: Vec<Option<usize>> = keep.iter().map(|&kept| kept.then(|| (count, count += 1).0)).collect();
    found
        .all_curves_mut()
        .flat_map(|curve| &mut curve.ends)
        .for_each(|end| *end = end.and_then(|index| numbers[index]));
    let mut kept = keep.iter();
    found.parts_mut().points.retain(|_| kept.next().is_none_or(|&kept| kept));
}

/// About the length of a short part of a curve.
pub(crate) fn short_length(curve: &NurbsCurve, [from, to]: [f64; 2]) -> f64 {
    let points = [0.0, 0.3, 0.7, 1.0].map(|share| curve.point_at(mix([from], [to], share)[0]));
    points.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

fn parameter_curves(segment: &Segment) -> [Option<&NurbsCurve>; 2] {
    [segment.on_a(), segment.on_b()]
}

impl Clip<'_> {
    pub fn apply(&self, found: Intersection) -> Intersection {
        let parts::Intersection { curves, points, overlaps, unresolved, .. } = found.into_parts();
        let mut keep: Vec<bool> = points.iter().map(|point| self.admits(point)).collect();
        let mut kept = parts::Intersection { points, ..parts::Intersection::new(self.settings.tolerance()) };
        for curve in curves {
            self.add_curve(curve, &mut kept);
        }
        self.add_overlaps(overlaps, &mut kept);
        for region in unresolved {
            self.add_unresolved(region.bounds(), region.reason(), &mut kept);
        }
        keep.resize(kept.points.len(), true);
        let mut kept = Intersection::from(kept);
        retain_points(&mut kept, &keep);
        kept
    }

    /// The part of `bounds` in which both faces may be.
    pub fn shared(&self, bounds: Bounds) -> Option<Bounds> {
        self.members.iter().try_fold(bounds, |bounds, member| bounds.intersection(surroundings(member, self.settings)))
    }

    pub fn add_unresolved(&self, bounds: Bounds, reason: Reason, kept: &mut parts::Intersection) {
        kept.unresolved.extend(self.shared(bounds).map(|bounds| parts::Unresolved { bounds, reason }.into()));
    }

    /// How far from the boundary of one face something with this error may be, and still be on it.
    pub fn width(&self, side: usize, error_bound: f64) -> f64 {
        let own = 2.0 * (self.members[side].slack() + error_bound.max(self.settings.tolerance() / 16.0));
        if self.is_self { own + 2.0 * self.members[1 - side].slack() + self.settings.gap() } else { own }
    }

    fn admits(&self, point: &IntersectionPoint) -> bool {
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
        let short = SHORT * self.width(0, error_bound).max(self.width(1, error_bound));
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
            kept.points.extend(touches.into_iter().filter_map(|(t, run)| self.touch(&curve, segment, t, run)));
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
        match self.cut(&curve, selection) {
            Ok(curves) => kept.curves.extend(curves),
            Err(_) => self.give_up(&curve, Reason::Precision, kept),
        }
    }

    fn give_up(&self, curve: &IntersectionCurve, reason: Reason, kept: &mut parts::Intersection) {
        for segment in curve.segments() {
            self.add_unresolved(segment.curve().bounds().inflated(curve.error_bound()), reason, kept);
        }
    }

    /// The point at which a curve outside a face comes up to its boundary.
    fn touch(&self, curve: &IntersectionCurve, segment: &Segment, t: f64, run: [f64; 2]) -> Option<IntersectionPoint> {
        let [on_a, on_b] = parameter_curves(segment).map(|on| on.map(|on| on.point_at(t)).map(|[u, v, _]| [u, v]));
        let position = segment.curve().point_at(t);
        let reach = restrict(segment.curve(), run).ok()?.bounds().hull(Bounds::point(position)).size();
        let width = self.width(0, curve.error_bound()).max(self.width(1, curve.error_bound()));
        let touch = parts::IntersectionPoint {
            kind: PointKind::Touch,
            position,
            claim: Claim::contact(
                Bound::counted(2.0 * (reach + curve.error_bound())),
                Bound::counted(SHORT * width + curve.gap().unwrap_or(0.0)),
            ),
            a_index: 0,
            b_index: 0,
            on_a,
            on_b,
        };
        self.admits_at([on_a, on_b], curve.error_bound()).then(|| touch.into())
    }

    /// The open curves that the selected ranges of each segment make.
    fn cut(&self, curve: &IntersectionCurve, selection: &[Vec<[f64; 2]>]) -> Result<Vec<IntersectionCurve>, Error> {
        let mut curves: Vec<parts::IntersectionCurve> = Vec::new();
        let (mut starts_at_start, mut runs_on) = (false, false);
        for (index, (segment, ranges)) in curve.segments().iter().zip(selection).enumerate() {
            let [start, end] = segment.curve().domain();
            for &range in ranges {
                if !(runs_on && range[0] == start) {
                    starts_at_start |= index == 0 && range[0] == start;
                    let (kind, claim, segments) = (curve.kind(), curve.claim(), Vec::new());
                    curves.push(parts::IntersectionCurve { kind, claim, closed: false, ends: [None; 2], segments });
                }
                let last = curves.len() - 1;
                let (part, rounding) =
                    if range == [start, end] { (segment.clone(), Interval::ZERO) } else { self.part(segment, range)? };
                curves[last].segments.push(part);
                self.charge(&mut curves[last], (rounding + curve.error_bound()).hi());
            }
            runs_on = ranges.last().is_some_and(|range| range[1] == end);
        }
        if let Some(first) = curves.first_mut().filter(|_| starts_at_start) {
            first.ends[0] = curve.ends()[0];
        }
        if let Some(last) = curves.last_mut().filter(|_| runs_on) {
            last.ends[1] = curve.ends()[1];
        }
        Ok(curves.into_iter().map(IntersectionCurve::from).collect())
    }

    /// Raises a curve's error bound, and weakens its guarantee if that takes it past the tolerance.
    fn charge(&self, curve: &mut parts::IntersectionCurve, error_bound: f64) {
        let tolerance = self.settings.tolerance();
        curve.claim = match error_bound.is_finite() {
            true => curve.claim.raised_to(Bound::counted(error_bound), tolerance),
            false => curve.claim.weakened(Bound::ZERO.at_least(tolerance), 2.0 * tolerance),
        };
    }

    /// A part of a segment, and a bound on what rounding adds to its error.
    fn part(&self, segment: &Segment, range: [f64; 2]) -> Result<(Segment, Interval), Error> {
        let on = parameter_curves(segment);
        let drifts =
            (0..2).filter_map(|side| on[side].map(restriction_error).map(|[u, v, _]| self.members[side].drift([u, v])));
        let rounding = restriction_error(segment.curve())
            .into_iter()
            .fold(drifts.fold(Interval::ZERO, Interval::hull), |sum, error| sum + error);
        let [on_a, on_b] = on.map(|on| on.map(|on| restrict(on, range)).transpose());
        let part = parts::Segment {
            a_index: 0,
            b_index: 0,
            curve: restrict(segment.curve(), range)?,
            on_a: on_a?,
            on_b: on_b?,
        };
        Ok((part.into(), rounding))
    }
}
