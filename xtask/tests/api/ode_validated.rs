use crate::Auto;
use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_ode_validated::{
    Cause, Crossing, Error, Event, Failure, Field, Integrator, Method, Options, SetForm, Step,
};
use std::fmt::Debug;
use std::iter::FusedIterator;

items! {
    Cause { Singular, Stalled, TooWide, StepLimit: Cause; }
    Error { Size: Error; }
    Failure {
        cause: fn(&Failure) -> Cause;
        time, step_size: fn(&Failure) -> f64;
        state: fn(&Failure) -> &[Interval];
    }
    Crossing { Falling, Rising, Either: Crossing; }
    Event {
        condition: fn(&Event) -> usize;
        time: fn(&Event) -> Interval;
        state: fn(&Event) -> &[Interval];
        is_proved: fn(&Event) -> bool;
    }
    Field {
        new: fn(&[Expr]) -> Result<Field, Error>;
        with_parameters, time_dependent: fn(&[Expr], usize) -> Result<Field, Error>;
        dimension, parameter_count: fn(&Field) -> usize;
    }
    Integrator {
        new: fn(&Field, &[Interval], [f64; 2], &Options) -> Result<Integrator, Error>;
        time: fn(&Integrator) -> f64;
        state: fn(&Integrator) -> &[Interval];
        steps_taken: fn(&Integrator) -> usize;
        events: fn(&Integrator) -> &[Event];
        set_max_step: fn(&mut Integrator, f64) -> Result<(), Error>;
        run: fn(&mut Integrator) -> Result<&[Interval], Failure>;
        advance: fn(&mut Integrator) -> Option<Result<&Step, Failure>>;
    }
    Method { Taylor, HermiteObreschkoff: Method; }
    Options {
        new: fn() -> Options;
        order, max_steps: fn(Options, usize) -> Options;
        tolerance: fn(Options, f64, f64) -> Options;
        method: fn(Options, Method) -> Options;
        set_form: fn(Options, SetForm) -> Options;
        min_step, max_step, max_width: fn(Options, f64) -> Options;
        stop_at: fn(Options, Expr, Crossing) -> Options;
    }
    SetForm { Box, Qr, Doubleton: SetForm; }
    Step {
        start, end: fn(&Step) -> f64;
        enclosure, end_state: fn(&Step) -> &[Interval];
        coefficients: fn(&Step, usize) -> &[Interval];
        polynomial: fn(&Step, usize) -> (Vec<f64>, Interval);
        enclose: fn(&Step, Interval) -> Vec<Interval>;
    }
}

fields! {
    Error::UnknownVariable { place: &'static str, index: usize, variable: usize }
    Error::Dimension { expected: usize, found: usize }
    Error::Initial { index: usize }
    Error::Setting { name: &'static str, requirement: &'static str }
}

exhaustive! {
    Crossing: Falling, Rising, Either;
}

traits! {
    (Cause): impl Auto + Copy + Eq + std::error::Error;
    (Error, Failure): impl Auto + Clone + PartialEq + std::error::Error;
    (Crossing): impl Auto + Copy + Debug + Eq;
    (Event, Step): impl Auto + Clone + Debug + PartialEq;
    (Field): impl Auto + Clone + Debug;
    (Integrator): impl Auto + Clone + Debug + FusedIterator + Iterator<Item = Result<Step, Failure>>;
    (Method, SetForm): impl Auto + Copy + Debug + Default + Eq;
    (Options): impl Auto + Clone + Debug + Default;
}
