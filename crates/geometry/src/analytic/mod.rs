//! Every shape as expressions with rigorously enclosed constants, for the crates that prove intersections.
//!
//! A shape with parameters is a grid of pieces. Each piece is given in the shape's own parameters (variables 0 and
//! 1), and continues analytically beyond its span.

mod elementary;
mod net;
mod power;

pub use power::{Jet, PowerPatch};

use crate::{Curve, Surface};
use certisect_expr::Expr;
use certisect_interval::Interval;
use net::Net;
use std::array::from_fn;

/// What is proved about the two sides of a break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// Nothing: a boundary, or pieces that meet only to rounding.
    Open,
    /// Both sides have exactly the same points on the break. At an end of the domain, the other side is the other end.
    Continuous,
    /// The parameter is an angle over a full turn, and its one piece repeats after 2π.
    Periodic,
}

/// A surface as a grid of analytic pieces.
#[derive(Clone, Debug)]
pub struct AnalyticSurface {
    /// The ends of the pieces in u and in v, increasing.
    pub breaks: [Vec<f64>; 2],
    surface: Surface,
}

/// A curve as a row of analytic pieces.
#[derive(Clone, Debug)]
pub struct AnalyticCurve {
    /// The ends of the pieces, increasing.
    pub breaks: Vec<f64>,
    curve: Curve,
}

#[doc(hidden)]
impl Surface {
    /// The surface as expressions in its parameters, if it has any.
    pub fn analytic(&self) -> Option<AnalyticSurface> {
        let breaks = match surface_root(self).0 {
            Self::Nurbs(surface) => from_fn(|axis| surface.breaks(axis)),
            root => root.domain()?.map(Vec::from),
        };
        Some(AnalyticSurface { breaks, surface: self.clone() })
    }

    /// An expression in x, y and z that is zero exactly on an implicit surface, or on the whole plane, cylinder,
    /// double cone, sphere or torus of which an elementary surface is a part.
    pub fn equation(&self) -> Option<Expr> {
        match self {
            Self::Implicit(surface) => Some(surface.equation().clone()),
            Self::Elementary(surface) => Some(elementary::equation(surface)),
            _ => None,
        }
    }
}

#[doc(hidden)]
impl Curve {
    /// The curve as expressions in its parameter, if it has one.
    pub fn analytic(&self) -> Option<AnalyticCurve> {
        let breaks = match curve_root(self).0 {
            Self::Nurbs(curve) => curve.breaks(),
            root => root.domain()?.into(),
        };
        Some(AnalyticCurve { breaks, curve: self.clone() })
    }
}

impl AnalyticSurface {
    /// The coordinates between `breaks[0][i..=i + 1]` and `breaks[1][j..=j + 1]`.
    pub fn piece(&self, i: usize, j: usize) -> [Expr; 3] {
        surface_piece(&self.surface, self.start(i, j))
    }

    /// The piece as a quotient of polynomials, if the surface is a NURBS surface.
    pub fn polynomial(&self, i: usize, j: usize) -> Option<PowerPatch> {
        let Surface::Nurbs(surface) = &self.surface else { return None };
        Some(Net::of_surface(surface).patch(self.start(i, j)))
    }

    /// If the surface is the offset of a NURBS surface: that one's piece and positive multiples of its two derivatives,
    /// and the distance.
    #[doc(hidden)]
    pub fn offset_of_polynomial(&self, i: usize, j: usize) -> Option<([PowerPatch; 3], f64)> {
        let Surface::Offset(offset) = &self.surface else { return None };
        let Surface::Nurbs(base) = offset.base() else { return None };
        let (net, start) = (Net::of_surface(base), self.start(i, j));
        let [by_u, by_v] = [0, 1].map(|axis| net.tangent_polynomial(start, axis).0);
        Some(([net.patch(start), by_u, by_v], offset.distance()))
    }

    /// A box that holds the piece.
    pub fn bounds(&self, i: usize, j: usize) -> [Interval; 3] {
        match surface_root(&self.surface) {
            (Surface::Nurbs(root), offsets) => inflated(Net::of_surface(root).bounds(self.start(i, j)), &offsets),
            _ => self.surface.bounds().map_or([Interval::ENTIRE; 3], |bounds| bounds.intervals()),
        }
    }

    /// How the surface continues across `breaks[axis][index]`.
    pub fn join(&self, axis: usize, index: usize) -> Join {
        match surface_root(&self.surface) {
            (Surface::Nurbs(root), offsets) => {
                Net::of_surface(root).join(axis, self.breaks[axis][index], offsets.len())
            }
            (Surface::Elementary(root), _) if root.is_full_turn(axis) => Join::Periodic,
            _ => Join::Open,
        }
    }

    fn start(&self, i: usize, j: usize) -> [f64; 2] {
        [self.breaks[0][i], self.breaks[1][j]]
    }
}

impl AnalyticCurve {
    /// The coordinates between `breaks[i]` and `breaks[i + 1]`.
    pub fn piece(&self, i: usize) -> [Expr; 3] {
        curve_piece(&self.curve, self.breaks[i])
    }

    /// A vector of which the piece's derivative is a multiple. It comes from the curve under all offsets, without the
    /// zeros that repeated control points cause. Unless the curve is an offset, the multiple is positive inside the span.
    pub fn heading(&self, i: usize) -> [Expr; 3] {
        curve_tangent(curve_root(&self.curve).0, self.breaks[i])
    }

    /// The piece as a quotient of polynomials, if the curve is a NURBS curve.
    pub fn polynomial(&self, i: usize) -> Option<PowerPatch> {
        let Curve::Nurbs(curve) = &self.curve else { return None };
        Some(Net::of_curve(curve).patch([self.breaks[i], 0.0]))
    }

    /// A box that holds the piece.
    pub fn bounds(&self, i: usize) -> [Interval; 3] {
        match curve_root(&self.curve) {
            (Curve::Nurbs(root), offsets) => {
                let base = Net::of_curve(root).bounds([self.breaks[i], 0.0]);
                let [x, y, _] = inflated(base, &offsets);
                [x, y, base[2]]
            }
            _ => self.curve.bounds().map_or([Interval::ENTIRE; 3], |bounds| bounds.intervals()),
        }
    }

    /// How the curve continues across `breaks[index]`.
    pub fn join(&self, index: usize) -> Join {
        match curve_root(&self.curve) {
            (Curve::Nurbs(root), offsets) => Net::of_curve(root).join(0, self.breaks[index], offsets.len()),
            _ => Join::Open,
        }
    }
}

/// The surface under all offsets, and their distances.
fn surface_root(mut surface: &Surface) -> (&Surface, Vec<f64>) {
    let mut distances = Vec::new();
    while let Surface::Offset(offset) = surface {
        distances.push(offset.distance());
        surface = offset.base();
    }
    (surface, distances)
}

/// The curve under all offsets, and their distances.
fn curve_root(mut curve: &Curve) -> (&Curve, Vec<f64>) {
    let mut distances = Vec::new();
    while let Curve::Offset(offset) = curve {
        distances.push(offset.distance());
        curve = offset.base();
    }
    (curve, distances)
}

fn inflated(bounds: [Interval; 3], distances: &[f64]) -> [Interval; 3] {
    bounds.map(|side| distances.iter().fold(side, |side, d| side + Interval::new(-d.abs(), d.abs())))
}

fn surface_piece(surface: &Surface, start: [f64; 2]) -> [Expr; 3] {
    match surface {
        Surface::Nurbs(surface) => Net::of_surface(surface).patch(start).expressions(),
        Surface::Elementary(surface) => elementary::position(surface, 0.0),
        Surface::Parametric(surface) => surface.coordinates().clone(),
        Surface::Implicit(_) => unreachable!("an implicit surface has no pieces and no offsets"),
        Surface::Offset(offset) => {
            let base = offset.base();
            if let Surface::Elementary(base) = base {
                return elementary::position(base, offset.distance());
            }
            let position = surface_piece(base, start);
            let [u, v] = from_fn(|axis| match base {
                Surface::Nurbs(base) => Net::of_surface(base).tangent(start, axis),
                _ => position.each_ref().map(|coordinate| coordinate.derivative(axis)),
            });
            let normal: [Expr; 3] = from_fn(|k| &u[(k + 1) % 3] * &v[(k + 2) % 3] - &u[(k + 2) % 3] * &v[(k + 1) % 3]);
            let length = (normal[0].powi(2) + normal[1].powi(2) + normal[2].powi(2)).sqrt();
            let factor = offset.distance() / length;
            from_fn(|k| &position[k] + &normal[k] * &factor)
        }
    }
}

fn curve_piece(curve: &Curve, start: f64) -> [Expr; 3] {
    match curve {
        Curve::Nurbs(curve) => Net::of_curve(curve).patch([start, 0.0]).expressions(),
        Curve::Parametric(curve) => curve.coordinates().clone(),
        Curve::Implicit(_) => unreachable!("an implicit curve has no pieces and no offsets"),
        Curve::Offset(offset) => {
            let ([x, y, z], [dx, dy, _]) = (curve_piece(offset.base(), start), curve_tangent(offset.base(), start));
            let factor = offset.distance() / (dx.powi(2) + dy.powi(2)).sqrt();
            [x + dy * &factor, y - dx * &factor, z]
        }
    }
}

/// A positive multiple of the derivative.
fn curve_tangent(curve: &Curve, start: f64) -> [Expr; 3] {
    match curve {
        Curve::Nurbs(curve) => Net::of_curve(curve).tangent([start, 0.0], 0),
        _ => curve_piece(curve, start).map(|coordinate| coordinate.derivative(0)),
    }
}

/// `Σ factor·term`, without the terms whose factor is exactly zero.
fn combination(terms: impl IntoIterator<Item = (Interval, Expr)>) -> Expr {
    let products = terms.into_iter().filter(|(factor, _)| *factor != Interval::ZERO);
    products
        .map(|(factor, term)| if factor == Interval::ONE { term } else { term * Expr::enclosed(factor) })
        .reduce(|sum, term| sum + term)
        .unwrap_or_else(|| Expr::constant(0.0))
}

fn shifted(expression: Expr, by: f64) -> Expr {
    if by == 0.0 { expression } else { expression + by }
}

#[cfg(test)]
mod tests;
