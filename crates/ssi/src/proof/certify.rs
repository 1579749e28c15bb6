//! The error bound of one span (*Span* in `docs/proofs.md`).

use std::array::from_fn;
use std::cell::OnceCell;

use certisect_geometry::CurveKind;
use certisect_interval::counted::{Bound, V4, centred, up, worst};
use certisect_space::Aabb;
use certisect_taylor::Univariate;

use crate::fit::Fitter;
use crate::proof::bezier::{Bezier, Chebyshev, Lanes, Powers};
use crate::proof::chain::Chain;
use crate::proof::leg::Leg;
use crate::proof::link::{Link, Proof};
use crate::proof::node::Mark;
use crate::proof::span::Span;
use crate::proof::strand::Strand;
use crate::proof::system::compose::{Composition, Station};
use crate::proof::system::{Jet, Piece};
use crate::steer;

/// A point of the curve with its derivative by the span's parameter, in the unknowns and in model space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub x: V4,
    pub slope: V4,
    pub position: V4,
    pub velocity: V4,
}

/// A guessed span, with bounds of how well its two curves agree with the surfaces.
pub(super) struct Draft {
    piece: Piece,
    params: Bezier,
    model: Bezier,
    pub powers: Powers,
    /// The distance from the model curve to the first surface at the parameter curve.
    pub drift: f64,
    /// The equations along the parameter curve.
    pub residual: Chebyshev,
    equations: Lanes,
}

impl Draft {
    pub fn strand(&self, error: V4, lead: usize) -> Strand {
        let mut strand = Strand::new(self.piece, self.powers.centre, from_fn(|k| self.powers.series(k)), lead);
        strand.error = (strand.error + error).up();
        strand
    }
}

/// One end of the legs that a span stands for.
struct Tip<'a> {
    link: &'a Link,
    leg: &'a Leg,
    node: Mark,
    distance: OnceCell<V4>,
}

impl Tip<'_> {
    /// Holds the solution at the end, and tightly in the unknown `lead`. A cut only names a slice of its own link.
    fn enclosure(&self, fitter: &Fitter, lead: usize) -> Aabb {
        let distance = || *self.distance.get_or_init(|| fitter.distance_at(self.link, self.leg, self.node.x));
        let mut enclosure = self.node.enclosure();
        if lead == self.link.lead {
            for k in (0..4).filter(|&k| k != lead) {
                (enclosure.lo[k], enclosure.hi[k]) = (f64::NEG_INFINITY, f64::INFINITY);
            }
            enclosure
        } else {
            enclosure.inflated(distance())
        }
    }
}

impl Fitter<'_> {
    pub fn sample(&self, jet: &Jet, x: V4, slope: V4) -> Sample {
        Sample { x, slope, position: jet.position, velocity: self.system.velocity(jet, slope) }
    }

    /// One draft through guesses along the legs, and how far the arc can be from it.
    pub(super) fn enclose_boxes(
        &mut self,
        chain: &Chain,
        legs: &[Leg],
        (samples, level): ([Sample; 4], V4),
        band: Option<V4>,
    ) -> Option<(Draft, V4)> {
        let snap = legs.iter().fold(legs[0].snap, |snap, leg| snap.min(leg.snap));
        let draft = self.draft(legs[0].piece, samples, snap, band)?;
        let distance = self.distance_to_arc(chain, legs, &draft, level)?;
        Some((draft, distance))
    }

    /// One span that stands for the arc along the legs.
    pub fn span_of_legs(&mut self, chain: &Chain, legs: &[Leg], guess: ([Sample; 4], V4), band: V4) -> Option<Span> {
        let (draft, distance) = self.enclose_boxes(chain, legs, guess, Some(band))?;
        self.span(&draft, distance)
    }

    /// Interpolates four samples.
    ///
    /// With a `band` the curve is for the result, and is kept in the domain. Control points within `snap` or the band
    /// outside it are put on its edge, and the others too if the curve itself would leave.
    pub(super) fn draft(&mut self, piece: Piece, samples: [Sample; 4], snap: V4, band: Option<V4>) -> Option<Draft> {
        let (system, walls) = (self.system, self.system.ranges());
        let mut params = Bezier::hermite(samples.map(|s| s.x), samples.map(|s| s.slope));
        if let Some(band) = band.filter(|_| !walls.contains(params.bounds())) {
            let (inside, reach) = (params.0.map(|control| control.max(walls.lo).min(walls.hi)), (snap + band) * 2.0);
            for (control, inside) in params.0.iter_mut().zip(inside) {
                *control =
                    V4::from_fn(|k| if (inside[k] - control[k]).abs() <= reach[k] { inside[k] } else { control[k] });
            }
            if !params.stays_within(&walls) {
                params = Bezier(inside);
            }
        }
        let model = Bezier::hermite(samples.map(|s| s.position), samples.map(|s| s.velocity));
        let (powers, model_powers) = (params.powers(), model.powers());
        let offsets: [Univariate; 4] = [powers.series(0), powers.series(1), powers.series(2), powers.series(3)];
        let station = Station {
            piece,
            centre: powers.centre,
            anchor: model_powers.centre,
            precise: self.limits.tolerance < steer::PRECISE * self.limits.rounding,
        };
        let strayed = self.strayed(&station, &params, &offsets, snap)?;
        let mut composition = Composition::new();
        for side in 0..2 {
            system.compose_position(&station, side, &offsets, &mut composition);
            composition.positions[side].iter_mut().for_each(|coordinate| coordinate.widen(strayed[side]));
        }
        system.compose_equations(&station, &offsets, &mut composition);
        let equations = Lanes::new(&composition.equations);
        let residual = equations.chebyshev();
        let drift = Chebyshev::new(&composition.positions[0], Some(&model_powers)).bound().truncated().length_up();
        (drift + residual.bound().sum()).is_finite().then_some(Draft {
            piece,
            params,
            model,
            powers,
            drift,
            residual,
            equations,
        })
    }

    /// How far the arc is from a draft in each unknown, both ways. `level` is the form that is affine in its parameter.
    pub(super) fn distance_to_arc(&self, chain: &Chain, legs: &[Leg], draft: &Draft, level: V4) -> Option<V4> {
        let (start, end) = (level.dot(legs[0].from.x), level.dot(legs[legs.len() - 1].to.x));
        let parameter = |x: V4| (2.0 * (level.dot(x) - start) / (end - start) - 1.0).clamp(-1.0, 1.0);
        let (mut total, mut from, hull) = (V4::ZERO, -1.0f64, draft.params.bounds());
        let tips = [(&legs[0], legs[0].from), (&legs[legs.len() - 1], legs[legs.len() - 1].to)]
            .map(|(leg, node)| Tip { link: &chain.links[leg.link], leg, node, distance: OnceCell::new() });
        let mut groups = legs.chunk_by(|a, b| a.link == b.link).peekable();
        while let Some(group) = groups.next() {
            let (link, shift) = (&chain.links[group[0].link], group[0].shift);
            let Proof::Box(proof) = &link.proof else { return None };
            let nodes = [group[0].from, group[group.len() - 1].to];
            let to = if groups.peek().is_some() { parameter(nodes[1].x).max(from) } else { 1.0 };
            // A little overlap lets each link's stretch of the curve pass its nodes.
            let overlap = steer::LINK_OVERLAP * (link.claim.hi[link.lead] - link.claim.lo[link.lead]).abs()
                / nodes[0].tangent[link.lead].abs();
            let overlap = (overlap * (level.dot(nodes[0].tangent) / (end - start)).abs()).min(steer::SPAN_OVERLAP);
            let range = [(from - overlap).max(-1.0), (to + overlap).min(1.0)];
            let (middle, radius) = centred(range[0], range[1]);
            let (mut bounds, mut ends) = draft.powers.over(middle, radius);
            for (side, reached) in [from - overlap <= -1.0, to + overlap >= 1.0].into_iter().enumerate() {
                if reached {
                    ends[side] = Aabb { lo: draft.params.end(side), hi: draft.params.end(side) };
                }
            }
            let inner = proof.line.region.inner(self.system.fuzz * 2.0);
            let inner = Aabb { lo: inner.lo - shift, hi: inner.hi - shift };
            if !inner.contains(bounds) {
                let halves = [centred(range[0], middle), centred(middle, range[1])];
                let halves = halves.map(|(middle, radius)| draft.powers.over(middle, radius).0);
                bounds = halves[0].union(halves[1]);
            }
            if !inner.contains(bounds) {
                return None;
            }
            // Whatever of the link's arc lies past the curve's end is within its slope of the last point.
            let (k, rising) = (link.lead, link.direction() > 0.0);
            let shortfall = [0, 1].map(|side| match (side == 1) == rising {
                true => nodes[side].x[k] - ends[side].lo[k] + nodes[side].error[k],
                false => ends[side].hi[k] - nodes[side].x[k] + nodes[side].error[k],
            });
            let shortfall = worst(worst(shortfall[0], shortfall[1]), 0.0) + 2.0 * self.system.fuzz[k];
            // Whatever of the curve lies past an end of the legs is as near to that end.
            let overrun = [0, 1].map(|side| {
                let (tip, sign) = (&tips[side], if (side == 1) == rising { 1.0 } else { -1.0 });
                let (end, outer) = (tip.enclosure(self, k), proof.line.region.outer().inflated(self.system.fuzz));
                let past = |hull: Aabb| if sign > 0.0 { hull.hi[k] - end.lo[k] } else { end.hi[k] - hull.lo[k] };
                let rough = past(bounds.intersection(hull));
                if !(Aabb { lo: outer.lo - shift, hi: outer.hi - shift }).meets(end) {
                    0.0
                } else if rough <= shortfall + end.hi[k] - end.lo[k] {
                    rough
                } else {
                    rough.min(past(draft.params.part(range).bounds().inflated(draft.params.rounding())))
                }
            });
            let shortfall = worst(shortfall, up(worst(worst(overrun[0], overrun[1]), 0.0)));
            let distance = match radius < steer::SHORT_LINK {
                // Towards a singular point the links amplify more and more, but at a node the residual vanishes.
                true => {
                    let Lanes { terms, error } = &draft.equations.part(range);
                    proof.precondition(terms, *error)
                }
                false => V4::splat(f64::INFINITY),
            };
            let distance =
                proof.distance(distance.min(proof.precondition(&draft.residual.terms, draft.residual.error)));
            total = total.worst(distance + (proof.slope.abs() + proof.slope_spread) * shortfall);
            from = to;
        }
        Some((total + self.system.fuzz).up())
    }

    /// The span, given how far in each unknown the curve that it stands for can be from it.
    pub(super) fn span(&mut self, draft: &Draft, distance: V4) -> Option<Span> {
        let (system, distance) = (self.system, distance * self.system.mask());
        let room = system.steps(draft.piece, self.limits.tolerance);
        let (own, snap) = (system.piece_box(draft.piece), self.snap(draft.piece));
        let room = room.min((own.hi - own.lo) * steer::SPEED_ROOM);
        let (margin, room, speeds) = steer::ROOM_SHARES.into_iter().find_map(|share| {
            let (margin, room) =
                (distance * 2.0 + snap * (steer::SPEED_SNAPS * share) + system.fuzz * 4.0, room * share);
            let region = draft.params.bounds().inflated((margin + room).up()).region();
            Some((margin, room, system.image(&region, None, &mut self.work)?.1))
        })?;
        let position_speeds = if system.active == 4 { V4([speeds[0], speeds[1], 0.0, 0.0]) } else { speeds };
        let second_surface = if system.active == 4 { draft.residual.bound().truncated().length_up() } else { 0.0 };
        // Later cuts round the parameters, and this is the last place that knows their speeds.
        let allowance = speeds.dot(system.fuzz) * 2.0;
        let error = Bound::counted(
            draft.drift + worst(second_surface, position_speeds.dot(distance)) + allowance + system.weld,
        );
        error.is_finite().then_some(Span {
            model: draft.model,
            params: draft.params,
            piece: draft.piece,
            ranges: system.ranges(),
            error,
            // Both surfaces are within the error of the span, if both have parameters.
            gap: if system.active == 4 { error * 2.0 } else { Bound::INFINITE },
            speeds,
            margin: margin - distance,
            room,
            tolerance: self.limits.tolerance,
            breadth: error.get(),
            sources: [0, 0],
            has_parameters: [0, 1].map(|side| system.has_parameters(side)),
            kind: CurveKind::Transversal,
            is_arc: false,
            may_repeat: false,
            is_line: false,
        })
    }
}

#[cfg(test)]
pub(crate) mod tests;
