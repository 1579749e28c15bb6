//! Accounts for a curve of simple zeros: it is on a chain, or becomes one, or is reported as a contact.
//!
//! The curve is connected, so one point of it on a chain puts all of it there, up to the chain's ends and the knot
//! lines (*Cover* in `docs/proofs.md`).

use certisect_geometry::CurveKind;
use certisect_interval::counted::V4;

use crate::gap::band::slack;
use crate::gap::planar::Planar;
use crate::proof::slices::{CORE, Root, Window};
use crate::proof::speck::Content;
use crate::proof::strand::{Side, Strand, runs, wall_value};
use crate::proof::tile::Tile;
use crate::proof::trail::Trail;
use crate::steer;
use crate::trace::march::Seeded;

fn middle(range: [f64; 2]) -> f64 {
    0.5 * (range[0] + range[1])
}

impl Planar<'_, '_> {
    /// Fails if the tile must be cut, with `InContact` if that is because the curve runs into a contact.
    pub(super) fn settle_arc(&mut self, tile: &Tile, window: &Window, root: &Root) -> Result<(), Seeded> {
        self.tracer.reliance.met_arc = true;
        let system = self.tracer.system;
        let trail = Trail::of_root(system, window, root);
        let strand = trail.strand();
        let band = (strand.error + strand.rounding()) * 2.0;
        let knots = system.knot_walls(strand.piece);
        let beyond = slack(window, root, self.tracer.limits.gap) + band * 4.0;
        let walls = knots.intersection(system.domain().inflated(beyond));
        for zone in strand.zones([-CORE, CORE], &walls, band) {
            let hugs = |wall: usize| zone.walls >> wall & 1 == 1;
            let off_the_domain = (0..8).any(|wall| hugs(wall) && wall_value(&knots, wall).is_infinite());
            match zone.side {
                Side::Inside => self.settle_inner_stretch(tile, &trail, zone.range, beyond)?,
                Side::Hugging if !off_the_domain => self.settle_on_knot(tile, &trail, zone.range)?,
                // Only what is proved to be outside may be dropped, which is normally all of it.
                Side::Hugging => {
                    for range in runs(&strand.zones(zone.range, &system.domain(), band)) {
                        self.findings.add_stretch(system, strand, range, Content::Possible, &mut self.tracer.work);
                    }
                }
                Side::Outside => {}
            }
        }
        Ok(())
    }

    /// The length in model space of a stretch of a strand.
    pub(super) fn length(&self, strand: &Strand, range: [f64; 2]) -> f64 {
        let position = |t: f64| self.tracer.system.jet_on(strand.piece, strand.point(t), false).position;
        let [start, centre, end] = [range[0], middle(range), range[1]].map(position);
        (centre - start).length() + (end - centre).length()
    }

    fn is_in_contact(&self, strand: &Strand, range: [f64; 2]) -> bool {
        let at = self.chart.coordinates(strand.point(middle(range)));
        self.chart.contact_near(self.tracer.system, at, true, self.tracer.limits.gap).is_some()
    }

    fn seed(&mut self, strand: &Strand, range: [f64; 2]) -> Seeded {
        if self.is_in_contact(strand, range) {
            return Seeded::InContact;
        }
        let step = (strand.derivative(middle(range)) * self.chart.lengths).length() * 0.5 * (range[1] - range[0]);
        self.tracer.seed(strand.point(middle(range)), step, true)
    }

    fn settle_inner_stretch(&mut self, tile: &Tile, trail: &Trail, range: [f64; 2], slack: V4) -> Result<(), Seeded> {
        let (system, strand) = (self.tracer.system, trail.strand());
        let mut pending = vec![(range, false)];
        while let Some((range, seeded)) = pending.pop() {
            if self.tracer.settings.interrupted().is_some() {
                return Err(Seeded::Failed);
            }
            let ends = self.tracer.claims.ends(true).map(|end| end.near(system, strand.centre));
            let mut cuts = ends.filter(|end| strand.touches(end)).map(|end| {
                let (t, lead) = (strand.parameter(end.x), strand.lead);
                let blur =
                    4.0 * (end.error + strand.drift(&end) + strand.error)[lead] / strand.offsets[lead].get(1, 0).abs();
                [t - blur, t + blur]
            });
            if let Some(cut) = cuts.find(|cut| cut[0] < range[1] && cut[1] > range[0]) {
                drop(cuts);
                let cut = [cut[0].max(range[0]), cut[1].min(range[1])];
                if system.domain().meets(strand.bounds(cut)) {
                    self.findings.add_stretch(system, strand, cut, Content::Possible, &mut self.tracer.work);
                }
                pending.extend(
                    [[range[0], cut[0]], [cut[1], range[1]]].into_iter().filter(|r| r[0] < r[1]).map(|r| (r, false)),
                );
                continue;
            }
            drop(cuts);
            if trail.node(middle(range)).is_some_and(|node| self.tracer.claims.hold(system, &node))
                || !strand.bounds(range).meets(tile.bounds().inflated(slack))
            {
                continue;
            }
            if self.length(strand, range) <= 4.0 * self.tracer.limits.speck() {
                self.findings.add_stretch(system, strand, range, Content::Possible, &mut self.tracer.work);
                continue;
            }
            match if seeded { Seeded::Known } else { self.seed(strand, range) } {
                Seeded::Traced => pending.push((range, true)),
                Seeded::InContact => return Err(Seeded::InContact),
                Seeded::Known | Seeded::Failed => self.add_contact(tile, trail, range, CurveKind::Transversal, 0.0),
            }
        }
        Ok(())
    }

    /// On a knot line the piece's own curve need not be the true one, so only boxes that straddle the line can help.
    fn settle_on_knot(&mut self, tile: &Tile, trail: &Trail, range: [f64; 2]) -> Result<(), Seeded> {
        let strand = trail.strand();
        if self.is_boxed(strand, range, steer::BOXED_DEPTH) {
            return Ok(());
        }
        if self.length(strand, range) <= self.tracer.limits.bead() {
            // The chain that crosses here may come later.
            self.findings.doubts.push((strand.clone(), range));
            return Ok(());
        }
        if self.is_in_contact(strand, range) {
            return Err(Seeded::InContact);
        }
        if self.seed(strand, range) != Seeded::Traced || !self.is_boxed(strand, range, steer::BOXED_DEPTH) {
            self.add_contact(tile, trail, range, CurveKind::Transversal, 0.0);
        }
        Ok(())
    }

    fn is_boxed(&self, strand: &Strand, range: [f64; 2], depth: u32) -> bool {
        let claims = &self.tracer.claims;
        let at_middle = || claims.cover_box(strand.piece, strand.bounds([middle(range); 2]));
        let halves = [[range[0], middle(range)], [middle(range), range[1]]];
        claims.cover_box(strand.piece, strand.bounds(range))
            || (depth > 0 && at_middle() && halves.into_iter().all(|half| self.is_boxed(strand, half, depth - 1)))
    }
}
