//! Polynomials for the parameters along one span of a circle, with a proved error (*Fitting*).

use std::array::from_fn;
use std::f64::consts::TAU;

use certisect_expr::Scalar;
use certisect_space::vector::distance;

use super::body::{Lathe, turns_towards};
use super::carrier::Locus;
use super::circular::cos_sin;
use super::template::{Style, Template};
use super::vector::middle;
use crate::guess::hermite::NODES;
use crate::proof::bezier::{Bezier, Chebyshev};
use certisect_interval::counted::{V4, below, worst};
use certisect_taylor::Univariate;

/// Pieces end at multiples of one over this, so that their knots and their ranges of `t` are exact.
const GRID: f64 = (1u64 << 30) as f64;

/// The most pieces that are tried for one span.
const ATTEMPTS: usize = 200;

/// The parameters from the end of the previous piece up to the fraction `until` of the span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub until: f64,
    /// In the first two lanes.
    pub controls: Bezier,
}

#[derive(Debug)]
pub(super) struct Fitter<'a> {
    /// A round profile, or else the unit cylinder, of which only the unit circle is fitted.
    pub lathe: Lathe,
    pub domain: [[f64; 2]; 2],
    pub template: &'a Template,
    pub goal: f64,
    /// A guess of the fraction of a span that the next piece can cover.
    pub step: f64,
    /// Bounds the distance of the surface at the parameters from the circle, over all pieces so far.
    pub error: f64,
}

impl Fitter<'_> {
    /// Continues `pieces` over the span about `τ = 0` of a circle in the surface's frame.
    pub fn add_span(&mut self, circle: &Locus, pieces: &mut Vec<Piece>) -> Option<()> {
        let (mut from, may_split) = (0.0, self.template.style == Style::Exact);
        for _ in 0..if may_split { ATTEMPTS } else { 1 } {
            let count = if may_split { ((1.0 - from) / self.step).ceil().max(1.0) } else { 1.0 };
            let until = ((from + (1.0 - from) / count) * GRID).ceil().min(GRID) / GRID;
            let (centre, radius) = (from + until - 1.0, until - from);
            let controls = self.guess(circle, centre, radius, pieces.last().map(|piece| piece.controls.end(1)));
            let error = self.bound(circle, centre, radius, &controls);
            let growth = 0.9 * (self.goal / error).sqrt().sqrt().sqrt();
            self.step = radius * if growth > 0.25 { growth.min(2.0) } else { 0.25 };
            if below(error, self.goal) && radius > 0.0 {
                pieces.push(Piece { until, controls });
                (self.error, from) = (worst(self.error, error), until);
                if until == 1.0 {
                    return Some(());
                }
            }
        }
        None
    }

    /// Interpolates over `t = centre ± radius`, within the domain.
    fn guess(&self, circle: &Locus, centre: f64, radius: f64, start: Option<V4>) -> Bezier {
        let [origin, x, y] = [circle.centre, circle.x, circle.y].map(middle);
        let point = |[cos, sin, _]: [f64; 3]| from_fn(|k| origin[k] + x[k] * cos + y[k] * sin);
        // A pole has no longitude, so a piece that ends in one is extrapolated from further in.
        let [start_point, end_point]: [[f64; 3]; 2] =
            [-1.0, 1.0].map(|end| point(self.template.jet(centre + radius * end)));
        let is_pole = |[x, y, _]: [f64; 3]| (x * x + y * y).sqrt() < 1e-3 * distance(start_point, end_point);
        let stretch = if is_pole(start_point) || is_pole(end_point) { 0.96 } else { 1.0 };
        let radius = radius * stretch;
        let jet = |node: f64, near: V4| {
            let jet @ [cos, sin, rate] = self.template.jet(centre + radius * node);
            let point = point(jet);
            let [at, slope] = self.lathe.invert(point, from_fn(|k| (y[k] * cos - x[k] * sin) * rate * radius));
            let [u, v] = [0, 1].map(|k| at[k] + TAU * turns_towards(at[k], near[k]));
            (V4([u, v, 0.0, 0.0]), V4([slope[0], slope[1], 0.0, 0.0]))
        };
        let [lo, hi] = [0, 1].map(|end| V4([self.domain[0][end], self.domain[1][end], 0.0, 0.0]));
        // The ends may be on a seam, so a node between them says which turn is meant.
        let inner = jet(NODES[1], (lo + hi) * 0.5);
        let nodes: [_; 4] = from_fn(|index| if index == 1 { inner } else { jet(NODES[index], inner.0) });
        let mut curve = Bezier::hermite(nodes.map(|node| node.0), nodes.map(|node| node.1));
        if stretch < 1.0 {
            curve = curve.part([-1.0 / stretch, 1.0 / stretch]);
        }
        curve.0[0] = start.unwrap_or(curve.0[0]);
        Bezier(curve.0.map(|control| control.max(lo).min(hi)))
    }

    fn bound(&self, circle: &Locus, centre: f64, radius: f64, controls: &Bezier) -> f64 {
        if !controls.0.iter().all(|control| control.is_finite()) {
            return f64::NAN;
        }
        let ([cos, sin, weight], powers) = (self.template.series(centre, radius), controls.powers());
        let [cos_u, sin_u, cos_v, sin_v] = cos_sin(&powers);
        let rate = self.lathe.rate;
        let surface = if self.lathe.round {
            let distance = cos_v.scale(rate).shifted(self.lathe.base);
            [distance.times(&cos_u), distance.times(&sin_u), sin_v.scale(rate)]
        } else {
            [cos_u, sin_u, Univariate::constant(0.0, Univariate::MAX_ORDER)]
        };
        let misses: [Univariate; 3] = from_fn(|k| {
            let weighted = surface[k].offset(-circle.centre[k]).times(&weight);
            weighted.minus(&cos.scale(circle.x[k])).minus(&sin.scale(circle.y[k]))
        });
        Chebyshev::new(&misses, None).bound().length_up()
    }
}
