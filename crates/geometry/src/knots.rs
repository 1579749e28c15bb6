//! Knot vectors and their B-spline basis functions.

use certisect_bernstein::blossom::cox_de_boor;

use crate::error::{Cause, Error, check_number, check_range};
use crate::limits;

/// A degree and a non-decreasing knot vector with a non-empty domain.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Knots {
    pub degree: usize,
    pub values: Vec<f64>,
}

/// The basis functions that do not vanish at one parameter, from control point `first` on.
pub(crate) struct Basis {
    pub first: usize,
    pub values: [f64; limits::DEGREE + 1],
    pub slopes: [f64; limits::DEGREE + 1],
}

impl Knots {
    /// Checks the knots of `count` control points. `axis` is the suffix that names the direction in errors.
    pub fn new(degree: usize, values: Vec<f64>, count: usize, axis: &str) -> Result<Self, Error> {
        if !(1..=limits::DEGREE).contains(&degree) {
            return Err(Error::new(format_args!("degree{axis}"), Cause::Degree(degree)));
        }
        if count <= degree {
            return Err(Error::new("control_points", Cause::TooFewControlPoints { degree, found: count }));
        }
        let (found, expected) = (values.len(), count + degree + 1);
        if found != expected {
            return Err(Error::new(format_args!("knots{axis}"), Cause::KnotCount { found, expected }));
        }
        check_values(&values, axis)?;
        let knots = Self { degree, values };
        check_range(knots.domain(), format_args!("knots{axis}"))?;
        Ok(knots)
    }

    /// The degree and the knots on [0, 1] of a Bézier shape with `count` control points.
    pub fn bezier(count: usize) -> Result<(usize, Vec<f64>), Error> {
        match count {
            0 | 1 => Err(Error::new("control_points", Cause::TooFewControlPoints { degree: 1, found: count })),
            _ if count - 1 > limits::DEGREE => Err(Error::new("control_points", Cause::Degree(count - 1))),
            _ => Ok((count - 1, [vec![0.0; count], vec![1.0; count]].concat())),
        }
    }

    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.count()]]
    }

    /// The distinct knots of the domain, its ends included.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.values[self.degree..=self.count()].to_vec();
        breaks.dedup();
        breaks
    }

    /// Each inner knot repeated more often than the degree, with the control points that end and start there.
    pub fn cuts(&self) -> impl Iterator<Item = (f64, usize, usize)> {
        let [lo, hi] = self.domain();
        let mut end = 0;
        self.values.chunk_by(|a, b| a == b).filter_map(move |run| {
            let start = end;
            end += run.len();
            (run.len() > self.degree && lo < run[0] && run[0] < hi).then(|| (run[0], start - 1, end - 1 - self.degree))
        })
    }

    /// The index of the knot that starts the non-empty span of `t`; outside the domain, that of the nearest span.
    pub fn span(&self, t: f64) -> usize {
        let [lo, hi] = self.domain();
        let t = t.max(lo);
        self.values.partition_point(|&knot| knot <= t && knot < hi) - 1
    }

    pub fn basis(&self, t: f64) -> Basis {
        let (degree, span) = (self.degree, self.span(t));
        let mut basis =
            Basis { first: span - degree, values: [0.0; limits::DEGREE + 1], slopes: [0.0; limits::DEGREE + 1] };
        basis.values[0] = 1.0;
        cox_de_boor(&self.values, degree, span, |order, i, [lo, hi]| {
            let share = basis.values[i] / (hi - lo);
            basis.values[i + 1] += (t - lo) * share;
            basis.values[i] = (hi - t) * share;
            if order == degree {
                basis.slopes[i + 1] += order as f64 * share;
                basis.slopes[i] = 0.0 - order as f64 * share;
            }
        });
        basis
    }

    /// The second derivatives of the functions of [`Self::basis`].
    pub fn bends(&self, t: f64) -> [f64; limits::DEGREE + 1] {
        let mut bends = [0.0; limits::DEGREE + 1];
        bends[0] = f64::from(self.degree >= 2);
        cox_de_boor(&self.values, self.degree, self.span(t), |order, i, [lo, hi]| {
            let share = bends[i] / (hi - lo);
            // The last two orders are differentiated.
            let [rise, fall] = if order + 2 > self.degree { [order as f64, -(order as f64)] } else { [t - lo, hi - t] };
            bends[i + 1] += rise * share;
            bends[i] = fall * share;
        });
        bends
    }
}

/// Checks that knots are numbers, and never decrease.
pub(crate) fn check_values(values: &[f64], axis: &str) -> Result<(), Error> {
    for (i, &value) in values.iter().enumerate() {
        check_number(value, format_args!("knots{axis}[{i}]"))?;
        let previous = values[i.saturating_sub(1)];
        if value < previous {
            return Err(Error::new(format_args!("knots{axis}[{i}]"), Cause::DecreasingKnots { previous, value }));
        }
    }
    Ok(())
}

/// A point in homogeneous coordinates.
pub(crate) fn homogeneous([x, y, z]: [f64; 3], weight: f64) -> [f64; 4] {
    [x * weight, y * weight, z * weight, weight]
}

/// The position and the derivatives that belong to homogeneous ones.
pub(crate) fn project<const N: usize>(value: [f64; 4], slopes: [[f64; 4]; N]) -> ([f64; 3], [[f64; 3]; N]) {
    let position: [f64; 3] = std::array::from_fn(|k| value[k] / value[3]);
    (position, slopes.map(|slope| std::array::from_fn(|k| (slope[k] - position[k] * slope[3]) / value[3])))
}
