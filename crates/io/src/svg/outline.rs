//! Faint lines that suggest the shapes behind a result.

use crate::polyline::polyline;
use certisect_geometry::known::KnownShape;
use certisect_geometry::{Bounds, Curve, Elementary, Shape, Surface};
use certisect_space::vector::{add, dot, scale, sub};

/// Lines on the shapes. An unbounded plane is shown around `found`; implicit shapes are not shown.
pub(super) fn outlines(shapes: &[Shape], found: Option<Bounds>) -> Vec<Vec<[f64; 3]>> {
    // The more shapes, the fewer lines on each.
    let cells = (12.0 / (shapes.len() as f64).sqrt()).ceil() as usize;
    let mut lines = Vec::new();
    for shape in shapes {
        match shape.known() {
            KnownShape::Point(point) => lines.push(vec![point.position(); 2]),
            KnownShape::Curve(Curve::Nurbs(curve)) => lines.push(polyline(curve, 1e-4 * curve.bounds().size())),
            KnownShape::Curve(curve) => {
                lines.extend(curve.domain().map(|range| sample(range, 40 * cells, |t| curve.point_at(t))))
            }
            KnownShape::Surface(Surface::Elementary(plane)) if plane.domain().is_none() => {
                lines.extend(found.filter(|_| shapes.len() == 1).map(|found| sheet(plane, found)));
            }
            KnownShape::Surface(surface) => {
                let Some([u_range, v_range]) = surface.domain() else { continue };
                let count = (8 * cells).max(16);
                lines.extend(steps(u_range, cells).map(|u| sample(v_range, count, |v| surface.point_at([u, v]))));
                lines.extend(steps(v_range, cells).map(|v| sample(u_range, count, |u| surface.point_at([u, v]))));
            }
        }
    }
    lines
}

fn steps([lo, hi]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..=count).map(move |i| lo + (hi - lo) * i as f64 / count as f64)
}

fn sample(range: [f64; 2], count: usize, point_at: impl Fn(f64) -> Option<[f64; 3]>) -> Vec<[f64; 3]> {
    steps(range, count).filter_map(point_at).filter(|point| point.iter().all(|x| x.is_finite())).collect()
}

/// A rectangle of the plane, a little larger than `around`.
fn sheet(plane: &Elementary, around: Bounds) -> Vec<[f64; 3]> {
    let [x, y, normal] = plane.frame().axes();
    let center = sub(around.center(), scale(normal, dot(normal, sub(around.center(), plane.frame().origin()))));
    let sides = around.ranges().map(|[lo, hi]| hi - lo);
    let [x, y] = [x, y].map(|axis| scale(axis, 0.5 * dot(axis.map(f64::abs), sides) + 0.05 * around.size()));
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
    corners.iter().map(|&[u, v]| add(center, add(scale(x, u), scale(y, v)))).collect()
}
