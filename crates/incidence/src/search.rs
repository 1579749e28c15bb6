//! Branch and prune: covers every place where the shapes come within the gap of each other by findings.

use crate::estimates::{contracts, vague};
use crate::finding::Finding;
use crate::linear::{can_cut, clamped, halves};
use crate::proof::Sealed;
use crate::proof::boxes::{Cell, Column, Vector, exactly, extent, hull, meet, middle, widened};
use crate::proof::injective::{Diagonal, Injectivity};
use crate::proof::map::Piece;
use crate::proof::system::{Enclosure, Pair, Problem, System};
use crate::reduction::{Outcome, Reduction};
use certisect_geometry::Reason;
use certisect_space::vector::dot;
use std::array::from_fn;
use std::collections::VecDeque;

/// Cells for one pair of pieces. A tangency takes hundreds, and a long overlap some thousands.
const CELLS_PER_PAIR: usize = 200_000;
/// Cells for the whole problem, beyond an allowance for each pair of pieces.
const CELLS: usize = 1_000_000;
const CELLS_ALLOWED_EACH_PAIR: usize = 2_000;
/// An offset that is not smooth on this share of a piece has no normal there. Smaller cells would not have smaller boxes.
const WITHOUT_NORMAL: f64 = 1e-9;
/// A narrowed cell is tried again if it moves the shapes by less than this share. Otherwise a cut gains more.
const NARROWED: f64 = 0.6;
/// A cell is contracted onto its solution while a side shrinks to this share, and at most so often.
const CONTRACTED: f64 = 0.7;
const CONTRACTIONS: usize = 40;
/// A cell has settled within so many times the spread that the gap causes. A few more steps would not halve it.
const SETTLED: f64 = 4.0;
/// The operator of a settled cell contracts by this margin, so that it converges within those steps.
const SETTLED_MARGIN: f64 = 4.0 / 3.0;
/// A spread of more gaps than this, and more than this share of the reach, may belong to an overlap.
const STEEP_SPREAD: [f64; 2] = [32.0, 1.0 / 16.0];
/// The boxes that describe what is left of a pair when the work runs out.
const LEFT_BOXES: usize = 16;

/// Every true solution lies in the core of a finding, in a postponed cell or in an unresolved box.
#[derive(Default)]
pub(crate) struct Cover {
    pub findings: Vec<Finding>,
    pub unresolved: Vec<(Cell, Reason)>,
    /// Tiny cells and their places. Refining them is costly, and needless where an overlap passes through.
    pub postponed: Vec<(Pair, Cell, Cell)>,
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    diagonal: Option<&'a Injectivity<'a>>,
    cover: Cover,
    queue: VecDeque<Cell>,
    budget: usize,
    postpones: bool,
}

/// Searches all pairs of pieces. With `diagonal`, both maps are one curve and only `s < t` is searched.
pub(crate) fn search(problem: &Problem, diagonal: Option<&Injectivity>) -> Cover {
    let mut search = Search::new(problem, diagonal, true);
    let (first, gap) = (problem.first, problem.settings.gap());
    let mut stack = vec![[0, 0]];
    while let Some([a, b]) = stack.pop() {
        let (bounds, other) = (first.bounds(a), problem.second.map(|map| map.bounds(b)));
        let near = widened(bounds, gap);
        if other.is_some_and(|other| meet(near, other).is_none()) || problem.sets.iter().any(|set| set.misses(near)) {
            continue;
        }
        if let Some(reason) = problem.settings.interrupted() {
            search.cover.unresolved.push((bounds, reason));
            continue;
        }
        let wider = other.is_some_and(|other| extent(other) > extent(bounds));
        match (first.tree.children(a), problem.second.and_then(|map| map.tree.children(b))) {
            (None, None) => {
                let system = problem.system([first.tree.item(a), problem.second.map_or(0, |map| map.tree.item(b))]);
                search.pair(system, [system.domain()])
            }
            (Some([low, high]), theirs) if theirs.is_none() || !wider => stack.extend([[high, b], [low, b]]),
            (_, theirs) => stack.extend(theirs.into_iter().flat_map(|[low, high]| [[a, high], [a, low]])),
        }
    }
    search.cover
}

/// The findings of cells that were postponed. The rest of them is added to `left`.
pub(crate) fn resume(
    problem: &Problem,
    diagonal: Option<&Injectivity>,
    cells: &[(Pair, Cell, Cell)],
    left: &mut Vec<(Cell, Reason)>,
) -> Vec<Finding> {
    let mut search = Search::new(problem, diagonal, false);
    for group in cells.chunk_by(|a, b| a.0 == b.0) {
        match problem.settings.interrupted() {
            Some(reason) => search.cover.unresolved.extend(group.iter().map(|cell| (cell.2, reason))),
            None => search.pair(problem.system(group[0].0), group.iter().map(|cell| cell.1)),
        }
    }
    let Cover { findings, unresolved, postponed } = search.cover;
    assert!(postponed.is_empty(), "nothing is postponed twice");
    left.extend(unresolved);
    findings
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, diagonal: Option<&'a Injectivity>, postpones: bool) -> Self {
        Self { problem, diagonal, cover: Cover::default(), queue: VecDeque::new(), budget: CELLS, postpones }
    }

    /// Works breadth first, so that a hopeless spot leaves only its own surroundings unresolved.
    fn pair(&mut self, system: System, cells: impl IntoIterator<Item = Cell>) {
        self.budget += CELLS_ALLOWED_EACH_PAIR;
        let (mut allowed, findings) = (self.budget.min(CELLS_PER_PAIR), self.cover.findings.len());
        self.queue.extend(cells);
        while let Some(&cell) = self.queue.front() {
            let stop = self.problem.settings.interrupted().or((allowed == 0).then_some(Reason::WorkLimit));
            if let Some(reason) = stop {
                return self.give_up(system, reason, findings);
            }
            self.queue.pop_front();
            (allowed, self.budget) = (allowed - 1, self.budget - 1);
            self.visit(system, cell);
        }
    }

    fn give_up(&mut self, system: System, reason: Reason, first_finding: usize) {
        // Neighbours in the queue are mostly neighbours in space, so a few hulls describe what is left.
        let cells: Vec<Cell> = self.queue.drain(..).collect();
        for group in cells.chunks(cells.len().div_ceil(LEFT_BOXES)) {
            let place = system.enclose(group.iter().copied().fold(group[0], hull)).place();
            self.cover.unresolved.extend(meet(place, system.first.bounds).map(|place| (place, reason)));
        }
        if self.cover.findings.len() - first_finding > CELLS_ALLOWED_EACH_PAIR {
            let halos = self.cover.findings.drain(first_finding..).map(|finding| finding.cover());
            self.cover.unresolved.extend(halos.reduce(hull).map(|place| (place, reason)));
        }
    }

    fn visit(&mut self, system: System, cell: Cell) {
        let diagonal = self.diagonal.map_or(Diagonal::Away, |curve| curve.classify(system.pair, cell));
        if diagonal == Diagonal::Trivial {
            return;
        }
        let enclosure = system.enclose(cell);
        let slack = enclosure.units.map(|unit| unit * self.problem.allowance());
        let (unknowns, factors) = (self.problem.unknowns(), enclosure.all_factors());
        if enclosure.excludes(factors.as_ref(), slack) {
            return;
        }
        if self.postpones && extent(enclosure.place()) <= self.problem.grain() {
            return self.cover.postponed.push((system.pair, cell, enclosure.place()));
        }
        if let Some(factors) = factors.filter(|_| diagonal == Diagonal::Away && unknowns > 0) {
            if let Some(inverse) = enclosure.inverse(&factors, unknowns) {
                let Some((smaller, deviation)) = enclosure.narrowed(inverse, slack) else { return };
                if self.has_settled(&enclosure, inverse, slack) && contracts(deviation, SETTLED_MARGIN) {
                    return self.regular(system, smaller);
                }
                let moves = |cell: Cell| dot(enclosure.speeds, cell.map(|side| side.width()));
                if moves(smaller) < NARROWED * moves(cell) {
                    return self.queue.push_back(smaller);
                }
            }
            match Reduction::attempt(system, &enclosure).and_then(|reduction| reduction.resolve()) {
                Some(Outcome::Found(findings)) => return self.cover.findings.extend(findings),
                Some(Outcome::Narrowed(cells)) => return self.queue.extend(cells),
                None => {}
            }
        }
        match self.axis_to_cut(system, &enclosure, slack, diagonal) {
            Some(axis) => self.queue.extend(halves(cell, axis)),
            None => self.speck(system, &enclosure),
        }
    }

    /// Whether the cell is as small as the gap allows, and too short to be part of an overlap.
    fn has_settled(&self, enclosure: &Enclosure, inverse: [Column; 3], slack: Column) -> bool {
        let blur: Column = from_fn(|i| slack[i] + enclosure.at_centre[i].width());
        let spread: Vector = from_fn(|j| dot(inverse[j].map(f64::abs), blur) + f64::EPSILON * enclosure.cell[j].mag());
        let steep = (STEEP_SPREAD[0] * self.problem.settings.gap()).max(STEEP_SPREAD[1] * self.problem.reach());
        (0..3).all(|j| enclosure.cell[j].rad() <= SETTLED * spread[j]) && dot(enclosure.speeds, spread) <= steep
    }

    /// The unknown that moves its shape most, unless rounding already hides what happens in the cell.
    fn axis_to_cut(&self, system: System, enclosure: &Enclosure, slack: Column, diagonal: Diagonal) -> Option<usize> {
        let (cell, domain, floor) = (enclosure.cell, system.domain(), 4.0 * self.problem.ulp());
        let solvable = enclosure.range.iter().all(|value| value.contains(0.0));
        let is_flat = |i: usize| {
            let variation = dot(enclosure.jacobian[i].map(|x| x.mag()), cell.map(|side| side.rad()));
            variation <= enclosure.at_centre[i].width() + if solvable { 0.0 } else { slack[i] / 4.0 }
        };
        if enclosure.smooth && diagonal == Diagonal::Away && (0..4).all(is_flat) {
            return None;
        }
        let (mut best, mut most, mut stuck) = (None, 0.0, 0.0);
        let unknowns = 0..self.problem.unknowns();
        let share = |j: usize| cell[j].width() / domain[j].width();
        for j in unknowns.clone() {
            let side = self.problem.owner(j).0;
            let motion = if enclosure.speeds[j].is_finite() {
                enclosure.speeds[j] * cell[j].width()
            } else {
                let widest =
                    unknowns.clone().filter(|&k| self.problem.owner(k).0 == side).map(share).fold(0.0, f64::max);
                extent(enclosure.jets[side].range).min(f64::MAX) * (share(j) / widest)
            };
            let is_offset = [Some(system.first), system.second][side].is_some_and(Piece::is_offset);
            let lacks_normal = is_offset && !enclosure.speeds[j].is_finite() && share(j) < WITHOUT_NORMAL;
            if lacks_normal || !can_cut(cell[j], domain[j]) {
                stuck = motion.max(stuck);
            } else if motion > most {
                (best, most) = (Some(j), motion);
            }
        }
        best.filter(|_| most > floor.max(stuck / 4.0))
    }

    /// A cell that cannot be refined: a pole, a singular point, or a point shape.
    fn speck(&mut self, system: System, enclosure: &Sealed<Enclosure>) {
        let (cell, settings) = (enclosure.cell, self.problem.settings);
        let Some(place) = enclosure.place_on(system) else { return };
        let core = enclosure.core(system, None);
        let blur = extent(place).max(if system.second.is_some() { extent(enclosure.jets[1].range) } else { 0.0 });
        if core.is_some() && blur > settings.tolerance().max(vague(settings)) {
            return self.cover.unresolved.push((place, Reason::Degenerate));
        }
        let seeds = vec![middle(cell), on_edges(cell, system.domain())];
        self.cover.findings.push(Finding { pair: system.pair, core, halo: place, seeds, arc: None });
    }

    /// A cell on which the system is one to one: contracts it onto its solution, if there may be one.
    fn regular(&mut self, system: System, cell: Cell) {
        let mut enclosure = system.enclose(cell);
        let (halo, mut core) = (enclosure.place(), None);
        for _ in 0..CONTRACTIONS {
            core = enclosure.core(system, enclosure.all_factors().as_ref());
            let shrank = |smaller: &Cell| (0..3).any(|j| smaller[j].width() < CONTRACTED * enclosure.cell[j].width());
            let Some(smaller) = core.map(|core| core.unknowns).filter(shrank) else { break };
            enclosure = system.enclose(smaller);
        }
        let seeds = match core {
            Some(core) => vec![middle(core.unknowns), on_edges(core.unknowns, system.domain())],
            None => vec![closest(system, cell)],
        };
        self.cover.findings.push(Finding { pair: system.pair, core, halo, seeds, arc: None });
    }
}

/// The middle of a cell, moved onto every edge of the domain that the cell touches.
fn on_edges(cell: Cell, domain: Cell) -> Vector {
    from_fn(|j| {
        [domain[j].lo(), domain[j].hi()].into_iter().find(|&edge| cell[j].contains(edge)).unwrap_or(cell[j].mid())
    })
}

/// About where the residual is least in a cell on which the system is nearly linear.
fn closest(system: System, cell: Cell) -> Vector {
    let enclosure = system.enclose(exactly(middle(cell)));
    let (count, mut best) = (system.problem.unknowns(), (f64::INFINITY, middle(cell)));
    // The least squares solution on each face of the cell: every unknown is free, low or high.
    for face in 0..3usize.pow(count as u32) {
        let state = |j: usize| face / 3usize.pow(j as u32) % 3;
        let free: Vec<usize> = (0..count).filter(|&j| state(j) == 0).collect();
        let mut at: Vector = from_fn(|j| [cell[j].mid(), cell[j].lo(), cell[j].hi()][state(j)]);
        let Some(inverse) = enclosure.inverse(&enclosure.factors(&free), free.len()) else { continue };
        let mut here = system.enclose(exactly(at));
        for _ in 0..2 {
            at = clamped(from_fn(|j| at[j] - dot(inverse[j], middle(here.at_centre))), cell);
            here = system.enclose(exactly(at));
        }
        if here.miss() < best.0 {
            best = (here.miss(), at);
        }
    }
    best.1
}
