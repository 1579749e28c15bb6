//! From findings to points: one for each cluster that is connected within the gap.

use crate::linear::{Cell, Vector, cross, dot, exactly, farthest, hull, meet, middle, norm, simplest, unit, widened};
use crate::map::Piece;
use crate::search::{Finding, extent};
use crate::system::{Problem, System, Witness};
use crate::unique::single_solution;
use crate::zeros::ZeroSet;
use certisect_geometry::parts::Claim;
use certisect_geometry::{PointKind, parts};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use std::array::from_fn;

/// A cluster at a pole has hundreds of findings, which all say the same.
const SEEDS: usize = 64;
/// So many boxes are grouped in a moment, and say more of what an interruption left than their hull.
const ALWAYS_GROUPED: usize = 1_000;

/// Groups the findings whose halos meet, in a deterministic order.
pub(crate) fn clusters<'a>(problem: &Problem, findings: &[&'a Finding]) -> Vec<Vec<&'a Finding>> {
    let margin = problem.settings.gap() / 2.0;
    let halos: Vec<Cell> = findings.iter().map(|finding| widened(finding.halo, margin)).collect();
    groups(&halos, || problem.settings.interrupted().is_some())
        .into_iter()
        .map(|group| group.into_iter().map(|index| findings[index]).collect())
        .collect()
}

/// The connected components of a set of boxes. If there are many, those left at an interruption form one group.
pub(crate) fn groups(boxes: &[Cell], interrupted: impl Fn() -> bool) -> Vec<Vec<usize>> {
    let Some(all) = boxes.iter().copied().reduce(hull) else { return Vec::new() };
    let axis = (0..3).max_by(|&a, &b| all[a].width().total_cmp(&all[b].width())).unwrap_or(0);
    let mut order: Vec<usize> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[a][axis].lo().total_cmp(&boxes[b][axis].lo()));
    // A sweep over the groups that are still within reach, each with its hull.
    let (mut active, mut done) = (Vec::<(Cell, Vec<usize>)>::new(), Vec::new());
    for (count, &index) in order.iter().enumerate() {
        if count >= ALWAYS_GROUPED && interrupted() {
            done.push(order[count..].to_vec());
            break;
        }
        let (this, mut merged) = (boxes[index], (boxes[index], Vec::new()));
        for (bounds, mut members) in std::mem::take(&mut active) {
            if bounds[axis].hi() < this[axis].lo() {
                done.push(members);
            } else if meet(bounds, this).is_some() && members.iter().rev().any(|&m| meet(boxes[m], this).is_some()) {
                if members.len() > merged.1.len() {
                    std::mem::swap(&mut members, &mut merged.1);
                }
                merged.0 = hull(merged.0, bounds);
                merged.1.append(&mut members);
            } else {
                active.push((bounds, members));
            }
        }
        merged.1.push(index);
        active.push(merged);
    }
    done.extend(active.into_iter().map(|group| group.1));
    done.iter_mut().for_each(|group| group.sort_unstable());
    done.sort_unstable();
    done
}

/// The point of a cluster; nothing if the shapes stay apart there; or, as the error, a box that is left unresolved.
pub(crate) fn point(problem: &Problem, cluster: &[&Finding]) -> Result<Option<parts::IntersectionPoint>, Cell> {
    let settings = problem.settings;
    let core = cluster.iter().filter_map(|finding| Some(finding.core?.place)).reduce(hull);
    let limit = settings.tolerance().max(2.0 * settings.gap()).max(core.map_or(0.0, extent));
    let report = |witness: &Witness, kind, claim| {
        let [on_a, on_b] = problem.parameters(witness.at);
        parts::IntersectionPoint { kind, claim, position: witness.position, a_index: 0, b_index: 0, on_a, on_b }
    };
    let contact = |witness: &Witness, error: f64| Claim::contact(Bound::counted(error), Bound::counted(witness.gap));
    let bound = |witness: &Witness, place: Cell| farthest(exactly(witness.position), place).max(witness.gap);

    if let Some(solution) = single_solution(problem, cluster) {
        let seeds =
            cluster.iter().filter(|finding| finding.core.is_some()).map(|f| (problem.system(f.pair), f.seeds[0]));
        let witnesses =
            seeds.take_while(|_| settings.interrupted().is_none()).filter_map(|(system, at)| system.witness(at, limit));
        let best = witnesses.map(|witness| (bound(&witness, solution), witness)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((error, witness)) = best
            && let Some(claim) = Claim::proved(Bound::counted(error), settings.tolerance())
        {
            return Ok(Some(report(&witness, PointKind::Crossing, claim)));
        }
    }

    let mut members = cluster.to_vec();
    let centre = core.map(|core| exactly(middle(core)));
    let off_centre = |finding: &Finding| centre.map_or(0.0, |centre| farthest(centre, exactly(middle(finding.halo))));
    members.sort_by(|a, b| (a.core.is_none().cmp(&b.core.is_none())).then(off_centre(a).total_cmp(&off_centre(b))));
    let chosen = members.iter().take(if core.is_some() { SEEDS } else { usize::MAX });
    let halo = cluster.iter().map(|finding| finding.cover()).fold(cluster[0].halo, hull);
    let in_time = |_: &&(System, Vector)| settings.interrupted().is_none();
    let mut seeds: Vec<(System, Vector)> =
        chosen.flat_map(|finding| finding.seeds.iter().map(|&at| (problem.system(finding.pair), at))).collect();
    let kind = kind(problem, &seeds, widened(halo, settings.gap()));
    let Some(core) = core else {
        let misses =
            seeds.iter().take_while(in_time).map(|&(system, at)| (system.enclose(exactly(at)).miss(), system, at));
        let best = misses.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 <= problem.allowance());
        if settings.interrupted().is_some() {
            return Err(halo);
        }
        let witness = best.and_then(|(_, system, at)| system.witness(at, limit));
        return Ok(witness.map(|witness| report(&witness, kind, contact(&witness, witness.gap))));
    };

    // Two crossings that are merged are best described by the place between them.
    let pair = members[0].pair;
    let between =
        cluster.iter().filter(|finding| finding.pair == pair).filter_map(|finding| Some(finding.core?.unknowns));
    let between = between.reduce(hull).into_iter().flat_map(|all| [all.map(simplest), middle(all)]);
    seeds.extend(between.map(|at| (problem.system(pair), at)));
    let witnesses: Vec<Witness> =
        seeds.iter().take_while(in_time).filter_map(|(system, at)| system.witness(*at, limit)).collect();
    let least = witnesses.iter().map(|witness| witness.gap).fold(f64::INFINITY, f64::min);
    let rank = |witness: &Witness| {
        let (domain, error) = (problem.system(witness.pair).domain(), bound(witness, core));
        let on_edges = (0..problem.unknowns()).filter(|&j| [domain[j].lo(), domain[j].hi()].contains(&witness.at[j]));
        // A contact at an end or a knot is reported exactly there, if that costs little.
        let favour = if error <= settings.tolerance() && witness.gap <= 4.0 * least { on_edges.count() } else { 0 };
        error / 2.5f64.powi(favour as i32)
    };
    let close = witnesses.iter().filter(|witness| witness.gap <= limit.min(settings.gap().max(2.0 * least)));
    let witness = close.min_by(|a, b| rank(a).total_cmp(&rank(b))).ok_or(core)?;
    Ok(Some(report(witness, kind, contact(witness, bound(witness, core)))))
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
        let parameters = system.parted(at, 0.0);
        let mut least_sine = 4.0 * (problem.settings.gap() / problem.size()).sqrt().min(0.02);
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
