use crate::Auto;
use certisect_bernstein::{Bernstein, Coefficient, Error as BernsteinError, Power};
use certisect_interval::{BigRational, Interval};
use certisect_solver_ipp::{Error, Root, Solutions, Solver, Stop, System};
use std::fmt::Debug;

items! {
    Root {
        bounds: fn(&Root) -> &[Interval];
        is_unique: fn(&Root) -> bool;
        multiplicity: fn(&Root) -> Option<usize>;
    }
    Solutions {
        roots: fn(&Solutions) -> &[Root];
        stop: fn(&Solutions) -> Option<Stop>;
        work: fn(&Solutions) -> u64;
    }
    Stop { BoxLimit, Precision, WorkLimit, Interrupted: Stop; }
    Solver {
        new: fn() -> Solver;
        tolerance: fn(Solver, f64) -> Result<Solver, Error>;
        max_boxes: fn(Solver, usize) -> Solver;
        max_work: fn(Solver, u64) -> Solver;
        solve: fn(&Solver, &System) -> Solutions;
    }
    Solver [A: Fn() -> bool] { solve_until: fn(&Solver, &System, A) -> Solutions; }
    Error {
        EquationCount, UnknownCount, NotFinite: fn(usize) -> Error;
        Tolerance: fn(f64) -> Error;
        Polynomial: fn(BernsteinError) -> Error;
    }
    certisect_solver_ipp { MAX_EQUATIONS, MAX_UNKNOWNS: usize; }
    System {
        exact: fn(&[Power<BigRational>], &[[f64; 2]]) -> Result<System, Error>;
        domain: fn(&System) -> &[[f64; 2]];
    }
    System [T: Coefficient] {
        from_power: fn(&[Power<T>], &[[f64; 2]]) -> Result<System, Error>;
        from_bernstein: fn(&[Bernstein<T>], &[[f64; 2]]) -> Result<System, Error>;
    }
}

traits! {
    (Root): impl Auto + Clone + Debug + PartialEq;
    (Solutions): impl Auto + Clone + Debug + Default + PartialEq;
    (Stop): impl Auto + Copy + Debug + Eq;
    (Solver): impl Auto + Clone + Debug + Default;
    (Error): impl Auto + Clone + From<BernsteinError> + PartialEq + std::error::Error;
    (System): impl Auto + Clone + Debug;
}

fn cover(value: &Solutions) -> impl ExactSizeIterator<Item = &[Interval]> {
    Solutions::cover(value)
}
