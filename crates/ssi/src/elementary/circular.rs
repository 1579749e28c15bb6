//! The cosine and sine of a polynomial, by the recurrence of `E' = i a' E` (*Fitting*).

use std::array::from_fn;

use certisect_interval::Interval;

use crate::proof::bezier::{DEGREE, Powers};
use certisect_interval::counted::{UNIT, V4, up};
use certisect_taylor::Univariate;

const ORDER: usize = Univariate::MAX_ORDER;

/// The cosine and the sine of the first lane, and then those of the second.
///
/// The errors bound the values on `[-1, 1]`, and not the norm of series. Sums and products keep that property.
pub(super) fn cos_sin(angles: &Powers) -> [Univariate; 4] {
    let [(sin_u, cos_u), (sin_v, cos_v)] =
        [0, 1].map(|lane| (Interval::point(angles.centre[lane]) + angles.terms[0][lane]).sin_cos());
    let heads = [cos_u, sin_u, cos_v, sin_v];
    let rates: [V4; DEGREE + 1] = from_fn(|k| {
        let [u, v] = angles.terms[k].half(0);
        V4([-u, u, -v, v]) * k as f64
    });
    let swapped = |V4([a, b, c, d]): V4| V4([b, a, d, c]);
    let mut terms = [V4(heads.map(Interval::mid)); ORDER + 1];
    for n in 1..=ORDER {
        let sum = (1..=DEGREE.min(n)).fold(V4::ZERO, |sum, k| sum + rates[k] * swapped(terms[n - k]));
        terms[n] = sum.map(|x| x / n as f64);
    }
    // What the recurrence leaves of the differential equation: its roundings, and the terms above the order.
    let (mut norm, mut swing, mut tail) = (V4::ZERO, V4::ZERO, V4::ZERO);
    for k in 1..=DEGREE {
        norm += terms[ORDER + 1 - k].abs();
        swing += rates[k].abs() * (k as f64).recip();
        tail += rates[k].abs() * norm;
    }
    norm = terms[..=ORDER - DEGREE].iter().fold(norm, |sum, term| sum + term.abs());
    let defect = V4(heads.map(Interval::rad)) + tail * (ORDER as f64).recip() + swing * norm * (10.0 * UNIT);
    from_fn(|lane| {
        let mut series = Univariate::constant(0.0, ORDER);
        terms.iter().enumerate().for_each(|(power, term)| series.set(power, 0, term[lane]));
        series.set_error(up(defect[lane] + defect[lane ^ 1] + angles.error[lane / 2]));
        series
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_covers_the_terms_that_are_left_out() {
        for size in [0.01, 0.3, 1.0] {
            let terms = from_fn(|k| V4([size / (k + 1) as f64, -size * (k % 3) as f64 / 4.0, 0.0, 0.0]));
            let angles = Powers { centre: V4([5.0, -1.0, 0.0, 0.0]), terms, error: V4::ZERO };
            for (lane, series) in cos_sin(&angles).iter().enumerate() {
                for t in [-1.0, -0.3, 0.8, 1.0] {
                    let angle = angles.centre[lane / 2] + angles.series(lane / 2).at([t, 0.0]);
                    let miss = series.at([t, 0.0]) - if lane % 2 == 0 { angle.cos() } else { angle.sin() };
                    assert!(miss.abs() <= series.error() + 1e-14 && series.error() < size * size, "{size} {lane} {t}");
                }
            }
        }
    }
}
