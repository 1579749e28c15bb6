//! Joins arcs into chains, decides which chains are overlaps, and proves what else they cover.

use crate::linear::{
    Cell, Vector, dot, exactly, farthest, length_bound, meet, middle, minus, nearest, norm, unit, widened,
};
use crate::search::{Finding, extent};
use crate::strand::Arc;
use crate::system::Problem;
use crate::taylor::Taylor;
use certisect_expr::Scalar;
use certisect_geometry::Settings;
use std::array::from_fn;

/// An arc, or part of it, run in either direction.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    pub finding: &'a Finding,
    pub arc: &'a Arc,
    pub ends: [f64; 2],
}

impl<'a> Link<'a> {
    fn whole(finding: &'a Finding) -> Option<Self> {
        finding.arc.as_deref().map(|arc| Self { finding, arc, ends: arc.range })
    }

    pub fn part(self, ends: [f64; 2]) -> Self {
        Self { ends, ..self }
    }

    pub fn tau(&self, share: f64) -> f64 {
        (self.ends[0] + share * (self.ends[1] - self.ends[0])).clamp(-1.0, 1.0)
    }

    pub fn point(&self, tau: f64) -> Vector {
        self.arc.place.each_ref().map(|model| model.guess(tau).0)
    }

    /// The direction of travel near an end.
    fn direction(&self, end: usize) -> Vector {
        let [from, to] = [[0.0, 0.05], [0.95, 1.0]][end].map(|share| self.point(self.tau(share)));
        unit(minus(to, from))
    }

    pub fn length(&self) -> f64 {
        let point = |k: u32| self.point(self.tau(f64::from(k) / 4.0));
        (0..4).map(|k| norm(minus(point(k + 1), point(k)))).sum()
    }

    pub fn place(&self) -> [Taylor; 3] {
        self.arc.place.each_ref().map(|model| model.restricted(self.ends[0], self.ends[1]))
    }

    /// The nearest τ to a point and its distance, in floats.
    fn project(&self, point: Vector) -> (f64, f64) {
        let distance = |tau: f64| norm(minus(self.point(tau), point));
        let samples = (0..=16).map(|k| self.tau(f64::from(k) / 16.0)).map(|tau| (tau, distance(tau)));
        let mut best = samples.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are samples");
        let (lo, hi) = (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]));
        // Starting off the sample avoids an end at which the speed is zero.
        let mut tau = best.0 + (self.tau(0.5) - best.0) / 64.0;
        for _ in 0..40 {
            let slope = self.arc.place.each_ref().map(|model| model.guess(tau).1);
            let step = dot(minus(self.point(tau), point), slope) / dot(slope, slope).max(f64::MIN_POSITIVE);
            let next = (tau - step).max(lo).min(hi);
            if distance(next) < best.1 {
                best = (next, distance(next));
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
    /// How far the true solutions that the chain stands for may be from its links.
    pub spread: f64,
}

/// The chains that are overlaps.
pub(crate) fn overlaps<'a>(problem: &Problem, findings: &'a [Finding]) -> Vec<Chain<'a>> {
    let reach = problem.reach();
    let in_time = findings.iter().take_while(|_| problem.settings.interrupted().is_none());
    let mut free: Vec<Link> = in_time.filter_map(Link::whole).filter(|link| link.length() > problem.grain()).collect();
    let start = |link: &Link| link.arc.path[0].guess(link.ends[0]).0;
    free.sort_by(|a, b| start(b).total_cmp(&start(a)));
    let mut chains: Vec<Chain> = Vec::new();
    while let Some(link) = free.pop().filter(|_| problem.settings.interrupted().is_none()) {
        if chains.iter().any(|chain| chain.holds(&link, reach)) {
            continue;
        }
        let mut chain = Chain { links: vec![link], closed: false, spread: 0.0 };
        for _ in 0..2 {
            while !chain.closed && problem.settings.interrupted().is_none() && chain.extend(&mut free, &chains, problem)
            {
            }
            chain.links.reverse();
            chain.links.iter_mut().for_each(|link| link.ends.reverse());
        }
        let (first, last) = (chain.links[0], chain.links[chain.links.len() - 1]);
        let ends_meet = norm(minus(first.point(first.ends[0]), last.point(last.ends[1]))) <= reach;
        chain.closed = ends_meet && chain.length() > 16.0 * reach;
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
            let (tau, distance) = link.project(end);
            // An arc that starts here is taken whole, so that nothing of it is left to cover.
            let snapped =
                link.ends.into_iter().find(|&tau| norm(minus(link.point(tau), end)) <= distance + reach / 1024.0);
            for onwards in link.ends.map(|to| link.part([snapped.unwrap_or(tau), to])) {
                if distance <= reach && onwards.length() > problem.grain() {
                    let same_pieces = f64::from(link.finding.pair == last.finding.pair);
                    let score = dot(heading, onwards.direction(0)) + 0.05 * same_pieces - distance / reach;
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
            let (tau, distance) = link.project(start);
            let closing = link.part([link.ends[0], tau]);
            if distance <= reach && dot(closing.direction(1), first.direction(0)) > 0.98 && self.length() > 16.0 * reach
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
        self.closed || span > (16.0 * problem.reach()).max(tangency)
    }

    /// Proves that every true solution of a finding is within about `limit` of the chain, and records how near.
    pub fn absorbs(&mut self, finding: &Finding, limit: f64, settings: &Settings) -> bool {
        let Some(core) = finding.core else { return false };
        let bound = match Link::whole(finding).and_then(|link| Some(link.part(link.arc.core?))) {
            None => self.distance_to_box(core.place, limit),
            Some(part) => {
                let own = self.links.iter().find(|link| std::ptr::eq(link.finding, finding));
                let rest = own.map_or([part.ends, [1.0, -1.0]], |own| {
                    let (lo, hi) = (own.ends[0].min(own.ends[1]), own.ends[0].max(own.ends[1]));
                    let below = if part.ends[0] < lo { [part.ends[0], lo.min(part.ends[1])] } else { [1.0, -1.0] };
                    [below, if hi < part.ends[1] { [hi.max(part.ends[0]), part.ends[1]] } else { [1.0, -1.0] }]
                });
                let mut budget = 50_000;
                let mut rest = rest.into_iter().filter(|ends| ends[0] <= ends[1]);
                rest.try_fold(0.0, |most, ends| {
                    Some(self.distance_to_arc(part.part(ends), limit, &mut budget, settings)?.max(most))
                })
            }
        };
        bound.inspect(|bound| self.spread = self.spread.max(*bound)).is_some()
    }

    /// Proves that a whole box is within about `limit` of the chain, and records how near.
    pub fn absorbs_box(&mut self, place: Cell, limit: f64) -> bool {
        self.distance_to_box(place, limit).inspect(|bound| self.spread = self.spread.max(*bound)).is_some()
    }

    /// Whether the chain comes within `limit` of a box.
    pub fn passes(&self, place: Cell, limit: f64) -> bool {
        let near = self.locate(middle(place), limit + extent(place));
        near.is_some_and(|(link, tau)| nearest(exactly(link.point(tau)), place) <= limit)
    }

    fn distance_to_box(&self, place: Cell, limit: f64) -> Option<f64> {
        let (link, tau) = self.locate(middle(place), limit)?;
        Some(farthest(place, link.arc.place.each_ref().map(|model| model.at(tau))))
            .filter(|&bound| bound <= 2.0 * limit)
    }

    /// Compares the arc with the nearest link as polynomials, halving it until they agree.
    fn distance_to_arc(&self, part: Link, limit: f64, budget: &mut usize, settings: &Settings) -> Option<f64> {
        *budget = budget.checked_sub(1).filter(|_| settings.interrupted().is_none())?;
        let place = part.place();
        let bounds = place.map(|model| model.range());
        if extent(bounds) <= limit / 8.0 {
            return self.distance_to_box(bounds, limit);
        }
        let middle = part.tau(0.5);
        let (link, tau) = self.locate(part.point(middle), limit)?;
        let other = link.part(part.ends.map(|tau| link.project(part.point(tau)).0)).place();
        let bound = length_bound(from_fn(|k| place[k].sub(&other[k]).magnitude()));
        if bound <= limit / 4.0 + 1.5 * norm(minus(link.point(tau), part.point(middle))) {
            return Some(bound);
        }
        if part.ends.contains(&middle) {
            return None;
        }
        let low = self.distance_to_arc(part.part([part.ends[0], middle]), limit, budget, settings)?;
        Some(self.distance_to_arc(part.part([middle, part.ends[1]]), limit, budget, settings)?.max(low))
    }
}
