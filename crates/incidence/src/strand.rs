//! Where the Jacobian loses one rank: the reduction of a cell to a gap function of one variable.
//!
//! One unknown leads. The others follow it along a polynomial path on which all but the normal components of the
//! residual vanish. What remains, the gap function, is enclosed by Taylor models to the level of rounding. Tangencies of
//! every order, shallow crossings and overlaps are all read from it.

use crate::band::{Ranges, preimage, shift_error};
use crate::linear::{
    Cell, Column, Factors, Vector, clamped, combine, contraction_bound, defect, dot, exactly, meet, middle, norm,
};
use crate::search::{Core, Finding, can_cut, extent, halves};
use crate::system::{Enclosure, System};
use crate::taylor::{TERMS, Taylor, symmetric, upward};
use certisect_expr::Scalar;
use certisect_interval::Interval;
use std::array::from_fn;

/// The sine of the angle above which plain subdivision is cheaper.
const STEEP: f64 = 0.25;

/// Every solution in `cell` lies within `drift` of `path(τ)`, for a τ at which every model of `gap` may be zero.
pub(crate) struct Strand<'a> {
    system: System<'a>,
    cell: Cell,
    /// Holds the cell and the path; the Jacobian was enclosed over it.
    region: Cell,
    lead: usize,
    path: [Taylor; 3],
    drift: Vector,
    /// How far the unknowns can stray from the path while the shapes stay within the gap.
    play: Vector,
    /// The gap function's components, in model units.
    gap: Vec<Taylor>,
    /// The position of every solution.
    place: [Taylor; 3],
    speeds: Vector,
    /// The radius that rounding alone would give to `gap`.
    noise: f64,
}

pub(crate) enum Outcome {
    Found(Vec<Finding>),
    /// Smaller cells that hold everything within the gap.
    Narrowed(Vec<Cell>),
}

/// A stretch of a strand on which the shapes are within the gap: a candidate for part of an overlap.
pub(crate) struct Arc {
    pub path: [Taylor; 3],
    pub place: [Taylor; 3],
    pub speeds: Vector,
    pub range: [f64; 2],
    /// The part of `range` that holds every true solution.
    pub core: Option<[f64; 2]>,
    /// Whether an end is there because the shapes part.
    pub fades: [bool; 2],
    /// Whether the path leaves the pieces at an end.
    pub stops: [bool; 2],
}

fn weighted(weights: Column, rows: &Column<Taylor>) -> Taylor {
    let terms = (0..4).filter(|&i| weights[i] != 0.0).map(|i| rows[i].scale(Interval::point(weights[i])));
    terms.reduce(|sum, term| sum.add(&term)).unwrap_or(Taylor::ZERO)
}

impl<'a> Strand<'a> {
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
        // A curve's own parameter leads, so that strands on both sides of a knot line agree. Only at a pole does
        // the parameter that stands still lead instead.
        let motion = norm(enclosure.scaled_jacobian().map(|row| row[weakest])) * system.domain()[weakest].width();
        let at_pole = weakest != 0 && system.second.is_some_and(|piece| motion < extent(piece.bounds) / 32.0);
        Self::new(system, enclosure, 0).or_else(|| at_pole.then(|| Self::new(system, enclosure, weakest))?)
    }

    fn new(system: System<'a>, enclosure: &Enclosure, lead: usize) -> Option<Self> {
        let (problem, cell) = (system.problem, enclosure.cell);
        let followers: Vec<usize> = (0..problem.unknowns()).filter(|&j| j != lead).collect();
        let solver = |enclosure: &Enclosure| {
            let factors = enclosure.factors(problem, &followers);
            Some((enclosure.inverse(&factors, followers.len()).filter(|_| enclosure.smooth)?, factors))
        };
        // The region will be larger than the cell, so the cell must leave room.
        let doubled = defect(&solver(enclosure)?.0, &enclosure.jacobian, &followers).map(|row| row.map(|x| x * 2.0));
        contraction_bound(cell.map(|side| side.width()), &doubled)?;

        let mut centre = middle(cell);
        let mut here = system.enclose(exactly(centre));
        for _ in 0..if followers.is_empty() { 0 } else { 5 } {
            let inverse = solver(&here)?.0;
            centre = from_fn(|j| centre[j] - dot(inverse[j], middle(here.at_centre)));
            here = system.enclose(exactly(centre));
        }
        // Near a singular point the gradient at one place says little about the equation's scale.
        here.units = from_fn(|i| here.units[i].max(enclosure.units[i] / 16.0));
        let ((inverse, factors), weights) = (solver(&here)?, here.weights());

        let mut path = centre.map(|x| Taylor::line(x, 0.0));
        let noise = dot(weights, system.along(&path).1.map(|row| row.radius));
        path[lead].coefficients[1] = (cell[lead] - centre[lead]).mag();
        let (mut place, residual) = follow(system, &mut path, &inverse, &followers)?;

        let reached = |j: usize| path[j].range().hull(cell[j]);
        let region = from_fn(|j| {
            if followers.contains(&j) { reached(j) + symmetric(reached(j).width() / 32.0) } else { reached(j) }
        });
        let around = system.enclose(region);
        let misfit = inverse.map(|row| weighted(row, &residual).magnitude());
        let mut drift =
            contraction_bound(misfit, &defect(&inverse, &around.jacobian, &followers)).filter(|_| around.smooth)?;
        (0..3).filter(|j| !followers.contains(j)).for_each(|j| drift[j] = 0.0);

        let normal = |q: &Column| {
            let direction: Column = from_fn(|i| q[i] * weights[i]);
            let tilt: Vector = from_fn(|j| combine(direction, around.jacobian.map(|row| row[j])).mag());
            let model = weighted(direction, &residual);
            model.with_radius(upward(model.radius + dot(tilt, drift)))
        };
        let gap: Vec<Taylor> = factors.basis[followers.len()..problem.equations()].iter().map(normal).collect();
        for (k, model) in place.iter_mut().enumerate() {
            model.radius = upward(model.radius + dot(around.jets[0].gradient(k).map(|x| x.mag()), drift));
        }
        let play = inverse.map(|row| 1.5 * problem.allowance() * norm::<4>(from_fn(|i| row[i] * here.units[i])));
        let known = gap.iter().chain(&place).all(Taylor::is_known);
        known.then_some(Self {
            system,
            cell,
            region,
            lead,
            path,
            drift,
            play,
            gap,
            place,
            speeds: around.speeds,
            noise,
        })
    }

    /// The τ at which the path may be in the cell. With `lenient`, it may pass an edge of a shape by the gap.
    fn inside(&self, lenient: bool) -> Ranges {
        let (domain, open) = (self.system.domain(), self.system.open());
        (0..self.system.problem.unknowns()).fold(vec![[-1.0, 1.0]], |ranges, j| {
            let edges = [self.cell[j].lo() == domain[j].lo(), self.cell[j].hi() == domain[j].hi()];
            let [below, above] = from_fn(|end| if lenient && edges[end] && open[j][end] { self.play[j] } else { 0.0 });
            let band = self.cell[j] + symmetric(self.drift[j]) + Interval::new(-below, above);
            preimage(&self.path[j], band, self.drift[j] / 2.0, &ranges)
        })
    }

    /// The parts of `within` on which the gap function may be at most `level`.
    fn below(&self, level: f64, within: Ranges) -> Ranges {
        self.gap.iter().fold(within, |ranges, model| {
            let limit = upward(level + model.radius);
            preimage(model, symmetric(limit), limit / 16.0, &ranges)
        })
    }

    /// The unknowns of every solution with τ in `range`, and a `margin` around them.
    fn unknowns(&self, [from, to]: [f64; 2], margin: Vector) -> Option<Cell> {
        let side = |j: usize| match j == self.lead {
            true => Interval::new(from, to) * self.path[j].coefficients[1] + self.path[j].coefficients[0],
            false => self.path[j].restricted(from, to).range() + symmetric(upward(self.drift[j] + margin[j])),
        };
        meet(self.cell, from_fn(side))
    }

    fn place(&self, [from, to]: [f64; 2]) -> Cell {
        self.place.map(|model| model.restricted(from, to).range())
    }

    /// Reads the findings off the gap function if it is known well enough, and narrows the cell if not.
    pub fn resolve(&self) -> Option<Outcome> {
        let problem = self.system.problem;
        let (lenient, strict) = (self.inside(true), self.inside(false));
        let (halos, cores) = (self.below(problem.allowance(), lenient.clone()), self.below(0.0, strict.clone()));
        let halos = union_of(halos.into_iter().chain(cores.iter().copied()).collect());
        let blur = self.gap.iter().map(|model| model.radius.max(shift_error(model))).fold(0.0, f64::max);
        let enough =
            (3.0 * self.noise + problem.ulp()).max(if cores.is_empty() { problem.allowance() / 32.0 } else { 0.0 });
        let stray = dot(self.speeds, self.drift).max(norm(self.place.map(|model| model.radius)));
        // No path follows the solutions more closely than the floats of its parameters allow, however short it is.
        let coarseness = dot(self.speeds, self.cell.map(|side| f64::EPSILON * side.mag()));
        // An arc must not turn back on itself, or a point would have two places on it.
        let term = |k: usize| k as f64 * norm(self.place.map(|model| model.coefficients[k]));
        let bending: f64 = (2..TERMS).map(term).sum();
        let advances = bending <= term(1).max(problem.grain() / 4.0);
        if halos.is_empty() || (blur <= enough && stray <= 8.0 * (enough + coarseness) && advances) {
            return Some(Outcome::Found(
                halos.iter().map(|&halo| self.finding(halo, &lenient, &strict, &cores)).collect(),
            ));
        }
        if !can_cut(self.cell[self.lead], self.system.domain()[self.lead]) {
            return None;
        }
        let mut cells = Vec::new();
        for &[from, to] in &halos {
            // The margins keep the true ends of the halo away from the new cells' ends.
            let pad = (to - from) / 16.0;
            let margin = from_fn(|j| 2.0 * self.play[j] + self.path[j].tail(1) * pad);
            match self.unknowns([(from - pad).max(-1.0), (to + pad).min(1.0)], margin) {
                Some(cell) if cell[self.lead].width() > 0.6 * self.cell[self.lead].width() => {
                    cells.extend(halves(cell, self.lead))
                }
                cell => cells.extend(cell),
            }
        }
        Some(Outcome::Narrowed(cells))
    }

    fn finding(&self, halo: [f64; 2], lenient: &Ranges, strict: &Ranges, cores: &Ranges) -> Finding {
        let domain = self.system.domain();
        let span = |ranges: &Ranges| {
            let parts = ranges.iter().map(|r| [r[0].max(halo[0]), r[1].min(halo[1])]).filter(|r| r[0] <= r[1]);
            parts.reduce(|first, last| [first[0], last[1]])
        };
        let core = span(cores);
        // An overlap ends at a shape's edge, unless it runs along beside that edge.
        let range = span(strict).filter(|r| core.is_some() || 2.0 * (r[1] - r[0]) >= halo[1] - halo[0]).unwrap_or(halo);
        let at = |tau: f64| clamped(self.path.map(|model| model.guess(tau).0), domain);
        let edge = |tau: f64, j: usize| {
            let near = 2.0 * (self.drift[j] + self.play[j])
                + 16.0 * f64::EPSILON * self.region[j].mag()
                + 4.0 * shift_error(&self.path[j]);
            [domain[j].lo(), domain[j].hi()].into_iter().find(|edge| (at(tau)[j] - edge).abs() <= near)
        };
        let leaves =
            |end: usize, j: usize| edge(range[end], j).is_some() && edge(range[end], j) != edge(range[1 - end], j);
        let stops = from_fn(|end| (0..self.system.problem.unknowns()).any(|j| leaves(end, j)));
        let fades = from_fn(|end| !lenient.iter().any(|r| r[end] == halo[end]));

        let best = core.map_or_else(|| self.lowest(range), |[from, to]| 0.5 * (from + to));
        let mut seeds = vec![at(best), at(range[0]), at(range[1])];
        seeds.extend(core.into_iter().flatten().map(|tau| from_fn(|j| edge(tau, j).unwrap_or(at(tau)[j]))));
        let arc = Arc { path: self.path, place: self.place, speeds: self.speeds, range, core, fades, stops };
        let core =
            core.and_then(|core| Some(Core { unknowns: self.unknowns(core, [0.0; 3])?, place: self.place(core) }));
        Finding { pair: self.system.pair, core, halo: self.place(halo), seeds, arc: Some(Box::new(arc)) }
    }

    /// About where the gap function is least.
    fn lowest(&self, [mut from, mut to]: [f64; 2]) -> f64 {
        let height = |tau: f64| self.gap.iter().map(|model| model.guess(tau).0.powi(2)).sum::<f64>();
        let mut best = 0.5 * (from + to);
        for _ in 0..12 {
            let step = (to - from) / 8.0;
            let samples = (0..=8).map(|k| (from + step * f64::from(k)).min(to));
            best = samples.fold(best, |best, tau| if height(tau) < height(best) { tau } else { best });
            (from, to) = (from.max(best - step), to.min(best + step));
        }
        best
    }

    /// Proves that a square system has exactly one solution in the cell, and returns where it is.
    ///
    /// The gap function changes sign, and is monotone because the Jacobian is regular all along the tube.
    pub fn single_crossing(&self) -> Option<Cell> {
        let [gap] = self.gap[..] else { return None };
        let tube: [Taylor; 3] = from_fn(|j| self.path[j].with_radius(self.drift[j]));
        let domain = self.system.domain();
        let fits = |j: usize| tube[j].range().is_subset(domain[j].intersection(self.region[j]));
        let (before, after) = (gap.at(-1.0), gap.at(1.0));
        let changes_sign = (before.hi() < 0.0 && after.lo() > 0.0) || (before.lo() > 0.0 && after.hi() < 0.0);
        let (rows, count) = (self.system.jacobian_along(&tube), self.system.problem.unknowns());
        let entry =
            |i: usize, j: usize| if i.max(j) < count { rows[i][j] } else { Taylor::line(f64::from(i == j), 0.0) };
        let minor = |p: usize, q: usize| entry(1, p).mul(&entry(2, q)).sub(&entry(1, q).mul(&entry(2, p)));
        let determinant =
            (0..3).fold(Taylor::ZERO, |sum, j| sum.add(&entry(0, j).mul(&minor((j + 1) % 3, (j + 2) % 3))));
        if !(changes_sign && (0..count).all(fits) && !determinant.range().contains(0.0)) {
            return None;
        }
        let zeros = self.below(0.0, vec![[-1.0, 1.0]]);
        Some(self.place([zeros.first()?[0], zeros.last()?[1]]))
    }
}

/// Fits the followers' polynomials, one order a round, and returns the position and residual along the path.
fn follow(
    system: System,
    path: &mut [Taylor; 3],
    inverse: &[Column; 3],
    followers: &[usize],
) -> Option<([Taylor; 3], Column<Taylor>)> {
    for order in 1.. {
        let (place, residual) = system.along(path);
        if !residual.iter().all(Taylor::is_known) {
            break;
        }
        let corrections = inverse.map(|row| weighted(row, &residual));
        if order > TERMS + 1 || followers.iter().all(|&j| corrections[j].tail(0) <= corrections[j].radius / 2.0) {
            return Some((place, residual));
        }
        for &j in followers {
            (0..TERMS.min(order + 1)).for_each(|k| path[j].coefficients[k] -= corrections[j].coefficients[k]);
        }
    }
    None
}

/// The union of ranges, as disjoint ones in increasing order.
pub fn union_of(mut ranges: Ranges) -> Ranges {
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.dedup_by(|next, kept| {
        let meets = next[0] <= kept[1];
        if meets {
            kept[1] = kept[1].max(next[1]);
        }
        meets
    });
    ranges
}
