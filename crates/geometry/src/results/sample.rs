//! Points along the curves of a result.

use super::{IntersectionCurve, Segment};
use crate::error::{Error, check_count, check_within, in_method};
use crate::{NurbsCurve, limits};
use certisect_space::vector::{norm, unit};

/// Each span is measured in so many stretches, on each of which one rule of quadrature is good to about 1e-10.
const STRETCHES: usize = 8;

/// Steps of Newton's method for the parameter at a length. It starts from a few per cent off.
const STEPS: usize = 6;

/// A point of an [`IntersectionCurve`], rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample<'a> {
    segments: &'a [Segment],
    segment: usize,
    parameter: f64,
}

impl Sample<'_> {
    /// The index of its segment in the curve.
    pub fn segment(&self) -> usize {
        self.segment
    }

    /// Its parameter on that segment's splines.
    pub fn parameter(&self) -> f64 {
        self.parameter
    }

    /// The point in model space.
    pub fn position(&self) -> [f64; 3] {
        self.segments[self.segment].curve().point_at(self.parameter)
    }

    /// The unit tangent of the spline, which has no error bound. It is NaN where the spline stands still.
    pub fn tangent(&self) -> [f64; 3] {
        unit(self.segments[self.segment].curve().derivative_at(self.parameter).1)
    }

    /// The parameters on the first shape, if it has any. For a curve the second is zero.
    pub fn on_a(&self) -> Option<[f64; 2]> {
        self.segments[self.segment].on_a_at(self.parameter)
    }

    /// The parameters on the second shape, if it has any.
    pub fn on_b(&self) -> Option<[f64; 2]> {
        self.segments[self.segment].on_b_at(self.parameter)
    }
}

impl Segment {
    /// The point of [`on_a`](Self::on_a) at `t` as a pair, rounded.
    pub fn on_a_at(&self, t: f64) -> Option<[f64; 2]> {
        self.on_a().map(|curve| pair(curve, t))
    }

    /// The point of [`on_b`](Self::on_b) at `t` as a pair, rounded.
    pub fn on_b_at(&self, t: f64) -> Option<[f64; 2]> {
        self.on_b().map(|curve| pair(curve, t))
    }
}

fn pair(curve: &NurbsCurve, t: f64) -> [f64; 2] {
    let [u, v, _] = curve.point_at(t);
    [u, v]
}

/// A short part of a segment, and the curve's length at its two ends.
struct Stretch {
    segment: usize,
    range: [f64; 2],
    lengths: [f64; 2],
}

impl IntersectionCurve {
    /// The points at these shares of the length, each from 0 to 1. Lengths are estimates, without an error bound.
    ///
    /// Each call measures the whole curve, so ask for many points at once.
    pub fn evaluate(&self, shares: impl IntoIterator<Item = f64>) -> Result<Vec<Sample<'_>>, Error> {
        in_method("IntersectionCurve::evaluate", || {
            let stretches = self.stretches();
            let last = stretches.len() - 1;
            let sample = |(index, share): (usize, f64)| {
                check_within((0.0..=1.0).contains(&share), share, "from 0 to 1", format_args!("shares[{index}]"))?;
                let length = share * stretches[last].lengths[1];
                let stretch = &stretches[stretches[..last].partition_point(|stretch| stretch.lengths[1] < length)];
                let parameter = stretch.parameter(self.segments()[stretch.segment].curve(), length);
                Ok(Sample { segments: self.segments(), segment: stretch.segment, parameter })
            };
            shares.into_iter().enumerate().map(sample).collect()
        })
    }

    /// `count` points at equal steps of length, from end to end. On a closed curve the last repeats the first.
    ///
    /// # Errors
    ///
    /// The count is below two or above [`limits::POLYLINE`].
    pub fn sample(&self, count: usize) -> Result<Vec<Sample<'_>>, Error> {
        in_method("IntersectionCurve::sample", || {
            check_within(count >= 2, count as f64, "two or more", "count")?;
            check_count(count, limits::POLYLINE, "count")?;
            self.evaluate((0..count).map(|i| i as f64 / (count - 1) as f64))
        })
    }

    /// A polyline from end to end, as from [`NurbsCurve::flatten`]. A joint of two segments is there once, as the end of
    /// the first, so the chord after it can be off by as much more as the two are apart.
    pub fn flatten(&self, tolerance: f64) -> Result<Vec<Sample<'_>>, Error> {
        in_method("IntersectionCurve::flatten", || {
            let (segments, mut samples) = (self.segments(), Vec::new());
            for segment in 0..segments.len() {
                let parameters =
                    segments[segment].curve().flatten(tolerance)?.into_iter().skip(usize::from(segment > 0));
                samples.extend(parameters.map(|parameter| Sample { segments, segment, parameter }));
                check_count(samples.len(), limits::POLYLINE, "points")?;
            }
            Ok(samples)
        })
    }

    fn stretches(&self) -> Vec<Stretch> {
        let (mut stretches, mut length) = (Vec::new(), 0.0);
        for (segment, curve) in self.segments().iter().map(Segment::curve).enumerate() {
            for range in curve.sample_parameters(STRETCHES).windows(2).map(|range| [range[0], range[1]]) {
                let lengths = [length, length + curve.short_length(range)];
                stretches.push(Stretch { segment, range, lengths });
                length = lengths[1];
            }
        }
        stretches
    }
}

impl Stretch {
    fn parameter(&self, curve: &NurbsCurve, length: f64) -> f64 {
        let ([lo, hi], [before, after]) = (self.range, self.lengths);
        if length <= before || length >= after {
            return if length <= before { lo } else { hi };
        }
        (0..STEPS).fold(lo + (hi - lo) * (length - before) / (after - before), |t, _| {
            let step = (before + curve.short_length([lo, t]) - length) / norm(curve.derivative_at(t).1);
            if step.is_finite() { (t - step).clamp(lo, hi) } else { t }
        })
    }
}
