//! The curves of CAD files: NURBS curves, with what the file means by their parameters and ends.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Deref;

use certisect_bernstein::blossom::{self, Weighted};
use certisect_geometry::NurbsCurve;

use super::error::{Fault, Outcome};
use super::jumps::Listed;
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
pub(crate) struct CadCurve {
    /// Has weights only if they differ.
    nurbs: NurbsCurve,
    /// The spans that only bridge a jump of the file's curve.
    jumps: Vec<[f64; 2]>,
    pub angular: AngularSpans,
    /// What a tiny arc may stand for. [`super::turns::settled`] decides.
    pub whole_turn: Option<Box<Self>>,
}

impl Deref for CadCurve {
    type Target = NurbsCurve;
    fn deref(&self) -> &NurbsCurve {
        &self.nurbs
    }
}

impl CadCurve {
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<Vector>, weights: Option<Vec<f64>>) -> Outcome<Self> {
        let are_even = |all: &[f64]| all.len() == points.len() && all.iter().all(|&w| w == all[0] && w > 0.0);
        let weights = weights.filter(|weights| !are_even(weights));
        let mut listed = Listed { degree, knots, points, weights };
        let jumps = listed.bridge();
        let points = listed.points.into_iter().map(Into::into).collect();
        let nurbs = NurbsCurve::new(degree, listed.knots, points, listed.weights).map_err(Fault::because)?;
        Ok(Self { nurbs, jumps, angular: AngularSpans::default(), whole_turn: None })
    }

    /// Fails if the curve jumps. Whatever uses all of a curve asks this.
    pub fn check_unbroken(&self) -> Outcome<()> {
        self.jumps.first().map_or(Ok(()), |[knot, _]| Err(Fault::because(format!("a curve jumps at its knot {knot}"))))
    }

    pub fn into_nurbs(self) -> Outcome<NurbsCurve> {
        self.check_unbroken().map(|()| self.nurbs)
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
        let degree = parts.iter().map(|part| part.degree()).max().unwrap_or(1);
        let (mut knots, mut net, mut angular) = (vec![0.0; degree + 1], Vec::<Weighted<[f64; 3]>>::new(), Vec::new());
        for part in &parts {
            part.check_unbroken()?;
            let shift = knots[knots.len() - 1] - part.domain()[0];
            angular.extend(part.angular.0.iter().map(|span| span.map(|angle| angle + shift)));
            for span in part.breaks().windows(2) {
                let own = part.part([span[0], span[1]]).map_err(Fault::because)?;
                let mut bezier: Vec<_> = weighted(&own).collect();
                bezier.resize(degree + 1, bezier[0]);
                blossom::raise(&mut bezier, part.degree());
                let factor = net.last().map_or(1.0, |last| last.1 / bezier[0].1);
                let shared = usize::from(!net.is_empty());
                net.extend(bezier[shared..].iter().map(|point| Weighted(point.0, point.1 * factor)));
                knots.extend(vec![span[1] + shift; degree]);
            }
        }
        knots.push(knots[knots.len() - 1]);
        let (points, weights) = net.into_iter().map(|Weighted(point, weight)| (Vector::from(point), weight)).unzip();
        Ok(Self { angular: AngularSpans(angular), ..Self::new(degree, knots, points, Some(weights))? })
    }

    pub fn points(&self) -> impl Iterator<Item = Vector> + Clone {
        self.control_points().iter().map(|&point| point.into())
    }

    pub fn at(&self, t: f64) -> Vector {
        self.point_at(t).into()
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
        if from <= self.domain()[0] && self.domain()[1] <= to {
            return Ok(self.clone());
        }
        // An end at a jump belongs to the side on which the part lies.
        let jump_at = |t: f64| self.jumps.iter().find(|[before, after]| (*before..=*after).contains(&t));
        let (from, to) = (jump_at(from).map_or(from, |jump| jump[1]), jump_at(to).map_or(to, |jump| jump[0]));
        Ok(Self {
            nurbs: self.part([from, to]).map_err(Fault::because)?,
            jumps: self.jumps.iter().copied().filter(|jump| from <= jump[0] && jump[1] <= to).collect(),
            angular: AngularSpans::default(),
            whole_turn: None,
        })
    }

    pub fn reversed(self) -> Self {
        let angular = AngularSpans(self.angular.0.iter().map(|[from, to]| [-to, -from]).collect());
        Self {
            nurbs: self.nurbs.reversed(),
            jumps: self.jumps.iter().map(|[from, to]| [-to, -from]).collect(),
            angular,
            whole_turn: self.whole_turn.map(|whole| Box::new(whole.reversed())),
        }
    }

    pub fn placed(self, placement: &Placement) -> Outcome<Self> {
        let nurbs = self.nurbs.transformed(|point| placement.point(point.into()).into()).map_err(Fault::because)?;
        let whole_turn = self.whole_turn.map(|whole| whole.placed(placement)).transpose()?.map(Box::new);
        Ok(Self { nurbs, whole_turn, ..self })
    }

    /// The part that runs forwards from `start` to `end`, across the seam if the curve is closed.
    pub fn edge(&self, start: Vector, end: Vector, accuracy: f64) -> Outcome<Vec<Self>> {
        let ([low, high], [head, tail]) = (self.domain(), self.ends());
        let extent = self.extent();
        let reach = accuracy.max(1e-9 * extent).min(1e-3 * extent);
        let from = if (start - head).norm() <= reach { low } else { self.parameter_near(start.into()) };
        let to = if (end - tail).norm() <= reach { high } else { self.parameter_near(end.into()) };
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
        self.points().map(|point| (point - head).norm()).fold(0.0, f64::max)
    }
}

/// The control points with their weights.
pub(crate) fn weighted(curve: &NurbsCurve) -> impl Iterator<Item = Weighted<[f64; 3]>> {
    let weight = |i: usize| curve.weights().map_or(1.0, |weights| weights[i]);
    curve.control_points().iter().enumerate().map(move |(i, &point)| Weighted(point, weight(i)))
}

/// The edges of a loop as they are, or the same loop backwards.
pub(crate) fn directed(edges: Vec<CadCurve>, forwards: bool) -> Vec<CadCurve> {
    if forwards { edges } else { edges.into_iter().rev().map(CadCurve::reversed).collect() }
}

pub(crate) fn placed(edges: Vec<CadCurve>, placement: &Placement) -> Outcome<Vec<CadCurve>> {
    edges.into_iter().map(|edge| edge.placed(placement)).collect()
}
