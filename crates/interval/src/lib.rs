//! Interval arithmetic with directed rounding.

// The x87 unit rounds twice, which breaks every error-free transformation used here.
#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("certisect-interval needs IEEE 754 double arithmetic: enable SSE2");

mod arithmetic;
mod elementary;
mod error;
mod interval;
mod operators;
mod pair;
mod rational;
mod relations;
mod rounding;
mod text;

pub use error::Error;
pub use interval::Interval;
