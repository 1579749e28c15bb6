//! Shapes, their enclosures, and intersection results.
