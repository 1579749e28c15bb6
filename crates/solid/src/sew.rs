//! Finds which faces share which edges, and makes their normals agree. See "Shells" in docs/proofs/solid.md.

use certisect_space::ranges::{Ranges, around, hull, meet, widened};
use certisect_space::vector::{add, cross, distance, scale, sub, unit};
use certisect_space::{Sets, Tree};

use crate::cubic::{self, Position};
use crate::proof::allowance::{ball, worst};
use crate::proof::rim::RimArc;
use crate::proof::slit::{Slit, slit};
use crate::skin::Skin;
use crate::steer::{EDGE_ERRORS, INWARD_STEP, LOCAL_REACH, LONGEST_REACH, MOST_MATES, REACH_STEP};
use crate::topology::{Edge, Use, Vertex};

/// Faces with what joins them. Each stretch of each rim is in one edge, or is a speck.
#[derive(Debug, Default)]
pub(crate) struct Sewn {
    pub skins: Vec<Skin>,
    pub edges: Vec<Edge>,
    /// Stretches too small to be edges, such as poles, and the vertex that holds each.
    pub specks: Vec<(Use, usize)>,
    pub vertices: Vec<Vertex>,
    pub shells: usize,
}

/// A stretch of a rim that has no mate yet.
#[derive(Clone, Copy)]
struct Loose {
    on: Use,
    /// The corners of its face at which it starts and ends.
    corners: [usize; 2],
    ends: [Position; 2],
    /// Whether the face is to its left.
    is_forwards: bool,
    /// How far its own face's errors may put it from its mate.
    reach: f64,
    /// Whether it is all of an edge of its face.
    is_whole: bool,
}

/// How good a mate is, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Close,
    /// The faces lie on each other, as those of two solids that touch.
    Coincident,
    /// Another is much closer.
    Poor,
}

struct Candidate {
    pair: [usize; 2],
    is_reversed: bool,
    slit: Slit,
}

struct Sewing {
    skins: Vec<Skin>,
    loose: Vec<Loose>,
    /// A box round the rim at each corner, and the corners that are one vertex.
    corners: Vec<Ranges<3>>,
    same_corners: Vec<[usize; 2]>,
    /// Each face twice: as it is, and flipped. Those in one set have normals that agree.
    agreeing: Sets,
    edges: Vec<Edge>,
    specks: Vec<(Use, usize)>,
}

/// Sews the faces of one body. Indices in the result are those of `skins`.
pub(crate) fn sew(skins: Vec<Skin>, is_one_solid: bool) -> Sewn {
    let size = skins
        .iter()
        .map(|skin| skin.bounds)
        .fold(around([]), hull)
        .iter()
        .map(|[low, high]| high - low)
        .fold(0.0, f64::max);
    let longest = LONGEST_REACH * size
        + EDGE_ERRORS * skins.iter().map(|skin| skin.face.accuracy()).fold(0.0, f64::max).min(LONGEST_REACH * size);
    let mut sewing = Sewing::new(skins);
    sewing.drop_specks(0.0, 0.25);
    if !is_one_solid {
        // Where solids touch, two rims that happen to be cut alike must not pass for each other's only choice.
        sewing.split_at_corners(0.0);
    }
    let mut extra = 0.0;
    while !sewing.loose.is_empty() {
        sewing.pair_up(extra, is_one_solid);
        if sewing.split_at_corners(extra) {
            sewing.pair_up(extra, is_one_solid);
        }
        sewing.drop_specks(extra, 1.0);
        if extra >= longest {
            break;
        }
        extra = (extra * REACH_STEP).max(longest / REACH_STEP.powi(4)).min(longest);
    }
    sewing.finish()
}

impl Loose {
    fn bounds(&self, skin: &Skin) -> Ranges<3> {
        let parts = skin.run(self.on.range).parts();
        parts.map(|(index, net)| widened(around(net), [skin.arcs[index].error; 3])).fold(around([]), hull)
    }

    /// As much of `extra` as cannot swallow an edge: a share of its size, and what its face is stated or seen to miss by.
    fn allowed(&self, skin: &Skin, extra: f64) -> f64 {
        if extra == 0.0 || !self.is_whole {
            return extra;
        }
        let size = self.bounds(skin).iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        let doubt = skin.arcs.iter().map(|arc| arc.slit).fold(skin.face.accuracy(), f64::max);
        extra.min(LOCAL_REACH * size + EDGE_ERRORS * doubt)
    }
}

impl Sewing {
    fn new(skins: Vec<Skin>) -> Self {
        let (mut loose, mut corners) = (Vec::new(), Vec::new());
        for (face, skin) in skins.iter().enumerate() {
            for rim in &skin.rims {
                let first = corners.len();
                for (index, arcs) in rim.edges.iter().enumerate() {
                    let on = Use { face, range: [arcs.start as f64, arcs.end as f64] };
                    let error = skin.arcs[arcs.clone()].iter().map(|arc| arc.error).fold(skin.margin(), worst);
                    let (ends, reach) = (skin.run(on.range).ends(), EDGE_ERRORS * (skin.face.edge_error() + error));
                    let next = first + (index + 1) % rim.edges.len();
                    loose.push(Loose {
                        on,
                        corners: [first + index, next],
                        ends,
                        is_forwards: rim.is_forwards,
                        reach,
                        is_whole: true,
                    });
                    corners.push(widened(around([ends[0]]), [skin.arcs[arcs.start].error + skin.margin(); 3]));
                }
            }
        }
        let agreeing = Sets::new(2 * skins.len());
        Self { skins, loose, corners, same_corners: Vec::new(), agreeing, edges: Vec::new(), specks: Vec::new() }
    }

    /// Takes the stretches that are no larger than a share of their reach into their vertices.
    fn drop_specks(&mut self, extra: f64, share: f64) {
        self.loose.retain(|loose| {
            let skin = &self.skins[loose.on.face];
            let reach = share * (loose.reach + loose.allowed(skin, extra));
            if distance(loose.ends[0], loose.ends[1]) > reach {
                return true;
            }
            let bounds = loose.bounds(skin);
            let is_speck = bounds.iter().all(|[low, high]| high - low <= reach);
            if is_speck {
                self.corners[loose.corners[0]] =
                    hull(self.corners[loose.corners[0]], widened(bounds, [skin.margin(); 3]));
                self.same_corners.push(loose.corners);
                self.specks.push((loose.on, loose.corners[0]));
            }
            !is_speck
        });
    }

    /// Whether two stretches are the sides of one narrow face, and not those of its seam.
    fn is_strip(&self, own: &Loose, other: &Loose, reach: f64) -> bool {
        let skin = &self.skins[own.on.face];
        let middle = |loose: &Loose| {
            let place = loose.on.range[0].midpoint(loose.on.range[1]);
            cubic::at(&skin.arcs[place as usize].on_surface, place.fract())
        };
        own.on.face == other.on.face && {
            let between = skin.jet(skin.wrapped(scale(add(middle(own), middle(other)), 0.5))).0;
            skin.nearest_on_rim(between, reach).is_some()
        }
    }

    fn candidates(&self, extra: f64) -> Vec<Candidate> {
        let middle = |loose: &Loose| {
            widened(around([scale(add(loose.ends[0], loose.ends[1]), 0.5)]), [loose.reach + extra / 2.0; 3])
        };
        let boxes: Vec<_> = self.loose.iter().map(middle).collect();
        let allowed: Vec<f64> =
            self.loose.iter().map(|loose| loose.allowed(&self.skins[loose.on.face], extra)).collect();
        let (tree, mut found) = (Tree::new(&boxes), Vec::new());
        for (i, own) in self.loose.iter().enumerate() {
            let mut tried = 0;
            tree.search(
                |bounds| meet(bounds, &boxes[i]),
                |j| {
                    let other = &self.loose[j];
                    let reach = own.reach + other.reach + allowed[i].max(allowed[j]);
                    let [a, b] = [own, other].map(|loose| self.skins[loose.on.face].run(loose.on.range));
                    let walk = |is_reversed: bool| {
                        let meets = |k: usize| distance(own.ends[k], other.ends[k ^ usize::from(is_reversed)]) <= reach;
                        (j > i && meets(0) && meets(1)).then_some(())?;
                        tried += 1;
                        (extra == 0.0 || !self.is_strip(own, other, reach)).then_some(())?;
                        Some(Candidate {
                            pair: [i, j],
                            is_reversed,
                            slit: slit([a, if is_reversed { b.reversed() } else { b }], reach)?,
                        })
                    };
                    found.extend(
                        [true, false]
                            .into_iter()
                            .filter_map(walk)
                            .min_by(|a, b| a.slit.width().total_cmp(&b.slit.width())),
                    );
                    tried < MOST_MATES
                },
            );
        }
        found
    }

    /// A guess at the direction from the middle of a stretch into its face, taken a step away so that tangent faces differ.
    fn inward(&self, loose: &Loose, near: Position, step: f64) -> Position {
        let skin = &self.skins[loose.on.face];
        let feet = skin
            .run(loose.on.range)
            .steps()
            .map(|(index, range)| (&skin.arcs[index], cubic::nearest(&skin.arcs[index].net, near, range)));
        let away = |(arc, t): &(&RimArc, f64)| distance(cubic::at(&arc.net, *t), near);
        let Some((arc, t)) = feet.min_by(|a, b| away(a).total_cmp(&away(b))) else { return [0.0; 3] };
        let (at, tangent) = (skin.wrapped(cubic::at(&arc.on_surface, t)), cubic::jet(&arc.net, t).1);
        let (start, [u, v]) = skin.jet(at);
        let left = scale(unit(cross(cross(u, v), tangent)), if loose.is_forwards { step } else { -step });
        unit(sub(skin.descend(add(start, left), at).1, start))
    }

    /// Of mates that fit about equally well, those whose faces are nearest round the edge come first: they never cross.
    fn rank(&self, candidate: &Candidate, narrowest: &[f64], is_one_solid: bool) -> (Fit, f64) {
        let ([own, other], width) = (candidate.pair.map(|index| &self.loose[index]), candidate.slit.width());
        if width
            > 2.0 * narrowest[candidate.pair[0]].min(narrowest[candidate.pair[1]])
                + (own.reach + other.reach) / EDGE_ERRORS
        {
            return (Fit::Poor, width);
        }
        let skin = &self.skins[own.on.face];
        let middle = skin.run(own.on.range).middle();
        let step = INWARD_STEP * distance(middle, own.ends[0]);
        let opening = distance(self.inward(own, middle, step), self.inward(other, middle, step)).min(2.0);
        let coincide = !is_one_solid && opening * step <= own.reach + other.reach;
        (if coincide { Fit::Coincident } else { Fit::Close }, opening)
    }

    /// Joins the pairs that have no other choice, then those that keep separate solids apart, then the rest.
    fn pair_up(&mut self, extra: f64, is_one_solid: bool) {
        let (mut choices, mut narrowest) = (vec![0; self.loose.len()], vec![f64::INFINITY; self.loose.len()]);
        let candidates = self.candidates(extra);
        for (index, width) in
            candidates.iter().flat_map(|candidate| candidate.pair.map(|index| (index, candidate.slit.width())))
        {
            (choices[index], narrowest[index]) = (choices[index] + 1, narrowest[index].min(width));
        }
        let is_forced = |pair: &[usize; 2]| pair.iter().all(|&index| choices[index] == 1);
        let rank = |candidate: &Candidate| {
            if is_forced(&candidate.pair) { (Fit::Close, 0.0) } else { self.rank(candidate, &narrowest, is_one_solid) }
        };
        let mut candidates: Vec<_> = candidates.into_iter().map(|candidate| (rank(&candidate), candidate)).collect();
        // Loose faces find their shells at the least crowded edges.
        let crowd = |it: &Candidate| if is_one_solid { 0 } else { choices[it.pair[0]].max(choices[it.pair[1]]) };
        candidates.sort_by(|(a, first), (b, second)| {
            (a.0, crowd(first)).cmp(&(b.0, crowd(second))).then(a.1.total_cmp(&b.1))
        });
        let (mut is_taken, count) = (vec![false; self.loose.len()], self.skins.len());
        let mut of_face = vec![Vec::new(); count];
        for (index, (_, candidate)) in candidates.iter().enumerate() {
            candidate.pair.iter().for_each(|&loose| of_face[self.loose[loose].on.face].push(index));
        }
        let mut turns: Vec<_> =
            (0..3).flat_map(|round| (0..candidates.len()).map(move |index| (round, index))).rev().collect();
        while let Some((round, index)) = turns.pop() {
            let ((fit, _), Candidate { pair, is_reversed, slit }) = &candidates[index];
            let [own, other] = pair.map(|index| self.loose[index]);
            // Faces that agree run along their edge in opposite directions.
            let must_flip = (own.is_forwards == other.is_forwards) != *is_reversed;
            let [same, flipped] = [must_flip, !must_flip].map(|flip| other.on.face + count * usize::from(flip));
            let root = self.agreeing.root(own.on.face);
            let is_due =
                [is_forced(pair), !is_one_solid && *fit == Fit::Close && root == self.agreeing.root(same), true][round];
            if !is_due || pair.iter().any(|&index| is_taken[index]) || root == self.agreeing.root(flipped) {
                continue;
            }
            if round == 2 && !is_one_solid {
                // A face that has joined a shell keeps to it at its other edges.
                turns
                    .extend([own, other].iter().flat_map(|loose| &of_face[loose.on.face]).rev().map(|&next| (1, next)));
            }
            self.agreeing.unite(own.on.face, same);
            self.agreeing.unite(own.on.face + count, flipped);
            pair.iter().for_each(|&index| is_taken[index] = true);
            for &(arcs, width) in slit.steps() {
                for (face, arc) in [own.on.face, other.on.face].into_iter().zip(arcs) {
                    let arc = &mut self.skins[face].arcs[arc];
                    arc.slit = arc.slit.max(width);
                }
            }
            let turn = usize::from(*is_reversed);
            self.same_corners.extend([0, 1].map(|k| [own.corners[k], other.corners[k ^ turn]]));
            let second = Some(Use { range: [0, 1].map(|k| other.on.range[k ^ turn]), ..other.on });
            let had_rivals = !is_forced(pair);
            self.edges.push(Edge { first: own.on, second, vertices: own.corners, slit: slit.width(), had_rivals });
        }
        let mut is_taken = is_taken.into_iter();
        self.loose.retain(|_| is_taken.next() == Some(false));
    }

    /// Cuts each loose stretch where another ends on it. Returns whether any was cut.
    fn split_at_corners(&mut self, extra: f64) -> bool {
        let ends: Vec<(Position, f64)> =
            self.loose.iter().flat_map(|loose| loose.ends.map(|end| (end, loose.reach))).collect();
        let tree = Tree::new(&ends.iter().map(|&(end, reach)| widened(around([end]), [reach; 3])).collect::<Vec<_>>());
        let before = self.loose.len();
        for mut loose in std::mem::take(&mut self.loose) {
            let (skin, mut cuts) = (&self.skins[loose.on.face], Vec::new());
            for (index, range) in skin.run(loose.on.range).steps() {
                let (arc, mut looks) = (&skin.arcs[index], 0);
                let near = widened(arc.bounds(), [loose.reach + extra; 3]);
                tree.search(
                    |bounds| meet(bounds, &near),
                    |end| {
                        let ((end, reach), t) = (ends[end], cubic::nearest(&arc.net, ends[end].0, range));
                        let (point, reach) = (cubic::at(&arc.net, t), reach + loose.reach + extra);
                        cuts.extend((distance(point, end) <= reach).then_some((
                            index as f64 + t,
                            point,
                            reach,
                            arc.error,
                        )));
                        looks += 1;
                        looks < 8 * MOST_MATES
                    },
                );
            }
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (place, point, reach, error) in cuts {
                if loose.ends.iter().all(|&end| distance(end, point) > reach)
                    && loose.on.range[0] < place
                    && place < loose.on.range[1]
                {
                    loose.is_whole = false;
                    let (mut first, corner) = (loose, self.corners.len());
                    self.corners.push(widened(around([point]), [error + skin.margin(); 3]));
                    (first.on.range[1], first.ends[1], first.corners[1]) = (place, point, corner);
                    (loose.on.range[0], loose.ends[0], loose.corners[0]) = (place, point, corner);
                    self.loose.push(first);
                }
            }
            self.loose.push(loose);
        }
        self.loose.len() > before
    }

    fn finish(mut self) -> Sewn {
        self.edges.extend(self.loose.iter().map(|loose| Edge {
            first: loose.on,
            second: None,
            vertices: loose.corners,
            slit: 0.0,
            had_rivals: false,
        }));
        let mut same = Sets::new(self.corners.len());
        self.same_corners.iter().for_each(|&[a, b]| same.unite(a, b));
        let (mut vertex_of, mut vertices) = (vec![0; self.corners.len()], Vec::new());
        for group in same.groups() {
            group.iter().for_each(|&corner| vertex_of[corner] = vertices.len());
            let (position, radius) = ball(group.iter().map(|&corner| self.corners[corner]).fold(around([]), hull));
            vertices.push(Vertex { position, radius });
        }
        let mut widen = |on: Use, width: f64| self.skins[on.face].slit = worst(self.skins[on.face].slit, width);
        for edge in &mut self.edges {
            edge.vertices = edge.vertices.map(|corner| vertex_of[corner]);
            let width = edge.vertices.iter().map(|&vertex| 2.0 * vertices[vertex].radius).fold(edge.slit, worst);
            edge.uses().for_each(|on| widen(on, width));
        }
        for (on, vertex) in &mut self.specks {
            *vertex = vertex_of[*vertex];
            widen(*on, 2.0 * vertices[*vertex].radius);
        }
        let (count, mut shells) = (self.skins.len(), 0);
        for face in 0..count {
            let [own, flipped] = [face, face + count].map(|index| self.agreeing.root(index));
            let first = own.min(flipped);
            self.skins[face].is_flipped = flipped < own;
            self.skins[face].shell = if first == face { (shells, shells += 1).0 } else { self.skins[first].shell };
        }
        Sewn { skins: self.skins, edges: self.edges, specks: self.specks, vertices, shells }
    }
}

impl Sewn {
    /// Each shell by itself.
    pub fn into_shells(self) -> Vec<Self> {
        let mut all: Vec<Self> = (0..self.shells).map(|_| Self { shells: 1, ..Self::default() }).collect();
        let places: Vec<[usize; 2]> = (self.skins.into_iter())
            .map(|mut skin| {
                let shell = std::mem::take(&mut skin.shell);
                all[shell].skins.push(skin);
                [shell, all[shell].skins.len() - 1]
            })
            .collect();
        let (mut numbers, moved) = (vec![None; self.vertices.len()], |on: Use| Use { face: places[on.face][1], ..on });
        let mut number = |shell: &mut Self, vertex: usize| {
            *numbers[vertex].get_or_insert_with(|| (shell.vertices.len(), shell.vertices.push(self.vertices[vertex])).0)
        };
        for edge in self.edges {
            let shell = &mut all[places[edge.first.face][0]];
            let vertices = edge.vertices.map(|vertex| number(shell, vertex));
            shell.edges.push(Edge { first: moved(edge.first), second: edge.second.map(moved), vertices, ..edge });
        }
        for (on, vertex) in self.specks {
            let shell = &mut all[places[on.face][0]];
            let vertex = number(shell, vertex);
            shell.specks.push((moved(on), vertex));
        }
        all
    }
}
