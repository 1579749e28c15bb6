//! One span of a curve in a face's parameters, measured in bands. See "Clear" in docs/proofs/brep.md.

use certisect_bernstein::blossom::{self, Blend, Weighted, mix};
use certisect_geometry::NurbsCurve;
use certisect_space::vector::{dot, sub};
use smallvec::SmallVec;

use super::cubic::{Cubic, Uv};

/// Coordinates in which the band round one piece is 1 wide.
pub(super) struct Unit {
    pub origin: Uv,
    pub band: [f64; 2],
}

impl Unit {
    /// A guess at where a short range of a curve is nearest to the origin.
    pub fn nearest(&self, curve: &NurbsCurve, pass: [f64; 2]) -> f64 {
        let [from, to] = pass.map(|t| curve.point_at(t)).map(|[u, v, _]| self.point([u, v]));
        let share = dot(from, sub(from, to)) / dot(sub(from, to), sub(from, to));
        if share > 0.0 { mix(pass[0], pass[1], share.min(1.0)) } else { pass[0] }
    }

    pub fn point(&self, point: Uv) -> Uv {
        [0, 1].map(|k| (point[k] - self.origin[k]) / self.band[k])
    }

    pub fn cubic(&self, cubic: &Cubic) -> Cubic {
        Cubic(cubic.0.map(|point| self.point(point)))
    }
}

type Points = SmallVec<[Weighted<Uv>; 8]>;

/// The Bézier form of the span whose control points start at `first`.
pub(super) fn bezier(curve: &NurbsCurve, first: usize) -> Points {
    let (degree, knots) = (curve.degree(), &curve.knots()[first..]);
    let weighted = |i: usize| {
        let [u, v, _] = curve.control_points()[i];
        Weighted([u, v], curve.weights().map_or(1.0, |weights| weights[i]))
    };
    let mut net: Points = (first..=first + degree).map(weighted).collect();
    blossom::clamp(&mut net, &knots[..2 * degree + 2], [knots[degree], knots[degree + 1]]);
    net
}

/// A rational Bézier curve, and the range of the spline that it stands for.
#[derive(Clone)]
pub(super) struct Arc {
    pub net: Points,
    pub range: [f64; 2],
}

impl Arc {
    pub fn halves(&self) -> [Self; 2] {
        let (mut first, mut second) = (self.net.clone(), self.net.clone());
        blossom::split(&mut second, &mut first, Weighted::at(0.5, [0.0, 1.0]));
        let [from, to] = self.range;
        [Self { net: first, range: [from, (from + to) / 2.0] }, Self { net: second, range: [(from + to) / 2.0, to] }]
    }
}
