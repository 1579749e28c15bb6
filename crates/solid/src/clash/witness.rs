//! Looks for a large ball inside two solids. Every place is a guess, which [`Ball`] proves.

use certisect_space::ranges::meet;
use certisect_space::vector::{add, distance, dot, norm, scale, sub, unit};

use crate::cubic::Position;
use crate::guess::direction::{lowest, parting};
use crate::guess::foot::Foot;
use crate::part::Part;
use crate::proof::ball::Ball;
use crate::proof::clearance::clearance;
use crate::proof::pair::Pair;
use crate::proof::tile::Tile;
use crate::steer::{BROAD_PROBES, GROWTH_STEPS, PROBE_STEP};

pub(super) struct Witness<'a> {
    pub pair: &'a Pair<'a>,
    pub parts: [&'a Part; 2],
    /// A ball must be wider than this to be a clash.
    pub gap: f64,
    /// The largest so far.
    pub best: Option<Ball>,
}

impl Witness<'_> {
    pub fn clash(&self) -> Option<Ball> {
        self.best.filter(|ball| ball.diameter() > self.gap)
    }

    fn outward(&self, side: usize, skin: usize, foot: &Foot) -> Position {
        self.pair.out_of[side]
            .direction(self.parts[side].outward(skin, self.pair.sides[side].skins[skin].normal(foot.at)))
    }

    /// Distances from a face at which a ball might be, from a quarter of `size` down to where none would count.
    fn depths(&self, size: f64) -> impl Iterator<Item = f64> + use<> {
        let least = (self.gap / 4.0).max(4.0 * self.pair.rounding).max(1e-8 * size);
        std::iter::successors(Some(size / 4.0), |depth| Some(depth / PROBE_STEP))
            .take_while(move |&depth| depth > least)
    }

    /// Tries the places that lie behind the faces of both tiles. They must cross, or come within `reach`.
    pub fn probe(&mut self, tiles: [&Tile; 2], reach: f64) {
        let (pair, skins) = (self.pair, [0, 1].map(|side| self.pair.skin(side, tiles[side])));
        let (apart, feet) = pair.feet(tiles, 6);
        let mut starts = Vec::new();
        if apart <= reach {
            let normals = [0, 1].map(|side| self.outward(side, feet[side].0, &feet[side].1));
            starts.push((feet[0].1.position, add(normals[0], normals[1]), feet.map(|foot| foot.1.at)));
        }
        for side in 0..2 {
            let (sample, normal) =
                (pair.sample(side, tiles[side]), self.outward(side, tiles[side].skin, &tiles[side].sample));
            let foot = skins[1 - side].foot(pair.into[1 - side].point(sample), tiles[1 - side].sample.at);
            let (other, position) =
                (self.outward(1 - side, tiles[1 - side].skin, &foot), pair.out_of[1 - side].point(foot.position));
            if foot.arc.is_none() && dot(sub(position, sample), other) > -reach {
                starts.push((
                    sample,
                    normal,
                    std::array::from_fn(|k| if k == side { tiles[k].sample.at } else { foot.at }),
                ));
            }
        }
        for (start, outward, at) in starts.into_iter().filter(|start| norm(start.1) > 1e-7) {
            for depth in self.depths(skins[0].size().min(skins[1].size())) {
                let centre = sub(start, scale(unit(outward), depth));
                let is_behind = |side: usize| {
                    let foot = skins[side].foot(pair.into[side].point(centre), at[side]);
                    let height = dot(
                        sub(pair.out_of[side].point(foot.position), centre),
                        self.outward(side, tiles[side].skin, &foot),
                    );
                    foot.arc.is_none() && height > skins[side].margin() + pair.rounding
                };
                if is_behind(0) && is_behind(1) && self.offer(centre) {
                    return;
                }
            }
        }
    }

    /// Tries the places behind one tile. Returns whether a ball was found.
    pub fn probe_behind(&mut self, side: usize, tile: &Tile) -> bool {
        let (start, outward) = (self.pair.sample(side, tile), self.outward(side, tile.skin, &tile.sample));
        self.depths(self.pair.skin(side, tile).size()).any(|depth| self.offer(sub(start, scale(outward, depth))))
    }

    /// Tries behind tiles all over the place where the solids' boxes meet.
    pub fn probe_broadly(&mut self, go_on: impl Fn() -> bool) {
        let pair = self.pair;
        for side in 0..2 {
            let other = pair.into[side].bounds(&pair.out_of[1 - side].bounds(&pair.sides[1 - side].tight_bounds()));
            let seeds = pair.sides[side].seeds();
            let near = seeds.tree.select(|bounds| meet(bounds, &other));
            for &index in near.iter().step_by(near.len().div_ceil(BROAD_PROBES).max(1)) {
                if self.clash().is_none() && go_on() {
                    self.probe_behind(side, &seeds.tiles[index]);
                }
            }
        }
    }

    /// Returns whether `centre` is inside both.
    fn offer(&mut self, centre: Position) -> bool {
        let Some(first) = Ball::at(self.pair, centre) else { return false };
        let found = [self.best, Some(first), Ball::at(self.pair, self.grown(centre))];
        self.best = found.into_iter().flatten().max_by(|a, b| a.diameter().total_cmp(&b.diameter()));
        true
    }

    /// Moves a point away from the nearest faces. No step is as long as the distance from them, so it stays inside.
    fn grown(&self, mut centre: Position) -> Position {
        // The nearest points seen, each with the direction away from it.
        let mut obstacles: Vec<(Position, Position)> = Vec::new();
        let measure = |obstacles: &mut Vec<_>, centre: Position, enough: f64| {
            let each = (0..2).filter_map(|side| {
                let near = clearance(self.pair.sides[side], self.pair.into[side].point(centre), enough);
                Some(self.pair.out_of[side].point(near.nearest?.1.position))
            });
            let nearest: Vec<Position> = each.collect();
            obstacles.extend(nearest.iter().map(|&point| (point, unit(sub(centre, point)))));
            nearest.iter().map(|&point| distance(point, centre)).fold(enough, f64::min)
        };
        let (mut radius, mut boldness) = (measure(&mut obstacles, centre, f64::INFINITY), 0.9);
        for _ in 0..GROWTH_STEPS {
            let is_close = |(point, away): &&(Position, Position)| {
                dot(sub(centre, *point), *away) <= radius * (1.0 + boldness / 2.0)
            };
            let aways: Vec<Position> = obstacles.iter().filter(is_close).map(|obstacle| obstacle.1).collect();
            let Some(&first) = aways.first() else { break };
            let direction = parting(|direction| lowest(&aways, direction), first, f64::INFINITY);
            let next = add(centre, scale(direction, boldness * radius));
            let rises = dot(lowest(&aways, direction), direction) > 0.02;
            match rises.then(|| measure(&mut obstacles, next, 2.0 * radius)) {
                Some(wider) if wider > radius => (centre, radius) = (next, wider),
                _ if boldness < 0.1 => break,
                _ => boldness /= 2.0,
            }
        }
        centre
    }
}
