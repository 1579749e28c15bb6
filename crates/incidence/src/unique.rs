//! Proofs that a cluster of findings holds exactly one solution, also across knot lines and seams.

use crate::linear::{Cell, Factors, Matrix, combine, defect, hull, inner, middle};
use crate::search::Finding;
use crate::strand::Strand;
use crate::system::Problem;
use crate::taylor::symmetric;
use certisect_geometry::analytic::Join;
use certisect_interval::Interval;
use std::array::from_fn;

/// A box in model space that holds a true solution, which is the only one in the cores of `cluster`.
pub(crate) fn single_solution(problem: &Problem, cluster: &[&Finding]) -> Option<Cell> {
    if problem.equations() != problem.unknowns() {
        return None;
    }
    let mut cores: Vec<Cell> = cluster.iter().filter_map(|finding| Some(finding.core?.unknowns)).collect();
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
    by_krawczyk(problem, &cores).or_else(|| by_gap_function(problem, cluster))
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
        let near =
            16.0 * first.width() + 1e-11 * (breaks[piece + 1] - breaks[piece]) + 64.0 * f64::EPSILON * first.mag();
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
fn by_krawczyk(problem: &Problem, cores: &[Cell]) -> Option<Cell> {
    let unknowns = &[0, 1, 2][..problem.unknowns()];
    let windows = unknowns.iter().map(|&j| Window::new(problem, j, cores)).collect::<Option<Vec<_>>>()?;
    let at_anchor = glued(problem, &windows, [Interval::ZERO; 3])?.0;
    let mut needed: Cell = from_fn(|j| windows.get(j).map_or(Interval::ZERO, |window| window.cores));
    for _ in 0..4 {
        let mut trial = needed;
        for (side, window) in trial.iter_mut().zip(&windows) {
            *side = symmetric(2.0 * side.mag() + 1e-30 * window.room().width()).intersection(window.room());
            if !window.cores.is_subset(*side) {
                return None;
            }
        }
        let jacobian = glued(problem, &windows, trial)?.1;
        let inverse = Factors::new(&jacobian.map(middle), unknowns.len(), unknowns).inverse(unknowns.len())?;
        let defect = defect(&inverse, &jacobian, unknowns);
        let image: Cell = from_fn(|j| inner(defect[j], trial) - combine(inverse[j], at_anchor));
        if unknowns.iter().all(|&j| image[j].is_interior(trial[j]) && !image[j].is_empty()) {
            return Some(glued(problem, &windows, image)?.2);
        }
        needed = hull(needed, image);
    }
    None
}

/// For a crossing so shallow that the Jacobian is regular only on a thin tube.
fn by_gap_function(problem: &Problem, cluster: &[&Finding]) -> Option<Cell> {
    let mut cores = cluster.iter().filter_map(|finding| Some((finding.pair, finding.core?.unknowns)));
    let (pair, first) = cores.next()?;
    let all = cores.try_fold(first, |all, (other, core)| (other == pair).then(|| hull(all, core)))?;
    let system = problem.system(pair);
    let speeds = system.enclose(all).speeds;
    let length = (0..3).map(|j| speeds[j] * all[j].width()).fold(0.0, f64::max);
    let margin = |j: usize| if j < problem.unknowns() { 2.0 * length / speeds[j] } else { 0.0 };
    let enclosure = system.enclose(from_fn(|j| all[j] + symmetric(margin(j))));
    enclosure.smooth.then(|| Strand::attempt(system, &enclosure))??.single_crossing()
}
