//! Upper bounds: a local descent in floats, and a proof for the two points at which it ends.

use super::Coverage;
use super::parts::{Leaf, Side};
use crate::linear::{Cell, Vector, clamped, dot, exactly, farthest, is_bounded, middle, minus, norm, widened};
use std::array::from_fn;

/// A point of a shape, with the directions in which its parameters move it.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub shape: usize,
    piece: usize,
    pub at: Vector,
    pub position: Vector,
    pub tangents: [Vector; 3],
}

/// The site at some parameters. On a zero set they are coordinates, and Newton's method moves them onto it.
pub(super) fn project(side: &Side, shape: usize, id: usize, at: Vector) -> Option<Site> {
    let body = &side.shapes[shape];
    let piece = body.map.piece(id);
    let mut at = clamped(at, piece.domain);
    let jet = piece.jet(exactly(at));
    let mut position = middle(jet.at_centre);
    let mut tangents = jet.slopes.map(|slope| if jet.is_smooth() { middle(slope) } else { [0.0; 3] });
    if let Some(zeros) = &body.zeros {
        let mut normals = zeros.normals(position)?;
        for _ in 0..12 {
            let values = middle(zeros.equations.values(exactly(position)));
            let step: Vector = from_fn(|k| dot(normals.map(|normal| normal[k]), values));
            position = minus(position, step);
            if norm(step) <= 4.0 * f64::EPSILON * norm(position) {
                break;
            }
            normals = zeros.normals(position)?;
        }
        at = tangents.map(|axis| dot(axis, position));
        let gradients = zeros.equations.jet(exactly(position)).slopes.map(middle);
        let changes = |axis: Vector| -> Vector { from_fn(|i| dot(gradients.map(|slope| slope[i]), axis)) };
        tangents = tangents.map(|axis| from_fn(|k| axis[k] - dot(normals.map(|normal| normal[k]), changes(axis))));
    }
    let defined = jet.at_centre.iter().all(|&x| is_bounded(x)) && position.iter().all(|x| x.is_finite());
    defined.then_some(Site { shape, piece: id, at, position, tangents })
}

/// A box that is proved to hold a point of the shape, beside a site.
fn enclose(side: &Side, site: &Site) -> Option<Cell> {
    let body = &side.shapes[site.shape];
    let Some(zeros) = &body.zeros else { return Some(body.map.piece(site.piece).jet(exactly(site.at)).at_centre) };
    let place = exactly(site.position);
    let mut place = widened(place, zeros.regular_distance(place, zeros.equations.values(place).map(|x| x.mag()))?);
    if zeros.planar {
        place[2] = certisect_interval::Interval::ZERO;
    }
    (0..3).all(|k| place[k].is_subset(body.map.bounds()[k])).then_some(place)
}

/// The parameters at which the linear models of two leaves are nearest, and the vector from the second to the first.
pub(super) fn linear_closest(leaves: [&Leaf; 2]) -> ([Vector; 2], Vector) {
    let (mut at, mut between) = (leaves.map(|leaf| leaf.at), minus(leaves[0].centre, leaves[1].centre));
    for _ in 0..6 {
        for (s, sign) in [(0, 1.0), (1, -1.0)] {
            for (j, tangent) in leaves[s].tangents.into_iter().enumerate().filter(|(_, t)| dot(*t, *t) > 1e-200) {
                let wanted = at[s][j] - sign * dot(between, tangent) / dot(tangent, tangent);
                let next = wanted.max(leaves[s].cell[j].lo()).min(leaves[s].cell[j].hi());
                between = from_fn(|k| between[k] + sign * (next - at[s][j]) * tangent[k]);
                at[s][j] = next;
            }
        }
    }
    (at, between)
}

/// Two sites that are proved to be nearer to each other than `upper`, and a bound of their distance.
pub(super) fn improve(
    sides: &[Side; 2],
    leaves: [&Leaf; 2],
    starts: [Vector; 2],
    upper: f64,
) -> Option<(f64, [Site; 2])> {
    let site = |s: usize, at: Vector| {
        let site = project(&sides[s], leaves[s].shape, leaves[s].piece, at)?;
        let within = sides[s].shapes[site.shape].zeros.is_none() || enclose(&sides[s], &site).is_some();
        (within && sides[s].coverage(site.shape, exactly(site.at)) == Coverage::Inside).then_some(site)
    };
    let start = |s: usize| site(s, starts[s]).or_else(|| site(s, middle(leaves[s].cell)));
    let length = |sites: &[Site; 2]| norm(minus(sites[0].position, sites[1].position));
    let mut sites = Some([start(0)?, start(1)?]).filter(|sites| length(sites) < upper)?;
    // Levenberg and Marquardt's damping stands in for the curvature that the linear models lack.
    let mut damping = 1e-3;
    for _ in 0..60 {
        let steps = damped_step(sides, &sites, damping);
        let moved = |s: usize| site(s, from_fn(|j| sites[s].at[j] + steps[3 * s + j]));
        match moved(0).zip(moved(1)).map(<[Site; 2]>::from) {
            Some(next) if length(&next) < length(&sites) => (sites, damping) = (next, (damping / 3.0).max(1e-14)),
            Some(next) if length(&next) == length(&sites) => break,
            _ if damping > 1e6 => break,
            _ => damping *= 8.0,
        }
    }
    let bound = farthest(enclose(&sides[0], &sites[0])?, enclose(&sides[1], &sites[1])?);
    (bound < upper).then_some((bound, sites))
}

/// A damped Gauss–Newton step of all six parameters. Those that press against an end of their range stay.
fn damped_step(sides: &[Side; 2], sites: &[Site; 2], damping: f64) -> [f64; 6] {
    let between = minus(sites[0].position, sites[1].position);
    let columns: [Vector; 6] = from_fn(|index| {
        let (s, j) = (index / 3, index % 3);
        let (site, column) = (&sites[s], sites[s].tangents[j].map(|x| [x, -x][s]));
        let range = sides[s].shapes[site.shape].map.piece(site.piece).domain[j];
        if site.at[j] == if dot(column, between) > 0.0 { range.lo() } else { range.hi() } { [0.0; 3] } else { column }
    });
    let mut rows: [[f64; 7]; 6] = from_fn(|i| from_fn(|j| dot(columns[i], *columns.get(j).unwrap_or(&between))));
    for i in 0..6 {
        // The parameters of a zero set are lengths, and one of them may point along the normal.
        let scale = if sides[i / 3].shapes[sites[i / 3].shape].zeros.is_some() { 1.0 } else { rows[i][i] };
        rows[i][i] += damping * scale + f64::MIN_POSITIVE;
    }
    for i in 0..6 {
        for other in (0..6).filter(|&other| other != i) {
            let factor = rows[other][i] / rows[i][i];
            rows[other] = from_fn(|j| rows[other][j] - factor * rows[i][j]);
        }
    }
    from_fn(|i| -rows[i][6] / rows[i][i])
}
