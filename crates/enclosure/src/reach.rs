//! Bounds how far a curve in model space is from an implicit surface (*Separation* in `docs/proofs/enclosure.md`).

use std::array::from_fn;

use crate::field::Field;
use certisect_interval::counted::{UNIT, V4, up, worst};
use certisect_space::Aabb;
use certisect_taylor::Univariate;

/// How often a curve is halved for a gradient that does not vanish, before changes of sign are tried as well.
const SLOPE_DEPTH: u32 = 4;
/// The most halvings in all, which is enough to close in on a few points where the signs change too.
const HALVINGS: u32 = 256;
/// The distances that are tried for a change of sign grow by fours, from no less than this share of the limit.
const LEAST_REACH: f64 = 1e-12;
/// Steps that turn a direction towards the steepest rise. They find the inside of a cone a few degrees wide.
const TURNS: u32 = 12;

/// Three coordinates over `[-1, 1]`.
pub type Track = [Univariate; 3];

fn bounds(track: &Track) -> Aabb {
    Aabb::around(V4::spatial(from_fn(|k| track[k].head())), V4::spatial(from_fn(|k| track[k].radius())))
}

impl Field {
    /// Bounds the distance to the surface from each point of `track` at which the value is at most `value`.
    ///
    /// Infinite if that fails. Where the gradient vanishes, the surface is sought no further away than about `limit`.
    pub fn distance_along(&self, track: &Track, value: f64, limit: f64) -> f64 {
        let (mut furthest, mut halvings, mut pending) = (0.0, HALVINGS, vec![(track.clone(), 0)]);
        while let Some((track, depth)) = pending.pop() {
            let is_point = track.iter().all(|coordinate| coordinate.variation() <= coordinate.error());
            let mut distance = self.distance(bounds(&track), value);
            if !distance.is_finite() && (is_point || depth >= SLOPE_DEPTH) {
                distance = self.distance_by_signs(&track, limit);
            }
            if distance.is_finite() {
                furthest = worst(furthest, distance);
            } else if is_point || halvings == 0 {
                return f64::INFINITY;
            } else {
                halvings -= 1;
                pending.extend(
                    [-0.5, 0.5].map(|side| (from_fn(|k| track[k].restricted([side, 0.0], [0.5, 0.0])), depth + 1)),
                );
            }
        }
        furthest
    }

    /// At a singular point no slope turns a small value into a distance, but a change of sign or an exact zero does.
    fn distance_by_signs(&self, track: &Track, limit: f64) -> f64 {
        let (bounds, blur) = (bounds(track), track.iter().map(|coordinate| coordinate.error()).fold(0.0, f64::max));
        let centre = bounds.centre().truncated();
        let least = blur.max(UNIT * centre.abs().largest()).max(LEAST_REACH * limit).max(1e-100);
        // A finite spread proves the equation defined and continuous.
        let is_continuous = |reach: f64| self.gradient_on(&bounds.inflated(V4::splat(reach)).region()).1.is_finite();
        let reaches = std::iter::successors(Some(least.log2().ceil().exp2()), |reach| Some(4.0 * reach));
        for reach in reaches.take_while(|&reach| reach <= limit.min(f64::MAX)) {
            let round = centre.map(|x| (x / reach).round() * reach);
            let to_round = (bounds.hi - round).max(round - bounds.lo).truncated().length_up();
            if to_round <= 4.0 * reach
                && self.range(Aabb::of_points([round])) == certisect_interval::Interval::ZERO
                && is_continuous(to_round)
            {
                return to_round;
            }
            let [down, up_hill] = [-1.0, 1.0].map(|sign| self.step_with_sign(track, centre, reach, sign));
            if let (Some(down), Some(up_hill)) = (down, up_hill) {
                let distance = down.length_up().max(up_hill.length_up());
                return if is_continuous(distance) { up(distance) } else { f64::INFINITY };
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
            if !certisect_interval::counted::below(height, value) {
                break;
            }
            (best, height) = (turned, value);
        }
        let step = (height > 0.0).then_some(best * reach)?;
        let values = self.compose(&from_fn(|k| track[k].clone().shifted(step[k])));
        (values.floor() > 0.0 && values.head() * sign > 0.0).then_some(step)
    }
}
