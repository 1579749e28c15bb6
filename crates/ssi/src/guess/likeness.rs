//! A guess of the plane, cylinder, cone, sphere or torus that a surface lies on.

use certisect_bernstein::blossom::mix;
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, ElementaryKind, Frame, Surface};
use certisect_space::ranges::around;
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub, unit};

use crate::steer::LIKENESS_FIT;

type Position = [f64; 3];

/// The places along each parameter at which a surface is sampled. They avoid its ends, which may be poles or one seam.
const SHARES: [f64; 5] = [0.03, 0.23, 0.41, 0.63, 0.83];

fn samples(surface: &Surface) -> Option<[[Position; 5]; 5]> {
    let [u, v] = surface.domain()?;
    let point = |s: f64, t: f64| surface.point_at([mix(u[0], u[1], s), mix(v[0], v[1], t)]).unwrap_or([f64::NAN; 3]);
    Some(SHARES.map(|s| SHARES.map(|t| point(s, t))))
}

/// The mean distance of some points from the whole of `model`.
fn mean_miss(points: &[Position], model: &Elementary) -> f64 {
    let miss = |&point: &Position| {
        let [x, y, z] = model.frame().to_local(point);
        match model.known() {
            KnownKind::Plane => z,
            KnownKind::Cylinder { radius } => norm([x, y]) - radius,
            KnownKind::Cone { radius, half_angle } => (norm([x, y]) - radius) * half_angle.cos() - z * half_angle.sin(),
            KnownKind::Sphere { radius } => norm([x, y, z]) - radius,
            KnownKind::Torus { major_radius, minor_radius } => norm([norm([x, y]) - major_radius, z]) - minor_radius,
        }
    };
    points.iter().map(miss).map(f64::abs).sum::<f64>() / points.len() as f64
}

/// Whether a surface seems to be within `gap` of the whole of `model`.
pub fn seems_on(surface: &Surface, model: &Elementary, gap: f64) -> bool {
    samples(surface).is_some_and(|grid| mean_miss(grid.as_flattened(), model) <= gap)
}

/// The surface that this one seems to be a part of. Its domain means nothing.
pub fn likeness(surface: &Surface) -> Option<Elementary> {
    let grid = samples(surface)?;
    let points = grid.as_flattened();
    let size = norm(around(points.iter().copied()).map(|[low, high]| high - low));
    let columns: [[Position; 5]; 5] = std::array::from_fn(|j| grid.map(|row| row[j]));
    let normal = unit(cross(sub(grid[4][2], grid[0][2]), sub(grid[2][4], grid[2][0])));
    let round =
        [(grid[2], columns[2]), (columns[2], grid[2])].into_iter().flat_map(|(turn, profile)| revolved(turn, profile));
    // A later kind must be clearly better, since a plane is also a huge sphere.
    let mut best: Option<(f64, Elementary)> = None;
    for (kind, origin, axis, radius) in [(ElementaryKind::Plane, grid[2][2], normal, 0.0)].into_iter().chain(round) {
        let Ok(model) = Frame::new(origin, axis).and_then(|frame| Elementary::new(kind, frame, [[0.0, 1.0]; 2])) else {
            continue;
        };
        let miss = mean_miss(points, &model) + 1e-11 * size + 1e-12 * (norm(origin) + radius);
        if miss < best.map_or(LIKENESS_FIT * size, |best| best.0 / 4.0) {
            best = Some((miss, model));
        }
    }
    best.map(|best| best.1)
}

/// The centre and the unit normal of the circle through three points.
fn circle([a, b, c]: [Position; 3]) -> (Position, Position) {
    let (first, second) = (sub(b, a), sub(c, a));
    let normal = cross(first, second);
    let lever = cross(sub(scale(second, dot(first, first)), scale(first, dot(second, second))), normal);
    (add(a, scale(lever, 0.5 / dot(normal, normal))), unit(normal))
}

/// The kinds, origins, axes and sizes of the surfaces that `profile` would make if it were turned as `turn` is.
fn revolved(turn: [Position; 5], profile: [Position; 5]) -> [(ElementaryKind, Position, Position, f64); 4] {
    let (origin, axis) = circle([turn[0], turn[2], turn[4]]);
    let meridian = [0, 2, 4].map(|k| {
        let offset = sub(profile[k], origin);
        [norm(cross(offset, axis)), dot(offset, axis), 0.0]
    });
    let half_angle = ((meridian[2][0] - meridian[0][0]) / (meridian[2][1] - meridian[0][1])).atan();
    let (centre, radius) = (circle(meridian).0, meridian[1][0]);
    let (middle, major_radius, minor_radius) =
        (add(origin, scale(axis, centre[1])), centre[0].abs(), distance(centre, meridian[1]));
    [
        (ElementaryKind::Cylinder { radius }, origin, axis, radius),
        (ElementaryKind::Cone { radius, half_angle }, origin, axis, radius),
        (ElementaryKind::Sphere { radius: minor_radius }, middle, axis, minor_radius),
        (ElementaryKind::Torus { major_radius, minor_radius }, middle, axis, major_radius + minor_radius),
    ]
}
