//! The largest input that is accepted. Each limit lies far above real use.

/// The highest degree of a spline in one direction.
pub const DEGREE: usize = 32;

/// The most control points in one curve or surface.
pub const CONTROL_POINTS: usize = 1_000_000;

/// The most points that a curve is sampled at or flattened to.
pub const POLYLINE: usize = 1_000_000;

/// The largest magnitude of a coordinate, knot, radius or weight. Products of five such numbers do not overflow.
pub const MAGNITUDE: f64 = 1e60;

/// The smallest weight.
pub const SMALLEST_WEIGHT: f64 = 1e-60;

/// The most times that a shape may be offset. Each offset differentiates its base once more.
pub const OFFSET_DEPTH: usize = 3;

/// The most threads in one computation.
pub const THREADS: usize = 1024;
