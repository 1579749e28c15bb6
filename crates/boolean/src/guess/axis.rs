//! An axis for a sphere's chart that keeps its poles out of the way.

use certisect_geometry::{Elementary, ElementaryKind, Frame, Surface};
use certisect_space::vector::{add, scale};

use crate::curve::Curve;
use crate::path::Path;
use crate::steer::{AXES, NARROW_FACE, POLE_CLEARANCES, THROUGH_POLE};

/// The same sphere about another axis, if a curve comes near one of its poles.
///
/// Beside a pole the angle round it swings by half a turn, which no reader of a file follows. Readers also take the wrong
/// side of a loop through a pole, unless the face is narrow. So only old seams, and the edges of such a face, may pass through one.
pub(crate) fn turned(surface: &Surface, curves: &[&Curve], tolerance: f64) -> Option<Surface> {
    let Surface::Elementary(own) = surface else { return None };
    let ElementaryKind::Sphere { radius } = own.kind() else { return None };
    let is_clear = |axis, share: f64, is_narrow: bool| {
        let poles = [radius, -radius].map(|side| add(own.frame().origin(), scale(axis, side)));
        let suits = |curve: &Curve, pole| {
            let is_seam = matches!(curve.borders[..], [(first, _), (second, _)] if first == second);
            curve.path.feet(pole, share * radius).is_empty()
                || (is_narrow || is_seam) && !curve.path.feet(pole, THROUGH_POLE * tolerance).is_empty()
        };
        poles.into_iter().all(|pole| curves.iter().all(|curve| suits(curve, pole)))
    };
    let ([x, y, z], [[from, to], _]) = (own.frame().axes(), own.domain()?);
    if is_clear(z, POLE_CLEARANCES[1], to - from < NARROW_FACE) {
        return None;
    }
    let spiral = (0..AXES).map(|k| {
        let (height, angle) = ((f64::from(k) + 0.5) / f64::from(AXES), 2.4 * f64::from(k) + 0.3);
        let across = (1.0 - height * height).sqrt();
        [across * angle.cos(), across * angle.sin(), height]
    });
    // About the normal of a circle, that follows a parameter.
    let normals =
        curves.iter().filter_map(|curve| if let Path::Arc(arc) = &curve.path { Some(arc.normal()) } else { None });
    let axes = normals.rev().take(4).chain([x, y]).chain(spiral);
    let axis = POLE_CLEARANCES.into_iter().find_map(|share| axes.clone().find(|&axis| is_clear(axis, share, false)))?;
    let frame = Frame::with_x_axis(own.frame().origin(), axis, [0.61, -0.73, 0.29]);
    Some(Elementary::sphere(frame.or_else(|_| Frame::new(own.frame().origin(), axis)).ok()?, radius).ok()?.into())
}
