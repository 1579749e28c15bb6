//! From findings to points: one for each cluster that is connected within the gap.

use crate::finding::Finding;
use crate::linear::{simplest, unit};
use crate::proof::Sealed;
use crate::proof::boxes::{Cell, Vector, exactly, extent, farthest, hull, meet, middle, symmetric, widened};
use crate::proof::cell::Core;
use crate::proof::injective::Injectivity;
use crate::proof::map::Piece;
use crate::proof::system::{Meeting, Problem, System};
use crate::proof::unique::{OnlySolution, by_gap_function, by_krawczyk};
use crate::proof::zeros::ZeroSet;
use crate::reduction::Reduction;
use certisect_geometry::{PointKind, parts};
use certisect_interval::Interval;
use certisect_space::vector::{cross, dot, norm, sub};
use certisect_space::{Aabb, components};
use std::array::from_fn;

/// A cluster at a pole has hundreds of findings, which all say the same.
const SEEDS: usize = 64;
/// So many boxes are grouped in a moment, and say more of what an interruption left than their hull.
const ALWAYS_GROUPED: usize = 1_000;
/// A contact at an end or a knot is reported exactly there, if its error and its gap grow by at most these factors.
const EDGE_FAVOUR: [f64; 2] = [2.5, 4.0];
/// A clear angle is so many times that of a tangency within the gap, which counts up to this sine.
const CLEAR_ANGLE: [f64; 2] = [4.0, 0.02];
/// Two branches are compared this share of the way towards their join, and close in if they are this much nearer there.
const INWARD_STEP: f64 = 0.05;
const NEARER: f64 = 0.97;

/// Groups the findings whose halos meet, in a deterministic order.
pub(crate) fn clusters<'a>(problem: &Problem, findings: &[&'a Finding]) -> Vec<Vec<&'a Finding>> {
    let margin = problem.settings.gap() / 2.0;
    let halos: Vec<Cell> = findings.iter().map(|finding| widened(finding.halo, margin)).collect();
    groups(&halos, || problem.settings.interrupted().is_some())
        .into_iter()
        .map(|group| group.into_iter().map(|index| findings[index]).collect())
        .collect()
}

/// The connected components of a set of boxes. If there are many, an interruption makes them one group.
pub(crate) fn groups(boxes: &[Cell], interrupted: impl Fn() -> bool) -> Vec<Vec<usize>> {
    let gives_up = || boxes.len() > ALWAYS_GROUPED && interrupted();
    let shadows: Vec<[f64; 2]> = boxes.iter().map(|&place| Aabb::of_intervals(place).shadow()).collect();
    let groups = components(&shadows, || !gives_up(), |i, j| meet(boxes[i], boxes[j]).is_some());
    if gives_up() { vec![groups.concat()] } else { groups }
}

/// For a crossing so shallow that the Jacobian is regular only on a thin tube.
fn shallow_crossing(problem: &Problem, cores: &[Sealed<Core>]) -> Option<OnlySolution> {
    let (pair, all) = (cores.first()?.pair, cores.iter().map(|core| core.unknowns).reduce(hull)?);
    let suits = problem.equations() == problem.unknowns() && cores.iter().all(|core| core.pair == pair);
    let system = suits.then(|| problem.system(pair))?;
    let speeds = system.enclose(all).speeds;
    let length = (0..3).map(|j| speeds[j] * all[j].width()).fold(0.0, f64::max);
    let margin = |j: usize| if j < problem.unknowns() { 2.0 * length / speeds[j] } else { 0.0 };
    let enclosure = system.enclose(from_fn(|j| all[j] + symmetric(margin(j))));
    by_gap_function(&enclosure.smooth.then(|| Reduction::attempt(system, &enclosure))??.tube, cores)
}

/// The point of a cluster; nothing if the shapes stay apart there; or, as the error, a box that is left unresolved.
pub(crate) fn point(problem: &Problem, cluster: &[&Finding]) -> Result<Option<parts::IntersectionPoint>, Cell> {
    let settings = problem.settings;
    let cores: Vec<_> = cluster.iter().filter_map(|finding| finding.core).collect();
    let core = cores.iter().map(|core| core.place).reduce(hull);
    let limit = settings.tolerance().max(2.0 * settings.gap()).max(core.map_or(0.0, extent));
    let report = |meeting: &Meeting, kind, claim| {
        let [on_a, on_b] = problem.parameters(meeting.at);
        parts::IntersectionPoint { kind, claim, position: meeting.position, a_index: 0, b_index: 0, on_a, on_b }
    };

    if let Some(solution) = by_krawczyk(problem, &cores).or_else(|| shallow_crossing(problem, &cores)) {
        let seeds =
            cluster.iter().filter(|finding| finding.core.is_some()).map(|f| (problem.system(f.pair), f.seeds[0]));
        let meetings =
            seeds.take_while(|_| settings.interrupted().is_none()).filter_map(|(system, at)| system.meeting(at, limit));
        let claims = meetings.filter_map(|meeting| Some((solution.claim(&meeting, settings.tolerance())?, meeting)));
        if let Some((claim, meeting)) =
            claims.min_by(|a, b| a.0.error_bound().get().total_cmp(&b.0.error_bound().get()))
        {
            return Ok(Some(report(&meeting, PointKind::Crossing, claim)));
        }
    }

    let mut members = cluster.to_vec();
    let centre = core.map(|core| exactly(middle(core)));
    let off_centre =
        |finding: &Finding| centre.map_or(0.0, |centre| farthest(centre, exactly(middle(finding.halo))).get());
    members.sort_by(|a, b| (a.core.is_none().cmp(&b.core.is_none())).then(off_centre(a).total_cmp(&off_centre(b))));
    let chosen = members.iter().take(if core.is_some() { SEEDS } else { usize::MAX });
    let halo = cluster.iter().map(|finding| finding.cover()).fold(cluster[0].halo, hull);
    let in_time = |_: &&(System, Vector)| settings.interrupted().is_none();
    let mut seeds: Vec<(System, Vector)> =
        chosen.flat_map(|finding| finding.seeds.iter().map(|&at| (problem.system(finding.pair), at))).collect();
    let kind = kind(problem, &seeds, widened(halo, settings.gap()));
    let Some(core) = core else {
        let misses = seeds.iter().take_while(in_time).map(|&(system, at)| (least_miss(system, at), system, at));
        let best = misses.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 <= problem.allowance());
        if settings.interrupted().is_some() {
            return Err(halo);
        }
        let meeting = best.and_then(|(_, system, at)| system.meeting(at, limit));
        return Ok(meeting.map(|meeting| report(&meeting, kind, meeting.contact(None))));
    };

    // Two crossings that are merged are best described by the place between them.
    let pair = members[0].pair;
    let between = cores.iter().filter(|core| core.pair == pair).map(|core| core.unknowns);
    let between = between.reduce(hull).into_iter().flat_map(|all| [all.map(simplest), middle(all)]);
    seeds.extend(between.map(|at| (problem.system(pair), at)));
    let meetings: Vec<_> =
        seeds.iter().take_while(in_time).filter_map(|(system, at)| system.meeting(*at, limit)).collect();
    let least = meetings.iter().map(|meeting| meeting.gap.get()).fold(f64::INFINITY, f64::min);
    let rank = |meeting: &Sealed<Meeting>| {
        let (domain, error) = (problem.system(meeting.pair).domain(), meeting.error(core).get());
        let on_edges = (0..problem.unknowns()).filter(|&j| [domain[j].lo(), domain[j].hi()].contains(&meeting.at[j]));
        let favour = if error <= settings.tolerance() && meeting.gap.get() <= EDGE_FAVOUR[1] * least {
            on_edges.count()
        } else {
            0
        };
        error / EDGE_FAVOUR[0].powi(favour as i32)
    };
    let close = meetings.iter().filter(|meeting| meeting.gap.get() <= limit.min(settings.gap().max(2.0 * least)));
    let meeting = close.min_by(|a, b| rank(a).total_cmp(&rank(b))).ok_or(core)?;
    Ok(Some(report(meeting, kind, meeting.contact(Some(core)))))
}

/// The miss at some unknowns, less what their rounding may cause. Far from zero, the next float is many gaps away.
fn least_miss(system: System, at: Vector) -> f64 {
    let (enclosure, domain) = (system.enclose(exactly(at)), system.domain());
    let is_free = |&j: &usize| domain[j].lo() < at[j] && at[j] < domain[j].hi() && enclosure.speeds[j].is_finite();
    let grain = |j: usize| f64::EPSILON * at[j].abs() * enclosure.speeds[j];
    enclosure.miss() - (0..system.problem.unknowns()).filter(is_free).map(grain).sum::<f64>()
}

/// A shape near one of its points.
enum Local {
    Point,
    Tangent(Vector),
    Normal(Vector),
}

/// Whether a contact looks like a crossing: at a clear angle, from the same side everywhere. Nothing proved rests on it.
fn kind(problem: &Problem, seeds: &[(System, Vector)], halo: Cell) -> PointKind {
    let is_singular = |set: &ZeroSet| {
        let jet = set.equations.jet(halo);
        (0..set.equations.count).any(|i| jet.gradient(i).iter().all(|x| x.contains(0.0)))
    };
    if problem.sets.iter().any(is_singular) {
        return PointKind::Touch;
    }
    let mut first_side = None;
    for &(system, at) in seeds.iter().take_while(|_| problem.settings.interrupted().is_none()) {
        let parameters = system.parted(&at, 0.0);
        let mut least_sine = CLEAR_ANGLE[0] * (problem.settings.gap() / problem.size()).sqrt().min(CLEAR_ANGLE[1]);
        let mut locals = Vec::new();
        let first = Some(system.first).filter(|_| problem.sets.len() < 2);
        for (piece, at) in [first, system.second].into_iter().zip(parameters) {
            locals.extend(piece.map(|piece| local(piece, at, &mut least_sine)));
        }
        for set in problem.sets {
            let jet = set.equations.jet(system.first.jet(exactly(parameters[0])).at_centre);
            let [f, g] = from_fn(|i| unit(middle(jet.gradient(i))));
            locals.push(if set.equations.count == 1 { Local::Normal(f) } else { Local::Tangent(unit(cross(f, g))) });
        }
        if let (Some(second), [Local::Tangent(a), Local::Tangent(b)]) = (system.second, &locals[..])
            && inwards(system.first, halo) * inwards(second, halo) * dot(*a, *b) < -0.5
        {
            // One curve goes on where the other ends. However smoothly it does, they part at once.
            return PointKind::Crossing;
        }
        let side = match locals[..] {
            [Local::Tangent(a), Local::Tangent(b)] => cross(a, b),
            [Local::Tangent(t), Local::Normal(n)] | [Local::Normal(n), Local::Tangent(t)] => [dot(t, n), 0.0, 0.0],
            _ => return PointKind::Touch,
        };
        if norm(side) <= least_sine || dot(side, *first_side.get_or_insert(side)) <= 0.0 {
            return PointKind::Touch;
        }
    }
    PointKind::Crossing
}

/// The sign of the direction into a curve from an end of it that lies in `place`; zero if no single end does.
fn inwards(piece: &Piece, place: Cell) -> f64 {
    let ends_here =
        |end: usize, t: f64| piece.open[0][end] && meet(piece.jet(exactly([t, 0.0, 0.0])).at_centre, place).is_some();
    f64::from(ends_here(0, piece.domain[0].lo())) - f64::from(ends_here(1, piece.domain[0].hi()))
}

/// Where a derivative vanishes, looks a little further inside the piece and allows for the error of that.
fn local(piece: &Piece, at: Vector, least_sine: &mut f64) -> Local {
    const STEP: f64 = 1e-5;
    let slopes = |at: Vector| piece.jet(exactly(at)).slopes.map(middle);
    let mut found = slopes(at);
    let slow = |j: usize| norm(found[j]) * piece.domain[j].width() <= STEP * extent(piece.bounds);
    if (0..piece.dimension).any(slow) || found.iter().flatten().any(|x| !x.is_finite()) {
        let inner = |side: Interval, x: f64| x + STEP * (side.mid() - x);
        (found, *least_sine) = (slopes(from_fn(|j| inner(piece.domain[j], at[j]))), least_sine.max(100.0 * STEP));
    }
    match piece.dimension {
        0 => Local::Point,
        1 => Local::Tangent(unit(found[0])),
        _ => Local::Normal(unit(cross(unit(found[0]), unit(found[1])))),
    }
}

/// Whether the two branches at s and t only come nearer on the way to the cusp or corner that joins them. A near miss
/// there is no approach of its own. Nothing proved rests on this.
pub(crate) fn closes_in(curve: &Injectivity, s: f64, t: f64) -> bool {
    let (lo, hi) = (curve.map.breaks[0][0], curve.map.breaks[0][curve.map.count(0)]);
    let at = |t: f64| curve.original.derivative_at(t).unwrap_or_default();
    let miss = |s: f64, mut t: f64| {
        for _ in 0..4 {
            let (point, tangent) = at(t);
            t -= dot(sub(point, at(s).0), tangent) / dot(tangent, tangent);
        }
        (norm(sub(at(t).0, at(s).0)), t)
    };
    let here = norm(sub(at(t).0, at(s).0));
    let steps = [Some((t - s) * INWARD_STEP), curve.is_joined(0).then_some((t - s - (hi - lo)) * INWARD_STEP)];
    steps.into_iter().flatten().any(|step| {
        let (there, moved) = miss(s + step, t - step);
        there < NEARER * here && (moved - t).abs() < 5.0 * step.abs()
    })
}
