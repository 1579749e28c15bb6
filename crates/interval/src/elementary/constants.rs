//! Constants to more than double precision. The tests derive each of them again in integer arithmetic.

use super::precise::Precise;

pub(super) const HALF_PI: Precise =
    Precise::constant(f64::from_bits(0x3ff9_21fb_5444_2d18), f64::from_bits(0x3c91_a626_3314_5c07));
pub(super) const LN_2: Precise =
    Precise::constant(f64::from_bits(0x3fe6_2e42_fefa_39ef), f64::from_bits(0x3c7a_bc9e_3b39_803f));
pub(super) const ATAN_HALF: Precise =
    Precise::constant(f64::from_bits(0x3fdd_ac67_0561_bb4f), f64::from_bits(0x3c7a_2b7f_222f_65e2));

/// Their sum is within 2^−120 of π/2. They are a multiple of 2^−32, a multiple of 2^−66 below 2^−33, and a float
/// below 2^−67, so the first two have exact products with integers up to 2^20.
pub(super) const HALF_PI_PARTS: [f64; 3] = [
    f64::from_bits(0x3ff9_21fb_5440_0000),
    f64::from_bits(0x3dd0_b461_1a60_0000),
    f64::from_bits(0x3ba3_198a_2e03_7073),
];

/// Their sum is within 2^−94 of ln 2. They are a multiple of 2^−40 and a float below 2^−41.
pub(super) const LN_2_PARTS: [f64; 2] = [f64::from_bits(0x3fe6_2e42_fefa_4000), f64::from_bits(0xbd48_432a_1b0e_2634)];

/// The binary digits of 2/π, most significant first, with the point after the second word.
pub(super) const TWO_OVER_PI_DIGITS: [u64; 21] = [
    0x0000_0000_0000_0000,
    0x0000_0000_0000_0000,
    0xa2f9_836e_4e44_1529,
    0xfc27_57d1_f534_ddc0,
    0xdb62_9599_3c43_9041,
    0xfe51_63ab_debb_c561,
    0xb724_6e3a_424d_d2e0,
    0x0649_2eea_09d1_921c,
    0xfe1d_eb1c_b129_a73e,
    0xe882_35f5_2ebb_4484,
    0xe99c_7026_b45f_7e41,
    0x3991_d639_8353_39f4,
    0x9c84_5f8b_bdf9_283b,
    0x1ff8_97ff_de05_980f,
    0xef2f_118b_5a0a_6d1f,
    0x6d36_7ecf_27cb_09b7,
    0x4f46_3f66_9e5f_ea2d,
    0x7527_bac7_ebe5_f17b,
    0x3d07_39f7_8a52_92ea,
    0x6bfb_5fb1_1f8d_5d08,
    0x5603_3046_fc7b_6bab,
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Interval;
    use crate::rounding::power_of_two;
    use crate::tests::oracle::Fixed;
    use num_bigint::BigInt;

    const FIXED: Fixed = Fixed(1500);

    /// The value less the sum of the floats.
    fn rest(value: BigInt, floats: &[f64]) -> Interval {
        Interval::from_rational(&FIXED.rational(value - floats.iter().map(|&x| FIXED.float(x)).sum::<BigInt>()))
    }

    #[test]
    fn precise_constants_enclose_their_values() {
        let atan_half = FIXED.atan2(&FIXED.one(), &(FIXED.one() * 2));
        for (constant, value) in [(HALF_PI, FIXED.pi() / 2), (LN_2, FIXED.log(2.0)), (ATAN_HALF, atan_half)] {
            assert!(rest(value, &[constant.head]).is_subset(constant.tail));
        }
    }

    #[test]
    fn split_constants_are_as_described() {
        let is_multiple = |x: f64, exponent: i32| (x / power_of_two(exponent)).fract() == 0.0;
        let ([first, second, third], [high, low]) = (HALF_PI_PARTS, LN_2_PARTS);
        assert!(rest(FIXED.pi() / 2, &HALF_PI_PARTS).mag() < power_of_two(-120));
        assert!(is_multiple(first, -32) && is_multiple(second, -66));
        assert!(second.abs() < power_of_two(-33) && third.abs() < power_of_two(-67));
        assert!(rest(FIXED.log(2.0), &LN_2_PARTS).mag() < power_of_two(-94));
        assert!(is_multiple(high, -40) && low.abs() < power_of_two(-41));
    }

    #[test]
    fn digits_are_those_of_two_over_pi() {
        let digits = TWO_OVER_PI_DIGITS.iter().fold(BigInt::from(0), |digits, &word| (digits << 64) + word);
        assert_eq!(digits, (FIXED.one() << (19 * 64 + 1)) / FIXED.pi());
    }
}
