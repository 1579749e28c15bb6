//! Validated solutions of initial value problems.
