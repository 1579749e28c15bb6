//! The entry points: lists of surfaces, pair by pair, and then joined.

use std::cell::RefCell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use certisect_geometry::{Intersection, Reason, Settings, Surface};
use certisect_interval::counted::V4;
use certisect_space::Aabb;
use rayon::prelude::*;

use crate::elementary::{Style, along_isolines, closed_form, name_forms};
use crate::joints::Joints;
use crate::network::assemble::assemble;
use crate::network::joining::Joining;
use crate::network::{Network, meeting_pairs_while};
use crate::prepared::Prepared;
use crate::proof::import::import;
use crate::steer;

/// Intersects every surface of `a` with every surface of `b`, and joins the curves across the surfaces' edges.
///
/// The result does not depend on the number of threads. If the settings' time limit passes or they are cancelled,
/// what is left comes back as unresolved.
pub fn intersect(a: &[Surface], b: &[Surface], settings: &Settings) -> Intersection {
    if let ([a], [b]) = (a, b)
        && let Some(found) = closed_form(a, b, settings, Style::Exact).or_else(|| along_isolines(a, b, settings))
    {
        return found;
    }
    if a.is_empty() || b.is_empty() {
        return Intersection::empty(settings.tolerance());
    }
    let surfaces: Vec<&Surface> = a.iter().chain(b).collect();
    let found = solve_pairs(&surfaces, near_pairs(&surfaces, a.len(), settings), a.len(), settings);
    name_forms(found, |side, index| [a, b][side].get(index), settings)
}

/// Finds where the surfaces meet themselves or one another.
///
/// Seams, poles, and edges that two surfaces share do not count, so an empty result proves that the surfaces are
/// embedded. An implicit surface has no parameters to tell its sheets apart, and comes back as unresolved.
pub fn self_intersect(surfaces: &[Surface], settings: &Settings) -> Intersection {
    let surfaces: Vec<&Surface> = surfaces.iter().collect();
    let pairs =
        near_pairs(&surfaces, 0, settings).map(|pairs| (0..surfaces.len()).map(|i| [i, i]).chain(pairs).collect());
    name_forms(solve_pairs(&surfaces, pairs, 0, settings), |_, index| surfaces.get(index).copied(), settings)
}

/// [`intersect_prepared`] for a pair that has a closed form.
pub fn intersect_plainly(a: &Surface, b: &Surface, settings: &Settings) -> Option<Intersection> {
    closed_form(a, b, settings, Style::Polynomial)
}

/// [`intersect`] for one pair, with every curve polynomial.
pub fn intersect_prepared(a: &Prepared, b: &Prepared, settings: &Settings) -> Intersection {
    settings.install(|| assemble(a.meet(b, settings, Joints::None), &Joining::new(settings)))
}

/// Joins curves whose ends are within `reach`, drops contacts that repeat other curves, and finds branch points.
pub fn join(parts: Vec<Intersection>, reach: f64, settings: &Settings) -> Intersection {
    let (mut network, mut rest) = (Network::default(), Intersection::empty(settings.tolerance()));
    for part in parts {
        network.append(import(part, &mut rest));
    }
    let joining = Joining::new(settings);
    let (reach, touch) = (reach.max(joining.reach), (reach * settings.extent().size()).sqrt());
    let mut joined = assemble(network, &Joining { reach, touch, are_settled: false, ..joining });
    joined.append(rest);
    joined
}

/// The pairs whose boxes come within the gap, in order. `None` if there are too many, or the search was stopped.
///
/// The second list starts at `second`; zero means that there is only one.
fn near_pairs(surfaces: &[&Surface], second: usize, settings: &Settings) -> Option<Vec<[usize; 2]>> {
    let wanted = |i: usize, j: usize| second == 0 || (i < second && j >= second);
    if surfaces.len() == 2 {
        return Some(if wanted(0, 1) { vec![[0, 1]] } else { Vec::new() });
    }
    let bounds = |surface: &&Surface| Aabb::from(surface.bounds().unwrap_or(settings.extent()));
    let boxes: Vec<Aabb> =
        surfaces.iter().map(|surface| bounds(surface).inflated(V4::splat(settings.gap()).truncated())).collect();
    // A sweep would also visit the pairs within one list.
    if second > 0 && second * (boxes.len() - second) <= steer::MAX_SURFACE_PAIRS {
        let all = (0..second).flat_map(|i| (second..boxes.len()).map(move |j| [i, j]));
        return Some(all.filter(|&[i, j]| boxes[i].meets(boxes[j])).collect());
    }
    let pairs = RefCell::new(Vec::new());
    let go_on = || pairs.borrow().len() <= steer::MAX_SURFACE_PAIRS && settings.interrupted().is_none();
    let finished = meeting_pairs_while(&boxes, go_on, |i, j| pairs.borrow_mut().extend(wanted(i, j).then_some([i, j])));
    let mut pairs = finished.then(|| pairs.into_inner())?;
    pairs.sort_unstable();
    Some(pairs)
}

/// The second list starts at `second`; zero means that there is only one.
fn solve_pairs(
    surfaces: &[&Surface],
    pairs: Option<Vec<[usize; 2]>>,
    second: usize,
    settings: &Settings,
) -> Intersection {
    let Some(pairs) = pairs else {
        return Intersection::all_unresolved(
            settings.tolerance(),
            settings.extent(),
            settings.interrupted().unwrap_or(Reason::WorkLimit),
        );
    };
    let prepared: Vec<OnceLock<Prepared>> = surfaces.iter().map(|_| OnceLock::new()).collect();
    let prepare = |index: usize| prepared[index].get_or_init(|| Prepared::new(surfaces[index], settings));
    let (done, quiet) = (AtomicUsize::new(0), settings.without_progress());
    let joints = if second > 0 { Joints::None } else { Joints::AnyEdges };
    let is_lost = AtomicBool::new(false);
    let solve = |&[i, j]: &[usize; 2]| {
        if settings.interrupted().is_some() {
            is_lost.store(true, Ordering::Relaxed);
            return None;
        }
        let own = if pairs.len() == 1 { settings } else { &quiet };
        let mut network = if i == j { prepare(i).meet_itself(own) } else { prepare(i).meet(prepare(j), own, joints) };
        network.set_sources([i, j - second]);
        if pairs.len() > 1 {
            settings.report(done.fetch_add(1, Ordering::Relaxed) + 1, pairs.len());
        }
        Some(network)
    };
    let parts: Vec<Network> = settings.install(|| match pairs.len() {
        0 | 1 => pairs.iter().filter_map(solve).collect(),
        _ => pairs.par_iter().with_max_len(1).filter_map(solve).collect(),
    });
    let mut network = Network::default();
    parts.into_iter().for_each(|part| network.append(part));
    let lost = settings.interrupted().filter(|_| is_lost.into_inner());
    network.unresolved.extend(lost.map(|reason| (Aabb::from(settings.extent()), reason)));
    settings.install(|| assemble(network, &Joining::new(settings)))
}
