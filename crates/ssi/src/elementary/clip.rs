//! The parts of a branch that are in both domains, cut at the seams (*Clipping*).

use std::f64::consts::{PI, TAU};

use certisect_geometry::Settings;
use certisect_interval::Interval;
use smallvec::SmallVec;

use super::body::turns_towards;
use super::carrier::Branch;
use super::limit::{Crossing, Limit, jumps};
use super::trace::Trace;
use certisect_interval::counted::{up, worst};

/// One true arc or loop.
#[derive(Debug)]
pub(super) struct Arc {
    /// The `τ` of its start, of the seams that it crosses, and of its end.
    pub cuts: Vec<f64>,
    pub closed: bool,
    /// How far along the carrier the true ends can be from these.
    pub end_error: f64,
}

/// A crossing of the limit with this index.
type Event = (usize, Crossing);

/// Sets of limits, one bit for each.
#[derive(Clone, Copy)]
struct Status {
    violated: u8,
    undecided: u8,
}

/// Where the parameters jump along a carrier.
pub(super) struct Seams {
    at: Vec<f64>,
    /// Seams that are nearer than this to each other or to an end make no segment of their own.
    crumb: f64,
}

impl Seams {
    pub fn new(branch: &Branch, traces: &[Trace; 2], settings: &Settings) -> Self {
        let (carrier, negligible) = (&branch.carrier, settings.tolerance() / 64.0);
        // Only the carrier is drawn, so the breadth of a contact does not blur its seams and poles.
        let sharp = |play: f64| Branch { error: 0.0, fuzz: play + negligible, ..*branch };
        let drawn = branch.play(settings.gap()).map_or(*branch, sharp);
        let crumb = (1e-9 * carrier.size + 4.0 * drawn.error).min(negligible) / carrier.speed();
        Self { at: traces.iter().flat_map(|trace| jumps(trace, &drawn)).collect(), crumb }
    }

    /// The whole circle.
    pub fn round(&self) -> Arc {
        let start = self.at.first().copied().unwrap_or(0.0);
        Arc { closed: true, ..self.between([start, start + TAU], 0.0) }
    }

    /// The same arcs of a round carrier, in parts that end at each of the angles `stops`.
    pub fn stopped(&self, arcs: Vec<Arc>, stops: &[f64]) -> Vec<Arc> {
        let parts = |arc: Arc| {
            let ends =
                if arc.closed { [stops[0], stops[0] + TAU] } else { [arc.cuts[0], arc.cuts[arc.cuts.len() - 1]] };
            let stops = Self { at: stops.to_vec(), crumb: self.crumb }.between(ends, 0.0).cuts;
            stops.windows(2).map(|part| self.between([part[0], part[1]], arc.end_error)).collect::<Vec<_>>()
        };
        arcs.into_iter().flat_map(parts).collect()
    }

    pub fn between(&self, [start, end]: [f64; 2], end_error: f64) -> Arc {
        let inner = self.at.iter().map(|&seam| start + (seam - start).rem_euclid(TAU));
        let mut cuts: Vec<f64> = std::iter::once(start).chain(inner.filter(|&seam| seam < end - self.crumb)).collect();
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup_by(|next, kept| *next - *kept <= self.crumb);
        cuts.push(end);
        Arc { cuts, closed: false, end_error }
    }
}

/// The limits that are `waived`, by surface and parameter, are taken as met.
pub(super) fn arcs(
    branch: &Branch,
    traces: &[Trace; 2],
    waived: [[bool; 2]; 2],
    settings: &Settings,
) -> Option<Vec<Arc>> {
    let carrier = &branch.carrier;
    let mut limits = Vec::with_capacity(4);
    for (trace, waived) in traces.iter().zip(waived) {
        if let Some(domain) = trace.body.surface.domain() {
            let own = Limit::of_domain(trace, domain, branch)?.into_iter().zip(waived);
            limits.extend(own.filter(|(limit, waived)| !(limit.is_seam || *waived)).map(|(limit, _)| limit));
        }
    }
    if traces.iter().all(|trace| trace.body.surface.domain().is_none()) {
        let ranges = settings.bounds()?.ranges();
        limits.extend((0..3).map(|axis| Limit::on_coordinate(carrier.locus, axis, ranges[axis])));
    }
    let (mut events, mut grazed) = (Vec::new(), 0);
    for (index, limit) in limits.iter().enumerate() {
        if let Some(crossings) = limit.crossings(branch) {
            events.extend(crossings.into_iter().map(|crossing| (index, crossing)));
        } else {
            grazed |= 1 << index;
        }
    }
    let status = |at: f64| {
        let mut status = Status { violated: 0, undecided: grazed };
        for (index, limit) in limits.iter().enumerate().filter(|(index, _)| grazed >> index & 1 == 0) {
            match limit.admits(at, branch) {
                Some(admits) => status.violated |= u8::from(!admits) << index,
                None => status.undecided |= 1 << index,
            }
        }
        (status.violated != 0 || status.undecided == 0).then_some(status)
    };
    let seams = Seams::new(branch, traces, settings);
    if carrier.locus.round && events.is_empty() {
        return Some((status(0.0)?.violated == 0).then(|| seams.round()).into_iter().collect());
    }
    let window = if carrier.locus.round { unroll(&mut events) } else { Interval::ZERO.inflate(carrier.size) };
    let arc = |ends: [Interval; 2]| {
        seams.between(ends.map(Interval::mid), up(worst(ends[0].rad(), ends[1].rad()) * carrier.speed()))
    };
    Some(sweep(events, window, carrier.locus.round, status)?.into_iter().map(arc).collect())
}

/// Moves the events of a circle into one turn that starts and ends as far from them as it can, and returns that.
fn unroll(events: &mut [Event]) -> Interval {
    let mut angles: SmallVec<[f64; 16]> = events.iter().map(|event| event.1.on.mid().rem_euclid(TAU)).collect();
    angles.sort_unstable_by(f64::total_cmp);
    angles.push(angles[0] + TAU);
    let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let centre = widest.map_or(PI, |pair| 0.5 * (pair[0] + pair[1])) - PI;
    for (_, crossing) in events {
        let shift = Interval::TAU * turns_towards(crossing.on.mid(), centre);
        *crossing = Crossing { on: crossing.on + shift, near: crossing.near + shift };
    }
    // Less than a turn, so that no event is hidden at its ends; `sweep` finds each of them within it.
    Interval::new(centre - (PI - 1e-9), centre + (PI - 1e-9))
}

/// The ranges of `τ` in which no limit is violated. `status` is `None` where that is not known.
fn sweep(
    mut events: Vec<Event>,
    window: Interval,
    round: bool,
    status: impl Fn(f64) -> Option<Status>,
) -> Option<Vec<[Interval; 2]>> {
    events.retain(|event| round || event.1.near.is_empty() || !event.1.near.is_disjoint(window));
    if !events.iter().all(|event| !event.1.on.is_empty() && event.1.near.is_interior(window)) {
        return None;
    }
    events.sort_by(|a, b| a.1.near.lo().total_cmp(&b.1.near.lo()));
    let status_from =
        |from: f64, rest: &[Event]| status(0.5 * (from + rest.first().map_or(window.hi(), |next| next.1.near.lo())));
    let (mut rest, mut ends) = (&events[..], Vec::new());
    let mut before = status_from(window.lo(), rest)?;
    let starts_inside = before.violated == 0;
    while let Some(&(first, Crossing { on, near })) = rest.first() {
        // Crossings that cannot be told apart are taken together.
        let (mut crossed, mut earliest, mut latest, mut until) = (1u8 << first, on, on, near.hi());
        rest = &rest[1..];
        while let Some(&(index, Crossing { on, near })) = rest.first().filter(|next| next.1.near.lo() <= until) {
            if crossed >> index & 1 == 1 {
                return None;
            }
            (crossed, earliest, latest) = (crossed | 1 << index, earliest.min(on), latest.max(on));
            (until, rest) = (until.max(near.hi()), &rest[1..]);
        }
        let after = status_from(until, rest)?;
        match [before.violated, after.violated] {
            [0, left] if left == crossed => ends.push(earliest),
            [entered, 0] if entered == crossed => ends.push(latest),
            [before, after] if before & after & !crossed != 0 => {}
            _ => return None,
        }
        before = after;
    }
    if starts_inside != (before.violated == 0) || (starts_inside && (!round || ends.is_empty())) {
        return None;
    }
    if starts_inside {
        ends[0] += Interval::TAU;
        ends.rotate_left(1);
    }
    Some(ends.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect())
}
