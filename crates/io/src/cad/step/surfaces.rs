//! Elementary, spline, swept and offset surfaces.

use std::f64::consts::TAU;

use super::curves::{Path, degree, is_spline, knots};
use super::entity::{File, nth};
use super::syntax::{Entity, Value};
use super::units::Units;
use crate::cad::carrier::{Carrier, Net, Quadric, is_on_outer_sheet};
use crate::cad::curve::CadCurve;
use crate::cad::error::{Fault, Outcome};
use crate::cad::placement::{Placement, Vector};
use crate::cad::profile::side_of_axis;
use crate::cad::turns;

/// A surface, and whether its normal opposes that of the file's.
pub(super) type Oriented = (Carrier, bool);

impl File<'_> {
    /// The face's `edges` say which sheet of a surface is meant, and how much of an unbounded one is needed.
    pub fn carrier(&self, reference: &Value, units: &Units, edges: &[&CadCurve]) -> Outcome<Oriented> {
        self.visit(reference, |surface| {
            let number = |index| surface.get(index).number();
            let hull = || edges.iter().flat_map(|edge| edge.points()).collect::<Vec<_>>();
            let on_face = || edges.iter().flat_map(|edge| edge.samples()).collect::<Vec<_>>();
            let frame = || self.placement(surface.get(1));
            let elementary = |form| Ok((Carrier::Elementary(frame()?, form), false));
            match surface.kind() {
                "PLANE" => elementary(Quadric::Plane),
                "CYLINDRICAL_SURFACE" => elementary(Quadric::Cylinder { radius: number(2)? }),
                "CONICAL_SURFACE" => {
                    elementary(Quadric::Cone { radius: number(2)?, half_angle: number(3)? * units.radians })
                }
                "SPHERICAL_SURFACE" => elementary(Quadric::Sphere { radius: number(2)? }),
                "TOROIDAL_SURFACE" if number(2)? > number(3)? => {
                    elementary(Quadric::Torus { major: number(2)?, minor: number(3)? })
                }
                "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                    let (frame, major, minor) = (frame()?, number(2)?, number(3)?);
                    let outer =
                        surface.get(4).flag().unwrap_or_else(|_| is_on_outer_sheet(&frame, major, minor, &on_face()));
                    // Past the axis a plain torus is inside out, unless its major radius says so by its sign.
                    let flipped = !outer && major > 0.0 && surface.get(4).is_absent();
                    Ok((Carrier::spindle(&frame, if outer { major.abs() } else { -major.abs() }, minor)?, flipped))
                }
                "SURFACE_OF_LINEAR_EXTRUSION" => {
                    extrusion(self.path(surface.get(1), units, true)?, self.vector(surface.get(2))?, &hull())
                }
                "SURFACE_OF_REVOLUTION" => revolution(
                    self.path(surface.get(1), units, true)?,
                    &self.placement(surface.get(2))?,
                    &hull(),
                    &on_face(),
                ),
                "OFFSET_SURFACE" => {
                    let (basis, flipped) = self.carrier(surface.get(1), units, edges)?;
                    Ok((basis.offset(if flipped { -number(2)? } else { number(2)? }), flipped))
                }
                "RECTANGULAR_TRIMMED_SURFACE" => {
                    let (basis, flipped) = self.carrier(surface.get(1), units, edges)?;
                    Ok((basis, flipped ^ surface.get(6).flag()? ^ surface.get(7).flag()?))
                }
                _ if is_spline(surface, "SURFACE") => Ok((self.net(surface)?.into(), false)),
                _ => Err(Fault::because("this kind of surface is not supported")),
            }
        })
    }

    fn net(&self, surface: &Entity) -> Outcome<Net> {
        let common = surface.declared_by("B_SPLINE_SURFACE", 1);
        let degree = [degree(nth(common, 0))?, degree(nth(common, 1))?];
        let rows: Vec<_> = nth(common, 2).list()?.iter().map(|row| self.points(row)).collect::<Outcome<_>>()?;
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        let weights: Vec<Vec<f64>> = match surface.record("RATIONAL_B_SPLINE_SURFACE") {
            Some(record) => record.get(0).list()?.iter().map(Value::numbers).collect::<Outcome<_>>()?,
            None => rows.iter().map(|row| vec![1.0; row.len()]).collect(),
        };
        if weights.len() != counts[0]
            || rows.iter().zip(&weights).any(|(row, weights)| [row.len(), weights.len()] != [counts[1]; 2])
        {
            return Err(Fault::because("the rows of points or weights differ in length"));
        }
        let given = surface.declared_by("B_SPLINE_SURFACE_WITH_KNOTS", 8);
        let knots = |axis: usize| {
            knots(surface, "SURFACE", degree[axis], counts[axis], [nth(given, axis), nth(given, 2 + axis)])
        };
        let (points, weights) = (rows.concat(), weights.concat());
        Ok(Net { degree, knots: [knots(0)?, knots(1)?], counts, points, weights, angular: Default::default() })
    }
}

/// The range of `values`, widened so that no edge comes near its ends.
fn roomy_range(values: impl Iterator<Item = f64>) -> Outcome<[f64; 2]> {
    let [low, high] = values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)]);
    let room = (high - low) / 8.0;
    if room > 0.0 {
        Ok([low - room, high + room])
    } else {
        Err(Fault::because("no edges bound this unbounded surface"))
    }
}

/// As much of an open conic as reaches every point of `hull`, which lies within `slant` times its distance of it.
fn conic_part(path: Path, hull: &[Vector], slant: f64) -> Outcome<CadCurve> {
    let (Path::Hyperbola(frame) | Path::Parabola(frame)) = &path else { return path.bounded().map(turns::alone) };
    let reach = slant * hull.iter().map(|point| (point - frame.origin).norm()).fold(0.0, f64::max);
    let end = path.parameter_of(frame.origin + frame.axis(1).normalize() * reach)?;
    path.between(-end, end)
}

fn extrusion(path: Path, direction: Vector, hull: &[Vector]) -> Outcome<Oriented> {
    let curve = match path {
        Path::Line { origin, step } => {
            let frame = Placement::frame(origin, step.cross(&direction), Some(step))?;
            return Ok((Carrier::Elementary(frame, Quadric::Plane), false));
        }
        Path::Hyperbola(frame) | Path::Parabola(frame) => {
            conic_part(path, hull, 2.0 * direction.norm() / frame.axis(2).dot(&direction).abs())?
        }
        _ => turns::alone(path.bounded()?),
    };
    let height = |point: Vector| point.dot(&direction) / direction.norm_squared();
    let [low, high] = roomy_range(hull.iter().copied().map(height))?;
    let shifts = curve.points().flat_map(|point| [low - height(point), high - height(point)]);
    Ok((Net::extrusion(&curve, direction, roomy_range(shifts)?)?.into(), false))
}

fn revolution(path: Path, frame: &Placement, hull: &[Vector], on_face: &[Vector]) -> Outcome<Oriented> {
    let (centre, axis) = (frame.origin, frame.axis(2));
    let profile = match path {
        Path::Line { origin, step } => {
            let (along, radial) = (step.dot(&axis), step.cross(&axis));
            let offset = (origin - centre).cross(&axis);
            let waist = if radial.norm() > 1e-12 * step.norm() {
                -offset.dot(&radial) / radial.norm_squared()
            } else {
                f64::NAN
            };
            // A line through the axis sweeps two nappes. The face lies on one, and may reach its apex.
            let apex = ((offset + radial * waist).norm() <= 1e-9 * offset.norm()).then_some(waist);
            let [mut from, mut to] = if along.abs() > 1e-9 * step.norm() {
                roomy_range(hull.iter().map(|point| (point - origin).dot(&axis) / along).chain(apex))?
            } else {
                let reach = 1.25 * hull.iter().map(|point| (point - centre).cross(&axis).norm()).fold(0.0, f64::max);
                [waist, waist + reach / radial.norm()]
            };
            if apex.is_some() {
                if (from + to) / 2.0 > waist { from = from.max(waist) } else { to = to.min(waist) }
            }
            path.between(from, to)?
        }
        _ => side_of_axis(conic_part(path, hull, 2.0)?, centre, axis, on_face)?,
    };
    Ok((Net::revolution(&profile, centre, axis, [0.0, TAU])?.into(), false))
}
