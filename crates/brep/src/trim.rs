//! A face's region of the parameter plane, and the two predicates on it: inside, and clear of the boundary.

use certisect_geometry::vector::norm;
use certisect_geometry::{NurbsCurve, Surface};
use certisect_incidence::union_of;
use smallvec::SmallVec;

use crate::build::Region;
use crate::cubic::{Cubic, Uv, least, mix};
use crate::hierarchy::{Hierarchy, Ranges, around, hull, meet, widened};
use crate::spline::bezier;

/// The narrowest band, as a share of the largest coordinate: 2⁻³⁶. All rounding stays below an eighth of it.
const NARROWEST_BAND: f64 = 1.0 / (1u64 << 36) as f64;
/// Bounds the rounding of repeated subdivision. What is undecided by then counts as near.
pub(crate) const MAX_DEPTH: u32 = 96;

#[derive(Debug, Clone)]
pub(crate) struct Piece {
    pub cubic: Cubic,
    /// Whether one of the file's edges starts here.
    pub corner: bool,
    /// About the length in the model of a unit step in each parameter.
    speed: [f64; 2],
}

#[derive(Debug, Clone)]
pub(crate) struct Trim {
    /// Closed loops, in each of which a piece starts exactly where the last one ends.
    pub pieces: Vec<Piece>,
    tree: Hierarchy<2>,
    /// The surface's domain.
    pub domain: Ranges<2>,
    /// The largest distance seen between the boundary and the edges that it stands for.
    pub slack: f64,
    /// Whether the face is all of its surface.
    pub is_whole: bool,
    slowest: [f64; 2],
    /// The least and the greatest width of a band in each parameter.
    band_limits: Ranges<2>,
}

/// Where a curve comes near the boundary.
#[derive(Default)]
pub(crate) struct Approach {
    /// Disjoint ranges in increasing order. Between them the curve is proved not to meet the boundary.
    pub runs: Vec<[f64; 2]>,
    /// The parameters at which it passes a corner, in increasing order.
    pub corners: Vec<f64>,
}

impl Trim {
    pub fn new(region: &Region, surface: &Surface, slack: f64) -> Self {
        let domain = surface.domain().unwrap_or(region.domain);
        let speed_at = |at: Uv| {
            let at = [0, 1].map(|k| at[k].max(domain[k][0]).min(domain[k][1]));
            surface.derivatives_at(at).map_or([0.0; 2], |(_, slopes)| slopes.map(norm))
        };
        let piece = |&(cubic, corner): &(Cubic, bool)| {
            let [first, second] = [0.25, 0.75].map(|t| speed_at(cubic.at(t)));
            Piece { cubic, corner, speed: [0, 1].map(|k| first[k].max(second[k])) }
        };
        let pieces: Vec<Piece> = region.loops.iter().flatten().map(piece).collect();
        let boxes: Vec<_> = pieces.iter().map(|piece| piece.cubic.bounds()).collect();
        let all = boxes.iter().copied().fold(domain, hull);
        let band_limits = [0, 1].map(|k| {
            let narrowest = (NARROWEST_BAND * all[k][0].abs().max(all[k][1].abs())).max(1e-150);
            [narrowest, narrowest.max((region.domain[k][1] - region.domain[k][0]) / 512.0)]
        });
        let slowest = [0, 1].map(|k| pieces.iter().map(|piece| piece.speed[k]).fold(f64::INFINITY, f64::min));
        let mut trim =
            Self { pieces, tree: Hierarchy::new(&boxes), domain, slack, is_whole: false, slowest, band_limits };
        let interior = |piece: &Piece| widened(domain, trim.band(piece.speed, slack).map(|band| -band));
        trim.is_whole = trim.pieces.iter().all(|piece| !meet(&piece.cubic.bounds(), &interior(piece)))
            && trim.contains(domain.map(|[low, high]| (low + high) / 2.0));
        trim
    }

    /// The steps in each parameter that are about `width` long in the model.
    fn band(&self, speed: [f64; 2], width: f64) -> [f64; 2] {
        [0, 1].map(|k| (width / speed[k]).max(self.band_limits[k][0]).min(self.band_limits[k][1]))
    }

    /// The narrowest band: eight times all rounding of each parameter.
    pub fn rounding(&self) -> [f64; 2] {
        self.band_limits.map(|limits| limits[0])
    }

    /// Calls `found` for each piece whose band of about `width` may reach into `bounds`, with that band.
    pub fn pieces_near(&self, bounds: Ranges<2>, width: f64, mut found: impl FnMut(&Piece, [f64; 2])) {
        let widest = widened(bounds, self.band(self.slowest, width));
        self.tree.search(
            |node| meet(node, &widest),
            |index| {
                let (piece, band) = (&self.pieces[index], self.band(self.pieces[index].speed, width));
                if meet(&piece.cubic.bounds(), &widened(bounds, band)) {
                    found(piece, band);
                }
            },
        );
    }

    /// Whether `point` is in the face. The answer is proved for a point that is clear of the boundary.
    pub fn contains(&self, point: Uv) -> bool {
        let (ray, mut inside) = ([[point[0]; 2], [point[1], f64::INFINITY]], false);
        self.tree.search(|node| meet(node, &ray), |index| inside ^= self.pieces[index].cubic.crosses_ray(point));
        inside
    }

    /// False only if `point` is proved clear of the boundary. True only within a few times `width` of it.
    pub fn is_near(&self, point: Uv, width: f64) -> bool {
        let mut runs = Vec::new();
        self.pieces_near(around([point]), width, |piece, band| {
            let unit = Unit { origin: piece.cubic.start(), band };
            close_in(
                &Arc { net: [unit.weighted(point, 1.0)].into_iter().collect(), range: [0.0; 2] },
                unit.cubic(&piece.cubic),
                Part::WHOLE,
                &mut runs,
            );
        });
        !runs.is_empty()
    }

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

    /// The pieces of the boundary on the surface's domain, without the copies that lie a period away.
    pub fn edges(&self) -> impl Iterator<Item = Cubic> {
        self.pieces.iter().flat_map(|piece| self.parts_on_domain(piece.cubic)).map(|part| part.1)
    }

    pub fn nearest_on_domain(&self, at: Uv) -> Uv {
        [0, 1].map(|k| at[k].max(self.domain[k][0]).min(self.domain[k][1]))
    }

    /// A guess at the ranges in which `cubic` is on the domain, and those parts. What is barely off it is moved onto it.
    pub fn parts_on_domain(&self, cubic: Cubic) -> Vec<([f64; 2], Cubic)> {
        const SAMPLES: u32 = 32;
        let fastest = [0, 1].map(|k| self.pieces.iter().take(64).map(|piece| piece.speed[k]).fold(0.0, f64::max));
        let band = self.band(fastest, 2.0 * self.slack);
        let (room, bounds) = (widened(self.domain, band), cubic.bounds());
        // Only a curve along a side needs the room. One that crosses a seam is cut exactly there.
        let runs_along = |k: usize| bounds[k][1] - bounds[k][0] <= 64.0 * band[k];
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
                for _ in 0..44 {
                    let middle = (low + high) / 2.0;
                    if is_on(middle) == before { low = middle } else { high = middle }
                }
                cuts.push(high);
            }
        }
        cuts.push(1.0);
        let settled = |at: Uv| if meet(&around([at]), &room) { self.nearest_on_domain(at) } else { at };
        let ranges = cuts.windows(2).map(|cut| [cut[0], cut[1]]);
        let kept = ranges.filter(|&[from, to]| to - from > 1e-9 && is_on((from + to) / 2.0));
        kept.map(|range| (range, Cubic(cubic.part(range).0.map(settled)))).collect()
    }

    /// Finds where `curve` comes within about `width` of the boundary. See "Clear" in docs/proofs/brep.md.
    pub fn approach(&self, curve: &NurbsCurve, width: f64) -> Approach {
        let (degree, knots, mut found) = (curve.degree(), curve.knots(), Approach::default());
        for (first, points) in curve.control_points().windows(degree + 1).enumerate() {
            let range = [knots[first + degree], knots[first + degree + 1]];
            if range[0] == range[1] {
                continue;
            }
            let mut net = None;
            self.pieces_near(around(points.iter().map(|&[u, v, _]| [u, v])), width, |piece, band| {
                let unit = Unit { origin: piece.cubic.start(), band };
                let net = net.get_or_insert_with(|| bezier(curve, first)).iter();
                let arc = Arc { net: net.map(|&[u, v, _, w]| unit.weighted([u / w, v / w], w)).collect(), range };
                let before = found.runs.len();
                close_in(&arc, unit.cubic(&piece.cubic), Part::WHOLE, &mut found.runs);
                if piece.corner && found.runs.len() > before {
                    let mut passes = Vec::new();
                    close_in(&arc, Cubic([[0.0; 2]; 4]), Part::WHOLE, &mut passes);
                    found.corners.extend(union_of(passes).into_iter().map(|pass| {
                        least(pass, 24, |t| {
                            let ([u, v, _], origin) = (curve.point_at(t), unit.origin);
                            ((u - origin[0]) / band[0]).hypot((v - origin[1]) / band[1])
                        })
                    }));
                }
            });
        }
        found.corners.sort_by(f64::total_cmp);
        Approach { runs: union_of(found.runs), ..found }
    }
}

/// Coordinates in which the band round one piece is 1 wide.
struct Unit {
    origin: Uv,
    band: [f64; 2],
}

impl Unit {
    fn point(&self, point: Uv) -> Uv {
        [0, 1].map(|k| (point[k] - self.origin[k]) / self.band[k])
    }

    fn weighted(&self, point: Uv, weight: f64) -> (Uv, f64) {
        (self.point(point), weight)
    }

    fn cubic(&self, cubic: &Cubic) -> Cubic {
        Cubic(cubic.0.map(|point| self.point(point)))
    }
}

/// A rational Bézier curve, as points and their weights, and the range of the spline that it stands for.
struct Arc {
    net: SmallVec<[(Uv, f64); 8]>,
    range: [f64; 2],
}

impl Arc {
    fn halves(&self) -> [Self; 2] {
        let (mut first, mut second) = (self.net.clone(), self.net.clone());
        for level in 1..second.len() {
            for i in 0..second.len() - level {
                let ((a, left), (b, right)) = (second[i], second[i + 1]);
                second[i] = (mix(a, b, right / (left + right)), (left + right) / 2.0);
            }
            first[level] = second[0];
        }
        let [from, to] = self.range;
        [Self { net: first, range: [from, (from + to) / 2.0] }, Self { net: second, range: [(from + to) / 2.0, to] }]
    }
}

fn direction(from: Uv, to: Uv) -> Uv {
    let [u, v] = [to[0] - from[0], to[1] - from[1]];
    let length = (u * u + v * v).sqrt();
    if length > 1e-3 { [u / length, v / length] } else { [1.0, 0.0] }
}

/// The box of `points` in the frame whose first axis is `along`.
fn shadow(points: impl Iterator<Item = Uv>, along: Uv) -> Ranges<2> {
    around(points.map(|[u, v]| [u * along[0] + v * along[1], v * along[0] - u * along[1]]))
}

/// How a pair of curves was reached by halving.
#[derive(Clone, Copy)]
struct Part {
    depth: u32,
    /// Whether the boundary's cubic goes on beyond each end of its part.
    continues: [bool; 2],
}

impl Part {
    const WHOLE: Self = Self { depth: 0, continues: [false; 2] };
}

/// Lists ranges of `arc` outside which its hulls stay more than 1 from those of `piece`.
fn close_in(arc: &Arc, piece: Cubic, Part { depth, continues }: Part, runs: &mut Vec<[f64; 2]>) {
    let shadows = |along| [shadow(arc.net.iter().map(|point| point.0), along), shadow(piece.0.into_iter(), along)];
    let [own, other] = shadows(direction(piece.start(), piece.end()));
    if !meet(&own, &widened(other, [1.0; 2])) {
        return;
    }
    let size = |ranges: Ranges<2>| (ranges[0][1] - ranges[0][0]).max(ranges[1][1] - ranges[1][0]);
    let is_flat = other[1][1] - other[1][0] <= 0.5;
    // Without the overhang, a curve along the boundary would be halved down to the band's width at every joint.
    let overhang = continues.map(|continues| if continues { size(other) / 4.0 } else { 0.0 });
    let room = widened([[other[0][0] - overhang[0], other[0][1] + overhang[1]], other[1]], [2.0; 2]);
    if (is_flat && hull(own, room) == room) || depth == MAX_DEPTH {
        return runs.push(arc.range);
    }
    let [second_own, second_other] = shadows(direction(arc.net[0].0, arc.net[arc.net.len() - 1].0));
    if !meet(&second_own, &widened(second_other, [1.0; 2])) {
        return;
    }
    let middle = (arc.range[0] + arc.range[1]) / 2.0;
    if !is_flat && size(other) > size(own) {
        for (half, continues) in piece.split(0.5).into_iter().zip([[continues[0], true], [true, continues[1]]]) {
            close_in(arc, half, Part { depth: depth + 1, continues }, runs);
        }
    } else if arc.range[0] < middle && middle < arc.range[1] {
        arc.halves().iter().for_each(|half| close_in(half, piece, Part { depth: depth + 1, continues }, runs));
    } else {
        runs.push(arc.range);
    }
}

#[cfg(test)]
mod tests {
    use certisect_geometry::{Elementary, ElementaryKind, Frame};

    use super::*;

    /// The region between v = u² and v = 9, whose control points are exact.
    fn bowl() -> Trim {
        let parabola = Cubic([[-3.0, 9.0], [-1.0, -3.0], [1.0, -3.0], [3.0, 9.0]]);
        let domain = [[-4.0, 4.0], [-1.0, 10.0]];
        let loops = vec![vec![(parabola, true), (Cubic::line([3.0, 9.0], [-3.0, 9.0]), true)]];
        let plane = Elementary::new(ElementaryKind::Plane, Frame::default(), domain).unwrap();
        Trim::new(&Region { domain, loops }, &plane.into(), 0.0)
    }

    #[test]
    fn parity_is_right_beside_the_boundary_and_below_corners() {
        let trim = bowl();
        for u in (-14..=14).map(|k| f64::from(k) / 4.0) {
            for v in [-0.5, u * u - 1e-9, u * u + 1e-9, 9.0 - 1e-9, 9.5] {
                assert!(trim.contains([u, v]) == (u * u < v && v < 9.0), "{u} {v}");
            }
        }
    }

    #[test]
    fn every_crossing_lies_in_a_short_run_even_without_a_width() {
        let trim = bowl();
        for height in [1e-12, 1e-6, 0.1, 2.0, 8.9] {
            let line = NurbsCurve::planar(1, vec![-4.0, -4.0, 4.0, 4.0], vec![[-4.0, height], [4.0, height]], None);
            let runs = trim.approach(&line.unwrap(), 0.0).runs;
            for root in [-height.sqrt(), height.sqrt()] {
                assert!(runs.iter().any(|run| run[0] < root && root < run[1]), "{height}: {runs:?}");
            }
            assert!(runs.iter().all(|run| run[1] - run[0] < 1e-4));
        }
    }

    #[test]
    fn a_curve_within_the_band_is_one_run_between_its_corners() {
        let lowered =
            NurbsCurve::planar_bezier(vec![[-4.0, 16.0 - 4e-5], [0.0, -16.0 - 4e-5], [4.0, 16.0 - 4e-5]], None);
        let approach = bowl().approach(&lowered.unwrap(), 1e-4);
        assert_eq!((approach.runs.len(), approach.corners.len()), (1, 2));
        assert!((approach.corners[0] - 0.125).abs() < 1e-5 && (approach.corners[1] - 0.875).abs() < 1e-5);
    }
}
