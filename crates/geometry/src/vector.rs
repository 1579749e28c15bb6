//! Rounded arithmetic on plain vectors, for guesses and never for proofs.
#![allow(missing_docs)]

use std::array::from_fn;

#[inline]
pub fn add(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    from_fn(|i| a[i] + b[i])
}

#[inline]
pub fn sub(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    from_fn(|i| a[i] - b[i])
}

#[inline]
pub fn scale(a: [f64; 3], factor: f64) -> [f64; 3] {
    a.map(|x| x * factor)
}

#[inline]
pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline]
pub fn norm(a: [f64; 3]) -> f64 {
    dot(a, a).sqrt()
}

#[inline]
pub fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    norm(sub(a, b))
}

/// The direction of `a`; NaN for the zero vector.
#[inline]
pub fn unit(a: [f64; 3]) -> [f64; 3] {
    let largest = a[0].abs().max(a[1].abs()).max(a[2].abs());
    let a = a.map(|x| x / largest);
    let length = norm(a);
    a.map(|x| x / length)
}
