use crate::Auto;
use certisect_bernstein::{Bernstein, Coefficient, Error as BernsteinError};
use certisect_geometry::{Intersection, IntersectionCurve, Reason, Settings, Surface};
use certisect_interval::Interval;
use certisect_ode_validated::Error as ValidatedError;
use certisect_ssi::bernstein_curves;
use certisect_ssi::bernstein_curves::{Curve, CurveSet, CurveSolver, End, Error, Unresolved};
use certisect_ssi::ode::{Chain, Direction, Enclosure, Error as OdeError, IntervalSurface, Start, Stop, Tracer};
use std::fmt::Debug;

items! {
    Curve {
        error_bound: fn(&Curve) -> f64;
        is_closed, grazes_boundary: fn(&Curve) -> bool;
        ends: fn(&Curve) -> Option<[End; 2]>;
    }
    CurveSet {
        curves: fn(&CurveSet) -> &[Curve];
        unresolved: fn(&CurveSet) -> &[Unresolved];
    }
    End { Boundary, Unresolved: End; }
    Unresolved {
        bounds: fn(&Unresolved) -> &[Interval];
        reason: fn(&Unresolved) -> Reason;
    }
    bernstein_curves { MAX_UNKNOWNS: usize; }
    Error {
        NotFinite: fn(usize) -> Error;
        Polynomial: fn(BernsteinError) -> Error;
    }
    CurveSolver {
        new: fn() -> CurveSolver;
        tolerance: fn(CurveSolver, f64) -> CurveSolver;
        max_work: fn(CurveSolver, u64) -> CurveSolver;
    }
    CurveSolver [T: Coefficient] { solve: fn(&CurveSolver, &[Bernstein<T>], &[[f64; 2]]) -> Result<CurveSet, Error>; }
    CurveSolver [T: Coefficient, A: Fn() -> bool + Sync] {
        solve_until: fn(&CurveSolver, &[Bernstein<T>], &[[f64; 2]], A) -> Result<CurveSet, Error>;
    }
    Chain {
        enclosures: fn(&Chain) -> &[Enclosure];
        length: fn(&Chain) -> f64;
        end: fn(&Chain) -> [Interval; 4];
        steps: fn(&Chain) -> usize;
        stop: fn(&Chain) -> Stop;
    }
    Enclosure {
        arc_length: fn(&Enclosure) -> [f64; 2];
        on_a, on_b: fn(&Enclosure) -> [Interval; 2];
        model: fn(&Enclosure) -> [Interval; 3];
        width: fn(&Enclosure) -> f64;
    }
    Stop { Boundary, Closed, Returned, Singular, Grazing, TooWide, Apart, Length, WorkLimit: Stop; }
    OdeError {
        NoParameters, NotCertified: OdeError;
        Integrator: fn(ValidatedError) -> OdeError;
    }
    Start {
        transversal, tangential: fn([Interval; 4]) -> Start;
        region: fn(&Start) -> [Interval; 4];
        is_tangential, is_certified: fn(&Start) -> bool;
    }
    IntervalSurface {
        new: fn(&Surface) -> Result<IntervalSurface, OdeError>;
        bezier: fn(&[Vec<[Interval; 3]>], Option<&[Vec<Interval>]>) -> Result<IntervalSurface, OdeError>;
    }
    Direction { Forward, Backward: Direction; }
    Tracer {
        start_near: fn(&Tracer, [f64; 4]) -> Result<Start, OdeError>;
        start_on: fn(&Tracer, &IntersectionCurve) -> Result<Start, OdeError>;
        new: fn(&IntervalSurface, &IntervalSurface) -> Tracer;
        tolerance, step_error, max_length: fn(Tracer, f64) -> Tracer;
        order, max_steps, max_boxes: fn(Tracer, usize) -> Tracer;
        trace: fn(&Tracer, &Start, Direction) -> Result<Chain, OdeError>;
    }
    certisect_ssi {
        intersect: fn(&[Surface], &[Surface], &Settings) -> Intersection;
        self_intersect: fn(&[Surface], &Settings) -> Intersection;
    }
}

fields! {
    Error::Size { equations: usize, unknowns: usize }
    Error::Tolerance { tolerance: f64, least: f64 }
    OdeError::Net { row: usize, limit: usize }
    OdeError::ControlPoint { row: usize, column: usize }
    OdeError::Start { index: usize }
    OdeError::Setting { name: &'static str, requirement: &'static str }
}

exhaustive! {
    Direction: Forward, Backward;
}

traits! {
    (Curve, CurveSet, Unresolved, Chain): impl Auto + Clone + Debug + PartialEq;
    (End, Stop, Direction): impl Auto + Copy + Debug + Eq;
    (Error): impl Auto + Clone + From<BernsteinError> + PartialEq + std::error::Error;
    (CurveSolver): impl Auto + Clone + Debug + Default;
    (Enclosure, Start): impl Auto + Copy + Debug + PartialEq;
    (OdeError): impl Auto + Clone + From<ValidatedError> + PartialEq + std::error::Error;
    (IntervalSurface, Tracer): impl Auto + Clone + Debug;
}

fn points(value: &Curve) -> impl DoubleEndedIterator<Item = &[f64]> + ExactSizeIterator {
    Curve::points(value)
}
