//! Sewn faces in their own coordinates, with what is worked out about them once for all their instances.

use std::any::Any;
use std::array::from_fn;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use certisect_geometry::Surface;
use certisect_interval::Interval;
use certisect_space::Sets;
use certisect_space::ranges::{around, meet, widened};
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
use crate::steer::{EDGE_ERRORS, RAYS};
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

/// What a Boolean operation leaves with a solid that it has made.
#[derive(Debug)]
pub(crate) struct Making {
    pub error_bound: f64,
    /// They are only ever read.
    pub notes: AssertUnwindSafe<Arc<dyn Any + Send + Sync>>,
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
    /// Whether its source has faces for it that could not be read.
    pub lacks_faces: bool,
    /// Whether every surface is of a kind that can be moved.
    pub is_movable: bool,
    pub making: OnceLock<Making>,
    /// For each face, the stretches of its rims and the edge that each is in.
    uses: Vec<Vec<([f64; 2], usize)>>,
    facings: OnceLock<Vec<Option<Facing>>>,
    sides: OnceLock<Vec<Option<bool>>>,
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
            lacks_faces: false,
            is_movable,
            making: OnceLock::new(),
            uses,
            facings,
            sides: OnceLock::new(),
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
            self.tiles_by_shell()
                .iter()
                .enumerate()
                .map(|(shell, tiles)| self.facing(tiles, |skin| self.boundary.skins[skin].shell == shell))
                .collect()
        })
    }

    /// For each face, whether the normal that its shell agrees on points out of the material. None if no ray tells.
    ///
    /// See "Sides" in docs/proofs/solid.md.
    pub fn sides(&self) -> &[Option<bool>] {
        self.sides.get_or_init(|| {
            let (skins, mut joined) = (&self.boundary.skins, Sets::new(self.boundary.skins.len()));
            for [first, second] in self.edges.iter().filter(|edge| !self.is_junction(edge)).map(Edge::faces) {
                joined.unite(first, second);
            }
            let roots: Vec<usize> = (0..skins.len()).map(|skin| joined.root(skin)).collect();
            let (mut tiles, mut patches) = (vec![Vec::new(); skins.len()], vec![0; self.shells]);
            self.boundary.seeds().tiles.iter().for_each(|tile| tiles[roots[tile.skin]].push(&**tile));
            let is_root = |skin: usize| roots[skin] == skin;
            (0..skins.len()).filter(|&skin| is_root(skin)).for_each(|root| patches[skins[root].shell] += 1);
            let facing = |root: usize| match patches[skins[root].shell] {
                1 => self.facings()[skins[root].shell],
                _ => self.facing(&tiles[root], |skin| roots[skin] == root),
            };
            let facings: Vec<_> = (0..skins.len()).map(|skin| is_root(skin).then(|| facing(skin)).flatten()).collect();
            roots.iter().map(|&root| facings[root].map(|facing| facing.is_outward)).collect()
        })
    }

    /// Whether more than two faces may meet all along an edge, so that sewing had to guess which are neighbours.
    fn is_junction(&self, edge: &Edge) -> bool {
        let (skins, seeds) = (&self.boundary.skins, self.boundary.seeds());
        let middle = skins[edge.first.face].run(edge.first.range).middle();
        let reach = EDGE_ERRORS * (edge.slit + self.boundary.rounding());
        // Rims that are cut at other places than this edge were no rivals for it.
        let near = seeds.tree.select(|bounds| meet(bounds, &widened(around([middle]), [reach; 3])));
        let mut others =
            near.into_iter().map(|tile| seeds.tiles[tile].skin).filter(|skin| !edge.faces().contains(skin));
        edge.had_rivals || others.any(|skin| skins[skin].nearest_on_rim(middle, reach + skins[skin].margin()).is_some())
    }

    /// Whether the faces of some shell are proved not to agree on its outside.
    fn is_twisted(&self) -> bool {
        let mut seen = vec![None; self.shells];
        let mut sides = self.boundary.skins.iter().zip(self.sides());
        sides.any(|(skin, side)| side.is_some_and(|side| *seen[skin.shell].get_or_insert(side) != side))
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
            let enters = |crossing: &Crossing| self.is_entering(crossing);
            let are_apart = crossings.windows(2).all(|pair| pair[0].distance.hi() < pair[1].distance.lo());
            are_apart && crossings.iter().enumerate().any(|(index, crossing)| enters(crossing) == Some(index % 2 == 1))
        })
    }

    /// Whether a ray goes into the material there. None if the side of the face is not proved.
    pub fn is_entering(&self, crossing: &Crossing) -> Option<bool> {
        self.sides()[crossing.skin].map(|is_outward| is_outward != crossing.is_along_normal)
    }

    /// How the faces that `is_own` selects lie, by a ray through one of their `tiles`.
    fn facing(&self, tiles: &[&Tile], is_own: impl Fn(usize) -> bool) -> Option<Facing> {
        (0..RAYS).find_map(|index| {
            let crossings = self.pierce(tiles, index)?;
            let own = crossings.iter().filter(|crossing| is_own(crossing.skin));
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
        let (mut sums, mut slits): (Integrals, _) = ([Interval::ZERO; 5], Interval::ZERO);
        for (side, (integrals, slit)) in self.sides().iter().zip(each.collect::<Vec<_>>()) {
            let sign = side
                .map_or(Interval::new(-1.0, 1.0), |is_outward| Interval::point(if is_outward { 1.0 } else { -1.0 }));
            sums = add(sums, from_fn(|k| if k == 0 { integrals[k] } else { integrals[k] * sign }));
            slits += Interval::new(-slit, slit);
        }
        if self.is_twisted() || self.is_tangled() {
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
