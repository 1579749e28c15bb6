//! Where the polynomial of a Taylor model may lie in a band of values (*Models*).

use super::boxes::symmetric;
use crate::steer::ORDER;
use certisect_interval::Interval;
use certisect_interval::counted::{UNIT, up};
use certisect_space::ranges::union_of;
use certisect_taylor::Univariate;

/// Bounds the error of [`shifted`]. A term of order k is rounded at most 3k times by the shift, and twice by the sum.
pub(crate) fn shift_error(model: &Univariate) -> f64 {
    up(UNIT * (1..=model.degree()).map(|k| (3 * k + 2) as f64 * model.get(k, 0).abs()).sum::<f64>())
}

/// The value at `centre` without the constant term, and how far the polynomial can move from it within `radius`.
///
/// A restriction of the series would tell the same, but is several times as slow on the lines that are common here.
fn shifted(model: &Univariate, centre: f64, radius: f64) -> (f64, f64) {
    let (degree, mut c) = (model.degree(), [0.0; ORDER + 1]);
    (1..=degree).for_each(|k| c[k] = model.get(k, 0));
    for i in 0..degree {
        (i..degree).rev().for_each(|k| c[k] += centre * c[k + 1]);
    }
    (c[0], c[1..=degree].iter().rfold(0.0, |sum, c| (sum + c.abs()) * radius))
}

/// The parts of `within` outside which the polynomial is proved not to lie in `band`. Ends are located to
/// `resolution`, a difference of values.
pub(super) fn preimage(model: &Univariate, band: Interval, resolution: f64, within: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let (band, error, mut found) = (band - model.head(), shift_error(model), Vec::new());
    // Halving [−1, 1] keeps centres and radii exact.
    let mut stack = vec![(0.0, 1.0)];
    while let Some((centre, radius)) = stack.pop() {
        let (from, to): (f64, f64) = (centre - radius, centre + radius);
        let mut parts = within.iter().map(|r| [r[0].max(from), r[1].min(to)]).filter(|r| r[0] <= r[1]).peekable();
        if parts.peek().is_none() {
            continue;
        }
        let (value, variation) = shifted(model, centre, radius);
        let values = symmetric(up(variation + error)) + value;
        if values.intersection(band).is_empty() {
            continue;
        }
        if !values.is_subset(band) && variation > resolution.max(error) && radius > 2.0 * f64::EPSILON {
            stack.extend([(centre + radius / 2.0, radius / 2.0), (centre - radius / 2.0, radius / 2.0)]);
            continue;
        }
        found.extend(parts);
    }
    union_of(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use certisect_exact::{Polynomial, assert_within, exact};

    #[test]
    fn the_error_bounds_that_of_a_shift() {
        let mut random = certisect_exact::Random(1);
        for _ in 0..40 {
            let (mut model, centre) = (random.series::<1, 20>(ORDER, 0.8), random.signed());
            model.set(0, 0, 0.0);
            let truth = Polynomial::of(&model).on_axis(&exact(centre));
            assert_within(truth - exact(shifted(&model, centre, 0.0).0), shift_error(&model));
        }
    }

    #[test]
    fn finds_planted_roots_and_nothing_else() {
        // (τ + 1/2)(τ − 3/8)²
        let mut model = crate::proof::model::line(0.0703125, -0.234375);
        model.set(2, 0, -0.25);
        model.set(3, 0, 1.0);
        let found = preimage(&model, Interval::ZERO, 0.0, &[[-1.0, 1.0]]);
        assert_eq!(found.len(), 2);
        for (range, root, width) in [(found[0], -0.5, 2e-14), (found[1], 0.375, 3e-7)] {
            assert!(range[0] <= root && root <= range[1] && range[1] - range[0] < width, "{range:?}");
        }
    }
}
