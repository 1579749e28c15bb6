//! What the search finds besides chains: the pieces from which contacts are assembled.

use certisect_geometry::Reason;
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::overlaps::Overlaps;
use crate::proof::cell::Cell;
use crate::proof::speck::{Content, Speck};
use crate::proof::strand::Strand;
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;
use crate::proof::trail::Contact;

#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub specks: Vec<Speck>,
    /// Where a sheet passes through itself in a pole.
    pub poles: Vec<Speck>,
    pub contacts: Vec<Contact>,
    /// Where shallow arcs cross knot lines. Each becomes a speck unless a link covers it in the end.
    pub doubts: Vec<(Strand, [f64; 2])>,
    pub overlaps: Overlaps,
    pub unresolved: Vec<(Aabb, Reason)>,
}

impl Findings {
    /// Adds the ball about `x` that holds the positions over `cell`.
    pub fn add_speck(&mut self, system: &System, cell: Cell, x: V4, content: Content, work: &mut Workspace) {
        match Speck::over(system, cell, x, content, work) {
            Some(speck) => self.specks.push(speck),
            None if content.may_solve() => self.give_up(system, cell, Reason::Degenerate, work),
            None => {}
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
        let Self { specks, poles, contacts, doubts, overlaps, unresolved } = other;
        self.specks.extend(specks);
        self.poles.extend(poles);
        self.contacts.extend(contacts);
        self.doubts.extend(doubts);
        self.overlaps.append(overlaps);
        self.unresolved.extend(unresolved);
    }
}
