//! Taylor models as enclosures of functions of τ ∈ [−1, 1] (*Models*).

use super::boxes::{Cell, Column, Vector, length_bound, symmetric};
use crate::steer::ORDER;
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, UNIT};
use certisect_taylor::Univariate;
use std::array::from_fn;

/// Exactly `centre + slope·τ`.
pub(crate) fn line(centre: f64, slope: f64) -> Univariate {
    let mut line = Univariate::variable(0, slope, ORDER);
    line.set(0, 0, centre);
    line
}

pub(crate) fn zeros<const N: usize>() -> [Univariate; N] {
    from_fn(|_| Univariate::constant(0.0, ORDER))
}

/// The line from `from` at τ = −1 to `to` at τ = 1. Each of its coefficients is rounded once.
pub(super) fn between([from, to]: [f64; 2]) -> Univariate {
    let (centre, slope) = (0.5 * from + 0.5 * to, 0.5 * to - 0.5 * from);
    line(centre, slope).widened(UNIT * (centre.abs() + slope.abs()))
}

/// Encloses `weights · rows`. A zero weight ignores its row.
pub(crate) fn weighted(weights: Column, rows: &Column<Univariate>) -> Univariate {
    let terms = (0..4).filter(|&i| weights[i] != 0.0).map(|i| rows[i].scaled(weights[i]));
    terms.reduce(|sum, term| sum.plus(&term)).unwrap_or_else(|| line(0.0, 0.0))
}

/// False if nothing is known of the function, not even that it is defined.
pub(crate) fn is_known(model: &Univariate) -> bool {
    model.norm().is_finite()
}

pub(super) fn range(model: &Univariate) -> Interval {
    if is_known(model) { symmetric(model.radius()) + model.head() } else { Interval::ENTIRE }
}

/// The same functions on a part of the range, in either direction, stretched to [−1, 1].
pub(super) fn part(model: &Univariate, ends: [f64; 2]) -> Univariate {
    let tau = between(ends);
    let steepness: f64 = (1..=model.degree()).map(|k| k as f64 * model.get(k, 0).abs()).sum();
    model.restricted([tau.head(), 0.0], [tau.get(1, 0), 0.0]).widened(steepness * tau.error())
}

/// Every value at `tau`.
pub(super) fn value(model: &Univariate, tau: f64) -> Interval {
    (0..=model.degree()).rfold(Interval::ZERO, |sum, k| sum * tau + model.get(k, 0)) + symmetric(model.error())
}

/// A model for each coordinate, or for each unknown.
#[derive(Clone)]
pub(crate) struct Models(pub [Univariate; 3]);

impl Models {
    fn each<T>(&self, of: impl Fn(&Univariate) -> T) -> [T; 3] {
        self.0.each_ref().map(of)
    }

    pub fn range(&self) -> Cell {
        self.each(range)
    }

    pub fn part(&self, ends: [f64; 2]) -> Self {
        Self(self.each(|model| part(model, ends)))
    }

    pub fn at(&self, tau: f64) -> Cell {
        self.each(|model| value(model, tau))
    }

    /// Bounds the distance between two paths at any one τ.
    pub fn distance(&self, other: &Self) -> Bound {
        length_bound(from_fn(|k| self.0[k].minus(&other.0[k]).norm()))
    }

    /// About the point at `tau`.
    pub fn guess(&self, tau: f64) -> Vector {
        self.each(|model| model.at([tau, 0.0]))
    }

    /// About the derivative there.
    pub fn slope(&self, tau: f64) -> Vector {
        self.each(|model| (1..=model.degree()).rfold(0.0, |sum, k| sum * tau + k as f64 * model.get(k, 0)))
    }

    /// The coefficients of one order.
    pub fn term(&self, order: usize) -> Vector {
        self.each(|model| model.get(order, 0))
    }

    /// About the size of the terms from order `first` on.
    pub fn tail(&self, first: usize) -> Vector {
        self.each(|model| (first..=model.degree()).map(|k| model.get(k, 0).abs()).sum())
    }
}
