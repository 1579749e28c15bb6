//! The faces of closed shells, as a tree of tiles.

use std::sync::{Arc, OnceLock};

use certisect_interval::Interval;
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, around, hull, widened};

use super::allowance::{ROUNDING, length, magnitude, worst};
use super::rim::speeds_over;
use super::tile::Tile;
use crate::guess::foot::Foot;
use crate::skin::Skin;

#[derive(Debug)]
pub(crate) struct Seeds {
    pub tiles: Vec<Arc<Tile>>,
    pub tree: Tree<Ranges<3>>,
}

#[derive(Debug)]
pub(crate) struct Boundary {
    pub skins: Vec<Skin>,
    /// Holds the faces and the slits.
    pub bounds: Ranges<3>,
    /// The widest slit.
    pub slit: f64,
    seeds: OnceLock<Seeds>,
}

impl Boundary {
    pub fn new(skins: Vec<Skin>) -> Self {
        let bounds = skins.iter().map(|skin| widened(skin.bounds, [skin.margin(); 3])).fold(around([]), hull);
        Self { bounds, slit: skins.iter().map(|skin| skin.slit).fold(0.0, worst), skins, seeds: OnceLock::new() }
    }

    pub fn seeds(&self) -> &Seeds {
        self.seeds.get_or_init(|| {
            let tiles: Vec<_> =
                self.skins.iter().enumerate().flat_map(|(index, skin)| Tile::seeds(skin, index)).collect();
            Seeds { tree: Tree::new(&tiles.iter().map(|tile| tile.bounds).collect::<Vec<_>>()), tiles }
        })
    }

    /// Like `bounds`, but of the tiles, which is tighter.
    pub fn tight_bounds(&self) -> Ranges<3> {
        self.seeds().tree.bounds(0).unwrap_or(self.bounds)
    }

    /// The allowance for the part's own coordinates.
    pub fn rounding(&self) -> f64 {
        ROUNDING * magnitude(self.bounds.as_flattened())
    }

    /// Bounds the distance from a guessed foot's position to its face. See "Feet" in docs/proofs/solid.md.
    pub fn distance_to_face(&self, skin: usize, foot: &Foot) -> f64 {
        let (skin, spot) = (&self.skins[skin], around([foot.at]));
        let face = skin.inner();
        let is_on_face = foot.arc.is_some() || face.contains(foot.at);
        let piece = [0, 1].map(|k| face.spans(k, spot[k]).start);
        let Some(affine) = face.affine(piece, spot).filter(|_| is_on_face) else { return f64::INFINITY };
        let image = affine.at(foot.at.map(Interval::point));
        let speeds = speeds_over(face, spot);
        let drift: f64 = (0..2).map(|k| speeds[k] * face.rounding()[k]).sum();
        worst(length(std::array::from_fn(|k| (image[k] - foot.position[k]).mag())) + drift + self.rounding(), 0.0)
    }
}
