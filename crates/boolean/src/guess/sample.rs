//! Points well inside a region.

use certisect_solid::inner::jet;
use certisect_space::vector::{add, norm, scale};

use crate::bezier::{Position, Uv};
use crate::region::Region;
use crate::sheet::Sheet;
use crate::steer::{INWARD_HALVINGS, SAMPLE_SHARES};

/// Points of the sheet, each about halfway across the region from a place on its outer loop.
pub(crate) fn samples<'a>(sheet: &'a Sheet, region: &'a Region) -> impl Iterator<Item = Position> + 'a {
    samples_beside(sheet, region, &region.rings[0].outline.cubics)
}

/// The same from places on some cubics that have the region to their left.
pub(crate) fn samples_beside<'a>(
    sheet: &'a Sheet,
    region: &'a Region,
    cubics: &'a [[Uv; 4]],
) -> impl Iterator<Item = Position> + 'a {
    let extent = region.rings[0].outline.bounds.map(|[low, high]| high - low);
    let length = move |cubic: &[Uv; 4]| norm([0, 1].map(|k| (cubic[3][k] - cubic[0][k]) / extent[k]));
    let whole: f64 = cubics.iter().map(length).sum();
    SAMPLE_SHARES.into_iter().filter_map(move |share| {
        let mut left = share * whole;
        let cubic = cubics.iter().find(|cubic| (left -= length(cubic), left < 0.0).1)?;
        let (start, along) = jet(cubic, 1.0 + left / length(cubic));
        let across = [-along[1] / extent[1], along[0] / extent[0]];
        let inward = [0, 1].map(|k| across[k] / norm(across) * extent[k]);
        // A step longer than the edge could pass over what lies beside it.
        let longest = 0.43 * (whole / 8.0).min(1.0);
        let mut steps = (0..INWARD_HALVINGS).map(|halvings| scale(inward, longest / f64::from(1 << halvings)));
        let step =
            steps.find(|&step| [2.0, 1.5, 1.0, 0.5].iter().all(|&k| region.contains(add(start, scale(step, k)))))?;
        Some(sheet.chart.point(add(start, step)))
    })
}
