//! Recognises two faces on one surface, which the general method would have to cover with charts.

use std::array::from_fn;

use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, ElementaryKind, NurbsSurface, Surface};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::{dot, sub};
use certisect_ssi::{distance_to_whole, seems_on};

use super::image::height_over;
use super::patchwork::{Enclosure, longest, sides};

use crate::member::Member;

/// A bound of at most `gap` on the distance between two faces' surfaces, if they are plainly one.
pub(crate) fn one_surface(members: [&Member; 2], gap: f64) -> Option<Bound> {
    let surfaces = [members[0].surface()?, members[1].surface()?];
    let is_elementary = surfaces.map(|surface| matches!(surface, Surface::Elementary(_)));
    separation(surfaces[0], surfaces[1]).filter(|apart| apart.is_within(gap)).or_else(|| {
        let model = members[usize::from(is_elementary[1])].likeness().filter(|_| is_elementary != [true; 2])?;
        let others = || (0..2).filter(|&side| !is_elementary[side]);
        others().all(|side| seems_on(surfaces[side], model, gap)).then_some(())?;
        let goal = gap / others().count() as f64;
        others().try_fold(Bound::ZERO, |sum, side| {
            Some(sum + distance_to_whole(members[side].patchwork()?.sheet(), model, goal)?)
        })
    })
}

/// A proved bound on how far each point of `a` is from `b` continued beyond its domain, if the two are plainly alike.
/// See "One surface" in docs/proofs/brep.md.
fn separation(a: &Surface, b: &Surface) -> Option<Bound> {
    match (a, b) {
        (Surface::Elementary(a), Surface::Elementary(b)) => elementary(a, b),
        (Surface::Nurbs(a), Surface::Nurbs(b)) if a == b => Some(Bound::ZERO),
        (Surface::Nurbs(a), Surface::Nurbs(b)) => alike(a, b),
        (Surface::Nurbs(spline), Surface::Elementary(plane)) | (Surface::Elementary(plane), Surface::Nurbs(spline)) => {
            // The surface is in the hull of its control points.
            (plane.kind() == ElementaryKind::Plane).then(|| height_over(plane.frame(), spline.control_points()))?
        }
        _ => None,
    }
}

/// For splines with the same basis, in any orientation of their nets, the greatest distance of two control points.
fn alike(a: &NurbsSurface, b: &NurbsSurface) -> Option<Bound> {
    let turned = |turn: usize| {
        let (axes, flips) = ([turn & 1, !turn & 1], [turn & 2 != 0, turn & 4 != 0]);
        let has_basis = |k: usize| {
            let [own, other] = [a.knots(k), b.knots(axes[k])];
            let sum = Interval::point(own[0]) + other[other.len() - 1];
            let is_mirrored = |(&own, &other): (&f64, &f64)| sum.width() == 0.0 && Interval::point(own) + other == sum;
            a.degree()[k] == b.degree()[axes[k]]
                && own.len() == other.len()
                && if flips[k] { own.iter().zip(other.iter().rev()).all(is_mirrored) } else { own == other }
        };
        (has_basis(0) && has_basis(1)).then_some(())?;
        let [rows, columns] = a.counts();
        (0..rows * columns).try_fold(Bound::ZERO, |furthest, own| {
            let at = [own / columns, own % columns];
            let at: [usize; 2] = from_fn(|k| if flips[k] { a.counts()[k] - 1 - at[k] } else { at[k] });
            let other = at[axes[0]] * b.counts()[1] + at[axes[1]];
            let weights = [(a, own), (b, other)].map(|(spline, index)| spline.weights().map_or(1.0, |all| all[index]));
            let points = [a.control_points()[own], b.control_points()[other]].map(|point| point.map(Interval::point));
            (weights[0] == weights[1]).then(|| furthest.max(longest(sub(points[0], points[1]))))
        })
    };
    (0..8).filter_map(turned).reduce(Bound::min)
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
    fn splines_are_as_far_apart_as_their_nets_in_any_orientation() {
        let point = |i: usize, j: usize| [i as f64, j as f64, (i * i * j) as f64];
        let patch = |[rows, columns]: [usize; 2], point: &dyn Fn(usize, usize) -> [f64; 3]| -> Surface {
            let net = (0..rows).map(|i| (0..columns).map(|j| point(i, j)).collect()).collect();
            NurbsSurface::bezier(net, None).unwrap().into()
        };
        let raised = |i: usize, j: usize| [i as f64, j as f64, point(i, j)[2] + 0.125 * f64::from(i == 1 && j == 3)];
        let (a, turned) = (patch([3, 4], &point), patch([4, 3], &|j, i| raised(2 - i, j)));
        assert!((0.125..0.1251).contains(&separation(&a, &turned).unwrap().get()));
        let plane = Elementary::plane(Frame::default()).into();
        assert!((12.0..12.001).contains(&separation(&plane, &a).unwrap().get()));
    }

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
