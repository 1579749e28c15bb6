//! Joins arcs into routes, and decides which routes are overlaps.

use crate::finding::{Arc, Finding};
use crate::linear::unit;
use crate::proof::boxes::{Cell, Vector, exactly, extent, meet, middle, nearest, widened};
use crate::proof::model::Models;
use crate::proof::system::Problem;
use certisect_space::vector::{distance, dot, sub};
use std::collections::HashSet;

/// A route shorter than so many reaches is a point, however its ends lie.
pub(crate) const SHORTEST: f64 = 16.0;
/// An arc whose end is this share of the reach further off than its nearest point counts as starting there.
const SNAP: f64 = 1.0 / 1024.0;
/// Between arcs that go on equally straight, this much of a cosine favours the one on the same pieces.
const SAME_PIECES: f64 = 0.05;
/// And this much the one whose parameters go on, also over a knot. Only they tell the branches of a flat cusp apart.
const SAME_BRANCH: f64 = 0.1;
/// A route that returns to its start closes if the cosine of the turn there is above this, and crosses itself if not.
const CLOSING: f64 = 0.98;
/// Branches further apart than so many units in the last place are two. Nearer ones are one stretch that is run twice.
const DISTINCT: f64 = 64.0;

/// An arc, or part of it, run in either direction.
#[derive(Clone, Copy)]
pub(crate) struct Hop<'a> {
    pub finding: &'a Finding,
    pub arc: &'a Arc,
    pub ends: [f64; 2],
}

impl<'a> Hop<'a> {
    pub fn whole(finding: &'a Finding) -> Option<Self> {
        finding.arc.as_deref().map(|arc| Self { finding, arc, ends: arc.range })
    }

    pub fn part(self, ends: [f64; 2]) -> Self {
        Self { ends, ..self }
    }

    pub fn tau(&self, share: f64) -> f64 {
        (self.ends[0] + share * (self.ends[1] - self.ends[0])).clamp(-1.0, 1.0)
    }

    pub fn point(&self, tau: f64) -> Vector {
        self.arc.place.guess(tau)
    }

    /// The direction of travel near an end.
    fn direction(&self, end: usize) -> Vector {
        let [from, to] = [[0.0, 0.05], [0.95, 1.0]][end].map(|share| self.point(self.tau(share)));
        unit(sub(to, from))
    }

    pub fn length(&self) -> f64 {
        let point = |k: u32| self.point(self.tau(f64::from(k) / 4.0));
        (0..4).map(|k| distance(point(k + 1), point(k))).sum()
    }

    pub fn place(&self) -> Models {
        self.arc.place.part(self.ends)
    }

    /// The nearest τ to a point and its distance, in floats.
    pub fn project(&self, point: Vector) -> (f64, f64) {
        let away = |tau: f64| distance(self.point(tau), point);
        let samples = (0..=16).map(|k| self.tau(f64::from(k) / 16.0)).map(|tau| (tau, away(tau)));
        let mut best = samples.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are samples");
        let (lo, hi) = (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]));
        // Starting off the sample avoids an end at which the speed is zero.
        let mut tau = best.0 + (self.tau(0.5) - best.0) / 64.0;
        for _ in 0..40 {
            let slope = self.arc.place.slope(tau);
            let step = dot(sub(self.point(tau), point), slope) / dot(slope, slope).max(f64::MIN_POSITIVE);
            let next = (tau - step).max(lo).min(hi);
            if away(next) < best.1 {
                best = (next, away(next));
            }
            if (next - tau).abs() <= 4.0 * f64::EPSILON {
                break;
            }
            tau = next;
        }
        best
    }

    /// The parts of `free` arcs that go on from this hop's end, with their indices, the most direct first.
    fn successors(&self, free: &[Self], problem: &Problem) -> Vec<(usize, Self)> {
        let reach = problem.reach();
        let (end, heading) = (self.point(self.ends[1]), self.direction(1));
        let around = widened(exactly(end), reach);
        let mut options = Vec::new();
        for (index, hop) in free.iter().enumerate().filter(|(_, hop)| meet(hop.finding.halo, around).is_some()) {
            let (tau, away) = hop.project(end);
            // An arc that starts here is taken whole, so that nothing of it is left to cover.
            let snapped = hop.ends.into_iter().find(|&tau| distance(hop.point(tau), end) <= away + SNAP * reach);
            for onwards in hop.ends.map(|to| hop.part([snapped.unwrap_or(tau), to])) {
                if away <= reach && onwards.length() > problem.grain() {
                    let same_pieces = f64::from(hop.finding.pair == self.finding.pair);
                    let jump = sub(hop.arc.path.guess(onwards.ends[0]), self.arc.path.guess(self.ends[1]));
                    let same_branch = f64::from(dot(self.arc.speeds, jump.map(f64::abs)) <= reach);
                    let favour = SAME_PIECES * same_pieces + SAME_BRANCH * same_branch;
                    let score = dot(heading, onwards.direction(0)) + favour - away / reach;
                    options.push((score, index, onwards));
                }
            }
        }
        options.sort_by(|a, b| b.0.total_cmp(&a.0));
        options.into_iter().map(|(_, index, hop)| (index, hop)).collect()
    }

    /// The flag of the arc's end that this end of the hop lies on.
    fn flag(&self, end: usize, flags: [bool; 2]) -> bool {
        (0..2).any(|side| flags[side] && self.ends[end] == self.arc.range[side])
    }
}

pub(crate) struct Route<'a> {
    pub hops: Vec<Hop<'a>>,
    pub closed: bool,
}

/// The routes that are overlaps.
pub(crate) fn overlaps<'a>(problem: &Problem, findings: &'a [Finding]) -> Vec<Route<'a>> {
    let reach = problem.reach();
    let in_time = findings.iter().take_while(|_| problem.settings.interrupted().is_none());
    let mut free: Vec<Hop> = in_time.filter_map(Hop::whole).filter(|hop| hop.length() > problem.grain()).collect();
    let start = |hop: &Hop| hop.arc.path.0[0].at([hop.ends[0], 0.0]);
    free.sort_by(|a, b| start(b).total_cmp(&start(a)));
    let (all, mut routes) = (free.clone(), Vec::<Route>::new());
    while let Some(hop) = free.pop().filter(|_| problem.settings.interrupted().is_none()) {
        if routes.iter().any(|route| route.holds(&hop, reach)) {
            continue;
        }
        let mut route = Route { hops: vec![hop], closed: false };
        for _ in 0..2 {
            while !route.closed && problem.settings.interrupted().is_none() && route.extend(&mut free, &routes, problem)
            {
            }
            route.reverse();
        }
        let ends_meet = distance(route.end(0), route.end(1)) <= reach;
        route.closed = ends_meet && route.length() > SHORTEST * reach;
        if route.is_overlap(problem) {
            routes.push(route);
        }
    }
    join_at_cusps(problem, &mut routes, all);
    routes
}

/// The branches of a cusp are within reach of each other long before its tip. So only one route gets there, and the
/// other stops where its arcs seem to repeat the first. This takes it on to the tip, and joins the two.
fn join_at_cusps<'a>(problem: &Problem, routes: &mut Vec<Route<'a>>, mut spare: Vec<Hop<'a>>) {
    let used: HashSet<*const Finding> =
        routes.iter().flat_map(|route| &route.hops).map(|hop| hop.finding as _).collect();
    spare.retain(|hop| !used.contains(&std::ptr::from_ref(hop.finding)));
    let mut index = 0;
    while index < routes.len() {
        for _ in 0..2 {
            while let Some((hops, other, end)) = way_to_tip(problem, routes, index, &spare) {
                spare.retain(|hop| !hops.iter().any(|taken| std::ptr::eq(taken.finding, hop.finding)));
                routes[index].hops.extend(hops);
                if other == index {
                    routes[index].closed = true;
                    break;
                }
                let mut rest = routes.remove(other);
                index -= usize::from(other < index);
                if end == 1 {
                    rest.reverse();
                }
                routes[index].hops.extend(rest.hops);
            }
            routes[index].reverse();
        }
        index += 1;
    }
}

/// The spare arcs that lead straight on from the end of one route to the end of a route that runs beside them, with
/// that route and which end of it.
fn way_to_tip<'a>(
    problem: &Problem,
    routes: &[Route<'a>],
    index: usize,
    spare: &[Hop<'a>],
) -> Option<(Vec<Hop<'a>>, usize, usize)> {
    let (reach, route) = (problem.reach(), Some(&routes[index]).filter(|route| !route.closed)?);
    let (mut last, mut hops) = (*route.hops.last()?, Vec::<Hop>::new());
    while problem.settings.interrupted().is_none() {
        let is_free = |hop: &Hop| !hops.iter().any(|taken| std::ptr::eq(taken.finding, hop.finding));
        let ahead = |hop: &Hop| dot(last.direction(1), hop.direction(0)) > 0.0 && is_free(hop);
        let Some((_, next)) = last.successors(spare, problem).into_iter().find(|(_, hop)| ahead(hop)) else { break };
        hops.push(next);
        last = next;
    }
    let (fork, tip) = (route.end(1), last.point(last.ends[1]));
    let ends = (0..routes.len()).filter(|&other| !routes[other].closed).flat_map(|other| [(other, 0), (other, 1)]);
    let away = |&(other, end): &(usize, usize)| distance(routes[other].end(end), tip);
    let ends = ends.filter(|&end| end != (index, 1) && away(&end) <= reach);
    let (other, end) = ends.min_by(|a, b| away(a).total_cmp(&away(b)))?;
    let beside = &routes[other].hops[..routes[other].hops.len() - usize::from(other == index)];
    let retraces = beside.iter().any(|hop| hop.project(fork).1 <= DISTINCT * problem.ulp());
    (!hops.is_empty() && !retraces).then_some((hops, other, end))
}

impl<'a> Route<'a> {
    fn reverse(&mut self) {
        self.hops.reverse();
        self.hops.iter_mut().for_each(|hop| hop.ends.reverse());
    }

    /// Where the route starts (0) or ends (1).
    fn end(&self, end: usize) -> Vector {
        let hop = self.hops[end * (self.hops.len() - 1)];
        hop.point(hop.ends[end])
    }

    fn length(&self) -> f64 {
        self.hops.iter().map(Hop::length).sum()
    }

    /// The hop that passes within `reach` of a point, and the τ there.
    pub fn locate(&self, point: Vector, reach: f64) -> Option<(Hop<'a>, f64)> {
        let around = widened(exactly(point), reach);
        let near = self.hops.iter().filter(|hop| meet(hop.finding.halo, around).is_some());
        let best = near.map(|hop| (*hop, hop.project(point))).min_by(|a, b| a.1.1.total_cmp(&b.1.1));
        best.filter(|(_, (_, distance))| *distance <= reach).map(|(hop, (tau, _))| (hop, tau))
    }

    /// Whether a hop seems to repeat part of the route.
    fn holds(&self, hop: &Hop, reach: f64) -> bool {
        let near = reach.min(hop.length() / 8.0);
        [0.2, 0.5, 1.0].iter().all(|&share| self.locate(hop.point(hop.tau(share)), near).is_some())
    }

    /// Appends the free arc that goes on from the route's end most directly.
    fn extend(&mut self, free: &mut Vec<Hop<'a>>, others: &[Self], problem: &Problem) -> bool {
        let reach = problem.reach();
        let (first, last) = (self.hops[0], self.hops[self.hops.len() - 1]);
        let options = last.successors(free, problem);
        let is_new = |hop: &Hop| !others.iter().chain([&*self]).any(|route| route.holds(hop, reach));
        let Some(&(index, mut hop)) = options.iter().find(|option| is_new(&option.1)) else { return false };
        free.remove(index);
        let start = first.point(first.ends[0]);
        if meet(hop.finding.halo, widened(exactly(start), reach)).is_some() {
            let (tau, away) = hop.project(start);
            let closing = hop.part([hop.ends[0], tau]);
            if away <= reach
                && dot(closing.direction(1), first.direction(0)) > CLOSING
                && self.length() > SHORTEST * reach
            {
                (hop, self.closed) = (closing, true);
            }
        }
        self.hops.push(hop);
        true
    }

    /// Analytic pieces that share an arc share it up to the end of one of them. So an overlap runs between two such
    /// ends, while a tangency, of whatever order, fades away.
    fn is_overlap(&self, problem: &Problem) -> bool {
        let last = self.hops.len() - 1;
        let fades = [self.hops[0].flag(0, self.hops[0].arc.fades), self.hops[last].flag(1, self.hops[last].arc.fades)];
        let (mut travelled, mut stops) = (0.0, Vec::new());
        for (index, hop) in self.hops.iter().enumerate() {
            for end in 0..2 {
                travelled += if end == 1 { hop.length() } else { 0.0 };
                if hop.flag(end, hop.arc.stops) || (index == [0, last][end] && !fades[end]) {
                    stops.push(travelled);
                }
            }
        }
        let gap = problem.settings.gap();
        // An ordinary tangency stays within the gap for about this long, whatever knots it meets.
        let tangency = if fades == [false; 2] { 0.0 } else { 4.0 * (gap * problem.size()).sqrt() };
        let span = stops.last().zip(stops.first()).map_or(0.0, |(last, first)| last - first);
        self.closed || span > (SHORTEST * problem.reach()).max(tangency)
    }

    /// Whether the route comes within `limit` of a box.
    pub fn passes(&self, place: Cell, limit: f64) -> bool {
        let near = self.locate(middle(place), limit + extent(place));
        near.is_some_and(|(hop, tau)| nearest(exactly(hop.point(tau)), place) <= limit)
    }
}
