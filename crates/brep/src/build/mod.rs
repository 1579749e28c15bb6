//! Reads an outline as a region of a surface's parameters, and cuts the surface down to it.

mod chain;
pub(crate) mod fit;
mod region;

use certisect_geometry::{Bounds, Elementary, Error, NurbsSurface, OffsetSurface, Surface};

use crate::chart::Chart;
use crate::hierarchy::Ranges;
use crate::trim::Trim;
use crate::{FaceError, Outline};
use chain::Chainer;
use fit::{Fitter, MAX_PIECES};
pub(crate) use region::Region;

/// Edges are followed to this share of the face's size: a tenth of the default tolerance for the face alone.
const FIT: f64 = 1e-7;

/// The distance within which points coincide: the file's accuracy, kept in proportion to the face.
fn reach(accuracy: f64, bounds: Bounds) -> f64 {
    accuracy.max(1e-6 * bounds.size()).min(1e-4 * bounds.size()).max(1e-12 * bounds.largest_coordinate())
}

/// The trim that keeps all of a surface; none if it has no parameters.
pub(crate) fn untrimmed(surface: &Surface) -> Option<Trim> {
    let chart = Chart::new(surface, reach(0.0, surface.bounds()?) / 1024.0, None)?;
    let closed =
        if let Surface::Elementary(surface) = surface { [0, 1].map(|k| surface.is_full_turn(k)) } else { chart.closed };
    Some(Trim::new(&Region::whole(surface.domain()?, closed), surface, 0.0))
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
    let tolerance = (FIT * extent.size()).max(1e-13 * extent.largest_coordinate());
    let fitter = Fitter { chart: &chart, tolerance, pieces_left: MAX_PIECES, keeps_pace: false };
    let mut chainer = Chainer { fitter, outline, largest_gap: (0.02 * extent.size()).max(10.0 * outline.accuracy) };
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
    let trim = Trim::new(&region, &surface, slack);
    Ok((surface, trim))
}

/// The same surface, with the same parameters, over `domain` or a little more. Nothing is rounded.
pub(crate) fn restricted(surface: &Surface, domain: Ranges<2>) -> Result<Surface, Error> {
    Ok(match surface {
        Surface::Elementary(surface) => Elementary::new(surface.kind(), *surface.frame(), domain)?.into(),
        Surface::Offset(offset) => OffsetSurface::new(restricted(offset.base(), domain)?, offset.distance())?.into(),
        Surface::Nurbs(surface) => spans_over(surface, domain)?.into(),
        _ => surface.clone(),
    })
}

fn spans_over(surface: &NurbsSurface, domain: Ranges<2>) -> Result<NurbsSurface, Error> {
    let (degree, counts) = (surface.degree(), surface.counts());
    let kept = [0, 1].map(|k| {
        let inner = &surface.knots(k)[degree[k] + 1..counts[k]];
        inner.partition_point(|&knot| knot <= domain[k][0])
            ..inner.partition_point(|&knot| knot < domain[k][1]) + degree[k] + 1
    });
    if [kept[0].len(), kept[1].len()] == counts {
        return Ok(surface.clone());
    }
    let indices = || kept[0].clone().flat_map(|i| kept[1].clone().map(move |j| i * counts[1] + j));
    NurbsSurface::from_flat(
        degree,
        [0, 1].map(|k| surface.knots(k)[kept[k].start..=kept[k].end + degree[k]].to_vec()),
        [kept[0].len(), kept[1].len()],
        indices().map(|index| surface.control_points()[index]).collect(),
        surface.weights().map(|weights| indices().map(|index| weights[index]).collect()),
    )
}
