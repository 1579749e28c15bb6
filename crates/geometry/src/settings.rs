//! Checked options with their defaults filled in, as the solvers see them.

use crate::memory::Watch;
use crate::{Bounds, Reason};
use rayon::ThreadPool;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// The default tolerance, as a part of the model's longest side.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The finest tolerance, as a part of the largest coordinate: a bound must absorb some hundred roundings.
pub(crate) const FINEST_TOLERANCE: f64 = 1.0 / (1u64 << 44) as f64;

/// How the arcs of a surface pair are traced and proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Fit splines in floating point, then prove a tube around them.
    #[default]
    Tube,
    /// Integrate the curve's differential equation with validated steps.
    Ode,
    /// Search polynomial and rational pieces by Bernstein subdivision, with the tests of Bartoň, Elber and Hanniel.
    /// Contacts, other kinds of surface and self-intersections are searched as by [`Self::Tube`].
    Subdivision,
}

/// A switch that stops computations from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A switch that is not yet thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the computations return what they have, with the rest unresolved.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// What [`cancel`](Self::cancel) sets, for a signal handler.
    #[doc(hidden)]
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(usize, usize) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// The settings of one computation, made by [`Options::resolve`](crate::Options::resolve).
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) tolerance: f64,
    pub(crate) tolerance_is_default: bool,
    pub(crate) gap: f64,
    pub(crate) extent: Bounds,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) method: Method,
    pub(crate) pool: Option<Arc<ThreadPool>>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) memory: Arc<Watch>,
    pub(crate) cancellation: Option<Cancellation>,
    pub(crate) progress: Option<Progress>,
}

impl Settings {
    /// The largest error of a proved curve or point.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Separations and penetrations below this are contact.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The box in which two unbounded shapes are intersected.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// The box of the model, from which the defaults came. It holds the whole intersection.
    pub fn extent(&self) -> Bounds {
        self.extent
    }

    /// How surface pairs are traced.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Why the computation must stop now, if it must. It is cheap enough for inner loops.
    #[inline]
    pub fn interrupted(&self) -> Option<Reason> {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            Some(Reason::Cancelled)
        } else if self.memory.is_passed() {
            Some(Reason::MemoryLimit)
        } else {
            self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Reason::TimeLimit)
        }
    }

    /// Tells the caller how far the work is.
    pub fn report(&self, done: usize, total: usize) {
        if let Some(Progress(report)) = &self.progress {
            report(done, total);
        }
    }

    /// Runs `work` where rayon uses the threads that the caller asked for. Nested calls cost nothing.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// For the solvers, which keep the settings valid.
#[doc(hidden)]
impl Settings {
    /// The tolerance for a model that an unbounded shape extends by `distance`. A default stays within what `f64` can
    /// prove out there, and a model that is a single point takes the distance as its size.
    pub fn tolerance_out_to(&self, distance: f64) -> f64 {
        if !self.tolerance_is_default || !distance.is_finite() {
            return self.tolerance;
        }
        let size = if self.extent.size() > 0.0 { self.extent.size() } else { distance };
        default_tolerance(size, self.extent.largest_coordinate() + distance).max(self.tolerance)
    }

    pub fn with_gap(&self, gap: f64) -> Self {
        Self { gap, ..self.clone() }
    }

    pub fn with_tolerance(&self, tolerance: f64) -> Self {
        Self { tolerance, tolerance_is_default: false, ..self.clone() }
    }

    pub fn with_bounds(&self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self.clone() }
    }

    /// For a part of the work whose caller reports the progress.
    pub fn without_progress(&self) -> Self {
        Self { progress: None, ..self.clone() }
    }
}

/// For a model with this longest side and this largest coordinate.
pub(crate) fn default_tolerance(size: f64, coordinate: f64) -> f64 {
    (DEFAULT_TOLERANCE * size).max(16.0 * FINEST_TOLERANCE * coordinate).max(f64::MIN_POSITIVE)
}
