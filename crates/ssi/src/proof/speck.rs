//! Balls in model space that hold solutions, and the contact points that they make (*Separation* in `docs/proofs.md`).

use std::array::from_fn;

use certisect_interval::counted::{Bound, V4};
use certisect_space::Region;
use certisect_taylor::Univariate;

use crate::proof::cell::Cell;
use crate::proof::span::Span;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Piece, System};

/// What is known of the solutions in a speck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Content {
    /// There are none. The speck only connects its neighbours.
    Empty,
    /// There are none, but the surfaces are tangent within the gap.
    NearMiss,
    Possible,
    /// There may be one at which the surfaces are tangent.
    Singular,
    /// The speck is the point of tangency itself, and covers nothing.
    Tangency,
}

impl Content {
    pub fn may_solve(self) -> bool {
        matches!(self, Self::Possible | Self::Singular)
    }
}

/// A small ball in model space that holds the solutions of a cell that nothing else accounts for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Speck {
    /// The unknowns at the ball's centre.
    pub x: V4,
    pub piece: Piece,
    pub position: V4,
    pub radius: Bound,
    pub content: Content,
}

impl Speck {
    /// The ball about `x` that holds the positions over `cell`.
    pub fn over(system: &System, cell: Cell, x: V4, content: Content, work: &mut Workspace) -> Option<Self> {
        let (walls, mut region) = (system.piece_box(cell.piece), cell.bounds.region());
        let x = x.max(walls.lo).min(walls.hi);
        let position = system.jet_on(cell.piece, x, false).position;
        region.radius = region.radius.max(system.fuzz);
        let radius = system.image(&region, Some(cell.piece), work)?.0.farthest_from(position);
        radius.is_finite().then_some(Self { x, piece: cell.piece, position, radius, content })
    }

    /// Bounds the distance from `point` to the speck's solutions.
    pub fn farthest_from(&self, point: V4) -> Bound {
        Bound::distance(self.position, point) + self.radius
    }
}

/// A contact point, which becomes a touch or a branch point, or a point of a curve, by how many paths end in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub position: V4,
    /// The solutions that it stands for, and the surfaces at its parameters, are within this of it.
    pub radius: Bound,
    /// How far its surroundings reach in which curves cannot be told apart.
    pub reach: f64,
    /// If it is a branch point, the true one is within this of it.
    pub blur: Bound,
    pub gap: Bound,
    /// Which of the appended networks it came from.
    pub part: usize,
    pub x: V4,
    pub sources: [usize; 2],
    pub has_parameters: [bool; 2],
}

impl Spot {
    /// The spot at parameters of a piece, whose radius so far only covers the surfaces there.
    ///
    /// `None` unless they are proved to come within `widest` of each other.
    pub fn at(system: &System, piece: Piece, x: V4, widest: f64, work: &mut Workspace) -> Option<Self> {
        let jet = system.jet_on(piece, x, true);
        let (position, residual) = (jet.position, (jet.value.abs() + jet.noise).truncated().up());
        let rounding =
            system.image(&Region { centre: x, radius: system.fuzz }, Some(piece), work)?.0.farthest_from(position);
        let track = || from_fn(|k| Univariate::constant(position[k], 15).widened(rounding.get()));
        let gap = system.separation_along(track, residual, widest);
        let radius = if system.active == 4 { rounding + gap } else { rounding };
        let has_parameters = [0, 1].map(|side| system.has_parameters(side));
        gap.is_within(widest).then_some(Self {
            position,
            radius,
            reach: 0.0,
            blur: Bound::ZERO,
            gap,
            part: 0,
            x,
            sources: [0, 0],
            has_parameters,
        })
    }

    /// The point of a span at `t`.
    pub fn on(span: &Span, t: f64, part: usize) -> Self {
        let (position, x) = (span.model.jet(t).0, span.params.jet(t).0.max(span.ranges.lo).min(span.ranges.hi));
        let (radius, Span { gap, sources, has_parameters, .. }) = (span.error + span.model.rounding_in_space(), *span);
        Self { position, radius, reach: 0.0, blur: Bound::ZERO, gap, part, x, sources, has_parameters }
    }
}

#[cfg(test)]
mod tests;
