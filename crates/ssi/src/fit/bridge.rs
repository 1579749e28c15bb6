//! Follows the floor of a valley in model space, across places where no tile was broad enough to see it whole.
//!
//! The floor is a guess. A bridge stands for no solutions until specks are measured against it.

use certisect_interval::counted::{V4, below};

use crate::fit::Fitter;
use crate::guess::landing::Footing;
use crate::proof::span::Span;
use crate::steer;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// With how sharply the walls rise there, along the normal.
    Floor(Footing, V4),
    /// The step would leave one of the surfaces.
    Edge,
    /// The floor leaves the gap, or cannot be found.
    Lost,
}

impl Fitter<'_> {
    /// The heading and the breadth of the valley about a point, if the surfaces bend apart in one direction only.
    pub fn valley_at(&self, centre: Footing) -> Option<(V4, f64)> {
        let (system, gap) = (self.system, self.limits.gap);
        let normal = Some(system.normal(centre.x)).filter(|_| system.active != 3)?;
        let first = normal.cross(V4::unit((-normal.abs() - V4::unit(3) * 2.0).largest_lane())).normalised();
        let (second, reach) = (normal.cross(first), steer::VALLEY_PROBE * (gap * system.size).sqrt());
        let height = |step: V4| system.height(system.land(centre.x, centre.position + step * reach).0, normal);
        let floor = height(V4::ZERO);
        let bend = |step: V4| 0.5 * (height(step) + height(-step)) - floor;
        let (xx, yy, xy) = (bend(first), bend(second), 0.25 * (bend(first + second) - bend(first - second)));
        let (sin, cos) = (0.5 * (2.0 * xy * (xx + yy).signum()).atan2((xx - yy) * (xx + yy).signum())).sin_cos();
        let is_valley = (xx * yy - xy * xy).abs() < steer::VALLEY_SHAPE * (xx + yy) * (xx + yy);
        is_valley.then(|| (second * cos - first * sin, reach * (gap / (xx + yy).abs()).sqrt()))
    }

    /// One step along a valley in which the surfaces are within the gap for about `breadth` to either side.
    pub fn step_along_valley(&self, from: Footing, heading: V4, stride: f64, breadth: f64) -> Step {
        let (system, gap) = (self.system, self.limits.gap);
        if system.active == 3 {
            return Step::Lost;
        }
        let normal = system.normal(from.x);
        let (ahead, across) = (from.position + heading * stride, normal.cross(heading).normalised() * (0.5 * breadth));
        let slip = steer::SLIP_ALONG * stride + steer::SLIP_ACROSS * breadth;
        let samples = [-1.0, 0.0, 1.0].map(|side| system.land(from.x, ahead + across * side));
        if !below(samples[1].1, slip) {
            return Step::Edge;
        }
        // A side sample may have been stopped by an edge, so each is placed by where it landed.
        let [left, middle, right] = samples.map(|(footing, _)| {
            ((footing.position - ahead).dot(across) / across.dot(across), system.height(footing, normal))
        });
        let slopes = [left, right].map(|side| (side.1 - middle.1) / (side.0 - middle.0));
        let bend = (slopes[1] - slopes[0]) / (right.0 - left.0);
        let vertex = 0.5 * (middle.0 + right.0 - slopes[1] / bend);
        let floor = middle.1 - bend * (vertex - middle.0) * (vertex - middle.0);
        if !(below(vertex.abs(), 1.0) && below(floor.abs(), steer::HYSTERESIS * gap)) {
            return Step::Lost;
        }
        match system.land(samples[1].0.x, ahead + across * vertex) {
            (footing, miss)
                if miss <= slip
                    && (stride == 0.0 || (footing.position - from.position).dot(heading) > 0.5 * stride) =>
            {
                Step::Floor(footing, normal * bend)
            }
            _ => Step::Edge,
        }
    }

    /// Contact spans from one footing to another that is near it, or `None` if the surfaces cannot be enclosed there.
    pub fn bridge(&mut self, from: Footing, to: Footing) -> Option<Vec<Span>> {
        let (system, enough) = (self.system, self.limits.gap.max(self.limits.one_place()));
        let (mut spans, mut pending) = (Vec::new(), vec![(from, to, 0)]);
        while let Some((from, to, depth)) = pending.pop() {
            self.settings.interrupted().is_none().then_some(())?;
            let start = system.wrap(from.x);
            let mut direct = self.straight(system.locate(start), start, system.near(to.x, start));
            if depth < steer::BRIDGE_HALVINGS && direct.iter().any(|span| !span.error().is_within(2.0 * enough)) {
                let (middle, _) = system.land(start, (from.position + to.position) * 0.5);
                pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
                continue;
            }
            let reached = direct.last().map_or(from.position, |span| span.model().end(1));
            below((reached - to.position).length(), enough).then(|| spans.append(&mut direct))?;
        }
        Some(spans)
    }
}
