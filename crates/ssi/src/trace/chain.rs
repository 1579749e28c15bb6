//! What tracing leaves behind: points on the curve, links between them, and chains of links.

use super::BoxProof;
use crate::gap::BandProof;
use crate::system::System;
use certisect_interval::counted::V4;
use certisect_space::Aabb;

/// A point with a true solution within `error` of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub x: V4,
    /// A guess of length one, pointing along the chain.
    pub tangent: V4,
    pub error: V4,
}

impl Node {
    #[inline]
    pub fn enclosure(&self) -> Aabb {
        Aabb::around(self.x, self.error)
    }

    pub fn reversed(self) -> Self {
        Self { tangent: -self.tangent, ..self }
    }

    pub fn mirrored(self) -> Self {
        Self { x: self.x.mirrored(), tangent: self.tangent.mirrored(), error: self.error.mirrored() }
    }

    /// The same point with its parameters on `reference`'s side of each seam.
    #[inline]
    pub fn near(self, system: &System, reference: V4) -> Self {
        self.moved_to(system, system.near(self.x, reference))
    }

    #[inline]
    pub fn wrapped(self, system: &System) -> Self {
        self.moved_to(system, system.wrap(self.x))
    }

    #[inline]
    fn moved_to(self, system: &System, x: V4) -> Self {
        if x == self.x { self } else { Self { x, error: (self.error + system.fuzz).up(), ..self } }
    }
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant)] // Nearly every link is a box, and boxing it would allocate for each.
pub(crate) enum Proof {
    /// A box with a regular Jacobian minor, which may straddle knot lines and seams.
    Box(BoxProof),
    /// A band in a chart of the gap function, within one piece.
    Band(Box<BandProof>),
}

/// A stretch of one arc, which is a graph over the unknown `lead` and passes through both nodes.
#[derive(Debug)]
pub(crate) struct Link {
    pub from: Node,
    pub to: Node,
    pub lead: usize,
    /// The solutions in here, for a band only those in the band, are on the reported chain.
    pub claim: Aabb,
    /// How far the arc moves in each unknown when the surfaces part by one gap.
    pub slack: V4,
    pub proof: Proof,
}

impl Link {
    /// The middle of the link, on whose side of each seam its coordinates are.
    #[inline]
    pub fn centre(&self) -> V4 {
        match &self.proof {
            Proof::Box(proof) => proof.line.region.centre,
            Proof::Band(proof) => proof.strand.centre,
        }
    }

    /// Whether the solution near `node`, which is in the link's coordinates, is provably on the link's arc.
    pub fn holds(&self, node: &Node) -> bool {
        self.claim.contains(node.enclosure())
            && match &self.proof {
                Proof::Box(_) => true,
                Proof::Band(proof) => proof.holds(node),
            }
    }

    /// Whether the solution near `node` may be on the link's arc.
    pub fn touches(&self, node: &Node) -> bool {
        self.claim.meets(node.enclosure())
            && match &self.proof {
                Proof::Box(_) => true,
                Proof::Band(proof) => proof.strand.touches(node),
            }
    }

    /// One where the lead grows from `from` to `to`, and minus one where it falls.
    #[inline]
    pub fn direction(&self) -> f64 {
        (self.from.tangent[self.lead] + self.to.tangent[self.lead]).signum()
    }

    pub fn reverse(&mut self) {
        (self.from, self.to) = (self.to.reversed(), self.from.reversed());
    }

    /// Gives up the claim to everything past `end`, where the chain stops.
    pub fn disclaim_beyond(&mut self, end: &Node) {
        let (k, enclosure) = (self.lead, end.enclosure());
        if self.direction() > 0.0 {
            self.claim.hi[k] = self.claim.hi[k].min(enclosure.lo[k]);
        } else {
            self.claim.lo[k] = self.claim.lo[k].max(enclosure.hi[k]);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The chain came back to its start.
    Closed,
    /// It is well outside the domain.
    Outside,
    /// No further link could be proved, or the surfaces are in contact ahead.
    Stuck,
}

/// Links along one arc. Each link's `to` is the same solution as the next one's `from`.
#[derive(Debug)]
pub(crate) struct Chain {
    pub links: Vec<Link>,
    pub endings: [Ending; 2],
    /// About how far beyond each end the contact is that stopped it; zero if none did.
    pub to_contacts: [f64; 2],
}
