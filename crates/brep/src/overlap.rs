//! Where two surfaces coincide, decides how much of that their faces share.

use certisect_geometry::parts::Claim;
use certisect_geometry::{Bounds, CurveKind, IntersectionCurve, NurbsCurve, Overlap, Reason, Segment, Surface, parts};
use certisect_interval::counted::Bound;
use certisect_space::ranges::{meet, widened};
use certisect_space::vector::{cross, distance, norm, unit};

use crate::build::fit::{Fitter, MAX_PIECES};
use crate::chart::Chart;
use crate::clip::{Clip, LEAST_ERROR, short_length};
use crate::guess::interpolate;
use crate::member::Member;
use crate::proof::cubic::{Cubic, Position, Uv};
use crate::proof::image::{self, height, stray};
use crate::proof::screen::{Clearance, Screen};
use crate::proof::trim::Trim;
use crate::stretch::{Place, SHORT, Stretches};

/// The share of the tolerance to which a cubic in space follows an edge, and to which its error is then bounded.
const FIT_SHARE: f64 = 0.25;
/// Halvings of one cubic of an edge at most. Each gains a factor of 16, or of 2 at a crease.
const MAX_HALVINGS: u32 = 16;
/// The most cubics of one overlap's boundary.
const MAX_SEGMENTS: usize = MAX_PIECES;
/// Two versions of one surface are taken to differ by less than this angle.
const SAME_SURFACE: f64 = 0.02;
/// A patch that twists by less than this share of its size is flat to the digits of a file.
const FLAT: f64 = 1e-12;
/// The share of a band to which an edge is followed on the other face, so that the band still tells its side.
const BAND_SHARE: f64 = 0.125;
/// A copy of an edge this share of the domain beyond it may still be moved onto it.
const BESIDE_DOMAIN: f64 = 1.0 / 64.0;

/// Where an edge only comes up to the other face.
struct Touch {
    position: Position,
    on: [Uv; 2],
    /// The face of the edge, and the part of the edge that is near the other.
    run: (usize, Cubic),
}

/// What the edges of two faces on one surface say about them.
struct Survey {
    share_area: bool,
    /// Whether an edge over the other face was left out because the surfaces are apart there.
    drifts: bool,
    /// The stretches of either face's edges that lie in the other face.
    edges: Vec<Segment>,
    touches: Vec<Touch>,
    /// Bounds the distance from the edges to either surface.
    miss: Bound,
}

/// Whether the surface is a plane, or a patch that flat faces are given as.
fn is_flat(member: &Member) -> bool {
    let is_untwisted = |points: &[Position]| {
        let twist = (0..3).map(|k| (points[0][k] + points[3][k] - points[1][k] - points[2][k]).abs()).sum::<f64>();
        twist <= member.slack() + FLAT * distance(points[0], points[3])
    };
    match member.surface() {
        Some(Surface::Nurbs(patch)) if patch.counts() == [2, 2] && patch.weights().is_none() => {
            is_untwisted(patch.control_points())
        }
        _ => member.plane().is_some(),
    }
}

/// A guess at whether two surfaces that are close in `bounds` lie at an angle there, and so are not one surface.
pub(crate) fn are_at_an_angle(members: [&Member; 2], bounds: Bounds) -> bool {
    let [Some(a), Some(b)] = members.map(Member::surface) else { return false };
    let [Some(on_a), Some(on_b)] = [a, b].map(|surface| Chart::new(surface, 0.0, Some(bounds.center()))) else {
        return false;
    };
    let ranges = bounds.ranges();
    (0..8).any(|corner: usize| {
        let first = on_a.project(std::array::from_fn(|k| ranges[k][corner >> k & 1]), None).0;
        let at_b = on_b.project(on_a.point(first), None).0;
        let at_a = on_a.project(on_b.point(at_b), Some(first)).0;
        let [a, b] = [on_a.derivatives(at_a).1, on_b.derivatives(at_b).1].map(|[u, v]| unit(cross(u, v)));
        norm(cross(a, b)) > SAME_SURFACE
    })
}

impl Clip<'_> {
    /// See "Overlaps" in docs/proofs/brep.md.
    pub fn add_overlaps(&self, overlaps: Vec<Overlap>, kept: &mut parts::Intersection) {
        let Some(bounds) = overlaps.iter().map(Overlap::bounds).reduce(Bounds::hull) else { return };
        if self.members.iter().all(|member| member.is_whole()) && !self.is_self
            || std::ptr::eq(self.members[0], self.members[1])
        {
            return kept.overlaps.extend(overlaps);
        }
        let Some(bounds) = self.shared(bounds) else { return };
        let apart = overlaps.into_iter().map(|overlap| overlap.into_parts().gap).fold(Bound::ZERO, Bound::max);
        let (gap, edges, touches) = (apart.get(), Vec::new(), Vec::new());
        let mut survey = Survey { share_area: false, drifts: false, edges, touches, miss: Bound::ZERO };
        if (0..2).any(|side| self.survey(side, gap, &mut survey).is_none()) {
            return self.add_unresolved(bounds, self.settings.interrupted().unwrap_or(Reason::WorkLimit), kept);
        }
        // Curved surfaces may coincide in a place that no edge comes near.
        let are_flat = !survey.drifts && self.members.iter().all(|member| is_flat(member));
        let share_area = survey.share_area || !are_flat && !self.meet_only_at_rims(bounds, gap);
        if !share_area && self.is_self {
            return;
        }
        let slack = self.members[0].slack() + self.members[1].slack();
        let error_bound = if share_area { survey.miss } else { (survey.miss + apart) * 2.0 };
        let reach = 2.0 * (survey.miss.get() + slack + self.settings.tolerance());
        let (kind, claim) = (CurveKind::Tangential, Claim::contact(error_bound, survey.miss * 2.0));
        let curve = |segments: &[Segment]| -> IntersectionCurve {
            parts::IntersectionCurve { kind, claim, closed: false, ends: [None; 2], segments: segments.to_vec() }.into()
        };
        // The pieces of one edge may be shorter than the distance over which loose ends are joined.
        let end = |segment: &Segment, side: usize| segment.curve().point_at(segment.curve().domain()[side]);
        let curves = survey.edges.chunk_by(|a, b| distance(end(a, 1), end(b, 0)) <= reach).map(curve).collect();
        if !share_area {
            self.add_touches(&survey, gap, kept);
            return kept.curves.extend::<Vec<_>>(curves);
        }
        let loose = parts::Intersection { curves, ..parts::Intersection::new(kept.tolerance) };
        let mut boundary =
            certisect_ssi::join(vec![loose.into()], reach, &self.settings.with_gap(0.0)).into_parts().curves;
        boundary.iter_mut().for_each(|curve| curve.parts_mut().ends = [None; 2]);
        // Only a flat region lies in the box of its boundary.
        let edge_bounds =
            survey.edges.iter().map(|edge| edge.curve().bounds()).reduce(Bounds::hull).filter(|_| are_flat);
        let bounds =
            edge_bounds.and_then(|edges| edges.inflated(2.0 * (reach + gap)).intersection(bounds)).unwrap_or(bounds);
        kept.overlaps.push(parts::Overlap { bounds, gap: apart, boundary }.into());
    }

    /// Adds the places in which faces without a common area meet, other than along an edge.
    fn add_touches(&self, survey: &Survey, gap: f64, kept: &mut parts::Intersection) {
        let (width, mut points) = (2.0 * self.widest(gap), Vec::<parts::IntersectionPoint>::new());
        let ends = || survey.edges.iter().flat_map(|edge| edge.curve().domain().map(|t| edge.curve().point_at(t)));
        for &Touch { position, on, run: (side, run) } in &survey.touches {
            let is_near = |other: Position| distance(other, position) <= SHORT * width;
            let reach = |from: Position| image::reach(self.members[side], &run.0, from);
            if let Some(point) = points.iter_mut().find(|point| is_near(point.position)) {
                point.claim = point.claim.weakened(reach(point.position), 0.0);
            } else if !ends().any(is_near) {
                let error_bound = reach(position).at_least(2.0 * SHORT * width);
                points.push(self.touch_at(position, on.map(Some), [error_bound, Bound::INFINITE], width));
            }
        }
        kept.points.extend(points.into_iter().map(Into::into));
    }

    /// True only if it is proved that in `bounds` the faces meet nowhere but near the rims of both.
    fn meet_only_at_rims(&self, bounds: Bounds, gap: f64) -> bool {
        let band = 2.0 * self.widest(gap) + 4.0 * self.settings.tolerance();
        let clearance = Clearance { band, margin: 0.0, parallel_margin: gap };
        Screen::new(&self.members, clearance, self.settings).and_then(|mut screen| screen.part(Some(bounds))).is_some()
    }

    /// Follows the edges of one face across the other. None if they are too intricate to follow.
    fn survey(&self, side: usize, gap: f64, survey: &mut Survey) -> Option<()> {
        let (own, other) = (self.members[side], self.members[1 - side]);
        let (Some(surface), Some(trim)) = (own.surface(), &own.trim) else { return Some(()) };
        let width = self.widest(gap);
        let point = |at: Uv| surface.point_at(trim.nearest_on_domain(at)).unwrap_or_default();
        let target = other.surface().zip(other.trim.as_ref()).zip(other.bounds);
        let chart = target.and_then(|((surface, trim), bounds)| {
            Some((Chart::new(surface, width, Some(bounds.center()))?, trim, bounds))
        });
        // A seam is told from an edge more finely than the gap, which may be as wide as the face.
        for edge in trim.edges().filter(|edge| !trim.surrounds(edge.at(0.5), self.width(side, 0.0))) {
            self.settings.interrupted().is_none().then_some(())?;
            let image = |t: f64| point(edge.at(t));
            if distance(image(0.0), image(0.5)) + distance(image(0.5), image(1.0))
                <= LEAST_ERROR * self.settings.tolerance()
            {
                continue;
            }
            let Some((chart, other_trim, other_bounds)) = &chart else {
                survey.share_area = true;
                let net = [0.0, 0.3, 0.7, 1.0].map(image);
                if height(other, &net).is_some_and(|height| height.is_within(width)) {
                    self.add_edge(side, (edge, None), &point, 0, survey)?;
                } else {
                    survey.drifts = true;
                }
                continue;
            };
            let around = Bounds::around([0.0, 0.25, 0.5, 0.75, 1.0].map(image))?;
            if around.inflated(around.size() + width).intersection(*other_bounds).is_none() {
                continue;
            }
            let tolerance = (FIT_SHARE * self.settings.tolerance()).min(BAND_SHARE * width);
            let mut fitter = Fitter { chart, tolerance, pieces_left: MAX_PIECES / 100, keeps_pace: true };
            let locate = |t: f64, guess: Uv| chart.project(image(t), Some(guess));
            let centre = other_trim.domain.map(|[low, high]| (low + high) / 2.0);
            let start = chart.project(image(0.0), None).0;
            for piece in fitter.fit(&[0.0, 1.0], start, locate).ok()? {
                let copies = copies(chart, piece.cubic, centre, other_trim).into_iter();
                for (range, on_other) in copies.flat_map(|copy| other_trim.parts_on_domain(copy)) {
                    let on_own = edge.part(piece.range).part(range);
                    let in_space = NurbsCurve::bezier(net_of(on_own, &point).to_vec(), None).ok()?;
                    let length = |range| short_length(&in_space, range);
                    let Stretches { ranges, touches } = Stretches::new(other_trim, &planar(on_other)?, width, length);
                    let touch = |(t, run): (f64, [f64; 2])| {
                        let (position, mut on) = (point(on_own.at(t)), [on_own.at(t), on_other.at(t)]);
                        on.swap(0, side);
                        let touch = Touch { position, on, run: (side, on_own.part(run)) };
                        (distance(position, chart.point(on_other.at(t))) <= width).then_some(touch)
                    };
                    survey.touches.extend(touches.into_iter().filter_map(touch));
                    for (range, place) in ranges.into_iter().filter(|stretch| stretch.1 != Place::Outside) {
                        let middle = (range[0] + range[1]) / 2.0;
                        if range != [0.0, 1.0] && length(range) <= SHORT * width {
                            survey.touches.extend(touch((middle, range)));
                            continue;
                        }
                        if distance(point(on_own.at(middle)), chart.point(on_other.at(middle))) > width {
                            survey.drifts = true;
                            continue;
                        }
                        let both_hold = |at: Uv| {
                            let there = chart.project(point(at), Some(on_other.at(middle))).0;
                            trim.contains(at)
                                && !trim.is_near(at, width)
                                && other_trim.contains(there)
                                && !other_trim.is_near(there, width)
                        };
                        survey.share_area |= place == Place::Inside
                            || trim.probes(on_own.at(middle), 2.0 * SHORT * width).into_iter().any(both_hold);
                        // An edge that both faces have is listed from the first.
                        if side == 0 || place == Place::Inside {
                            self.add_edge(side, (on_own.part(range), Some(on_other.part(range))), &point, 0, survey)?;
                        }
                    }
                }
            }
        }
        Some(())
    }

    /// Lists a cubic of an edge of the face on `side`, given on that face and on the other, as curves in space.
    fn add_edge(
        &self,
        side: usize,
        (own, other): (Cubic, Option<Cubic>),
        point: &impl Fn(Uv) -> Position,
        halvings: u32,
        survey: &mut Survey,
    ) -> Option<()> {
        if survey.edges.len() == MAX_SEGMENTS || self.settings.interrupted().is_some() {
            return None;
        }
        let (net, goal) = (net_of(own, point), FIT_SHARE * self.settings.tolerance());
        let curve = NurbsCurve::bezier(net.to_vec(), None).ok()?;
        let misses = |t: f64| distance(curve.point_at(t), point(own.at(t))) > goal;
        if halvings < MAX_HALVINGS && [0.13, 0.5, 0.87].into_iter().any(misses) {
            let half = |k: usize| (own.split(0.5)[k], other.map(|other| other.split(0.5)[k]));
            return (0..2).try_for_each(|k| self.add_edge(side, half(k), point, halvings + 1, survey));
        }
        let mut on = [Some(own), other];
        on.swap(0, side);
        for (member, on) in self.members.into_iter().zip(on) {
            survey.miss = survey.miss.max(stray(member, on, net, goal)?);
        }
        let [on_a, on_b] = on.map(|on| on.and_then(planar));
        survey.edges.push(parts::Segment { a_index: 0, b_index: 0, curve, on_a, on_b }.into());
        Some(())
    }
}

/// The copies of `cubic`, whole periods apart, that may reach the face.
fn copies(chart: &Chart, cubic: Cubic, centre: Uv, trim: &Trim) -> Vec<Cubic> {
    let shifts = |k: usize| {
        let mut shifts = cubic.bounds()[k].map(|end| chart.shift_towards([end; 2], centre)[k]).to_vec();
        shifts.dedup();
        shifts
    };
    let room = widened(trim.domain, trim.domain.map(|[low, high]| BESIDE_DOMAIN * (high - low)));
    let all = shifts(0).into_iter().flat_map(|u| shifts(1).into_iter().map(move |v| cubic.shifted([u, v])));
    all.filter(|copy| meet(&copy.bounds(), &room)).collect()
}

/// The cubic through four points of the image of `on`.
fn net_of(on: Cubic, point: &impl Fn(Uv) -> Position) -> [Position; 4] {
    interpolate([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| point(on.at(t))))
}

fn planar(cubic: Cubic) -> Option<NurbsCurve> {
    NurbsCurve::planar_bezier(cubic.0.to_vec(), None).ok()
}
