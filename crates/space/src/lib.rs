//! Vectors, boxes, trees of boxes and connected components.
//!
//! ```
//! use certisect_space::{Tree, ranges};
//!
//! let boxes = [[[0.0, 1.0], [0.0, 1.0]], [[2.0, 3.0], [0.0, 1.0]], [[0.5, 2.5], [4.0, 5.0]]];
//! let window = [[0.9, 2.1], [0.5, 0.5]];
//! assert_eq!(Tree::new(&boxes).select(|node| ranges::meet(node, &window)), [0, 1]);
//! ```

mod aabb;
mod components;
pub mod ranges;
mod tree;
pub mod vector;

pub use aabb::{Aabb, Region};
pub use components::{Sets, components, sweep};
pub use tree::{Extent, Tree};
