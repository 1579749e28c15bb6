//! Whether two edges of pieces are one curve: a seam, or a knot line at which the surface might jump.
//!
//! See *Welds* in `docs/proofs/enclosure.md`.

use crate::axis::Weld;
use crate::sheet::Sheet;
use certisect_interval::counted::{V4, below, centred};
use certisect_taylor::Univariate;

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
pub struct Welding<'a> {
    pub(crate) gap: f64,
    pub(crate) widest: f64,
    pub(crate) must_stop: &'a dyn Fn() -> bool,
}

impl<'a> Welding<'a> {
    /// Welds the edges that are proved to be within `gap`.
    pub fn new(gap: f64) -> Self {
        Self { gap, widest: gap, must_stop: &|| false }
    }

    /// Also welds edges that rounding cannot tell from being that near, up to this distance. Such welds are *doubtful*.
    #[must_use]
    pub fn or_doubtful_up_to(self, widest: f64) -> Self {
        Self { widest, ..self }
    }

    /// Gives up once `must_stop` says so.
    #[must_use]
    pub fn until(self, must_stop: &'a dyn Fn() -> bool) -> Self {
        Self { must_stop, ..self }
    }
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
        (length(Univariate::norm), length(|lane| lane.error()))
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
pub(crate) fn weld(sheet: &Sheet, across: usize, piece: usize, welding: &Welding) -> Option<Weld> {
    let (count, along) = (sheet.axes[across].pieces(), &sheet.axes[1 - across]);
    let edges = Edges { sheet, across, pieces: [(piece + count - 1) % count, piece] };
    let mut weld = Weld { range: along.domain(), ..Weld::EXACT };
    (0..along.pieces()).try_for_each(|row| edges.weld_row(row, welding, &mut weld))?;
    let limit = 2.0 * weld.width;
    (0..2).for_each(|end| edges.overhang(end, limit, &mut weld));
    Some(weld)
}
