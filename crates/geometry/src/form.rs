//! The lines and circles among the segments of a result.

/// The line or the circle that a [`Segment`](crate::Segment) is.
///
/// The curve's error bound holds for it as well as for the spline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(tag = "type", rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Form {
    /// A straight segment. Its spline has degree one and two control points.
    #[non_exhaustive]
    Line {
        /// The first point.
        start: [f64; 3],
        /// The last point.
        end: [f64; 3],
    },
    /// A circle or an arc of one. Its spline is a rational quadratic.
    ///
    /// Its points are `center + radius · (x_axis cos φ + axis × x_axis sin φ)`, for φ from 0 to `angle`.
    #[non_exhaustive]
    Circle {
        /// The centre.
        center: [f64; 3],
        /// The unit normal of its plane, about which the segment runs anticlockwise.
        axis: [f64; 3],
        /// The unit direction from the centre to the first point.
        x_axis: [f64; 3],
        /// The radius.
        radius: f64,
        /// The angle through which the segment turns, in radians: 2π for a whole circle.
        angle: f64,
    },
}

#[doc(hidden)]
impl Form {
    pub fn line(start: [f64; 3], end: [f64; 3]) -> Self {
        Self::Line { start, end }
    }

    pub fn circle(center: [f64; 3], [axis, x_axis]: [[f64; 3]; 2], radius: f64, angle: f64) -> Self {
        // Adding zero turns a negative zero into a positive one.
        let [center, axis, x_axis] = [center, axis, x_axis].map(|vector| vector.map(|x| x + 0.0));
        Self::Circle { center, axis, x_axis, radius, angle }
    }
}
