//! Sewn faces in their own coordinates, with what is worked out about them once for all their instances.

use std::array::from_fn;
use std::sync::OnceLock;

use certisect_geometry::Surface;
use certisect_interval::Interval;
use certisect_space::vector::{add, scale, sub, unit};
use rayon::prelude::*;

use crate::cubic::Position;
use crate::guess::direction::scattered;
use crate::proof::allowance::ball;
use crate::proof::boundary::Boundary;
use crate::proof::integral::{Integrals, Integrator, slit_volume};
use crate::proof::ray::{Crossing, cast};
use crate::proof::tile::Tile;
use crate::sew::Sewn;
use crate::steer::RAYS;
use crate::topology::{Edge, Use, Vertex};

/// How a shell lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facing {
    /// Whether the normals that its faces agree on point out of the material.
    pub is_outward: bool,
    pub is_void: bool,
}

/// Enclosures of a solid's volume, its area and the coordinates of its centroid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measures {
    pub(crate) volume: Interval,
    pub(crate) area: Interval,
    pub(crate) centroid: [Interval; 3],
}

impl Measures {
    /// The volume, for every way of closing the slits.
    pub fn volume(&self) -> Interval {
        self.volume
    }

    /// The area of the faces, voids included.
    pub fn area(&self) -> Interval {
        self.area
    }

    /// The centre of the volume, in the model.
    pub fn centroid(&self) -> [Interval; 3] {
        self.centroid
    }
}

#[derive(Debug)]
pub(crate) struct Part {
    pub boundary: Boundary,
    pub edges: Vec<Edge>,
    pub specks: Vec<(Use, usize)>,
    pub vertices: Vec<Vertex>,
    pub shells: usize,
    /// The coarsest accuracy that is stated for a face, and the largest edge error.
    pub accuracy: f64,
    pub edge_error: f64,
    /// Whether its source states that the faces bound a solid.
    pub is_stated: bool,
    /// Whether every surface is of a kind that can be moved.
    pub is_movable: bool,
    /// For each face, the stretches of its rims and the edge that each is in.
    uses: Vec<Vec<([f64; 2], usize)>>,
    facings: OnceLock<Vec<Option<Facing>>>,
    measures: OnceLock<Measures>,
}

fn is_movable(surface: &Surface) -> bool {
    match surface {
        Surface::Offset(offset) => is_movable(offset.base()),
        _ => matches!(surface, Surface::Elementary(_) | Surface::Nurbs(_)),
    }
}

impl Part {
    pub fn new(Sewn { skins, edges, specks, vertices, shells }: Sewn, is_stated: bool) -> Self {
        let mut uses = vec![Vec::new(); skins.len()];
        for (index, edge) in edges.iter().enumerate() {
            edge.uses().for_each(|on| uses[on.face].push((on.range, index)));
        }
        let is_movable = skins.iter().all(|skin| is_movable(skin.face.surface()));
        let accuracy = skins.iter().map(|skin| skin.face.accuracy()).fold(0.0, f64::max);
        let edge_error = skins.iter().map(|skin| skin.face.edge_error()).fold(0.0, f64::max);
        let (boundary, facings, measures) = (Boundary::new(skins), OnceLock::new(), OnceLock::new());
        Self {
            boundary,
            edges,
            specks,
            vertices,
            shells,
            accuracy,
            edge_error,
            is_stated,
            is_movable,
            uses,
            facings,
            measures,
        }
    }

    /// The stretches of a face's rims, each in the direction of its edge, and that edge.
    pub fn uses(&self, face: usize) -> &[([f64; 2], usize)] {
        &self.uses[face]
    }

    pub fn is_closed(&self) -> bool {
        !self.boundary.skins.is_empty() && self.edges.iter().all(|edge| edge.second.is_some())
    }

    /// The seeds of each shell.
    pub fn tiles_by_shell(&self) -> Vec<Vec<&Tile>> {
        let mut shells = vec![Vec::new(); self.shells];
        self.boundary.seeds().tiles.iter().for_each(|tile| shells[self.boundary.skins[tile.skin].shell].push(&**tile));
        shells
    }

    /// None for a shell through which no ray was found that stays clear of the slits.
    pub fn facings(&self) -> &[Option<Facing>] {
        self.facings.get_or_init(|| {
            self.tiles_by_shell().iter().enumerate().map(|(shell, tiles)| self.facing(shell, tiles)).collect()
        })
    }

    /// The crossings of a ray from outside through one of `tiles`, unless it grazes.
    fn pierce(&self, tiles: &[&Tile], index: usize) -> Option<Vec<Crossing>> {
        let (tile, radius) = (tiles.get(index * 7919 % tiles.len().max(1))?, ball(self.boundary.tight_bounds()).1);
        let direction = unit(add(tile.normal, scale(scattered(index), 0.5)));
        let aim = add(tile.sample.position, scale(scattered(RAYS + index), 0.01 * ball(tile.bounds).1));
        cast(&self.boundary, sub(aim, scale(direction, 3.0 * radius)), direction, 0.0)
    }

    /// Whether some ray is found to enter the material twice in a row, which shows that faces cross each other.
    fn is_tangled(&self) -> bool {
        let tiles: Vec<&Tile> = self.boundary.seeds().tiles.iter().map(|tile| &**tile).collect();
        (0..RAYS).filter_map(|index| self.pierce(&tiles, index)).any(|mut crossings| {
            crossings.sort_by(|a, b| a.distance.lo().total_cmp(&b.distance.lo()));
            let enters = |crossing: &Crossing| {
                self.facings()[self.boundary.skins[crossing.skin].shell]
                    .map(|it| it.is_outward != crossing.is_along_normal)
            };
            let are_apart = crossings.windows(2).all(|pair| pair[0].distance.hi() < pair[1].distance.lo());
            are_apart && crossings.iter().enumerate().any(|(index, crossing)| enters(crossing) == Some(index % 2 == 1))
        })
    }

    /// See "Sides" in docs/proofs/solid.md.
    fn facing(&self, shell: usize, tiles: &[&Tile]) -> Option<Facing> {
        (0..RAYS).find_map(|index| {
            let crossings = self.pierce(tiles, index)?;
            let own = crossings.iter().filter(|crossing| self.boundary.skins[crossing.skin].shell == shell);
            let first = own.min_by(|a, b| a.distance.lo().total_cmp(&b.distance.lo()))?;
            let count =
                |wanted: &dyn Fn(&Crossing) -> bool| crossings.iter().filter(|crossing| wanted(crossing)).count();
            (count(&|other| !other.distance.is_disjoint(first.distance)) == 1).then_some(())?;
            let is_void = count(&|other| other.distance.hi() < first.distance.lo()) % 2 == 1;
            Some(Facing { is_outward: first.is_along_normal == is_void, is_void })
        })
    }

    /// A guess at the outward normal, from one that the faces of a shell agree on.
    pub fn outward(&self, skin: usize, normal: Position) -> Position {
        let is_outward = self.facings()[self.boundary.skins[skin].shell].is_none_or(|facing| facing.is_outward);
        if is_outward { normal } else { scale(normal, -1.0) }
    }

    pub fn measures(&self) -> Measures {
        // Working inside the lock could deadlock: a thread that waits for rayon takes on other instances.
        self.measures.get().copied().unwrap_or_else(|| {
            let measures = self.measure();
            *self.measures.get_or_init(|| measures)
        })
    }

    fn measure(&self) -> Measures {
        let (skins, bounds) = (&self.boundary.skins, self.boundary.tight_bounds());
        let around @ (anchor, radius) = ball(bounds);
        let mut tiles = vec![Vec::new(); skins.len()];
        self.boundary.seeds().tiles.iter().for_each(|tile| tiles[tile.skin].push(&**tile));
        let each = skins
            .par_iter()
            .zip(&tiles)
            .map(|(skin, tiles)| (Integrator::integrate(skin, tiles, around), slit_volume(skin, radius)));
        let (mut shells, mut slits): (Vec<Integrals>, _) = (vec![[Interval::ZERO; 5]; self.shells], Interval::ZERO);
        for (skin, (integrals, slit)) in skins.iter().zip(each.collect::<Vec<_>>()) {
            shells[skin.shell] = add(shells[skin.shell], integrals);
            slits += Interval::new(-slit, slit);
        }
        let signed = shells.iter().zip(self.facings()).map(|(shell, facing)| {
            let sign = facing
                .map_or(Interval::new(-1.0, 1.0), |facing| Interval::point(if facing.is_outward { 1.0 } else { -1.0 }));
            from_fn(|k| if k == 0 { shell[k] } else { shell[k] * sign })
        });
        let mut sums: Integrals = signed.fold([Interval::ZERO; 5], add);
        if self.is_tangled() {
            sums[1..].fill(Interval::ENTIRE);
        }
        let sides = bounds.map(|[low, high]| Interval::new(low, high));
        let most = sides.iter().fold(Interval::ONE, |volume, side| volume * side.width()).hi();
        // Only a shell that crosses itself can have its sum outside these limits.
        let within = |found: Interval, limits: Interval| {
            Some(found.intersection(limits)).filter(|both| !both.is_empty()).unwrap_or(limits)
        };
        let volume = within(sums[1] + slits, Interval::new(0.0, most));
        let centroid = from_fn(|k| within((sums[2 + k] + slits * radius) / volume + anchor[k], sides[k]));
        Measures { volume, area: within(sums[0], Interval::new(0.0, f64::INFINITY)), centroid }
    }
}
