//! Planar cubic Bézier curves, of which every boundary is made.

use crate::hierarchy::Ranges;

/// A point in a surface's parameters.
pub(crate) type Uv = [f64; 2];

#[inline]
pub(crate) fn mix<const N: usize>(a: [f64; N], b: [f64; N], share: f64) -> [f64; N] {
    std::array::from_fn(|k| if a[k] == b[k] { a[k] } else { a[k] * (1.0 - share) + b[k] * share })
}

/// The control points of the cubic through four points at equal steps of its parameter.
pub(crate) fn interpolate<const N: usize>([a, b, c, d]: [[f64; N]; 4]) -> [[f64; N]; 4] {
    let inner = |[a, b, c, d]: [[f64; N]; 4]| {
        std::array::from_fn(|k| a[k] + 3.0 * (b[k] - a[k]) - 1.5 * (c[k] - a[k]) + (d[k] - a[k]) / 3.0)
    };
    [a, inner([a, b, c, d]), inner([d, c, b, a]), d]
}

/// The control points of a cubic before and after the parameter `t`.
#[inline]
pub(crate) fn halves<const N: usize>([a, b, c, d]: [[f64; N]; 4], t: f64) -> [[[f64; N]; 4]; 2] {
    let [ab, bc, cd] = [mix(a, b, t), mix(b, c, t), mix(c, d, t)];
    let [abc, bcd] = [mix(ab, bc, t), mix(bc, cd, t)];
    let point = mix(abc, bcd, t);
    [[a, ab, abc, point], [point, bcd, cd, d]]
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cubic(pub [Uv; 4]);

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

    /// The part over a range that ends above zero.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        self.split(to)[0].split(from / to)[1]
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
        self.crosses_ray_within(point, 48)
    }

    fn crosses_ray_within(&self, point: Uv, depth: u32) -> bool {
        let [u, v] = self.bounds();
        if u[0] > point[0] || u[1] <= point[0] || v[1] < point[1] {
            false
        } else if v[0] >= point[1] || depth == 0 {
            (self.start()[0] > point[0]) != (self.end()[0] > point[0])
        } else {
            let [first, second] = self.split(0.5);
            first.crosses_ray_within(point, depth - 1) != second.crosses_ray_within(point, depth - 1)
        }
    }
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

/// A guess at where `cost` is least between the first and the last of `breaks`, and its value there.
pub(crate) fn least_over(breaks: &[f64], cost: impl Fn(f64) -> f64) -> (f64, f64) {
    let inner = breaks.windows(2).flat_map(|span| (0..8).map(|k| span[0] + (span[1] - span[0]) * f64::from(k) / 8.0));
    let samples: Vec<(f64, f64)> = inner.chain(breaks.last().copied()).map(|t| (t, cost(t))).collect();
    let beside = |i: usize| [samples[i.saturating_sub(1)], samples[(i + 1).min(samples.len() - 1)]];
    let mut dips: Vec<usize> =
        (0..samples.len()).filter(|&i| beside(i).iter().all(|other| samples[i].1 <= other.1)).collect();
    dips.sort_by(|&i, &j| samples[i].1.total_cmp(&samples[j].1));
    let refined = dips.into_iter().take(4).flat_map(|i| {
        let t = least(beside(i).map(|sample| sample.0), 60, &cost);
        [samples[i], (t, cost(t))]
    });
    refined.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0.0, f64::INFINITY))
}
