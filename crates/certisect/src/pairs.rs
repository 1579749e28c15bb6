//! Sending each pair of shapes to the solver for its kind.

mod endless;

use crate::Shapes;
use crate::merge::merge;
use crate::prepared::Kept;
use crate::shapes::kept;
use certisect_geometry::{Bounds, Error, Intersection, Options, Settings, Shape, Surface};
use certisect_space::vector;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Intersects every shape of `a` with every shape of `b`.
///
/// Curves are joined across the shapes of a list, and a point that several pairs share is reported once. A time limit
/// or a cancellation is no error: the result then holds what was done, with the rest unresolved.
///
/// # Errors
///
/// An option is out of range, the tolerance is finer than `f64` can prove, or both sides are unbounded and
/// [`Options::bounds`] is not set.
pub fn intersect(
    a: &(impl Shapes + ?Sized),
    b: &(impl Shapes + ?Sized),
    options: &Options,
) -> Result<Intersection, Error> {
    if let Some((parts, options)) = endless::cut(a, b, options) {
        intersect_sides(&parts, b, &options)
    } else if let Some((parts, options)) = endless::cut(b, a, options) {
        intersect_sides(a, &parts, &options)
    } else {
        intersect_sides(a, b, options)
    }
}

fn intersect_sides(
    a: &(impl Shapes + ?Sized),
    b: &(impl Shapes + ?Sized),
    options: &Options,
) -> Result<Intersection, Error> {
    match (a.to_faces(), b.to_faces()) {
        (Some(a), Some(b)) => a.sewn().intersect(&b.sewn(), options),
        (Some(a), None) => a.sewn().intersect_shapes(&b.to_shapes(), options),
        (None, Some(b)) => b.sewn().intersect_shapes(&a.to_shapes(), options).map(Intersection::swapped),
        (None, None) => intersect_lists(&a.to_shapes(), &b.to_shapes(), [kept(a), kept(b)], options),
    }
}

/// Finds where a shape meets itself, or where the shapes of a list meet themselves and each other.
///
/// Seams, poles, shared edges and the shared ends of curves are no findings. Both indices of a result refer to `shapes`.
///
/// # Errors
///
/// As for [`intersect`].
pub fn self_intersect(shapes: &(impl Shapes + ?Sized), options: &Options) -> Result<Intersection, Error> {
    match shapes.to_faces() {
        Some(faces) => faces.model()?.self_intersect(options),
        None => self_intersect_list(&shapes.to_shapes(), options),
    }
}

fn intersect_lists(a: &[Shape], b: &[Shape], kept: [&[Kept]; 2], options: &Options) -> Result<Intersection, Error> {
    let settings = &options.resolve(a, b)?;
    let with_curve_or_point = |i: usize, j: usize, settings: &Settings| {
        let homes = [kept[0].get(i), kept[1].get(j)].map(|kept| kept.map(|kept| &kept.pieces));
        certisect_incidence::intersect_prepared([&a[i], &b[j]], homes, settings)
    };
    Ok(settings.install(|| {
        if let ([a], [b]) = (a, b)
            && !(is_surface(a) && is_surface(b))
        {
            return with_curve_or_point(0, 0, settings);
        }
        let ((a_indices, a_surfaces), (b_indices, b_surfaces)) = (surfaces(a), surfaces(b));
        let mut parts = Vec::new();
        if !a_surfaces.is_empty() && !b_surfaces.is_empty() {
            let firsts = [kept[0].get(a_indices[0]), kept[1].get(b_indices[0])];
            let found = match (&a_surfaces[..], &b_surfaces[..]) {
                ([a], [b]) => kept_pair([a, b], firsts, settings),
                _ => None,
            };
            let found = found.unwrap_or_else(|| certisect_ssi::intersect(&a_surfaces, &b_surfaces, settings));
            parts.push(found.reindexed(|i| a_indices[i], |j| b_indices[j]));
        }
        parts.extend(other_pairs(a, b, settings, |_| 0, with_curve_or_point));
        merge(parts, settings)
    }))
}

/// The intersection of two surfaces, if one is prepared and takes long to set up. An elementary one does not.
fn kept_pair(surfaces: [&Surface; 2], kept: [Option<&Kept>; 2], settings: &Settings) -> Option<Intersection> {
    (0..2).find(|&k| kept[k].is_some() && !matches!(surfaces[k], Surface::Elementary(_)))?;
    let [a, b] = [0, 1].map(|k| match kept[k] {
        Some(kept) => kept.sheets(surfaces[k], settings),
        None => Arc::new(certisect_ssi::Prepared::new(surfaces[k], settings)),
    });
    Some(certisect_ssi::intersect_prepared(&a, &b, settings))
}

fn self_intersect_list(shapes: &[Shape], options: &Options) -> Result<Intersection, Error> {
    let settings = &options.resolve(shapes, shapes)?;
    Ok(settings.install(|| {
        let (indices, surfaces) = surfaces(shapes);
        let mut parts = Vec::new();
        if !surfaces.is_empty() {
            parts.push(certisect_ssi::self_intersect(&surfaces, settings).reindexed(|i| indices[i], |j| indices[j]));
        }
        let pair = |i: usize, j: usize, quiet: &Settings| match &shapes[i] {
            Shape::Curve(curve) if i == j => certisect_incidence::self_intersect(curve, quiet),
            _ if i == j => Intersection::empty(settings.tolerance()),
            a => without_shared_ends(certisect_incidence::intersect(a, &shapes[j], quiet), [a, &shapes[j]], settings),
        };
        parts.extend(other_pairs(shapes, shapes, settings, |i| i, pair));
        merge(parts, settings)
    }))
}

fn is_surface(shape: &Shape) -> bool {
    matches!(shape, Shape::Surface(_))
}

/// The surfaces of a list, and their indices in it.
fn surfaces(shapes: &[Shape]) -> (Vec<usize>, Vec<Surface>) {
    let surface = |(i, shape): (usize, &Shape)| {
        if let Shape::Surface(surface) = shape { Some((i, surface.clone())) } else { None }
    };
    shapes.iter().enumerate().filter_map(surface).unzip()
}

/// The non-empty results of the pairs (i, j ≥ `first(i)`) that are not both surfaces, in the order of their indices.
fn other_pairs(
    a: &[Shape],
    b: &[Shape],
    settings: &Settings,
    first: impl Fn(usize) -> usize + Sync,
    solve: impl Fn(usize, usize, &Settings) -> Intersection + Sync,
) -> Vec<Intersection> {
    if a.iter().chain(b).all(is_surface) {
        return Vec::new();
    }
    let reach = |shape: &Shape| shape.bounds().unwrap_or(settings.extent()).inflated(settings.gap());
    let b_bounds: Vec<Bounds> = b.iter().map(reach).collect();
    let (quiet, done) = (settings.without_progress(), AtomicUsize::new(0));
    let row = |i: usize| -> Vec<Intersection> {
        let bounds = reach(&a[i]);
        let stopped = |bounds| {
            settings.interrupted().map(|reason| Intersection::all_unresolved(settings.tolerance(), bounds, reason))
        };
        if let Some(rest) = stopped(bounds) {
            return vec![rest];
        }
        let near = (first(i)..b.len()).filter(|&j| !(is_surface(&a[i]) && is_surface(&b[j])));
        let near: Vec<_> = near.filter_map(|j| Some((j, bounds.intersection(b_bounds[j])?))).collect();
        let found = near
            .into_par_iter()
            .map(|(j, shared)| stopped(shared).unwrap_or_else(|| solve(i, j, &quiet).reindexed(|_| i, |_| j)));
        let found = found.filter(|part| !part.is_empty()).collect();
        settings.report(done.fetch_add(1, Ordering::Relaxed) + 1, a.len());
        found
    };
    (0..a.len()).into_par_iter().flat_map_iter(row).collect()
}

/// Drops the points at which two curves are joined end to end.
fn without_shared_ends(mut found: Intersection, pair: [&Shape; 2], settings: &Settings) -> Intersection {
    let [a_ends, b_ends] = pair.map(|shape| match shape {
        Shape::Curve(curve) => curve.domain().into_iter().flatten().filter_map(|t| curve.point_at(t)).collect(),
        _ => Vec::new(),
    });
    let shared = |a: &[f64; 3]| b_ends.iter().any(|b| vector::distance(*a, *b) <= settings.gap());
    let joints: Vec<_> = a_ends.into_iter().filter(shared).collect();
    // Curves name their branch points by index, so nothing may be removed beside them.
    if found.curves().is_empty() {
        found.parts_mut().points.retain(|point| {
            !joints
                .iter()
                .any(|&joint| vector::distance(joint, point.position()) <= point.error_bound() + settings.gap())
        });
    }
    found
}
