//! `Method::Subdivision`: pairs of pieces that the Bernstein solver searches (Surfaces in
//! `docs/proofs/bernstein-curves.md`). What it cannot settle is left to the general search.

use certisect_bernstein::Bernstein;
use certisect_geometry::Method;
use certisect_interval::Interval;
use certisect_interval::counted::V4;
use certisect_space::Aabb;
use rayon::prelude::*;

use crate::bernstein_curves::{Curve, CurveSet, CurveSolver};
use crate::proof::node::Mark;
use crate::proof::system::{Pair, Piece, System};
use crate::steer;
use crate::trace::march::Tracer;

/// The most coefficients of an equation: two pieces of degree 7 by 7.
const MAX_COEFFICIENTS: usize = 4096;
/// The work for each coefficient after which a pair of pieces is taken to have a contact.
const WORK: u64 = 1 << 14;
/// Pairs of pieces are solved this many at a time.
const SLAB: usize = 32;
/// Once this many have a contact, as in an overlap, the rest are not tried.
const MAX_FAILURES: usize = 64;
/// The polylines' accuracy, as a share of the piece. They must fit well within the boxes of links.
const ACCURACY: f64 = 1e-4;
/// How often a segment is halved before it counts as not covered.
const HALVINGS: u32 = 10;
/// The half length of a first link, as a share of the piece.
const FIRST_LINK: f64 = 1.0 / 16.0;

/// Traces the curves that the solver finds, and returns the pieces that are still to be searched.
pub(super) fn settle(tracer: &mut Tracer, pieces: Vec<Piece>) -> Vec<Piece> {
    let Tracer { system, settings, limits, .. } = *tracer;
    if settings.method() != Method::Subdivision || system.is_self {
        return pieces;
    }
    let (mut left, interrupted) = (Vec::new(), || settings.interrupted().is_some());
    let solve = |&piece: &Piece| {
        let equations = equations(system, piece, limits.gap)?;
        let solver =
            CurveSolver::new().tolerance(ACCURACY).max_work(WORK * equations[0].coefficients().len().max(256) as u64);
        solver.solve_until(&equations, &[[0.0, 1.0]; 4], interrupted).ok().filter(is_regular)
    };
    for slab in pieces.chunks(SLAB) {
        if left.len() >= MAX_FAILURES || interrupted() {
            left.extend(slab);
            continue;
        }
        for (&piece, found) in slab.iter().zip(slab.par_iter().map(solve).collect::<Vec<_>>()) {
            if !found.is_some_and(|found| found.curves().iter().all(|curve| follow(tracer, piece, curve))) {
                left.push(piece);
            }
        }
    }
    left
}

/// Along the boundary a curve may be a contact of edges, or stand still at a pole.
fn is_regular(found: &CurveSet) -> bool {
    found.unresolved().is_empty() && !found.curves().iter().any(Curve::grazes_boundary)
}

/// P − Q without its denominators, on the unit box, and widened to hold every move of a surface by `gap`.
fn equations(system: &System, [u, v, s, t]: Piece, gap: f64) -> Option<Vec<Bernstein<Interval>>> {
    let Pair::Sheets(a, b) = system.pair else { return None };
    let ((p_origin, p), (q_origin, q)) = (a.control_net([u, v])?, b.control_net([s, t])?);
    let (degrees, [p_weights, q_weights]) =
        ([p[3].degrees(), q[3].degrees()].concat(), [&p, &q].map(|net| net[3].coefficients()));
    (p_weights.len() * q_weights.len() <= MAX_COEFFICIENTS).then_some(())?;
    let equation = |k: usize| {
        let lever = (Interval::point(p_origin[k]) - q_origin[k]).inflate(gap).inflate(system.weld);
        let row = |(&p, &p_weight): (&Interval, &Interval)| {
            let moved = p + lever * p_weight;
            q[k].coefficients().iter().zip(q_weights).map(move |(&q, &q_weight)| moved * q_weight - q * p_weight)
        };
        Bernstein::new(&degrees, p[k].coefficients().iter().zip(p_weights).flat_map(row).collect()).ok()
    };
    (0..3).map(equation).collect()
}

/// Whether chains account for every solution near a polyline, once one has been started wherever none does.
fn follow(tracer: &mut Tracer, piece: Piece, curve: &Curve) -> bool {
    let ranges = tracer.system.piece_box(piece);
    let place = |point: &[f64]| -> [Interval; 4] {
        std::array::from_fn(|k| {
            let width = Interval::point(ranges.hi[k]) - ranges.lo[k];
            Interval::around(point[k], curve.error_bound()) * width + ranges.lo[k]
        })
    };
    curve.points().zip(curve.points().skip(1)).all(|(from, to)| {
        let ends = [place(from), place(to)];
        is_covered(tracer, piece, &ends, [0.0, 1.0], HALVINGS) || {
            plant(tracer, piece, &ends);
            is_covered(tracer, piece, &ends, [0.0, 1.0], HALVINGS)
        }
    })
}

/// Whether links claim the part `shares` of every segment between two boxes.
fn is_covered(tracer: &Tracer, piece: Piece, ends: &[[Interval; 4]; 2], shares: [f64; 2], halvings: u32) -> bool {
    // The shares are binary fractions, so one less each is exact.
    let at = |share: f64, k: usize| ends[0][k] * (1.0 - share) + ends[1][k] * share;
    let sides: [Interval; 4] = std::array::from_fn(|k| at(shares[0], k).hull(at(shares[1], k)));
    let bounds = Aabb { lo: V4(sides.map(Interval::lo)), hi: V4(sides.map(Interval::hi)) };
    let middle = 0.5 * (shares[0] + shares[1]);
    let halves = [[shares[0], middle], [middle, shares[1]]];
    tracer.claims.cover_box(piece, bounds.intersection(tracer.system.piece_box(piece)))
        || (halvings > 0 && halves.into_iter().all(|half| is_covered(tracer, piece, ends, half, halvings - 1)))
}

/// Starts a chain near the middle of a segment.
fn plant(tracer: &mut Tracer, piece: Piece, ends: &[[Interval; 4]; 2]) {
    let (system, [from, to]) = (tracer.system, ends.map(|end| V4(end.map(Interval::mid))));
    let (guess, ranges) = ((from + to) * 0.5, system.piece_box(piece));
    let lengths = system.jet_on(piece, guess, false).metric.map(f64::sqrt);
    let reach = -FIRST_LINK * (lengths * (ranges.lo - ranges.hi)).largest();
    let lead = V4::unit(((to - from).abs() * lengths).largest_lane());
    if let Some((x, _)) = system.correct(Some(piece), guess, lead, steer::SAMPLE_ACCURACY * reach)
        && !tracer.claims.touch(system, &Mark::guess(x, V4::ZERO))
    {
        tracer.seed(x, reach, false);
    }
}

#[cfg(test)]
mod tests {
    use certisect_enclosure::{Sheet, Welding};
    use certisect_geometry::{Frame, NurbsSurface, Options, Shape, Surface};

    use super::*;
    use crate::limits::Limits;
    use crate::search::folds::Folds;

    /// The chains that are made and the pieces that are left, for a bowl z = x² + y² and a level plane.
    fn outcome(level: f64, weights: Option<Vec<Vec<f64>>>) -> [usize; 2] {
        let (x, square) = ([-1.0, 0.0, 1.0], [1.0, -1.0, 1.0]);
        let points = (0..3).map(|i| (0..3).map(|j| [x[i], x[j], square[i] + square[j]]).collect()).collect();
        let knots = || vec![2.0, 2.0, 2.0, 5.0, 5.0, 5.0];
        let bowl = Surface::from(NurbsSurface::new([2, 2], [knots(), knots()], points, weights).unwrap());
        let shapes = [Shape::from(bowl.clone())];
        let settings = Options::new().method(Method::Subdivision).resolve(&shapes, &shapes).unwrap();
        let sheets = Sheet::of_surface(&bowl, &Welding::new(0.0)).unwrap();
        let plane = Sheet::of_plane(&Frame::new([0.0, 0.0, level], [0.0, 0.0, 1.0]).unwrap(), sheets[0].bounds());
        let system = System::new(Pair::Sheets(&sheets[0], &plane), Aabb::from(settings.extent()), false);
        let limits = Limits::new(&settings, system.size);
        let folds = Folds::new(&system, &limits);
        let mut tracer = Tracer::new(&system, &folds, limits, &settings, 1);
        let left = settle(&mut tracer, vec![[0; 4]]);
        [tracer.claims.count(), left.len()]
    }

    #[test]
    fn crossings_and_misses_are_settled_without_the_general_search() {
        assert_eq!([-0.01, 0.25, 1.5].map(|level| outcome(level, None)), [[0, 0], [1, 0], [4, 0]]);
        assert_eq!(outcome(0.25, Some(vec![vec![1.0, 1.1, 1.0], vec![1.05, 1.0, 0.9], vec![1.0; 3]])), [1, 0]);
    }

    #[test]
    fn a_contact_or_a_miss_within_the_gap_is_left() {
        assert_eq!([0.0, -1e-14].map(|level| outcome(level, None)), [[0, 1]; 2]);
    }
}
