//! Shapes given by equations, and proofs that a point is near one.

use crate::linear::{
    Cell, Factors, Matrix, Vector, combine, contraction_bound, exactly, is_bounded, length_bound, middle, widened,
};
use crate::map::Function;
use crate::taylor::{symmetric, upward};
use certisect_geometry::{Curve, Shape};
use certisect_interval::Interval;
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
    pub fn regular_distance(&self, place: Cell, residual: Vector) -> Option<f64> {
        let (normals, count) = (self.normals(middle(place))?, self.equations.count);
        let moved =
            |steps: Vector| length_bound(from_fn(|k| upward((0..count).map(|i| normals[i][k].abs() * steps[i]).sum())));
        let room = 8.0 * moved(residual.map(upward));
        let jet = self.equations.jet(widened(place, room));
        let defect = from_fn(|i| {
            from_fn(|j| {
                if i.max(j) < count {
                    -combine(normals[j], jet.gradient(i)) + f64::from(i == j)
                } else {
                    Interval::ZERO
                }
            })
        });
        Some(moved(contraction_bound(residual, &defect)?)).filter(|&distance| distance <= room && jet.is_smooth())
    }

    /// Whether the point is proved to be a zero itself.
    pub fn holds_exactly(&self, point: Vector) -> bool {
        self.equations.values(exactly(point)) == [Interval::ZERO; 3] && self.equations.is_smooth_on(exactly(point))
    }

    /// A distance of at most about `limit` within which there is a zero, from every point of a small box.
    pub fn distance(&self, place: Cell, limit: f64) -> Option<f64> {
        if !place.iter().all(|&x| is_bounded(x)) {
            return None;
        }
        let (centre, values) = (middle(place), self.equations.values(place));
        let to_centre = length_bound(from_fn(|k| (place[k] - centre[k]).mag()));
        if self.holds_exactly(centre) {
            return Some(to_centre);
        }
        let regular = self.regular_distance(place, values.map(|x| x.mag())).filter(|&distance| distance <= limit);
        regular.or_else(|| Some(upward(self.sign_change(centre, limit)? + to_centre)))
    }

    /// A distance within which a single equation takes both signs. It serves at nodes, cusps and apexes.
    fn sign_change(&self, point: Vector, limit: f64) -> Option<f64> {
        if self.equations.count > 1 && !self.planar {
            return None;
        }
        let (centre, height) = if self.planar { ([point[0], point[1], 0.0], point[2].abs()) } else { (point, 0.0) };
        let radii = (0..12).rev().map(|step| limit * 0.125f64.powi(step));
        radii.into_iter().find_map(|radius| {
            let region: Cell = from_fn(|k| symmetric(if self.planar && k == 2 { 0.0 } else { radius }) + centre[k]);
            let mut signs = [false; 2];
            for probe in 0..125 {
                let share = |k: usize| f64::from(probe / [1, 5, 25][k] % 5) / 4.0;
                let at = from_fn(|k| (region[k].lo() + share(k) * region[k].width()).min(region[k].hi()));
                let value = self.equations.values(exactly(at))[0];
                signs = [signs[0] || value.hi() <= 0.0, signs[1] || value.lo() >= 0.0];
            }
            let reach = upward(length_bound(from_fn(|k| (region[k] - centre[k]).mag())) + height);
            (signs == [true; 2] && self.equations.is_smooth_on(region)).then_some(reach)
        })
    }
}
