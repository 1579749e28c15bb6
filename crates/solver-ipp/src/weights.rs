//! Which combinations of the centred equations to test. They are guesses: no proof rests on them.

use std::array::from_fn;

use certisect_solver_newton::Preconditioner;

use crate::terms::{LANES, Lanes, Rows, Terms};

/// A smaller pivot, as a share of its row's square, leaves the normal equations too few digits.
const LEAST_PIVOT: f64 = 1e-8;
/// How much the square of an odd term of higher degree counts. Such terms only ever widen a bound.
const CURVED: f64 = 3.0;

#[derive(Default)]
pub(crate) struct Weights {
    /// For each equation, `width` lanes, of which those from `start` on are its weights in the combinations.
    table: Vec<Lanes>,
    width: usize,
    start: usize,
    /// How much the square of each term counts.
    importance: Vec<f64>,
    pivot_row: Vec<Lanes>,
    squares: Vec<f64>,
    preconditioner: Preconditioner,
}

impl Weights {
    pub fn new(terms: &Terms) -> Self {
        // An even term has half the range of an odd one.
        let mut importance: Vec<_> = terms.least.iter().map(|least| CURVED * (0.25 - 0.75 * least)).collect();
        importance[0] = 0.0;
        importance[1..=terms.unknowns].fill(1.0);
        Self { importance, ..Self::default() }
    }

    /// The weights of an equation in the combinations of one block.
    #[inline(always)]
    pub fn of(&self, equation: usize, block: usize) -> Lanes {
        self.table[equation * self.width + self.start + block]
    }

    /// Returns the number of combinations. There is at least one for each unknown.
    #[inline(always)]
    pub fn choose(&mut self, terms: &Terms, equations: &[Rows]) -> usize {
        self.least_squares(terms, equations).unwrap_or_else(|| self.invert(terms, equations))
    }

    /// For each unknown, and for the mean value, the combination in which it stands out most from the other terms.
    ///
    /// On a small cell that is the inverse Jacobian. On a large one it also cancels curvature.
    #[inline(always)]
    fn least_squares(&mut self, terms: &Terms, equations: &[Rows]) -> Option<usize> {
        let (n, count) = (terms.unknowns, terms.equations);
        (self.start, self.width) = (equations.len(), equations.len() + (n + 1).div_ceil(LANES));
        self.table.clear();
        self.table.resize(count * self.width, [0.0; LANES]);
        self.squares.clear();
        for (block, own) in equations.iter().enumerate() {
            let higher = own.coefficients.iter().zip(&terms.least).skip(1 + n);
            let means = higher.fold([0.0; LANES], |sum, (a, least)| from_fn(|l| sum[l] + 0.5 * (1.0 + least) * a[l]));
            for (index, other) in equations.iter().enumerate() {
                let mut products = [[0.0; LANES]; LANES];
                for ((a, b), weight) in own.coefficients.iter().zip(&other.coefficients).zip(&self.importance) {
                    let b = b.map(|b| b * weight);
                    products = from_fn(|row| from_fn(|l| products[row][l] + a[row] * b[l]));
                }
                for (row, products) in self.table.chunks_exact_mut(self.width).skip(block * LANES).zip(products) {
                    row[index] = products;
                }
            }
            for (l, row) in self.table.chunks_exact_mut(self.width).skip(block * LANES).take(LANES).enumerate() {
                self.squares.push(row[block][l]);
                let targets = row[self.start..].as_flattened_mut();
                (0..n).for_each(|axis| targets[axis] = own.coefficients[1 + axis][l]);
                targets[n] = own.coefficients[0][l] + means[l];
            }
        }
        for k in 0..count {
            let row = &self.table[k * self.width..][..self.width];
            let scale = Some(row.as_flattened()[k]).filter(|&pivot| pivot > LEAST_PIVOT * self.squares[k])?.recip();
            self.pivot_row.clear();
            self.pivot_row.extend(row.iter().map(|lanes| lanes.map(|value| value * scale)));
            for (index, row) in self.table.chunks_exact_mut(self.width).enumerate() {
                let (kept, factor) = if index == k { (0.0, -1.0) } else { (1.0, row.as_flattened()[k]) };
                row.iter_mut().zip(&self.pivot_row).for_each(|(a, b)| *a = from_fn(|l| kept * a[l] - factor * b[l]));
            }
        }
        Some(n + 1)
    }

    fn invert(&mut self, terms: &Terms, equations: &[Rows]) -> usize {
        let count = terms.equations;
        let slope = |row: usize, axis: usize| equations[row / LANES].coefficients[1 + axis][row % LANES];
        self.preconditioner.reduce(count, terms.unknowns, slope);
        (self.start, self.width) = (0, equations.len());
        self.table.clear();
        for (equation, block) in (0..count).flat_map(|equation| (0..equations.len()).map(move |b| (equation, b))) {
            self.table.push(from_fn(|l| self.preconditioner.weights((block * LANES + l).min(count - 1))[equation]));
        }
        count
    }
}
