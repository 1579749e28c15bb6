use crate::Auto;
use certisect_interval::{BigRational, Error, Interval, IntervalBox, IntervalMatrix, slice};
use std::fmt::{Debug, Display, LowerHex};
use std::hash::Hash;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Index, IndexMut, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

items! {
    slice {
        add, sub, mul, div: fn(&[Interval], &[Interval], &mut [Interval]) -> Result<(), Error>;
        sqr, sqrt: fn(&[Interval], &mut [Interval]) -> Result<(), Error>;
        add_scaled: fn(Interval, &[Interval], &mut [Interval]) -> Result<(), Error>;
        dot: fn(&[Interval], &[Interval]) -> Result<Interval, Error>;
    }
    Error { NotProvedRegular: Error; }
    Interval {
        div_two_part: fn(Interval, Interval) -> (Interval, Interval);
        recip, sqr, sqrt, abs, sin, cos, tan, exp, log, sinh, cosh, tanh, asin, acos, atan: fn(Interval) -> Interval;
        min, max, atan2, pow, hull, intersection: fn(Interval, Interval) -> Interval;
        sin_cos, bisect: fn(Interval) -> (Interval, Interval);
        powi: fn(Interval, i32) -> Interval;
        EMPTY, ENTIRE, ZERO, ONE, PI, FRAC_PI_2, TAU, E: Interval;
        new, around: fn(f64, f64) -> Interval;
        try_new: fn(f64, f64) -> Result<Interval, Error>;
        point: fn(f64) -> Interval;
        lo, hi, mid, rad, width, mag, mig: fn(Interval) -> f64;
        inflate: fn(Interval, f64) -> Interval;
        from_rational: fn(&BigRational) -> Interval;
        contains: fn(Interval, f64) -> bool;
        is_empty, is_entire, is_finite, is_point: fn(Interval) -> bool;
        is_subset, is_interior, is_disjoint, less, strictly_less, precedes, strictly_precedes: fn(Interval, Interval) ->
            bool;
    }
    IntervalBox [const N: usize] {
        EMPTY, ENTIRE: IntervalBox<N>;
        new: fn([Interval; N]) -> IntervalBox<N>;
        point: fn([f64; N]) -> IntervalBox<N>;
        sides: fn(&IntervalBox<N>) -> &[Interval; N];
        is_empty, is_finite: fn(&IntervalBox<N>) -> bool;
        mid: fn(&IntervalBox<N>) -> [f64; N];
        width: fn(&IntervalBox<N>) -> f64;
        widest_axis: fn(&IntervalBox<N>) -> usize;
        bisect: fn(&IntervalBox<N>) -> (IntervalBox<N>, IntervalBox<N>);
        inflate: fn(&IntervalBox<N>, f64) -> IntervalBox<N>;
        hull, intersection: fn(&IntervalBox<N>, &IntervalBox<N>) -> IntervalBox<N>;
        contains: fn(&IntervalBox<N>, [f64; N]) -> bool;
        is_subset, is_interior, is_disjoint: fn(&IntervalBox<N>, &IntervalBox<N>) -> bool;
        dot: fn(&IntervalBox<N>, &IntervalBox<N>) -> Interval;
        norm: fn(&IntervalBox<N>) -> Interval;
    }
    IntervalBox { cross: fn(&IntervalBox<3>, &IntervalBox<3>) -> IntervalBox<3>; }
    IntervalMatrix {
        solve, apply: fn(&IntervalMatrix, &[Interval]) -> Result<Vec<Interval>, Error>;
        inverse: fn(&IntervalMatrix) -> Result<IntervalMatrix, Error>;
        new: fn(usize, usize, Vec<Interval>) -> Result<IntervalMatrix, Error>;
        identity: fn(usize) -> IntervalMatrix;
        rows, columns: fn(&IntervalMatrix) -> usize;
        entries: fn(&IntervalMatrix) -> &[Interval];
        transpose: fn(&IntervalMatrix) -> IntervalMatrix;
        norm: fn(&IntervalMatrix) -> f64;
        try_add, try_sub, try_mul: fn(&IntervalMatrix, &IntervalMatrix) -> Result<IntervalMatrix, Error>;
    }
    IntervalMatrix [A: FnMut(usize, usize) -> Interval] { from_fn: fn(usize, usize, A) -> IntervalMatrix; }
}

fields! {
    Error::Bounds { lo: f64, hi: f64 }
    Error::Syntax { column: usize, expected: &'static str }
    Error::Size { what: &'static str, expected: usize, found: usize }
}

traits! {
    (Error): impl Auto + Clone + PartialEq + std::error::Error;
    (Interval): impl Add<Output = Interval> + Add<f64, Output = Interval> + Auto + Copy + Debug + Default + Display
        + Div<Output = Interval> + Div<f64, Output = Interval> + Eq + From<f64> + From<i32> + FromStr<Err = Error>
        + Hash + LowerHex + Mul<Output = Interval> + Mul<f64, Output = Interval> + Neg<Output = Interval> + Product
        + Sub<Output = Interval> + Sub<f64, Output = Interval> + Sum + num_traits::FromPrimitive
        + num_traits::Inv<Output = Interval> + num_traits::One + num_traits::Pow<Interval, Output = Interval>
        + num_traits::Pow<i32, Output = Interval> + num_traits::Zero;
    for['a] (&'a Interval): impl Add<Interval, Output = Interval> + Add<Output = Interval> + Add<f64, Output = Interval>
        + Div<Interval, Output = Interval> + Div<Output = Interval> + Div<f64, Output = Interval>
        + Mul<Interval, Output = Interval> + Mul<Output = Interval> + Mul<f64, Output = Interval>
        + Neg<Output = Interval> + Sub<Interval, Output = Interval> + Sub<Output = Interval>
        + Sub<f64, Output = Interval>;
    (f64): impl Add<Interval, Output = Interval> + Div<Interval, Output = Interval> + Mul<Interval, Output = Interval>
        + Sub<Interval, Output = Interval>;
    for['a] (Interval): impl Add<&'a Interval, Output = Interval> + Div<&'a Interval, Output = Interval>
        + Mul<&'a Interval, Output = Interval> + Product<&'a Interval> + Sub<&'a Interval, Output = Interval>
        + Sum<&'a Interval>;
    for['a] (f64): impl Add<&'a Interval, Output = Interval> + Div<&'a Interval, Output = Interval>
        + Mul<&'a Interval, Output = Interval> + Sub<&'a Interval, Output = Interval>;
    (Interval): impl AddAssign + DivAssign + MulAssign + SubAssign;
    (Interval): impl AddAssign<f64> + DivAssign<f64> + MulAssign<f64> + SubAssign<f64>;
    for['a] (Interval): impl AddAssign<&'a Interval> + DivAssign<&'a Interval> + MulAssign<&'a Interval>
        + SubAssign<&'a Interval>;
    for[const N: usize] (IntervalBox<N>): impl Add<Output = IntervalBox<N>> + Auto + Copy + Debug + Eq
        + From<[Interval; N]> + Index<usize, Output = Interval> + IndexMut<usize> + Neg<Output = IntervalBox<N>>
        + Sub<Output = IntervalBox<N>>;
    (IntervalMatrix): impl Auto + Clone + Debug + Eq + Index<(usize, usize), Output = Interval>
        + IndexMut<(usize, usize)>;
    for[const ROWS: usize, const COLUMNS: usize] (IntervalMatrix): impl From<[[Interval; COLUMNS]; ROWS]>;
}

const fn in_constants<const N: usize>(x: f64, interval: Interval, sides: [Interval; N], region: &IntervalBox<N>) {
    let _ = (
        Interval::new(x, x),
        Interval::point(x),
        Interval::lo(interval),
        Interval::hi(interval),
        Interval::is_empty(interval),
        IntervalBox::new(sides),
        IntervalBox::sides(region),
    );
}
