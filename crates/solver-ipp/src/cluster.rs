//! Groups of boxes that touch.

use std::cmp::Ordering;

use certisect_interval::Interval;

use crate::Bounds;

/// The indices of `boxes`, grouped into connected components.
pub(crate) fn components(boxes: &[Bounds]) -> Vec<Vec<usize>> {
    if boxes.is_empty() {
        return Vec::new();
    }
    // Sweep along the axis on which the boxes overlap least.
    let whole = hull(boxes);
    let crowding = |axis: usize| boxes.iter().map(|bounds| bounds[axis].width()).sum::<f64>() / whole[axis].width();
    let axis = (0..whole.len()).min_by(|&a, &b| crowding(a).total_cmp(&crowding(b))).unwrap_or(0);
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[a][axis].lo().total_cmp(&boxes[b][axis].lo()));

    let mut parents: Vec<_> = (0..boxes.len()).collect();
    for (position, &a) in order.iter().enumerate() {
        for &b in order[position + 1..].iter().take_while(|&&b| boxes[b][axis].lo() <= boxes[a][axis].hi()) {
            if touch(&boxes[a], &boxes[b]) {
                let (a, b) = (leader(&mut parents, a), leader(&mut parents, b));
                parents[b] = a;
            }
        }
    }
    let mut groups = vec![Vec::new(); boxes.len()];
    (0..boxes.len()).for_each(|index| groups[leader(&mut parents, index)].push(index));
    groups.retain(|group| !group.is_empty());
    groups
}

fn leader(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}

pub(crate) fn touch(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| !a.is_disjoint(b))
}

pub(crate) fn hull<'a>(boxes: impl IntoIterator<Item = &'a Bounds>) -> Bounds {
    let mut boxes = boxes.into_iter();
    let mut hull = boxes.next().cloned().unwrap_or_default();
    boxes.for_each(|bounds| hull.iter_mut().zip(bounds).for_each(|(all, &one)| *all = all.hull(one)));
    hull
}

pub(crate) fn by_lower_corner(a: &[Interval], b: &[Interval]) -> Ordering {
    a.iter().zip(b).map(|(a, b)| a.lo().total_cmp(&b.lo())).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
