//! Points and maps of nalgebra.

use crate::{Error, Point, Transform};
use nalgebra::{Affine3, Isometry3, Matrix4, Point3, Similarity3};
use std::array::from_fn;

impl From<Point> for Point3<f64> {
    fn from(point: Point) -> Self {
        point.position().into()
    }
}

impl TryFrom<Point3<f64>> for Point {
    type Error = Error;

    fn try_from(point: Point3<f64>) -> Result<Self, Error> {
        Self::new(point)
    }
}

impl From<Transform> for Affine3<f64> {
    fn from(map: Transform) -> Self {
        let rows = map.matrix();
        Self::from_matrix_unchecked(Matrix4::from_fn(|i, j| rows.get(i).unwrap_or(&[0.0, 0.0, 0.0, 1.0])[j]))
    }
}

macro_rules! maps {
    ($($kind:ident),+) => {$(
        impl TryFrom<$kind<f64>> for Transform {
            type Error = Error;

            fn try_from(map: $kind<f64>) -> Result<Self, Error> {
                let matrix = map.to_homogeneous();
                Self::new(from_fn(|i| from_fn(|j| matrix[(i, j)])))
            }
        }
    )+};
}

maps!(Isometry3, Similarity3, Affine3);
