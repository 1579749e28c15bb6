//! A tree of boxes over a surface's pieces.

use crate::space::Aabb;

/// Two trees with fewer nodes are compared before a second thread wakes.
const LARGE: usize = 500;

#[derive(Clone, Debug)]
struct Node {
    bounds: Aabb,
    /// The first piece under the node.
    piece: [usize; 2],
    /// The first child follows the node; this is the second, or zero in a leaf.
    second: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Hierarchy(Vec<Node>);

impl Hierarchy {
    pub fn new(counts: [usize; 2], bounds: &impl Fn([usize; 2]) -> Aabb) -> Self {
        let mut tree = Self(Vec::with_capacity(2 * counts[0] * counts[1]));
        tree.grow([0, 0], counts, bounds);
        tree
    }

    fn grow(&mut self, piece: [usize; 2], counts: [usize; 2], bounds: &impl Fn([usize; 2]) -> Aabb) -> Aabb {
        let index = self.0.len();
        self.0.push(Node { bounds: Aabb::EMPTY, piece, second: 0 });
        self.0[index].bounds = if counts == [1, 1] {
            bounds(piece)
        } else {
            let axis = usize::from(counts[1] > counts[0]);
            let (mut lower, mut upper, mut start) = (counts, counts, piece);
            lower[axis] /= 2;
            upper[axis] -= lower[axis];
            start[axis] += lower[axis];
            let first = self.grow(piece, lower, bounds);
            self.0[index].second = self.0.len();
            first.union(self.grow(start, upper, bounds))
        };
        self.0[index].bounds
    }

    pub fn bounds(&self) -> Aabb {
        self.0[0].bounds
    }

    /// Visits the pieces all of whose boxes, from the root down, pass `keep`, while `visit` returns true.
    pub fn select(&self, keep: impl Fn(Aabb) -> bool, mut visit: impl FnMut([usize; 2]) -> bool) {
        let mut stack = vec![0];
        while let Some(index) = stack.pop() {
            let node = &self.0[index];
            match node.second {
                _ if !keep(node.bounds) => {}
                0 if visit(node.piece) => {}
                0 => return,
                second => stack.extend([second, index + 1]),
            }
        }
    }

    /// The two pairs of nodes that a pair is cut into, the first one last. `None` for two leaves.
    #[inline]
    fn descend(&self, other: &Self, [i, j]: [usize; 2]) -> Option<[[usize; 2]; 2]> {
        let (a, b) = (&self.0[i], &other.0[j]);
        let extent = |node: &Node| (node.bounds.hi - node.bounds.lo).sum();
        match (a.second, b.second) {
            (0, 0) => None,
            _ if b.second == 0 || (a.second != 0 && extent(a) >= extent(b)) => Some([[a.second, j], [i + 1, j]]),
            _ => Some([[i, b.second], [i, j + 1]]),
        }
    }

    /// Pairs of nodes that have each pair of pieces under one of them, for work in parallel. One for small trees.
    pub fn branches(&self, other: &Self) -> Vec<[usize; 2]> {
        let levels = if self.0.len().min(other.0.len()) < LARGE { 0 } else { 8 };
        (0..levels).fold(vec![[0, 0]], |pairs, _| {
            let children = |pair| self.descend(other, pair).map_or(vec![pair], |[last, first]| vec![first, last]);
            pairs.into_iter().flat_map(children).collect()
        })
    }

    /// Visits the pairs of pieces under `branch` whose boxes come within `margin`, while `visit` returns true.
    pub fn pairs(
        &self,
        other: &Self,
        branch: [usize; 2],
        margin: f64,
        mut visit: impl FnMut([usize; 2], [usize; 2]) -> bool,
    ) {
        let mut stack = vec![branch];
        while let Some([i, j]) = stack.pop() {
            let (a, b) = (&self.0[i], &other.0[j]);
            if a.bounds.inflated(crate::numeric::V4::splat(margin)).meets(b.bounds) {
                match self.descend(other, [i, j]) {
                    Some(children) => stack.extend(children),
                    None if visit(a.piece, b.piece) => {}
                    None => return,
                }
            }
        }
    }
}
