//! Two floats that are worked on together, and their upward rounding.
//!
//! A mask is a `Pair` whose lanes are all ones or all zeros.

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable;
#[cfg(target_arch = "x86_64")]
mod sse2;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use portable::{Fma, Pair, dispatch};
#[cfg(target_arch = "x86_64")]
pub(crate) use sse2::{Fma, Pair, dispatch};

impl Pair {
    pub(crate) const ZERO: Self = Self::splat(0.0);
    const SIGN: Self = Self::splat(-0.0);
    const LOWEST_BIT: Self = Self::splat(f64::from_bits(1));

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self::new(value, value)
    }

    #[inline(always)]
    pub(crate) fn negated(self) -> Self {
        self.xor(Self::SIGN)
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self::SIGN.and_not(self)
    }

    /// Takes each lane from `set` where this mask is set, and from `clear` elsewhere.
    #[inline(always)]
    pub(crate) fn select(self, set: Self, clear: Self) -> Self {
        clear.xor(self.and(set.xor(clear)))
    }

    /// The sum rounded up (lemma *sum*). No lane may be −∞.
    #[inline(always)]
    pub(crate) fn add_up(self, other: Self) -> Self {
        let sum = self + other;
        let too_low = (sum - self).less(other).or((sum - other).less(self));
        sum.add_bits(too_low.and(sum.less(Self::ZERO).or(Self::LOWEST_BIT)))
    }
}

impl Fma {
    /// Steps to the next float above in the lanes where the sign bit of `excess` is set.
    #[inline(always)]
    pub(crate) fn step_up(self, nearest: Pair, excess: Pair) -> Pair {
        let step = self.select_by_sign(nearest, Pair::splat(f64::from_bits(u64::MAX)), Pair::LOWEST_BIT);
        self.select_by_sign(excess, nearest.add_bits(step), nearest)
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::{portable, sse2};

    /// Everything else is written in these operations, so the tests of one back end hold for the other.
    #[test]
    fn back_ends_agree() {
        let values = [0.0, -0.0, 1.0, -0.1, 3.7, 5e-324, -1e-200, f64::MAX, f64::INFINITY, -f64::INFINITY, f64::NAN];
        let same = |a: [f64; 2], b: [f64; 2]| {
            (0..2).all(|i| a[i].to_bits() == b[i].to_bits() || (a[i].is_nan() && b[i].is_nan()))
        };
        macro_rules! results {
            ($module:ident, $x:ident, $y:ident, $z:ident) => {{
                let (a, b) = ($module::Pair::new($x, $y), $module::Pair::new($z, $x));
                let floats = [a + b, a - b, a * b, a / b, a.sqrt(), a.max(b), a.min(b), a.less(b), a.swapped()];
                let bits =
                    [a.and(b), a.or(b), a.xor(b), a.and_not(b), a.add_bits(b), a.sign_mask(), a.shift_left::<62>()];
                let lanes = [a.firsts(b), a.seconds(b)];
                let all: Vec<_> = floats.iter().chain(&bits).chain(&lanes).map(|pair| pair.lanes()).collect();
                let fused =
                    $module::Fma::detect().map(|fma| fma.select_by_sign(a, b, fma.residual(a, b, a * b)).lanes());
                (all, a.any_nan(b), a.any_sign(), fused)
            }};
        }
        for x in values {
            for y in values {
                for z in values {
                    let (simd, plain) = (results!(sse2, x, y, z), results!(portable, x, y, z));
                    assert!(simd.0.iter().zip(&plain.0).all(|(a, b)| same(*a, *b)), "{x} {y} {z}");
                    assert_eq!((simd.1, simd.2), (plain.1, plain.2));
                    assert!(simd.3.zip(plain.3).is_none_or(|(a, b)| same(a, b)), "{x} {y} {z}");
                }
            }
        }
    }
}
