//! Whether two edges of pieces are one curve: a seam, or a knot line at which the surface might jump.
//!
//! See *Welds* in `docs/proofs.md`.

use super::Sheet;
use crate::numeric::{Univariate, V4, below, centred};

/// A piece of the edge is halved at most this often.
const MAX_DEPTH: u32 = 7;
/// Rounding is not blamed for a wide bound until this many halvings have failed to narrow it.
const PATIENT_DEPTH: u32 = 2;
/// How many times the rounding of one point a bound along a whole stretch may carry.
const ROUNDINGS: f64 = 8.0;
/// How far beyond a boundary a weld is sought, as fractions of the last piece. Links reach over boundaries.
const OVERHANGS: [f64; 6] = [0.25, 0.06, 0.01, 1e-3, 1e-4, 1e-6];

/// When two edges are welded.
#[derive(Clone, Copy)]
pub(crate) struct Welding<'a> {
    /// Edges that are proved to be this near are one.
    pub gap: f64,
    /// Edges that rounding cannot tell from being that near are one too, up to this distance.
    pub widest: f64,
    pub must_stop: &'a dyn Fn() -> bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Weld {
    /// Bounds the distance between the two edges over `range` of the parameter along them.
    pub width: f64,
    pub range: [f64; 2],
    /// The edges are not proved to be within the gap.
    pub is_doubtful: bool,
}

impl Weld {
    pub const EXACT: Self = Self { width: 0.0, range: [f64::NEG_INFINITY, f64::INFINITY], is_doubtful: false };
}

/// The two edges that meet where a piece starts along the parameter `across`. Those of the first piece are a seam.
struct Edges<'a> {
    sheet: &'a Sheet,
    across: usize,
    pieces: [usize; 2],
}

impl Edges<'_> {
    fn ordered<T>(&self, across: T, along: T) -> [T; 2] {
        if self.across == 0 { [across, along] } else { [along, across] }
    }

    fn parameters(&self, side: usize, along: f64) -> [f64; 2] {
        self.ordered(self.sheet.axes[self.across].range(self.pieces[side])[1 - side], along)
    }

    /// About where one edge is.
    fn point(&self, side: usize, row: usize, along: f64) -> V4 {
        let jet = self.sheet.patch(self.ordered(self.pieces[side], row)).jet(self.parameters(side, along), false);
        jet.origin + jet.value
    }

    /// Bounds the distance over `centre ± radius`, and gives the part of that bound which is only error.
    fn distance(&self, row: usize, (centre, radius): (f64, f64)) -> (f64, f64) {
        let (fixed, moving) = (Univariate::constant(0.0, 15), Univariate::variable(0, radius, 15));
        let anchor = self.point(0, row, centre);
        let [a, b] = [0, 1].map(|side| {
            let (patch, mut edge) = (self.sheet.patch(self.ordered(self.pieces[side], row)), Univariate::zeros());
            patch.compose(self.parameters(side, centre), self.ordered(&fixed, &moving), anchor, true, &mut edge);
            edge
        });
        let apart = [0, 1, 2].map(|lane| a[lane].minus(&b[lane]));
        let length = |of: fn(&Univariate) -> f64| V4::spatial(apart.each_ref().map(of)).length_up();
        (length(Univariate::norm), length(|lane| lane.error))
    }

    /// Widens `weld` to hold along one row of pieces. `None` if the edges part there.
    fn weld_row(&self, row: usize, welding: &Welding, weld: &mut Weld) -> Option<()> {
        let mut stack = vec![(self.sheet.axes[1 - self.across].range(row), 0)];
        while let Some(([lo, hi], depth)) = stack.pop() {
            let (centre, radius) = centred(lo, hi);
            let guess = (self.point(0, row, centre) - self.point(1, row, centre)).length();
            if !below(guess, 2.0 * welding.widest) || (welding.must_stop)() {
                return None;
            }
            let (distance, _) = self.distance(row, (centre, radius));
            if !below(distance, welding.gap) {
                let (at_centre, rounding) = self.distance(row, (centre, 0.0));
                let blurred = (welding.gap + ROUNDINGS * rounding).min(welding.widest);
                if !below(at_centre, blurred) {
                    return None;
                }
                if depth < PATIENT_DEPTH || !below(distance, blurred) {
                    (depth < MAX_DEPTH)
                        .then(|| stack.extend([([lo, centre], depth + 1), ([centre, hi], depth + 1)]))?;
                    continue;
                }
                weld.is_doubtful = true;
            }
            weld.width = weld.width.max(distance);
        }
        Some(())
    }

    /// Carries `weld` on beyond one end of the edges, as far as it stays within `limit`.
    fn overhang(&self, end: usize, limit: f64, weld: &mut Weld) {
        let axis = &self.sheet.axes[1 - self.across];
        let row = end * (axis.pieces() - 1);
        let own = axis.range(row);
        for fraction in OVERHANGS {
            let far = own[end] + (own[end] - own[1 - end]) * fraction;
            let (distance, _) = self.distance(row, centred(far.min(own[end]), far.max(own[end])));
            if distance <= limit {
                (weld.width, weld.range[end]) = (weld.width.max(distance), far);
                return;
            }
        }
    }
}

/// The weld between `piece` and the one before it along `across`, unless they part.
pub(super) fn weld(sheet: &Sheet, across: usize, piece: usize, welding: &Welding) -> Option<Weld> {
    let (count, along) = (sheet.axes[across].pieces(), &sheet.axes[1 - across]);
    let edges = Edges { sheet, across, pieces: [(piece + count - 1) % count, piece] };
    let mut weld = Weld { range: along.domain(), ..Weld::EXACT };
    (0..along.pieces()).try_for_each(|row| edges.weld_row(row, welding, &mut weld))?;
    let limit = 2.0 * weld.width;
    (0..2).for_each(|end| edges.overhang(end, limit, &mut weld));
    Some(weld)
}
