//! A polyline along the one arc of a cell, with a proved distance from it.

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_solver_newton::Preconditioner;

use super::cell::{Crossing, CrossingId};
use super::chart::{NoLoop, other_axis};
use super::local::Local;
use super::{Bounds, Goal, Point, are_disjoint};

/// A cell whose arc needs more vertices than this is split, which also tightens the bounds.
pub(super) const MAX_VERTICES: u64 = 4096;
const NEWTON_STEPS: usize = 8;
/// The next step aims at this share of the longest one, so that few steps are rejected.
const CAUTION: f64 = 0.95;

/// A piece of a curve within one cell and the domain, running along the wedge product.
pub(super) struct Arc {
    pub coordinates: Vec<f64>,
    pub error_bound: f64,
    /// The crossing at each end, or `None` where the curve leaves the domain.
    pub ends: [Option<CrossingId>; 2],
    pub grazes: bool,
}

/// Points that ascend along the monotone axis.
#[derive(Default)]
pub(super) struct Polyline {
    pub coordinates: Vec<f64>,
    pub error_bound: f64,
}

pub(super) enum Failure {
    /// The arc's ends are not known to the tolerance.
    Precision,
    /// A smaller cell may do better.
    TooHard,
}

/// A box that holds a point of the arc.
#[derive(Clone)]
pub(super) struct Vertex {
    pub bounds: Bounds,
    pub crossing: Option<CrossingId>,
}

/// The memory of tracing.
#[derive(Default)]
pub(super) struct Tracer {
    /// For each equation, the second derivatives over the cell, as the rows of a lower triangle.
    hessians: Vec<Interval>,
    derivative: BallBernstein,
    gradients: Vec<f64>,
    preconditioner: Preconditioner,
    pub workspace: Workspace,
    pub local: Local,
    /// The work done for this cell, in steps.
    pub steps: u64,
}

/// The tracing of one arc.
pub(super) struct Walk<'a> {
    pub no_loop: &'a NoLoop<'a>,
    pub goal: &'a Goal,
    pub tracer: &'a mut Tracer,
}

impl Tracer {
    /// The parts within the domain of the arc between two crossings.
    pub fn trace(&mut self, no_loop: &NoLoop, ends: [&Crossing; 2], goal: &Goal) -> Result<Vec<Arc>, Failure> {
        if ends.iter().flat_map(|end| &end.bounds).any(|range| range.width() > goal.tolerance) {
            return Err(Failure::Precision);
        }
        self.hessians.clear();
        let mut ends = ends.map(|end| Vertex { bounds: end.bounds.clone(), crossing: Some(end.id) });
        ends.sort_by(|a, b| a.bounds[no_loop.axis()].mid().total_cmp(&b.bounds[no_loop.axis()].mid()));

        let mut walk = Walk { no_loop, goal, tracer: self };
        let stretches = walk.clip(ends).ok_or(Failure::TooHard)?;
        stretches.iter().map(|stretch| walk.arc(&stretch.ends, stretch.grazes).ok_or(Failure::TooHard)).collect()
    }
}

impl Walk<'_> {
    fn arc(&mut self, ends: &[Vertex; 2], grazes: bool) -> Option<Arc> {
        // Marching puts the vertices of a grazing arc on the boundary.
        let spans = if grazes { None } else { self.follow_spans(ends) };
        let Polyline { mut coordinates, error_bound } = spans.or_else(|| self.march(ends))?;
        let mut ends =
            ends.each_ref().map(|end| end.crossing.filter(|_| !are_disjoint(&end.bounds, &self.goal.domain)));
        if !self.no_loop.is_ascending() {
            coordinates.reverse();
            coordinates.chunks_exact_mut(self.goal.domain.len()).for_each(<[f64]>::reverse);
            ends.reverse();
        }
        Some(Arc { coordinates, error_bound, ends, grazes })
    }

    /// Steps along the monotone axis, each time as far as the proved error allows.
    fn march(&mut self, [start, end]: &[Vertex; 2]) -> Option<Polyline> {
        let (axis, tolerance) = (self.no_loop.axis(), self.goal.tolerance);
        let mut coordinates = self.position(start).to_vec();
        let (mut current, mut behind) = (start.clone(), end.clone());
        let (mut step, mut error_bound) = (f64::INFINITY, 0.0);
        loop {
            let (from, room) = (current.bounds[axis].hi(), end.bounds[axis].lo() - current.bounds[axis].hi());
            let is_last = step >= room;
            let next = match is_last {
                true => end.clone(),
                false => self.vertex_at(from + step, [&current, &behind], end, 1e-3 * tolerance)?,
            };
            let error = self.chord_error(&current, &next);
            // The error grows like the square of the step.
            step = step.min(room) * (CAUTION * (tolerance / error).sqrt()).clamp(1.0 / 1024.0, 2.0);
            if error <= tolerance {
                coordinates.extend(self.position(&next));
                error_bound = error.max(error_bound);
                behind = std::mem::replace(&mut current, next);
                if is_last {
                    break;
                }
            } else if step <= 0.0 {
                return None;
            }
        }
        Some(Polyline { coordinates, error_bound })
    }

    /// Encloses the arc's point whose coordinate along the axis is `at`, which must lie between `line[0]` and `end`.
    ///
    /// Newton's method starts on the line through two vertices, and stops when the next step should be below `accuracy`.
    pub fn vertex_at(&mut self, at: f64, line: [&Vertex; 2], end: &Vertex, accuracy: f64) -> Option<Vertex> {
        let (axis, cell, equations) = (self.no_loop.axis(), self.no_loop.cell(), self.no_loop.equations());
        let Tracer { gradients, preconditioner, workspace, steps, .. } = &mut *self.tracer;
        *steps += 1;
        // Only between two of its points is the arc known to meet the hyperplane.
        if !(line[0].bounds[axis].hi() < at && at < end.bounds[axis].lo()) || *steps > MAX_VERTICES {
            return None;
        }
        let confine = |x: f64, range: Interval| x.max(range.lo()).min(range.hi());
        let [a, b] = line.map(|vertex| vertex.bounds.iter().map(|range| range.mid()).collect::<Point>());
        let along = (at - a[axis]) / (b[axis] - a[axis]);
        let mut point: Point = (0..cell.len()).map(|k| confine(a[k] + along * (b[k] - a[k]), cell[k])).collect();
        point[axis] = at;

        let n = equations.len();
        gradients.resize(n * (n + 1), 0.0);
        for _ in 0..NEWTON_STEPS {
            let rows = equations.iter().zip(gradients.chunks_exact_mut(n + 1));
            let values: Point = rows.map(|(equation, row)| equation.estimate(&point, row, workspace)).collect();
            let width = |column| cell[other_axis(axis, column)].width();
            preconditioner
                .reduce(n, n, |row, column| gradients[row * (n + 1) + other_axis(axis, column)] * width(column));
            let mut remaining = 0.0;
            for column in 0..n {
                let share: f64 = preconditioner.inverse_row(column)?.iter().zip(&values).map(|(w, f)| w * f).sum();
                let k = other_axis(axis, column);
                point[k] = confine(point[k] - share * width(column), cell[k]);
                remaining = (share * share * width(column)).max(remaining);
            }
            if remaining <= accuracy {
                break;
            }
        }

        let residuals: Bounds = equations.iter().map(|equation| equation.evaluate(&point, workspace)).collect();
        let distances = self.no_loop.distance_to_curve(&residuals);
        let bounds = (0..=n).map(|k| Interval::around(point[k], distances[k]).intersection(cell[k])).collect();
        Some(Vertex { bounds, crossing: None })
    }

    /// Bounds, along each axis, how far the arc between two of its points is from the straight line between them.
    ///
    /// The equations are zero at both ends of the line, so on it they are at most an eighth of their second derivative.
    pub fn sag(&mut self, from: &Vertex, to: &Vertex) -> Point {
        self.bound_hessians();
        let chord: Bounds = from.bounds.iter().zip(&to.bounds).map(|(&from, &to)| to - from).collect();
        let residual = |hessian: &[Interval]| {
            let (mut entries, mut sum) = (hessian.iter(), Interval::ZERO);
            for (first, &length) in chord.iter().enumerate() {
                for (second, &entry) in (0..=first).zip(&mut entries) {
                    sum += entry * if second == first { length.sqr() } else { length * chord[second] * 2.0 };
                }
            }
            sum * 0.125
        };
        let hessians = self.tracer.hessians.chunks_exact(chord.len() * (chord.len() + 1) / 2);
        self.no_loop.distance_to_curve(&hessians.map(residual).collect::<Bounds>())
    }

    /// Most cells never need them.
    fn bound_hessians(&mut self) {
        let Tracer { hessians, derivative, .. } = &mut *self.tracer;
        if hessians.is_empty() {
            for equation in self.no_loop.equations() {
                for first in 0..self.goal.domain.len() {
                    equation.derivative(first, derivative);
                    hessians.extend((0..=first).map(|second| derivative.derivative_range(second)));
                }
            }
        }
    }

    /// Bounds how far the arc is from the segment between the two vertices' positions.
    fn chord_error(&mut self, from: &Vertex, to: &Vertex) -> f64 {
        let (sag, positions) = (self.sag(from, to), [self.position(from), self.position(to)]);
        let error = |k: usize| {
            let offsets = (from.bounds[k] - positions[0][k]).hull(to.bounds[k] - positions[1][k]);
            offsets.inflate(sag[k]).mag()
        };
        (0..sag.len()).map(error).fold(0.0, f64::max)
    }

    /// The point that stands for a vertex: in the domain, and on each face that it cannot be told from.
    pub fn position(&self, vertex: &Vertex) -> Point {
        let place = |(k, range): (usize, &Interval)| {
            let domain = self.goal.domain[k];
            self.face_near(vertex, k).unwrap_or(range.mid().clamp(domain.lo(), domain.hi()))
        };
        vertex.bounds.iter().enumerate().map(place).collect()
    }
}
