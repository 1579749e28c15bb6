//! Right-handed orthonormal frames, known exactly.

use crate::error::{Cause, Error, check_direction, check_point, in_method};
use certisect_expr::{BigRational, Expr};
use certisect_interval::Interval;
use certisect_space::vector::{self, add, cross, scale, unit};
use std::array::from_fn;

/// An origin and three orthonormal directions.
///
/// The frame is the exact orthonormalisation of the directions given. [`axes`](Self::axes) rounds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    origin: [f64; 3],
    axis: [f64; 3],
    x_axis: [f64; 3],
    axes: [[f64; 3]; 3],
}

impl Default for Frame {
    /// The model's own coordinates.
    fn default() -> Self {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        Self { origin: [0.0; 3], axis: axes[2], x_axis: axes[0], axes }
    }
}

impl Frame {
    /// The frame whose z runs along `axis`. Its x comes from the first coordinate axis least parallel to that.
    pub fn new(origin: [f64; 3], axis: [f64; 3]) -> Result<Self, Error> {
        in_method("Frame::new", || {
            let least = (1..3).fold(0, |least, i| if axis[i].abs() < axis[least].abs() { i } else { least });
            Self::with_x_axis(origin, axis, from_fn(|i| f64::from(i == least)))
        })
    }

    /// The frame whose z runs along `axis` and whose x is `x_axis` made perpendicular to that.
    pub fn with_x_axis(origin: [f64; 3], axis: [f64; 3], x_axis: [f64; 3]) -> Result<Self, Error> {
        in_method("Frame::with_x_axis", || {
            check_point(origin, "origin")?;
            check_direction(axis, "axis")?;
            check_direction(x_axis, "x_axis")?;
            let z = unit(axis);
            let normal = cross(z, unit(x_axis));
            // Any closer, and the frame would lose more than half of its digits.
            if vector::norm(normal) < 1e-8 {
                return Err(Error::new("x_axis", Cause::ParallelDirections));
            }
            let x = unit(cross(normal, z));
            Ok(Self { origin, axis, x_axis, axes: [x, cross(z, x), z] })
        })
    }

    /// The origin.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// The direction of z as it was given, of any length.
    pub fn axis(&self) -> [f64; 3] {
        self.axis
    }

    /// The direction from which x is made, as it was given.
    pub fn x_axis(&self) -> [f64; 3] {
        self.x_axis
    }

    /// The unit directions x, y and z, rounded.
    pub fn axes(&self) -> [[f64; 3]; 3] {
        self.axes
    }

    /// Enclosures of the exact unit directions x, y and z.
    pub fn enclosed_axes(&self) -> [[Interval; 3]; 3] {
        let cross = |a: [Interval; 3], b: [Interval; 3]| -> [Interval; 3] {
            from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
        };
        let unit = |a: [Interval; 3]| {
            let length = (a[0].sqr() + a[1].sqr() + a[2].sqr()).sqrt();
            a.map(|x| x / length)
        };
        let axis = self.axis.map(Interval::point);
        let (y, z) = (unit(cross(axis, self.x_axis.map(Interval::point))), unit(axis));
        [cross(y, z), y, z]
    }

    /// The exact unit directions, as expressions that can be written as text.
    fn exact_axes(&self) -> [[Expr; 3]; 3] {
        let exact = |direction: [f64; 3]| direction.map(|x| BigRational::from_float(x).unwrap_or_default());
        let cross = |a: &[BigRational; 3], b: &[BigRational; 3]| -> [BigRational; 3] {
            from_fn(|i| &a[(i + 1) % 3] * &b[(i + 2) % 3] - &a[(i + 2) % 3] * &b[(i + 1) % 3])
        };
        let z = exact(self.axis);
        let y = cross(&z, &exact(self.x_axis));
        [cross(&y, &z), y, z].map(|axis| {
            let square: BigRational = axis.iter().map(|x| x * x).sum();
            axis.map(|x| {
                let share = &x * &x / &square;
                let size = if share.is_integer() { Expr::rational(share) } else { Expr::rational(share).sqrt() };
                if x < BigRational::default() { -size } else { size }
            })
        })
    }

    /// [`to_model`](Self::to_model) without rounding.
    pub(crate) fn exactly_to_model(&self, local: &[Expr; 3]) -> [Expr; 3] {
        let [x, y, z] = self.exact_axes();
        from_fn(|k| &local[0] * &x[k] + &local[1] * &y[k] + &local[2] * &z[k] + self.origin[k])
    }

    /// [`to_local`](Self::to_local) without rounding.
    pub(crate) fn exactly_to_local(&self, position: &[Expr; 3]) -> [Expr; 3] {
        let offset: [Expr; 3] = from_fn(|k| &position[k] - self.origin[k]);
        self.exact_axes().map(|[x, y, z]| &offset[0] * x + &offset[1] * y + &offset[2] * z)
    }

    /// Encloses z · origin to a few roundings of its own size, however far the origin is.
    pub(crate) fn elevation(&self) -> Interval {
        let term = |k: usize| Interval::point(self.axis[k]) * self.origin[k];
        let mut product = term(0) + term(1) + term(2);
        // Only terms that cancel need exact arithmetic, which is slow.
        if product.width() > 4.0 * f64::EPSILON * product.mag() {
            let exact = |x: f64| BigRational::from_float(x).unwrap_or_default();
            product = Interval::from_rational(&(0..3).map(|k| exact(self.axis[k]) * exact(self.origin[k])).sum());
        }
        product / self.axis.iter().fold(Interval::ZERO, |sum, &x| sum + Interval::point(x).sqr()).sqrt()
    }

    /// Encloses the point of the frame's plane z = 0 that is nearest to the model's origin.
    pub fn enclosed_foot(&self) -> [Interval; 3] {
        let elevation = self.elevation();
        self.enclosed_axes()[2].map(|z| z * elevation)
    }

    /// The point of the model with these coordinates in the frame, rounded.
    pub fn to_model(&self, local: [f64; 3]) -> [f64; 3] {
        add(self.origin, self.direction_to_model(local))
    }

    /// The coordinates in the frame of a point of the model, rounded.
    pub fn to_local(&self, position: [f64; 3]) -> [f64; 3] {
        self.axes.map(|axis| vector::dot(axis, vector::sub(position, self.origin)))
    }

    pub(crate) fn direction_to_model(&self, local: [f64; 3]) -> [f64; 3] {
        let [x, y, z] = from_fn(|i| scale(self.axes[i], local[i]));
        add(add(x, y), z)
    }
}
