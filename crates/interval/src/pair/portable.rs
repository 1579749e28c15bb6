//! `Pair` in plain Rust. See the SSE2 back end for what each operation means.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
#[repr(align(16))]
pub(crate) struct Pair([f64; 2]);

macro_rules! on_floats {
    ($($visibility:vis $name:ident = |$a:ident, $b:ident| $lane:expr;)*) => {$(
        #[inline(always)]
        $visibility fn $name(self, other: Self) -> Self {
            let lane = |$a: f64, $b: f64| $lane;
            Self([lane(self.0[0], other.0[0]), lane(self.0[1], other.0[1])])
        }
    )*};
}

#[inline(always)]
fn mask(set: bool) -> f64 {
    f64::from_bits(if set { u64::MAX } else { 0 })
}

impl Pair {
    #[inline(always)]
    pub(crate) const fn new(first: f64, second: f64) -> Self {
        Self([first, second])
    }

    #[inline(always)]
    pub(crate) const fn lanes(self) -> [f64; 2] {
        self.0
    }

    on_floats! {
        pub(crate) max = |a, b| if a > b { a } else { b };
        pub(crate) min = |a, b| if a < b { a } else { b };
        pub(crate) less = |a, b| mask(a < b);
        pub(crate) and = |a, b| f64::from_bits(a.to_bits() & b.to_bits());
        pub(crate) or = |a, b| f64::from_bits(a.to_bits() | b.to_bits());
        pub(crate) xor = |a, b| f64::from_bits(a.to_bits() ^ b.to_bits());
        pub(crate) and_not = |a, b| f64::from_bits(!a.to_bits() & b.to_bits());
        pub(crate) add_bits = |a, b| f64::from_bits(a.to_bits().wrapping_add(b.to_bits()));
    }

    #[inline(always)]
    pub(crate) fn firsts(self, other: Self) -> Self {
        Self([self.0[0], other.0[0]])
    }

    #[inline(always)]
    pub(crate) fn seconds(self, other: Self) -> Self {
        Self([self.0[1], other.0[1]])
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0.map(f64::sqrt))
    }

    #[inline(always)]
    pub(crate) fn swapped(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    #[inline(always)]
    pub(crate) fn shift_left<const BITS: i32>(self) -> Self {
        Self(self.0.map(|lane| f64::from_bits(lane.to_bits() << BITS)))
    }

    #[inline(always)]
    pub(crate) fn sign_mask(self) -> Self {
        Self(self.0.map(|lane| mask(lane.is_sign_negative())))
    }

    #[inline(always)]
    pub(crate) fn any_sign(self) -> bool {
        self.0[0].is_sign_negative() | self.0[1].is_sign_negative()
    }

    #[inline(always)]
    pub(crate) fn any_nan(self, other: Self) -> bool {
        self.0[0].is_nan() | self.0[1].is_nan() | other.0[0].is_nan() | other.0[1].is_nan()
    }
}

impl Add for Pair {
    type Output = Self;
    on_floats!(add = |a, b| a + b;);
}

impl Sub for Pair {
    type Output = Self;
    on_floats!(sub = |a, b| a - b;);
}

impl Mul for Pair {
    type Output = Self;
    on_floats!(mul = |a, b| a * b;);
}

impl Div for Pair {
    type Output = Self;
    on_floats!(div = |a, b| a / b;);
}

/// Evidence that `mul_add` is one instruction. A C library's emulation is not trusted.
#[derive(Clone, Copy)]
pub(crate) struct Fma(());

impl Fma {
    #[inline(always)]
    pub(crate) fn detect() -> Option<Self> {
        cfg!(any(test, target_feature = "fma", all(target_arch = "aarch64", target_feature = "neon")))
            .then_some(Self(()))
    }

    #[inline(always)]
    pub(crate) fn residual(self, a: Pair, b: Pair, c: Pair) -> Pair {
        Pair([(-a.0[0]).mul_add(b.0[0], c.0[0]), (-a.0[1]).mul_add(b.0[1], c.0[1])])
    }

    #[inline(always)]
    pub(crate) fn select_by_sign(self, signs: Pair, set: Pair, clear: Pair) -> Pair {
        Pair([0, 1].map(|lane| if signs.0[lane].is_sign_negative() { set.0[lane] } else { clear.0[lane] }))
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(crate) fn dispatch<T>(work: impl FnOnce(Option<Fma>) -> T) -> T {
    work(Fma::detect())
}
