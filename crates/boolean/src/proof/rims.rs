//! How far the rims of new faces are from the curves that they were fitted to. See "Deviations" in docs/proofs/boolean.md.

use certisect_solid::inner::Stretch;
use certisect_space::Tree;
use certisect_space::ranges::{around, meet, widened};

use super::deviation::of_spans;
use crate::bezier::{Bezier, Position};
use crate::path::Path;

/// Bounds the distance from each stretch of a rim to one of the paths, by the first of the `goals` that can be met.
///
/// The error is a point of a stretch for which none can.
pub(crate) fn strays(rims: impl IntoIterator<Item = Stretch>, paths: &[&Path], goals: &[f64]) -> Result<f64, Position> {
    let widest = goals.iter().copied().fold(0.0, f64::max);
    let tree = Tree::new(&paths.iter().map(|path| widened(path.bounds(), [widest; 3])).collect::<Vec<_>>());
    rims.into_iter().try_fold(0.0, |most: f64, rim| {
        let spans: Vec<Bezier> = rim.cubics.iter().map(|cubic| Bezier::new(cubic)).collect();
        let longest = spans.iter().max_by(|a, b| a.chord_length().total_cmp(&b.chord_length()));
        let point = longest.map_or([f64::NAN; 3], |span| span.at(0.5));
        let near = tree.select(|node| meet(node, &around([point])));
        let bound = goals.iter().find_map(|&goal| {
            let mut through = near.iter().map(|&path| paths[path]).filter(|path| !path.feet(point, goal).is_empty());
            through.find_map(|path| of_spans(&spans, path, goal))
        });
        Ok(most.max(bound.ok_or(point)? + rim.error))
    })
}
