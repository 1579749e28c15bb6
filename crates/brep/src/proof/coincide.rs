//! Recognises two faces on one surface, which the general method would have to cover with charts.

use std::array::from_fn;

use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, Surface};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::{dot, sub};

use super::patchwork::{Enclosure, longest, sides};

/// A proved bound on how far each point of `a` is from `b` continued beyond its domain, if the two are plainly alike.
/// See "One surface" in docs/proofs/brep.md.
pub(crate) fn separation(a: &Surface, b: &Surface) -> Option<Bound> {
    match (a, b) {
        (Surface::Elementary(a), Surface::Elementary(b)) => elementary(a, b),
        (Surface::Nurbs(a), Surface::Nurbs(b)) => (a == b).then_some(Bound::ZERO),
        _ => None,
    }
}

fn elementary(a: &Elementary, b: &Elementary) -> Option<Bound> {
    let ([u, v], axes) = (sides(a.domain()?), b.frame().enclosed_axes());
    let in_b = |vector: Enclosure| axes.map(|axis| dot(vector, axis));
    let [from, to] = [b, a].map(|surface| surface.frame().origin().map(Interval::point));
    let origin = in_b(sub(to, from));
    let [x, y, z] = a.frame().enclosed_axes().map(in_b);
    let across = |vector: Enclosure| longest([vector[0], vector[1], Interval::ZERO]);
    let differ = |first: f64, second: f64| Bound::magnitude(Interval::point(first) - second);
    Some(match (a.known(), b.known()) {
        (KnownKind::Plane, KnownKind::Plane) => Bound::magnitude(origin[2] + x[2] * u + y[2] * v),
        (KnownKind::Cylinder { radius }, KnownKind::Cylinder { radius: other }) => {
            across(from_fn(|k| origin[k] + z[k] * v)) + across(z) * radius + differ(radius, other)
        }
        (KnownKind::Sphere { radius }, KnownKind::Sphere { radius: other }) => differ(radius, other) + longest(origin),
        (
            KnownKind::Torus { major_radius, minor_radius },
            KnownKind::Torus { major_radius: major, minor_radius: minor },
        ) => {
            let turn = across(z) * (Interval::point(major_radius) + minor_radius).mag() * 2.0;
            turn + differ(major_radius, major) + differ(minor_radius, minor) + longest(origin)
        }
        _ if a.kind() == b.kind() && a.frame() == b.frame() => Bound::ZERO,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use certisect_geometry::{ElementaryKind, Frame};

    use super::*;
    use crate::chart::Chart;

    #[test]
    fn no_point_is_further_than_the_separation() {
        let kinds = |grown: f64| {
            let (radius, major_radius) = (2.0 + grown, 5.0 - grown);
            let torus = ElementaryKind::Torus { major_radius, minor_radius: radius };
            [ElementaryKind::Plane, ElementaryKind::Cylinder { radius }, ElementaryKind::Sphere { radius }, torus]
        };
        for [shift, tilt, grown] in [[0.0; 3], [1e-3, 0.0, 0.0], [0.0, 1e-3, 0.0], [0.0, 0.0, 1e-3]] {
            let frames = [
                Frame::new([1.0, 2.0, 3.0], [2.0, 1.0, 2.0]),
                Frame::new([1.0 + shift, 2.0, 3.0], [-2.0, tilt - 1.0, -2.0]),
            ];
            let frames = frames.map(Result::unwrap);
            for kinds in kinds(0.0).into_iter().zip(kinds(grown)).map(<[_; 2]>::from) {
                let [a, b] =
                    [0, 1].map(|k| Elementary::new(kinds[k], frames[k], [[0.0, 6.0], [-1.5, 1.5]]).unwrap().into());
                let (bound, chart) = (separation(&a, &b).unwrap().get(), Chart::new(&b, 0.0, None).unwrap());
                let at = |k: u32| a.point_at([f64::from(k / 13) / 4.0, f64::from(k % 13) / 4.0 - 1.5]).unwrap();
                let furthest = (0..325).map(|k| chart.project(at(k), None).1).fold(0.0, f64::max);
                assert!(furthest <= bound + 1e-14 && bound <= 4.0 * furthest + 1e-13, "{kinds:?}: {furthest} {bound}");
            }
        }
    }
}
