//! Four `f64` lanes, which the compiler turns into one or two SIMD registers.

use std::ops::{Add, AddAssign, Div, Index, IndexMut, Mul, Neg, Sub};

use super::{up, worst};

/// Like `std::array::from_fn`, which the compiler leaves as calls in the hottest loops.
#[inline(always)]
pub fn four<T>(mut item: impl FnMut(usize) -> T) -> [T; 4] {
    [item(0), item(1), item(2), item(3)]
}

/// Four floats, rounded to nearest: a point of four unknowns, a homogeneous point, or a vector in space with a zero last lane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub struct V4(pub [f64; 4]);

impl V4 {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0.0; 4]);
    /// One in every lane.
    pub const ONE: Self = Self([1.0; 4]);

    /// One value in every lane.
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; 4])
    }

    /// Each lane from its index.
    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(four(lane))
    }

    /// One in a lane, and zero in the others.
    #[inline(always)]
    pub fn unit(axis: usize) -> Self {
        Self::from_fn(|lane| if lane == axis { 1.0 } else { 0.0 })
    }

    /// A vector in space.
    #[inline(always)]
    pub fn spatial([x, y, z]: [f64; 3]) -> Self {
        Self([x, y, z, 0.0])
    }

    /// The first three lanes.
    #[inline(always)]
    pub fn xyz(self) -> [f64; 3] {
        [self[0], self[1], self[2]]
    }

    /// The first three lanes, with a zero after them.
    #[inline(always)]
    pub fn truncated(self) -> Self {
        Self::spatial(self.xyz())
    }

    /// The first (0) or the last (1) two lanes.
    #[inline(always)]
    pub fn half(self, side: usize) -> [f64; 2] {
        [self[2 * side], self[2 * side + 1]]
    }

    /// The same with its halves exchanged.
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self([self[2], self[3], self[0], self[1]])
    }

    /// A function of each lane.
    #[inline(always)]
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self([f(self[0]), f(self[1]), f(self[2]), f(self[3])])
    }

    /// A function of each pair of lanes.
    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self([f(self[0], other[0]), f(self[1], other[1]), f(self[2], other[2]), f(self[3], other[3])])
    }

    /// The magnitude of each lane.
    #[inline(always)]
    pub fn abs(self) -> Self {
        self.map(f64::abs)
    }

    /// [`up`] of each lane.
    #[inline(always)]
    pub fn up(self) -> Self {
        self.map(up)
    }

    /// The larger in each lane; `other`'s if either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    /// The smaller in each lane; `other`'s if either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    /// Like [`Self::max`], but keeps a NaN.
    #[inline(always)]
    pub fn worst(self, other: Self) -> Self {
        self.zip(other, worst)
    }

    /// The sum of the lanes, in which each is rounded twice.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self[0] + self[2]) + (self[1] + self[3])
    }

    /// The largest lane, or NaN if any is.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        worst(worst(self[0], self[1]), worst(self[2], self[3]))
    }

    /// The first lane that holds the largest value.
    #[inline(always)]
    pub fn largest_lane(self) -> usize {
        (1..4).fold(0, |best, lane| if self[lane] > self[best] { lane } else { best })
    }

    /// The scalar product, in which each term is rounded three times.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        (self * other).sum()
    }

    /// About the length.
    #[inline(always)]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// An upper bound of the length, also where the squares underflow.
    #[inline(always)]
    pub fn length_up(self) -> f64 {
        up(self.length()) + 1e-150
    }

    /// The vector of length one, or zero for a vector that has no direction.
    #[inline(always)]
    pub fn normalised(self) -> Self {
        let length = self.length();
        if length > 0.0 && length.is_finite() { self * length.recip() } else { Self::ZERO }
    }

    /// The vector product of the first three lanes.
    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        let left = |v: Self| Self([v[1], v[2], v[0], v[3]]);
        left(self * left(other) - left(self) * other).truncated()
    }

    /// Whether the magnitudes have a finite sum.
    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.abs().sum().is_finite()
    }

    /// Whether every lane is at most the other's. False for NaN.
    #[inline(always)]
    pub fn at_most(self, other: Self) -> bool {
        (self[0] <= other[0]) & (self[1] <= other[1]) & (self[2] <= other[2]) & (self[3] <= other[3])
    }
}

macro_rules! lanewise {
    ($($name:ident $method:ident $op:tt),*) => {$(
        impl $name for V4 {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a $op b)
            }
        }
    )*};
}
lanewise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl Mul<f64> for V4 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.map(|a| a * factor)
    }
}

impl Neg for V4 {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(|a| -a)
    }
}

impl AddAssign for V4 {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Index<usize> for V4 {
    type Output = f64;
    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for V4 {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

/// Four linear forms on three-space, applied at once: a preconditioner, or four separating directions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rows([V4; 3]);

impl Rows {
    /// The three coordinates, and zero.
    pub const IDENTITY: Self = Self([V4([1.0, 0.0, 0.0, 0.0]), V4([0.0, 1.0, 0.0, 0.0]), V4([0.0, 0.0, 1.0, 0.0])]);

    /// The forms whose coefficients are the first three lanes of each row.
    #[inline(always)]
    pub fn new(rows: [V4; 4]) -> Self {
        let [x, y, z, _] = four(|column| V4::from_fn(|row| rows[row][column]));
        Self([x, y, z])
    }

    /// The four values, in which each term is rounded at most three times.
    #[inline(always)]
    pub fn apply(&self, vector: V4) -> V4 {
        self.0[0] * vector[0] + self.0[1] * vector[1] + self.0[2] * vector[2]
    }

    /// Bounds the forms on every vector whose lanes are at most `magnitude`.
    #[inline(always)]
    pub fn bound(&self, magnitude: V4) -> V4 {
        self.0[0].abs() * magnitude[0] + self.0[1].abs() * magnitude[1] + self.0[2].abs() * magnitude[2]
    }

    /// The length of each form, after scaling the three coordinates by `scale`.
    #[inline(always)]
    pub fn lengths(&self, scale: V4) -> V4 {
        let [x, y, z] = [self.0[0] * scale[0], self.0[1] * scale[1], self.0[2] * scale[2]];
        (x * x + y * y + z * z).map(f64::sqrt)
    }
}
