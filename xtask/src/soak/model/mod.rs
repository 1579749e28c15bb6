//! The oracle's own shapes, evaluated apart from the product.

pub mod elementary;
mod expression;
pub mod formula;
mod read;
pub mod spline;
mod zeros;

use crate::random::Random;
use certisect::vector::{add, cross, norm, scale, sub};
use elementary::Elementary;
use expression::Expression;
use formula::Formula;
use serde_json::{Value, json};
use spline::Spline;
use std::array::from_fn;
use zeros::Zeros;

/// Unbounded shapes are drawn to pass within this of the origin, along each axis.
pub const REACH: f64 = 4.0;

/// The ranges of u and v. A parameter that a shape lacks ranges over [0, 1] and moves nothing.
pub type Domain = [[f64; 2]; 2];

/// A position, and its derivatives by u and v.
type Jet = ([f64; 3], [[f64; 3]; 2]);

/// A point of a shape.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub at: [f64; 2],
    pub position: [f64; 3],
    /// How a step across the whole domain would move it.
    pub tangents: [[f64; 3]; 2],
    /// What the position may be wrong by, beyond the rounding of coordinates.
    pub error: f64,
}

/// How far apart the points of neighbouring floats are. Far from zero, a parameter is too coarse to reach every point.
pub fn grain(parameter: f64, slope: [f64; 3]) -> f64 {
    2.0 * f64::EPSILON * parameter.abs() * norm(slope)
}

#[derive(Clone)]
pub struct Model {
    pub json: Value,
    pub dimension: usize,
    geometry: Geometry,
}

#[derive(Clone)]
enum Geometry {
    Point([f64; 3]),
    Spline(Spline),
    Elementary(Elementary),
    Parametric([Expression; 3], Domain),
    Offset(Box<Model>, f64),
    Implicit(Zeros),
}

impl Model {
    pub fn point(position: [f64; 3]) -> Self {
        Self { json: json!({"type": "point", "position": position}), dimension: 0, geometry: Geometry::Point(position) }
    }

    pub fn spline(spline: Spline) -> Self {
        Self {
            json: spline.json(),
            dimension: if spline.is_curve() { 1 } else { 2 },
            geometry: Geometry::Spline(spline),
        }
    }

    pub fn elementary(surface: Elementary) -> Self {
        Self { json: surface.json(), dimension: 2, geometry: Geometry::Elementary(surface) }
    }

    /// The unbounded plane through `origin`.
    pub fn plane(origin: [f64; 3], axis: [f64; 3]) -> Self {
        let equation = Formula::linear(-certisect::vector::dot(origin, axis), axis);
        Self { json: json!({"type": "plane", "origin": origin, "axis": axis}), ..Self::implicit(vec![equation]) }
    }

    /// A curve if `ranges` has one range, and a surface if it has two.
    pub fn parametric(coordinates: [Formula; 3], ranges: &[[f64; 2]]) -> Self {
        let (kind, first, domain) = match ranges {
            [range] => ("parametric_curve", "t", json!(range)),
            _ => ("parametric_surface", "u", json!(ranges)),
        };
        let [x, y, z] = coordinates.each_ref().map(|formula| formula.text([first, "v", ""]));
        Self::read(&json!({"type": kind, "x": x, "y": y, "z": z, "domain": domain}))
    }

    /// A surface if there is one equation, and a curve if there are two.
    pub fn implicit(equations: Vec<Formula>) -> Self {
        let texts: Vec<_> = equations.iter().map(|equation| equation.text(["x", "y", "z"])).collect();
        Self::read(&match &texts[..] {
            [equation] => json!({"type": "implicit_surface", "equation": equation}),
            _ => json!({"type": "implicit_curve", "equations": texts}),
        })
    }

    /// The curve of the plane z = 0 on which an equation in x and y holds.
    pub fn planar_implicit(equation: Formula) -> Self {
        Self::read(&json!({"type": "implicit_curve", "equations": [equation.text(["x", "y", "z"])]}))
    }

    pub fn offset(self, distance: f64) -> Self {
        let kind = if self.dimension == 1 { "offset_curve" } else { "offset_surface" };
        let json = json!({"type": kind, "base": self.json, "distance": distance});
        Self { json, dimension: self.dimension, geometry: Geometry::Offset(Box::new(self), distance) }
    }

    pub fn zeros(&self) -> Option<&Zeros> {
        if let Geometry::Implicit(zeros) = &self.geometry { Some(zeros) } else { None }
    }

    pub fn has_parameters(&self) -> bool {
        self.dimension > 0 && self.zeros().is_none()
    }

    pub fn domain(&self) -> Domain {
        match &self.geometry {
            Geometry::Spline(spline) => spline.domain(),
            Geometry::Elementary(Elementary { domain, .. }) | Geometry::Parametric(_, domain) => *domain,
            Geometry::Offset(base, _) => base.domain(),
            Geometry::Point(_) | Geometry::Implicit(_) => [[0.0, 1.0]; 2],
        }
    }

    /// The values of a parameter, inside its range, at which the shape may fail to be smooth.
    pub fn knots(&self, axis: usize) -> &[f64] {
        match &self.geometry {
            Geometry::Spline(spline) => spline.inner_knots(axis),
            Geometry::Offset(base, _) => base.knots(axis),
            _ => &[],
        }
    }

    /// About the largest coordinate that evaluation meets.
    pub fn magnitude(&self) -> f64 {
        match &self.geometry {
            Geometry::Spline(spline) => spline.net.iter().flatten().flat_map(|p| p.0).map(f64::abs).fold(0.0, f64::max),
            Geometry::Offset(base, distance) => base.magnitude() + distance.abs(),
            _ => REACH,
        }
    }

    /// The point at some parameters. None for an implicit shape, and where an offset has no clear normal.
    pub fn site(&self, at: [f64; 2]) -> Option<Site> {
        let ((position, slopes), error) = match &self.geometry {
            Geometry::Point(position) => ((*position, [[0.0; 3]; 2]), 0.0),
            Geometry::Spline(spline) => (spline.at(at), 0.0),
            Geometry::Elementary(surface) => (surface.at(at), 0.0),
            Geometry::Parametric(coordinates, _) => {
                let values = coordinates.each_ref().map(|formula| formula.at([at[0], at[1], 0.0]));
                let jet = (from_fn(|k| values[k].value), from_fn(|axis| from_fn(|k| values[k].gradient[axis])));
                (jet, values.iter().map(|value| value.error).sum())
            }
            Geometry::Offset(base, distance) => base.offset_jet(at, *distance)?,
            Geometry::Implicit(_) => return None,
        };
        let grain: f64 = (0..2).map(|axis| grain(at[axis], slopes[axis])).sum();
        let tangents = from_fn(|axis| scale(slopes[axis], self.width(axis)));
        Some(Site { at, position, tangents, error: error + grain })
    }

    pub fn random_site(&self, random: &mut Random) -> Option<Site> {
        match self.zeros() {
            Some(zeros) => zeros.site_near(from_fn(|_| random.between(-REACH, REACH))),
            None => self.site(self.domain().map(|[lo, hi]| random.between(lo, hi))),
        }
    }

    /// The site after a step along the tangents. Unless `clamp` is set, it may leave the domain.
    pub fn moved(&self, site: &Site, step: [f64; 2], clamp: bool) -> Option<Site> {
        if let Some(zeros) = self.zeros() {
            return zeros.site_near((0..2).fold(site.position, |sum, k| add(sum, scale(site.tangents[k], step[k]))));
        }
        self.site(from_fn(|axis| {
            let ([lo, hi], moved) = (self.domain()[axis], site.at[axis] + step[axis] * self.width(axis));
            if clamp { moved.clamp(lo, hi) } else { moved }
        }))
    }

    #[inline]
    pub fn width(&self, axis: usize) -> f64 {
        let [lo, hi] = self.domain()[axis];
        hi - lo
    }

    /// The jet of an offset of this shape, and the error of its position. The slopes are differences, which only steer.
    fn offset_jet(&self, at: [f64; 2], distance: f64) -> Option<(Jet, f64)> {
        let beside = |at: [f64; 2]| {
            let Site { position, tangents: [along, across], error, .. } = self.site(at)?;
            let across = if self.dimension == 1 { [0.0, 0.0, 1.0] } else { across };
            let normal = cross(along, across);
            let slope_error = 64.0 * f64::EPSILON * (self.magnitude() + norm(along) + norm(across));
            let tilt = slope_error * (norm(along) + norm(across)) / norm(normal);
            (tilt < 1e-9)
                .then(|| (add(position, scale(normal, distance / norm(normal))), error + distance.abs() * tilt))
        };
        let (position, error) = beside(at)?;
        let mut slopes = [[0.0; 3]; 2];
        for axis in 0..self.dimension {
            let (step, mut next) = (1e-7 * self.width(axis), at);
            let meets_knot = self.knots(axis).iter().any(|&knot| at[axis] < knot && knot <= at[axis] + step);
            next[axis] += if meets_knot || at[axis] + step > self.domain()[axis][1] { -step } else { step };
            slopes[axis] = scale(sub(beside(next)?.0, position), 1.0 / (next[axis] - at[axis]));
        }
        Some(((position, slopes), error))
    }
}
