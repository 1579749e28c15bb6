//! Branch and prune: covers every place where the shapes come within the gap of each other by findings.

use crate::injective::{Diagonal, Injectivity};
use crate::linear::{
    Cell, Column, Factors, Vector, clamped, combine, contraction_bound, defect, dot, exactly, hull, length_bound, meet,
    middle, widened,
};
use crate::map::{Content, Piece};
use crate::strand::{Arc, Outcome, Strand};
use crate::system::{Enclosure, Pair, Problem, System};
use crate::taylor::symmetric;
use certisect_geometry::Reason;
use certisect_interval::Interval;
use std::array::from_fn;
use std::collections::VecDeque;

/// Cells for one pair of pieces. A tangency takes hundreds, and a long overlap some thousands.
const CELLS_PER_PAIR: usize = 200_000;
/// Cells for the whole problem, beyond an allowance for each pair of pieces.
const CELLS: usize = 1_000_000;
const CELLS_ALLOWED_EACH_PAIR: usize = 2_000;
/// An offset that is not smooth on this share of a piece has no normal there. Smaller cells would not have smaller boxes.
const WITHOUT_NORMAL: f64 = 1e-9;
/// Where a cell is cut: off centre, because symmetric input puts solutions on the midlines.
const CUT: f64 = 0.484_375 + 1.0 / 3_000.0;

/// A small or thin part of one pair of pieces on which the shapes may come within the gap.
pub(crate) struct Finding {
    pub pair: Pair,
    /// Holds every true solution of the part; none if there is none.
    pub core: Option<Core>,
    /// Where the part lies in model space. Findings whose halos meet are one contact.
    pub halo: Cell,
    /// Unknowns at which to look for a witness.
    pub seeds: Vec<Vector>,
    pub arc: Option<Box<Arc>>,
}

impl Finding {
    /// A box that holds the halo and every true solution.
    pub fn cover(&self) -> Cell {
        self.core.map_or(self.halo, |core| hull(self.halo, core.place))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Core {
    pub unknowns: Cell,
    pub place: Cell,
}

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
    let mut stack = vec![[first.root(), problem.second.map_or(0, |map| map.root())]];
    while let Some([a, b]) = stack.pop() {
        let (node, other) = (&first.nodes[a], problem.second.map(|map| &map.nodes[b]));
        let near = widened(node.bounds, gap);
        let misses = |set: &crate::zeros::ZeroSet| set.equations.values(near).iter().any(|value| !value.contains(0.0));
        if other.is_some_and(|other| meet(near, other.bounds).is_none()) || problem.sets.iter().any(misses) {
            continue;
        }
        if let Some(reason) = problem.settings.interrupted() {
            search.cover.unresolved.push((node.bounds, reason));
            continue;
        }
        let wider = other.is_some_and(|other| extent(other.bounds) > extent(node.bounds));
        match (node.content, other.map_or(Content::Piece(0), |other| other.content)) {
            (Content::Piece(i), Content::Piece(j)) => {
                let system = problem.system([i, j]);
                search.pair(system, [system.domain()])
            }
            (Content::Piece(_), Content::Children([low, high])) => stack.extend([[a, high], [a, low]]),
            (_, Content::Children([low, high])) if wider => stack.extend([[a, high], [a, low]]),
            (Content::Children([low, high]), _) => stack.extend([[high, b], [low, b]]),
        }
    }
    search.cover
}

/// Finishes cells that were postponed.
pub(crate) fn resume(problem: &Problem, diagonal: Option<&Injectivity>, cells: &[(Pair, Cell, Cell)]) -> Cover {
    let mut search = Search::new(problem, diagonal, false);
    for group in cells.chunk_by(|a, b| a.0 == b.0) {
        match problem.settings.interrupted() {
            Some(reason) => search.cover.unresolved.extend(group.iter().map(|cell| (cell.2, reason))),
            None => search.pair(problem.system(group[0].0), group.iter().map(|cell| cell.1)),
        }
    }
    search.cover
}

/// The diagonal of a box.
pub(crate) fn extent(place: Cell) -> f64 {
    length_bound(place.map(|side| side.width()))
}

/// The two parts of a cell that is cut across `axis`.
pub(crate) fn halves(cell: Cell, axis: usize) -> [Cell; 2] {
    let side = cell[axis];
    let cut = ((1.0 - CUT) * side.lo() + CUT * side.hi()).clamp(side.lo(), side.hi());
    [Interval::new(side.lo(), cut), Interval::new(cut, side.hi())]
        .map(|half| from_fn(|j| if j == axis { half } else { cell[j] }))
}

/// Whether cutting a side of a cell still makes progress.
pub(crate) fn can_cut(side: Interval, domain: Interval) -> bool {
    side.width() > 4.0 * f64::EPSILON * side.mag() + 1e-40 * domain.width()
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
        for group in cells.chunks(cells.len().div_ceil(16)) {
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
        let unknowns = self.problem.unknowns();
        let factors = enclosure.smooth.then(|| enclosure.factors(self.problem, &[0, 1, 2][..unknowns]));
        if enclosure.excludes(factors.as_ref(), slack) {
            return;
        }
        if self.postpones && extent(enclosure.place()) <= self.problem.grain() {
            return self.cover.postponed.push((system.pair, cell, enclosure.place()));
        }
        if let Some(factors) = factors.filter(|_| diagonal == Diagonal::Away && unknowns > 0) {
            if let Some(step) = Krawczyk::new(&enclosure, &factors, unknowns) {
                let Some(smaller) = step.contract(&enclosure, slack) else { return };
                if step.has_settled(self.problem, &enclosure, slack) {
                    return self.regular(system, smaller);
                }
                let moves = |cell: Cell| dot(enclosure.speeds, cell.map(|side| side.width()));
                if moves(smaller) < 0.6 * moves(cell) {
                    return self.queue.push_back(smaller);
                }
            }
            match Strand::attempt(system, &enclosure).and_then(|strand| strand.resolve()) {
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
    fn speck(&mut self, system: System, enclosure: &Enclosure) {
        let (cell, settings) = (enclosure.cell, self.problem.settings);
        let Some(place) = meet(enclosure.place(), widened(system.first.bounds, self.problem.ulp())) else { return };
        let core = (!enclosure.excludes(None, [0.0; 4])).then_some(Core { unknowns: cell, place });
        let blur = extent(place).max(if system.second.is_some() { extent(enclosure.jets[1].range) } else { 0.0 });
        if core.is_some() && blur > settings.tolerance().max(1e-3 * self.problem.size()) {
            return self.cover.unresolved.push((place, Reason::Degenerate));
        }
        let seeds = vec![middle(cell), on_edges(cell, system.domain())];
        self.cover.findings.push(Finding { pair: system.pair, core, halo: place, seeds, arc: None });
    }

    /// A cell on which the system is one to one: contracts it onto its solution, if there may be one.
    fn regular(&mut self, system: System, cell: Cell) {
        let unknowns = self.problem.unknowns();
        let mut enclosure = system.enclose(cell);
        let halo = enclosure.place();
        let mut core = None;
        for round in 0..40 {
            let factors = enclosure.smooth.then(|| enclosure.factors(self.problem, &[0, 1, 2][..unknowns]));
            let step = factors.as_ref().and_then(|factors| Krawczyk::new(&enclosure, factors, unknowns));
            let smaller = step.map_or(Some(enclosure.cell), |step| step.contract(&enclosure, [0.0; 4]));
            let Some(smaller) = smaller.filter(|_| !enclosure.excludes(factors.as_ref(), [0.0; 4])) else { break };
            if round == 39 || (0..unknowns).all(|j| smaller[j].width() >= 0.7 * enclosure.cell[j].width()) {
                core = Some(Core { unknowns: smaller, place: enclosure.place() });
                break;
            }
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
        let Some(inverse) = enclosure.inverse(&enclosure.factors(system.problem, &free), free.len()) else { continue };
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

impl Enclosure {
    pub fn factors(&self, problem: &Problem, columns: &[usize]) -> Factors {
        Factors::new(&self.scaled_jacobian(), problem.equations(), columns)
    }

    /// The pseudo-inverse from `factors`, for the equations as they are.
    pub fn inverse(&self, factors: &Factors, rank: usize) -> Option<[Column; 3]> {
        let weights = self.weights();
        Some(factors.inverse(rank)?.map(|row| from_fn(|i| row[i] * weights[i])))
    }

    /// Proves that nowhere in the cell is every equation within its `slack` of zero.
    fn excludes(&self, factors: Option<&Factors>, slack: Column) -> bool {
        let misses = |values: Interval, slack: f64| values.intersection(symmetric(slack)).is_empty();
        if (0..4).any(|i| misses(self.range[i], slack[i])) {
            return true;
        }
        let (centre, weights) = (middle(self.cell), self.weights());
        let separates = |direction: Column| {
            let moved =
                (0..3).map(|j| combine(direction, self.jacobian.map(|row| row[j])) * (self.cell[j] - centre[j]));
            let values = moved.fold(combine(direction, self.at_centre), |sum, term| sum + term);
            misses(values, dot(direction.map(f64::abs), slack))
        };
        let rotated = factors.into_iter().flat_map(|factors| factors.basis).map(|q| from_fn(|i| q[i] * weights[i]));
        self.smooth && rotated.chain((0..4).map(|row| from_fn(|i| f64::from(i == row)))).any(separates)
    }
}

/// Krawczyk's operator on one cell. With more equations than unknowns it still keeps every solution.
struct Krawczyk {
    inverse: [Column; 3],
    defect: [Cell; 3],
}

impl Krawczyk {
    fn new(enclosure: &Enclosure, factors: &Factors, unknowns: usize) -> Option<Self> {
        let inverse = enclosure.inverse(factors, unknowns)?;
        Some(Self { inverse, defect: defect(&inverse, &enclosure.jacobian, &[0, 1, 2][..unknowns]) })
    }

    /// The part of the cell that holds every point at which each equation is within its `slack` of zero.
    fn contract(&self, enclosure: &Enclosure, slack: Column) -> Option<Cell> {
        let (cell, centre) = (enclosure.cell, middle(enclosure.cell));
        let values = from_fn(|i| enclosure.at_centre[i] + symmetric(slack[i]));
        let offsets = from_fn(|j| cell[j] - centre[j]);
        meet(
            cell,
            from_fn(|j| crate::linear::inner(self.defect[j], offsets) - combine(self.inverse[j], values) + centre[j]),
        )
    }

    /// Whether the cell is as small as the gap allows, and too short to be part of an overlap.
    fn has_settled(&self, problem: &Problem, enclosure: &Enclosure, slack: Column) -> bool {
        let blur: Column = from_fn(|i| slack[i] + enclosure.at_centre[i].width());
        let spread: Vector =
            from_fn(|j| dot(self.inverse[j].map(f64::abs), blur) + f64::EPSILON * enclosure.cell[j].mag());
        (0..3).all(|j| enclosure.cell[j].rad() <= 4.0 * spread[j])
            && dot(enclosure.speeds, spread) <= (32.0 * problem.settings.gap()).max(problem.reach() / 16.0)
            && contraction_bound(spread, &self.defect).is_some()
    }
}
