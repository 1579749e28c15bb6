//! Replaces runs of short spans by long ones.
//!
//! Tiles cut a tangential curve into fragments, an arc along a knot line changes its piece at every step, and proofs get
//! shorter towards a branch point or a pole, although the curve itself is as smooth there as anywhere.

use certisect_interval::counted::{Bound, V4};

use crate::guess::hermite::NODES;
use crate::proof::bezier::Bezier;
use crate::proof::merge::merged;
use crate::proof::span::Span;
use crate::steer;

/// Where the error of interpolating at the nodes peaks.
const PEAKS: [f64; 3] = [-0.765, 0.0, 0.765];

fn is_affordable(span: &Span, error: Bound) -> bool {
    let own = span.error().get();
    error.is_within(if own > span.tolerance {
        own + 0.5 * span.tolerance
    } else {
        steer::MERGED_SHARE * span.tolerance
    })
}

/// Spans that run head to tail exactly, over a new parameter that is affine in the unknowns.
struct Run<'a> {
    spans: &'a [Span],
    /// The new parameter is `level · (x − origin) − 1`.
    level: V4,
    origin: V4,
}

impl<'a> Run<'a> {
    fn new(spans: &'a [Span]) -> Self {
        let (origin, speeds) = (spans[0].params().end(0), spans[spans.len() / 2].speeds());
        let chord = spans[spans.len() - 1].params().end(1) - origin;
        let level = chord * speeds * speeds;
        Self { spans, level: level * (2.0 / level.dot(chord)), origin }
    }

    fn parameter(&self, x: V4) -> f64 {
        self.level.dot(x - self.origin) - 1.0
    }

    /// The span at a new parameter, and its own parameter there.
    fn locate(&self, target: f64) -> (&Span, f64) {
        let index = self.spans.partition_point(|span| self.parameter(span.params().end(1)) < target);
        let span = &self.spans[index.min(self.spans.len() - 1)];
        let [from, to] = [0, 1].map(|end| self.parameter(span.params().end(end)));
        let start = 2.0 * (target - from) / (to - from) - 1.0;
        let t = (0..3).fold(start, |t, _| {
            let (x, slope) = span.params().jet(t);
            t + (target - self.parameter(x)) / self.level.dot(slope)
        });
        (span, t)
    }

    /// The model curve and the parameter curve through the run's nodes.
    fn guess(&self) -> [Bezier; 2] {
        // The last step into a contact point has no direction worth keeping.
        let is_long = |span: &&Span| span.length() > 2.0 * span.tolerance;
        let (first, last) = (&self.spans[0], &self.spans[self.spans.len() - 1]);
        let outer = [
            self.spans.iter().take(steer::END_SPANS).find(is_long).unwrap_or(first),
            self.spans.iter().rev().take(steer::END_SPANS).find(is_long).unwrap_or(last),
        ];
        let places = [(outer[0], -1.0), self.locate(NODES[1]), self.locate(NODES[2]), (outer[1], 1.0)];
        let rates = places.map(|(span, t)| self.level.dot(span.params().jet(t).1).recip());
        let curves: [fn(&Span) -> &Bezier; 2] = [|span| span.model(), |span| span.params()];
        curves.map(|curve| {
            let jets = places.map(|(span, t)| curve(span).jet(t));
            let points = [curve(first).end(0), jets[1].0, jets[2].0, curve(last).end(1)];
            Bezier::hermite(points, std::array::from_fn(|k| jets[k].1 * rates[k]))
        })
    }

    fn merged(&self) -> Option<Span> {
        merged(self.spans, self.guess(), |x| self.parameter(x), is_affordable)
    }

    /// Whether the merged span seems to be good enough.
    fn is_promising(&self) -> bool {
        let [model, params] = self.guess();
        PEAKS.into_iter().all(|peak| {
            let (span, t) = self.locate(peak);
            let apart = |new: &Bezier, old: &Bezier| (new.jet(peak).0 - old.jet(t).0).abs() * steer::MERGE_SAFETY;
            span.error_if_moved(apart(&model, span.model()), apart(&params, span.params()))
                .is_some_and(|error| is_affordable(span, error))
        })
    }
}

/// The same curve in fewer spans, for spans that run head to tail exactly.
pub(crate) fn simplified(spans: &[Span], go_on: impl Fn() -> bool) -> Vec<Span> {
    let (mut fewer, mut rest) = (Vec::new(), spans);
    while let Some(first) = rest.first() {
        if !go_on() {
            fewer.extend_from_slice(rest);
            break;
        }
        let (mut good, mut bad) =
            (1, if first.room() == V4::ZERO { 2 } else { rest.len().min(steer::LONGEST_RUN) + 1 });
        while bad - good > 1 {
            let count = (4 * good).min((good + bad) / 2);
            *(if Run::new(&rest[..count]).is_promising() { &mut good } else { &mut bad }) = count;
        }
        let counts = std::iter::successors(Some(good), |count| Some(count * 3 / 4)).take_while(|&count| count > 1);
        let mut merged = counts.filter_map(|count| Some((count, Run::new(&rest[..count]).merged()?)));
        let (count, span) = merged.next().unwrap_or((1, *first));
        fewer.push(span);
        rest = &rest[count..];
    }
    fewer
}
