//! Upper bounds: a local descent in floats, and a proof for the two points at which it ends.

use super::parts::{Leaf, Side};
use super::site::{Site, project};
use crate::coverage::Coverage;
use crate::proof::boxes::{Cell, Vector, exactly, farthest, middle};
use certisect_geometry::Settings;
use certisect_interval::counted::Bound;
use certisect_solver_newton::eliminate;
use certisect_space::vector::{dot, norm, sub};
use std::array::from_fn;

/// Sweeps over the parameters of two linear models. The result is only a start, and a direction.
const SWEEPS: usize = 6;
/// Steps of a descent. Convergence is linear where the shapes are nearly equidistant.
const STEPS: usize = 60;
/// Levenberg and Marquardt's damping stands in for the curvature that the linear models lack: its least, first and
/// greatest value, and the factors after a good and a bad step.
const DAMPING: [f64; 3] = [1e-14, 1e-3, 1e6];
const DAMPING_FACTORS: [f64; 2] = [1.0 / 3.0, 8.0];

/// A box that is proved to hold a point of the shape, beside a site.
fn enclose(side: &Side, site: &Site) -> Option<Cell> {
    // The caller's box cuts the shape off, but a horizon does not.
    side.shapes[site.shape].point_beside(site.piece, site.at, site.position, side.horizon.is_infinite())
}

/// The parameters at which the linear models of two leaves are nearest, and the vector from the second to the first.
pub(super) fn linear_closest(leaves: [&Leaf; 2]) -> ([Vector; 2], Vector) {
    let (mut at, mut between) = (leaves.map(|leaf| leaf.at), sub(leaves[0].centre, leaves[1].centre));
    for _ in 0..SWEEPS {
        for (s, sign) in [(0, 1.0), (1, -1.0)] {
            for (j, tangent) in leaves[s].tangents.into_iter().enumerate().filter(|(_, t)| dot(*t, *t) > 1e-200) {
                let wanted = at[s][j] - sign * dot(between, tangent) / dot(tangent, tangent);
                let next = wanted.max(leaves[s].portion.cell[j].lo()).min(leaves[s].portion.cell[j].hi());
                between = from_fn(|k| between[k] + sign * (next - at[s][j]) * tangent[k]);
                at[s][j] = next;
            }
            if let Coverage::Within { hull, .. } = &leaves[s].portion.coverage {
                (at[s], between) = into_hull(hull, leaves[s].tangents.map(|t| t.map(|x| sign * x)), at[s], between);
            }
        }
    }
    (at, between)
}

/// Moves `at`, if it is outside an anticlockwise `hull`, to where on its sides `between` is shortest.
fn into_hull(hull: &[[f64; 2]], tangents: [Vector; 3], at: Vector, between: Vector) -> (Vector, Vector) {
    let image = |[u, v]: [f64; 2]| -> Vector { from_fn(|k| u * tangents[0][k] + v * tangents[1][k]) };
    let mut best = (f64::INFINITY, at, between);
    for (index, from) in hull.iter().enumerate() {
        let to = hull[(index + 1) % hull.len()];
        let (side, back) = ([to[0] - from[0], to[1] - from[1]], [at[0] - from[0], at[1] - from[1]]);
        if side[0] * back[1] < side[1] * back[0] {
            let (along, start) = (image(side), sub(between, image(back)));
            let share = (-dot(start, along) / dot(along, along).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let there: Vector = from_fn(|k| start[k] + share * along[k]);
            if dot(there, there) < best.0 {
                best = (dot(there, there), [from[0] + share * side[0], from[1] + share * side[1], at[2]], there);
            }
        }
    }
    (best.1, best.2)
}

/// Two sites that are proved to be nearer to each other than `upper`, and a bound of their distance.
pub(super) fn improve(
    sides: &[Side; 2],
    leaves: [&Leaf; 2],
    starts: [Vector; 2],
    upper: f64,
    settings: &Settings,
) -> Option<(Bound, [Site; 2])> {
    let site = |s: usize, at: Vector| {
        let site = project(&sides[s].shapes[leaves[s].shape], leaves[s].shape, leaves[s].piece, at)?;
        let within = sides[s].shapes[site.shape].zeros.is_none() || enclose(&sides[s], &site).is_some();
        (within && sides[s].coverage(site.shape, exactly(site.at)) == Coverage::Inside).then_some(site)
    };
    let start = |s: usize| site(s, starts[s]).or_else(|| site(s, middle(leaves[s].portion.cell)));
    let length = |sites: &[Site; 2]| norm(sub(sites[0].position, sites[1].position));
    let free = [0, 1].map(start);
    let held = nearest_on_boundaries(leaves, free).map(|(s, at)| {
        // A step from the boundary would leave the shape, so the site stays and the other one comes to it.
        at.and_then(|at| site(s, at)).map(|site| Site { tangents: [[0.0; 3]; 3], is_held: true, ..site })
    });
    let pairs = (0..4).filter_map(|k| Some([[free, held][k / 2][0]?, [free, held][k % 2][1]?]));
    let mut sites = pairs.min_by(|a, b| length(a).total_cmp(&length(b))).filter(|sites| length(sites) < upper)?;
    let mut damping = DAMPING[1];
    for _ in (0..STEPS).take_while(|_| settings.interrupted().is_none()) {
        let steps = damped_step(sides, &sites, damping);
        let moved = |s: usize| {
            if sites[s].is_held { Some(sites[s]) } else { site(s, from_fn(|j| sites[s].at[j] + steps[3 * s + j])) }
        };
        match moved(0).zip(moved(1)).map(<[Site; 2]>::from) {
            Some(next) if length(&next) < length(&sites) => {
                (sites, damping) = (next, (damping * DAMPING_FACTORS[0]).max(DAMPING[0]))
            }
            Some(next) if length(&next) == length(&sites) => break,
            _ if damping > DAMPING[2] => break,
            _ => damping *= DAMPING_FACTORS[1],
        }
    }
    let bound = farthest(enclose(&sides[0], &sites[0])?, enclose(&sides[1], &sites[1])?);
    (bound.get() < upper).then_some((bound, sites))
}

/// For each side, the listed point of its boundary that the linear models put nearest to the other side.
fn nearest_on_boundaries(leaves: [&Leaf; 2], free: [Option<Site>; 2]) -> [(usize, Option<Vector>); 2] {
    let points = leaves.map(|leaf| {
        let Coverage::Within { on_boundary, .. } = &leaf.portion.coverage else { return Vec::new() };
        let place = |at: &[f64; 2]| -> Vector {
            from_fn(|k| leaf.centre[k] + (0..2).map(|j| (at[j] - leaf.at[j]) * leaf.tangents[j][k]).sum::<f64>())
        };
        on_boundary.iter().map(|at| ([at[0], at[1], leaf.at[2]], place(at))).collect()
    });
    from_fn(|s| {
        let others = || points[1 - s].iter().map(|point| point.1).chain(free[1 - s].map(|site| site.position));
        let away = |place: Vector| others().map(|other| norm(sub(place, other))).fold(f64::INFINITY, f64::min);
        let nearest = points[s].iter().map(|&(at, place)| (away(place), at)).min_by(|a, b| a.0.total_cmp(&b.0));
        (s, nearest.map(|nearest| nearest.1))
    })
}

/// A damped Gauss–Newton step of all six parameters. Those that press against an end of their range stay.
fn damped_step(sides: &[Side; 2], sites: &[Site; 2], damping: f64) -> [f64; 6] {
    let between = sub(sites[0].position, sites[1].position);
    let columns: [Vector; 6] = from_fn(|index| {
        let (s, j) = (index / 3, index % 3);
        let (site, column) = (&sites[s], sites[s].tangents[j].map(|x| [x, -x][s]));
        let range = sides[s].shapes[site.shape].map.piece(site.piece).domain[j];
        if site.at[j] == if dot(column, between) > 0.0 { range.lo() } else { range.hi() } { [0.0; 3] } else { column }
    });
    let mut rows: [[f64; 6]; 6] = columns.map(|a| columns.map(|b| dot(a, b)));
    for i in 0..6 {
        // The parameters of a zero set are lengths, and one of them may point along the normal.
        let scale = if sides[i / 3].shapes[sites[i / 3].shape].zeros.is_some() { 1.0 } else { rows[i][i] };
        rows[i][i] += damping * scale + f64::MIN_POSITIVE;
    }
    let mut step = columns.map(|column| -dot(column, between));
    eliminate(rows.as_flattened_mut(), 6, &mut step).map_or([0.0; 6], |_| step)
}
