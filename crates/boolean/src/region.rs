//! The regions into which the edges on a sheet cut its faces.

use std::sync::Arc;

use certisect_solid::inner::jet;
use certisect_space::ranges::{around, meet, widened};
use certisect_space::vector::{add, cross, distance, scale};
use certisect_space::{Sets, Tree};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bezier::{Position, Uv};
use crate::error::{Attempt, Stuck};
use crate::guess::order::round_vertex;
use crate::image::Image;
use crate::input::Input;
use crate::net::Net;
use crate::plane_loop::PlaneLoop;
use crate::sheet::{Sheet, Sheets};
use crate::steer::{ANYWHERE, MERGING};

/// An edge in one direction, with a region to its left in the sheet's parameters.
#[derive(Clone)]
pub(crate) struct HalfEdge {
    pub edge: usize,
    pub is_forwards: bool,
    pub image: Arc<Image>,
}

pub(crate) struct Ring {
    pub halves: Vec<HalfEdge>,
    pub outline: PlaneLoop,
}

/// A connected part of a sheet that no edge cuts, flat in the chart.
pub(crate) struct Region {
    pub sheet: usize,
    /// The outer one, and then the holes.
    pub rings: Vec<Ring>,
    /// The faces that it is a part of, and whether the sheet's normal points into the material of each.
    pub faces: Faces,
}

pub(crate) type Faces = SmallVec<[(usize, bool); 2]>;

impl Region {
    pub fn contains(&self, point: Uv) -> bool {
        self.rings[0].outline.encloses(point) && !self.rings[1..].iter().any(|hole| hole.outline.encloses(point))
    }

    /// Each operand that has faces here, and whether the sheet's normal points into its material.
    ///
    /// None if they cancel, as the two faces of a wall or a slot do that is thinner than the tolerance.
    pub fn owners(&self, input: &Input) -> SmallVec<[(usize, Option<bool>); 2]> {
        let mut sums = SmallVec::<[(usize, i32); 2]>::new();
        for &(face, is_reversed) in &self.faces {
            let (owner, way) = (input.faces[face].owner, if is_reversed { 1 } else { -1 });
            match sums.iter_mut().find(|sum| sum.0 == owner) {
                Some(sum) => sum.1 += way,
                None => sums.push((owner, way)),
            }
        }
        sums.into_iter().map(|(owner, sum)| (owner, (sum != 0).then_some(sum > 0))).collect()
    }

    pub fn halves(&self) -> impl Iterator<Item = &HalfEdge> {
        self.rings.iter().flat_map(|ring| &ring.halves)
    }

    /// A point of its boundary.
    pub fn place(&self, net: &Net) -> Position {
        let path = &net.edges[self.rings[0].halves[0].edge].curve.path;
        path.at(path.at_share(0.5))
    }
}

/// The edges of one sheet. A half-edge is twice the place of its edge among them, and one more if it runs backwards.
pub(crate) struct Tracing<'a> {
    pub input: &'a Input<'a>,
    pub sheets: &'a Sheets<'a>,
    pub net: &'a Net,
    pub sheet: usize,
    pub edges: &'a [usize],
}

impl Tracing<'_> {
    fn own(&self) -> &Sheet<'_> {
        &self.sheets.all[self.sheet]
    }

    fn tail(&self, half: usize) -> usize {
        self.net.edges[self.edges[half / 2]].ends[half % 2]
    }

    fn stuck(&self, half: usize, what: &'static str) -> Stuck {
        Stuck::at(self.net.vertices[self.tail(half)].position, what)
    }

    pub fn regions(&self) -> Attempt<Vec<Region>> {
        let (next, mut linked) = self.successors();
        let (mut is_seen, mut images) = (vec![false; next.len()], vec![None; self.edges.len()]);
        let (mut outers, mut holes) = (Vec::new(), Vec::new());
        for first in 0..next.len() {
            let walk = std::iter::successors(Some(first), |&half| Some(next[half]));
            let cycle: Vec<usize> = walk.take_while(|&half| !std::mem::replace(&mut is_seen[half], true)).collect();
            let faces = if cycle.is_empty() { Faces::new() } else { self.faces_of(&cycle)? };
            if !faces.is_empty() {
                let ring = self.ring(&cycle, &mut images)?;
                let region = (linked.root(first / 2), first, Region { sheet: self.sheet, rings: vec![ring], faces });
                if encloses_area(&region.2.rings[0]) { outers.push(region) } else { holes.push(region) }
            }
        }
        let tree = Tree::new(&outers.iter().map(|outer| outer.2.rings[0].outline.bounds).collect::<Vec<_>>());
        for (component, first, mut hole) in holes {
            let cubics = &hole.rings[0].outline.cubics;
            let length = |cubic: &&[Uv; 4]| distance(cubic[0], cubic[3]);
            let longest = cubics.iter().max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(&cubics[0]);
            let point = jet(longest, ANYWHERE).0;
            let outline = |outer: usize| &outers[outer].2.rings[0].outline;
            let round = tree.select(|node| meet(node, &around([point]))).into_iter();
            let round = round.filter(|&outer| outers[outer].0 != component && outline(outer).encloses(point));
            let smallest = round.min_by(|&a, &b| outline(a).area.total_cmp(&outline(b).area));
            let outer = smallest.filter(|&outer| outers[outer].2.faces == hole.faces);
            outers[outer.ok_or_else(|| self.stuck(first, "a loop lies in no region of its face"))?]
                .2
                .rings
                .append(&mut hole.rings);
        }
        Ok(outers.into_iter().map(|outer| outer.2).collect())
    }

    /// For each half-edge the next one round its region, and which edges hang together.
    fn successors(&self) -> (Vec<usize>, Sets) {
        let mut leaving: FxHashMap<usize, SmallVec<[usize; 4]>> = FxHashMap::default();
        (0..2 * self.edges.len()).for_each(|half| leaving.entry(self.tail(half)).or_default().push(half));
        let (mut next, mut linked) = (vec![0; 2 * self.edges.len()], Sets::new(self.edges.len()));
        for (vertex, mut halves) in leaving {
            if halves.len() > 2 {
                let curve = |&half: &usize| {
                    let curve = &self.net.edges[self.edges[half / 2]].curve;
                    (curve.path.directed(half % 2 == 0), curve.reach)
                };
                let curves: Vec<_> = halves.iter().map(curve).collect();
                let order = round_vertex(self.own(), self.net.vertices[vertex].position, &curves);
                halves = order.into_iter().map(|place| halves[place]).collect();
            }
            for (&before, &half) in halves.iter().zip(halves.iter().cycle().skip(1)) {
                next[half ^ 1] = before;
                linked.unite(before / 2, half / 2);
            }
        }
        (next, linked)
    }

    /// The faces to the left of a cycle: those whose rims say so, and those that hold it clear of their rims.
    fn faces_of(&self, cycle: &[usize]) -> Attempt<Faces> {
        let (input, sheets) = (self.input, self.sheets);
        let curve = |half: usize| &self.net.edges[self.edges[half / 2]].curve;
        let (mut inside, mut outside) = (SmallVec::<[usize; 4]>::new(), SmallVec::<[usize; 4]>::new());
        for &half in cycle {
            let borders = &curve(half).borders;
            for &(face, _) in borders.iter().filter(|border| sheets.of_face[border.0] == self.sheet) {
                let to_left = |border: &(usize, bool)| border.1 ^ sheets.is_against[face] == (half % 2 == 0);
                let own = || borders.iter().filter(|border| border.0 == face);
                match own().filter(|border| to_left(border)).count() * 2 {
                    // Both sides of a seam, or of a part of the face that is too thin to be left.
                    twice if twice == own().count() => {}
                    twice if twice > own().count() => inside.push(face),
                    _ => outside.push(face),
                }
                if inside.contains(&face) && outside.contains(&face) {
                    return Err(self.stuck(half, "a loop is both inside and outside a face").on([face]));
                }
            }
            [&mut inside, &mut outside].into_iter().for_each(SmallVec::dedup);
        }
        let longest = cycle.iter().map(|&half| (half, curve(half).path.length())).max_by(|a, b| a.1.total_cmp(&b.1));
        let half = longest.map_or(cycle[0], |longest| longest.0);
        let point = curve(half).path.at(curve(half).path.at_share(ANYWHERE));
        let spot = widened(around([point]), [curve(half).reach; 3]);
        for face in input.face_tree.select(|node| meet(node, &spot)) {
            if sheets.of_face[face] == self.sheet && !inside.contains(&face) && !outside.contains(&face) {
                let is_seam = curve(half).borders.iter().any(|border| border.0 == face);
                let is_inside = match is_seam {
                    true => self.is_beside(face, half, point),
                    false => input.faces[face].holds(&sheets.charts[face], point).0,
                };
                inside.extend(is_inside.then_some(face));
            }
        }
        inside.sort_unstable();
        inside.dedup();
        Ok(inside.into_iter().map(|face| (face, input.faces[face].is_reversed ^ sheets.is_against[face])).collect())
    }

    /// Whether a face holds the points a little to the left of a half-edge.
    fn is_beside(&self, face: usize, half: usize, point: Position) -> bool {
        let curve = &self.net.edges[self.edges[half / 2]].curve;
        let left = cross(self.own().normal_at(point), curve.path.tangent(curve.path.at_share(ANYWHERE)));
        let step = MERGING * curve.reach * if half.is_multiple_of(2) { 1.0 } else { -1.0 };
        self.input.faces[face].holds(&self.sheets.charts[face], add(point, scale(left, step))).0
    }

    fn ring(&self, cycle: &[usize], images: &mut [Option<Arc<Image>>]) -> Attempt<Ring> {
        let (sheet, mut halves) = (self.own(), Vec::new());
        for &half in cycle {
            let edge = self.edges[half / 2];
            let image = match &images[half / 2] {
                Some(image) => image.clone(),
                None => images[half / 2].insert(Arc::new(Image::new(sheet, &self.net.edges[edge].curve)?)).clone(),
            };
            halves.push(HalfEdge { edge, is_forwards: half % 2 == 0, image });
        }
        let cubics: Vec<Vec<_>> =
            halves.iter().map(|half| half.image.directed(sheet, half.is_forwards, [0; 2]).collect()).collect();
        for (index, &half) in cycle.iter().enumerate() {
            let (before, vertex) =
                (&cubics[(index + cycle.len() - 1) % cycle.len()], self.net.vertices[self.tail(half)]);
            let (end, start) = (before[before.len() - 1][3], cubics[index][0][0]);
            let is_pole =
                sheet.chart.poles.iter().any(|pole| distance(pole.position, vertex.position) <= MERGING * vertex.reach);
            if !is_pole && sheet.chart.shift_towards(start, end) != [0.0; 2] {
                return Err(self.stuck(half, "a loop crosses the seam of its surface"));
            }
        }
        Ok(Ring { halves, outline: PlaneLoop::new(cubics.into_iter().flatten()) })
    }
}

/// Whether a ring goes round its region, and is not a hole or a slit in it.
fn encloses_area(ring: &Ring) -> bool {
    let mut edges: Vec<usize> = ring.halves.iter().map(|half| half.edge).collect();
    edges.sort_unstable();
    let is_slit = edges.chunk_by(|a, b| a == b).all(|same| same.len() == 2)
        && ring.halves.iter().all(|it| it.image.seam.is_none());
    ring.outline.area > 0.0 && !is_slit
}
