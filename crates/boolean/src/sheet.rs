//! Faces that lie on one surface, and the chart in which they are cut.

use std::f64::consts::TAU;
use std::mem::discriminant;

use certisect_bernstein::blossom::mix;
use certisect_brep::inner::Chart;
use certisect_geometry::Surface;
use certisect_space::ranges::{around, meet, widened};
use certisect_space::vector::{add, cross, distance, dot, unit};

use crate::bezier::{Bezier, Position, Uv};
use crate::curve::Curve;
use crate::guess::axis::turned;
use crate::guess::form::{followed, form_of};
use crate::input::{Input, InputFace};
use crate::path::{Circle, Path};

use crate::steer::{FIT, SECTION_FIT};

/// A pole's normal is the mean of those at this share of the way from it to a point of the face.
const BESIDE_POLE: f64 = 1e-3;

pub(crate) struct Sheet<'a> {
    /// That of its first face, which is the largest, or of the same sphere about another axis.
    pub chart: Chart<'a>,
    pub faces: Vec<usize>,
    /// To which edges are followed in the parameters.
    pub fit: f64,
    sample: Position,
}

/// The sheets of an input, and how its faces lie on them.
pub(crate) struct Sheets<'a> {
    pub all: Vec<Sheet<'a>>,
    pub of_face: Vec<usize>,
    /// Whether a face's normal is opposite to that of its sheet.
    pub is_against: Vec<bool>,
    /// The chart of each face by itself.
    pub charts: Vec<Chart<'a>>,
    /// Bounds the distance from each face as it was given to its sheet.
    pub deviation: f64,
}

fn size(face: &InputFace) -> f64 {
    face.bounds.iter().map(|[low, high]| high - low).fold(0.0, f64::max)
}

impl<'a> Sheets<'a> {
    /// Lets each face, largest first, take the faces near it that are on its surface.
    pub fn new(input: &'a Input) -> Self {
        let (faces, reach) = (&input.faces, input.tolerance / 2.0);
        let mut sheets = Self {
            all: Vec::new(),
            of_face: vec![usize::MAX; faces.len()],
            is_against: vec![false; faces.len()],
            charts: faces.iter().map(|face| face.chart(reach)).collect(),
            deviation: faces.iter().map(|face| face.deviation).fold(0.0, f64::max),
        };
        let mut by_size: Vec<usize> = (0..faces.len()).collect();
        by_size.sort_by(|&a, &b| size(&faces[b]).total_cmp(&size(&faces[a])));
        for first in by_size {
            if sheets.of_face[first] == usize::MAX {
                let sheet = sheets.grow(input, first);
                sheets.all.push(sheet);
            }
        }
        sheets
    }

    /// Turns the charts of spheres, where that keeps their poles clear of the curves on them.
    pub fn clear_poles<'b>(&mut self, input: &'a Input, curves: impl Iterator<Item = &'b Curve>) {
        let mut on_sheets = vec![Vec::new(); self.all.len()];
        curves.for_each(|curve| curve.sheets.iter().for_each(|&sheet| on_sheets[sheet].push(curve)));
        for (sheet, curves) in self.all.iter_mut().zip(on_sheets) {
            let surface = turned(sheet.chart.surface, &curves, input.tolerance)
                .map(|own| input.turned[sheet.faces[0]].get_or_init(|| own));
            if let Some(chart) = surface.and_then(|surface| Chart::new(surface, sheet.chart.reach, None)) {
                sheet.chart = chart;
            }
        }
    }

    /// Moves the seams of the elementary surfaces on by an angle.
    pub fn move_seams(&mut self, angle: f64) {
        for chart in self.all.iter_mut().map(|sheet| &mut sheet.chart).filter(|chart| chart.is_elementary()) {
            chart.domain = [0, 1].map(|k| chart.domain[k].map(|end| if chart.closed[k] { end + angle } else { end }));
        }
    }

    fn grow(&mut self, input: &'a Input, first: usize) -> Sheet<'a> {
        let own = &input.faces[first];
        let mut sheet =
            Sheet { chart: own.chart(input.tolerance / 2.0), faces: vec![first], fit: 0.0, sample: own.sample };
        self.of_face[first] = self.all.len();
        let mut next = 0;
        while let Some(&member) = sheet.faces.get(next) {
            for other in input.face_tree.select(|node| meet(node, &input.faces[member].bounds)) {
                let face = &input.faces[other];
                let Some(deviation) =
                    (self.of_face[other] == usize::MAX).then(|| distance_to(input, own, face)).flatten()
                else {
                    continue;
                };
                self.deviation = self.deviation.max(deviation);
                self.of_face[other] = self.all.len();
                let normal = normal(&self.charts[other], self.charts[other].project(face.sample, None).0);
                self.is_against[other] = dot(normal, sheet.normal_at(face.sample)) < 0.0;
                sheet.faces.push(other);
            }
            next += 1;
        }
        let smallest = sheet.faces.iter().map(|&face| size(&input.faces[face])).fold(f64::INFINITY, f64::min);
        sheet.fit = (FIT * smallest).clamp(SECTION_FIT * input.tolerance, input.tolerance / 8.0);
        sheet
    }
}

/// A proved bound on the distance from `face` to the surface of `first`, if they are one.
fn distance_to(input: &Input, first: &InputFace, face: &InputFace) -> Option<f64> {
    match (first.face.surface(), face.face.surface()) {
        (Surface::Elementary(a), Surface::Elementary(b)) if discriminant(&a.kind()) == discriminant(&b.kind()) => {
            let (carrier, goal) = (first.carrier.as_ref()?, input.tolerance / 2.0);
            (carrier.value(face.sample).abs() <= goal).then_some(())?;
            input.operands[face.owner].distance_from(face.index, carrier, goal, input.tolerance)
        }
        (Surface::Nurbs(a), Surface::Nurbs(b)) => (a == b).then_some(0.0),
        _ => None,
    }
}

fn normal(chart: &Chart, at: Uv) -> Position {
    let [u, v] = chart.derivatives(at).1;
    unit(cross(u, v))
}

impl Sheet<'_> {
    pub fn foot(&self, point: Position) -> Position {
        self.chart.point(self.chart.project(point, None).0)
    }

    pub fn normal_at(&self, point: Position) -> Position {
        normal(&self.chart, self.chart.project(point, None).0)
    }

    /// The normal, or at a pole the direction about which the surface goes round.
    pub fn axis_at(&self, point: Position) -> Position {
        let chart = &self.chart;
        let Some(pole) = chart.poles.iter().find(|pole| distance(pole.position, point) <= 4.0 * chart.reach) else {
            return self.normal_at(point);
        };
        let inner = chart.project(self.sample, None).0[pole.axis];
        let (level, [low, high]) =
            (mix(chart.domain[pole.axis][pole.side], inner, BESIDE_POLE), chart.domain[1 - pole.axis]);
        let round = (0..6).map(|k| mix(low, high, (f64::from(k) + 0.5) / 6.0));
        unit(round.map(|free| normal(chart, along(pole.axis, level, free))).fold([0.0; 3], add))
    }

    /// The curves along which the chart cuts a face open, or may.
    pub fn seams(&self, input: &Input, face: usize) -> impl Iterator<Item = Path> {
        let own = &input.faces[face];
        let is_flat = self.chart.closed == [false; 2]
            || std::ptr::eq(own.face.surface(), self.chart.surface) && self.is_flat(own);
        (0..2).filter(move |&axis| self.chart.closed[axis] && !is_flat).filter_map(move |axis| {
            let point = |free: f64| self.chart.point(along(axis, self.chart.domain[axis][0], free));
            let [low, high] = self.chart.domain[1 - axis];
            Some(match self.chart.surface {
                Surface::Elementary(_) if self.chart.closed[1 - axis] => {
                    Path::Arc(Circle { angle: TAU, ..Circle::through([0.0, 2.0, 4.0].map(|angle| point(low + angle))) })
                }
                Surface::Elementary(_) if (high - low).is_finite() => {
                    Path::Arc(Circle::through([low, low.midpoint(high), high].map(point)))
                }
                Surface::Elementary(surface) => {
                    let corners = (0..8).map(|corner: usize| [0, 1, 2].map(|k| own.bounds[k][corner >> k & 1]));
                    let heights = around(corners.map(|corner| [surface.frame().to_local(corner)[2]]));
                    let [from, to] = widened(heights, [size(own) / 8.0])[0];
                    Path::Line([from.max(low), to.min(high)].map(point))
                }
                _ => {
                    let (breaks, goal) =
                        (input.faces[self.faces[0]].face.inner()?.breaks(1 - axis), SECTION_FIT * input.tolerance);
                    let spans = followed(&point, breaks, goal);
                    let corner = |index: usize| spans.get(index).map_or(point(high), |span: &Bezier| span.ends()[0]);
                    form_of(&spans, corner, 4.0 * goal).map_or(Path::Spline(spans.clone()), |form| form.0)
                }
            })
        })
    }

    /// Whether the rims of the chart's own face are closed loops round it, within one period.
    fn is_flat(&self, face: &InputFace) -> bool {
        let Some(inner) = face.face.inner() else { return false };
        let room = widened(self.chart.domain, [0, 1].map(|k| 1e-9 * self.chart.period(k)));
        let rims: Vec<(usize, Vec<[Uv; 4]>)> =
            inner.rims().map(|(of_loop, links)| (of_loop, links.iter().map(|link| link.points).collect())).collect();
        let is_within = |&at: &Uv| meet(&around([at]), &room);
        let is_loop = |cubics: &[[Uv; 4]]| {
            cubics[0][0] == cubics[cubics.len() - 1][3] && cubics.iter().all(|cubic| is_within(&cubic[0]))
        };
        let is_outer = |holes: Vec<bool>| rims.iter().any(|(of_loop, _)| !holes[*of_loop]);
        rims.iter().all(|rim| is_loop(&rim.1)) && inner.holes().is_some_and(is_outer)
    }
}

pub(crate) fn along(axis: usize, value: f64, other: f64) -> Uv {
    if axis == 0 { [value, other] } else { [other, value] }
}
