//! Reads an outline as a region of a surface's parameters, and cuts the surface down to it.

mod chain;
pub(crate) mod fit;
pub(crate) mod flat;
pub(crate) mod region;

use certisect_geometry::{Bounds, Surface};

use crate::chart::Chart;
use crate::outline::{FaceError, Outline};
use crate::proof::surface::restricted;
use crate::proof::trim::Trim;
use chain::Chainer;
use fit::{Fitter, MAX_PIECES};
use region::Region;

/// Edges are followed to this share of the face's size: a tenth of the default tolerance for the face alone.
const FIT: f64 = 1e-7;
/// The limits of the reach, as shares of the face's size: the error of six digits, and the finest feature to be kept.
const REACH: [f64; 2] = [1e-6, 1e-4];
/// The share of the largest coordinate that evaluating and projecting an edge may round away.
const NOISE: f64 = 1e-13;
/// A wider gap than this share of the face's size is an error of the file, and not its inaccuracy.
const LARGEST_GAP: f64 = 0.02;
/// A surface without edges has no file's accuracy to allow for, so its seams must close to this share of the reach.
const EXACT_SEAM: f64 = 1.0 / 1024.0;

/// The distance within which points coincide: the file's accuracy, kept in proportion to the face.
fn reach(accuracy: f64, bounds: Bounds) -> f64 {
    accuracy.max(REACH[0] * bounds.size()).min(REACH[1] * bounds.size()).max(10.0 * NOISE * bounds.largest_coordinate())
}

/// The trim that keeps all of a surface; none if it has no parameters.
pub(crate) fn untrimmed(surface: &Surface) -> Option<Trim> {
    let chart = Chart::new(surface, reach(0.0, surface.bounds()?) * EXACT_SEAM, None)?;
    let closed =
        if let Surface::Elementary(surface) = surface { [0, 1].map(|k| surface.is_full_turn(k)) } else { chart.closed };
    Some(Region::whole(surface.domain()?, closed).trim(surface, 0.0))
}

pub(crate) fn trimmed(surface: &Surface, outline: &Outline) -> Result<(Surface, Trim), FaceError> {
    let edges = || outline.boundaries.iter().flat_map(|boundary| &boundary.in_space);
    let extent = edges().map(|edge| edge.bounds()).reduce(Bounds::hull).filter(|bounds| bounds.size() > 0.0);
    let extent = extent.or_else(|| surface.bounds()).ok_or(FaceError::NoParameters)?;
    let chart = Chart::new(
        surface,
        reach(outline.accuracy, extent),
        Some(extent.center()).filter(|_| edges().next().is_some()),
    );
    let chart = chart.ok_or(FaceError::NoParameters)?;
    let tolerance = (FIT * extent.size()).max(NOISE * extent.largest_coordinate());
    let fitter = Fitter { chart: &chart, tolerance, pieces_left: MAX_PIECES, keeps_pace: false };
    let mut chainer =
        Chainer { fitter, outline, largest_gap: (LARGEST_GAP * extent.size()).max(10.0 * outline.accuracy) };
    let mut chains = Vec::new();
    for boundary in &outline.boundaries {
        chains.extend(chainer.chain(boundary)?);
    }
    let slack = chains.iter().map(|chain| chain.slack + tolerance).fold(0.0, f64::max);
    let region = region::enclose(&chart, outline, chains).map_err(|error| {
        // On a surface that all but closes up, a slit may be the seam of a face that covers everything.
        let may_be_seam = || Chart::new(surface, chainer.largest_gap, None).is_some_and(|loose| loose.is_edgeless());
        if error == FaceError::NoArea && may_be_seam() { FaceError::Ambiguous } else { error }
    })?;
    let surface = restricted(surface, region.domain)?;
    let trim = region.trim(&surface, slack);
    Ok((surface, trim))
}
