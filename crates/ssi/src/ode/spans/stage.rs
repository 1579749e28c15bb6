//! Polynomials over ranges of time, and the distance between them (*Deviation* in `docs/proofs/ode-tracing.md`).

use std::array::from_fn;

use certisect_interval::Interval;
use certisect_ode_validated::Step;

use crate::proof::bezier::{Bezier, DEGREE};
use certisect_interval::counted::V4;

/// Four parameters, and then three coordinates.
pub(super) const LANES: usize = 7;
/// A difference is bounded on this many parts. The sum of a power series' magnitudes is tight only on short ones.
const PARTS: u32 = 8;

/// A curve over a range of time: polynomials in the fraction of the range, and what to add to them.
pub(super) struct Stage {
    pub times: [f64; 2],
    terms: [Vec<Interval>; LANES],
    errors: [Interval; LANES],
}

/// The polynomial at `offset + scale·x`.
fn composed(terms: &[Interval], offset: Interval, scale: Interval) -> Vec<Interval> {
    let mut terms = terms.to_vec();
    for done in 1..terms.len() {
        for k in (done..terms.len()).rev() {
            let carried = terms[k] * offset;
            terms[k - 1] += carried;
        }
    }
    let mut power = Interval::ONE;
    for term in &mut terms[1..] {
        power *= scale;
        *term *= power;
    }
    terms
}

impl Stage {
    /// A step whose variables are the lanes divided by `units`.
    pub fn of_step(step: &Step, units: [f64; LANES]) -> Self {
        let polynomials: [_; LANES] = from_fn(|k| step.polynomial(k));
        Self {
            times: [step.start(), step.end()],
            terms: from_fn(|k| polynomials[k].0.iter().map(|&term| Interval::point(term) * units[k]).collect()),
            errors: from_fn(|k| polynomials[k].1 * units[k]),
        }
    }

    pub fn of_curves(times: [f64; 2], params: &Bezier, model: &Bezier) -> Self {
        let powers = |lane: usize| {
            let mut terms = [params, model][lane / 4].0.map(|control| Interval::point(control[lane % 4]));
            // The k-th coefficient is the k-th difference times a binomial.
            for order in 1..=DEGREE {
                let previous = terms;
                (order..=DEGREE).for_each(|i| terms[i] -= previous[i - 1]);
            }
            let mut binomial = 1;
            for k in 1..=DEGREE {
                binomial = binomial * (DEGREE + 1 - k) / k;
                terms[k] *= Interval::point(binomial as f64);
            }
            terms.to_vec()
        };
        Self { times, terms: from_fn(powers), errors: [Interval::ZERO; LANES] }
    }

    /// The parameters and the position, each with its derivative by time. Only guesses.
    pub fn jet(&self, time: f64) -> [(V4, V4); 2] {
        let length = self.times[1] - self.times[0];
        let fraction = (time - self.times[0]) / length;
        let horner =
            |(value, slope): (f64, f64), term: &Interval| (value * fraction + term.mid(), slope * fraction + value);
        let lane = |k: usize| self.terms.get(k).map_or((0.0, 0.0), |terms| terms.iter().rfold((0.0, 0.0), horner));
        [0, 4].map(|first| (V4::from_fn(|k| lane(first + k).0), V4::from_fn(|k| lane(first + k).1 / length)))
    }

    /// One lane's polynomial in the fraction of another range.
    fn over(&self, lane: usize, [from, to]: [f64; 2]) -> Vec<Interval> {
        let length = Interval::point(self.times[1]) - self.times[0];
        let (offset, scale) = (Interval::point(from) - self.times[0], Interval::point(to) - from);
        composed(&self.terms[lane], offset / length, scale / length)
    }

    /// The stages that share more than an instant with this one. They must be in order.
    pub fn overlapping<'a>(&self, stages: &'a [Self]) -> &'a [Self] {
        let first = stages.partition_point(|stage| stage.times[1] <= self.times[0]);
        &stages[first..stages.partition_point(|stage| stage.times[0] < self.times[1]).max(first)]
    }

    /// Bounds each lane's distance from a curve at equal times. The stages must cover this one without gaps.
    pub fn deviation(&self, stages: &[Self]) -> [f64; LANES] {
        let on = |other: &Self, lane: usize| {
            let shared = [self.times[0].max(other.times[0]), self.times[1].min(other.times[1])];
            let (ours, theirs) = (self.over(lane, shared), other.over(lane, shared));
            let term = |terms: &[Interval], k: usize| terms.get(k).copied().unwrap_or(Interval::ZERO);
            let count = ours.len().max(theirs.len());
            let difference: Vec<_> = (0..count).map(|k| term(&ours, k) - term(&theirs, k)).collect();
            let radius = Interval::point(0.5 / f64::from(PARTS));
            let range = |part: u32| {
                let terms = composed(&difference, radius * f64::from(2 * part + 1), radius);
                terms[1..].iter().fold(terms[0], |sum, &term| sum + term.hull(-term))
            };
            let total =
                (0..PARTS).map(range).fold(Interval::EMPTY, Interval::hull) + self.errors[lane] - other.errors[lane];
            if total.is_finite() { total.mag() } else { f64::INFINITY }
        };
        from_fn(|lane| self.overlapping(stages).iter().map(|other| on(other, lane)).fold(0.0, f64::max))
    }
}
