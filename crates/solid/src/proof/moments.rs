//! The integrals of monomials over the part of a face in a box, by Green's theorem. See "Moments" in docs/proofs/solid.md.

use std::array::from_fn;
use std::sync::LazyLock;

use certisect_space::ranges::around;

use super::allowance::ROUNDING;
use crate::cubic::{self, Cubic};
use crate::steer::{MEASURE_ORDER, MEASURE_SLIVER};

/// A monomial of the highest degree has this many times two, less one, along a cubic.
const NODES: usize = (3 * (MEASURE_ORDER + 2)).div_ceil(2);
/// Halvings of a cubic at most, whose rounding the caller allows for.
const HALVINGS: u32 = 40;

/// The nodes and weights of Gauss and Legendre from 0 to 1. A test holds them against exact integrals.
static RULE: LazyLock<[(f64, f64); NODES]> = LazyLock::new(|| {
    from_fn(|index| {
        let (mut x, mut slope) = ((std::f64::consts::PI * (index as f64 + 0.75) / (NODES as f64 + 0.5)).cos(), 1.0);
        for _ in 0..8 {
            let (before, value) = (1..NODES).fold((1.0, x), |(before, last), n| {
                (last, ((2 * n + 1) as f64 * x * last - n as f64 * before) / (n + 1) as f64)
            });
            slope = NODES as f64 * (before - x * value) / (1.0 - x * x);
            x -= value / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// For a region of the square from −1 to 1.
pub(crate) struct Moments {
    /// `values[i][j]` is for xⁱ yʲ, up to the total `degree`.
    pub values: [[f64; MEASURE_ORDER + 1]; MEASURE_ORDER + 1],
    degree: usize,
    /// Bounds the error of each.
    pub doubt: f64,
    /// How far the square and the cubics may be from where they are said to be.
    fuzz: f64,
}

impl Moments {
    pub fn empty(degree: usize, fuzz: f64) -> Self {
        Self { values: Default::default(), degree, doubt: 8.0 * (fuzz + ROUNDING), fuzz }
    }

    /// Adds a way along the right side of the square, which accounts for everything to its left.
    pub fn add_side(&mut self, [from, to]: [f64; 2], sign: f64) {
        let mut powers = [1.0; 2];
        for j in 0..=self.degree {
            powers = [powers[0] * from, powers[1] * to];
            for i in (0..=self.degree - j).step_by(2) {
                self.values[i][j] += sign * 2.0 / (i + 1) as f64 * (powers[1] - powers[0]) / (j + 1) as f64;
            }
        }
        self.doubt += ROUNDING;
    }

    /// Adds a cubic of a loop that has the region to its left, or with a negative `sign` to its right.
    pub fn add_cubic(&mut self, cubic: Cubic<2>, sign: f64) {
        self.add_part(cubic, sign, HALVINGS);
    }

    fn add_part(&mut self, cubic: Cubic<2>, sign: f64, halvings: u32) {
        let ([x, y], clamped) = (around(cubic), cubic.map(|point| point.map(|value| value.clamp(-1.0, 1.0))));
        if x[1] <= -1.0 || y[1] <= -1.0 || y[0] >= 1.0 {
            return;
        }
        if x[0] >= 1.0 {
            return self.add_side([clamped[0][1], clamped[3][1]], sign);
        }
        let beyond = [x, y].iter().map(|range| (-1.0 - range[0]).max(range[1] - 1.0).max(0.0)).sum::<f64>();
        let length: f64 =
            cubic.windows(2).map(|side| (side[1][0] - side[0][0]).abs() + (side[1][1] - side[0][1]).abs()).sum();
        if beyond * length > MEASURE_SLIVER + 64.0 * self.fuzz * length && halvings > 0 {
            return cubic::split(cubic, 0.5).into_iter().for_each(|half| self.add_part(half, sign, halvings - 1));
        }
        self.doubt += (2.0 * (beyond + self.fuzz) + ROUNDING) * length + ROUNDING;
        for (t, weight) in *RULE {
            let ([x, y], [_, rise]) = cubic::jet(&clamped, t);
            let (mut power, mut at_left) = (1.0, 1.0);
            for i in 0..=self.degree {
                (power, at_left) = (power * x, -at_left);
                let mut term = sign * weight * rise * (power - at_left) / (i + 1) as f64;
                for j in 0..=self.degree - i {
                    self.values[i][j] += term;
                    term *= y;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use certisect_interval::Interval;

    use super::*;

    /// A polynomial's Chebyshev coefficients are at most twice its largest value, so this bounds the rule's error.
    #[test]
    fn the_rule_integrates_chebyshev_polynomials() {
        for degree in 0..2 * NODES {
            let chebyshev = |t: f64| ((Interval::point(t) * 2.0 - 1.0).acos() * degree as f64).cos();
            let sum = RULE.iter().fold(Interval::ZERO, |sum, &(t, weight)| sum + chebyshev(t) * weight);
            let exact = if degree % 2 == 0 { Interval::ONE / (1.0 - (degree * degree) as f64) } else { Interval::ZERO };
            assert!((sum - exact).mag() < ROUNDING / 4.0 / NODES as f64, "{degree}: {sum}");
        }
    }

    #[test]
    fn a_triangle_that_leaves_the_square_has_the_moments_of_its_part() {
        // Below the diagonal, ∫ xⁱ yʲ = ∫ xⁱ (xʲ⁺¹ − (−1)ʲ⁺¹) / (j + 1) dx.
        let corners = [[-3.0, -3.0], [2.5, -3.0], [2.5, 2.5], [-3.0, -3.0]];
        let mut moments = Moments::empty(MEASURE_ORDER, 0.0);
        for side in corners.windows(2) {
            moments
                .add_cubic([0.0, 0.2, 0.7, 1.0].map(|t| certisect_bernstein::blossom::mix(side[0], side[1], t)), 1.0);
        }
        let line = |power: usize| if power.is_multiple_of(2) { 2.0 / (power + 1) as f64 } else { 0.0 };
        for (i, j) in (0..=MEASURE_ORDER).flat_map(|i| (0..=MEASURE_ORDER - i).map(move |j| (i, j))) {
            let exact = (line(i + j + 1) + (-1.0_f64).powi(j as i32) * line(i)) / (j + 1) as f64;
            assert!((moments.values[i][j] - exact).abs() <= moments.doubt && moments.doubt < 1e-7, "{i} {j}");
        }
    }
}
