//! The order of edges round a vertex on one surface, and of faces round an edge.

use std::f64::consts::TAU;

use certisect_space::vector::{add, cross, dot, norm, scale, sub, unit};

use crate::bezier::Position;
use crate::path::Path;
use crate::sheet::Sheet;
use crate::steer::{DOUBTFUL_WAY, OUTWARD_SHARES, SAME_WAY};

/// The angle of `vector` about a unit `axis`, from any fixed direction.
fn angle_about(axis: Position, vector: Position) -> f64 {
    let x = unit(cross(axis, if axis[0].abs() < 0.6 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] }));
    dot(vector, cross(axis, x)).atan2(dot(vector, x))
}

/// The indices of curves that leave a point, anticlockwise. Each comes with its reach.
pub(crate) fn round_vertex(sheet: &Sheet, vertex: Position, leaving: &[(Path, f64)]) -> Vec<usize> {
    let normal = sheet.axis_at(vertex);
    let angles: Vec<f64> = leaving.iter().map(|(path, _)| angle_about(normal, direction(path))).collect();
    let mut order: Vec<usize> = (0..leaving.len()).collect();
    order.sort_by(|&i, &j| angles[i].total_cmp(&angles[j]));
    let opening = |i: usize, j: usize| (angles[j] - angles[i]).rem_euclid(TAU);
    let before = |place: usize| match place {
        0 => angles[order[0]] + TAU - angles[order[order.len() - 1]],
        _ => opening(order[place - 1], order[place]),
    };
    let widest = (0..order.len()).max_by(|&i, &j| before(i).total_cmp(&before(j))).unwrap_or(0);
    order.rotate_left(widest);
    // Curves that are known less well can still cross after they have left at a wider angle.
    let doubts: Vec<f64> =
        leaving.iter().map(|(path, reach)| (DOUBTFUL_WAY[0] * reach / path.length()).sqrt()).collect();
    for tangent in order.chunk_by_mut(|&i, &j| opening(i, j) < (doubts[i] + doubts[j]).clamp(SAME_WAY, DOUBTFUL_WAY[1]))
    {
        for next in 1..tangent.len() {
            for place in (0..next).rev() {
                if is_to_left(sheet, &leaving[tangent[place]], &leaving[tangent[place + 1]]) {
                    break;
                }
                tangent.swap(place, place + 1);
            }
        }
    }
    order
}

/// The way in which a curve leaves its start, also if its speed vanishes there.
fn direction(path: &Path) -> Position {
    match path {
        Path::Spline(_) => sub(path.at(path.at_share(1e-4)), path.at(0.0)),
        _ => path.jet(0.0).1,
    }
}

/// Whether the second of two curves that leave a point the same way is to the left of the first, once they have parted.
fn is_to_left(sheet: &Sheet, (first, reach): &(Path, f64), (second, other_reach): &(Path, f64)) -> bool {
    let (lengths, mut widest) = ([first.length(), second.length()], 0.0_f64);
    for share in OUTWARD_SHARES {
        let [s, t] = [0, 1].map(|k| [first, second][k].at_share(share * lengths[0].min(lengths[1]) / lengths[k]));
        let point = first.at(s);
        let offset = sub(second.at(second.descend(point, t, [0.0, second.end()])), point);
        let aside = dot(offset, cross(sheet.normal_at(point), first.tangent(s)));
        widest = if aside.abs() > widest.abs() { aside } else { widest };
        if widest.abs() > 2.0 * (reach + other_reach) {
            break;
        }
    }
    widest > 0.0
}

/// The angle about an edge of a face on `sheet`, a step away from `point`. The face is to the left of `along`.
pub(crate) fn angle_of_face(sheet: &Sheet, point: Position, [axis, along]: [Position; 2], step: f64) -> f64 {
    let start = sheet.foot(point);
    let inward = cross(sheet.normal_at(point), along);
    angle_about(axis, sub(sheet.foot(add(start, scale(inward, step / norm(inward)))), start))
}
