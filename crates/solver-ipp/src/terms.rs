//! A system as a list of its terms, with all those that moving the origin can give rise to.

use std::collections::{BTreeMap, BTreeSet};

use certisect_bernstein::{Coefficient, Power};

/// Equations are worked on this many at a time.
pub(crate) const LANES: usize = 4;
pub(crate) type Lanes = [f64; LANES];

/// Far more than all the underflows of an expansion can lose.
pub(crate) const UNDERFLOW: f64 = 1e-300;
/// Higher degrees lose too many digits in the power basis, and its bounds are too wide.
const MAX_TOTAL_DEGREE: usize = 8;
/// The most terms of an equation.
const MAX_TERMS: usize = 1 << 12;

type Exponents = Vec<u8>;

/// The terms are 1, each unknown, each unknown's square, and then the others by rising degree.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub unknowns: usize,
    pub equations: usize,
    pub is_quadratic: bool,
    /// Each term but the first is an earlier one times an unknown.
    pub factors: Vec<(usize, usize)>,
    /// Each term's least value on [−1, 1]ⁿ.
    pub least: Vec<f64>,
    /// For each unknown, the terms that have it.
    pub holding: Vec<Vec<usize>>,
    /// For each unknown, the steps of Horner's rule: a term gains the shift times another.
    pub shifts: Vec<Vec<[usize; 2]>>,
    pub blocks: Vec<Block>,
    /// Bounds the relative error of any sum over the terms or the equations, or of a shifted coefficient.
    pub rounding: f64,
}

/// The coefficients of [`LANES`] equations.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub midpoints: Vec<Lanes>,
    /// The radius of each, with the most that it can add to the rounding of an expansion.
    pub errors: Vec<Lanes>,
}

/// Four rows at a time: polynomials on [−1, 1]ⁿ, each within its `noise` of one that is zero at every root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub coefficients: Vec<Lanes>,
    pub noise: Lanes,
    /// The sum of the coefficients' magnitudes.
    pub size: Lanes,
}

impl Terms {
    /// `None` if the degree is high, or the terms are many.
    pub fn new<T: Coefficient>(equations: &[Power<T>], is_zero: impl Fn(&T) -> bool) -> Option<Self> {
        let unknowns = equations[0].degrees().len();
        let mut given = Vec::new();
        for (row, equation) in equations.iter().enumerate() {
            for (index, value) in equation.coefficients().iter().enumerate().filter(|(_, value)| !is_zero(value)) {
                given.push((row, exponents(index, equation.degrees())?, value.enclosure()));
            }
        }
        let all = with_divisors(unknowns, given.iter().map(|term| term.1.clone()).collect())?;
        let places: BTreeMap<_, _> = all.iter().zip(0..).collect();
        let below = |term: usize, axis: usize| places[&lowered(&all[term], axis)];
        let holding: Vec<Vec<_>> =
            (0..unknowns).map(|axis| (0..all.len()).filter(|&term| all[term][axis] > 0).collect()).collect();
        let shifts = |axis: usize| {
            let passes =
                (0..MAX_TOTAL_DEGREE as u8).flat_map(|pass| holding[axis].iter().rev().map(move |t| (pass, *t)));
            passes.filter(|&(pass, term)| all[term][axis] > pass).map(|(_, term)| [below(term, axis), term]).collect()
        };
        let factor = |term: usize| all[term].iter().position(|&e| e > 0).map_or((0, 0), |k| (below(term, k), k));

        let rounding = (all.len() + equations.len() + unknowns + 4 * MAX_TOTAL_DEGREE) as f64 * f64::EPSILON;
        let empty = Block { midpoints: vec![[0.0; LANES]; all.len()], errors: vec![[UNDERFLOW; LANES]; all.len()] };
        let mut blocks = vec![empty; equations.len().div_ceil(LANES)];
        for (row, exponents, value) in &given {
            let (block, term, mid) = (&mut blocks[row / LANES], places[exponents], value.mid());
            block.midpoints[term][row % LANES] = mid;
            block.errors[term][row % LANES] += (*value - mid).mag() + rounding * mid.abs();
        }
        given.iter().all(|term| term.2.is_finite()).then(|| Self {
            unknowns,
            equations: equations.len(),
            is_quadratic: all.iter().all(|term| total(term) <= 2),
            factors: (0..all.len()).map(factor).collect(),
            least: all.iter().map(|term| if term.iter().all(|e| e % 2 == 0) { 0.0 } else { -1.0 }).collect(),
            shifts: (0..unknowns).map(shifts).collect(),
            holding: holding.clone(),
            blocks,
            rounding,
        })
    }

    pub fn len(&self) -> usize {
        self.factors.len()
    }
}

/// Those of the coefficient at `index` of a tensor, unless they add up to too much.
fn exponents(mut index: usize, degrees: &[usize]) -> Option<Exponents> {
    let mut exponents = vec![0; degrees.len()];
    for (exponent, degree) in exponents.iter_mut().zip(degrees).rev() {
        (*exponent, index) = (u8::try_from(index % (degree + 1)).ok()?, index / (degree + 1));
    }
    (total(&exponents) <= MAX_TOTAL_DEGREE).then_some(exponents)
}

fn total(exponents: &[u8]) -> usize {
    exponents.iter().map(|&exponent| usize::from(exponent)).sum()
}

fn lowered(exponents: &[u8], axis: usize) -> Exponents {
    let mut lower = exponents.to_vec();
    lower[axis] -= 1;
    lower
}

/// The terms in their order, unless there are too many.
fn with_divisors(unknowns: usize, mut waiting: Vec<Exponents>) -> Option<Vec<Exponents>> {
    let power = |exponent: u8| (0..unknowns).map(move |k| (0..unknowns).map(|j| exponent * u8::from(j == k)).collect());
    let mut all: Vec<Exponents> = [vec![0; unknowns]].into_iter().chain(power(1)).chain(power(2)).collect();
    let mut seen: BTreeSet<_> = all.iter().cloned().collect();
    while let Some(term) = waiting.pop() {
        if seen.insert(term.clone()) {
            waiting.extend((0..unknowns).filter(|&axis| term[axis] > 0).map(|axis| lowered(&term, axis)));
            all.push(term);
            (all.len() <= MAX_TERMS).then_some(())?;
        }
    }
    all[1 + 2 * unknowns..].sort_by_key(|term| total(term));
    Some(all)
}
