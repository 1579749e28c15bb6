//! A shallow arc as a curve of simple zeros in a chart (*Link* in `docs/proofs.md`).

use certisect_interval::counted::{UNIT, V4, excess};
use certisect_space::Region;

use crate::proof::node::Node;
use crate::proof::slices::{CAUCHY, CORE, Root, Window};
use crate::proof::strand::Strand;

/// The strand is a true arc, and no other solution in the chart is near it.
#[derive(Debug)]
pub(crate) struct BandProof {
    /// Its error is bounded in the norm of series, so it bounds the derivative as well.
    pub(super) strand: Strand,
    pub(super) region: Region,
    across: usize,
    /// No other solution is this near in the unknown `across`.
    clearance: f64,
}

getters!(BandProof; clearance: f64; strand: Strand);

impl BandProof {
    pub fn new(window: &Window, root: &Root) -> Self {
        let clearance = root.clearance.min(excess(CORE, root.graph.norm())) * window.unit_across();
        Self {
            strand: window.strand(&root.graph),
            region: window.chart.region,
            across: window.axis_across(),
            clearance,
        }
    }

    /// Whether the solution near `node`, which must be in the link's claim, is on the strand.
    pub fn holds(&self, node: &Node) -> bool {
        let k = self.across;
        let distance = (node.x[k] - self.strand.point(self.strand.parameter(node.x))[k]).abs();
        excess(self.clearance, distance + node.error[k] + self.strand.error[k] + self.strand.drift(node)[k]) > 0.0
    }

    /// The centre and the radius of the arc's derivative by the strand's parameter, at a node that the link holds.
    pub fn slope_at(&self, node: &Node) -> (V4, V4) {
        let (strand, lead) = (&self.strand, self.strand.lead);
        let blur = strand.drift(node)[lead] / strand.offsets[lead].get(1, 0).abs();
        // At degree 15 the second derivative is at most 14 times the top slope, and Horner's rule rounds 32 times.
        let spread = self.slope_error() + strand.top_slope() * (14.0 * blur + 32.0 * UNIT);
        (strand.derivative(strand.parameter(node.x)), spread.up())
    }

    /// Bounds how far the true arc's derivative by the strand's parameter is from the strand's own.
    pub fn slope_error(&self) -> V4 {
        (self.strand.error * CAUCHY[1]).up()
    }
}

#[cfg(test)]
pub(crate) mod tests;
