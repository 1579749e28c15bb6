use certisect_interval::{Interval, IntervalBox, IntervalMatrix};

traits! {
    (Interval): impl approx::AbsDiffEq<Epsilon = f64> + approx::RelativeEq + approx::UlpsEq + serde::Serialize;
    for['de] (Interval): impl serde::Deserialize<'de>;
    for[const N: usize] (IntervalBox<N>):
        impl From<nalgebra::Matrix<Interval, nalgebra::Const<N>, nalgebra::Const<1>, nalgebra::ArrayStorage<Interval, N, 1>>>;
    for[const N: usize] (nalgebra::SVector<Interval, N>): impl From<IntervalBox<N>>;
    for['a, T: nalgebra::Scalar
        + Into<Interval>, R: nalgebra::Dim, C: nalgebra::Dim, S: nalgebra::RawStorage<T, R, C>] (IntervalMatrix):
        impl From<&'a nalgebra::Matrix<T, R, C, S>>;
    for['a] (nalgebra::DMatrix<Interval>): impl From<&'a IntervalMatrix>;
}
