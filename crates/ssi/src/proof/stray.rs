//! What it costs to use one piece's formula on a curve that strays over its knot lines (*Span* in `docs/proofs.md`).

use certisect_interval::counted::{V4, up, worst};
use certisect_space::Aabb;
use certisect_taylor::Univariate;

use crate::fit::Fitter;
use crate::proof::bezier::Bezier;
use crate::proof::strand::excess_over;
use crate::proof::system::compose::{Composition, Station};
use crate::steer;

impl Fitter<'_> {
    /// How far each surface can be from its piece's formula along the curve `params`, which `offsets` expand.
    pub(super) fn strayed(
        &mut self,
        station: &Station,
        params: &Bezier,
        offsets: &[Univariate; 4],
        snap: V4,
    ) -> Option<[f64; 2]> {
        let (system, piece) = (self.system, station.piece);
        let (own, hull) = (system.piece_box(piece), params.bounds());
        if own.contains(hull) {
            return Some([system.weld; 2]);
        }
        let (mut beyond, mut crossed) = (V4::ZERO, [const { Vec::new() }; 2]);
        for k in 0..system.active {
            for (end, sign, wall, extreme) in [(0, -1.0, own.lo[k], hull.lo[k]), (1, 1.0, own.hi[k], hull.hi[k])] {
                let mut distance = up((sign * (extreme - wall)).max(0.0));
                if sign * (extreme - wall) <= 0.0 || system.axes[k].neighbour(piece[k], end).is_none() {
                    continue;
                }
                if distance > 2.0 * snap[k] {
                    let limit = sign * (wall - station.centre[k]);
                    distance = distance.min(excess_over(
                        &offsets[k].scaled(sign),
                        limit,
                        [-1.0, 1.0],
                        2.0 * snap[k],
                        steer::WALL_HALVINGS,
                    ));
                }
                beyond[k] = worst(beyond[k], distance);
                crossed[k / 2].push((k, end));
            }
        }
        if beyond == V4::ZERO {
            return Some([system.weld; 2]);
        }
        // Both agree at the nearest point of the piece, and neither moves faster than its bound on the way there.
        let region = hull.union(Aabb { lo: hull.lo.min(own.hi), hi: hull.hi.max(own.lo) }).inflated(snap).region();
        let speeds =
            system.image(&region, None, &mut self.work)?.1 + system.image(&region, Some(piece), &mut self.work)?.1;
        let moved = (beyond + system.fuzz) * speeds;
        Some([0, 1].map(|side| {
            let by_speeds = moved[2 * side] + moved[2 * side + 1];
            let by_formulas = match crossed[side][..] {
                [(k, end)] if hull.hi[k] - hull.lo[k] < steer::ALONG_KNOT * (own.hi[k] - own.lo[k]) => {
                    self.difference_across(station, offsets, hull, (k, end))
                }
                _ => None,
            };
            up(by_formulas.filter(|&bound| bound < by_speeds).unwrap_or(by_speeds) + system.weld)
        }))
    }

    /// Bounds how far the formulas on the two sides of a knot line differ along a curve that meets no other piece.
    ///
    /// Where they join smoothly this is of second order, which matters once a shallow angle amplifies it.
    fn difference_across(
        &self,
        station: &Station,
        offsets: &[Univariate; 4],
        hull: Aabb,
        (k, end): (usize, usize),
    ) -> Option<f64> {
        let (axis, mut other) = (&self.system.axes[k], Station { precise: true, ..*station });
        other.piece[k] = axis.neighbour(station.piece[k], end)?;
        let ranges = [station.piece[k], other.piece[k]].map(|piece| axis.range(piece));
        let is_seam = ranges[0][end] != ranges[1][1 - end];
        if is_seam || hull.lo[k] < ranges[0][0].min(ranges[1][0]) || hull.hi[k] > ranges[0][1].max(ranges[1][1]) {
            return None;
        }
        let [ours, theirs] = [Station { precise: true, ..*station }, other].map(|station| {
            let mut composition = Composition::new();
            self.system.compose_position(&station, k / 2, offsets, &mut composition);
            composition.positions[k / 2].clone()
        });
        Some(V4::spatial([0, 1, 2].map(|lane| ours[lane].minus(&theirs[lane]).norm())).length_up())
    }
}
