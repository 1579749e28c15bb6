//! Rational tensor-product B-spline surfaces.

use crate::error::{Cause, Error, check_count, check_length, check_point, check_range, check_weight, in_method};
use crate::knots::{Knots, homogeneous, project};
use crate::{Bounds, limits};
use certisect_bernstein::blossom;
use std::sync::Arc;

/// A tensor-product B-spline surface, rational or not, clamped or not. Clones share their data.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface(Arc<Net>);

#[derive(Debug, PartialEq)]
struct Net {
    knots: [Knots; 2],
    points: Vec<[f64; 3]>,
    weights: Option<Vec<f64>>,
    bounds: Bounds,
}

impl NurbsSurface {
    /// A surface from its full knot vectors and its net, indexed `[u][v]` and not premultiplied by the weights.
    pub fn new(
        degree: [usize; 2],
        knots: [Vec<f64>; 2],
        points: Vec<Vec<[f64; 3]>>,
        weights: Option<Vec<Vec<f64>>>,
    ) -> Result<Self, Error> {
        in_method("NurbsSurface::new", || {
            let counts = [points.len(), points.first().map_or(0, Vec::len)];
            let points = flatten(points, counts, "control_points")?;
            let weights = weights.map(|rows| flatten(rows, counts, "weights")).transpose()?;
            Self::from_flat(degree, knots, counts, points, weights)
        })
    }

    /// A Bézier patch on [0, 1]², from its net indexed `[u][v]`.
    pub fn bezier(points: Vec<Vec<[f64; 3]>>, weights: Option<Vec<Vec<f64>>>) -> Result<Self, Error> {
        in_method("NurbsSurface::bezier", || {
            let (u_degree, u_knots) = Knots::bezier(points.len())?;
            let (v_degree, v_knots) = Knots::bezier(points[0].len())?;
            Self::new([u_degree, v_degree], [u_knots, v_knots], points, weights)
        })
    }

    /// A surface whose control point (i, j) has the index `i * counts[1] + j`.
    pub fn from_flat(
        degree: [usize; 2],
        [u_knots, v_knots]: [Vec<f64>; 2],
        [rows, columns]: [usize; 2],
        points: Vec<[f64; 3]>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        in_method("NurbsSurface::from_flat", || {
            check_count(rows.max(1).saturating_mul(columns.max(1)), limits::CONTROL_POINTS, "control_points")?;
            check_length(points.len(), rows * columns, "control_points")?;
            let knots = [Knots::new(degree[0], u_knots, rows, "[0]")?, Knots::new(degree[1], v_knots, columns, "[1]")?];
            for (i, &point) in points.iter().enumerate() {
                check_point(point, format_args!("control_points[{}][{}]", i / columns, i % columns))?;
            }
            if let Some(weights) = &weights {
                check_length(weights.len(), points.len(), "weights")?;
                for (i, &weight) in weights.iter().enumerate() {
                    check_weight(weight, format_args!("weights[{}][{}]", i / columns, i % columns))?;
                }
            }
            let same = |a: usize, b: usize| points[a] == points[b] && weights.as_ref().is_none_or(|w| w[a] == w[b]);
            for (axis, stride, across, count) in [(0, columns, 1, columns), (1, 1, columns, rows)] {
                for (knot, left, right) in knots[axis].cuts() {
                    if !(0..count).all(|k| same(left * stride + k * across, right * stride + k * across)) {
                        return Err(Error::new(format_args!("knots[{axis}]"), Cause::Discontinuous(knot)));
                    }
                }
            }
            let bounds = Bounds::around(points.iter().copied()).expect("the knots need control points");
            Ok(Self(Arc::new(Net { knots, points, weights, bounds })))
        })
    }

    pub(crate) fn basis(&self, axis: usize) -> &Knots {
        &self.0.knots[axis]
    }

    /// The degrees in u and v.
    pub fn degree(&self) -> [usize; 2] {
        self.0.knots.each_ref().map(|knots| knots.degree)
    }

    /// The full knot vector of u (`axis` 0) or v (`axis` 1).
    pub fn knots(&self, axis: usize) -> &[f64] {
        &self.0.knots[axis].values
    }

    /// The distinct knots in the domain of u (`axis` 0) or v (`axis` 1), its ends included.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        self.0.knots[axis].breaks()
    }

    /// The numbers of control points along u and v.
    pub fn counts(&self) -> [usize; 2] {
        self.0.knots.each_ref().map(Knots::count)
    }

    /// The control points; (i, j) has the index `i * counts()[1] + j`.
    pub fn control_points(&self) -> &[[f64; 3]] {
        &self.0.points
    }

    /// The weights, indexed like the control points, if the surface was given any.
    pub fn weights(&self) -> Option<&[f64]> {
        self.0.weights.as_deref()
    }

    /// The ranges of u and v.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.0.knots.each_ref().map(Knots::domain)
    }

    /// A box that holds the surface: that of its control points.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The spans that reach into a box of parameters: exactly the same surface there, with the same parameters.
    ///
    /// # Errors
    ///
    /// The box holds no area of the domain.
    pub fn spans_over(&self, ranges: [[f64; 2]; 2]) -> Result<Self, Error> {
        in_method("NurbsSurface::spans_over", || {
            let (degree, counts, domain) = (self.degree(), self.counts(), self.domain());
            let ranges = [0, 1].map(|k| ranges[k].map(|end| end.clamp(domain[k][0], domain[k][1])));
            (0..2).try_for_each(|k| check_range(ranges[k], format_args!("ranges[{k}]")))?;
            let kept = [0, 1].map(|k| blossom::support(self.knots(k), degree[k], ranges[k]));
            if [kept[0].len(), kept[1].len()] == counts {
                return Ok(self.clone());
            }
            let indices = || kept[0].clone().flat_map(|i| kept[1].clone().map(move |j| i * counts[1] + j));
            Self::from_flat(
                degree,
                [0, 1].map(|k| self.knots(k)[kept[k].start..=kept[k].end + degree[k]].to_vec()),
                [kept[0].len(), kept[1].len()],
                indices().map(|index| self.control_points()[index]).collect(),
                self.weights().map(|weights| indices().map(|index| weights[index]).collect()),
            )
        })
    }

    /// The point at (u, v), rounded. Outside the domain the nearest span is continued.
    pub fn point_at(&self, at: [f64; 2]) -> [f64; 3] {
        self.derivatives_at(at).0
    }

    /// The point at (u, v) and the derivatives by u and v there, rounded.
    pub fn derivatives_at(&self, [u, v]: [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]) {
        let [u_knots, v_knots] = &self.0.knots;
        let (along_u, along_v) = (u_knots.basis(u), v_knots.basis(v));
        let (mut value, mut slopes) = ([0.0; 4], [[0.0; 4]; 2]);
        for i in 0..=u_knots.degree {
            let (mut row, mut row_slope) = ([0.0; 4], [0.0; 4]);
            for j in 0..=v_knots.degree {
                let index = (along_u.first + i) * v_knots.count() + along_v.first + j;
                let point = homogeneous(self.0.points[index], self.weights().map_or(1.0, |weights| weights[index]));
                for k in 0..4 {
                    row[k] += along_v.values[j] * point[k];
                    row_slope[k] += along_v.slopes[j] * point[k];
                }
            }
            for k in 0..4 {
                value[k] += along_u.values[i] * row[k];
                slopes[0][k] += along_u.slopes[i] * row[k];
                slopes[1][k] += along_u.values[i] * row_slope[k];
            }
        }
        project(value, slopes)
    }
}

fn flatten<T>(rows: Vec<Vec<T>>, counts: [usize; 2], name: &str) -> Result<Vec<T>, Error> {
    check_length(rows.len(), counts[0], name)?;
    for (i, row) in rows.iter().enumerate() {
        check_length(row.len(), counts[1], format_args!("{name}[{i}]"))?;
    }
    Ok(rows.into_iter().flatten().collect())
}
