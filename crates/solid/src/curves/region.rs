//! The regions of material in a section. See "Regions" in docs/proofs/solid.md.

use std::collections::BTreeMap;

use certisect_geometry::{Bounds, CurveKind, Frame, Guarantee, Intersection, IntersectionCurve};
use certisect_interval::Interval;
use certisect_space::Tree;
use certisect_space::ranges::{around, meet, widened};
use certisect_space::vector::{add, dot, scale, sub, unit};
use rayon::prelude::*;

use super::reverse::reversed;
use super::side::places;
use crate::assembly::Assembly;
use crate::instance::Instance;
use crate::proof::allowance::{ROUNDING, ball, magnitude};
use crate::proof::area::Polygon;
use crate::proof::ray::is_inside;
use crate::steer::{CHORD_TOLERANCES, LOOP_PROBES};

/// A connected piece of a solid's material in a plane.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    plane: usize,
    solid: usize,
    name: String,
    outer: usize,
    holes: Vec<usize>,
    area: Interval,
}

impl Region {
    /// The index of the plane, which is the `b_index` of its curves.
    pub fn plane(&self) -> usize {
        self.plane
    }

    /// The index of the solid in its assembly.
    pub fn solid(&self) -> usize {
        self.solid
    }

    /// The name of the solid.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The curve round it, as an index into [`Intersection::curves`]. It runs anticlockwise about the plane's normal.
    pub fn outer(&self) -> usize {
        self.outer
    }

    /// The curves round its holes, which run the other way.
    pub fn holes(&self) -> &[usize] {
        &self.holes
    }

    /// Encloses the area, without the holes.
    pub fn area(&self) -> Interval {
        self.area
    }
}

/// The curves in which planes cut an assembly, and the material between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    intersection: Intersection,
    regions: Vec<Region>,
    unfilled: Vec<[usize; 2]>,
}

impl Section {
    /// The curves, and whatever else the planes meet.
    pub fn intersection(&self) -> &Intersection {
        &self.intersection
    }

    /// The regions, by plane and then by solid.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// The planes and solids, by index, that may meet but have no regions: the plane lies in a face, touches along a line,
    /// or its curves do not close into separate loops.
    pub fn unfilled(&self) -> &[[usize; 2]] {
        &self.unfilled
    }
}

/// What one plane finds on one solid.
#[derive(Default)]
struct Cut {
    curves: Vec<usize>,
    /// Bounds the area that touches may hide.
    hidden: f64,
    is_doubtful: bool,
}

impl Assembly {
    /// Finds the regions of the intersection with these planes, and turns their loops the right way.
    #[doc(hidden)]
    pub fn regions(&self, mut intersection: Intersection, planes: &[Frame]) -> Section {
        let (places, mut cuts) = (places(self), BTreeMap::<[usize; 2], Cut>::new());
        let key =
            |face: usize, plane: usize| Some([plane, places[face]?.number]).filter(|key| key[1] < self.solids().len());
        let key_of = |curve: &IntersectionCurve| {
            curve.segments().first().and_then(|first| key(first.a_index(), first.b_index()))
        };
        for (index, curve) in intersection.curves().iter().enumerate() {
            let Some(cut) = key_of(curve).map(|key| cuts.entry(key).or_default()) else { continue };
            cut.curves.push(index);
            cut.is_doubtful |= !curve.is_closed() || curve.kind() != CurveKind::Transversal;
        }
        for point in intersection.points() {
            let Some(cut) = key(point.a_index(), point.b_index()).map(|key| cuts.entry(key).or_default()) else {
                continue;
            };
            cut.hidden += 4.0 * point.error_bound() * point.error_bound();
        }
        // An overlap or an unresolved box need not name its faces.
        let mut boxes: Vec<Bounds> = intersection.unresolved().iter().map(|item| item.bounds()).collect();
        for overlap in intersection.overlaps() {
            match overlap.boundary().first() {
                Some(curve) => {
                    key_of(curve).into_iter().for_each(|key| cuts.entry(key).or_default().is_doubtful = true)
                }
                None => boxes.push(overlap.bounds()),
            }
        }
        let solids = Tree::new(&self.solids().iter().map(|solid| solid.bounds().ranges()).collect::<Vec<_>>());
        for bounds in boxes {
            let ((centre, radius), near) =
                (ball(bounds.ranges()), solids.select(|other| meet(other, &bounds.ranges())));
            let room = |frame: &Frame| radius + ROUNDING * (magnitude(&centre) + magnitude(&frame.origin()));
            for (plane, _) in
                planes.iter().enumerate().filter(|(_, frame)| frame.to_local(centre)[2].abs() <= room(frame))
            {
                near.iter().for_each(|&solid| cuts.entry([plane, solid]).or_default().is_doubtful = true);
            }
        }

        let fill = |(&key @ [plane, solid], cut): (&[usize; 2], &Cut)| {
            (
                key,
                (!cut.is_doubtful)
                    .then(|| fill(&intersection, cut, key, &self.solids()[solid].0, &planes[plane]))
                    .flatten(),
            )
        };
        let (mut regions, mut unfilled, mut backwards) =
            (Vec::new(), Vec::new(), vec![false; intersection.curves().len()]);
        for (key, filled) in cuts.par_iter().map(fill).collect::<Vec<_>>() {
            let Some((found, turned)) = filled else {
                unfilled.push(key);
                continue;
            };
            regions.extend(found);
            turned.into_iter().for_each(|index| backwards[index] = true);
        }
        let (tolerance, curves) = (intersection.tolerance(), &mut intersection.parts_mut().curves);
        let each = std::mem::take(curves).into_iter().zip(backwards);
        *curves =
            each.map(|(curve, is_backwards)| if is_backwards { reversed(curve, tolerance) } else { curve }).collect();
        Section { intersection, regions, unfilled }
    }
}

/// The regions of one cut, and the curves that run the wrong way. None if the loops cannot be told apart.
fn fill(
    all: &Intersection,
    cut: &Cut,
    [plane, solid]: [usize; 2],
    instance: &Instance,
    frame: &Frame,
) -> Option<(Vec<Region>, Vec<usize>)> {
    let curves: Vec<&IntersectionCurve> = cut.curves.iter().map(|&index| &all.curves()[index]).collect();
    let loops: Vec<Polygon> =
        curves.iter().map(|curve| Polygon::new(curve, frame, CHORD_TOLERANCES * all.tolerance())).collect();
    let tree = Tree::new(&loops.iter().map(|polygon| widened(polygon.bounds, [polygon.width; 2])).collect::<Vec<_>>());
    let spread =
        |polygon: &Polygon| (0..polygon.corners.len()).step_by(polygon.corners.len().div_ceil(LOOP_PROBES).max(1));
    // The loops round a point, but for one.
    let around_point = |point: [f64; 2], room: f64, but: Option<usize>| {
        let near = tree.select(|bounds| meet(bounds, &widened(around([point]), [room; 2])));
        let each = near
            .into_iter()
            .filter(|&other| Some(other) != but)
            .map(|other| Some((other, loops[other].encloses(point, room)?)));
        Some(
            each.collect::<Option<Vec<_>>>()?
                .into_iter()
                .filter(|found| found.1)
                .map(|found| found.0)
                .collect::<Vec<_>>(),
        )
    };
    let mut outside: Vec<Vec<usize>> = Vec::new();
    for (index, polygon) in loops.iter().enumerate() {
        outside.push(
            spread(polygon).find_map(|corner| around_point(polygon.corners[corner], polygon.width, Some(index)))?,
        );
        if curves[index].guarantee() == Guarantee::Proved || curves[index].is_sewn() {
            continue;
        }
        // A contact may stand for no arc or for two, so a ray must confirm that there is material on just one side.
        let agrees = |corner: usize, side: f64| {
            let [from, to] = [corner, corner + 1].map(|corner| polygon.corners[corner % polygon.corners.len()]);
            let [x, y] = unit(sub(to, from));
            let room = 4.0 * (polygon.width + instance.part.boundary.slit);
            let point @ [u, v] = add(scale(add(from, to), 0.5), scale([-y, x], side * room));
            let depth = dot(point, point).is_finite().then(|| around_point(point, 0.0, None))??.len();
            let is_material = is_inside(
                &instance.part.boundary,
                instance.frame.to_local(frame.to_model([u, v, 0.0])),
                instance.rounding(),
            )?;
            Some((depth, is_material == (depth % 2 == 1)))
        };
        let mut sides = spread(polygon).filter_map(|corner| agrees(corner, 1.0).zip(agrees(corner, -1.0)));
        sides.find(|(left, right)| left.0 != right.0).filter(|(left, right)| left.1 && right.1)?;
    }
    let is_hole = |index: usize| outside[index].len() % 2 == 1;
    let mut regions: BTreeMap<usize, Region> = BTreeMap::new();
    for index in (0..loops.len()).filter(|&index| !is_hole(index)) {
        let (name, area) = (instance.name.clone(), loops[index].area.abs().inflate(cut.hidden));
        regions.insert(index, Region { plane, solid, name, outer: cut.curves[index], holes: Vec::new(), area });
    }
    for index in (0..loops.len()).filter(|&index| is_hole(index)) {
        let region =
            regions.get_mut(outside[index].iter().find(|&&other| outside[other].len() + 1 == outside[index].len())?)?;
        region.holes.push(cut.curves[index]);
        region.area = (region.area - loops[index].area.abs()).max(Interval::ZERO);
    }
    let backwards = (0..loops.len()).filter(|&index| (loops[index].area.mid() < 0.0) != is_hole(index));
    Some((regions.into_values().collect(), backwards.map(|index| cut.curves[index]).collect()))
}
