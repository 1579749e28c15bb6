//! The cells that wait for another round.

use crate::findings::Findings;
use crate::proof::cell::Cell;
use crate::search::cell::Examiner;
use crate::trace::march::Tracer;

#[derive(Debug, Default)]
pub(crate) struct Queues {
    pub pending: Vec<Cell>,
    /// For the gap function.
    pub hard: Vec<Cell>,
    /// The work so far, counted in cells.
    pub spent: usize,
    /// The cells that no chart fitted, however small.
    pub abandoned: usize,
}

impl Queues {
    pub fn append(&mut self, Self { pending, hard, spent, abandoned }: Self) {
        self.pending.extend(pending);
        self.hard.extend(hard);
        (self.spent, self.abandoned) = (self.spent + spent, self.abandoned + abandoned);
    }

    /// Cuts a cell for the next round, or leaves it to the gap function if it is too small.
    pub fn refine(&mut self, tracer: &mut Tracer, cell: Cell) {
        let mut examiner = Examiner::of(tracer);
        let shape = examiner.shape(cell);
        if !examiner.split(cell, shape, examiner.limits.speck(), &mut self.pending) {
            self.hard.push(cell);
        }
    }

    /// Cuts a cell that has no chart, for the next round. Cutting below the gap would exclude nothing.
    pub fn retry(&mut self, tracer: &mut Tracer, findings: &mut Findings, cell: Cell) {
        let mut examiner = Examiner::of(tracer);
        let (shape, limits) = (examiner.shape(cell), examiner.limits);
        // Examining a cell can add to the folds.
        if !examiner.split(cell, shape, limits.speck().max(limits.gap / 16.0), &mut self.pending) && tracer.may_add() {
            let before = findings.specks.len();
            Examiner::of(tracer).abandon(cell, findings);
            self.abandoned += findings.specks.len() - before;
        }
    }
}
