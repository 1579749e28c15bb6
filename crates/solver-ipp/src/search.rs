//! Contraction and subdivision, down to boxes as small as the resolution.

use std::collections::VecDeque;

use certisect_bernstein::{BallBernstein, Power};
use certisect_interval::Interval;
use num_rational::BigRational;
use smallvec::SmallVec;

use crate::contract::Contractor;
use crate::krawczyk::Krawczyk;
use crate::terms::Terms;
use crate::{Bounds, Solver, Stop, intervals, ranges};

/// The equations over one box.
type Cell = Vec<BallBernstein>;

/// A step that keeps more of the cell's volume than this is followed by a split.
const STALLED: f64 = 0.6;
/// A range that keeps more of its width than this is not worth a pass over the coefficients.
const NEGLIGIBLE_CUT: f64 = 0.95;
/// An axis that no equation depends on is still split now and then.
pub(crate) const LEAST_INFLUENCE: f64 = 1e-3;
/// A stalled cell with more relative noise than this gets fresh coefficients from the exact ones.
const NOISY: f64 = 1e-10;
/// With this much relative noise in every equation, splitting tells nothing more.
const DROWNED: f64 = 0.5;
/// The most coefficients in waiting cells: 128 MB.
const MAX_WAITING_COEFFICIENTS: usize = 1 << 23;
/// A cell of the frontier with more leaves than this is taken to hold a curve of roots, and is covered whole.
const LEAVES_OF_A_CURVE: usize = 256;
/// After so many such cells, the rest of the frontier is covered untried.
const CURVE_CELLS_TRIED: usize = 8;
/// The work of a step besides its coefficients, and the steps that the smallest exact change of basis is worth.
pub(crate) const STEP_WORK: u64 = 256;
const EXACT_STEPS: u64 = 128;

/// Memory that is reused from cell to cell and from search to search.
#[derive(Debug, Default)]
pub struct Workspace {
    contractor: Contractor,
    pub(crate) krawczyk: Krawczyk,
    spare: Vec<Cell>,
    waiting: VecDeque<Cell>,
}

/// The work of one step. Each coefficient takes part in as many levels of de Casteljau's triangle as the degree.
pub fn step_work(equations: &[BallBernstein]) -> u64 {
    let work = |equation: &BallBernstein| equation.size() * (1 + equation.degrees().iter().max().unwrap_or(&0) / 4);
    STEP_WORK + equations.iter().map(work).sum::<usize>() as u64
}

/// One system being solved.
pub(crate) struct Job<'a> {
    pub options: &'a Solver,
    pub equations: &'a [BallBernstein],
    pub exact: Option<&'a [Power<BigRational>]>,
    /// The same equations, if they have far fewer terms than Bernstein coefficients.
    pub terms: Option<&'a Terms>,
    pub interrupted: &'a dyn Fn() -> bool,
    pub workspace: &'a mut Workspace,
    pub work: u64,
}

/// The width along each axis at which subdivision stops.
#[derive(Clone)]
pub(crate) struct Resolution(SmallVec<[f64; 8]>);

impl Resolution {
    /// The tolerance, or less on a range that is itself tiny.
    pub fn new(tolerance: f64, domain: &[[f64; 2]]) -> Self {
        Self(domain.iter().map(|[lo, hi]| tolerance.min(1e-6 * (hi - lo))).collect())
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self(self.0.iter().map(|width| width * factor).collect())
    }

    /// The width for a range where `range` is, which leaves room to split between the floats.
    pub fn at(&self, axis: usize, range: Interval) -> f64 {
        self.0[axis].max(16.0 * f64::EPSILON * range.mag()).max(1e-290)
    }

    /// `range`, widened if need be to half the resolution.
    pub fn padded(&self, axis: usize, range: Interval) -> Interval {
        range.hull(Interval::around(range.mid(), 0.25 * self.at(axis, range)))
    }

    pub fn reached(&self, bounds: &[Interval]) -> bool {
        bounds.iter().enumerate().all(|(axis, &range)| range.width() <= self.at(axis, range))
    }
}

/// The boxes that hold all the roots of the searched one.
#[derive(Default)]
pub(crate) struct Found {
    pub leaves: Vec<Bounds>,
    /// Boxes that were still waiting when `limit` was met.
    pub unfinished: Vec<Bounds>,
    pub limit: Option<Stop>,
}

impl<'a> Job<'a> {
    pub fn new(
        options: &'a Solver,
        equations: &'a [BallBernstein],
        exact: Option<&'a [Power<BigRational>]>,
        interrupted: &'a dyn Fn() -> bool,
        workspace: &'a mut Workspace,
    ) -> Self {
        Self { options, equations, exact, terms: None, interrupted, workspace, work: 0 }
    }

    pub fn domain(&self) -> &'a [[f64; 2]] {
        self.equations[0].domain()
    }

    fn size(&self) -> usize {
        self.equations.iter().map(BallBernstein::size).sum()
    }

    pub fn step_work(&self) -> u64 {
        step_work(self.equations)
    }

    /// Puts in `cell` the equations over `bounds`, from the exact coefficients if there are any and `exactly` is set.
    pub fn load(&mut self, cell: &mut Cell, bounds: &[[f64; 2]], exactly: bool) {
        cell.resize_with(self.equations.len(), BallBernstein::default);
        let exact = self.exact.filter(|_| exactly);
        self.work += self.step_work() * if exact.is_some() { EXACT_STEPS } else { 1 };
        for (index, equation) in cell.iter_mut().enumerate() {
            if let Some(exact) = exact
                && let Ok(fresh) = exact[index].enclose_scaled(bounds)
            {
                self.work += exact[index].enclosure_work(bounds) / 4;
                *equation = fresh;
            } else {
                equation.clone_from(&self.equations[index]);
                bounds.iter().enumerate().for_each(|(axis, &range)| equation.restrict(axis, range));
            }
        }
    }

    /// Searches the whole box: on the centred form if there is one, and on the Bernstein form where that fails.
    pub fn search_all(&mut self, resolution: &Resolution) -> Found {
        let Solver { max_boxes, max_work, .. } = *self.options;
        if let Some((mut all, hard)) = self.terms.and_then(|terms| self.sieve(terms, resolution)) {
            let is_isolated = hard.iter().all(|cell| {
                let found = self.search(&ranges(cell), resolution, max_boxes, max_work);
                all.leaves.extend(found.leaves);
                all.unfinished.extend(found.unfinished);
                all.limit = all.limit.or(found.limit);
                found.limit != Some(Stop::BoxLimit)
            });
            if is_isolated {
                return all;
            }
        }
        self.search(self.domain(), resolution, max_boxes, max_work)
    }

    /// Searches `bounds` breadth first, so that a curve of roots is covered evenly. If the frontier grows to
    /// `max_boxes`, its cells are searched depth first, which needs little memory.
    pub fn search(&mut self, bounds: &[[f64; 2]], resolution: &Resolution, max_boxes: usize, max_work: u64) -> Found {
        let mut found = Found::default();
        let mut waiting = std::mem::take(&mut self.workspace.waiting);
        let mut first = self.workspace.spare.pop().unwrap_or_default();
        self.load(&mut first, bounds, bounds != self.domain());
        waiting.push_back(first);

        let capacity = max_boxes.min(MAX_WAITING_COEFFICIENTS / self.size());
        while waiting.len() < capacity && found.leaves.len() < max_boxes && self.stop(max_work).is_none() {
            let Some(cell) = waiting.pop_front() else { break };
            waiting.extend(self.refine(cell, resolution, max_work, &mut found.leaves).into_iter().flatten());
        }
        let mut tries = if self.equations.len() < bounds.len() { 0 } else { CURVE_CELLS_TRIED };
        for cell in waiting.drain(..) {
            let whole = intervals(cell[0].domain());
            let outcome = match self.stop(max_work) {
                None if tries > 0 => self.search_deep(cell, resolution, max_work),
                limit => Err(limit.unwrap_or(Stop::BoxLimit)),
            };
            match outcome {
                Ok(leaves) => found.leaves.extend(leaves),
                Err(limit) => {
                    tries = tries.saturating_sub(1);
                    found.unfinished.push(whole);
                    found.limit = Some(limit);
                }
            }
            if found.leaves.len() > 16 * max_boxes.max(LEAVES_OF_A_CURVE) {
                tries = 0;
            }
        }
        self.workspace.waiting = waiting;
        found
    }

    fn search_deep(&mut self, cell: Cell, resolution: &Resolution, max_work: u64) -> Result<Vec<Bounds>, Stop> {
        let (mut stack, mut leaves) = (vec![cell], Vec::new());
        while let Some(cell) = stack.pop() {
            if let Some(limit) = self.stop(max_work) {
                return Err(limit);
            }
            stack.extend(self.refine(cell, resolution, max_work, &mut leaves).into_iter().flatten());
            if leaves.len() > LEAVES_OF_A_CURVE || stack.len() * self.size() > 4 * MAX_WAITING_COEFFICIENTS {
                return Err(Stop::BoxLimit);
            }
        }
        Ok(leaves)
    }

    pub fn stop(&self, max_work: u64) -> Option<Stop> {
        if (self.interrupted)() { Some(Stop::Interrupted) } else { (self.work >= max_work).then_some(Stop::WorkLimit) }
    }

    /// Contracts `cell` until it is empty, is a leaf, or stalls. A stalled cell is returned in halves.
    fn refine(
        &mut self,
        mut cell: Cell,
        resolution: &Resolution,
        max_work: u64,
        leaves: &mut Vec<Bounds>,
    ) -> Option<[Cell; 2]> {
        let mut may_refresh = self.exact.is_some();
        loop {
            self.work += self.step_work();
            let Some(kept) = self.workspace.contractor.contract(&cell) else { break };
            if resolution.reached(&kept) {
                leaves.push(kept);
                break;
            }
            if shrink(&mut cell, &kept, resolution) <= STALLED {
                may_refresh = self.exact.is_some();
                continue;
            }
            let (mut most, mut least) = (0.0, f64::INFINITY);
            for noise in cell.iter().map(BallBernstein::relative_noise) {
                (most, least) = (noise.max(most), noise.min(least));
            }
            if may_refresh && most > NOISY && self.stop(max_work).is_none() {
                may_refresh = false;
                let bounds = SmallVec::<[_; 8]>::from_slice(cell[0].domain());
                self.load(&mut cell, &bounds, true);
                continue;
            }
            match self.split_axis(cell[0].domain(), resolution) {
                Some(axis) if least < DROWNED && !(most > NOISY && self.differences_drown(&cell)) => {
                    return Some(self.halve(cell, axis));
                }
                _ => leaves.push(kept),
            }
            break;
        }
        self.workspace.spare.push(cell);
        None
    }

    /// Whether hypersurfaces that should meet in points are so nearly parallel that noise hides where.
    fn differences_drown(&mut self, cell: &Cell) -> bool {
        let unknowns = cell[0].domain().len();
        let clear = self.workspace.contractor.clear_combinations(cell, DROWNED);
        cell.len() >= unknowns && clear.is_some_and(|clear| clear < unknowns)
    }

    /// The axis along which the equations vary most. Its width counts too, or some axes would never be split.
    fn split_axis(&self, cell: &[[f64; 2]], resolution: &Resolution) -> Option<usize> {
        let share = |axis: usize| (cell[axis][1] - cell[axis][0]) / (self.domain()[axis][1] - self.domain()[axis][0]);
        let open = |&axis: &usize| {
            let range = Interval::new(cell[axis][0], cell[axis][1]);
            range.width() > resolution.at(axis, range)
        };
        let merit = |axis: usize| self.workspace.contractor.influence(axis).max(LEAST_INFLUENCE) * share(axis).sqrt();
        (0..cell.len()).filter(open).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
    }

    fn halve(&mut self, mut lower: Cell, axis: usize) -> [Cell; 2] {
        let mut upper = self.workspace.spare.pop().unwrap_or_default();
        upper.resize_with(lower.len(), BallBernstein::default);
        let [lo, hi] = lower[0].domain()[axis];
        for (equation, other) in lower.iter_mut().zip(&mut upper) {
            equation.split(axis, lo + 0.5 * (hi - lo), other);
        }
        [lower, upper]
    }
}

/// Restricts `cell` towards `kept`, but to no less than half the resolution. Returns the share of its volume that is left.
fn shrink(cell: &mut Cell, kept: &[Interval], resolution: &Resolution) -> f64 {
    let mut left = 1.0;
    for (axis, &range) in kept.iter().enumerate() {
        let ([lo, hi], finest) = (cell[0].domain()[axis], resolution.at(axis, range));
        let padded = resolution.padded(axis, range).intersection(Interval::new(lo, hi));
        let share = padded.width() / (hi - lo);
        if hi - lo > finest && share < NEGLIGIBLE_CUT {
            cell.iter_mut().for_each(|equation| equation.restrict(axis, [padded.lo(), padded.hi()]));
            left *= share;
        }
    }
    left
}
