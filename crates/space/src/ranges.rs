//! Boxes of any dimension, as the two ends of each side.

/// The lower and the upper end along each axis.
pub type Ranges<const N: usize> = [[f64; 2]; N];

/// The least box that holds both.
#[inline]
pub fn hull<const N: usize>(a: Ranges<N>, b: Ranges<N>) -> Ranges<N> {
    std::array::from_fn(|k| [a[k][0].min(b[k][0]), a[k][1].max(b[k][1])])
}

/// The least box that holds the points.
#[inline]
pub fn around<const N: usize>(points: impl IntoIterator<Item = [f64; N]>) -> Ranges<N> {
    points.into_iter().fold([[f64::INFINITY, f64::NEG_INFINITY]; N], |all, point| hull(all, point.map(|x| [x, x])))
}

/// Whether the boxes have a point in common.
#[inline]
pub fn meet<const N: usize>(a: &Ranges<N>, b: &Ranges<N>) -> bool {
    (0..N).all(|k| a[k][0] <= b[k][1] && b[k][0] <= a[k][1])
}

/// The box with both ends of each side moved outward. The new ends are rounded to nearest.
#[inline]
pub fn widened<const N: usize>(ranges: Ranges<N>, by: [f64; N]) -> Ranges<N> {
    std::array::from_fn(|k| [ranges[k][0] - by[k], ranges[k][1] + by[k]])
}

/// The union of ranges, as disjoint ones in increasing order.
pub fn union_of(mut ranges: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.dedup_by(|next, last| {
        let meets = next[0] <= last[1];
        if meets {
            last[1] = last[1].max(next[1]);
        }
        meets
    });
    ranges
}
