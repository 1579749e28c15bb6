//! Rational B-spline curves.

use crate::error::{Cause, Error, check_count, check_length, check_point, check_weight};
use crate::knots::{Knots, homogeneous, project};
use crate::{Bounds, limits, vector};

/// A B-spline curve, rational or not, clamped or not, in the plane or in space.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    knots: Knots,
    points: Vec<[f64; 3]>,
    weights: Option<Vec<f64>>,
    dimension: usize,
}

impl NurbsCurve {
    /// A curve in space. `knots` is the full vector, and `points` are not premultiplied by the weights.
    pub fn new(
        degree: usize,
        knots: Vec<f64>,
        points: Vec<[f64; 3]>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        check_count(points.len(), limits::CONTROL_POINTS, "control_points")?;
        let knots = Knots::new(degree, knots, points.len(), "")?;
        for (i, &point) in points.iter().enumerate() {
            check_point(point, format_args!("control_points[{i}]"))?;
        }
        if let Some(weights) = &weights {
            check_length(weights.len(), points.len(), "weights")?;
            for (i, &weight) in weights.iter().enumerate() {
                check_weight(weight, format_args!("weights[{i}]"))?;
            }
        }
        if let Some((knot, ..)) = knots.cuts().find(|&(_, left, right)| points[left] != points[right]) {
            return Err(Error::new("knots", Cause::Discontinuous(knot)));
        }
        Ok(Self { knots, points, weights, dimension: 3 })
    }

    /// A curve with two coordinates: in the plane z = 0, or in the parameters of a surface.
    pub fn planar(
        degree: usize,
        knots: Vec<f64>,
        points: Vec<[f64; 2]>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        let points = points.into_iter().map(|[x, y]| [x, y, 0.0]).collect();
        Ok(Self { dimension: 2, ..Self::new(degree, knots, points, weights)? })
    }

    /// A Bézier curve on [0, 1].
    pub fn bezier(points: Vec<[f64; 3]>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        let (degree, knots) = Knots::bezier(points.len())?;
        Self::new(degree, knots, points, weights)
    }

    /// A Bézier curve on [0, 1] with two coordinates.
    pub fn planar_bezier(points: Vec<[f64; 2]>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        let (degree, knots) = Knots::bezier(points.len())?;
        Self::planar(degree, knots, points, weights)
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.knots.degree
    }

    /// The full knot vector.
    pub fn knots(&self) -> &[f64] {
        &self.knots.values
    }

    /// The distinct knots of the domain, its ends included.
    pub fn breaks(&self) -> Vec<f64> {
        self.knots.breaks()
    }

    /// The control points. A curve with two coordinates has z = 0.
    pub fn control_points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// The weights, if the curve was given any.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The number of coordinates that the curve was given: 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The range of the parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// A box that holds the curve: that of its control points.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied()).expect("a curve has control points")
    }

    /// The point at `t`, rounded. Outside the domain the nearest span is continued.
    pub fn point_at(&self, t: f64) -> [f64; 3] {
        self.derivative_at(t).0
    }

    /// The point at `t` and the first derivative there, rounded.
    pub fn derivative_at(&self, t: f64) -> ([f64; 3], [f64; 3]) {
        let basis = self.knots.basis(t);
        let (mut value, mut slope) = ([0.0; 4], [0.0; 4]);
        for i in 0..=self.degree() {
            let index = basis.first + i;
            let point = homogeneous(self.points[index], self.weights().map_or(1.0, |weights| weights[index]));
            for k in 0..4 {
                value[k] += basis.values[i] * point[k];
                slope[k] += basis.slopes[i] * point[k];
            }
        }
        let (position, [tangent]) = project(value, [slope]);
        (position, tangent)
    }

    /// The arc length, by quadrature: an estimate without an error bound.
    pub fn length(&self) -> f64 {
        const GAUSS: [(f64, f64); 4] = [
            (-0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
            (-0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
            (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
            (0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
        ];
        const PANELS: u32 = 4;
        let mut length = 0.0;
        for span in self.breaks().windows(2) {
            let half = (span[1] - span[0]) / f64::from(2 * PANELS);
            for panel in 0..PANELS {
                for (node, weight) in GAUSS {
                    let t = span[0] + half * (f64::from(2 * panel + 1) + node);
                    length += weight * half * vector::norm(self.derivative_at(t).1);
                }
            }
        }
        length
    }

    /// Exactly the same curve, run backwards: its point at `-t` is this one's at `t`.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.knots.values.reverse();
        self.knots.values.iter_mut().for_each(|knot| *knot = 0.0 - *knot);
        self.points.reverse();
        if let Some(weights) = &mut self.weights {
            weights.reverse();
        }
        self
    }
}
