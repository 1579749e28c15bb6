//! Random primitives, and which points they hold.

use crate::random::Random;
use certisect::Frame;
use certisect::boolean::{BooleanError, cone, cuboid, cylinder, sphere, torus};
use certisect::solid::Solid;
use std::array::from_fn;
use std::fmt;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Box([f64; 3]),
    Cylinder { radius: f64, height: f64 },
    Cone { radii: [f64; 2], height: f64 },
    Sphere(f64),
    Torus([f64; 2]),
}

pub struct Primitive {
    kind: Kind,
    frame: Frame,
}

impl Primitive {
    /// On the grid every measure is a whole number, and every axis is one of the model's.
    pub fn draw(random: &mut Random, is_on_grid: bool) -> Self {
        let (kind, tip) = (random.below(7), random.below(3));
        let mut number = |low: f64, high: f64| match is_on_grid {
            true => low + random.below((high - low) as usize + 1) as f64,
            false => random.between(low, high),
        };
        let kind = match kind {
            0 | 1 => Kind::Box(from_fn(|_| number(1.0, 6.0))),
            2 | 3 => Kind::Cylinder { radius: number(1.0, 3.0), height: number(1.0, 6.0) },
            4 => Kind::Cone {
                radii: [number(1.0, 3.0), if tip == 0 { number(1.0, 3.0) } else { 0.0 }],
                height: number(1.0, 6.0),
            },
            5 => Kind::Sphere(number(1.0, 4.0)),
            _ => {
                let minor = number(1.0, 2.0);
                Kind::Torus([minor + number(1.0, 2.0), minor])
            }
        };
        let origin = from_fn(|_| number(-2.0, 2.0));
        let (axis, sign) = (random.below(3), if random.coin() { 1.0 } else { -1.0 });
        let [z, x] = [axis, (axis + 1) % 3].map(|along| {
            from_fn(|k| if is_on_grid { sign * f64::from(k == along) + 0.0 } else { random.between(-1.0, 1.0) })
        });
        Self { kind, frame: Frame::with_x_axis(origin, z, x).unwrap_or_default() }
    }

    pub fn solid(&self) -> Result<Solid, BooleanError> {
        match self.kind {
            Kind::Box(size) => cuboid(self.frame, size),
            Kind::Cylinder { radius, height } => cylinder(self.frame, radius, height),
            Kind::Cone { radii, height } => cone(self.frame, radii, height),
            Kind::Sphere(radius) => sphere(self.frame, radius),
            Kind::Torus([major, minor]) => torus(self.frame, major, minor),
        }
    }

    /// Negative inside, and no greater in magnitude than the distance from the boundary.
    pub fn level(&self, point: [f64; 3]) -> f64 {
        let local @ [x, y, z] = self.frame.to_local(point);
        let (radial, slab) = (x.hypot(y), |at: f64, width: f64| (-at).max(at - width));
        match self.kind {
            Kind::Box(size) => (0..3).map(|k| slab(local[k], size[k])).fold(f64::MIN, f64::max),
            Kind::Cylinder { radius, height } => slab(z, height).max(radial - radius),
            Kind::Cone { radii: [low, high], height } => {
                let slope = (high - low) / height;
                slab(z, height).max((radial - low - slope * z) / slope.hypot(1.0))
            }
            Kind::Sphere(radius) => radial.hypot(z) - radius,
            Kind::Torus([major, minor]) => (radial - major).hypot(z) - minor,
        }
    }
}

impl fmt::Display for Primitive {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} at {:?} along {:?}", self.kind, self.frame.origin(), self.frame.axis().map(|x| x + 0.0))
    }
}
