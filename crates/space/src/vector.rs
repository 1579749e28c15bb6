//! Arrays as vectors. Over intervals the results are enclosures, and over floats they are rounded to nearest.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// `a + b`.
#[inline]
pub fn add<T: Copy + Add<Output = T>, const N: usize>(a: [T; N], b: [T; N]) -> [T; N] {
    from_fn(|i| a[i] + b[i])
}

/// `a − b`.
#[inline]
pub fn sub<T: Copy + Sub<Output = T>, const N: usize>(a: [T; N], b: [T; N]) -> [T; N] {
    from_fn(|i| a[i] - b[i])
}

/// Each coordinate times `factor`.
#[inline]
pub fn scale<T: Mul<F, Output = T>, F: Copy, const N: usize>(a: [T; N], factor: F) -> [T; N] {
    a.map(|x| x * factor)
}

/// The scalar product, of at least one coordinate.
#[inline]
pub fn dot<T: Copy + Add<Output = T> + Mul<F, Output = T>, F: Copy, const N: usize>(a: [T; N], b: [F; N]) -> T {
    (1..N).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
}

/// The vector product.
#[inline]
pub fn cross<T: Copy + Sub<Output = T> + Mul<Output = T>>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// About the length.
#[inline]
pub fn norm<const N: usize>(a: [f64; N]) -> f64 {
    dot(a, a).sqrt()
}

/// About the distance between two points.
#[inline]
pub fn distance<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    norm(sub(a, b))
}

/// About the direction of `a`; NaN for the zero vector.
#[inline]
pub fn unit<const N: usize>(a: [f64; N]) -> [f64; N] {
    let largest = a.iter().fold(0.0, |largest, x| x.abs().max(largest));
    let a = a.map(|x| x / largest);
    let length = norm(a);
    a.map(|x| x / length)
}
