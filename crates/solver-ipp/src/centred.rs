//! The equations in powers of the offset from a cell's centre: Centred form in `docs/proofs/solver-ipp.md`.
//!
//! A quadratic in six unknowns has 729 Bernstein coefficients, but only 28 powers wherever it is centred.

use std::array::from_fn;

use certisect_interval::Interval;
use multiversion::multiversion;

use crate::Bounds;
use crate::terms::{LANES, Lanes, Rows, Terms, UNDERFLOW};
use crate::weights::Weights;

/// Beyond these sizes a square might overflow or underflow, and a row is not used.
const USABLE: std::ops::Range<f64> = 1e-100..1e100;
pub(crate) struct Centred<'a> {
    terms: &'a Terms,
    equations: Vec<Rows>,
    combinations: Rows,
    /// The centre and the radius of the cell along each axis.
    frame: Vec<[f64; 2]>,
    /// Each term at the radii, and a bound of it on the cell.
    powers: Vec<[f64; 2]>,
    /// What is left of [−1, 1] along each axis.
    kept: Vec<[f64; 2]>,
    /// For each axis, the least and the greatest value of the first two powers of its unknown together.
    parabolas: Vec<[Lanes; 2]>,
    weights: Weights,
    relative_noise: f64,
}

impl<'a> Centred<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        let rows = Rows { coefficients: vec![[0.0; LANES]; terms.len()], ..Rows::default() };
        Self {
            terms,
            equations: vec![rows.clone(); terms.blocks.len()],
            combinations: rows,
            frame: vec![[0.0; 2]; terms.unknowns],
            powers: vec![[1.0; 2]; terms.len()],
            kept: vec![[0.0; 2]; terms.unknowns],
            parabolas: vec![Default::default(); terms.unknowns],
            weights: Weights::new(terms),
            relative_noise: 0.0,
        }
    }

    /// A box that holds every root in `cell`, or `None` if there is proved to be no root.
    pub fn contract(&mut self, cell: &[Interval]) -> Option<Bounds> {
        narrow_all(self, cell)?;
        let mut bounds = Bounds::from_slice(cell);
        for ((range, &[lo, hi]), &[centre, radius]) in bounds.iter_mut().zip(&self.kept).zip(&self.frame) {
            if lo > -1.0 || hi < 1.0 {
                *range = range.intersection(Interval::new(lo, hi) * radius + centre);
            }
        }
        bounds.iter().all(|range| !range.is_empty()).then_some(bounds)
    }

    #[inline(always)]
    fn narrow_all(&mut self, cell: &[Interval]) -> Option<()> {
        for (frame, range) in self.frame.iter_mut().zip(cell) {
            let centre = range.mid();
            *frame = [centre, (*range - centre).mag()];
        }
        self.expand();
        self.kept.fill([-1.0, 1.0]);
        self.relative_noise = 0.0;
        let (terms, count) = (self.terms, self.terms.equations);
        for (block, rows) in self.equations.iter().enumerate() {
            narrow(terms, rows, count - block * LANES, &mut self.parabolas, &mut self.kept)?;
        }
        let count = self.weights.choose(terms, &self.equations);
        for block in 0..count.div_ceil(LANES) {
            self.combine(block);
            narrow(terms, &self.combinations, count - block * LANES, &mut self.parabolas, &mut self.kept)?;
        }
        Some(())
    }

    /// The largest share of noise in a combination of the last step. It is infinite if one was of no use.
    pub fn relative_noise(&self) -> f64 {
        self.relative_noise
    }

    /// The share of `axis` in each equation's variation at the last step, summed over the equations.
    pub fn influence(&self, axis: usize) -> f64 {
        let of_block = |rows: &Rows| {
            let own = self.terms.holding[axis].iter().map(|&term| rows.coefficients[term]);
            let own = own.fold([0.0; LANES], |sum, term| from_fn(|l| sum[l] + term[l].abs()));
            let shares = (0..LANES).map(|l| own[l] / (rows.size[l] - rows.coefficients[0][l].abs()));
            shares.filter(|share| share.is_finite()).sum::<f64>()
        };
        self.equations.iter().map(of_block).sum()
    }

    /// Expands the equations about a centre, and scales by a radius, along each axis.
    #[inline(always)]
    fn expand(&mut self) {
        let (terms, frame) = (self.terms, &self.frame);
        for (term, &(parent, axis)) in terms.factors.iter().enumerate().skip(1) {
            let ([scale, reach], [centre, radius]) = (self.powers[parent], frame[axis]);
            self.powers[term] = [scale * radius, reach * (centre.abs() + radius)];
        }
        // A power that underflows has no small relative error.
        let is_normal = self.powers.iter().all(|power| power[0] >= f64::MIN_POSITIVE);
        for (rows, block) in self.equations.iter_mut().zip(&terms.blocks) {
            let all = &mut rows.coefficients[..];
            all.copy_from_slice(&block.midpoints);
            for (shifts, &[centre, _]) in terms.shifts.iter().zip(frame) {
                for &[lower, higher] in shifts {
                    all[lower] = from_fn(|l| all[lower][l] + centre * all[higher][l]);
                }
            }
            let (mut noise, mut size) = ([if is_normal { UNDERFLOW } else { f64::INFINITY }; LANES], [0.0; LANES]);
            for ((term, error), &[scale, reach]) in all.iter_mut().zip(&block.errors).zip(&self.powers) {
                *term = term.map(|value| value * scale);
                noise = from_fn(|l| noise[l] + error[l] * reach);
                size = from_fn(|l| size[l] + term[l].abs());
            }
            (rows.noise, rows.size) = (noise, size);
        }
    }

    /// Forms one block of combinations.
    #[inline(always)]
    fn combine(&mut self, block: usize) {
        let (all, count) = (&mut self.combinations, self.terms.equations);
        all.coefficients.fill([0.0; LANES]);
        all.noise = [0.0; LANES];
        for (first, rows) in (0..count).step_by(LANES).zip(&self.equations) {
            let mut weights = [[0.0; LANES]; LANES];
            for lane in 0..LANES.min(count - first) {
                weights[lane] = self.weights.of(first + lane, block);
                let noise = rows.noise[lane] + self.terms.rounding * rows.size[lane];
                all.noise = from_fn(|l| all.noise[l] + weights[lane][l].abs() * noise);
            }
            for (sum, term) in all.coefficients.iter_mut().zip(&rows.coefficients) {
                // Left to itself the compiler works across terms, and spends its time shuffling.
                let term = std::hint::black_box(term);
                *sum = (0..LANES).fold(*sum, |sum, lane| from_fn(|l| sum[l] + weights[lane][l] * term[lane]));
            }
        }
        all.size = all.coefficients.iter().fold([0.0; LANES], |sum, term| from_fn(|l| sum[l] + term[l].abs()));
        for (noise, size) in all.noise.iter().zip(all.size).take(self.terms.unknowns.saturating_sub(block * LANES)) {
            let is_usable = USABLE.contains(&(size + noise));
            self.relative_noise = self.relative_noise.max(if is_usable { noise / size } else { f64::INFINITY });
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn narrow_all(form: &mut Centred, cell: &[Interval]) -> Option<()> {
    form.narrow_all(cell)
}

/// Keeps the part of each axis on which each of the first `count` rows can be zero. `None` if one cannot be anywhere.
#[inline(always)]
fn narrow(terms: &Terms, rows: &Rows, count: usize, parabolas: &mut [[Lanes; 2]], kept: &mut [[f64; 2]]) -> Option<()> {
    let (all, n) = (&rows.coefficients[..], kept.len());
    let slack: Lanes = from_fn(|l| 2.0 * rows.noise[l] + terms.rounding * rows.size[l]);
    let (mut lo, mut hi): (Lanes, Lanes) = (from_fn(|l| all[0][l] - slack[l]), from_fn(|l| all[0][l] + slack[l]));
    for (term, &least) in all.iter().zip(&terms.least).skip(1 + 2 * n) {
        lo = from_fn(|l| lo[l] + lesser(term[l], least * term[l]));
        hi = from_fn(|l| hi[l] - lesser(-term[l], -least * term[l]));
    }
    for (axis, range) in parabolas.iter_mut().enumerate() {
        let (a, b) = (all[1 + axis], all[1 + n + axis]);
        *range = [from_fn(|l| least_value(a[l], b[l])), from_fn(|l| -least_value(a[l], -b[l]))];
        (lo, hi) = (from_fn(|l| lo[l] + range[0][l]), from_fn(|l| hi[l] + range[1][l]));
    }
    let is_used: [bool; LANES] = from_fn(|l| l < count && USABLE.contains(&(rows.size[l] + slack[l])));
    if (0..LANES).any(|l| is_used[l] & ((lo[l] > 0.0) | (hi[l] < 0.0))) {
        return None;
    }
    for (axis, (kept, range)) in kept.iter_mut().zip(&*parabolas).enumerate() {
        let (a, b) = (all[1 + axis], all[1 + n + axis]);
        let (below, above): (Lanes, Lanes) = (from_fn(|l| lo[l] - range[0][l]), from_fn(|l| hi[l] - range[1][l]));
        let margin: Lanes = from_fn(|l| lesser(-below[l] - b[l], above[l] + b[l]) - a[l].abs());
        for l in (0..LANES).filter(|&l| is_used[l] & (margin[l] < 0.0)) {
            let clear = |a: f64| clearance(below[l], a, b[l]).max(clearance(-above[l], -a, -b[l]));
            *kept = [kept[0].max(clear(a[l]) - 1.0), kept[1].min(1.0 - clear(-a[l]))];
        }
        (kept[0] <= kept[1]).then_some(())?;
    }
    Some(())
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The least value of at + bt² on [−1, 1].
#[inline(always)]
fn least_value(a: f64, b: f64) -> f64 {
    let t = if a.abs() < 2.0 * b { a.abs() / (2.0 * b) } else { 1.0 };
    t * (b * t - a.abs())
}

/// A lower bound, with room for one more rounding, on how far from t = −1 on c + at + bt² stays positive.
#[inline(always)]
fn clearance(c: f64, a: f64, b: f64) -> f64 {
    const ROUNDING: f64 = 4.0 * f64::EPSILON;
    let (height, slope) = (c - a + b, a - 2.0 * b);
    if height <= 0.0 {
        return 0.0;
    }
    let (square, product) = (slope * slope, 4.0 * b * height);
    let root = (square - product + ROUNDING * (square + product.abs()) + 1e-290).max(0.0).sqrt();
    let descent = root - slope + ROUNDING * (root + slope.abs());
    if descent > 0.0 { (2.0 * height / descent).min(4.0) - 4.0 * ROUNDING } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use certisect_bernstein::Power;
    use num_rational::BigRational;
    use num_traits::Zero;

    use super::*;

    /// Cells go down to a few floats, where rounding is the whole error, and the root is at a corner as often as not.
    #[test]
    fn a_planted_root_is_kept_in_cells_of_every_size() {
        let mut state = 1u64;
        let mut draw = move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
        };
        let exact = |x: f64| BigRational::from_float(x).unwrap();
        let mut narrowed = 0;
        for round in 0..60 {
            let (scale, degree) = (10f64.powi(round % 5 * 3 - 6), 2 + round as usize % 3);
            let root = [draw() * scale, draw() * scale, draw()];
            let mut equation = |_| {
                let all = (0..125).map(|k| [k / 25, k / 5 % 5, k % 5]).filter(|e| e.iter().sum::<usize>() <= degree);
                let mut terms: Vec<_> = all.map(|exponents| (exponents, exact(draw()))).collect();
                terms.push(([0; 3], -Power::from_terms(3, terms.clone()).unwrap().evaluate(&root.map(exact))));
                Power::from_terms(3, terms).unwrap()
            };
            let equations: Vec<_> = (0..3 + round % 4).map(&mut equation).collect();
            let terms = Terms::new(&equations, Zero::is_zero).unwrap();
            let mut form = Centred::new(&terms);
            for size in (0..200).map(|k| 0.5f64.powi(k / 4)) {
                let cell = root.map(|x| {
                    let [below, above] = [draw().max(0.0), draw().abs()].map(|share| share * size * x.abs());
                    Interval::new(x - below, (x + above).next_up())
                });
                let kept = form.contract(&cell).expect("there is a root");
                assert!(kept.iter().zip(root).all(|(range, x)| range.contains(x)), "{kept:?} lacks {root:?}");
                narrowed += usize::from(kept[2].width() < 0.1 * cell[2].width());
            }
        }
        assert!(narrowed > 2000, "{narrowed}");
    }
}
