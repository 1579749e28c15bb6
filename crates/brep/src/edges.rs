//! Guesses about a face's boundary: what is beside it, and which of it are edges on the surface.

use certisect_space::ranges::{around, hull, meet, widened};
use certisect_space::vector::{dot, scale, sub};

use crate::guess::share;
use crate::proof::cubic::{Cubic, Uv};
use crate::proof::trim::Trim;

/// Where a cubic is looked at for leaving the domain. One that leaves between two samples barely does.
const SAMPLES: u32 = 32;
/// Steps of a search along a cubic, which then is right to about 1e-9 or better.
const STEPS: usize = 44;
/// Steps of Newton's method to the nearest point of a cubic, and the step of its derivative.
const FOOT_STEPS: usize = 4;
const NUDGE: f64 = 1e-4;
/// A shorter part of a cubic is left over from where it only touches a side of the domain.
const SHORTEST_PART: f64 = 1e-9;
/// A cubic that is no wider than this many bands runs along a parameter line.
const NARROW: f64 = 64.0;
/// The pieces that tell how fast the surface is. A face may have thousands.
const SPEED_SAMPLES: usize = 64;

impl Trim {
    /// Whether `point` may belong to the face, given a boundary that is uncertain by `width`.
    pub fn admits(&self, point: Uv, width: f64) -> bool {
        self.is_whole || self.contains(point) || self.is_near(point, width)
    }

    /// Points about `width` from `point` on all sides, if the boundary is as near as that.
    pub fn probes(&self, point: Uv, width: f64) -> Vec<Uv> {
        let mut widest = None;
        self.pieces_near(around([point]), width, |_, band| {
            widest = Some(widest.map_or(band, |widest: Uv| [0, 1].map(|k| widest[k].max(band[k]))));
        });
        let offsets = [[1.0, 0.3], [-0.3, 1.0], [-1.0, -0.3], [0.3, -1.0]];
        widest
            .into_iter()
            .flat_map(|band| offsets.map(|offset| [0, 1].map(|k| point[k] + 2.0 * offset[k] * band[k])))
            .collect()
    }

    /// Whether the face lies all round `point`, as it does on a seam and not on an edge.
    pub fn surrounds(&self, point: Uv, width: f64) -> bool {
        let probes = self.probes(point, 4.0 * width);
        if probes.is_empty() { self.contains(point) } else { probes.into_iter().all(|probe| self.contains(probe)) }
    }

    pub fn nearest_on_domain(&self, at: Uv) -> Uv {
        [0, 1].map(|k| at[k].max(self.domain[k][0]).min(self.domain[k][1]))
    }

    /// A guess at the ranges in which `cubic` is on the domain, and those parts. What is barely off it is moved onto it.
    pub fn parts_on_domain(&self, cubic: Cubic) -> Vec<([f64; 2], Cubic)> {
        let fastest =
            [0, 1].map(|k| self.pieces.iter().take(SPEED_SAMPLES).map(|piece| piece.speed[k]).fold(0.0, f64::max));
        let band = self.band(fastest, 2.0 * self.slack);
        let (room, bounds) = (widened(self.domain, band), cubic.bounds());
        // Only a curve along a side needs the room. One that crosses a seam is cut exactly there.
        let runs_along = |k: usize| bounds[k][1] - bounds[k][0] <= NARROW * band[k];
        let limits = [0, 1].map(|k| if runs_along(k) { room[k] } else { widened(self.domain, self.rounding())[k] });
        if !meet(&bounds, &limits) {
            return Vec::new();
        }
        let is_on = |t: f64| meet(&around([cubic.at(t)]), &limits);
        let mut cuts = vec![0.0];
        for sample in (0..SAMPLES).filter(|_| hull(bounds, limits) != limits) {
            let [mut low, mut high] = [sample, sample + 1].map(|k| f64::from(k) / f64::from(SAMPLES));
            let before = is_on(low);
            if is_on(high) != before {
                for _ in 0..STEPS {
                    let middle = (low + high) / 2.0;
                    if is_on(middle) == before { low = middle } else { high = middle }
                }
                cuts.push(high);
            }
        }
        cuts.push(1.0);
        let settled = |at: Uv| if meet(&around([at]), &room) { self.nearest_on_domain(at) } else { at };
        let ranges = cuts.windows(2).map(|cut| [cut[0], cut[1]]);
        let kept = ranges.filter(|&[from, to]| to - from > SHORTEST_PART && is_on((from + to) / 2.0));
        kept.map(|range| (range, Cubic(cubic.part(range).0.map(settled)))).collect()
    }

    /// Points of the domain that may be the face's nearest to `point`, which is within a few times `width` of it.
    pub fn feet(&self, point: Uv, width: f64) -> Vec<Uv> {
        let mut feet = vec![self.nearest_on_domain(point)];
        self.pieces_near(around([point]), width, |piece, band| {
            let scaled = Cubic(piece.cubic.0.map(|control| [0, 1].map(|k| (control[k] - point[k]) / band[k])));
            let step = |t: f64, _| {
                let (here, slope) = (scaled.at(t), scale(sub(scaled.at(t + NUDGE), scaled.at(t - NUDGE)), 0.5 / NUDGE));
                share(t - dot(here, slope) / dot(slope, slope))
            };
            feet.push(self.nearest_on_domain(piece.cubic.at((0..FOOT_STEPS).fold(0.5, step))));
        });
        feet
    }
}
