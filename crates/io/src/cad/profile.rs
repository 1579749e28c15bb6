//! The part of a profile that a face of revolution lies on.
//!
//! A profile that crosses the axis sweeps a surface that passes through itself there. A face keeps to one side, and
//! only that side's surface has the crossing as a pole.

use super::curve::CadCurve;
use super::error::Outcome;
use super::placement::{Vector, unit};

/// A point is on a plane or the axis within this share of the profile's size: the error of six digits.
const DIGITS: f64 = 1e-6;
/// An edge is on a stretch of the profile within this share of the profile's size.
const EDGE_ERROR: f64 = 1e-3;
/// A profile that crosses more often is left whole, and no more points of the edges than this are looked at.
const MAX_CROSSINGS: usize = 16;
const MAX_POINTS: usize = 64;

/// The stretch between crossings of the axis that sweeps the points `on_face`; all of `profile` if there is none.
pub(crate) fn side_of_axis(profile: CadCurve, origin: Vector, axis: Vector, on_face: &[Vector]) -> Outcome<CadCurve> {
    let axis = unit(axis)?;
    let radial = |point: Vector| point - origin - axis * (point - origin).dot(&axis);
    let widest = profile.points().map(radial).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    let Some(outwards) = widest.and_then(|widest| widest.try_normalize(0.0)) else { return Ok(profile) };
    let (size, [head, tail]) = (profile.extent(), profile.ends());
    if profile.points().any(|point| radial(point).cross(&outwards).norm() > DIGITS * size) {
        return Ok(profile);
    }
    let mut cuts = crossings(&profile, |point| radial(point).dot(&outwards), DIGITS * size);
    let (is_closed, starts_on_axis) = ((head - tail).norm() <= DIGITS * size, radial(head).norm() <= DIGITS * size);
    // Without edges, the one hint is a closed profile that was made to start at a pole.
    if !(1..=MAX_CROSSINGS).contains(&cuts.len()) || on_face.is_empty() && !(is_closed && starts_on_axis) {
        return Ok(profile);
    }
    let [low, high] = profile.domain();
    if is_closed && !starts_on_axis {
        cuts.insert(0, cuts[cuts.len() - 1]);
    } else {
        cuts = [vec![low], cuts, vec![high]].concat();
    }
    let mut best: Option<(f64, CadCurve)> = None;
    for cut in cuts.windows(2) {
        let stretch = CadCurve::chain(profile.forwards(cut[0], cut[1])?)?;
        let side = outwards * radial(stretch.samples()[1]).dot(&outwards).signum();
        let misses = on_face.iter().step_by(on_face.len() / MAX_POINTS + 1).map(|&point| {
            let turned = point - radial(point) + side * radial(point).norm();
            (stretch.at(stretch.parameter_near(turned.into())) - turned).norm()
        });
        let miss = misses.fold(0.0, f64::max);
        // Both halves of a circle about the axis fit, and the first is the one that writers mean.
        if miss < best.as_ref().map_or(EDGE_ERROR * size, |best| best.0 - DIGITS * size) {
            best = Some((miss, stretch));
        }
    }
    Ok(best.map_or(profile, |best| best.1))
}

/// The parameters at which `radius` passes from beyond `noise` on one side of zero to beyond it on the other.
fn crossings(profile: &CadCurve, radius: impl Fn(Vector) -> f64, noise: f64) -> Vec<f64> {
    let samples = profile.sample_parameters(2 * profile.degree() + 2).into_iter().map(|t| (t, radius(profile.at(t))));
    let clear: Vec<_> = samples.filter(|sample| sample.1.abs() > noise).collect();
    let brackets = clear.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0).take(MAX_CROSSINGS + 1);
    let bisect = |pair: &[(f64, f64)]| {
        let [mut low, mut high] = [pair[0].0, pair[1].0];
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            if radius(profile.at(middle)) * pair[0].1 > 0.0 { low = middle } else { high = middle }
        }
        high
    };
    brackets.map(bisect).collect()
}
