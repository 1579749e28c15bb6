//! Plain floating-point guesses at curves, parameters and directions. Nothing is proved of them.

use certisect_space::vector::{cross, dot, scale, sub};

use crate::steer::HULL_SIDES;

/// The control points of the cubic through four points at equal steps of its parameter.
pub fn interpolate<const N: usize>([a, b, c, d]: [[f64; N]; 4]) -> [[f64; N]; 4] {
    let inner = |[a, b, c, d]: [[f64; N]; 4]| {
        std::array::from_fn(|k| a[k] + 3.0 * (b[k] - a[k]) - 1.5 * (c[k] - a[k]) + (d[k] - a[k]) / 3.0)
    };
    [a, inner([a, b, c, d]), inner([d, c, b, a]), d]
}

/// The nearest number from 0 to 1, or 0 for a quotient that has failed.
pub(crate) fn share(value: f64) -> f64 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

/// A guess at where `cost` is least in a range in which it has one dip.
pub(crate) fn least([mut low, mut high]: [f64; 2], steps: usize, cost: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = low + (high - low) * SHARE;
    let mut best_cost = cost(best);
    for _ in 0..steps {
        let probe = if high - best > best - low { best + (high - best) * SHARE } else { best - (best - low) * SHARE };
        let probe_cost = cost(probe);
        let loser = if probe_cost < best_cost {
            best_cost = probe_cost;
            std::mem::replace(&mut best, probe)
        } else {
            probe
        };
        if loser < best { low = loser } else { high = loser }
    }
    best
}

/// A guess at the outward normals of the longest sides of the convex hull of `points`. Lengths are relative to `size`.
pub(crate) fn normals(points: &mut [[f64; 2]], size: [f64; 2]) -> Vec<[f64; 2]> {
    points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let (mut normals, mut chain) = (Vec::new(), Vec::<[f64; 2]>::new());
    let normal = |from: [f64; 2], to: [f64; 2]| [to[1] - from[1], from[0] - to[0]];
    for _ in 0..2 {
        chain.clear();
        for &point in &*points {
            while let [.., before, last] = chain[..]
                && dot(normal(before, last), [point[0] - last[0], point[1] - last[1]]) >= 0.0
            {
                chain.pop();
            }
            chain.push(point);
        }
        normals.extend(chain.windows(2).map(|side| normal(side[0], side[1])).filter(|&normal| normal != [0.0; 2]));
        points.reverse();
    }
    let length = |normal: &[f64; 2]| normal[0].abs() / size[1] + normal[1].abs() / size[0];
    normals.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let scaled = |normal: &[f64; 2]| normal.map(|x| x / normal[0].abs().max(normal[1].abs()));
    normals.iter().take(HULL_SIDES).map(scaled).collect()
}

/// Up to three differences of a point of one set and a point of the other.
#[derive(Clone, Copy, Default)]
pub struct Simplex {
    points: [[f64; 3]; 3],
    count: usize,
}

impl Simplex {
    /// The point nearest to the origin on the corners, sides and triangles that hold `new`, and the one that it is on.
    pub fn nearest_with(&self, new: [f64; 3]) -> ([f64; 3], Self) {
        let mut best = (new, Self { points: [new; 3], count: 1 });
        let mut offer = |point: [f64; 3], points: [[f64; 3]; 3], count: usize| {
            if dot(point, point) < dot(best.0, best.0) {
                best = (point, Self { points, count });
            }
        };
        for (index, &first) in self.points[..self.count].iter().enumerate() {
            let side = sub(first, new);
            if dot(new, side) < 0.0 && dot(first, side) > 0.0 {
                // Cross products keep the direction accurate where the distance is far less than the side.
                offer(scale(cross(side, cross(new, side)), 1.0 / dot(side, side)), [new, first, first], 2);
            }
            for &second in &self.points[..index] {
                let normal = cross(side, sub(second, new));
                let turns = |from: [f64; 3], to: [f64; 3]| dot(cross(from, sub(to, from)), normal) > 0.0;
                if turns(new, first) && turns(first, second) && turns(second, new) {
                    offer(scale(normal, dot(new, normal) / dot(normal, normal)), [new, first, second], 3);
                }
            }
        }
        best
    }
}

/// The centre of the circle through three points.
pub(crate) fn circle_through([a, b, c]: [[f64; 2]; 3]) -> [f64; 2] {
    let (p, q) = (sub(a, b), sub(c, b));
    let scale = 0.5 / (p[0] * q[1] - p[1] * q[0]);
    [b[0] + (q[1] * dot(p, p) - p[1] * dot(q, q)) * scale, b[1] + (p[0] * dot(q, q) - q[0] * dot(p, p)) * scale]
}

/// The signed area of a closed chain of cubics, positive if it turns left.
pub fn area(cubics: impl IntoIterator<Item = [[f64; 2]; 4]>) -> f64 {
    let mut origin = None;
    let swept = |cubic: [[f64; 2]; 4]| {
        let [x, y] = *origin.get_or_insert(cubic[0]);
        let points = cubic.map(|[u, v]| [u - x, v - y]);
        let cross = |i: usize, j: usize| points[i][0] * points[j][1] - points[i][1] * points[j][0];
        (6.0 * (cross(0, 1) + cross(2, 3)) + 3.0 * (cross(0, 2) + cross(1, 2) + cross(1, 3)) + cross(0, 3)) / 20.0
    };
    cubics.into_iter().map(swept).sum()
}
