//! Series and their arithmetic (*Series* in `docs/proofs/taylor.md`).

use multiversion::multiversion;

use certisect_interval::Interval;
use certisect_interval::counted::{UNIT, V4, excess, up};

/// Zeros before each row, so that a product can load a shifted row without a test.
const PAD: usize = 4;

/// A function of one variable, to order 15.
pub type Univariate = Series<1, 20>;
/// A function of two variables, to total order 11.
pub type Bivariate = Series<12, 16>;
/// A function of two variables, to total order 3.
pub type Cubic = Series<4, 8>;
/// A constant with a radius.
pub type Disc = Series<1, 8>;

/// A set of functions of `x` and `y`: a polynomial plus anything of norm at most `error`.
///
/// There are `R` powers of `y` and `W - 4` of `x`. Use it through [`Univariate`], [`Bivariate`], [`Cubic`] or [`Disc`].
#[derive(Clone, Debug)]
pub struct Series<const R: usize, const W: usize> {
    /// `rows[i][PAD + j]` multiplies `y^i x^j`, and is zero when `i + j > degree`.
    rows: [[f64; W]; R],
    degree: usize,
    /// Products are cut off above this total degree.
    order: usize,
    pub(crate) error: f64,
}

impl<const R: usize, const W: usize> Series<R, W> {
    /// The highest total degree that fits.
    pub const MAX_ORDER: usize = {
        assert!(matches!((R, W), (1, 20) | (12, 16) | (4, 8) | (1, 8)), "use one of the four named kinds of series");
        W - PAD - 1
    };

    /// Exactly `value`, in arithmetic of the given order.
    #[inline(always)]
    pub fn constant(value: f64, order: usize) -> Self {
        let mut rows = [[0.0; W]; R];
        rows[0][PAD] = value;
        Self { rows, degree: 0, order: order.min(Self::MAX_ORDER), error: 0.0 }
    }

    /// `slope` times `x` (variable 0) or `y` (variable 1). Panics for a variable that the series does not have.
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

    /// The coefficient of `x^j y^i`. Panics for a power that the series has no room for.
    #[inline(always)]
    pub fn get(&self, j: usize, i: usize) -> f64 {
        self.rows[i][PAD + j]
    }

    /// Replaces the coefficient of `x^j y^i`. Panics unless it fits, with a total degree of at most [`Self::MAX_ORDER`].
    #[inline(always)]
    pub fn set(&mut self, j: usize, i: usize, value: f64) {
        assert!(i + j <= Self::MAX_ORDER, "the term does not fit");
        self.rows[i][PAD + j] = value;
        if value != 0.0 {
            (self.degree, self.order) = (self.degree.max(i + j), self.order.max(i + j));
        }
    }

    /// Bounds the norm of what any member has besides the polynomial. Not finite if an operation failed.
    #[inline(always)]
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The constant term.
    #[inline(always)]
    pub fn head(&self) -> f64 {
        self.get(0, 0)
    }

    /// No term has a higher total degree.
    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The total degree above which products go into the error.
    #[inline(always)]
    pub fn order(&self) -> usize {
        self.order
    }

    /// The same polynomial, as a guess without an error, in arithmetic of an order that is at least its degree.
    pub fn as_guess(&self, order: usize) -> Self {
        Self { order: order.max(self.degree).min(Self::MAX_ORDER), error: 0.0, ..self.clone() }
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

    /// Holds every member's real values. The whole line if the series is unbounded.
    pub fn range(&self) -> Interval {
        if self.norm().is_finite() { Interval::around(self.head(), self.radius()) } else { Interval::ENTIRE }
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
        for chunk in 0..W / 4 - 1 {
            let rows = 0..self.height().min(4 * chunk + 4);
            let sum = rows.fold(V4::ZERO, |sum, row| sum + self.load(row, PAD + 4 * chunk - row).abs());
            norms[4 * chunk..4 * chunk + 4].copy_from_slice(&sum.0);
        }
        norms
    }

    /// Adds `factor * other`.
    #[inline]
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        self.accumulate(factor, other);
        let product = if factor.abs() == 1.0 { 0.0 } else { factor.abs() * other.norm() };
        let rounding = UNIT * (product + self.head().abs() + self.variation());
        self.widen(factor.abs() * other.error + rounding);
    }

    /// Holds the sum.
    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add_scaled(1.0, other);
        sum
    }

    /// Holds the difference.
    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.add_scaled(-1.0, other);
        difference
    }

    /// Holds the product with an exact factor.
    #[inline]
    pub fn scaled(&self, factor: f64) -> Self {
        let mut product = Self::constant(0.0, self.order);
        product.accumulate(factor, self);
        product.error = up(factor.abs() * (self.error + UNIT * self.norm()));
        product
    }

    /// Adds an exact constant.
    #[inline]
    pub fn shift(&mut self, offset: f64) {
        self.rows[0][PAD] += offset;
        self.widen(UNIT * self.head().abs());
    }

    /// Holds the sum with an exact constant.
    #[inline]
    pub fn shifted(mut self, offset: f64) -> Self {
        self.shift(offset);
        self
    }

    /// Takes in every function that is within `error` of a member.
    #[inline]
    pub fn widen(&mut self, error: f64) {
        self.error = up(self.error + error.abs());
    }

    /// The same, by value.
    #[inline]
    pub fn widened(mut self, error: f64) -> Self {
        self.widen(error);
        self
    }

    /// Replaces this by a series that holds the product.
    #[inline]
    pub fn multiply_by(&mut self, other: &Self) {
        multiply(self, other);
    }

    /// Holds the product.
    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        let mut product = self.clone();
        multiply(&mut product, other);
        product
    }

    /// Makes this a guess in arithmetic of the given order: drops the terms above it, and the error.
    pub fn cut_to(&mut self, order: usize) {
        let order = order.min(Self::MAX_ORDER);
        for row in 0..self.height() {
            self.rows[row][PAD + (order + 1).saturating_sub(row)..].fill(0.0);
        }
        (self.degree, self.order, self.error) = (self.degree.min(order), order, 0.0);
    }

    /// The first terms of the reciprocal: by the usual recurrence in one variable, and by Newton's method in two.
    pub fn reciprocal_guess(&self) -> Self {
        let inverse = self.head().recip();
        let mut guess = Self::constant(inverse, self.order);
        if R == 1 {
            for j in 1..=self.order * usize::from(self.degree > 0) {
                let sum: f64 = (1..=j.min(self.degree)).rev().map(|k| self.get(k, 0) * guess.get(j - k, 0)).sum();
                guess.set(j, 0, -sum * inverse);
            }
        }
        let mut known = 0;
        while R > 1 && known < self.order && self.degree > 0 {
            known = (2 * known + 1).min(self.order);
            guess.order = known;
            let mut defect = self.clone();
            defect.cut_to(known);
            defect.multiply_by(&guess);
            defect.shift(-1.0);
            defect.multiply_by(&guess);
            guess.accumulate(-1.0, &defect);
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

    /// The reciprocal of the square root, with an error from how far the guess's square times `self` is from one.
    pub fn reciprocal_root(&self) -> Self {
        let (mut guess, mut known) = (Self::constant(self.head().sqrt().recip(), self.order), 0);
        while known < self.order && self.degree > 0 {
            known = (2 * known + 1).min(self.order);
            guess.order = known;
            let mut defect = self.clone();
            defect.cut_to(known);
            defect.multiply_by(&guess.times(&guess));
            defect.shift(-1.0);
            defect.multiply_by(&guess);
            guess.accumulate(-0.5, &defect);
        }
        let defect = self.times(&guess.times(&guess)).shifted(-1.0).norm();
        if !(defect < 0.9 && guess.head() > 0.0) {
            return Self::unbounded(self.order);
        }
        // The series of (1 + δ)^(−1/2) − 1 has coefficients of at most a half.
        guess.error = up(guess.norm() * 0.5 * defect / (1.0 - defect));
        guess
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

    /// The share of the unit square on which [`Self::gradient`] holds.
    #[doc(hidden)]
    pub const NARROWING: f64 = 0.96;

    /// The derivatives by `x` and by `y`, as functions of `x` and `y` divided by [`Self::NARROWING`].
    #[doc(hidden)]
    pub fn gradient(&self) -> [Self; 2] {
        /// The greatest `k · 0.96^(k − 1)`.
        const GROWTH: f64 = 9.39;
        [[1, 0], [0, 1]].map(|[by_x, by_y]| {
            let mut slope = Self::constant(0.0, self.order);
            for (i, j) in (by_y..self.height()).flat_map(|i| (by_x..=self.degree - i).map(move |j| (i, j))) {
                slope.set(j - by_x, i - by_y, (by_x * j + by_y * i) as f64 * self.get(j, i));
            }
            slope.error = up(UNIT * slope.norm());
            slope.restricted([0.0; 2], [Self::NARROWING; 2]).widened(up(GROWTH * self.error))
        })
    }

    /// The coefficient of `y^power`, without the error.
    pub fn row(&self, power: usize) -> Univariate {
        let mut row = Univariate::constant(0.0, Univariate::MAX_ORDER);
        row.rows[0][..16].copy_from_slice(&self.rows[power]);
        row.degree = row.rows[0][PAD..].iter().rposition(|&c| c != 0.0).unwrap_or(0);
        row
    }
}

/// The norm of everything that a product cut off above `order` gets wrong. `sparse` has the lower degree.
#[inline(always)]
fn product_error<const R: usize, const W: usize>(sparse: &Series<R, W>, dense: &Series<R, W>, order: usize) -> f64 {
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
    up(cut_off
        + UNIT * rounding
        + sparse.error * (dense_head + dense_variation + dense.error)
        + dense.error * (sparse_head + sparse_variation))
}

/// The first `CHUNKS` fours of row `i` of a product, from the first `BLOCKS` fours of each row of `sparse`.
///
/// The bounds are constants so that the loops unroll into independent sums. They run downwards, so that the constant
/// terms, which dominate, are rounded least often.
#[inline(always)]
fn product_row<const R: usize, const W: usize, const CHUNKS: usize, const BLOCKS: usize>(
    sparse: &Series<R, W>,
    dense: &Series<R, W>,
    i: usize,
) -> [V4; 4] {
    let mut sums = [V4::ZERO; 4];
    for p in (i.saturating_sub(dense.degree)..i.min(sparse.degree) + 1).rev() {
        let (factors, row) = (&sparse.rows[p], &dense.rows[i - p]);
        for chunk in 0..CHUNKS.min(W / 4 - 1) {
            let mut partial = V4::ZERO;
            for j in (0..4 * BLOCKS.min(chunk + 1)).rev() {
                let start = PAD + 4 * chunk - j;
                partial += V4([row[start], row[start + 1], row[start + 2], row[start + 3]]) * factors[PAD + j];
            }
            sums[chunk] += partial;
        }
    }
    sums
}

/// A coefficient of the product needs none above it, so going downwards lets it overwrite a factor.
#[multiversion(targets("x86_64+avx2+fma"))]
fn multiply<const R: usize, const W: usize>(target: &mut Series<R, W>, other: &Series<R, W>) {
    let order = target.order.max(other.order).min(Series::<R, W>::MAX_ORDER);
    let (degree, own_is_sparse) = (order.min(target.degree + other.degree), target.degree <= other.degree);
    let error = if own_is_sparse { product_error(target, other, order) } else { product_error(other, target, order) };
    for i in (0..R.min(degree + 1)).rev() {
        let (sparse, dense) = if own_is_sparse { (&*target, other) } else { (other, &*target) };
        let last = degree - i;
        let row = match (last / 4, sparse.degree / 4) {
            (0, _) => product_row::<R, W, 1, 1>(sparse, dense, i),
            (1, 0) => product_row::<R, W, 2, 1>(sparse, dense, i),
            (1, _) => product_row::<R, W, 2, 2>(sparse, dense, i),
            (_, 0) => product_row::<R, W, 4, 1>(sparse, dense, i),
            (_, 1) => product_row::<R, W, 4, 2>(sparse, dense, i),
            _ => product_row::<R, W, 4, 4>(sparse, dense, i),
        };
        for (chunk, sum) in row.into_iter().enumerate().take(W / 4 - 1) {
            let powers = V4([0.0, 1.0, 2.0, 3.0]) + V4::splat((4 * chunk) as f64);
            target.store(
                i,
                PAD + 4 * chunk,
                sum.zip(powers, |sum, power| if power <= last as f64 { sum } else { 0.0 }),
            );
        }
    }
    (target.degree, target.order, target.error) = (degree, order, error);
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn restriction<const R: usize, const W: usize>(
    series: &Series<R, W>,
    centre: [f64; 2],
    radius: [f64; 2],
) -> Series<R, W> {
    let (degree, height, chunks) = (series.degree.min(W - PAD - 1), series.height(), W / 4 - 1);
    // The powers of `centre + radius * x`, for every row to be a combination of.
    let mut powers = [[V4::ZERO; 4]; 16];
    powers[0][0][0] = 1.0;
    for j in 0..degree {
        for chunk in 0..chunks {
            let (own, carry) = (powers[j][chunk], if chunk > 0 { powers[j][chunk - 1][3] } else { 0.0 });
            powers[j + 1][chunk] = own * centre[0] + V4([carry, own[0], own[1], own[2]]) * radius[0];
        }
    }
    let mut result = Series { degree, ..Series::<R, W>::constant(0.0, series.order) };
    for i in 0..height {
        let mut sums = [V4::ZERO; 4];
        for j in (0..degree - i + 1).rev() {
            (0..chunks).for_each(|chunk| sums[chunk] += powers[j][chunk] * series.get(j, i));
        }
        (0..chunks).for_each(|chunk| result.store(i, PAD + 4 * chunk, sums[chunk]));
    }
    let mut power = 1.0;
    for done in 0..height {
        for start in (0..chunks).map(|chunk| PAD + 4 * chunk).take((degree - done) / 4 + 1) {
            let mut carried = result.load(height - 1, start);
            for i in (done..height - 1).rev() {
                carried = result.load(i, start) + carried * centre[1];
                result.store(i, start, carried);
            }
            result.store(done, start, carried * power);
        }
        power *= radius[1];
    }
    // Each degree of a term costs at most three roundings, and the term itself two, or four if it is not constant.
    let weighted: f64 = series.graded().iter().enumerate().map(|(d, norm)| (3 * d + 2) as f64 * norm).sum();
    result.error = up(series.error + UNIT * (weighted + 2.0 * series.variation()));
    result
}

/// For sibling crates that fill series in place, and account for the error themselves.
#[doc(hidden)]
impl<const R: usize, const W: usize> Series<R, W> {
    /// Makes this the constant zero, in arithmetic of the given order.
    #[inline(always)]
    pub fn clear(&mut self, order: usize) {
        for row in 0..self.height() {
            self.rows[row] = [0.0; W];
        }
        (self.degree, self.order, self.error) = (0, order.min(Self::MAX_ORDER), 0.0);
    }

    /// Three constants zero, for a position to be written to.
    #[inline(always)]
    pub fn zeros() -> [Self; 3] {
        [const { Self { rows: [[0.0; W]; R], degree: 0, order: 0, error: 0.0 } }; 3]
    }

    /// Replaces the error, for a caller that has done the accounting itself.
    #[inline(always)]
    pub fn set_error(&mut self, error: f64) {
        self.error = error;
    }

    /// The number of rows that may be non-zero.
    #[inline(always)]
    pub fn height(&self) -> usize {
        R.min(self.degree + 1)
    }

    /// Adds `factor` times the other polynomial. The caller accounts for rounding and for the other's error.
    #[inline(always)]
    pub fn accumulate(&mut self, factor: f64, other: &Self) {
        (self.degree, self.order) = (self.degree.max(other.degree), self.order.max(other.degree));
        for row in 0..other.height() {
            for start in (PAD..W).step_by(4) {
                self.store(row, start, self.load(row, start) + other.load(row, start) * factor);
            }
        }
    }
}
