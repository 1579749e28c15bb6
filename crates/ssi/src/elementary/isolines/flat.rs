//! A plane, or a patch that is a parallelogram to within the gap.

use certisect_geometry::{ElementaryKind, Surface};
use certisect_interval::Interval;
use certisect_interval::counted::{below, up, worst};
use certisect_space::vector as rounded;

use crate::elementary::vector::{Axes, Vector, add, combine, cross, dot, error, exact, middle, sub};

/// The most by which a corner's shares of the two sides may differ from zero or one.
const SKEW: f64 = 1e-6;

pub(super) struct Flat {
    origin: Vector,
    /// Heights are measured along this. It is a unit vector for an unbounded plane, and else about one.
    normal: Vector,
    /// Bounds the heights of the surface itself.
    pub thickness: f64,
    patch: Option<Patch>,
}

/// The bilinear patch through four corners, of which the first is the origin.
struct Patch {
    sides: [Vector; 2],
    /// Guesses of the forms that give a point's shares of the sides.
    duals: [[f64; 3]; 2],
    domain: [[f64; 2]; 2],
    /// Bounds its distance from the parallelogram of the sides, at equal parameters.
    twist: f64,
    /// Bounds how far the duals of its points are from their shares.
    skew: f64,
}

impl Flat {
    pub fn new(surface: &Surface, gap: f64) -> Option<Self> {
        let corners = match surface {
            Surface::Elementary(plane) if plane.kind() == ElementaryKind::Plane => {
                let axes = Axes::new(plane.frame());
                let Some([u, v]) = plane.domain() else {
                    let (origin, normal) = (plane.frame().enclosed_foot(), axes.directions[2]);
                    return Some(Self { origin, normal, thickness: 0.0, patch: None });
                };
                [0, 1, 2, 3].map(|corner| axes.to_model(exact([u[corner / 2], v[corner % 2], 0.0])))
            }
            Surface::Nurbs(net) if net.weights().is_none_or(|all| all.iter().all(|&weight| weight == all[0])) => {
                <[_; 4]>::try_from(net.control_points()).ok()?.map(exact)
            }
            _ => return None,
        };
        Self::through(corners, surface.domain()?).filter(|flat| flat.patch.iter().all(|patch| below(patch.twist, gap)))
    }

    fn through(corners: [Vector; 4], domain: [[f64; 2]; 2]) -> Option<Self> {
        let (origin, sides) = (corners[0], [sub(corners[2], corners[0]), sub(corners[1], corners[0])]);
        let area = middle(cross(sides[0], sides[1]));
        let (normal, [first, second]) = (rounded::unit(area), sides.map(middle));
        let duals = [rounded::cross(second, normal), rounded::cross(normal, first)]
            .map(|dual| rounded::scale(dual, rounded::norm(area).recip()));
        duals.as_flattened().iter().chain(&normal).all(|x| x.is_finite()).then_some(())?;
        let (mut thickness, mut skew) = (0.0, 0.0);
        for (index, &corner) in corners.iter().enumerate() {
            let offset = sub(corner, origin);
            thickness = worst(thickness, dot(exact(normal), offset).mag());
            for (dual, share) in duals.iter().zip([index / 2, index % 2]) {
                skew = worst(skew, (dot(exact(*dual), offset) - share as f64).mag());
            }
        }
        let twist = error(sub(sub(corners[3], corners[2]), sides[1]));
        let patch = Some(Patch { sides, duals, domain, twist, skew });
        below(skew, SKEW).then_some(Self { origin, normal: exact(normal), thickness, patch })
    }

    pub fn height(&self, point: Vector) -> Interval {
        dot(self.normal, sub(point, self.origin))
    }

    /// Bounds the difference in height of two of its points, over their distance.
    pub fn steepest(&self) -> f64 {
        let duals = self.patch.iter().flat_map(|patch| patch.duals).map(|dual| error(exact(dual)));
        up(4.0 * self.thickness * duals.sum::<f64>())
    }

    /// Whether it reaches over or under everything within `reach` of a point.
    pub fn surrounds(&self, point: Vector, reach: f64) -> bool {
        self.patch.iter().all(|patch| {
            patch.duals.iter().all(|&dual| {
                let share = dot(exact(dual), sub(point, self.origin));
                let margin = up(patch.skew + reach * error(exact(dual)));
                below(margin, share.lo()) && below(margin, (Interval::ONE - share).lo())
            })
        })
    }

    /// Parameters near a point, and a bound of its distance from the surface there. Both hold for convex combinations.
    pub fn foot(&self, point: Vector) -> (Option<[f64; 2]>, f64) {
        let Some(patch) = &self.patch else { return (None, self.height(point).mag()) };
        let offset = middle(sub(point, self.origin));
        let at = [0, 1].map(|k| {
            let [lo, hi] = patch.domain[k];
            (lo + (hi - lo) * rounded::dot(patch.duals[k], offset)).max(lo).min(hi)
        });
        let [s, t] = [0, 1].map(|k| {
            let [lo, hi] = patch.domain[k].map(Interval::point);
            (Interval::point(at[k]) - lo) / (hi - lo)
        });
        let there = add(self.origin, combine(patch.sides[0], s, patch.sides[1], t));
        (Some(at), up(error(sub(there, point)) + patch.twist))
    }
}
