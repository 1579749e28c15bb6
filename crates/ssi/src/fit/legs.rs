//! Cuts a chain into legs that each stay in one pair of pieces. The cuts are guesses: the certificate of a span
//! charges whatever it strays from its piece.

use certisect_enclosure::Axis;
use certisect_interval::counted::V4;

use crate::fit::Fitter;
use crate::guess::newton::Pivot;
use crate::proof::chain::Chain;
use crate::proof::leg::Leg;
use crate::proof::link::{Link, Proof};
use crate::proof::node::Mark;
use crate::proof::system::Piece;
use crate::steer;

/// The first piece from `piece` on, towards one end of an axis, that is wider than `snap`.
///
/// Knots that were nudged apart make such slivers, whose formulas are of no use even a snap beside them.
fn past_slivers(axis: &Axis, piece: usize, end: usize, snap: f64) -> usize {
    let next = |&piece: &usize| [piece.checked_sub(1), Some(piece + 1).filter(|&next| next < axis.pieces())][end];
    let mut onward = std::iter::successors(Some(piece), next);
    onward.find(|&piece| axis.range(piece)[1] - axis.range(piece)[0] > snap).unwrap_or(piece)
}

impl Fitter<'_> {
    /// Straying over a knot line is charged to the residual, which a shallow angle amplifies.
    fn snap_of(&self, link: &Link) -> V4 {
        let (system, piece) = (self.system, self.system.locate(link.from().x));
        let (pace, snap) = (system.pace(piece), self.snap(piece));
        let amplification = |speeds: V4| (0.5 * (link.slack * speeds).largest() / self.limits.gap).max(1.0);
        if amplification(pace) <= 2.0 {
            return snap;
        }
        // Near a pole an angle moves a long way for a short distance, and that is no shallow angle.
        let speeds = system.speeds(&system.jet(link.from().x, false));
        let slowness = (pace / speeds.max(V4::splat(steer::TINY))).min(V4::splat(steer::MOST_SLOWNESS));
        // Along a knot line, the side that a point is on says nothing within its own error.
        let noise = link.from().error.max(link.to().error);
        (snap * slowness * amplification(speeds).recip()).max(system.fuzz * 2.0).max(noise)
    }

    /// A step in each unknown that is negligible against the tolerance.
    pub fn snap(&self, piece: Piece) -> V4 {
        self.system.steps(piece, self.limits.tolerance / steer::SNAP_PARTS) + self.system.fuzz * 2.0
    }

    /// The point of a leg at which the unknown `axis` is `value`, on the given piece or on whichever holds it.
    pub fn cut_on(&self, piece: Option<Piece>, link: &Link, leg: &Leg, axis: usize, value: f64) -> Option<Mark> {
        let (lead, level) = (link.lead(), V4::unit(axis));
        let (mut x, tangent) = match link.proof() {
            Proof::Box(_) => {
                let mut guess = leg.guess(level, value);
                guess[axis] = value;
                let (x, jet) = self.system.correct(
                    piece,
                    guess,
                    level,
                    steer::CUT_ACCURACY * leg.length() + 1e-3 * self.limits.rounding,
                )?;
                let wedge = Pivot::wedge(&jet.columns);
                (x, jet.unit(wedge * (wedge[lead] * (leg.from().tangent[lead] + leg.to().tangent[lead])).signum()))
            }
            Proof::Band(band) => {
                let mut t = band.strand().parameter(leg.guess(level, value));
                for _ in 0..if axis == lead { 0 } else { 6 } {
                    t -= (band.strand().point(t)[axis] - value) / band.strand().derivative(t)[axis];
                }
                let x = band.strand().point(t);
                let sign = (leg.from().tangent[lead] + leg.to().tangent[lead]).signum();
                (x, self.system.jet_on(leg.piece(), x, false).unit(band.strand().derivative(t) * sign))
            }
        };
        x[axis] = value;
        let slop = steer::SLIVER * (leg.to().x[lead] - leg.from().x[lead]).abs()
            + self.snap(leg.piece())[lead]
            + link.slack[lead];
        let between = (x[lead] - 0.5 * (leg.from().x[lead] + leg.to().x[lead])).abs()
            <= 0.5 * (leg.to().x[lead] - leg.from().x[lead]).abs() + slop;
        (between && tangent.is_finite()).then_some(Mark::guess(x, tangent))
    }

    /// The point of a leg at `fraction` of the way along its lead.
    pub fn cut(&self, link: &Link, leg: &Leg, fraction: f64) -> Option<Mark> {
        let k = link.lead();
        self.cut_on(Some(leg.piece()), link, leg, k, leg.from().x[k] + (leg.to().x[k] - leg.from().x[k]) * fraction)
    }

    /// Each link is first halved `halvings` times, to find the knot lines that a coarser look steps over.
    ///
    /// If the run is stopped the legs are incomplete, which clipping notices.
    pub fn legs(&self, chain: &Chain, halvings: u32) -> Vec<Leg> {
        let mut legs = Vec::with_capacity(chain.links().len() + 8);
        for (index, link) in chain.links().iter().enumerate().take_while(|_| self.settings.interrupted().is_none()) {
            let leg = Leg::of(index, link, self.snap_of(link));
            match link.proof() {
                Proof::Box(_) => self.cut_at_knots(link, leg, (0, halvings), &mut legs),
                Proof::Band(_) => self.push(leg, &mut legs),
            }
        }
        legs
    }

    fn push(&self, mut leg: Leg, legs: &mut Vec<Leg>) {
        if let Some(last) = legs.last() {
            leg.follow(self.system, last);
        }
        legs.push(leg);
    }

    /// The leg in the parameters of the piece in which it sets out.
    fn placed(&self, leg: Leg, previous: Option<&Leg>) -> Leg {
        let (system, start) = (self.system, self.system.wrap(leg.from().x));
        let mut piece = system.locate(start);
        let (snap, mut shift) = (leg.snap, V4::ZERO);
        for k in 0..system.active {
            let axis = &system.axes[k];
            piece[k] = past_slivers(axis, piece[k], usize::from(leg.to().x[k] > leg.from().x[k]), snap[k]);
            let range = axis.range(piece[k]);
            if start[k] != leg.from().x[k] {
                shift[k] = ((leg.from().x[k] - start[k]) / axis.width()).round() * axis.width();
            }
            let end = usize::from(range[1] - start[k] < start[k] - range[0]);
            let Some(neighbour) = axis.neighbour(piece[k], end).filter(|_| (start[k] - range[end]).abs() <= snap[k])
            else {
                continue;
            };
            let beyond = (leg.to().x[k] - shift[k] - range[end]) * if end == 1 { 1.0 } else { -1.0 };
            let past = past_slivers(axis, neighbour, end, snap[k]);
            let came_that_way = previous.is_some_and(|last| {
                last.piece()[k] == past && (last.to().x[k] - axis.range(neighbour)[1 - end]).abs() <= snap[k]
            });
            if beyond > snap[k] || (beyond >= -snap[k] && came_that_way) {
                shift[k] += range[end] - axis.range(neighbour)[1 - end];
                piece[k] = past;
            }
        }
        leg.placed(system, piece, shift)
    }

    /// How far a point is beyond each knot line around a piece, and which of its two it is.
    fn overshoot(&self, piece: Piece, x: V4) -> (V4, V4) {
        let own = self.system.piece_box(piece);
        let (mut distance, mut wall) = (V4::splat(f64::MIN), V4::ZERO);
        for k in 0..self.system.active {
            for (end, beyond, value) in [(0, own.lo[k] - x[k], own.lo[k]), (1, x[k] - own.hi[k], own.hi[k])] {
                if beyond > distance[k] && self.system.axes[k].neighbour(piece[k], end).is_some() {
                    (distance[k], wall[k]) = (beyond, value);
                }
            }
        }
        (distance, wall)
    }

    fn cut_at_knots(&self, link: &Link, leg: Leg, (depth, halvings): (u32, u32), legs: &mut Vec<Leg>) {
        let leg = self.placed(leg, legs.last());
        let (lead, (overshoot, wall)) = (link.lead(), self.overshoot(leg.piece(), leg.to().x));
        let crossed = (0..4).filter(|&k| overshoot[k] > leg.snap[k]);
        let fraction = |k: usize| (wall[k] - leg.from().x[k]) / (leg.to().x[k] - leg.from().x[k]);
        let halfway = || self.cut_on(None, link, &leg, lead, 0.5 * (leg.from().x[lead] + leg.to().x[lead]));
        // At a crease a tangent may be the other side's, and at a shallow angle it is noisy, so doubts need not end.
        let has_cuts =
            |count: usize| legs.iter().rev().nth(count << halvings).is_some_and(|old| old.link() == leg.link());
        let cut = match crossed.min_by(|&a, &b| fraction(a).total_cmp(&fraction(b))) {
            _ if depth > steer::KNOT_DEPTH || has_cuts(steer::KNOT_CUTS) => None,
            _ if depth < halvings => halfway(),
            None => (depth < steer::DOUBT_DEPTH && self.may_stray(&leg) && !has_cuts(steer::DOUBT_CUTS))
                .then(halfway)
                .flatten(),
            Some(k) => {
                let crossing = self.cut_on(Some(leg.piece()), link, &leg, k, wall[k]);
                let progress =
                    |node: &Mark| (node.x[lead] - leg.from().x[lead]) / (leg.to().x[lead] - leg.from().x[lead]);
                let ahead = crossing.filter(|node| {
                    progress(node) > steer::LEAST_PROGRESS || (leg.from().x[k] - wall[k]).abs() > leg.snap[k]
                });
                // If another knot line comes first, this is a point of the wrong piece's curve.
                ahead.filter(|node| self.overshoot(leg.piece(), node.x).0.at_most(leg.snap)).or_else(halfway)
            }
        };
        match cut {
            Some(cut) => {
                leg.split(cut).into_iter().for_each(|part| self.cut_at_knots(link, part, (depth + 1, halvings), legs))
            }
            None => self.push(leg, legs),
        }
    }

    /// Whether a leg whose ends are in its piece may leave it in between, judged by its cubic's control points.
    fn may_stray(&self, leg: &Leg) -> bool {
        let (third, chord) = (leg.length() / 3.0, (leg.to().x - leg.from().x) * (1.0 / 3.0));
        let handles = [leg.from().tangent * third, leg.to().tangent * third];
        let doubt = ((handles[0] - chord).abs() + (handles[1] - chord).abs()) * steer::CUBIC_DOUBT;
        let controls = [leg.from().x + handles[0], leg.to().x - handles[1]];
        !controls.into_iter().all(|control| (self.overshoot(leg.piece(), control).0 + doubt).at_most(leg.snap))
    }
}

impl Leg {
    /// The length of the chord, in the metric of the tangents.
    pub fn length(&self) -> f64 {
        let (chord, mean) = (self.to().x - self.from().x, (self.from().tangent + self.to().tangent) * 0.5);
        let k = (chord * mean).largest_lane();
        let length = chord[k] / mean[k];
        if length > 0.0 { length } else { 0.0 }
    }

    /// A guess of the point at which the linear form `level` is `value`, by cubic interpolation.
    pub fn guess(&self, level: V4, value: f64) -> V4 {
        let chord = self.to().x - self.from().x;
        let rise = level.dot(chord);
        let s = (value - level.dot(self.from().x)) / rise;
        if !s.is_finite() {
            return self.from().x;
        }
        let bend = |tangent: V4| {
            let slope = tangent * (rise / level.dot(tangent));
            if slope.abs().at_most(chord.abs() * 4.0 + tangent.abs() * (4.0 * self.length())) {
                slope - chord
            } else {
                V4::ZERO
            }
        };
        self.from().x
            + chord * s
            + (bend(self.from().tangent) * (1.0 - s) - bend(self.to().tangent) * s) * (s * (1.0 - s))
    }
}
