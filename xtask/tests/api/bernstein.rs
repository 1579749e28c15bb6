use crate::Auto;
use certisect_bernstein::{BallBernstein, Bernstein, Coefficient, Error, Power, Side, Workspace};
use certisect_interval::{BigRational, Interval};
use std::fmt::Debug;

items! {
    BallBernstein {
        range: fn(&BallBernstein) -> Interval;
        relative_noise: fn(&BallBernstein) -> f64;
        derivative_range: fn(&BallBernstein, usize) -> Interval;
        derivative: fn(&BallBernstein, usize, &mut BallBernstein);
        project: fn(&BallBernstein, &mut Vec<[f64; 2]>, &mut Workspace);
        affine_remainder, evaluate: fn(&BallBernstein, &[f64], &mut Workspace) -> Interval;
        slice: fn(&BallBernstein, usize, f64, &mut BallBernstein, &mut Workspace);
        estimate: fn(&BallBernstein, &[f64], &mut [f64], &mut Workspace) -> f64;
        degrees: fn(&BallBernstein) -> &[usize];
        domain: fn(&BallBernstein) -> &[[f64; 2]];
        size: fn(&BallBernstein) -> usize;
        to_intervals: fn(&BallBernstein) -> Bernstein<Interval>;
        restrict: fn(&mut BallBernstein, usize, [f64; 2]);
        split: fn(&mut BallBernstein, usize, f64, &mut BallBernstein);
        set_combination: fn(&mut BallBernstein, &[f64], &[BallBernstein]);
    }
    BallBernstein [T: Coefficient] { new: fn(&Bernstein<T>, &[[f64; 2]]) -> Result<BallBernstein, Error>; }
    Coefficient [T: Coefficient] {
        integer: fn(u32) -> T;
        plus, minus, times, over: fn(&T, &T) -> T;
        magnitude: fn(&T) -> f64;
        enclosure: fn(&T) -> Interval;
    }
    Error { TooManyCoefficients, TooCostly: Error; }
    Bernstein [T: Coefficient] {
        scale, offset: fn(&Bernstein<T>, &T) -> Bernstein<T>;
        plus, minus, times: fn(&Bernstein<T>, &Bernstein<T>) -> Result<Bernstein<T>, Error>;
        compose: fn(&Bernstein<T>, &[Bernstein<T>]) -> Result<Bernstein<T>, Error>;
        root_condition: fn(&Bernstein<T>, &T, usize) -> Option<f64>;
        new: fn(&[usize], Vec<T>) -> Result<Bernstein<T>, Error>;
        constant: fn(usize, T) -> Bernstein<T>;
        variable: fn(usize, usize) -> Bernstein<T>;
        variable_count: fn(&Bernstein<T>) -> usize;
        degrees: fn(&Bernstein<T>) -> &[usize];
        coefficients: fn(&Bernstein<T>) -> &[T];
        evaluate: fn(&Bernstein<T>, &[T]) -> T;
        range: fn(&Bernstein<T>) -> Interval;
        split: fn(&Bernstein<T>, usize, &T) -> (Bernstein<T>, Bernstein<T>);
        restrict: fn(&Bernstein<T>, usize, &T, &T) -> Bernstein<T>;
        slice: fn(&Bernstein<T>, usize, &T) -> Bernstein<T>;
        face: fn(&Bernstein<T>, usize, Side) -> Bernstein<T>;
        derivative: fn(&Bernstein<T>, usize) -> Bernstein<T>;
        elevate: fn(&Bernstein<T>, &[usize]) -> Result<Bernstein<T>, Error>;
        to_power: fn(&Bernstein<T>) -> Power<T>;
    }
    Bernstein [T: Coefficient, U: Coefficient, A: FnMut(&T) -> U] { map: fn(&Bernstein<T>, A) -> Bernstein<U>; }
    Side { Lower, Upper: Side; }
    Power [T: Coefficient] {
        compose: fn(&Power<T>, &[Bernstein<T>]) -> Result<Bernstein<T>, Error>;
        root_condition: fn(&Power<T>, &T, usize) -> Option<f64>;
        new: fn(&[usize], Vec<T>) -> Result<Power<T>, Error>;
        variable_count: fn(&Power<T>) -> usize;
        degrees: fn(&Power<T>) -> &[usize];
        coefficients: fn(&Power<T>) -> &[T];
        evaluate: fn(&Power<T>, &[T]) -> T;
        to_bernstein: fn(&Power<T>, &[[T; 2]]) -> Result<Bernstein<T>, Error>;
    }
    Power { enclose_scaled: fn(&Power<BigRational>, &[[f64; 2]]) -> Result<BallBernstein, Error>; }
    Power [T: Coefficient, E: AsRef<[usize]>, A: IntoIterator<Item = (E, T)>] {
        from_terms: fn(usize, A) -> Result<Power<T>, Error>;
    }
    Power [T: Coefficient, U: Coefficient, A: FnMut(&T) -> U] { map: fn(&Power<T>, A) -> Power<U>; }
    certisect_bernstein { MAX_COEFFICIENTS, MAX_DEGREE: usize; }
}

fields! {
    Error::CoefficientCount { expected: usize, found: usize }
    Error::VariableCount { expected: usize, found: usize }
    Error::DegreeTooHigh { axis: usize, degree: usize }
    Error::DegreeLowered { axis: usize }
    Error::Domain { axis: usize, lo: f64, hi: f64 }
}

exhaustive! {
    Side: Lower, Upper;
}

traits! {
    (BallBernstein): impl Auto + Clone + Debug + Default + PartialEq;
    (Workspace): impl Auto + Clone + Debug + Default;
    for[T: Coefficient] (T): impl Clone + Debug;
    (f64, Interval, BigRational): impl Coefficient;
    (Error): impl Auto + Clone + PartialEq + std::error::Error;
    (Bernstein<f64>, Power<f64>): impl Auto + Clone + Debug + PartialEq;
    (Side): impl Auto + Copy + Debug + Eq;
}

implementable! { Coefficient:
    fn integer(_: u32) -> Self;
    fn plus(&self, _: &Self) -> Self;
    fn minus(&self, _: &Self) -> Self;
    fn times(&self, _: &Self) -> Self;
    fn over(&self, _: &Self) -> Self;
    fn magnitude(&self) -> f64;
    fn enclosure(&self) -> Interval;
}

reexports! {
    certisect_bernstein = certisect_interval: BigRational;
}
