//! Groups boxes that touch.

use crate::numeric::V4;
use crate::space::Aabb;

/// No common shape is flat across this direction.
const SWEEP: V4 = V4([0.6813, 0.5377, 0.4967, 0.0]);

fn sweep_order(boxes: &[Aabb]) -> Vec<(f64, usize)> {
    let mut order: Vec<(f64, usize)> =
        boxes.iter().enumerate().map(|(index, bounds)| (bounds.lo.dot(SWEEP), index)).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    order
}

/// Calls `visit` for each pair of boxes that meet, by a sweep. Returns whether it finished.
///
/// It asks `go_on` before each box, because a crowd takes quadratic time.
pub(crate) fn meeting_pairs_while(
    boxes: &[Aabb],
    go_on: impl Fn() -> bool,
    mut visit: impl FnMut(usize, usize),
) -> bool {
    let order = sweep_order(boxes);
    for (rank, &(_, i)) in order.iter().enumerate() {
        if !go_on() {
            return false;
        }
        let end = boxes[i].hi.dot(SWEEP);
        for &(_, j) in order[rank + 1..].iter().take_while(|(start, _)| *start <= end) {
            if boxes[i].meets(boxes[j]) {
                visit(i.min(j), i.max(j));
            }
        }
    }
    true
}

/// Boxes of similar size, sorted so that those which meet another are found quickly.
pub(super) struct Sweep {
    boxes: Vec<Aabb>,
    order: Vec<(f64, usize)>,
    longest: f64,
}

impl Sweep {
    pub fn new(boxes: Vec<Aabb>) -> Self {
        let longest = boxes.iter().map(|bounds| (bounds.hi - bounds.lo).dot(SWEEP)).fold(0.0, f64::max);
        Self { order: sweep_order(&boxes), boxes, longest }
    }

    pub fn meeting(&self, bounds: Aabb) -> impl Iterator<Item = usize> {
        let first = self.order.partition_point(|(start, _)| *start < bounds.lo.dot(SWEEP) - self.longest);
        let near = self.order[first..].iter().take_while(move |(start, _)| *start <= bounds.hi.dot(SWEEP));
        near.map(|&(_, index)| index).filter(move |&index| self.boxes[index].meets(bounds))
    }
}

/// Disjoint sets of indices.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least index of the set.
    pub fn root(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// The sets, in the order of their least indices.
    pub fn groups(mut self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.0.len()];
        for index in 0..self.0.len() {
            groups[self.root(index)].push(index);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}

/// The indices of the boxes, grouped by chains of boxes that meet and are `linked`.
///
/// Once `go_on` says no, no more of them are united.
pub(crate) fn components(
    boxes: &[Aabb],
    go_on: impl Fn() -> bool,
    linked: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut sets = Sets::new(boxes.len());
    meeting_pairs_while(boxes, go_on, |i, j| {
        if sets.root(i) != sets.root(j) && linked(i, j) {
            sets.unite(i, j);
        }
    });
    sets.groups()
}
