//! A box that holds exactly one arc (*Link* in `docs/proofs.md`).

use certisect_interval::counted::{Rows, UNIT, V4, up};
use certisect_space::Region;
use multiversion::multiversion;

use crate::guess::newton::Pivot;
use crate::proof::line::{Analysis, NoLoop, ThickLine};
use crate::proof::node::{Mark, Node};
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;
use crate::steer;

/// For every value of the lead in the box there is exactly one solution in it. Only this file makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoxProof {
    pub(super) line: ThickLine,
    /// Each unknown's derivative by the lead lies in `slope ± slope_spread`.
    pub(super) slope: V4,
    pub(super) slope_spread: V4,
    /// The sign of the wedge product's lead throughout the box, or zero if rounding hides it.
    pub(super) minor_sign: f64,
    rows: Rows,
    no_loop: NoLoop,
}

/// How well a box suits its arc, in the box's unit coordinates. It steers the next box.
pub(crate) struct Fit {
    /// See [`Contraction::strain`].
    pub strain: f64,
    /// How far the arc gets from the box's axis: along its slope, and for all other reasons.
    pub slope: V4,
    pub sway: V4,
    /// What a separation of one gap adds to that.
    pub slack: V4,
    /// About the length in model space of each unit.
    pub lengths: V4,
}

impl BoxProof {
    /// `None` if the box may hold a loop. Otherwise there is a proof unless the arc may leave through a side.
    #[inline]
    pub fn new(
        system: &System,
        region: Region,
        lead: usize,
        gap: f64,
        work: &mut Workspace,
    ) -> Option<(Option<Self>, Fit)> {
        let affine = system.linearise(&region, None, work)?;
        let pivot = Pivot::new(&affine.columns, Pivot::wedge(&affine.columns), lead);
        let analysis = Analysis::new(system, region, &affine, pivot, gap, work)?;
        let (no_loop, line) = (analysis.no_loop()?, analysis.line);
        let (slope, sway) = (line.slope.abs() * (V4::ONE - V4::unit(lead)), line.centre.abs() + line.width);
        let proof = ((slope + sway).up().largest() < 1.0).then(|| {
            // Scaling the slope rounds three times.
            let per_lead = region.radius * region.radius[lead].recip();
            Self {
                line,
                slope: line.slope * per_lead,
                slope_spread: ((analysis.slope_spread(&no_loop) + slope * (4.0 * UNIT)) * per_lead).up(),
                minor_sign: minor_sign(&affine.columns, pivot.wedge, lead),
                rows: analysis.rows,
                no_loop,
            }
        });
        Some((proof, Fit { strain: no_loop.strain(), slope, sway, slack: analysis.slack, lengths: affine.lengths }))
    }

    /// Bounds the preconditioned equations from the terms of a series and its error.
    #[inline]
    pub(super) fn precondition(&self, terms: &[V4], error: V4) -> V4 {
        precondition(&self.rows, terms, error)
    }

    /// How far a point of the box is from the solution in its slice, given [`Self::precondition`] of its residual.
    #[inline]
    pub(super) fn distance(&self, preconditioned: V4) -> V4 {
        (self.no_loop.amplify(preconditioned) * self.line.region.radius).up()
    }

    /// The solution in the slice of `guess`, as accurately as rounding allows.
    ///
    /// The tangent has the lead's sign `direction`.
    pub(super) fn node(&self, system: &System, mut x: V4, direction: f64) -> Option<(Node, V4)> {
        let (lead, region) = (self.line.lead, self.line.region);
        let mut previous = f64::INFINITY;
        for round in 0..12 {
            let jet = system.jet(x, previous < steer::CONVERGED || round > 5);
            let wedge = Pivot::wedge(&jet.columns);
            let step = Pivot::new(&jet.columns, wedge, lead).step(jet.value);
            let size = (step.abs() / region.radius).largest();
            if (previous < steer::CONVERGED || round > 5)
                && (step.abs().at_most(system.fuzz * 4.0) || size > 0.5 * previous)
            {
                let error = self.distance(self.precondition(&[jet.value], jet.noise));
                let node = Node(Mark { x, tangent: jet.unit(wedge * (direction * wedge[lead].signum())), error });
                let valid = region.inner(system.fuzz).contains(node.enclosure()) && node.tangent.is_finite();
                return valid.then_some((node, jet.metric));
            }
            // At a crease Newton's step can overshoot, where the box's own preconditioner still contracts.
            let others = V4::ONE - V4::unit(lead);
            x += if size < previous.min(1.0) { step } else { -self.rows.apply(jet.value) * others * region.radius };
            previous = size;
        }
        None
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn precondition(rows: &Rows, terms: &[V4], error: V4) -> V4 {
    let (mut sum, mut magnitude) = (V4::ZERO, V4::ZERO);
    for &term in terms {
        sum += rows.apply(term).abs();
        magnitude += term.abs();
    }
    // A row of four terms rounds each of them four times at most.
    sum + rows.bound(error + magnitude * (4.0 * UNIT))
}

/// The sign of `value ± error`, or zero if it has none.
pub(super) fn sure_sign(value: f64, error: f64) -> f64 {
    if value.abs() > error { value.signum() } else { 0.0 }
}

/// The sign of lane `lead` of the exact wedge product of `columns`, whose computed value is `wedge`.
#[inline]
pub(super) fn minor_sign(columns: &[V4; 4], wedge: V4, lead: usize) -> f64 {
    let [a, b, c] = [1, 2, 3].map(|step| columns[(lead + step) & 3].abs());
    let terms = (0..3).map(|k| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] + b[(k + 2) % 3] * c[(k + 1) % 3]));
    // Each of the six products is rounded twice, once in the cross product and twice in the sum.
    sure_sign(wedge[lead], up(5.0 * UNIT * terms.sum::<f64>()))
}

#[cfg(test)]
mod tests;
