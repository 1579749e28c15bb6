//! Proves that two consecutive links run the same way through their common node (*Direction* in `docs/proofs.md`).

use super::{Link, Node, Proof};
use certisect_interval::counted::{UNIT, V4, up};

/// What is proved about the way in which a link passes a node. Each sign is zero where nothing is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heading {
    /// How each unknown moves.
    signs: V4,
    /// Positive along the wedge product of the Jacobian's rows.
    orientation: f64,
}

/// The sign of `value ± error`, or zero if it has none.
fn sure_sign(value: f64, error: f64) -> f64 {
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
