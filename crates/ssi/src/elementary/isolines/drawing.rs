//! An isoline as a polynomial spline over its own parameter.

use std::array::from_fn;
use std::ops::Range;

use certisect_bernstein::blossom;
use certisect_geometry::{NurbsCurve, Segment, Settings, parts};
use certisect_interval::Interval;
use certisect_interval::counted::{UNIT, V4, below, up, worst};

use super::flat::Flat;
use super::net::{Basis, Control, Net, spread, unevenness};
use crate::elementary::vector::{error, exact, middle, sub};
use crate::guess::hermite::NODES;
use crate::proof::bezier::{Bezier, Chebyshev, DEGREE};

/// The share of the tolerance that the drawing may take.
const SHARE: f64 = 0.75;
/// How often a span is halved, each time gaining more than two digits.
const HALVINGS: u32 = 6;

struct Spline {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<[f64; 3]>,
    /// Bounds its distance from the isoline at each parameter.
    error: f64,
}

/// The isoline with the control points `row`, and a bound of its distance from each surface at the reported parameters.
pub(super) fn segment(
    net: &Net,
    (row, at): (&[Control], f64),
    flat: &Flat,
    settings: &Settings,
) -> Option<(Segment, f64)> {
    let (goal, [lo, hi]) = (SHARE * settings.tolerance(), net.domain_along());
    let mut spline = unweighted(net.along, row);
    if !below(spline.error, goal) {
        spline = fitted(net.along, row, goal, settings)?;
    }
    let Spline { degree, knots, points, mut error } = spline;
    let mut feet = Vec::new();
    for &point in &points {
        let (foot, miss) = flat.foot(exact(point));
        error = worst(error, miss);
        feet.extend(foot);
    }
    let on_b = (!feet.is_empty()).then(|| NurbsCurve::planar(degree, knots.clone(), feet, None)).transpose().ok()?;
    let on_a = NurbsCurve::planar(1, vec![lo, lo, hi, hi], vec![net.parameters(lo, at), net.parameters(hi, at)], None);
    let curve = NurbsCurve::new(degree, knots, points, None).ok()?;
    Some((parts::Segment { a_index: 0, b_index: 0, curve, on_a: Some(on_a.ok()?), on_b }.into(), error))
}

/// The isoline's own control points, which draw it if their weights are equal.
fn unweighted(basis: Basis, row: &[Control]) -> Spline {
    let points: Vec<_> = row.iter().map(|point| middle(point.position())).collect();
    let rounding = row.iter().zip(&points).map(|(own, &point)| error(sub(own.position(), exact(point))));
    let weights = row.iter().fold(Interval::EMPTY, |hull, point| hull.hull(point.weight()));
    let error = up(rounding.fold(0.0, worst) + unevenness(weights) * spread(row));
    Spline { degree: basis.degree, knots: basis.knots.to_vec(), points, error }
}

fn fitted(basis: Basis, row: &[Control], goal: f64, settings: &Settings) -> Option<Spline> {
    (basis.degree <= DEGREE).then_some(())?;
    let (knots, points) = (vec![basis.knots[basis.degree]; DEGREE + 1], vec![middle(row[0].position())]);
    let mut spline = Spline { degree: DEGREE, knots, points, error: 0.0 };
    for (support, range) in basis.spans() {
        let mut pending = vec![(range, 0)];
        while let Some((range @ [lo, hi], halvings)) = pending.pop() {
            let (span, error) = span(basis, (row, &support), range, spline.points[spline.points.len() - 1])?;
            if below(error, goal) {
                spline.knots.extend([hi; DEGREE]);
                spline.points.extend(span.0[1..].iter().map(|point| point.xyz()));
                spline.error = spline.error.max(error);
                continue;
            }
            let cut = lo.midpoint(hi);
            (halvings < HALVINGS && lo < cut && cut < hi && settings.interrupted().is_none()).then_some(())?;
            pending.extend([([cut, hi], halvings + 1), ([lo, cut], halvings + 1)]);
        }
    }
    // The last control point of a loop is its first, and moving it there moves the spline no further.
    let (last, end) = (spline.points.len() - 1, middle(row[row.len() - 1].position()));
    spline.error = up(spline.error + error(sub(exact(spline.points[last]), exact(end))));
    spline.points[last] = end;
    spline.knots.push(spline.knots[spline.knots.len() - 1]);
    Some(spline)
}

/// A span from `start` along a part of the isoline, and a bound of their distance.
fn span(
    basis: Basis,
    (row, support): (&[Control], &Range<usize>),
    range: [f64; 2],
    start: [f64; 3],
) -> Option<(Bezier, f64)> {
    let mut controls = [row[0]; DEGREE + 1];
    controls[..support.len()].copy_from_slice(&row[support.clone()]);
    basis.cut(&mut controls[..support.len()], support, range);
    let lightest = controls[..support.len()].iter().map(|point| point.weight().lo()).fold(f64::INFINITY, f64::min);
    below(0.0, lightest).then_some(())?;
    for Control([x, y, z, weight]) in &mut controls[..support.len()] {
        let unit = *weight / lightest;
        [*x, *y, *z] = sub([*x / lightest, *y / lightest, *z / lightest], start.map(|start| unit * start));
        *weight = unit;
    }
    blossom::raise(&mut controls, basis.degree);
    // From here on positions count from `start`, and the weight is at least one.
    let rational = Bezier(controls.map(|point| V4(point.0.map(Interval::mid))));
    let noise = controls.iter().fold(V4::ZERO, |noise, point| noise.worst(V4(point.0.map(Interval::rad))));
    let jets = NODES.map(|t| {
        let (value, slope) = rational.jet(t);
        let position = (value * value[3].recip()).truncated();
        (position, (slope - position * slope[3]).truncated() * value[3].recip())
    });
    let start = V4::spatial(start);
    let mut span = Bezier::hermite(jets.map(|jet| start + jet.0), jets.map(|jet| jet.1));
    span.0[0] = start;

    let (own, given) = (span.powers(), rational.powers());
    let (lever, lane) = (own.centre - start, |k: usize| given.series(k).shifted(given.centre[k]).widened(noise[k]));
    let weight = lane(3);
    let misses: [_; 3] =
        from_fn(|k| own.series(k).shifted(lever[k]).widened(UNIT * lever[k].abs()).times(&weight).minus(&lane(k)));
    Some((span, Chebyshev::new(&misses, None).bound().truncated().length_up()))
}
