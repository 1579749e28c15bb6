//! Guesses where the zeros of a function of two variables are.

use certisect_interval::counted::{UNIT, below};
use certisect_taylor::{Bivariate, Univariate};
use smallvec::SmallVec;

use crate::proof::slices::{CAUCHY, CORE, Cluster, Slices, binomial};
use crate::steer;

/// The highest order of contact that is recognised.
const MAX_ORDER: usize = CAUCHY.len() - 1;

/// The order `m` and the direction across which the `m`-th derivative seems to keep its sign on the unit square.
pub(crate) fn dominant_order(function: &Bivariate, lowest: usize) -> Option<(usize, usize)> {
    let degree = function.degree();
    let mut norms = [[0.0; 12]; 2];
    for i in 0..=degree {
        for j in 0..=degree - i {
            norms[0][j] += function.get(j, i).abs();
            norms[1][i] += function.get(j, i).abs();
        }
    }
    (lowest..=MAX_ORDER.min(degree)).find_map(|order| {
        let leading = [function.get(order, 0).abs(), function.get(0, order).abs()];
        let across = usize::from(leading[1] > leading[0]);
        let total: f64 = (order..=degree).map(|power| binomial(power, order) * norms[across][power]).sum();
        (total + function.error() < steer::DOMINANT * leading[across]).then_some((order, across))
    })
}

impl Slices {
    /// Guesses the curve near `start` on which the `order`-th derivative vanishes, by Newton's method on series.
    pub fn level_curve(&self, order: usize, start: Univariate) -> Option<Univariate> {
        let derived = self
            .rows()
            .iter()
            .enumerate()
            .skip(order)
            .map(|(power, row)| row.scaled(binomial(power, order)).as_guess(15));
        let derivative = Self::of_rows(derived.collect());
        let mut graph = start.as_guess(15);
        let mut head = graph.head();
        for _ in 0..40 {
            let (value, slope) =
                derivative.rows().iter().rev().fold((0.0, 0.0), |(v, s), row| (v * head + row.head(), s * head + v));
            head -= value / slope;
            if !below(4.0 * UNIT * head.abs(), (value / slope).abs()) {
                break;
            }
        }
        graph.set(0, 0, head);
        for _ in 0..5 {
            if !below(graph.norm(), 2.0) {
                return None;
            }
            let [value, slope] = derivative.taylor(&graph);
            let step = value.times(&slope.as_guess(15).reciprocal_guess());
            graph = graph.minus(&step).as_guess(15);
            if step.as_guess(15).norm() < steer::SERIES_CONVERGED * graph.variation() || derivative.rows().len() <= 2 {
                break;
            }
        }
        below(graph.norm(), CORE).then_some(graph)
    }
}

impl Cluster {
    /// Guesses for the curves of zeros, if the middle slice has as many as the order allows.
    pub fn branches(&self) -> Option<SmallVec<[Univariate; 2]>> {
        let mut middle: Vec<f64> = self.terms().iter().map(Univariate::head).collect();
        middle.push(self.sign() * self.leading());
        let roots = real_roots(&middle, 2.0 * self.width());
        (roots.len() == self.terms().len())
            .then(|| roots.iter().map(|&root| self.centre().clone().shifted(root)).collect())
    }
}

/// The sign changes of a polynomial within `reach` of zero, found between those of its derivative.
fn real_roots(coefficients: &[f64], reach: f64) -> Vec<f64> {
    if coefficients.len() < 2 {
        return Vec::new();
    }
    let at = |x: f64| coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c);
    let derivative: Vec<f64> = coefficients.iter().enumerate().skip(1).map(|(power, c)| power as f64 * c).collect();
    let cuts: Vec<f64> = [-reach].into_iter().chain(real_roots(&derivative, reach)).chain([reach]).collect();
    let bisect = |pair: &[f64]| {
        let (mut lo, mut hi) = (pair[0], pair[1]);
        let rising = at(lo) < 0.0;
        (rising != (at(hi) < 0.0)).then(|| {
            for _ in 0..20 {
                let middle = 0.5 * (lo + hi);
                *(if (at(middle) < 0.0) == rising { &mut lo } else { &mut hi }) = middle;
            }
            lo
        })
    };
    cuts.windows(2).filter_map(bisect).collect()
}
