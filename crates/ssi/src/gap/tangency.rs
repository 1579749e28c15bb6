//! Decides whether a place belongs to a contact or is to be resolved. Either answer is sound, so floats will do.

use crate::limits::point_like;
use crate::proof::chart::Chart;
use crate::proof::system::{Pair, System};
use crate::steer;

impl Chart {
    /// Whether the surfaces are nearly parallel at a point of the chart.
    pub fn is_parallel(&self, system: &System, at: [f64; 2]) -> bool {
        let jet = system.jet_on(self.piece(), self.point(at), false);
        let [a, b, c, d] = jet.columns;
        let row = |k: usize| certisect_interval::counted::V4::spatial([a[k], b[k], c[k]]).normalised();
        let sine = match system.pair {
            Pair::Sheets(..) => a.cross(b).normalised().cross(c.cross(d).normalised()).length(),
            Pair::Fields(..) => row(0).cross(row(1)).length(),
            Pair::SheetAndField(..) => {
                let [u, v] = [0, 1].map(|k| system.velocity(&jet, certisect_interval::counted::V4::unit(k)));
                (v * a[0] - u * b[0]).length() / (u.cross(v).length() * jet.scale[0])
            }
        };
        // At a singular point of an implicit surface there is no normal to compare.
        let singular = system.active < 4 && {
            let corner = system.jet_on(self.piece(), self.point([0.9, 0.7]), false).scale;
            (0..system.active - 1).any(|k| (jet.scale[k] - corner[k]).abs() > steer::SINGULAR_CHANGE * jet.scale[k])
        };
        singular || !certisect_interval::counted::below(steer::TANGENT_SINE, sine)
    }

    /// The distance to a critical point or a valley of the gap function whose value is within `gap`, if the point
    /// belongs to one. On a zero the function's own value is taken as exact.
    pub fn contact_near(&self, system: &System, at: [f64; 2], on_zero: bool, gap: f64) -> Option<f64> {
        let unit = self.extent()[0];
        let local = self.gap().restricted(at, self.extent().map(|length| (unit / length).min(1e12)));
        let value = if on_zero { 0.0 } else { local.head() };
        let (gx, gy) = (local.get(1, 0), local.get(0, 1));
        let (xx, xy, yy) = (2.0 * local.get(2, 0), local.get(1, 1), 2.0 * local.get(0, 2));
        let (slope, gap) = (gx.hypot(gy), gap + 4.0 * self.noise);

        // Newton's step along each principal direction; one that is flat and level contributes nothing.
        let (sin, cos) = (0.5 * (2.0 * xy).atan2(xx - yy)).sin_cos();
        let principal =
            [(cos, sin), (-sin, cos)].map(|(x, y)| (gx * x + gy * y, xx * x * x + 2.0 * xy * x * y + yy * y * y));
        let curvature = principal[0].1.abs().max(principal[1].1.abs());
        let steps = principal.map(|(slope, bend)| {
            let level = slope.abs() <= steer::SIGNIFICANT * self.gap().error().max(steer::LEVEL_SLOPE * gap)
                && bend.abs() <= steer::LEVEL_BEND * curvature;
            // A critical point that is further off than a contact point is long says nothing about this place.
            let is_remote = slope.abs() * unit > point_like(gap, system.size) * bend.abs() && bend.abs() < curvature;
            if level || is_remote || slope == 0.0 { 0.0 } else { slope / bend }
        });
        let at_critical_point = value - 0.5 * (steps[0] * principal[0].0 + steps[1] * principal[1].0);
        let near = slope * slope <= steer::NECK_GAPS * gap * curvature;

        let (x, y) = (gx / slope, gy / slope);
        let bend = xx * x * x + 2.0 * xy * x * y + yy * y * y;
        let cubic: f64 = (0..=3).map(|k| local.get(3 - k, k) * x.powi(3 - k as i32) * y.powi(k as i32)).sum();
        let distance = if at_critical_point.abs() <= gap && (near || !on_zero) {
            steps[0].hypot(steps[1])
        } else if on_zero && near && 0.5 * slope * slope <= gap * bend.abs() {
            slope / bend.abs()
        } else if on_zero && 0.148 * slope.powi(3) <= gap * gap * cubic.abs() {
            // The extremes of a t - c t³ are 0.385 a √(a / c), and a t + c t³ is as near to a triple zero.
            (slope / cubic.abs()).sqrt()
        } else {
            return None;
        };
        self.is_parallel(system, at).then_some(distance * unit)
    }
}
