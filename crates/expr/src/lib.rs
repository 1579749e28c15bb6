//! Expression graphs with a parser and automatic differentiation.
