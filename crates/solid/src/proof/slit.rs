//! How far apart two stretches of rims are, walked in step. See "Slits" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_brep::inner::interpolate;
use certisect_interval::counted::up;
use certisect_space::vector::{distance, sub};

use super::allowance::{ROUNDING, length, magnitude, series, supremum, worst};
use super::rim::RimArc;
use crate::cubic::{self, Cubic, Position};

/// A stretch of a rim. A place on it is the index of an arc plus the parameter on that arc.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub arcs: &'a [RimArc],
    /// From the first place to the second, which may be the lower.
    pub range: [f64; 2],
}

impl<'a> Run<'a> {
    pub fn reversed(self) -> Self {
        Self { range: [self.range[1], self.range[0]], ..self }
    }

    /// The arcs in order, each with its range of parameters in the run's direction. There is at least one.
    pub fn steps(self) -> impl Iterator<Item = (usize, [f64; 2])> + 'a {
        let [from, to] = self.range;
        let first = (from.min(to) as usize).min(self.arcs.len() - 1);
        let count = (from.max(to).ceil() as usize).saturating_sub(first).max(1);
        (0..count).map(move |k| {
            let index = first + if from <= to { k } else { count - 1 - k };
            (index, [from, to].map(|place| (place - index as f64).clamp(0.0, 1.0)))
        })
    }

    /// The same with the control points of each part.
    pub fn parts(self) -> impl Iterator<Item = (usize, Cubic<3>)> + 'a {
        self.steps().map(move |(index, range)| (index, cubic::part(self.arcs[index].net, range)))
    }

    pub fn start(self) -> Position {
        self.steps().next().map_or([f64::NAN; 3], |(index, range)| cubic::at(&self.arcs[index].net, range[0]))
    }

    /// A point about halfway by length. Arcs can be next to nothing long, so halfway by their count may be at an end.
    pub fn middle(self) -> Position {
        let length = |net: &Cubic<3>| net.windows(2).map(|side| distance(side[0], side[1])).sum::<f64>();
        let mut left = self.parts().map(|(_, net)| length(&net)).sum::<f64>() / 2.0;
        for (_, net) in self.parts() {
            if left < length(&net) {
                return cubic::at(&net, left / length(&net));
            }
            left -= length(&net);
        }
        self.start()
    }

    pub fn ends(self) -> [Position; 2] {
        [self.start(), self.reversed().start()]
    }
}

/// The proof that two runs can be walked from end to end without ever being more than a width apart.
pub(crate) struct Slit {
    width: f64,
    /// The arcs of both runs that are walked together, and the width there.
    steps: Vec<([usize; 2], f64)>,
}

impl Slit {
    pub fn width(&self) -> f64 {
        self.width
    }

    pub fn steps(&self) -> &[([usize; 2], f64)] {
        &self.steps
    }
}

/// None if the runs are not proved to stay within `reach`.
pub(crate) fn slit(runs: [Run; 2], reach: f64) -> Option<Slit> {
    let mut parts = runs.map(Run::parts);
    // What is left of the current arc of each run. A run that has ended waits at its last point.
    let mut left = [parts[0].next()?, parts[1].next()?];
    let (mut has_ended, mut found) = ([false; 2], Slit { width: 0.0, steps: Vec::new() });
    while has_ended != [true; 2] {
        let feet = [0, 1].map(|side| cubic::nearest(&left[1 - side].1, left[side].1[3], [0.0, 1.0]));
        let misses = [0, 1].map(|side| distance(left[side].1[3], cubic::at(&left[1 - side].1, feet[side])));
        let first = usize::from(has_ended[0] || !has_ended[1] && misses[1] < misses[0]);
        let [beside, rest] = cubic::split(left[1 - first].1, feet[first]);
        let errors: f64 = (0..2).map(|side| runs[side].arcs[left[side].0].error).sum();
        let width = up(apart(&left[first].1, &beside, errors) + errors);
        (width <= reach).then_some(())?;
        found.width = found.width.max(width);
        found.steps.push((left.map(|part| part.0), width));
        left[1 - first].1 = rest;
        let next = parts[first].next();
        has_ended[first] = next.is_none();
        left[first] = next.unwrap_or((left[first].0, [left[first].1[3]; 4]));
    }
    Some(found)
}

/// Bounds the distance between two cubics that are walked from end to end at suitable paces.
fn apart(first: &Cubic<3>, second: &Cubic<3>, good: f64) -> f64 {
    let rounding = ROUNDING * (magnitude(first.as_flattened()) + magnitude(second.as_flattened()));
    let offsets: [f64; 4] = from_fn(|i| length(sub(first[i], second[i])));
    let in_step = offsets.into_iter().fold(0.0, worst);
    if in_step <= good + 1.5 * offsets[0].max(offsets[3]) {
        return in_step + rounding;
    }
    let inner = [1.0, 2.0].map(|k| [cubic::nearest(second, cubic::at(first, k / 3.0), [0.0, 1.0])]);
    let pace = interpolate([[0.0], inner[0], inner[1], [1.0]]).map(|[t]| [2.0 * t.clamp(0.0, 1.0) - 1.0]);
    let pace = series(&cubic::powers(&pace, 0), 9);
    let [own, other] = [first, second].map(|cubic| cubic.map(|point| sub(point, first[0])));
    let misses = from_fn(|k| {
        let horner = cubic::powers(&other, k).into_iter().rev();
        let walked = horner.fold(series(&[], 9), |sum, coefficient| sum.times(&pace).shifted(coefficient));
        supremum(&walked.minus(&series(&cubic::powers(&own, k), 9)))
    });
    in_step.min(length(misses)) + rounding
}
