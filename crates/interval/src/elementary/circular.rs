//! Sine, cosine and tangent.

use super::precise::Precise;
use super::reduction::{REDUCTION_ERROR, Reduced};
use super::series::{COSINE, SINE, SINE_FROM_FIFTH};
use super::{ROUNDOFF, SMALLEST, TINY, UNIT};
use crate::Interval;
use crate::arithmetic::FIRST_SIGN;
use crate::pair::Pair;

/// Wider than a full turn, and narrow enough for `Reduced::multiples_between`.
const WIDE: f64 = 7.0;

/// For each of two arguments, a function value that lies within `error` of `head + tail`. The error also covers the
/// rounding of `tail ± error`.
#[derive(Clone, Copy)]
struct Estimates {
    head: Pair,
    tail: Pair,
    error: Pair,
}

impl Estimates {
    /// The hull of both values.
    #[inline(always)]
    fn hull(self) -> Interval {
        let upper = self.head.add_up(self.tail + self.error);
        let negated_lower = self.head.negated().add_up(self.error - self.tail);
        Interval { lanes: negated_lower.firsts(upper).max(negated_lower.seconds(upper)) }
    }
}

/// The sines and cosines of the reduced bounds of an interval (lemma *sine*).
#[derive(Clone, Copy)]
struct Wave {
    reduced: Reduced,
    sine: Estimates,
    cosine: Estimates,
}

impl Wave {
    #[inline(always)]
    fn new(reduced: Reduced) -> Self {
        let Reduced { head: r, tail: e, .. } = reduced;
        let z = r * r;
        let half_z = z * Pair::splat(0.5);
        let underflow = r.abs().min(Pair::splat(SMALLEST));

        let tail = r * z * SINE.estimate(z) + (e - e * half_z);
        let error = tail.abs() * Pair::splat(11.0 * ROUNDOFF) + r.abs() * Pair::splat(2.0 * REDUCTION_ERROR);
        let sine = Estimates { head: r, tail, error: error.max(underflow) };

        let tail = (z * z * COSINE.estimate(z) - r * e) - half_z;
        let error = tail.abs() * Pair::splat(5.0 * ROUNDOFF);
        let cosine = Estimates { head: Pair::splat(1.0), tail, error: error.max(underflow) };
        Self { reduced, sine, cosine }
    }

    /// The range of `sin(x + PHASE·π/2)`.
    #[inline(always)]
    fn range<const PHASE: u64>(self) -> Interval {
        let turns = self.reduced.turns.add_bits(Pair::splat(f64::from_bits(PHASE)));
        let odd = turns.shift_left::<63>().sign_mask();
        let sign = turns.shift_left::<62>().and(Pair::splat(-0.0));
        let at_bounds = Estimates {
            head: odd.select(self.cosine.head, self.sine.head).xor(sign),
            tail: odd.select(self.cosine.tail, self.sine.tail).xor(sign),
            error: odd.select(self.cosine.error, self.sine.error),
        };
        // Lanes that reach 1 where a trough or a crest lies between the bounds, and change nothing elsewhere.
        const EXTREMES: [Pair; 4] =
            [Pair::new(-1.0, -1.0), Pair::new(-1.0, 1.0), Pair::new(1.0, -1.0), Pair::new(1.0, 1.0)];
        let multiples = self.reduced.multiples_between() << PHASE;
        let extremes = EXTREMES[((multiples >> 1 & 1) | (multiples >> 2 & 2)) as usize];
        Interval { lanes: at_bounds.hull().lanes.max(extremes).min(UNIT.lanes) }
    }
}

impl Interval {
    /// `None` if the interval is empty or certain to cover a full turn.
    #[inline(always)]
    fn reduced(self) -> Option<Reduced> {
        let [lo, hi] = self.ends();
        if hi - lo < WIDE { Some(Reduced::new(self.lanes.xor(FIRST_SIGN))) } else { None }
    }

    #[inline(always)]
    fn unless_empty(self, range: Self) -> Self {
        if self.is_empty() { self } else { range }
    }

    /// The sine.
    #[inline]
    pub fn sin(self) -> Self {
        let Some(reduced) = self.reduced() else { return self.unless_empty(UNIT) };
        Wave::new(reduced).range::<0>()
    }

    /// The cosine.
    #[inline]
    pub fn cos(self) -> Self {
        let Some(reduced) = self.reduced() else { return self.unless_empty(UNIT) };
        Wave::new(reduced).range::<1>()
    }

    /// The sine and the cosine, for less than the cost of both.
    #[inline]
    pub fn sin_cos(self) -> (Self, Self) {
        let Some(reduced) = self.reduced() else { return (self.unless_empty(UNIT), self.unless_empty(UNIT)) };
        let wave = Wave::new(reduced);
        (wave.range::<0>(), wave.range::<1>())
    }

    /// The tangent, which is the whole line if the interval contains a pole.
    pub fn tan(self) -> Self {
        const POLES: u32 = 0b1010;
        match self.reduced() {
            Some(reduced) if reduced.multiples_between() & POLES == 0 => self.map_odd(tangent),
            _ => self.unless_empty(Self::ENTIRE),
        }
    }
}

fn tangent(x: f64) -> Interval {
    if x < TINY {
        return Interval::ordered(x, x.next_up());
    }
    let reduced = Reduced::new(Pair::splat(x));
    let [turns, head, tail] = [reduced.turns, reduced.head, reduced.tail].map(|pair| pair.lanes()[0]);
    let r = Precise { head, tail: Interval::around(tail, head.abs() * REDUCTION_ERROR) };
    let square = r * r;
    let z = square.enclosure();
    let sine = r - r * square / Precise::exact(6.0) + r.enclosure() * z.sqr() * SINE_FROM_FIFTH.enclose(z);
    let cosine = Precise::ONE - square.scaled(-1) + z.sqr() * COSINE.enclose(z);
    if turns.to_bits() & 1 == 0 { sine / cosine } else { -cosine / sine }.enclosure()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The true angle may exceed the head by 2^−97, which outweighs the cubic term.
    #[test]
    fn the_sine_allows_for_the_error_of_the_reduction() {
        let head = crate::rounding::power_of_two(-40);
        let wave = Wave::new(Reduced { turns: Pair::ZERO, head: Pair::splat(head), tail: Pair::ZERO });
        assert!(wave.range::<0>().hi() > head);
    }
}
