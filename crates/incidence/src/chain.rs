//! Joins arcs into chains, and decides which chains are overlaps.

use crate::finding::{Arc, Finding};
use crate::linear::unit;
use crate::proof::boxes::{Cell, Vector, exactly, extent, meet, middle, nearest, widened};
use crate::proof::model::Models;
use crate::proof::system::Problem;
use certisect_space::vector::{distance, dot, sub};

/// A chain shorter than so many reaches is a point, however its ends lie.
pub(crate) const SHORTEST: f64 = 16.0;
/// An arc whose end is this share of the reach further off than its nearest point counts as starting there.
const SNAP: f64 = 1.0 / 1024.0;
/// Between arcs that go on equally straight, this much of a cosine favours the one on the same pieces.
const SAME_PIECES: f64 = 0.05;
/// A chain that returns to its start closes if the cosine of the turn there is above this, and crosses itself if not.
const CLOSING: f64 = 0.98;

/// An arc, or part of it, run in either direction.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    pub finding: &'a Finding,
    pub arc: &'a Arc,
    pub ends: [f64; 2],
}

impl<'a> Link<'a> {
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

    /// The flag of the arc's end that this end of the link lies on.
    fn flag(&self, end: usize, flags: [bool; 2]) -> bool {
        (0..2).any(|side| flags[side] && self.ends[end] == self.arc.range[side])
    }
}

pub(crate) struct Chain<'a> {
    pub links: Vec<Link<'a>>,
    pub closed: bool,
}

/// The chains that are overlaps.
pub(crate) fn overlaps<'a>(problem: &Problem, findings: &'a [Finding]) -> Vec<Chain<'a>> {
    let reach = problem.reach();
    let in_time = findings.iter().take_while(|_| problem.settings.interrupted().is_none());
    let mut free: Vec<Link> = in_time.filter_map(Link::whole).filter(|link| link.length() > problem.grain()).collect();
    let start = |link: &Link| link.arc.path.0[0].at([link.ends[0], 0.0]);
    free.sort_by(|a, b| start(b).total_cmp(&start(a)));
    let mut chains: Vec<Chain> = Vec::new();
    while let Some(link) = free.pop().filter(|_| problem.settings.interrupted().is_none()) {
        if chains.iter().any(|chain| chain.holds(&link, reach)) {
            continue;
        }
        let mut chain = Chain { links: vec![link], closed: false };
        for _ in 0..2 {
            while !chain.closed && problem.settings.interrupted().is_none() && chain.extend(&mut free, &chains, problem)
            {
            }
            chain.links.reverse();
            chain.links.iter_mut().for_each(|link| link.ends.reverse());
        }
        let (first, last) = (chain.links[0], chain.links[chain.links.len() - 1]);
        let ends_meet = distance(first.point(first.ends[0]), last.point(last.ends[1])) <= reach;
        chain.closed = ends_meet && chain.length() > SHORTEST * reach;
        if chain.is_overlap(problem) {
            chains.push(chain);
        }
    }
    chains
}

impl<'a> Chain<'a> {
    fn length(&self) -> f64 {
        self.links.iter().map(Link::length).sum()
    }

    /// The link that passes within `reach` of a point, and the τ there.
    pub fn locate(&self, point: Vector, reach: f64) -> Option<(Link<'a>, f64)> {
        let around = widened(exactly(point), reach);
        let near = self.links.iter().filter(|link| meet(link.finding.halo, around).is_some());
        let best = near.map(|link| (*link, link.project(point))).min_by(|a, b| a.1.1.total_cmp(&b.1.1));
        best.filter(|(_, (_, distance))| *distance <= reach).map(|(link, (tau, _))| (link, tau))
    }

    /// Whether a link seems to repeat part of the chain.
    fn holds(&self, link: &Link, reach: f64) -> bool {
        let near = reach.min(link.length() / 8.0);
        [0.2, 0.5, 1.0].iter().all(|&share| self.locate(link.point(link.tau(share)), near).is_some())
    }

    /// Appends the free arc that goes on from the chain's end most directly.
    fn extend(&mut self, free: &mut Vec<Link<'a>>, others: &[Self], problem: &Problem) -> bool {
        let reach = problem.reach();
        let (first, last) = (self.links[0], self.links[self.links.len() - 1]);
        let (end, heading) = (last.point(last.ends[1]), last.direction(1));
        let around = widened(exactly(end), reach);
        let mut options = Vec::new();
        for (index, link) in free.iter().enumerate().filter(|(_, link)| meet(link.finding.halo, around).is_some()) {
            let (tau, away) = link.project(end);
            // An arc that starts here is taken whole, so that nothing of it is left to cover.
            let snapped = link.ends.into_iter().find(|&tau| distance(link.point(tau), end) <= away + SNAP * reach);
            for onwards in link.ends.map(|to| link.part([snapped.unwrap_or(tau), to])) {
                if away <= reach && onwards.length() > problem.grain() {
                    let same_pieces = f64::from(link.finding.pair == last.finding.pair);
                    let score = dot(heading, onwards.direction(0)) + SAME_PIECES * same_pieces - away / reach;
                    options.push((score, index, onwards));
                }
            }
        }
        options.sort_by(|a, b| b.0.total_cmp(&a.0));
        let is_new = |link: &Link| !others.iter().chain([&*self]).any(|chain| chain.holds(link, reach));
        let Some(&(_, index, mut link)) = options.iter().find(|option| is_new(&option.2)) else { return false };
        free.remove(index);
        let start = first.point(first.ends[0]);
        if meet(link.finding.halo, widened(exactly(start), reach)).is_some() {
            let (tau, away) = link.project(start);
            let closing = link.part([link.ends[0], tau]);
            if away <= reach
                && dot(closing.direction(1), first.direction(0)) > CLOSING
                && self.length() > SHORTEST * reach
            {
                (link, self.closed) = (closing, true);
            }
        }
        self.links.push(link);
        true
    }

    /// Analytic pieces that share an arc share it up to the end of one of them. So an overlap runs between two such
    /// ends, while a tangency, of whatever order, fades away.
    fn is_overlap(&self, problem: &Problem) -> bool {
        let last = self.links.len() - 1;
        let fades =
            [self.links[0].flag(0, self.links[0].arc.fades), self.links[last].flag(1, self.links[last].arc.fades)];
        let (mut travelled, mut stops) = (0.0, Vec::new());
        for (index, link) in self.links.iter().enumerate() {
            for end in 0..2 {
                travelled += if end == 1 { link.length() } else { 0.0 };
                if link.flag(end, link.arc.stops) || (index == [0, last][end] && !fades[end]) {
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

    /// Whether the chain comes within `limit` of a box.
    pub fn passes(&self, place: Cell, limit: f64) -> bool {
        let near = self.locate(middle(place), limit + extent(place));
        near.is_some_and(|(link, tau)| nearest(exactly(link.point(tau)), place) <= limit)
    }
}
