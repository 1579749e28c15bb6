//! What follows from the definition of a surface, without any search. See "Cutting" and "Culling" in docs/proofs/brep.md.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, ElementaryKind, Error, NurbsSurface, OffsetSurface, Surface};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::ranges::Ranges;

/// The same surface, with the same parameters, over `domain` or a little more. Nothing is rounded.
pub(crate) fn restricted(surface: &Surface, domain: Ranges<2>) -> Result<Surface, Error> {
    Ok(match surface {
        Surface::Elementary(surface) => Elementary::new(surface.kind(), *surface.frame(), domain)?.into(),
        Surface::Offset(offset) => OffsetSurface::new(restricted(offset.base(), domain)?, offset.distance())?.into(),
        Surface::Nurbs(surface) => surface.spans_over(domain)?.into(),
        _ => surface.clone(),
    })
}

/// The sphere of a part that comes near a pole, with its seam opposite that part.
///
/// Its parameters are below four times the part's greatest, which the rounding of a band has room for.
pub(crate) fn whole_sphere(surface: &Surface) -> Option<Surface> {
    let (Surface::Elementary(part), [u, v]) = (surface, surface.domain()?) else { return None };
    let start = if part.is_full_turn(0) { u[0] } else { u[0].midpoint(u[1]) - PI };
    let is_wide = [u, v].iter().all(|[low, high]| high.max(-low) >= 1.5);
    let whole = Elementary::new(part.kind(), *part.frame(), [[start, start + TAU], [-FRAC_PI_2, FRAC_PI_2]]);
    whole.ok().filter(|_| is_wide && matches!(part.kind(), ElementaryKind::Sphere { .. })).map(Surface::from)
}

/// Whether the surface cannot meet itself, except at seams, poles and apexes.
pub(crate) fn is_embedded(surface: &Surface) -> bool {
    let Surface::Elementary(surface) = surface else { return false };
    !matches!(surface.kind(), ElementaryKind::Torus { major_radius, minor_radius } if major_radius <= minor_radius)
}

/// Bounds the lengths of both partial derivatives.
pub(crate) fn top_speed(surface: &Surface) -> [Bound; 2] {
    let Surface::Elementary(elementary) = surface else {
        return if let Surface::Nurbs(nurbs) = surface { spline_speed(nurbs) } else { [Bound::INFINITE; 2] };
    };
    let heights = elementary.domain().map_or(Interval::ENTIRE, |[_, [low, high]]| Interval::new(low, high));
    let speeds = match elementary.known() {
        KnownKind::Plane => [1.0; 2],
        KnownKind::Cylinder { radius } => [radius, 1.0],
        KnownKind::Sphere { radius } => [radius; 2],
        KnownKind::Torus { major_radius, minor_radius } => [major_radius + minor_radius, minor_radius],
        KnownKind::Cone { radius, half_angle } => {
            let slope = Interval::point(half_angle).tan();
            [(heights * slope + radius).mag(), slope.mag() + 1.0]
        }
    };
    speeds.map(Bound::counted)
}

fn spline_speed(surface: &NurbsSurface) -> [Bound; 2] {
    let diameter =
        surface.bounds().ranges().iter().fold(Interval::ZERO, |sum, &[low, high]| sum + (Interval::point(high) - low));
    let weights = surface.weights().unwrap_or(&[1.0]).iter().map(|&weight| Interval::point(weight));
    let weights = weights.fold(Interval::EMPTY, Interval::hull);
    [0, 1].map(|axis| {
        let (degree, knots) = (surface.degree()[axis], surface.knots(axis));
        let supports = knots[1..knots.len() - 1].windows(degree + 1).filter(|window| window[0] < window[degree]);
        let narrowest =
            supports.map(|window| (Interval::point(window[degree]) - window[0]).lo()).fold(f64::MAX, f64::min);
        Bound::magnitude(diameter * weights.hi() / weights.lo() * (2 * degree) as f64 / narrowest)
    })
}

#[cfg(test)]
mod tests {
    use certisect_geometry::{Elementary, Frame};
    use certisect_space::vector::norm;

    use super::*;

    #[test]
    fn no_derivative_exceeds_the_top_speed() {
        let net = [vec![[0.0; 3], [0.0, 1.0, 0.0]], vec![[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]];
        let knots = [vec![0.0, 0.0, 0.01, 0.01], vec![0.0, 0.0, 1.0, 1.0]];
        let skewed = NurbsSurface::from_flat([1, 1], knots, [2, 2], net.concat(), Some(vec![1.0, 1.0, 50.0, 50.0]));
        let surfaces: [Surface; 3] = [
            skewed.unwrap().into(),
            Elementary::cone(Frame::default(), 1.0, 1.2, [0.0, 3.0]).unwrap().into(),
            Elementary::torus(Frame::default(), 3.0, 2.0).unwrap().into(),
        ];
        for surface in surfaces {
            let [u, v] = surface.domain().unwrap();
            for at in [[u[0], v[0]], [u[0], v[1]], [u[1], v[1]]] {
                let slopes = surface.derivatives_at(at).unwrap().1;
                assert!((0..2).all(|k| norm(slopes[k]) <= top_speed(&surface)[k].get()), "{surface:?}");
            }
        }
    }
}
