//! A polyline from Bézier spans that are proved to follow the arc: Spans in `docs/proofs/bernstein-curves.md`.
//!
//! One proof serves all the vertices of a span, so a fine tolerance costs little more than writing them down.

use std::array::from_fn;
use std::sync::LazyLock;

use certisect_interval::Interval;
use certisect_solver_newton::inverse;
use certisect_taylor::Univariate;
use smallvec::SmallVec;

use super::local::{Lanes, NODES, combination};
use super::trace::{MAX_VERTICES, Polyline, Vertex, Walk};
use super::{Bounds, Point};

const DEGREE: usize = NODES - 1;
/// Where a span meets the arc: about the extrema of a Chebyshev polynomial.
const SHARES: Lanes = [0.0, 0.05, 0.19, 0.39, 0.61, 0.81, 0.95, 1.0];
/// The share of the tolerance by which a span may miss the arc. The rest is for its chords.
const SPAN_SHARE: f64 = 1.0 / 8.0;
/// A term is dropped if it moves the arc by less than this share of the tolerance.
const NEGLIGIBLE: f64 = 1.0 / 2048.0;
const NEWTON_STEPS: usize = 8;
/// An arc that needs more tries than this is marched along instead.
const MAX_TRIES: usize = 48;
/// The next span aims at this share of the longest one, so that few are rejected.
const CAUTION: f64 = 0.85;
/// The steps of work that a span is worth, and the vertices that are worth one.
const SPAN_STEPS: u64 = 4;
const VERTICES_TO_A_STEP: usize = 4;

/// The Bernstein basis on [−1, 1].
static BASIS: LazyLock<[Univariate; NODES]> = LazyLock::new(|| {
    let half = |slope: f64| Univariate::variable(0, slope, Univariate::MAX_ORDER).shifted(0.5);
    let factor = |i: usize, k: usize| if k < i { half(0.5) } else { half(-0.5) };
    let binomial = |i: usize| (0..i).fold(1, |product, k| product * (DEGREE - k) / (k + 1)) as f64;
    from_fn(|i| (1..DEGREE).fold(factor(i, 0), |product, k| product.times(&factor(i, k))).scaled(binomial(i)))
});
/// From the values at [`SHARES`] to control points.
static INTERPOLATION: LazyLock<[Lanes; NODES]> = LazyLock::new(|| {
    inverse(SHARES.map(|share| from_fn(|i| BASIS[i].at([2.0 * share - 1.0, 0.0])))).unwrap_or_default()
});

/// A Bézier curve in the cell's own coordinates.
struct Span {
    /// For each unknown, all within [−1, 1].
    controls: SmallVec<[Lanes; 4]>,
    series: SmallVec<[Univariate; 4]>,
    /// Bounds its distance from the arc along each axis.
    distances: Point,
}

/// Points of spans, with three bounds that add up to their polyline's distance from the arc.
#[derive(Default)]
struct Samples {
    coordinates: Vec<f64>,
    /// That of the exact points.
    error_bound: f64,
    rounding: f64,
    /// How far a point was moved into the domain.
    moved: f64,
}

impl Walk<'_> {
    /// `None` if the power basis cannot reach the tolerance here, or the cell should be split.
    pub fn follow_spans(&mut self, ends: &[Vertex; 2]) -> Option<Polyline> {
        let (axis, allowance) = (self.no_loop.axis(), SPAN_SHARE * self.goal.tolerance);
        let equations = self.no_loop.equations();
        let gain = largest(&self.no_loop.distance_to_curve(&Bounds::from_elem(Interval::ONE, equations.len())));
        self.tracer.local.expand(equations, NEGLIGIBLE * self.goal.tolerance / gain, &mut self.tracer.workspace)?;
        (largest(&self.no_loop.distance_to_curve(self.tracer.local.errors())) < 0.75 * allowance).then_some(())?;

        // Only between its ends is the arc known to meet each hyperplane.
        let [first, last] = ends.each_ref().map(|end| self.in_cell(&end.bounds));
        let [mut from, mut to] =
            [&first, &last].map(|end| end.iter().map(|x| x.mid().clamp(-1.0, 1.0)).collect::<Point>());
        (from[axis], to[axis]) = (first[axis].hi(), last[axis].lo());
        let overhang = first[axis].width().max(last[axis].width());
        let mut line = Samples::default();
        let mut step = Some(to[axis] - from[axis]).filter(|&length| length > 0.0)?;
        for _ in 0..MAX_TRIES {
            let room = to[axis] - from[axis];
            let length = room / (room / step).ceil();
            let end = if length < room { (from[axis] + length).min(to[axis]) } else { to[axis] };
            let span = self.span(&from, &to, end)?;
            let error = largest(&span.distances);
            // The error grows like the eighth power of the length.
            step = length * (CAUTION * (allowance / error).sqrt().sqrt().sqrt()).clamp(0.25, 2.0);
            if error <= allowance {
                self.sample(&span, &mut line)?;
                from = span.controls.iter().map(|controls| controls[DEGREE]).collect();
                if end == to[axis] {
                    return self.attach(line, ends, overhang);
                }
            }
        }
        None
    }

    /// The cell's own coordinates of a box.
    fn in_cell(&self, bounds: &[Interval]) -> Bounds {
        let convert = |(&x, cell): (&Interval, &Interval)| (x - cell.lo()) / (Interval::point(cell.hi()) - cell.lo());
        bounds.iter().zip(self.no_loop.cell()).map(|pair| convert(pair) * 2.0 - 1.0).collect()
    }

    /// The span that starts at `from`, and heads for `to` until its coordinate along the axis is `end`.
    fn span(&mut self, from: &[f64], to: &[f64], end: f64) -> Option<Span> {
        let (axis, local) = (self.no_loop.axis(), &mut self.tracer.local);
        self.tracer.steps += SPAN_STEPS;
        let part = (end - from[axis]) / (to[axis] - from[axis]);
        let on_chord = |(a, b): (&f64, &f64)| SHARES.map(|share| a + (b - a) * part * share);
        let mut points: SmallVec<[Lanes; 4]> = from.iter().zip(to).map(on_chord).collect();
        let widest = self.no_loop.cell().iter().map(|range| range.width()).fold(0.0, f64::max);
        let accuracy = NEGLIGIBLE * self.goal.tolerance / widest;
        (0..NEWTON_STEPS).find(|_| local.correct(&mut points, axis).powi(2) <= accuracy);

        let interpolate = |(values, &start): (&Lanes, &f64)| {
            let mut controls = INTERPOLATION.map(|row| row.iter().zip(values).map(|(w, x)| w * x).sum::<f64>());
            (controls[0], controls[DEGREE]) = (start, values[DEGREE]);
            controls.map(|control| control.clamp(-1.0, 1.0))
        };
        let mut controls: SmallVec<[Lanes; 4]> = points.iter().zip(from).map(interpolate).collect();
        controls[axis] = from_fn(|i| (from[axis] + (end - from[axis]) * (i as f64 / DEGREE as f64)).min(end));
        controls[axis][DEGREE] = end;
        controls.as_flattened().iter().all(|control| (-1.0..=1.0).contains(control)).then_some(())?;
        let series: SmallVec<[Univariate; 4]> = controls.iter().map(|own| combination(own, &*BASIS)).collect();
        let distances = self.no_loop.distance_to_curve(&local.residuals(&series));
        Some(Span { controls, series, distances })
    }

    /// Adds evenly spaced points of a span, of which the first replaces the last one of `line`.
    fn sample(&mut self, span: &Span, line: &mut Samples) -> Option<()> {
        let (cell, tolerance, dimension) = (self.no_loop.cell(), self.goal.tolerance, span.series.len());
        // Along each axis: the error of a vertex, and the sag of a chord across the whole span.
        let errors = |k: usize| {
            let (series, radius) = (&span.series[k], (Interval::point(cell[k].hi()) - cell[k].lo()) * 0.5);
            let bend = span.controls[k].windows(3).map(|c| (c[0] - 2.0 * c[1] + c[2]).abs()).fold(0.0, f64::max);
            let sag = (Interval::point(bend) + 4.0 * f64::EPSILON) * ((DEGREE * (DEGREE - 1)) as f64 / 8.0) * radius;
            let rounding = (Interval::point(series.norm()) * (16.0 * f64::EPSILON) + series.error()) * radius;
            [rounding + Interval::point(cell[k].mag()) * (8.0 * f64::EPSILON) + f64::MIN_POSITIVE, sag]
        };
        let errors: SmallVec<[_; 4]> = (0..dimension).map(errors).collect();
        let rounding = errors.iter().map(|[rounding, _]| rounding.hi()).fold(line.rounding, f64::max);
        let room = (1.0 - 2.0 * SPAN_SHARE) * tolerance;
        let needed = errors.iter().map(|[_, sag]| (sag.hi() / room).sqrt().ceil()).fold(1.0, f64::max);
        let count = needed as usize;
        if needed + (line.coordinates.len() / dimension) as f64 > MAX_VERTICES as f64 {
            // Marching would need even more.
            self.tracer.steps += MAX_VERTICES;
            return None;
        }
        self.tracer.steps += (count / VERTICES_TO_A_STEP) as u64;
        let spacing = (Interval::ONE / needed + 2.0 * f64::EPSILON).sqr();
        let error = |(k, [_, sag]): (usize, &[Interval; 2])| (*sag * spacing + span.distances[k]).hi();
        line.error_bound = errors.iter().enumerate().map(error).fold(line.error_bound, f64::max);
        line.rounding = rounding;

        let start = line.coordinates.len().saturating_sub(dimension);
        line.coordinates.resize(start + (count + 1) * dimension, 0.0);
        for (k, series) in span.series.iter().enumerate() {
            let (powers, radius): (Lanes, _) = (from_fn(|j| series.get(j, 0)), 0.5 * (cell[k].hi() - cell[k].lo()));
            let (centre, domain) = (cell[k].lo() + radius, self.goal.domain[k]);
            for (index, point) in line.coordinates[start..].chunks_exact_mut(dimension).enumerate() {
                let t = 2.0 * index as f64 / needed - 1.0;
                let x = centre + radius * powers.iter().rev().fold(0.0, |sum, power| sum * t + power);
                point[k] = x.clamp(domain.lo(), domain.hi());
                if point[k] != x {
                    line.moved = (x - point[k]).abs().next_up().max(line.moved);
                }
            }
        }
        Some(())
    }

    /// Moves the ends of `line` to those of the arc, which are at most `overhang` of the cell's radius further along.
    fn attach(&self, mut line: Samples, ends: &[Vertex; 2], overhang: f64) -> Option<Polyline> {
        let cell = self.no_loop.cell();
        let drift = self.no_loop.drift(Interval::new(0.0, overhang) * cell[self.no_loop.axis()].width());
        let (mut shift, mut tips) = (0.0, 0.0);
        for (end, start) in ends.iter().zip([0, line.coordinates.len() - cell.len()]) {
            for (k, x) in self.position(end).into_iter().enumerate() {
                shift = (Interval::point(std::mem::replace(&mut line.coordinates[start + k], x)) - x).mag().max(shift);
                tips = (end.bounds[k] - x).inflate(drift[k]).mag().max(tips);
            }
        }
        let total = Interval::new(0.0, line.error_bound) + line.rounding + line.moved + shift;
        let error_bound = total.hi().max(tips);
        (error_bound <= self.goal.tolerance).then_some(Polyline { coordinates: line.coordinates, error_bound })
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}
