//! Solids as STEP AP214, with their vertices, edges and loops.

use std::f64::consts::TAU;
use std::io::{self, Write};

use certisect_boolean::inner::{Facet, Path, Shell, Step, topologies};
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Frame, NurbsSurface, Surface};
use certisect_solid::Solid;
use certisect_space::ranges::around;
use certisect_space::vector::{add, distance, scale};

use crate::step_entities::{self, Entities, Id, knots, list, real, string};

/// The finest accuracy that is stated, which is what most kernels work to.
const FINEST_ACCURACY: f64 = 1e-7;
/// A length below this share of another is rounding.
const SHORTEST_SPAN: f64 = 1e-9;

/// Returns how many solids have been written for each.
pub(crate) fn write(solids: &[Solid], out: &mut dyn Write) -> io::Result<Vec<usize>> {
    let all = solids.iter().map(topologies).collect::<Result<Vec<_>, _>>().map_err(io::Error::other)?;
    let error_bound = all.iter().map(|own| own.2).fold(0.0, f64::max);
    let title = string("solids");
    let mut entities =
        Entities::begin(out, &title, &string(&format!("solids with an error bound of {error_bound:e} mm")))?;
    let plane = entities.add(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('','2D'))",
    )?;
    let (mut items, mut accuracy) = (Vec::new(), FINEST_ACCURACY);
    for (solid, (topologies, frame, _)) in solids.iter().zip(&all) {
        for shells in topologies.iter().map(|topology| &topology.0) {
            accuracy = shells.iter().map(|shell| shell.miss).fold(accuracy, f64::max);
            let mut writer = Writer { entities: &mut entities, frame, plane: &plane };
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
    entities.end()?;
    Ok(all.iter().map(|own| own.0.len()).collect())
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

struct Writer<'a, 'b> {
    entities: &'a mut Entities<'b>,
    frame: &'a Frame,
    /// The context of curves in parameters.
    plane: &'a Id,
}

/// The parameters in the file are `sign` times their distances from `origin`.
#[derive(Clone, Copy)]
struct ParameterMap {
    sign: f64,
    origin: [f64; 2],
}

/// Whether a face has an edge that readers could only approximate in its parameters, as they do badly near a pole.
fn needs_parameters(facet: &Facet) -> bool {
    let Surface::Elementary(surface) = facet.face.surface() else { return true };
    let is_straight = |step: &Step| {
        let [u, v] = around(step.cubics.iter().flatten().copied()).map(|[low, high]| high - low);
        u.min(v) <= SHORTEST_SPAN * u.max(v)
    };
    !matches!(surface.known(), KnownKind::Plane) && !facet.loops.iter().flatten().all(is_straight)
}

impl Writer<'_, '_> {
    /// A void is written as the solid that would fill it, and then turned as a whole.
    fn shell(&mut self, shell: &Shell, is_void: bool) -> io::Result<Id> {
        let mut vertices = Vec::new();
        for &position in &shell.vertices {
            let point = self.entities.point("", self.frame.to_model(position))?;
            vertices.push(self.entities.add(format_args!("VERTEX_POINT('',{point})"))?);
        }
        let mut surfaces = Vec::new();
        let mut on_faces = vec![Vec::new(); shell.edges.len()];
        for facet in &shell.facets {
            let face = match *self.frame == Frame::default() {
                true => facet.face.clone(),
                false => facet.face.moved(self.frame).map_err(io::Error::other)?,
            };
            let covered =
                around(facet.loops[0].iter().flat_map(|step| &step.cubics).flat_map(|cubic| [cubic[0], cubic[3]]));
            let (surface, map) = self.surface(face.surface(), covered[0])?;
            let needs_all = needs_parameters(facet);
            for step in facet.loops.iter().flatten().filter(|step| needs_all || step.has_cusp) {
                let curve = self.parameter_curve(step, &shell.edges[step.edge].0, &surface, map)?;
                on_faces[step.edge].push((!step.is_forwards, surfaces.len(), curve));
            }
            surfaces.push(surface);
        }
        let mut edges = Vec::new();
        for ((path, ends), mut on_faces) in shell.edges.iter().zip(on_faces) {
            let mut curve = match path.moved(self.frame) {
                Path::Line([start, end]) => self.entities.line(start, end)?,
                Path::Arc(arc) => self.entities.circle(arc.centre, [arc.normal(), arc.axes[0]], arc.radius)?,
                spline => self.entities.spline(&spline.to_nurbs().map_err(io::Error::other)?)?,
            };
            if !on_faces.is_empty() {
                on_faces.sort();
                let kind = if matches!(&on_faces[..], [a, b] if a.1 == b.1) { "SEAM_CURVE" } else { "SURFACE_CURVE" };
                let others = list(on_faces.into_iter().map(|on| on.2));
                curve = self.entities.add(format_args!("{kind}('',{curve},{others},.CURVE_3D.)"))?;
            }
            let [start, end] = ends.map(|end| &vertices[end]);
            edges.push(self.entities.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))?);
        }
        let face = |(facet, surface): (&Facet, &Id)| self.face(facet, surface, &edges, facet.is_reversed == is_void);
        let faces = shell.facets.iter().zip(&surfaces).map(face).collect::<io::Result<Vec<_>>>()?;
        self.entities.add(format_args!("CLOSED_SHELL('',{})", list(faces)))
    }

    /// The cubics of a step as one spline, which runs the way of its edge and keeps pace with it.
    fn parameter_curve(&mut self, step: &Step, path: &Path, surface: &Id, map: ParameterMap) -> io::Result<Id> {
        let mut spans: Vec<_> = step.cubics.iter().copied().zip(step.paces.iter().copied()).collect();
        if !step.is_forwards {
            spans.reverse();
            spans.iter_mut().for_each(|span| span.0.reverse());
        }
        let (whole, mut points, mut knots) = (step.paces.iter().sum::<f64>(), vec![spans[0].0[0]], vec![0.0; 4]);
        let end = match path {
            Path::Line([start, end]) => distance(*start, *end),
            Path::Arc(arc) => arc.angle,
            Path::Spline(_) => path.to_nurbs().map_err(io::Error::other)?.domain()[1],
        };
        for (cubic, pace) in spans.into_iter().filter(|span| span.1 > SHORTEST_SPAN * whole) {
            points.extend(&cubic[1..]);
            knots.extend([knots[knots.len() - 1] + pace / whole * end; 3]);
        }
        knots.truncate(knots.len() - 3);
        knots.extend([end; 4]);
        let point = |at: [f64; 2]| {
            let coordinates = [0, 1].map(|k| real(map.sign * (at[k] - map.origin[k])));
            self.entities.add(format_args!("CARTESIAN_POINT('',{})", list(coordinates)))
        };
        let (points, (counts, values)) =
            (list(points.into_iter().map(point).collect::<io::Result<Vec<_>>>()?), step_entities::knots(&knots));
        let curve = self.entities.add(format_args!(
            "B_SPLINE_CURVE_WITH_KNOTS('',3,{points},.UNSPECIFIED.,.F.,.U.,{counts},{values},.UNSPECIFIED.)"
        ))?;
        let definition = self.entities.add(format_args!("DEFINITIONAL_REPRESENTATION('',({curve}),{})", self.plane))?;
        self.entities.add(format_args!("PCURVE('',{surface},{definition})"))
    }

    fn face(&mut self, facet: &Facet, surface: &Id, edges: &[Id], is_along: bool) -> io::Result<Id> {
        let mut bounds = Vec::new();
        for (index, steps) in facet.loops.iter().enumerate() {
            let step = |step: &Step| {
                self.entities.add(format_args!("ORIENTED_EDGE('',*,*,{},{})", edges[step.edge], flag(step.is_forwards)))
            };
            let steps = list(steps.iter().map(step).collect::<io::Result<Vec<_>>>()?);
            let edge_loop = self.entities.add(format_args!("EDGE_LOOP('',{steps})"))?;
            let kind = if index == 0 { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(self.entities.add(format_args!("{kind}('',{edge_loop},{})", flag(is_along)))?);
        }
        let name = string(facet.face.name());
        self.entities.add(format_args!("ADVANCED_FACE({name},{},{surface},{})", list(bounds), flag(is_along)))
    }

    /// `angles` is the range of u that the face covers.
    fn surface(&mut self, surface: &Surface, angles: [f64; 2]) -> io::Result<(Id, ParameterMap)> {
        let mut map = ParameterMap { sign: 1.0, origin: [0.0; 2] };
        let own = match surface {
            Surface::Elementary(own) => own,
            Surface::Nurbs(spline) => return Ok((self.spline(spline)?, map)),
            Surface::Offset(offset) => {
                let ((base, map), distance) = (self.surface(offset.base(), angles)?, real(offset.distance()));
                return Ok((self.entities.add(format_args!("OFFSET_SURFACE('',{base},{distance},.F.)"))?, map));
            }
            _ => {
                return Err(io::Error::new(
                    io::ErrorKind::Unsupported,
                    "STEP has no surfaces that are given by formulas",
                ));
            }
        };
        let (mut origin, [mut x_axis, mut y_axis, mut axis]) = (own.frame().origin(), own.frame().axes());
        let (kind, measures) = match own.known() {
            KnownKind::Plane => ("PLANE", Vec::new()),
            KnownKind::Cylinder { radius } => ("CYLINDRICAL_SURFACE", vec![radius]),
            KnownKind::Sphere { radius } => ("SPHERICAL_SURFACE", vec![radius]),
            KnownKind::Torus { major_radius, minor_radius } => ("TOROIDAL_SURFACE", vec![major_radius, minor_radius]),
            KnownKind::Cone { mut radius, mut half_angle } => {
                // STEP wants the face on the nappe that widens along the axis. Turning a frame keeps the normals outward.
                let height = own.domain().map_or(0.0, |[_, [low, high]]| low.midpoint(high));
                let there = radius + height * half_angle.tan();
                if there < 0.0 {
                    (origin, map.origin[1]) = (add(origin, scale(axis, height)), height);
                    [x_axis, y_axis] = [x_axis, y_axis].map(|axis| scale(axis, -1.0));
                    (radius, half_angle) = (-there, -half_angle);
                }
                map.sign = half_angle.signum();
                axis = scale(axis, map.sign);
                ("CONICAL_SURFACE", vec![radius, half_angle.abs()])
            }
        };
        // Readers mend a face that lies across the seam of its surface, and may do it harm.
        let [from, to] = if map.sign > 0.0 { angles } else { [-angles[1], -angles[0]] };
        let turns = (from / TAU + SHORTEST_SPAN).floor();
        if own.is_periodic(0) && to / TAU > turns + 1.0 + SHORTEST_SPAN {
            map.origin[0] = map.sign * (from - (TAU - (to - from)).max(0.0) / 2.0);
            x_axis = add(scale(x_axis, map.origin[0].cos()), scale(y_axis, map.origin[0].sin()));
        } else if own.is_periodic(0) {
            map.origin[0] = map.sign * turns * TAU;
        }
        let items = [self.entities.placement(origin, axis, x_axis)?].into_iter().chain(measures.into_iter().map(real));
        Ok((self.entities.add(format_args!("{kind}('',{})", items.collect::<Vec<_>>().join(",")))?, map))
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
