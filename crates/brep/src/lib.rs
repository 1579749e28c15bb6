//! Certified intersection of trimmed faces.
