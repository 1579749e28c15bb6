//! Follows an arc from a seed, link by link, until it closes, leaves the domain or cannot be proved.

use std::sync::Arc;

use certisect_geometry::Settings;
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::gap::band::{BandOutcome, band_link, contact_near};
use crate::guess::newton::Pivot;
use crate::limits::Limits;
use crate::proof::cell::Cell;
use crate::proof::chain::{Chain, Stop, Walk};
use crate::proof::cover::Claims;
use crate::proof::link::Link;
use crate::proof::node::{Mark, Origin};
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;
use crate::search::folds::Folds;
use crate::steer;
use crate::trace::stride::{Failure, Start, Stride};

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
    /// Scouts share them, and are gone before a chain is added.
    pub claims: Arc<Claims>,
    pub folds: &'a Folds,
    pub work: Workspace,
    pub reliance: Reliance,
    links_left: usize,
    domain: Aabb,
}

/// What the work of a *scout* depended on. That is a tracer which works ahead of its turn, and may add nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reliance {
    is_scout: bool,
    /// It was told that its pieces overlap.
    pub knows_overlap: bool,
    /// Knowing that would have made a difference.
    pub lacked_overlap: bool,
    /// It asked whether an arc is on a chain, which any chain can change.
    pub met_arc: bool,
    /// It had to add something, so its work is void.
    pub was_refused: bool,
}

/// The state of a walk along the arc.
#[derive(Clone, Copy)]
struct Walker {
    node: Origin,
    metric: V4,
    bend: V4,
    /// Half the length of the next box, and of the next band.
    box_step: f64,
    band_step: f64,
    on_band: bool,
    /// What the last box would best have been, and its ratio to the one before.
    ideal_step: f64,
    trend: f64,
    /// Boxes to go before a band is tried, and the wait after the next one that does not pay.
    patience: [u32; 2],
    step_when_patient: f64,
    /// Boxes that failed on a knot line since one last crossed it.
    crease_failures: u32,
    /// How far ahead the contact is that stopped the walk.
    to_contact: f64,
}

impl<'a> Tracer<'a> {
    pub fn new(
        system: &'a System<'a>,
        folds: &'a Folds,
        limits: Limits,
        settings: &'a Settings,
        piece_pairs: usize,
    ) -> Self {
        let (claims, work, reliance) = Default::default();
        Self {
            system,
            limits,
            settings,
            claims,
            folds,
            work,
            reliance,
            links_left: steer::LINK_BUDGET + steer::PIECE_LINKS * piece_pairs,
            domain: system.domain(),
        }
    }

    pub fn scout(&self, limits: Limits, knows_overlap: bool) -> Self {
        let reliance = Reliance { is_scout: true, knows_overlap, ..Reliance::default() };
        Self { limits, claims: self.claims.clone(), work: Workspace::default(), reliance, ..*self }
    }

    /// Whether it may add to what others see. A scout is refused.
    pub fn may_add(&mut self) -> bool {
        self.reliance.was_refused = self.reliance.is_scout;
        !self.reliance.is_scout
    }

    pub fn into_chains(self) -> Vec<Chain> {
        Arc::into_inner(self.claims).expect("no scout is left").into_chains()
    }

    pub fn is_exhausted(&self) -> bool {
        self.links_left == 0
    }

    /// Traces the arc through `guess`, which is on it to rounding. `step` is a first half length for its links.
    pub fn seed(&mut self, guess: V4, step: f64, shallow: bool) -> Seeded {
        let x = self.system.wrap(guess);
        let jet = self.system.jet(x, false);
        let node = Origin::Guess(Mark::guess(x, jet.unit(Pivot::wedge(&jet.columns))));
        if !self.may_add() || !node.tangent.is_finite() || self.is_exhausted() {
            return Seeded::Failed;
        }
        let step = step.max(steer::FIRST_STEP * self.limits.resolution);
        let mut walker = Walker {
            node,

            metric: jet.metric,
            bend: V4::ZERO,
            box_step: step,
            band_step: if shallow { step } else { 0.0 },
            on_band: shallow,
            ideal_step: step,
            trend: 1.0,
            patience: [steer::PATIENCE; 2],
            step_when_patient: 0.0,
            crease_failures: 0,
            to_contact: 0.0,
        };
        // A seed must clear the floor at which chains stop, or their last crumbs would seed one another for ever.
        let first = match self.advance(&mut walker, 4.0 * self.limits.resolution) {
            Ok(link) => link,
            Err(outcome) => return outcome,
        };
        if self.claims.touch(self.system, first.from()) {
            return Seeded::Known;
        }
        let (mut backward, mut ahead) = (Walker { metric: jet.metric, ..walker }, Walk::of(first));
        let far = self.walk(&mut walker, &mut ahead);
        let mut behind = ahead.backwards();
        let near = if ahead.is_closed() { Stop::default() } else { self.walk(&mut backward, &mut behind) };
        let chain = Chain::new(self.system, [behind, ahead], [near, far]);
        Arc::get_mut(&mut self.claims).expect("no scout is left").add(self.system, chain);
        Seeded::Traced
    }

    /// Adds links until the arc ends.
    fn walk(&mut self, walker: &mut Walker, walk: &mut Walk) -> Stop {
        loop {
            if let Some(is_outside) = self.ends(walk) {
                return Stop { is_outside, to_contact: walker.to_contact };
            }
            walker.node = Origin::Node(walk.end().wrapped(self.system));
            let goes_on = !self.is_exhausted() && self.settings.interrupted().is_none();
            if !(goes_on && self.advance(walker, self.limits.resolution).is_ok_and(|link| walk.push(self.system, link)))
            {
                return Stop { is_outside: false, to_contact: walker.to_contact };
            }
            self.links_left = self.links_left.saturating_sub(1);
            self.limits =
                self.limits.among(steer::LINK_BUDGET.saturating_sub(self.links_left) / steer::LINKS_TO_A_SPECK);
        }
    }

    /// If the chain ends in its last link, which is then cut short at its home or a known end: whether that is outside.
    fn ends(&self, walk: &mut Walk) -> Option<bool> {
        let (system, link) = (self.system, walk.last()?);
        let known = self.claims.ends(!self.domain.contains(link.claim())).map(|end| end.near(system, link.centre()));
        let met = known
            .filter(|end| link.ahead(end) > 0.0 && link.touches(end))
            .min_by(|a, b| link.ahead(a).total_cmp(&link.ahead(b)));
        if let Some(home) =
            walk.home(system).filter(|home| met.is_none_or(|end| link.ahead(home.node()) <= link.ahead(&end)))
        {
            walk.close(home);
            return Some(false);
        }
        if let Some(end) = met {
            walk.stop_at(end);
            return Some(!self.domain.meets(end.enclosure()));
        }
        let ahead =
            Cell { bounds: link.to().wrapped(system).enclosure(), piece: system.locate(system.wrap(link.to().x)) };
        // The tail of a fold goes on from here, to a tip that no link can reach.
        if system.is_self && self.folds.exclude(system, &self.limits, ahead).is_err() {
            return Some(false);
        }
        // An arc that stays close to the boundary is followed, because cells could not be told apart from it.
        let margin = (link.claim().hi - link.claim().lo) * steer::EXIT_SHARE
            + link.slack * steer::EXIT_GAPS
            + link.to().error * 2.0;
        (!self.domain.meets(Aabb::around(link.to().x, margin))).then_some(true)
    }

    /// The next link: a box where boxes make headway, and a band where the surfaces are nearly parallel.
    fn advance(&mut self, walker: &mut Walker, floor: f64) -> Result<Link, Seeded> {
        let mut impatient = walker.patience[0] == 0;
        if impatient {
            // Boxes that shrink or grow quickly are near a singular point, where bands do no better.
            let steady = (steer::STEADY).contains(&(walker.box_step / walker.step_when_patient));
            walker.step_when_patient = walker.box_step;
            walker.patience[0] = walker.patience[1];
            impatient = steady
                && 2.0 * steer::BAND_COST * walker.box_step
                    < self.start(walker).longest_step(self.system, self.system.locate(walker.node.x));
        }
        let stride = if walker.on_band {
            let mut probe = Walker { box_step: walker.band_step / steer::BAND_COST, ..*walker };
            self.try_box(&mut probe).ok().filter(|stride| !stride.shallow).inspect(|_| *walker = probe)
        } else {
            self.next_box(walker, floor)
        };
        if !(matches!(walker.node, Origin::Node(_)) || walker.on_band)
            && stride.as_ref().is_none_or(|stride| stride.shallow)
        {
            // Such seeds come in crowds, which one chart settles together.
            return Err(Seeded::Failed);
        }
        self.stop_at_contact(walker, stride.as_ref())?;
        let sure = stride.is_some();
        if !sure || impatient {
            let step = walker.band_step.max(2.0 * steer::BAND_COST * walker.box_step * f64::from(!walker.on_band));
            let least = if sure { 0.5 * steer::BAND_COST * walker.box_step } else { floor };
            let (system, limits) = (self.system, &self.limits);
            match band_link(system, limits, &walker.node, [least, step], &mut self.work) {
                // Round a pole an arc can wind on for thousands of bands without moving. It is left to the contact there.
                BandOutcome::Link(link, _) if !sure && motion(system, &link) < limits.resolution => {
                    return Err(Seeded::Failed);
                }
                BandOutcome::Link(link, next_step) => {
                    (walker.band_step, walker.on_band, walker.patience) = (next_step, true, [steer::PATIENCE; 2]);
                    self.links_left = self.links_left.saturating_sub(steer::BAND_COST as usize);
                    let metric = self.system.jet(link.to().x, false).metric;
                    return Ok(walker.passed(*link, metric));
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
                walker.box_step = walker.band_step / steer::BAND_COST;
                let stride = self.next_box(walker, floor);
                self.stop_at_contact(walker, stride.as_ref())?;
                stride
            }
            stride => stride,
        };
        let stride = stride.ok_or(Seeded::Failed)?;
        walker.on_band = false;
        walker.patience[0] = walker.patience[0].saturating_sub(1);
        // Towards a singular point each box is a steady share of the last, and one of the same size would fail.
        let ideal = walker.box_step / stride.usage.clamp(0.4, 2.0);
        let trend = ideal / walker.ideal_step;
        walker.box_step = ideal * trend.max(walker.trend).clamp(steer::STEEPEST_TREND, 1.0);
        (walker.ideal_step, walker.trend) = (ideal, trend);
        Ok(walker.passed(stride.link, stride.metric))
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

    /// A metric that makes boxes as narrow as the arc is slow, where it winds round a pole and its angle leads.
    fn polar_metric(&self, walker: &Walker) -> Option<V4> {
        let (system, node) = (self.system, &walker.node);
        let pace = system.pace(system.locate(node.x));
        let is_slow = |k: usize| walker.metric[k] < steer::SLOW_METRIC * pace[k] * pace[k];
        let lead = self.start(walker).lead();
        let speed = is_slow(lead).then(|| system.velocity(&system.jet(node.x, false), node.tangent).length())?;
        let narrowing = (steer::POLAR_ROOM * speed).powi(2);
        (narrowing > steer::TINY && narrowing < 1.0)
            .then(|| V4::from_fn(|k| walker.metric[k] / if is_slow(k) { 1.0 } else { narrowing }))
    }

    fn next_box(&mut self, walker: &mut Walker, floor: f64) -> Option<Stride> {
        if let Some(metric) = self.polar_metric(walker) {
            let mut probe = Walker { metric, bend: V4::ZERO, ..*walker };
            if let Some(stride) = self.shrinking_box(&mut probe, floor.max(walker.box_step / steer::POLAR_SHRINK)) {
                walker.box_step = probe.box_step;
                return Some(stride);
            }
        }
        self.shrinking_box(walker, floor)
    }

    fn shrinking_box(&mut self, walker: &mut Walker, floor: f64) -> Option<Stride> {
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
        let mut outcome =
            start.stride(system, (start.region(system, walker.box_step, lead), lead), gap, &mut self.work);
        let straddles = self.work.straddles(system.active);
        if !straddles.contains(&true) {
            return outcome;
        }
        if outcome.is_err() && walker.crease_failures >= 2 {
            // At a crease only the derivative across it jumps, and the minor that leaves that one out is continuous.
            let speeds = start.node.tangent * start.node.tangent * start.metric;
            let across = V4::from_fn(|k| if straddles[k] { speeds[k] } else { 0.0 });
            if across.largest() > steer::ACROSS_CREASE {
                lead = across.largest_lane();
            }
            let mut region = Start { bend: V4::ZERO, ..start }.region(system, walker.box_step, lead);
            for _ in 0..4 {
                match start.stride(system, (region, lead), gap, &mut self.work) {
                    Err(Failure { growth: Some(growth), .. }) => {
                        region.radius = region.radius * (growth * steer::CREASE_GROWTH).max(V4::ONE)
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

/// How far a link leads in model space.
fn motion(system: &System, link: &Link) -> f64 {
    (system.jet(link.to().x, false).position - system.jet(link.from().x, false).position).length()
}

impl Walker {
    fn passed(&mut self, link: Link, metric: V4) -> Link {
        let chord = link.to().x - link.from().x;
        let bend = (link.to().tangent - link.from().tangent) * (chord * chord).dot(metric).sqrt().recip();
        (self.bend, self.metric) = (if bend.is_finite() { bend } else { V4::ZERO }, metric);
        link
    }
}
