//! A stretch of one arc between two nodes (*Link* in `docs/proofs.md`).

use certisect_interval::counted::{V4, below};
use certisect_space::Aabb;

use crate::proof::band::BandProof;
use crate::proof::boxed::BoxProof;
use crate::proof::node::{Mark, Node, Origin};
use crate::proof::slices::CORE;
use crate::proof::strand::Side;
use crate::proof::system::System;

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
    pub(super) from: Node,
    pub(super) to: Node,
    pub(super) lead: usize,
    /// The solutions in here, for a band only those in the band, are on the reported chain.
    pub(super) claim: Aabb,
    /// How far the arc moves in each unknown when the surfaces part by one gap.
    pub slack: V4,
    pub(super) proof: Proof,
}

getters!(Link; lead: usize, claim: Aabb; from: Node, to: Node, proof: Proof);

/// Why a band makes no link.
pub(crate) enum NoBand {
    /// The arc leaves the piece at once, or runs along its edge.
    AtKnot,
    /// The band is not proved to hold the origin.
    Lost,
}

impl Link {
    /// The link from `origin` to the slice at the share `reach` of a box, and the metric there.
    #[inline]
    pub fn through_box(system: &System, proof: BoxProof, origin: &Origin, reach: f64, slack: V4) -> Option<(Self, V4)> {
        let (lead, claim) = (proof.line.lead, proof.line.region.inner(system.fuzz));
        let direction = origin.tangent[lead].signum();
        let from = match origin {
            Origin::Node(node) => *node,
            Origin::Guess(guess) => proof.node(system, guess.x, direction)?.0,
        };
        claim.contains(from.enclosure()).then_some(())?;
        let (to, metric) = proof.node(system, proof.line.point(direction * reach), direction)?;
        Some((Self { from, to, lead, claim, slack, proof: Proof::Box(proof) }, metric))
    }

    /// The link from `origin` to the parameter `reach` of a band, or to a knot line that is at least `least` ahead.
    pub fn along_band(
        system: &System,
        mut band: BandProof,
        origin: &Origin,
        [least, reach]: [f64; 2],
        slack: V4,
    ) -> Result<Self, NoBand> {
        let (strand, walls) = (&band.strand, system.knot_walls(band.strand.piece));
        let (lead, entry) = (strand.lead, strand.parameter(origin.x));
        let direction = origin.tangent[lead].signum();
        let margin = (strand.error + strand.rounding() + system.fuzz) * 2.0;
        let zones = strand.zones([-CORE, CORE], &walls, margin);
        let inside =
            zones.iter().find(|zone| zone.side == Side::Inside && zone.range[0] < entry && entry < zone.range[1]);
        let range = inside.ok_or(NoBand::AtKnot)?.range;
        // The last node's enclosure must be within the claim, which stops one margin short of the zone's end.
        let inset = 8.0 * margin[lead] / strand.offsets[lead].get(1, 0).abs();
        let exit = (direction * reach).min(range[1] - inset).max(range[0] + inset);
        if !below(least, (exit - entry) * direction) {
            return Err(NoBand::AtKnot);
        }
        let node_at = |t: f64| {
            let x = strand.point(t);
            let tangent = system.jet_on(strand.piece, x, false).unit(strand.derivative(t) * direction);
            Node(Mark { x, tangent, error: (strand.error + strand.rounding()).up() })
        };
        let (from, to) = (if let Origin::Node(node) = origin { *node } else { node_at(entry) }, node_at(exit));
        let mut claim = band.region.inner(system.fuzz);
        claim.lo[lead] = strand.point(range[0])[lead] + margin[lead];
        claim.hi[lead] = strand.point(range[1])[lead] - margin[lead];
        // The solution at the start has a slightly different lead from the point at which the strand is cut.
        band.strand.error = (strand.error + strand.drift(&from)).up();
        // The chart knows one piece only. Beyond a knot line, a solution near the strand may be on another arc.
        let link = Self { from, to, lead, claim: claim.intersection(walls), slack, proof: Proof::Band(Box::new(band)) };
        if link.holds(&from) && to.tangent.is_finite() { Ok(link) } else { Err(NoBand::Lost) }
    }

    /// About how far the lead of a point is ahead of the link's start.
    #[inline]
    pub fn ahead(&self, mark: &Mark) -> f64 {
        (mark.x[self.lead] - self.from.x[self.lead]) * self.direction()
    }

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
    pub fn touches(&self, node: &Mark) -> bool {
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

    pub(super) fn reverse(&mut self) {
        (self.from, self.to) = (self.to.reversed(), self.from.reversed());
    }

    /// Gives up the claim to everything past `end`, where the chain stops.
    pub(super) fn disclaim_beyond(&mut self, end: &Node) {
        let (k, enclosure) = (self.lead, end.enclosure());
        if self.direction() > 0.0 {
            self.claim.hi[k] = self.claim.hi[k].min(enclosure.lo[k]);
        } else {
            self.claim.lo[k] = self.claim.lo[k].max(enclosure.hi[k]);
        }
    }
}
