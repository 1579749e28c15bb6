//! Threads, Ctrl-C, the progress bar and the clock around one computation.

use crate::args::{Common, Method};
use crate::failure::Failure;
use certisect::{Bounds, Cancellation, Options};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::{consts::SIGINT, flag};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// Work that ends sooner shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);

/// Sets up the process's thread pool, unless that has been done. Nothing may run in parallel before.
pub fn start_threads(common: &Common) -> Result<(), Failure> {
    start_pool(common.threads)
}

/// The same, for a command without the common options.
pub fn start_pool(threads: Option<u16>) -> Result<(), Failure> {
    static IS_STARTED: AtomicBool = AtomicBool::new(false);
    if IS_STARTED.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    // The main thread is one of the workers, so that a small problem never waits for another to wake.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).stack_size(8 << 20);
    pool.use_current_thread()
        .build_global()
        .map_err(|error| Failure::Other(format!("cannot start the threads: {error}")))
}

/// Runs `work` with the command line's options on top of those `stated` in the input, and times it in seconds.
///
/// It sets up the process's signal handler, so it is called once.
pub fn run<T, E: Into<Failure>>(
    common: &Common,
    stated: Options,
    work: impl FnOnce(&Options) -> Result<T, E>,
) -> Result<(T, f64), Failure> {
    start_threads(common)?;
    let mut options = with_arguments(stated, common).cancellation(on_interrupt());
    let bar = std::io::stderr().is_terminal().then(Bar::start);
    if let Some(Bar { bar, .. }) = &bar {
        let bar = bar.clone();
        options = options.progress(move |done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        });
    }
    let start = Instant::now();
    let outcome = work(&options);
    let seconds = start.elapsed().as_secs_f64();
    if let Some(bar) = bar {
        bar.finish();
    }
    Ok((outcome.map_err(Into::into)?, seconds))
}

fn with_arguments(mut options: Options, common: &Common) -> Options {
    options = common.tolerance.into_iter().fold(options, Options::tolerance);
    options = common.gap.into_iter().fold(options, Options::gap);
    options = common.time_limit.into_iter().fold(options, Options::time_limit);
    let bytes = common.memory_limit.map(|megabytes| (megabytes as usize).saturating_mul(1_000_000));
    options = bytes.into_iter().fold(options, Options::memory_limit);
    if let Some([x0, x1, y0, y1, z0, z1]) = common.bounds {
        options = options.bounds(Bounds::new([[x0, x1], [y0, y1], [z0, z1]]));
    }
    options.method(match common.method {
        Method::Tube => certisect::Method::Tube,
        Method::Ode => certisect::Method::Ode,
        Method::Subdivision => certisect::Method::Subdivision,
    })
}

/// A switch that the first Ctrl-C throws. The second ends the program.
pub fn on_interrupt() -> Cancellation {
    let cancellation = Cancellation::new();
    // These handlers start no thread, which would slow the page faults of a small problem. Where none can be set, Ctrl-C
    // just ends the program.
    let _ = flag::register_conditional_shutdown(SIGINT, 1, cancellation.flag())
        .and_then(|_| flag::register(SIGINT, cancellation.flag()));
    cancellation
}

/// A progress bar that a thread of its own reveals and keeps moving.
struct Bar {
    bar: ProgressBar,
    running: mpsc::Sender<()>,
    ticker: std::thread::JoinHandle<()>,
}

impl Bar {
    fn start() -> Self {
        let template = "{spinner} {elapsed} [{bar:30}] {percent}%  Ctrl-C returns what is done";
        let style = ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ");
        let bar = ProgressBar::with_draw_target(Some(1), ProgressDrawTarget::hidden()).with_style(style);
        let (running, finished) = mpsc::channel();
        let shown = bar.clone();
        let ticker = std::thread::spawn(move || {
            let still_running = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if still_running(BAR_DELAY) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while still_running(Duration::from_millis(100)) {
                    shown.tick();
                }
                shown.finish_and_clear();
            }
        });
        Self { bar, running, ticker }
    }

    fn finish(self) {
        drop(self.running);
        let _ = self.ticker.join();
    }
}
