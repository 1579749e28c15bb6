//! The keyword options of a call.

use crate::errors::{OptionError, at};
use crate::worker;
use certisect::{Bounds, Method, Options, limits};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::time::{Duration, Instant};

/// Small work gets this long on the caller's own thread, since handing it to another takes longer than most of it does.
const BRIEF: Duration = Duration::from_millis(5);

pub struct Request {
    pub options: Options,
    pub threads: usize,
    pub time_limit: Option<Duration>,
}

impl Request {
    /// The keywords go on top of the options that a file has `stated`.
    pub fn new(keywords: &Bound<PyDict>, stated: Options) -> PyResult<Self> {
        let mut request = Self { options: stated, threads: 0, time_limit: None };
        for (key, value) in keywords {
            let name: &str = key.extract()?;
            let wrong = |wanted: &str| OptionError::new_err(at(name, format_args!("{value:?} is not {wanted}")));
            let number = || value.extract::<f64>().map_err(|_| wrong("a number"));
            let options = std::mem::take(&mut request.options);
            request.options = match name {
                "tolerance" | "gap" | "box" | "method" | "threads" | "time_limit" | "memory_limit"
                    if value.is_none() =>
                {
                    options
                }
                "tolerance" => options.tolerance(number()?),
                "gap" => options.gap(number()?),
                "box" => options.bounds(bounds(&value).ok_or_else(|| wrong("two or three ranges (lo, hi)"))?),
                "method" => options.method(match value.extract() {
                    Ok("tube") => Method::Tube,
                    Ok("ode") => Method::Ode,
                    Ok("subdivision") => Method::Subdivision,
                    _ => return Err(wrong("'tube', 'ode' or 'subdivision'")),
                }),
                "threads" => {
                    let count = value.extract().ok().filter(|&count| count <= limits::THREADS);
                    request.threads = count.ok_or_else(|| wrong(&format!("a count up to {}", limits::THREADS)))?;
                    options
                }
                "time_limit" => {
                    request.time_limit = Some(duration(number()?)?);
                    options.time_limit(duration(number()?)?)
                }
                "memory_limit" => match number()? {
                    megabytes if megabytes > 0.0 => options.memory_limit((megabytes * 1e6) as usize),
                    _ => return Err(wrong("a positive number of megabytes")),
                },
                _ => return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
            };
        }
        Ok(request)
    }

    /// See [`worker::run`].
    pub fn run<T: Send + 'static>(
        self,
        py: Python,
        work: impl FnOnce(&Options) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        worker::run(py, self.threads, move |switch| work(&self.options.cancellation(switch.clone())))
    }

    /// For work that uses one thread and is mostly brief. If it is not, it starts afresh where it can be stopped.
    pub fn run_small<T: Send + 'static>(
        self,
        py: Python,
        work: impl Fn(&Options) -> PyResult<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        if self.time_limit.is_some_and(|limit| limit <= BRIEF) {
            return py.detach(|| work(&self.options));
        }
        let in_time = py.detach(|| {
            let (start, found) = (Instant::now(), work(&self.options.clone().time_limit(BRIEF)));
            (start.elapsed() < BRIEF).then_some(found)
        });
        in_time.unwrap_or_else(|| self.run(py, work))
    }
}

pub fn duration(seconds: f64) -> PyResult<Duration> {
    let negative = || OptionError::new_err(at("time_limit", format_args!("{seconds:?} is not zero or more")));
    (seconds >= 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)).ok_or_else(negative)
}

fn bounds(value: &Bound<PyAny>) -> Option<Bounds> {
    let spatial = value.extract::<[[f64; 2]; 3]>();
    spatial.or_else(|_| value.extract().map(|[x, y]: [[f64; 2]; 2]| [x, y, [0.0; 2]])).ok().map(Bounds::new)
}
