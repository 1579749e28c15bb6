//! Proves that two consecutive links run the same way through their common node (*Direction* in `docs/proofs.md`).

use certisect_interval::counted::V4;

use crate::proof::boxed::sure_sign;
use crate::proof::link::{Link, Proof};
use crate::proof::node::Node;

/// What is proved about the way in which a link passes a node. Each sign is zero where nothing is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heading {
    /// How each unknown moves.
    signs: V4,
    /// Positive along the wedge product of the Jacobian's rows.
    orientation: f64,
}

impl Heading {
    /// At a node that the link holds.
    #[inline]
    pub fn of(link: &Link, node: &Node) -> Self {
        let ((slope, spread), orientation) = match &link.proof {
            Proof::Box(proof) => ((proof.slope, proof.slope_spread), proof.minor_sign),
            Proof::Band(band) => (band.slope_at(node), 0.0),
        };
        let mut signs = slope.zip(spread, sure_sign);
        signs[link.lead] = 1.0;
        Self { signs: signs * link.direction(), orientation: orientation * link.direction() }
    }

    pub fn reversed(self) -> Self {
        Self { signs: -self.signs, orientation: -self.orientation }
    }

    /// Any one sign that both know decides, since there are only two ways along an arc.
    #[inline]
    pub fn agrees_with(&self, other: &Self) -> bool {
        (self.signs * other.signs).sum() + self.orientation * other.orientation > 0.0
    }
}
