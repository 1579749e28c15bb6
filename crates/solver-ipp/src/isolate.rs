//! From the leaves of the search to roots that are each reported once.

use certisect_interval::Interval;

use crate::cluster::{by_lower_corner, components, hull, touch};
use crate::rational::holds_rational_root;
use crate::search::{Job, Resolution};
use crate::{Bounds, Root, Solutions, Stop, ranges};

/// A group that fails the uniqueness test is searched again at this share of the resolution, within these limits.
const CLOSER: f64 = 1e-8;
const CLOSER_BOXES: usize = 64;
const CLOSER_STEPS: u64 = 8192;
/// A group is a cluster only if it is narrower than this, and than this share of the searched box.
const WIDEST_CLUSTER: f64 = 1.0 / 256.0;
/// The box under test grows by this factor at each attempt, so that the slopes stand clear of the noise.
const INFLATION: f64 = 16.0;
const ATTEMPTS: usize = 4;

/// What the uniqueness test says of a box.
enum Verdict {
    Empty,
    Holds(Root),
    Unknown,
}

pub(crate) fn solve(mut job: Job) -> Solutions {
    solve_closely(&mut job, CLOSER)
}

/// Solves the system, and looks again at `closer` times the resolution where roots crowd.
pub(crate) fn solve_closely(job: &mut Job, closer: f64) -> Solutions {
    let resolution = Resolution::new(job.options.tolerance, job.domain());
    let found = job.search_all(&resolution);
    let mut solutions = Solutions::default();
    let mut boxes = found.leaves;
    if found.limit == Some(Stop::BoxLimit) && job.equations.len() >= job.domain().len() {
        // The boxes also multiply around one root of high multiplicity.
        boxes.extend(found.unfinished);
    } else {
        solutions.cover = found.unfinished;
    }

    for group in neighbourhoods(&boxes, &resolution) {
        let bounds = hull(group.iter().map(|&index| &boxes[index]));
        match job.certify(&bounds, &resolution) {
            Verdict::Empty => {}
            Verdict::Holds(root) => solutions.roots.push(root),
            Verdict::Unknown if job.is_small(&bounds, &resolution) && !(job.interrupted)() => {
                solutions.roots.extend(job.look_closer(bounds, &resolution, closer));
            }
            Verdict::Unknown => solutions.cover.extend(group.iter().map(|&index| boxes[index].clone())),
        }
    }
    job.merge_overlapping(&mut solutions.roots, &resolution);

    solutions.roots.sort_by(|a, b| by_lower_corner(&a.bounds, &b.bounds));
    solutions.cover.sort_by(|a, b| by_lower_corner(a, b));
    let limit = (job.interrupted)().then_some(Stop::Interrupted).or(found.limit);
    solutions.limit = (!solutions.cover.is_empty()).then(|| limit.unwrap_or(Stop::Precision));
    solutions.work = job.work;
    solutions
}

/// Groups boxes that lie within their own width of each other, for contraction leaves gaps among those of one root.
fn neighbourhoods(boxes: &[Bounds], resolution: &Resolution) -> Vec<Vec<usize>> {
    let reach = |(axis, &range): (usize, &Interval)| range.inflate(range.width() + resolution.at(axis, range));
    components(&boxes.iter().map(|bounds| bounds.iter().enumerate().map(reach).collect()).collect::<Vec<_>>())
}

impl Job<'_> {
    fn is_small(&self, bounds: &[Interval], resolution: &Resolution) -> bool {
        bounds.iter().zip(self.domain()).enumerate().all(|(axis, (&range, [lo, hi]))| {
            let widest = WIDEST_CLUSTER * (hi - lo).min(range.mag().max(1.0));
            range.width() <= widest.max(16.0 * resolution.at(axis, range))
        })
    }

    /// Tries floats first, and exact coefficients if those fail or give a box wider than the resolution.
    fn certify(&mut self, bounds: &[Interval], resolution: &Resolution) -> Verdict {
        if self.equations.len() < bounds.len() || (self.interrupted)() {
            return Verdict::Unknown;
        }
        let rounded = self.test_around(bounds, resolution, false);
        let settled = match &rounded {
            Verdict::Empty => true,
            Verdict::Holds(root) => resolution.reached(&root.bounds),
            Verdict::Unknown => false,
        };
        if settled || self.exact.is_none() || self.stop(self.options.max_work).is_some() {
            return rounded;
        }
        match self.test_around(bounds, resolution, true) {
            Verdict::Unknown => rounded,
            verdict => verdict,
        }
    }

    /// Applies Krawczyk's test to boxes that hold `bounds` in their interior, even if that takes them out of the domain.
    fn test_around(&mut self, bounds: &[Interval], resolution: &Resolution, exactly: bool) -> Verdict {
        let mut growth = 1.0;
        for _ in 0..ATTEMPTS {
            let inflate = |(axis, &range): (usize, &Interval)| {
                range.inflate(growth * range.width().max(resolution.at(axis, range)))
            };
            let around: Bounds = bounds.iter().enumerate().map(inflate).collect();
            if !around.iter().all(|range| range.width().is_finite()) {
                break;
            }
            let mut cell = std::mem::take(&mut self.workspace.krawczyk.cell);
            self.load(&mut cell, &ranges(&around), exactly);
            let only = self.workspace.krawczyk.only_root(&cell);
            self.workspace.krawczyk.cell = cell;
            match only {
                None => growth *= INFLATION,
                Some(only) if !touch(&only.bounds, bounds) => return Verdict::Empty,
                Some(only) if only.of_all || self.exact.is_some_and(|all| holds_rational_root(all, &only.bounds)) => {
                    return Verdict::Holds(Root::simple(only.bounds));
                }
                Some(only) => return Verdict::Holds(Root::cluster(only.bounds)),
            }
        }
        Verdict::Unknown
    }

    /// Separates roots that are closer than the resolution. Whatever still fails the test becomes one cluster.
    fn look_closer(&mut self, bounds: Bounds, resolution: &Resolution, closer: f64) -> Vec<Root> {
        let fine = resolution.scaled(closer);
        let pad = |(axis, (&range, &[lo, hi])): (usize, (&Interval, &[f64; 2]))| {
            range.inflate(fine.at(axis, range)).intersection(Interval::new(lo, hi))
        };
        let padded: Bounds = bounds.iter().zip(self.domain()).enumerate().map(pad).collect();
        let max_work = self.options.max_work.min(self.work + CLOSER_STEPS * self.step_work());
        let found = self.search(&ranges(&padded), &fine, CLOSER_BOXES, max_work);
        if found.limit.is_some() {
            return vec![Root::cluster(hull(found.leaves.iter().chain(&found.unfinished)))];
        }
        let (mut roots, mut doubtful) = (Vec::new(), Vec::new());
        for group in neighbourhoods(&found.leaves, &fine) {
            let bounds = hull(group.iter().map(|&index| &found.leaves[index]));
            match self.certify(&bounds, &fine) {
                Verdict::Empty => {}
                Verdict::Holds(root) => roots.push(root),
                Verdict::Unknown => doubtful.push(bounds),
            }
        }
        roots.extend((!doubtful.is_empty()).then(|| Root::cluster(hull(&doubtful))));
        roots
    }

    /// Two boxes that overlap may hold the same root, so they are tested again as one.
    fn merge_overlapping(&mut self, roots: &mut Vec<Root>, resolution: &Resolution) {
        while roots.len() > 1 {
            let boxes: Vec<_> = roots.iter().map(|root| root.bounds.clone()).collect();
            let groups = components(&boxes);
            if groups.len() == roots.len() {
                return;
            }
            let merge = |group: &Vec<usize>| {
                if let [single] = group[..] {
                    return Some(roots[single].clone());
                }
                let bounds = hull(group.iter().map(|&index| &boxes[index]));
                match self.certify(&bounds, resolution) {
                    Verdict::Empty => None,
                    Verdict::Holds(root) => Some(root),
                    Verdict::Unknown => Some(Root::cluster(bounds)),
                }
            };
            *roots = groups.iter().filter_map(merge).collect();
        }
    }
}
