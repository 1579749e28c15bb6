//! What is wrong with a shape or an option, and where.

use crate::limits;
use std::fmt;

/// A shape or an option that cannot be used.
///
/// The message names the Rust [method](Self::method) and its argument. `{:#}` names only the [field](Self::place), for
/// programs whose users know no Rust.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct Error {
    place: String,
    cause: Cause,
    method: Option<&'static str>,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(method) = self.method.filter(|_| !f.alternate()) else {
            return write!(f, "{}: {}", self.place, self.cause);
        };
        let renamed = argument(method).and_then(|(field, name)| Some((name, self.place.strip_prefix(field)?)));
        let (name, rest) = renamed.unwrap_or(("", &self.place));
        write!(f, "{name}{rest}: {} (see `{method}`)", self.cause)
    }
}

/// The field that is an argument of the method under another name, and that name.
fn argument(method: &str) -> Option<(&'static str, &'static str)> {
    Some(match method.split_once("::")? {
        ("NurbsCurve" | "NurbsSurface", "new" | "planar" | "bezier" | "planar_bezier" | "from_flat" | "from_knots") => {
            ("control_points", "points")
        }
        ("NurbsCurve", "to_kurbo") => ("tolerance", "accuracy"),
        ("NurbsCurve" | "Curve", "split") => ("parameter", "t"),
        (_, "split") => ("parameter", "at"),
        ("Elementary", "cylinder" | "cone") => ("domain[1]", "heights"),
        ("Curve", "arc") => ("domain", "angles"),
        ("Surface", "part") => ("domain", "ranges"),
        ("ImplicitCurve", "planar") => ("equations[0]", "equation"),
        _ => return None,
    })
}

/// Runs the body of a public method. Where one calls another, errors name the outer, which is the caller's.
#[inline]
pub(crate) fn in_method<T>(method: &'static str, body: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    body().map_err(|error| Error { method: Some(method), ..error })
}

impl Error {
    pub(crate) fn new(place: impl fmt::Display, cause: Cause) -> Self {
        Self { place: place.to_string(), cause, method: None }
    }

    /// Marks an error as that of the option which its place names.
    pub(crate) fn of_option(self) -> Self {
        let method = match self.place.split('[').next() {
            Some("tolerance") => "Options::tolerance",
            Some("gap") => "Options::gap",
            Some("box") => "Options::bounds",
            Some("threads") => "Options::threads",
            _ => return self,
        };
        Self { method: Some(method), ..self }
    }

    /// The method that was given the value: `NurbsCurve::new`, or `Options::bounds` for an option, which is checked only
    /// when it is used.
    pub fn method(&self) -> Option<&'static str> {
        self.method
    }

    /// The offending field, named as in the JSON format: `control_points[2][0]`, `tolerance`.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// What is wrong with it.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

/// Why a shape or an option cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The number is NaN or infinite.
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    /// The number exceeds [`limits::MAGNITUDE`].
    #[error("{0:e} is larger than the limit of {limit:e}", limit = limits::MAGNITUDE)]
    TooLarge(f64),
    /// The number must be greater than zero.
    #[error("{0:?} is not positive")]
    NotPositive(f64),
    /// The number lies outside the range that makes sense for it.
    #[error("{value:?} is out of range: it must be {allowed}")]
    OutOfRange {
        /// The number given.
        value: f64,
        /// The range, in words.
        allowed: &'static str,
    },
    /// The degree is zero or exceeds [`limits::DEGREE`].
    #[error("degree {0} is not between 1 and {limit}", limit = limits::DEGREE)]
    Degree(usize),
    /// A spline needs more control points than its degree.
    #[error("degree {degree} needs at least {} control points, but there are {found}", degree + 1)]
    TooFewControlPoints {
        /// The degree in this direction.
        degree: usize,
        /// The number of control points in this direction.
        found: usize,
    },
    /// A count exceeds one of the [`limits`].
    #[error("{found} is more than the limit of {limit}")]
    TooMany {
        /// The count given.
        found: usize,
        /// The largest count allowed.
        limit: usize,
    },
    /// A knot vector must have (control points + degree + 1) entries.
    #[error("there are {found} knots, but control points + degree + 1 is {expected}")]
    KnotCount {
        /// The count given.
        found: usize,
        /// The count needed.
        expected: usize,
    },
    /// A knot is smaller than the one before it.
    #[error("the knots decrease from {previous:?} to {value:?}")]
    DecreasingKnots {
        /// The knot before.
        previous: f64,
        /// The offending knot.
        value: f64,
    },
    /// An inner knot is repeated more often than the degree, and the two sides do not meet.
    #[error("the shape breaks apart at the repeated knot {0:?}; give its pieces as a list")]
    Discontinuous(f64),
    /// A row of a net, or a list of weights, has the wrong length.
    #[error("there are {found} entries, but {expected} are needed")]
    Length {
        /// The length given.
        found: usize,
        /// The length needed.
        expected: usize,
    },
    /// A range does not increase.
    #[error("the range from {0:?} to {1:?} is empty")]
    EmptyRange(f64, f64),
    /// A direction has length zero.
    #[error("the direction has no length")]
    ZeroDirection,
    /// Two directions that must span a plane are parallel.
    #[error("the direction is parallel to the axis")]
    ParallelDirections,
    /// An expression uses a variable that the shape does not have.
    #[error("the expression uses more variables than the shape's {0}")]
    Variables(usize),
    /// An expression is undefined, or could not be bounded, on its domain.
    #[error("the expression is undefined or has no bound on the domain")]
    UnboundedExpression,
    /// The shape must have parameters, and is implicit or unbounded.
    #[error("the shape must have parameters, so it cannot be implicit or unbounded")]
    NoParameters,
    /// The curve must lie in a plane of constant z.
    #[error("the curve must lie in a plane of constant z")]
    NotPlanar,
    /// Only NURBS and parametric curves can be extruded or revolved.
    #[error("only NURBS and parametric curves can be swept")]
    NotSweepable,
    /// Both sides are unbounded and no box was given.
    #[error("both sides are unbounded, so a box to search in is needed")]
    BoxNeeded,
    /// The tolerance is too fine for `f64` at this distance from the origin.
    #[error("{tolerance:e} is finer than f64 can prove at coordinates of {coordinate:e}; the finest is {finest:.2e}")]
    UnreachableTolerance {
        /// The tolerance given.
        tolerance: f64,
        /// The largest coordinate of the model.
        coordinate: f64,
        /// The finest tolerance allowed.
        finest: f64,
    },
    /// The operating system refused to start the threads.
    #[error("the threads could not be started: {0}")]
    Threads(String),
    /// The matrix of a map has no inverse, or only by rounding.
    #[error("the map flattens space")]
    Singular,
    /// An offset stays an offset only under a map that changes all lengths alike.
    #[error("an offset can be moved, turned, mirrored and scaled, but not stretched or sheared")]
    Distorted,
}

// The checks take the place lazily formatted, so that valid input formats nothing.

pub(crate) fn check_number(value: f64, place: impl fmt::Display) -> Result<(), Error> {
    if value.abs() <= limits::MAGNITUDE {
        Ok(())
    } else {
        Err(Error::new(place, if value.is_finite() { Cause::TooLarge(value) } else { Cause::NotFinite(value) }))
    }
}

pub(crate) fn check_point(point: [f64; 3], place: impl fmt::Display) -> Result<(), Error> {
    (0..3).try_for_each(|axis| check_number(point[axis], format_args!("{place}[{axis}]")))
}

pub(crate) fn check_direction(direction: [f64; 3], place: &str) -> Result<(), Error> {
    check_point(direction, place)?;
    if certisect_space::vector::norm(direction) < 1e-60 { Err(Error::new(place, Cause::ZeroDirection)) } else { Ok(()) }
}

pub(crate) fn check_positive(value: f64, place: impl fmt::Display) -> Result<(), Error> {
    check_number(value, &place)?;
    if value > 0.0 { Ok(()) } else { Err(Error::new(place, Cause::NotPositive(value))) }
}

pub(crate) fn check_weight(value: f64, place: impl fmt::Display) -> Result<(), Error> {
    check_positive(value, &place)?;
    check_within(value >= limits::SMALLEST_WEIGHT, value, "at least 1e-60", place)
}

pub(crate) fn check_within(
    holds: bool,
    value: f64,
    allowed: &'static str,
    place: impl fmt::Display,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::new(place, Cause::OutOfRange { value, allowed })) }
}

pub(crate) fn check_range([lo, hi]: [f64; 2], place: impl fmt::Display) -> Result<(), Error> {
    check_number(lo, format_args!("{place}[0]"))?;
    check_number(hi, format_args!("{place}[1]"))?;
    if lo < hi { Ok(()) } else { Err(Error::new(place, Cause::EmptyRange(lo, hi))) }
}

pub(crate) fn check_length(found: usize, expected: usize, place: impl fmt::Display) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::new(place, Cause::Length { found, expected })) }
}

pub(crate) fn check_count(found: usize, limit: usize, place: impl fmt::Display) -> Result<(), Error> {
    if found <= limit { Ok(()) } else { Err(Error::new(place, Cause::TooMany { found, limit })) }
}
