//! Points, directions and curves.

use std::f64::consts::TAU;

use nalgebra::Matrix3;

use super::File;
use super::records::Entity;
use crate::cad::curve::{CadCurve, placed};
use crate::cad::error::{Fault, Outcome};
use crate::cad::placement::{Placement, Vector};
use crate::cad::turns;

impl Entity {
    pub fn vector(&self, first: usize) -> Outcome<Vector> {
        Ok(Vector::from_column_slice(self.numbers(first, 3)?))
    }

    pub fn vectors(&self, first: usize, count: usize) -> Outcome<Vec<Vector>> {
        Ok(self.numbers(first, count.saturating_mul(3))?.chunks(3).map(Vector::from_column_slice).collect())
    }

    fn planar_point(&self, first: usize, z: f64) -> Outcome<Vector> {
        Ok(Vector::new(self.number(first)?, self.number(first + 1)?, z))
    }
}

impl File {
    /// A point (116) or a direction (123).
    pub fn coordinates(&self, id: usize, kind: usize) -> Outcome<Vector> {
        self.visit(id, |entity| match (entity.kind == kind, self.transform(entity)?) {
            (false, _) => Err(Fault::because(format!("expected type {kind}"))),
            (true, transform) if kind == 116 => Ok(transform.point(entity.vector(1)?)),
            (true, transform) => Ok(transform.linear * entity.vector(1)?),
        })
    }

    /// A curve, as several parts if it is composite.
    pub fn curve(&self, id: usize) -> Outcome<Vec<CadCurve>> {
        self.visit(id, |curve| {
            self.guard.spend(curve.values.len() / 4, curve.line)?;
            let parts = match curve.kind {
                100 => vec![circle(curve)?],
                102 => {
                    let each = (0..curve.index(1)?).map(|k| self.curve(curve.index(2 + k)?));
                    each.collect::<Outcome<Vec<_>>>()?.concat()
                }
                104 => vec![conic(curve)?],
                106 => vec![polyline(curve)?],
                110 => vec![CadCurve::polyline(curve.vectors(1, 2)?)?],
                112 => vec![cubics(curve)?],
                116 | 132 => Vec::new(),
                126 => vec![spline(curve)?],
                142 => self.curve(curve.index(4)?)?,
                _ => return Err(Fault::because("this kind of curve is not supported")),
            };
            placed(parts, &self.transform(curve)?)
        })
    }

    pub fn single_curve(&self, id: usize) -> Outcome<CadCurve> {
        CadCurve::chain(turns::settled(self.curve(id)?))
    }
}

fn stretched(origin: Vector, x: Vector, y: Vector) -> Placement {
    Placement { linear: Matrix3::from_columns(&[x, y, Vector::z()]), origin }
}

/// The counter-clockwise arc of an ellipse between two of its points, all of it if they coincide.
fn elliptic_arc(frame: &Placement, ends: [Vector; 2]) -> Outcome<CadCurve> {
    let inverse = frame.inverse()?;
    let [from, to] = ends.map(|end| inverse.point(end)).map(|end| end.y.atan2(end.x));
    let from = if from < -1e-8 { from + TAU } else { from };
    turns::arc(frame, from, to)
}

fn circle(arc: &Entity) -> Outcome<CadCurve> {
    let z = arc.number(1)?;
    let [centre, start, end] = [arc.planar_point(2, z)?, arc.planar_point(4, z)?, arc.planar_point(6, z)?];
    let radius = (start - centre).norm();
    elliptic_arc(&stretched(centre, Vector::x() * radius, Vector::y() * radius), [start, end])
}

/// An arc of a x² + b x y + c y² + d x + e y + f = 0.
fn conic(arc: &Entity) -> Outcome<CadCurve> {
    let [a, b, c, d, e, f, z] = [1, 2, 3, 4, 5, 6, 7].map(|index| arc.optional(index));
    let ends = [arc.planar_point(8, z)?, arc.planar_point(10, z)?];
    let (sin, cos) = if b == 0.0 { 0.0 } else { b.atan2(a - c) / 2.0 }.sin_cos();
    let axes = [Vector::new(cos, sin, 0.0), Vector::new(-sin, cos, 0.0)];
    let squares = axes.map(|axis| a * axis.x * axis.x + b * axis.x * axis.y + c * axis.y * axis.y);
    let slopes = axes.map(|axis| d * axis.x + e * axis.y);
    let flat = usize::from(squares[1].abs() < squares[0].abs());
    let bent = 1 - flat;
    let mut centre = [0.0; 2];
    centre[bent] = -slopes[bent] / (2.0 * squares[bent]);
    let origin = |centre: [f64; 2]| axes[0] * centre[0] + axes[1] * centre[1] + Vector::z() * z;
    if arc.form == 3 || squares[flat].abs() <= 1e-12 * squares[bent].abs() {
        centre[flat] = -(f + slopes[bent] * centre[bent] / 2.0) / slopes[flat];
        let focal = -slopes[flat] / (4.0 * squares[bent]);
        let frame = stretched(origin(centre), axes[flat] * focal, axes[bent] * focal);
        let inverse = frame.inverse()?;
        return CadCurve::parabola(&frame, inverse.point(ends[0]).y / 2.0, inverse.point(ends[1]).y / 2.0);
    }
    centre[flat] = -slopes[flat] / (2.0 * squares[flat]);
    let level = -(f + (slopes[0] * centre[0] + slopes[1] * centre[1]) / 2.0);
    let semi = [0, 1].map(|i| axes[i] * (level / squares[i]).abs().sqrt());
    if squares[0] * squares[1] > 0.0 {
        return elliptic_arc(&stretched(origin(centre), semi[0], semi[1]), ends);
    }
    let real = usize::from(level / squares[1] > 0.0);
    let branch = (ends[0] - origin(centre)).dot(&semi[real]).signum();
    let frame = stretched(origin(centre), semi[real] * branch, semi[1 - real]);
    let inverse = frame.inverse()?;
    CadCurve::hyperbola(&frame, inverse.point(ends[0]).y.asinh(), inverse.point(ends[1]).y.asinh())
}

fn polyline(data: &Entity) -> Outcome<CadCurve> {
    let count = data.index(2)?;
    let points = match data.index(1)? {
        1 => (0..count).map(|k| data.planar_point(4 + 2 * k, data.number(3)?)).collect(),
        2 => data.vectors(3, count),
        _ => (0..count).map(|k| data.vector(3 + 6 * k)).collect(),
    };
    CadCurve::polyline(points?)
}

/// A piecewise cubic in the power basis.
fn cubics(curve: &Entity) -> Outcome<CadCurve> {
    let count = curve.index(4)?;
    let (breaks, coefficients) = (curve.numbers(5, count + 1)?, curve.numbers(6 + count, 12 * count)?);
    let mut points = Vec::new();
    for (span, piece) in breaks.windows(2).zip(coefficients.chunks(12)) {
        let powers = [0, 1, 2, 3].map(|k| Vector::new(piece[k], piece[4 + k], piece[8 + k]));
        points.pop();
        points.extend(cubic_control_points(powers, span[1] - span[0]));
    }
    CadCurve::new(3, cubic_knots(breaks), points, None)
}

/// The Bézier form of the cubic with these coefficients of 1, t, t² and t³, for t from 0 to `length`.
pub(super) fn cubic_control_points(powers: [Vector; 4], length: f64) -> [Vector; 4] {
    let [a, b, c, d] = [0, 1, 2, 3].map(|k| powers[k] * length.powi(k as i32));
    [a, a + b / 3.0, a + (b * 2.0 + c) / 3.0, a + b + c + d]
}

/// The knots of cubic Bézier pieces that meet at `breaks`.
pub(super) fn cubic_knots(breaks: &[f64]) -> Vec<f64> {
    let inner = breaks.iter().flat_map(|&knot| [knot; 3]);
    breaks.first().copied().into_iter().chain(inner).chain(breaks.last().copied()).collect()
}

fn spline(curve: &Entity) -> Outcome<CadCurve> {
    let (count, degree) = (curve.index(1)? + 1, curve.index(2)?);
    let weights_at = 7 + count + degree + 1;
    let (knots, weights) = (curve.numbers(7, count + degree + 1)?, curve.numbers(weights_at, count)?);
    let whole =
        CadCurve::new(degree, knots.to_vec(), curve.vectors(weights_at + count, count)?, Some(weights.to_vec()))?;
    match narrower([0, 1].map(|k| curve.optional(weights_at + 4 * count + k)), whole.domain()) {
        Some([from, to]) => whole.between(from, to),
        None => Ok(whole),
    }
}

/// The stated range of a spline, if it is less than its knots' range by more than the digits of a file.
pub(super) fn narrower(stated: [f64; 2], [low, high]: [f64; 2]) -> Option<[f64; 2]> {
    let [from, to] = [stated[0].max(low), stated[1].min(high)];
    (from < to && to - from < (high - low) * (1.0 - 1e-8)).then_some([from, to])
}
