//! Subdivides cells against the chains that are known, on as many threads as help.

use certisect_geometry::{Reason, Settings};
use rayon::prelude::*;

use super::give_up;
use crate::findings::Findings;
use crate::proof::cell::{Cell, Settled};
use crate::proof::system::enclose::Workspace;
use crate::search::cell::{Examiner, Seed, Verdict};
use crate::steer;

/// What subdivision leaves of some cells.
#[derive(Default)]
pub(super) struct Outcome {
    pub seeds: Vec<Seed>,
    pub hard: Vec<Cell>,
    pub findings: Findings,
    pub spent: usize,
}

impl Outcome {
    fn then(mut self, Self { seeds, hard, findings, spent }: Self) -> Self {
        self.seeds.extend(seeds);
        self.hard.extend(hard);
        self.findings.append(findings);
        Self { spent: self.spent + spent, ..self }
    }
}

/// The outcomes are cut the same way for any number of threads.
pub(super) fn subdivide_all(examiner: &mut Examiner, settings: &Settings, cells: &[Cell]) -> Vec<Outcome> {
    let groups: Vec<&[Cell]> = cells.chunk_by(|a, b| a.piece == b.piece).collect();
    let Examiner { system, limits, claims, folds, .. } = *examiner;
    let run = |work: &mut Workspace, groups: &[&[Cell]]| {
        let (mut outcome, mut levels) = (Outcome::default(), [Vec::new(), Vec::new()]);
        for group in groups {
            subdivide(
                &mut Examiner { system, limits, claims, folds, work },
                settings,
                group,
                &mut levels,
                &mut outcome,
            );
        }
        outcome
    };
    let is_alone = rayon::current_num_threads() == 1;
    match groups.len() {
        steer::MANY_GROUPS.. => {}
        steer::PARALLEL_GROUPS.. if !is_alone => {
            let each = groups.par_chunks(1).with_max_len(1).map_init(Workspace::default, run);
            return vec![each.reduce(Outcome::default, Outcome::then)];
        }
        _ => return vec![run(examiner.work, &groups)],
    }
    let size = groups.len().div_ceil(64).clamp(8, 64);
    if is_alone {
        return groups.chunks(size).map(|groups| run(examiner.work, groups)).collect();
    }
    groups.par_chunks(size).with_max_len(1).map_init(Workspace::default, run).collect()
}

/// The verdicts on a whole level. There are none if it is too small to share, or the run is stopped.
fn examined_in_parallel(examiner: &Examiner, settings: &Settings, level: &[Cell]) -> Vec<Result<Verdict, Settled>> {
    if level.len() < steer::PARALLEL_CELLS || rayon::current_num_threads() == 1 {
        return Vec::new();
    }
    let Examiner { system, limits, claims, folds, .. } = *examiner;
    let examine = |work: &mut Workspace, &cell: &Cell| {
        let mut examiner = Examiner { system, limits, claims, folds, work };
        settings.interrupted().is_none().then(|| examiner.examine(cell, level.len()))
    };
    let each = level.par_iter().with_min_len(steer::PARALLEL_CELLS / 4).map_init(Workspace::default, examine);
    each.collect::<Option<_>>().unwrap_or_default()
}

/// Subdivides the cells of one pair of pieces, a level at a time, until each is settled, a seed or hard.
fn subdivide(
    examiner: &mut Examiner,
    settings: &Settings,
    cells: &[Cell],
    [level, next]: &mut [Vec<Cell>; 2],
    outcome: &mut Outcome,
) {
    level.clear();
    level.extend_from_slice(cells);
    let (mut spent, mut parallel) = (0, Vec::new());
    while !level.is_empty() {
        let over_budget = level.len() > steer::LEVEL_BUDGET || spent > steer::ROUND_BUDGET;
        if let Some(reason) = settings.interrupted().or(over_budget.then_some(Reason::WorkLimit)) {
            give_up(examiner.system, level, reason, &mut outcome.findings);
            break;
        }
        spent += level.len();
        next.clear();
        let least = examiner.limits.among(level.len()).speck();
        let mut ahead = examined_in_parallel(examiner, settings, level).into_iter();
        for (index, &cell) in level.iter().enumerate() {
            if index % 64 == 63 && settings.interrupted().is_some() {
                next.extend_from_slice(&level[index..]);
                break;
            }
            let verdict = ahead.next().unwrap_or_else(|| examiner.examine(cell, level.len()));
            let Ok(verdict) = verdict else { continue };
            match verdict {
                Verdict::Seed(mut seed) => {
                    seed.flat |= cells.len() > steer::SEED_CROWD;
                    outcome.seeds.push(seed);
                }
                Verdict::Open(cell, shape) if examiner.split(cell, shape, least, next) => {}
                Verdict::Parallel(cell, shape) => parallel.push((cell, shape)),
                Verdict::Flat(cell) | Verdict::Open(cell, _) => outcome.hard.push(cell),
            }
        }
        let give_in = parallel.len() > steer::CROWD;
        for (cell, shape) in parallel.drain(..) {
            if give_in || !examiner.split(cell, shape, least, next) {
                outcome.hard.push(cell);
            }
        }
        std::mem::swap(level, next);
    }
    outcome.spent += spent;
}
