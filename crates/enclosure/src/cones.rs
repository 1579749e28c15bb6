//! Proves a block of a spline one-to-one from the legs of its net (*Cones* in `docs/proofs/enclosure.md`).

use std::ops::RangeInclusive;

use certisect_geometry::NurbsSurface;
use certisect_interval::Interval;
use certisect_interval::counted::V4;

/// Whether the polynomial surface is one-to-one where only these rows and columns of its net shape it. It must be
/// continuous there.
pub(crate) fn are_apart(surface: &NurbsSurface, [rows, columns]: [RangeInclusive<usize>; 2]) -> bool {
    let (points, stride) = (surface.control_points(), surface.counts()[1]);
    let legs = |k: usize| {
        let columns = *columns.start()..*columns.end() + 1 - k;
        let starts = (*rows.start()..*rows.end() + k).flat_map(move |i| columns.clone().map(move |j| i * stride + j));
        starts.map(move |start| [start, start + [stride, 1][k]].map(|index| points[index]))
    };
    let direction = |[from, to]: [[f64; 3]; 2]| (V4::spatial(to) - V4::spatial(from)).normalised();
    let [u, v] = [0, 1].map(|k| legs(k).map(direction).fold(V4::ZERO, |sum, own| sum + own).normalised());
    let forms = [v.cross(u.cross(v)), u.cross(v).cross(u)];
    let slants = |k: usize| {
        legs(k).try_fold(Interval::ZERO, |slants, [from, to]| {
            let leg = [0, 1, 2].map(|axis| Interval::point(to[axis]) - from[axis]);
            let [along, across] =
                [forms[k], forms[1 - k]].map(|form| leg[0] * form[0] + leg[1] * form[1] + leg[2] * form[2]);
            (along.lo() > 0.0).then(|| slants.hull(across / along))
        })
    };
    let is_proper =
        surface.weights().is_none() && !surface.degree().contains(&0) && forms.iter().all(|form| form.is_finite());
    is_proper && slants(0).is_some_and(|first| slants(1).is_some_and(|second| (first * second).hi() < 1.0))
}
