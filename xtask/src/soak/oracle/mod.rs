//! Looks for a false claim in a result. It samples, so it can refute a claim but not prove one.

mod coverage;
mod distance;
mod items;
mod search;
mod topology;

use super::case::Case;
use crate::random::Random;
use certisect::{Intersection, Segment};
use search::Witness;
use std::cell::OnceCell;

/// As its error, the first false claim that is found.
type Finding = Result<(), String>;

pub struct Oracle<'a> {
    pub case: &'a Case,
    /// The error of evaluating a shape.
    rounding: f64,
    /// How far parameters may lie outside their range, as a part of it.
    overshoot: f64,
    /// The places of the two shapes in their lists, if there are other shapes.
    indices: Option<[usize; 2]>,
    /// Common points of the shapes. They are sought once, and every result is held against them.
    witnesses: OnceCell<Vec<Witness>>,
}

impl<'a> Oracle<'a> {
    pub fn new(case: &'a Case) -> Self {
        let rounding = 32.0 * f64::EPSILON * case.shapes[0].magnitude().max(case.shapes[1].magnitude());
        Self { case, rounding, overshoot: 1e-6, indices: None, witnesses: OnceCell::new() }
    }

    /// Leaves the items of other pairs of shapes to their own oracles.
    pub fn for_items_of(self, indices: [usize; 2]) -> Self {
        Self { indices: Some(indices), ..self }
    }

    pub fn with_overshoot(self, overshoot: Option<f64>) -> Self {
        Self { overshoot: overshoot.unwrap_or(self.overshoot), ..self }
    }

    pub fn rounding(&self) -> f64 {
        self.rounding
    }

    fn judges(&self, indices: [usize; 2]) -> bool {
        self.indices.is_none_or(|own| own == indices)
    }

    fn judges_segment(&self, segment: &Segment) -> bool {
        self.judges([segment.a_index(), segment.b_index()])
    }

    pub fn refute(&self, result: &Intersection, random: &mut Random) -> Finding {
        self.check_items(result, random)?;
        self.check_topology(result)?;
        self.check_nothing_is_missed(result, random)
    }
}
