//! Readers and writers for shapes and intersection results.
