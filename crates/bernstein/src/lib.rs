//! Multivariate Bernstein polynomials.
