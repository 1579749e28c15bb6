//! A shape that keeps its pieces from one query to the next.

use crate::proof::map::Map;
use certisect_geometry::{Settings, Shape};
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A map works out its pieces on demand and serves one thread, so there are as many as there were queries at once.
pub struct Prepared {
    shape: Shape,
    idle: Mutex<Vec<Map>>,
}

impl Prepared {
    /// Nothing is worked out until the first query.
    pub fn new(shape: Shape) -> Self {
        Self { shape, idle: Mutex::default() }
    }

    /// As [`Map::new`].
    pub(crate) fn take_map(&self, settings: &Settings) -> Option<Map> {
        let idle = self.idle().pop();
        idle.or_else(|| Map::new(&self.shape, settings))
    }

    /// A map that was made after an interruption has coarse boxes, and is not kept.
    pub(crate) fn return_map(&self, map: Map, settings: &Settings) {
        if self.shape.bounds().is_some() && settings.interrupted().is_none() {
            self.idle().push(map);
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Map>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Prepared").field(&self.shape).finish()
    }
}
