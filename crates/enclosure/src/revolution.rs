//! Cylinders, cones, spheres and tori: a line or a circle turned about an axis, expanded in closed form.

use std::array::from_fn;

use certisect_expr::Scalar;
use certisect_geometry::Elementary;
use certisect_geometry::known::KnownKind;
use certisect_interval::Interval;

use crate::local::Local;
use crate::local::SurfaceJet;
use certisect_interval::counted::{UNIT, V4, up};
use certisect_taylor::Series;

/// The distance from the axis is `base + rate * v` at height `v`, or `base + rate * cos v` at height `rate * sin v`.
#[derive(Debug)]
pub(crate) struct RevolutionPatch {
    origin: V4,
    exact_axes: [[Interval; 3]; 3],
    axes: [V4; 3],
    circular: bool,
    base: f64,
    rate: Interval,
    /// The relative error of the rounded axes and rate.
    slop: f64,
}

/// The sine and cosine, and a bound of their error.
fn sin_cos(angle: f64) -> (f64, f64, f64) {
    let (sin, cos) = Interval::point(angle).sin_cos();
    (sin.mid(), cos.mid(), sin.rad().max(cos.rad()))
}

/// The Taylor factors of an angle's radius, and bounds for the norms of the whole series and of the rest.
fn taylor(radius: f64) -> ([f64; 4], f64, f64) {
    let square = radius * radius;
    let factors = [1.0, radius, -0.5 * square, -square * radius / 6.0];
    // The derivative of the rest is r⁴/6 (1 + r/4 + …), and the rest itself at most a quarter of that.
    let rest_slope = square * square / 6.0 / (1.0 - 0.25 * radius);
    (factors, up(factors.iter().map(|f| f.abs()).sum::<f64>() + 0.25 * rest_slope), up(rest_slope))
}

impl RevolutionPatch {
    /// `None` for a plane.
    pub fn new(surface: &Elementary) -> Option<Self> {
        let (circular, base, rate) = match surface.known() {
            KnownKind::Plane => return None,
            KnownKind::Cylinder { radius } => (false, radius, Interval::ZERO),
            KnownKind::Cone { radius, half_angle } => (false, radius, Interval::point(half_angle).tan()),
            KnownKind::Sphere { radius } => (true, 0.0, Interval::point(radius)),
            KnownKind::Torus { major_radius, minor_radius } => (true, major_radius, Interval::point(minor_radius)),
        };
        let exact_axes = surface.frame().enclosed_axes();
        let frame_slop = exact_axes.as_flattened().iter().map(|entry| entry.rad()).fold(0.0, f64::max);
        let rate_slop = if rate.rad() > 0.0 { rate.rad() / rate.mig() } else { 0.0 };
        Some(Self {
            origin: V4::spatial(surface.frame().origin()),
            axes: exact_axes.map(|axis| V4::spatial(axis.map(Interval::mid))),
            exact_axes,
            circular,
            base,
            rate,
            slop: up(1.5 * frame_slop + rate_slop),
        })
    }

    /// The distance from the axis and the height, each with its derivative, from the sine and cosine of `v`.
    fn profile(&self, v: f64, sin: f64, cos: f64) -> [[f64; 2]; 2] {
        let rate = self.rate.mid();
        if self.circular {
            [[self.base + rate * cos, -rate * sin], [rate * sin, rate * cos]]
        } else {
            [[self.base + rate * v, rate], [v, 1.0]]
        }
    }

    /// Bounds the terms of the distance plus those of the height, at `v`.
    fn magnitude(&self, v: f64) -> f64 {
        self.base + if self.circular { 2.0 * self.rate.mag() } else { (self.rate.mag() + 1.0) * v.abs() }
    }

    /// How far apart two points can be whose parameters differ by one.
    pub fn top_speed(&self, heights: [f64; 2]) -> f64 {
        self.magnitude(heights[0].abs().max(heights[1].abs()))
    }

    fn radial(&self, sin: f64, cos: f64) -> [V4; 2] {
        [self.axes[0] * cos + self.axes[1] * sin, self.axes[1] * cos - self.axes[0] * sin]
    }

    /// The noise is only bounded when `rigorous` is set.
    pub fn jet(&self, [u, v]: [f64; 2], rigorous: bool) -> SurfaceJet {
        let angle = |angle: f64| if rigorous { sin_cos(angle) } else { (angle.sin(), angle.cos(), f64::INFINITY) };
        let (around, along) = (angle(u), if self.circular { angle(v) } else { (0.0, 0.0, 0.0) });
        let [outward, sideways] = self.radial(around.0, around.1);
        let [distance, height] = self.profile(v, along.0, along.1);
        let relative = self.slop + 1.5 * around.2 + along.2 + 8.0 * UNIT;
        SurfaceJet {
            origin: self.origin,
            value: outward * distance[0] + self.axes[2] * height[0],
            tangents: [sideways * distance[0], outward * distance[1] + self.axes[2] * height[1]],
            noise: V4::splat(up(relative * self.magnitude(v))),
        }
    }

    pub fn expand(&self, [u, v]: [f64; 2], radius: [f64; 2], local: &mut Local) -> bool {
        if radius[0] > 2.0 || (self.circular && radius[1] > 2.0) {
            return false;
        }
        let (around, along) = (sin_cos(u), if self.circular { sin_cos(v) } else { (0.0, 0.0, 0.0) });
        let radial = self.radial(around.0, around.1);
        let [distance, height] = self.profile(v, along.0, along.1);
        let (turn, turn_norm, turn_rest) = taylor(radius[0]);
        let (sweep, sweep_norm, sweep_rest) =
            if self.circular { taylor(radius[1]) } else { ([1.0, radius[1], 0.0, 0.0], 1.0, 0.0) };
        let columns = if self.circular { 4 } else { 2 };
        let distances: [f64; 4] =
            from_fn(|k| if k == 2 { self.rate.mid() * along.1 } else { distance[k % 2] } * sweep[k]);
        local.terms.clear();
        for row in 0..4 {
            local.terms.extend(distances[..columns].iter().map(|distance| radial[row % 2] * (turn[row] * distance)));
        }
        for column in 0..columns {
            local.terms[column] += self.axes[2] * (height[column % 2] * sweep[column]);
        }
        (local.origin, local.columns) = (self.origin, columns);

        // Each factor has a norm, a derivative, and a rest with its derivative; the product rule combines them.
        let swing = if self.circular { 2.0 * self.rate.mag() } else { self.rate.mag() + 1.0 };
        let norm = if self.circular { self.base + swing * sweep_norm } else { self.magnitude(v.abs() + radius[1]) };
        let slope = swing * radius[1] * sweep_norm;
        let reach = distances.iter().map(|d| d.abs()).sum::<f64>();
        let reach_slope = (1..4).map(|k| k as f64 * distances[k].abs()).sum::<f64>();
        let rest_slope = swing * sweep_rest * turn_norm;
        let relative = (self.slop + 1.5 * around.2 + along.2 + 20.0 * UNIT) * turn_norm;
        let noise = [
            relative * norm + 0.25 * (turn_rest * reach + rest_slope),
            (relative * norm + 0.25 * rest_slope) * radius[0] + turn_rest * reach,
            relative * slope + 0.25 * turn_rest * reach_slope + rest_slope,
        ];
        local.noise = noise.map(|noise| V4::splat(up(noise)));
        local.separate_affine_part(false)
    }

    /// The surface at `centre + offsets`, minus `anchor`.
    pub fn compose<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
        anchor: V4,
    ) -> [Series<R, W>; 3] {
        let sin_cos = |k: usize| offsets[k].sin_cos_after(centre[k]);
        let (distance, height) = if self.circular {
            let (sin, cos) = sin_cos(1);
            (cos.scale(self.rate).shifted(self.base), sin.scale(self.rate))
        } else {
            let height = offsets[1].clone().shifted(centre[1]);
            (height.scale(self.rate).shifted(self.base), height)
        };
        let (sin, cos) = sin_cos(0);
        let parts = [distance.times(&cos), distance.times(&sin), height];
        from_fn(|lane| {
            let mut sum = Series::constant(0.0, parts[0].order());
            for (part, axis) in parts.iter().zip(&self.exact_axes).filter(|(_, axis)| axis[lane] != Interval::ZERO) {
                sum.add_scaled(axis[lane].mid(), part);
                sum.widen(axis[lane].rad() * part.norm());
            }
            sum.offset(Interval::point(self.origin[lane]) - anchor[lane])
        })
    }
}
