//! Truncated power series whose remainder is bounded in the sum of absolute coefficients.
//!
//! That norm bounds a function on the whole unit polydisc, so it bounds derivatives on a smaller one, and it makes
//! the series a Banach algebra, in which implicit functions come from contractions (*Series* in `docs/proofs.md`).

use multiversion::multiversion;

use super::{UNIT, V4, excess, up};

/// Zeros before each row, so that a product can load a shifted row without a test.
const PAD: usize = 4;

/// A function of one variable, to order 15.
pub(crate) type Univariate = Series<1, 20>;
/// A function of two variables, to total order 11.
pub(crate) type Bivariate = Series<12, 16>;
/// A constant with a radius.
pub(crate) type Disc = Series<1, 8>;

/// A set of functions of `x` and `y`: a polynomial plus anything of norm at most `error`.
///
/// There are `R` powers of `y` and `W - 4` of `x`.
#[derive(Clone, Debug)]
pub(crate) struct Series<const R: usize, const W: usize> {
    /// `rows[i][PAD + j]` multiplies `y^i x^j`, and is zero when `i + j > degree`.
    rows: [[f64; W]; R],
    degree: usize,
    /// Products are cut off above this total degree.
    order: usize,
    pub error: f64,
}

impl<const R: usize, const W: usize> Series<R, W> {
    pub const MAX_ORDER: usize = W - PAD - 1;

    #[inline(always)]
    pub fn constant(value: f64, order: usize) -> Self {
        let mut rows = [[0.0; W]; R];
        rows[0][PAD] = value;
        Self { rows, degree: 0, order: order.min(Self::MAX_ORDER), error: 0.0 }
    }

    /// `slope` times `x` (variable 0) or `y` (variable 1).
    #[inline(always)]
    pub fn variable(variable: usize, slope: f64, order: usize) -> Self {
        let mut series = Self::constant(0.0, order);
        series.set(1 - variable, variable, slope);
        series
    }

    /// The set of all functions: the result of an operation that failed.
    pub fn unbounded(order: usize) -> Self {
        Self { error: f64::INFINITY, ..Self::constant(0.0, order) }
    }

    /// The coefficient of `x^j y^i`.
    #[inline(always)]
    pub fn get(&self, j: usize, i: usize) -> f64 {
        self.rows[i][PAD + j]
    }

    #[inline(always)]
    pub fn set(&mut self, j: usize, i: usize, value: f64) {
        self.rows[i][PAD + j] = value;
        if value != 0.0 {
            self.degree = self.degree.max(i + j);
        }
    }

    /// The constant term.
    #[inline(always)]
    pub fn head(&self) -> f64 {
        self.get(0, 0)
    }

    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.degree
    }

    #[inline(always)]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The same polynomial, as a guess without an error, in arithmetic of an order that is at least its degree.
    pub fn as_guess(&self, order: usize) -> Self {
        Self { order: order.max(self.degree).min(Self::MAX_ORDER), error: 0.0, ..self.clone() }
    }

    /// The number of rows that may be non-zero.
    #[inline(always)]
    pub fn height(&self) -> usize {
        R.min(self.degree + 1)
    }

    #[inline(always)]
    fn load(&self, row: usize, start: usize) -> V4 {
        let lanes = &self.rows[row][start..start + 4];
        V4([lanes[0], lanes[1], lanes[2], lanes[3]])
    }

    #[inline(always)]
    fn store(&mut self, row: usize, start: usize, value: V4) {
        self.rows[row][start..start + 4].copy_from_slice(&value.0);
    }

    /// The norm of the polynomial without its constant term, up to the rounding that `up` covers.
    #[inline(always)]
    pub fn variation(&self) -> f64 {
        let mut total = self.load(0, PAD).abs();
        total[0] = 0.0;
        for row in 0..self.height() {
            for chunk in usize::from(row == 0)..W / 4 - 1 {
                total += self.load(row, PAD + 4 * chunk).abs();
            }
        }
        total.sum()
    }

    /// How far any member strays from the constant term.
    #[inline(always)]
    pub fn radius(&self) -> f64 {
        up(self.variation() + self.error)
    }

    /// An upper bound of every member's norm, and so of its magnitude.
    #[inline(always)]
    pub fn norm(&self) -> f64 {
        up(self.head().abs() + self.variation() + self.error)
    }

    /// A lower bound of every member's magnitude. Not positive if a member may vanish.
    #[inline(always)]
    pub fn floor(&self) -> f64 {
        excess(self.head().abs(), self.variation() + self.error)
    }

    /// The norm of each homogeneous part.
    #[inline(always)]
    fn graded(&self) -> [f64; W] {
        let mut norms = [0.0; W];
        for row in 0..self.height() {
            for (norm, coefficient) in norms[row..].iter_mut().zip(&self.rows[row][PAD..]) {
                *norm += coefficient.abs();
            }
        }
        norms
    }

    /// Adds `factor` times the other polynomial. The caller accounts for rounding and for the other's error.
    #[inline(always)]
    pub fn accumulate(&mut self, factor: f64, other: &Self) {
        self.degree = self.degree.max(other.degree);
        for row in 0..other.height() {
            for start in (PAD..W).step_by(4) {
                self.store(row, start, self.load(row, start) + other.load(row, start) * factor);
            }
        }
    }

    /// `self + factor * other`.
    #[inline]
    pub fn plus_scaled(&self, factor: f64, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.accumulate(factor, other);
        let product = if factor.abs() == 1.0 { 0.0 } else { factor.abs() * other.norm() };
        let rounding = UNIT * (product + sum.head().abs() + sum.variation());
        sum.error = up(self.error + factor.abs() * other.error + rounding);
        sum
    }

    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        self.plus_scaled(1.0, other)
    }

    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        self.plus_scaled(-1.0, other)
    }

    #[inline]
    pub fn scaled(&self, factor: f64) -> Self {
        let mut product = Self::constant(0.0, self.order);
        product.accumulate(factor, self);
        product.error = up(factor.abs() * (self.error + UNIT * self.norm()));
        product
    }

    #[inline]
    pub fn shifted(mut self, offset: f64) -> Self {
        let head = self.head() + offset;
        self.rows[0][PAD] = head;
        self.error = up(self.error + UNIT * head.abs());
        self
    }

    #[inline]
    pub fn widened(mut self, error: f64) -> Self {
        self.error = up(self.error + error);
        self
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        if self.degree <= other.degree { product(self, other) } else { product(other, self) }
    }

    /// Drops the terms above `order`, from a guess.
    pub fn cut_to(&mut self, order: usize) {
        for row in 0..self.height() {
            self.rows[row][PAD + (order + 1).saturating_sub(row)..].fill(0.0);
        }
        self.degree = self.degree.min(order);
    }

    /// The first terms of the reciprocal, by the usual recurrence.
    pub fn reciprocal_guess(&self) -> Self {
        let inverse = self.head().recip();
        let mut guess = Self::constant(inverse, self.order);
        let order = if self.degree == 0 { 0 } else { self.order };
        for i in 0..R.min(order + 1) {
            for j in usize::from(i == 0)..=order - i {
                let mut sum = 0.0;
                for p in 0..=i.min(self.degree) {
                    let count = j.min(self.degree - p) + 1;
                    let known = guess.rows[i - p][PAD + j + 1 - count..=PAD + j].iter();
                    sum += self.rows[p][PAD..PAD + count].iter().rev().zip(known).map(|(a, b)| a * b).sum::<f64>();
                }
                guess.set(j, i, -sum * inverse);
            }
        }
        guess
    }

    /// The reciprocal, with an error from how far the guess's product with `self` is from one.
    pub fn reciprocal(&self) -> Self {
        let mut guess = self.reciprocal_guess();
        let defect = self.times(&guess).shifted(-1.0).norm();
        if defect < 0.9 {
            guess.error = up(guess.norm() * defect / (1.0 - defect));
            guess
        } else {
            Self::unbounded(self.order)
        }
    }

    /// The polynomial's value, in plain floats.
    pub fn at(&self, [x, y]: [f64; 2]) -> f64 {
        (0..self.height()).rev().fold(0.0, |sum, row| {
            sum * y + self.rows[row][PAD..=PAD + self.degree - row].iter().rev().fold(0.0, |sum, c| sum * x + c)
        })
    }

    /// The same functions on a part of the unit square, which becomes the new unit square.
    ///
    /// The error is only valid when `|centre| + radius` is at most one in both variables.
    pub fn restricted(&self, centre: [f64; 2], radius: [f64; 2]) -> Self {
        restriction(self, centre, radius)
    }
}

impl<const R: usize> Series<R, 16> {
    /// The same functions with `x` and `y` exchanged.
    pub fn transposed(&self) -> Self {
        let mut result = self.clone();
        for i in 0..self.height() {
            for j in 0..=self.degree - i {
                result.rows[j][PAD + i] = self.get(j, i);
            }
        }
        result
    }

    /// The coefficient of `y^power`, without the error.
    pub fn row(&self, power: usize) -> Univariate {
        let mut row = Univariate::constant(0.0, Univariate::MAX_ORDER);
        row.rows[0][..16].copy_from_slice(&self.rows[power]);
        row.degree = row.rows[0][PAD..].iter().rposition(|&c| c != 0.0).unwrap_or(0);
        row
    }
}

/// `sparse` has the lower degree, which bounds the inner loops.
#[multiversion(targets("x86_64+avx2+fma"))]
fn product<const R: usize, const W: usize>(sparse: &Series<R, W>, dense: &Series<R, W>) -> Series<R, W> {
    let order = sparse.order.max(dense.order).min(Series::<R, W>::MAX_ORDER);
    let degree = order.min(sparse.degree + dense.degree);
    let mut result = Series::<R, W>::constant(0.0, order);
    result.degree = degree;
    for i in 0..R.min(degree + 1) {
        let last = degree - i;
        for chunk in 0..=last / 4 {
            let mut sum = V4::ZERO;
            // Downwards, so that the constant terms, which dominate, are rounded least often.
            for p in (i.saturating_sub(dense.degree)..=i.min(sparse.degree)).rev() {
                let mut partial = V4::ZERO;
                for j in (0..(4 * chunk + 3).min(last).min(sparse.degree - p) + 1).rev() {
                    partial += dense.load(i - p, PAD + 4 * chunk - j) * sparse.get(j, p);
                }
                sum += partial;
            }
            let kept = V4::from_fn(|lane| if 4 * chunk + lane <= last { sum[lane] } else { 0.0 });
            result.store(i, PAD + 4 * chunk, kept);
        }
    }

    let (sparse_variation, dense_variation) = (sparse.variation(), dense.variation());
    let (sparse_head, dense_head) = (sparse.head().abs(), dense.head().abs());
    let mut cut_off = 0.0;
    if sparse.degree + dense.degree > order {
        let (sparse_norms, dense_norms) = (sparse.graded(), dense.graded());
        let mut beyond = 0.0;
        for part in 1..=sparse.degree {
            beyond += dense_norms[order + 1 - part];
            cut_off += sparse_norms[part] * beyond;
        }
    }
    // A term of degree d in `sparse` is rounded once as a product and at most d + 2 times in the sums.
    let roundings = (sparse.degree + 3) as f64;
    let rounding = sparse_head * (dense_head + 3.0 * dense_variation)
        + roundings * sparse_variation * (dense_head + dense_variation);
    result.error = up(cut_off
        + UNIT * rounding
        + sparse.error * (dense_head + dense_variation + dense.error)
        + dense.error * (sparse_head + sparse_variation));
    result
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn restriction<const R: usize, const W: usize>(
    series: &Series<R, W>,
    centre: [f64; 2],
    radius: [f64; 2],
) -> Series<R, W> {
    let (degree, height) = (series.degree, series.height());
    let mut result = series.clone();
    for done in 0..height {
        for i in (done + 1..height).rev() {
            for start in (PAD..W).step_by(4) {
                result.store(i - 1, start, result.load(i - 1, start) + result.load(i, start) * centre[1]);
            }
        }
    }
    for done in 0..degree {
        for j in (done + 1..=degree).rev() {
            for i in 0..height.min(degree - j + 1) {
                result.rows[i][PAD + j - 1] += centre[0] * result.rows[i][PAD + j];
            }
        }
    }
    let mut powers = [1.0; W];
    for j in PAD + 1..W {
        powers[j] = powers[j - 1] * radius[0];
    }
    let mut power = 1.0;
    for i in 0..height {
        for j in PAD..W {
            result.rows[i][j] *= powers[j] * power;
        }
        power *= radius[1];
    }
    // A term of degree d is rounded at most twice for each of its d steps down, once more when each shift adds it
    // to its own place, and twice in the scaling.
    let weighted: f64 = series.graded().iter().enumerate().map(|(d, norm)| (2 * d + 2) as f64 * norm).sum();
    result.error = up(series.error + UNIT * (weighted + 2.0 * series.variation()));
    result
}
