//! Support for other crates, each behind the feature of its name.

#[cfg(feature = "approx")]
mod with_approx {
    use crate::Interval;
    use approx::{AbsDiffEq, RelativeEq, UlpsEq};

    /// Equal bounds are close, also when they are infinite. The empty set is close only to itself.
    fn bounds_agree(a: &Interval, b: &Interval, close: impl Fn(&f64, &f64) -> bool) -> bool {
        let agree = |x: f64, y: f64| x == y || (x.is_finite() && y.is_finite() && close(&x, &y));
        agree(a.lo(), b.lo()) && agree(a.hi(), b.hi())
    }

    impl AbsDiffEq for Interval {
        type Epsilon = f64;

        fn default_epsilon() -> f64 {
            f64::default_epsilon()
        }

        fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
            bounds_agree(self, other, |a, b| a.abs_diff_eq(b, epsilon))
        }
    }

    impl RelativeEq for Interval {
        fn default_max_relative() -> f64 {
            f64::default_max_relative()
        }

        fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
            bounds_agree(self, other, |a, b| a.relative_eq(b, epsilon, max_relative))
        }
    }

    impl UlpsEq for Interval {
        fn default_max_ulps() -> u32 {
            f64::default_max_ulps()
        }

        fn ulps_eq(&self, other: &Self, epsilon: f64, max_ulps: u32) -> bool {
            bounds_agree(self, other, |a, b| a.ulps_eq(b, epsilon, max_ulps))
        }
    }
}

#[cfg(feature = "serde")]
mod with_serde {
    use crate::Interval;
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    /// Writes a hexadecimal literal such as `"[0x1p+0, 0x1.8p+1]"`. As numbers, the bounds would lose infinities in
    /// JSON, and depend on how the reader rounds.
    impl Serialize for Interval {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(&format_args!("{self:x}"))
        }
    }

    /// Reads any literal that [`str::parse`] does.
    impl<'de> Deserialize<'de> for Interval {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
        }
    }
}

#[cfg(feature = "nalgebra")]
mod with_nalgebra {
    use crate::{Interval, IntervalBox, IntervalMatrix};
    use nalgebra::{DMatrix, Dim, Matrix, RawStorage, SVector, Scalar};

    /// From a matrix of intervals or of floats.
    impl<T, R, C, S> From<&Matrix<T, R, C, S>> for IntervalMatrix
    where
        T: Scalar + Into<Interval>,
        R: Dim,
        C: Dim,
        S: RawStorage<T, R, C>,
    {
        fn from(matrix: &Matrix<T, R, C, S>) -> Self {
            Self::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)].clone().into())
        }
    }

    impl From<&IntervalMatrix> for DMatrix<Interval> {
        fn from(matrix: &IntervalMatrix) -> Self {
            Self::from_row_slice(matrix.rows(), matrix.columns(), matrix.entries())
        }
    }

    impl<const N: usize> From<SVector<Interval, N>> for IntervalBox<N> {
        fn from(vector: SVector<Interval, N>) -> Self {
            Self::new(vector.into())
        }
    }

    impl<const N: usize> From<IntervalBox<N>> for SVector<Interval, N> {
        fn from(cell: IntervalBox<N>) -> Self {
            Self::from(*cell.sides())
        }
    }
}
