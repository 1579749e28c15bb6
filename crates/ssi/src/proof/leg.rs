//! The parts into which links are cut. Legs only come from links and from other legs, so they leave nothing out.

use certisect_interval::counted::V4;

use crate::proof::link::{Link, Proof};
use crate::proof::node::Mark;
use crate::proof::system::{Piece, System};

/// Part of one link. A mark that is a cut has no error of its own: it only names a slice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub(super) link: usize,
    pub(super) piece: Piece,
    /// In the piece's parameters; adding `shift` gives the link's.
    pub(super) from: Mark,
    pub(super) to: Mark,
    pub(super) shift: V4,
    /// The walls of the domain that the leg cannot be told from, and how far from them it can be.
    pub(super) walls: u8,
    pub(super) band: V4,
    /// A curve this near a knot line is taken to be on either side of it.
    pub snap: V4,
}

getters!(Leg; link: usize, piece: Piece, walls: u8; from: Mark, to: Mark);

impl Leg {
    /// All of the link with this index. A box's leg still has to be placed in a piece.
    pub fn of(index: usize, link: &Link, snap: V4) -> Self {
        let piece = if let Proof::Band(band) = &link.proof { band.strand.piece } else { [0; 4] };
        Self { link: index, piece, from: *link.from, to: *link.to, shift: V4::ZERO, walls: 0, band: V4::ZERO, snap }
    }

    /// The leg in the parameters of `piece`, which are `shift` less: nothing, or whole periods.
    pub fn placed(self, system: &System, piece: Piece, shift: V4) -> Self {
        let moved = |mark: Mark| match shift == V4::ZERO {
            true => mark,
            false => Mark { x: mark.x - shift, error: (mark.error + system.fuzz).up(), ..mark },
        };
        Self { piece, from: moved(self.from), to: moved(self.to), shift: self.shift + shift, ..self }
    }

    /// Makes the leg start exactly where `last` ends, if only the rounding of a seam differs.
    pub fn follow(&mut self, system: &System, last: &Self) {
        let distance = (self.from.x - last.to.x).abs();
        for k in (0..4).filter(|&k| distance[k] > 0.0 && distance[k] <= 4.0 * system.fuzz[k]) {
            self.from.x[k] = last.to.x[k];
            self.from.error[k] += 2.0 * distance[k];
        }
    }

    pub fn split(&self, cut: Mark) -> [Self; 2] {
        [Self { to: cut, ..*self }, Self { from: cut, ..*self }]
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to.reversed(), to: self.from.reversed(), ..self }
    }
}

#[cfg(test)]
mod tests;
