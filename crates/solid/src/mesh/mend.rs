//! Closes the slits that are left in a mesh where the edges of a face cross or coincide.

use std::collections::BTreeMap;

use certisect_space::vector::{cross, distance, norm, sub};

use crate::cubic::Position;

/// The sides of triangles that no other runs back along, in order.
pub(super) fn open_sides(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut sides: Vec<_> = sides.map(|[a, b]| ([a.min(b), a.max(b)], a < b)).collect();
    sides.sort_unstable();
    let unmatched = sides.chunk_by(|a, b| a.0 == b.0).flat_map(|run| {
        let ([low, high], rising) = (run[0].0, run.iter().filter(|side| side.1).count());
        std::iter::repeat_n(
            if 2 * rising > run.len() { [low, high] } else { [high, low] },
            (2 * rising).abs_diff(run.len()),
        )
    });
    unmatched.collect()
}

/// Triangles that close each hole which is no wider than about `width`.
pub(super) fn patches(positions: &[Position], triangles: &[[u32; 3]], width: f64) -> Vec<[u32; 3]> {
    let (mut onward, mut found) = (BTreeMap::<u32, Vec<u32>>::new(), Vec::new());
    open_sides(triangles).into_iter().for_each(|[from, to]| onward.entry(to).or_default().push(from));
    for start in onward.keys().copied().collect::<Vec<_>>() {
        let mut path = vec![start];
        while let Some(next) = path.last().and_then(|last| onward.get_mut(last)?.pop()) {
            match path.iter().position(|&corner| corner == next) {
                Some(index) => {
                    found.extend(ears(positions, path[index..].to_vec(), width).unwrap_or_default());
                    path.truncate(index + 1);
                }
                None => path.push(next),
            }
        }
    }
    found
}

/// Cuts off the corner with the shortest chord until none is left. None if a triangle would be wider than `width`.
fn ears(positions: &[Position], mut ring: Vec<u32>, width: f64) -> Option<Vec<[u32; 3]>> {
    /// The search is quadratic, and a longer ring is no slit.
    const LONGEST_RING: usize = 4096;
    (ring.len() <= LONGEST_RING).then_some(())?;
    let mut triangles = Vec::new();
    while ring.len() >= 3 {
        let ear = |index: usize| [ring.len() - 1, 0, 1].map(|step| ring[(index + step) % ring.len()]);
        let corners = |index: usize| ear(index).map(|corner| positions[corner as usize]);
        let chord = |index: usize| distance(corners(index)[0], corners(index)[2]);
        let index = (0..ring.len()).min_by(|&i, &j| chord(i).total_cmp(&chord(j)))?;
        let [a, b, c] = corners(index);
        (norm(cross(sub(b, a), sub(c, a))) <= width * distance(a, b).max(distance(b, c)).max(distance(c, a)))
            .then_some(())?;
        triangles.push(ear(index));
        ring.remove(index);
    }
    Some(triangles)
}
