//! Splines, evaluated by de Boor's algorithm.

use serde_json::{Value, json};
use std::array::from_fn;

/// A NURBS surface, or a curve as a surface of degree 0 in v.
#[derive(Clone)]
pub struct Spline {
    pub degree: [usize; 2],
    pub knots: [Vec<f64>; 2],
    /// The position and the weight of each control point, indexed `[u][v]`.
    pub net: Vec<Vec<([f64; 3], f64)>>,
}

type Homogeneous = [f64; 4];

/// One more than the highest degree in the soak and the corpus.
const MAX_ORDER: usize = 10;

impl Spline {
    pub fn is_curve(&self) -> bool {
        self.degree[1] == 0
    }

    #[inline(always)]
    pub fn domain(&self) -> [[f64; 2]; 2] {
        from_fn(|axis| {
            [self.knots[axis][self.degree[axis]], self.knots[axis][self.knots[axis].len() - 1 - self.degree[axis]]]
        })
    }

    pub fn inner_knots(&self, axis: usize) -> &[f64] {
        &self.knots[axis][self.degree[axis] + 1..self.knots[axis].len() - 1 - self.degree[axis]]
    }

    pub fn positions_mut(&mut self) -> impl Iterator<Item = &mut [f64; 3]> {
        self.net.iter_mut().flatten().map(|(position, _)| position)
    }

    /// The position, and its derivatives by u and v.
    pub fn at(&self, [u, v]: [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]) {
        let lift = |&([x, y, z], w): &([f64; 3], f64)| [x * w, y * w, z * w, w];
        let first = self.span(0, u) - self.degree[0];
        let (spans, mut rows) = ([first + self.degree[0], self.span(1, v)], [[[0.0; 4]; MAX_ORDER]; 2]);
        let mut points = [[0.0; 4]; MAX_ORDER];
        for (i, row) in self.net[first..=spans[0]].iter().enumerate() {
            points.iter_mut().zip(&row[spans[1] - self.degree[1]..=spans[1]]).for_each(|(to, from)| *to = lift(from));
            (rows[0][i], rows[1][i]) = self.de_boor(1, (spans[1], v), &mut points);
        }
        let (value, along_u) = self.de_boor(0, (spans[0], u), &mut rows[0]);
        let along_v = if self.is_curve() { [0.0; 4] } else { self.de_boor(0, (spans[0], u), &mut rows[1]).0 };
        let position: [f64; 3] = from_fn(|k| value[k] / value[3]);
        (position, [along_u, along_v].map(|slope| from_fn(|k| (slope[k] - position[k] * slope[3]) / value[3])))
    }

    fn span(&self, axis: usize, t: f64) -> usize {
        self.degree[axis] + self.inner_knots(axis).partition_point(|&knot| knot <= t)
    }

    /// From the control points of a span.
    #[inline(always)]
    fn de_boor(&self, axis: usize, (span, t): (usize, f64), points: &mut [Homogeneous]) -> (Homogeneous, Homogeneous) {
        let (degree, knots) = (self.degree[axis], &self.knots[axis]);
        let mut slope = [0.0; 4];
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                let (lo, hi) = (knots[span - degree + i], knots[span + 1 + i - level]);
                let [before, after] = [hi - t, t - lo].map(|part| part / (hi - lo));
                if level == degree {
                    slope = from_fn(|k| (points[i][k] - points[i - 1][k]) * (degree as f64 / (hi - lo)));
                }
                points[i] = from_fn(|k| before * points[i - 1][k] + after * points[i][k]);
            }
        }
        (points[degree], slope)
    }

    pub fn json(&self) -> Value {
        let points: Vec<Vec<_>> = self.net.iter().map(|row| row.iter().map(|point| point.0).collect()).collect();
        let weights: Vec<Vec<_>> = self.net.iter().map(|row| row.iter().map(|point| point.1).collect()).collect();
        let rational = weights.iter().flatten().any(|&weight| weight != 1.0);
        let (mut shape, weights) = if self.is_curve() {
            let shape = json!({"type": "nurbs_curve", "degree": self.degree[0], "knots": self.knots[0], "control_points": points.concat()});
            (shape, json!(weights.concat()))
        } else {
            (
                json!({"type": "nurbs_surface", "degree": self.degree, "knots": self.knots, "control_points": points}),
                json!(weights),
            )
        };
        let unit_span = |axis: usize| [0.0, 1.0].map(|knot| vec![knot; self.degree[axis] + 1]).concat();
        if (0..2).all(|axis| self.knots[axis] == unit_span(axis)) {
            let kind = if self.is_curve() { "bezier_curve" } else { "bezier_surface" };
            shape = json!({"type": kind, "control_points": shape["control_points"]});
        }
        if rational {
            shape["weights"] = weights;
        }
        shape
    }
}
