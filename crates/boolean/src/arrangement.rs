//! The operands, cut by each other into regions.

use certisect_geometry::Settings;
use certisect_solid::inner::ROUNDING;
use certisect_space::ranges::{around, meet};
use certisect_space::vector::dot;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::clip::{Lies, clip};
use crate::curve::{Curve, Stroke};
use crate::error::{Attempt, Stuck};
use crate::guess::sample::samples;
use crate::input::{Input, InputFace};
use crate::net::{Net, weave};
use crate::region::{Region, Tracing};
use crate::section::sections;
use crate::sheet::Sheets;
use crate::steer::LOOSEST_PROOF;

pub(crate) struct Arrangement<'a> {
    pub input: &'a Input<'a>,
    pub sheets: Sheets<'a>,
    pub net: Net,
    pub regions: Vec<Region>,
    pub settings: &'a Settings,
    /// Bounds the distance from the regions to the faces, and from what two operands share to an edge or a contact.
    pub error: f64,
}

impl<'a> Arrangement<'a> {
    /// A curve of contact reaches as far as its error bound, up to `longest_reach`. Seams are moved on by `angle`.
    pub fn new(input: &'a Input<'a>, [longest_reach, angle]: [f64; 2], settings: &'a Settings) -> Attempt<Self> {
        let mut sheets = Sheets::new(input);
        let sections = sections(input, &sheets, longest_reach, settings)?;
        let mut strokes = input.edges.clone();
        for Stroke { curve, .. } in &mut strokes {
            curve.sheets = curve.borders.iter().map(|border| sheets.of_face[border.0]).collect();
            curve.sheets.dedup();
        }
        sheets.clear_poles(input, strokes.iter().chain(&sections.strokes).map(|stroke| &stroke.curve));
        sheets.move_seams(angle);
        let mut poles = Vec::new();
        let mut seams = Vec::new();
        for (index, face) in input.faces.iter().enumerate() {
            let sheet = &sheets.all[sheets.of_face[index]];
            poles.extend(
                sheet.chart.poles.iter().map(|pole| pole.position).filter(|&pole| meet(&around([pole]), &face.bounds)),
            );
            for path in sheet.seams(input, index) {
                let seam = Curve::seam(path, input.tolerance, sheets.of_face[index], face.owner);
                seams.extend(clip(input, &sheets, &seam, &[index], Lies::Anywhere)?);
            }
        }
        strokes.extend(seams.into_iter().chain(sections.strokes));
        let net = weave(&strokes, &input.vertices, (&poles, input.tolerance / 2.0), settings)?;

        let mut edges = vec![Vec::new(); sheets.all.len()];
        for (index, edge) in net.edges.iter().enumerate() {
            edge.curve.sheets.iter().for_each(|&sheet| edges[sheet].push(index));
        }
        let trace = |(sheet, edges): (usize, &Vec<usize>)| {
            Stuck::unless_stopped(settings, input.faces[sheets.all[sheet].faces[0]].sample)?;
            Tracing { input, sheets: &sheets, net: &net, sheet, edges }.regions()
        };
        let mut regions = Vec::new();
        for found in edges.par_iter().enumerate().map(trace).collect::<Vec<_>>() {
            regions.extend(found?);
        }
        let rounding = ROUNDING * settings.extent().largest_coordinate();
        let error = sheets.deviation + sections.error + net.error + rounding;
        let mut arrangement = Self { input, sheets, net, regions, settings, error };
        arrangement.merge_twins(&sections.overlapping);
        arrangement.check_faces()?;
        Ok(arrangement)
    }

    /// Makes one region of those on overlapping faces that have the same edges, and lie on each other.
    fn merge_twins(&mut self, overlapping: &[([usize; 2], f64)]) {
        let mut firsts: FxHashMap<Vec<usize>, Vec<usize>> = FxHashMap::default();
        let mut is_gone = vec![false; self.regions.len()];
        for index in (0..self.regions.len()).filter(|_| !overlapping.is_empty()) {
            let mut edges: Vec<usize> = self.regions[index].halves().map(|half| half.edge).collect();
            edges.sort_unstable();
            let rivals = firsts.entry(edges).or_default();
            match rivals.iter().find_map(|&rival| Some((rival, self.is_opposite_twin([rival, index], overlapping)?))) {
                Some((rival, is_opposite)) => {
                    let faces = std::mem::take(&mut self.regions[index].faces).into_iter();
                    self.regions[rival]
                        .faces
                        .extend(faces.map(|(face, is_reversed)| (face, is_reversed ^ is_opposite)));
                    is_gone[index] = true;
                }
                None => rivals.push(index),
            }
        }
        let mut is_gone = is_gone.into_iter();
        self.regions.retain(|_| is_gone.next() == Some(false));
    }

    /// Whether the normals of two regions are opposite, if they lie on each other.
    fn is_opposite_twin(&self, pair: [usize; 2], overlapping: &[([usize; 2], f64)]) -> Option<bool> {
        let [a, b] = pair.map(|region| &self.regions[region]);
        let has = |region: &Region, face: usize| region.faces.iter().any(|own| own.0 == face);
        let &(_, gap) = overlapping.iter().find(|&&([f, g], _)| has(a, f) && has(b, g) || has(a, g) && has(b, f))?;
        let [own, other] = [a, b].map(|region| &self.sheets.all[region.sheet]);
        let is_on_other = |point| {
            let (at, miss) =
                other.chart.project(point, Some(b.rings[0].outline.bounds.map(|[low, high]| low.midpoint(high))));
            miss <= 2.0 * gap && b.contains(at)
        };
        let point = samples(own, a).next()?;
        samples(own, a).all(is_on_other).then(|| dot(own.normal_at(point), other.normal_at(point)) < 0.0)
    }

    /// Fails if a face without edges has no region. It is a shell by itself, so no other would miss it.
    fn check_faces(&self) -> Attempt<()> {
        let is_large =
            |face: &InputFace| face.bounds.iter().all(|[low, high]| high - low > LOOSEST_PROOF * self.input.tolerance);
        let mut is_lost: Vec<bool> = self.input.faces.iter().map(is_large).collect();
        let borders = self.input.edges.iter().map(|edge| &edge.curve.borders);
        borders
            .filter(|both| both[0].0 != both[both.len() - 1].0)
            .flatten()
            .for_each(|border| is_lost[border.0] = false);
        self.regions.iter().flat_map(|region| &region.faces).for_each(|face| is_lost[face.0] = false);
        let lost = is_lost.iter().position(|&is_lost| is_lost);
        lost.map_or(Ok(()), |face| Err(Stuck::at(self.input.faces[face].sample, "a face has no region").on([face])))
    }
}
