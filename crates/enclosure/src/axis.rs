//! One parameter of a surface: its analytic pieces, and whether it wraps around.

use std::ops::Range;

use smallvec::SmallVec;

use certisect_interval::counted::{UNIT, centred, up};

/// The most pieces that one box may span along an axis.
const MAX_OVERLAP: usize = 4;
/// Files nudge the copies of a multiple knot apart. Pieces below this share of a box's radius are not counted, up to so many.
const SLIVER: f64 = 1.0 / 16.0;
const MAX_SLIVERS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Weld {
    /// Bounds the distance between the two edges over `range` of the parameter along them.
    pub width: f64,
    pub range: [f64; 2],
    /// The edges are not proved to be within the gap.
    pub is_doubtful: bool,
}

impl Weld {
    pub const EXACT: Self = Self { width: 0.0, range: [f64::NEG_INFINITY, f64::INFINITY], is_doubtful: false };
}

/// One parameter of a sheet: its pieces, and whether it wraps around.
#[derive(Clone, Debug)]
pub struct Axis {
    /// Strictly increasing; at least two.
    breaks: Vec<f64>,
    closed: bool,
    /// The range of the other parameter over which all welds across this one are proved.
    welded: [f64; 2],
    /// The breaks whose two sides are welded without being proved to lie within the gap.
    doubtful: Vec<f64>,
    /// Whether the surface jumps at the upper end, which then belongs to the next sheet.
    is_cut: bool,
}

/// The part of a range that lies in one piece.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Part {
    /// The index of the piece.
    pub piece: usize,
    /// In the piece's own parameters.
    pub centre: f64,
    /// Half of the part's width.
    pub radius: f64,
    /// What to add to those to get the range's parameters: zero, or a period across the seam.
    pub shift: f64,
}

impl Axis {
    /// An axis without a seam, whose pieces end at `breaks`. Those must increase strictly. Panics with fewer than two.
    pub fn new(breaks: Vec<f64>) -> Self {
        assert!(breaks.len() >= 2, "an axis has two ends");
        Self { breaks, closed: false, welded: Weld::EXACT.range, doubtful: Vec::new(), is_cut: false }
    }

    /// The axis of some of the pieces.
    pub(crate) fn part(&self, pieces: &Range<usize>) -> Self {
        Self {
            is_cut: self.is_cut || pieces.end < self.pieces(),
            ..Self::new(self.breaks[pieces.start..=pieces.end].to_vec())
        }
    }

    /// Records the weld at which `piece` starts. That of the first piece is a seam.
    pub(crate) fn weld(&mut self, piece: usize, weld: &Weld) {
        self.welded = [self.welded[0].max(weld.range[0]), self.welded[1].min(weld.range[1])];
        if weld.is_doubtful {
            let copy = (piece == 0).then(|| self.domain()[1]);
            self.doubtful.extend([self.breaks[piece]].into_iter().chain(copy));
        }
        if piece == 0 {
            self.close();
        }
    }

    /// Refuses every box that straddles a break.
    pub(crate) fn unweld(&mut self) {
        self.welded = [f64::INFINITY, f64::NEG_INFINITY];
    }

    /// The ends of the pieces, in increasing order.
    pub fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    /// Whether the welds across this parameter hold on `centre ± radius` of the `other` one.
    #[inline]
    #[doc(hidden)]
    pub fn is_welded_on(&self, other: &Self, centre: f64, radius: f64) -> bool {
        other.closed
            || (self.welded[0] <= (centre - radius).next_down() && (centre + radius).next_up() <= self.welded[1])
    }

    pub(crate) fn close(&mut self) {
        self.closed = true;
    }

    /// Whether its two ends are a seam.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The number of pieces.
    #[inline]
    pub fn pieces(&self) -> usize {
        self.breaks.len() - 1
    }

    #[inline]
    /// The two ends of a piece.
    pub fn range(&self, piece: usize) -> [f64; 2] {
        [self.breaks[piece], self.breaks[piece + 1]]
    }

    /// The two ends of the axis.
    #[inline]
    pub fn domain(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.pieces()]]
    }

    /// The length of the domain, which is the period of a closed axis.
    #[inline]
    pub fn width(&self) -> f64 {
        self.domain()[1] - self.domain()[0]
    }

    /// Bounds the rounding of a parameter in or near the domain, also after a move by one period.
    pub fn fuzz(&self) -> f64 {
        let [lo, hi] = self.domain();
        // A parameter is below twice the largest end. So are the period and the moved parameter, which round too.
        up(UNIT * if self.closed { 6.0 } else { 2.0 } * lo.abs().max(hi.abs()))
    }

    /// The piece across the lower (0) or upper (1) end of `piece`, unless the surface ends there.
    #[inline]
    pub fn neighbour(&self, piece: usize, end: usize) -> Option<usize> {
        let last = self.pieces() - 1;
        match end {
            0 if piece > 0 => Some(piece - 1),
            1 if piece < last => Some(piece + 1),
            _ => self.closed.then_some(if end == 0 { last } else { 0 }),
        }
    }

    /// The piece that holds `x`; the outermost pieces extend outwards.
    #[inline]
    pub fn locate(&self, x: f64) -> usize {
        self.breaks[1..self.pieces()].partition_point(|&knot| knot <= x)
    }

    /// The copy of `x`, at most one period away, that is nearest to `reference`.
    #[inline]
    pub fn near(&self, x: f64, reference: f64) -> f64 {
        if !self.closed {
            return x;
        }
        let period = self.width();
        match x - reference {
            ahead if ahead > 0.5 * period => x - period,
            behind if behind < -0.5 * period => x + period,
            _ => x,
        }
    }

    /// The copy of `x` in the domain, if the axis is closed and `x` is within a period of it.
    #[inline]
    pub fn wrap(&self, x: f64) -> f64 {
        let [lo, hi] = self.domain();
        if self.closed && (x < lo || x > hi) { self.near(x, 0.5 * (lo + hi)).clamp(lo, hi) } else { x }
    }

    fn straddling_parts(&self, centre: f64, radius: f64) -> Option<SmallVec<[Part; MAX_OVERLAP]>> {
        let reach = up(radius + 2.0 * self.fuzz());
        let [first, last] = self.domain();
        if self.closed && (reach > 0.45 * self.width() || centre < first - reach || centre > last + reach) {
            return None;
        }
        let (mut parts, mut slivers) = (SmallVec::new(), 0);
        let shifts = [0.0, -self.width(), self.width()];
        for &shift in &shifts[..if self.closed { 3 } else { 1 }] {
            let (from, to) = (centre - shift - reach, centre - shift + reach);
            if self.closed && (to < first || from > last) {
                continue;
            }
            for piece in self.locate(from)..=self.locate(to) {
                let [lo, hi] = self.range(piece);
                if hi - lo < SLIVER * radius && slivers < MAX_SLIVERS {
                    slivers += 1;
                } else if parts.len() == MAX_OVERLAP + slivers {
                    return None;
                }
                let start = if self.neighbour(piece, 0).is_some() { from.max(lo) } else { from };
                let end = if self.neighbour(piece, 1).is_some() { to.min(hi) } else { to };
                let (centre, half) = centred(start, end);
                // A sliver would divide the rounding of its derivatives by next to nothing.
                parts.push(Part { piece, centre, radius: half.max((0.125 * radius).min(0.25 * (hi - lo))), shift });
            }
        }
        (!parts.is_empty()).then_some(parts)
    }
}

/// For the solvers of sibling crates.
#[doc(hidden)]
impl Axis {
    /// Whether a range meets a weld that is not proved to be within the gap.
    pub fn has_doubtful_weld(&self, [from, to]: [f64; 2]) -> bool {
        self.doubtful.iter().any(|at| (from..=to).contains(at))
    }

    /// The parameters that name points of this sheet. At a jump, the surface has the value of the piece that starts there.
    pub fn own_range(&self) -> [f64; 2] {
        let [lo, hi] = self.domain();
        [lo, if self.is_cut { (hi - 8.0 * self.fuzz()).max(lo) } else { hi }]
    }

    /// Covers `centre ± radius` with parts of pieces. `None` if that takes too many.
    #[inline]
    pub fn parts(&self, centre: f64, radius: f64) -> Option<SmallVec<[Part; MAX_OVERLAP]>> {
        let piece = self.locate(centre);
        let [lo, hi] = self.range(piece);
        let clear = |end: usize, inside: bool| inside || self.neighbour(piece, end).is_none();
        if clear(0, centre - radius > lo) && clear(1, centre + radius < hi) {
            return Some(SmallVec::from_slice(&[Part { piece, centre, radius, shift: 0.0 }]));
        }
        self.straddling_parts(centre, radius)
    }
}
