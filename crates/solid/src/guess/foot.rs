//! The point of a face that is nearest to a position.

use std::cell::Cell;

use certisect_space::ranges::Ranges;
use certisect_space::vector::{cross, distance, dot, norm, sub, unit};

use crate::cubic::{self, Position, Uv};
use crate::skin::Skin;

/// A point of a face or of its rim.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub at: Uv,
    pub position: Position,
    /// The arc of the rim that it is on, if the nearest point of the surface is not on the face.
    pub arc: Option<usize>,
}

pub(crate) fn distance_to_box(bounds: &Ranges<3>, point: Position) -> f64 {
    norm::<3>(std::array::from_fn(|k| (bounds[k][0] - point[k]).max(point[k] - bounds[k][1]).max(0.0)))
}

impl Skin {
    pub fn jet(&self, at: Uv) -> (Position, [Position; 2]) {
        self.face.surface().derivatives_at(at).unwrap_or(([f64::NAN; 3], [[0.0; 3]; 2]))
    }

    /// The unit normal on the side to which the shell's faces agree to point, or zero at a pole.
    pub fn normal(&self, at: Uv) -> Position {
        let [u, v] = self.jet(at).1;
        let normal = if self.is_flipped { cross(v, u) } else { cross(u, v) };
        if norm(normal) > 0.0 { unit(normal) } else { [0.0; 3] }
    }

    /// The parameters moved by whole periods, and then onto the domain.
    pub fn wrapped(&self, at: Uv) -> Uv {
        [0, 1].map(|k| {
            let ([low, high], period) = (self.domain[k], self.periods[k]);
            let is_off = period > 0.0 && !(low..=high).contains(&at[k]);
            let shift = if is_off { ((low.midpoint(high) - at[k]) / period).round() * period } else { 0.0 };
            (at[k] + shift).max(low).min(high)
        })
    }

    /// Descends on the surface from `start`, and turns to the rim if that leaves the face.
    pub fn foot(&self, target: Position, start: Uv) -> Foot {
        let (at, position) = self.descend(target, start);
        let (own, miss) = (Foot { at, position, arc: None }, sub(target, position));
        let is_on_face = self.inner().contains(at);
        // A descent that has not ended square to the surface may have been on its way to the rim.
        if is_on_face && norm(cross(miss, self.normal(at))) <= 1e-5 * norm(miss) + self.margin() {
            return own;
        }
        self.foot_on_rim(target, if is_on_face { norm(miss) } else { f64::INFINITY }).unwrap_or(own)
    }

    /// Gauss–Newton steps that never move away from `target`.
    pub fn descend(&self, target: Position, mut at: Uv) -> (Uv, Position) {
        let (mut position, mut slopes) = self.jet(at);
        for _ in 0..16 {
            let (residual, miss) = (sub(target, position), distance(target, position));
            let (pull, squares) = (slopes.map(|slope| dot(slope, residual)), slopes.map(|slope| dot(slope, slope)));
            let mixed = dot(slopes[0], slopes[1]);
            let determinant = squares[0] * squares[1] - mixed * mixed;
            let alone = |k: usize| if squares[k] > 0.0 { pull[k] / squares[k] } else { 0.0 };
            let is_regular = determinant > 1e-14 * squares[0] * squares[1];
            let mut step = [0, 1].map(|k| {
                if is_regular { (pull[k] * squares[1 - k] - pull[1 - k] * mixed) / determinant } else { alone(k) }
            });
            let is_blocked = |k: usize| self.periods[k] == 0.0 && at[k] == self.domain[k][usize::from(step[k] > 0.0)];
            match [0, 1].map(is_blocked) {
                [true, true] => break,
                [true, false] => step = [0.0, alone(1)],
                [false, true] => step = [alone(0), 0.0],
                [false, false] => {}
            }
            let length = (step[0] * step[0] * squares[0] + step[1] * step[1] * squares[1]).sqrt();
            if length <= 1e-6 * miss + 1e-14 * norm(position) {
                break;
            }
            let limited = |k: usize| {
                if self.periods[k] > 0.0 {
                    step[k].clamp(-self.periods[k] / 4.0, self.periods[k] / 4.0)
                } else {
                    step[k]
                }
            };
            let closer = |step: Uv| {
                let at = self.wrapped([at[0] + step[0], at[1] + step[1]]);
                Some((at, self.jet(at))).filter(|(_, (there, _))| distance(*there, target) < miss)
            };
            // Far from a curved surface, the step round it is many times too long, and that along it is not.
            let shares = std::iter::successors(Some(1.0), |share| Some(share / 3.0)).take(10);
            let mut trials = shares.flat_map(|share| {
                [[share; 2], [share, 1.0], [1.0, share]].into_iter().take(if share == 1.0 { 1 } else { 3 })
            });
            let Some(next) = trials.find_map(|shares| closer([0, 1].map(|k| shares[k] * limited(k)))) else { break };
            (at, (position, slopes)) = next;
        }
        (at, position)
    }

    /// The arc that is nearest to `target`, the parameter on it and the distance, if that is less than `limit`.
    pub fn nearest_on_rim(&self, target: Position, limit: f64) -> Option<(usize, f64, f64)> {
        let (least, mut best) = (Cell::new(limit), None);
        self.arc_tree().search(
            |bounds| distance_to_box(bounds, target) < least.get(),
            |index| {
                let net = &self.arcs[index].net;
                let t = cubic::nearest(net, target, [0.0, 1.0]);
                let miss = distance(cubic::at(net, t), target);
                if miss < least.get() {
                    least.set(miss);
                    best = Some((index, t, miss));
                }
                true
            },
        );
        best
    }

    pub fn foot_on_rim(&self, target: Position, limit: f64) -> Option<Foot> {
        let (index, t, _) = self.nearest_on_rim(target, limit)?;
        let at = self.wrapped(cubic::at(&self.arcs[index].on_surface, t));
        Some(Foot { at, position: self.jet(at).0, arc: Some(index) })
    }
}
