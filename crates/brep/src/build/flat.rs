//! Faces whose loops the caller lays out in the parameters itself.

use certisect_geometry::Surface;
use certisect_space::vector::distance;

use super::chain::Chain;
use super::fit::{Fitter, MAX_PIECES};
use super::region::{Region, with_loops, within_first};
use crate::chart::Chart;
use crate::outline::FaceError;
use crate::proof::cubic::{Cubic, Position, Uv};
use crate::proof::surface::restricted;
use crate::proof::trim::Trim;
use crate::proof::view::Link;

type Followed = ([Uv; 4], [f64; 2]);

/// Whether a cubic crosses the ray from `point` towards increasing v an odd number of times.
pub fn crosses_ray(cubic: [Uv; 4], point: Uv) -> bool {
    Cubic(cubic).crosses_ray(point)
}

/// Cubics that follow a curve on the surface from break to break, each with the curve's parameters at its ends, and
/// the largest distance seen between the two.
///
/// `start` is a guess at the first parameters, which decides them at a pole.
pub fn follow(
    chart: &Chart,
    curve: impl Fn(f64) -> Position,
    (breaks, start): (&[f64], Uv),
    tolerance: f64,
    keeps_pace: bool,
) -> Result<(Vec<Followed>, f64), FaceError> {
    let mut fitter = Fitter { chart, tolerance, pieces_left: MAX_PIECES, keeps_pace };
    let fitted = fitter.fit(breaks, start, |t, guess| chart.project(curve(t), Some(guess)))?;
    Ok((
        fitted.iter().map(|piece| (piece.cubic.0, piece.range)).collect(),
        fitted.iter().map(|piece| piece.miss).fold(0.0, f64::max),
    ))
}

/// The region inside the first of some closed loops of the parameter plane, and outside the others. Gaps between links are bridged.
///
/// `slack` is how far the loops are from the edges that they stand for. A spline is kept whole.
pub(crate) fn flat(chart: &Chart, loops: &[Vec<Link>], mut slack: f64) -> Result<(Surface, Trim), FaceError> {
    let mut chains = Vec::new();
    for given in loops {
        let mut links = Vec::new();
        for (link, next) in given.iter().zip(given.iter().cycle().skip(1)) {
            let (end, start) = (link.points[3], next.points[0]);
            links.push((Cubic(link.points), link.starts_edge));
            if end != start {
                slack = slack.max(distance(chart.point(end), chart.point(start)));
                links.push((Cubic::line(end, start), false));
            }
        }
        chains.push(Chain { links, winding: [0; 2], slack });
    }
    let blank = if chart.is_elementary() { within_first(chart, &chains)? } else { Region::empty(chart.domain) };
    let region = with_loops(chart, blank, &chains)?;
    let surface = restricted(chart.surface, region.domain)?;
    let trim = region.trim(&surface, slack);
    Ok((surface, trim))
}
