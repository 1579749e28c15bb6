//! The triangles of one face: a constrained Delaunay triangulation of its parameters, refined until it follows the surface.

use std::cell::RefCell;

use certisect_bernstein::blossom::mix;
use certisect_brep::inner::Cover;
use certisect_space::ranges::{around, widened};
use certisect_space::vector::{add, distance, dot, norm, scale, sub};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::edge::{Polyline, parameters};
use crate::cubic::{Position, Uv};
use crate::part::Part;
use crate::proof::rim::has_seam;
use crate::skin::Skin;
use crate::steer::REFINEMENTS;

/// The most points of one face.
const MOST_NODES: usize = 2_000_000;

/// Which corner of the whole mesh a point is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Corner {
    Vertex(usize),
    /// An edge, and a station on it.
    OnEdge(usize, usize),
    /// A face, and a number.
    InFace(usize, usize),
}

/// A corner at one pair of parameters. On a seam or a pole it has several.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub corner: Corner,
    pub position: Position,
    pub at: Uv,
}

pub(super) struct Patch {
    pub nodes: Vec<Node>,
    /// Anticlockwise in the parameters.
    pub triangles: Vec<[usize; 3]>,
    /// The edges whose chords cross others, or each other.
    pub crossing: Vec<usize>,
}

struct Site {
    point: Point2<f64>,
    node: usize,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.point
    }
}

struct Layout<'a> {
    part: &'a Part,
    face: usize,
    skin: &'a Skin,
    seams: [bool; 2],
    /// For each side of the domain that is drawn together into a point, that point.
    poles: [[Option<(Corner, Position)>; 2]; 2],
    /// From the parameters to the plane of the triangulation, in which the grid's cells are about square.
    stretch: [f64; 2],
    nodes: Vec<Node>,
    sites: FxHashMap<Corner, Vec<FixedVertexHandle>>,
    plane: ConstrainedDelaunayTriangulation<Site>,
    /// How often the rim runs between two sites, and the corners between which it runs.
    runs: FxHashMap<[FixedVertexHandle; 2], usize>,
    chords: FxHashSet<[Corner; 2]>,
}

fn sorted<T: Ord>(mut pair: [T; 2]) -> [T; 2] {
    pair.sort_unstable();
    pair
}

impl Patch {
    /// None if it needs too many points.
    pub fn new(part: &Part, face: usize, lines: &[Polyline], grid: &[Vec<f64>; 2], tolerance: f64) -> Option<Self> {
        let mut layout = Layout::new(part, face, grid);
        let crossing = layout.add_rims(lines);
        layout.add_grid(grid);
        for _ in 0..REFINEMENTS {
            let misses: Vec<Uv> = layout
                .inner_triangles()
                .into_iter()
                .filter_map(|triangle| layout.worst_miss(triangle, tolerance))
                .collect();
            let before = layout.nodes.len();
            misses.into_iter().for_each(|at| layout.add_point(at));
            (layout.nodes.len() <= MOST_NODES).then_some(())?;
            if layout.nodes.len() == before {
                break;
            }
        }
        let triangles = layout.inner_triangles().into_iter().map(|triangle| layout.nodes_of(triangle));
        let has_area = |triangle: &[usize; 3]| {
            (0..3).all(|k| layout.nodes[triangle[k]].corner != layout.nodes[triangle[(k + 1) % 3]].corner)
        };
        let triangles = triangles.filter(has_area).collect();
        Some(Self { nodes: layout.nodes, triangles, crossing })
    }
}

impl<'a> Layout<'a> {
    fn new(part: &'a Part, face: usize, grid: &[Vec<f64>; 2]) -> Self {
        let skin = &part.boundary.skins[face];
        let (domain, seams) = (skin.domain, [0, 1].map(|axis| has_seam(skin.inner(), axis)));
        let vertices = part.uses(face).iter().flat_map(|(_, edge)| part.edges[*edge].vertices);
        let vertices: Vec<usize> =
            vertices.chain(part.specks.iter().filter(|speck| speck.0.face == face).map(|speck| speck.1)).collect();
        let pole = |axis: usize, side: usize| {
            let point = |share: f64| {
                skin.jet(std::array::from_fn(|k| {
                    if k == axis { domain[k][side] } else { mix(domain[k][0], domain[k][1], share) }
                }))
                .0
            };
            let (position, near) = (point(0.0), 2.0 * skin.margin());
            [0.3, 0.6, 1.0].into_iter().all(|share| distance(point(share), position) <= near).then_some(())?;
            let vertex = vertices
                .iter()
                .copied()
                .find(|&vertex| distance(part.vertices[vertex].position, position) <= 2.0 * near);
            Some(vertex.map_or((Corner::InFace(face, usize::MAX - 2 * axis - side), position), |vertex| {
                (Corner::Vertex(vertex), part.vertices[vertex].position)
            }))
        };
        let used = grid.each_ref().map(|values| [values[0], values[values.len() - 1]]);
        let (widths, speeds) =
            (used.map(|[low, high]| high - low), skin.jet(used.map(|[low, high]| mix(low, high, 0.45))).1.map(norm));
        let lengths = [0, 1].map(|k| speeds[k] * widths[k]);
        let is_flat = grid.iter().all(|values| values.len() == 2) && lengths.iter().all(|length| length.is_normal());
        let extents = if is_flat {
            lengths.map(|length| length / lengths[0].max(lengths[1]))
        } else {
            grid.each_ref().map(|values| values.len() as f64)
        };
        Self {
            part,
            face,
            skin,
            seams,
            poles: [0, 1].map(|axis| [0, 1].map(|side| pole(axis, side))),
            stretch: [0, 1].map(|k| extents[k] / widths[k]),
            nodes: Vec::new(),
            sites: FxHashMap::default(),
            plane: ConstrainedDelaunayTriangulation::new(),
            runs: FxHashMap::default(),
            chords: FxHashSet::default(),
        }
    }

    fn side_of(&self, at: Uv, axis: usize) -> Option<usize> {
        self.skin.domain[axis].iter().position(|&end| end == at[axis])
    }

    fn node(&self, site: FixedVertexHandle) -> &Node {
        &self.nodes[self.plane.vertex(site).data().node]
    }

    fn nodes_of(&self, triangle: FixedFaceHandle<InnerTag>) -> [usize; 3] {
        self.plane.face(triangle).vertices().map(|vertex| vertex.data().node)
    }

    /// The site of a node, which is also put on the other side of any seam that it is on. None if it is not finite.
    fn insert(&mut self, node: Node) -> Option<FixedVertexHandle> {
        let mut copies = vec![node.at];
        for axis in (0..2).filter(|&axis| self.seams[axis]) {
            let Some(side) = self.side_of(node.at, axis) else { continue };
            let mirrored = copies
                .iter()
                .map(|at| std::array::from_fn(|k| if k == axis { self.skin.domain[k][1 - side] } else { at[k] }));
            copies.extend(mirrored.collect::<Vec<Uv>>());
        }
        let mut first = None;
        for at in copies {
            let [x, y] = [0, 1].map(|k| (at[k] - self.skin.domain[k][0]) * self.stretch[k]);
            let point = spade::mitigate_underflow(Point2::new(x, y));
            (x.is_finite() && y.is_finite()).then_some(())?;
            let site = match self.plane.locate_vertex(point) {
                Some(known) => known.fix(),
                None => {
                    let site = self.plane.insert(Site { point, node: self.nodes.len() }).ok()?;
                    self.nodes.push(Node { at, ..node });
                    if !matches!(node.corner, Corner::InFace(..)) {
                        self.sites.entry(node.corner).or_default().push(site);
                    }
                    site
                }
            };
            first = first.or(Some(site));
        }
        first
    }

    /// The site of a point of the rim. The two chords that meet there may disagree a little on its parameters.
    fn rim_site(&mut self, corner: Corner, position: Position, mut at: Uv) -> Option<FixedVertexHandle> {
        let (domain, speeds) = (self.skin.domain, self.skin.jet(at).1.map(norm));
        let widths = domain.map(|[low, high]| high - low);
        for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (away, pole) = ((at[axis] - domain[axis][side]).abs(), self.poles[axis][side]);
            let is_on_seam =
                self.seams[axis] && away * speeds[axis] <= 2.0 * self.skin.margin() && away < 1e-2 * widths[axis];
            if is_on_seam || pole.is_some_and(|pole| pole.0 == corner) || away <= 1e-10 * widths[axis] {
                at[axis] = domain[axis][side];
            }
        }
        let is_at_pole = self.poles.as_flattened().iter().flatten().any(|pole| pole.0 == corner);
        let is_near = |site: &FixedVertexHandle| {
            (0..2).all(|k| (self.node(*site).at[k] - at[k]).abs() <= if is_at_pole { 1e-6 } else { 0.25 } * widths[k])
        };
        let known = self.sites.get(&corner).and_then(|sites| sites.iter().copied().find(is_near));
        known.or_else(|| self.insert(Node { corner, position, at }))
    }

    /// Returns the edges whose chords could not be kept.
    fn add_rims(&mut self, lines: &[Polyline]) -> Vec<usize> {
        let (part, mut chords) = (self.part, Vec::new());
        for &(range, index) in part.uses(self.face) {
            let (edge, stations) = (&part.edges[index], &lines[index].stations);
            let side = usize::from(edge.first.face != self.face || edge.first.range != range);
            let corner = |k: usize| match k {
                0 => Corner::Vertex(edge.vertices[0]),
                k if k + 1 == stations.len() => Corner::Vertex(edge.vertices[1]),
                k => Corner::OnEdge(index, k),
            };
            for k in 1..stations.len() {
                let places = [k - 1, k].map(|k| stations[k].places[side]);
                let [from, _, to] = parameters(self.skin, places);
                let ends = [(k - 1, from), (k, to)].map(|(k, at)| self.rim_site(corner(k), stations[k].position, at));
                let [Some(a), Some(b)] = ends else { continue };
                self.chords.insert(sorted([corner(k - 1), corner(k)]));
                chords.push(if range[0] < range[1] { (places[0], [a, b], index) } else { (places[1], [b, a], index) });
            }
        }
        chords.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Where a speck was left out, the rim jumps. Along a side of the domain that needs no bridge.
        let mut bridges = Vec::new();
        for arcs in self.skin.rims.iter().map(|rim| rim.arcs()) {
            let [first, last] = [arcs.start, arcs.end].map(|arc| chords.partition_point(|chord| chord.0 < arc as f64));
            for (before, after) in chords[first..last].iter().zip(chords[first..last].iter().cycle().skip(1)) {
                let ends = [before.1[1], after.1[0]];
                let is_on_side = |k: usize| ends.iter().all(|&site| self.side_of(self.node(site).at, k).is_some());
                bridges.extend((!is_on_side(0) && !is_on_side(1)).then_some((0.0, ends, before.2)));
            }
        }
        for at in self.skin.domain[0].into_iter().flat_map(|u| self.skin.domain[1].map(|v| [u, v])) {
            self.add_point(at);
        }
        let (mut crossing, mut owners) = (Vec::new(), FxHashMap::default());
        for (_, [a, b], edge) in chords.into_iter().chain(bridges).filter(|chord| chord.1[0] != chord.1[1]) {
            if self.plane.can_add_constraint(a, b) {
                self.plane.add_constraint(a, b);
                *self.runs.entry(sorted([a, b])).or_default() += 1;
                owners.insert(sorted([a, b]), edge);
                // A chord that runs exactly through another point is cut there, in this face alone.
                crossing.extend(self.plane.get_edge_from_neighbors(a, b).is_none().then_some(edge));
            } else {
                let crossed = self.plane.get_conflicting_edges_between_vertices(a, b);
                let crossed = crossed.filter_map(|other| owners.get(&sorted(other.vertices().map(|end| end.fix()))));
                crossing.extend(crossed.chain([&edge]));
                self.add_crossing_chord([a, b]);
            }
        }
        crossing
    }

    /// Cuts a chord and those that it crosses at new points, which the neighbouring faces lack.
    fn add_crossing_chord(&mut self, [a, b]: [FixedVertexHandle; 2]) {
        let nodes = RefCell::new(&mut self.nodes);
        self.plane.add_constraint_and_split(a, b, |point| {
            let (at, mut nodes) =
                ([0, 1].map(|k| self.skin.domain[k][0] + [point.x, point.y][k] / self.stretch[k]), nodes.borrow_mut());
            let node = nodes.len();
            nodes.push(Node { corner: Corner::InFace(self.face, node), position: self.skin.jet(at).0, at });
            Site { point, node }
        });
    }

    /// Adds a point of the surface, unless it would cut a chord of the rim.
    fn add_point(&mut self, at: Uv) {
        let point = Point2::new(
            (at[0] - self.skin.domain[0][0]) * self.stretch[0],
            (at[1] - self.skin.domain[1][0]) * self.stretch[1],
        );
        let pole = (0..2).find_map(|axis| self.poles[axis][self.side_of(at, axis)?]);
        let (corner, position) =
            pole.unwrap_or_else(|| (Corner::InFace(self.face, self.nodes.len()), self.skin.jet(at).0));
        if !position.iter().chain([&point.x, &point.y]).all(|x| x.is_finite()) {
            return;
        }
        if let spade::PositionInTriangulation::OnEdge(edge) = self.plane.locate(spade::mitigate_underflow(point))
            && self.is_chord(self.plane.directed_edge(edge).vertices().map(|end| end.fix()))
        {
            return;
        }
        self.insert(Node { corner, position, at });
    }

    fn is_chord(&self, ends: [FixedVertexHandle; 2]) -> bool {
        self.plane.exists_constraint(ends[0], ends[1])
            || self.chords.contains(&sorted(ends.map(|end| self.node(end).corner)))
    }

    /// Adds the points of the grid that are on the face, and not so near the rim that they would make slivers.
    fn add_grid(&mut self, grid: &[Vec<f64>; 2]) {
        let step = |axis: usize, index: usize| {
            let values = &grid[axis];
            let gaps = values[index.saturating_sub(1)..values.len().min(index + 2)].windows(2);
            gaps.map(|gap| gap[1] - gap[0]).fold(f64::INFINITY, f64::min) / 3.0
        };
        for (i, j) in (0..grid[0].len()).flat_map(|i| (0..grid[1].len()).map(move |j| (i, j))) {
            let at = [grid[0][i], grid[1][j]];
            let is_at_pole =
                (0..2).any(|axis| self.side_of(at, axis).is_some_and(|side| self.poles[axis][side].is_some()));
            if is_at_pole
                || matches!(self.skin.inner().cover(widened(around([at]), [step(0, i), step(1, j)])), Cover::All)
            {
                self.add_point(at);
            }
        }
    }

    /// Sides change at each chord of the rim. Which is the face's is put to a vote, since a sliver may be misjudged.
    fn inner_triangles(&self) -> Vec<FixedFaceHandle<InnerTag>> {
        let mut sides: Vec<Option<bool>> = vec![None; self.plane.num_all_faces()];
        let mut pending: Vec<_> = self.plane.inner_faces().take(1).map(|triangle| (triangle, false)).collect();
        while let Some((triangle, side)) = pending.pop() {
            if sides[triangle.index()].is_none() {
                sides[triangle.index()] = Some(side);
                for edge in triangle.adjacent_edges() {
                    let runs = || self.runs.get(&sorted(edge.vertices().map(|end| end.fix()))).copied().unwrap_or(1);
                    let flips = edge.is_constraint_edge() && runs() % 2 == 1;
                    pending.extend(edge.rev().face().as_inner().map(|next| (next, side != flips)));
                }
            }
        }
        let voters = self.plane.inner_faces().step_by(self.plane.num_inner_faces().div_ceil(256).max(1));
        let votes = voters.map(|triangle| {
            let middle = scale(
                self.nodes_of(triangle.fix()).iter().fold([0.0; 2], |sum, &node| add(sum, self.nodes[node].at)),
                1.0 / 3.0,
            );
            if sides[triangle.index()] == Some(self.skin.inner().contains(middle)) {
                triangle.area()
            } else {
                -triangle.area()
            }
        });
        let inner = votes.sum::<f64>() > 0.0;
        self.plane.fixed_inner_faces().filter(|triangle| sides[triangle.index()] == Some(inner)).collect()
    }

    /// The middle of the triangle or of a side, if the surface is too far from it there.
    fn worst_miss(&self, triangle: FixedFaceHandle<InnerTag>, tolerance: f64) -> Option<Uv> {
        let sites = self.plane.face(triangle).vertices().map(|site| site.fix());
        // Where the surface has no normal, or the parameters jump, no triangle is ever small enough.
        let corners = sites.map(|site| self.node(site).position);
        (0..3).any(|k| distance(corners[k], corners[(k + 1) % 3]) > tolerance).then_some(())?;
        let miss = |sites: &[FixedVertexHandle]| {
            let (share, nodes) = (1.0 / sites.len() as f64, sites.iter().map(|&site| self.node(site)));
            let (at, flat) = nodes.fold(([0.0; 2], [0.0; 3]), |sum, node| {
                (add(sum.0, scale(node.at, share)), add(sum.1, scale(node.position, share)))
            });
            let (position, [u, v]) = self.skin.jet(at);
            let normal = certisect_space::vector::cross(u, v);
            (dot(sub(position, flat), normal).abs() / norm(normal), at)
        };
        let sides = (0..3).map(|k| [sites[k], sites[(k + 1) % 3]]).filter(|&ends| !self.is_chord(ends));
        let misses = sides.map(|ends| miss(&ends)).chain([miss(&sites)]);
        misses
            .filter(|miss| miss.0 > 0.85 * tolerance + self.skin.margin())
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|miss| miss.1)
    }
}
