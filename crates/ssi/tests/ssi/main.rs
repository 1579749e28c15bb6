//! The crate's public API, on shapes whose intersections are known in closed form.

mod bernstein_curves;
mod bounds;
mod closeness;
mod coarse_gaps;
mod coincidence;
mod contacts;
mod control;
mod edges;
mod invariance;
mod isolines;
mod ode;
mod offsets;
mod outcome;
mod plain;
mod selves;
mod shapes;
mod subdivision;
mod welds;
