//! Faces with their loops of edges.

use std::f64::consts::TAU;

use certisect_brep::{Boundary, Face, Outline, Sense};
use certisect_geometry::NurbsCurve;

use super::assembly::Instance;
use super::entity::File;
use super::syntax::{Entity, Value};
use super::units::Units;
use crate::cad::carrier::{Carrier, Quadric};
use crate::cad::curve::{CadCurve, directed};
use crate::cad::error::{Fault, Outcome};
use crate::cad::turns;

type Loop = Vec<CadCurve>;

impl File<'_> {
    pub fn face(&self, instance: &Instance) -> Outcome<Option<Face>> {
        let (reference, units) = (Value::Reference(instance.entity), &*instance.units);
        let entity = self.follow(&reference)?;
        let (surface, loops, along) = match entity.kind() {
            "ADVANCED_FACE" | "FACE_SURFACE" => {
                let loops = entity.get(1).list()?.iter().map(|bound| self.bound(bound, units));
                (entity.get(2), loops.collect::<Outcome<Vec<_>>>()?, entity.get(3).flag()?)
            }
            "CURVE_BOUNDED_SURFACE" => {
                let loops =
                    entity.get(2).list()?.iter().map(|curve| self.visit(curve, |curve| self.segments(curve, units)));
                (entity.get(1), loops.map(|edges| edges.map(turns::settled)).collect::<Outcome<_>>()?, true)
            }
            _ => (&reference, Vec::new(), true),
        };
        let edges: Vec<&CadCurve> = loops.iter().flatten().collect();
        let (carrier, flipped) = self.carrier(surface, units, &edges)?;
        let points: usize = edges.iter().map(|edge| edge.control_points().len()).sum();
        self.guard.spend(carrier.size() + points, entity.line)?;
        let along = along ^ flipped ^ carrier.is_flipped_by(&instance.placement);
        let mut outline =
            Outline::new(units.accuracy.unwrap_or(0.0)).with_sense(if along { Sense::Along } else { Sense::Against });
        if entity.kind() == "CURVE_BOUNDED_SURFACE" && entity.get(3).flag()? {
            outline = outline.with_natural_edge();
        }
        if entity.kind() == "RECTANGULAR_TRIMMED_SURFACE" {
            outline = outline.with_sense(Sense::Unknown).with_boundary(rectangle(entity, &carrier, instance)?);
        }
        for edges in loops.into_iter().filter(|edges| !edges.is_empty()) {
            let curves = edges.into_iter().map(|edge| edge.placed(&instance.placement)?.into_nurbs());
            outline = outline.with_boundary(Boundary::in_space(curves.collect::<Outcome<_>>()?));
        }
        self.guard
            .charge(Face::trimmed(instance.name(entity), carrier.placed(&instance.placement)?, &outline), entity.line)
    }

    fn bound(&self, reference: &Value, units: &Units) -> Outcome<Loop> {
        self.visit(reference, |bound| {
            let edges = self.visit(bound.get(1), |edges| match edges.kind() {
                "VERTEX_LOOP" => Ok(Vec::new()),
                "POLY_LOOP" => {
                    let corners = self.points(edges.get(1))?;
                    let next = corners.iter().cycle().skip(1);
                    corners.iter().zip(next).map(|(&from, &to)| CadCurve::polyline(vec![from, to])).collect()
                }
                "EDGE_LOOP" => {
                    let each = edges.get(1).list()?.iter().map(|edge| self.edge(edge, units));
                    Ok(turns::settled(each.collect::<Outcome<Vec<_>>>()?.concat()))
                }
                _ => Err(Fault::because("this kind of loop is not supported")),
            })?;
            Ok(directed(edges, bound.get(2).flag()?))
        })
    }

    fn edge(&self, reference: &Value, units: &Units) -> Outcome<Loop> {
        self.visit(reference, |edge| match edge.kind() {
            "ORIENTED_EDGE" | "SEAM_EDGE" => Ok(directed(self.edge(edge.get(3), units)?, edge.get(4).flag()?)),
            "EDGE_CURVE" => {
                let vertex = |index| self.visit(edge.get(index), |vertex| self.point(vertex.get(1)));
                let forwards = edge.get(4).flag()?;
                let [start, end] = if forwards { [vertex(1)?, vertex(2)?] } else { [vertex(2)?, vertex(1)?] };
                let parts = self.path(edge.get(3), units, false)?.edge(start, end, units.accuracy_in_file())?;
                Ok(directed(parts, forwards))
            }
            _ => Err(Fault::because("this kind of edge is not supported")),
        })
    }
}

/// The boundary of a rectangular trimmed surface that stands alone, outside any face.
fn rectangle(surface: &Entity, carrier: &Carrier, instance: &Instance) -> Outcome<Boundary> {
    let (length, angle) = (instance.placement.scale()?, instance.units.radians);
    let is_angle = match carrier {
        _ if instance.placement.mirrors() => return Err(Fault::because("a mirrored surface needs a face")),
        Carrier::Spline(net, _) if net.angular.iter().any(|spans| !spans.is_empty()) => {
            return Err(Fault::because("a swept surface needs a face"));
        }
        Carrier::Spline(..) => [None; 2],
        Carrier::Elementary(_, Quadric::Plane) => [Some(false); 2],
        Carrier::Elementary(_, Quadric::Cylinder { .. } | Quadric::Cone { .. }) => [Some(true), Some(false)],
        Carrier::Elementary(..) => [Some(true); 2],
    };
    let range = |axis: usize| -> Outcome<[f64; 2]> {
        let factor = is_angle[axis].map_or(1.0, |is_angle| if is_angle { angle } else { length });
        let [first, second] =
            [surface.get(2 + 2 * axis).number()? * factor, surface.get(3 + 2 * axis).number()? * factor];
        let [from, to] = if surface.get(6 + axis).flag()? { [first, second] } else { [second, first] };
        Ok([from, if is_angle[axis] == Some(true) && to <= from { to + TAU } else { to }])
    };
    let ([u0, u1], [v0, v1]) = (range(0)?, range(1)?);
    let corners = vec![[u0, v0], [u1, v0], [u1, v1], [u0, v1], [u0, v0]];
    let curve = NurbsCurve::planar(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 4.0], corners, None);
    Ok(Boundary::in_parameters(vec![curve.map_err(Fault::because)?]))
}
