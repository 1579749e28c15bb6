//! Splines from the knot vectors that other programs write.

use crate::error::{Cause, Error, check_length, in_method};
use crate::{NurbsCurve, NurbsSurface, limits};

/// The knots of a spline of degree p with n control points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum KnotVector {
    /// All n + p + 1.
    Full(Vec<f64>),
    /// n + p − 1, as in Rhino: without the first and the last, which have no effect.
    Short(Vec<f64>),
    /// The n + 1 knots of one period of a closed spline. The control points are not repeated, and the first span is
    /// shaped by the first p + 1. The knots beyond the period are rounded, so the ends may meet only to rounding.
    Periodic(Vec<f64>),
}

impl KnotVector {
    /// For formats in which only their number tells short knots from full ones.
    ///
    /// A short vector repeats an end at most `degree` times. One that is clamped as a full vector is has lost two knots,
    /// or has two control points too many, and is left to be refused.
    #[doc(hidden)]
    pub fn of_format(knots: Vec<f64>, is_periodic: bool, degree: usize, count: usize) -> Self {
        let mut runs = knots.chunk_by(|a, b| a == b);
        let looks_full = [runs.next(), runs.next_back()].into_iter().flatten().any(|run| run.len() > degree);
        match is_periodic {
            true => Self::Periodic(knots),
            false if knots.len() + 1 == count.saturating_add(degree) && !looks_full => Self::Short(knots),
            false => Self::Full(knots),
        }
    }

    /// The full vector, and how many control points are to be repeated at the end.
    fn completed(self, degree: usize, count: usize, axis: &str) -> Result<(Vec<f64>, usize), Error> {
        let (knots, is_periodic) = match self {
            Self::Full(knots) => return Ok((knots, 0)),
            Self::Short(knots) => (knots, false),
            Self::Periodic(knots) => (knots, true),
        };
        if !(1..=limits::DEGREE).contains(&degree) {
            return Err(Error::new(format_args!("degree{axis}"), Cause::Degree(degree)));
        }
        if count <= degree {
            return Err(Error::new("control_points", Cause::TooFewControlPoints { degree, found: count }));
        }
        let expected = if is_periodic { count + 1 } else { count + degree - 1 };
        check_length(knots.len(), expected, format_args!("knots{axis}"))?;
        // Before any are added, so that an error gives the index that the caller knows.
        crate::knots::check_values(&knots, axis)?;
        let (first, last) = (knots[0], knots[expected - 1]);
        if !is_periodic {
            return Ok(([&[first], &knots[..], &[last]].concat(), 0));
        }
        let before = knots[count - degree..count].iter().map(|knot| first - (last - knot));
        let after = knots[1..=degree].iter().map(|knot| last + (knot - first));
        Ok((before.chain(knots.iter().copied()).chain(after).collect(), degree))
    }
}

impl NurbsCurve {
    /// Like [`new`](Self::new), with knots in any form. The curve holds the full vector, and repeats control points if
    /// it is periodic.
    ///
    /// ```
    /// use certisect_geometry::{KnotVector, NurbsCurve};
    ///
    /// let square = vec![[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]];
    /// let oval = NurbsCurve::from_knots(2, KnotVector::Periodic(vec![0.0, 1.0, 2.0, 3.0, 4.0]), square, None)?;
    /// assert_eq!(oval.derivative_at(0.0), oval.derivative_at(4.0));
    /// # Ok::<(), certisect_geometry::Error>(())
    /// ```
    pub fn from_knots(
        degree: usize,
        knots: KnotVector,
        points: Vec<[f64; 3]>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        in_method("NurbsCurve::from_knots", || {
            let (knots, repeats) = knots.completed(degree, points.len(), "")?;
            if let Some(weights) = weights.as_ref().filter(|_| repeats > 0) {
                check_length(weights.len(), points.len(), "weights")?;
            }
            Self::new(degree, knots, wrapped(points, repeats), weights.map(|weights| wrapped(weights, repeats)))
        })
    }
}

impl NurbsSurface {
    /// Like [`new`](Self::new), with knots in any form. See [`NurbsCurve::from_knots`].
    pub fn from_knots(
        degree: [usize; 2],
        [u, v]: [KnotVector; 2],
        points: Vec<Vec<[f64; 3]>>,
        weights: Option<Vec<Vec<f64>>>,
    ) -> Result<Self, Error> {
        in_method("NurbsSurface::from_knots", || {
            let (u, rows) = u.completed(degree[0], points.len(), "[0]")?;
            let (v, columns) = v.completed(degree[1], points.first().map_or(0, Vec::len), "[1]")?;
            let weights = weights.map(|net| wrapped_net(net, [rows, columns]));
            Self::new(degree, [u, v], wrapped_net(points, [rows, columns]), weights)
        })
    }
}

fn wrapped<T: Clone>(mut items: Vec<T>, repeats: usize) -> Vec<T> {
    items.extend_from_within(..repeats.min(items.len()));
    items
}

fn wrapped_net<T: Clone>(net: Vec<Vec<T>>, [rows, columns]: [usize; 2]) -> Vec<Vec<T>> {
    wrapped(net.into_iter().map(|row| wrapped(row, columns)).collect(), rows)
}
