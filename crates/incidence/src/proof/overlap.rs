//! The error bound and the gap of an overlap, as its splines are finally written (*Overlaps*).

use super::boxes::{Cell, Vector, exactly, extent, farthest, hull, middle, widened};
use super::map::Piece;
use super::model::{Models, is_known, line};
use super::system::Problem;
use super::zeros::ZeroSet;
use crate::finding::Finding;
use crate::route::{Hop, Route};
use crate::steer::{
    ARC_HALVINGS, BOX_ROOM, COARSENING, SHORT_ARC, SHORTEST_PART, SINGULAR_ROOM, SPAN_HALVINGS, TIGHT_ARC,
};
use certisect_bernstein::blossom;
use certisect_expr::Scalar;
use certisect_geometry::Settings;
use certisect_geometry::parts::Claim;
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::{distance, dot};
use certisect_taylor::Univariate;
use std::array::from_fn;

/// One Bézier span of the position and of the unknowns: a guess at a hop.
pub(crate) struct Span<'a> {
    pub hop: Hop<'a>,
    pub points: Vec<Vector>,
    pub unknowns: Vec<Vector>,
}

/// A route, with a bound of how far the true solutions that it stands for are from its hops.
pub(crate) struct Overlap<'a> {
    route: Route<'a>,
    spread: Bound,
}

impl<'a> Overlap<'a> {
    pub fn new(route: Route<'a>) -> Self {
        Self { route, spread: Bound::ZERO }
    }

    pub fn route(&self) -> &Route<'a> {
        &self.route
    }

    /// Boxes that hold those solutions.
    pub fn cover(&self) -> impl Iterator<Item = Cell> {
        self.route.hops.iter().map(|hop| widened(hop.finding.halo, self.spread.get()))
    }

    /// Proves that every true solution of a finding is within about `limit` of the route, and records how near.
    pub fn absorbs(&mut self, finding: &Finding, limit: f64, settings: &Settings) -> bool {
        let Some(core) = finding.core else { return false };
        let bound = match Hop::whole(finding).and_then(|hop| Some(hop.part(hop.arc.core?))) {
            None => self.distance_to_box(core.place, limit),
            Some(part) => {
                let own = self.route.hops.iter().find(|hop| std::ptr::eq(hop.finding, finding));
                // What lies below and above the finding's own hop; all of it, if it has none.
                let [from, to] = part.ends;
                let [lo, hi] = own.map_or([f64::INFINITY; 2], |Hop { ends: [a, b], .. }| [a.min(*b), a.max(*b)]);
                let rest = [(from < lo).then_some([from, lo.min(to)]), (hi < to).then_some([hi.max(from), to])];
                let mut budget = ARC_HALVINGS;
                rest.into_iter().flatten().try_fold(Bound::ZERO, |most, ends| {
                    Some(self.distance_to_arc(part.part(ends), limit, &mut budget, settings)?.max(most))
                })
            }
        };
        bound.inspect(|bound| self.spread = self.spread.max(*bound)).is_some()
    }

    /// Proves that a whole box is within about `limit` of the route, and records how near.
    pub fn absorbs_box(&mut self, place: Cell, limit: f64) -> bool {
        self.distance_to_box(place, limit).inspect(|bound| self.spread = self.spread.max(*bound)).is_some()
    }

    fn distance_to_box(&self, place: Cell, limit: f64) -> Option<Bound> {
        let (hop, tau) = self.route.locate(middle(place), limit)?;
        Some(farthest(place, hop.arc.place.at(tau))).filter(|bound| bound.is_within(BOX_ROOM * limit))
    }

    /// Compares the arc with the nearest hop as polynomials, halving it until they agree.
    fn distance_to_arc(&self, part: Hop, limit: f64, budget: &mut usize, settings: &Settings) -> Option<Bound> {
        *budget = budget.checked_sub(1).filter(|_| settings.interrupted().is_none())?;
        let (place, middle) = (part.place(), part.tau(0.5));
        if extent(place.range()) <= SHORT_ARC * limit {
            return self.distance_to_box(place.range(), limit);
        }
        let (hop, tau) = self.route.locate(part.point(middle), limit)?;
        let bound = place.distance(&hop.part(part.ends.map(|tau| hop.project(part.point(tau)).0)).place());
        if bound.is_within(dot(TIGHT_ARC, [limit, distance(hop.point(tau), part.point(middle))])) {
            return Some(bound);
        }
        if part.ends.contains(&middle) || (part.ends[1] - part.ends[0]).abs() <= SHORTEST_PART {
            return None;
        }
        let low = self.distance_to_arc(part.part([part.ends[0], middle]), limit, budget, settings)?;
        Some(self.distance_to_arc(part.part([middle, part.ends[1]]), limit, budget, settings)?.max(low))
    }

    /// The claim about spans that follow the hops from end to end. None if one is more than `limit` off, or if this is
    /// interrupted.
    pub fn claim(&self, problem: &Problem, spans: &[Span], limit: f64) -> Option<Claim> {
        let [mut error, mut gap, mut jump] = [Bound::ZERO; 3];
        // The worst span decides the gap, so the later ones need no finer step than it did.
        let mut step = problem.reach();
        for (index, span) in spans.iter().enumerate() {
            let errors = problem.settings.interrupted().is_none().then(|| span.errors(problem, &mut step, limit))?;
            let (off, apart) = errors.filter(|(off, _)| off.is_within(limit))?;
            (error, gap) = (error.max(off), gap.max(apart));
            if let Some(next) = spans.get(index + 1).or(spans.first().filter(|_| self.route.closed)) {
                jump = jump.max(farthest(exactly(*span.points.last()?), exactly(next.points[0])));
            }
        }
        Some(Claim::contact((error + self.spread).max(jump), gap))
    }
}

impl Span<'_> {
    /// Bounds on how far the span is from the true solutions and from the shapes, and on how far they are apart.
    /// The `step` at which it is compared with a zero set grows as needed, up to `limit`.
    fn errors(&self, problem: &Problem, step: &mut f64, limit: f64) -> Option<(Bound, Bound)> {
        let system = problem.system(self.hop.finding.pair);
        let (curve, paths) =
            (enclosed(&self.points), system.parted(&enclosed(&self.unknowns).0, line(0.0, 0.0)).map(Models));
        // Where a shape is not smooth, as at the end of a square root, the hull of the control points must do.
        let around = system.parted(&self.unknowns.iter().map(|&at| exactly(at)).reduce(hull)?, Interval::ZERO);
        let on = |piece: &Piece, side: usize| {
            let (models, boxed) = (piece.function().along(&paths[side]).0, piece.jet(around[side]).range);
            Models(from_fn(|k| match is_known(&models[k]) && models[k].error() <= boxed[k].rad() {
                true => models[k].clone(),
                false => Scalar::constant(boxed[k], &models[k]),
            }))
        };
        let first = on(system.first, 0);
        let mut apart = system.second.map_or(Bound::ZERO, |second| first.distance(&on(second, 1)));
        for set in problem.sets {
            let distance = loop {
                match distance_to_set(set, (&first, 1.0), *step, problem.settings, &mut { SPAN_HALVINGS }) {
                    Some(distance) => break distance,
                    // Around a cusp, rounding hides the set. The nearest zero that can be proved may be far off.
                    None => *step = Some(COARSENING * *step).filter(|&next| *step < next && next < limit)?,
                }
            };
            apart = apart + distance;
        }
        Some((curve.distance(&self.hop.place()).max(curve.distance(&first) + apart), apart))
    }
}

/// Encloses a Bézier curve, by de Casteljau's algorithm at the parameter (1 + τ) / 2.
pub(super) fn enclosed(points: &[Vector]) -> Models {
    let (rest, share) = (line(0.5, -0.5), line(0.5, 0.5));
    Models(from_fn(|k| {
        // Measured from one of the points, the rounding is relative to the curve's size.
        let origin = points[points.len() / 2][k];
        let mut row: Vec<Univariate> = points.iter().map(|point| line(point[k], 0.0).shifted(-origin)).collect();
        blossom::keep_after(&mut row, |a, b| a.times(&rest).plus(&b.times(&share)));
        row.swap_remove(0).shifted(origin)
    }))
}

/// A distance within which a zero set has a point, from every point of a curve. It is a few times `step` at most.
///
/// The curve is this `share` of a span.
fn distance_to_set(
    set: &ZeroSet,
    (curve, share): (&Models, f64),
    step: f64,
    settings: &Settings,
    budget: &mut usize,
) -> Option<Bound> {
    *budget = budget.checked_sub(1).filter(|_| share > SHORTEST_PART && settings.interrupted().is_none())?;
    let (place, residual) = (curve.range(), set.equations.along(curve).0.map(|model| model.norm()));
    if let Some(distance) = set.regular_distance(place, residual).filter(|far| far.is_within(step)) {
        return Some(distance);
    }
    if extent(place) <= step {
        return set.distance(place, SINGULAR_ROOM * step);
    }
    let low = distance_to_set(set, (&curve.part([-1.0, 0.0]), 0.5 * share), step, settings, budget)?;
    Some(distance_to_set(set, (&curve.part([0.0, 1.0]), 0.5 * share), step, settings, budget)?.max(low))
}
