use crate::Auto;
use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_solver_newton::{
    Certificate, Error, ExprSystem, Newton, Operator, Prover, Root, Search, Solutions, Stop, System, Verdict,
};
use std::fmt::Debug;

items! {
    Error { Tolerance: fn(f64) -> Error; }
    Newton {
        new: fn() -> Newton;
        tolerance: fn(Newton, f64) -> Newton;
        max_iterations: fn(Newton, usize) -> Newton;
    }
    Newton [A: System + ?Sized] { solve: fn(&mut Newton, &mut A, &mut [f64]) -> Result<usize, Error>; }
    Certificate { enclosure, isolation: fn(&Certificate) -> &[Interval]; }
    Operator { Newton, Krawczyk, HansenSengupta: Operator; }
    Prover { new: fn() -> Prover; }
    Prover [A: System + ?Sized] {
        step: fn(&mut Prover, Operator, &mut A, &mut [Interval]) -> Verdict;
        certify: fn(&mut Prover, &mut A, &[f64]) -> Option<Certificate>;
        certify_around: fn(&mut Prover, &mut A, &[Interval]) -> Option<Certificate>;
        refine: fn(&mut Prover, &mut A, &mut [Interval]) -> bool;
    }
    Verdict { Excluded, Unique, Undecided: Verdict; }
    Search {
        new: fn() -> Search;
        tolerance: fn(Search, f64) -> Search;
        max_boxes: fn(Search, usize) -> Search;
    }
    Search [A: System + ?Sized] { solve: fn(&Search, &mut A, &[Interval]) -> Result<Solutions, Error>; }
    Search [A: System + ?Sized, B: Fn() -> bool] {
        solve_until: fn(&Search, &mut A, &[Interval], B) -> Result<Solutions, Error>;
    }
    Root {
        bounds: fn(&Root) -> &[Interval];
        is_unique: fn(&Root) -> bool;
    }
    Solutions {
        roots: fn(&Solutions) -> &[Root];
        unresolved: fn(&Solutions) -> &[Vec<Interval>];
        stop: fn(&Solutions) -> Option<Stop>;
        boxes_examined: fn(&Solutions) -> usize;
    }
    Stop { WorkLimit, Interrupted: Stop; }
    ExprSystem { new: fn(&[Expr], usize) -> Result<ExprSystem, Error>; }
    System [T: System] {
        unknowns, equations: fn(&T) -> usize;
        enclose: fn(&mut T, &[Interval], &mut [Interval]);
        enclose_jacobian: fn(&mut T, &[Interval], &mut [Interval]) -> bool;
        enclose_slopes: fn(&mut T, &[Interval], &[Interval], &mut [Interval], &mut [Interval]) -> bool;
        linearize: fn(&mut T, &[f64], &mut [f64], &mut [f64]);
        contract: fn(&mut T, &mut [Interval], &mut [Interval]) -> bool;
    }
}

fields! {
    Error::Size { equations: usize, unknowns: usize }
    Error::UnknownVariable { equation: usize, variable: usize }
    Error::Dimension { expected: usize, found: usize }
    Error::Range { unknown: usize }
    Error::NoConvergence { iterations: usize, residual: f64 }
}

traits! {
    (Error): impl Auto + Clone + PartialEq + std::error::Error;
    (Newton, Prover): impl Auto + Clone + Debug + Default;
    (Certificate, Root, Solutions): impl Auto + Clone + Debug + PartialEq;
    (Operator, Verdict, Stop): impl Auto + Copy + Debug + Eq;
    (Search): impl Auto + Copy + Debug + Default;
    (ExprSystem): impl Auto + Clone + Debug + System;
}

implementable! { System:
    fn unknowns(&self) -> usize;
    fn enclose(&mut self, _: &[Interval], _: &mut [Interval]);
    fn enclose_jacobian(&mut self, _: &[Interval], _: &mut [Interval]) -> bool;
}

const _: Option<&dyn System> = None;
