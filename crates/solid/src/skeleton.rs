//! Sewn faces as the crate of Booleans sees them.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use certisect_brep::Face;
use certisect_geometry::{Elementary, Frame};
use certisect_space::ranges::{Ranges, around, hull, meet};

use crate::cubic::{Cubic, Position, Uv};
use crate::error::SolidError;
use crate::guess::carrier::of_elementary;
use crate::part::{Making, Part};
use crate::proof::allowance::worst;
use crate::proof::carrier::Carrier;
use crate::proof::ray::is_inside;
use crate::proof::slit::Run;
use crate::proof::tile::Tile;
use crate::sew::sew;
use crate::skin::Skin;
use crate::solid::Solid;
use crate::topology::{Edge, Vertex};

/// The faces of a solid or of an open sheet, in the model's coordinates.
pub struct Skeleton {
    part: Arc<Part>,
    is_solid: bool,
}

/// One face's side of an edge, in the edge's direction.
pub struct Border {
    /// The index of the face.
    pub face: usize,
    /// Whether the face is to the left in its parameters.
    pub is_on_left: bool,
    /// The cubics in the parameters.
    pub on_surface: Vec<Cubic<2>>,
    /// The rim along it.
    pub rim: Stretch,
}

/// A stretch of a face's rim.
pub struct Stretch {
    /// The cubics in space.
    pub cubics: Vec<Cubic<3>>,
    /// Bounds the distance between the rim and those.
    pub error: f64,
}

impl Stretch {
    fn new(run: Run) -> Self {
        let error = run.steps().map(|(arc, _)| run.arcs[arc].error).fold(0.0, worst);
        Self { cubics: run.parts().map(|part| part.1).collect(), error }
    }
}

/// The rims of a face, edge by edge.
pub fn rims_of(face: &Face) -> Vec<Stretch> {
    let Some(skin) = Skin::new(face, 0) else { return Vec::new() };
    let edges = skin.rims.iter().flat_map(|rim| &rim.edges);
    edges.map(|arcs| Stretch::new(skin.run([arcs.start as f64, arcs.end as f64]))).collect()
}

impl Skeleton {
    /// The faces of an instance are moved to its place, and sewn again.
    pub fn of_solid(solid: &Solid) -> Result<Self, SolidError> {
        if solid.0.frame == Frame::default() {
            return Ok(Self { part: solid.0.part.clone(), is_solid: true });
        }
        Self::of_solid(&Solid::new(solid.name(), &solid.0.faces().collect::<Result<Vec<_>, _>>()?)?)
    }

    /// The sheets that loose faces form. Faces without parameters are left out.
    pub fn of_faces(faces: &[Face]) -> Vec<Self> {
        let skins = faces.iter().enumerate().filter_map(|(index, face)| Skin::new(face, index)).collect();
        sew(skins, false)
            .into_shells()
            .into_iter()
            .map(|shell| Self { part: Arc::new(Part::new(shell, false)), is_solid: false })
            .collect()
    }

    /// The faces.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &Face> {
        self.part.boundary.skins.iter().map(|skin| &skin.face)
    }

    /// One face.
    pub fn face(&self, face: usize) -> &Face {
        &self.part.boundary.skins[face].face
    }

    /// The place of a face among those that were given, or in its solid.
    pub fn source(&self, face: usize) -> usize {
        if self.is_solid { face } else { self.part.boundary.skins[face].source }
    }

    /// Holds the faces and their slits.
    pub fn tight_bounds(&self) -> Ranges<3> {
        self.part.boundary.tight_bounds()
    }

    /// As [`Solid::is_reversed`].
    pub fn is_reversed(&self, face: usize) -> Option<bool> {
        Some(self.part.sides()[face]? == self.part.boundary.skins[face].is_flipped)
    }

    /// As [`Solid::edges`], with the free edges of a sheet.
    pub fn edges(&self) -> &[Edge] {
        &self.part.edges
    }

    /// As [`Solid::vertices`].
    pub fn vertices(&self) -> &[Vertex] {
        &self.part.vertices
    }

    /// The one or two sides of an edge.
    pub fn borders(&self, edge: usize) -> impl Iterator<Item = Border> {
        self.part.edges[edge].uses().map(|on| {
            let skin = &self.part.boundary.skins[on.face];
            let (run, first) = (skin.run(on.range), on.range[0].min(on.range[1]) as usize);
            let rim = &skin.rims[skin.rims.partition_point(|rim| rim.arcs().end <= first)];
            let on_surface = run.steps().map(|(arc, range)| crate::cubic::part(skin.arcs[arc].on_surface, range));
            Border {
                face: on.face,
                is_on_left: rim.is_forwards == (on.range[0] < on.range[1]),
                on_surface: on_surface.collect(),
                rim: Stretch::new(run),
            }
        })
    }

    /// For each edge the rim with fewer cubics. The other is within the edge's slit of it.
    pub fn rims(&self) -> impl Iterator<Item = Stretch> {
        let runs = |edge: &Edge| edge.uses().map(|on| self.part.boundary.skins[on.face].run(on.range));
        self.part
            .edges
            .iter()
            .filter_map(move |edge| runs(edge).min_by_key(|run| run.steps().count()))
            .map(Stretch::new)
    }

    /// The edges of each rim of a face in order, and whether each has the face to its left in the parameters.
    pub fn loops(&self, face: usize) -> Vec<Vec<(usize, bool)>> {
        let (rims, mut uses) = (&self.part.boundary.skins[face].rims, self.part.uses(face).to_vec());
        let start = |range: [f64; 2]| range[0].min(range[1]);
        uses.sort_by(|a, b| start(a.0).total_cmp(&start(b.0)));
        let mut loops = vec![Vec::new(); rims.len()];
        for (range, edge) in uses {
            let rim = rims.partition_point(|rim| rim.arcs().end <= start(range) as usize);
            loops[rim].push((edge, rims[rim].is_forwards == (range[0] < range[1])));
        }
        loops.iter_mut().zip(rims).filter(|(_, rim)| !rim.is_forwards).for_each(|(edges, _)| edges.reverse());
        loops.retain(|edges| !edges.is_empty());
        loops
    }

    fn tiles(&self, face: usize) -> &[Arc<Tile>] {
        let tiles = &self.part.boundary.seeds().tiles;
        &tiles[tiles.partition_point(|tile| tile.skin < face)..tiles.partition_point(|tile| tile.skin <= face)]
    }

    /// Holds a face and its slits.
    pub fn bounds(&self, face: usize) -> Ranges<3> {
        self.tiles(face).iter().map(|tile| tile.bounds).fold(around([]), hull)
    }

    /// Guesses at parameters all over a face. They are inside it where such were found, and else on its rim.
    pub fn samples(&self, face: usize) -> impl Iterator<Item = Uv> {
        let tiles = self.tiles(face);
        let (inner, on_rim) =
            [true, false].map(|is_inner| tiles.iter().filter(move |it| it.sample.arc.is_none() == is_inner)).into();
        inner.chain(on_rim).map(|tile| tile.sample.at)
    }

    /// Bounds the magnitude of a carrier on a face.
    pub fn distance_from(&self, face: usize, carrier: &Carrier) -> f64 {
        self.tiles(face).iter().map(|tile| tile.distance_from(carrier)).fold(0.0, worst)
    }

    /// Whether a face is proved to be further than `room` from the surface of a carrier, wherever it reaches into a box.
    pub fn is_clear_of(&self, face: usize, carrier: &Carrier, within: &Ranges<3>, room: f64) -> bool {
        self.tiles(face).iter().filter(|tile| meet(&tile.bounds, within)).all(|tile| {
            let sign = -carrier.value(tile.sample.position).signum();
            tile.reach(&self.part.boundary.skins[face], carrier, sign, [-room; 2]) < -room
        })
    }

    /// Whether a point is inside closed faces. None if no ray from it starts and stays clear of them.
    pub fn contains(&self, point: Position) -> Option<bool> {
        is_inside(&self.part.boundary, point, 0.0)
    }
}

/// The signed distance from a surface. Of a cone it is that from the nappe at the height of `near`.
pub fn carrier(surface: &Elementary, near: Position) -> Carrier {
    of_elementary(surface, surface.frame().to_local(near)[2])
}

impl Solid {
    /// Records the error bound of a solid that has just been made, and whatever its maker wants to find again.
    #[doc(hidden)]
    pub fn set_making(&self, error_bound: f64, notes: Arc<dyn Any + Send + Sync>) {
        _ = self.0.part.making.set(Making { error_bound, notes: AssertUnwindSafe(notes) });
    }

    /// Those notes, which are in the coordinates of the faces.
    #[doc(hidden)]
    pub fn notes<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.0.part.making.get()?.notes.0.clone().downcast().ok()
    }
}
