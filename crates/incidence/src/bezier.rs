//! The fast path for two planar polynomial Bézier curves that cross cleanly or not at all.
//!
//! It works in plain floats with one error bound for each curve, and gives up on anything near a tangency, an end
//! or the gap. The general solver then starts afresh.

use crate::proof::Sealed;
use crate::proof::bezier::{Crossing, Curves, Linearised, Part, cross, size};
use certisect_geometry::{Intersection, NurbsCurve, Settings, parts};
use std::array::from_fn;

/// Cells after which the pair counts as hard. Nine crossings of two cubics take about 150.
const CELLS: usize = 1_000;
const DEPTH: u32 = 36;
/// Where a range is cut: off centre, because symmetric curves cross at their midpoints.
const CUT: f64 = 0.492_187_5 + 1.0 / 8_192.0;
/// Newton steps towards a crossing. They stop at this share of the error bound, below which the miss is noise.
const STEPS: usize = 12;
const CONVERGED: f64 = 1.0 / 16.0;
/// An iterate further than so many radii from a part's centre is heading for a crossing of other parts.
const ASTRAY: f64 = 1.5;
/// Where the gap blurs a crossing over more than this share of a curve, the pair may be an overlap.
const BLURRED: f64 = 1e-3;

struct Solver<const N: usize> {
    pair: Sealed<Curves<N>>,
    budget: usize,
    crossings: Vec<Sealed<Crossing>>,
}

impl<const N: usize> Solver<N> {
    fn visit(&mut self, a: &Sealed<Part<N>>, b: &Sealed<Part<N>>, depth: u32) -> Option<()> {
        self.budget = self.budget.checked_sub(1)?;
        if self.pair.are_apart(a, b) {
            return Some(());
        }
        if let Some(parts) = self.pair.transversal(a, b)
            && let Some(crossing) = self.crossing(&parts)
        {
            self.crossings.push(crossing);
            return Some(());
        }
        let side = usize::from(size(b.reach) > size(a.reach));
        let [lo, hi] = [a, b][side].range;
        let cut = lo + CUT * (hi - lo);
        for range in (depth < DEPTH).then_some([[lo, cut], [cut, hi]])? {
            let half = self.pair.powers[side].part(range);
            if side == 0 { self.visit(&half, b, depth + 1)? } else { self.visit(a, &half, depth + 1)? }
        }
        Some(())
    }

    /// Finds the crossing by Newton's method, and has it proved.
    fn crossing(&self, parts: &Sealed<[&Part<N>; 2]>) -> Option<Sealed<Crossing>> {
        let mut at = parts.map(|part| part.centre);
        for _ in 0..STEPS {
            let here = self.pair.linearised(at);
            let Linearised { miss, slopes: [dp, dq], .. } = *here;
            if size(miss) <= CONVERGED * self.pair.error {
                return self.pair.crossing(parts, &here).filter(|found| found.sensitivity * self.pair.gap <= BLURRED);
            }
            at = [at[0] - cross(miss, dq) / cross(dp, dq), at[1] - cross(miss, dp) / cross(dp, dq)];
            if !(0..2).all(|i| (at[i] - parts[i].centre).abs() <= ASTRAY * parts[i].radius) {
                return None;
            }
        }
        None
    }
}

/// The intersection, if both curves are planar polynomial Bézier curves of degree 7 at most and the pair is easy.
pub(crate) fn intersect(a: &NurbsCurve, b: &NurbsCurve, settings: &Settings) -> Option<Intersection> {
    let height = a.control_points()[0][2];
    let suits = |curve: &NurbsCurve| {
        let (low, high) = curve.knots().split_at(curve.degree() + 1);
        curve.weights().is_none()
            && high.len() == low.len()
            && (low[0], high[0]) == (low[low.len() - 1], high[high.len() - 1])
            && curve.control_points().iter().all(|point| point[2] == height)
    };
    match (suits(a) && suits(b)).then(|| a.degree().max(b.degree()))? {
        ..=3 => solve::<4>([a, b], settings),
        4..=7 => solve::<8>([a, b], settings),
        _ => None,
    }
}

fn solve<const N: usize>(curves: [&NurbsCurve; 2], settings: &Settings) -> Option<Intersection> {
    let pair = Curves::<N>::new(curves.map(NurbsCurve::control_points), settings.gap());
    let [a, b] = pair.powers.each_ref().map(|power| power.part([-1.0, 1.0]));
    let mut solver = Solver { pair, budget: CELLS, crossings: Vec::new() };
    solver.visit(&a, &b, 0)?;
    solver.crossings.sort_by(|a, b| a.at[0].total_cmp(&b.at[0]));

    let mut points: Vec<certisect_geometry::IntersectionPoint> = Vec::with_capacity(solver.crossings.len());
    for crossing in &solver.crossings {
        let point = solver.pair.point(crossing, curves.map(NurbsCurve::domain), settings.tolerance())?;
        let crowded = |other: &certisect_geometry::IntersectionPoint| {
            size(from_fn(|c| other.position()[c] - point.position[c]))
                <= 2.0 * (point.claim.error_bound().get() + other.error_bound() + settings.gap())
        };
        if points.iter().any(crowded) {
            return None;
        }
        points.push(point.into());
    }
    Some(parts::Intersection { points, ..parts::Intersection::new(settings.tolerance()) }.into())
}
