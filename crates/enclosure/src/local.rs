//! A surface over a box, as an affine map plus a remainder that can be bounded along any direction.

use multiversion::multiversion;

use certisect_interval::counted::{Rows, UNIT, V4, below, excess};
use certisect_taylor::Series;

/// A side is slow below this share of its usual length, and hidden once its noise is this share of it.
const SMALL_SHARE: f64 = 0.1;

/// A surface's point `origin + value`, right to within `noise`, and its two derivatives as guesses.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SurfaceJet {
    /// A nearby point that `value` counts from.
    pub origin: V4,
    /// The point, less the origin.
    pub value: V4,
    /// The derivatives by the two parameters.
    pub tangents: [V4; 2],
    /// Bounds the error of each coordinate.
    pub noise: V4,
}

/// One analytic piece on the unit square: `origin + value + slopes · ξ + terms(ξ) / weight(ξ)`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Local {
    pub origin: V4,
    pub value: V4,
    pub slopes: [V4; 2],
    /// Row-major, `columns` to a row: the coefficient of `ξ₀^row ξ₁^column`. The affine ones are zero.
    pub terms: Vec<V4>,
    pub columns: usize,
    /// Norms of the numerator's rounding error and of its two derivatives. They leave room for applying [`Rows`].
    pub noise: [V4; 3],
    /// Norms of `weight - 1` and of its two derivatives.
    pub weight: [f64; 3],
}

/// What [`Rows`] make of a remainder: its value lies in `bias ± value`, and its derivatives are at most `slopes`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Spread {
    /// The middle of each form's range.
    pub bias: V4,
    /// The radius of that range.
    pub value: V4,
    /// Bounds each form's difference quotients along the two unit coordinates.
    pub slopes: [V4; 2],
}

impl Local {
    /// Takes series on a box of which the unit square is the share `ratios / 2`. Those are powers of two, and at most one.
    ///
    /// By Cauchy's estimate, that share of their error bounds its derivative.
    pub fn assign_doubled<const R: usize, const W: usize>(
        &mut self,
        series: &[Series<R, W>; 3],
        ratios: [f64; 2],
    ) -> bool {
        let lanes = |f: &dyn Fn(&Series<R, W>) -> f64| V4::spatial([f(&series[0]), f(&series[1]), f(&series[2])]);
        self.columns = R;
        self.terms.clear();
        for index in 0..R * R {
            let (row, column) = (index / R, index % R);
            self.terms.push(
                lanes(&|s| s.get(row, column))
                    * ((0.5 * ratios[0]).powi(row as i32) * (0.5 * ratios[1]).powi(column as i32)),
            );
        }
        self.origin = V4::ZERO;
        self.value = std::mem::take(&mut self.terms[0]);
        self.slopes = [R, 1].map(|index| std::mem::take(&mut self.terms[index]));
        let error = lanes(&|s| s.error());
        // Scaling a term rounds it at most five times, and the rest is room for `spread`.
        let rounding = lanes(&|s| s.variation()) * (8.0 * UNIT);
        let [by_u, by_v] = ratios.map(|ratio| ((error * 0.5 + rounding) * ratio).up());
        self.noise = [(error + rounding + self.value.abs() * (4.0 * UNIT)).up(), by_u, by_v];
        self.weight = [0.0; 3];
        self.noise[0].is_finite()
    }

    /// Whether truncation swamps a derivative that is far below its `usual` length, as it does beside a pole.
    pub fn hides_a_slope(&self, usual: [f64; 2]) -> bool {
        let mut sizes = self.slopes.map(V4::abs);
        for (index, term) in self.terms.iter().enumerate() {
            sizes[0] += term.abs() * f64::from(index >= self.columns);
            sizes[1] += term.abs() * f64::from(index % self.columns > 0);
        }
        (0..2)
            .any(|k| sizes[k].sum() < SMALL_SHARE * usual[k] && self.noise[k + 1].sum() > SMALL_SHARE * sizes[k].sum())
    }

    /// Turns homogeneous `terms` into the documented form. Fails if the weight may vanish.
    #[inline(always)]
    pub fn separate_affine_part(&mut self, rational: bool) -> bool {
        let (columns, terms) = (self.columns, &mut self.terms[..]);
        if !rational {
            self.value = std::mem::take(&mut terms[0]);
            self.slopes = [columns, 1].map(|index| std::mem::take(&mut terms[index]));
            self.weight = [0.0; 3];
            return true;
        }
        if !below(0.0, terms[0][3]) {
            return false;
        }
        let inverse = terms[0][3].recip();
        let value = (terms[0] * inverse).truncated();
        let slopes =
            [columns, 1].map(|index| (terms[index] * inverse - value * (terms[index][3] * inverse)).truncated());
        // The last row and column are spare, for the weight times the slopes. Backwards, each weight is read before
        // it is overwritten.
        let mut norms = V4::ZERO;
        for row in (0..terms.len() / columns).rev() {
            for column in (0..columns).rev() {
                let index = row * columns + column;
                let term = terms[index] * inverse;
                let above = if row > 0 { terms[index - columns][3] * inverse } else { 0.0 };
                let left = if column > 0 { terms[index - 1][3] * inverse } else { 0.0 };
                if index > 0 {
                    norms += V4([1.0, row as f64, column as f64, 0.0]) * term[3].abs();
                }
                terms[index] = term - value * term[3] - slopes[0] * above - slopes[1] * left;
            }
        }
        // What is left of the affine terms is rounding, which the noise covers.
        for index in [0, 1, columns] {
            terms[index] = V4::ZERO;
        }
        let noise = self.noise.map(|noise| noise * inverse);
        let affine = value.abs() + slopes[0].abs() + slopes[1].abs();
        let along = |k: usize| noise[k + 1] + affine * noise[k + 1][3] + slopes[k].abs() * noise[0][3];
        self.noise = [(noise[0] + affine * noise[0][3]).up(), along(0).up(), along(1).up()];
        self.weight = [0, 1, 2].map(|k| norms[k] + noise[k][3]);
        (self.value, self.slopes) = (value, slopes);
        self.weight[0] < 0.9
    }
}

/// Bounds the remainder along four directions (*Remainder* in `docs/proofs/enclosure.md`).
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn spread(local: &Local, rows: &Rows) -> Spread {
    let (mut total, mut slopes) = (V4::ZERO, [V4::ZERO; 2]);
    let mut power = 0.0;
    for row in local.terms.chunks_exact(local.columns) {
        // Summing the partial sums from the right weighs each term by its power.
        let mut partial = V4::ZERO;
        for &term in row.iter().rev() {
            slopes[1] += partial;
            partial += rows.apply(term).abs();
        }
        total += partial;
        slopes[0] += partial * power;
        power += 1.0;
    }
    // Squares lie in [0, 1], so half of each is a bias and not a spread.
    let square = |index: usize, exists: bool| if exists { rows.apply(local.terms[index]) * 0.5 } else { V4::ZERO };
    let squares = [square(2, local.columns > 2), square(2 * local.columns, local.terms.len() > 2 * local.columns)];
    let noise = [rows.bound(local.noise[0]), rows.bound(local.noise[1]), rows.bound(local.noise[2])];
    let norm = total + noise[0];
    let inverse = excess(1.0, local.weight[0]).recip();
    let value = norm.up() - squares[0].abs() - squares[1].abs() + norm * (local.weight[0] * inverse);
    let slope = |k: usize| ((slopes[k] + noise[k + 1] + norm * (local.weight[k + 1] * inverse)) * inverse).up();
    Spread { bias: squares[0] + squares[1], value: value.up(), slopes: [slope(0), slope(1)] }
}
