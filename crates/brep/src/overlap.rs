//! Where two surfaces coincide, decides how much of that their faces share.

use certisect_geometry::vector::{add, distance, norm, sub};
use certisect_geometry::{
    Bounds, CurveKind, ElementaryKind, Guarantee, IntersectionCurve, NurbsCurve, Overlap, Reason, Segment, Surface,
    parts,
};

use crate::build::fit::{Fitter, MAX_PIECES};
use crate::chart::Chart;
use crate::clip::{Clip, short_length};
use crate::cubic::{Cubic, Uv, interpolate};
use crate::hierarchy::{meet, widened};
use crate::spline::restrict;
use crate::stretch::{Place, SHORT, Stretches};
use crate::trim::Trim;

/// What the edges of two faces on one surface say about them.
#[derive(Default)]
struct Survey {
    share_area: bool,
    /// The stretches of either face's edges that lie in the other face.
    edges: Vec<Segment>,
    /// The largest distance seen from those to the other surface.
    miss: f64,
}

/// A bound on how far a surface is from being affine in its parameters, for the two kinds that flat faces are given as.
fn twist(surface: &Surface) -> Option<f64> {
    match surface {
        Surface::Elementary(plane) if plane.kind() == ElementaryKind::Plane => Some(0.0),
        Surface::Nurbs(patch) if patch.counts() == [2, 2] && patch.weights().is_none() => {
            let corner = |index: usize| patch.control_points()[index];
            Some(norm(sub(add(corner(0), corner(3)), add(corner(1), corner(2)))))
        }
        _ => None,
    }
}

impl Clip<'_> {
    pub fn add_overlaps(&self, overlaps: Vec<Overlap>, kept: &mut parts::Intersection) {
        let Some(bounds) = overlaps.iter().map(Overlap::bounds).reduce(Bounds::hull) else { return };
        if self.members.iter().all(|member| member.is_whole()) && !self.is_self
            || std::ptr::eq(self.members[0], self.members[1])
        {
            return kept.overlaps.extend(overlaps);
        }
        let Some(bounds) = self.shared(bounds) else { return };
        let gap = overlaps.iter().map(Overlap::gap).fold(0.0, f64::max);
        let mut survey = Survey::default();
        if (0..2).any(|side| self.survey(side, gap, &mut survey).is_none()) {
            return self.add_unresolved(bounds, Reason::WorkLimit, kept);
        }
        // A face without edges, such as a whole sphere, holds whatever coincides with it.
        survey.share_area |=
            self.members.iter().all(|member| member.trim.as_ref().is_none_or(|trim| trim.edges().next().is_none()));
        if !survey.share_area && (self.is_self || survey.edges.is_empty()) {
            return;
        }
        let edge_bounds = survey.edges.iter().map(|edge| edge.curve().bounds()).reduce(Bounds::hull);
        let twists: Option<Vec<f64>> = self.members.iter().map(|member| twist(member.surface()?)).collect();
        let Some(twist) = twists.map(|twists| twists.iter().sum::<f64>()) else {
            return kept.overlaps.push(parts::Overlap { bounds, gap, boundary: Vec::new() }.into());
        };
        // See "Overlaps" in docs/proofs/brep.md.
        let error_bound = 2.0 * (survey.miss + gap) + 8.0 * twist + 1024.0 * f64::EPSILON * bounds.largest_coordinate();
        let reach = 2.0 * (survey.miss + self.members[0].slack() + self.members[1].slack() + self.settings.tolerance());
        let curve = |segments: &[Segment]| -> IntersectionCurve {
            let (kind, guarantee, gap) = (CurveKind::Tangential, Guarantee::Contact, Some(error_bound));
            let (closed, ends, segments) = (false, [None; 2], segments.to_vec());
            parts::IntersectionCurve { kind, guarantee, closed, error_bound, gap, ends, segments }.into()
        };
        // The pieces of one edge may be shorter than the distance over which loose ends are joined.
        let end = |segment: &Segment, side: usize| segment.curve().point_at(segment.curve().domain()[side]);
        let curves = survey.edges.chunk_by(|a, b| distance(end(a, 1), end(b, 0)) <= reach).map(curve).collect();
        if !survey.share_area {
            return kept.curves.extend::<Vec<_>>(curves);
        }
        let loose = parts::Intersection { tolerance: kept.tolerance, curves, ..Default::default() };
        let mut boundary =
            certisect_ssi::join(vec![loose.into()], reach, &self.settings.with_gap(0.0)).into_parts().curves;
        boundary.iter_mut().for_each(|curve| curve.parts_mut().ends = [None; 2]);
        let bounds =
            edge_bounds.and_then(|edges| edges.inflated(reach + error_bound).intersection(bounds)).unwrap_or(bounds);
        kept.overlaps.push(parts::Overlap { bounds, gap, boundary }.into());
    }

    /// Follows the edges of one face across the other. None if they are too intricate to follow.
    fn survey(&self, side: usize, gap: f64, survey: &mut Survey) -> Option<()> {
        let (own, other) = (self.members[side], self.members[1 - side]);
        let (Some(surface), Some(trim)) = (own.surface(), &own.trim) else { return Some(()) };
        let width = self.width(0, gap).max(self.width(1, gap));
        let point = |at: Uv| {
            surface.point_at([0, 1].map(|k| at[k].max(trim.domain[k][0]).min(trim.domain[k][1]))).unwrap_or_default()
        };
        let target = other.surface().zip(other.trim.as_ref()).zip(other.bounds);
        let chart = target.and_then(|((surface, trim), bounds)| {
            Some((Chart::new(surface, width, Some(bounds.center()))?, trim, bounds))
        });
        for edge in trim.edges().filter(|edge| !trim.surrounds(edge.at(0.5), width)) {
            let image = |t: f64| point(edge.at(t));
            if distance(image(0.0), image(0.5)) + distance(image(0.5), image(1.0)) <= self.settings.tolerance() / 16.0 {
                continue;
            }
            let Some((chart, other_trim, other_bounds)) = &chart else {
                survey.share_area = true;
                survey.edges.push(segment(side, edge, None, point)?);
                continue;
            };
            let around = Bounds::around([0.0, 0.25, 0.5, 0.75, 1.0].map(image))?;
            if around.inflated(around.size() + width).intersection(*other_bounds).is_none() {
                continue;
            }
            let mut fitter = Fitter { chart, tolerance: width / 8.0, pieces_left: MAX_PIECES / 100 };
            let locate = |t: f64, guess: Uv| chart.project(image(t), Some(guess));
            let centre = other_trim.domain.map(|[low, high]| (low + high) / 2.0);
            let start = chart.project(image(0.0), None).0;
            for piece in fitter.fit(&[0.0, 1.0], start, locate).ok()? {
                let [from, to] = piece.range;
                let on_own = edge.split(to)[0].split(from / to)[1];
                for on_other in copies(chart, piece.cubic, centre, other_trim) {
                    let whole = segment(side, on_own, Some(on_other), point)?;
                    let curve = if side == 0 { whole.on_b() } else { whole.on_a() }?;
                    let length = |range| short_length(whole.curve(), range);
                    for (range, place) in Stretches::new(other_trim, curve, width, length).ranges {
                        let middle = (range[0] + range[1]) / 2.0;
                        let miss = [range[0], middle, range[1]]
                            .map(|t| distance(point(on_own.at(t)), chart.point(on_other.at(t))));
                        if place == Place::Outside
                            || miss[1] > width
                            || range != [0.0, 1.0] && length(range) <= SHORT * width
                        {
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
                        survey.miss = miss.into_iter().fold(survey.miss, f64::max);
                        // An edge that both faces have is listed from the first.
                        if side == 0 || place == Place::Inside {
                            survey.edges.push(part(&whole, range)?);
                        }
                    }
                }
            }
        }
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
    let room = widened(trim.domain, trim.domain.map(|[low, high]| (high - low) / 64.0));
    let all = shifts(0).into_iter().flat_map(|u| shifts(1).into_iter().map(move |v| cubic.shifted([u, v])));
    all.filter(|copy| meet(&copy.bounds(), &room)).collect()
}

/// One cubic of an edge of the face on `side`, in the model and on both surfaces.
fn segment(side: usize, own: Cubic, other: Option<Cubic>, point: impl Fn(Uv) -> [f64; 3]) -> Option<Segment> {
    let net = interpolate([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| point(own.at(t))));
    let curve = NurbsCurve::bezier(net.to_vec(), None).ok()?;
    let planar = |cubic: Cubic| NurbsCurve::planar_bezier(cubic.0.to_vec(), None).ok();
    let mut on = [planar(own), other.and_then(planar)];
    on.swap(0, side);
    let [on_a, on_b] = on;
    Some(parts::Segment { a_index: 0, b_index: 0, curve, on_a, on_b }.into())
}

fn part(segment: &Segment, range: [f64; 2]) -> Option<Segment> {
    let [curve, on_a, on_b] =
        [Some(segment.curve()), segment.on_a(), segment.on_b()].map(|curve| restrict(curve?, range).ok());
    Some(parts::Segment { a_index: 0, b_index: 0, curve: curve?, on_a, on_b }.into())
}
