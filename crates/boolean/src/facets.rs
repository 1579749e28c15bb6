//! Makes the faces of a shell from its sides, and whole edges from their pieces.

use certisect_brep::Face;
use certisect_brep::inner::Link;
use certisect_space::vector::distance;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::corners::{open_cusps, settle_lenses};
use crate::error::Attempt;
use crate::guess::form::{continues, joined};
use crate::path::Path;
use crate::plane_loop::PlaneLoop;
use crate::sheet::Sheet;
use crate::shell::{Aim, Shells};
use crate::steer::{MERGING, SECTION_FIT};
use crate::topology::{Facet, Shell, Step};

/// One face: its sides, and its loops as the uses along each edge.
struct Outline {
    sides: Vec<usize>,
    loops: Vec<Vec<Vec<usize>>>,
    steps: Vec<Vec<Step>>,
}

struct Building<'a> {
    shells: &'a Shells<'a>,
    /// The uses at each vertex that start there.
    leaving: FxHashMap<usize, SmallVec<[usize; 4]>>,
    vertices: FxHashMap<usize, usize>,
    /// The edge that each use is a part of, and whether it runs its way.
    steps: FxHashMap<usize, (usize, bool)>,
    shell: Shell,
}

/// The shells, or for [`Aim::Faces`] the single faces.
pub(crate) fn build(shells: &mut Shells) -> Attempt<Vec<Shell>> {
    let faces: Vec<usize> = (0..shells.sides.len()).map(|side| shells.faces.root(side)).collect();
    let (shells, mut uses) = (&*shells, vec![Vec::new(); faces.len()]);
    (0..shells.uses.len())
        .filter(|&on| !shells.uses[on].is_dissolved)
        .for_each(|on| uses[shells.uses[on].side].push(on));
    let of_sides = |mut sides: Vec<usize>| {
        let (leaving, vertices, steps, shell) = Default::default();
        let mut building = Building { shells, leaving, vertices, steps, shell };
        for &on in sides.iter().flat_map(|&side| &uses[side]) {
            building.leaving.entry(building.ends(on)[0]).or_default().push(on);
        }
        sides.sort_by_key(|&side| faces[side]);
        let each = sides.chunk_by(|&a, &b| faces[a] == faces[b]);
        let outlines: Vec<Outline> = each
            .map(|sides| building.outline(sides, sides.iter().flat_map(|&side| uses[side].iter().copied())))
            .collect();
        for facet in
            outlines.into_par_iter().map(|outline| facet(shells, outline, &building.shell.edges)).collect::<Vec<_>>()
        {
            building.shell.facets.push(facet?);
        }
        settle_lenses(&mut building.shell, SECTION_FIT * shells.arrangement.input.tolerance);
        Ok(building.shell)
    };
    shells.components().into_par_iter().map(of_sides).collect::<Vec<_>>().into_iter().collect()
}

impl Building<'_> {
    fn ends(&self, on: usize) -> [usize; 2] {
        let half = self.shells.uses[on].half;
        let [start, end] = self.shells.arrangement.net.edges[half.edge].ends;
        if half.is_forwards { [start, end] } else { [end, start] }
    }

    fn path(&self, on: usize) -> Path {
        let half = self.shells.uses[on].half;
        self.shells.arrangement.net.edges[half.edge].curve.path.directed(half.is_forwards)
    }

    /// Whether the vertex between a use and the next has no other edge, and lies within one curve.
    fn is_passed(&self, on: usize, next: usize) -> bool {
        let (shells, vertex) = (self.shells, self.ends(on)[1]);
        let (arrangement, edges) = (shells.arrangement, [on, next].map(|on| shells.uses[on].half.edge));
        let own = arrangement.net.vertices[vertex];
        let is_pole = |on: usize| {
            let poles = &arrangement.sheets.all[shells.sheet_of(on)].chart.poles;
            poles.iter().any(|pole| distance(pole.position, own.position) <= MERGING * own.reach)
        };
        // Both faces must come to the same answer, so both ask about the same direction.
        let paths = || match edges[0] < edges[1] {
            true => [self.path(on), self.path(next)],
            false => [next, on].map(|on| self.path(on).directed(false)),
        };
        matches!(shells.aim, Aim::Fewest | Aim::Pieces)
            && self.leaving[&vertex].len() == 2
            && edges[0] != edges[1]
            && !is_pole(on)
            && !is_pole(shells.uses[on].mate)
            && continues(&paths()[0], &paths()[1], SECTION_FIT * arrangement.input.tolerance)
    }

    fn outline(&mut self, sides: &[usize], uses: impl Iterator<Item = usize>) -> Outline {
        let (mut outline, mut seen) =
            (Outline { sides: sides.to_vec(), loops: Vec::new(), steps: Vec::new() }, rustc_hash::FxHashSet::default());
        for first in uses {
            let walk = std::iter::successors(Some(first), |&on| Some(self.shells.after(on)));
            let mut cycle: Vec<usize> = walk.take_while(|&on| seen.insert(on)).collect();
            let count = cycle.len();
            let mut starts: Vec<bool> =
                (0..count).map(|k| !self.is_passed(cycle[(k + count - 1) % count], cycle[k])).collect();
            let lowest = || (0..count).min_by_key(|&k| self.ends(cycle[k])[0]);
            let Some(start) = starts.iter().position(|&starts| starts).or_else(lowest) else { continue };
            cycle.rotate_left(start);
            starts.rotate_left(start);
            let mut edges = vec![vec![cycle[0]]];
            for (&on, &starts) in cycle.iter().zip(&starts).skip(1) {
                edges.extend(starts.then(Vec::new));
                edges.last_mut().into_iter().for_each(|edge| edge.push(on));
            }
            let steps = edges.iter().map(|uses| (self.ends(uses[0])[0], self.step(uses))).collect();
            outline.steps.extend(unpinched(steps, &self.shells.arrangement.sheets.all[self.shells.sheet_of(first)]));
            outline.loops.push(edges);
        }
        outline
    }

    fn step(&mut self, uses: &[usize]) -> Step {
        let ((edge, is_forwards), shells) = (self.edge(uses), self.shells);
        let (sheet, all) =
            (&shells.arrangement.sheets.all[shells.sheet_of(uses[0])], || uses.iter().map(|&on| &shells.uses[on]));
        let cubics =
            all().flat_map(|on| on.half.image.directed(sheet, on.half.is_forwards, shells.turns[on.side])).collect();
        Step {
            edge,
            is_forwards,
            has_cusp: false,
            cubics,
            paces: all().flat_map(|on| on.half.image.paces(on.half.is_forwards)).collect(),
        }
    }

    /// The edge along some uses, which is made when its first face comes to it.
    fn edge(&mut self, uses: &[usize]) -> (usize, bool) {
        if let Some(&step) = self.steps.get(&uses[0]) {
            return step;
        }
        let (all, net) = (&self.shells.uses, &self.shells.arrangement.net);
        let path = uses[1..].iter().fold(self.path(uses[0]), |path, &on| joined(path, &self.path(on)));
        let ends = [self.ends(uses[0])[0], self.ends(uses[uses.len() - 1])[1]];
        let misses = (0..2).map(|k| distance(path.ends()[k], net.vertices[ends[k]].position));
        let misses = misses.chain(uses.iter().flat_map(|&on| [on, all[on].mate]).map(|on| all[on].half.image.miss));
        self.shell.miss = misses.fold(self.shell.miss, f64::max);
        let ends = ends.map(|vertex| {
            let vertices = &mut self.shell.vertices;
            *self
                .vertices
                .entry(vertex)
                .or_insert_with(|| (vertices.len(), vertices.push(net.vertices[vertex].position)).0)
        });
        let edge = self.shell.edges.len();
        self.shell.edges.push((path, ends));
        for &on in uses {
            self.steps.insert(all[on].mate, (edge, all[on].half.is_forwards == all[all[on].mate].half.is_forwards));
        }
        (edge, true)
    }
}

/// Parts a loop into an outer one and holes where it comes back to a vertex, as readers expect. Steps come with their starts.
fn unpinched(steps: Vec<(usize, Step)>, sheet: &Sheet) -> Vec<Vec<Step>> {
    let (mut loops, mut open) = (Vec::new(), Vec::<(usize, Step)>::new());
    let mut visits: FxHashMap<usize, SmallVec<[usize; 2]>> = FxHashMap::default();
    for (vertex, step) in steps {
        let start = step.cubics[0][0];
        // The two sides of a seam, and the places round a pole, are not the same place of the plane.
        let is_same = |&place: &usize| {
            open.get(place).is_some_and(|(earlier, other)| {
                *earlier == vertex && sheet.chart.shift_towards(other.cubics[0][0], start) == [0.0; 2]
            }) && sheet.chart.pole_at(sheet.chart.point(start)).is_none()
        };
        if let Some(place) = visits.get(&vertex).and_then(|places| places.iter().copied().find(is_same)) {
            loops.push(open.drain(place..).map(|step| step.1).collect());
        }
        visits.entry(vertex).or_default().push(open.len());
        open.push((vertex, step));
    }
    loops.push(open.into_iter().map(|step| step.1).collect());
    loops
}

fn facet(shells: &Shells, outline: Outline, edges: &[(Path, [usize; 2])]) -> Attempt<Facet> {
    let (arrangement, first) = (shells.arrangement, shells.sides[outline.sides[0]]);
    let sheet = &arrangement.sheets.all[arrangement.regions[first.region].sheet];
    let links = |steps: &Vec<Step>| {
        let cubics = steps.iter().flat_map(|step| step.cubics.iter().enumerate());
        let mut links: Vec<Link> = cubics.map(|(k, &points)| Link { points, starts_edge: k == 0 }).collect();
        close_cracks(&mut links, |a, b| distance(sheet.chart.point(a), sheet.chart.point(b)) <= sheet.fit / 16.0);
        (PlaneLoop::new(links.iter().map(|link| link.points)).area, links)
    };
    let mut loops: Vec<_> = outline.steps.into_iter().map(|steps| (links(&steps), steps)).collect();
    loops.sort_by(|a, b| b.0.0.total_cmp(&a.0.0));
    if loops.is_empty() || loops.iter().enumerate().any(|(index, ((area, _), _))| (*area > 0.0) != (index == 0)) {
        return Err(arrangement.stuck_on(first.region, "the loops of a face are not one within another"));
    }
    let (links, mut loops): (Vec<_>, Vec<_>) = loops.into_iter().map(|((_, links), steps)| (links, steps)).unzip();
    open_cusps(&mut loops, edges, sheet);

    let faces = outline.sides.iter().flat_map(|&side| &arrangement.regions[shells.sides[side].region].faces);
    let mut sources: Vec<usize> = faces.map(|face| face.0).collect();
    sources.sort_unstable();
    sources.dedup();
    let given = |source: &usize| &arrangement.input.faces[*source].face;
    let accuracy = sources.iter().map(given).map(Face::accuracy).fold(0.0, f64::max);
    let misses = outline.loops.iter().flatten().flatten().flat_map(|&on| [on, shells.uses[on].mate]);
    let slack = sheet.fit + misses.map(|on| shells.uses[on].half.image.miss).fold(0.0, f64::max);
    let face = Face::flat(given(&sources[0]).name(), &sheet.chart, &links, slack, accuracy);
    let face = face.map_err(|_| arrangement.stuck_on(first.region, "the loops of a face enclose nothing"))?;
    Ok(Facet { face, is_reversed: first.is_reversed, loops, sources, region: first.region })
}

/// Starts each link where the last one ends, if they are apart by rounding alone.
fn close_cracks(links: &mut [Link], are_one: impl Fn([f64; 2], [f64; 2]) -> bool) {
    for index in 0..links.len() {
        let end = links[(index + links.len() - 1) % links.len()].points[3];
        let [start, _, _, far] = links[index].points;
        if end != start && distance(end, start) <= 1e-3 * distance(start, far) && are_one(end, start) {
            links[index].points[0] = end;
        }
    }
}
