//! Intersections whose curves are carried from face to face by the edges that they cross.

mod chain;
mod end;
mod region;
mod reverse;
mod side;

use std::borrow::Cow;

use certisect_brep::{FaceError, Model};
use certisect_geometry::{Elementary, Error, Frame, Intersection, Options, Shape};

use crate::assembly::Assembly;
use chain::Stitcher;
pub use region::{Region, Section};
use side::Side;

impl Assembly {
    /// The faces where they stand. Results refer to them by their index here.
    ///
    /// That is the model that the assembly was made from. If it was put together from solids, it is their faces in order,
    /// and then those of the open shells.
    ///
    /// # Errors
    ///
    /// A face would lie beyond the limits of coordinates.
    pub fn model(&self) -> Result<Cow<'_, Model>, Error> {
        if let Some(model) = self.source.as_ref().or(self.placed.get()) {
            return Ok(Cow::Borrowed(model));
        }
        let faces = self.instances().flat_map(|instance| instance.faces()).collect::<Result<Vec<_>, FaceError>>();
        match faces {
            Ok(faces) => Ok(Cow::Borrowed(self.placed.get_or_init(|| Model::new(faces)))),
            Err(FaceError::Surface(error)) => Err(error),
            Err(error) => unreachable!("only solids that can be moved have a frame: {error}"),
        }
    }

    /// Intersects the faces with those of `other`, as [`Model::intersect`] does.
    ///
    /// A curve that crosses edges is [sewn](certisect_geometry::IntersectionCurve::is_sewn) where that can be proved. Each pair
    /// of solids has curves of its own.
    ///
    /// # Errors
    ///
    /// As for [`Model::intersect`].
    pub fn intersect(&self, other: &Self, options: &Options) -> Result<Intersection, Error> {
        let (a, b) = (self.model()?, other.model()?);
        a.intersect_stitched(
            &b,
            options,
            Some(&Stitcher { sides: [Side::of_faces(self, &a), Side::of_faces(other, &b)] }),
        )
    }

    /// Like [`Self::intersect`], with untrimmed shapes of any kind.
    ///
    /// # Errors
    ///
    /// As for [`Model::intersect`].
    pub fn intersect_shapes(&self, shapes: &[Shape], options: &Options) -> Result<Intersection, Error> {
        let model = self.model()?;
        let stitcher = Stitcher { sides: [Side::of_faces(self, &model), Side::of_shapes(shapes)] };
        model.intersect_shapes_stitched(shapes, options, Some(&stitcher))
    }

    /// Cuts with the plane z = 0 of each frame, and finds the regions of material.
    ///
    /// # Errors
    ///
    /// As for [`Model::intersect`].
    pub fn section(&self, planes: &[Frame], options: &Options) -> Result<Section, Error> {
        let shapes: Vec<Shape> = planes.iter().map(|&frame| Elementary::plane(frame).into()).collect();
        Ok(self.regions(self.intersect_shapes(&shapes, options)?, planes))
    }
}
