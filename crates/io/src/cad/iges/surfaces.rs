//! Elementary, spline, swept and offset surfaces.

use certisect_geometry::Surface;
use certisect_space::ranges::around;

use super::File;
use super::curves::{cubic_control_points, cubic_knots, narrower};
use super::records::Entity;
use crate::cad::carrier::{Carrier, Net, Quadric, is_on_outer_sheet};
use crate::cad::curve::{AngularSpans, CadCurve};
use crate::cad::error::{Fault, Outcome};
use crate::cad::placement::{Placement, Vector};
use crate::cad::profile::side_of_axis;
use crate::cad::ruled::ruled;
use crate::cad::turns;

/// How far a curve in parameters may miss a side of the unit square that it runs along.
const OVERHANG: f64 = 1e-2;

type ParameterMap = Box<dyn Fn([f64; 2]) -> [f64; 2] + Send + Sync>;

/// A surface with what its faces need to know about the file's parameters for it.
pub(super) struct Sheet {
    pub carrier: Carrier,
    pub transform: Placement,
    /// The range that the file uses, where that is not all of a spline.
    pub range: Option<[[f64; 2]; 2]>,
    /// Whether writers agree on the parameters, so that curves in them are the better boundary.
    pub has_settled_parameters: bool,
    /// If the file's parameters both run from 0 to 1, the range that the first stands for.
    unit_range: Option<[f64; 2]>,
}

impl Sheet {
    /// Refuses curves whose parameters ought to run from 0 to 1, but seem to be in some scale of their writer's.
    pub fn check_scale(&self, curves: &[CadCurve]) -> Outcome<()> {
        let Some(own) = self.unit_range else { return Ok(()) };
        let [u, v, _] = around(curves.iter().flat_map(|c| c.sample_parameters(4).into_iter().map(|t| c.point_at(t))));
        let is_outside = [u, v].iter().any(|&[low, high]| low < -OVERHANG || high > 1.0 + OVERHANG);
        let spans = |range: [f64; 2]| (0..2).all(|k| (u[k] - range[k]).abs() <= OVERHANG * (range[1] - range[0]));
        if is_outside || spans(own) && !spans([0.0, 1.0]) {
            return Err(Fault::because("a boundary has only curves in parameters, which do not run from 0 to 1"));
        }
        Ok(())
    }

    /// The map from the file's parameters to those of the surface placed by `placement`.
    pub fn parameter_map(&self, placement: &Placement) -> Outcome<ParameterMap> {
        Ok(match &self.carrier {
            Carrier::Spline(net, _) => {
                let ([from, to], angular) = (self.unit_range.unwrap_or([0.0, 1.0]), net.angular.clone());
                let convert =
                    if self.has_settled_parameters { AngularSpans::convert_any_turn } else { AngularSpans::convert };
                Box::new(move |[u, v]| [convert(&angular[0], u * (to - from) + from), convert(&angular[1], v)])
            }
            Carrier::Elementary(_, form) => {
                let (length, angle) = (placement.scale()?, 1f64.to_radians());
                let turn = if placement.mirrors() { -1.0 } else { 1.0 };
                let factors = match form {
                    Quadric::Plane => [length, length * turn],
                    Quadric::Cylinder { .. } | Quadric::Cone { .. } => [angle * turn, length],
                    Quadric::Sphere { .. } | Quadric::Torus { .. } => [angle * turn, angle],
                };
                // IGES runs round the tube of a torus first, and backwards round its axis.
                let is_torus = matches!(form, Quadric::Torus { .. });
                Box::new(move |[u, v]| {
                    let [u, v] = if is_torus { [-v, u] } else { [u, v] };
                    [u * factors[0], v * factors[1]]
                })
            }
        })
    }
}

/// What the edges of a face tell about a surface that has several sheets.
pub(super) struct Edges {
    pub points: Vec<Vector>,
    /// Whether any is given in the surface's parameters, which must then be kept.
    pub use_parameters: bool,
}

impl Edges {
    fn before(&self, transform: &Placement) -> Outcome<Self> {
        let inverse = transform.inverse()?;
        Ok(Self { points: self.points.iter().map(|&point| inverse.point(point)).collect(), ..*self })
    }
}

impl File {
    pub fn sheet(&self, id: usize, edges: &Edges) -> Outcome<Sheet> {
        self.visit(id, |surface| {
            let (mut range, mut unit_range) = (None, None);
            let transform = self.transform(surface)?;
            let curve = |index| self.single_curve(surface.index(index)?);
            let carrier = match surface.kind {
                108 => {
                    let normal = surface.vector(1)?;
                    let origin = normal * surface.number(4)? / normal.norm_squared();
                    Carrier::Elementary(Placement::frame(origin, normal, None)?, Quadric::Plane)
                }
                114 => bicubics(surface)?.into(),
                118 => {
                    let second = if surface.index(3)? == 1 { curve(2)?.reversed() } else { curve(2)? };
                    let first = curve(1)?;
                    unit_range = Some([0.0, 1.0]);
                    self.guard
                        .spend(256 * (first.control_points().len() + second.control_points().len()), surface.line)?;
                    ruled([&first, &second], surface.form == 0)?.into()
                }
                120 => {
                    let [origin, tip] = curve(1)?.ends();
                    let angles = turns::range(surface.number(3)?, surface.number(4)?);
                    let mut profile = curve(2)?;
                    if !edges.use_parameters && !edges.points.is_empty() {
                        profile = side_of_axis(profile, origin, tip - origin, &edges.before(&transform)?.points)?;
                    }
                    Net::revolution(&profile, origin, tip - origin, angles)?.transposed().into()
                }
                122 => {
                    let directrix = curve(1)?;
                    unit_range = Some(directrix.domain());
                    Net::extrusion(&directrix, surface.vector(2)? - directrix.ends()[0], [0.0, 1.0])?.into()
                }
                128 => {
                    let net;
                    (net, range) = spline(surface)?;
                    net.into()
                }
                140 => return self.offset(surface, &transform, &edges.before(&transform)?),
                190..=198 => self.elementary(surface, &edges.before(&transform)?)?,
                _ => return Err(Fault::because("this kind of surface is not supported")),
            };
            self.guard.spend(carrier.size(), surface.line)?;
            Ok(Sheet {
                carrier,
                transform,
                range,
                unit_range,
                has_settled_parameters: matches!(surface.kind, 114 | 128) || self.is_plain_sweep(surface),
            })
        })
    }

    /// Whether the surface revolves a curve whose parameter is beyond doubt.
    fn is_plain_sweep(&self, surface: &Entity) -> bool {
        let profile = surface.index(2).and_then(|id| self.follow(id));
        surface.kind == 120 && profile.is_ok_and(|profile| matches!(profile.kind, 100 | 110 | 126))
    }

    fn offset(&self, surface: &Entity, transform: &Placement, edges: &Edges) -> Outcome<Sheet> {
        let mut sheet = self.sheet(surface.index(5)?, edges)?;
        // The indicator picks the side by the normal in the middle of a bounded surface, or at the origin.
        let (base, indicator) = (sheet.carrier.placed(&sheet.transform)?, surface.vector(1)?);
        let normal = match &sheet.carrier {
            Carrier::Spline(..) => {
                middle_normal(&base, sheet.range) * if sheet.transform.mirrors() { -1.0 } else { 1.0 }
            }
            Carrier::Elementary(frame, form) => {
                sheet.transform.linear * frame.axis(if matches!(form, Quadric::Plane) { 2 } else { 0 })
            }
        };
        let side = if normal.dot(&indicator) < 0.0 { -1.0 } else { 1.0 };
        sheet.carrier = sheet.carrier.offset(side * surface.number(4)? / sheet.transform.scale()?);
        sheet.transform = transform.after(&sheet.transform);
        Ok(sheet)
    }

    fn elementary(&self, surface: &Entity, edges: &Edges) -> Outcome<Carrier> {
        let direction = |index: usize| {
            let id = surface.index(index).unwrap_or(0);
            (id != 0).then(|| self.coordinates(id, 123)).transpose()
        };
        let number = |index| surface.number(index);
        let (form, axis, reference) = match surface.kind {
            190 => (Quadric::Plane, 2, 3),
            192 => (Quadric::Cylinder { radius: number(3)? }, 2, 4),
            194 => (Quadric::Cone { radius: number(3)?, half_angle: number(4)?.to_radians() }, 2, 5),
            196 => (Quadric::Sphere { radius: number(2)? }, 3, 4),
            198 => (Quadric::Torus { major: number(3)?, minor: number(4)? }, 2, 5),
            _ => return Err(Fault::because("this kind of surface is not supported")),
        };
        let axis = if surface.kind == 196 && surface.form == 0 { None } else { direction(axis)? };
        let reference = if surface.form == 0 { None } else { direction(reference)? };
        let frame =
            Placement::frame(self.coordinates(surface.index(1)?, 116)?, axis.unwrap_or(Vector::z()), reference)?;
        match form {
            Quadric::Torus { major, minor } if major <= minor => {
                let outer = is_on_outer_sheet(&frame, major, minor, &edges.points);
                Carrier::spindle(&frame, if outer { major.abs() } else { -major.abs() }, minor)
            }
            _ => Ok(Carrier::Elementary(frame, form)),
        }
    }
}

fn middle_normal(surface: &Surface, range: Option<[[f64; 2]; 2]>) -> Vector {
    let [u, v] = range.or(surface.domain()).unwrap_or([[0.0, 1.0]; 2]);
    let at = |s: f64, t: f64| {
        Vector::from(surface.point_at([u[0] + (u[1] - u[0]) * s, v[0] + (v[1] - v[0]) * t]).unwrap_or_default())
    };
    (at(0.501, 0.5) - at(0.499, 0.5)).cross(&(at(0.5, 0.501) - at(0.5, 0.499)))
}

fn spline(surface: &Entity) -> Outcome<(Net, Option<[[f64; 2]; 2]>)> {
    let counts = [surface.index(1)? + 1, surface.index(2)? + 1];
    let degree = [surface.index(3)?, surface.index(4)?];
    let lengths = [0, 1].map(|axis| counts[axis] + degree[axis] + 1);
    let knots = [surface.numbers(10, lengths[0])?.to_vec(), surface.numbers(10 + lengths[0], lengths[1])?.to_vec()];
    let (weights_at, total) = (10 + lengths[0] + lengths[1], counts[0].saturating_mul(counts[1]));
    let weights = surface.numbers(weights_at, total)?.to_vec();
    let points = surface.vectors(weights_at + total, total)?;
    let domain = [0, 1].map(|axis| [knots[axis][degree[axis]], knots[axis][counts[axis]]]);
    let stated = [0, 1].map(|axis| {
        narrower([0, 1].map(|end| surface.optional(weights_at + 4 * total + 2 * axis + end)), domain[axis])
    });
    let range = stated.iter().any(Option::is_some).then(|| [0, 1].map(|axis| stated[axis].unwrap_or(domain[axis])));
    // The file's first index runs fastest.
    let [first, second] = knots;
    let net = Net {
        degree: [degree[1], degree[0]],
        knots: [second, first],
        counts: [counts[1], counts[0]],
        points,
        weights,
        angular: Default::default(),
    };
    Ok((net.transposed(), range))
}

/// A grid of bicubic patches in the power basis.
fn bicubics(surface: &Entity) -> Outcome<Net> {
    let [rows, columns] = [surface.index(3)?, surface.index(4)?];
    let breaks = [surface.numbers(5, rows + 1)?, surface.numbers(6 + rows, columns + 1)?];
    if rows == 0 || columns == 0 {
        return Err(Fault::because("the surface has no patches"));
    }
    // Each row ends with a patch that means nothing.
    let patch = |i: usize, j: usize| surface.numbers(7 + rows + columns + 48 * (i * (columns + 1) + j), 48);
    patch(rows - 1, columns - 1)?;
    let counts = [3 * rows + 1, 3 * columns + 1];
    let (mut points, mut step) = (vec![None::<Vector>; counts[0] * counts[1]], 0.0_f64);
    for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
        let (values, lengths) = (patch(i, j)?, [breaks[0][i + 1] - breaks[0][i], breaks[1][j + 1] - breaks[1][j]]);
        let power = |s: usize, t: usize| Vector::from([0, 16, 32].map(|coordinate| values[coordinate + 4 * t + s]));
        let by_t = [0, 1, 2, 3].map(|t| cubic_control_points([0, 1, 2, 3].map(|s| power(s, t)), lengths[0]));
        for row in 0..4 {
            for (column, point) in cubic_control_points(by_t.map(|net| net[row]), lengths[1]).into_iter().enumerate() {
                let earlier = points[(3 * i + row) * counts[1] + 3 * j + column].replace(point);
                step = step.max(earlier.map_or(0.0, |earlier| (earlier - point).norm()));
            }
        }
    }
    let points: Vec<Vector> = points.into_iter().flatten().collect();
    // Neighbours share their sides, which is right only if they meet to the digits of a file.
    if step > 1e-4 * points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max) {
        return Err(Fault::because(format!("neighbouring patches are {step:.3e} apart")));
    }
    let weights = vec![1.0; points.len()];
    Ok(Net { degree: [3; 2], knots: breaks.map(cubic_knots), counts, points, weights, angular: Default::default() })
}
