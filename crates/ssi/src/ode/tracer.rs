//! A pair of surfaces, and the settings with which their curves are traced.

use std::array::from_fn;

use super::equations::Equations;
use super::line::Line;
use super::{Cell, Error, IntervalSurface};

/// The index of a piece along each of the four lines.
pub(super) type Piece = [i64; 4];

/// Which way to go from a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Along the cross product of the first surface's normal with the second's. On a tangential curve, the way in
    /// which that parameter of the first surface grows that changes more at the start.
    Forward,
    /// The other way.
    Backward,
}

/// Traces the curves in which two surfaces meet. No setting affects the truth of a result.
#[derive(Clone, Debug)]
pub struct Tracer {
    surfaces: [IntervalSurface; 2],
    pub(super) tolerance: f64,
    pub(super) order: usize,
    pub(super) step_error: f64,
    pub(super) max_length: f64,
    pub(super) max_steps: usize,
    pub(super) max_boxes: usize,
}

impl Tracer {
    /// For a self-intersection, give the same surface twice. Points with equal parameters are singular, so the
    /// tracing never runs into them.
    pub fn new(a: &IntervalSurface, b: &IntervalSurface) -> Self {
        Self {
            surfaces: [a.clone(), b.clone()],
            tolerance: f64::INFINITY,
            order: 18,
            step_error: 1e-16,
            max_length: f64::INFINITY,
            max_steps: 20_000,
            max_boxes: 1_000_000,
        }
    }

    /// The longest side that a box may have in model space. By default each step gives one box, of any size.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The order of the Taylor series, from 3 to 60. The default is 18.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The truncation error that a step may add, as a fraction of the narrowest range of a parameter.
    ///
    /// A branch that passes a saddle at a distance `d` can be told from its neighbour only while the error is below
    /// about `d²`, so the default is 1e-16. Elsewhere a larger one saves steps.
    #[must_use]
    pub fn step_error(self, step_error: f64) -> Self {
        Self { step_error, ..self }
    }

    /// Stops at this arc length.
    #[must_use]
    pub fn max_length(self, max_length: f64) -> Self {
        Self { max_length, ..self }
    }

    /// Stops after this many steps of the integrator. The default is 20,000.
    #[must_use]
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Stops after this many boxes, of about 200 bytes each. The default is a million.
    #[must_use]
    pub fn max_boxes(self, max_boxes: usize) -> Self {
        Self { max_boxes, ..self }
    }

    /// The continuous parts of the surfaces that hold a starting box.
    pub(super) fn lines(&self, region: &Cell) -> Result<[Line; 4], Error> {
        let lines: [Line; 4] = from_fn(|k| self.surfaces[k / 2].line(k % 2, region[k].mid()));
        (0..4).find(|&k| !lines[k].admits(region[k])).map_or(Ok(lines), |index| Err(Error::Start { index }))
    }

    pub(super) fn equations(&self, lines: &[Line; 4], piece: Piece) -> Equations {
        let [first, second] = [0, 2].map(|k| self.surfaces[k / 2].piece(&lines[k..k + 2], &piece[k..k + 2]));
        Equations::of_surfaces(&first, &second)
    }
}
