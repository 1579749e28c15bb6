//! Where two curves may come near each other. See "Approaches" in docs/proofs/boolean.md.

use certisect_bernstein::blossom::mix;
use certisect_solid::inner::{ROUNDING, magnitude};
use certisect_space::ranges::{Ranges, hull, meet};
use certisect_space::vector::{add, distance, dot, norm, scale, sub, unit};

use super::deviation::circles_apart;
use crate::bezier::{Position, distance_to_segment, share_along};
use crate::path::{Circle, Path};
use crate::steer::{APPROACH_CHORDS, STRAIGHT};

/// A range of the parameter of each of two curves.
pub(crate) type Run = Ranges<2>;

/// A segment that a part of a curve is within `sag` of. Within one span that holds at each parameter.
#[derive(Clone, Copy)]
struct Chord {
    range: [f64; 2],
    ends: [Position; 2],
    sag: f64,
    is_in_span: bool,
}

impl Chord {
    fn new(path: &Path, range @ [from, to]: [f64; 2], ends: [Position; 2]) -> Self {
        let (sag, is_in_span) = match path {
            Path::Line(_) => (0.0, true),
            Path::Arc(arc) => (arc.radius * ((arc.angle * (to - from)).powi(2) / 8.0).min(2.0), true),
            Path::Spline(spans) => match &spans[(from as usize).min(spans.len() - 1)..(to.ceil() as usize).max(1)] {
                [span] => (span.bend() * (to - from).powi(2) / 8.0, true),
                several => {
                    let points = several.iter().flat_map(|span| span.points());
                    (points.map(|&point| distance_to_segment(ends, point)).fold(0.0, f64::max), false)
                }
            },
        };
        Self { range, ends, sag, is_in_span }
    }

    fn whole(path: &Path) -> Self {
        Self::new(path, [0.0, path.end()], path.ends())
    }

    fn halves(&self, path: &Path) -> [Self; 2] {
        let [from, to] = self.range;
        let cut = if self.is_in_span { from.midpoint(to) } else { from.midpoint(to).round() };
        let middle = path.at(cut);
        let end_of = |span: usize| if let Path::Spline(spans) = path { spans[span].ends()[1] } else { middle };
        let before = if self.is_in_span { middle } else { end_of(cut as usize - 1) };
        [Self::new(path, [from, cut], [self.ends[0], before]), Self::new(path, [cut, to], [middle, self.ends[1]])]
    }

    /// Whether the segments are proved further apart than `reach`, along a guessed direction.
    fn is_beyond(&self, other: &Self, reach: f64) -> bool {
        let ([a, b], [c, d]) = (self.ends, other.ends);
        let (u, v, w) = (sub(b, a), sub(d, c), sub(c, a));
        let determinant = dot(u, u) * dot(v, v) - dot(u, v).powi(2);
        let share = (dot(u, w) * dot(v, v) - dot(v, w) * dot(u, v)) / determinant;
        let there = mix(c, d, share_along(other.ends, mix(a, b, if share > 0.0 { share.min(1.0) } else { 0.0 })));
        let way = sub(there, mix(a, b, share_along(self.ends, there)));
        dot(w, way) + dot(v, way).min(0.0) - dot(u, way).max(0.0) > reach * norm(way)
    }

    /// Holds the parameters at which the segment is within `reach` of the other.
    fn near(&self, other: &Self, reach: f64) -> Option<[f64; 2]> {
        let length = distance(other.ends[0], other.ends[1]);
        let (axis, reach) = match length > reach / 64.0 {
            true => (unit(sub(other.ends[1], other.ends[0])), reach),
            false => ([0.0; 3], reach + length),
        };
        let (start, step) = (sub(self.ends[0], other.ends[0]), sub(self.ends[1], self.ends[0]));
        let (mut low, mut high) = (0.0_f64, 1.0_f64);
        let [height, climb] = [start, step].map(|vector| dot(vector, axis));
        if climb != 0.0 {
            let [first, second] = [-reach, length + reach].map(|level| (level - height) / climb);
            (low, high) = (low.max(first.min(second)), high.min(first.max(second)));
        }
        let (offset, drift) = (sub(start, scale(axis, height)), sub(step, scale(axis, climb)));
        if norm(drift) > reach / 64.0 {
            let nearest = -dot(offset, drift) / dot(drift, drift);
            let miss = norm(add(offset, scale(drift, nearest)));
            (miss <= reach).then_some(())?;
            let half = ((reach - miss) * (reach + miss)).sqrt() / norm(drift);
            (low, high) = (low.max(nearest - half), high.min(nearest + half));
        } else if norm(offset) > reach + norm(drift) {
            return None;
        }
        (low <= high).then(|| [low, high].map(|share| mix(self.range[0], self.range[1], share)))
    }
}

struct Search<'a> {
    paths: [&'a Path; 2],
    reach: f64,
    chords_left: usize,
    runs: Vec<Run>,
}

/// Runs such that the first curve is further than `reach` from the second at every parameter outside them.
///
/// Within a run the curves seem to be that near, or a quarter further. None if the search takes too long.
pub(crate) fn approaches(paths: [&Path; 2], reach: f64) -> Option<Vec<Run>> {
    let chords = paths.map(Chord::whole);
    let largest = chords.iter().map(|chord| magnitude(chord.ends.as_flattened()) + chord.sag).fold(0.0, f64::max);
    let reach = reach + ROUNDING * largest;
    if let [Path::Arc(a), Path::Arc(b)] = paths {
        let [least, most] = circles_apart(a, b);
        if least > reach {
            return Some(Vec::new());
        } else if most <= reach && 8.0 * reach < a.radius {
            return Some(on_one_circle(a, b, reach));
        }
    }
    let mut search = Search { paths, reach, chords_left: APPROACH_CHORDS, runs: Vec::new() };
    if let Path::Spline(_) = paths[0] { search.walk(chords[0], chords[1]) } else { search.pair(chords) }?;
    Some(joined(search.runs))
}

/// Whether a point is proved to be further than `reach` from a path.
pub(crate) fn is_clear(point: Position, path: &Path, reach: f64) -> bool {
    approaches([&Path::Line([point; 2]), path], reach).is_some_and(|runs| runs.is_empty())
}

impl Search<'_> {
    /// Takes the parts of a spline that seem to lie along the other curve as runs, which chords would take long to cover.
    fn walk(&mut self, own: Chord, other: Chord) -> Option<()> {
        if own.is_beyond(&other, self.reach + own.sag + other.sag) {
            return Some(());
        }
        if own.is_in_span {
            let foot = |share: f64| {
                self.paths[1]
                    .feet(self.paths[0].at(mix(own.range[0], own.range[1], share)), self.reach)
                    .first()
                    .copied()
            };
            if own.sag <= STRAIGHT * self.reach || foot(0.5).is_none() && foot(0.1).or_else(|| foot(0.9)).is_none() {
                return self.pair([own, other]);
            }
            let along = |along: [f64; 2], share: f64| foot(share).map(|t| [along[0].min(t), along[1].max(t)]);
            if let Some(along) = [0.0, 1.0, 0.25, 0.5, 0.75].into_iter().try_fold([f64::MAX, 0.0], along) {
                self.runs.push([own.range, along]);
                return Some(());
            }
        }
        self.chords_left = self.chords_left.checked_sub(1)?;
        own.halves(self.paths[0]).into_iter().try_for_each(|half| self.walk(half, other))
    }

    fn pair(&mut self, chords @ [a, b]: [Chord; 2]) -> Option<()> {
        let reach = self.reach + a.sag + b.sag;
        if a.is_beyond(&b, reach) {
            return Some(());
        }
        let is_straight = chords.map(|chord| chord.is_in_span && chord.sag <= STRAIGHT * self.reach);
        if is_straight == [true; 2] {
            self.runs.extend(a.near(&b, reach).zip(b.near(&a, reach)).map(<[_; 2]>::from));
            return Some(());
        }
        self.chords_left = self.chords_left.checked_sub(1)?;
        let side = usize::from(is_straight[0] || !is_straight[1] && b.sag > a.sag);
        let halves = chords[side].halves(self.paths[side]);
        halves.into_iter().try_for_each(|half| self.pair(if side == 0 { [half, b] } else { [a, half] }))
    }
}

/// The angles that two arcs of one circle share, with what `reach` adds at their ends.
fn on_one_circle(a: &Circle, b: &Circle, reach: f64) -> Vec<Run> {
    let is_along = dot(a.normal(), b.normal()) > 0.0;
    let first = a.angle_of(Path::Arc(*b).ends()[usize::from(!is_along)]);
    let room = 4.0 * reach / a.radius;
    let copies = [-1.0, 0.0, 1.0].map(|turns| first + turns * std::f64::consts::TAU);
    let shared = copies.into_iter().filter_map(|start| {
        let [from, to] = [(start - room).max(0.0), (start + b.angle + room).min(a.angle)];
        let [low, high] = [from - room, to + room].map(|angle| ((angle - start) / b.angle).clamp(0.0, 1.0));
        (from <= to)
            .then_some([[from / a.angle, to / a.angle], if is_along { [low, high] } else { [1.0 - high, 1.0 - low] }])
    });
    shared.collect()
}

/// Makes one of the runs that meet on both curves.
fn joined(mut runs: Vec<Run>) -> Vec<Run> {
    loop {
        let (count, mut kept) = (runs.len(), Vec::<Run>::new());
        runs.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
        for run in runs {
            match kept.iter_mut().rev().take(4).find(|other| meet(other, &run)) {
                Some(other) => *other = hull(*other, run),
                None => kept.push(run),
            }
        }
        if kept.len() == count {
            return kept;
        }
        runs = kept;
    }
}
