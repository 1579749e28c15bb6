//! Assembles fitted paths and contact points into maximal curves, in model space.
//!
//! Nothing here can lose a solution: whatever is dropped, cut or moved is paid for in an error bound, and a curve
//! that is joined by nearness alone is a contact (*Assembly* in `docs/proofs.md`).

mod assemble;
mod beside;

mod contacts;
mod corridors;
mod export;
mod import;
mod nodes;
mod path;
mod repeats;
mod simplify;

use certisect_geometry::{Reason, Settings};

pub(crate) use assemble::assemble;

pub(crate) use contacts::gather_specks;
pub(crate) use corridors::build_corridors;
pub(crate) use import::import;
pub(crate) use path::{End, Path, Span};

use certisect_interval::counted::{V4, up};
use certisect_space::Aabb;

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

/// A contact point, which becomes a touch or a branch point, or a point of a curve, by how many paths end in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub position: V4,
    /// The solutions that it stands for, and the surfaces at its parameters, are within this of it.
    pub radius: f64,
    /// How far its surroundings reach in which curves cannot be told apart.
    pub reach: f64,
    /// If it is a branch point, the true one is within this of it.
    pub blur: f64,
    pub gap: f64,
    /// Which of the appended networks it came from.
    pub part: usize,
    pub x: V4,
    pub sources: [usize; 2],
    pub has_parameters: [bool; 2],
}

impl Spot {
    /// The point of a span at `t`.
    fn at(span: &Span, t: f64, part: usize) -> Self {
        let (position, x) = (span.model.jet(t).0, span.params.jet(t).0.max(span.ranges.lo).min(span.ranges.hi));
        let radius = up(span.error + span.model.rounding().length_up());
        Self {
            position,
            radius,
            reach: 0.0,
            blur: 0.0,
            gap: span.gap,
            part,
            x,
            sources: span.sources,
            has_parameters: span.has_parameters,
        }
    }
}

/// A region of overlap with the fragments of its boundary.
#[derive(Debug)]
pub(crate) struct Patch {
    pub bounds: Aabb,
    pub gap: f64,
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
        for span in self.all_spans() {
            span.params.0 = span.params.0.map(V4::mirrored);
            (span.speeds, span.margin) = (span.speeds.mirrored(), span.margin.mirrored());
            span.room = span.room.mirrored();
            span.ranges = Aabb { lo: span.ranges.lo.mirrored(), hi: span.ranges.hi.mirrored() };
            span.has_parameters.reverse();
        }
        for spot in &mut self.spots {
            spot.x = spot.x.mirrored();
            spot.has_parameters.reverse();
        }
    }

    fn all_spans(&mut self) -> impl Iterator<Item = &mut Span> {
        let boundaries = self.overlaps.iter_mut().flat_map(|overlap| &mut overlap.boundary);
        self.paths.iter_mut().chain(boundaries).flat_map(|path| &mut path.spans)
    }

    pub fn append(&mut self, mut other: Self) {
        for path in &mut other.paths {
            path.part += self.parts;
            path.ends.iter_mut().flat_map(|end| &mut end.spot).for_each(|spot| *spot += self.spots.len());
        }
        other.spots.iter_mut().for_each(|spot| spot.part += self.parts);
        self.parts += other.parts.max(1);
        self.paths.append(&mut other.paths);
        self.spots.append(&mut other.spots);
        self.overlaps.append(&mut other.overlaps);
        self.unresolved.append(&mut other.unresolved);
    }
}

/// The distances by which paths are joined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joining<'a> {
    pub tolerance: f64,
    pub gap: f64,
    /// Ends on the boundaries of surfaces are joined within this.
    pub reach: f64,
    /// A contact curve that is shorter, and continues no other, is a point.
    pub crumb: f64,
    /// Once these are interrupted, what is left is reported as it is.
    pub settings: Option<&'a Settings>,
}

impl<'a> Joining<'a> {
    pub fn interrupted(&self) -> Option<Reason> {
        self.settings?.interrupted()
    }

    /// The tolerance that was asked for, which may be coarser than the one that steers.
    pub fn promised(&self) -> f64 {
        self.settings.map_or(self.tolerance, Settings::tolerance)
    }

    pub fn goes_on(&self) -> bool {
        self.interrupted().is_none()
    }

    pub fn new(settings: &'a Settings) -> Self {
        let (tolerance, gap) = (crate::limits::working_tolerance(settings), settings.gap());
        // A curve that meets a gap between two edges at a slant has its ends further apart than the gap.
        Self {
            tolerance,
            gap,
            reach: (64.0 * gap).min((0.2 * tolerance).max(2.0 * gap)),
            crumb: crate::limits::crumb_length(settings),
            settings: Some(settings),
        }
    }
}

#[cfg(test)]
mod tests;
