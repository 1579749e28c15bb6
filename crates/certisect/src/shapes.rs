//! One shape or many, as an argument.

use certisect_geometry::{
    Curve, Elementary, ImplicitCurve, ImplicitSurface, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface,
    ParametricCurve, ParametricSurface, Point, Shape, Surface,
};
use std::borrow::Cow;
use std::slice;

/// A shape of any kind, or a slice, array or vector of shapes of one kind. Mix kinds as [`Shape`]s.
pub trait Shapes {
    /// The shapes, in the order by which results index them.
    fn to_shapes(&self) -> Cow<'_, [Shape]>;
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
