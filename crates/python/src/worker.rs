//! Work that runs without the GIL, and that Ctrl-C stops.
//!
//! Only Python's main thread can see a signal, so it waits and looks for one while a pool does the work.

use crate::errors::{OptionError, at};
use certisect::Cancellation;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How long a signal can go unseen.
const POLL: Duration = Duration::from_millis(25);

/// As much as the command-line program's threads have.
const STACK: usize = 8 << 20;

/// Runs `work` on so many threads, or for zero on the shared pool. A signal throws the switch that `work` is given, and
/// raises at once; what cannot be stopped, such as reading a file, ends unobserved.
pub fn run<T: Send + 'static>(
    py: Python,
    threads: usize,
    work: impl FnOnce(&Cancellation) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let pool = if threads == 0 { shared_pool()? } else { start(threads)? };
    let (cancellation, (sender, mut receiver)) = (Cancellation::new(), mpsc::channel());
    let switch = cancellation.clone();
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&switch))))));
    loop {
        let lent = &mut receiver;
        match py.detach(move || lent.recv_timeout(POLL)) {
            Ok(outcome) => return outcome.unwrap_or_else(|panic| resume_unwind(panic)),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| cancellation.cancel())?,
            Err(RecvTimeoutError::Disconnected) => unreachable!("the job sends before it ends"),
        }
    }
}

fn start(threads: usize) -> PyResult<Arc<ThreadPool>> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
    pool.map(Arc::new).map_err(|error| OptionError::new_err(at("threads", error)))
}

/// One pool for each process. A forked child has none of its parent's threads, and would wait for them for ever.
fn shared_pool() -> PyResult<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let (mut kept, process) = (POOL.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    if let Some((_, pool)) = kept.as_ref().filter(|(owner, _)| *owner == process) {
        return Ok(pool.clone());
    }
    let pool = start(0)?;
    std::mem::forget(kept.replace((process, pool.clone())));
    Ok(pool)
}
