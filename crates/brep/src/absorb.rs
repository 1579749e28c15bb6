//! Takes from the curves what runs along the boundary of an overlap, where a neighbouring face leaves the common surface.

use certisect_bernstein::blossom::mix;
use certisect_geometry::{Bounds, Intersection, IntersectionCurve, NurbsCurve, Overlap};
use certisect_interval::counted::Bound;
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_space::vector::{distance, dot, norm, sub};

use crate::clip::{Clip, short_length};
use crate::guess::share;
use crate::proof::cubic::Position;
use crate::proof::cut::bounds_of_part;

/// A curve that is near a boundary for no more than this many reaches only crosses it, or ends on it.
const CROSSING: f64 = 4.0;

/// Steps of Newton's method along one span, which turns little.
const FOOT_STEPS: usize = 6;

/// The parameter of a point of `curve` that is within `reach` of `point`, if one is found.
pub(crate) fn foot(curve: &NurbsCurve, point: Position, reach: f64) -> Option<f64> {
    let (degree, knots, near) = (curve.degree(), curve.knots(), widened(around([point]), [reach; 3]));
    let on_span = |(first, net): (usize, &[Position])| {
        let [from, to] = [knots[first + degree], knots[first + degree + 1]];
        (from < to && meet(&around(net.iter().copied()), &near)).then_some(())?;
        let (start, chord) = (net[0], sub(net[degree], net[0]));
        let along = share(dot(sub(point, start), chord) / dot(chord, chord));
        let mut t = mix(from, to, along);
        if degree == 1 && curve.weights().is_none() {
            return Some((t, distance(mix(start, net[1], along), point)));
        }
        for _ in 0..FOOT_STEPS {
            let (position, slope) = curve.derivative_at(t);
            let next = (t + dot(sub(point, position), slope) / dot(slope, slope)).max(from).min(to);
            if (next - t).abs() * norm(slope) <= reach / 1024.0 {
                return Some((next, distance(position, point)));
            }
            t = next;
        }
        Some((t, distance(curve.point_at(t), point)))
    };
    let feet = curve.control_points().windows(degree + 1).enumerate().filter_map(on_span);
    feet.filter(|foot| foot.1 <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|foot| foot.0)
}

/// Overlaps, whose boxes grow to hold whatever they take.
pub(crate) struct Absorber {
    pub overlaps: Vec<Overlap>,
    /// Each span of each boundary, and the index of its overlap.
    spans: Vec<(NurbsCurve, usize)>,
    tree: Tree<Ranges<3>>,
}

impl Absorber {
    pub fn new(overlaps: Vec<Overlap>) -> Self {
        let mut spans = Vec::new();
        for (index, overlap) in overlaps.iter().enumerate() {
            for curve in overlap.boundary().iter().flat_map(IntersectionCurve::segments).map(|segment| segment.curve())
            {
                let breaks = curve.breaks();
                spans.extend(breaks.windows(2).filter_map(|span| Some((curve.part([span[0], span[1]]).ok()?, index))));
            }
        }
        let tree = Tree::new(&spans.iter().map(|span| span.0.bounds().ranges()).collect::<Vec<_>>());
        Self { overlaps, spans, tree }
    }

    fn spans_near(&self, bounds: Bounds, reach: f64) -> impl Iterator<Item = &(NurbsCurve, usize)> {
        let near = bounds.inflated(reach).ranges();
        self.tree.select(|node| meet(node, &near)).into_iter().map(|index| &self.spans[index])
    }

    /// Cuts from the curves of one pair of faces what is within `reach` of a boundary.
    pub fn absorb(&mut self, found: &mut Intersection, clip: &Clip, reach: f64) {
        if self.spans.is_empty() {
            return;
        }
        for curve in std::mem::take(&mut found.parts_mut().curves) {
            if clip.settings.interrupted().is_some() {
                found.parts_mut().curves.push(curve);
                continue;
            }
            let reach = reach + curve.error_bound();
            let ranges = |spline: &NurbsCurve| self.remainder(spline, reach, curve.claim().error_bound());
            let selection: Vec<_> = curve.segments().iter().map(|segment| segment.curve()).map(ranges).collect();
            clip.keep(curve, &selection, found.parts_mut());
        }
    }

    fn take(&mut self, host: usize, part: Bounds) {
        let overlap = self.overlaps[host].parts_mut();
        overlap.bounds = overlap.bounds.hull(part);
    }

    /// The overlap with a straight span that both ends of a line are on.
    fn host_of_line(&self, curve: &NurbsCurve, reach: f64) -> Option<usize> {
        let &[from, to] = curve.control_points() else { return None };
        let holds =
            |span: &NurbsCurve| span.degree() == 1 && [from, to].iter().all(|&end| foot(span, end, reach).is_some());
        self.spans_near(Bounds::point(mix(from, to, 0.5)), reach).find(|span| holds(&span.0)).map(|span| span.1)
    }

    /// The ranges of `curve` that stay. An overlap's box takes in each of the others, with its error.
    fn remainder(&mut self, curve: &NurbsCurve, reach: f64, error_bound: Bound) -> Vec<[f64; 2]> {
        if let Some(host) = self.host_of_line(curve, reach)
            && let Some(whole) = bounds_of_part(curve, curve.domain(), error_bound)
        {
            self.take(host, whole);
            return Vec::new();
        }
        // A curve joins or leaves a boundary where a span of that ends.
        let starts =
            self.spans_near(curve.bounds(), reach).flat_map(|(span, _)| span.domain().map(|t| span.point_at(t)));
        let feet = starts.filter_map(|point| foot(curve, point, reach));
        let mut cuts: Vec<f64> = feet.chain(curve.domain()).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let host = |&[from, to]: &[f64; 2]| {
            let hosts = [0.1, 0.9, 0.5].into_iter().map(|share| {
                let point = curve.point_at(mix(from, to, share));
                let mut near = self.spans_near(Bounds::point(point), reach);
                near.find(|(span, _)| foot(span, point, reach).is_some()).map(|span| span.1)
            });
            hosts.collect::<Option<Vec<usize>>>()?.pop()
        };
        let mut stretches: Vec<_> =
            cuts.windows(2).map(|cut| [cut[0], cut[1]]).map(|range| (range, host(&range))).collect();
        // Where a curve ends is known to a band, so it may run on a little past the boundary that it follows.
        let mut runs: Vec<_> = stretches.chunk_by_mut(|a, b| a.1.is_some() == b.1.is_some()).collect();
        let length = |run: &[([f64; 2], _)]| run.iter().map(|stretch| short_length(curve, stretch.0)).sum::<f64>();
        for index in 0..runs.len() {
            if runs[index][0].1.is_none() && length(runs[index]) <= CROSSING * reach {
                let beside = [index.wrapping_sub(1), index + 1].into_iter().filter_map(|other| runs.get(other));
                let host = beside.filter(|run| length(run) > CROSSING * reach).find_map(|run| run[0].1);
                runs[index].iter_mut().for_each(|stretch| stretch.1 = host);
            }
        }
        let mut kept: Vec<[f64; 2]> = Vec::new();
        for run in stretches.chunk_by(|a, b| a.1.is_some() == b.1.is_some()) {
            let follows = run.len() == stretches.len() || length(run) > CROSSING * reach;
            for &(range, host) in run {
                let taken =
                    host.filter(|_| follows).and_then(|host| Some((host, bounds_of_part(curve, range, error_bound)?)));
                match (taken, kept.last_mut()) {
                    (Some((host, part)), _) => self.take(host, part),
                    (None, Some(last)) if last[1] == range[0] => last[1] = range[1],
                    (None, _) => kept.push(range),
                }
            }
        }
        kept
    }
}
