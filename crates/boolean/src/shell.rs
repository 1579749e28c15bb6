//! Pairs the sides of a result along their edges, and merges those that are on one surface.

use certisect_space::Sets;
use certisect_space::ranges::{Ranges, around, hull};
use certisect_space::vector::scale;
use smallvec::SmallVec;

use crate::arrangement::Arrangement;
use crate::error::{Attempt, Stuck};
use crate::guess::order::angle_of_face;
use crate::region::HalfEdge;
use crate::select::Side;
use crate::steer::{ANYWHERE, RADIAL_STEPS, WIDEST_FACE};

/// What the sides are put together as.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// Solids with as few faces as there can be. Where one only touches a face, that face stays whole.
    Fewest,
    /// Solids that lie against each other.
    Pieces,
    /// One solid, with every edge that another operand has put on it.
    Imprinted,
    /// Faces with such edges, which need not close.
    Faces,
}

/// A half-edge of a side.
pub(crate) struct Use<'a> {
    pub half: &'a HalfEdge,
    pub side: usize,
    /// The next round the side, in the sheet's parameters.
    pub next: usize,
    /// The one on the other side of the edge. It is its own at the border of a sheet.
    pub mate: usize,
    /// Whether the edge lies inside a face of the result.
    pub is_dissolved: bool,
}

pub(crate) struct Shells<'a> {
    pub arrangement: &'a Arrangement<'a>,
    pub aim: Aim,
    pub sides: Vec<Side>,
    pub uses: Vec<Use<'a>>,
    /// The sides that make one face, and the periods by which each is moved to join it.
    pub faces: Sets,
    pub turns: Vec<[i32; 2]>,
}

impl<'a> Shells<'a> {
    pub fn new(arrangement: &'a Arrangement, sides: Vec<Side>, aim: Aim) -> Attempt<Self> {
        let mut uses = Vec::new();
        for (side, own) in sides.iter().enumerate() {
            for ring in &arrangement.regions[own.region].rings {
                let (first, count) = (uses.len(), ring.halves.len());
                let of_half =
                    |(k, half)| Use { half, side, next: first + (k + 1) % count, mate: first + k, is_dissolved: false };
                uses.extend(ring.halves.iter().enumerate().map(of_half));
            }
        }
        let mut by_edge: Vec<usize> = (0..uses.len()).collect();
        by_edge.sort_by_key(|&on| uses[on].half.edge);
        let edges: Vec<&[usize]> = by_edge.chunk_by(|&a, &b| uses[a].half.edge == uses[b].half.edge).collect();
        let (faces, turns) = (Sets::new(sides.len()), vec![[0; 2]; sides.len()]);
        let mut shells = Self { arrangement, aim, sides, uses, faces, turns };
        edges.into_iter().try_for_each(|on_edge| shells.mate(on_edge.into()))?;
        shells.merge();
        Ok(shells)
    }

    /// Whether a use runs the way of its edge, seen from outside the result.
    pub fn is_forwards(&self, on: usize) -> bool {
        self.uses[on].half.is_forwards != self.sides[self.uses[on].side].is_reversed
    }

    pub fn sheet_of(&self, on: usize) -> usize {
        self.arrangement.regions[self.sides[self.uses[on].side].region].sheet
    }

    /// Whether the result goes straight on along one sheet from one use to the other.
    fn carries_on(&self, a: usize, b: usize) -> bool {
        self.sheet_of(a) == self.sheet_of(b)
            && self.uses[a].half.is_forwards != self.uses[b].half.is_forwards
            && self.is_forwards(a) != self.is_forwards(b)
    }

    fn link(&mut self, a: usize, b: usize) {
        (self.uses[a].mate, self.uses[b].mate) = (b, a);
    }

    /// Pairs the uses of one edge, of which as many must run one way as the other.
    fn mate(&mut self, mut left: SmallVec<[usize; 4]>) -> Attempt<()> {
        let path = &self.arrangement.net.edges[self.uses[left[0]].half.edge].curve.path;
        let stuck = |what| Stuck::at(path.at(path.at_share(0.5)), what);
        while let Some(pair) = (self.aim != Aim::Pieces).then(|| self.straight_pair(&left)).flatten() {
            self.link(pair[0], pair[1]);
            left.retain(|on| !pair.contains(on));
        }
        if self.aim == Aim::Faces {
            return Ok(());
        } else if 2 * left.iter().filter(|&&on| self.is_forwards(on)).count() != left.len() {
            return Err(stuck("the faces of the result do not close"));
        } else if left.len() > 2 {
            let order = RADIAL_STEPS.into_iter().find_map(|step| self.round_edge(&left, step));
            left = order.ok_or_else(|| stuck("the faces round an edge have no order"))?;
        }
        left.chunks(2).for_each(|pair| self.link(pair[0], pair[1]));
        Ok(())
    }

    fn straight_pair(&self, uses: &[usize]) -> Option<[usize; 2]> {
        uses.iter().flat_map(|&a| uses.iter().map(move |&b| [a, b])).find(|&[a, b]| self.carries_on(a, b))
    }

    /// The uses in turn round their edge, each two with material between them, if they alternate as they must.
    fn round_edge(&self, uses: &[usize], step: f64) -> Option<SmallVec<[usize; 4]>> {
        let path = &self.arrangement.net.edges[self.uses[uses[0]].half.edge].curve.path;
        let (t, step) = (path.at_share(ANYWHERE), (step * path.length()).max(64.0 * self.arrangement.input.tolerance));
        let (point, axis) = (path.at(t), path.tangent(t));
        let angle = |on: usize| {
            let along = scale(axis, if self.uses[on].half.is_forwards { 1.0 } else { -1.0 });
            angle_of_face(&self.arrangement.sheets.all[self.sheet_of(on)], point, [axis, along], step)
        };
        // Material lies clockwise of a use that runs forwards, so of the two sides of one region that comes first.
        let mut order: Vec<_> = uses.iter().map(|&on| (angle(on), !self.is_forwards(on), on)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let first = usize::from(!order[0].1);
        order.rotate_left(first);
        order.chunks(2).all(|pair| pair[0].1 && !pair[1].1).then(|| order.iter().map(|on| on.2).collect())
    }

    /// Whether the edge of a use may vanish into a face.
    fn may_dissolve(&self, on: usize) -> bool {
        let (mate, arrangement) = (self.uses[on].mate, self.arrangement);
        let [a, b] = [on, mate].map(|on| self.sides[self.uses[on].side].region);
        let is_unmarked = || {
            let is_alone = arrangement.net.edges[self.uses[on].half.edge].curve.sheets.len() == 1;
            a == b || is_alone && arrangement.regions[a].faces == arrangement.regions[b].faces
        };
        self.carries_on(on, mate) && (matches!(self.aim, Aim::Fewest | Aim::Pieces) || is_unmarked())
    }

    /// Dissolves the edges between sides on one sheet, and then those seams that no face needs to lie flat.
    fn merge(&mut self) {
        let pairs = (0..self.uses.len()).filter(|&on| on < self.uses[on].mate && self.may_dissolve(on));
        let (seams, others): (Vec<_>, Vec<_>) = pairs.partition(|&on| self.uses[on].half.image.seam.is_some());
        others.into_iter().for_each(|on| self.dissolve(on));
        let mut members = vec![Vec::new(); self.sides.len()];
        (0..self.sides.len()).for_each(|side| members[self.faces.root(side)].push(side));
        for on in seams {
            let sheet = &self.arrangement.sheets.all[self.sheet_of(on)];
            let [own, other] = [on, self.uses[on].mate].map(|on| &self.uses[on]);
            let start = |half: &HalfEdge, side: usize| {
                let cubics: Vec<_> = half.image.directed(sheet, half.is_forwards, self.turns[side]).collect();
                if half.is_forwards { cubics[0][0] } else { cubics[cubics.len() - 1][3] }
            };
            let shift = sheet.chart.shift_towards(start(other.half, other.side), start(own.half, own.side));
            let turns =
                [0, 1].map(|k| if shift[k] == 0.0 { 0 } else { (shift[k] / sheet.chart.period(k)).round() as i32 });
            let [kept, moved] = [own.side, other.side].map(|side| self.faces.root(side));
            let [[u0, u1], [v0, v1]] = hull(self.extent(&members[kept], [0; 2]), self.extent(&members[moved], turns));
            let fits =
                |k: usize| !sheet.chart.closed[k] || [u1 - u0, v1 - v0][k] <= WIDEST_FACE * sheet.chart.period(k);
            if turns != [0; 2] && (kept == moved || !sheet.chart.is_elementary() || !fits(0) || !fits(1)) {
                continue;
            }
            self.dissolve(on);
            if kept != moved {
                let mut all = std::mem::take(&mut members[moved]);
                all.iter().for_each(|&side| self.turns[side] = [0, 1].map(|k| self.turns[side][k] + turns[k]));
                all.append(&mut members[kept]);
                members[kept.min(moved)] = all;
            }
        }
    }

    /// The parameters that some sides cover, if they are moved by more turns.
    fn extent(&self, sides: &[usize], more: [i32; 2]) -> Ranges<2> {
        let of_side = |&side: &usize| {
            let region = &self.arrangement.regions[self.sides[side].region];
            let chart = &self.arrangement.sheets.all[region.sheet].chart;
            let shift = |k: usize| {
                if chart.closed[k] { f64::from(self.turns[side][k] + more[k]) * chart.period(k) } else { 0.0 }
            };
            [0, 1].map(|k| region.rings[0].outline.bounds[k].map(|end| end + shift(k)))
        };
        sides.iter().map(of_side).fold(around([]), hull)
    }

    fn dissolve(&mut self, on: usize) {
        let mate = self.uses[on].mate;
        (self.uses[on].is_dissolved, self.uses[mate].is_dissolved) = (true, true);
        self.faces.unite(self.uses[on].side, self.uses[mate].side);
    }

    /// The next use round a face.
    pub fn after(&self, on: usize) -> usize {
        let mut next = self.uses[on].next;
        while self.uses[next].is_dissolved {
            next = self.uses[self.uses[next].mate].next;
        }
        next
    }

    /// The sides that hang together by their edges.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut shells = Sets::new(self.sides.len());
        self.uses.iter().for_each(|on| shells.unite(on.side, self.uses[on.mate].side));
        shells.groups()
    }
}
