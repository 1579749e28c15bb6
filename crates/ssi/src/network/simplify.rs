//! Replaces runs of short spans by long ones (*Merging* in `docs/proofs.md`).
//!
//! Tiles cut a tangential curve into fragments, and proofs get shorter towards a branch point or a pole, although the
//! curve itself is as smooth there as anywhere.

use super::Span;
use crate::bezier::{Bezier, DEGREE, NODES};
use certisect_interval::counted::{V4, up};

/// The share of the tolerance that a merged span may take. The rest is for joining curves.
const SHARE: f64 = 0.9;
/// The most spans that are merged at once, which bounds the work that a failure wastes.
const LONGEST_RUN: usize = 1024;
/// Where the error of interpolating at the nodes peaks.
const PEAKS: [f64; 3] = [-0.765, 0.0, 0.765];

/// Spans that run head to tail exactly, over a new parameter that is affine in the unknowns.
struct Run<'a> {
    spans: &'a [Span],
    /// The new parameter is `level · (x − origin) − 1`.
    level: V4,
    origin: V4,
}

impl<'a> Run<'a> {
    fn new(spans: &'a [Span]) -> Self {
        let (origin, speeds) = (spans[0].params.end(0), spans[spans.len() / 2].speeds);
        let chord = spans[spans.len() - 1].params.end(1) - origin;
        let level = chord * speeds * speeds;
        Self { spans, level: level * (2.0 / level.dot(chord)), origin }
    }

    fn parameter(&self, x: V4) -> f64 {
        self.level.dot(x - self.origin) - 1.0
    }

    /// The span at a new parameter, and its own parameter there.
    fn locate(&self, target: f64) -> (&Span, f64) {
        let index = self.spans.partition_point(|span| self.parameter(span.params.end(1)) < target);
        let span = &self.spans[index.min(self.spans.len() - 1)];
        let [from, to] = [0, 1].map(|end| self.parameter(span.params.end(end)));
        let start = 2.0 * (target - from) / (to - from) - 1.0;
        let t = (0..3).fold(start, |t, _| {
            let (x, slope) = span.params.jet(t);
            t + (target - self.parameter(x)) / self.level.dot(slope)
        });
        (span, t)
    }

    /// The model curve and the parameter curve through the run's nodes.
    fn guess(&self) -> [Bezier; 2] {
        // The last step into a contact point has no direction worth keeping.
        let mut long = self.spans.iter().filter(|span| span.length() > 2.0 * span.tolerance);
        let (first, last) = (&self.spans[0], &self.spans[self.spans.len() - 1]);
        let outer = [long.clone().next().unwrap_or(first), long.next_back().unwrap_or(last)];
        let places = [(outer[0], -1.0), self.locate(NODES[1]), self.locate(NODES[2]), (outer[1], 1.0)];
        let rates = places.map(|(span, t)| self.level.dot(span.params.jet(t).1).recip());
        let curves: [fn(&Span) -> &Bezier; 2] = [|span| &span.model, |span| &span.params];
        curves.map(|curve| {
            let jets = places.map(|(span, t)| curve(span).jet(t));
            let points = [curve(first).end(0), jets[1].0, jets[2].0, curve(last).end(1)];
            Bezier::hermite(points, std::array::from_fn(|k| jets[k].1 * rates[k]))
        })
    }

    /// The error of a span that is moved this far in model space and in the unknowns, if that is affordable.
    fn moved(&self, span: &Span, model: V4, params: V4) -> Option<f64> {
        let shifts = params * span.speeds;
        let error = up(span.error + model.truncated().length_up() + (shifts[0] + shifts[1]).max(shifts[2] + shifts[3]));
        let limit =
            if span.error > span.tolerance { span.error + 0.5 * span.tolerance } else { SHARE * span.tolerance };
        (params.at_most(span.room) && error <= limit).then_some(error)
    }

    /// Whether the merged span seems to be good enough.
    fn is_promising(&self) -> bool {
        let [model, params] = self.guess();
        PEAKS.into_iter().all(|peak| {
            let (span, t) = self.locate(peak);
            let apart = |new: &Bezier, old: &Bezier| (new.jet(peak).0 - old.jet(t).0).abs() * 1.2;
            self.moved(span, apart(&model, &span.model), apart(&params, &span.params)).is_some()
        })
    }

    fn merged(&self) -> Option<Span> {
        let [model, params] = self.guess();
        params.stays_within(&self.spans[0].ranges).then_some(())?;
        let (mut error, last) = (0.0f64, self.spans.len() - 1);
        for (index, span) in self.spans.iter().enumerate() {
            // The pairings join up from −1 to 1, so every point of the new span is paired with an old one too.
            let mut pairing = span.params.0.map(|x| self.parameter(x));
            pairing[0] = if index == 0 { -1.0 } else { pairing[0] };
            pairing[DEGREE] = if index == last { 1.0 } else { pairing[DEGREE] };
            let apart = [span.model.distance_to(&model, pairing), span.params.distance_to(&params, pairing)];
            error = error.max(self.moved(span, apart[0], apart[1])?);
        }
        let gap = self.spans.iter().map(|span| span.gap).fold(0.0, f64::max);
        // The old speeds hold about the old curves only.
        let (margin, room) = (V4::ZERO, V4::ZERO);
        Some(Span { model, params, error, gap, margin, room, is_line: false, ..self.spans[0].clone() })
    }
}

/// The same curve in fewer spans, for spans that run head to tail exactly.
pub(super) fn simplified(spans: &[Span], go_on: impl Fn() -> bool) -> Vec<Span> {
    let mut fewer = Vec::new();
    for mut rest in spans.chunk_by(|a, b| a.piece == b.piece) {
        while let Some(first) = rest.first() {
            if !go_on() {
                fewer.extend_from_slice(rest);
                break;
            }
            let (mut good, mut bad) = (1, if first.room == V4::ZERO { 2 } else { rest.len().min(LONGEST_RUN) + 1 });
            while bad - good > 1 {
                let count = (4 * good).min((good + bad) / 2);
                *(if Run::new(&rest[..count]).is_promising() { &mut good } else { &mut bad }) = count;
            }
            let counts = std::iter::successors(Some(good), |count| Some(count * 3 / 4)).take_while(|&count| count > 1);
            let mut merged = counts.filter_map(|count| Some((count, Run::new(&rest[..count]).merged()?)));
            let (count, span) = merged.next().unwrap_or_else(|| (1, first.clone()));
            fewer.push(span);
            rest = &rest[count..];
        }
    }
    fewer
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    /// The stretch of y = height(x) in one curve, and of y = 0 in the other, on the surface (u, v) ↦ (u, v, 0) / 8.
    fn span([from, to]: [f64; 2], height: impl Fn(f64) -> [f64; 2], in_model: bool) -> Span {
        let xs = NODES.map(|t| from + (to - from) * (0.5 + 0.5 * t));
        let curve = |scale: f64| {
            let points = xs.map(|x| V4::spatial([x, scale * height(x)[0], 0.0]));
            Bezier::hermite(points, xs.map(|x| V4::spatial([1.0, scale * height(x)[1], 0.0]) * (0.5 * (to - from))))
        };
        let params = curve(f64::from(!in_model));
        Span {
            model: curve(f64::from(in_model)),
            params: Bezier(from_fn(|i| params.0[i] * 8.0)),
            speeds: V4([0.125, 0.125, 0.0, 0.0]),
            margin: V4::ZERO,
            room: V4::ONE,
            contact: true,
            ..crate::network::tests::span(V4::ZERO, V4::ZERO, 0.0, 1e-5)
        }
    }

    #[test]
    fn a_ripple_that_is_smoothed_away_is_paid_for_in_either_curve() {
        let ripple =
            |x: f64| [2e-5 * (40.0 * x).sin().powi(9), 2e-5 * 360.0 * (40.0 * x).sin().powi(8) * (40.0 * x).cos()];
        for in_model in [true, false] {
            let cuts: Vec<f64> = (0..=256).map(|k| f64::from(k) / 256.0).collect();
            let spans: Vec<Span> = cuts.windows(2).map(|cut| span([cut[0], cut[1]], ripple, in_model)).collect();
            let fewer = simplified(&spans, || true);
            assert!(fewer.len() < 16);
            for merged in &fewer {
                for t in (0..=400).map(|k| f64::from(k) / 200.0 - 1.0) {
                    let point = if in_model { merged.model.jet(t).0 } else { merged.params.jet(t).0 * 0.125 };
                    assert!((point[1] - ripple(point[0])[0]).abs() + 0.99e-5 <= merged.error);
                }
                assert!(merged.error <= 1e-3);
            }
        }
    }

    #[test]
    fn parameters_stay_where_the_speeds_are_known() {
        let kink = |x: f64| [1e-5 * x.abs(), 1e-5 * x.signum()];
        let mut spans = [[-1.0, -1e-300], [1e-300, 1.0]].map(|range| span(range, kink, false));
        assert_eq!(simplified(&spans, || true).len(), 1);
        spans.iter_mut().for_each(|span| span.room = V4::splat(1e-9));
        assert_eq!(simplified(&spans, || true).len(), 2);
    }
}
