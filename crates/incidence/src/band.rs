//! Where the polynomial of a Taylor model may lie in a band of values.

use crate::taylor::{ROUNDOFF, TERMS, Taylor, upward};
use certisect_interval::Interval;

/// Disjoint closed ranges of τ, in increasing order.
pub(crate) type Ranges = Vec<[f64; 2]>;

/// The rounding error of one Taylor shift of `model` without its constant term.
pub(crate) fn shift_error(model: &Taylor) -> f64 {
    let weighted = model.coefficients.iter().enumerate().skip(1).map(|(k, c)| (3 * k + 2) as f64 * c.abs());
    upward(ROUNDOFF * weighted.sum::<f64>())
}

/// The parts of `within` outside which the polynomial is proved not to lie in `band`. Ends are located to
/// `resolution`, a difference of values.
pub(crate) fn preimage(model: &Taylor, band: Interval, resolution: f64, within: &Ranges) -> Ranges {
    let mut coefficients = model.coefficients;
    let band = band - std::mem::take(&mut coefficients[0]);
    let error = shift_error(model);
    let mut found = Ranges::new();
    // Halving [−1, 1] keeps centres and radii exact.
    let mut stack = vec![(0.0, 1.0)];
    while let Some((centre, radius)) = stack.pop() {
        let (from, to): (f64, f64) = (centre - radius, centre + radius);
        let mut parts = within.iter().map(|r| [r[0].max(from), r[1].min(to)]).filter(|r| r[0] <= r[1]).peekable();
        if parts.peek().is_none() {
            continue;
        }
        let (value, variation) = shifted(coefficients, centre, radius);
        let spread = upward(variation + error);
        let values = Interval::new(-spread, spread) + value;
        if values.intersection(band).is_empty() {
            continue;
        }
        if !values.is_subset(band) && variation > resolution.max(error) && radius > 2.0 * f64::EPSILON {
            stack.extend([(centre + radius / 2.0, radius / 2.0), (centre - radius / 2.0, radius / 2.0)]);
            continue;
        }
        for part in parts {
            match found.last_mut() {
                Some(last) if last[1] >= part[0] => last[1] = part[1],
                _ => found.push(part),
            }
        }
    }
    found
}

/// The value at `centre`, and how far the polynomial can move from it within `radius`.
fn shifted(mut c: [f64; TERMS], centre: f64, radius: f64) -> (f64, f64) {
    for i in 0..TERMS - 1 {
        for k in (i..TERMS - 1).rev() {
            c[k] += centre * c[k + 1];
        }
    }
    (c[0], c[1..].iter().rev().fold(0.0, |sum, c| (sum + c.abs()) * radius))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_planted_roots_and_nothing_else() {
        // (τ + 1/2)(τ − 3/8)²
        let mut model = Taylor::line(0.0703125, -0.234375);
        (model.coefficients[2], model.coefficients[3]) = (-0.25, 1.0);
        let found = preimage(&model, Interval::ZERO, 0.0, &vec![[-1.0, 1.0]]);
        assert_eq!(found.len(), 2);
        for (range, root, width) in [(found[0], -0.5, 2e-14), (found[1], 0.375, 3e-7)] {
            assert!(range[0] <= root && root <= range[1] && range[1] - range[0] < width, "{range:?}");
        }
    }
}
