//! Lines, conics and swept surfaces.

use crate::error::{Cause, Error, check_direction, check_point, check_positive, check_within, in_method};
use crate::{Curve, Frame, NurbsCurve, NurbsSurface, ParametricCurve, ParametricSurface, Surface};
use certisect_expr::Expr;
use certisect_space::vector::{self, add};
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

impl Curve {
    /// The straight segment between two points, over the parameter range [0, 1].
    pub fn line(start: impl Into<[f64; 3]>, end: impl Into<[f64; 3]>) -> Result<Self, Error> {
        in_method("Curve::line", || {
            let (start, end) = (start.into(), end.into());
            check_point(start, "start")?;
            check_point(end, "end")?;
            if start == end {
                return Err(Error::new("end", Cause::ZeroDirection));
            }
            NurbsCurve::bezier(vec![start, end], None).map(Self::Nurbs)
        })
    }

    /// The first `length` of the ray from `origin` along `direction`. Its parameter is the distance, and its far end is
    /// rounded.
    pub fn ray(origin: impl Into<[f64; 3]>, direction: impl Into<[f64; 3]>, length: f64) -> Result<Self, Error> {
        in_method("Curve::ray", || {
            let (origin, direction) = (origin.into(), direction.into());
            check_point(origin, "origin")?;
            check_direction(direction, "direction")?;
            check_positive(length, "length")?;
            let end = add(origin, vector::scale(vector::unit(direction), length));
            NurbsCurve::new(1, vec![0.0, 0.0, length, length], vec![origin, end], None).map(Self::Nurbs)
        })
    }

    /// The circle about the frame's axis, parametrised by the angle from the frame's x.
    pub fn circle(frame: Frame, radius: f64) -> Result<Self, Error> {
        in_method("Curve::circle", || {
            check_positive(radius, "radius")?;
            Self::ellipse(frame, [radius; 2])
        })
    }

    /// The ellipse (a cos t, b sin t, 0) of the frame, where `radii` is [a, b].
    pub fn ellipse(frame: Frame, radii: [f64; 2]) -> Result<Self, Error> {
        in_method("Curve::ellipse", || Self::arc(frame, radii, [0.0, TAU]))
    }

    /// The part of an [`ellipse`](Self::ellipse) over a range of t.
    pub fn arc(frame: Frame, radii: [f64; 2], angles: [f64; 2]) -> Result<Self, Error> {
        in_method("Curve::arc", || {
            check_positive(radii[0], "radii[0]")?;
            check_positive(radii[1], "radii[1]")?;
            check_sweep(angles[1] - angles[0], "angles")?;
            let t = Expr::variable(0);
            let local = [t.cos() * radii[0], t.sin() * radii[1], Expr::constant(0.0)];
            ParametricCurve::new(frame.exactly_to_model(&local), angles).map(Self::Parametric)
        })
    }
}

impl Surface {
    /// The surface `profile`(u) + v `direction`, with v in [0, 1].
    ///
    /// A NURBS profile gives a NURBS surface, whose control points are rounded.
    pub fn extrusion(profile: &Curve, direction: [f64; 3]) -> Result<Self, Error> {
        in_method("Surface::extrusion", || {
            check_point(direction, "direction")?;
            if direction == [0.0; 3] {
                return Err(Error::new("direction", Cause::ZeroDirection));
            }
            if let Curve::Nurbs(curve) = profile {
                let points = curve.control_points().iter().map(|&point| vec![point, add(point, direction)]).collect();
                let weights = curve.weights().map(|weights| weights.iter().map(|&weight| vec![weight; 2]).collect());
                let knots = [curve.knots().to_vec(), vec![0.0, 0.0, 1.0, 1.0]];
                return NurbsSurface::new([curve.degree(), 1], knots, points, weights).map(Self::Nurbs);
            }
            let (point, domain) = formula(profile)?;
            let coordinates = from_fn(|k| &point[k] + Expr::variable(1) * direction[k]);
            ParametricSurface::new(coordinates, [domain, [0.0, 1.0]]).map(Self::Parametric)
        })
    }

    /// The surface that `profile`(v) sweeps as it turns about the frame's axis, with u from 0 to `angle`.
    ///
    /// A NURBS profile gives a NURBS surface, whose control points are rounded and whose u equals the angle only at
    /// the knots.
    pub fn revolution(profile: &Curve, frame: Frame, angle: f64) -> Result<Self, Error> {
        in_method("Surface::revolution", || {
            check_sweep(angle, "angle")?;
            if let Curve::Nurbs(curve) = profile {
                return revolve(curve, &frame, angle).map(Self::Nurbs);
            }
            let (point, domain) = formula(profile)?;
            let [x, y, z] = frame.exactly_to_local(&point.map(|x| x.substitute(&[Expr::variable(1)])));
            let (sin, cos) = (Expr::variable(0).sin(), Expr::variable(0).cos());
            let local = [&x * &cos - &y * &sin, x * sin + y * cos, z];
            ParametricSurface::new(frame.exactly_to_model(&local), [[0.0, angle], domain]).map(Self::Parametric)
        })
    }
}

fn check_sweep(angle: f64, place: &str) -> Result<(), Error> {
    let within = angle > 0.0 && angle <= TAU * (1.0 + 8.0 * f64::EPSILON);
    check_within(within, angle, "a sweep of more than 0 and at most 2 pi radians", place)
}

/// The coordinates and the domain of a profile that is one formula.
fn formula(profile: &Curve) -> Result<([Expr; 3], [f64; 2]), Error> {
    match profile {
        Curve::Parametric(curve) => Ok((curve.coordinates().clone(), curve.domain())),
        _ => Err(Error::new("profile", Cause::NotSweepable)),
    }
}

/// Sweeps each control point along rational quadratic arcs of at most a quarter turn.
fn revolve(curve: &NurbsCurve, frame: &Frame, angle: f64) -> Result<NurbsSurface, Error> {
    let arcs = (angle / FRAC_PI_2).ceil().clamp(1.0, 4.0) as usize;
    let half = angle / (2 * arcs) as f64;
    let closed = angle >= TAU * (1.0 - 8.0 * f64::EPSILON);
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for row in 0..=2 * arcs {
        let weight = if row % 2 == 1 { half.cos() } else { 1.0 };
        let (sin, cos) = (half * row as f64).sin_cos();
        let turn = |&point: &[f64; 3]| {
            // The seam keeps the profile's own points, so that a full turn closes exactly.
            if row == 0 || (closed && row == 2 * arcs) {
                return point;
            }
            let [x, y, _] = frame.to_local(point);
            let turned = [(x * cos - y * sin) / weight, (x * sin + y * cos) / weight, 0.0];
            add(point, frame.direction_to_model(vector::sub(turned, [x, y, 0.0])))
        };
        points.push(curve.control_points().iter().map(turn).collect());
        weights
            .push((0..curve.control_points().len()).map(|i| weight * curve.weights().map_or(1.0, |w| w[i])).collect());
    }
    let inner = (1..arcs).flat_map(|arc| [2.0 * half * arc as f64; 2]);
    let knots = [0.0; 3].into_iter().chain(inner).chain([angle; 3]).collect();
    NurbsSurface::new([2, curve.degree()], [knots, curve.knots().to_vec()], points, Some(weights))
}
