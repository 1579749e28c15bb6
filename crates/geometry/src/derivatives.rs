//! Second derivatives and normals, in plain floats.

use crate::knots::{Knots, homogeneous, project};
use crate::parametric::{evaluate, second_derivative};
use crate::{Curve, Elementary, ElementaryKind, NurbsCurve, NurbsSurface, Surface};
use certisect_space::vector::{add, cross, dot, norm, scale, unit};
use std::array::from_fn;

/// A derivative that is this small beside the other is rounding, at a pole.
const POLE: f64 = 1e-12;

/// The variables of Suu, Suv and Svv.
const PAIRS: [[usize; 2]; 3] = [[0, 0], [0, 1], [1, 1]];

impl Curve {
    /// The second derivative at `t`, rounded; none for an implicit curve. At a knot it is that of the span after it.
    pub fn second_derivative_at(&self, t: f64) -> Option<[f64; 3]> {
        match self {
            Self::Nurbs(curve) => Some(of_nurbs_curve(curve, t)),
            Self::Implicit(_) => None,
            Self::Parametric(curve) => Some(curve.second_derivative_at(t)),
            Self::Offset(_) => {
                let pieces = self.analytic()?;
                Some(evaluate(&second_derivative(&pieces.piece(piece_of(t, &pieces.breaks)), [0, 0]), &[t]))
            }
        }
    }
}

impl Surface {
    /// Suu, Suv and Svv at (u, v), rounded; none if the surface has no parameters. At a knot they are those of the span
    /// after it.
    pub fn second_derivatives_at(&self, at: [f64; 2]) -> Option<[[f64; 3]; 3]> {
        match self {
            Self::Nurbs(surface) => Some(of_nurbs_surface(surface, at)),
            Self::Elementary(surface) => surface.domain().map(|_| of_elementary(surface, at)),
            Self::Implicit(_) => None,
            Self::Parametric(surface) => Some(PAIRS.map(|pair| surface.second_derivative_at(at, pair))),
            Self::Offset(_) => {
                let pieces = self.analytic()?;
                let piece = pieces.piece(piece_of(at[0], &pieces.breaks[0]), piece_of(at[1], &pieces.breaks[1]));
                Some(PAIRS.map(|pair| evaluate(&second_derivative(&piece, pair), &at)))
            }
        }
    }

    /// The unit normal along Su × Sv, rounded. On an edge that is one point it is the limit from inside the domain.
    ///
    /// None if the surface has no parameters, or no normal was found there.
    pub fn normal_at(&self, at: [f64; 2]) -> Option<[f64; 3]> {
        let (domain, (_, mut slopes)) = (self.domain()?, self.derivatives_at(at)?);
        if let Self::Offset(offset) = self {
            // An offset has the normal of its base, reversed where it has passed a centre of curvature.
            let normal = offset.base().normal_at(at)?;
            let is_reversed = dot(normal, cross(slopes[0], slopes[1])) < 0.0;
            return Some(if is_reversed { scale(normal, -1.0) } else { normal });
        }
        let reach = [0, 1].map(|k| norm(slopes[k]) * (domain[k][1] - domain[k][0]));
        if let Some(k) = (0..2).find(|&k| reach[k] <= POLE * reach[1 - k]) {
            let ([lo, hi], twist) = (domain[1 - k], self.second_derivatives_at(at)?[1]);
            // A long thin surface has a small derivative too, but one that does not grow away from the edge.
            if POLE.sqrt() * norm(twist) * (hi - lo) > norm(slopes[k]) {
                slopes[k] = scale(twist, (lo.midpoint(hi) - at[1 - k]).signum());
            }
        }
        Some(unit(cross(unit(slopes[0]), unit(slopes[1])))).filter(|normal| normal.iter().all(|x| x.is_finite()))
    }
}

fn piece_of(t: f64, breaks: &[f64]) -> usize {
    breaks[1..breaks.len() - 1].partition_point(|&knot| knot <= t)
}

/// The first control point that counts at `t`, and the basis functions' derivatives of orders 0, 1 and 2.
fn orders(knots: &Knots, t: f64) -> (usize, [[f64; crate::limits::DEGREE + 1]; 3]) {
    let basis = knots.basis(t);
    (basis.first, [basis.values, basis.slopes, knots.bends(t)])
}

/// The quotient rule, from the homogeneous point, its derivatives by two variables, and that by both.
fn quotient(value: [f64; 4], slopes: [[f64; 4]; 2], bend: [f64; 4]) -> [f64; 3] {
    let (point, [a, b]) = project(value, slopes);
    from_fn(|k| (bend[k] - a[k] * slopes[1][3] - b[k] * slopes[0][3] - point[k] * bend[3]) / value[3])
}

fn of_nurbs_curve(curve: &NurbsCurve, t: f64) -> [f64; 3] {
    let (first, orders) = orders(curve.basis(), t);
    let point = |i: usize| homogeneous(curve.control_points()[i], curve.weights().map_or(1.0, |weights| weights[i]));
    let [value, slope, bend] =
        orders.map(|basis| (0..=curve.degree()).fold([0.0; 4], |sum, i| add(sum, scale(point(first + i), basis[i]))));
    quotient(value, [slope; 2], bend)
}

fn of_nurbs_surface(surface: &NurbsSurface, at: [f64; 2]) -> [[f64; 3]; 3] {
    let [(row, along_u), (column, along_v)] = [0, 1].map(|k| orders(surface.basis(k), at[k]));
    let ([rows, columns], stride) = (surface.degree().map(|degree| degree + 1), surface.counts()[1]);
    let point = |i: usize| homogeneous(surface.control_points()[i], surface.weights().map_or(1.0, |w| w[i]));
    let sum = |[by_u, by_v]: [usize; 2]| {
        (0..rows * columns).map(|k| (k / columns, k % columns)).fold([0.0; 4], |sum, (i, j)| {
            add(sum, scale(point((row + i) * stride + column + j), along_u[by_u][i] * along_v[by_v][j]))
        })
    };
    let (value, slopes) = (sum([0, 0]), [sum([1, 0]), sum([0, 1])]);
    PAIRS.map(|[a, b]| quotient(value, [slopes[a], slopes[b]], sum([2 - a - b, a + b])))
}

fn of_elementary(surface: &Elementary, at @ [u, v]: [f64; 2]) -> [[f64; 3]; 3] {
    let tube = match surface.kind() {
        ElementaryKind::Plane => return [[0.0; 3]; 3],
        ElementaryKind::Cylinder { .. } | ElementaryKind::Cone { .. } => 0.0,
        ElementaryKind::Sphere { radius } | ElementaryKind::Torus { minor_radius: radius, .. } => radius,
    };
    // A derivative by u is the cross product with the axis.
    let ((_, [along_u, along_v]), axis) = (surface.derivatives_at(at), surface.frame().axes()[2]);
    let inward = scale([v.cos() * u.cos(), v.cos() * u.sin(), v.sin()], -tube);
    [cross(axis, along_u), cross(axis, along_v), surface.frame().direction_to_model(inward)]
}
