//! Brings one boundary into the surface's parameters as an unbroken chain of cubics.

use certisect_bernstein::blossom::mix;
use certisect_geometry::NurbsCurve;
use certisect_space::ranges::{Ranges, around};
use certisect_space::vector::distance;

use super::fit::{Fitted, Fitter};
use crate::chart::{Chart, Pole};
use crate::guess::{area, least};
use crate::outline::{Boundary, FaceError, Outline, Sense};
use crate::proof::cubic::{Cubic, Uv};

/// How many edges ahead the continuation of a loop is looked for, and how many are compared with their twins.
pub(super) const LOOKAHEAD: usize = 64;
/// Parameters within this share of their range are equal to the digits of a file.
pub(super) const DIGITS: f64 = 1e-6;
/// Edges that leave a pole within this share of a turn of each other are the two sides of a seam.
const SAME_WAY: f64 = 1e-4;
/// A gap of up to this many reaches is inaccuracy, and no sign that the edges are out of order.
const SMALL_GAP: f64 = 16.0;

/// A cubic, and whether an edge starts with it.
pub(crate) type Link = (Cubic, bool);

/// Each link starts exactly where the last one ended.
#[derive(Clone)]
pub(super) struct Chain {
    pub links: Vec<Link>,
    /// The periods by which the end is past the start.
    pub winding: [i32; 2],
    /// The largest distance seen between the chain's image and the edges, or between consecutive edges.
    pub slack: f64,
}

impl Chain {
    pub fn bounds(&self) -> Ranges<2> {
        around(self.links.iter().flat_map(|link| link.0.0))
    }

    /// Twice the area that it encloses, positive if it turns left. That of its control polygon has either sign for a sliver.
    pub fn area(&self) -> f64 {
        2.0 * area(self.links.iter().map(|link| link.0.0))
    }

    pub fn shifted(&self, by: Uv) -> Self {
        Self { links: self.links.iter().map(|&(cubic, corner)| (cubic.shifted(by), corner)).collect(), ..*self }
    }
}

pub(super) struct Chainer<'a> {
    pub fitter: Fitter<'a>,
    pub outline: &'a Outline,
    /// Larger gaps than this mean that the edges do not belong to the surface, or to one loop.
    pub largest_gap: f64,
}

impl Chainer<'_> {
    /// None for a boundary that is only a point.
    pub fn chain(&mut self, boundary: &Boundary) -> Result<Option<Chain>, FaceError> {
        if boundary.in_parameters.is_empty() {
            return self.project(&boundary.in_space);
        }
        match self.adopt(&boundary.in_parameters) {
            outcome if boundary.in_space.is_empty() => outcome,
            Ok(Some(mut chain)) => {
                chain.slack = chain.slack.max(self.disagreement(&chain, &boundary.in_space));
                if chain.slack <= self.fitter.chart.reach {
                    return Ok(Some(chain));
                }
                match self.project(&boundary.in_space) {
                    Ok(Some(projected)) if projected.slack < chain.slack / 4.0 => Ok(Some(projected)),
                    _ if chain.slack <= self.largest_gap => Ok(Some(chain)),
                    other => other,
                }
            }
            _ => self.project(&boundary.in_space),
        }
    }

    fn adopt(&mut self, curves: &[NurbsCurve]) -> Result<Option<Chain>, FaceError> {
        let size = curves.iter().map(|curve| curve.bounds().size()).fold(0.0, f64::max);
        let mut edges = Vec::new();
        for curve in in_order(curves, DIGITS * size) {
            let locate = |t: f64, _| {
                let [u, v, _] = curve.point_at(t);
                ((self.outline.parameter_map)([u, v]), 0.0)
            };
            edges.push(self.fitter.fit(&curve.breaks(), [0.0; 2], locate)?);
        }
        self.link(edges, false)
    }

    fn project(&mut self, curves: &[NurbsCurve]) -> Result<Option<Chain>, FaceError> {
        let chart = self.fitter.chart;
        let mut edges = Vec::new();
        for curve in in_order(curves, chart.reach) {
            for breaks in between_poles(&curve, chart) {
                // At a pole one parameter is arbitrary, so start from a point a little way along.
                let shares = [0.0, 1e-3, 0.03, 0.5].map(|share| mix(breaks[0], breaks[breaks.len() - 1], share));
                let Some(t) = shares.into_iter().find(|&t| chart.pole_at(curve.point_at(t)).is_none()) else {
                    continue;
                };
                let (start, miss) = chart.project(curve.point_at(t), None);
                if miss > self.largest_gap {
                    return Err(FaceError::EdgeOffSurface(miss));
                }
                edges.push(self.fitter.fit(&breaks, start, |t, guess| chart.project(curve.point_at(t), Some(guess)))?);
            }
        }
        self.link(edges, true)
    }

    /// The largest distance from some points of the edges to the chain's image.
    fn disagreement(&self, chain: &Chain, edges: &[NurbsCurve]) -> f64 {
        let chart = self.fitter.chart;
        let image = |t: f64| {
            let link = (t as usize).min(chain.links.len() - 1);
            chart.point(chain.links[link].0.at(t - link as f64))
        };
        let samples: Vec<_> = (0..=4 * chain.links.len()).map(|k| image(k as f64 / 4.0)).collect();
        let steps: Vec<f64> = samples.windows(2).map(|pair| distance(pair[0], pair[1])).collect();
        let miss = |target: [f64; 3]| {
            // The step that holds the nearest point has about the least detour through the target.
            let detour = |k: usize| distance(samples[k], target) + distance(samples[k + 1], target) - 1.25 * steps[k];
            let mut ranked: Vec<(f64, usize)> = (0..steps.len()).map(|k| (detour(k), k)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut nearest = f64::INFINITY;
            for &(_, k) in ranked
                .iter()
                .take(LOOKAHEAD)
                .take_while(|(detour, k)| *detour <= ranked[0].0.max(0.0) + steps[*k] * 0.1)
            {
                let cost = |t| distance(image(t), target);
                nearest = nearest.min(cost(least([k as f64 / 4.0, (k + 1) as f64 / 4.0], 40, cost)));
            }
            nearest
        };
        let targets = edges.iter().step_by(edges.len().div_ceil(LOOKAHEAD)).flat_map(|edge| {
            [0.1, 0.37, 0.61, 0.87].map(|share| edge.point_at(mix(edge.domain()[0], edge.domain()[1], share)))
        });
        targets.map(miss).fold(0.0, f64::max)
    }

    /// Puts the edges into one sheet of the parameter plane, and bridges the gaps and the poles between them.
    /// Where the edges are `projected`, which way round a pole the boundary goes is still open.
    fn link(&self, mut edges: Vec<Vec<Fitted>>, projected: bool) -> Result<Option<Chain>, FaceError> {
        let chart = self.fitter.chart;
        let mut slack = edges.iter().flatten().map(|piece| piece.miss).fold(0.0, f64::max);
        if slack > self.largest_gap {
            return Err(FaceError::EdgeOffSurface(slack));
        }
        let count = edges.len();
        let joint = |edges: &[Vec<Fitted>], i: usize| {
            [edges[i][edges[i].len() - 1].cubic.end(), edges[(i + 1) % count][0].cubic.start()]
        };
        // With the last joint at a pole, the turn made there can close the loop.
        if let Some(i) = (0..count).rfind(|&i| chart.pole_at(chart.point(joint(&edges, i)[0])).is_some()) {
            edges.rotate_left((i + 1) % count);
        }
        let (mut links, mut winding) = (Vec::new(), [0; 2]);
        for i in 0..count {
            let [end, start] = joint(&edges, i);
            let gap = distance(chart.point(end), chart.point(start));
            if gap > self.largest_gap {
                return Err(FaceError::OpenBoundary(gap));
            }
            slack = slack.max(gap);
            let mut shift = chart.shift_towards(start, end);
            if let Some(pole) = chart.pole_at(chart.point(end)) {
                let free = 1 - pole.axis;
                let turns = projected && i + 1 < count && chart.closed[free];
                shift[free] = if turns { self.shift_round(pole, end[free] - start[free]) } else { 0.0 };
            }
            links.extend(edges[i].iter().enumerate().map(|(k, piece)| (piece.cubic, k == 0)));
            let next = [start[0] + shift[0], start[1] + shift[1]];
            if next != end {
                links.push((Cubic::line(end, next), false));
            }
            if i + 1 < count {
                edges[i + 1].iter_mut().for_each(|piece| piece.cubic = piece.cubic.shifted(shift));
            } else {
                winding = [0, 1].map(|k| if shift[k] == 0.0 { 0 } else { (shift[k] / chart.period(k)).round() as i32 });
            }
        }
        Ok((count > 0).then_some(Chain { links, winding, slack }))
    }

    /// The whole periods to add to the edge that leaves `pole`, so that the face stays on the proper side.
    /// `lead` is how far the arriving edge is ahead of it.
    fn shift_round(&self, pole: Pole, lead: f64) -> f64 {
        let forwards = (pole.side != pole.axis) != (self.outline.sense == Sense::Against);
        let period = self.fitter.chart.period(1 - pole.axis);
        // Leaving by the way one came is a seam, and takes a full turn.
        period * if forwards { (lead / period + SAME_WAY).ceil() } else { (lead / period - SAME_WAY).floor() }
    }
}

/// The knots of `curve`, in one list for each stretch between the poles that it passes through.
fn between_poles(curve: &NurbsCurve, chart: &Chart) -> Vec<Vec<f64>> {
    let breaks = curve.breaks();
    let mut cuts = curve.domain().to_vec();
    for pole in chart.poles.iter().filter(|pole| curve.bounds().inflated(chart.reach).contains(pole.position)) {
        let away = |t: f64| distance(curve.point_at(t), pole.position);
        let t = curve.parameter_near(pole.position);
        if away(t) <= chart.reach && curve.domain().iter().all(|&end| away(end) > chart.reach) {
            cuts.push(t);
        }
    }
    cuts.sort_by(f64::total_cmp);
    let stretch = |cut: &[f64]| {
        let room = DIGITS * (cut[1] - cut[0]);
        let inner = breaks.iter().copied().filter(|&knot| cut[0] + room < knot && knot < cut[1] - room);
        [cut[0]].into_iter().chain(inner).chain([cut[1]]).collect()
    };
    cuts.windows(2).map(stretch).collect()
}

/// Mends a loop whose edges are out of order or reversed. Edges that already meet within `reach` stay as they are.
fn in_order(curves: &[NurbsCurve], reach: f64) -> Vec<NurbsCurve> {
    let end = |curve: &NurbsCurve, side: usize| curve.point_at(curve.domain()[side]);
    let meets = |a: &NurbsCurve, side: usize, b: &NurbsCurve| {
        (0..2).find(|&other| distance(end(a, side), end(b, other)) <= reach)
    };
    let mut curves = curves.to_vec();
    if curves.len() > 2 && meets(&curves[0], 1, &curves[1]).is_none() && meets(&curves[0], 0, &curves[1]).is_some() {
        curves[0] = curves[0].clone().reversed();
    }
    for i in 1..curves.len() {
        let mut ahead = i..curves.len().min(i + LOOKAHEAD);
        if let Some((next, side)) = ahead.find_map(|j| Some((j, meets(&curves[i - 1], 1, &curves[j])?))) {
            let gap = |j: usize, side: usize| distance(end(&curves[i - 1], 1), end(&curves[j], side));
            // A short edge after a small gap is no reason to skip or turn it.
            if gap(i, 0) > SMALL_GAP * reach && gap(next, side) < gap(i, 0) {
                curves[i..=next].rotate_right(1);
                if side == 1 {
                    curves[i] = curves[i].clone().reversed();
                }
            }
        }
    }
    curves
}
