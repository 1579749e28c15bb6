//! Affine maps from a part's coordinates to the model's millimetres.

use nalgebra::{Matrix3, Vector3};

use super::error::{Fault, Outcome};

pub(crate) type Vector = Vector3<f64>;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Placement {
    pub linear: Matrix3<f64>,
    pub origin: Vector,
}

impl Placement {
    pub fn scaling(factor: f64) -> Self {
        Self { linear: Matrix3::identity() * factor, origin: Vector::zeros() }
    }

    /// The right-handed frame with the third axis `axis`, and the first as near to `reference` as can be.
    pub fn frame(origin: Vector, axis: Vector, reference: Option<Vector>) -> Outcome<Self> {
        let z = unit(axis)?;
        let across = |guess: Vector| {
            let guess = unit(guess).ok()?;
            (guess - z * guess.dot(&z)).try_normalize(1e-9)
        };
        let x = [reference, Some(Vector::x()), Some(Vector::y())].into_iter().flatten().find_map(across);
        let x = x.ok_or_else(|| Fault::because("the axes are degenerate"))?;
        Ok(Self { linear: Matrix3::from_columns(&[x, z.cross(&x), z]), origin })
    }

    pub fn point(&self, point: Vector) -> Vector {
        self.linear * point + self.origin
    }

    pub fn axis(&self, index: usize) -> Vector {
        self.linear.column(index).into()
    }

    /// Applies `inner` first.
    pub fn after(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, origin: self.point(inner.origin) }
    }

    pub fn inverse(&self) -> Outcome<Self> {
        let linear = self.linear.try_inverse().ok_or_else(|| Fault::because("the transformation is singular"))?;
        Ok(Self { linear, origin: -(linear * self.origin) })
    }

    pub fn mirrors(&self) -> bool {
        self.linear.determinant() < 0.0
    }

    /// The factor by which lengths grow, which radii and offsets need to be the same in all directions.
    pub fn scale(&self) -> Outcome<f64> {
        let scale = self.axis(0).norm();
        let distortion = (self.linear.transpose() * self.linear / (scale * scale) - Matrix3::identity()).norm();
        // Rotations are often written with six digits.
        if distortion < 1e-4 { Ok(scale) } else { Err(Fault::because("the transformation does not keep angles")) }
    }
}

pub(crate) fn unit(vector: Vector) -> Outcome<Vector> {
    let direction = vector.try_normalize(0.0).filter(|direction| direction.norm() > 0.5);
    direction.ok_or_else(|| Fault::because("a direction has no length"))
}
