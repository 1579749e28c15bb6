//! Shapes given by equations, and proofs that a point is near one (*Near a zero set*).

use super::boxes::{Cell, Matrix, Vector, exactly, farthest, length_bound, middle, symmetric, widened};
use super::map::Function;
use crate::linear::Factors;
use crate::steer::{FOOT_STEPS, NEIGHBOUR_ROOM, NEWTON_ROOM, PROBED_BOXES, PROBED_GROWTH, PROBES};
use certisect_geometry::{Curve, Shape};
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, up};
use certisect_solver_newton::Contraction;
use certisect_solver_newton::krawczyk::Krawczyk;
use certisect_space::vector::{distance, dot};
use std::array::from_fn;

/// The common zeros of one or two equations in x, y and z.
pub(crate) struct ZeroSet {
    pub equations: Function,
    /// Whether the second equation is z = 0 and the first is free of z.
    pub planar: bool,
}

impl ZeroSet {
    /// None for a shape that has no equation.
    pub fn new(shape: &Shape) -> Option<Self> {
        match shape {
            Shape::Curve(Curve::Implicit(curve)) => {
                Some(Self { equations: Function::new(curve.equations(), 3), planar: curve.is_planar() })
            }
            Shape::Surface(surface) => {
                Some(Self { equations: Function::new(&[surface.equation()?], 3), planar: false })
            }
            _ => None,
        }
    }

    /// The directions in which to move from `point` to change each equation by one.
    pub fn normals(&self, point: Vector) -> Option<[Vector; 3]> {
        let (jet, count) = (self.equations.jet(exactly(point)), self.equations.count);
        let transposed: Matrix = from_fn(|k| jet.slopes.get(k).map_or([0.0; 3], |&slope| middle(slope)));
        let inverse = Factors::new(&transposed, 3, &[0, 1][..count]).inverse(count).filter(|_| jet.is_smooth())?;
        Some(inverse.map(|row| [row[0], row[1], row[2]]))
    }

    /// A distance within which there is a zero, from every point of `place` at which the equations are at most
    /// `residual`. The proof is a contraction along the normals, so the set must be regular there.
    pub(super) fn regular_distance(&self, place: Cell, residual: Vector) -> Option<Bound> {
        let (normals, count) = (self.normals(middle(place))?, self.equations.count);
        let moved =
            |steps: Vector| length_bound(from_fn(|k| up((0..count).map(|i| normals[i][k].abs() * steps[i]).sum())));
        let room = NEWTON_ROOM * moved(residual.map(up)).get();
        let jet = self.equations.jet(widened(place, room));
        // The normals act on the right of the gradients, so this is the operator of the transposed system.
        let transposed = Krawczyk::new(normals, &jet.slopes, &[0, 1, 2][..count]).deviation();
        let contraction = Contraction::new(from_fn(|i| transposed.map(|row| row[i])))?;
        Some(moved(contraction.amplify(residual)))
            .filter(|far| far.is_finite() && far.is_within(room) && jet.is_smooth())
    }

    /// Proves that a box holds no zero.
    pub fn misses(&self, place: Cell) -> bool {
        self.equations.values(place).iter().any(|value| !value.contains(0.0))
    }

    /// Whether the point is proved to be a zero itself.
    pub fn holds_exactly(&self, point: Vector) -> bool {
        self.equations.values(exactly(point)) == [Interval::ZERO; 3] && self.equations.is_smooth_on(exactly(point))
    }

    /// A distance of at most about `limit` within which there is a zero, from every point of a small box.
    pub fn distance(&self, place: Cell, limit: f64) -> Option<Bound> {
        if !place.iter().all(|x| x.is_finite()) {
            return None;
        }
        let (centre, values) = (middle(place), self.equations.values(place));
        let to_centre = farthest(place, exactly(centre));
        if self.holds_exactly(centre) {
            return Some(to_centre);
        }
        let regular = self.regular_distance(place, values.map(|x| x.mag())).filter(|far| far.is_within(limit));
        regular.or_else(|| {
            let mut radii = (0..PROBED_BOXES).rev().map(|step| limit / PROBED_GROWTH.powi(step));
            let near = |radius| self.sign_change(centre, radius).or_else(|| self.regular_neighbour(centre, radius));
            Some(radii.find_map(near)? + to_centre)
        })
    }

    /// The distance to a regular zero that is about `radius` from a point. It serves where no probe sees a change of
    /// sign: at a singular point of two equations, and between the branches of a cusp.
    fn regular_neighbour(&self, point: Vector, radius: f64) -> Option<Bound> {
        let axes = if self.planar { 0..2 } else { 0..3 };
        axes.flat_map(|axis| [(axis, radius), (axis, -radius)]).find_map(|(axis, step)| {
            let start = from_fn(|k| if k == axis { point[k] + step } else { point[k] });
            let foot = exactly(self.foot(start, radius)?);
            let rest = self.regular_distance(foot, self.equations.values(foot).map(Interval::mag))?;
            Some(farthest(foot, exactly(point)) + rest).filter(|far| far.is_within(NEIGHBOUR_ROOM * radius))
        })
    }

    /// A guess at a zero within `radius` of `start`, by Newton's method along the normals.
    fn foot(&self, start: Vector, radius: f64) -> Option<Vector> {
        let mut at = start;
        for _ in 0..FOOT_STEPS {
            let values = self.equations.values(exactly(at));
            if values.iter().all(|value| value.contains(0.0)) {
                break;
            }
            let normals = self.normals(at)?;
            let next = from_fn(|k| at[k] - dot(normals.map(|normal| normal[k]), middle(values)));
            if next == at {
                break;
            }
            at = Some(next).filter(|&next| distance(next, start) <= radius)?;
        }
        Some(at)
    }

    /// A distance within which a single equation takes both signs. It serves at nodes and apexes.
    fn sign_change(&self, point: Vector, radius: f64) -> Option<Bound> {
        if self.equations.count > 1 && !self.planar {
            return None;
        }
        let centre = if self.planar { [point[0], point[1], 0.0] } else { point };
        let region: Cell = from_fn(|k| symmetric(if self.planar && k == 2 { 0.0 } else { radius }) + centre[k]);
        let mut signs = [false; 2];
        for probe in 0..PROBES.pow(3) {
            let share = |k: usize| f64::from(probe / PROBES.pow(k as u32) % PROBES) / f64::from(PROBES - 1);
            let at = from_fn(|k| (region[k].lo() + share(k) * region[k].width()).min(region[k].hi()));
            let value = self.equations.values(exactly(at))[0];
            signs = [signs[0] || value.hi() <= 0.0, signs[1] || value.lo() >= 0.0];
        }
        (signs == [true; 2] && self.equations.is_smooth_on(region)).then(|| farthest(region, exactly(point)))
    }
}
