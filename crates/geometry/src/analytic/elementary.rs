//! The parametrisations and equations of planes, cylinders, cones, spheres and tori.

use super::{combination, shifted};
use crate::{Elementary, ElementaryKind};
use certisect_expr::Expr;
use certisect_interval::Interval;
use std::array::from_fn;

/// The surface moved by `distance` along Su × Sv. The normal is known in closed form, also at a pole or an apex.
pub(super) fn position(surface: &Elementary, distance: f64) -> [Expr; 3] {
    let (u, v) = (Expr::variable(0), Expr::variable(1));
    let turned = |radius: Expr, height: Expr| [&radius * u.cos(), &radius * u.sin(), height];
    let grown = |radius: f64| Expr::enclosed(Interval::point(radius) + distance);
    let local = match surface.kind() {
        ElementaryKind::Plane => [u.clone(), v, Expr::constant(distance)],
        ElementaryKind::Cylinder { radius } => turned(grown(radius), v),
        ElementaryKind::Sphere { radius } => turned(grown(radius) * v.cos(), grown(radius) * v.sin()),
        ElementaryKind::Cone { radius, half_angle } => {
            let angle = Interval::point(half_angle);
            let across = shifted(&v * Expr::enclosed(angle.tan()), radius);
            if distance == 0.0 {
                turned(across, v)
            } else {
                let step = side(surface, &across) * distance;
                turned(across + &step * Expr::enclosed(angle.cos()), v - step * Expr::enclosed(angle.sin()))
            }
        }
        ElementaryKind::Torus { major_radius, minor_radius } => {
            let across = v.cos() * minor_radius + major_radius;
            let tube = if distance == 0.0 {
                Expr::constant(minor_radius)
            } else {
                side(surface, &across) * distance + minor_radius
            };
            turned(&tube * v.cos() + major_radius, tube * v.sin())
        }
    };
    let (axes, origin) = (surface.frame().enclosed_axes(), surface.frame().origin());
    from_fn(|k| shifted(combination((0..3).map(|i| (axes[i][k], local[i].clone()))), origin[k]))
}

/// The sign of the distance from the axis, with which Su × Sv flips.
fn side(surface: &Elementary, across: &Expr) -> Expr {
    surface.side_of_axis().map_or_else(|| across / across.powi(2).sqrt(), Expr::constant)
}

/// The polynomial of least degree, scaled so that its gradient on the surface is about one (not near a cone's apex).
pub(super) fn equation(surface: &Elementary) -> Expr {
    let (axes, origin) = (surface.frame().enclosed_axes(), surface.frame().origin());
    let moved: [Expr; 3] = from_fn(|k| shifted(Expr::variable(k), -origin[k]));
    let [x, y, z] = axes.map(|axis| combination(axis.into_iter().zip(moved.clone())));
    let from_axis = x.powi(2) + y.powi(2);
    let from_origin = moved[0].powi(2) + moved[1].powi(2) + moved[2].powi(2);
    let square = |length: f64| Interval::point(length).sqr();
    match surface.kind() {
        // The origin of an unbounded plane may be anywhere on it, and so far from the model.
        ElementaryKind::Plane if surface.domain().is_none() => {
            combination(axes[2].into_iter().zip((0..3).map(Expr::variable)))
                - Expr::enclosed(surface.frame().elevation())
        }
        ElementaryKind::Plane => z,
        ElementaryKind::Cylinder { radius } => (from_axis - Expr::enclosed(square(radius))) * binary(0.5 / radius),
        ElementaryKind::Sphere { radius } => (from_origin - Expr::enclosed(square(radius))) * binary(0.5 / radius),
        ElementaryKind::Cone { radius, half_angle } => {
            let heights = surface.domain().map_or([0.0; 2], |domain| domain[1]);
            let [lo, hi] = heights.map(|height| (radius + height * half_angle.tan()).abs());
            let across = shifted(z * Expr::enclosed(Interval::point(half_angle).tan()), radius);
            (from_axis - across.powi(2)) * binary(0.5 * half_angle.cos() / lo.max(hi))
        }
        ElementaryKind::Torus { major_radius: major, minor_radius: minor } => {
            // This form cancels terms of size (major·minor)², where the usual one cancels major⁴.
            let ring = from_origin - Expr::enclosed(square(major) + square(minor));
            let tube = (z.powi(2) - Expr::enclosed(square(minor))) * Expr::enclosed(square(major) * 4.0);
            (ring.powi(2) + tube) * binary(0.125 / (major * major * minor))
        }
    }
}

/// A power of two near `factor`: scaling by it does not round.
pub(super) fn binary(factor: f64) -> f64 {
    f64::from_bits(factor.clamp(1e-300, 1e300).to_bits() >> 52 << 52)
}
