use crate::Auto;
use certisect::solve::{Error, Method, Options, Root, Solutions, Unresolved};
use certisect::{Shapes, Trace, solve};
use certisect_expr::Expr;
use certisect_geometry::{
    Cancellation, Curve, Elementary, Error as GeometryError, ImplicitCurve, ImplicitSurface, Intersection, NurbsCurve,
    NurbsSurface, OffsetCurve, OffsetSurface, Options as GeometryOptions, ParametricCurve, ParametricSurface, Point,
    Reason, Shape, Surface,
};
use certisect_incidence::{CharacteristicPoints, Distance};
use certisect_interval::Interval;
use certisect_solver_newton::Error as NewtonError;
use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::time::Duration;

items! {
    solve { solve: fn(&[Expr], &[Interval], &Options) -> Result<Solutions, Error>; }
    Options {
        new: fn() -> Options;
        tolerance: fn(Options, f64) -> Options;
        time_limit: fn(Options, Duration) -> Options;
        cancellation: fn(Options, Cancellation) -> Options;
    }
    Solutions {
        method: fn(&Solutions) -> Method;
        roots: fn(&Solutions) -> &[Root];
        unresolved: fn(&Solutions) -> &[Unresolved];
        is_complete: fn(&Solutions) -> bool;
    }
    Root {
        bounds: fn(&Root) -> &[Interval];
        is_unique: fn(&Root) -> bool;
        multiplicity: fn(&Root) -> Option<usize>;
    }
    Unresolved {
        bounds: fn(&Unresolved) -> &[Interval];
        reason: fn(&Unresolved) -> Reason;
    }
    Method { ProjectedPolyhedron, BranchAndPrune: Method; }
    Error {
        Tolerance: fn(f64) -> Error;
        System: fn(NewtonError) -> Error;
    }
    certisect [A: Shapes + ?Sized, B: Shapes + ?Sized] {
        distance: fn(&A, &B, &GeometryOptions) -> Result<Option<Distance>, GeometryError>;
        intersect: fn(&A, &B, &GeometryOptions) -> Result<Intersection, GeometryError>;
    }
    certisect [A: Shapes + ?Sized] {
        self_intersect: fn(&A, &GeometryOptions) -> Result<Intersection, GeometryError>;
    }
    Shapes [T: Shapes] { to_shapes: fn(&T) -> Cow<'_, [Shape]>; }
    Trace {
        arcs: fn(&Trace) -> &Intersection;
        points: fn(&Trace) -> &CharacteristicPoints;
    }
    certisect { trace: fn(&Expr, &GeometryOptions) -> Result<Trace, GeometryError>; }
}

traits! {
    (Options): impl Auto + Clone + Debug + Default;
    (Solutions, Root, Unresolved, Trace): impl Auto + Clone + Debug + PartialEq;
    (Method): impl Auto + Copy + Debug + Display + Eq;
    (Error): impl Auto + Clone + From<NewtonError> + PartialEq + std::error::Error;

        (Vec<Shape>, Shape, Point, Curve, NurbsCurve, ImplicitCurve, ParametricCurve, OffsetCurve, Surface, NurbsSurface, Elementary, ImplicitSurface, ParametricSurface, OffsetSurface):
        impl Shapes;
    (&[Shape], &[Point], &[Curve], &[NurbsCurve], &[ImplicitCurve], &[ParametricCurve], &[OffsetCurve], &[Surface],
        &[NurbsSurface], &[Elementary], &[ImplicitSurface], &[ParametricSurface], &[OffsetSurface]): impl Shapes;
    for[const N: usize] ([Shape; N]): impl Shapes;
    for['a, T: Shapes + ?Sized] (&'a T): impl Shapes;
}

implementable! { Shapes:
    fn to_shapes(&self) -> Cow<'_, [Shape]>;
}

const _: Option<&dyn Shapes> = None;
use certisect::{
    bernstein as _, brep as _, expr as _, interval as _, io as _, ode_validated as _, solver_ipp as _,
    solver_newton as _,
};

reexports! {
    certisect = certisect_geometry: Bounds, Cancellation, Cause, Curve, CurveKind, Elementary, ElementaryKind, Error,
        Expr, Form, Frame, Guarantee, ImplicitCurve, ImplicitSurface, Intersection, IntersectionCurve,
        IntersectionPoint, Method, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface, Options, Overlap,
        ParametricCurve, ParametricSurface, Point, PointKind, ProceduralCurve, ProceduralSurface, Reason, Segment,
        Settings, Shape, Surface, Unresolved, limits;
    certisect = certisect_incidence: BigRational, CharacteristicPoints, ClosestPoint, Distance, Implicitization,
        ImplicitizationError, characteristic_points;
    certisect = certisect_ssi: bernstein_curves, ode;
}
