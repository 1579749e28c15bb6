//! Guesses about a surface that folds back along an edge of cusps.

use certisect_interval::counted::{V4, below};
use certisect_taylor::{Bivariate, Univariate};

use crate::steer;

/// The quotient of two series, where the divisor vanishes along a smooth curve and the dividend with it.
pub(crate) fn quotient(dividend: &Bivariate, divisor: &Bivariate) -> Bivariate {
    if divisor.get(1, 0).abs() > divisor.get(0, 1).abs() {
        return quotient(&dividend.transposed(), &divisor.transposed()).transposed();
    }
    let [head, along, across] = [divisor.head(), divisor.get(1, 0), divisor.get(0, 1)];
    let (order, divisor) = (dividend.order(), divisor.as_guess(dividend.order()));
    let mut guess = Bivariate::constant(0.0, order);
    // Each pass divides what is left by the divisor's affine part, from the highest power of y down.
    for _ in 0..steer::DIVISION_PASSES {
        let (rest, mut step) = (dividend.minus(&guess.times(&divisor)), Bivariate::constant(0.0, order));
        for (i, j) in (0..order - 1).rev().flat_map(|i| (0..order - 1 - i).map(move |j| (i, j))) {
            let known = head * step.get(j, i + 1) + if j > 0 { along * step.get(j - 1, i + 1) } else { 0.0 };
            step.set(j, i, (rest.get(j, i + 1) - known) / across);
        }
        guess.accumulate(1.0, &step);
    }
    guess
}

/// The first coordinates of two points at `y = middle ± half` that agree in the first two of three functions, and their
/// difference in the third.
fn level_pair(functions: &impl Fn([f64; 2]) -> V4, middle: f64, half: f64, mut x: [f64; 2]) -> ([f64; 2], f64) {
    const STEP: f64 = 1e-6;
    let at = |end: usize, x: f64| functions([x, middle + [half, -half][end]]);
    for _ in 0..steer::PAIR_STEPS {
        let ends = [0, 1].map(|end| at(end, x[end]));
        let (apart, [first, second]) =
            (ends[0] - ends[1], [0, 1].map(|end| (at(end, x[end] + STEP) - ends[end]) * STEP.recip()));
        let determinant = second[0] * first[1] - first[0] * second[1];
        let step = |other: V4| (other[0] * apart[1] - other[1] * apart[0]) / determinant;
        x = [x[0] - step(second), x[1] - step(first)];
    }
    (x, (at(0, x[0]) - at(1, x[1]))[2])
}

/// Two curves with one position at each t, whose y differ by twice `centre + radius t`. A centre of zero makes them
/// one curve, which runs through the tip of a swallowtail.
pub(crate) fn double_curve(
    functions: &impl Fn([f64; 2]) -> V4,
    [centre, radius]: [f64; 2],
) -> Option<[[Univariate; 2]; 2]> {
    let (mut x, mut middle, mut middles) = ([0.0; 2], 0.0, Vec::new());
    // Rounding moves the middle of a pair by its error over the cube of their distance, so only far pairs tell it.
    for &t in if centre == 0.0 { &[1.0, 0.8, 0.55][..] } else { &[1.0, 0.8, 0.3, -0.3, -0.8, -1.0] } {
        let half = centre + radius * t;
        for _ in 0..steer::PAIR_STEPS {
            let (here, step) = (level_pair(functions, middle, half, x), half / 64.0);
            let beside = level_pair(functions, middle + step, half, here.0).1;
            (x, middle) = (here.0, middle - step * here.1 / (beside - here.1));
            below(middle.abs(), 1.0).then_some(())?;
        }
        middles.extend([(t, middle)].into_iter().chain((centre == 0.0).then_some((-t, middle))));
    }
    let middle = interpolant(middles);
    let pairs: [(f64, [f64; 2]); 12] = std::array::from_fn(|index| {
        let t = (std::f64::consts::PI * (index as f64 + 0.5) / 12.0).cos();
        x = level_pair(functions, middle.at([t, 0.0]), centre + radius * t, x).0;
        (t, x)
    });
    let [first, second] = [0, 1].map(|k| interpolant(pairs.iter().map(|&(t, x)| (t, x[k])).collect()));
    let half = Univariate::variable(0, radius, 15).shifted(centre);
    Some([[first, middle.plus(&half)], [second, middle.minus(&half)]])
}

/// The polynomial through some points, by Newton's divided differences.
fn interpolant(mut points: Vec<(f64, f64)>) -> Univariate {
    for order in 1..points.len() {
        for k in (order..points.len()).rev() {
            points[k].1 = (points[k].1 - points[k - 1].1) / (points[k].0 - points[k - order].0);
        }
    }
    let step = |sum: Univariate, &(t, difference): &(f64, f64)| {
        sum.times(&Univariate::variable(0, 1.0, 15).shifted(-t)).shifted(difference)
    };
    points.iter().rev().fold(Univariate::constant(0.0, 15), step).as_guess(15)
}
