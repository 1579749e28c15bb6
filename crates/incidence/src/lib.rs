//! Certified intersection of points and curves, and distances.
