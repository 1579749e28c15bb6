//! Groups items that touch.

/// Calls `visit`, lower index first, for each pair of ranges that meet. Returns whether it finished.
///
/// The ranges are the items' shadows along any one direction. `go_on` is asked before each, because a crowd takes
/// quadratic time.
pub fn sweep(shadows: &[[f64; 2]], go_on: impl Fn() -> bool, mut visit: impl FnMut(usize, usize)) -> bool {
    let mut order: Vec<(f64, usize)> = shadows.iter().enumerate().map(|(index, shadow)| (shadow[0], index)).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    order.iter().enumerate().all(|(rank, &(_, i))| {
        let later = order[rank + 1..].iter().take_while(|(start, _)| *start <= shadows[i][1]);
        go_on() && {
            later.for_each(|&(_, j)| visit(i.min(j), i.max(j)));
            true
        }
    })
}

/// The items, grouped by chains of pairs whose shadows meet and that are `linked`, as in [`Sets::groups`].
///
/// Once `go_on` says no, no more of them are united.
pub fn components(
    shadows: &[[f64; 2]],
    go_on: impl Fn() -> bool,
    linked: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut sets = Sets::new(shadows.len());
    sweep(shadows, go_on, |i, j| {
        if linked(i, j) {
            sets.unite(i, j);
        }
    });
    sets.groups()
}

/// Disjoint sets of indices.
#[derive(Clone, Debug)]
pub struct Sets(Vec<usize>);

impl Sets {
    /// Each index below `count` by itself.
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

    /// Makes the sets of two indices one.
    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// The sets, each in increasing order, in the order of their least indices.
    pub fn groups(mut self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.0.len()];
        for index in 0..self.0.len() {
            groups[self.root(index)].push(index);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}
