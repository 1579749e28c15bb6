//! Shapes and results in the layout of the JSON format.
//!
//! Shapes are read through their constructors. Results are only written, since no reader could check their claims.

mod results;
mod shapes;
