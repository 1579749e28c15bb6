//! A box that holds exactly one arc (*Link* in `docs/proofs.md`).

use super::heading::minor_sign;
use super::line::{Analysis, Contraction, ThickLine};
use super::{Link, Node, Proof};
use crate::system::{Piece, Pivot, System, Workspace};
use certisect_interval::counted::{Rows, UNIT, V4};
use certisect_space::{Aabb, Region};

/// A box reaches this much further than its nodes, so that neighbours overlap.
const OVERHANG: f64 = 1.15;
/// The room on each side of the tangent, as a fraction of the half step.
const CLEARANCE: f64 = 0.6;
/// Steps are steered to this strain. More makes longer links but amplifies the fit's residual.
const STRAIN: f64 = 0.6;

/// For every value of the lead in the box there is exactly one solution in it. Only this file makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoxProof {
    pub line: ThickLine,
    /// Each unknown's derivative by the lead lies in `slope ± slope_spread`.
    pub slope: V4,
    pub slope_spread: V4,
    /// The sign of the wedge product's lead throughout the box, or zero if rounding hides it.
    pub(super) minor_sign: f64,
    rows: Rows,
    contraction: Contraction,
}

/// A box that proved nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Failure {
    /// How many times too large the box seems to be.
    pub excess: f64,
    /// If the minor is regular: the factors by which the box would have to grow to hold the arc.
    pub growth: Option<V4>,
}

/// How well a box suits its arc. The fields are those of [`Stride`] and [`Link`].
struct Fit {
    usage: f64,
    shallow: bool,
    slack: V4,
}

impl BoxProof {
    fn new(
        system: &System,
        region: Region,
        lead: usize,
        gap: f64,
        work: &mut Workspace,
    ) -> Result<(Self, Fit), Failure> {
        let hopeless = Failure { excess: 2.5, growth: None };
        let affine = system.linearise(&region, None, work).ok_or(hopeless)?;
        let pivot = Pivot::new(&affine.columns, Pivot::wedge(&affine.columns), lead);
        let analysis = Analysis::new(system, region, &affine, pivot, gap, work).ok_or(hopeless)?;
        let contraction = analysis.contraction().ok_or(hopeless)?;
        let (line, others) = (analysis.line, V4::ONE - V4::unit(lead));
        let (slope, sway) = (line.slope.abs() * others, line.centre.abs() + line.width);
        let crowding = (sway / (V4::ONE - slope).max(V4::splat(0.05))).largest();
        let usage = (contraction.strain / STRAIN).max(crowding / 0.8);
        if !(slope + sway).up().at_most(V4::splat(0.999)) || contraction.strain > 0.85 {
            return Err(Failure { excess: usage.clamp(1.3, 4.0), growth: Some((slope + sway) * others) });
        }
        let per_lead = region.radius * region.radius[lead].recip();
        let slope_spread = (analysis.slope_spread(&contraction) + slope * (4.0 * UNIT)) * per_lead;
        let proof = Self {
            line,
            slope: line.slope * per_lead,
            slope_spread: slope_spread.up(),
            minor_sign: minor_sign(&affine.columns, pivot.wedge, lead),
            rows: analysis.rows,
            contraction,
        };
        // The slack times the strain is the gap times the curvature over the squared angle.
        let shallow =
            32.0 * (analysis.slack * affine.lengths).largest() * contraction.strain > affine.lengths.largest();
        Ok((proof, Fit { usage, shallow, slack: analysis.slack * region.radius }))
    }

    /// A proof for a box just large enough for `bounds`, whose slopes are sharper than those of a whole link.
    pub fn around(system: &System, bounds: Aabb, lead: usize, metric: V4, work: &mut Workspace) -> Option<Self> {
        let tight = bounds.region();
        let lengths = metric.map(f64::sqrt);
        let reach = (tight.radius * lengths).largest() * 2.0 + system.size * 1e-8;
        let mut radius = V4::from_fn(|k| if k < system.active { 2.0 * reach / lengths[k] } else { 1.0 });
        radius[lead] = 1.01 * tight.radius[lead] + 4.0 * system.fuzz[lead] + 0.01 * radius[lead];
        Self::new(system, Region { centre: tight.centre, radius }, lead, 0.0, work).ok().map(|(proof, ..)| proof)
    }

    /// Bounds the preconditioned equations from the terms of a series and its error.
    #[inline]
    pub fn precondition(&self, terms: &[V4], error: V4) -> V4 {
        let (mut sum, mut magnitude) = (V4::ZERO, V4::ZERO);
        for &term in terms {
            sum += self.rows.apply(term).abs();
            magnitude += term.abs();
        }
        sum + self.rows.bound(error + magnitude * (4.0 * UNIT))
    }

    /// How far a point of the box is from the solution in its slice, given [`Self::precondition`] of its residual.
    #[inline]
    pub fn distance(&self, preconditioned: V4) -> V4 {
        (self.contraction.amplify(preconditioned) * self.line.region.radius).up()
    }

    /// The solution in the slice of `guess`, as accurately as rounding allows.
    ///
    /// The tangent has the lead's sign `direction`.
    pub fn node(&self, system: &System, mut x: V4, direction: f64) -> Option<(Node, V4)> {
        let (lead, region) = (self.line.lead, self.line.region);
        let mut previous = f64::INFINITY;
        for round in 0..12 {
            let jet = system.jet(x, previous < 1e-6 || round > 5);
            let wedge = Pivot::wedge(&jet.columns);
            let step = Pivot::new(&jet.columns, wedge, lead).step(jet.value);
            let size = (step.abs() / region.radius).largest();
            if (previous < 1e-6 || round > 5) && (step.abs().at_most(system.fuzz * 4.0) || size > 0.5 * previous) {
                let error = self.distance(self.precondition(&[jet.value], jet.noise));
                let node = Node { x, tangent: jet.unit(wedge * (direction * wedge[lead].signum())), error };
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

/// A link, the metric at its far end, and how much of the possible step it used.
pub(super) struct Stride {
    pub link: Link,
    pub metric: V4,
    pub usage: f64,
    /// The arc is so shallow that a contact may be near, which only the gap function can tell.
    pub shallow: bool,
}

/// Where the next box starts, and which way it goes.
pub(super) struct Start<'a> {
    pub node: &'a Node,
    pub metric: V4,
    /// The change of the tangent per unit of length.
    pub bend: V4,
}

impl Start<'_> {
    pub fn lead(&self) -> usize {
        (self.node.tangent * self.node.tangent * self.metric).largest_lane()
    }

    /// The longest half step whose box stays among a few pieces.
    pub fn longest_step(&self, system: &System, piece: Piece) -> f64 {
        (0..system.active).fold(f64::INFINITY, |step, k| {
            let axis = &system.axes[k];
            let window =
                axis.range((piece[k] + 1).min(axis.pieces() - 1))[1] - axis.range(piece[k].saturating_sub(1))[0];
            let room = if axis.is_closed() { (0.4 * window).min(0.2 * axis.width()) } else { 0.4 * window.max(0.0) };
            let room = if axis.pieces() == 1 && !axis.is_closed() { 2.0 * room } else { room };
            step.min(room / (OVERHANG * self.node.tangent[k].abs() + CLEARANCE / self.metric[k].sqrt()))
        })
    }

    pub fn region(&self, system: &System, step: f64, lead: usize) -> Region {
        let mut bend = self.bend * step;
        bend = bend - self.node.tangent * (bend[lead] / self.node.tangent[lead]);
        let size = (bend * bend).dot(self.metric).sqrt();
        let bend = bend
            * if size < 0.4 {
                1.0
            } else if size.is_finite() {
                0.4 / size
            } else {
                return self.straight(system, step, lead);
            };
        let mut region = self.straight(system, step, lead);
        region.centre += bend * (0.75 * step);
        region.radius += ((self.node.tangent + bend).abs() - self.node.tangent.abs()).max(V4::ZERO) * (OVERHANG * step);
        region
    }

    fn straight(&self, system: &System, step: f64, lead: usize) -> Region {
        let advance = self.node.tangent * step;
        let radius = V4::from_fn(|k| match k {
            _ if k >= system.active => 1.0,
            _ if k == lead => OVERHANG * advance[k].abs(),
            _ => OVERHANG * advance[k].abs() + CLEARANCE * step / self.metric[k].sqrt(),
        });
        Region { centre: self.node.x + advance, radius }
    }

    /// Tries to cross `region`. The start is only a guess if it is not `anchored`, and is then replaced.
    pub fn stride(
        &self,
        system: &System,
        (region, lead): (Region, usize),
        anchored: bool,
        gap: f64,
        work: &mut Workspace,
    ) -> Result<Stride, Failure> {
        let (proof, Fit { usage, shallow, slack }) = BoxProof::new(system, region, lead, gap, work)?;
        let lost = Failure { excess: 2.0, growth: None };
        let (claim, direction) = (region.inner(system.fuzz), self.node.tangent[lead].signum());
        let from = if anchored { *self.node } else { proof.node(system, self.node.x, direction).ok_or(lost)?.0 };
        if !claim.contains(from.enclosure()) {
            return Err(lost);
        }
        let (to, metric) = proof.node(system, proof.line.point(direction / OVERHANG), direction).ok_or(lost)?;
        Ok(Stride { link: Link { from, to, lead, claim, slack, proof: Proof::Box(proof) }, metric, usage, shallow })
    }
}

#[cfg(test)]
mod tests;
