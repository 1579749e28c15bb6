//! Turns the short paths about a contact into specks, so that only the arcs which leave it count as its arms.

use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::fit::Fitter;
use crate::network::components;
use crate::proof::path::Path;
use crate::proof::span::Span;
use crate::proof::speck::{Content, Speck};
use crate::steer;

/// Balls that hold a path's solutions, and are small enough for another path to take them in.
pub(super) fn beads(fitter: &Fitter, path: &Path) -> Vec<Speck> {
    let length = fitter.limits.sharpest().max(path.bounds().diameter() / steer::CRUMB_BEADS) / 2.0;
    let of_span = |span: &Span| {
        let (span, count) = (*span, (span.length() / length.max(span.error().get())).ceil().max(1.0));
        (0..count as usize).map(move |index| {
            let part = span.part([index, index + 1].map(|k| 2.0 * k as f64 / count - 1.0));
            let (position, radius) = part.ball();
            Speck { x: part.params().jet(0.0).0, piece: span.piece, position, radius, content: Content::Possible }
        })
    };
    path.spans().iter().flat_map(of_span).collect()
}

/// Whether a path is too short to be told from the contact that it adjoins.
fn is_crumb(fitter: &Fitter, path: &Path) -> bool {
    let (system, limits, diameter) = (fitter.system, fitter.limits, path.bounds().diameter());
    let is_inner = |end: usize| {
        let (span, x) = (path.span_at(end), path.span_at(end).params().end(end));
        path.ends[end].loose
            && system.domain().contains(Aabb::around(x, system.steps(span.piece, limits.gap + span.error().get())))
    };
    // A straight line stands for so short a curve.
    let is_straight = diameter <= limits.point_like.min((limits.sharpest() * system.size).sqrt());
    let is_unproved = || !path.spans().iter().any(Span::is_arc) && (0..2).all(is_inner);
    !path.closed()
        && ((diameter <= limits.blur && path.ends.iter().all(|end| end.loose)) || (is_straight && is_unproved()))
}

/// Replaces the crumbs that adjoin specks, unless they make up a curve.
pub(super) fn crumble(fitter: &Fitter, paths: &mut Vec<Path>, specks: &mut Vec<Speck>) {
    let crumbs: Vec<usize> = (0..paths.len()).filter(|&index| is_crumb(fitter, &paths[index])).collect();
    if crumbs.is_empty() {
        return;
    }
    let around = |bounds: Aabb| {
        let reach = (steer::OVERLAPPING - 1.0) * bounds.diameter() + fitter.limits.resolution;
        bounds.inflated(V4::splat(reach).truncated())
    };
    let of_specks = specks.iter().map(|speck| Aabb::ball(speck.position, speck.radius.get()));
    let boxes: Vec<Aabb> = crumbs.iter().map(|&index| paths[index].bounds()).chain(of_specks).map(around).collect();
    let mut kept = vec![true; paths.len()];
    for group in components(&boxes, || fitter.settings.interrupted().is_none(), |_, _| true) {
        let own: Vec<usize> = group.iter().filter_map(|&index| crumbs.get(index).copied()).collect();
        let extent = own.iter().fold(Aabb::EMPTY, |extent, &index| extent.union(paths[index].bounds())).diameter();
        let longest = own.iter().map(|&index| paths[index].bounds().diameter()).fold(fitter.limits.blur, f64::max);
        if own.len() == group.len() || extent > steer::OUTSKIRTS * longest {
            continue;
        }
        for index in own {
            let beads = beads(fitter, &paths[index]);
            // This one links whatever ends beside the crumb.
            let radius = Bound::ZERO.at_least(0.5 * paths[index].bounds().diameter());
            specks.push(Speck { radius, content: Content::Empty, ..beads[beads.len() / 2] });
            specks.extend(beads);
            kept[index] = false;
        }
    }
    let mut flags = kept.into_iter();
    paths.retain(|_| flags.next() == Some(true));
}
