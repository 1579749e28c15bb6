//! Follows the edges of one face across another that is on the same surface.

use certisect_bernstein::blossom::mix;
use certisect_geometry::{Bounds, NurbsCurve, Segment, Surface, parts};
use certisect_interval::counted::Bound;
use certisect_space::ranges::{meet, widened};
use certisect_space::vector::distance;

use crate::build::fit::{Fitter, MAX_PIECES};
use crate::chart::Chart;
use crate::clip::{Clip, LEAST_ERROR, short_length};
use crate::guess::interpolate;
use crate::proof::carrier::{Carrier, carriers};
use crate::proof::cubic::{Cubic, Position, Uv};
use crate::proof::cut::cut;
use crate::proof::image::{height, stray, stray_of_line};
use crate::proof::trim::Trim;
use crate::steer::KEPT_CARRIERS;
use crate::stretch::{Place, SHORT, Stretches};

/// The share of the tolerance to which a cubic in space follows an edge, and to which its error is then bounded.
const FIT_SHARE: f64 = 0.25;
/// Halvings of one cubic of an edge at most. Each gains a factor of 16, or of 2 at a crease.
const MAX_HALVINGS: u32 = 16;
/// The most cubics of one overlap's boundary.
const MAX_SEGMENTS: usize = MAX_PIECES;
/// The share of a band to which an edge is followed on the other face, so that the band still tells its side.
const BAND_SHARE: f64 = 0.125;
/// A copy of an edge this share of the domain beyond it may still be moved onto it.
const BESIDE_DOMAIN: f64 = 1.0 / 64.0;

/// Where an edge only comes up to the other face.
pub(crate) struct Touch {
    pub position: Position,
    pub on: [Uv; 2],
    /// The face of the edge, and two corners of a box round the part of the edge that is near the other.
    pub run: (usize, [Uv; 2]),
}

/// What the edges of two faces on one surface say about them.
pub(crate) struct Survey {
    pub share_area: bool,
    /// Whether an edge over the other face was left out because the surfaces are apart there.
    pub drifts: bool,
    /// The stretches of either face's edges that lie in the other face.
    pub edges: Vec<Segment>,
    pub touches: Vec<Touch>,
    /// Bounds the distance from the edges to either surface.
    pub miss: Bound,
}

/// One face's part in a survey.
struct Walk<'a> {
    side: usize,
    surface: &'a Surface,
    trim: &'a Trim,
    /// The other face, unless it is an unbounded plane.
    other: Option<(Chart<'a>, &'a Trim, Bounds)>,
    /// Bounds the distance between the surfaces.
    gap: f64,
    width: f64,
}

fn uv(curve: &NurbsCurve, t: f64) -> Uv {
    let [u, v, _] = curve.point_at(t);
    [u, v]
}

impl Walk<'_> {
    fn point(&self, at: Uv) -> Position {
        self.surface.point_at(self.trim.nearest_on_domain(at)).unwrap_or_default()
    }

    /// Whether points of an edge, and what lies between them, may be near the other face.
    fn may_reach(&self, points: impl IntoIterator<Item = Uv>) -> bool {
        let Some(((.., bounds), around)) =
            self.other.as_ref().zip(Bounds::around(points.into_iter().map(|at| self.point(at))))
        else {
            return true;
        };
        around.inflated(around.size() + self.width).intersection(*bounds).is_some()
    }

    /// The ranges of an edge, given in space and on both faces, that are to be listed. Notes what else it shows.
    fn sort_out(
        &self,
        in_space: &NurbsCurve,
        [on_own, on_other]: [&NurbsCurve; 2],
        survey: &mut Survey,
    ) -> Vec<[f64; 2]> {
        let (&Self { side, trim, width, .. }, Some((chart, other_trim, _))) = (self, &self.other) else {
            return Vec::new();
        };
        let length = |range| short_length(in_space, range);
        let is_near = |t: f64| distance(self.point(uv(on_own, t)), chart.point(uv(on_other, t))) <= width;
        let Stretches { ranges, touches } = Stretches::new(other_trim, on_other, width, length);
        let touch = |(t, run): (f64, [f64; 2])| {
            let (position, mut on) = (self.point(uv(on_own, t)), [uv(on_own, t), uv(on_other, t)]);
            on.swap(0, side);
            let [u, v, _] = on_own.part(run).map_or(on_own.bounds(), |part| part.bounds()).ranges();
            is_near(t).then_some(Touch { position, on, run: (side, [[u[0], v[0]], [u[1], v[1]]]) })
        };
        survey.touches.extend(touches.into_iter().filter_map(touch));
        let mut listed = Vec::new();
        for (range, place) in ranges.into_iter().filter(|stretch| stretch.1 != Place::Outside) {
            let middle = range[0].midpoint(range[1]);
            if range != on_own.domain() && length(range) <= SHORT * width {
                survey.touches.extend(touch((middle, range)));
                continue;
            }
            if !is_near(middle) {
                survey.drifts = true;
                continue;
            }
            let both_hold = |at: Uv| {
                let there = chart.project(self.point(at), Some(uv(on_other, middle))).0;
                trim.contains(at)
                    && other_trim.contains(there)
                    && !trim.is_near(at, width)
                    && !other_trim.is_near(there, width)
            };
            survey.share_area = survey.share_area
                || place == Place::Inside
                || trim.probes(uv(on_own, middle), 2.0 * SHORT * width).into_iter().any(both_hold);
            // An edge that both faces have is listed from the first.
            listed.extend((side == 0 || place == Place::Inside).then_some(range));
        }
        listed
    }
}

impl Clip<'_> {
    /// Follows the edges of one face across the other. None if they are too intricate to follow.
    pub fn survey(&self, side: usize, gap: f64, survey: &mut Survey) -> Option<()> {
        let (own, other, width) = (self.members[side], self.members[1 - side], self.widest(gap));
        let (Some(surface), Some(trim)) = (own.surface(), &own.trim) else { return Some(()) };
        let target = other.surface().zip(other.trim.as_ref()).zip(other.bounds);
        let other = target.and_then(|((surface, trim), bounds)| {
            Some((Chart::new(surface, width, Some(bounds.center()))?, trim, bounds))
        });
        let walk = Walk { side, surface, trim, other, gap, width };
        let (plain, mut rest) = match (surface, self.members[1 - side].surface()) {
            (Surface::Elementary(surface), Some(Surface::Elementary(_))) => carriers(own, surface, trim, width),
            _ => (Vec::new(), (0..trim.sides.len()).collect()),
        };
        for carrier in plain {
            self.settings.interrupted().is_none().then_some(())?;
            if self
                .follow_lines(&walk, &carrier, survey)
                .or_else(|| self.follow_carrier(&walk, &carrier, survey))
                .is_none()
            {
                rest.extend(carrier.sides);
            }
        }
        let pieces = rest.into_iter().flat_map(|index| &trim.pieces[trim.sides[index].pieces.clone()]);
        let edges = pieces.flat_map(|piece| trim.parts_on_domain(piece.cubic)).map(|part| part.1);
        // A seam is told from an edge more finely than the gap, which may be as wide as the face.
        edges
            .filter(|edge| !trim.surrounds(edge.at(0.5), self.width(side, 0.0)))
            .try_for_each(|edge| self.follow_cubic(&walk, edge, survey))
    }

    /// Follows the straight edges of a plane face across another, whose parameters are an affine map of its own.
    fn follow_lines(&self, walk: &Walk, carrier: &Carrier, survey: &mut Survey) -> Option<()> {
        let (&Walk { side, trim, width, .. }, (_, other_trim, _)) = (walk, walk.other.as_ref()?);
        let (frames, trims) = ([self.members[side].plane()?, self.members[1 - side].plane()?], [trim, other_trim]);
        carrier.radius.is_none().then_some(())?;
        let line = |ends: [Uv; 2]| NurbsCurve::planar_bezier(ends.to_vec(), None).ok();
        for cubic in carrier.sides.iter().map(|&index| trim.pieces[trim.sides[index].pieces.start].cubic) {
            let own = [cubic.start(), cubic.end()];
            let ends = own.map(|[u, v]| frames[0].to_model([u, v, 0.0]));
            let is_listed = |edge: &Segment| {
                let &[a, b] = edge.curve().control_points() else { return false };
                [[a, b], [b, a]].iter().any(|other| (0..2).all(|k| distance(other[k], ends[k]) <= BAND_SHARE * width))
            };
            let mut listed = survey.edges.iter().rev().take(KEPT_CARRIERS);
            if side == 1 && listed.any(is_listed) || trim.surrounds(cubic.at(0.5), self.width(side, 0.0)) {
                continue;
            }
            let on = [own, ends.map(|end| frames[1].to_local(end)).map(|[u, v, _]| [u, v])];
            let in_space = NurbsCurve::bezier(ends.to_vec(), None).ok()?;
            for range in walk.sort_out(&in_space, [&line(on[0])?, &line(on[1])?], survey) {
                let ends = range.map(|t| mix(ends[0], ends[1], t));
                let on = [0, 1].map(|k| range.map(|t| trims[k].nearest_on_domain(mix(on[k][0], on[k][1], t))));
                let [own, other] = [0, 1].map(|k| stray_of_line(frames[k], on[k], ends));
                // The edge and its chord are each within the stray of the carrier.
                survey.miss = survey.miss.max(own.max(other) + carrier.stray * 2.0);
                let (curve, on_a, on_b) =
                    (NurbsCurve::bezier(ends.to_vec(), None).ok()?, line(on[side]), line(on[1 - side]));
                survey.edges.push(parts::Segment { a_index: 0, b_index: 0, curve, on_a, on_b }.into());
            }
        }
        Some(())
    }

    /// Follows the edges along one line or circle, if that has a closed form on both surfaces.
    fn follow_carrier(&self, walk: &Walk, carrier: &Carrier, survey: &mut Survey) -> Option<()> {
        let (&Walk { side, trim, .. }, tolerance) = (walk, self.settings.tolerance());
        let points = |&index: &usize| {
            let pieces = &trim.pieces[trim.sides[index].pieces.clone()];
            [pieces[0].cubic.start(), pieces[pieces.len() / 2].cubic.at(0.5), pieces[pieces.len() - 1].cubic.end()]
        };
        if !carrier.sides.iter().any(|index| walk.may_reach(points(index))) {
            return Some(());
        }
        let [Surface::Elementary(a), Surface::Elementary(b)] =
            [self.members[0].surface()?, self.members[1].inner_surface()?]
        else {
            return None;
        };
        let stray = (carrier.stray + Bound::ZERO.at_least(walk.gap)).get();
        let mut edges = Vec::new();
        for curve in certisect_ssi::along_edge([a, b], (&carrier.frame, carrier.radius), stray, self.settings)? {
            let on_edge = |segment: &Segment| {
                let on = [segment.on_a(), segment.on_b()][side]?;
                let own =
                    Stretches::new(trim, on, self.width(side, stray), |range| short_length(segment.curve(), range));
                Some(
                    own.ranges
                        .into_iter()
                        .filter(|stretch| stretch.1 == Place::OnEdge)
                        .map(|stretch| stretch.0)
                        .collect(),
                )
            };
            let selection: Option<Vec<_>> = curve.segments().iter().map(on_edge).collect();
            edges.extend(cut(&curve, &selection?, self.members, tolerance).ok()?);
        }
        for edge in edges {
            survey.share_area |= walk.other.is_none();
            let listed = |segment: &Segment| match [segment.on_a(), segment.on_b()] {
                [Some(a), Some(b)] => walk.sort_out(segment.curve(), [[a, b], [b, a]][side], survey),
                _ => vec![segment.curve().domain()],
            };
            let selection: Vec<_> = edge.segments().iter().map(listed).collect();
            for part in cut(&edge, &selection, self.members, tolerance).ok()? {
                survey.miss = survey.miss.max(part.claim().error_bound());
                survey.edges.extend(part.into_parts().segments);
            }
        }
        Some(())
    }

    /// Follows one cubic of an edge.
    fn follow_cubic(&self, walk: &Walk, edge: Cubic, survey: &mut Survey) -> Option<()> {
        self.settings.interrupted().is_none().then_some(())?;
        let (side, point) = (walk.side, |at: Uv| walk.point(at));
        let image = |t: f64| point(edge.at(t));
        if distance(image(0.0), image(0.5)) + distance(image(0.5), image(1.0))
            <= LEAST_ERROR * self.settings.tolerance()
        {
            return Some(());
        }
        let Some((chart, other_trim, _)) = &walk.other else {
            survey.share_area = true;
            let is_on = height(self.members[1 - side], &[0.0, 0.3, 0.7, 1.0].map(image))
                .is_some_and(|height| height.is_within(walk.width));
            survey.drifts |= !is_on;
            return if is_on { self.add_edge(side, (edge, None), &point, 0, survey) } else { Some(()) };
        };
        if !walk.may_reach((0..5).map(|k| edge.at(f64::from(k) / 4.0))) {
            return Some(());
        }
        let tolerance = (FIT_SHARE * self.settings.tolerance()).min(BAND_SHARE * walk.width);
        let mut fitter = Fitter { chart, tolerance, pieces_left: MAX_PIECES / 100, keeps_pace: true };
        let locate = |t: f64, guess: Uv| chart.project(image(t), Some(guess));
        let centre = other_trim.domain.map(|[low, high]| (low + high) / 2.0);
        for piece in fitter.fit(&[0.0, 1.0], chart.project(image(0.0), None).0, locate).ok()? {
            let copies = copies(chart, piece.cubic, centre, other_trim).into_iter();
            for (range, on_other) in copies.flat_map(|copy| other_trim.parts_on_domain(copy)) {
                let on_own = edge.part(piece.range).part(range);
                let in_space = NurbsCurve::bezier(net_of(on_own, &point).to_vec(), None).ok()?;
                for range in walk.sort_out(&in_space, [&planar(on_own)?, &planar(on_other)?], survey) {
                    self.add_edge(side, (on_own.part(range), Some(on_other.part(range))), &point, 0, survey)?;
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
