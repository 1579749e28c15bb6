//! Numbers as a person types them, or in general position.

use crate::random::Random;
use crate::soak::model::elementary::Placement;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

pub struct Dice<'a> {
    pub random: &'a mut Random,
    /// Whether numbers are whole and directions are mostly coordinate axes, so that exact coincidences abound.
    pub exact: bool,
}

impl Dice<'_> {
    pub fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len())]
    }

    pub fn whole(&mut self, lo: i32, hi: i32) -> f64 {
        f64::from(lo) + self.random.below((hi - lo + 1) as usize) as f64
    }

    pub fn number(&mut self, lo: i32, hi: i32) -> f64 {
        if self.exact { self.whole(lo, hi) } else { self.random.between(lo.into(), hi.into()) }
    }

    /// A number that its decimal text gives exactly.
    pub fn coefficient(&mut self, lo: i32, hi: i32) -> f64 {
        (1024.0 * self.number(lo, hi)).round() / 1024.0
    }

    pub fn position(&mut self, reach: i32) -> [f64; 3] {
        from_fn(|_| self.number(-reach, reach))
    }

    pub fn placement(&mut self) -> Placement {
        let (origin, up) = (self.position(1), self.random.below(3));
        let axis = |index: usize| from_fn(|k| f64::from(k == index % 3));
        let mut placement = Placement { origin, axis: axis(up), x_axis: axis(up + 1) };
        if !self.exact || self.one_in(5) {
            (placement.axis[(up + 1) % 3], placement.axis[(up + 2) % 3]) = (self.number(-1, 1), self.number(-2, 2));
        }
        placement
    }

    /// Mostly a whole turn, and now and then one whose seam is far from zero.
    pub fn angles(&mut self) -> [f64; 2] {
        let quarters = if self.one_in(8) { self.number(-400, 400) } else { self.number(-1, 1) };
        let length = if self.one_in(4) { FRAC_PI_2 * self.number(1, 3) } else { TAU };
        [FRAC_PI_2 * quarters, FRAC_PI_2 * quarters + length]
    }
}
