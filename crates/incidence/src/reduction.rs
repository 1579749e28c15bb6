//! Where the Jacobian loses one rank: the reduction of a cell to a gap function of one variable.
//!
//! One unknown leads. The others follow it along a polynomial path on which all but the normal components of the
//! residual vanish. What remains, the gap function, is enclosed by Taylor models to the level of rounding. Tangencies of
//! every order, shallow crossings and overlaps are all read from it.

use crate::estimates::contracts;
use crate::finding::{Arc, Finding};
use crate::linear::{Factors, can_cut, clamped, halves};
use crate::proof::Sealed;
use crate::proof::band::shift_error;
use crate::proof::boxes::{Cell, Column, Vector, exactly, extent, middle};
use crate::proof::model::{Models, is_known, line, weighted};
use crate::proof::system::{Enclosure, System, Track};
use crate::proof::tube::Tube;
use crate::steer::ORDER;
use certisect_solver_newton::krawczyk::Krawczyk;
use certisect_space::ranges::union_of;
use certisect_space::vector::{dot, norm};
use certisect_taylor::Univariate;
use std::array::from_fn;

/// The sine of the angle above which plain subdivision is cheaper.
const STEEP: f64 = 0.25;

/// A parameter that moves its shape by less than this share of the piece stands still, as at a pole.
const STILL: f64 = 1.0 / 32.0;
/// A tube's region will be larger than its cell, so the cell must contract by this margin.
const TUBE_MARGIN: f64 = 2.5;
/// Newton steps that bring the centre of a path onto the solutions. The margin above makes them converge fast.
const CENTRING_STEPS: usize = 5;
/// Near a singular point the gradient at one place says little of an equation's scale. It gets this share of the cell's.
const LEAST_SCALE: f64 = 1.0 / 16.0;
/// The play is so many times its linear estimate, to cover the curvature.
const PLAY: f64 = 1.5;
/// The gap function is known well enough within so many times its noise, or without a core this share of the gap.
const SHARP: [f64; 2] = [3.0, 1.0 / 32.0];
/// The position may be so many times as blurred as that, since it adds up the errors of all unknowns.
const STRAY: f64 = 8.0;
/// A halo's cell is longer by this share, which keeps the true ends of the halo away from the cell's.
const PADDING: f64 = 1.0 / 16.0;
/// A halo's cell that keeps more than this share of the lead is cut as well.
const NARROWED: f64 = 0.6;

type Ranges = Vec<[f64; 2]>;

/// A tube, and what steers the reading of it.
pub(crate) struct Reduction<'a> {
    pub tube: Sealed<Tube<'a>>,
    /// How far the unknowns can stray from the path while the shapes stay within the gap.
    play: Vector,
    /// The error that rounding alone would give to the gap function.
    noise: f64,
}

pub(crate) enum Outcome {
    Found(Vec<Finding>),
    /// Smaller cells that hold everything within the gap.
    Narrowed(Vec<Cell>),
}

impl<'a> Reduction<'a> {
    /// Reduces a cell that looks tangential.
    pub fn attempt(system: System<'a>, enclosure: &Enclosure) -> Option<Self> {
        let count = system.problem.unknowns();
        let by_length = enclosure.scaled_jacobian().map(|row| from_fn(|j| row[j] / enclosure.speeds[j].max(1e-300)));
        let factors = Factors::new(&by_length, system.problem.equations(), &[0, 1, 2][..count]);
        let weakest = factors.order[count - 1];
        if count > 1 && dot(factors.basis[count - 1], by_length.map(|row| row[weakest])).abs() > STEEP {
            return None;
        }
        if system.first.dimension != 1 {
            return Self::new(system, enclosure, weakest);
        }
        // A curve's own parameter leads, so that reductions on both sides of a knot line agree. Only at a pole does
        // the parameter that stands still lead instead.
        let motion = norm(enclosure.scaled_jacobian().map(|row| row[weakest])) * system.domain()[weakest].width();
        let at_pole = weakest != 0 && system.second.is_some_and(|piece| motion < STILL * extent(piece.bounds));
        Self::new(system, enclosure, 0).or_else(|| at_pole.then(|| Self::new(system, enclosure, weakest))?)
    }

    fn new(system: System<'a>, enclosure: &Enclosure, lead: usize) -> Option<Self> {
        let (problem, cell) = (system.problem, enclosure.cell);
        let followers: Vec<usize> = (0..problem.unknowns()).filter(|&j| j != lead).collect();
        let solver = |enclosure: &Enclosure| {
            let factors = enclosure.factors(&followers);
            Some((enclosure.inverse(&factors, followers.len()).filter(|_| enclosure.smooth)?, factors))
        };
        if !contracts(Krawczyk::new(solver(enclosure)?.0, &enclosure.jacobian, &followers).deviation(), TUBE_MARGIN) {
            return None;
        }

        let mut centre = middle(cell);
        let mut here = *system.enclose(exactly(centre));
        for _ in 0..if followers.is_empty() { 0 } else { CENTRING_STEPS } {
            let inverse = solver(&here)?.0;
            centre = from_fn(|j| centre[j] - dot(inverse[j], middle(here.at_centre)));
            here = *system.enclose(exactly(centre));
        }
        here.units = from_fn(|i| here.units[i].max(LEAST_SCALE * enclosure.units[i]));
        let ((inverse, factors), weights) = (solver(&here)?, here.weights());

        let mut path = Models(centre.map(|x| line(x, 0.0)));
        let noise = dot(weights, system.along(&path).residual.each_ref().map(Univariate::error));
        path.0[lead].set(1, 0, (cell[lead] - centre[lead]).mag());
        let normals =
            factors.basis[followers.len()..problem.equations()].iter().map(|q| from_fn(|i| q[i] * weights[i]));
        let tube = follow(system, path, &inverse, &followers)?.tube(cell, lead, inverse, normals)?;
        let play = inverse.map(|row| PLAY * problem.allowance() * norm::<4>(from_fn(|i| row[i] * here.units[i])));
        Some(Self { tube, play, noise })
    }

    /// How far the path may pass each wall of the cell: by the gap, where that is an edge of a shape.
    fn leeway(&self) -> [[f64; 2]; 3] {
        let (cell, domain, open) = (self.tube.cell, self.tube.system.domain(), self.tube.system.open());
        from_fn(|j| {
            let edges = [cell[j].lo() == domain[j].lo(), cell[j].hi() == domain[j].hi()];
            from_fn(|end| if edges[end] && open[j][end] { self.play[j] } else { 0.0 })
        })
    }

    /// Reads the findings off the gap function if it is known well enough, and narrows the cell if not.
    pub fn resolve(&self) -> Option<Outcome> {
        let (tube, problem) = (&self.tube, self.tube.system.problem);
        let (lenient, strict) = (tube.inside(self.leeway()), tube.inside([[0.0; 2]; 3]));
        let (halos, cores) = (tube.below(problem.allowance(), lenient.clone()), tube.below(0.0, strict.clone()));
        let halos = union_of(halos.into_iter().chain(cores.iter().copied()).collect());
        let error = tube.gap.iter().map(|model| model.error().max(shift_error(model))).fold(0.0, f64::max);
        let enough = (SHARP[0] * self.noise + problem.ulp()).max(if cores.is_empty() {
            SHARP[1] * problem.allowance()
        } else {
            0.0
        });
        let stray = dot(tube.speeds, tube.drift).max(norm(tube.place.0.each_ref().map(Univariate::error)));
        // No path follows the solutions more closely than the floats of its parameters allow, however short it is.
        let coarseness = dot(tube.speeds, tube.cell.map(|side| f64::EPSILON * side.mag()));
        // An arc must not turn back on itself, or a point would have two places on it.
        let term = |k: usize| k as f64 * norm(tube.place.term(k));
        let bending: f64 = (2..=ORDER).map(term).sum();
        let advances = bending <= term(1).max(problem.grain() / 4.0);
        if halos.is_empty() || (error <= enough && stray <= STRAY * (enough + coarseness) && advances) {
            return Some(Outcome::Found(
                halos.iter().map(|&halo| self.finding(halo, &lenient, &strict, &cores)).collect(),
            ));
        }
        if !can_cut(tube.cell[tube.lead], tube.system.domain()[tube.lead]) {
            return None;
        }
        let mut cells = Vec::new();
        for &[from, to] in &halos {
            let pad = PADDING * (to - from);
            let margin = from_fn(|j| 2.0 * self.play[j] + tube.path.tail(1)[j] * pad);
            match tube.unknowns([(from - pad).max(-1.0), (to + pad).min(1.0)], margin) {
                Some(cell) if cell[tube.lead].width() > NARROWED * tube.cell[tube.lead].width() => {
                    cells.extend(halves(cell, tube.lead))
                }
                cell => cells.extend(cell),
            }
        }
        Some(Outcome::Narrowed(cells))
    }

    fn finding(&self, halo: [f64; 2], lenient: &Ranges, strict: &Ranges, cores: &Ranges) -> Finding {
        let (tube, domain) = (&self.tube, self.tube.system.domain());
        let span = |ranges: &Ranges| {
            let parts = ranges.iter().map(|r| [r[0].max(halo[0]), r[1].min(halo[1])]).filter(|r| r[0] <= r[1]);
            parts.reduce(|first, last| [first[0], last[1]])
        };
        let core = span(cores);
        // An overlap ends at a shape's edge, unless it runs along beside that edge.
        let range = span(strict).filter(|r| core.is_some() || 2.0 * (r[1] - r[0]) >= halo[1] - halo[0]).unwrap_or(halo);
        let at = |tau: f64| clamped(tube.path.guess(tau), domain);
        let edge = |tau: f64, j: usize| {
            let near = 2.0 * (tube.drift[j] + self.play[j])
                + 16.0 * f64::EPSILON * tube.region[j].mag()
                + 4.0 * shift_error(&tube.path.0[j]);
            [domain[j].lo(), domain[j].hi()].into_iter().find(|edge| (at(tau)[j] - edge).abs() <= near)
        };
        let leaves =
            |end: usize, j: usize| edge(range[end], j).is_some() && edge(range[end], j) != edge(range[1 - end], j);
        let stops = from_fn(|end| (0..tube.system.problem.unknowns()).any(|j| leaves(end, j)));
        let fades = from_fn(|end| !lenient.iter().any(|r| r[end] == halo[end]));

        let best = core.map_or_else(|| self.lowest(range), |[from, to]| 0.5 * (from + to));
        let mut seeds = vec![at(best), at(range[0]), at(range[1])];
        seeds.extend(core.into_iter().flatten().map(|tau| from_fn(|j| edge(tau, j).unwrap_or(at(tau)[j]))));
        let arc =
            Arc { path: tube.path.clone(), place: tube.place.clone(), speeds: tube.speeds, range, core, fades, stops };
        let core = core.and_then(|core| tube.core(core));
        Finding { pair: tube.system.pair, core, halo: tube.place.part(halo).range(), seeds, arc: Some(Box::new(arc)) }
    }

    /// About where the gap function is least.
    fn lowest(&self, [mut from, mut to]: [f64; 2]) -> f64 {
        let height = |tau: f64| self.tube.gap.iter().map(|model| model.at([tau, 0.0]).powi(2)).sum::<f64>();
        let mut best = 0.5 * (from + to);
        for _ in 0..12 {
            let step = (to - from) / 8.0;
            let samples = (0..=8).map(|k| (from + step * f64::from(k)).min(to));
            best = samples.fold(best, |best, tau| if height(tau) < height(best) { tau } else { best });
            (from, to) = (from.max(best - step), to.min(best + step));
        }
        best
    }
}

/// Fits the followers' polynomials, one order a round.
fn follow<'a>(
    system: System<'a>,
    mut path: Models,
    inverse: &[Column; 3],
    followers: &[usize],
) -> Option<Sealed<Track<'a>>> {
    for order in 1.. {
        let track = system.along(&path);
        if !track.residual.iter().all(is_known) {
            break;
        }
        let corrections = Models(inverse.map(|row| weighted(row, &track.residual)));
        let sizes = corrections.tail(0);
        if order > ORDER + 2 || followers.iter().all(|&j| sizes[j] <= corrections.0[j].error() / 2.0) {
            return Some(track);
        }
        for (&j, k) in followers.iter().flat_map(|j| (0..=ORDER.min(order)).map(move |k| (j, k))) {
            path.0[j].set(k, 0, track.path.0[j].get(k, 0) - corrections.0[j].get(k, 0));
        }
    }
    None
}
