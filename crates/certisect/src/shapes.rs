//! One shape or many, as an argument.

use crate::prepared::{Kept, Prepared};
use certisect_brep::Model;
use certisect_geometry::{
    Curve, Elementary, Error, ImplicitCurve, ImplicitSurface, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface,
    ParametricCurve, ParametricSurface, Point, Shape, Surface,
};
use certisect_solid::{Assembly, Solid};
use std::borrow::Cow;
use std::slice;

/// A shape of any kind, or a slice, array or vector of shapes of one kind. Mix kinds as [`Shape`]s.
///
/// A [`Model`], a [`Solid`] and an [`Assembly`] count as their trimmed faces. A model is sewn anew for each intersection.
pub trait Shapes {
    /// The shapes, in the order by which results index them. For faces they are the untrimmed surfaces.
    fn to_shapes(&self) -> Cow<'_, [Shape]>;

    /// The faces, if that is what the shapes are.
    #[doc(hidden)]
    fn to_faces(&self) -> Option<Faces<'_>> {
        None
    }

    #[doc(hidden)]
    fn as_prepared(&self) -> Option<&Prepared> {
        None
    }
}

/// Trimmed faces, which may have been sewn.
pub enum Faces<'a> {
    Loose(&'a Model),
    Sewn(Cow<'a, Assembly>),
    /// Sewn faces with their model, for which each instance's faces would otherwise be moved anew.
    Both(&'a Model, &'a Assembly),
}

impl Faces<'_> {
    pub(crate) fn model(&self) -> Result<Cow<'_, Model>, Error> {
        match self {
            Self::Loose(model) | Self::Both(model, _) => Ok(Cow::Borrowed(model)),
            Self::Sewn(assembly) => assembly.model(),
        }
    }

    pub(crate) fn sewn(&self) -> Cow<'_, Assembly> {
        match self {
            Self::Loose(model) => Cow::Owned(Assembly::new(model)),
            Self::Sewn(assembly) => Cow::Borrowed(assembly),
            Self::Both(_, assembly) => Cow::Borrowed(assembly),
        }
    }
}

macro_rules! of_faces {
    ($($kind:ty: $faces:expr),+) => {$(
        impl Shapes for $kind {
            fn to_shapes(&self) -> Cow<'_, [Shape]> {
                let surfaces = |model: Cow<Model>| model.faces().iter().map(|face| face.surface().clone().into()).collect();
                $faces(self).model().map(surfaces).unwrap_or_default()
            }

            fn to_faces(&self) -> Option<Faces<'_>> {
                Some($faces(self))
            }
        }
    )+};
}

of_faces! {
    Model: Faces::Loose,
    Assembly: |assembly| Faces::Sewn(Cow::Borrowed(assembly)),
    Solid: |solid: &Solid| Faces::Sewn(Cow::Owned(solid.clone().into()))
}

impl Prepared {
    /// Takes a copy of the shapes, and sews them if they are loose faces.
    ///
    /// # Errors
    ///
    /// A face of a moved solid lies beyond the limits of coordinates.
    pub fn new(shapes: &(impl Shapes + ?Sized)) -> Result<Self, Error> {
        Ok(match shapes.to_faces() {
            Some(faces) => Self::of_faces(faces.model()?.into_owned(), faces.sewn().into_owned()),
            None => Self::of_shapes(shapes.to_shapes().into_owned()),
        })
    }
}

impl Shapes for Prepared {
    fn to_shapes(&self) -> Cow<'_, [Shape]> {
        Cow::Borrowed(self.shapes())
    }

    fn to_faces(&self) -> Option<Faces<'_>> {
        self.faces().map(|(model, assembly)| Faces::Both(model, assembly))
    }

    fn as_prepared(&self) -> Option<&Prepared> {
        Some(self)
    }
}

/// What is known of each untrimmed shape if they are prepared, and otherwise nothing.
pub(crate) fn kept(shapes: &(impl Shapes + ?Sized)) -> &[Kept] {
    shapes.as_prepared().map_or(&[], Prepared::kept)
}

impl<T> Shapes for Vec<T>
where
    [T]: Shapes,
{
    fn to_shapes(&self) -> Cow<'_, [Shape]> {
        self[..].to_shapes()
    }
}

impl<T, const N: usize> Shapes for [T; N]
where
    [T]: Shapes,
{
    fn to_shapes(&self) -> Cow<'_, [Shape]> {
        self[..].to_shapes()
    }
}

impl<T: Shapes + ?Sized> Shapes for &T {
    fn to_shapes(&self) -> Cow<'_, [Shape]> {
        T::to_shapes(self)
    }

    fn to_faces(&self) -> Option<Faces<'_>> {
        T::to_faces(self)
    }

    fn as_prepared(&self) -> Option<&Prepared> {
        T::as_prepared(self)
    }
}

impl Shapes for [Shape] {
    fn to_shapes(&self) -> Cow<'_, [Shape]> {
        Cow::Borrowed(self)
    }
}

impl Shapes for Shape {
    fn to_shapes(&self) -> Cow<'_, [Shape]> {
        Cow::Borrowed(slice::from_ref(self))
    }
}

macro_rules! converted {
    ($($kind:ty),+) => {$(
        impl Shapes for [$kind] {
            fn to_shapes(&self) -> Cow<'_, [Shape]> {
                self.iter().cloned().map(Shape::from).collect()
            }
        }

        impl Shapes for $kind {
            fn to_shapes(&self) -> Cow<'_, [Shape]> {
                slice::from_ref(self).to_shapes()
            }
        }
    )+};
}

converted!(Point, Curve, NurbsCurve, ImplicitCurve, ParametricCurve, OffsetCurve);
converted!(Surface, NurbsSurface, Elementary, ImplicitSurface, ParametricSurface, OffsetSurface);
