//! Splines as polylines.

use crate::error::{Error, check_count, check_positive, in_method};
use crate::{NurbsCurve, limits};
use certisect_space::vector::{distance, dot, scale, sub};

impl NurbsCurve {
    /// Increasing parameters from end to end, whose chords stay within `tolerance` of the curve, rounding aside.
    ///
    /// # Errors
    ///
    /// The tolerance is not positive, or takes more than [`limits::POLYLINE`] points.
    pub fn flatten(&self, tolerance: f64) -> Result<Vec<f64>, Error> {
        in_method("NurbsCurve::flatten", || {
            let mut parameters = vec![self.domain()[0]];
            self.halve(tolerance, is_flat, |piece| parameters.push(piece.domain()[1]))?;
            Ok(parameters)
        })
    }

    /// Halves each span until its pieces fit the tolerance, and visits these Bézier curves in order.
    pub(crate) fn halve(
        &self,
        tolerance: f64,
        fits: impl Fn(&Self, f64) -> bool,
        mut visit: impl FnMut(&Self),
    ) -> Result<(), Error> {
        check_positive(tolerance, "tolerance")?;
        let mut pending: Vec<[f64; 2]> = self.breaks().windows(2).rev().map(|span| [span[0], span[1]]).collect();
        let mut count = pending.len() + 1;
        while let Some(range @ [lo, hi]) = pending.pop() {
            let (piece, middle) = (self.part(range)?, lo.midpoint(hi));
            if fits(&piece, tolerance) || !(lo < middle && middle < hi) {
                visit(&piece);
            } else {
                count += 1;
                check_count(count, limits::POLYLINE, "points")?;
                pending.extend([[middle, hi], [lo, middle]]);
            }
        }
        Ok(())
    }
}

/// A Bézier curve lies in the hull of its control points, and so as near to its chord as they do.
fn is_flat(piece: &NurbsCurve, tolerance: f64) -> bool {
    let points = piece.control_points();
    let chord = sub(points[points.len() - 1], points[0]);
    points[1..points.len() - 1].iter().map(|&point| sub(point, points[0])).all(|offset| {
        let along = (dot(offset, chord) / dot(chord, chord).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        distance(offset, scale(chord, along)) <= tolerance
    })
}
