//! The plane, cylinder, cone, sphere or torus that a surface seems to lie on.

use certisect_bernstein::blossom::mix;
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, Surface};
use certisect_space::ranges::around;
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub, unit};

use crate::cubic::Position;
use crate::proof::carrier::{Carrier, Profile};
use crate::steer::CARRIER_FIT;

/// The places along each parameter at which a spline is sampled. They avoid its ends, which may be poles or one seam.
const SHARES: [f64; 5] = [0.03, 0.23, 0.41, 0.63, 0.83];

pub(crate) fn carrier_of(surface: &Surface) -> Option<Carrier> {
    let [u, v] = surface.domain()?;
    if let Surface::Elementary(elementary) = surface {
        return Some(of_elementary(elementary, v[0].midpoint(v[1])));
    }
    let grid = SHARES.map(|s| SHARES.map(|t| surface.point_at([mix(u[0], u[1], s), mix(v[0], v[1], t)])));
    let grid = grid.map(|row| row.map(|point| point.unwrap_or([f64::NAN; 3])));
    let points = grid.as_flattened();
    let size = norm(around(points.iter().copied()).map(|[low, high]| high - low));
    let misses = |carrier: &Carrier| points.iter().map(|&point| carrier.value(point).abs()).sum::<f64>();
    let columns: [[Position; 5]; 5] = std::array::from_fn(|j| grid.map(|row| row[j]));
    let normal = unit(cross(sub(grid[4][2], grid[0][2]), sub(grid[2][4], grid[2][0])));
    let mut candidates = vec![Carrier::new(grid[2][2], normal, Profile::Plane)];
    candidates.extend(
        [(grid[2], columns[2]), (columns[2], grid[2])].into_iter().flat_map(|(turn, profile)| revolved(turn, profile)),
    );
    // A later kind must be clearly better, since a plane is also a huge sphere.
    let mut best: Option<(f64, Carrier)> = None;
    for carrier in candidates {
        let miss = misses(&carrier) / points.len() as f64 + 1e-11 * size + 1e-12 * carrier.magnitude();
        if miss < best.map_or(CARRIER_FIT * size, |best| best.0 / 4.0) {
            best = Some((miss, carrier));
        }
    }
    best.map(|best| best.1)
}

fn of_elementary(surface: &Elementary, height: f64) -> Carrier {
    let (mut origin, axis) = (surface.frame().origin(), surface.frame().axes()[2]);
    let profile = match surface.known() {
        KnownKind::Plane => Profile::Plane,
        KnownKind::Cylinder { radius } => Profile::cone(radius, 0.0),
        KnownKind::Sphere { radius } => Profile::Sphere { radius },
        KnownKind::Torus { major_radius: major, minor_radius: minor } => Profile::Torus { major, minor },
        KnownKind::Cone { radius, half_angle } => {
            let radius = radius + height * half_angle.tan();
            origin = add(origin, scale(axis, height));
            Profile::cone(radius.abs(), half_angle.tan() * radius.signum())
        }
    };
    Carrier::new(origin, axis, profile)
}

/// The centre and the unit normal of the circle through three points.
fn circle([a, b, c]: [Position; 3]) -> (Position, Position) {
    let (first, second) = (sub(b, a), sub(c, a));
    let normal = cross(first, second);
    let lever = cross(sub(scale(second, dot(first, first)), scale(first, dot(second, second))), normal);
    (add(a, scale(lever, 0.5 / dot(normal, normal))), unit(normal))
}

/// The surfaces that `profile` would make if it were turned as `turn` is.
fn revolved(turn: [Position; 5], profile: [Position; 5]) -> [Carrier; 4] {
    let (origin, axis) = circle([turn[0], turn[2], turn[4]]);
    let meridian = [0, 2, 4].map(|k| {
        let offset = sub(profile[k], origin);
        [norm(cross(offset, axis)), dot(offset, axis), 0.0]
    });
    let slope = (meridian[2][0] - meridian[0][0]) / (meridian[2][1] - meridian[0][1]);
    let centre = circle(meridian).0;
    let (middle, minor) = (add(origin, scale(axis, centre[1])), distance(centre, meridian[1]));
    [
        Carrier::new(origin, axis, Profile::cone(meridian[1][0], 0.0)),
        Carrier::new(origin, axis, Profile::cone(meridian[1][0], slope)),
        Carrier::new(middle, axis, Profile::Sphere { radius: minor }),
        Carrier::new(middle, axis, Profile::Torus { major: centre[0].abs(), minor }),
    ]
}
