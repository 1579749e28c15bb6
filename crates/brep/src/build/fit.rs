//! Fits cubics to an edge in a surface's parameters.

use certisect_bernstein::blossom::mix;
use certisect_space::vector::distance;

use crate::chart::Chart;
use crate::guess::{interpolate, share};
use crate::outline::FaceError;
use crate::proof::cubic::{Cubic, Uv};

/// The most cubics of one face.
pub(crate) const MAX_PIECES: usize = 100_000;
/// A span that still misses after this many halvings holds a jump or a kink, and is short enough to bridge.
const MAX_HALVINGS: u32 = 20;

/// A span is cut into this many times the parts that its error asks for.
const SPARE: f64 = 1.1;

pub(crate) struct Fitted {
    pub cubic: Cubic,
    /// The edge's own parameters at the ends.
    pub range: [f64; 2],
    /// The largest distance seen between the edge and the cubic's image.
    pub miss: f64,
}

pub(crate) struct Fitter<'a> {
    pub chart: &'a Chart<'a>,
    pub tolerance: f64,
    pub pieces_left: usize,
    /// Whether each cubic must follow the edge's own parameter, and not only its shape.
    pub keeps_pace: bool,
}

impl Fitter<'_> {
    /// `locate(t, guess)` gives the edge's parameters at `t`, and the distance from there to the edge.
    pub fn fit(
        &mut self,
        breaks: &[f64],
        start: Uv,
        locate: impl Fn(f64, Uv) -> (Uv, f64),
    ) -> Result<Vec<Fitted>, FaceError> {
        let mut pending: Vec<([f64; 2], u32)> = breaks.windows(2).rev().map(|span| ([span[0], span[1]], 0)).collect();
        let (mut last, mut fitted) = (locate(breaks[0], start), Vec::new());
        while let Some(([from, to], halvings)) = pending.pop() {
            let mut samples = [last; 7];
            for k in 1..7 {
                samples[k] = locate(mix(from, to, k as f64 / 6.0), samples[k - 1].0);
            }
            let points = samples.map(|sample| sample.0);
            let off = samples.iter().map(|sample| sample.1).fold(0.0, f64::max);
            if !points.as_flattened().iter().all(|x| x.is_finite()) {
                return Err(FaceError::EdgeOffSurface(f64::INFINITY));
            }
            // An edge that is off the surface is not worth following more closely than it lies.
            // One that keeps pace may leave the surface, and is followed closely up to there.
            let nearest = samples.iter().map(|sample| sample.1).fold(off, f64::min);
            let allowed = self.tolerance.max(if self.keeps_pace { nearest } else { off } / 4.0);
            let (cubic, error) = self.best_cubic(points, allowed);
            let leaps = |k: usize| {
                self.chart.closed[k]
                    && points.windows(2).any(|step| (step[1][k] - step[0][k]).abs() > self.chart.period(k) / 8.0)
            };
            if (error > allowed || leaps(0) || leaps(1)) && halvings < MAX_HALVINGS {
                // A cubic's error falls with the fourth power of its length, unless the span holds a kink.
                let count =
                    if halvings < 2 { (SPARE * (error / allowed).sqrt().sqrt()).ceil().clamp(2.0, 8.0) } else { 2.0 };
                let count = if count.is_nan() { 2 } else { count as u32 };
                let end = |k: u32| if k == count { to } else { mix(from, to, f64::from(k) / f64::from(count)) };
                pending.extend((0..count).rev().map(|k| ([end(k), end(k + 1)], halvings + 1)));
            } else {
                self.pieces_left = self.pieces_left.checked_sub(1).ok_or(FaceError::TooIntricate(MAX_PIECES))?;
                fitted.push(Fitted { cubic, range: [from, to], miss: off + error });
                last = samples[6];
            }
        }
        Ok(fitted)
    }

    /// The chord if it serves, else the interpolating cubic; and its distance from the points, in the model.
    fn best_cubic(&self, points: [Uv; 7], allowed: f64) -> (Cubic, f64) {
        let (start, end) = (points[0], points[6]);
        let apart = |a: Uv, b: Uv| distance(self.chart.point(a), self.chart.point(b));
        let chord = [end[0] - start[0], end[1] - start[1]];
        let off_chord = |at: Uv| {
            let along =
                ((at[0] - start[0]) * chord[0] + (at[1] - start[1]) * chord[1]) / (chord[0].powi(2) + chord[1].powi(2));
            apart(at, mix(start, end, share(along)))
        };
        let chord_error = points[1..6]
            .iter()
            .try_fold(0.0, |worst: f64, &at| Some(worst.max(off_chord(at))).filter(|&error| error <= allowed / 4.0));
        if let Some(error) = chord_error.filter(|_| !self.keeps_pace) {
            return (Cubic::line(start, end), error);
        }
        let cubic = Cubic(interpolate([start, points[2], points[4], end]));
        (cubic, [1, 3, 5].map(|k| apart(cubic.at(k as f64 / 6.0), points[k])).into_iter().fold(0.0, f64::max))
    }
}
