//! The rounded description of an arc of a carrier, and what the rounding costs (*Forms*).

use std::f64::consts::TAU;

use certisect_geometry::Form;
use certisect_interval::Interval;
use certisect_space::vector as rounded;

use super::carrier::{Carrier, Locus};
use super::vector::{cross, exact, middle, scale};
use certisect_interval::counted::up;

/// The form of a range of a circle, and a bound of their distance both ways. A range within `slip` of a whole turn is
/// called one.
pub(super) fn circle(carrier: &Carrier, [start, end]: [f64; 2], slip: f64) -> (Form, f64) {
    let (meant, radius) = (carrier.locus.turned(Interval::point(start).sin_cos()), carrier.size);
    let [x_axis, y_axis] = [meant.x, meant.y].map(|direction| rounded::unit(middle(direction)));
    let (centre, axis) = (middle(meant.centre), rounded::unit(rounded::cross(x_axis, y_axis)));
    // The `f64` for 2π may be read as itself or as the whole turn.
    let (angle, read_as) = if (end - start - TAU).abs() <= slip {
        (TAU, Interval::TAU)
    } else {
        (end - start, Interval::point(end - start))
    };

    let [x, y] = [exact(x_axis), cross(exact(axis), exact(x_axis))].map(|unit| scale(unit, Interval::point(radius)));
    let written = Locus { round: true, centre: exact(centre), x, y };
    let overrun = (Interval::point(end) - start - read_as).mag();
    (Form::circle(centre, [axis, x_axis], radius, angle), up(carrier.deviation(&meant, &written) + radius * overrun))
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use certisect_geometry::Frame;
    use num_rational::BigRational;
    use num_traits::{One, Zero};

    use super::*;

    fn rational(x: f64) -> BigRational {
        BigRational::from_float(x).unwrap()
    }

    /// The cosine and the sine, to 2⁻¹⁵⁰ for angles up to 16.
    fn turn(angle: &BigRational) -> [BigRational; 2] {
        let grid = rational(2f64.powi(200));
        let (mut sums, mut term) = ([BigRational::zero(), BigRational::zero()], BigRational::one());
        for k in 0..120 {
            sums[k % 2] += if k % 4 < 2 { term.clone() } else { -&term };
            term = (term * angle * &grid / rational(k as f64 + 1.0)).round() / &grid;
        }
        sums
    }

    #[test]
    fn the_bound_holds_in_exact_arithmetic_and_is_only_rounding() {
        // The exact frame is rational, and no `f64` holds its directions.
        let (x, y, z) = ([2.0, 3.0, 6.0], [3.0, -6.0, 2.0], [6.0, 2.0, -3.0]);
        let [along, across, _] = Frame::with_x_axis([0.0; 3], z, x).unwrap().enclosed_axes();
        for (radius, range) in [(1.0, [0.0, 1.0]), (1e6, [-6.9, -0.7]), (3.3, [5.1, 5.1 + TAU]), (1e-3, [0.1, 3.0])] {
            let thirds = [1.0, -2000.0, 5.0];
            let carrier = Carrier::circle(exact(thirds).map(|x| x / 3.0), [along, across], radius);
            let (Form::Circle { center, axis, x_axis, angle, .. }, bound) = circle(&carrier, range, 1e-14) else {
                panic!("not a circle")
            };
            assert!(bound < 1e-12 + 2e-14 * radius, "{bound}");
            let [center, axis, x_axis] = [center, axis, x_axis].map(|vector| vector.map(rational));
            let y_axis: [_; 3] =
                from_fn(|k| &axis[(k + 1) % 3] * &x_axis[(k + 2) % 3] - &axis[(k + 2) % 3] * &x_axis[(k + 1) % 3]);
            for share in [0.0, 0.375, 1.0].map(rational) {
                let [cos, sin] = turn(&(rational(angle) * &share));
                let [a, b] = turn(&(rational(range[0]) + (rational(range[1]) - rational(range[0])) * share));
                let apart = |k: usize| {
                    let written = &center[k] + (&x_axis[k] * &cos + &y_axis[k] * &sin) * rational(radius);
                    let outward = (rational(x[k]) * &a + rational(y[k]) * &b) / rational(7.0);
                    written - rational(thirds[k]) / rational(3.0) - outward * rational(radius)
                };
                assert!((0..3).map(|k| apart(k).pow(2)).sum::<BigRational>() <= rational(bound).pow(2));
            }
        }
    }
}
