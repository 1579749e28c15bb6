//! Parsing and printing. Both round outward.

use crate::{Error, Interval};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use std::fmt;
use std::str::FromStr;

/// The most digits in one number. Any float can be written exactly with 1,075.
const MAX_DIGITS: usize = 4096;
/// With at most `MAX_DIGITS` digits, a number whose exponent is larger lies far outside the range of floats.
const MAX_EXPONENT: i64 = 20_000;

/// Reads `[lo, hi]`, `[x]`, `x`, `[empty]`, `[]` or `[entire]`, and gives the tightest enclosure.
///
/// A number is decimal (`-1.5e3`), hexadecimal (`0x1.8p-2`) or a fraction (`1/3`), with at most 4,096 digits. A bound
/// may be `inf` or `infinity`, or be left out to mean the same. Case and surrounding spaces do not matter.
impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut reader = Reader { text, at: 0 };
        let interval = if reader.token("[") { reader.bracketed()? } else { enclose(&reader.number()?) };
        reader.skip_spaces();
        if reader.rest().is_empty() { Ok(interval) } else { Err(reader.expected("the end of the text")) }
    }
}

fn enclose(number: &Fraction) -> Interval {
    Interval::from_fraction(&number.numerator, &number.denominator)
}

/// Not reduced, since a greatest common divisor would cost more than everything else. The denominator is positive.
struct Fraction {
    numerator: BigInt,
    denominator: BigInt,
}

impl Fraction {
    fn scaled(significand: BigInt, base: u32, exponent: i64) -> Self {
        let power = |exponent: i64| BigInt::from(base).pow(exponent.max(0) as u32);
        Self { numerator: significand * power(exponent), denominator: power(-exponent) }
    }

    fn exceeds(&self, other: &Self) -> bool {
        &self.numerator * &other.denominator > &other.numerator * &self.denominator
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn expected(&self, expected: &'static str) -> Error {
        Error::Syntax { column: self.text[..self.at].chars().count() + 1, expected }
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        self.at += if found { word.len() } else { 0 };
        found
    }

    fn token(&mut self, word: &str) -> bool {
        self.skip_spaces();
        self.eat(word)
    }

    /// Reads an optional sign, and says whether it is a minus.
    fn minus(&mut self) -> bool {
        !self.eat("+") && self.eat("-")
    }

    fn digits(&mut self, radix: u32) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn bracketed(&mut self) -> Result<Interval, Error> {
        self.skip_spaces();
        let interval = if self.rest().starts_with(']') || self.eat("empty") {
            Interval::EMPTY
        } else if self.eat("entire") {
            Interval::ENTIRE
        } else {
            self.bounds()?
        };
        if self.token("]") { Ok(interval) } else { Err(self.expected("`]`")) }
    }

    fn bounds(&mut self) -> Result<Interval, Error> {
        let lo = self.bound(&["-infinity", "-inf"], ',')?;
        if !self.token(",") {
            return lo.as_ref().map(enclose).ok_or_else(|| self.expected("`,`"));
        }
        self.skip_spaces();
        let start = self.at;
        let hi = self.bound(&["+infinity", "+inf", "infinity", "inf"], ']')?;
        if lo.as_ref().zip(hi.as_ref()).is_some_and(|(lo, hi)| lo.exceeds(hi)) {
            self.at = start;
            return Err(self.expected("an upper bound that is not below the lower bound"));
        }
        let [lo, hi] = [lo, hi].map(|bound| bound.as_ref().map_or(Interval::ENTIRE, enclose));
        Ok(Interval::new(lo.lo(), hi.hi()))
    }

    /// `None` stands for an infinite bound.
    fn bound(&mut self, infinities: &[&str], follower: char) -> Result<Option<Fraction>, Error> {
        if self.rest().starts_with(follower) || infinities.iter().any(|word| self.eat(word)) {
            return Ok(None);
        }
        self.number().map(Some)
    }

    fn integer(&self, whole: &str, fraction: &str, radix: u32) -> Result<BigInt, Error> {
        if whole.len() + fraction.len() > MAX_DIGITS {
            return Err(self.expected("a number of at most 4096 digits"));
        }
        BigInt::parse_bytes([whole, fraction].concat().as_bytes(), radix).ok_or_else(|| self.expected("a number"))
    }

    fn number(&mut self) -> Result<Fraction, Error> {
        let sign = if self.minus() { -1 } else { 1 };
        let (radix, marker, base, places_per_digit) = if self.eat("0x") { (16, "p", 2, 4) } else { (10, "e", 10, 1) };
        let whole = self.digits(radix);
        let fraction = if self.eat(".") { self.digits(radix) } else { "" };
        let significand = self.integer(whole, fraction, radix)? * sign;
        if radix == 10 && fraction.is_empty() && self.eat("/") {
            let digits = self.digits(10);
            let denominator = self.integer(digits, "", 10)?;
            if denominator.is_zero() {
                self.at -= digits.len();
                return Err(self.expected("a denominator other than zero"));
            }
            return Ok(Fraction { numerator: significand, denominator });
        }
        let exponent = if self.eat(marker) { self.exponent()? } else { 0 };
        Ok(Fraction::scaled(significand, base, exponent - places_per_digit * fraction.len() as i64))
    }

    fn exponent(&mut self) -> Result<i64, Error> {
        let sign = if self.minus() { -1 } else { 1 };
        match self.digits(10) {
            "" => Err(self.expected("an exponent")),
            digits => Ok(sign * digits.parse().unwrap_or(i64::MAX).min(MAX_EXPONENT)),
        }
    }
}

/// Writes `[lo, hi]` in decimal, rounded outward to 17 significant digits, or as many as the precision asks for.
impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return formatter.write_str("[empty]");
        }
        let digits = formatter.precision().unwrap_or(17).clamp(1, 800);
        write!(formatter, "[{}, {}]", decimal(self.lo(), digits, -1), decimal(self.hi(), digits, 1))
    }
}

/// Writes the bounds as the shortest text that identifies each float, which is not rounded outward.
impl fmt::Debug for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            formatter.write_str("[empty]")
        } else {
            write!(formatter, "[{:?}, {:?}]", self.lo(), self.hi())
        }
    }
}

/// `x` to so many significant digits, rounded up if `direction` is 1 and down if it is −1.
fn decimal(x: f64, digits: usize, direction: i32) -> String {
    let Some(exact) = BigRational::from_float(x).filter(|_| x != 0.0) else {
        return x.to_string();
    };
    // Start with too many digits, and drop them one by one: directed roundings compose.
    let mut exponent = x.abs().log10() as i64 - digits as i64 - 2;
    let unit = Fraction::scaled(1.into(), 10, exponent);
    let round = |numerator: BigInt, denominator: BigInt| {
        let truncated = &numerator / &denominator;
        let dropped = numerator - &truncated * denominator;
        if (dropped * direction).is_positive() { truncated + direction } else { truncated }
    };
    let mut significand = round(exact.numer() * unit.denominator, exact.denom() * unit.numerator);
    while significand.magnitude().to_string().len() > digits {
        significand = round(significand, 10.into());
        exponent += 1;
    }
    let text = significand.magnitude().to_string();
    let sign = if x < 0.0 { "-" } else { "" };
    format!("{sign}{}", place_point(text.trim_end_matches('0'), exponent + text.len() as i64))
}

/// Lays out `0.digits × 10^point`, with an exponent only if the number is very large or small.
fn place_point(digits: &str, point: i64) -> String {
    let zeros = |count: i64| "0".repeat(count as usize);
    let length = digits.len() as i64;
    match point {
        -4..=0 => format!("0.{}{digits}", zeros(-point)),
        1..=17 if point >= length => format!("{digits}{}", zeros(point - length)),
        1..=17 => format!("{}.{}", &digits[..point as usize], &digits[point as usize..]),
        _ => format!("{}e{}", place_point(digits, 1), point - 1),
    }
}

/// Writes the bounds exactly, as hexadecimal floats. Parsing the text gives the same interval back.
impl fmt::LowerHex for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return formatter.write_str("[empty]");
        }
        write!(formatter, "[{}, {}]", hexadecimal(self.lo()), hexadecimal(self.hi()))
    }
}

fn hexadecimal(x: f64) -> String {
    if x == 0.0 || x.is_infinite() {
        return x.to_string();
    }
    let (significand, exponent) = crate::rounding::decompose(x);
    let digits = format!("1.{:013x}", significand - (1 << 52));
    let sign = if x < 0.0 { "-" } else { "" };
    format!("{sign}0x{}p{:+}", digits.trim_end_matches('0').trim_end_matches('.'), exponent + 52)
}
