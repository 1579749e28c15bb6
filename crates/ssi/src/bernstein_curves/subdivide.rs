//! The subdivision solver: Algorithm 3 of the paper.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use certisect_bernstein::BallBernstein;
use certisect_geometry::Reason;
use certisect_solver_ipp::step_work;
use rayon::prelude::*;

use super::cell::{Budget, Cell, Components, Splitter};
use super::chart::Chart;
use super::merge::merge;
use super::trace::{Arc, Failure, Tracer};
use super::{CurveSet, Goal, Unresolved};

/// Cells are taken this many at a time, and the budget is checked in between, so threads cannot change the result.
const BATCH: usize = 128;
/// The most coefficients in waiting cells: 256 MB.
const MAX_WAITING_COEFFICIENTS: usize = 1 << 24;
/// The steps of work that a cell's own tests are worth.
const CELL_STEPS: u64 = 4;
/// A contraction that keeps more of the cell's volume than this is followed by a split.
const STALLED: f64 = 0.5;

enum Outcome {
    Empty,
    Arcs(Vec<Arc>),
    Unresolved(Reason),
    Split(usize),
}

/// Decides one cell, which it may shrink.
fn examine(cell: &mut Cell, goal: &Goal, Worker { chart, tracer, rounds, .. }: &mut Worker) -> Outcome {
    loop {
        *rounds += 1;
        if cell.is_outside(goal) || cell.excludes_zero() {
            return Outcome::Empty;
        }
        chart.align(&cell.equations);
        let Some(kept) = chart.project() else { return Outcome::Empty };
        if let Some(no_loop) = chart.no_loop_test() {
            match cell.single_component_test(&no_loop) {
                Components::None => return Outcome::Empty,
                Components::One(ends) => match tracer.trace(&no_loop, ends, goal) {
                    Ok(arcs) => return Outcome::Arcs(arcs),
                    Err(Failure::Precision) => return Outcome::Unresolved(Reason::Precision),
                    Err(Failure::TooHard) => {}
                },
                Components::Unknown => {}
            }
        }
        let noise = chart.relative_noise();
        if cell.contract(&kept, noise, goal) > STALLED {
            let axis = cell.split_axis(&chart.influences(), goal).filter(|_| !cell.is_noise(noise, goal));
            return axis.map_or(Outcome::Unresolved(Reason::Precision), Outcome::Split);
        }
    }
}

pub(super) fn solve(
    equations: Vec<BallBernstein>,
    goal: &Goal,
    max_work: u64,
    interrupted: &(impl Fn() -> bool + Sync),
) -> CurveSet {
    let (size, step_work) = (equations.len() * equations[0].size(), step_work(&equations));
    let (workers, spare_cells) = (Pool::<Box<Worker>>::default(), Pool::<Cell>::default());
    let mut first = workers.take();
    let mut waiting =
        VecDeque::from([first.splitter.enclosing_cell(&equations, Budget { work: max_work, interrupted })]);
    workers.give(first);

    let (mut arcs, mut unresolved) = (Vec::new(), Vec::new());
    let (mut batch, mut results) = (Vec::new(), Vec::new());
    let (mut work, mut examined) = (0, 0);
    while !waiting.is_empty() {
        let exhausted = work >= max_work || waiting.len() * size > MAX_WAITING_COEFFICIENTS;
        batch.extend(waiting.drain(..waiting.len().min(BATCH)));
        let decide = |(index, cell): (usize, &mut Cell)| {
            if exhausted || interrupted() {
                return (Outcome::Unresolved(if exhausted { Reason::WorkLimit } else { Reason::Cancelled }), None, 0);
            }
            let mut worker = workers.take();
            let outcome = examine(cell, goal, &mut worker);
            let mut upper = None;
            if let Outcome::Split(axis) = outcome {
                let budget = Budget { work: max_work - work, interrupted };
                worker.splitter.split(cell, upper.insert(spare_cells.take()), axis, examined + index, budget);
            }
            let work = worker.take_work(step_work);
            workers.give(worker);
            (outcome, upper, work)
        };
        batch.par_iter_mut().enumerate().map(decide).collect_into_vec(&mut results);
        examined += batch.len();

        for (cell, (outcome, upper, cost)) in batch.drain(..).zip(results.drain(..)) {
            work += cost;
            match outcome {
                Outcome::Arcs(found) => arcs.extend(found),
                Outcome::Unresolved(reason) if !cell.is_outside(goal) => {
                    let bounds = cell.bounds().iter().zip(&goal.domain).map(|(a, &b)| a.intersection(b)).collect();
                    unresolved.push(Unresolved { bounds, reason });
                }
                _ => {}
            }
            match upper {
                Some(upper) => waiting.extend([cell, upper]),
                None => spare_cells.give(cell),
            }
        }
    }
    CurveSet { curves: merge(&arcs, goal.domain.len()), unresolved }
}

/// One thread's memory.
#[derive(Default)]
struct Worker {
    chart: Chart,
    tracer: Tracer,
    splitter: Splitter,
    /// How often a cell was tested since the work was last taken.
    rounds: u64,
}

impl Worker {
    fn take_work(&mut self, step_work: u64) -> u64 {
        let steps = CELL_STEPS * std::mem::take(&mut self.rounds) + std::mem::take(&mut self.tracer.steps);
        steps * step_work + std::mem::take(&mut self.splitter.work)
    }
}

/// Memory to reuse, so that cells allocate only while the frontier grows.
#[derive(Default)]
struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    fn take(&self) -> T {
        self.lock().pop().unwrap_or_default()
    }

    fn give(&self, item: T) {
        self.lock().push(item);
    }

    fn lock(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
