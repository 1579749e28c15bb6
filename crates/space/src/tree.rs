//! A binary tree of boxes.

use certisect_interval::Interval;

use crate::Aabb;
use crate::ranges::{Ranges, hull};

/// A box that a [`Tree`] can hold.
pub trait Extent: Copy {
    /// The number of axes.
    const AXES: usize;
    /// The two ends along an axis.
    fn side(&self, axis: usize) -> [f64; 2];
    /// A box that holds both.
    #[must_use]
    fn hull(self, other: Self) -> Self;
}

impl Extent for Aabb {
    const AXES: usize = 4;
    #[inline]
    fn side(&self, axis: usize) -> [f64; 2] {
        [self.lo[axis], self.hi[axis]]
    }
    #[inline]
    fn hull(self, other: Self) -> Self {
        self.union(other)
    }
}

impl<const N: usize> Extent for Ranges<N> {
    const AXES: usize = N;
    fn side(&self, axis: usize) -> [f64; 2] {
        self[axis]
    }
    fn hull(self, other: Self) -> Self {
        hull(self, other)
    }
}

impl<const N: usize> Extent for [Interval; N] {
    const AXES: usize = N;
    fn side(&self, axis: usize) -> [f64; 2] {
        [self[axis].lo(), self[axis].hi()]
    }
    fn hull(self, other: Self) -> Self {
        std::array::from_fn(|k| self[k].hull(other[k]))
    }
}

#[derive(Clone, Debug)]
struct Node<B> {
    bounds: B,
    /// The first item under the node.
    item: usize,
    /// The first child follows the node; this is the second, or zero in a leaf.
    second: usize,
}

/// A balanced tree whose leaves are the boxes of numbered items. Its nodes are numbered too, from zero at the root.
#[derive(Clone, Debug)]
pub struct Tree<B>(Vec<Node<B>>);

/// What a group of items is to a tree: one of them, or two smaller groups.
enum Group<G> {
    Item(usize),
    Halves([G; 2]),
}

impl<B: Extent> Tree<B> {
    /// The tree of any boxes, each group halved across the axis on which it is most spread out.
    pub fn new(boxes: &[B]) -> Self {
        let mut items: Vec<usize> = (0..boxes.len()).collect();
        Self::of(boxes.len(), &mut items[..], &|item| boxes[item], &|items: &mut [usize]| {
            let start = |item: usize, axis: usize| boxes[item].side(axis)[0];
            let spread = |axis: usize| {
                let [[lo, hi]] = crate::ranges::around(items.iter().map(|&item| [start(item, axis)]));
                hi - lo
            };
            let axis = (0..B::AXES).max_by(|&i, &j| spread(i).total_cmp(&spread(j))).unwrap_or(0);
            if let [only] = items {
                return Group::Item(*only);
            }
            let half = items.len() / 2;
            items.select_nth_unstable_by(half, |&i, &j| start(i, axis).total_cmp(&start(j, axis)).then(i.cmp(&j)));
            Group::Halves(items.split_at_mut(half).into())
        })
    }

    /// The tree of a grid whose neighbours lie side by side. Items count row by row, and each node is a block of them.
    pub fn grid(counts: [usize; 2], bounds: impl Fn(usize) -> B) -> Self {
        Self::of(counts[0] * counts[1], ([0; 2], counts), &bounds, &|(first, size): ([usize; 2], [usize; 2])| {
            if size == [1, 1] {
                return Group::Item(first[0] * counts[1] + first[1]);
            }
            let axis = usize::from(size[1] > size[0]);
            let (mut lower, mut upper, mut start) = (size, size, first);
            lower[axis] /= 2;
            upper[axis] -= lower[axis];
            start[axis] += lower[axis];
            Group::Halves([(first, lower), (start, upper)])
        })
    }

    fn of<G>(count: usize, all: G, bounds: &impl Fn(usize) -> B, divide: &impl Fn(G) -> Group<G>) -> Self {
        let mut tree = Self(Vec::with_capacity(2 * count));
        if count > 0 {
            tree.grow(all, bounds(0), bounds, divide);
        }
        tree
    }

    /// `blank` holds a node's place until its children are known.
    fn grow<G>(&mut self, group: G, blank: B, bounds: &impl Fn(usize) -> B, divide: &impl Fn(G) -> Group<G>) -> usize {
        let index = self.0.len();
        self.0.push(Node { bounds: blank, item: 0, second: 0 });
        self.0[index] = match divide(group) {
            Group::Item(item) => Node { bounds: bounds(item), item, second: 0 },
            Group::Halves(halves) => {
                let [first, second] = halves.map(|half| self.grow(half, blank, bounds, divide));
                Node { bounds: self.0[first].bounds.hull(self.0[second].bounds), item: self.0[first].item, second }
            }
        };
        index
    }

    /// The box of a node. `None` for the root of an empty tree.
    pub fn bounds(&self, node: usize) -> Option<B> {
        self.0.get(node).map(|node| node.bounds)
    }

    /// The first item under a node, which is the only one in a leaf.
    pub fn item(&self, node: usize) -> usize {
        self.0[node].item
    }

    /// The two children of a node, unless it is a leaf.
    pub fn children(&self, node: usize) -> Option<[usize; 2]> {
        Some([node + 1, self.0[node].second]).filter(|[_, second]| *second > 0)
    }

    /// Visits each item whose box, and every box above it, is `wanted`, while `visit` returns true.
    pub fn search(&self, wanted: impl Fn(&B) -> bool, mut visit: impl FnMut(usize) -> bool) {
        if !self.0.is_empty() {
            self.descend(0, &wanted, &mut visit);
        }
    }

    fn descend(&self, node: usize, wanted: &impl Fn(&B) -> bool, visit: &mut impl FnMut(usize) -> bool) -> bool {
        !wanted(&self.0[node].bounds)
            || match self.children(node) {
                Some(children) => children.into_iter().all(|child| self.descend(child, wanted, visit)),
                None => visit(self.item(node)),
            }
    }

    /// Those items in increasing order.
    pub fn select(&self, wanted: impl Fn(&B) -> bool) -> Vec<usize> {
        let mut items = Vec::new();
        self.search(wanted, |item| {
            items.push(item);
            true
        });
        items.sort_unstable();
        items
    }

    /// The two pairs of nodes that a pair is cut into, by opening the larger. `None` for two leaves.
    #[inline]
    fn open(&self, other: &Self, [i, j]: [usize; 2]) -> Option<[[usize; 2]; 2]> {
        let girth = |bounds: &B| (0..B::AXES).map(|axis| bounds.side(axis)).map(|[lo, hi]| hi - lo).sum::<f64>();
        match (self.children(i), other.children(j)) {
            (Some(ours), theirs) if theirs.is_none() || girth(&self.0[i].bounds) >= girth(&other.0[j].bounds) => {
                Some(ours.map(|child| [child, j]))
            }
            (_, theirs) => theirs.map(|theirs| theirs.map(|child| [i, child])),
        }
    }

    /// Up to 2^`levels` pairs of nodes that have each pair of items under one of them, for work in parallel.
    pub fn branches(&self, other: &Self, levels: u32) -> Vec<[usize; 2]> {
        let roots = Vec::from_iter((!self.0.is_empty() && !other.0.is_empty()).then_some([0, 0]));
        (0..levels).fold(roots, |pairs, _| {
            pairs.into_iter().flat_map(|pair| self.open(other, pair).map_or(vec![pair], Vec::from)).collect()
        })
    }

    /// Visits each pair of items under `branch` whose boxes, and those above them, are `near`, while `visit` returns true.
    ///
    /// Panics unless both trees have that branch, which an empty one does not.
    pub fn pairs(
        &self,
        other: &Self,
        branch: [usize; 2],
        near: impl Fn(&B, &B) -> bool,
        mut visit: impl FnMut(usize, usize) -> bool,
    ) {
        let mut stack = vec![branch];
        while let Some([i, j]) = stack.pop() {
            if near(&self.0[i].bounds, &other.0[j].bounds) {
                match self.open(other, [i, j]) {
                    Some([first, second]) => stack.extend([second, first]),
                    None if visit(self.item(i), other.item(j)) => {}
                    None => return,
                }
            }
        }
    }
}
