//! Clash checks: which solids overlap, touch, or are too near each other.

mod finding;
mod judge;
mod parting;
mod witness;

use std::sync::atomic::{AtomicUsize, Ordering};

use certisect_geometry::{Bounds, Options, limits};
use certisect_space::Tree;
use certisect_space::ranges::meet;
use rayon::prelude::*;

use crate::assembly::Assembly;
use crate::error::SolidError;
use crate::solid::Solid;
use crate::steer::{EDGE_ERRORS, RESOLUTION, WIDEST_GAP};
pub use finding::{Finding, Relation};
use judge::Judge;

/// The most pairs of solids whose boxes may be within the clearance. Each can become a finding.
const MOST_PAIRS: usize = 5_000_000;

/// The pairs of solids that are not proved to be further apart than a clearance.
#[derive(Clone, Debug, PartialEq)]
pub struct Clashes {
    clearance: f64,
    findings: Vec<Finding>,
}

impl Clashes {
    /// The clearance that was asked for.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// Worst first: clashes by their depth, then what is unresolved, contacts, and near pairs by their distance.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether no pair is unresolved.
    pub fn is_complete(&self) -> bool {
        self.findings.iter().all(|finding| finding.relation != Relation::Unresolved)
    }
}

impl Assembly {
    /// Checks every pair of the solids. Open shells take no part; see [`Self::open_shells`].
    ///
    /// The gap defaults to the accuracy that is stated for a pair's faces, and the tolerance to 1e-6 of the pair's size.
    /// A time limit or a cancellation is no error: the pairs that are left are unresolved.
    ///
    /// # Errors
    ///
    /// The clearance or an option is out of range, or more than five million pairs are near each other.
    pub fn clash(&self, clearance: f64, options: &Options) -> Result<Clashes, SolidError> {
        check([self.solids(); 2], true, clearance, options)
    }

    /// Like [`Self::clash`], for each solid of this assembly against each of `other`.
    ///
    /// # Errors
    ///
    /// As for [`Self::clash`].
    pub fn clash_with(&self, other: &Self, clearance: f64, options: &Options) -> Result<Clashes, SolidError> {
        check([self.solids(), other.solids()], false, clearance, options)
    }
}

fn check(sides: [&[Solid]; 2], is_one: bool, clearance: f64, options: &Options) -> Result<Clashes, SolidError> {
    if !(0.0..=limits::MAGNITUDE).contains(&clearance) {
        return Err(SolidError::Argument {
            name: "clearance",
            wanted: "zero or more, and within the limits of coordinates",
        });
    }
    let boxes = sides.map(|solids| solids.iter().map(Solid::bounds).collect::<Vec<_>>());
    let extent = boxes.iter().flatten().copied().reduce(Bounds::hull).unwrap_or(Bounds::point([0.0; 3]));
    let accuracy = sides.into_iter().flatten().map(|solid| solid.0.part.accuracy).fold(0.0, f64::max);
    let settings = &options.clone().or_gap(accuracy).resolve_within(extent)?;

    let (tree, mut pairs) = (Tree::new(&boxes[1].iter().map(Bounds::ranges).collect::<Vec<_>>()), Vec::new());
    for (i, bounds) in boxes[0].iter().enumerate() {
        let near = bounds.inflated(clearance.max(settings.gap())).ranges();
        pairs.extend(tree.select(|other| meet(other, &near)).into_iter().filter(|&j| !is_one || i < j).map(|j| [i, j]));
        if pairs.len() > MOST_PAIRS {
            return Err(SolidError::TooManyPairs(MOST_PAIRS));
        }
    }

    let done = AtomicUsize::new(0);
    let judge = |&solids: &[usize; 2]| {
        let instances = [0, 1].map(|side| &sides[side][solids[side]].0);
        let (extent, [a, b]) =
            (boxes[0][solids[0]].hull(boxes[1][solids[1]]), instances.map(|instance| &instance.part));
        // Some files state an accuracy as coarse as their fillets.
        let stated =
            a.accuracy.max(b.accuracy).min(WIDEST_GAP * extent.size() + EDGE_ERRORS * (a.edge_error + b.edge_error));
        let own = options.clone().or_gap(stated).resolve_within(extent)?;
        let smaller = boxes[0][solids[0]].size().min(boxes[1][solids[1]].size());
        let (gap, tolerance) = (own.gap(), own.tolerance());
        let resolution = tolerance.min(RESOLUTION * smaller);
        let found = Judge { solids, instances, clearance, gap, tolerance, resolution, settings }.judge();
        settings.report(done.fetch_add(1, Ordering::Relaxed) + 1, pairs.len());
        Ok(found)
    };
    let findings = settings
        .install(|| pairs.par_iter().map(judge).filter_map(Result::transpose).collect::<Result<Vec<_>, SolidError>>());
    let mut findings = findings?;
    let badness = |finding: &Finding| {
        if finding.relation == Relation::Near { finding.distance[1] } else { -finding.depth.unwrap_or(0.0) }
    };
    findings.sort_by(|a, b| a.relation.cmp(&b.relation).then(badness(a).total_cmp(&badness(b))));
    Ok(Clashes { clearance, findings })
}
