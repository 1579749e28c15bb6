//! Planar cubic Bézier curves, of which every boundary is made.

use certisect_bernstein::blossom::{self, Blend, mix};
use certisect_interval::counted::{UNIT, up};
use certisect_space::ranges::Ranges;
use certisect_space::vector::sub;

/// A point in a surface's parameters.
pub(crate) type Uv = [f64; 2];
/// A point in the model.
pub(crate) type Position = [f64; 3];

/// The most halvings of a pair of curves, on which the narrowest band rests. What is undecided by then counts as near.
pub(super) const MAX_DEPTH: u32 = 96;

/// The control points of a cubic before and after the parameter `t`.
#[inline]
pub(super) fn halves<P: Blend + Copy>(mut points: [P; 4], t: f64) -> [[P; 4]; 2] {
    let mut before = points;
    blossom::split(&mut points, &mut before, P::at(t, [0.0, 1.0]));
    [before, points]
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cubic(pub [Uv; 4]);

#[derive(Debug, Clone)]
pub(crate) struct Piece {
    pub cubic: Cubic,
    /// Whether one of the file's edges starts here.
    pub corner: bool,
    /// About the length in the model of a unit step in each parameter.
    pub speed: [f64; 2],
}

impl Cubic {
    pub fn line(from: Uv, to: Uv) -> Self {
        Self([from, mix(from, to, 1.0 / 3.0), mix(from, to, 2.0 / 3.0), to])
    }

    pub fn start(&self) -> Uv {
        self.0[0]
    }

    pub fn end(&self) -> Uv {
        self.0[3]
    }

    pub fn split(&self, t: f64) -> [Self; 2] {
        halves(self.0, t).map(Self)
    }

    pub fn part(mut self, range: [f64; 2]) -> Self {
        blossom::restrict(&mut self.0, [0.0, 1.0], range);
        self
    }

    pub fn at(&self, t: f64) -> Uv {
        self.split(t)[0].end()
    }

    pub fn bounds(&self) -> Ranges<2> {
        let [a, b, c, d] = self.0;
        let range = |k: usize| [a[k].min(b[k]).min(c[k].min(d[k])), a[k].max(b[k]).max(c[k].max(d[k]))];
        [range(0), range(1)]
    }

    pub fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    pub fn shifted(self, by: Uv) -> Self {
        Self(self.0.map(|[u, v]| [u + by[0], v + by[1]]))
    }

    /// Whether the curve crosses the ray from `point` towards increasing v an odd number of times.
    /// Proved in docs/proofs/brep.md under "Inside".
    pub fn crosses_ray(&self, point: Uv) -> bool {
        self.crosses_ray_within(point, MAX_DEPTH / 2)
    }

    /// Whether `point` is to the left of the chord, if it is proved to be beside all the control points.
    fn side_of(&self, point: Uv) -> Option<bool> {
        let [_, b, c, chord] = self.0.map(|control| sub(control, self.start()));
        let height = |[u, v]: Uv| chord[0] * v - chord[1] * u;
        let (own, size) = (sub(point, self.start()), |[u, v]: Uv| u.abs() + v.abs());
        // A height is two differences, a product and a difference, and two heights are compared.
        let rounding = 8.0 * UNIT * size(chord) * (size(own) + size(b) + size(c) + size(chord));
        let (low, high) = (height(b).min(height(c)).min(0.0), height(b).max(height(c)).max(0.0));
        (height(own) > up(high + rounding) || -height(own) > up(rounding - low)).then_some(height(own) > 0.0)
    }

    fn crosses_ray_within(&self, point: Uv, depth: u32) -> bool {
        let ([u, v], straddles) = (self.bounds(), (self.start()[0] > point[0]) != (self.end()[0] > point[0]));
        if u[0] > point[0] || u[1] <= point[0] || v[1] < point[1] {
            false
        } else if v[0] >= point[1] || depth == 0 {
            straddles
        } else if let Some(is_left) = self.side_of(point) {
            straddles && is_left != (self.end()[0] > point[0])
        } else {
            let [first, second] = self.split(0.5);
            first.crosses_ray_within(point, depth - 1) != second.crosses_ray_within(point, depth - 1)
        }
    }
}
