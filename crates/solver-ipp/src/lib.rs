//! The interval projected polyhedron solver for polynomial systems.
