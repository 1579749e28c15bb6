//! `certisect._core`, the native half of the Python package. The half that users see is in `python/certisect`.
#![cfg(feature = "extension")]

mod arrays;
mod batch;
mod boolean;
mod clash;
mod equations;
mod errors;
mod faces;
mod interval;
mod model;
mod pairs;
mod request;
mod results;
mod shape;
mod worker;

#[pyo3::pymodule(name = "_core")]
mod native {
    #[pymodule_export]
    use crate::batch::{cast, locate, project};
    #[pymodule_export]
    use crate::boolean::{operate, primitive, save_solids, trim};
    #[pymodule_export]
    use crate::clash::{Clashes, check_clashes};
    #[pymodule_export]
    use crate::equations::{integrate, solve};
    #[pymodule_export]
    use crate::faces::{bounded_in_parameters, bounded_in_space};
    #[pymodule_export]
    use crate::interval::Interval;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::pairs::{distance, intersect, section, self_intersect};
    #[pymodule_export]
    use crate::results::{Curve, Intersection};
    #[pymodule_export]
    use crate::shape::{Shape, motion};
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
