//! Curves of a chart along which the surfaces are proved to be close (*Separation* in `docs/proofs.md`).

use certisect_geometry::CurveKind;
use certisect_interval::counted::{Bound, V4, below, up};
use certisect_taylor::Univariate;

use crate::proof::chart::Chart;
use crate::proof::node::{Mark, Node};
use crate::proof::slices::{CORE, Cluster, Root, Slices, Window};
use crate::proof::strand::Strand;
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;
use crate::proof::tile::Tile;

/// A strand that holds the solutions of a contact, and its *core*: one curve on the true lifts, along its middle.
pub(crate) struct Trail {
    strand: Strand,
    /// How far the core is from the strand's polynomials. The strand's own error includes the contact's width.
    core_error: V4,
    /// Bounds the gap function on the core.
    height: f64,
    /// Every slice of the strand holds a solution.
    is_arc: bool,
}

/// A stretch of a strand that is to be reported as a contact. Its solutions are within the strand's error of it.
#[derive(Clone, Debug)]
pub(crate) struct Contact {
    pub(super) strand: Strand,
    pub(super) range: [f64; 2],
    pub kind: CurveKind,
    /// It is outside its tile, and most likely repeats a neighbour's.
    pub spare: bool,
    /// Bounds the equations on a curve within the strand's error of it.
    pub(super) residual: V4,
    /// How far the surfaces move in all when that curve is brought within their pieces.
    pub(super) overshoot: Bound,
    /// How much further than the strand's error says the solutions may be, in model space.
    pub(super) stray: Bound,
    /// On the floor of a valley, about how far to each side the surfaces stay within the gap. Elsewhere zero.
    pub breadth: f64,
}

getters!(Trail; height: f64; strand: Strand);
getters!(Contact; range: [f64; 2]; strand: Strand);

impl Contact {
    /// A stretch along which the surfaces cross.
    pub(super) fn new(strand: Strand, range: [f64; 2], residual: V4, overshoot: Bound) -> Self {
        let kind = CurveKind::Transversal;
        Self { strand, range, kind, spare: false, residual, overshoot, stray: Bound::ZERO, breadth: 0.0 }
    }
}

impl Trail {
    /// The trail of `y = graph(x)`. On the graph's polynomial, the gap function must be at most `height`.
    pub(super) fn new(system: &System, window: &Window, graph: &Univariate, height: f64) -> Self {
        let strand = window.strand(graph);
        let is_inner = system.piece_box(strand.piece).contains(strand.bounds([-CORE, CORE]));
        // Only the errors of the two differ, since the arithmetic on the polynomials is the same.
        let core = (!is_inner).then(|| window.strand(&graph.as_guess(15)));
        Self { core_error: core.map_or(strand.error, |core| core.error), strand, height, is_arc: false }
    }

    /// A curve of simple zeros of the gap function.
    pub fn of_root(system: &System, window: &Window, root: &Root) -> Self {
        Self { is_arc: true, ..Self::new(system, window, &root.graph, root.residual) }
    }

    /// A wall of the piece, for the part of it that is in a tile.
    pub fn of_wall(system: &System, window: &Window, graph: &Univariate, tile: &Tile) -> Self {
        Self::new(system, window, graph, tile.local.norm())
    }

    /// The floor of a valley, as wide as the valley's solutions.
    pub fn of_floor(system: &System, window: &Window, cluster: &Cluster) -> Option<Self> {
        // Without a zero there is nothing to enclose, and the curve only marks the near miss.
        let width = if cluster.clearance() > 0.0 { 0.0 } else { cluster.width() };
        let fits = below(up(cluster.centre.norm() + width), 1.0);
        fits.then(|| Self::new(system, window, &cluster.centre.clone().widened(width), cluster.terms[0].norm()))
    }

    /// Another curve in a valley, widened to hold the valley's solutions.
    pub fn beside_floor(
        system: &System,
        window: &Window,
        (cluster, slices): (&Cluster, &Slices),
        graph: Univariate,
    ) -> Option<Self> {
        let offset = graph.minus(&cluster.centre).norm();
        let width = if cluster.clearance() > 0.0 { 0.0 } else { up(offset + cluster.width()) };
        let height = (below(graph.norm(), CORE) && below(up(graph.norm() + width), 1.0))
            .then(|| slices.taylor::<1>(&graph)[0].norm())?;
        Some(Self::new(system, window, &graph.widened(width), height))
    }

    /// The solution at a parameter, if the trail is an arc.
    pub fn node(&self, t: f64) -> Option<Node> {
        let error = (self.strand.error + self.strand.rounding()).up();
        self.is_arc.then(|| Node(Mark { x: self.strand.point(t), tangent: V4::ZERO, error }))
    }

    /// A stretch of the trail as a contact. How far it leaves its piece is not bounded to better than `enough`.
    pub fn contact(
        &self,
        (system, chart): (&System, &Chart),
        range: [f64; 2],
        kind: CurveKind,
        enough: V4,
        work: &mut Workspace,
    ) -> Contact {
        // Beyond its piece, the chart is about a surface that is not there.
        let (strand, walls) = (self.strand.clone(), system.piece_box(chart.piece));
        let beyond = strand.overshoot(range, &walls, self.core_error, enough + strand.rounding() * 4.0) * system.mask();
        let mut moved = || {
            system.image(&chart.region, Some(chart.piece), work).map(|(_, speeds)| Bound::counted(speeds.dot(beyond)))
        };
        let overshoot = if beyond == V4::ZERO { Bound::ZERO } else { moved().unwrap_or(Bound::INFINITE) };
        Contact { kind, ..Contact::new(strand, range, chart.residual(self.height), overshoot) }
    }
}

#[cfg(test)]
mod tests;
