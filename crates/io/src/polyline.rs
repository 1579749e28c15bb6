//! Splines as chains of chords.

use certisect_geometry::NurbsCurve;
use certisect_space::vector::{distance, dot, scale, sub};

/// No piece of a span is halved more often, which bounds the size of the output at any tolerance.
const DEPTH: u32 = 9;

/// Points of the curve, its ends included, whose chords stay within about `sag` of it.
pub(crate) fn polyline(curve: &NurbsCurve, sag: f64) -> Vec<[f64; 3]> {
    let mut points = vec![curve.point_at(curve.domain()[0])];
    for span in curve.breaks().windows(2) {
        refine(curve, [span[0], span[1]], sag, 0, &mut points);
    }
    points
}

fn refine(curve: &NurbsCurve, [lo, hi]: [f64; 2], sag: f64, depth: u32, points: &mut Vec<[f64; 3]>) {
    let (start, end) = (points[points.len() - 1], curve.point_at(hi));
    let chord = sub(end, start);
    let strays = |part: f64| {
        let offset = sub(curve.point_at(lo + part * (hi - lo)), start);
        let along = (dot(offset, chord) / dot(chord, chord).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        distance(offset, scale(chord, along)) > sag
    };
    if depth < DEPTH && [0.5, 0.2, 0.8].into_iter().any(strays) {
        let middle = 0.5 * (lo + hi);
        refine(curve, [lo, middle], sag, depth + 1, points);
        refine(curve, [middle, hi], sag, depth + 1, points);
    } else {
        points.push(end);
    }
}
