//! Support for other crates, each behind the feature of its name.

#[cfg(feature = "kurbo")]
mod with_kurbo;
#[cfg(feature = "nalgebra")]
mod with_nalgebra;
#[cfg(feature = "serde")]
mod with_serde;
