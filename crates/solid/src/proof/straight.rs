//! The rims of planes, and those that follow a parameter of a quadric or a torus. See "Rims" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_bernstein::blossom::mix;
use certisect_brep::inner::interpolate;
use certisect_geometry::Elementary;
use certisect_geometry::known::KnownKind;
use certisect_interval::Interval;
use certisect_interval::counted::up;
use certisect_space::vector::{add, scale, sub};

use super::allowance::{ROUNDING, magnitude};
use crate::cubic::{Cubic, Position, Uv};

/// The most arcs that are turned one from the other, whose roundings the allowance has room for.
const MOST_ARCS: f64 = 80.0;
/// A cubic through four evenly spaced points misses by at most its curve's fourth derivative over this.
pub const INTERPOLATION: f64 = 1944.0;

/// Cubics in space for equal parts of a cubic of parameters, and a bound on their distance at each parameter.
///
/// The cubic may be `fuzz` from where it is said to be. None unless that bound is about `goal` or less.
pub(crate) fn image(surface: &Elementary, cubic: Cubic<2>, fuzz: Uv, goal: f64) -> Option<(Vec<Cubic<3>>, f64)> {
    let (frame, kind) = (surface.frame(), surface.known());
    let allowance = |size: f64| ROUNDING * (magnitude(&frame.origin()) + size);
    if let KnownKind::Plane = kind {
        let error = allowance(magnitude(cubic.as_flattened())) + fuzz[0] + fuzz[1];
        return Some((vec![cubic.map(|[u, v]| frame.to_model([u, v, 0.0]))], up(error)));
    }
    let (start, step) = (cubic[0], sub(cubic[3], cubic[0]));
    let axis = usize::from(step[1].abs() > step[0].abs());
    let stray = |k: usize| {
        let even = |i: usize| if k == axis { mix(start[k], cubic[3][k], i as f64 / 3.0) } else { start[k] };
        (1..4).map(|i| (cubic[i][k] - even(i)).abs()).fold(0.0, f64::max) + 2.0 * fuzz[k]
    };
    let turn = |angle: f64| [Interval::point(angle).cos().mid(), Interval::point(angle).sin().mid()];
    // The distance from the axis and the height, and bounds of the speeds anywhere near.
    let (meridian, speeds): (&dyn Fn(f64) -> Uv, Uv) = match kind {
        KnownKind::Cylinder { radius } => (&move |v| [radius, v], [radius, 1.0]),
        KnownKind::Cone { radius, half_angle } => {
            let slope = Interval::point(half_angle).tan().mid();
            let widest = cubic.iter().map(|at| (radius + at[1] * slope).abs()).fold(0.0, f64::max);
            (&move |v| [radius + v * slope, v], [widest + slope.abs() * stray(1), 1.0 + slope.abs()])
        }
        KnownKind::Sphere { radius } => (&move |v| scale(turn(v), radius), [radius; 2]),
        KnownKind::Torus { major_radius: major, minor_radius: minor } => {
            (&move |v| add(scale(turn(v), minor), [major, 0.0]), [major + minor, minor])
        }
        KnownKind::Plane => return None,
    };
    let drift = speeds[0] * stray(0) + speeds[1] * stray(1);
    (drift <= goal / 4.0).then_some(())?;
    let error = drift + allowance(speeds[0] + speeds[1] * (1.0 + start[1].abs().max(cubic[3][1].abs())));
    let place = |[cos, sin]: Uv, [radial, height]: Uv| frame.to_model([radial * cos, radial * sin, height]);
    let (outward, section) = (turn(start[0]), meridian(start[1]));
    let (radius, first, point): (f64, Uv, &dyn Fn(Uv) -> Position) = match kind {
        _ if axis == 0 => (section[0].abs(), outward, &|round| place(round, section)),
        KnownKind::Sphere { radius } => (radius, turn(start[1]), &move |round| place(outward, scale(round, radius))),
        KnownKind::Torus { major_radius: major, minor_radius: minor } => {
            (minor, turn(start[1]), &move |round| place(outward, add(scale(round, minor), [major, 0.0])))
        }
        _ => {
            let [from, to] = [section, meridian(cubic[3][1])].map(|at| place(outward, at));
            return Some((vec![from_fn(|i| mix(from, to, i as f64 / 3.0))], up(error)));
        }
    };
    let count = (step[axis].abs() * (radius / INTERPOLATION / (0.75 * goal)).sqrt().sqrt()).ceil().max(1.0);
    (count <= MOST_ARCS).then_some(())?;
    let (angle, mut round) = (step[axis] / count, first);
    let [cos, sin] = turn(angle / 3.0);
    let arc = |_| {
        interpolate(from_fn(|i| {
            if i > 0 {
                round = [round[0] * cos - round[1] * sin, round[0] * sin + round[1] * cos];
            }
            point(round)
        }))
    };
    Some(((0..count as usize).map(arc).collect(), up(error + radius * angle.powi(4) / INTERPOLATION)))
}

#[cfg(test)]
mod tests {
    use certisect_geometry::{ElementaryKind, Frame};
    use certisect_space::vector::distance;

    use super::*;
    use crate::cubic;

    #[test]
    fn the_cubics_are_as_near_as_claimed_and_not_far_nearer() {
        let kinds = [
            ElementaryKind::Cylinder { radius: 2.0 },
            ElementaryKind::Cone { radius: 1.0, half_angle: -0.9 },
            ElementaryKind::Sphere { radius: 3.0 },
            ElementaryKind::Torus { major_radius: 4.0, minor_radius: 1.5 },
        ];
        let frame = Frame::new([5.0, -2.0, 1.0], [1.0, 2.0, 2.0]).unwrap();
        for (kind, ends) in kinds
            .into_iter()
            .flat_map(|kind| [[[5.0, 1.2], [0.3, 1.2]], [[2.0, -1.4], [2.0, 1.1]]].map(|it| (kind, it)))
        {
            let surface = Elementary::new(kind, frame, [[0.0, 6.0], [-1.5, 1.5]]).unwrap();
            let mut line: Cubic<2> = from_fn(|i| mix(ends[0], ends[1], i as f64 / 3.0));
            line[1] = add(line[1], [2e-8; 2]);
            let (nets, error) = image(&surface, line, [0.0; 2], 1e-6).unwrap();
            let miss = |k: usize| {
                let place = k as f64 / 16.0;
                let on_surface = surface.point_at(cubic::at(&line, place / nets.len() as f64));
                distance(on_surface, cubic::at(&nets[k / 16], place.fract()))
            };
            let most = (0..16 * nets.len()).map(miss).fold(0.0, f64::max);
            assert!(most <= error && error <= 8.0 * most && error <= 1e-6, "{kind:?}: {most} {error}");
        }
    }
}
