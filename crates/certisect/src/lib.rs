//! Intersect curves and surfaces, and prove the answer.
