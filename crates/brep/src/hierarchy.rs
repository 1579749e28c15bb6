//! A bounding hierarchy over boxes of any dimension.

pub(crate) type Ranges<const N: usize> = [[f64; 2]; N];

#[inline]
pub(crate) fn hull<const N: usize>(a: Ranges<N>, b: Ranges<N>) -> Ranges<N> {
    std::array::from_fn(|k| [a[k][0].min(b[k][0]), a[k][1].max(b[k][1])])
}

#[inline]
pub(crate) fn around<const N: usize>(points: impl IntoIterator<Item = [f64; N]>) -> Ranges<N> {
    points.into_iter().fold([[f64::INFINITY, f64::NEG_INFINITY]; N], |all, point| hull(all, point.map(|x| [x, x])))
}

#[inline]
pub(crate) fn meet<const N: usize>(a: &Ranges<N>, b: &Ranges<N>) -> bool {
    (0..N).all(|k| a[k][0] <= b[k][1] && b[k][0] <= a[k][1])
}

#[inline]
pub(crate) fn widened<const N: usize>(ranges: Ranges<N>, by: [f64; N]) -> Ranges<N> {
    std::array::from_fn(|k| [ranges[k][0] - by[k], ranges[k][1] + by[k]])
}

/// A balanced binary tree in pre-order. A node over `n` items has `2n - 1` nodes, and `n / 2` items on its left.
#[derive(Debug, Clone)]
pub(crate) struct Hierarchy<const N: usize> {
    nodes: Vec<Ranges<N>>,
    /// The item of each leaf, from left to right.
    items: Vec<usize>,
}

impl<const N: usize> Hierarchy<N> {
    pub fn new(boxes: &[Ranges<N>]) -> Self {
        let (mut nodes, mut items) = (Vec::with_capacity(2 * boxes.len()), (0..boxes.len()).collect::<Vec<_>>());
        Self::grow(boxes, &mut items, &mut nodes);
        Self { nodes, items }
    }

    fn grow(boxes: &[Ranges<N>], items: &mut [usize], nodes: &mut Vec<Ranges<N>>) {
        let Some(all) = items.iter().map(|&item| boxes[item]).reduce(hull) else { return };
        nodes.push(all);
        if items.len() > 1 {
            let low_corners = around(items.iter().map(|&item| boxes[item].map(|range| range[0])));
            let width = |k: usize| low_corners[k][1] - low_corners[k][0];
            let axis = (0..N).max_by(|&i, &j| width(i).total_cmp(&width(j))).unwrap_or(0);
            let half = items.len() / 2;
            items
                .select_nth_unstable_by(half, |&i, &j| boxes[i][axis][0].total_cmp(&boxes[j][axis][0]).then(i.cmp(&j)));
            let (left, right) = items.split_at_mut(half);
            Self::grow(boxes, left, nodes);
            Self::grow(boxes, right, nodes);
        }
    }

    /// Calls `found` for each item whose box, and every box above it, is `wanted`.
    pub fn search(&self, wanted: impl Fn(&Ranges<N>) -> bool, mut found: impl FnMut(usize)) {
        if !self.items.is_empty() {
            self.descend(0, &self.items, &wanted, &mut found);
        }
    }

    fn descend(
        &self,
        node: usize,
        items: &[usize],
        wanted: &impl Fn(&Ranges<N>) -> bool,
        found: &mut impl FnMut(usize),
    ) {
        if !wanted(&self.nodes[node]) {
            return;
        }
        if let [only] = items {
            return found(*only);
        }
        let (left, right) = items.split_at(items.len() / 2);
        self.descend(node + 1, left, wanted, found);
        self.descend(node + 2 * left.len(), right, wanted, found);
    }

    /// The wanted items in increasing order.
    pub fn select(&self, wanted: impl Fn(&Ranges<N>) -> bool) -> Vec<usize> {
        let mut items = Vec::new();
        self.search(wanted, |item| items.push(item));
        items.sort_unstable();
        items
    }
}
