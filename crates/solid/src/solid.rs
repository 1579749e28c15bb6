//! One solid.

use std::array::from_fn;
use std::sync::Arc;

use certisect_brep::Face;
use certisect_geometry::{Bounds, Frame};
use certisect_interval::Interval;
use rayon::prelude::*;

use crate::error::SolidError;
use crate::instance::Instance;
use crate::open::OpenShell;
use crate::part::{Measures, Part};
use crate::sew::sew;
use crate::skin::Skin;
use crate::topology::{Edge, Shell, Vertex};

/// The region that closed shells of faces bound, with a name and a place.
///
/// The slits between the faces belong to the boundary, so every claim holds for every way of closing them. Clones and
/// [moved](Self::moved) copies share the faces and whatever has been worked out about them.
#[derive(Clone, Debug)]
pub struct Solid(pub(crate) Instance);

impl AsRef<[Self]> for Solid {
    fn as_ref(&self) -> &[Self] {
        std::slice::from_ref(self)
    }
}

impl Solid {
    /// Sews faces into a solid. A shell inside another is a void. The faces may come in any order, and with either side out.
    ///
    /// # Errors
    ///
    /// The faces do not close, or there are none.
    pub fn new(name: impl Into<String>, faces: &[Face]) -> Result<Self, SolidError> {
        let name = name.into();
        let skins: Option<Vec<Skin>> =
            faces.par_iter().enumerate().map(|(index, face)| Skin::new(face, index)).collect();
        let Some(skins) = skins else { return Err(SolidError::NoVolume(name)) };
        let instance = Instance { name, part: Arc::new(Part::new(sew(skins, true), true)), frame: Frame::default() };
        if instance.part.is_closed() { Ok(Self(instance)) } else { Err(OpenShell(instance).error()) }
    }

    /// The name. A reader makes it from the instances of an assembly that lead to the solid.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The same solid under another name.
    #[must_use]
    pub fn renamed(self, name: impl Into<String>) -> Self {
        Self(Instance { name: name.into(), ..self.0 })
    }

    /// The solid that has in `frame` the coordinates that this one has in the model.
    ///
    /// # Errors
    ///
    /// A surface is given by formulas, or the solid would lie beyond the limits of coordinates.
    pub fn moved(&self, frame: &Frame) -> Result<Self, SolidError> {
        Ok(Self(self.0.moved(frame)?))
    }

    /// The frame in which the faces and the vertices have their coordinates.
    pub fn frame(&self) -> &Frame {
        &self.0.frame
    }

    /// Whether the two are instances of one part, and so share their faces.
    pub fn shares_faces_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.part, &other.0.part)
    }

    /// The faces, in the coordinates of [`Self::frame`].
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &Face> {
        self.0.part.boundary.skins.iter().map(|skin| &skin.face)
    }

    /// Whether the normal of a face's surface points into the material. None if there is no such face, or its shell is
    /// too thin to tell.
    pub fn is_reversed(&self, face: usize) -> Option<bool> {
        let skin = self.0.part.boundary.skins.get(face)?;
        Some(self.0.part.sides()[face]? == skin.is_flipped)
    }

    /// The edges.
    pub fn edges(&self) -> &[Edge] {
        &self.0.part.edges
    }

    /// The vertices. Poles and apexes are among them.
    pub fn vertices(&self) -> &[Vertex] {
        &self.0.part.vertices
    }

    /// The shells, in the order of their first faces.
    pub fn shells(&self) -> Vec<Shell> {
        let facings = self.0.part.facings().iter();
        let mut shells: Vec<Shell> =
            facings.map(|facing| Shell { faces: Vec::new(), is_void: facing.map(|it| it.is_void) }).collect();
        self.0.part.boundary.skins.iter().enumerate().for_each(|(face, skin)| shells[skin.shell].faces.push(face));
        shells
    }

    /// A proved bound on the width of every slit, at edges, vertices and seams.
    pub fn slit(&self) -> f64 {
        self.0.part.boundary.slit
    }

    /// The sum of the error bounds of the Boolean operations that made the solid. Zero if none did.
    pub fn error_bound(&self) -> f64 {
        self.0.part.making.get().map_or(0.0, |making| making.error_bound)
    }

    /// A box that is proved to hold the solid.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds()
    }

    /// Encloses the volume, the area and the centroid, given that the faces do not cross each other.
    ///
    /// The enclosures are a few millionths wide, or as wide as the slits make them.
    pub fn measures(&self) -> Measures {
        let (own, frame) = (self.0.part.measures(), &self.0.frame);
        let axes = frame.enclosed_axes();
        let centroid =
            from_fn(|k| (0..3).fold(Interval::point(frame.origin()[k]), |sum, i| sum + axes[i][k] * own.centroid[i]));
        Measures { centroid, ..own }
    }
}
