//! Joins arcs at the crossings that they share. No distance is involved.

use std::collections::HashMap;

use super::trace::Arc;
use super::{Curve, End};

/// An arc's index, and one of its two ends.
type Tip = (usize, usize);

pub(super) fn merge(arcs: &[Arc], dimension: usize) -> Vec<Curve> {
    let (mut waiting, mut partners) = (HashMap::new(), vec![[None; 2]; arcs.len()]);
    for tip @ (arc, side) in (0..arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]) {
        if let Some(other) = arcs[arc].ends[side].and_then(|crossing| waiting.insert(crossing, tip)) {
            partners[arc][side] = Some(other);
            partners[other.0][other.1] = Some(tip);
        }
    }
    // The far end of the arc that is joined to a tip.
    let beyond = |(arc, side): Tip| partners[arc][side].map(|(arc, side): Tip| (arc, 1 - side));
    let end = |(arc, side): Tip| if arcs[arc].ends[side].is_some() { End::Unresolved } else { End::Boundary };

    let (mut curves, mut used) = (Vec::new(), vec![false; arcs.len()]);
    for seed in 0..arcs.len() {
        if used[seed] {
            continue;
        }
        let mut start = (seed, 0);
        while let Some(earlier) = beyond(start).filter(|earlier| earlier.0 != seed) {
            start = earlier;
        }
        let mut curve = Curve { dimension, coordinates: Vec::new(), error_bound: 0.0, ends: None, grazes: false };
        let mut next = Some((start.0, 1 - start.1));
        while let Some(tip @ (index, side)) = next.filter(|tip| !used[tip.0]) {
            used[index] = true;
            append(&mut curve, &arcs[index], side == 0);
            next = beyond(tip);
            curve.ends = next.is_none().then(|| [end(start), end(tip)]);
        }
        curves.push(curve);
    }
    curves
}

fn append(curve: &mut Curve, arc: &Arc, backwards: bool) {
    let Arc { coordinates, error_bound, grazes, ends: _ } = arc;
    // Both arcs derive the shared vertex from the same crossing.
    curve.coordinates.truncate(curve.coordinates.len().saturating_sub(curve.dimension));
    let points = coordinates.chunks_exact(curve.dimension);
    match backwards {
        true => curve.coordinates.extend(points.rev().flatten()),
        false => curve.coordinates.extend(points.flatten()),
    }
    curve.error_bound = curve.error_bound.max(*error_bound);
    curve.grazes |= *grazes;
}
