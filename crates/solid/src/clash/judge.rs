//! Decides how one pair of solids lies. See "Contacts" in docs/proofs/solid.md.

use certisect_geometry::{Reason, Settings};
use certisect_space::vector::{add, scale};

use super::finding::{Finding, Relation};
use super::parting::{Parted, Parting, Stuck};
use super::witness::Witness;
use crate::cubic::Position;
use crate::instance::Instance;
use crate::proof::allowance::ball;
use crate::proof::clearance::clearance;
use crate::proof::pair::Pair;
use crate::proof::ray::is_inside;
use crate::proof::tile::Tile;
use crate::steer::{CONTACT_CUTS, RAYS, SLITS, WALL_SAVING, WALL_STEP};

pub(super) struct Judge<'a> {
    pub solids: [usize; 2],
    pub instances: [&'a Instance; 2],
    pub clearance: f64,
    pub gap: f64,
    pub tolerance: f64,
    /// What the thinnest walls allow in place of the tolerance. It goes by the size of the smaller solid.
    pub resolution: f64,
    pub settings: &'a Settings,
}

impl Judge<'_> {
    /// None if the solids are proved further apart than the clearance and the gap.
    pub fn judge(&self) -> Option<Finding> {
        if let Some(reason) = self.settings.interrupted() {
            return Some(self.unresolved((ball(self.instances[0].part.boundary.bounds).0, reason)));
        }
        let parts = self.instances.map(|instance| &*instance.part);
        let pair = Pair::new(parts.map(|part| &part.boundary), self.instances.map(|instance| &instance.frame));
        let mut witness = Witness { pair: &pair, parts, gap: self.gap, best: None };
        let slits = pair.sides[0].slit + pair.sides[1].slit + 4.0 * pair.rounding;
        let (mut stuck, mut inner) = ((Position::default(), Reason::Precision), None);
        let thicknesses = self.thicknesses(slits);
        for (level, &thickness) in thicknesses.iter().enumerate() {
            let cuts = CONTACT_CUTS[usize::from(level + 1 == thicknesses.len())];
            let mut parted = Parting::new(&mut witness, thickness).run(cuts, self.settings);
            if level == 0 && parted.is_err() && witness.best.is_none() {
                witness.probe_broadly(|| self.settings.interrupted().is_none());
                // Walls can fail between boundaries that are near each other, and yet apart.
                let apart = witness
                    .best
                    .is_none()
                    .then(|| pair.separation([0.0; 2], self.tolerance + 2.0 * slits, &[], self.settings).lower);
                parted = apart
                    .filter(|&lower| lower > 0.0 && lower.is_finite())
                    .map_or(parted, |lower| Ok(Parted::Apart(lower)));
            }
            match parted.map(|parted| (self.nesting(&mut witness, &parted), parted)) {
                Ok((Ok(()), parted)) => return self.measure(&pair, &parted, slits),
                Ok((Err((place, side)), _)) => (stuck, inner) = ((place, Reason::Precision), side),
                Err(place) => stuck = place,
            }
            if level + 1 == thicknesses.len() {
                witness.probe_broadly(|| self.settings.interrupted().is_none());
            }
            if let Some(ball) = witness.clash() {
                let (finding, depth) = (self.finding(Relation::Clash, ball.centre()), Some(ball.diameter()));
                return Some(Finding { depth, inner, ..finding });
            }
        }
        Some(self.unresolved(stuck))
    }

    /// Walls as thick as a coarse gap, the worst slit anywhere or the tolerance of a large pair would reach across small
    /// features. So thin ones come first.
    fn thicknesses(&self, slits: f64) -> Vec<f64> {
        let [fine, thickest] = [self.resolution, self.tolerance].map(|room| SLITS * slits + room + 2.0 * self.gap);
        let fine = if WALL_SAVING * fine < thickest { fine } else { thickest };
        let thinner = (1..=2).rev().map(|steps| fine / WALL_STEP.powi(steps));
        let thinner = thinner.filter(|&thickness| thickness > self.tolerance.min(WALL_SAVING * self.resolution));
        thinner.chain((fine < thickest).then_some(fine)).chain([thickest]).collect()
    }

    fn finding(&self, relation: Relation, place: Position) -> Finding {
        let (solids, position) = (self.solids, self.instances[0].frame.to_model(place));
        Finding {
            solids,
            relation,
            distance: [0.0; 2],
            position,
            depth: None,
            gap: self.gap,
            closest: None,
            inner: None,
            reason: None,
        }
    }

    fn unresolved(&self, (place, reason): Stuck) -> Finding {
        Finding { distance: [0.0, f64::INFINITY], reason: Some(reason), ..self.finding(Relation::Unresolved, place) }
    }

    /// Proves that every shell of each solid is outside the other, once the boundaries are parted.
    ///
    /// Otherwise it looks for a clash, and gives a place and the side that is proved wholly inside the other, if one is.
    fn nesting(&self, witness: &mut Witness, parted: &Parted) -> Result<(), (Position, Option<usize>)> {
        let (pair, parts) = (witness.pair, witness.parts);
        let shift = if let Parted::ByWalls(displacement, _) = parted { displacement.length() } else { 0.0 };
        let locate = |side: usize, tile: &Tile| {
            let (other, point) = (pair.sides[1 - side], pair.into[1 - side].point(pair.sample(side, tile)));
            let room = pair.sides[side].distance_to_face(tile.skin, &tile.sample) + pair.rounding;
            (room.is_finite() && clearance(other, point, shift + room).lower > shift + room).then_some(())?;
            is_inside(other, point, pair.rounding)
        };
        let (mut place, mut outside, mut inside) = (None, [0; 2], [0; 2]);
        for side in 0..2 {
            let other = pair.into[side].bounds(&pair.out_of[1 - side].bounds(&pair.sides[1 - side].tight_bounds()));
            for mut tiles in parts[side].tiles_by_shell().into_iter() {
                // The tiles that are furthest from the other solid's box need no ray.
                let away = |tile: &Tile| crate::guess::foot::distance_to_box(&other, tile.sample.position);
                let furthest = (0..tiles.len()).max_by(|&i, &j| away(tiles[i]).total_cmp(&away(tiles[j])));
                furthest.into_iter().for_each(|index| tiles.swap(0, index));
                let mut spread = tiles.iter().step_by(tiles.len().div_ceil(RAYS).max(1));
                match spread.find_map(|&tile| Some((tile, locate(side, tile)?))) {
                    Some((_, false)) => outside[side] += 1,
                    Some((tile, true)) => {
                        (place, inside[side]) = (Some(pair.sample(side, tile)), inside[side] + 1);
                        let _ = witness.clash().is_some() || witness.probe_behind(side, tile);
                    }
                    None if tiles.is_empty() => outside[side] += 1,
                    None => place = place.or(Some(pair.sample(side, tiles[0]))),
                }
            }
        }
        let is_within = |&side: &usize| {
            shift == 0.0 && inside[side] == parts[side].shells && outside[1 - side] == parts[1 - side].shells
        };
        place.map_or(Ok(()), |place| Err((place, (0..2).find(is_within))))
    }

    /// The finding for solids that are proved not to clash.
    fn measure(&self, pair: &Pair, parted: &Parted, slits: f64) -> Option<Finding> {
        let cutoff = self.clearance.max(self.gap);
        let (least, depth, hints) = match parted {
            Parted::Apart(reach) if *reach >= cutoff => return None,
            Parted::Apart(reach) => (*reach, 0.0, &[][..]),
            Parted::ByWalls(displacement, hints) => (0.0, 2.0 * displacement.length(), &hints[..]),
        };
        let hints: Vec<[&Tile; 2]> = hints.iter().map(|tiles| tiles.each_ref().map(|tile| &**tile)).collect();
        let found = pair.separation([self.gap + slits, cutoff], self.tolerance + 2.0 * slits, &hints, self.settings);
        let (lower, upper) = (found.lower.max(least), found.upper);
        if lower > cutoff {
            return None;
        }
        let reason = (!found.is_settled).then(|| self.settings.interrupted().unwrap_or(Reason::WorkLimit));
        let Some(feet) = found.feet else {
            return Some(self.unresolved((ball(pair.sides[0].bounds).0, reason.unwrap_or(Reason::Degenerate))));
        };
        let place = scale(add(feet[0].1.position, pair.out_of[1].point(feet[1].1.position)), 0.5);
        // Boundaries that are apart leave no room for a ball.
        let (relation, gap) = match reason {
            None if lower <= self.gap => {
                (Relation::Contact, self.gap.max(upper).max(if lower > 0.0 { 0.0 } else { depth }))
            }
            _ if lower > self.gap || lower > 0.0 && lower <= self.clearance => (Relation::Near, self.gap),
            _ => (Relation::Unresolved, self.gap),
        };
        let closest =
            Some([0, 1].map(|side| (feet[side].0, self.instances[side].frame.to_model(feet[side].1.position))));
        Some(Finding { distance: [lower, upper], gap, closest, reason, ..self.finding(relation, place) })
    }
}
