//! Fits spans to the legs of an arc, each as long as the tolerance allows.

use certisect_geometry::Reason;

use super::certify::{Draft, Sample};
use super::legs::Leg;
use super::{CONTACT_SHARE, Fitter, PROVED_SHARE};
use crate::bezier::NODES;
use crate::network::Span;
use certisect_interval::counted::V4;

use crate::system::Pivot;
use crate::trace::{Chain, Proof};

/// A span ends before its tangent has turned so far that the cosine is this.
const TURN: f64 = 0.55;

/// The most drafts for one stretch within one pair of pieces; the finest tolerance takes a few hundred.
const MAX_ATTEMPTS: u32 = 20_000;

/// Finds the length at which spans just meet a target, from their errors, which go with the eighth power.
pub(super) struct Pacer {
    target: f64,
    pub length: f64,
    attempts: u32,
    /// The failures since the last span, those in a row that gained little, the last one's error and the first one's length.
    failures: u32,
    stalls: u32,
    last_error: f64,
    first_length: f64,
    /// An error that shorter spans were found not to improve on.
    floor: f64,
    /// Spans in a row that met the target only just, and only after a failure.
    squeezes: u32,
    longest: f64,
    /// Rather than go below this length, spans settle for the error that they have.
    shortest: f64,
}

impl Pacer {
    pub fn new(target: f64, length: f64, shortest: f64) -> Self {
        Self {
            shortest,
            target,
            length,
            attempts: 0,
            failures: 0,
            stalls: 0,
            last_error: f64::INFINITY,
            first_length: length,
            floor: 0.0,
            squeezes: 0,
            longest: 0.0,
        }
    }

    /// The length for the next span, such that what remains is cut evenly.
    pub fn share_of(&self, remaining: f64) -> f64 {
        remaining / (remaining / self.length).ceil().max(1.0)
    }

    /// Whether to keep a span of this length and error. Fails when no length will do.
    pub fn accepts(&mut self, length: f64, error: f64) -> Result<bool, Reason> {
        self.attempts += 1;
        self.longest = self.longest.max(length);
        if self.failures > 0 && length < 1e-13 * self.longest {
            // No span is shorter, so this error is the least there is.
            if !error.is_finite() || self.attempts > MAX_ATTEMPTS {
                return Err(Reason::Precision);
            }
            if error > self.target.max(self.floor) {
                (self.floor, self.length, self.failures, self.stalls) = (2.0 * error, self.first_length, 0, 0);
                return Ok(false);
            }
        }
        let target = self.target.max(self.floor);
        let factor = 0.94 * (target / error).sqrt().sqrt().sqrt();
        if error <= target && self.attempts <= MAX_ATTEMPTS {
            // Spans never shrink after a success, or an error that does not depend on their length would stop them.
            let growth =
                if self.floor > 0.0 { 1.5 } else { factor.clamp(if self.failures == 0 { 1.1 } else { 1.0 }, 4.0) };
            self.length = if factor > 1.3 { self.length.max(length * growth) } else { length * growth };
            // An error that grows along the arc whatever the length would make spans shrink towards one point.
            self.squeezes = if error < 0.9 * target { 0 } else { self.squeezes + u32::from(self.failures > 0) };
            if self.squeezes == 3 {
                (self.floor, self.length, self.squeezes) = (1.3 * target, self.length.max(0.1 * self.longest), 0);
            }
            (self.failures, self.stalls, self.last_error) = (0, 0, f64::INFINITY);
            return Ok(true);
        }
        if self.failures == 0 {
            self.first_length = length;
        }
        self.failures += 1;
        let stalled = error.is_finite() && error > 0.7 * self.last_error;
        self.stalls = if stalled { self.stalls + 1 } else { 0 };
        // A span can turn out longer than was asked for, and the next must still be shorter.
        self.length = length.min(self.length)
            * if stalled {
                0.4
            } else if error.is_finite() {
                factor.clamp(0.2, 0.9)
            } else {
                0.5
            };
        if self.stalls == 4 || (self.length < self.shortest && error.is_finite()) {
            // Rounding, or a width that the contact really has: settle for it at a useful length.
            (self.floor, self.length, self.stalls) = (2.0 * error, self.first_length, 0);
        }
        self.last_error = error;
        if self.failures > 60 || self.attempts > MAX_ATTEMPTS { Err(Reason::Precision) } else { Ok(false) }
    }
}

impl Fitter<'_> {
    /// Spans for consecutive legs; at least one.
    pub(super) fn arc(&mut self, chain: &Chain, legs: &[Leg]) -> Result<Vec<Span>, Reason> {
        let is_band = |leg: &Leg| matches!(chain.links[leg.link].proof, Proof::Band(_));
        let together = |a: &Leg, b: &Leg| {
            let smooth = a.piece == b.piece && a.to.x == b.from.x && (a.walls == 0) == (b.walls == 0);
            smooth && (a.link == b.link || !(is_band(a) || is_band(b)))
        };
        let (mut spans, mut length) = (Vec::new(), f64::INFINITY);
        for group in legs.chunk_by(together) {
            let (first, hugging) = (spans.len(), group[0].walls != 0);
            // A curve that is outside by less than the gap is put on the edge, and no fit can undo that.
            let (domain, pace) = (self.system.domain(), self.system.pace(group[0].piece));
            let outside = |x: V4| ((domain.lo - x).max(x - domain.hi).max(V4::ZERO) * pace).sum();
            let moved = group.iter().flat_map(|leg| [leg.from.x, leg.to.x]).map(outside).fold(0.0, f64::max);
            let tolerance = self.limits.tolerance;
            let target = if hugging { CONTACT_SHARE * tolerance + 4.0 * moved } else { PROVED_SHARE * tolerance };
            let band = group.iter().fold(V4::ZERO, |band, leg| band.max(leg.band));
            match &chain.links[group[0].link].proof {
                Proof::Band(proof) => {
                    let ends = [group[0].from.x, group[group.len() - 1].to.x];
                    let range = ends.map(|x| proof.strand.parameter(x));
                    self.along_strand(&proof.strand, range, Some(ends), (target, band), &mut spans)?;
                }
                Proof::Box(_) => {
                    let mut pacer = Pacer::new(target, length, self.limits.resolution / 256.0);
                    self.along_boxes(chain, group, &mut pacer, band, &mut spans)?;
                    length = (1.25 * pacer.length).max(0.25 * length.min(self.system.size));
                }
            }
            for span in &mut spans[first..] {
                span.gap = certisect_interval::counted::up(span.speeds.dot(band));
                span.may_repeat = hugging;
                let is_doubtful = self.system.meets_doubtful_weld(span.params.bounds().inflated(span.margin));
                span.contact = hugging || is_doubtful || span.error > self.settings.tolerance();
                span.gap = span.gap.max(if is_doubtful { self.system.weld } else { 0.0 });
            }
        }
        Ok(spans)
    }

    fn along_boxes(
        &mut self,
        chain: &Chain,
        legs: &[Leg],
        pacer: &mut Pacer,
        band: V4,
        spans: &mut Vec<Span>,
    ) -> Result<(), Reason> {
        let mut remaining: f64 = legs.iter().map(Leg::length).sum();
        let (mut next, mut current, mut taken) = (1, legs[0], Vec::with_capacity(8));
        loop {
            if let Some(reason) = self.settings.interrupted() {
                return Err(reason);
            }
            let metric = self.system.jet_on(current.piece, current.from.x, false).metric;
            let heading = current.from.tangent * metric;
            let straight =
                |leg: &Leg| heading.dot(leg.to.tangent) > TURN * (leg.to.tangent * leg.to.tangent).dot(metric).sqrt();
            let wanted = pacer.share_of(remaining);
            taken.clear();
            let (mut length, mut rest) = (0.0, None);
            for leg in std::iter::once(&current).chain(&legs[next..]) {
                let own = leg.length();
                if !taken.is_empty() && own > 1e-3 * length && !straight(leg) {
                    break;
                }
                if length + own > 1.03 * wanted && wanted > 0.0 {
                    if length < 0.97 * wanted {
                        let node =
                            self.cut(&chain.links[leg.link], leg, (wanted - length) / own).ok_or(Reason::Precision)?;
                        let [near, far] = leg.split(node);
                        (length, rest) = (length + near.length(), Some(far));
                        taken.push(near);
                    }
                    break;
                }
                length += own;
                taken.push(*leg);
            }
            let span = self
                .enclose_boxes(chain, &taken, metric, Some(band))
                .and_then(|(draft, distance)| self.span(&draft, distance));
            if !pacer.accepts(length, span.as_ref().map_or(f64::INFINITY, |span| span.error))? {
                continue;
            }
            spans.extend(span);
            remaining -= length;
            next += taken.len() - 1;
            current = match rest {
                Some(rest) => rest,
                None if next == legs.len() => return Ok(()),
                None => {
                    next += 1;
                    legs[next - 1]
                }
            };
            remaining = remaining.max(current.length());
        }
    }

    /// One draft through the legs, and how far the arc can be from it.
    pub(super) fn enclose_boxes(
        &mut self,
        chain: &Chain,
        legs: &[Leg],
        level_metric: V4,
        band: Option<V4>,
    ) -> Option<(Draft, V4)> {
        let (system, piece) = (self.system, legs[0].piece);
        let (first, last) = (legs[0].from, legs[legs.len() - 1].to);
        let length: f64 = legs.iter().map(Leg::length).sum();
        let chord = last.x - first.x;
        // A span that is no longer than its ends are uncertain has no direction of its own, and is drawn straight.
        let noise = chain.links[legs[0].link].to.error * 64.0 + system.fuzz * 1e4;
        let resolved = (chord * chord).dot(level_metric) > (noise * noise).dot(level_metric);
        let level = if resolved { chord } else { first.tangent } * level_metric;
        let level = level * level.abs().largest().recip();
        let (start, rise) = (level.dot(first.x), level.dot(chord));
        let accuracy = (1e-3 * self.limits.tolerance).min(1e-7 * length);
        let mut samples = [Sample { x: V4::ZERO, slope: V4::ZERO, position: V4::ZERO, velocity: V4::ZERO }; 4];
        for (index, t) in NODES.into_iter().enumerate() {
            let fraction = 0.5 + 0.5 * t;
            let (x, jet) = if index == 0 || index == 3 || !resolved {
                let x = if index == 3 { last.x } else { first.x + chord * fraction };
                (x, system.jet_on(piece, x, false))
            } else {
                let value = start + rise * fraction;
                let leg = legs.iter().find(|leg| level.dot(leg.to.x) >= value).unwrap_or(&legs[legs.len() - 1]);
                let guess = leg.guess(level, value);
                let guess = guess
                    + leg.from.tangent * ((rise * fraction - level.dot(guess - first.x)) / level.dot(leg.from.tangent));
                system.correct(Some(piece), guess, level, accuracy)?
            };
            let wedge = Pivot::wedge(&jet.columns);
            let slope = if resolved { wedge * (0.5 * rise / level.dot(wedge)) } else { chord * 0.5 };
            samples[index] = self.sample(&jet, x, slope);
        }
        let snap = legs.iter().fold(legs[0].snap, |snap, leg| snap.min(leg.snap));
        let draft = self.draft(piece, samples, snap, band)?;
        let distance = self.distance_to_arc(chain, legs, &draft, level)?;
        Some((draft, distance))
    }
}
