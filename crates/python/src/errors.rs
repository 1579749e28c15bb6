//! Rust's errors as the exceptions of `certisect.errors`, each with a message and a place.

use certisect::boolean::BooleanError;
use certisect::solid;
use pyo3::{PyErr, PyResult, import_exception};
use std::io;
use std::path::Path;

import_exception!(certisect.errors, InputError);
import_exception!(certisect.errors, IntegrationError);
import_exception!(certisect.errors, OptionError);
import_exception!(certisect.errors, ReadError);
import_exception!(certisect.errors, ShapeError);
import_exception!(certisect.errors, SolidError);
import_exception!(certisect.errors, UnresolvedError);

/// The arguments of an exception.
pub fn at(place: &str, cause: impl std::fmt::Display) -> (String, String) {
    (if place.is_empty() { cause.to_string() } else { format!("{place}: {cause}") }, place.to_owned())
}

pub trait Raise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, certisect::Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| match error.method() {
            Some(method) if method.starts_with("Options::") => OptionError::new_err(at(error.place(), error.cause())),
            _ => ShapeError::new_err(at(error.place(), error.cause())),
        })
    }
}

impl<T> Raise<T> for Result<T, solid::SolidError> {
    fn or_raise(self) -> PyResult<T> {
        self.or_else(|error| match error {
            solid::SolidError::Options(error) => Err(error).or_raise(),
            solid::SolidError::Argument { name, .. } => Err(OptionError::new_err((error.to_string(), name))),
            error => Err(SolidError::new_err(format!("{error:#}"))),
        })
    }
}

impl<T> Raise<T> for Result<T, BooleanError> {
    fn or_raise(self) -> PyResult<T> {
        self.or_else(|error| match error {
            BooleanError::Unresolved(place) => {
                Err(UnresolvedError::new_err((place.to_string(), place.faces().to_vec(), place.position())))
            }
            BooleanError::Geometry(error) => Err(error).or_raise(),
            BooleanError::Solid(error) => Err(error).or_raise(),
            BooleanError::Argument { name, .. } => Err(ShapeError::new_err((error.to_string(), name))),
            error => Err(ShapeError::new_err(format!("{error:#}"))),
        })
    }
}

/// The `OSError` of the same kind, with the path in its message.
pub fn in_file(path: &Path, error: io::Error) -> PyErr {
    let message = format!("{}: {error}", path.display());
    match error.kind() {
        io::ErrorKind::Unsupported => InputError::new_err((message, "path")),
        kind => io::Error::new(kind, message).into(),
    }
}
