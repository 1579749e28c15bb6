//! The curves of CAD files as rational splines, and the few operations that reading needs.

use std::f64::consts::{FRAC_PI_2, TAU};

use certisect_geometry::NurbsCurve;
use nalgebra::Vector4;

use super::error::{Fault, MAX_DEGREE, Outcome};
use super::placement::{Placement, Vector};

/// The spans of a spline whose parameter, in the file, is an angle. Their knots are those angles.
#[derive(Debug, Clone, Default)]
pub(crate) struct AngularSpans(Vec<[f64; 2]>);

impl AngularSpans {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The spline's parameter at the file's parameter `t`.
    pub fn convert(&self, t: f64) -> f64 {
        let (Some(&[start, _]), Some(&[_, end])) = (self.0.first(), self.0.last()) else { return t };
        if (end - start - TAU).abs() < 1e-8 && !(start..=end).contains(&t) {
            let turns = ((t - start) / TAU).floor() * TAU;
            return self.convert_within(t - turns) + turns;
        }
        self.convert_within(t)
    }

    /// The same where the spans are all of the spline, so that an angle may be off by whole turns.
    pub fn convert_any_turn(&self, t: f64) -> f64 {
        let (Some(&[start, _]), Some(&[_, end])) = (self.0.first(), self.0.last()) else { return t };
        let turns = if end - start < TAU - 1e-8 { ((t - start.midpoint(end)) / TAU).round() } else { 0.0 };
        self.convert(t - turns * TAU)
    }

    fn convert_within(&self, t: f64) -> f64 {
        let Some(&[from, to]) = self.0.iter().find(|[from, to]| (*from..=*to).contains(&t)) else { return t };
        let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
        middle + half * ((t - middle) / 2.0).tan() / (half / 2.0).tan()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Vector>,
    pub weights: Vec<f64>,
    pub angular: AngularSpans,
    /// What a tiny arc may stand for. [`super::turns::settled`] decides.
    pub whole_turn: Option<Box<Self>>,
}

impl Spline {
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<Vector>, weights: Option<Vec<f64>>) -> Outcome<Self> {
        let count = points.len();
        let weights = weights.unwrap_or_else(|| vec![1.0; count]);
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(Fault::because(format!("the degree {degree} is not between 1 and {MAX_DEGREE}")));
        }
        if count <= degree || knots.len() != count + degree + 1 {
            return Err(Fault::because(format!("{count} points of degree {degree} do not fit {} knots", knots.len())));
        }
        if !(knots.is_sorted() && knots[degree] < knots[count] && (knots[count + degree] - knots[0]).is_finite()) {
            return Err(Fault::because("the knots decrease or leave no range"));
        }
        if weights.len() != count || !weights.iter().all(|&weight| weight > 0.0) {
            return Err(Fault::because("each control point needs a positive weight"));
        }
        Ok(Self { degree, knots, points, weights, angular: AngularSpans::default(), whole_turn: None })
    }

    /// The parameter runs from 0 and grows by 1 a side.
    pub fn polyline(points: Vec<Vector>) -> Outcome<Self> {
        let last = points.len().saturating_sub(1);
        let knots = [0].into_iter().chain(0..=last).chain([last]).map(|knot| knot as f64).collect();
        Self::new(1, knots, points, None)
    }

    /// The image under `frame` of the unit circle from the angle `from` up to `to`.
    pub fn arc(frame: &Placement, from: f64, to: f64) -> Outcome<Self> {
        if !(to > from && to - from < 2.0 * TAU) {
            return Err(Fault::because("the range of angles is empty or more than a turn"));
        }
        let spans = ((to - from) / FRAC_PI_2 - 1e-6).ceil().max(1.0) as usize;
        let step = (to - from) / spans as f64;
        let at = |angle: f64, radius: f64| frame.point(Vector::new(angle.cos(), angle.sin(), 0.0) * radius);
        let (mut knots, mut points, mut weights) = (vec![from; 3], vec![at(from, 1.0)], vec![1.0]);
        let mut angular = Vec::new();
        for span in 0..spans {
            let start = knots[knots.len() - 1];
            let end = if span + 1 == spans { to } else { start + step };
            let weight = (step / 2.0).cos();
            points.extend([at(start + step / 2.0, 1.0 / weight), at(end, 1.0)]);
            weights.extend([weight, 1.0]);
            knots.extend([end; 2]);
            angular.push([start, end]);
        }
        knots.push(to);
        if (to - from - TAU).abs() < 1e-8 {
            points[2 * spans] = points[0];
        }
        Ok(Self { angular: AngularSpans(angular), ..Self::new(2, knots, points, Some(weights))? })
    }

    /// The image under `frame` of (cosh t, sinh t).
    pub fn hyperbola(frame: &Placement, from: f64, to: f64) -> Outcome<Self> {
        let at = |t: f64, factor: f64| frame.point(Vector::new(t.cosh(), t.sinh(), 0.0) * factor);
        let weight = ((to - from) / 2.0).cosh();
        let points = vec![at(from, 1.0), at((from + to) / 2.0, 1.0 / weight), at(to, 1.0)];
        Self::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], points, Some(vec![1.0, weight, 1.0]))
    }

    /// The image under `frame` of (t², 2t).
    pub fn parabola(frame: &Placement, from: f64, to: f64) -> Outcome<Self> {
        let blossom = |s: f64, t: f64| frame.point(Vector::new(s * t, s + t, 0.0));
        let points = vec![blossom(from, from), blossom(from, to), blossom(to, to)];
        Self::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0], points, None)
    }

    /// Joins curves head to tail. Their parameter ranges follow one another from 0.
    pub fn chain(mut parts: Vec<Self>) -> Outcome<Self> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let degree = parts.iter().map(|part| part.degree).max().unwrap_or(1);
        let (mut knots, mut net, mut angular) = (vec![0.0; degree + 1], Vec::<Vector4<f64>>::new(), Vec::new());
        for part in &parts {
            let shift = knots[knots.len() - 1] - part.domain()[0];
            angular.extend(part.angular.0.iter().map(|span| span.map(|angle| angle + shift)));
            for span in part.breaks().windows(2) {
                let bezier = elevate(part.bezier(span[0], span[1]), degree);
                let factor = net.last().map_or(1.0, |last| last.w / bezier[0].w);
                let shared = usize::from(!net.is_empty());
                net.extend(bezier[shared..].iter().map(|point| point * factor));
                knots.extend(vec![span[1] + shift; degree]);
            }
        }
        knots.push(knots[knots.len() - 1]);
        Ok(Self { angular: AngularSpans(angular), ..Self::from_homogeneous(degree, knots, &net)? })
    }

    fn from_homogeneous(degree: usize, knots: Vec<f64>, net: &[Vector4<f64>]) -> Outcome<Self> {
        let points = net.iter().map(|point| point.xyz() / point.w).collect();
        Self::new(degree, knots, points, Some(net.iter().map(|point| point.w).collect()))
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.points.len()]]
    }

    /// The distinct knots of the domain.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots[self.degree..=self.points.len()].to_vec();
        breaks.dedup();
        breaks
    }

    pub fn is_polynomial(&self) -> bool {
        self.weights.iter().all(|&weight| weight == self.weights[0])
    }

    /// The polar form of the span that holds `inside`.
    fn blossom(&self, inside: f64, argument: impl Fn(usize) -> f64) -> Vector4<f64> {
        let (degree, end) = (self.degree, self.domain()[1]);
        let first = self.knots[degree + 1..self.points.len()].partition_point(|&knot| knot <= inside && knot < end);
        let mut net = [Vector4::zeros(); MAX_DEGREE + 1];
        for i in 0..=degree {
            net[i] = self.points[first + i].push(1.0) * self.weights[first + i];
        }
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                let (low, high) = (self.knots[first + i], self.knots[first + i + degree + 1 - level]);
                let share = if high > low { (argument(level - 1) - low) / (high - low) } else { 0.0 };
                net[i] = net[i - 1] * (1.0 - share) + net[i] * share;
            }
        }
        net[degree]
    }

    fn bezier(&self, from: f64, to: f64) -> Vec<Vector4<f64>> {
        (0..=self.degree).map(|i| self.blossom(from, |k| if k < i { to } else { from })).collect()
    }

    pub fn at(&self, t: f64) -> Vector {
        let point = self.blossom(t, |_| t);
        point.xyz() / point.w
    }

    pub fn ends(&self) -> [Vector; 2] {
        self.domain().map(|t| self.at(t))
    }

    /// The start, the middle and the end.
    pub fn samples(&self) -> [Vector; 3] {
        let [from, to] = self.domain();
        [from, from.midpoint(to), to].map(|t| self.at(t))
    }

    /// The part from `from` up to `to`, with the same parameters.
    pub fn between(&self, from: f64, to: f64) -> Outcome<Self> {
        let [low, high] = self.domain();
        let (from, to) = (from.max(low), to.min(high));
        if from >= to {
            return Err(Fault::because("the parameter range is empty"));
        }
        if [from, to] == [low, high] {
            return Ok(self.clone());
        }
        let order = self.degree + 1;
        let inner = self.knots.iter().copied().filter(|&knot| from < knot && knot < to);
        let knots: Vec<f64> = vec![from; order].into_iter().chain(inner).chain(vec![to; order]).collect();
        let net: Vec<_> = (0..knots.len() - order).map(|i| self.blossom(knots[i], |k| knots[i + 1 + k])).collect();
        Self::from_homogeneous(self.degree, knots, &net)
    }

    pub fn reversed(mut self) -> Self {
        self.knots = self.knots.iter().rev().map(|knot| -knot).collect();
        self.points.reverse();
        self.weights.reverse();
        self.whole_turn = self.whole_turn.map(|whole| Box::new(whole.reversed()));
        self.angular = AngularSpans(self.angular.0.iter().map(|[from, to]| [-to, -from]).collect());
        self
    }

    pub fn placed(mut self, placement: &Placement) -> Self {
        self.points.iter_mut().for_each(|point| *point = placement.point(*point));
        self.whole_turn = self.whole_turn.map(|whole| Box::new(whole.placed(placement)));
        self
    }

    /// Parameters from end to end, a few for each control point.
    pub fn sample_parameters(&self) -> Vec<f64> {
        let steps = 2 * self.degree + 2;
        let mut samples: Vec<f64> = Vec::new();
        for span in self.breaks().windows(2) {
            samples.extend((0..steps).map(|k| span[0] + (span[1] - span[0]) * k as f64 / steps as f64));
        }
        samples.push(self.domain()[1]);
        samples
    }

    /// The parameter of the point nearest to `target`.
    pub fn nearest(&self, target: Vector) -> f64 {
        let distance = |t: f64| (self.at(t) - target).norm_squared();
        let samples = self.sample_parameters();
        let distances: Vec<f64> = samples.iter().map(|&t| distance(t)).collect();
        let around = |i: usize| [i.saturating_sub(1), (i + 1).min(samples.len() - 1)];
        let mut dips: Vec<usize> =
            (0..samples.len()).filter(|&i| around(i).iter().all(|&j| distances[i] <= distances[j])).collect();
        dips.sort_by(|&i, &j| distances[i].total_cmp(&distances[j]));
        let refined = dips.into_iter().take(8).flat_map(|i| {
            let [mut low, mut high] = around(i).map(|j| samples[j]);
            for _ in 0..80 {
                let third = (high - low) / 3.0;
                if distance(low + third) < distance(high - third) { high -= third } else { low += third }
            }
            [samples[i], low]
        });
        refined.min_by(|&s, &t| distance(s).total_cmp(&distance(t))).unwrap_or(samples[0])
    }

    /// The part that runs forwards from `start` to `end`, across the seam if the curve is closed.
    pub fn edge(&self, start: Vector, end: Vector, accuracy: f64) -> Outcome<Vec<Self>> {
        let ([low, high], [head, tail]) = (self.domain(), self.ends());
        let extent = self.extent();
        let reach = accuracy.max(1e-9 * extent).min(1e-3 * extent);
        let from = if (start - head).norm() <= reach { low } else { self.nearest(start) };
        let to = if (end - tail).norm() <= reach { high } else { self.nearest(end) };
        self.forwards(from, to)
    }

    /// The same between two parameters.
    pub fn forwards(&self, from: f64, to: f64) -> Outcome<Vec<Self>> {
        let ([low, high], [head, tail]) = (self.domain(), self.ends());
        if from < to {
            Ok(vec![self.between(from, to)?])
        } else if (head - tail).norm() <= 1e-3 * self.extent() {
            [[from, high], [low, to]].iter().filter(|[s, t]| s < t).map(|&[s, t]| self.between(s, t)).collect()
        } else if from > to {
            // The file has the sense of an open curve wrong, which leaves no doubt about the edge.
            Ok(vec![self.between(to, from)?.reversed()])
        } else {
            Ok(Vec::new())
        }
    }

    /// How far the control points reach from the start.
    pub fn extent(&self) -> f64 {
        let head = self.at(self.domain()[0]);
        self.points.iter().map(|point| (point - head).norm()).fold(0.0, f64::max)
    }

    pub fn to_curve(&self) -> Outcome<NurbsCurve> {
        let points = self.points.iter().map(|&point| point.into()).collect();
        let weights = (!self.is_polynomial()).then(|| self.weights.clone());
        NurbsCurve::new(self.degree, self.knots.clone(), points, weights).map_err(Fault::because)
    }
}

fn elevate(mut bezier: Vec<Vector4<f64>>, degree: usize) -> Vec<Vector4<f64>> {
    for raised in bezier.len()..=degree {
        bezier.push(bezier[raised - 1]);
        for i in (1..raised).rev() {
            let share = i as f64 / raised as f64;
            bezier[i] = bezier[i - 1] * share + bezier[i] * (1.0 - share);
        }
    }
    bezier
}
