//! The least distance between trimmed faces. See "Distance" in docs/proofs/brep.md.

use certisect_geometry::{Settings, Shape};
use certisect_incidence::{Coverage, Distance, distance_trimmed};
use certisect_space::ranges::{Ranges, around, hull, meet};

use super::hull::Share;
use super::surface::restricted;
use crate::member::Member;
use crate::steer::BOUNDARY_POINTS;

/// Part of the claim: a nearest point may be off its face by this share of the edge error, or of the tolerance.
const OFF_FACE: f64 = 1.0 / 16.0;

pub(crate) fn distance(sides: [&[&Member]; 2], settings: &Settings) -> Option<Distance> {
    let [a, b] = sides.map(|side| side.iter().map(|member| without_margin(member)).collect::<Vec<_>>());
    let [on_a, on_b] = sides.map(|side| move |index: usize, cell: Ranges<2>| coverage(side[index], cell, settings));
    distance_trimmed(&a, &b, [Some(&on_a), Some(&on_b)], settings)
}

/// The search converges much faster at the edge of a domain than at a trimming curve, and many edges can be made one.
fn without_margin(member: &Member) -> Shape {
    let tight =
        member.surface().zip(member.trim.as_ref()).filter(|(_, trim)| !trim.is_whole).and_then(|(surface, trim)| {
            let loops = trim.pieces.iter().map(|piece| piece.cubic.bounds()).reduce(hull)?;
            let domain = [0, 1].map(|k| [loops[k][0].max(trim.domain[k][0]), loops[k][1].min(trim.domain[k][1])]);
            restricted(surface, domain).ok()
        });
    tight.map_or_else(|| member.shape.clone(), Shape::Surface)
}

fn coverage(member: &Member, cell: Ranges<2>, settings: &Settings) -> Coverage {
    let Some(trim) = member.trim.as_ref().filter(|trim| !trim.is_whole) else { return Coverage::Inside };
    let (corner, is_point) = (cell.map(|range| range[0]), cell.iter().all(|range| range[0] == range[1]));
    if is_point {
        let is_on_face = trim.contains(corner) || trim.is_near(corner, trim.slack.min(settings.tolerance()) * OFF_FACE);
        return if is_on_face { Coverage::Inside } else { Coverage::Outside };
    }
    match &trim.share_of(cell) {
        Share::All => Coverage::Inside,
        Share::Nothing => Coverage::Outside,
        share @ Share::Part(part) => {
            let hull = trim.polygon(cell, share).into_vec();
            let within = part.on_boundary.iter().filter(|&&point| meet(&around([point]), &cell));
            let on_boundary = within.step_by(part.on_boundary.len().div_ceil(BOUNDARY_POINTS)).copied().collect();
            if hull.is_empty() { Coverage::Outside } else { Coverage::within(hull, on_boundary) }
        }
    }
}
