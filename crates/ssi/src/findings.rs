//! What the search finds besides chains: the pieces from which contacts are assembled.

use certisect_geometry::{CurveKind, Reason};

use crate::gap::Overlaps;
use crate::strand::Strand;
use crate::system::{Piece, System, Workspace};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

/// A box of the unknowns within one piece.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub bounds: Aabb,
    pub piece: Piece,
}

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
    pub radius: f64,
    pub content: Content,
}

/// A stretch of a strand that is to be reported as a contact. Its solutions are within the strand's error of it.
#[derive(Clone, Debug)]
pub(crate) struct Contact {
    pub strand: Strand,
    pub range: [f64; 2],
    pub kind: CurveKind,
    /// It is outside its tile, and most likely repeats a neighbour's.
    pub spare: bool,
    /// Bounds the equations on a curve within the strand's error of it.
    pub residual: V4,
    /// How far the surfaces move in all when that curve is brought within their pieces.
    pub overshoot: f64,
    /// On the floor of a valley, about how far to each side the surfaces stay within the gap. Elsewhere zero.
    pub breadth: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub specks: Vec<Speck>,
    pub contacts: Vec<Contact>,
    /// Where shallow arcs cross knot lines. Each becomes a speck unless a link covers it in the end.
    pub doubts: Vec<(Strand, [f64; 2])>,
    pub overlaps: Overlaps,
    pub unresolved: Vec<(Aabb, Reason)>,
}

impl Findings {
    /// Adds the ball about `x` that holds the positions over `cell`.
    pub fn add_speck(&mut self, system: &System, cell: Cell, x: V4, content: Content, work: &mut Workspace) {
        let walls = system.piece_box(cell.piece);
        let x = x.max(walls.lo).min(walls.hi);
        let position = system.jet_on(cell.piece, x, false).position;
        let mut region = cell.bounds.region();
        region.radius = region.radius.max(system.fuzz);
        match system.image(&region, Some(cell.piece), work) {
            Some((image, _)) if position.is_finite() => {
                let radius = (image.hi - position).max(position - image.lo).truncated().length_up();
                self.specks.push(Speck { x, piece: cell.piece, position, radius, content });
            }
            _ if content.may_solve() => self.give_up(system, cell, Reason::Degenerate, work),
            _ => {}
        }
    }

    /// Adds the ball that holds a stretch of a strand.
    pub fn add_stretch(
        &mut self,
        system: &System,
        strand: &Strand,
        range: [f64; 2],
        content: Content,
        work: &mut Workspace,
    ) {
        let cell = Cell { bounds: strand.bounds(range), piece: strand.piece };
        self.add_speck(system, cell, strand.point(0.5 * (range[0] + range[1])), content, work);
    }

    /// Adds `count` balls, and at least one, that hold what a stretch of a strand stands for within `walls`.
    pub fn add_beads(
        &mut self,
        system: &System,
        strand: &Strand,
        [from, to]: [f64; 2],
        (count, walls): (usize, Aabb),
        work: &mut Workspace,
    ) {
        let count = count.max(1);
        let cut = |k: usize| if k == count { to } else { from + (to - from) * (k as f64 / count as f64) };
        let beads = (0..count).map(|k| strand.bounds([cut(k), cut(k + 1)]).intersection(walls));
        for bounds in beads.filter(|bounds| !bounds.is_empty()) {
            self.add_speck(system, Cell { bounds, piece: strand.piece }, bounds.centre(), Content::Possible, work);
        }
    }

    pub fn give_up(&mut self, system: &System, cell: Cell, reason: Reason, work: &mut Workspace) {
        self.unresolved.push((system.safe_bounds(cell.bounds, Some(cell.piece), work), reason));
    }

    pub fn append(&mut self, other: Self) {
        let Self { specks, contacts, doubts, overlaps, unresolved } = other;
        self.specks.extend(specks);
        self.contacts.extend(contacts);
        self.doubts.extend(doubts);
        self.overlaps.append(overlaps);
        self.unresolved.extend(unresolved);
    }
}
