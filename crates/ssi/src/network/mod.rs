//! Assembles fitted paths and contact points into maximal curves, in model space.
//!
//! Nothing here can lose a solution: whatever is dropped, cut or moved is paid for in an error bound, and a curve
//! that is joined by nearness alone is a contact (*Assembly* in `docs/proofs.md`).

pub(crate) mod assemble;
mod beside;
pub(crate) mod contacts;
pub(crate) mod corridors;
mod crumbs;
pub(crate) mod joining;
mod junctions;
mod repeats;
pub(crate) mod simplify;
mod stitch;

use certisect_geometry::Reason;
use certisect_interval::counted::Bound;
use certisect_space::Aabb;

use crate::proof::path::Path;
use crate::proof::span::Span;
use crate::proof::speck::Spot;

/// Calls `visit` for each pair of boxes that meet, while `go_on` allows. Returns whether it finished.
pub(crate) fn meeting_pairs_while(
    boxes: &[Aabb],
    go_on: impl Fn() -> bool,
    mut visit: impl FnMut(usize, usize),
) -> bool {
    let shadows: Vec<_> = boxes.iter().map(|bounds| bounds.shadow()).collect();
    certisect_space::sweep(&shadows, go_on, |i, j| {
        if boxes[i].meets(boxes[j]) {
            visit(i, j)
        }
    })
}

/// The indices of the boxes, grouped by chains of boxes that meet and are `linked`.
pub(crate) fn components(
    boxes: &[Aabb],
    go_on: impl Fn() -> bool,
    linked: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let shadows: Vec<_> = boxes.iter().map(|bounds| bounds.shadow()).collect();
    certisect_space::components(&shadows, go_on, |i, j| boxes[i].meets(boxes[j]) && linked(i, j))
}

/// A region of overlap with the fragments of its boundary.
#[derive(Debug)]
pub(crate) struct Patch {
    pub bounds: Aabb,
    pub gap: Bound,
    pub boundary: Vec<Path>,
}

/// Everything that is known about one or more pairs of surfaces.
#[derive(Debug, Default)]
pub(crate) struct Network {
    pub paths: Vec<Path>,
    pub spots: Vec<Spot>,
    pub overlaps: Vec<Patch>,
    pub unresolved: Vec<(Aabb, Reason)>,
    /// How many networks went into this one.
    pub parts: usize,
}

impl Network {
    pub fn unresolved(bounds: Aabb, reason: Reason) -> Self {
        Self { unresolved: vec![(bounds, reason)], ..Self::default() }
    }

    /// Names the surfaces that everything lies on.
    pub fn set_sources(&mut self, sources: [usize; 2]) {
        self.all_spans().for_each(|span| span.sources = sources);
        self.spots.iter_mut().for_each(|spot| spot.sources = sources);
    }

    /// Exchanges the two surfaces' parameters.
    pub fn mirror(&mut self) {
        self.all_spans().for_each(Span::mirror);
        for spot in &mut self.spots {
            spot.x = spot.x.mirrored();
            spot.has_parameters.reverse();
        }
    }

    fn all_spans(&mut self) -> impl Iterator<Item = &mut Span> {
        let boundaries = self.overlaps.iter_mut().flat_map(|overlap| &mut overlap.boundary);
        self.paths.iter_mut().chain(boundaries).flat_map(Path::spans_mut)
    }

    pub fn append(&mut self, Self { mut paths, mut spots, overlaps, unresolved, parts }: Self) {
        for path in &mut paths {
            path.part += self.parts;
            path.ends.iter_mut().flat_map(|end| &mut end.spot).for_each(|spot| *spot += self.spots.len());
        }
        spots.iter_mut().for_each(|spot| spot.part += self.parts);
        self.parts += parts.max(1);
        self.paths.extend(paths);
        self.spots.extend(spots);
        self.overlaps.extend(overlaps);
        self.unresolved.extend(unresolved);
    }
}
