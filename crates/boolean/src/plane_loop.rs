//! A closed loop of cubics in a sheet's parameters.

use certisect_brep::inner::crosses_ray;
use certisect_space::ranges::{Ranges, around, meet};
use certisect_space::vector::sub;

use crate::bezier::Uv;

pub(crate) struct PlaneLoop {
    /// Each starts exactly where the last one ends.
    pub cubics: Vec<[Uv; 4]>,
    pub bounds: Ranges<2>,
    /// Positive if the loop turns left.
    pub area: f64,
}

impl PlaneLoop {
    /// Bridges the gaps between cubics.
    pub fn new(given: impl IntoIterator<Item = [Uv; 4]>) -> Self {
        let mut cubics: Vec<[Uv; 4]> = Vec::new();
        let bridge = |cubics: &mut Vec<[Uv; 4]>, to: Uv| {
            let from = cubics.last().map_or(to, |last| last[3]);
            cubics.extend((from != to).then_some([from, from, to, to]));
        };
        for cubic in given {
            bridge(&mut cubics, cubic[0]);
            cubics.push(cubic);
        }
        let start = cubics[0][0];
        bridge(&mut cubics, start);
        Self { bounds: around(cubics.iter().flatten().copied()), area: area(&cubics), cubics }
    }

    pub fn encloses(&self, point: Uv) -> bool {
        meet(&around([point]), &self.bounds)
            && self.cubics.iter().filter(|&&cubic| crosses_ray(cubic, point)).count() % 2 == 1
    }
}

/// The signed area of a closed chain of cubics.
pub(crate) fn area(cubics: &[[Uv; 4]]) -> f64 {
    let swept = |cubic: &[Uv; 4]| {
        let points = cubic.map(|point| sub(point, cubics[0][0]));
        let cross = |i: usize, j: usize| points[i][0] * points[j][1] - points[i][1] * points[j][0];
        (6.0 * (cross(0, 1) + cross(2, 3)) + 3.0 * (cross(0, 2) + cross(1, 2) + cross(1, 3)) + cross(0, 3)) / 20.0
    };
    cubics.iter().map(swept).sum()
}

/// The point and the derivative of a cubic.
pub(crate) fn jet([a, b, c, d]: &[Uv; 4], t: f64) -> (Uv, Uv) {
    use certisect_bernstein::blossom::mix;
    let [before, after] = [[a, b, c], [b, c, d]].map(|[a, b, c]| mix(mix(*a, *b, t), mix(*b, *c, t), t));
    (mix(before, after, t), sub(after, before))
}
