//! Bounds how far a curve in model space is from an implicit surface (*Separation* in `docs/proofs.md`).

use std::array::from_fn;

use super::Field;
use crate::numeric::{UNIT, Univariate, V4, up, worst};
use crate::space::Aabb;

/// How often a curve is halved to find boxes on which the gradient does not vanish.
const HALVINGS: u32 = 4;
/// How many distances are tried for a change of sign, each four times the last.
const TRIALS: u32 = 26;
/// Steps that turn a direction towards the steepest rise. They find the inside of a cone a few degrees wide.
const TURNS: u32 = 12;

/// Three coordinates over `[-1, 1]`.
pub(crate) type Track = [Univariate; 3];

fn bounds(track: &Track) -> Aabb {
    Aabb::around(V4::spatial(from_fn(|k| track[k].head())), V4::spatial(from_fn(|k| track[k].radius())))
}

impl Field {
    /// Bounds the distance to the surface from each point of `track` at which the value is at most `value`.
    pub fn distance_along(&self, track: &Track, value: f64) -> f64 {
        self.distance_by_halves(track, value, HALVINGS)
    }

    fn distance_by_halves(&self, track: &Track, value: f64, halvings: u32) -> f64 {
        let distance = self.distance(bounds(track), value);
        if distance.is_finite() {
            return distance;
        }
        if halvings == 0 || track.iter().all(|coordinate| coordinate.variation() <= coordinate.error) {
            return self.distance_by_signs(track);
        }
        let half = |side: f64| from_fn(|k| track[k].restricted([0.5 * side, 0.0], [0.5, 0.0]));
        let first = self.distance_by_halves(&half(-1.0), value, halvings - 1);
        if first.is_finite() { worst(first, self.distance_by_halves(&half(1.0), value, halvings - 1)) } else { first }
    }

    /// At a singular point no slope turns a small value into a distance, but a change of sign or an exact zero does.
    fn distance_by_signs(&self, track: &Track) -> f64 {
        let (bounds, blur) = (bounds(track), track.iter().map(|coordinate| coordinate.error).fold(0.0, f64::max));
        let centre = bounds.centre().truncated();
        let least = blur.max(UNIT * centre.abs().largest()).max(1e-100);
        let reaches = std::iter::successors(Some(least.log2().ceil().exp2()), |reach| Some(4.0 * reach));
        for reach in reaches.take(TRIALS as usize) {
            let round = centre.map(|x| (x / reach).round() * reach);
            let to_round = (bounds.hi - round).max(round - bounds.lo).truncated().length_up();
            if to_round <= 4.0 * reach && self.range(Aabb::of_points([round])) == certisect_interval::Interval::ZERO {
                return to_round;
            }
            let [down, up_hill] = [-1.0, 1.0].map(|sign| self.step_with_sign(track, centre, reach, sign));
            if let (Some(down), Some(up_hill)) = (down, up_hill) {
                let distance = down.length_up().max(up_hill.length_up());
                let (_, spread) = self.gradient_on(&bounds.inflated(V4::splat(distance)).region());
                // A finite spread proves the equation continuous between the two.
                return if spread.is_finite() { up(distance) } else { f64::INFINITY };
            }
        }
        f64::INFINITY
    }

    /// A step of about `reach` that takes all of `track` to where the equation has the given sign.
    fn step_with_sign(&self, track: &Track, centre: V4, reach: f64, sign: f64) -> Option<V4> {
        let jet = |direction: V4| self.jet(centre + direction * reach);
        let lattice =
            (0..27).filter(|&k| k != 13).map(|k| V4::spatial([k % 3, k / 3 % 3, k / 9].map(|i| f64::from(i - 1))));
        let samples = lattice.map(V4::normalised).map(|direction| (direction, jet(direction)));
        let (mut best, mut height, mut steepest) = (V4::ZERO, f64::MIN, 0.0f64);
        for (direction, (value, gradient)) in samples {
            steepest = steepest.max(gradient.length());
            if sign * value > height {
                (best, height) = (direction, sign * value);
            }
        }
        for _ in 0..TURNS {
            let turned = (best + jet(best).1 * (sign / steepest)).normalised();
            let value = sign * jet(turned).0;
            if !crate::numeric::below(height, value) {
                break;
            }
            (best, height) = (turned, value);
        }
        let step = (height > 0.0).then_some(best * reach)?;
        let values = self.compose(&from_fn(|k| track[k].clone().shifted(step[k])));
        (values.floor() > 0.0 && values.head() * sign > 0.0).then_some(step)
    }
}
