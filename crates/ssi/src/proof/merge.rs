//! Bounds one span that replaces a run of them (*Merging* in `docs/proofs.md`).

use certisect_interval::counted::{Bound, V4};

use crate::proof::bezier::{Bezier, DEGREE};
use crate::proof::span::Span;

impl Span {
    /// The error of the span once it is moved this far in model space and in the unknowns, if its speeds hold there.
    pub fn error_if_moved(&self, model: V4, params: V4) -> Option<Bound> {
        let shifts = params * self.speeds;
        let moved = Bound::counted((shifts[0] + shifts[1]).max(shifts[2] + shifts[3]));
        params.at_most(self.room).then(|| self.error + Bound::distance(model, V4::ZERO) + moved)
    }
}

/// A span with guessed curves for spans that run head to tail exactly, if the error of each is `affordable`.
///
/// `parameter` guesses the new parameter from the unknowns.
pub(crate) fn merged(
    spans: &[Span],
    [model, params]: [Bezier; 2],
    parameter: impl Fn(V4) -> f64,
    affordable: impl Fn(&Span, Bound) -> bool,
) -> Option<Span> {
    params.stays_within(&spans[0].ranges).then_some(())?;
    let (mut error, mut gap) = (Bound::ZERO, Bound::ZERO);
    for (index, span) in spans.iter().enumerate() {
        // The pairings join up from −1 to 1, so every point of the new span is paired with an old one too.
        let mut pairing = span.params.0.map(&parameter);
        pairing[0] = if index == 0 { -1.0 } else { pairing[0] };
        pairing[DEGREE] = if index + 1 == spans.len() { 1.0 } else { pairing[DEGREE] };
        let moved =
            span.error_if_moved(span.model.distance_to(&model, pairing), span.params.distance_to(&params, pairing));
        (error, gap) = (error.max(moved.filter(|&moved| affordable(span, moved))?), gap.max(span.gap));
    }
    // The old speeds hold about the old curves only.
    Some(Span {
        model,
        params,
        error,
        gap,
        margin: V4::ZERO,
        room: V4::ZERO,
        is_line: false,
        is_arc: false,
        ..spans[0]
    })
}

#[cfg(test)]
mod tests;
