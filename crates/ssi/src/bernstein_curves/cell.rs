//! Cells, the points where the curves cross their faces, and the single-component test.

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_solver_ipp::{Solver, step_work};

use super::chart::NoLoop;
use super::{Bounds, Goal, are_disjoint, intervals};

/// A cell this much smaller than the domain in every direction is not split again.
const TINY: f64 = 1e-10;
/// With this much relative noise in every equation, splitting tells nothing more.
const DROWNED: f64 = 1.0 / 16.0;
/// A larger cell than this share of the domain is still split for what its other equations exclude.
const SMALL: f64 = 1e-4;
/// How many places are tried for a face before its doubtful crossings are accepted.
const PLACEMENTS: usize = 3;
/// The first cell exceeds the domain by between one and two times this share of it.
const MARGIN: f64 = 1.0 / 256.0;
/// A range that keeps more of its width than this is not worth a pass over the coefficients.
const NEGLIGIBLE_CUT: f64 = 0.8;
/// The share of its old width that a contracted range leaves free on each side of the solutions.
const CLEARANCE: f64 = 0.02;
/// Nor is a range made so narrow that the relative noise grows beyond this, for the slopes would drown.
const THIN_NOISE: f64 = 1.0 / 256.0;
/// Nor narrower than this share of the cell's widest, each measured against the domain. Its faces would be hard to solve.
const THINNEST: f64 = 1.0 / 256.0;
/// An axis that no equation depends on is still split now and then.
const LEAST_INFLUENCE: f64 = 1e-3;
/// A face's search stops at this many boxes, or this many steps.
const FACE_BOXES: usize = 32;
const FACE_STEPS: u64 = 1 << 14;

/// A box on a face that may hold solutions. It is found once, and passed to the cells on both sides.
#[derive(Clone)]
pub(super) struct Crossing {
    pub id: CrossingId,
    pub bounds: Bounds,
    /// The box holds exactly one solution, where a curve passes through the face, and it is clear of the face's edges.
    pub proved: bool,
}

/// The number of the cell that was split, and the crossing's number on the new face.
pub(super) type CrossingId = (usize, usize);

#[derive(Default)]
pub(super) struct Cell {
    pub equations: Vec<BallBernstein>,
    /// They hold every solution on the cell's boundary.
    crossings: Vec<Crossing>,
}

/// The arcs in a cell.
pub(super) enum Components<'a> {
    None,
    One([&'a Crossing; 2]),
    Unknown,
}

impl Cell {
    pub fn bounds(&self) -> Bounds {
        intervals(self.equations[0].domain())
    }

    pub fn is_outside(&self, goal: &Goal) -> bool {
        are_disjoint(&self.bounds(), &goal.domain)
    }

    pub fn excludes_zero(&self) -> bool {
        self.equations.iter().any(|equation| !equation.range().contains(0.0))
    }

    /// Whether the errors of the coefficients hide every equation here, or in a small cell a combination with `noise`.
    pub fn is_noise(&self, noise: f64, goal: &Goal) -> bool {
        let is_small = || self.bounds().iter().zip(&goal.domain).all(|(own, all)| own.width() < SMALL * all.width());
        noise >= DROWNED && (is_small() || self.equations.iter().all(|equation| equation.relative_noise() >= DROWNED))
    }

    /// Without loops every arc has two ends on the boundary, and each proved crossing is the end of exactly one.
    pub fn single_component_test(&self, _: &NoLoop) -> Components<'_> {
        match &self.crossings[..] {
            [] => Components::None,
            [a, b] if a.proved && b.proved => Components::One([a, b]),
            _ => Components::Unknown,
        }
    }

    /// Shrinks the cell towards the part `kept` of the unit box. Returns the share of its volume that is left.
    ///
    /// The new faces are clear of the solutions, so they have no crossings.
    pub fn contract(&mut self, kept: &[Interval], noise: f64, goal: &Goal) -> f64 {
        let (bounds, mut left) = (self.bounds(), 1.0);
        let share = |axis: usize| bounds[axis].width() / goal.domain[axis].width();
        let thinnest = THINNEST * (0..bounds.len()).map(share).fold(0.0, f64::max);
        for (axis, (&old, kept)) in bounds.iter().zip(kept).enumerate() {
            let clearance = CLEARANCE.max(noise / THIN_NOISE).max(0.5 * thinnest / share(axis)).min(1.0);
            let new = (kept.inflate(clearance) * (Interval::point(old.hi()) - old.lo()) + old.lo()).intersection(old);
            if new.width() < NEGLIGIBLE_CUT * old.width() && is_divisible(new, goal.domain[axis]) {
                self.equations.iter_mut().for_each(|equation| equation.restrict(axis, [new.lo(), new.hi()]));
                self.crossings.retain(|crossing| !crossing.bounds[axis].is_disjoint(new));
                left *= new.width() / old.width();
            }
        }
        left
    }

    /// The axis along which the equations vary most, unless the cell is tiny. Its width counts too, or some axes would
    /// never be split.
    pub fn split_axis(&self, influences: &[f64], goal: &Goal) -> Option<usize> {
        let bounds = self.bounds();
        let share = |axis: usize| bounds[axis].width() / goal.domain[axis].width();
        let merit = |axis: usize| influences[axis].max(LEAST_INFLUENCE) * share(axis).sqrt();
        let open = (0..bounds.len()).filter(|&axis| is_divisible(bounds[axis], goal.domain[axis]));
        open.max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
    }
}

/// What is left of the solver's limits. A face that is searched past them is one doubtful crossing.
#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    pub work: u64,
    pub interrupted: &'a dyn Fn() -> bool,
}

/// Makes new faces, and finds their crossings.
#[derive(Default)]
pub(super) struct Splitter {
    face: Vec<BallBernstein>,
    found: Vec<Crossing>,
    slicing: Workspace,
    solving: certisect_solver_ipp::Workspace,
    pub work: u64,
}

impl Splitter {
    /// The first cell. It is a little larger than the domain, whose own faces curves often run along or meet at an edge.
    pub fn enclosing_cell(&mut self, equations: &[BallBernstein], budget: Budget) -> Cell {
        let (domain, mut cell) = (equations[0].domain(), Cell::default());
        for attempt in 0..PLACEMENTS {
            cell.equations = equations.to_vec();
            for (axis, &[lo, hi]) in domain.iter().enumerate() {
                let margin = |side| (hi - lo) * MARGIN * (1.0 + scatter(2 * (axis + domain.len() * attempt) + side));
                let range = [lo - margin(0), hi + margin(1)];
                if (range[1] - range[0]).is_finite() {
                    cell.equations.iter_mut().for_each(|equation| equation.restrict(axis, range));
                }
            }
            self.found.clear();
            for (axis, range) in cell.equations[0].domain().iter().enumerate() {
                range.iter().for_each(|&at| self.find_crossings(&cell.equations, (axis, at), usize::MAX, budget));
            }
            if self.found.iter().all(|crossing| crossing.proved) {
                break;
            }
        }
        cell.crossings.append(&mut self.found);
        cell
    }

    /// Halves `cell`, whose number is `serial`, across `axis`.
    ///
    /// The cut is off centre, and is moved if a curve touches it or passes through its edge. So no curve goes through a
    /// corner of a cell, unless it is singular there.
    pub fn split(&mut self, cell: &mut Cell, upper: &mut Cell, axis: usize, serial: usize, budget: Budget) {
        let [lo, hi] = cell.equations[0].domain()[axis];
        let place = |attempt: usize| lo + (hi - lo) * (0.45 + 0.1 * scatter(serial + attempt));
        // A cell that is already in doubt probably holds a singular curve, which no cut avoids.
        let placements = if cell.crossings.iter().all(|crossing| crossing.proved) { PLACEMENTS } else { 1 };
        let is_clear = |at: &f64| !cell.crossings.iter().any(|c| c.proved && c.bounds[axis].contains(*at));
        let mut candidates = (0..4 * PLACEMENTS).map(place).filter(is_clear).take(placements);
        let mut at = candidates.next().unwrap_or(place(0));
        loop {
            self.found.clear();
            self.find_crossings(&cell.equations, (axis, at), serial, budget);
            match candidates.next() {
                Some(other) if !self.found.iter().all(|crossing| crossing.proved) => at = other,
                _ => break,
            }
        }

        upper.equations.resize_with(cell.equations.len(), BallBernstein::default);
        cell.equations.iter_mut().zip(&mut upper.equations).for_each(|(lower, upper)| lower.split(axis, at, upper));
        cell.crossings.iter_mut().for_each(|crossing| crossing.proved &= !crossing.bounds[axis].contains(at));
        upper.crossings.clear();
        upper.crossings.extend(cell.crossings.iter().filter(|crossing| crossing.bounds[axis].hi() >= at).cloned());
        cell.crossings.retain(|crossing| crossing.bounds[axis].lo() <= at);
        upper.crossings.extend_from_slice(&self.found);
        cell.crossings.append(&mut self.found);
    }

    /// Solves the square system on the face where unknown `axis` is `at`, and adds its roots to `found`.
    fn find_crossings(&mut self, equations: &[BallBernstein], (axis, at): (usize, f64), serial: usize, budget: Budget) {
        self.face.resize_with(equations.len(), BallBernstein::default);
        for (equation, face) in equations.iter().zip(&mut self.face) {
            equation.slice(axis, at, face, &mut self.slicing);
        }
        let max_work = (FACE_STEPS * step_work(&self.face)).min(budget.work.saturating_sub(self.work));
        let solver = Solver::new().max_boxes(FACE_BOXES).max_work(max_work);
        let roots = solver.solve_balls(&self.face, budget.interrupted, &mut self.solving);
        self.work += roots.work();

        let face = intervals(self.face[0].domain());
        let isolated = roots.roots().iter().map(|root| (root.bounds(), root.is_unique()));
        for (bounds, unique) in isolated.chain(roots.cover().map(|bounds| (bounds, false))) {
            let proved = unique && bounds.iter().zip(&face).all(|(root, &face)| root.is_interior(face));
            let mut bounds = Bounds::from_slice(bounds);
            bounds.insert(axis, Interval::point(at));
            self.found.push(Crossing { id: (serial, self.found.len()), bounds, proved });
        }
    }
}

fn is_divisible(range: Interval, domain: Interval) -> bool {
    range.width() > (TINY * domain.width()).max(64.0 * f64::EPSILON * range.mag()).max(1e-290)
}

/// A number between 0 and 1 that symmetric input is unlikely to single out.
fn scatter(index: usize) -> f64 {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    ((index + 1) as f64 * GOLDEN_RATIO).fract()
}
