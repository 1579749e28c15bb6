//! The vector loops. Midpoints and radii alternate in memory and go through the same weighted sums, the radii with the
//! weights' absolute values, after each radius has been widened by the most that its midpoint can add to the error.
//! No multiply-add is fused, so every target gives the same bits.

use std::array::from_fn;
use std::hint::black_box;

use multiversion::multiversion;

use super::{Ball, BallBernstein};
use crate::MAX_DEGREE;
use crate::blossom::{keep_after, keep_before};

/// The ball that holds every number.
pub(super) const UNKNOWN: Ball = [0.0, f64::INFINITY];
/// Added to each radius: far more than all the underflows of one operation can lose.
const RADIUS_FLOOR: f64 = 1e-300;
/// Added to each weight of a radius, to cover a weight that underflowed.
const WEIGHT_FLOOR: f64 = 1e-270;

/// The factors for a midpoint and for its radius.
pub(super) fn weight(value: f64) -> [f64; 2] {
    [value, value.abs() + WEIGHT_FLOOR]
}

/// The weights of the two ends of `[lo, hi]` that give `at`, each with three roundings.
pub(super) fn barycentric([lo, hi]: [f64; 2], at: f64) -> [f64; 2] {
    [(hi - at) / (hi - lo), (at - lo) / (hi - lo)]
}

/// Widens radii ahead of a weighted sum (the Ball lemma).
#[derive(Clone, Copy)]
struct Widening {
    growth: [f64; 4],
    share: [f64; 4],
    floor: [f64; 4],
}

impl Widening {
    /// For a sum in which each term meets at most `roundings` roundings.
    fn new(roundings: usize) -> Self {
        let error = (roundings + 4) as f64 * (f64::EPSILON / 2.0);
        let lanes = |midpoint, radius| [midpoint, radius, midpoint, radius];
        // A compiler that sees the ones and zeros drops those lanes' operations, and with them the vector instructions.
        black_box(Self {
            growth: lanes(1.0, 1.0 + 2.0 * error),
            share: lanes(0.0, error),
            floor: lanes(0.0, RADIUS_FLOOR),
        })
    }

    #[inline(always)]
    fn apply<const LANES: usize>(&self, balls: [f64; LANES]) -> [f64; LANES] {
        from_fn(|lane| balls[lane] * self.growth[lane] + (balls[lane & !1].abs() * self.share[lane] + self.floor[lane]))
    }
}

/// Restores the invariant of [`Ball`] after an overflow, which leaves infinities and NaNs in all that depends on it.
#[inline(always)]
pub(super) fn repair(balls: &mut [Ball]) {
    if !balls.as_flattened().iter().fold(true, |finite, value| finite & (value.abs() <= f64::MAX)) {
        balls.iter_mut().filter(|[mid, radius]| !(mid.is_finite() && radius.is_finite())).for_each(|b| *b = UNKNOWN);
    }
}

/// A restriction as at most two de Casteljau triangles, each of which moves one end.
pub(super) struct Plan {
    degree: usize,
    /// Whether the fibre is read backwards.
    reversed: bool,
    /// The weights that move the last end, as the fibre is read, and then those that move the first.
    moves: [Option<[[f64; 2]; 2]>; 2],
    widening: Widening,
}

impl Plan {
    pub fn new(degree: usize, mut old: [f64; 2], mut new: [f64; 2]) -> Self {
        // Start with the end that leaves the longer range, for the second triangle divides by its length.
        let reversed = old[1] - new[0] > new[1] - old[0];
        if reversed {
            old.reverse();
            new.reverse();
        }
        let weights = |range: [f64; 2], at| match (range[1] - range[0]).is_finite() {
            true => barycentric(range, at).map(weight),
            false => [[f64::NAN; 2]; 2],
        };
        let moves = [
            (new[1] != old[1]).then(|| weights(old, new[1])),
            (new[0] != old[0]).then(|| weights([old[0], new[1]], new[0])),
        ];
        // At each level a term meets the three roundings of its weight, a product and a sum.
        Self { degree, reversed, moves, widening: Widening::new(5 * degree * moves.iter().flatten().count()) }
    }
}

/// Restricts every fibre of `balls` whose neighbours lie `stride` apart.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn restrict(balls: &mut [Ball], stride: usize, plan: &Plan) {
    let numbers = balls.as_flattened_mut();
    // With a constant length the triangle unrolls and stays in registers.
    match plan.degree {
        1 => restrict_fibres::<2>(numbers, 2, stride, plan),
        2 => restrict_fibres::<3>(numbers, 3, stride, plan),
        3 => restrict_fibres::<4>(numbers, 4, stride, plan),
        4 => restrict_fibres::<5>(numbers, 5, stride, plan),
        5 => restrict_fibres::<6>(numbers, 6, stride, plan),
        6..24 => restrict_fibres::<24>(numbers, plan.degree + 1, stride, plan),
        _ => restrict_fibres::<{ MAX_DEGREE + 1 }>(numbers, plan.degree + 1, stride, plan),
    }
    repair(balls);
}

#[inline(always)]
fn restrict_fibres<const CAPACITY: usize>(numbers: &mut [f64], length: usize, stride: usize, plan: &Plan) {
    let (mut pairs, mut singles) = ([[0.0; 4]; CAPACITY], [[0.0; 2]; CAPACITY]);
    let row = 2 * stride;
    for block in numbers.chunks_exact_mut(length * row) {
        for pair in 0..stride / 2 {
            restrict_lanes(&mut block[4 * pair..], row, &mut pairs[..length], plan);
        }
        if stride % 2 == 1 {
            restrict_lanes(&mut block[row - 2..], row, &mut singles[..length], plan);
        }
    }
}

#[inline(always)]
fn restrict_lanes<const LANES: usize>(numbers: &mut [f64], row: usize, fibre: &mut [[f64; LANES]], plan: &Plan) {
    let length = fibre.len();
    let start = |i: usize| row * if plan.reversed { length - 1 - i } else { i };
    let blend = |a: [f64; LANES], b: [f64; LANES], [s, t]: [[f64; 2]; 2]| -> [f64; LANES] {
        from_fn(|lane| a[lane] * s[lane % 2] + b[lane] * t[lane % 2])
    };
    for i in 0..length {
        let source = &numbers[start(i)..][..LANES];
        fibre[i] = plan.widening.apply(from_fn(|lane| source[lane]));
    }
    if let Some(weights) = plan.moves[0] {
        keep_before(fibre, |&a, &b| blend(a, b, weights));
    }
    if let Some(weights) = plan.moves[1] {
        keep_after(fibre, |&a, &b| blend(a, b, weights));
    }
    for i in 0..length {
        numbers[start(i)..][..LANES].copy_from_slice(&fibre[i]);
    }
}

#[inline(always)]
fn add_multiple(sums: &mut [Ball], weight: [f64; 2], terms: &[Ball], widening: &Widening) {
    let (sum_pairs, last_sum) = sums.as_flattened_mut().as_chunks_mut::<4>();
    let (term_pairs, last_term) = terms.as_flattened().as_chunks::<4>();
    for (sum, &term) in sum_pairs.iter_mut().zip(term_pairs) {
        let term = widening.apply(term);
        *sum = from_fn(|lane| sum[lane] + term[lane] * weight[lane % 2]);
    }
    if let ([mid, radius], &[term_mid, term_radius]) = (last_sum, last_term) {
        let term = widening.apply([term_mid, term_radius]);
        *mid += term[0] * weight[0];
        *radius += term[1] * weight[1];
    }
}

/// Adds each term times its weight to `sums`, which start at zero.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn combine(sums: &mut [Ball], weights: &[f64], terms: &[BallBernstein]) {
    let widening = Widening::new(terms.len() + 1);
    for (&factor, term) in weights.iter().zip(terms).filter(|(factor, _)| **factor != 0.0) {
        add_multiple(sums, [factor, factor.abs()], &term.balls, &widening);
    }
    // The weights may be small enough to scale the floor in the terms' radii away.
    sums.iter_mut().for_each(|sum| sum[1] += RADIUS_FLOOR);
    repair(sums);
}

/// Replaces `sums` by the sum of each fibre of `balls` under `weights`, which have five roundings a degree.
#[multiversion(targets("x86_64+avx2"))]
pub(super) fn contract(sums: &mut Vec<Ball>, weights: &[[f64; 2]], balls: &[Ball], stride: usize) {
    let widening = Widening::new(6 * weights.len());
    sums.clear();
    sums.resize(balls.len() / weights.len(), [0.0; 2]);
    for (sum, block) in sums.chunks_exact_mut(stride).zip(balls.chunks_exact(stride * weights.len())) {
        for (&weight, row) in weights.iter().zip(block.chunks_exact(stride)) {
            add_multiple(sum, weight, row, &widening);
        }
    }
    repair(sums);
}
