//! A piece given by expressions: elementary, procedural and offset surfaces.

use std::array::from_fn;
use std::cell::RefCell;

use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;

use crate::local::SurfaceJet;
use certisect_interval::counted::V4;
use certisect_space::Aabb;
use certisect_taylor::Series;

thread_local! {
    static FLOATS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
    static INTERVALS: RefCell<Vec<Interval>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn on_floats<const N: usize>(tape: &Tape, inputs: &[f64]) -> [f64; N] {
    let mut outputs = [0.0; N];
    FLOATS.with_borrow_mut(|scratch| tape.evaluate(inputs, scratch, &mut outputs));
    outputs
}

pub(crate) fn on_intervals<const N: usize>(tape: &Tape, inputs: &[Interval]) -> [Interval; N] {
    let mut outputs = [Interval::ZERO; N];
    INTERVALS.with_borrow_mut(|scratch| tape.evaluate(inputs, scratch, &mut outputs));
    outputs
}

pub(crate) fn on_series<const N: usize, const R: usize, const W: usize>(
    tape: &Tape,
    inputs: &[Series<R, W>],
) -> [Series<R, W>; N] {
    let mut outputs = from_fn(|_| Series::constant(0.0, 0));
    tape.evaluate(inputs, &mut Vec::new(), &mut outputs);
    outputs
}

/// How far an enclosure reaches from `value`. Infinite where the expression is undefined.
pub(crate) fn deviation(enclosure: Interval, value: f64) -> f64 {
    if enclosure.is_empty() || !value.is_finite() { f64::INFINITY } else { (enclosure - value).mag() }
}

#[derive(Debug)]
pub(crate) struct FormulaPatch {
    position: Tape,
    /// The position, then its derivatives by each parameter.
    derivatives: Tape,
}

impl FormulaPatch {
    pub fn new(coordinates: &[Expr; 3]) -> Self {
        let slopes = (0..2).flat_map(|variable| coordinates.iter().map(move |c| c.derivative(variable)));
        let all: Vec<Expr> = coordinates.iter().cloned().chain(slopes).collect();
        Self { position: Tape::new(coordinates), derivatives: Tape::new(&all) }
    }

    /// The noise is only bounded when `rigorous` is set.
    pub fn jet(&self, at: [f64; 2], rigorous: bool) -> SurfaceJet {
        let outputs: [f64; 9] = on_floats(&self.derivatives, &at);
        let [value, by_u, by_v] = from_fn(|k| V4::spatial(from_fn(|lane| outputs[3 * k + lane])));
        let noise = if rigorous {
            let enclosure: [Interval; 3] = on_intervals(&self.position, &at.map(Interval::point));
            V4::spatial(from_fn(|lane| deviation(enclosure[lane], value[lane])))
        } else {
            V4::splat(f64::INFINITY)
        };
        SurfaceJet { origin: V4::ZERO, value, tangents: [by_u, by_v], noise }
    }

    pub fn compose<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
    ) -> [Series<R, W>; 3] {
        on_series(&self.position, &[0, 1].map(|k| offsets[k].clone().shifted(centre[k])))
    }

    /// Holds the piece wherever it is defined.
    pub fn bounds(&self, ranges: [[f64; 2]; 2]) -> Aabb {
        Aabb::of_intervals(on_intervals(&self.position, &ranges.map(|[lo, hi]| Interval::new(lo, hi))))
    }
}
