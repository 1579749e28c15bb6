//! Proofs that some cores hold exactly one solution, also across knot lines and seams (*Exactly one solution*).

use super::Sealed;
use super::boxes::{Cell, Matrix, hull, middle, symmetric};
use super::cell::Core;
use super::model::{Models, line, range, value};
use super::system::{Meeting, Problem};
use super::tube::Tube;
use crate::linear::Factors;
use crate::steer::{AT_BREAK, TRIAL_GROWTH, TRIALS};
use certisect_geometry::analytic::Join;
use certisect_geometry::parts::Claim;
use certisect_interval::Interval;
use certisect_solver_newton::krawczyk::{Krawczyk, maps_inside};
use certisect_space::vector::dot;
use std::array::from_fn;

/// A box in model space that holds a true solution, which is the only one in some cores.
pub(crate) struct OnlySolution(Cell);

impl OnlySolution {
    /// The claim about the position of a meeting; none if that is not within the tolerance of the solution.
    pub fn claim(&self, meeting: &Sealed<Meeting>, tolerance: f64) -> Option<Claim> {
        Claim::proved(meeting.error(self.0), tolerance)
    }
}

/// The cores' unknowns, all in the same order.
fn aligned(problem: &Problem, cores: &[Sealed<Core>]) -> Option<Vec<Cell>> {
    let mut cores: Vec<Cell> = cores.iter().map(|core| core.unknowns).collect();
    if problem.second.is_some_and(|second| std::ptr::eq(second, problem.first)) {
        // On the seam of a closed curve, one self-crossing is both (start, t) and (t, end).
        let reference = *cores.first()?;
        let apart = |a: Interval, b: Interval| (a - b).mag();
        let mirrored = |core: &&mut Cell| {
            apart(core[0], reference[1]).min(apart(core[1], reference[0]))
                < apart(core[0], reference[0]).min(apart(core[1], reference[1]))
        };
        cores.iter_mut().filter(mirrored).for_each(|core| core.swap(0, 1));
    }
    Some(cores)
}

/// One unknown near the cluster, as a displacement from an anchor.
struct Window {
    /// The pieces that the displacement runs through: index, the anchor in its parameters, and its displacements.
    sides: Vec<(usize, f64, Interval)>,
    /// The displacements of the cores.
    cores: Interval,
}

impl Window {
    fn new(problem: &Problem, unknown: usize, cores: &[Cell]) -> Option<Self> {
        let (_, map, axis) = problem.owner(unknown);
        let (breaks, last) = (&map.breaks[axis], map.count(axis));
        let first = cores.first()?[unknown];
        let piece = (breaks.partition_point(|&at| at <= first.mid()).max(1) - 1).min(last - 1);
        let nearest = piece + usize::from(breaks[piece + 1] - first.mid() < first.mid() - breaks[piece]);
        let near = dot(AT_BREAK, [first.width(), breaks[piece + 1] - breaks[piece], first.mag()]);
        let join = if (first - breaks[nearest]).mag() <= near { map.join(axis, nearest) } else { Join::Open };
        // Rounded inwards, so that a displacement never leaves its piece.
        let room = |index: usize, anchor: f64| {
            Interval::new(
                (Interval::point(breaks[index]) - anchor).hi(),
                (Interval::point(breaks[index + 1]) - anchor).lo(),
            )
        };
        let side = |index: usize, anchor: f64| (index, anchor, room(index, anchor));
        let on_seam = join != Join::Open && (nearest == 0 || nearest == last);
        let sides = match join {
            Join::Open => vec![side(piece, first.mid())],
            Join::Periodic => vec![(0, breaks[0], symmetric(1.0))],
            Join::Continuous if on_seam => vec![side(0, breaks[0]), side(last - 1, breaks[last])],
            Join::Continuous => vec![side(nearest, breaks[nearest]), side(nearest - 1, breaks[nearest])],
        };
        let displacement = |core: Interval| match join {
            _ if !on_seam || core.mid() < breaks[0].midpoint(breaks[last]) => core - sides[0].1,
            Join::Periodic => core - breaks[0] - Interval::TAU,
            _ => core - breaks[last],
        };
        let cores = cores.iter().fold(Interval::ZERO, |all, core| all.hull(displacement(core[unknown])));
        Some(Self { sides, cores })
    }

    fn room(&self) -> Interval {
        self.sides.iter().fold(Interval::ZERO, |all, side| all.hull(side.2))
    }
}

/// The hulls of the system's values, Jacobian and position over displacements, on every pair of pieces they reach.
fn glued(
    problem: &Problem,
    windows: &[Window],
    displacements: Cell,
) -> Option<([Interval; 4], Matrix<Interval>, Cell)> {
    let empty = [Interval::EMPTY; 3];
    let (mut values, mut jacobian, mut place) = ([Interval::EMPTY; 4], [empty; 4], empty);
    'choices: for choice in 0..1usize << windows.len() {
        let (mut indices, mut cell) = ([[0; 3]; 2], [Interval::ZERO; 3]);
        for (j, window) in windows.iter().enumerate() {
            let Some(&(index, anchor, room)) = window.sides.get(choice >> j & 1) else { continue 'choices };
            let (side, _, axis) = problem.owner(j);
            (indices[side][axis], cell[j]) = (index, displacements[j].intersection(room) + anchor);
            if cell[j].is_empty() {
                continue 'choices;
            }
        }
        let [first, second] = indices.map(|[i, j, _]| [i, j]);
        let enclosure =
            problem.system([problem.first.id(first), problem.second.map_or(0, |map| map.id(second))]).enclose(cell);
        if !enclosure.smooth {
            return None;
        }
        values = from_fn(|i| values[i].hull(enclosure.at_centre[i]));
        jacobian = from_fn(|i| hull(jacobian[i], enclosure.jacobian[i]));
        place = hull(place, enclosure.place());
    }
    Some((values, jacobian, place))
}

/// Krawczyk's test on the continuous map that the pieces form, with the hull of their Jacobians as its slopes.
pub(crate) fn by_krawczyk(problem: &Problem, cores: &[Sealed<Core>]) -> Option<OnlySolution> {
    let cores = &(problem.equations() == problem.unknowns()).then(|| aligned(problem, cores))??;
    let unknowns = &[0, 1, 2][..problem.unknowns()];
    let windows = unknowns.iter().map(|&j| Window::new(problem, j, cores)).collect::<Option<Vec<_>>>()?;
    let at_anchor = glued(problem, &windows, [Interval::ZERO; 3])?.0;
    let mut needed: Cell = from_fn(|j| windows.get(j).map_or(Interval::ZERO, |window| window.cores));
    for _ in 0..TRIALS {
        let mut trial = needed;
        for (side, window) in trial.iter_mut().zip(&windows) {
            *side = symmetric(dot(TRIAL_GROWTH, [side.mag(), window.room().width()])).intersection(window.room());
            if !window.cores.is_subset(*side) {
                return None;
            }
        }
        let jacobian = glued(problem, &windows, trial)?.1;
        let inverse = Factors::new(&jacobian.map(middle), unknowns.len(), unknowns).inverse(unknowns.len())?;
        let image = Krawczyk::new(inverse, &jacobian, unknowns).step(at_anchor, trial);
        if unknowns.iter().all(|&j| maps_inside(image[j], trial[j])) {
            return Some(OnlySolution(glued(problem, &windows, image)?.2));
        }
        needed = hull(needed, image);
    }
    None
}

/// The gap function changes sign, and is monotone because the Jacobian is regular all along the tube.
pub(crate) fn by_gap_function(tube: &Sealed<Tube>, cores: &[Sealed<Core>]) -> Option<OnlySolution> {
    let (system, count) = (tube.system, tube.system.problem.unknowns());
    let ([gap], true) = (&tube.gap[..], system.problem.equations() == count) else { return None };
    let holds = |core: &Sealed<Core>| core.pair == system.pair && hull(tube.cell, core.unknowns) == tube.cell;
    let (before, after) = (value(gap, -1.0), value(gap, 1.0));
    let changes_sign = (before.hi() < 0.0 && after.lo() > 0.0) || (before.lo() > 0.0 && after.hi() < 0.0);
    let thick = Models(from_fn(|j| tube.path.0[j].clone().widened(tube.drift[j])));
    let fits = |j: usize| range(&thick.0[j]).is_subset(system.domain()[j].intersection(tube.region[j]));
    let rows = system.jacobian_along(&thick);
    let entry = |i: usize, j: usize| if i.max(j) < count { rows[i][j].clone() } else { line(f64::from(i == j), 0.0) };
    let minor = |p: usize, q: usize| entry(1, p).times(&entry(2, q)).minus(&entry(1, q).times(&entry(2, p)));
    let determinant =
        (0..3).fold(line(0.0, 0.0), |sum, j| sum.plus(&entry(0, j).times(&minor((j + 1) % 3, (j + 2) % 3))));
    if !(cores.iter().all(holds) && changes_sign && (0..count).all(fits) && determinant.floor() > 0.0) {
        return None;
    }
    let zeros = tube.below(0.0, vec![[-1.0, 1.0]]);
    Some(OnlySolution(tube.place.part([zeros.first()?[0], zeros.last()?[1]]).range()))
}
