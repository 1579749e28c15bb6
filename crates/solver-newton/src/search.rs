//! Branch and prune.

use std::collections::VecDeque;

use certisect_interval::Interval;

use crate::cover::{self, Region};
use crate::error::Error;
use crate::system::check_problem;
use crate::{Prover, Root, Solutions, Stop, System};

/// Contraction is repeated while it leaves some side at most this fraction of its width.
const WORTH_REPEATING: f64 = 0.7;
/// Rounds of contraction for one box. A side can shrink towards zero for ever.
const MAX_ROUNDS: usize = 32;
/// Off centre, because symmetric problems have roots on the midplanes.
const SPLIT_AT: f64 = 0.484_375;
/// Stored boxes are limited to about 128 MiB.
const MAX_STORED_INTERVALS: usize = 1 << 23;

/// Finds all the roots of a system in a box, by branch and prune.
///
/// Each box is contracted by the system itself and by the Hansen–Sengupta operator, until it is
/// excluded, proved to hold one root, or must be split. Large boxes come first, so a search that stops
/// early leaves an even cover of the solution set. The result is deterministic.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    tolerance: f64,
    max_boxes: usize,
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

impl Search {
    /// A search with the default settings.
    pub fn new() -> Self {
        Self { tolerance: 1e-10, max_boxes: 1_000_000 }
    }

    /// Sides no wider than this are not split; what is then undecided becomes a cluster. The default is 1e-10.
    ///
    /// Unique roots are always enclosed as narrowly as the arithmetic allows.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most boxes to examine. The default is a million.
    #[must_use]
    pub fn max_boxes(self, max_boxes: usize) -> Self {
        Self { max_boxes, ..self }
    }

    /// Searches the closed box `region`.
    ///
    /// # Errors
    ///
    /// If the box is empty, unbounded or of the wrong dimension, or a setting or size is out of range.
    pub fn solve(&self, system: &mut (impl System + ?Sized), region: &[Interval]) -> Result<Solutions, Error> {
        self.solve_until(system, region, || false)
    }

    /// As [`solve`](Self::solve), but stops when `interrupted` returns true. It is asked before each box.
    pub fn solve_until(
        &self,
        system: &mut (impl System + ?Sized),
        region: &[Interval],
        interrupted: impl Fn() -> bool,
    ) -> Result<Solutions, Error> {
        check_problem(system, region.len(), self.tolerance)?;
        if let Some(unknown) = region.iter().position(|range| !range.is_finite()) {
            return Err(Error::Range { unknown });
        }
        let mut pruner = Pruner::new(system, self.tolerance);
        let mut pending = VecDeque::from([region.to_vec()]);
        let (mut unique, mut undecided) = (Vec::new(), Vec::new());
        let mut boxes = 0;
        let stop = loop {
            let Some(mut cell) = pending.pop_front() else { break None };
            if let Some(stop) =
                self.must_stop(boxes, (pending.len() + unique.len() + undecided.len()) * (cell.len() + 2), &interrupted)
            {
                pending.push_back(cell);
                break Some(stop);
            }
            boxes += 1;
            match pruner.prune(&mut cell) {
                Outcome::Excluded => {}
                Outcome::Unique => unique.push(cell),
                Outcome::TooSmall => undecided.push(cell),
                Outcome::Split(axis) => pending.extend(split(cell, axis)),
            }
        };

        unique.retain(|root| cover::overlap(root, region));
        let unique = pruner.distinct(unique, &mut undecided);
        let clusters = cover::clusters(undecided, self.tolerance);
        let unique = unique.into_iter().map(|bounds| Root { bounds, unique: true });
        let mut roots: Vec<_> =
            unique.chain(clusters.into_iter().map(|bounds| Root { bounds, unique: false })).collect();
        roots.sort_by(|a, b| cover::lexicographic(&a.bounds, &b.bounds));
        Ok(Solutions { roots, unresolved: cover::cover(pending.into()), stop, boxes })
    }

    fn must_stop(&self, boxes: usize, stored_intervals: usize, interrupted: impl Fn() -> bool) -> Option<Stop> {
        if boxes >= self.max_boxes || stored_intervals > MAX_STORED_INTERVALS {
            Some(Stop::WorkLimit)
        } else {
            interrupted().then_some(Stop::Interrupted)
        }
    }
}

enum Outcome {
    Excluded,
    /// The box now holds exactly one root, and the original box held no other.
    Unique,
    TooSmall,
    Split(usize),
}

struct Pruner<'a, S: ?Sized> {
    system: &'a mut S,
    tolerance: f64,
    prover: Prover,
    values: Vec<Interval>,
    widths: Vec<f64>,
}

impl<'a, S: System + ?Sized> Pruner<'a, S> {
    fn new(system: &'a mut S, tolerance: f64) -> Self {
        let values = vec![Interval::ZERO; system.equations()];
        Self { system, tolerance, prover: Prover::new(), values, widths: Vec::new() }
    }

    fn prune(&mut self, cell: &mut [Interval]) -> Outcome {
        for _ in 0..MAX_ROUNDS {
            self.widths.clear();
            self.widths.extend(cell.iter().map(|range| range.width()));
            if !self.system.contract(cell, &mut self.values) || !self.prover.contract(self.system, cell) {
                return Outcome::Excluded;
            }
            if !cell.iter().zip(&self.widths).any(|(range, width)| range.width() < WORTH_REPEATING * width) {
                break;
            }
        }
        let axis = if self.prover.is_below_noise() { None } else { self.choose_axis(cell) };
        if (axis.is_none() || self.prover.looks_regular())
            && let Some(certificate) = self.prover.certify_around(self.system, cell)
        {
            if !cover::overlap(certificate.enclosure(), cell) {
                return Outcome::Excluded;
            }
            cell.copy_from_slice(certificate.enclosure());
            return Outcome::Unique;
        }
        axis.map_or(Outcome::TooSmall, Outcome::Split)
    }

    /// The side with the largest share in the variation of the equations, or else the widest.
    fn choose_axis(&mut self, cell: &[Interval]) -> Option<usize> {
        let scores = &mut self.widths;
        scores.fill(0.0);
        for row in self.prover.jacobian().unwrap_or_default().chunks(cell.len()) {
            let smear = |j: usize| row[j].mag() * cell[j].width();
            let total: f64 = (0..cell.len()).map(smear).sum();
            if total > 0.0 && total.is_finite() {
                (0..cell.len()).for_each(|j| scores[j] += smear(j) / total);
            }
        }
        let splittable = |range: Interval| range.width() > self.tolerance && range.lo().next_up() < range.hi();
        (0..cell.len())
            .filter(|&j| splittable(cell[j]))
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]).then(cell[a].width().total_cmp(&cell[b].width())))
    }

    /// Keeps one box for each root. Boxes that overlap but are not proved to share their root become undecided.
    fn distinct(&mut self, mut roots: Vec<Region>, undecided: &mut Vec<Region>) -> Vec<Region> {
        roots.sort_by(|a, b| cover::lexicographic(a, b));
        let (mut finished, mut open): (Vec<Region>, Vec<Region>) = Default::default();
        for root in roots {
            finished.extend(open.extract_if(.., |earlier| earlier[0].hi() < root[0].lo()));
            match open.iter().find(|earlier| cover::overlap(earlier, &root)) {
                None => open.push(root),
                Some(earlier) => {
                    let mut hull = root;
                    cover::extend(&mut hull, earlier);
                    if self.prover.certify_around(self.system, &hull).is_none() {
                        undecided.push(hull);
                    }
                }
            }
        }
        finished.append(&mut open);
        finished
    }
}

fn split(mut cell: Region, axis: usize) -> [Region; 2] {
    let (lo, hi) = (cell[axis].lo(), cell[axis].hi());
    let cut = (lo * (1.0 - SPLIT_AT) + hi * SPLIT_AT).clamp(lo.next_up(), hi.next_down());
    let mut upper = cell.clone();
    cell[axis] = Interval::new(lo, cut);
    upper[axis] = Interval::new(cut, hi);
    [cell, upper]
}
