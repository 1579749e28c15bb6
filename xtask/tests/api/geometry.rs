use crate::Auto;
use certisect_expr::Expr;
use certisect_geometry::{
    Bounds, Cancellation, Cause, Curve, CurveKind, Elementary, ElementaryKind, Error, Form, Frame, Guarantee,
    ImplicitCurve, ImplicitSurface, Intersection, IntersectionCurve, IntersectionPoint, Method, NurbsCurve,
    NurbsSurface, OffsetCurve, OffsetSurface, Options, Overlap, ParametricCurve, ParametricSurface, Point, PointKind,
    ProceduralCurve, ProceduralSurface, Reason, Segment, Settings, Shape, Surface, Unresolved, limits,
};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::time::Duration;

items! {
    limits {
        DEGREE, CONTROL_POINTS, OFFSET_DEPTH, THREADS: usize;
        MAGNITUDE, SMALLEST_WEIGHT: f64;
    }
    Bounds {
        new: fn([[f64; 2]; 3]) -> Bounds;
        point: fn([f64; 3]) -> Bounds;
        ranges: fn(&Bounds) -> [[f64; 2]; 3];
        hull: fn(Bounds, Bounds) -> Bounds;
        intersection: fn(Bounds, Bounds) -> Option<Bounds>;
        inflated: fn(Bounds, f64) -> Bounds;
        contains: fn(&Bounds, [f64; 3]) -> bool;
        center: fn(&Bounds) -> [f64; 3];
        size, largest_coordinate: fn(&Bounds) -> f64;
    }
    Bounds [A: IntoIterator<Item = [f64; 3]>] { around: fn(A) -> Option<Bounds>; }
    Elementary {
        new: fn(ElementaryKind, Frame, [[f64; 2]; 2]) -> Result<Elementary, Error>;
        plane: fn(Frame) -> Elementary;
        cylinder: fn(Frame, f64, [f64; 2]) -> Result<Elementary, Error>;
        cone: fn(Frame, f64, f64, [f64; 2]) -> Result<Elementary, Error>;
        sphere: fn(Frame, f64) -> Result<Elementary, Error>;
        torus: fn(Frame, f64, f64) -> Result<Elementary, Error>;
        kind: fn(&Elementary) -> ElementaryKind;
        frame: fn(&Elementary) -> &Frame;
        domain: fn(&Elementary) -> Option<[[f64; 2]; 2]>;
        is_periodic, is_full_turn: fn(&Elementary, usize) -> bool;
        point_at: fn(&Elementary, [f64; 2]) -> [f64; 3];
        derivatives_at: fn(&Elementary, [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]);
        bounds: fn(&Elementary) -> Option<Bounds>;
    }
    ElementaryKind { Plane: ElementaryKind; }
    Cause {
        NotFinite, TooLarge, NotPositive, Discontinuous: fn(f64) -> Cause;
        Degree, Variables: fn(usize) -> Cause;
        EmptyRange: fn(f64, f64) -> Cause;
        ZeroDirection, ParallelDirections, UnboundedExpression, NoParameters, NotPlanar, NotSweepable, BoxNeeded: Cause;
        Threads: fn(String) -> Cause;
    }
    Error {
        place: fn(&Error) -> &str;
        cause: fn(&Error) -> &Cause;
    }
    Frame {
        new: fn([f64; 3], [f64; 3]) -> Result<Frame, Error>;
        with_x_axis: fn([f64; 3], [f64; 3], [f64; 3]) -> Result<Frame, Error>;
        origin, axis, x_axis: fn(&Frame) -> [f64; 3];
        axes: fn(&Frame) -> [[f64; 3]; 3];
        to_model, to_local: fn(&Frame, [f64; 3]) -> [f64; 3];
    }
    ImplicitCurve {
        new: fn([Expr; 2]) -> Result<ImplicitCurve, Error>;
        planar: fn(Expr) -> Result<ImplicitCurve, Error>;
        equations: fn(&ImplicitCurve) -> &[Expr; 2];
        is_planar: fn(&ImplicitCurve) -> bool;
    }
    ImplicitSurface {
        new: fn(Expr) -> Result<ImplicitSurface, Error>;
        equation: fn(&ImplicitSurface) -> &Expr;
    }
    NurbsCurve {
        new: fn(usize, Vec<f64>, Vec<[f64; 3]>, Option<Vec<f64>>) -> Result<NurbsCurve, Error>;
        planar: fn(usize, Vec<f64>, Vec<[f64; 2]>, Option<Vec<f64>>) -> Result<NurbsCurve, Error>;
        bezier: fn(Vec<[f64; 3]>, Option<Vec<f64>>) -> Result<NurbsCurve, Error>;
        planar_bezier: fn(Vec<[f64; 2]>, Option<Vec<f64>>) -> Result<NurbsCurve, Error>;
        degree, dimension: fn(&NurbsCurve) -> usize;
        knots: fn(&NurbsCurve) -> &[f64];
        breaks: fn(&NurbsCurve) -> Vec<f64>;
        control_points: fn(&NurbsCurve) -> &[[f64; 3]];
        weights: fn(&NurbsCurve) -> Option<&[f64]>;
        domain: fn(&NurbsCurve) -> [f64; 2];
        bounds: fn(&NurbsCurve) -> Bounds;
        point_at: fn(&NurbsCurve, f64) -> [f64; 3];
        derivative_at: fn(&NurbsCurve, f64) -> ([f64; 3], [f64; 3]);
        length: fn(&NurbsCurve) -> f64;
        reversed: fn(NurbsCurve) -> NurbsCurve;
    }
    NurbsSurface {
        new: fn([usize; 2], [Vec<f64>; 2], Vec<Vec<[f64; 3]>>, Option<Vec<Vec<f64>>>) -> Result<NurbsSurface, Error>;
        bezier: fn(Vec<Vec<[f64; 3]>>, Option<Vec<Vec<f64>>>) -> Result<NurbsSurface, Error>;
        from_flat: fn([usize; 2], [Vec<f64>; 2], [usize; 2], Vec<[f64; 3]>, Option<Vec<f64>>) -> Result<NurbsSurface,
            Error>;
        degree, counts: fn(&NurbsSurface) -> [usize; 2];
        knots: fn(&NurbsSurface, usize) -> &[f64];
        breaks: fn(&NurbsSurface, usize) -> Vec<f64>;
        control_points: fn(&NurbsSurface) -> &[[f64; 3]];
        weights: fn(&NurbsSurface) -> Option<&[f64]>;
        domain: fn(&NurbsSurface) -> [[f64; 2]; 2];
        bounds: fn(&NurbsSurface) -> Bounds;
        point_at: fn(&NurbsSurface, [f64; 2]) -> [f64; 3];
        derivatives_at: fn(&NurbsSurface, [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]);
    }
    OffsetCurve [A: Into<Curve>] { new: fn(A, f64) -> Result<OffsetCurve, Error>; }
    OffsetCurve {
        base: fn(&OffsetCurve) -> &Curve;
        distance: fn(&OffsetCurve) -> f64;
        domain: fn(&OffsetCurve) -> [f64; 2];
        bounds: fn(&OffsetCurve) -> Bounds;
        point_at: fn(&OffsetCurve, f64) -> [f64; 3];
    }
    OffsetSurface [A: Into<Surface>] { new: fn(A, f64) -> Result<OffsetSurface, Error>; }
    OffsetSurface {
        base: fn(&OffsetSurface) -> &Surface;
        distance: fn(&OffsetSurface) -> f64;
        domain: fn(&OffsetSurface) -> [[f64; 2]; 2];
        bounds: fn(&OffsetSurface) -> Bounds;
        point_at: fn(&OffsetSurface, [f64; 2]) -> [f64; 3];
    }
    Cancellation {
        new: fn() -> Cancellation;
        cancel: fn(&Cancellation);
        is_cancelled: fn(&Cancellation) -> bool;
    }
    Method { Tube, Ode: Method; }
    Options {
        new: fn() -> Options;
        tolerance, gap: fn(Options, f64) -> Options;
        threads: fn(Options, usize) -> Options;
        time_limit: fn(Options, Duration) -> Options;
        cancellation: fn(Options, Cancellation) -> Options;
        method: fn(Options, Method) -> Options;
        bounds: fn(Options, Bounds) -> Options;
        resolve: fn(&Options, &[Shape], &[Shape]) -> Result<Settings, Error>;
        resolve_within: fn(&Options, Bounds) -> Result<Settings, Error>;
    }
    Options [A: Fn(usize, usize) + Send + Sync + 'static] { progress: fn(Options, A) -> Options; }
    ParametricCurve {
        new: fn([Expr; 3], [f64; 2]) -> Result<ParametricCurve, Error>;
        coordinates: fn(&ParametricCurve) -> &[Expr; 3];
        domain: fn(&ParametricCurve) -> [f64; 2];
        bounds: fn(&ParametricCurve) -> Bounds;
        point_at: fn(&ParametricCurve, f64) -> [f64; 3];
        derivative_at: fn(&ParametricCurve, f64) -> ([f64; 3], [f64; 3]);
    }
    ParametricCurve [A: ProceduralCurve + ?Sized] { from_procedure: fn(&A) -> Result<ParametricCurve, Error>; }
    ParametricSurface {
        new: fn([Expr; 3], [[f64; 2]; 2]) -> Result<ParametricSurface, Error>;
        coordinates: fn(&ParametricSurface) -> &[Expr; 3];
        domain: fn(&ParametricSurface) -> [[f64; 2]; 2];
        bounds: fn(&ParametricSurface) -> Bounds;
        point_at: fn(&ParametricSurface, [f64; 2]) -> [f64; 3];
        derivatives_at: fn(&ParametricSurface, [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]);
    }
    ParametricSurface [A: ProceduralSurface + ?Sized] { from_procedure: fn(&A) -> Result<ParametricSurface, Error>; }
    ProceduralCurve [T: ProceduralCurve] {
        domain: fn(&T) -> [f64; 2];
        position: fn(&T, Expr) -> [Expr; 3];
    }
    ProceduralSurface [T: ProceduralSurface] {
        domain: fn(&T) -> [[f64; 2]; 2];
        position: fn(&T, Expr, Expr) -> [Expr; 3];
    }
    CurveKind { Transversal, Tangential, Overlap: CurveKind; }
    Guarantee { Proved, Contact: Guarantee; }
    Intersection {
        tolerance: fn(&Intersection) -> f64;
        curves: fn(&Intersection) -> &[IntersectionCurve];
        points: fn(&Intersection) -> &[IntersectionPoint];
        overlaps: fn(&Intersection) -> &[Overlap];
        unresolved: fn(&Intersection) -> &[Unresolved];
        is_complete, is_empty: fn(&Intersection) -> bool;
    }
    IntersectionCurve {
        kind: fn(&IntersectionCurve) -> CurveKind;
        guarantee: fn(&IntersectionCurve) -> Guarantee;
        error_bound, length: fn(&IntersectionCurve) -> f64;
        gap: fn(&IntersectionCurve) -> Option<f64>;
        is_closed: fn(&IntersectionCurve) -> bool;
        ends: fn(&IntersectionCurve) -> [Option<usize>; 2];
        segments: fn(&IntersectionCurve) -> &[Segment];
    }
    IntersectionPoint {
        kind: fn(&IntersectionPoint) -> PointKind;
        position: fn(&IntersectionPoint) -> [f64; 3];
        guarantee: fn(&IntersectionPoint) -> Guarantee;
        error_bound: fn(&IntersectionPoint) -> f64;
        gap: fn(&IntersectionPoint) -> Option<f64>;
        a_index, b_index: fn(&IntersectionPoint) -> usize;
        on_a, on_b: fn(&IntersectionPoint) -> Option<[f64; 2]>;
    }
    Overlap {
        bounds: fn(&Overlap) -> Bounds;
        gap: fn(&Overlap) -> f64;
        boundary: fn(&Overlap) -> &[IntersectionCurve];
    }
    PointKind { Crossing, Touch, Branch: PointKind; }
    Reason { TimeLimit, Cancelled, WorkLimit, Precision, Degenerate: Reason; }
    Segment {
        a_index, b_index: fn(&Segment) -> usize;
        curve: fn(&Segment) -> &NurbsCurve;
        form: fn(&Segment) -> Option<Form>;
        on_a, on_b: fn(&Segment) -> Option<&NurbsCurve>;
    }
    Unresolved {
        bounds: fn(&Unresolved) -> Bounds;
        reason: fn(&Unresolved) -> Reason;
    }
    Settings {
        tolerance, gap: fn(&Settings) -> f64;
        bounds: fn(&Settings) -> Option<Bounds>;
        extent: fn(&Settings) -> Bounds;
        method: fn(&Settings) -> Method;
    }
    Curve {
        Nurbs: fn(NurbsCurve) -> Curve;
        Implicit: fn(ImplicitCurve) -> Curve;
        Parametric: fn(ParametricCurve) -> Curve;
        Offset: fn(OffsetCurve) -> Curve;
        circle: fn(Frame, f64) -> Result<Curve, Error>;
        ellipse: fn(Frame, [f64; 2]) -> Result<Curve, Error>;
        arc: fn(Frame, [f64; 2], [f64; 2]) -> Result<Curve, Error>;
        domain: fn(&Curve) -> Option<[f64; 2]>;
        bounds: fn(&Curve) -> Option<Bounds>;
        point_at: fn(&Curve, f64) -> Option<[f64; 3]>;
        derivative_at: fn(&Curve, f64) -> Option<([f64; 3], [f64; 3])>;
    }
    Curve [A: Into<[f64; 3]>, B: Into<[f64; 3]>] { line: fn(A, B) -> Result<Curve, Error>; }
    Point [A: Into<[f64; 3]>] { new: fn(A) -> Result<Point, Error>; }
    Point { position: fn(&Point) -> [f64; 3]; }
    Shape {
        Point: fn(Point) -> Shape;
        Curve: fn(Curve) -> Shape;
        Surface: fn(Surface) -> Shape;
        bounds: fn(&Shape) -> Option<Bounds>;
    }
    Surface {
        Nurbs: fn(NurbsSurface) -> Surface;
        Elementary: fn(Elementary) -> Surface;
        Implicit: fn(ImplicitSurface) -> Surface;
        Parametric: fn(ParametricSurface) -> Surface;
        Offset: fn(OffsetSurface) -> Surface;
        extrusion: fn(&Curve, [f64; 3]) -> Result<Surface, Error>;
        revolution: fn(&Curve, Frame, f64) -> Result<Surface, Error>;
        domain: fn(&Surface) -> Option<[[f64; 2]; 2]>;
        bounds: fn(&Surface) -> Option<Bounds>;
        point_at: fn(&Surface, [f64; 2]) -> Option<[f64; 3]>;
        derivatives_at: fn(&Surface, [f64; 2]) -> Option<([f64; 3], [[f64; 3]; 2])>;
    }
}

fields! {
    ElementaryKind::Cylinder { radius: f64 }
    ElementaryKind::Cone { radius: f64, half_angle: f64 }
    ElementaryKind::Sphere { radius: f64 }
    ElementaryKind::Torus { major_radius: f64, minor_radius: f64 }
    Cause::OutOfRange { value: f64, allowed: &'static str }
    Cause::TooFewControlPoints { degree: usize, found: usize }
    Cause::TooMany { found: usize, limit: usize }
    Cause::KnotCount { found: usize, expected: usize }
    Cause::DecreasingKnots { previous: f64, value: f64 }
    Cause::Length { found: usize, expected: usize }
    Cause::UnreachableTolerance { tolerance: f64, coordinate: f64, finest: f64 }
    Form::Line { start: [f64; 3], end: [f64; 3] }
    Form::Circle { center: [f64; 3], axis: [f64; 3], x_axis: [f64; 3], radius: f64, angle: f64 }
}

traits! {
    (Bounds, Elementary, ElementaryKind, Form, Point): impl Auto + Copy + Debug + PartialEq;
    (Surface): impl Auto + Clone + Debug + From<Elementary> + From<ImplicitSurface> + From<NurbsSurface>
        + From<OffsetSurface> + From<ParametricSurface>;
    (Shape): impl Auto + Clone + Debug + From<Curve> + From<Elementary> + From<ImplicitCurve> + From<ImplicitSurface>
        + From<NurbsCurve> + From<NurbsSurface> + From<OffsetCurve> + From<OffsetSurface> + From<ParametricCurve>
        + From<ParametricSurface> + From<Point> + From<Surface>;
    (Cause, Error): impl Auto + Clone + PartialEq + std::error::Error;
    (Frame): impl Auto + Copy + Debug + Default + PartialEq;
    (ImplicitCurve, ImplicitSurface, OffsetCurve, OffsetSurface, ParametricCurve, ParametricSurface): impl Auto + Clone
        + Debug;
    (Curve): impl Auto + Clone + Debug + From<ImplicitCurve> + From<NurbsCurve> + From<OffsetCurve>
        + From<ParametricCurve>;
    (NurbsCurve, NurbsSurface, Intersection, IntersectionCurve, IntersectionPoint, Overlap, Segment, Unresolved):
        impl Auto + Clone + Debug + PartialEq;
    (Cancellation): impl Auto + Clone + Debug + Default;
    (Method): impl Auto + Copy + Debug + Default + Eq;
    (Options): impl Clone + Debug + Default + Send + Sync + Unpin;
    (CurveKind, PointKind, Reason): impl Auto + Copy + Debug + Display + Eq + Hash;
    (Guarantee): impl Auto + Copy + Debug + Display + Hash + Ord;
    (Settings): impl Clone + Debug + Send + Sync + Unpin;
}

implementable! { ProceduralCurve:
    fn domain(&self) -> [f64; 2];
    fn position(&self, _: Expr) -> [Expr; 3];
}

const _: Option<&dyn ProceduralCurve> = None;

implementable! { ProceduralSurface:
    fn domain(&self) -> [[f64; 2]; 2];
    fn position(&self, _: Expr, _: Expr) -> [Expr; 3];
}

const _: Option<&dyn ProceduralSurface> = None;

const fn in_constants(f6423: [[f64; 2]; 3], bounds: &Bounds) {
    let _ = (Bounds::new(f6423), Bounds::ranges(bounds));
}

reexports! {
    certisect_geometry = certisect_expr: Expr;
}
