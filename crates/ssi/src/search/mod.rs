//! Finds every component: exclude, test for no loop, test for a single component, trace, or else split.
//!
//! The work goes in rounds. Cells are subdivided in parallel against the chains known at the start of the round, and
//! their seeds are traced in order. So the result does not depend on the number of threads.

pub(crate) mod cell;
pub(crate) mod folds;
mod hard;
mod levels;
pub(crate) mod poles;
pub(crate) mod queues;
mod roots;
mod subdivision;

use certisect_geometry::{Reason, Settings};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::findings::Findings;

use crate::limits::Limits;
use crate::proof::cell::Cell;
use crate::proof::chain::Chain;
use crate::proof::cover::Claims;
use crate::proof::node::Mark;
use crate::proof::speck::Content;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Piece, System};
use crate::search::cell::{Examiner, Seed};
use crate::search::folds::Folds;
use crate::search::levels::{Outcome, subdivide_all};
use crate::search::queues::Queues;
use crate::steer;
use crate::trace::march::{Seeded, Tracer};

/// The state of one search.
struct Search<'a> {
    tracer: Tracer<'a>,
    queues: Queues,
    findings: Findings,
    budget: usize,
}

/// The chains and the other findings that together account for every solution in the `windows`, and the last limits.
pub(crate) fn search(
    system: &System,
    limits: Limits,
    settings: &Settings,
    windows: &[Aabb],
) -> (Vec<Chain>, Findings, Limits) {
    let mut findings = Findings::default();
    let roots = roots::root_pieces(system, &limits, settings, &mut findings);
    let folds = &Folds::new(system, &limits);
    let (mut tracer, budget) = (
        Tracer::new(system, folds, limits, settings, roots.len()),
        steer::TOTAL_BUDGET + steer::PIECE_BUDGET * roots.len(),
    );
    let roots = subdivision::settle(&mut tracer, roots);
    let mut search = Search { tracer, queues: Queues::default(), findings, budget };
    search.first_round(&roots, windows);
    let mut hard_rounds = 0;
    while !(search.queues.pending.is_empty() && search.queues.hard.is_empty()) {
        let pending = std::mem::take(&mut search.queues.pending);
        let Tracer { ref claims, ref mut work, limits, .. } = search.tracer;
        let outcomes = subdivide_all(&mut Examiner { system, limits, claims, folds, work }, settings, &pending);
        search.trace_all(outcomes);
        // Cheap chains come first, since they cover many a hard cell.
        if search.queues.pending.is_empty() || search.must_stop().is_some() {
            hard_rounds += 1;
            search.resolve_hard_cells(hard_rounds > steer::WARY_ROUNDS);
        }
        if let Some(reason) = search.must_stop() {
            give_up(system, &std::mem::take(&mut search.queues.pending), reason, &mut search.findings);
        }
    }
    let Search { mut tracer, mut findings, .. } = search;
    for (strand, range) in std::mem::take(&mut findings.doubts) {
        if !tracer.claims.cover_box(strand.piece, strand.bounds(range)) {
            findings.add_stretch(system, &strand, range, Content::Possible, &mut tracer.work);
        }
    }
    folds.report(system, &mut findings, &mut tracer.work);
    let limits = tracer.limits;
    (tracer.into_chains(), findings, limits)
}

impl Search<'_> {
    fn must_stop(&self) -> Option<Reason> {
        let Findings { specks, contacts, doubts, .. } = &self.findings;
        let crowded = specks.len() / 4 + contacts.len() + doubts.len() > steer::CONTACT_BUDGET;
        // No corridor takes in specks that have no chart, so the outcome is certain.
        let crowded = crowded || self.queues.abandoned > steer::MAX_SPECKS;
        let exhausted = self.queues.spent > self.budget || crowded || self.tracer.is_exhausted();
        self.tracer.settings.interrupted().or(exhausted.then_some(Reason::WorkLimit))
    }

    /// No chain is known at its start, so the seeds of one slab are traced while the next is being subdivided.
    fn first_round(&mut self, roots: &[Piece], windows: &[Aabb]) {
        let Tracer { system, limits, settings, folds, .. } = self.tracer;
        let cells = |slab: &[Piece]| -> Vec<Cell> {
            let cell =
                |piece: Piece, window: Aabb| Cell { bounds: system.piece_box(piece).intersection(window), piece };
            let all = slab.iter().flat_map(|&piece| windows.iter().map(move |&window| cell(piece, window)));
            all.filter(|cell| !cell.bounds.is_empty()).collect()
        };
        let subdivided = |slab: &[Piece], work: &mut Workspace| {
            subdivide_all(
                &mut Examiner { system, limits, claims: &Claims::default(), folds, work },
                settings,
                &cells(slab),
            )
        };
        let size = roots.len().div_ceil(steer::SLABS).clamp(steer::SLAB_SIZES[0], steer::SLAB_SIZES[1]);
        let mut outcomes = subdivided(&roots[..size.min(roots.len())], &mut self.tracer.work);
        for (index, slab) in roots.chunks(size).enumerate().skip(1) {
            if let Some(reason) = self.must_stop() {
                give_up(
                    system,
                    &cells(&roots[index * size..roots.len().min(index * size + steer::MAX_BOXES + 1)]),
                    reason,
                    &mut self.findings,
                );
                break;
            }
            let ready = std::mem::take(&mut outcomes);
            outcomes = rayon::join(|| self.trace_all(ready), || subdivided(slab, &mut Workspace::default())).1;
            settings.report(index * size, roots.len());
        }
        self.trace_all(outcomes);
    }

    fn trace_all(&mut self, outcomes: Vec<Outcome>) {
        for Outcome { seeds, mut hard, findings, spent } in outcomes {
            self.queues.hard.append(&mut hard);
            self.queues.spent += spent;
            self.findings.append(findings);
            for (index, seed) in seeds.iter().enumerate() {
                if let Some(reason) = (index % 16 == 0).then(|| self.must_stop()).flatten() {
                    let cells: Vec<Cell> = seeds[index..].iter().map(|seed| seed.cell).collect();
                    give_up(self.tracer.system, &cells, reason, &mut self.findings);
                    break;
                }
                trace(&mut self.tracer, seed, &mut self.queues);
            }
        }
    }
}

/// Reports cells as unresolved, one box for each run of cells of one piece, and not too many boxes in all.
fn give_up(system: &System, cells: &[Cell], reason: Reason, findings: &mut Findings) {
    let mut work = Workspace::default();
    if cells.chunk_by(|a, b| a.piece == b.piece).nth(steer::MAX_BOXES).is_some() {
        return findings.unresolved.push((system.bounds, reason));
    }
    for run in cells.chunk_by(|a, b| a.piece == b.piece) {
        let bounds = run.iter().fold(run[0].bounds, |hull, cell| hull.union(cell.bounds));
        findings.give_up(system, Cell { bounds, piece: run[0].piece }, reason, &mut work);
    }
}

/// Traces the arcs in a seed's cell that no chain accounts for. What is still left goes to the next round.
fn trace(tracer: &mut Tracer, seed: &Seed, queues: &mut Queues) {
    let uncovered = |claims: &Claims| claims.uncovered(seed.cell, &seed.line, seed.range);
    let Ok(mut open) = uncovered(&tracer.claims) else { return };
    let [from, to] = open[0];
    let guess = Mark::guess(seed.line.point(0.5 * (from + to)), V4::ZERO);
    let outcome = if tracer.claims.touch(tracer.system, &guess) { Seeded::Known } else { seed.plant(tracer, guess.x) };
    if outcome == Seeded::Traced {
        let Ok(rest) = uncovered(&tracer.claims) else { return };
        open = rest;
    }
    for range in open {
        let cell = seed.part(range);
        match outcome {
            Seeded::Traced | Seeded::Known if !(seed.flat || tracer.claims.has_band_near(cell.piece, cell.bounds)) => {
                queues.refine(tracer, cell);
            }
            _ => queues.hard.push(cell),
        }
    }
}
