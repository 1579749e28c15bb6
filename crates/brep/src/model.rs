//! A set of faces.

use certisect_geometry::{Bounds, Error, Intersection, Options, Settings, Shape};
use certisect_incidence::Distance;

use crate::body::Body;
use crate::face::Face;
use crate::member::Member;
use crate::pairs::{self, Side};
use crate::proof::{distance, extent};
use crate::stitch::Stitch;

/// The faces of a part or an assembly. Results refer to them by their index in [`Self::faces`].
#[derive(Debug, Clone)]
pub struct Model {
    faces: Vec<Face>,
    bodies: Vec<Body>,
}

impl Model {
    /// A model of these faces. They need not form a solid, and share edges only by lying against each other.
    pub fn new(faces: Vec<Face>) -> Self {
        Self { faces, bodies: Vec::new() }
    }

    /// Says which faces belong together. Indices that name no face, or a face of an earlier body, are dropped.
    #[must_use]
    pub fn with_bodies(mut self, mut bodies: Vec<Body>) -> Self {
        let mut is_free = vec![true; self.faces.len()];
        for body in &mut bodies {
            body.faces.retain(|&face| is_free.get_mut(face).is_some_and(std::mem::take));
        }
        self.bodies = bodies;
        self
    }

    /// The groups of faces that the source states. A face need not be in any.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// The faces.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The coarsest accuracy that is stated for a face, which is the default gap. Zero if none is.
    pub fn accuracy(&self) -> f64 {
        self.faces.iter().map(|face| face.accuracy).fold(0.0, f64::max)
    }

    /// A box that is proved to hold every bounded face.
    pub fn bounds(&self) -> Option<Bounds> {
        self.faces.iter().filter_map(Face::bounds).reduce(Bounds::hull)
    }

    /// Like [`Self::bounds`], but searches the faces until the box exceeds them by about 1e-4 of its longest side.
    ///
    /// It can stay wider where an offset surface has no normal.
    pub fn tight_bounds(&self) -> Option<Bounds> {
        extent::extent(&self.members())
    }

    /// Intersects the faces with those of `other`. Curves are joined across the faces of both, by nearness.
    ///
    /// `certisect::intersect` also sews the models, and so can prove the curves that cross edges.
    ///
    /// # Errors
    ///
    /// An option is out of range, or the tolerance is finer than `f64` can prove.
    pub fn intersect(&self, other: &Self, options: &Options) -> Result<Intersection, Error> {
        self.intersect_stitched(other, options, None)
    }

    #[doc(hidden)]
    pub fn intersect_stitched(
        &self,
        other: &Self,
        options: &Options,
        stitch: Option<&dyn Stitch>,
    ) -> Result<Intersection, Error> {
        let (a, b) = (self.members(), other.members());
        let accuracy = self.accuracy().max(other.accuracy());
        let settings = resolve([&a, &b], accuracy, options)?;
        Ok(settings.install(|| pairs::intersect(&Side::new(a), &Side::new(b), accuracy, &settings, stitch)))
    }

    /// Intersects the faces with untrimmed shapes of any kind. Unbounded planes give sections, each joined by itself.
    ///
    /// # Errors
    ///
    /// As for [`Self::intersect`].
    pub fn intersect_shapes(&self, shapes: &[Shape], options: &Options) -> Result<Intersection, Error> {
        self.intersect_shapes_stitched(shapes, options, None)
    }

    #[doc(hidden)]
    pub fn intersect_shapes_stitched(
        &self,
        shapes: &[Shape],
        options: &Options,
        stitch: Option<&dyn Stitch>,
    ) -> Result<Intersection, Error> {
        let wholes: Vec<Member> = shapes.iter().cloned().map(Member::whole).collect();
        let (a, b) = (self.members(), wholes.iter().collect::<Vec<_>>());
        let settings = resolve([&a, &b], self.accuracy(), options)?;
        Ok(settings.install(|| pairs::intersect(&Side::new(a), &Side::new(b), self.accuracy(), &settings, stitch)))
    }

    /// Finds where the faces meet themselves or each other, other than edge to edge.
    ///
    /// What lies near an edge, a seam or a pole of both faces is left out. Near is usually within twice the gap plus eight
    /// times the tolerance and both [`Face::edge_error`]s; `docs/cad-files.md` in the repository has the details.
    ///
    /// # Errors
    ///
    /// As for [`Self::intersect`].
    pub fn self_intersect(&self, options: &Options) -> Result<Intersection, Error> {
        let members = self.members();
        let settings = resolve([&members, &members], self.accuracy(), options)?;
        Ok(settings.install(|| pairs::self_intersect(&Side::new(members), self.accuracy(), &settings)))
    }

    /// Encloses the least distance to the faces of `other`. None if either model has no faces.
    ///
    /// # Errors
    ///
    /// As for [`Self::intersect`].
    pub fn distance(&self, other: &Self, options: &Options) -> Result<Option<Distance>, Error> {
        let (a, b) = (self.members(), other.members());
        Ok(distance::distance([&a, &b], &resolve([&a, &b], 0.0, options)?))
    }

    /// Encloses the least distance to untrimmed shapes. None if a side has no point to measure from.
    ///
    /// # Errors
    ///
    /// As for [`Self::intersect`].
    pub fn distance_to_shapes(&self, shapes: &[Shape], options: &Options) -> Result<Option<Distance>, Error> {
        let wholes: Vec<Member> = shapes.iter().cloned().map(Member::whole).collect();
        let (a, b) = (self.members(), wholes.iter().collect::<Vec<_>>());
        Ok(distance::distance([&a, &b], &resolve([&a, &b], 0.0, options)?))
    }

    /// Like [`Self::distance_to_shapes`], with the shapes as the first side.
    pub fn distance_from_shapes(&self, shapes: &[Shape], options: &Options) -> Result<Option<Distance>, Error> {
        let wholes: Vec<Member> = shapes.iter().cloned().map(Member::whole).collect();
        let (a, b) = (wholes.iter().collect::<Vec<_>>(), self.members());
        Ok(distance::distance([&a, &b], &resolve([&a, &b], 0.0, options)?))
    }

    fn members(&self) -> Vec<&Member> {
        self.faces.iter().map(|face| &*face.member).collect()
    }
}

fn resolve(sides: [&[&Member]; 2], accuracy: f64, options: &Options) -> Result<Settings, Error> {
    let options = options.clone().or_gap(accuracy);
    if sides.iter().all(|side| side.iter().any(|member| member.bounds.is_none())) {
        let [a, b] = sides.map(|side| side.iter().map(|member| member.shape.clone()).collect::<Vec<_>>());
        return options.resolve(&a, &b);
    }
    let extent = sides.into_iter().flatten().filter_map(|member| member.bounds).reduce(Bounds::hull);
    options.resolve_within(extent.unwrap_or(Bounds::point([0.0; 3])))
}
