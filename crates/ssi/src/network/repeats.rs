//! Drops the parts of paths that repeat others, as curves along a shared edge or a knot line do.

use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::guess::hermite::NODES;
use crate::network::joining::Joining;
use crate::network::meeting_pairs_while;
use crate::proof::bezier::Bezier;
use crate::proof::path::{End, Path};
use crate::proof::span::{Span, distance_to_box};

/// Guesses the parameters of `other` that are nearest to each point of `part`.
fn pairing(part: &Bezier, other: &Span) -> [f64; 8] {
    let pairs = NODES.map(|t| {
        let (point, slope) = part.jet(t);
        let foot = other.foot(point).t;
        let along = other.model().jet(foot).1;
        let rate = slope.dot(along) / along.dot(along);
        (V4::splat(foot), V4::splat(if rate.is_finite() { rate } else { 0.0 }))
    });
    Bezier::hermite(pairs.map(|pair| pair.0), pairs.map(|pair| pair.1)).0.map(|control| control[0])
}

/// Bounds the distance from every point of a stretch to `other`, halving it where that helps to get below `limit`.
fn stretch_deviation(span: &Span, [from, to]: [f64; 2], other: &Span, limit: f64, depth: u32) -> Bound {
    let bound = span.distance_to([from, to], other, |part| pairing(part, other));
    let middle = 0.5 * (from + to);
    let near = |t: f64| other.foot(span.model().jet(t).0).distance.is_within(limit);
    if bound.is_within(0.25 * limit) || depth == 0 || !(near(from) && near(to)) {
        return bound;
    }
    let halves = [[from, middle], [middle, to]].map(|half| stretch_deviation(span, half, other, limit, depth - 1));
    bound.min(halves[0].max(halves[1]))
}

/// The stretches of a span that no kept span repeats. Those that do repeat it take over its solutions.
fn fresh_stretches(span: &Span, rivals: &mut [&mut Span], joining: &Joining) -> Vec<[f64; 2]> {
    let limit = |other: &Span| {
        (0.5 * joining.tolerance).max(span.breadth + other.breadth).max(2.0 * joining.gap).max(joining.reach)
    };
    let mut cuts = vec![-1.0, 1.0];
    for other in rivals.iter() {
        for point in [0, 1].map(|end| other.model().end(end)) {
            if distance_to_box(span.model().bounds(), point) <= limit(other) {
                let foot = span.foot(point);
                let at_end = [0, 1].iter().any(|&end| {
                    (span.model().end(end) - span.model().jet(foot.t).0).length() <= joining.tolerance / 64.0
                });
                cuts.extend((foot.distance.is_within(limit(other)) && !at_end).then_some(foot.t));
            }
        }
    }
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup();
    let mut fresh: Vec<[f64; 2]> = Vec::new();
    for range in cuts.windows(2).map(|pair| [pair[0], pair[1]]) {
        let middle = span.model().jet(0.5 * (range[0] + range[1])).0;
        let near = rivals.iter_mut().filter(|other| distance_to_box(other.model().bounds(), middle) <= limit(other));
        // A foot at the other's end means that the stretch continues it.
        let beside = near
            .map(|other| (other.foot(middle), other))
            .filter(|(foot, other)| foot.distance.is_within(limit(other)) && foot.t.abs() < 1.0)
            .filter(|(foot, other)| !span.is_elsewhere(0.5 * (range[0] + range[1]), (other, *foot), joining.reach));
        let repeated =
            beside.min_by(|a, b| a.0.distance.get().total_cmp(&b.0.distance.get())).is_some_and(|(_, other)| {
                let distance = stretch_deviation(span, range, other, limit(other), 3);
                let repeats = distance.is_within(limit(other));
                if repeats {
                    other.adopt(distance + span.error());
                }
                repeats
            });
        match fresh.last_mut() {
            _ if repeated => {}
            Some(last) if last[1] == range[0] => last[1] = range[1],
            _ => fresh.push(range),
        }
    }
    fresh
}

/// Cuts from each path what repeats an earlier one, or one that cannot repeat.
///
/// The first `fixed` paths are not cut, and keep their places.
pub(super) fn drop_repeats(paths: Vec<Path>, fixed: usize, joining: &Joining) -> Vec<Path> {
    let may_repeat = |path: &Path| path.spans().iter().any(|span| span.may_repeat);
    if paths.len() < 2 || !paths[fixed..].iter().any(may_repeat) {
        return paths;
    }
    let margin = |error: Bound| V4::splat(error.get() + joining.tolerance + joining.gap + joining.reach).truncated();
    let boxes: Vec<Aabb> = paths.iter().map(|path| path.bounds().inflated(margin(path.error()))).collect();
    let rank = |index: usize| (index >= fixed && may_repeat(&paths[index]), index);
    let mut earlier = vec![Vec::new(); paths.len()];
    meeting_pairs_while(
        &boxes,
        || joining.goes_on(),
        |i, j| match rank(i) < rank(j) {
            _ if joining.are_settled && i.min(j) >= fixed && paths[i].part == paths[j].part => {}
            true => earlier[j].push(i),
            false => earlier[i].push(j),
        },
    );
    let mut order: Vec<usize> = (0..paths.len()).filter(|&index| rank(index).0).collect();
    order.sort_unstable();

    let mut kept: Vec<Vec<Path>> = paths.into_iter().map(|path| vec![path]).collect();
    for index in order.into_iter().take_while(|_| joining.goes_on()) {
        let Some(path) = kept[index].pop() else { continue };
        earlier[index].sort_unstable();
        let mut others: Vec<Vec<Path>> = earlier[index].iter().map(|&other| std::mem::take(&mut kept[other])).collect();
        let mut runs: Vec<Path> = Vec::new();
        let mut continues = false;
        for (position, span) in path.spans().iter().enumerate() {
            let reach = span.model().bounds().inflated(margin(span.error()));
            let others = if span.may_repeat && joining.goes_on() { &mut others[..] } else { &mut [] };
            let spans = others.iter_mut().flatten().flat_map(Path::spans_mut);
            let mut rivals: Vec<&mut Span> = spans
                .filter(|other| other.model().bounds().inflated(V4::splat(other.error().get())).meets(reach))
                .collect();
            let stretches =
                if rivals.is_empty() { vec![[-1.0, 1.0]] } else { fresh_stretches(span, &mut rivals, joining) };
            let cut = End::loose((0.5 * joining.tolerance).max(2.0 * span.breadth).max(2.0 * joining.gap));
            for &range in &stretches {
                if !(continues && range[0] == -1.0) {
                    let start = if position == 0 && range[0] == -1.0 && !path.closed() { path.ends[0] } else { cut };
                    runs.push(Path::new(Vec::new(), [start, cut], path.part));
                }
                if let Some(run) = runs.last_mut() {
                    run.extend([span.part(range)]);
                    let last = position + 1 == path.spans().len() && range[1] == 1.0;
                    run.ends[1] = if last && !path.closed() { path.ends[1] } else { cut };
                }
                continues = false;
            }
            continues = stretches.last().is_some_and(|range| range[1] == 1.0);
        }
        let whole = matches!(&runs[..], [run] if run.spans().len() == path.spans().len() && [0, 1].map(|end| run.position(end)) == [0, 1].map(|end| path.position(end)));
        kept[index] = if whole { vec![path] } else { runs };
        for (&other, paths) in earlier[index].iter().zip(others) {
            kept[other] = paths;
        }
    }
    kept.into_iter().flatten().collect()
}
