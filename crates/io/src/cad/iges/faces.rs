//! Trimmed and bounded surfaces, and the faces of solids.

use certisect_brep::{Boundary, Face, Outline, Sense};

use super::File;
use super::records::Entity;
use super::structure::Instance;
use super::surfaces::{Edges, Sheet};
use crate::cad::curve::{CadCurve, directed, placed};
use crate::cad::error::{Fault, Outcome};
use crate::cad::placement::{Placement, Vector};
use crate::cad::turns;

/// The two descriptions of one loop. Either may be missing or unusable.
struct Loop {
    in_space: Outcome<Vec<CadCurve>>,
    in_parameters: Outcome<Vec<CadCurve>>,
}

fn missing() -> Outcome<Vec<CadCurve>> {
    Err(Fault::because("a boundary has no curve"))
}

impl Loop {
    fn empty() -> Self {
        Self { in_space: Ok(Vec::new()), in_parameters: Ok(Vec::new()) }
    }

    fn extend(&mut self, next: Self) -> Outcome<()> {
        for (all, more) in [(&mut self.in_space, next.in_space), (&mut self.in_parameters, next.in_parameters)] {
            match (all.as_mut(), more) {
                (_, Err(fatal @ Fault::Fatal(_))) => return Err(fatal),
                (Ok(all), Ok(more)) => all.extend(more),
                (Ok(_), unusable) => *all = unusable,
                _ => {}
            }
        }
        Ok(())
    }

    fn rectangle([[u0, u1], [v0, v1]]: [[f64; 2]; 2]) -> Self {
        let corners = [[u0, v0], [u1, v0], [u1, v1], [u0, v1], [u0, v0]].map(|[u, v]| Vector::new(u, v, 0.0));
        Self { in_space: missing(), in_parameters: CadCurve::polyline(corners.to_vec()).map(|curve| vec![curve]) }
    }

    fn boundary(self, sheet: &Sheet, placement: &Placement) -> Outcome<Boundary> {
        let convert = |parts: Vec<CadCurve>, placement: &Placement| -> Outcome<Vec<_>> {
            turns::settled(parts).into_iter().map(|part| part.placed(placement)?.into_nurbs()).collect()
        };
        let unmoved = Placement::scaling(1.0);
        match (self.in_space, self.in_parameters) {
            (Err(fatal @ Fault::Fatal(_)), _) | (_, Err(fatal @ Fault::Fatal(_))) => Err(fatal),
            (Ok(space), Ok(parameters)) if sheet.has_settled_parameters => {
                Ok(Boundary::in_both(convert(space, placement)?, convert(parameters, &unmoved)?))
            }
            (Ok(space), _) => Ok(Boundary::in_space(convert(space, placement)?)),
            (_, Ok(parameters)) => {
                sheet.check_scale(&parameters)?;
                Ok(Boundary::in_parameters(convert(parameters, &unmoved)?))
            }
            (Err(fault), _) => Err(fault),
        }
    }
}

impl File {
    pub fn face(&self, instance: &Instance) -> Outcome<Option<Face>> {
        let face = self.follow(instance.entity)?;
        let each = |count: usize, first: usize, read: fn(&Self, &Entity) -> Outcome<Loop>| -> Outcome<Vec<Loop>> {
            (0..face.index(count)?).map(|k| self.visit(face.index(first + k)?, |entity| read(self, entity))).collect()
        };
        let (surface, mut loops, has_outer, sense) = match face.kind {
            143 => (face.index(2)?, each(3, 4, Self::boundary)?, true, Sense::Unknown),
            144 => {
                let mut loops = each(3, 5, Self::curve_on_surface)?;
                let has_outer = face.index(4).is_ok_and(|outer| outer != 0);
                if has_outer {
                    loops.push(self.visit(face.index(4)?, |outer| self.curve_on_surface(outer))?);
                }
                (face.index(1)?, loops, has_outer, Sense::Unknown)
            }
            510 => (face.index(1)?, each(2, 4, Self::edge_loop)?, true, Sense::Along),
            108 if face.form < 0 => return Err(Fault::because("no plane has this hole")),
            108 => (face.id, self.plane_loops(face)?, true, Sense::Unknown),
            _ => (face.id, Vec::new(), false, Sense::Unknown),
        };
        let edges = loops.iter().flat_map(|edges| edges.in_space.iter().flatten());
        let points = edges.flat_map(CadCurve::samples).collect();
        let use_parameters = loops.iter().any(|edges| edges.in_parameters.is_ok());
        let sheet = self.sheet(surface, &Edges { points, use_parameters })?;
        let own = instance.placement.after(&self.transform(face)?);
        let placement = if surface == face.id { &instance.placement } else { &own }.after(&sheet.transform);
        let sense =
            if sense == Sense::Along && sheet.carrier.is_flipped_by(&placement) { Sense::Against } else { sense };
        let mut outline =
            Outline::new(self.accuracy).with_sense(sense).with_parameter_map(sheet.parameter_map(&placement)?);
        match (has_outer, sheet.range) {
            (true, _) => {}
            (false, Some(range)) => loops.push(Loop::rectangle(range)),
            (false, None) => outline = outline.with_natural_edge(),
        }
        for edges in loops {
            outline = outline.with_boundary(edges.boundary(&sheet, &own)?);
        }
        let name = format!("{}D{} {}", instance.path, face.id, face.label);
        self.guard.charge(Face::trimmed(name.trim_end(), sheet.carrier.placed(&placement)?, &outline), face.line)
    }

    /// The boundary of a bounded plane and those of its holes, in its own coordinates.
    fn plane_loops(&self, plane: &Entity) -> Outcome<Vec<Loop>> {
        let (mut loops, inverse) = (vec![self.curve(plane.index(5)?)?], self.transform(plane)?.inverse()?);
        for &id in self.holes.get(&plane.id).into_iter().flatten() {
            let hole = self.follow(id)?;
            let motion = inverse.after(&self.transform(hole)?);
            loops.push(placed(self.curve(hole.index(5)?)?, &motion)?);
        }
        Ok(loops.into_iter().map(|edges| Loop { in_space: Ok(edges), in_parameters: missing() }).collect())
    }

    fn optional_curve(&self, id: usize) -> Outcome<Vec<CadCurve>> {
        if id == 0 { missing() } else { self.curve(id) }
    }

    fn curve_on_surface(&self, curve: &Entity) -> Outcome<Loop> {
        if curve.kind != 142 {
            return Ok(Loop { in_space: self.curve(curve.id), in_parameters: missing() });
        }
        let transform = self.transform(curve)?;
        let in_space = self.optional_curve(curve.index(4)?);
        Ok(Loop {
            in_space: in_space.and_then(|parts| placed(parts, &transform)),
            in_parameters: self.optional_curve(curve.index(3)?),
        })
    }

    /// The `count` parameter curves of one edge, with pointers `stride` apart from `first`.
    fn parameter_curves(&self, entity: &Entity, count: usize, first: usize, stride: usize) -> Outcome<Vec<CadCurve>> {
        let each = (0..count).map(|k| self.curve(entity.index(first + k * stride)?));
        if count == 0 { missing() } else { Ok(each.collect::<Outcome<Vec<_>>>()?.concat()) }
    }

    fn boundary(&self, boundary: &Entity) -> Outcome<Loop> {
        let (mut all, mut at) = (Loop::empty(), 5);
        for _ in 0..boundary.index(4)? {
            let (forwards, count) = (boundary.index(at + 1)? != 2, boundary.index(at + 2)?);
            all.extend(Loop {
                in_space: self.optional_curve(boundary.index(at)?).map(|parts| directed(parts, forwards)),
                in_parameters: self.parameter_curves(boundary, count, at + 3, 1),
            })?;
            at += 3 + count;
        }
        Ok(all)
    }

    fn edge_loop(&self, edges: &Entity) -> Outcome<Loop> {
        let (mut all, mut at) = (Loop::empty(), 2);
        for _ in 0..edges.index(1)? {
            let (is_vertex, forwards, count) = (edges.index(at)? == 1, edges.index(at + 3)? == 1, edges.index(at + 4)?);
            let in_space =
                if is_vertex { Ok(Vec::new()) } else { self.edge(edges.index(at + 1)?, edges.index(at + 2)?) };
            all.extend(Loop {
                in_space: in_space.map(|parts| directed(parts, forwards)),
                in_parameters: self.parameter_curves(edges, count, at + 6, 2),
            })?;
            at += 5 + 2 * count;
        }
        Ok(all)
    }

    /// An edge of an edge list, counted from 1.
    fn edge(&self, list: usize, number: usize) -> Outcome<Vec<CadCurve>> {
        self.visit(list, |list| {
            let at = 2 + 5 * number.checked_sub(1).ok_or_else(|| Fault::because("edges are counted from 1"))?;
            self.curve(list.index(at)?)
        })
    }
}
