//! Float coefficients that carry a proved bound on their error. The lemmas are in `docs/proofs/bernstein.md`.

mod bounds;
mod centred;
mod evaluate;
mod kernel;

use certisect_interval::Interval;
use smallvec::SmallVec;

use crate::tensor::{Degrees, Tensor, check_domain, stride};
use crate::{Bernstein, Coefficient, Error};

/// A midpoint, which is finite, and a radius, which is not negative and may be infinite.
type Ball = [f64; 2];

/// A polynomial over a box, each coefficient a float with a radius that bounds its error.
///
/// It stands for every polynomial whose coefficients lie within the radii. Each operation widens the radii by a bound
/// on its own rounding, so the result stands for the exact result of each. All arguments and derivatives are in the
/// coordinates of the box, which moves with each restriction, so no map back to the original box has to be rounded.
///
/// Operations work in place or reuse their output's memory. They use AVX2 where the processor has it, and give the same
/// bits either way. An `axis` or a point that does not suit the number of variables panics, as indexing does.
#[derive(Debug, PartialEq)]
pub struct BallBernstein {
    degrees: Degrees,
    domain: SmallVec<[[f64; 2]; 8]>,
    balls: Vec<Ball>,
}

/// Memory that the operations of [`BallBernstein`] reuse from call to call.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    current: Vec<[f64; 2]>,
    next: Vec<[f64; 2]>,
    weights: Vec<[f64; 2]>,
    values: Vec<f64>,
}

impl BallBernstein {
    /// Encloses `polynomial`, with its unit box placed on `domain`.
    pub fn new<T: Coefficient>(polynomial: &Bernstein<T>, domain: &[[f64; 2]]) -> Result<Self, Error> {
        check_domain(polynomial.variable_count(), domain)?;
        let balls = polynomial.coefficients().iter().map(|coefficient| ball(coefficient.enclosure())).collect();
        Ok(Self { degrees: polynomial.degrees().into(), domain: domain.into(), balls })
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    /// The box that the coefficients are over.
    pub fn domain(&self) -> &[[f64; 2]] {
        &self.domain
    }

    /// The number of coefficients.
    pub fn size(&self) -> usize {
        self.balls.len()
    }

    /// The coefficients as intervals.
    pub fn to_intervals(&self) -> Bernstein<Interval> {
        Bernstein(Tensor { degrees: self.degrees.clone(), entries: self.balls.iter().copied().map(interval).collect() })
    }

    /// Moves the box's range along `axis` to `range`, by de Casteljau's algorithm.
    ///
    /// The new range may reach outside the old one, though the radii grow quickly there. Panics unless its width is
    /// finite and positive.
    pub fn restrict(&mut self, axis: usize, range: [f64; 2]) {
        assert!(range[0] < range[1] && (range[1] - range[0]).is_finite(), "the range needs a finite, positive width");
        let old = std::mem::replace(&mut self.domain[axis], range);
        if old != range && self.degrees[axis] > 0 {
            let plan = kernel::Plan::new(self.degrees[axis], old, range);
            kernel::restrict(&mut self.balls, stride(&self.degrees, axis), &plan);
        }
    }

    /// Keeps the part below `at` along `axis`, and puts the part above it in `upper`.
    ///
    /// Panics unless `at` is strictly inside the box.
    pub fn split(&mut self, axis: usize, at: f64, upper: &mut Self) {
        let [lo, hi] = self.domain[axis];
        upper.clone_from(self);
        upper.restrict(axis, [at, hi]);
        self.restrict(axis, [lo, at]);
    }

    /// Becomes the sum of `terms`, each times its weight.
    ///
    /// Panics unless there is a term, a weight for each, and the terms share their degrees and their box.
    pub fn set_combination(&mut self, weights: &[f64], terms: &[Self]) {
        let first = &terms[0];
        let alike = terms[1..].iter().all(|term| term.degrees == first.degrees && term.domain == first.domain);
        assert!(alike && weights.len() == terms.len(), "the terms need one basis, and a weight each");
        self.copy_basis(first);
        self.balls.clear();
        self.balls.resize(first.size(), [0.0; 2]);
        kernel::combine(&mut self.balls, weights, terms);
    }

    fn copy_basis(&mut self, source: &Self) {
        self.degrees.clear();
        self.degrees.extend_from_slice(&source.degrees);
        self.domain.clear();
        self.domain.extend_from_slice(&source.domain);
    }
}

/// The constant zero, in no variables.
impl Default for BallBernstein {
    fn default() -> Self {
        Self { degrees: Degrees::new(), domain: SmallVec::new(), balls: vec![[0.0; 2]] }
    }
}

impl Clone for BallBernstein {
    fn clone(&self) -> Self {
        Self { degrees: self.degrees.clone(), domain: self.domain.clone(), balls: self.balls.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.copy_basis(source);
        self.balls.clone_from(&source.balls);
    }
}

fn ball(interval: Interval) -> Ball {
    if !(interval.lo().is_finite() && interval.hi().is_finite()) {
        return kernel::UNKNOWN;
    }
    let mid = interval.mid();
    [mid, (interval - mid).mag()]
}

fn interval([mid, radius]: Ball) -> Interval {
    Interval::new(-radius, radius) + mid
}
