#[cfg(feature = "approx")]
#[test]
fn bounds_compare_approximately() {
    use crate::Interval;
    approx::assert_ulps_eq!(Interval::ONE.atan() * 4.0, Interval::PI);
    approx::assert_abs_diff_eq!(Interval::ENTIRE, Interval::ENTIRE);
    approx::assert_relative_ne!(Interval::EMPTY, Interval::ENTIRE);
    approx::assert_relative_ne!(Interval::ONE, Interval::new(1.0, 1.1));
}

#[cfg(feature = "serde")]
#[test]
fn serialisation_loses_nothing() {
    use serde::de::{IntoDeserializer, value};
    use serde::{Deserialize, Serialize};
    let read = |text: &str| crate::Interval::deserialize(IntoDeserializer::<value::Error>::into_deserializer(text));
    for x in super::special_intervals() {
        struct Written(crate::Interval);
        impl std::fmt::Display for Written {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.serialize(formatter)
            }
        }
        assert_eq!(read(&Written(x).to_string()), Ok(x));
    }
    assert!(read("[2, 1]").is_err());
}

#[cfg(feature = "nalgebra")]
#[test]
fn intervals_are_nalgebra_scalars() {
    use crate::{Interval, IntervalBox, IntervalMatrix};
    use nalgebra::{DMatrix, Matrix2, Vector2};
    let floats = Matrix2::new(2.0, 1.0, 3.0, 7.0);
    let matrix = floats.map(Interval::point);
    let image = matrix * Vector2::new(Interval::ONE, Interval::new(0.0, 1.0));
    assert_eq!(IntervalBox::from(image), IntervalBox::new([Interval::new(2.0, 3.0), Interval::new(3.0, 10.0)]));
    assert_eq!(IntervalMatrix::from(&floats), IntervalMatrix::from(&matrix));
    let product = DMatrix::from(&IntervalMatrix::from(&matrix).inverse().unwrap()) * matrix;
    assert!(product[(0, 0)].contains(1.0) && product[(0, 1)].contains(0.0) && product[(0, 1)].width() < 1e-14);
}
