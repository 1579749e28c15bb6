//! The curves in which the faces of different operands meet.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::atomic::{AtomicUsize, Ordering};

use certisect_geometry::{CurveKind, Elementary, ElementaryKind, Intersection, IntersectionCurve, Settings, Surface};
use certisect_space::ranges::{meet, widened};
use certisect_space::vector::distance;
use certisect_ssi::{Prepared, intersect_plainly, intersect_prepared};
use rayon::prelude::*;

use crate::bezier::Bezier;
use crate::clip::{Lies, clip};
use crate::curve::{Curve, Stroke};
use crate::error::{Attempt, Stuck};
use crate::guess::form::{form_of, polished};
use crate::input::{Input, InputFace};
use crate::path::Path;
use crate::sheet::Sheets;
use crate::steer::{LIKENESS, MARGINS, SECTION_FIT, SECTION_GAP};

#[derive(Default)]
pub(crate) struct Sections {
    pub strokes: Vec<Stroke>,
    /// The pairs of faces that lie on each other in part, though they are on different sheets, and how near they are there.
    pub overlapping: Vec<([usize; 2], f64)>,
    /// Bounds the distance from what the faces share to a stroke, an edge or a point of contact.
    pub error: f64,
}

struct Pairs<'a> {
    input: &'a Input<'a>,
    sheets: &'a Sheets<'a>,
    /// For the closed forms, which take tangency to within the tolerance as designed, and for the general method.
    plain: Settings,
    general: Settings,
    longest_reach: f64,
}

pub(crate) fn sections(input: &Input, sheets: &Sheets, longest_reach: f64, settings: &Settings) -> Attempt<Sections> {
    let others = |first: usize| {
        let near = input.face_tree.select(|node| meet(node, &input.faces[first].bounds)).into_iter();
        let is_other = move |&second: &usize| {
            let owners = [first, second].map(|face| input.faces[face].owner);
            owners[0] < owners[1]
                && !owners.iter().all(|&owner| input.operands[owner].is_passive)
                && sheets.of_face[first] != sheets.of_face[second]
        };
        near.filter(is_other).map(move |second| [first, second])
    };
    let all: Vec<[usize; 2]> = (0..input.faces.len()).flat_map(others).collect();
    let (tolerance, rounding) = (input.tolerance, 64.0 * f64::EPSILON * settings.extent().largest_coordinate());
    let fine = settings.without_progress().with_tolerance((SECTION_FIT * tolerance).max(64.0 * rounding));
    let [plain, general] = [0.25, SECTION_GAP].map(|share| fine.with_gap((share * tolerance).max(rounding)));
    let (pairs, done) = (Pairs { input, sheets, plain, general, longest_reach }, AtomicUsize::new(0));
    let of_pair = |&pair: &[usize; 2]| {
        let found = pairs.of(pair);
        settings.report(done.fetch_add(1, Ordering::Relaxed) + 1, all.len());
        found
    };
    let mut sections = Sections::default();
    for found in all.par_iter().map(of_pair).collect::<Vec<_>>() {
        let found = found?;
        sections.strokes.extend(found.strokes);
        sections.overlapping.extend(found.overlapping);
        sections.error = sections.error.max(found.error);
    }
    Ok(sections)
}

impl Pairs<'_> {
    fn of(&self, pair: [usize; 2]) -> Attempt<Sections> {
        let (input, faces) = (self.input, pair.map(|face| &self.input.faces[face]));
        Stuck::unless_stopped(&self.general, faces[0].sample)?;
        if self.are_apart(faces) {
            return Ok(Sections::default());
        }
        let found = self.of_surfaces(faces);
        let is_on_both = |bounds: &[[f64; 2]; 3]| faces.iter().all(|face| meet(bounds, &face.bounds));
        if let Some(region) = found.unresolved().iter().find(|region| is_on_both(&region.bounds().ranges())) {
            let stuck = Stuck::at(region.bounds().center(), "two surfaces cannot be intersected").on(pair);
            return Err(Stuck { reason: region.reason(), ..stuck });
        }
        let mut sections = Sections::default();
        let mut charge = |bounds, error: f64| {
            if is_on_both(&widened(bounds, [error; 3])) {
                sections.error = sections.error.max(error);
            }
        };
        found.points().iter().for_each(|point| charge(point.position().map(|x| [x; 2]), point.error_bound()));
        found.overlaps().iter().for_each(|overlap| charge(overlap.bounds().ranges(), overlap.gap()));
        let boundaries = found.overlaps().iter().flat_map(|overlap| overlap.boundary());
        let curves: Vec<Curve> = found.curves().iter().chain(boundaries).map(|curve| self.curve(curve, pair)).collect();
        curves.iter().for_each(|curve| charge(curve.bounds(), curve.error));
        for (index, curve) in curves.iter().enumerate() {
            let crosses = found.curves().get(index).is_some_and(|curve| curve.kind() == CurveKind::Transversal);
            let lies = if crosses { Lies::Crossing } else { Lies::OnSurfaces };
            sections.strokes.extend(clip(input, self.sheets, curve, &pair, lies)?);
        }
        if !found.overlaps().is_empty() {
            sections
                .overlapping
                .push((pair, found.overlaps().iter().map(|overlap| overlap.gap()).fold(self.general.gap(), f64::max)));
            sections.strokes.extend(self.imprints(pair)?);
        }
        Ok(sections)
    }

    /// Whether one face is proved to keep to one side of the other's surface.
    fn are_apart(&self, faces: [&InputFace; 2]) -> bool {
        [[0, 1], [1, 0]].into_iter().any(|[own, other]| {
            let (skeleton, room) = (&self.input.operands[faces[own].owner].skeleton, self.input.tolerance);
            let room = room + faces[own].deviation + faces[other].deviation;
            faces[other]
                .carrier
                .is_some_and(|carrier| skeleton.is_clear_of(faces[own].index, &carrier, &faces[other].bounds, room))
        })
    }

    fn of_surfaces(&self, faces: [&InputFace; 2]) -> Intersection {
        let [a, b] = [0, 1].map(|side| roomy(faces[side].face.surface(), MARGINS[side]));
        intersect_plainly(&a, &b, &self.plain).unwrap_or_else(|| {
            let [a, b] = [a, b].map(|surface| Prepared::new(&surface, &self.general));
            intersect_prepared(&a, &b, &self.general)
        })
    }

    fn curve(&self, found: &IntersectionCurve, pair: [usize; 2]) -> Curve {
        let (tolerance, carriers) = (self.input.tolerance, pair.map(|face| self.input.faces[face].carrier.as_ref()));
        let spans: Vec<Bezier> =
            found.segments().iter().flat_map(|segment| Bezier::spans_of(segment.curve())).collect();
        let goal = 4.0 * LIKENESS * tolerance;
        let corner = |index: usize| spans.get(index).map_or(spans[spans.len() - 1].ends()[1], |span| span.ends()[0]);
        let (path, deviation) = form_of(&spans, |index| polished(corner(index), carriers, goal), goal)
            .unwrap_or((Path::Spline(spans.clone()), 0.0));
        let cracks = spans.windows(2).map(|pair| distance(pair[0].ends()[1], pair[1].ends()[0])).fold(0.0, f64::max);
        let sheets = pair.iter().map(|&face| self.sheets.of_face[face]).collect();
        let error = found.error_bound() + deviation;
        let reach = error.min(self.longest_reach).max(tolerance / 2.0) + cracks;
        Curve { path, reach, error, borders: Default::default(), sheets, owner: None }
    }

    /// The edges and seams of two faces that lie on each other, as curves on both.
    fn imprints(&self, pair: [usize; 2]) -> Attempt<Vec<Stroke>> {
        let (input, mut strokes) = (self.input, Vec::new());
        let sheets = pair.iter().map(|&face| self.sheets.of_face[face]).collect();
        let blank = Curve { sheets, owner: None, ..Curve::seam(Path::Line([[0.0; 3]; 2]), input.tolerance, 0, 0) };
        for (face, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            let edges = input.edges_near(face, &input.faces[other].bounds);
            let edges =
                edges.map(|edge| Curve { reach: edge.reach, error: edge.error, ..blank.with_path(edge.path.clone()) });
            let seams = self.sheets.all[self.sheets.of_face[face]].seams(input, face).map(|path| blank.with_path(path));
            for curve in edges.chain(seams) {
                strokes.extend(clip(input, self.sheets, &curve, &[other, face], Lies::Anywhere)?);
            }
        }
        Ok(strokes)
    }
}

/// An elementary surface that goes on a little further, so that no curve along an edge is at its side.
fn roomy(surface: &Surface, margin: f64) -> Surface {
    let (Surface::Elementary(own), Some(domain)) = (surface, surface.domain()) else { return surface.clone() };
    let mut wider = widened(domain, domain.map(|[low, high]| margin * (high - low)));
    match own.kind() {
        ElementaryKind::Sphere { .. } if wider[1][0] < -FRAC_PI_2 || wider[1][1] > FRAC_PI_2 => {
            wider = [[domain[0][0], f64::INFINITY], [-FRAC_PI_2, FRAC_PI_2]];
        }
        ElementaryKind::Cone { radius, half_angle } => {
            let apex = -radius / half_angle.tan();
            let is_above = domain[1][0].midpoint(domain[1][1]) > apex;
            wider[1] = wider[1].map(|height| if is_above { height.max(apex) } else { height.min(apex) });
            if wider[1].contains(&apex) {
                wider[0][1] = f64::INFINITY;
            }
        }
        _ => {}
    }
    for k in (0..2).filter(|&k| own.is_periodic(k)) {
        if wider[k][1] - wider[k][0] > (1.0 - margin) * TAU {
            wider[k] = [domain[k][0], domain[k][0] + TAU];
        }
    }
    Elementary::new(own.kind(), *own.frame(), wider).map_or(surface.clone(), Surface::from)
}
