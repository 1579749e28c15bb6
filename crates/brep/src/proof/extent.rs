//! A tight box round trimmed faces, by branch and bound. See "Extent" in docs/proofs/brep.md.

use std::array::from_fn;
use std::collections::BTreeMap;

use certisect_geometry::Bounds;
use certisect_interval::Interval;
use certisect_space::ranges::{Ranges, around, hull, meet};

use super::cubic::Uv;
use super::hull::{Share, corners};
use super::patchwork::{Enclosure, join, sides};
use crate::member::Member;
use crate::steer::{EXTENT_CUTS, EXTENT_SLACK, FINEST_ROUGH_CELL, HULL_ROOM};

/// The part of a face in a box of parameters.
struct Cell<'a> {
    member: &'a Member,
    /// None for a face that has not been looked into.
    ranges: Option<Ranges<2>>,
    bounds: Enclosure,
    /// For each coordinate, about what a cut across each parameter would gain.
    gains: [[f64; 2]; 3],
}

struct Search<'a> {
    /// A box round points of the faces. It only steers the search.
    seen: Ranges<3>,
    /// By their overhang when they were listed, whose bits sort as it does, and then by age.
    pending: BTreeMap<(u64, usize), Cell<'a>>,
    listed: usize,
}

/// None if no member is bounded.
pub(crate) fn extent(members: &[&Member]) -> Option<Bounds> {
    let mut search = Search { seen: around([]), pending: BTreeMap::new(), listed: 0 };
    for member in members {
        let pieces = member.trim.iter().flat_map(|trim| &trim.pieces);
        search.note(member, pieces.map(|piece| piece.cubic.start()));
    }
    for (member, bounds) in members.iter().filter_map(|&member| Some((member, member.bounds?.intervals()))) {
        search.list(Cell { member, ranges: None, bounds, gains: [[0.0; 2]; 3] });
    }
    let (mut budget, mut settled) = (EXTENT_CUTS[0] + EXTENT_CUTS[1] * members.len(), None::<Bounds>);
    while let Some((_, cell)) = search.pending.pop_last() {
        let longest = search.seen.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
        let (overhang, coordinate) = search.overhang(&cell.bounds);
        if overhang > EXTENT_SLACK * longest
            && budget > 0
            && let Some(parts) = cell.parts(coordinate)
        {
            budget -= 1;
            parts.into_iter().for_each(|ranges| search.enclose(&cell, ranges));
        } else {
            let bounds = Bounds::from_intervals(cell.bounds);
            settled = Some(settled.map_or(bounds, |all| all.hull(bounds)));
        }
    }
    settled
}

impl<'a> Search<'a> {
    fn note(&mut self, member: &Member, points: impl IntoIterator<Item = Uv>) {
        let Some((surface, trim)) = member.surface().zip(member.trim.as_ref()) else { return };
        let on_domain = points.into_iter().filter(|&at| meet(&around([at]), &trim.domain));
        self.seen = hull(self.seen, around(on_domain.filter_map(|at| surface.point_at(at))));
    }

    /// How far `bounds` reaches beyond the points seen, and in which coordinate.
    fn overhang(&self, bounds: &Enclosure) -> (f64, usize) {
        let each = (0..3).map(|k| ((self.seen[k][0] - bounds[k].lo()).max(bounds[k].hi() - self.seen[k][1]), k));
        each.fold((0.0, 0), |worst, next| if next.0 > worst.0 { next } else { worst })
    }

    fn list(&mut self, cell: Cell<'a>) {
        self.listed += 1;
        self.pending.insert((self.overhang(&cell.bounds).0.to_bits(), self.listed), cell);
    }

    /// Lists the part of `parent` in `ranges`, unless that is proved empty.
    fn enclose(&mut self, parent: &Cell<'a>, ranges: Ranges<2>) {
        let member = parent.member;
        let Some((patchwork, trim)) = member.patchwork().zip(member.trim.as_ref()) else { return };
        let share = if trim.is_whole { Share::All } else { trim.share_of(ranges) };
        let sides = sides(ranges);
        let polygon = match &share {
            Share::Nothing => return,
            Share::All => corners(ranges),
            Share::Part(part) => {
                self.note(member, part.on_boundary.iter().copied());
                trim.polygon(ranges, &share)
            }
        };
        let inside = corners(ranges).into_iter().chain([sides.map(Interval::mid)]);
        self.note(member, inside.filter(|&at| matches!(share, Share::All) || trim.contains(at)));

        let (spans, pieces) = ([0, 1].map(|j| patchwork.spans(j, ranges[j])), patchwork.bounds_over(ranges));
        let mut bounds: Enclosure = from_fn(|k| parent.bounds[k].intersection(pieces[k]));
        let gains = if spans.iter().any(|spans| spans.len() > 1) {
            [[0, 1].map(|j| (spans[j].len() - 1) as f64); 3]
        } else if let Some(affine) = patchwork.affine([spans[0].start, spans[1].start], ranges) {
            let image = polygon.iter().map(|at| affine.at(at.map(Interval::point))).fold([Interval::EMPTY; 3], join);
            bounds = from_fn(|k| bounds[k].intersection(image[k]));
            // The polygon round a curved edge is too large by a small share of the cell.
            let edge = if matches!(share, Share::All) { 0.0 } else { HULL_ROOM };
            let gain = |j: usize, k: usize| affine.slopes[j][k].width() + edge * affine.tangents[j][k].abs();
            from_fn(|k| from_fn(|j| gain(j, k) * sides[j].width()))
        } else {
            let piece = |j: usize| patchwork.breaks(j)[spans[j].end] - patchwork.breaks(j)[spans[j].start];
            [[0, 1].map(|j| sides[j].width() / piece(j) - FINEST_ROUGH_CELL); 3]
        };
        if !bounds.iter().any(|side| side.is_empty()) {
            self.list(Cell { member, ranges: Some(ranges), bounds, gains });
        }
    }
}

impl Cell<'_> {
    /// Boxes of parameters that cover the cell. None if no cut would narrow it in `coordinate`.
    fn parts(&self, coordinate: usize) -> Option<Vec<Ranges<2>>> {
        let (patchwork, _) = self.member.patchwork().zip(self.member.trim.as_ref())?;
        let Some(ranges) = self.ranges else { return Some(vec![patchwork.domain()]) };
        let gains = self.gains[coordinate];
        let axis = usize::from(gains[1] > gains[0]);
        let halves = patchwork.halves(ranges, axis);
        (gains[axis] > 0.0 && !halves.contains(&ranges)).then(|| halves.into())
    }
}
