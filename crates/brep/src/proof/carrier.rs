//! The lines and circles that the edges of a face on an elementary surface follow. See "Carriers" in docs/proofs/brep.md.

use certisect_geometry::{Elementary, ElementaryKind, Frame};
use certisect_interval::counted::{Bound, UNIT, up};
use certisect_space::ranges::{meet, widened};
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub, unit};

use super::cubic::Uv;
use super::strip::Side;
use super::trim::Trim;
use crate::member::Member;
use crate::steer::{KEPT_CARRIERS, ROUND_SLACKS};

/// In a surface's parameters.
#[derive(Clone, Copy, Debug)]
enum Course {
    /// Through a point, along a unit vector.
    Line(Uv, Uv),
    Circle(Uv, f64),
}

/// A line along the axis of a frame, or a circle about it.
#[derive(Clone, Debug)]
pub(crate) struct Carrier {
    pub frame: Frame,
    pub radius: Option<f64>,
    /// The sides that it stands for are within this of it.
    pub stray: Bound,
    /// Their indices.
    pub sides: Vec<usize>,
    course: Course,
}

impl Course {
    /// A guess. On a curved surface only a line of one parameter is a line or a circle in space.
    fn of(side: &Side, trim: &Trim, is_plane: bool) -> Self {
        let cubic = trim.pieces[side.pieces.start].cubic;
        let (chord, speed) = (sub(cubic.end(), cubic.start()), trim.pieces[side.pieces.start].speed);
        match side.round {
            Some(round) if is_plane => Self::Circle(round.centre, round.radius),
            _ if is_plane => Self::Line(cubic.start(), unit(chord)),
            _ => Self::Line(
                cubic.start(),
                if (chord[0] * speed[0]).abs() > (chord[1] * speed[1]).abs() { [1.0, 0.0] } else { [0.0, 1.0] },
            ),
        }
    }

    /// Bounds the steps in each parameter from a side to this. The rounding is within the trim's.
    fn steps_from(self, side: &Side, trim: &Trim) -> Option<[f64; 2]> {
        let steps = match (self, side.round) {
            (Self::Circle(centre, radius), Some(own)) => {
                [distance(centre, own.centre) + (radius - own.radius).abs() + own.thickness; 2]
            }
            (Self::Line(origin, [u, v]), None) => {
                let heights =
                    trim.pieces[side.pieces.start].cubic.0.map(|point| dot(sub(point, origin), [-v, u]).abs());
                let height = heights.into_iter().fold(0.0, certisect_interval::counted::worst);
                [v, u].map(|share| height * share.abs())
            }
            _ => return None,
        };
        Some([0, 1].map(|k| up(steps[k] + trim.rounding()[k] / 1024.0)))
    }

    fn in_space(self, surface: &Elementary) -> Option<(Frame, Option<f64>)> {
        let (own, [x, y, z]) = (surface.frame(), surface.frame().axes());
        let is_round = matches!(surface.kind(), ElementaryKind::Sphere { .. } | ElementaryKind::Torus { .. });
        let (origin, axis, radius) = match self {
            Self::Circle(centre, radius) => (surface.point_at(centre), z, Some(radius)),
            Self::Line(at, [u, v]) if surface.kind() == ElementaryKind::Plane => {
                (surface.point_at(at), add(scale(x, u), scale(y, v)), None)
            }
            Self::Line(at, [_, 0.0]) => {
                let [a, b, height] = own.to_local(surface.point_at(at));
                (own.to_model([0.0, 0.0, height]), z, Some(a.hypot(b)))
            }
            Self::Line([u, _], _) if is_round => {
                let [top, bottom] = [0.5, -0.5].map(|half| surface.point_at([u, half * std::f64::consts::PI]));
                let outward = add(scale(x, u.cos()), scale(y, u.sin()));
                (scale(add(top, bottom), 0.5), cross(outward, z), Some(0.5 * distance(top, bottom)))
            }
            Self::Line(at, _) => {
                let (point, [_, ruling]) = certisect_geometry::Surface::from(*surface).derivatives_at(at)?;
                (point, ruling, None)
            }
        };
        Some((Frame::new(origin, axis).ok()?, radius))
    }
}

/// The carriers of a face's edges, and the indices of the sides that have none. Sides that are no edges are in neither.
pub(crate) fn carriers(member: &Member, surface: &Elementary, trim: &Trim, width: f64) -> (Vec<Carrier>, Vec<usize>) {
    let (mut carriers, mut others) = (Vec::<Carrier>::new(), Vec::new());
    // Placing a carrier takes fewer than 64 roundings of the face's largest coordinate.
    let reach =
        member.bounds.map_or(f64::INFINITY, |bounds| bounds.largest_coordinate()) + norm(surface.frame().origin());
    let (placing, limit) = (Bound::counted(64.0 * UNIT * reach), 2.0 * ROUND_SLACKS * trim.slack);
    for (index, side) in trim.sides.iter().enumerate() {
        let piece = &trim.pieces[side.pieces.start.midpoint(side.pieces.end)];
        let room = widened(trim.domain, trim.band(piece.speed, width));
        let stray = |course: Course| {
            Some(member.drift(course.steps_from(side, trim)?.map(Bound::counted)))
                .filter(|stray| stray.is_within(limit))
        };
        if !trim.pieces[side.pieces.clone()].iter().any(|piece| meet(&piece.cubic.bounds(), &room)) {
            continue;
        }
        let mut known = carriers.iter_mut().rev().take(KEPT_CARRIERS);
        if let Some((carrier, own)) = known.find_map(|carrier| stray(carrier.course).map(|own| (carrier, own))) {
            carrier.stray = carrier.stray.max(own + placing);
            carrier.sides.push(index);
            continue;
        }
        let course = Course::of(side, trim, surface.kind() == ElementaryKind::Plane);
        let length = side.pieces.len() as f64
            * norm([0, 1].map(|k| (piece.cubic.end()[k] - piece.cubic.start()[k]) * piece.speed[k]));
        match stray(course).filter(|_| length > width).zip(course.in_space(surface)) {
            Some((own, (frame, radius))) => {
                carriers.push(Carrier { frame, radius, stray: own + placing, sides: vec![index], course })
            }
            None => others.push(index),
        }
    }
    (carriers, others)
}
