//! What two answers to one problem cannot both be right about.

use super::case::{Answer, Counts};
use crate::nearest::{Sampled, parameters};
use certisect::vector::distance;
use certisect::{Guarantee, Intersection};

/// The points of each segment that are looked for in the other result.
const PROBES: usize = 4;

pub fn counts(result: &Intersection) -> Counts {
    let closed = result.curves().iter().filter(|curve| curve.is_closed()).count();
    [result.curves().len() - closed, closed, result.points().len()]
}

pub fn is_proved(result: &Intersection) -> bool {
    let curves = result.curves().iter().map(|curve| curve.guarantee());
    let mut guarantees = curves.chain(result.points().iter().map(|point| point.guarantee()));
    result.is_complete() && result.overlaps().is_empty() && guarantees.all(|guarantee| guarantee == Guarantee::Proved)
}

/// `rounding` is the error of evaluating a curve.
pub fn contradiction(first: &Answer, second: &Answer, rounding: f64) -> Option<String> {
    match (first, second) {
        (Answer::Intersection(a), Answer::Intersection(b)) => {
            if is_proved(a) && is_proved(b) && counts(a) != counts(b) {
                return Some(format!("one proves the counts {:?}, the other {:?}", counts(a), counts(b)));
            }
            let point = lacked(a, b, rounding).or_else(|| lacked(b, a, rounding))?;
            Some(format!("one proves a curve through {point:?}, where the other has nothing"))
        }
        (Answer::Distance(Some(a)), Answer::Distance(Some(b))) => {
            (a.lower().max(b.lower()) > a.upper().min(b.upper())).then(|| "they enclose different distances".into())
        }
        _ => None,
    }
}

/// A point of a proved curve of `result` that no item of `other` accounts for.
fn lacked(result: &Intersection, other: &Intersection, rounding: f64) -> Option<[f64; 3]> {
    let segments = other.curves().iter().flat_map(|curve| curve.segments().iter().map(move |part| (curve, part)));
    let curves: Vec<_> = segments.map(|(curve, part)| (Sampled::new(part.curve()), curve.error_bound())).collect();
    let boxes = other.overlaps().iter().map(|o| o.bounds()).chain(other.unresolved().iter().map(|u| u.bounds()));
    let is_held = |position: [f64; 3], reach: f64| {
        boxes.clone().any(|bounds| bounds.inflated(reach).contains(position))
            || other.points().iter().any(|point| distance(point.position(), position) <= reach + point.error_bound())
            || curves.iter().any(|(curve, bound)| curve.passes(position, reach + bound))
    };
    result.curves().iter().filter(|curve| curve.guarantee() == Guarantee::Proved).find_map(|curve| {
        curve.segments().iter().find_map(|segment| {
            let all = parameters(segment.curve(), 2);
            let mut probes = all.iter().step_by(all.len().div_ceil(PROBES)).map(|&t| segment.curve().point_at(t));
            probes.find(|&position| !is_held(position, curve.error_bound() + rounding))
        })
    })
}
