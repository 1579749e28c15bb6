//! Finds every component: exclude, test for no loop, test for a single component, trace, or else split.
//!
//! The work goes in rounds. Cells are subdivided in parallel against the chains known at the start of the round; then
//! their seeds are traced in order. So the result does not depend on the number of threads.

mod cell;
mod roots;

use std::collections::BTreeMap;

use certisect_geometry::{Reason, Settings};
use rayon::prelude::*;

use crate::findings::{Cell, Content, Findings};
use crate::gap::{Batch, resolve};
use crate::limits::Limits;
use crate::numeric::V4;
use crate::system::{System, Workspace};
use crate::trace::{Chain, Claims, Node, Seeded, Tracer};
use cell::{Examiner, Seed, Verdict};

/// Where a cell is cut. Symmetric input puts curves on midlines, and never here.
pub(crate) const CUT: f64 = 0.4871;
/// With more nearly parallel cells than this at one level, subdivision is losing to the gap function.
const CROWD: usize = 24;
/// The most cells at one level of one pair of pieces, and in one round of it.
const LEVEL_BUDGET: usize = 40_000;
const ROUND_BUDGET: usize = 400_000;
/// The most cells in all, beyond some for each pair of pieces.
const TOTAL_BUDGET: usize = 12_000_000;

/// The most parts of contacts that are kept. They take about 100 MB.
const CONTACT_BUDGET: usize = 100_000;
/// With fewer pairs of pieces, a round is over before a second thread wakes.
const PARALLEL_GROUPS: usize = 48;

#[derive(Debug, Default)]
pub(crate) struct Queues {
    pending: Vec<Cell>,
    seeds: Vec<Seed>,
    /// For the gap function.
    hard: Vec<Cell>,
    /// The work so far, counted in cells.
    pub spent: usize,
}

impl Queues {
    fn append(&mut self, other: &mut Self) {
        self.pending.append(&mut other.pending);
        self.seeds.append(&mut other.seeds);
        self.hard.append(&mut other.hard);
        self.spent += other.spent;
    }

    /// Cuts a cell for the next round, or leaves it to the gap function if it is too small.
    fn refine(&mut self, tracer: &mut Tracer, cell: Cell) {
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
        if !examiner.split(cell, shape, limits.speck().max(limits.gap / 16.0), &mut self.pending) {
            examiner.abandon(cell, findings);
        }
    }
}

/// The chains and the other findings that together account for every solution.
pub(crate) fn search(system: &System, limits: Limits, settings: &Settings) -> (Vec<Chain>, Findings) {
    let mut findings = Findings::default();
    let mut queues =
        Queues { pending: roots::root_cells(system, &limits, settings, &mut findings), ..Queues::default() };
    let budget = TOTAL_BUDGET + 2_000 * queues.pending.len();
    let mut tracer = Tracer::new(system, limits, settings, queues.pending.len());
    let must_stop = |tracer: &Tracer, queues: &Queues, findings: &Findings| {
        let crowded = findings.specks.len() / 4 + findings.contacts.len() + findings.doubts.len() > CONTACT_BUDGET;
        settings
            .interrupted()
            .or((queues.spent > budget || crowded || tracer.is_exhausted()).then_some(Reason::WorkLimit))
    };
    let mut hard_rounds = 0;
    while !(queues.pending.is_empty() && queues.hard.is_empty()) {
        let pending = std::mem::take(&mut queues.pending);
        match must_stop(&tracer, &queues, &findings) {
            Some(reason) => give_up(system, &pending, reason, &mut findings),
            None => subdivide_all(&mut tracer, &pending, &mut queues, &mut findings),
        }
        let (seeds, is_first_round) = (std::mem::take(&mut queues.seeds), tracer.claims.chains.is_empty());
        for (index, seed) in seeds.iter().enumerate() {
            if let Some(reason) = (index % 16 == 0).then(|| must_stop(&tracer, &queues, &findings)).flatten() {
                give_up(
                    system,
                    &seeds[index..].iter().map(|seed| seed.cell).collect::<Vec<_>>(),
                    reason,
                    &mut findings,
                );
                break;
            }
            trace(&mut tracer, seed, &mut queues);
            if is_first_round && index % 256 == 255 {
                settings.report(index + 1, seeds.len());
            }
        }
        // Cheap chains come first, since they cover many a hard cell.
        if queues.pending.is_empty() {
            hard_rounds += 1;
            let mut batches = Batch::all_of(system, std::mem::take(&mut queues.hard), hard_rounds > 4);
            let (mut waiting, mut count) = (BTreeMap::new(), 0usize);
            loop {
                for batch in batches.drain(..) {
                    count += 1;
                    waiting.insert((batch.breadth(system), count), batch);
                }
                let Some((_, batch)) = waiting.pop_last() else { break };
                match must_stop(&tracer, &queues, &findings) {
                    Some(reason) => give_up(system, &[batch.hull()][..batch.cells.len().min(1)], reason, &mut findings),
                    None => resolve(&mut tracer, &mut findings, batch, &mut batches, &mut queues),
                }
            }
        }
    }
    for (strand, range) in std::mem::take(&mut findings.doubts) {
        if !tracer.claims.cover_box(strand.piece, strand.bounds(range)) {
            findings.add_stretch(system, &strand, range, Content::Possible, &mut tracer.work);
        }
    }
    (tracer.claims.chains, findings)
}

/// Reports cells as unresolved, one box for each run of cells of one piece, and not too many boxes in all.
fn give_up(system: &System, cells: &[Cell], reason: Reason, findings: &mut Findings) {
    let mut work = Workspace::default();
    if cells.chunk_by(|a, b| a.piece == b.piece).nth(4096).is_some() {
        return findings.unresolved.push((system.bounds, reason));
    }
    for run in cells.chunk_by(|a, b| a.piece == b.piece) {
        let bounds = run.iter().fold(run[0].bounds, |hull, cell| hull.union(cell.bounds));
        findings.give_up(system, Cell { bounds, piece: run[0].piece }, reason, &mut work);
    }
}

fn subdivide_all(tracer: &mut Tracer, cells: &[Cell], queues: &mut Queues, findings: &mut Findings) {
    let (system, limits, settings, claims) = (tracer.system, tracer.limits, tracer.settings, &tracer.claims);
    let groups: Vec<&[Cell]> = cells.chunk_by(|a, b| a.piece == b.piece).collect();
    let run = |groups: &[&[Cell]], work: &mut Workspace, queues: &mut Queues, findings: &mut Findings| {
        let mut levels = [Vec::new(), Vec::new()];
        for group in groups {
            subdivide(&mut Examiner { system, limits, claims, work }, settings, group, &mut levels, queues, findings);
        }
    };
    if groups.len() < PARALLEL_GROUPS || rayon::current_num_threads() == 1 {
        return run(&groups, &mut tracer.work, queues, findings);
    }
    let chunks = groups.par_chunks(groups.len().div_ceil(64).max(8));
    let outcomes: Vec<(Queues, Findings)> = chunks
        .map_init(Workspace::default, |work, groups| {
            let mut outcome = <(Queues, Findings)>::default();
            run(groups, work, &mut outcome.0, &mut outcome.1);
            outcome
        })
        .collect();
    for (mut found, mut other) in outcomes {
        queues.append(&mut found);
        findings.append(&mut other);
    }
}

/// Subdivides the cells of one pair of pieces, a level at a time, until each is settled, a seed or hard.
fn subdivide(
    examiner: &mut Examiner,
    settings: &Settings,
    cells: &[Cell],
    [level, next]: &mut [Vec<Cell>; 2],
    queues: &mut Queues,
    findings: &mut Findings,
) {
    level.clear();
    level.extend_from_slice(cells);
    let (mut spent, mut parallel, least) = (0, Vec::new(), examiner.limits.speck());
    while !level.is_empty() {
        let over_budget = level.len() > LEVEL_BUDGET || spent > ROUND_BUDGET;
        if let Some(reason) = settings.interrupted().or(over_budget.then_some(Reason::WorkLimit)) {
            give_up(examiner.system, level, reason, findings);
            break;
        }
        spent += level.len();
        next.clear();
        let crowded = level.len() > CROWD;
        for &cell in level.iter() {
            match examiner.examine(cell, crowded) {
                Verdict::Settled => {}
                Verdict::Seed(seed) => queues.seeds.push(seed),
                Verdict::Open(cell, shape) if examiner.split(cell, shape, least, next) => {}
                Verdict::Parallel(cell, shape) => parallel.push((cell, shape)),
                Verdict::Flat(cell) | Verdict::Open(cell, _) => queues.hard.push(cell),
            }
        }
        let give_in = parallel.len() > CROWD;
        for (cell, shape) in parallel.drain(..) {
            if give_in || !examiner.split(cell, shape, least, next) {
                queues.hard.push(cell);
            }
        }
        std::mem::swap(level, next);
    }
    queues.spent += spent;
}

/// Traces the arcs in a seed's cell that no chain accounts for. What is still left goes to the next round.
fn trace(tracer: &mut Tracer, seed: &Seed, queues: &mut Queues) {
    let uncovered = |claims: &Claims| claims.uncovered(seed.cell.piece, seed.cell.bounds, &seed.line, seed.range);
    let mut gaps = uncovered(&tracer.claims);
    let Some(&[from, to]) = gaps.first() else { return };
    let guess = Node { x: seed.line.point(0.5 * (from + to)), tangent: V4::ZERO, error: V4::ZERO };
    let outcome = if tracer.claims.touch(tracer.system, &guess) { Seeded::Known } else { seed.plant(tracer, guess.x) };
    if outcome == Seeded::Traced {
        gaps = uncovered(&tracer.claims);
    }
    for range in gaps {
        let cell = seed.part(range);
        match outcome {
            Seeded::Traced | Seeded::Known if !(seed.flat || tracer.claims.has_band_near(cell.piece, cell.bounds)) => {
                queues.refine(tracer, cell);
            }
            _ => queues.hard.push(cell),
        }
    }
}
