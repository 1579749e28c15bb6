use crate::Auto;
use certisect_brep::{Boundary, Face, FaceError, Model, Outline, Sense};
use certisect_geometry::{Bounds, Error, Intersection, NurbsCurve, Options, Shape, Surface};
use certisect_incidence::Distance;
use std::fmt::Debug;

items! {
    Face [A: Into<String>] {
        new: fn(A, Surface) -> Face;
        trimmed: fn(A, Surface, &Outline) -> Result<Face, FaceError>;
    }
    Face {
        name: fn(&Face) -> &str;
        surface: fn(&Face) -> &Surface;
        bounds: fn(&Face) -> Option<Bounds>;
        is_trimmed: fn(&Face) -> bool;
        edge_error: fn(&Face) -> f64;
        contains: fn(&Face, [f64; 2]) -> bool;
    }
    Model {
        new: fn(Vec<Face>) -> Model;
        faces: fn(&Model) -> &[Face];
        accuracy: fn(&Model) -> f64;
        bounds: fn(&Model) -> Option<Bounds>;
        intersect: fn(&Model, &Model, &Options) -> Result<Intersection, Error>;
        intersect_shapes: fn(&Model, &[Shape], &Options) -> Result<Intersection, Error>;
        self_intersect: fn(&Model, &Options) -> Result<Intersection, Error>;
        distance: fn(&Model, &Model, &Options) -> Result<Option<Distance>, Error>;
        distance_to_shapes: fn(&Model, &[Shape], &Options) -> Result<Option<Distance>, Error>;
    }
    Boundary {
        in_space, in_parameters: fn(Vec<NurbsCurve>) -> Boundary;
        in_both: fn(Vec<NurbsCurve>, Vec<NurbsCurve>) -> Boundary;
    }
    FaceError {
        NoParameters, Unbounded, NoArea, Winding: FaceError;
        EdgeOffSurface, OpenBoundary: fn(f64) -> FaceError;
        TooIntricate: fn(usize) -> FaceError;
        Surface: fn(Error) -> FaceError;
    }
    Outline {
        new: fn(f64) -> Outline;
        with_boundary: fn(Outline, Boundary) -> Outline;
        with_sense: fn(Outline, Sense) -> Outline;
        with_natural_edge: fn(Outline) -> Outline;
    }
    Sense { Along, Against, Unknown: Sense; }
}

traits! {
    (Face, Model, Boundary): impl Auto + Clone + Debug;
    (FaceError): impl Auto + Clone + From<Error> + PartialEq + std::error::Error;
    (Outline): impl Debug + Send + Sync + Unpin;
    (Sense): impl Auto + Copy + Debug + Default + Eq;
}
