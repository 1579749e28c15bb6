//! Chooses the box for the next link.

use certisect_interval::counted::V4;
use certisect_space::Region;

use crate::proof::boxed::{BoxProof, Fit};
use crate::proof::link::Link;
use crate::proof::node::Origin;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Piece, System};
use crate::steer;

/// A box that proved nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    /// How many times too large the box seems to be.
    pub excess: f64,
    /// If the minor is regular: the factors by which the box would have to grow to hold the arc.
    pub growth: Option<V4>,
}

/// A link, the metric at its far end, and how much of the possible step it used.
pub(crate) struct Stride {
    pub link: Link,
    pub metric: V4,
    pub usage: f64,
    /// The arc is so shallow that a contact may be near, which only the gap function can tell.
    pub shallow: bool,
}

/// Where the next box starts, and which way it goes.
pub(crate) struct Start<'a> {
    pub node: &'a Origin,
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
            let room = if axis.is_closed() {
                (steer::WINDOW_SHARE * window).min(steer::PERIOD_SHARE * axis.width())
            } else {
                steer::WINDOW_SHARE * window.max(0.0)
            };
            let room = if axis.pieces() == 1 && !axis.is_closed() { 2.0 * room } else { room };
            step.min(room / (steer::OVERHANG * self.node.tangent[k].abs() + steer::CLEARANCE / self.metric[k].sqrt()))
        })
    }

    pub fn region(&self, system: &System, step: f64, lead: usize) -> Region {
        let mut bend = self.bend * step;
        bend = bend - self.node.tangent * (bend[lead] / self.node.tangent[lead]);
        let size = (bend * bend).dot(self.metric).sqrt();
        let bend = bend
            * if size < steer::MOST_BEND {
                1.0
            } else if size.is_finite() {
                steer::MOST_BEND / size
            } else {
                return self.straight(system, step, lead);
            };
        let mut region = self.straight(system, step, lead);
        region.centre += bend * (0.75 * step);
        region.radius +=
            ((self.node.tangent + bend).abs() - self.node.tangent.abs()).max(V4::ZERO) * (steer::OVERHANG * step);
        region
    }

    fn straight(&self, system: &System, step: f64, lead: usize) -> Region {
        let advance = self.node.tangent * step;
        let radius = V4::from_fn(|k| match k {
            _ if k >= system.active => 1.0,
            _ if k == lead => steer::OVERHANG * advance[k].abs(),
            _ => steer::OVERHANG * advance[k].abs() + steer::CLEARANCE * step / self.metric[k].sqrt(),
        });
        Region { centre: self.node.x + advance, radius }
    }

    /// Tries to cross `region`.
    pub fn stride(
        &self,
        system: &System,
        (region, lead): (Region, usize),
        gap: f64,
        work: &mut Workspace,
    ) -> Result<Stride, Failure> {
        let hopeless = Failure { excess: steer::HOPELESS_SHRINK, growth: None };
        let (proof, Fit { strain, slope, sway, slack, lengths }) =
            BoxProof::new(system, region, lead, gap, work).ok_or(hopeless)?;
        let crowding = (sway / (V4::ONE - slope).max(V4::splat(0.05))).largest();
        let usage = (strain / steer::AIMED_STRAIN).max(crowding / steer::AIMED_CROWDING);
        let Some(proof) = proof.filter(|_| (slope + sway).largest() <= steer::FULLEST && strain <= steer::WORST_STRAIN)
        else {
            return Err(Failure {
                excess: usage.clamp(1.3, 4.0),
                growth: Some((slope + sway) * (V4::ONE - V4::unit(lead))),
            });
        };
        // The slack times the strain is the gap times the curvature over the squared angle.
        let shallow = steer::SHALLOW * (slack * lengths).largest() * strain > lengths.largest();
        let link = Link::through_box(system, proof, self.node, steer::OVERHANG.recip(), slack * region.radius);
        link.map(|(link, metric)| Stride { link, metric, usage, shallow }).ok_or(Failure { excess: 2.0, growth: None })
    }
}
