//! Floating-point distances to splines, for judging results.

use certisect::vector::{distance, dot, sub};
use certisect::{Bounds, NurbsCurve};

use std::cell::OnceCell;

const SAMPLES_PER_SPAN: usize = 12;
const REFINEMENTS: usize = 2;

/// A curve with samples from which the search for a nearest point starts.
pub struct Sampled<'a> {
    curve: &'a NurbsCurve,
    bounds: Bounds,
    /// Most curves are dismissed by their bounds.
    samples: OnceCell<Vec<(f64, [f64; 3])>>,
}

/// Parameters spread over every span of the curve, its ends included.
pub fn parameters(curve: &NurbsCurve, per_span: usize) -> Vec<f64> {
    let breaks = curve.breaks();
    let inner = breaks
        .windows(2)
        .flat_map(|span| (0..per_span).map(|i| span[0] + (span[1] - span[0]) * i as f64 / per_span as f64));
    inner.chain([curve.domain()[1]]).collect()
}

impl<'a> Sampled<'a> {
    pub fn new(curve: &'a NurbsCurve) -> Self {
        Self { curve, bounds: curve.bounds(), samples: OnceCell::new() }
    }

    fn samples(&self) -> &[(f64, [f64; 3])] {
        let sample = |t: f64| (t, self.curve.point_at(t));
        self.samples.get_or_init(|| parameters(self.curve, SAMPLES_PER_SPAN).into_iter().map(sample).collect())
    }

    pub fn positions(&self) -> impl Iterator<Item = [f64; 3]> {
        self.samples().iter().map(|&(_, position)| position)
    }

    /// Whether a point of the curve lies within `reach` of `target`.
    pub fn passes(&self, target: [f64; 3], reach: f64) -> bool {
        self.bounds.inflated(reach).contains(target)
            && (self.passes_at_nearest_sample(target, reach)
                || [0, REFINEMENTS].into_iter().any(|depth| self.search(self.samples(), target, reach, depth)))
    }

    fn passes_at_nearest_sample(&self, target: [f64; 3], reach: f64) -> bool {
        let samples = self.samples();
        let index = nearest(target, self.positions()).unwrap_or(0);
        self.descends(
            target,
            [index.saturating_sub(1), (index + 1).min(samples.len() - 1)].map(|k| samples[k].0),
            reach,
        )
    }

    /// Searches every chord near the target, since a curve may pass close to itself. In a hairpin a chord is short
    /// and has two nearest points, so its neighbours set the scale, and it is divided `depth` more times.
    fn search(&self, samples: &[(f64, [f64; 3])], target: [f64; 3], reach: f64, depth: usize) -> bool {
        (1..samples.len()).any(|end| {
            let [(lo, start), (hi, _)] = [samples[end - 1], samples[end]];
            let around = samples[end.saturating_sub(2)..samples.len().min(end + 2)].windows(2);
            let scale = around.map(|chord| distance(chord[0].1, chord[1].1)).fold(0.0, f64::max);
            let finer = || (0..=8).map(|k| lo + (hi - lo) * f64::from(k) / 8.0).map(|t| (t, self.curve.point_at(t)));
            distance(start, target) <= 2.0 * scale + reach
                && match depth {
                    0 => self.descends(target, [lo, hi], reach) || self.least_by_thirds(target, [lo, hi]) <= reach,
                    _ => self.search(&finer().collect::<Vec<_>>(), target, reach, depth - 1),
                }
        })
    }

    /// Slower, but not misled by the next span's tangent at a corner.
    fn least_by_thirds(&self, target: [f64; 3], [mut lo, mut hi]: [f64; 2]) -> f64 {
        let away = |t: f64| distance(self.curve.point_at(t), target);
        for _ in 0..80 {
            let [near, far] = [1.0, 2.0].map(|thirds| lo + (hi - lo) * thirds / 3.0);
            (lo, hi) = if away(near) < away(far) { (lo, far) } else { (near, hi) };
        }
        away(lo)
    }

    /// Whether Newton's method comes within `reach` in a range.
    fn descends(&self, target: [f64; 3], [lo, hi]: [f64; 2], reach: f64) -> bool {
        let mut t = 0.5 * (lo + hi);
        for _ in 0..30 {
            let (position, tangent) = self.curve.derivative_at(t);
            let next = (t - dot(sub(position, target), tangent) / dot(tangent, tangent).max(1e-300)).clamp(lo, hi);
            if distance(position, target) <= reach || next == t {
                return distance(position, target) <= reach;
            }
            t = next;
        }
        false
    }
}

/// The index of the first of the positions that are nearest to `target`.
pub fn nearest(target: [f64; 3], positions: impl Iterator<Item = [f64; 3]>) -> Option<usize> {
    let squares = positions.map(|position| sub(position, target)).map(|offset| dot(offset, offset));
    squares.enumerate().reduce(|best, next| if next.1 < best.1 { next } else { best }).map(|(index, _)| index)
}
