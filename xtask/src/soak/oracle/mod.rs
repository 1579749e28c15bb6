//! Looks for a false claim in a result. It samples, so it can refute a claim but not prove one.

mod coverage;
mod distance;
mod items;
mod search;
mod topology;

use super::case::Case;
use crate::random::Random;
use certisect::Intersection;

/// As its error, the first false claim that is found.
type Finding = Result<(), String>;

pub struct Oracle<'a> {
    case: &'a Case,
    /// The error of evaluating a shape.
    rounding: f64,
}

impl<'a> Oracle<'a> {
    pub fn new(case: &'a Case) -> Self {
        Self { case, rounding: 32.0 * f64::EPSILON * case.shapes[0].magnitude().max(case.shapes[1].magnitude()) }
    }

    pub fn refute(&self, result: &Intersection, random: &mut Random) -> Finding {
        self.check_items(result, random)?;
        self.check_topology(result)?;
        self.check_nothing_is_missed(result, random)
    }
}
