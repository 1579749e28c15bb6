//! Solids as STEP AP214, with their vertices, edges and loops.

use std::io::{self, Write};

use certisect_boolean::inner::{Facet, Path, Shell, topologies};
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Frame, NurbsSurface, Surface};
use certisect_solid::Solid;
use certisect_space::vector::{add, scale};

use crate::step_entities::{Entities, Id, knots, list, real, string};

/// The finest accuracy that is stated, which is what most kernels work to.
const FINEST_ACCURACY: f64 = 1e-7;

pub(crate) fn write(solids: &[Solid], title: &str, out: &mut dyn Write) -> io::Result<()> {
    let all = solids.iter().map(topologies).collect::<Result<Vec<_>, _>>().map_err(io::Error::other)?;
    let error_bound = solids.iter().map(Solid::error_bound).fold(0.0, f64::max);
    let title = string(if title.is_empty() { "solids" } else { title });
    let mut entities =
        Entities::begin(out, &title, &string(&format!("solids with an error bound of {error_bound:e} mm")))?;
    let (mut items, mut accuracy) = (Vec::new(), FINEST_ACCURACY);
    for (solid, (topologies, frame)) in solids.iter().zip(&all) {
        for shells in topologies.iter().map(|topology| &topology.0) {
            accuracy = shells.iter().map(|shell| shell.miss).fold(accuracy, f64::max);
            let mut writer = Writer { entities: &mut entities, frame };
            let (name, outer) = (string(solid.name()), writer.shell(&shells[0], false)?);
            let voids = shells[1..].iter().map(|void| {
                let shell = writer.shell(void, true)?;
                writer.entities.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)"))
            });
            items.push(match voids.collect::<io::Result<Vec<_>>>()? {
                voids if voids.is_empty() => entities.add(format_args!("MANIFOLD_SOLID_BREP({name},{outer})"))?,
                voids => entities.add(format_args!("BREP_WITH_VOIDS({name},{outer},{})", list(voids)))?,
            });
        }
    }
    let (context, placement) = entities.context(accuracy)?;
    let kind = if items.is_empty() { "SHAPE_REPRESENTATION" } else { "ADVANCED_BREP_SHAPE_REPRESENTATION" };
    let shape =
        entities.add(format_args!("{kind}({title},{},{context})", list([placement].into_iter().chain(items))))?;
    entities.product(&title, &shape)?;
    entities.end()
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

struct Writer<'a, 'b> {
    entities: &'a mut Entities<'b>,
    frame: &'a Frame,
}

impl Writer<'_, '_> {
    /// A void is written as the solid that would fill it, and then turned as a whole.
    fn shell(&mut self, shell: &Shell, is_void: bool) -> io::Result<Id> {
        let mut vertices = Vec::new();
        for &position in &shell.vertices {
            let point = self.entities.point("", self.frame.to_model(position))?;
            vertices.push(self.entities.add(format_args!("VERTEX_POINT('',{point})"))?);
        }
        let mut edges = Vec::new();
        for (path, ends) in &shell.edges {
            let curve = match path.moved(self.frame) {
                Path::Line([start, end]) => self.entities.line(start, end)?,
                Path::Arc(arc) => self.entities.circle(arc.centre, [arc.normal(), arc.axes[0]], arc.radius)?,
                spline => self.entities.spline(&spline.to_nurbs().map_err(io::Error::other)?)?,
            };
            let [start, end] = ends.map(|end| &vertices[end]);
            edges.push(self.entities.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))?);
        }
        let faces = shell.facets.iter().map(|facet| self.face(facet, &edges, facet.is_reversed == is_void));
        let faces = faces.collect::<io::Result<Vec<_>>>()?;
        self.entities.add(format_args!("CLOSED_SHELL('',{})", list(faces)))
    }

    fn face(&mut self, facet: &Facet, edges: &[Id], is_along: bool) -> io::Result<Id> {
        let mut bounds = Vec::new();
        for (index, steps) in facet.loops.iter().enumerate() {
            let step = |&(edge, is_forwards): &(usize, bool)| {
                self.entities.add(format_args!("ORIENTED_EDGE('',*,*,{},{})", edges[edge], flag(is_forwards)))
            };
            let steps = list(steps.iter().map(step).collect::<io::Result<Vec<_>>>()?);
            let edge_loop = self.entities.add(format_args!("EDGE_LOOP('',{steps})"))?;
            let kind = if index == 0 { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(self.entities.add(format_args!("{kind}('',{edge_loop},{})", flag(is_along)))?);
        }
        let face = match *self.frame == Frame::default() {
            true => facet.face.clone(),
            false => facet.face.moved(self.frame).map_err(io::Error::other)?,
        };
        let (name, surface) = (string(face.name()), self.surface(face.surface())?);
        self.entities.add(format_args!("ADVANCED_FACE({name},{},{surface},{})", list(bounds), flag(is_along)))
    }

    fn surface(&mut self, surface: &Surface) -> io::Result<Id> {
        let own = match surface {
            Surface::Elementary(own) => own,
            Surface::Nurbs(spline) => return self.spline(spline),
            Surface::Offset(offset) => {
                let base = self.surface(offset.base())?;
                return self.entities.add(format_args!("OFFSET_SURFACE('',{base},{},.F.)", real(offset.distance())));
            }
            _ => {
                return Err(io::Error::new(
                    io::ErrorKind::Unsupported,
                    "STEP has no surfaces that are given by formulas",
                ));
            }
        };
        let (origin, [x_axis, _, mut axis]) = (own.frame().origin(), own.frame().axes());
        let (kind, measures) = match own.known() {
            KnownKind::Plane => ("PLANE", Vec::new()),
            KnownKind::Cylinder { radius } => ("CYLINDRICAL_SURFACE", vec![radius]),
            KnownKind::Sphere { radius } => ("SPHERICAL_SURFACE", vec![radius]),
            KnownKind::Torus { major_radius, minor_radius } => ("TOROIDAL_SURFACE", vec![major_radius, minor_radius]),
            KnownKind::Cone { radius, half_angle } => {
                // STEP wants the cone to widen along its axis, and the face to be on that nappe.
                let height = own.domain().map_or(0.0, |[_, [low, high]]| low.midpoint(high));
                let there = radius + height * half_angle.tan();
                if there < 0.0 {
                    return self.other_nappe(add(origin, scale(axis, height)), [axis, x_axis], -there, half_angle);
                }
                axis = scale(axis, half_angle.signum());
                ("CONICAL_SURFACE", vec![radius, half_angle.abs()])
            }
        };
        let items = [self.entities.placement(origin, axis, x_axis)?].into_iter().chain(measures.into_iter().map(real));
        self.entities.add(format_args!("{kind}('',{})", items.collect::<Vec<_>>().join(",")))
    }

    /// Beyond its apex a cone's normal still points away from its axis, so it is the cone that opens the other way.
    fn other_nappe(
        &mut self,
        origin: [f64; 3],
        [axis, x_axis]: [[f64; 3]; 2],
        radius: f64,
        half_angle: f64,
    ) -> io::Result<Id> {
        let placement = self.entities.placement(origin, scale(axis, -half_angle.signum()), scale(x_axis, -1.0))?;
        self.entities.add(format_args!("CONICAL_SURFACE('',{placement},{},{})", real(radius), real(half_angle.abs())))
    }

    fn spline(&mut self, surface: &NurbsSurface) -> io::Result<Id> {
        let ([p, q], columns) = (surface.degree(), surface.counts()[1]);
        let points = surface.control_points().iter().map(|&point| self.entities.point("", point));
        let points = points.collect::<io::Result<Vec<_>>>()?;
        let rows = |items: &[String]| list(items.chunks(columns).map(|row| list(row.to_vec())));
        let [(u_counts, u_values), (v_counts, v_values)] = [0, 1].map(|axis| knots(surface.knots(axis)));
        let shape = format!("{p},{q},{},.UNSPECIFIED.,.F.,.F.,.U.", rows(&points));
        let knots = format!("{u_counts},{v_counts},{u_values},{v_values},.UNSPECIFIED.");
        match surface.weights() {
            None => self.entities.add(format_args!("B_SPLINE_SURFACE_WITH_KNOTS('',{shape},{knots})")),
            Some(weights) => self.entities.add(format_args!(
                "(BOUNDED_SURFACE() B_SPLINE_SURFACE({shape}) B_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({}) REPRESENTATION_ITEM('') SURFACE())",
                rows(&weights.iter().copied().map(real).collect::<Vec<_>>())
            )),
        }
    }
}
