//! Certified surface-surface intersection.
