//! Moves the corners of a face a little, for a file.
//!
//! Edges that are fitted or miss their vertex by rounding can cross beside it. Other kernels take that for a broken face if
//! the edges are tangent there, or are all that their loop has.

use certisect_space::vector::{add, distance, dot, norm, scale, sub, unit};
use rustc_hash::FxHashMap;

use crate::bezier::Uv;
use crate::path::Path;
use crate::sheet::Sheet;
use crate::steer::{CUSP_OPENING, SAME_WAY};
use crate::topology::{Shell, Step};

/// The loop, the step in it, and whether it is its last end.
type End = (usize, usize, bool);

fn cross(a: Uv, b: Uv) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The first cubic of a step, seen from one of its ends.
fn leaving(loops: &[Vec<Step>], (of_loop, step, is_last): End) -> [Uv; 4] {
    let cubics = &loops[of_loop][step].cubics;
    let mut cubic = cubics[if is_last { cubics.len() - 1 } else { 0 }];
    if is_last {
        cubic.reverse();
    }
    cubic
}

/// Turns each spline away from an edge that it leaves along, and marks it.
pub(crate) fn open_cusps(loops: &mut [Vec<Step>], edges: &[(Path, [usize; 2])], sheet: &Sheet) {
    let mut ends: FxHashMap<usize, Vec<End>> = FxHashMap::default();
    for (of_loop, index, step) in
        loops.iter().enumerate().flat_map(|(i, it)| it.iter().enumerate().map(move |(j, step)| (i, j, step)))
    {
        for is_last in [false, true] {
            ends.entry(edges[step.edge].1[usize::from(is_last == step.is_forwards)])
                .or_default()
                .push((of_loop, index, is_last));
        }
    }
    for ends in ends.values() {
        for &end @ (of_loop, index, is_last) in ends {
            let is_spline = matches!(edges[loops[of_loop][index].edge].0, Path::Spline(_));
            let mut others = ends.iter().filter(|&&other| is_spline && other != end);
            let Some(moved) = others.find_map(|&other| opened(leaving(loops, end), leaving(loops, other), sheet))
            else {
                continue;
            };
            let step = &mut loops[of_loop][index];
            let (span, corners) = if is_last { (step.cubics.len() - 1, [3, 2]) } else { (0, [0, 1]) };
            (0..2).for_each(|k| step.cubics[span][corners[k]] = moved[k]);
            step.has_cusp = true;
        }
    }
}

/// Puts the vertices of each loop of two edges just where those cross, unless that is further than `reach`.
pub(crate) fn settle_lenses(shell: &mut Shell, reach: f64) {
    let lenses =
        shell.facets.iter().flat_map(|facet| &facet.loops).filter_map(|steps| <&[Step; 2]>::try_from(&steps[..]).ok());
    for (arriving, leaving) in lenses.flat_map(|[a, b]| [(a, b), (b, a)]) {
        let [(end, way), (start, other_way)] = [(arriving, true), (leaving, false)].map(|(step, is_last)| {
            let path = &shell.edges[step.edge].0;
            let t = if is_last == step.is_forwards { path.end() } else { 0.0 };
            (path.at(t), path.tangent(t))
        });
        let aside = sub(way, scale(other_way, dot(way, other_way)));
        let crossing = add(end, scale(way, dot(sub(start, end), aside) / dot(aside, aside)));
        let vertex = &mut shell.vertices[shell.edges[arriving.edge].1[usize::from(arriving.is_forwards)]];
        let step = distance(crossing, *vertex);
        if norm(aside) > SAME_WAY && step <= reach {
            (*vertex, shell.miss) = (crossing, shell.miss.max(2.0 * step));
        }
    }
}

/// New first and second control points for a cubic, if it leaves the start of another the same way.
fn opened(own: [Uv; 4], other: [Uv; 4], sheet: &Sheet) -> Option<[Uv; 2]> {
    let [way, other_way] = [own, other].map(|cubic| unit(sub(cubic[1], cubic[0])));
    let lengths = [own, other].map(|cubic| distance(cubic[0], cubic[3]));
    let is_cusp = distance(way, other_way) < SAME_WAY * SAME_WAY
        && distance(own[0], other[0]) < SAME_WAY * lengths[0].min(lengths[1]);
    is_cusp.then_some(())?;
    // The sag over the square of the distance tells how each bends.
    let bend = |cubic: [Uv; 4]| {
        let offset = sub(cubic[3], cubic[0]);
        cross(other_way, offset) / dot(offset, offset)
    };
    let aside = scale([-other_way[1], other_way[0]], (bend(own) - bend(other)).signum());
    let slopes = sheet.chart.derivatives(own[0]).1;
    let speed = norm(add(scale(slopes[0], aside[0]), scale(slopes[1], aside[1])));
    let step = CUSP_OPENING * sheet.fit / speed;
    (step < SAME_WAY * lengths[0]).then(|| [other[0], add(own[1], scale(aside, step))])
}
