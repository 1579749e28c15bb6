//! Covering many boxes by a few.

use std::cmp::Ordering;

use certisect_interval::Interval;

pub(crate) type Region = Vec<Interval>;

/// The most boxes in a cover.
const MAX_COVER: usize = 1024;

pub(crate) fn lexicographic(a: &[Interval], b: &[Interval]) -> Ordering {
    a.iter().zip(b).fold(Ordering::Equal, |order, (a, b)| order.then(a.lo().total_cmp(&b.lo())))
}

pub(crate) fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.is_disjoint(b))
}

pub(crate) fn extend(hull: &mut [Interval], other: &[Interval]) {
    hull.iter_mut().zip(other).for_each(|(range, &other)| *range = range.hull(other));
}

/// Some boxes and their hull.
struct Group {
    members: Vec<Region>,
    hull: Region,
}

impl Group {
    fn new(members: Vec<Region>) -> Self {
        let mut hull = members[0].clone();
        members.iter().for_each(|member| extend(&mut hull, member));
        Self { members, hull }
    }

    fn widest(&self) -> (usize, f64) {
        let widths = self.hull.iter().map(|range| range.width()).enumerate();
        widths.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    fn split(mut self) -> [Self; 2] {
        let axis = self.widest().0;
        let middle = self.hull[axis].mid();
        let (mut below, mut above): (Vec<_>, Vec<_>) = self.members.drain(..).partition(|x| x[axis].mid() < middle);
        if below.is_empty() {
            below = above.split_off(above.len() / 2);
        } else if above.is_empty() {
            above = below.split_off(below.len() / 2);
        }
        [Self::new(below), Self::new(above)]
    }
}

/// At most [`MAX_COVER`] boxes whose union contains all the given ones.
pub(crate) fn cover(mut regions: Vec<Region>) -> Vec<Region> {
    if regions.len() > MAX_COVER {
        let mut groups = vec![Group::new(regions)];
        while groups.len() < MAX_COVER {
            let size = |group: &Group| if group.members.len() > 1 { group.widest().1 } else { -1.0 };
            let largest = (0..groups.len()).max_by(|&a, &b| size(&groups[a]).total_cmp(&size(&groups[b])));
            let halves = groups.swap_remove(largest.unwrap_or(0)).split();
            groups.extend(halves);
        }
        regions = groups.into_iter().map(|group| group.hull).collect();
    }
    regions.sort_by(|a, b| lexicographic(a, b));
    regions
}

/// Joins boxes that are no further apart than they are large, so that one multiple root gives one cluster.
pub(crate) fn clusters(regions: Vec<Region>, tolerance: f64) -> Vec<Region> {
    let near = |a: &Region, b: &Region| {
        a.iter().zip(b).all(|(a, b)| !a.inflate(a.width().max(b.width()).max(tolerance)).is_disjoint(*b))
    };
    let mut clusters: Vec<Region> = Vec::new();
    for mut region in cover(regions) {
        while let Some(neighbour) = clusters.iter().position(|cluster| near(cluster, &region)) {
            extend(&mut region, &clusters.swap_remove(neighbour));
        }
        clusters.push(region);
    }
    clusters
}
