//! Points well inside a region.

use certisect_space::vector::{add, norm, scale};

use crate::bezier::{Position, Uv};
use crate::plane_loop::jet;
use crate::region::Region;
use crate::sheet::Sheet;
use crate::steer::{INWARD_HALVINGS, SAMPLE_SHARES};

/// Points of the sheet, each about halfway across the region from a place on its outer loop.
pub(crate) fn samples<'a>(sheet: &'a Sheet, region: &'a Region) -> impl Iterator<Item = Position> + 'a {
    let outer = &region.rings[0].outline;
    let extent = outer.bounds.map(|[low, high]| high - low);
    let length = move |cubic: &[Uv; 4]| norm([0, 1].map(|k| (cubic[3][k] - cubic[0][k]) / extent[k]));
    let whole: f64 = outer.cubics.iter().map(length).sum();
    SAMPLE_SHARES.into_iter().filter_map(move |share| {
        let mut left = share * whole;
        let cubic = outer.cubics.iter().find(|cubic| (left -= length(cubic), left < 0.0).1)?;
        let (start, along) = jet(cubic, 1.0 + left / length(cubic));
        let across = [-along[1] / extent[1], along[0] / extent[0]];
        let inward = [0, 1].map(|k| across[k] / norm(across) * extent[k]);
        let steps = (0..INWARD_HALVINGS).map(|halvings| scale(inward, 0.43 / f64::from(1 << halvings)));
        let is_roomy = |&step: &Uv| [2.0, 1.5, 1.0, 0.5].iter().all(|&k| region.contains(add(start, scale(step, k))));
        let step = steps.into_iter().find(is_roomy)?;
        Some(sheet.chart.point(add(start, step)))
    })
}
