//! Groups of boxes that touch.

use std::cmp::Ordering;

use certisect_interval::Interval;

use crate::Bounds;

/// The indices of `boxes`, grouped into connected components.
pub(crate) fn components(boxes: &[Bounds]) -> Vec<Vec<usize>> {
    // Sweep along the axis on which the boxes overlap least.
    let whole = hull(boxes);
    let crowding = |axis: usize| boxes.iter().map(|bounds| bounds[axis].width()).sum::<f64>() / whole[axis].width();
    let axis = (0..whole.len()).min_by(|&a, &b| crowding(a).total_cmp(&crowding(b))).unwrap_or(0);
    let shadows: Vec<_> = boxes.iter().map(|bounds| [bounds[axis].lo(), bounds[axis].hi()]).collect();
    certisect_space::components(&shadows, || true, |a, b| touch(&boxes[a], &boxes[b]))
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
