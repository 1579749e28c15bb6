//! A face's region and enclosures, as the crate of solids sees them.

use std::ops::Range;

use certisect_enclosure::Patch;
use certisect_interval::Interval;
use certisect_space::ranges::{Ranges, around, meet, widened};

use super::cubic::Uv;
use super::hull::{Share, comes_within};
use super::patchwork::{Affine, Patchwork};
use super::trim::{Layout, Piece, Trim};

/// A loop is probed at so many places before its side is left open.
const PROBES: usize = 16;

/// A surface as a grid of analytic pieces, with the region of its parameters that is the face.
#[derive(Clone, Copy)]
pub struct Trimmed<'a> {
    patchwork: &'a Patchwork,
    trim: &'a Trim,
}

/// A cubic of a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// The control points.
    pub points: [Uv; 4],
    /// Whether an edge starts with it.
    pub starts_edge: bool,
}

/// How much of a box of parameters belongs to a face.
pub enum Cover {
    /// All of it.
    All,
    /// None of it.
    Nothing,
    /// A part, or perhaps all or none.
    Part {
        /// Points whose convex hull holds the part.
        polygon: Vec<Uv>,
        /// Points of the boundary in or beside the box.
        on_boundary: Vec<Uv>,
    },
}

impl<'a> Trimmed<'a> {
    pub(crate) fn new(patchwork: &'a Patchwork, trim: &'a Trim) -> Self {
        Self { patchwork, trim }
    }

    /// The ranges of the parameters.
    pub fn domain(self) -> Ranges<2> {
        self.patchwork.domain()
    }

    /// The period of each parameter, or zero.
    pub fn periods(self) -> [f64; 2] {
        self.trim.layout.periods
    }

    /// Eight times all rounding of the boundary in each parameter.
    pub fn rounding(self) -> [f64; 2] {
        self.trim.rounding()
    }

    /// The ends of the pieces along one parameter.
    pub fn breaks(self, axis: usize) -> &'a [f64] {
        self.patchwork.breaks(axis)
    }

    /// The pieces that cover a range of one parameter. The first and the last go on beyond the domain.
    pub fn spans(self, axis: usize, range: [f64; 2]) -> Range<usize> {
        self.patchwork.spans(axis, range)
    }

    /// The ranges of one piece.
    pub fn ranges(self, piece: [usize; 2]) -> Ranges<2> {
        [0, 1].map(|k| [self.breaks(k)[piece[k]], self.breaks(k)[piece[k] + 1]])
    }

    /// Whether the pieces are proved to meet along every inner knot line.
    pub fn is_continuous(self) -> bool {
        self.patchwork.is_continuous
    }

    /// One piece.
    pub fn patch(self, piece: [usize; 2]) -> &'a Patch {
        self.patchwork.patch(piece)
    }

    /// Encloses one piece, continued analytically, over `cell`. None unless it is proved smooth there.
    pub fn affine(self, piece: [usize; 2], cell: Ranges<2>) -> Option<Affine> {
        self.patchwork.affine(piece, cell)
    }

    /// A box round all the pieces that cover `cell`.
    pub fn bounds_over(self, cell: Ranges<2>) -> [Interval; 3] {
        self.patchwork.bounds_over(cell)
    }

    /// Whether `point` is in the region. Where the answer is wrong, the boundary is within [`Self::rounding`] of it.
    pub fn contains(self, point: Uv) -> bool {
        self.trim.contains(point)
    }

    /// Encloses the part of the face in `cell`.
    pub fn cover(self, cell: Ranges<2>) -> Cover {
        let share = self.trim.share_of(cell);
        let polygon = self.trim.polygon(cell, &share);
        match share {
            Share::All => Cover::All,
            Share::Part(hull) if !polygon.is_empty() => {
                Cover::Part { polygon: polygon.into_vec(), on_boundary: hull.on_boundary }
            }
            _ => Cover::Nothing,
        }
    }

    /// How many closed loops of the parameter plane bound the region.
    pub fn loops(self) -> usize {
        self.trim.layout.loops.len()
    }

    /// The control points of a loop's cubics, head to tail.
    pub fn cubics(self, of_loop: usize) -> impl Iterator<Item = [Uv; 4]> + Clone + 'a {
        self.trim.pieces[self.trim.layout.loops[of_loop].clone()].iter().map(|piece| piece.cubic.0)
    }

    /// Each boundary of the face on its surface, once, with the loop that it is a part of.
    pub fn rims(self) -> impl Iterator<Item = (usize, Vec<Link>)> + 'a {
        self.trim.layout.rims.iter().map(move |rim| {
            let pieces = &self.trim.pieces[self.trim.layout.loops[rim.of_loop].clone()][rim.pieces.clone()];
            let links =
                pieces.iter().map(|piece| Link { points: piece.cubic.part(rim.part).0, starts_edge: piece.corner });
            (rim.of_loop, links.collect())
        })
    }

    /// For each loop, whether an odd number of the others enclose it, given that none crosses another.
    ///
    /// None if every place that was tried on some loop touches another. See "Loops" in docs/proofs/solid.md.
    pub fn holes(self) -> Option<Vec<bool>> {
        let (Layout { loops, copies, .. }, mut holes) = (&self.trim.layout, Vec::new());
        while holes.len() < loops.len() {
            let first = holes.len();
            let end =
                copies.get(copies.partition_point(|copies| copies.end <= first)).filter(|copies| copies.start == first);
            let end = end.map_or(first + 1, |copies| copies.end);
            let is_alone = end - first == loops.len();
            holes.resize(end, !is_alone && self.is_hole(&self.trim.pieces[loops[first].start..loops[end - 1].end])?);
        }
        Some(holes)
    }

    /// `pieces` are a loop and its copies, which touch but never enclose each other.
    fn is_hole(self, pieces: &[Piece]) -> Option<bool> {
        let by_others = |at: Uv| pieces.iter().fold(self.contains(at), |odd, piece| odd ^ piece.cubic.crosses_ray(at));
        let (domain, rounding) = (self.domain(), self.rounding());
        let probes: Vec<Uv> = pieces.iter().map(|piece| piece.cubic.at(0.4)).collect();
        // The copies of the other loops are complete only on the domain and beside it.
        let near = widened(domain, domain.map(|[low, high]| (high - low) / 1024.0));
        let on_domain: Vec<Uv> = probes.iter().copied().filter(|&at| meet(&around([at]), &near)).collect();
        let probes = if on_domain.is_empty() { probes } else { on_domain };
        probes.iter().step_by(probes.len().div_ceil(PROBES).max(1)).find_map(|&at| {
            let mut is_clear = true;
            self.trim.pieces_near(widened(around([at]), rounding), 4.0 * self.trim.slack, |piece, band| {
                is_clear &=
                    pieces.as_ptr_range().contains(&std::ptr::from_ref(piece)) || !comes_within(piece.cubic, at, band);
            });
            is_clear.then(|| by_others(at))
        })
    }
}
