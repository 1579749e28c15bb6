//! The certisect command-line program.

fn main() {}
