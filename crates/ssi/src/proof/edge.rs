//! Two pieces that lie on opposite sides of an edge of each, or nearly so (*Shared edge* in `docs/proofs.md`).

use certisect_interval::counted::{UNIT, below, up};

use crate::proof::cell::Settled;
use crate::proof::chart::Chart;
use crate::proof::slices::{CORE, Slices, Window};
use crate::proof::strand::wall_axis;
use crate::proof::system::System;
use crate::proof::tile::Tile;
use crate::proof::trail::Trail;

/// A wall of a pair of pieces: which of the chart's two free or two dependent unknowns it bounds, the wall, and its value.
pub(crate) type Edge = (usize, usize, f64);

/// What two such pieces share in a tile.
pub(crate) struct Abutment {
    /// Holds every solution.
    pub trail: Trail,
    /// About the angle between the surfaces.
    pub angle: f64,
}

/// `None` unless the edges are proved apart, or to be within about `gap` of each other along the whole tile.
pub(crate) fn abutment(
    (system, chart, tile): (&System, &Chart, &Tile),
    [(across, wall, value), (lift, far_wall, far_value)]: [Edge; 2],
    gap: f64,
    (widening, hysteresis): (f64, f64),
) -> Option<Result<Abutment, Settled>> {
    let ((_, inward), (axis, far_inward)) = (wall_axis(wall), wall_axis(far_wall));
    let (window, reach) = Window::around(chart, tile.rect.centre(), tile.rect.half(), across, widening)?;
    let (edge, lifted) = (window.level(value), Slices::new(&window.view(&chart.lifts[lift])));
    let slope = lifted.coefficient_range(1, reach.max(edge.norm()))[0];
    if !(edge.norm() < CORE && slope > 0.0 && lifted.sign(1) * inward * far_inward < 0.0) {
        return None;
    }
    // How far the near piece's edge is inside the far piece. Moving inwards from the edge only lessens that.
    let lever = chart.region.centre[axis] - far_value;
    let [on_edge] = lifted.taylor(&edge);
    let depth = on_edge.shifted(lever).widened(UNIT * lever.abs()).scaled(far_inward);
    let slack = chart.wall_slack(gap)[axis];
    if depth.head() < 0.0 && depth.floor() > slack {
        return Some(Err(Settled(())));
    }
    let graph = edge.widened(up(depth.norm() / slope));
    if !(below(depth.norm(), hysteresis * slack + 4.0 * depth.error()) && below(graph.norm(), CORE)) {
        return None;
    }
    let [height, tilt] = Slices::new(&window.view(&chart.gap)).taylor(&graph);
    let angle = tilt.norm() / (window.unit_across() * chart.lengths[window.axis_across()]);
    Some(
        Settled::when(height.floor() > gap)
            .map(|()| Abutment { trail: Trail::new(system, &window, &graph, height.norm()), angle }),
    )
}

#[cfg(test)]
mod tests;
