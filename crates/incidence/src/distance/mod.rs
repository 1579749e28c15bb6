//! The least distance between two sets of shapes, by best-first branch and bound.

mod descent;
mod parts;
mod site;

use self::parts::{Kind, Leaf, Side};
use self::site::Site;
use crate::coverage::Trim;
use crate::linear::unit;
use crate::offsets::beside_pole;
use crate::prepared::Prepared;
use crate::proof::boxes::{Vector, farthest};
use crate::proof::distance::Clearance;
use certisect_geometry::{Reason, Settings, Shape, limits};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::{cross, dot, norm, sub};
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

/// Pairs of parts that are examined at most. An isolated minimum takes hundreds, a curve of minima some ten thousands.
const PAIRS: usize = 1_000_000;
/// Parts kept for each side at most, which limits the memory to some hundred megabytes.
const PARTS: usize = 400_000;
/// Without a box, equations are searched to this many times the model's coordinates, then as much further, and so on.
const HORIZON_STEP: f64 = 1e6;
/// Pairs of parts in which a first point is sought beyond the first horizon. Most equations that get there have none.
const PAIRS_BEYOND_HORIZON: usize = 4_000;
/// An interrupted search still needs one pair of points to show, and looks at this many more pairs of parts for it.
const PAIRS_AFTER_INTERRUPTION: usize = 10_000;
/// The same where there are equations, each of whose parts costs a projection.
const PROJECTIONS_AFTER_INTERRUPTION: usize = 100;
/// A pair is settled within this share of the tolerance. The rest covers the rounding of the final difference.
const SETTLED: f64 = 0.99;
/// A descent is tried where the linear models promise to gain this share of the tolerance.
const PROMISING: f64 = 0.25;
/// Parts smaller than this share of the gap are not cut: rounding hides what that would show.
const FINEST: f64 = 1.0 / 16.0;
/// A cut follows the curvature if that explains this share of what the bound lacks, and the longest side if not.
const CURVED: f64 = 1.0 / 16.0;

/// An enclosure of the least distance between two sets of shapes, with two points that attain its upper end.
#[derive(Clone, Debug, PartialEq)]
pub struct Distance {
    lower: f64,
    upper: f64,
    points: [ClosestPoint; 2],
    reason: Option<Reason>,
}

impl Distance {
    /// No point of `a` is nearer than this to a point of `b`.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The shapes come at least this near.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The point of `a`. Where the distance is nearly constant, it may be far from where the very least is attained.
    pub fn on_a(&self) -> &ClosestPoint {
        &self.points[0]
    }

    /// The point of `b`.
    pub fn on_b(&self) -> &ClosestPoint {
        &self.points[1]
    }

    /// Why the enclosure is wider than the tolerance, if it is. It holds the distance in any case.
    pub fn unresolved(&self) -> Option<Reason> {
        self.reason
    }

    /// The same with the index of the shape of `b` mapped.
    #[doc(hidden)]
    #[must_use]
    pub fn reindexed(mut self, b: impl Fn(usize) -> usize) -> Self {
        self.points[1].index = b(self.points[1].index);
        self
    }

    /// The same with the roles of `a` and `b` exchanged.
    #[doc(hidden)]
    #[must_use]
    pub fn swapped(mut self) -> Self {
        self.points.reverse();
        self
    }
}

/// One end of a [`Distance`].
#[derive(Clone, Debug, PartialEq)]
pub struct ClosestPoint {
    index: usize,
    position: [f64; 3],
    parameters: Option<[f64; 2]>,
}

impl ClosestPoint {
    /// Which shape of its list the point is on.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The coordinates, rounded.
    pub fn position(&self) -> [f64; 3] {
        self.position
    }

    /// The shape's own parameters, if it has any. For a curve the second is 0.
    pub fn parameters(&self) -> Option<[f64; 2]> {
        self.parameters
    }
}

/// Encloses the least distance between the shapes of `a` and those of `b`, to within the tolerance.
///
/// Implicit shapes and unbounded planes count inside [`Settings::bounds`] if that is set. The result is none if no
/// point of `a` or of `b` was found: a list is empty, or an equation has no regular solution.
///
/// ```
/// use certisect_geometry::{Elementary, Frame, Options, Point, Shape};
///
/// let point = [Shape::from(Point::new([0.0, 3.0, 4.0])?)];
/// let ball = [Shape::from(Elementary::sphere(Frame::default(), 1.0)?)];
/// let settings = Options::new().tolerance(1e-9).resolve(&point, &ball)?;
///
/// let distance = certisect_incidence::distance(&point, &ball, &settings).expect("both have points");
/// assert!(distance.lower() <= 4.0 && 4.0 <= distance.upper() && distance.upper() - distance.lower() <= 1e-9);
/// # Ok::<(), certisect_geometry::Error>(())
/// ```
pub fn distance(a: &[Shape], b: &[Shape], settings: &Settings) -> Option<Distance> {
    distance_trimmed(a, b, [None; 2], settings)
}

/// A pair of parts that waits to be examined, ordered by its lower bound and then by its size.
/// Among equals the newest comes first.
struct Waiting {
    bound: Clearance,
    size: f64,
    parts: [usize; 2],
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound
            .get()
            .total_cmp(&other.bound.get())
            .then(self.size.total_cmp(&other.size))
            .then(other.parts.cmp(&self.parts))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}

/// Like [`distance`], on the parts of the shapes that a [`Trim`] for `a` and one for `b` keep.
///
/// The result is as true as the trims are. They apply only to shapes with parameters.
pub fn distance_trimmed(a: &[Shape], b: &[Shape], trims: [Option<Trim>; 2], settings: &Settings) -> Option<Distance> {
    search([a, b], trims, [&[]; 2], settings)
}

/// Like [`distance`], with the same result. `homes` are each side's shapes as prepared, or none.
pub fn distance_prepared(sides: [&[Shape]; 2], homes: [&[&Prepared]; 2], settings: &Settings) -> Option<Distance> {
    search(sides, [None; 2], homes, settings)
}

fn search(
    [a, b]: [&[Shape]; 2],
    trims: [Option<Trim>; 2],
    homes: [&[&Prepared]; 2],
    settings: &Settings,
) -> Option<Distance> {
    let is_endless = settings.bounds().is_none() && a.iter().chain(b).any(|shape| shape.bounds().is_none());
    let mut horizon = settings.extent().largest_coordinate().max(1.0 / HORIZON_STEP);
    let mut patience = PAIRS;
    loop {
        horizon *= HORIZON_STEP;
        let is_last = !is_endless || horizon > limits::MAGNITUDE;
        match within_horizon([a, b], trims, homes, horizon, &mut patience, settings) {
            Ok(found) if is_last || found.lower < horizon => return Some(found),
            Err(Miss::Absent) | Ok(_) if !is_last => patience = patience.min(PAIRS_BEYOND_HORIZON),
            _ => return None,
        }
    }
}

/// Why no pair of points was found.
enum Miss {
    /// It is proved that a side has none in the searched boxes.
    Absent,
    Undecided,
}

/// `patience` counts down the pairs of parts that may be examined before a first pair of points is found.
fn within_horizon(
    [a, b]: [&[Shape]; 2],
    trims: [Option<Trim>; 2],
    homes: [&[&Prepared]; 2],
    horizon: f64,
    patience: &mut usize,
    settings: &Settings,
) -> Result<Distance, Miss> {
    let side = |shapes, trim, homes| Side::new(shapes, trim, homes, horizon, settings).ok_or(Miss::Absent);
    let mut sides = [side(a, trims[0], homes[0])?, side(b, trims[1], homes[1])?];
    let mut heap = BinaryHeap::from([Reverse(Waiting {
        bound: Clearance::ZERO,
        size: 0.0,
        parts: [sides[0].root, sides[1].root],
    })]);
    let (mut upper, mut closest) = (Bound::INFINITE, None);
    // The least bound of the pairs that have left the heap for good.
    let mut lower = Clearance::OF_NOTHING;
    let horizon = sides[0].horizon.min(sides[1].horizon);
    let (mut reason, mut work) = (Reason::Precision, 0);
    let has_equations = sides.iter().flat_map(|side| &side.shapes).any(|body| body.zeros.is_some());
    let overtime = if has_equations { PROJECTIONS_AFTER_INTERRUPTION } else { PAIRS_AFTER_INTERRUPTION };
    let tolerance =
        |upper: f64| if horizon.is_finite() { settings.tolerance_out_to(upper) } else { settings.tolerance() };
    let settled = |bound: Clearance, upper: Bound| upper.get() - bound.get() <= SETTLED * tolerance(upper.get());

    while let Some(Reverse(Waiting { mut bound, parts, .. })) = heap.pop() {
        work += 1;
        let exhausted = work > PAIRS || sides.iter().any(|side| side.parts.len() > PARTS);
        let interruption = settings.interrupted();
        if closest.is_none() {
            *patience = patience.saturating_sub(1).min(if interruption.is_some() { overtime } else { PAIRS });
        }
        let gives_up = closest.is_none() && *patience == 0;
        let stop = interruption.filter(|_| closest.is_some()).or((exhausted || gives_up).then_some(Reason::WorkLimit));
        if settled(bound, upper) || stop.is_some() {
            (lower, reason) = (lower.min(bound), stop.unwrap_or(reason));
            break;
        }
        let mut cut = None;
        if let [Kind::Leaf(first), Kind::Leaf(second)] = [0, 1].map(|s| &sides[s].parts[parts[s]].kind) {
            let comparison = Comparison::new([first, second], closest);
            bound = bound.max(comparison.bound);
            if !settled(bound, upper)
                && comparison.estimate < upper.get() - PROMISING * tolerance(upper.get())
                && let Some((length, sites)) =
                    descent::improve(&sides, [first, second], comparison.starts, upper.get(), settings)
            {
                (upper, closest) = (length, Some(sites));
            }
            cut = comparison.most_curved(upper.get() - bound.get());
        }
        let sizes = [0, 1].map(|s| sides[s].parts[parts[s]].size());
        let side = cut.map_or(usize::from(sizes[1] > sizes[0]), |cut| cut.0);
        let finest = sizes[side] <= FINEST * settings.gap();
        let children =
            (!settled(bound, upper) && !finest).then(|| sides[side].split(parts[side], cut.map(|cut| cut.1)));
        let Some(children) = children.flatten() else {
            lower = lower.min(bound);
            continue;
        };
        for child in children.into_iter().flatten() {
            let parts = if side == 0 { [child, parts[1]] } else { [parts[0], child] };
            let boxes = [0, 1].map(|s| sides[s].parts[parts[s]].bounds);
            let bound = bound.max(Clearance::of_boxes(boxes));
            if interruption.is_some() {
                // Only a pair of points is still wanted, so the search goes depth first.
                heap.push(Reverse(Waiting { bound: Clearance::ZERO, size: 0.0, parts }));
            } else if bound.get() < upper.get() {
                heap.push(Reverse(Waiting { bound, size: farthest(boxes[0], boxes[1]).get(), parts }));
            }
        }
    }
    let (lower, upper) = (lower.get(), upper.get());
    let miss = if lower == f64::INFINITY { Miss::Absent } else { Miss::Undecided };
    let (sites, lower): ([Site; 2], f64) = (closest.ok_or(miss)?, lower.min(upper).min(horizon));
    let points = [0, 1].map(|s| {
        let Site { shape: index, position, at, .. } = sites[s];
        let readable =
            |at| beside_pole(&[a, b][s][index], at, position, tolerance(upper), settings).map_or(at, |moved| moved.0);
        ClosestPoint { index, position, parameters: sides[s].shapes[index].map.parameters(&at).map(readable) }
    });
    Ok(Distance {
        lower,
        upper,
        points,
        reason: ((Interval::point(upper) - lower).hi() > tolerance(upper)).then_some(reason),
    })
}

/// What the first-order models of two leaves say.
struct Comparison {
    /// A proved lower bound of their distance.
    bound: Clearance,
    /// The distance of the models, and the parameters at which it is attained.
    estimate: f64,
    starts: [Vector; 2],
    /// How much of the bound is lost to curvature along each parameter.
    losses: [Vector; 2],
}

impl Comparison {
    fn new(leaves: [&Leaf; 2], closest: Option<[Site; 2]>) -> Self {
        let (starts, between) = descent::linear_closest(leaves);
        let portions = leaves.map(|leaf| &leaf.portion);
        let mut comparison =
            Self { bound: Clearance::radial(portions), estimate: norm(between), starts, losses: [[0.0; 3]; 2] };
        let [a, b] = leaves.map(|leaf| leaf.tangents);
        let across = |t: Vector| sub(between, unit(t).map(|x| x * dot(unit(t), between)));
        let centres = sub(leaves[0].centre, leaves[1].centre);
        // Along parallel edges, the direction between the best points so far serves every pair.
        let known = closest.map_or([0.0; 3], |[a, b]| sub(a.position, b.position));
        let mut best = f64::NEG_INFINITY;
        for direction in
            [between, known, leaves[0].normal, leaves[1].normal, cross(a[0], b[0]), across(a[0]), across(b[0])]
                .map(unit)
        {
            let direction = direction.map(|x| x * dot(direction, centres).signum());
            if direction == [0.0; 3] || direction[0].is_nan() {
                continue;
            }
            let (bound, bends) = Clearance::along(direction, portions);
            if bound.get() > best {
                (best, comparison.bound) = (bound.get(), comparison.bound.max(bound));
                comparison.losses = [0, 1].map(|s| leaves[s].losses(bends[s]));
            }
        }
        comparison
    }

    /// The side and parameter whose curvature costs most, if curvature explains much of the `deficit`.
    fn most_curved(&self, deficit: f64) -> Option<(usize, usize)> {
        let loss = |&(side, axis): &(usize, usize)| self.losses[side][axis];
        let most = (0..6).map(|k| (k / 3, k % 3)).max_by(|a, b| loss(a).total_cmp(&loss(b)))?;
        (loss(&most) > CURVED * deficit).then_some(most)
    }
}
