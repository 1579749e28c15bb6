//! Fits spans to the legs of an arc, each as long as the tolerance allows.

use certisect_geometry::Reason;
use certisect_interval::counted::V4;

use crate::fit::Fitter;
use crate::fit::pacer::Pacer;
use crate::fit::taper::Taper;
use crate::guess::hermite::NODES;
use crate::guess::newton::Pivot;
use crate::proof::certify::Sample;
use crate::proof::chain::Chain;
use crate::proof::leg::Leg;
use crate::proof::span::Span;
use crate::steer;

impl Fitter<'_> {
    pub fn along_boxes(
        &mut self,
        chain: &Chain,
        legs: &[Leg],
        pacer: &mut Pacer,
        band: V4,
        spans: &mut Vec<Span>,
    ) -> Result<(), Reason> {
        let mut remaining: f64 = legs.iter().map(Leg::length).sum();
        let (mut next, mut current, mut taken) = (1, legs[0], Vec::with_capacity(8));
        let mut taper = Taper::default();
        loop {
            if let Some(reason) = self.settings.interrupted() {
                return Err(reason);
            }
            let metric = self.system.jet_on(current.piece(), current.from().x, false).metric;
            let heading = current.from().tangent * metric;
            let straight = |leg: &Leg| {
                heading.dot(leg.to().tangent) > steer::TURN * (leg.to().tangent * leg.to().tangent).dot(metric).sqrt()
            };
            let wanted = pacer.share_of(remaining);
            taken.clear();
            let (mut length, mut rest) = (0.0, None);
            taper.restart();
            for leg in std::iter::once(&current).chain(&legs[next..]) {
                let own = leg.length();
                if !taken.is_empty() && own > steer::SLIVER * length && !straight(leg) {
                    break;
                }
                let link = &chain.links()[leg.link()];
                let chord = link.to().x - link.from().x;
                if !taper.takes((chord * chord).dot(metric).sqrt()) {
                    break;
                }
                if length + own > steer::LONG_ENOUGH * wanted && wanted > 0.0 {
                    if length < steer::SHORT_ENOUGH * wanted {
                        let node = self.cut(link, leg, (wanted - length) / own).ok_or(Reason::Precision)?;
                        let [near, far] = leg.split(node);
                        (length, rest) = (length + near.length(), Some(far));
                        taken.push(near);
                    }
                    break;
                }
                length += own;
                taken.push(*leg);
            }
            let (last, following) = (&chain.links()[taken[taken.len() - 1].link()], legs.get(next + taken.len() - 1));
            if let Some(leg) = following.filter(|_| rest.is_none())
                && let link = &chain.links()[leg.link()]
                // Where the lead changes, a span that ends on the node pays for the node's own error.
                && link.lead() != last.lead()
                && (leg.from().error * metric.map(f64::sqrt)).largest() > steer::PAST_NODE * pacer.target()
                && let Some(node) = self.cut(link, leg, steer::PAST_NODE * (length / leg.length()).min(1.0))
            {
                let [near, far] = leg.split(node);
                (length, rest) = (length + near.length(), Some(far));
                taken.push(near);
            }
            let span = self.span_along(chain, &taken, metric, band);
            let error = span.as_ref().map_or(f64::INFINITY, |span| span.error().get());
            if !taper.is_even() {
                // The shortest link sets the error, until the span is short enough to suit it.
                pacer.keep_trying();
            }
            if taper.is_to_blame(error / pacer.target()) || !pacer.accepts(length, error)? {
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

    fn span_along(&mut self, chain: &Chain, legs: &[Leg], metric: V4, band: V4) -> Option<Span> {
        let guess = self.samples_along(chain, legs, metric);
        guess.and_then(|guess| self.span_of_legs(chain, legs, guess, band)).or_else(|| {
            // Within a snap of a crease, a leg may have the other side's formula, and only its ends can be trusted.
            let chord = legs[legs.len() - 1].to().x - legs[0].from().x;
            let is_short = (chord * chord).dot(metric).sqrt() < steer::STRAIGHT_SHARE * self.limits.tolerance;
            let guess = is_short.then(|| self.samples_of_chord(legs, chord * metric))?;
            self.span_of_legs(chain, legs, guess, band)
        })
    }

    /// Four points on the straight line between the ends of the legs, and the linear form `level`, scaled.
    fn samples_of_chord(&self, legs: &[Leg], level: V4) -> ([Sample; 4], V4) {
        let (first, last) = (legs[0].from().x, legs[legs.len() - 1].to().x);
        let samples = NODES.map(|t| {
            let x = if t == 1.0 { last } else { first + (last - first) * (0.5 + 0.5 * t) };
            self.sample(&self.system.jet_on(legs[0].piece(), x, false), x, (last - first) * 0.5)
        });
        (samples, level * level.abs().largest().recip())
    }

    /// Guesses four points of the arc along the legs, evenly spaced in a linear form, and gives that form.
    pub fn samples_along(&self, chain: &Chain, legs: &[Leg], level_metric: V4) -> Option<([Sample; 4], V4)> {
        let (system, piece) = (self.system, legs[0].piece());
        let (first, last) = (legs[0].from(), legs[legs.len() - 1].to());
        let length: f64 = legs.iter().map(Leg::length).sum();
        let chord = last.x - first.x;
        // A span that is no longer than its ends are uncertain has no direction of its own, and is drawn straight.
        let noise =
            chain.links()[legs[0].link()].to().error * steer::NOISE_ERRORS + system.fuzz * steer::NOISE_ROUNDINGS;
        if (chord * chord).dot(level_metric) <= (noise * noise).dot(level_metric) {
            return Some(self.samples_of_chord(legs, first.tangent * level_metric));
        }
        let level = chord * level_metric;
        let level = level * level.abs().largest().recip();
        let (start, rise) = (level.dot(first.x), level.dot(chord));
        let accuracy = (steer::SAMPLE_SHARE * self.limits.tolerance).min(steer::SAMPLE_ACCURACY * length);
        let mut samples = [Sample { x: V4::ZERO, slope: V4::ZERO, position: V4::ZERO, velocity: V4::ZERO }; 4];
        for (index, t) in NODES.into_iter().enumerate() {
            let fraction = 0.5 + 0.5 * t;
            let (x, jet) = if index == 0 || index == 3 {
                let x = if index == 3 { last.x } else { first.x };
                (x, system.jet_on(piece, x, false))
            } else {
                let value = start + rise * fraction;
                let leg = legs.iter().find(|leg| level.dot(leg.to().x) >= value).unwrap_or(&legs[legs.len() - 1]);
                let guess = leg.guess(level, value);
                let guess = guess
                    + leg.from().tangent
                        * ((rise * fraction - level.dot(guess - first.x)) / level.dot(leg.from().tangent));
                system.correct(Some(piece), guess, level, accuracy)?
            };
            let wedge = Pivot::wedge(&jet.columns);
            samples[index] = self.sample(&jet, x, wedge * (0.5 * rise / level.dot(wedge)));
        }
        Some((samples, level))
    }
}
