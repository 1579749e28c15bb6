//! The cases of the corpus that the peers can take too: one pair of surfaces.

use crate::Result;
use crate::corpus::case::{self, Case};
use crate::timing::least_time;
use certisect::{Intersection, Options, Shape, Surface};
use std::time::Duration;

pub struct Pair {
    pub case: Case,
    pub surfaces: [Surface; 2],
}

pub fn pairs(groups: &[&'static str], filter: &[String]) -> Result<Vec<Pair>> {
    let pair = |case: Case| match (case.problem.a(), case.problem.b()?) {
        ([Shape::Surface(a)], [Shape::Surface(b)]) => Some(Pair { surfaces: [a.clone(), b.clone()], case }),
        _ => None,
    };
    Ok(case::cases(groups, filter)?.into_iter().filter_map(pair).collect())
}

impl Pair {
    /// Our result on one thread at a multiple of the case's tolerance, and the least time of several runs.
    pub fn time(&self, factor: f64, timeout: u32) -> Result<(Intersection, f64)> {
        let limit = Duration::from_secs(timeout.into());
        let options = Options::new().tolerance(factor * self.case.tolerance()).time_limit(limit);
        let [a, b] = &self.surfaces;
        // The clock runs inside the pool, so that handing the work to its thread is not counted.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        let (result, seconds) = pool.install(|| least_time(|| certisect::intersect(a, b, &options)));
        Ok((result?, seconds))
    }
}
