//! `Pair` in one SSE2 register, with a fused multiply-add that is chosen at run time.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Pair(__m128d);

macro_rules! sse2 {
    ($intrinsics:expr) => {
        // SAFETY: SSE2 is part of x86-64, and the intrinsics used here touch no memory.
        unsafe { $intrinsics }
    };
}

macro_rules! binary {
    ($($(#[$doc:meta])* $visibility:vis $name:ident = $intrinsic:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name(self, other: Self) -> Self {
            Self(sse2!($intrinsic(self.0, other.0)))
        }
    )*};
}

impl Pair {
    #[inline(always)]
    pub(crate) const fn new(first: f64, second: f64) -> Self {
        // SAFETY: both types are two floats, and every bit pattern is valid.
        Self(unsafe { transmute::<[f64; 2], __m128d>([first, second]) })
    }

    #[inline(always)]
    pub(crate) const fn lanes(self) -> [f64; 2] {
        // SAFETY: as in `new`.
        unsafe { transmute::<__m128d, [f64; 2]>(self.0) }
    }

    binary! {
        /// Gives `other` where either lane is NaN.
        pub(crate) max = _mm_max_pd;
        /// Gives `other` where either lane is NaN.
        pub(crate) min = _mm_min_pd;
        pub(crate) less = _mm_cmplt_pd;
        pub(crate) and = _mm_and_pd;
        pub(crate) or = _mm_or_pd;
        pub(crate) xor = _mm_xor_pd;
        /// `!self & other`.
        pub(crate) and_not = _mm_andnot_pd;
        /// The first lane of each.
        pub(crate) firsts = _mm_unpacklo_pd;
        /// The second lane of each.
        pub(crate) seconds = _mm_unpackhi_pd;
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(sse2!(_mm_sqrt_pd(self.0)))
    }

    #[inline(always)]
    pub(crate) fn swapped(self) -> Self {
        Self(sse2!(_mm_shuffle_pd::<1>(self.0, self.0)))
    }

    /// Adds the lanes as 64-bit integers.
    #[inline(always)]
    pub(crate) fn add_bits(self, other: Self) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(self.0), _mm_castpd_si128(other.0)))))
    }

    #[inline(always)]
    pub(crate) fn shift_left<const BITS: i32>(self) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_slli_epi64::<BITS>(_mm_castpd_si128(self.0)))))
    }

    /// The mask of the lanes whose sign bit is set.
    #[inline(always)]
    pub(crate) fn sign_mask(self) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_shuffle_epi32::<0b11_11_01_01>(_mm_srai_epi32::<31>(_mm_castpd_si128(
            self.0
        ))))))
    }

    #[inline(always)]
    pub(crate) fn any_sign(self) -> bool {
        sse2!(_mm_movemask_pd(self.0)) != 0
    }

    /// Whether any of the four lanes is NaN.
    #[inline(always)]
    pub(crate) fn any_nan(self, other: Self) -> bool {
        Self(sse2!(_mm_cmpunord_pd(self.0, other.0))).any_sign()
    }
}

impl Add for Pair {
    type Output = Self;
    binary!(add = _mm_add_pd;);
}

impl Sub for Pair {
    type Output = Self;
    binary!(sub = _mm_sub_pd;);
}

impl Mul for Pair {
    type Output = Self;
    binary!(mul = _mm_mul_pd;);
}

impl Div for Pair {
    type Output = Self;
    binary!(div = _mm_div_pd;);
}

/// Evidence that the processor has a fused multiply-add.
#[derive(Clone, Copy)]
pub(crate) struct Fma(());

impl Fma {
    #[inline(always)]
    pub(crate) fn detect() -> Option<Self> {
        is_x86_feature_detected!("fma").then_some(Self(()))
    }

    /// `c − a·b`, rounded once.
    #[inline(always)]
    pub(crate) fn residual(self, a: Pair, b: Pair, mut c: Pair) -> Pair {
        if cfg!(target_feature = "fma") {
            // SAFETY: the whole build requires FMA.
            return Pair(unsafe { _mm_fnmadd_pd(a.0, b.0, c.0) });
        }
        // The intrinsic cannot be inlined into a caller that is built without FMA; the instruction can.
        // SAFETY: `self` proves that the instruction exists, and it touches only these registers. The block is
        // not marked `pure`, so it cannot be moved ahead of the detection.
        unsafe {
            std::arch::asm!(
                "vfnmadd231pd {c}, {a}, {b}",
                c = inout(xmm_reg) c.0,
                a = in(xmm_reg) a.0,
                b = in(xmm_reg) b.0,
                options(nomem, nostack),
            );
        }
        c
    }

    /// Takes each lane from `set` where the sign bit of `signs` is set, and from `clear` elsewhere.
    #[inline(always)]
    pub(crate) fn select_by_sign(self, signs: Pair, set: Pair, clear: Pair) -> Pair {
        if cfg!(target_feature = "fma") {
            // SAFETY: the whole build requires FMA, which implies SSE4.1.
            return Pair(unsafe { _mm_blendv_pd(clear.0, set.0, signs.0) });
        }
        let selected;
        // SAFETY: as in `residual`; FMA implies AVX.
        unsafe {
            std::arch::asm!(
                "vblendvpd {selected}, {clear}, {set}, {signs}",
                selected = lateout(xmm_reg) selected,
                clear = in(xmm_reg) clear.0,
                set = in(xmm_reg) set.0,
                signs = in(xmm_reg) signs.0,
                options(nomem, nostack, preserves_flags),
            );
        }
        Pair(selected)
    }
}

/// Runs `work`, which should be inlined, compiled for the best instructions that the processor has.
#[inline(always)]
pub(crate) fn dispatch<T>(work: impl FnOnce(Option<Fma>) -> T) -> T {
    #[target_feature(enable = "avx2,fma")]
    fn with_avx2<T>(work: impl FnOnce(Option<Fma>) -> T) -> T {
        work(Some(Fma(())))
    }

    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // SAFETY: both features were just detected.
        unsafe { with_avx2(work) }
    } else {
        work(Fma::detect())
    }
}
