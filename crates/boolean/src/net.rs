//! The vertices and edges into which all curves cut each other. Each is decided once, for all the faces that have it.

use certisect_geometry::Settings;
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_space::vector::{distance, dot};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::bezier::Position;
use crate::curve::{Curve, End, Stroke};
use crate::error::{Attempt, Stuck};
use crate::guess::meeting::meeting;
use crate::path::Path;
use crate::proof::approach::{Run, approaches};
use crate::proof::deviation::deviation;
use crate::steer::{ANYWHERE, MEETING, MERGING};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub position: Position,
    pub reach: f64,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub ends: [usize; 2],
}

/// Edges on one sheet come near each other only beside a vertex of both.
pub(crate) struct Net {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// Bounds the distance from a stroke to the edges and vertices that stand for it.
    pub error: f64,
}

struct Weaving<'a> {
    strokes: &'a [Stroke],
    tree: Tree<Ranges<3>>,
    /// The vertices on each stroke, with their parameters.
    stops: Vec<Vec<(f64, usize)>>,
    net: Net,
}

/// `corners` are the vertices that the strokes name. The `poles`, which have one reach, become vertices just where they are.
pub(crate) fn weave(
    strokes: &[Stroke],
    corners: &[(Position, f64)],
    (poles, reach): (&[Position], f64),
    settings: &Settings,
) -> Attempt<Net> {
    let boxes: Vec<_> = strokes.iter().map(|stroke| stroke.curve.bounds()).collect();
    let net = Net { vertices: Vec::new(), edges: Vec::new(), error: 0.0 };
    let mut weaving = Weaving { strokes, tree: Tree::new(&boxes), stops: vec![Vec::new(); strokes.len()], net };
    poles.iter().for_each(|&pole| _ = weaving.vertex(pole, reach));
    let numbers: Vec<usize> = corners.iter().map(|&(position, reach)| weaving.vertex(position, reach)).collect();
    let ends = || {
        strokes
            .iter()
            .enumerate()
            .flat_map(|(index, it)| [(index, it.ends[0], 0.0), (index, it.ends[1], it.curve.path.end())])
    };
    let mut joints = Vec::new();
    for (stroke, end, t) in ends() {
        match end {
            End::Vertex(corner) => weaving.stops[stroke].push((t, numbers[corner])),
            End::Tip => _ = weaving.stop_at((stroke, t), 0.0),
            End::Joint => joints.push(weaving.stop_at((stroke, t), 0.0)),
            End::Start | End::Loose => {}
        }
    }
    for (pair, run) in weaving.runs(&boxes, settings)? {
        weaving.meet_in(pair, run)?;
    }
    ends().filter(|end| end.1 == End::Start).for_each(|(stroke, _, t)| _ = weaving.stop_at((stroke, t), 0.0));
    let net = weaving.cut()?;
    let mut degrees = vec![0; net.vertices.len()];
    net.edges.iter().flat_map(|edge| edge.ends).for_each(|vertex| degrees[vertex] += 1);
    match joints.into_iter().find(|&vertex| degrees[vertex] == 1) {
        Some(vertex) => {
            Err(Stuck::at(net.vertices[vertex].position, "a curve in which two faces cross ends inside them"))
        }
        None => Ok(net),
    }
}

impl Weaving<'_> {
    /// The vertex at a position. It is put on every stroke that it reaches.
    fn vertex(&mut self, position: Position, reach: f64) -> usize {
        let mut on: SmallVec<[(usize, f64); 16]> = SmallVec::new();
        let spot = widened(around([position]), [reach; 3]);
        self.tree.search(
            |node| meet(node, &spot),
            |stroke| {
                let curve = &self.strokes[stroke].curve;
                on.extend(curve.path.feet(position, reach + curve.reach).into_iter().map(|t| (stroke, t)));
                true
            },
        );
        // On a curve that is known less well, points further apart cannot be told from each other.
        let reach = on.iter().map(|&(stroke, _)| self.strokes[stroke].curve.reach).fold(reach, f64::max);
        let vertices = &mut self.net.vertices;
        let others = on.iter().flat_map(|&(stroke, _)| &self.stops[stroke]).map(|stop| stop.1);
        let apart = others.map(|other| (other, distance(vertices[other].position, position)));
        let same =
            apart.filter(|&(other, apart)| apart <= reach + vertices[other].reach).min_by(|a, b| a.1.total_cmp(&b.1));
        let (vertex, apart) = same.unwrap_or((vertices.len(), 0.0));
        vertices.extend(same.is_none().then_some(Vertex { position, reach }));
        vertices[vertex].reach = vertices[vertex].reach.max(reach);
        self.net.error = self.net.error.max(apart + reach);
        for (stroke, t) in on {
            let path = &self.strokes[stroke].curve.path;
            let is_there = |&(other, at): &(f64, usize)| {
                at == vertex && distance(path.at(other.midpoint(t)), position) <= MERGING * reach
            };
            if same.is_none() || !self.stops[stroke].iter().any(is_there) {
                self.stops[stroke].push((t, vertex));
            }
        }
        vertex
    }

    /// The vertex at a place on a stroke, which reaches as far as that and at least `reach`.
    fn stop_at(&mut self, (stroke, t): (usize, f64), reach: f64) -> usize {
        let curve = &self.strokes[stroke].curve;
        self.vertex(curve.path.at(t), curve.reach.max(reach))
    }

    /// Where strokes on a common sheet come near each other. The sharpest crossings come first.
    fn runs(&self, boxes: &[Ranges<3>], settings: &Settings) -> Attempt<Vec<([usize; 2], Run)>> {
        let of_stroke = |(first, own): (usize, &Stroke)| {
            Stuck::unless_stopped(settings, own.curve.path.at(0.0))?;
            let mut found = Vec::new();
            for second in
                self.tree.select(|node| meet(node, &boxes[first])).into_iter().filter(|&second| second > first)
            {
                let (a, b) = (&own.curve, &self.strokes[second].curve);
                let are_given = a.owner == b.owner && !a.borders.is_empty() && !b.borders.is_empty();
                if are_given || !a.sheets.iter().any(|sheet| b.sheets.contains(sheet)) {
                    continue;
                }
                let runs = approaches([&a.path, &b.path], a.reach + b.reach);
                let runs = runs.ok_or_else(|| Stuck::at(a.path.at(0.0), "two curves run together for too long"))?;
                let length = |[from, to]: [f64; 2]| distance(a.path.at(from), a.path.at(from.midpoint(to)));
                found.extend(runs.into_iter().map(|run| (length(run[0]) / (a.reach + b.reach), [first, second], run)));
            }
            Ok(found)
        };
        let each: Vec<Attempt<_>> = self.strokes.par_iter().enumerate().map(of_stroke).collect();
        let mut all = each.into_iter().collect::<Attempt<Vec<_>>>()?.concat();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(all.into_iter().map(|(_, pair, run)| (pair, run)).collect())
    }

    /// Gives two strokes a vertex in a run, unless they have one or are proved to pass each other by.
    fn meet_in(&mut self, pair: [usize; 2], run: Run) -> Attempt<()> {
        let curves = pair.map(|stroke| &self.strokes[stroke].curve);
        let within = |side: usize| {
            self.stops[pair[side]]
                .iter()
                .filter(move |stop| (run[side][0]..=run[side][1]).contains(&stop.0))
                .map(|stop| stop.1)
        };
        let is_on = |side: usize, vertex: usize| self.stops[pair[side]].iter().any(|stop| stop.1 == vertex);
        if (0..2).any(|side| within(side).any(|vertex| is_on(1 - side, vertex))) {
            return Ok(());
        }
        let (paths, reach) = (curves.map(|curve| &curve.path), curves[0].reach + curves[1].reach);
        let (mut t, mut miss) = meeting(paths, run);
        if miss > MEETING * reach {
            let stuck = Stuck::at(paths[0].at(t), "two curves neither meet nor pass each other by");
            let nearer = approaches(paths, curves.iter().map(|curve| curve.error.min(curve.reach)).sum());
            let Some(&nearer) = nearer.ok_or(stuck.clone())?.iter().find(|nearer| meet(nearer, &run)) else {
                return Ok(());
            };
            (t, miss) = meeting(paths, nearer);
            (miss <= reach).then_some(()).ok_or(stuck)?;
        }
        self.stop_at((pair[0], t), curves[1].reach);
        Ok(())
    }

    /// Cuts the strokes at their vertices, and makes one edge of the pieces that lie along each other.
    fn cut(mut self) -> Attempt<Net> {
        let mut between: FxHashMap<[usize; 2], SmallVec<[usize; 2]>> = FxHashMap::default();
        for (stroke, mut stops) in self.strokes.iter().zip(std::mem::take(&mut self.stops)) {
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (curve, mut inner) = (&stroke.curve, stroke.inner.clone());
            for pair in stops.windows(2) {
                let (range, ends) = ([pair[0].0, pair[1].0], [pair[0].1, pair[1].1]);
                let path = curve.path.part(range);
                inner.retain(|point| path.feet(*point, curve.reach).is_empty());
                let Some(path) = self.net.piece(path, curve, ends) else { continue };
                let rivals = between.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_default();
                let piece = Edge { curve: curve.with_path(path), ends };
                if !rivals.iter().any(|&rival| self.net.absorb(rival, &piece)) {
                    rivals.push(self.net.edges.len());
                    self.net.edges.push(piece);
                }
            }
            let is_at_vertex = |point: Position| {
                stops
                    .iter()
                    .map(|stop| self.net.vertices[stop.1])
                    .any(|it| distance(it.position, point) <= MERGING * it.reach)
            };
            if let Some(&point) = inner.iter().find(|&&point| !is_at_vertex(point)) {
                return Err(Stuck::at(point, "a curve leaves a face, but crosses no edge"));
            }
        }
        Ok(self.net)
    }
}

impl Net {
    /// The path of an edge for the part of a curve between two stops. None if it is lost in its vertex.
    fn piece(&mut self, path: Path, curve: &Curve, ends: [usize; 2]) -> Option<Path> {
        let [start, end] = ends.map(|vertex| self.vertices[vertex]);
        let apart = distance(start.position, end.position);
        let misses = [distance(start.position, path.ends()[0]), distance(end.position, path.ends()[1])];
        self.error = self.error.max(misses[0].max(misses[1]) + curve.reach);
        let length = path.length();
        let reach = MERGING * (start.reach + curve.reach);
        // Where surfaces osculate, a curve can run out and back along itself.
        let is_spike = || {
            let turn = path.at_share(0.5);
            deviation(&path.part([0.0, turn]), &path.part([turn, path.end()]), reach).is_some()
        };
        if ends[0] == ends[1] && (length <= reach || is_spike()) {
            self.error = self.error.max(misses[0] + diameter(&path) + curve.reach);
            return None;
        }
        Some(if length < apart / 2.0 { Path::Line([start.position, end.position]) } else { path })
    }

    /// Lets an edge stand for a piece between the same vertices, if they are proved to lie along each other.
    fn absorb(&mut self, edge: usize, piece: &Edge) -> bool {
        let (own, other) = (&mut self.edges[edge], &piece.curve);
        let (reach, t) = (own.curve.reach + other.reach, other.path.at_share(ANYWHERE));
        let slack = piece.ends.iter().map(|&end| self.vertices[end].reach).fold(0.0, f64::max);
        let is_short = other.path.length() <= MERGING * (reach + slack);
        let Some(&foot) =
            own.curve.path.feet(other.path.at(t), if is_short { reach + 2.0 * slack } else { reach }).first()
        else {
            return false;
        };
        let Some(apart) = deviation(&other.path, &own.curve.path, MERGING * (reach + slack)) else { return false };
        let is_along = match piece.ends[0] == piece.ends[1] {
            true => dot(own.curve.path.tangent(foot), other.path.tangent(t)) > 0.0,
            false => own.ends == piece.ends,
        };
        let curve = &mut own.curve;
        curve.borders.extend(other.borders.iter().map(|&(face, is_on_left)| (face, is_on_left == is_along)));
        for sheet in &other.sheets {
            curve.sheets.extend((!curve.sheets.contains(sheet)).then_some(*sheet));
        }
        curve.owner = curve.owner.filter(|_| curve.owner == other.owner);
        curve.reach = curve.reach.max(other.reach);
        curve.error = curve.error.max(other.error + apart);
        self.error = self.error.max(apart + other.reach);
        true
    }
}

/// Bounds the distance between any two points of a path.
fn diameter(path: &Path) -> f64 {
    path.bounds().iter().map(|[low, high]| high - low).sum()
}
