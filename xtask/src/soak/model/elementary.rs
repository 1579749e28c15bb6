//! Planes, cylinders, cones, spheres and tori, from the formulas in `docs/format.md`.

use super::{Domain, Jet};
use certisect::vector::{add, cross, scale, unit};
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Profile {
    Plane,
    Cylinder { radius: f64 },
    Cone { radius: f64, half_angle: f64 },
    Sphere { radius: f64 },
    Torus { major: f64, minor: f64 },
}

#[derive(Clone, Copy)]
pub struct Placement {
    pub origin: [f64; 3],
    pub axis: [f64; 3],
    pub x_axis: [f64; 3],
}

impl Placement {
    pub fn direction(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let (up, side) = (unit(self.axis), unit(cross(self.axis, self.x_axis)));
        add(add(scale(cross(side, up), x), scale(side, y)), scale(up, z))
    }
}

#[derive(Clone, Copy)]
pub struct Elementary {
    pub profile: Profile,
    pub placement: Placement,
    pub domain: Domain,
}

impl Elementary {
    pub fn at(&self, [u, v]: [f64; 2]) -> Jet {
        // From the distance from the axis and the height, each with its derivative by v.
        let turned = |[out, widening]: [f64; 2], [height, rise]: [f64; 2]| {
            let (sin, cos) = u.sin_cos();
            [[out * cos, out * sin, height], [-out * sin, out * cos, 0.0], [widening * cos, widening * sin, rise]]
        };
        let ring = |middle: f64, r: f64| turned([middle + r * v.cos(), -r * v.sin()], [r * v.sin(), r * v.cos()]);
        let local = match self.profile {
            Profile::Plane => [[u, v, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            Profile::Cylinder { radius } => turned([radius, 0.0], [v, 1.0]),
            Profile::Cone { radius, half_angle } => turned([radius + v * half_angle.tan(), half_angle.tan()], [v, 1.0]),
            Profile::Sphere { radius } => ring(0.0, radius),
            Profile::Torus { major, minor } => ring(major, minor),
        };
        let [lever, along_u, along_v] = local.map(|vector| self.placement.direction(vector));
        (add(self.placement.origin, lever), [along_u, along_v])
    }

    pub fn json(&self) -> Value {
        let mut shape = match self.profile {
            Profile::Plane => json!({"type": "plane"}),
            Profile::Cylinder { radius } => json!({"type": "cylinder", "radius": radius}),
            Profile::Cone { radius, half_angle } => json!({"type": "cone", "radius": radius, "half_angle": half_angle}),
            Profile::Sphere { radius } => json!({"type": "sphere", "radius": radius}),
            Profile::Torus { major, minor } => json!({"type": "torus", "major_radius": major, "minor_radius": minor}),
        };
        let Placement { origin, axis, x_axis } = self.placement;
        (shape["origin"], shape["axis"], shape["x_axis"]) = (json!(origin), json!(axis), json!(x_axis));
        shape["domain"] = json!(self.domain);
        shape
    }
}
