//! Follows an arc from a seed, link by link, until it closes, leaves the domain or cannot be proved.

use certisect_geometry::Settings;

use super::heading::Heading;
use super::link::{Failure, Start, Stride};
use super::{Chain, Claims, Ending, Link, Node, Proof};
use crate::gap::{BandOutcome, band_link, contact_near};
use crate::limits::Limits;
use crate::system::{Pivot, System, Workspace};
use certisect_interval::counted::{V4, up};
use certisect_space::Aabb;

/// The most links in one pair of surfaces, beyond a few for each pair of pieces. They take about 250 MB.
const LINK_BUDGET: usize = 300_000;
/// A band costs about as much as this many boxes.
const BAND_COST: f64 = 24.0;

/// How many boxes of a steady size it takes before a band is tried.
const PATIENCE: u32 = 12;

/// What became of a seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Seeded {
    /// It is on a new chain.
    Traced,
    /// It may be on a chain already.
    Known,
    /// The surfaces are within the gap of a tangency there.
    InContact,
    /// No link could be proved through it.
    Failed,
}

pub(crate) struct Tracer<'a> {
    pub system: &'a System<'a>,
    pub limits: Limits,
    pub settings: &'a Settings,
    pub claims: Claims,
    pub work: Workspace,
    links_left: usize,
    domain: Aabb,
}

/// The state of a walk along the arc.
#[derive(Clone, Copy)]
struct Walker {
    node: Node,
    anchored: bool,
    /// How the last link passed the node.
    heading: Option<Heading>,
    metric: V4,
    bend: V4,
    /// Half the length of the next box, and of the next band.
    box_step: f64,
    band_step: f64,
    on_band: bool,
    /// Boxes to go before a band is tried, and the wait after the next one that does not pay.
    patience: [u32; 2],
    step_when_patient: f64,
    /// Boxes that failed on a knot line since one last crossed it.
    crease_failures: u32,
    /// How far ahead the contact is that stopped the walk.
    to_contact: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(system: &'a System<'a>, limits: Limits, settings: &'a Settings, piece_pairs: usize) -> Self {
        let (claims, work) = Default::default();
        Self {
            system,
            limits,
            settings,
            claims,
            work,
            links_left: LINK_BUDGET + 24 * piece_pairs,
            domain: system.domain(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.links_left == 0
    }

    /// Traces the arc through `guess`, which is on it to rounding. `step` is a first half length for its links.
    pub fn seed(&mut self, guess: V4, step: f64, shallow: bool) -> Seeded {
        let x = self.system.wrap(guess);
        let jet = self.system.jet(x, false);
        let node = Node { x, tangent: jet.unit(Pivot::wedge(&jet.columns)), error: V4::ZERO };
        if !node.tangent.is_finite() || self.is_exhausted() {
            return Seeded::Failed;
        }
        let step = step.max(16.0 * self.limits.resolution);
        let mut walker = Walker {
            node,
            anchored: false,
            heading: None,
            metric: jet.metric,
            bend: V4::ZERO,
            box_step: step,
            band_step: if shallow { step } else { 0.0 },
            on_band: shallow,
            patience: [PATIENCE; 2],
            step_when_patient: 0.0,
            crease_failures: 0,
            to_contact: 0.0,
        };
        // A seed must clear the floor at which chains stop, or their last crumbs would seed one another for ever.
        let first = match self.advance(&mut walker, 4.0 * self.limits.resolution) {
            Ok(link) => link,
            Err(outcome) => return outcome,
        };
        let start = first.from;
        if self.claims.touch(self.system, &start) {
            return Seeded::Known;
        }
        let heading = Some(Heading::of(&first, &start).reversed());
        let mut backward = Walker { node: start.reversed(), heading, metric: jet.metric, ..walker };
        let mut links = Vec::new();
        let far_ending = self.walk(&mut walker, &mut links, Some(first), &start);
        if far_ending == Ending::Closed {
            self.claims.add(self.system, Chain { links, endings: [Ending::Closed; 2], to_contacts: [0.0; 2] });
            return Seeded::Traced;
        }
        let far_end = links[links.len() - 1].to;
        let mut behind = Vec::new();
        let near_ending = self.walk(&mut backward, &mut behind, None, &far_end);
        behind.iter_mut().for_each(Link::reverse);
        behind.reverse();
        behind.append(&mut links);
        let mut chain = Chain {
            links: behind,
            endings: [near_ending, far_ending],
            to_contacts: [backward.to_contact, walker.to_contact],
        };
        if near_ending == Ending::Closed {
            chain.endings = [Ending::Closed; 2];
        } else {
            self.trim_claims(&mut chain);
        }
        self.claims.add(self.system, chain);
        Seeded::Traced
    }

    /// Links overhang their nodes, but must not claim what lies beyond the chain's ends.
    fn trim_claims(&self, chain: &mut Chain) {
        for _ in 0..2 {
            let end = chain.links[chain.links.len() - 1].to;
            for link in chain.links.iter_mut().rev() {
                let end = end.near(self.system, link.centre());
                let (k, direction) = (link.lead, link.direction());
                if link.claim.meets(end.enclosure()) && (end.x[k] - link.to.x[k]) * direction >= -2.0 * end.error[k] {
                    link.disclaim_beyond(&end);
                }
            }
            chain.links.iter_mut().for_each(Link::reverse);
            chain.links.reverse();
        }
    }

    /// Adds links until the arc ends. Reaching `home` closes it.
    fn walk(&mut self, walker: &mut Walker, links: &mut Vec<Link>, mut first: Option<Link>, home: &Node) -> Ending {
        let may_close_at_once = first.is_none();
        loop {
            let next = match first.take() {
                None if self.is_exhausted() || self.settings.interrupted().is_some() => None,
                None => self.advance(walker, self.limits.resolution).ok(),
                given => given,
            };
            let Some(mut link) = next else { return Ending::Stuck };
            self.links_left = self.links_left.saturating_sub(1);
            let ending = self.ending(&mut link, (may_close_at_once || !links.is_empty()).then_some(home));
            links.push(link);
            if let Some(ending) = ending {
                return ending;
            }
        }
    }

    /// Whether the chain ends in `link`, which is then cut short where it meets a known end.
    fn ending(&self, link: &mut Link, home: Option<&Node>) -> Option<Ending> {
        let (system, k, direction) = (self.system, link.lead, link.direction());
        let ahead = |node: &Node| (node.x[k] - link.from.x[k]) * direction;
        let homes = home.into_iter().flat_map(|home| [Some(*home), system.is_self.then(|| home.mirrored())]).flatten();
        let known = self.claims.ends(!self.domain.contains(link.claim)).map(|end| (*end, false));
        let met =
            homes.map(|home| (home, true)).chain(known).map(|(end, home)| (end.near(system, link.centre()), home));
        let closes = |home: &Node| ahead(home) > up(home.error[k] + link.from.error[k]) && link.holds(home);
        let met = met.filter(|(end, home)| if *home { closes(end) } else { ahead(end) > 0.0 && link.touches(end) });
        if let Some((end, home)) = met.min_by(|a, b| ahead(&a.0).total_cmp(&ahead(&b.0))) {
            let inside = self.domain.meets(end.enclosure());
            if link.holds(&end) {
                link.to = if end.tangent[k] * direction < 0.0 { end.reversed() } else { end };
            } else if let Proof::Band(band) = &link.proof
                && ahead(&end) < ahead(&link.to)
            {
                // The two may or may not be one arc, but must not run side by side.
                link.to.x = band.strand.point(band.strand.parameter(end.x));
            }
            return Some(if home {
                Ending::Closed
            } else if inside {
                Ending::Stuck
            } else {
                Ending::Outside
            });
        }
        // An arc that stays close to the boundary is followed, because cells could not be told apart from it.
        let margin = (link.claim.hi - link.claim.lo) * 0.05 + link.slack * 8.0 + link.to.error * 2.0;
        (!self.domain.meets(Aabb::around(link.to.x, margin))).then_some(Ending::Outside)
    }

    /// The next link: a box where boxes make headway, and a band where the surfaces are nearly parallel.
    fn advance(&mut self, walker: &mut Walker, floor: f64) -> Result<Link, Seeded> {
        walker.node = walker.node.wrapped(self.system);
        let mut impatient = walker.patience[0] == 0;
        if impatient {
            // Boxes that shrink or grow quickly are near a singular point, where bands do no better.
            let steady = (0.3..3.0).contains(&(walker.box_step / walker.step_when_patient));
            walker.step_when_patient = walker.box_step;
            walker.patience[0] = walker.patience[1];
            impatient = steady
                && 2.0 * BAND_COST * walker.box_step
                    < self.start(walker).longest_step(self.system, self.system.locate(walker.node.x));
        }
        let stride = if walker.on_band {
            let mut probe = Walker { box_step: walker.band_step / BAND_COST, ..*walker };
            self.try_box(&mut probe).ok().filter(|stride| !stride.shallow).inspect(|_| *walker = probe)
        } else {
            self.next_box(walker, floor)
        };
        if !(walker.anchored || walker.on_band) && stride.as_ref().is_none_or(|stride| stride.shallow) {
            // Such seeds come in crowds, which one chart settles together.
            return Err(Seeded::Failed);
        }
        self.stop_at_contact(walker, stride.as_ref())?;
        let sure = stride.is_some();
        if !sure || impatient {
            let step = walker.band_step.max(2.0 * BAND_COST * walker.box_step * f64::from(!walker.on_band));
            let least = if sure { 0.5 * BAND_COST * walker.box_step } else { floor };
            let (system, limits) = (self.system, &self.limits);
            match band_link(system, limits, &walker.node, walker.anchored, [least, step], &mut self.work) {
                BandOutcome::Link(link, next_step) => {
                    (walker.band_step, walker.on_band, walker.patience) = (next_step, true, [PATIENCE; 2]);
                    self.links_left = self.links_left.saturating_sub(BAND_COST as usize);
                    let metric = self.system.jet(link.to.x, false).metric;
                    return walker.passed(*link, metric);
                }
                BandOutcome::InContact(distance) => {
                    walker.to_contact = distance;
                    return Err(Seeded::InContact);
                }
                BandOutcome::AtKnot => walker.patience = [walker.patience[1] + 1; 2],
                BandOutcome::Failed => walker.patience = [2 * walker.patience[1].min(1 << 16); 2],
            }
        }
        let stride = match stride {
            None if walker.on_band => {
                walker.box_step = walker.band_step / BAND_COST;
                let stride = self.next_box(walker, floor);
                self.stop_at_contact(walker, stride.as_ref())?;
                stride
            }
            stride => stride,
        };
        let stride = stride.ok_or(Seeded::Failed)?;
        walker.on_band = false;
        walker.patience[0] = walker.patience[0].saturating_sub(1);
        walker.box_step /= stride.usage.clamp(0.4, 2.0);
        walker.passed(stride.link, stride.metric)
    }

    /// Fails if a stride is shallow because it is in a contact.
    fn stop_at_contact(&mut self, walker: &mut Walker, stride: Option<&Stride>) -> Result<(), Seeded> {
        let shallow = stride.filter(|stride| stride.shallow);
        let distance = shallow
            .and_then(|_| contact_near(self.system, &self.limits, &walker.node, walker.box_step, &mut self.work));
        walker.to_contact = distance.unwrap_or(0.0);
        distance.map_or(Ok(()), |_| Err(Seeded::InContact))
    }

    fn start<'w>(&self, walker: &'w Walker) -> Start<'w> {
        Start { node: &walker.node, metric: walker.metric, bend: walker.bend }
    }

    fn next_box(&mut self, walker: &mut Walker, floor: f64) -> Option<Stride> {
        walker.box_step =
            walker.box_step.min(self.start(walker).longest_step(self.system, self.system.locate(walker.node.x)));
        let mut last_chance = true;
        loop {
            match self.try_box(walker) {
                Ok(stride) if walker.box_step >= floor || stride.usage < 0.5 => return Some(stride),
                Ok(_) => return None,
                Err(failure) => walker.box_step /= failure.excess,
            }
            walker.bend = walker.bend * 0.5;
            if !certisect_interval::counted::below(floor, walker.box_step) {
                if !std::mem::take(&mut last_chance) {
                    return None;
                }
                walker.box_step = floor;
            }
        }
    }

    fn try_box(&mut self, walker: &mut Walker) -> Result<Stride, Failure> {
        let (system, gap, start) = (self.system, self.limits.gap, self.start(walker));
        let mut lead = start.lead();
        let mut outcome = start.stride(
            system,
            (start.region(system, walker.box_step, lead), lead),
            walker.anchored,
            gap,
            &mut self.work,
        );
        let straddles = self.work.straddles(system.active);
        if !straddles.contains(&true) {
            return outcome;
        }
        if outcome.is_err() && walker.crease_failures >= 2 {
            // At a crease only the derivative across it jumps, and the minor that leaves that one out is continuous.
            let speeds = start.node.tangent * start.node.tangent * start.metric;
            let across = V4::from_fn(|k| if straddles[k] { speeds[k] } else { 0.0 });
            if across.largest() > 1e-8 {
                lead = across.largest_lane();
            }
            let mut region = Start { bend: V4::ZERO, ..start }.region(system, walker.box_step, lead);
            for _ in 0..4 {
                match start.stride(system, (region, lead), walker.anchored, gap, &mut self.work) {
                    Err(Failure { growth: Some(growth), .. }) => {
                        region.radius = region.radius * (growth * 1.4).max(V4::ONE)
                    }
                    Err(_) => break,
                    Ok(stride) => {
                        outcome = Ok(Stride { usage: stride.usage.min(1.0), ..stride });
                        break;
                    }
                }
            }
        }
        walker.crease_failures = if outcome.is_ok() { 0 } else { walker.crease_failures + 1 };
        outcome
    }
}

impl Walker {
    /// Fails unless the link is proved to carry on from the last one, and not to turn back along it.
    fn passed(&mut self, link: Link, metric: V4) -> Result<Link, Seeded> {
        if self.heading.is_some_and(|last| !last.agrees_with(&Heading::of(&link, &link.from))) {
            return Err(Seeded::Failed);
        }
        self.heading = Some(Heading::of(&link, &link.to));
        let chord = link.to.x - link.from.x;
        let bend = (link.to.tangent - link.from.tangent) * (chord * chord).dot(metric).sqrt().recip();
        self.bend = if bend.is_finite() { bend } else { V4::ZERO };
        (self.node, self.metric, self.anchored) = (link.to, metric, true);
        Ok(link)
    }
}
