//! From a point in model space to the surfaces, in plain floats. Nothing here is proved.

use certisect_interval::counted::V4;

use crate::proof::system::System;
use crate::steer;

/// A point of both surfaces, as near as they come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footing {
    pub x: V4,
    pub position: V4,
}

impl System<'_> {
    /// The unknowns nearest to `start` at which the surfaces are at `target`, or as near as they get.
    ///
    /// The angle about a pole stays as it is where its squared speed is below `damping` times the usual.
    pub fn pulled_to(&self, mut x: V4, target: V4, damping: f64) -> V4 {
        let (domain, reach) = (self.domain(), V4::from_fn(|k| 0.25 * self.axes[k].width()));
        for _ in 0..6 {
            let (start, jet) = (x, self.jet(x, false));
            if self.active == 3 {
                return V4([target[0], target[1], target[2], 0.0]).max(domain.lo).min(domain.hi);
            }
            for side in 0..self.active / 2 {
                let (k, miss) = (2 * side, target - jet.position + jet.value * side as f64);
                let [a, b] =
                    [k, k + 1].map(|k| if side == 0 { self.velocity(&jet, V4::unit(k)) } else { -jet.columns[k] });

                let (aa, ab, bb) =
                    (a.dot(a) + damping * jet.metric[k], a.dot(b), b.dot(b) + damping * jet.metric[k + 1]);
                x[k] += (bb * a.dot(miss) - ab * b.dot(miss)) / (aa * bb - ab * ab);
                x[k + 1] += (aa * b.dot(miss) - ab * a.dot(miss)) / (aa * bb - ab * ab);
            }
            x = self.wrap(x.max(start - reach).min(start + reach)).max(domain.lo).min(domain.hi);
        }
        x
    }

    /// The unit normal of the surface that is further from being singular at `x`.
    pub fn normal(&self, x: V4) -> V4 {
        let jet = self.jet(x, false);
        let first = self.velocity(&jet, V4::unit(0)).cross(self.velocity(&jet, V4::unit(1)));
        let second = jet.columns[2].cross(jet.columns[3]);
        let regularity = |normal: V4, k: usize| normal.dot(normal) / (jet.metric[k] * jet.metric[k + 1]);
        (if self.active == 4 && regularity(second, 2) > regularity(first, 0) { second } else { first }).normalised()
    }

    /// The points of the surfaces over `target`, and how far beside it they are.
    pub fn land(&self, start: V4, target: V4) -> (Footing, f64) {
        let from = |start: V4| {
            let x = self.pulled_to(start, target, 1e-20);
            let (jet, normal) = (self.jet(x, false), self.normal(x));
            let beside = |miss: V4| (miss - normal * miss.dot(normal)).length();
            let second = if self.active == 4 { beside(jet.position - jet.value - target) } else { 0.0 };
            let miss = beside(jet.position - target) + second;
            (Footing { x, position: jet.position }, if miss.is_nan() { f64::INFINITY } else { miss })
        };
        let mut best = from(start);
        let jet = self.jet(start, false);
        let distance = (target - jet.position).length();
        let (speeds, pace) = (self.speeds(&jet), self.pace(self.locate(start)));
        let is_angle = |&k: &usize| {
            speeds[k] < steer::ANGLE_SPEED * pace[k] && speeds[k] * self.axes[k].width() < steer::ANGLE_STEPS * distance
        };
        for axis in (0..self.active).filter(is_angle) {
            let [lo, hi] = self.axes[axis].domain();
            for turn in 0..steer::ANGLES {
                if best.1 > steer::LANDED * distance {
                    let mut turned = start;
                    turned[axis] = lo + (hi - lo) * (turn as f64 + 0.5) / steer::ANGLES as f64;
                    best = std::cmp::min_by(best, from(turned), |a, b| a.1.total_cmp(&b.1));
                }
            }
        }
        best
    }

    /// How far apart the surfaces are at a footing, with a sign that depends on `up` alone.
    pub fn height(&self, footing: Footing, up: V4) -> f64 {
        let jet = self.jet(footing.x, false);
        if self.active < 4 {
            return jet.value[0] / jet.scale[0];
        }
        let normal = self.normal(footing.x);
        jet.value.dot(normal) * normal.dot(up).signum()
    }
}
