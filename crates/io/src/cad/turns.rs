//! Arcs whose end is just past their start: a whole turn with rounded ends, or a tiny arc.
//!
//! No tolerance tells the two apart, since real loops have edges shorter than the accuracy that their file states.
//! The rest of the loop does.

use std::f64::consts::TAU;

use super::curve::CadCurve;
use super::error::Outcome;
use super::placement::Placement;

/// Angles this close are equal to the digits of any file.
const SAME_ANGLE: f64 = 1e-8;
/// An arc that is all of a loop or a profile closes up if it overshoots by less: the error of four digits.
const LONE_OVERSHOOT: f64 = 1e-3;
/// The same for an arc among other edges, and for a range of angles: the error of six digits.
const OVERSHOOT: f64 = 2e-5;

/// The image under `frame` of the unit circle, anticlockwise from one angle to the other. Equal angles mean a turn.
pub(crate) fn arc(frame: &Placement, from: f64, to: f64) -> Outcome<CadCurve> {
    let (sweep, whole) = ((to - from).rem_euclid(TAU), || CadCurve::arc(frame, from, from + TAU));
    if sweep < SAME_ANGLE {
        return whole();
    }
    let whole_turn = (sweep < LONE_OVERSHOOT).then(whole).transpose()?.map(Box::new);
    let mut arc = CadCurve::arc(frame, from, from + sweep)?;
    arc.whole_turn = whole_turn;
    Ok(arc)
}

/// A range of angles, made a whole turn if it is one to the digits of a file.
pub(crate) fn range(from: f64, to: f64) -> [f64; 2] {
    [from, if (to - from - TAU).abs() < OVERSHOOT { from + TAU } else { to }]
}

/// A curve that is all of a loop or a profile, and so is no tiny arc.
pub(crate) fn alone(mut curve: CadCurve) -> CadCurve {
    curve.whole_turn.take().map_or(curve, |whole| *whole)
}

/// The edges of a loop, with a whole turn for each doubtful arc that stands alone or joins the two sides of a seam.
pub(crate) fn settled(mut edges: Vec<CadCurve>) -> Vec<CadCurve> {
    let count = edges.len();
    for i in (0..count).filter(|_| count != 2) {
        let beside = [count - 1, 1].map(|step| &edges[(i + step) % count]);
        if edges[i].whole_turn.is_some() && (count == 1 || joins_a_seam(&edges[i], beside)) {
            edges[i] = alone(edges[i].clone());
        }
    }
    edges
}

fn joins_a_seam(arc: &CadCurve, beside: [&CadCurve; 2]) -> bool {
    let ([start, end], [from, to]) = (arc.ends(), arc.domain());
    let [before, after] = beside.map(|edge| edge.whole_turn.as_deref().unwrap_or(edge).samples());
    let (chord, length) = ((end - start).norm(), (before[1] - before[0]).norm());
    let retraces = before.iter().zip(after.iter().rev()).all(|(a, b)| (a - b).norm() <= 4.0 * chord);
    to - from < OVERSHOOT && chord < LONE_OVERSHOOT * length && retraces
}
