//! Watches how far the memory of the process has grown since a computation began.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// In bytes. The work limits keep one pair of surfaces well below it.
const DEFAULT_LIMIT: usize = 4_000_000_000;

/// Asking the system takes some ten microseconds, and no solver fills more than a few megabytes in this time.
const PAUSE: Duration = Duration::from_millis(4);

/// Past this growth, the system must be able to give as much again as has been taken, since a vector may double.
const WORTH_ASKING: usize = 32_000_000;

/// Each thread reads the clock at one of this many polls.
const POLLS: u32 = 16;

#[derive(Debug)]
pub(crate) struct Watch {
    limit: usize,
    is_passed: AtomicBool,
    readings: Mutex<Readings>,
}

#[derive(Debug)]
struct Readings {
    first: Option<usize>,
    last_at: Option<Instant>,
}

fn resident() -> Option<usize> {
    memory_stats::memory_stats().map(|memory| memory.physical_mem)
}

/// A failed allocation aborts the program, so this asks first. The pages are never touched.
pub fn is_available(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(probe);
    granted
}

impl Watch {
    /// The default limit counts from the first reading, so that brief computations never pay for one.
    pub fn new(limit: Option<usize>) -> Self {
        let readings = Mutex::new(Readings { first: limit.and_then(|_| resident()), last_at: None });
        Self { limit: limit.unwrap_or(DEFAULT_LIMIT), is_passed: AtomicBool::new(limit == Some(0)), readings }
    }

    /// Once true, it stays so.
    #[inline]
    pub fn is_passed(&self) -> bool {
        thread_local!(static COUNT: Cell<u32> = const { Cell::new(0) });
        if COUNT.replace(COUNT.get().wrapping_add(1)) % POLLS == POLLS - 1 {
            self.look();
        }
        self.is_passed.load(Ordering::Relaxed)
    }

    fn look(&self) {
        let Ok(mut readings) = self.readings.try_lock() else { return };
        let now = Instant::now();
        if now - *readings.last_at.get_or_insert(now) < PAUSE {
            return;
        }
        readings.last_at = Some(now);
        let growth = resident().map_or(0, |bytes| bytes.saturating_sub(*readings.first.get_or_insert(bytes)));
        if growth > self.limit || (growth > WORTH_ASKING && !is_available(growth + WORTH_ASKING)) {
            self.is_passed.store(true, Ordering::Relaxed);
        }
    }
}
