//! The plane, cylinder, cone, sphere or torus that a surface seems to lie on.

use certisect_brep::inner::likeness;
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, Surface};
use certisect_space::vector::{add, scale};

use crate::proof::carrier::{Carrier, Profile};

pub(crate) fn carrier_of(surface: &Surface) -> Option<Carrier> {
    let [_, v] = surface.domain()?;
    Some(match surface {
        Surface::Elementary(elementary) => of_elementary(elementary, v[0].midpoint(v[1])),
        _ => of_elementary(&likeness(surface)?, 0.0),
    })
}

pub(crate) fn of_elementary(surface: &Elementary, height: f64) -> Carrier {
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
