//! What the caller asks of a computation.

use crate::error::{Cause, Error, check_count, check_number, check_positive, check_within};
use crate::memory::Watch;
use crate::settings::{
    Cancellation, DEFAULT_TOLERANCE, FINEST_TOLERANCE, Method, Progress, Settings, default_tolerance,
};
use crate::{Bounds, Shape, limits};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The default and smallest gap, as a part of the largest coordinate: what rounding the input can cause.
const SMALLEST_GAP: f64 = 1.0 / (1u64 << 46) as f64;

/// Options for a computation. Each has a default, and all are checked when the computation starts.
///
/// ```
/// use certisect_geometry::Options;
/// use std::time::Duration;
///
/// let options = Options::new().tolerance(1e-7).threads(1).time_limit(Duration::from_secs(5));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    tolerance: Option<f64>,
    gap: Option<f64>,
    threads: Option<Threads>,
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    cancellation: Option<Cancellation>,
    progress: Option<Progress>,
    method: Method,
    bounds: Option<Bounds>,
}

/// A pool that is started on first use and then serves every call with the same options.
#[derive(Clone, Debug)]
struct Threads {
    count: usize,
    pool: Arc<OnceLock<Result<Arc<ThreadPool>, String>>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The largest error of a proved curve or point. The default is 1e-6 of the model's longest side.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Separations and penetrations below this are reported as contact.
    ///
    /// The default is 2⁻⁴⁶ of the largest coordinate, which rounding the input can cause. Less means the default.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// The number of threads. Without it, or with zero, the work runs in the caller's rayon pool.
    ///
    /// The threads live as long as these options and their clones, so keep the options for many small calls.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: (count > 0).then(|| Threads { count, pool: Arc::default() }), ..self }
    }

    /// After this time a computation returns what it has, with the rest unresolved.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Once the process has grown by this many bytes, a computation returns what it has, with the rest unresolved.
    ///
    /// The default is 4 GB. What counts is resident memory, also that of the caller's other threads. Linux, Windows, macOS
    /// and FreeBSD report it; elsewhere there is no limit. A computation also stops if the system would refuse it as much
    /// again as it has taken.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Stops the computation when the switch is thrown, also inside one pair of shapes.
    pub fn cancellation(self, cancellation: Cancellation) -> Self {
        Self { cancellation: Some(cancellation), ..self }
    }

    /// Calls `report(done, total)` from any thread as the work proceeds. Each stage of the work has its own total.
    pub fn progress(self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(report))), ..self }
    }

    /// How surface pairs are traced.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The box in which two unbounded shapes are intersected.
    pub fn bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// Checks the options and fills in the defaults for intersecting `a` with `b`. The limits count from now.
    pub fn resolve(&self, a: &[Shape], b: &[Shape]) -> Result<Settings, Error> {
        let (mut extent, mut unbounded) = (None::<Bounds>, [false; 2]);
        for (side, shapes) in [a, b].into_iter().enumerate() {
            for shape in shapes {
                match shape.bounds() {
                    Some(bounds) => extent = Some(extent.map_or(bounds, |extent| extent.hull(bounds))),
                    None => unbounded[side] = true,
                }
            }
        }
        if unbounded == [true; 2] {
            let bounds = self.bounds.ok_or_else(|| Error::new("box", Cause::BoxNeeded).of_option())?;
            extent = Some(extent.map_or(bounds, |extent| extent.hull(bounds)));
        }
        self.resolve_within(extent.unwrap_or(Bounds::point([0.0; 3])))
    }

    /// Like [`resolve`](Self::resolve), for a model that fills `extent`.
    pub fn resolve_within(&self, extent: Bounds) -> Result<Settings, Error> {
        self.checked(extent).map_err(Error::of_option)
    }

    fn checked(&self, extent: Bounds) -> Result<Settings, Error> {
        for (axis, [lo, hi]) in self.bounds.iter().flat_map(Bounds::ranges).enumerate() {
            check_number(lo, format_args!("box[{axis}][0]"))?;
            check_number(hi, format_args!("box[{axis}][1]"))?;
            if lo > hi {
                return Err(Error::new(format_args!("box[{axis}]"), Cause::EmptyRange(lo, hi)));
            }
        }
        let coordinate = extent.largest_coordinate();
        let finest = FINEST_TOLERANCE * coordinate;
        let tolerance = match self.tolerance {
            Some(tolerance) => {
                check_positive(tolerance, "tolerance")?;
                if tolerance < finest {
                    return Err(Error::new("tolerance", Cause::UnreachableTolerance { tolerance, coordinate, finest }));
                }
                tolerance
            }
            None if coordinate == 0.0 => DEFAULT_TOLERANCE,
            None => default_tolerance(extent.size(), coordinate),
        };
        let gap = self.gap.unwrap_or(0.0);
        check_number(gap, "gap")?;
        check_within(gap >= 0.0, gap, "zero or more", "gap")?;
        Ok(Settings {
            tolerance,
            tolerance_is_default: self.tolerance.is_none(),
            gap: gap.max(SMALLEST_GAP * coordinate),
            extent,
            bounds: self.bounds,
            method: self.method,
            pool: self.threads.as_ref().map(Threads::pool).transpose()?,
            deadline: self.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            memory: Arc::new(Watch::new(self.memory_limit)),
            cancellation: self.cancellation.clone(),
            progress: self.progress.clone(),
        })
    }

    /// These options with `gap` in place of the default, for files that state their accuracy.
    pub fn or_gap(self, gap: f64) -> Self {
        Self { gap: self.gap.or(Some(gap)), ..self }
    }
}

impl Threads {
    fn pool(&self) -> Result<Arc<ThreadPool>, Error> {
        check_count(self.count, limits::THREADS, "threads")?;
        let start =
            || ThreadPoolBuilder::new().num_threads(self.count).build().map(Arc::new).map_err(|e| e.to_string());
        self.pool.get_or_init(start).clone().map_err(|message| Error::new("threads", Cause::Threads(message)))
    }
}
