//! The faces, edges and vertices of the operands, with planes, quadrics, tori, lines and circles recognised.

use std::sync::OnceLock;

use certisect_brep::inner::{Chart, likeness};
use certisect_brep::{Boundary, Face, Outline, Sense};
use certisect_geometry::{Elementary, Surface};
use certisect_solid::inner::{Border, Carrier, Skeleton, Stretch, carrier, rims_of};
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_space::vector::{distance, dot};
use rayon::prelude::*;

use crate::bezier::{Bezier, Position};
use crate::curve::{Curve, End, Stroke};
use crate::error::{Attempt, Stuck};
use crate::guess::form::{form_of, polished};
use crate::path::Path;
use crate::proof::approach::is_clear;
use crate::proof::deviation::of_spans;
use crate::proof::rims::strays;
use crate::steer::{ERRORS, LIKENESS, LOOSEST_PROOF};

/// A solid, or a sheet of faces.
pub(crate) struct Operand {
    pub skeleton: Skeleton,
    pub is_solid: bool,
    /// Whether it is only there to be cut. Two such do not cut each other.
    pub is_passive: bool,
    pub bounds: Ranges<3>,
    /// The splines from which its rims were made, if an operation made them.
    pub splines: Vec<Path>,
}

pub(crate) struct InputFace {
    pub owner: usize,
    /// Its index in the operand's skeleton.
    pub index: usize,
    /// On an elementary surface, if the given one is proved to be within `deviation` of that.
    pub face: Face,
    pub deviation: f64,
    /// Whether the normal of `face` is opposite to that of the given surface, and whether it points into material.
    pub is_turned: bool,
    pub is_reversed: bool,
    pub carrier: Option<Carrier>,
    pub sample: Position,
    pub bounds: Ranges<3>,
}

pub(crate) struct Input<'a> {
    pub operands: &'a [Operand],
    pub faces: Vec<InputFace>,
    pub edges: Vec<Stroke>,
    /// Each with its reach.
    pub vertices: Vec<(Position, f64)>,
    /// For each face, room for its surface about another axis.
    pub turned: Vec<OnceLock<Surface>>,
    pub face_tree: Tree<Ranges<3>>,
    pub edge_tree: Tree<Ranges<3>>,
    pub tolerance: f64,
}

impl<'a> Input<'a> {
    pub fn new(operands: &'a [Operand], tolerance: f64) -> Attempt<Self> {
        let each = operands.par_iter().enumerate().map(|(owner, operand)| operand.parts(owner, tolerance));
        let (mut faces, mut edges, mut vertices) = (Vec::new(), Vec::new(), Vec::new());
        for parts in each.collect::<Vec<_>>() {
            let mut parts = parts?;
            for edge in &mut parts.edges {
                edge.curve.borders.iter_mut().for_each(|border| border.0 += faces.len());
                edge.ends = edge
                    .ends
                    .map(|end| if let End::Vertex(own) = end { End::Vertex(own + vertices.len()) } else { end });
            }
            faces.extend(parts.faces);
            edges.extend(parts.edges);
            vertices.extend(parts.vertices);
        }
        let face_tree = Tree::new(&faces.iter().map(|face: &InputFace| face.bounds).collect::<Vec<_>>());
        let edge_tree = Tree::new(&edges.iter().map(|edge: &Stroke| edge.curve.bounds()).collect::<Vec<_>>());
        let turned = vec![OnceLock::new(); faces.len()];
        Ok(Self { operands, turned, faces, edges, vertices, face_tree, edge_tree, tolerance })
    }

    /// The edges of a face that reach into a box.
    pub fn edges_near(&self, face: usize, bounds: &Ranges<3>) -> impl Iterator<Item = &Curve> {
        let near = self.edge_tree.select(|node| meet(node, bounds) && meet(node, &self.faces[face].bounds));
        near.into_iter()
            .map(|edge| &self.edges[edge].curve)
            .filter(move |edge| edge.borders.iter().any(|it| it.0 == face))
    }
}

impl InputFace {
    /// A map to invert the surface, with the period of each parameter where the face has it.
    pub fn chart(&self, reach: f64) -> Chart<'_> {
        let surface = self.face.surface();
        let mut chart = Chart::new(surface, reach, Some(self.sample)).expect("a sewn face has parameters");
        for (k, [low, _]) in surface.domain().into_iter().flatten().enumerate() {
            if chart.closed[k] && chart.is_elementary() {
                chart.domain[k] = [low, low + chart.period(k)];
            }
        }
        chart
    }
}

struct Parts {
    faces: Vec<InputFace>,
    edges: Vec<Stroke>,
    vertices: Vec<(Position, f64)>,
}

impl Operand {
    fn parts(&self, owner: usize, tolerance: f64) -> Attempt<Parts> {
        let (skeleton, mut faces, mut likenesses) = (&self.skeleton, Vec::new(), Vec::new());
        for (index, face) in skeleton.faces().enumerate() {
            let (own, likeness) = self.face(owner, index, face, tolerance)?;
            faces.push(own);
            likenesses.push(likeness);
        }
        let hints =
            Tree::new(&self.splines.iter().map(|path| widened(path.bounds(), [tolerance; 3])).collect::<Vec<_>>());
        let edge = |edge: usize| self.edge(edge, &faces, &hints, tolerance);
        let mut edges: Vec<Stroke> = (0..skeleton.edges().len()).into_par_iter().map(edge).collect();

        let replace = |(face, likeness): (&mut InputFace, Option<Elementary>)| {
            if likeness.is_some_and(|likeness| self.move_onto(likeness, face, &edges).is_none()) {
                (face.carrier, face.deviation) = (None, 0.0);
            }
        };
        faces.par_iter_mut().zip(likenesses).for_each(replace);
        for (face, is_on_left) in edges.iter_mut().flat_map(|edge| &mut edge.curve.borders) {
            *is_on_left ^= faces[*face].is_turned;
        }

        // The middle of a vertex's ball is less exact than the ends of its edges.
        let mut vertices: Vec<_> =
            skeleton.vertices().iter().map(|vertex| (vertex.position(), f64::INFINITY)).collect();
        for (stroke, edge) in edges.iter().zip(skeleton.edges()) {
            for (vertex, end) in edge.vertices().into_iter().zip(stroke.curve.path.ends()) {
                if stroke.curve.error < vertices[vertex].1 {
                    vertices[vertex] = (end, stroke.curve.error);
                }
            }
        }
        for ((position, reach), given) in vertices.iter_mut().zip(skeleton.vertices()) {
            *reach = tolerance / 2.0 + given.radius() + distance(*position, given.position());
        }
        Ok(Parts { faces, edges, vertices })
    }

    /// The face, and the elementary surface that it is proved to lie on if it is given as another.
    fn face(
        &self,
        owner: usize,
        index: usize,
        face: &Face,
        tolerance: f64,
    ) -> Attempt<(InputFace, Option<Elementary>)> {
        let (skeleton, surface) = (&self.skeleton, face.surface());
        let bounds = widened(skeleton.bounds(index), [tolerance; 3]);
        let mut samples = skeleton.samples(index).filter_map(|at| surface.point_at(at));
        let sample = samples.next().unwrap_or(bounds.map(|range| range[0]));
        let is_reversed = if self.is_solid { skeleton.is_reversed(index) } else { Some(false) };
        let is_reversed = is_reversed.ok_or(Stuck::at(sample, "no ray tells the outside of a face"))?;
        let face = face.clone();
        let mut own = InputFace {
            owner,
            index,
            face,
            deviation: 0.0,
            is_turned: false,
            is_reversed,
            carrier: None,
            sample,
            bounds,
        };
        if let Surface::Elementary(elementary) = surface {
            own.carrier = Some(carrier(elementary, sample));
            return Ok((own, None));
        }
        let proved = likeness(surface).and_then(|likeness| {
            let carrier = carrier(&likeness, sample);
            Some((likeness, carrier, self.distance_from(index, &carrier, LIKENESS * tolerance, tolerance)?))
        });
        if let Some((_, carrier, deviation)) = proved {
            (own.carrier, own.deviation) = (Some(carrier), deviation);
        }
        Ok((own, proved.map(|proved| proved.0)))
    }

    /// A proved bound on the distance from a face to a carrier, if it seems to be within `goal` of it.
    pub fn distance_from(&self, face: usize, carrier: &Carrier, goal: f64, tolerance: f64) -> Option<f64> {
        let surface = self.skeleton.face(face).surface();
        let is_on = |at| surface.point_at(at).is_some_and(|point| carrier.value(point).abs() <= goal);
        let domain = surface.domain()?;
        let corners = domain[0].into_iter().flat_map(|u| domain[1].map(|v| [u, v]));
        self.skeleton.samples(face).all(is_on).then_some(())?;
        let bound = self.skeleton.distance_from(face, carrier);
        (bound <= goal || bound <= LOOSEST_PROOF * tolerance && corners.into_iter().all(is_on)).then_some(bound)
    }

    /// Bounds the same region on `likeness` by the face's edges.
    fn move_onto(&self, likeness: Elementary, own: &mut InputFace, edges: &[Stroke]) -> Option<()> {
        let (surface, at) = (Surface::from(likeness), self.skeleton.samples(own.index).next()?);
        let is_turned = dot(own.face.surface().normal_at(at)?, {
            let chart = Chart::new(&surface, 0.0, Some(own.sample))?;
            surface.normal_at(chart.project(own.sample, None).0)?
        }) < 0.0;
        let mut outline =
            Outline::new(own.face.accuracy()).with_sense(if is_turned { Sense::Against } else { Sense::Along });
        let loops = self.skeleton.loops(own.index);
        for rim in &loops {
            let curves = rim.iter().map(|&(edge, is_forwards)| edges[edge].curve.path.directed(is_forwards).to_nurbs());
            outline = outline.with_boundary(Boundary::in_space(curves.collect::<Result<_, _>>().ok()?));
        }
        let face = Face::trimmed(own.face.name(), surface, &outline).ok()?;
        let curves = || loops.iter().flatten().map(|step| &edges[step.0].curve);
        let reach = curves().map(|curve| curve.reach).fold(f64::MAX, f64::min);
        let paths: Vec<&Path> = curves().map(|curve| &curve.path).collect();
        // A whole sphere has its poles for rims, and they bound nothing.
        let is_point =
            |rim: &Stretch| rim.cubics.iter().flatten().all(|&at| distance(at, rim.cubics[0][0]) <= reach / 2.0);
        strays(rims_of(&face).into_iter().filter(|rim| !is_point(rim)), &paths, &[reach / 2.0])
            .ok()
            .filter(|&bound| bound <= reach)?;
        // With the same rims it is the same region or all the rest, which any one point tells.
        let mut points = self.skeleton.samples(own.index).filter_map(|at| own.face.surface().point_at(at));
        let point = points.find(|&point| curves().all(|curve| is_clear(point, &curve.path, 2.0 * curve.reach)))?;
        let moved = InputFace { face, is_turned, is_reversed: own.is_reversed ^ is_turned, ..*own };
        (moved.holds(&moved.chart(0.0), point).0).then(|| *own = moved)
    }

    fn edge(&self, index: usize, faces: &[InputFace], hints: &Tree<Ranges<3>>, tolerance: f64) -> Stroke {
        let (edge, borders) = (&self.skeleton.edges()[index], self.skeleton.borders(index).collect::<Vec<_>>());
        // A circle is exact on a face on which it follows a parameter.
        let is_slanted = |border: &&Border| {
            let [u, v] = around(border.on_surface.iter().flatten().copied()).map(|[low, high]| high - low);
            u.min(v) > 1e-9 * u.max(v)
        };
        let best = borders.iter().min_by_key(|border| border.rim.cubics.len()).expect("an edge has a face");
        let spans: Vec<Bezier> = best.rim.cubics.iter().map(|cubic| Bezier::new(cubic)).collect();
        let exact = borders.iter().min_by_key(is_slanted).unwrap_or(best);
        let error = best.rim.error + edge.slit();
        let goal = 2.0 * (best.rim.error + faces[best.face].face.edge_error().min(tolerance)) + LIKENESS * tolerance;
        let carriers = edge.faces().map(|face| faces[face].carrier.as_ref());
        let point = |span: usize| {
            let span = (span * exact.on_surface.len()).div_ceil(spans.len());
            let (span, corner) = if span < exact.on_surface.len() { (span, 0) } else { (span - 1, 3) };
            let (about, surface) = (exact.rim.cubics[span][corner], faces[exact.face].face.surface());
            let point = surface.point_at(exact.on_surface[span][corner]).filter(|&at| distance(at, about) <= goal);
            polished(point.unwrap_or(about), carriers, goal)
        };
        let (path, deviation) = form_of(&spans, point, goal)
            .or_else(|| self.spline_of(&spans, hints, goal))
            .unwrap_or((Path::Spline(spans.clone()), 0.0));
        let error = error + deviation;
        let borders = borders.iter().map(|border| (border.face, border.is_on_left)).collect();
        let (reach, owner) = (tolerance / 2.0 + ERRORS * error, Some(faces[best.face].owner));
        let curve = Curve { path, reach, error, borders, sheets: Default::default(), owner };
        Stroke { curve, ends: edge.vertices().map(End::Vertex), inner: Default::default() }
    }

    /// The spline from which the cubics of an edge were made, which is more exact than they.
    fn spline_of(&self, spans: &[Bezier], hints: &Tree<Ranges<3>>, goal: f64) -> Option<(Path, f64)> {
        let (ends, middle) = ([spans[0].ends()[0], spans[spans.len() - 1].ends()[1]], &spans[spans.len() / 2]);
        let (point, tangent) = middle.jet(0.5);
        hints.select(|node| meet(node, &around([point]))).into_iter().find_map(|hint| {
            let path = &self.splines[hint];
            let path = path.directed(dot(path.tangent(*path.feet(point, goal).first()?), tangent) > 0.0);
            (0..2).all(|k| distance(path.ends()[k], ends[k]) <= goal).then_some(())?;
            of_spans(spans, &path, goal).map(|deviation| (path, deviation))
        })
    }
}

impl InputFace {
    /// Whether the foot of `point` is in the face, and how far from the point it is. `chart` is the face's own.
    pub fn holds(&self, chart: &Chart, point: Position) -> (bool, f64) {
        let inner = self.face.inner().expect("a sewn face has parameters");
        let (domain, (at, miss)) = (inner.domain(), chart.project(point, None));
        let shift = chart.shift_towards(at, chart.domain.map(|[low, high]| low.midpoint(high)));
        let at = [at[0] + shift[0], at[1] + shift[1]];
        let is_on_domain = meet(&around([at]), &widened(domain, inner.rounding()));
        (is_on_domain && inner.contains(at), miss)
    }
}
