//! Intervals, which Python's users hold directly.

use crate::errors::InputError;
use certisect::interval;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString, PyType};

/// A closed set of real numbers. Every operation encloses all its exact results.
///
/// `Interval(lo, hi)` or `Interval(x)` takes floats, ints, fractions, decimals, and text such as "0.1", "1/3" or
/// "[1, 2]". A float means itself, and the others are enclosed. Operators take the same, except text. A function leaves
/// out the points at which it has no value.
#[pyclass(frozen, eq, hash, from_py_object, module = "certisect")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Interval(pub interval::Interval);

/// An interval, or the enclosure of a number.
struct Operand(interval::Interval);

fn parse(text: &str) -> PyResult<interval::Interval> {
    text.parse().map_err(|error: interval::Error| InputError::new_err(error.to_string()))
}

fn between(lo: f64, hi: f64) -> PyResult<interval::Interval> {
    interval::Interval::try_new(lo, hi).map_err(|error| InputError::new_err(error.to_string()))
}

impl FromPyObject<'_, '_> for Operand {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        if let Ok(own) = value.cast::<Interval>() {
            Ok(Self(own.get().0))
        } else if let Ok(float) = value.cast::<PyFloat>() {
            between(float.value(), float.value()).map(Self)
        } else if value.hasattr("as_integer_ratio")? {
            let ratio = value.call_method0("as_integer_ratio")?;
            parse(&format!("{}/{}", ratio.get_item(0)?.str()?, ratio.get_item(1)?.str()?)).map(Self)
        } else if value.hasattr("__index__")? {
            parse(value.call_method0("__index__")?.str()?.to_str()?).map(Self)
        } else {
            Err(PyTypeError::new_err(format!("{} is not a real number", value.get_type().name()?)))
        }
    }
}

/// The enclosure of a number or a text. Infinities are allowed as ends.
fn ends(value: &Bound<PyAny>) -> PyResult<[f64; 2]> {
    let enclosure = match (value.cast::<PyFloat>(), value.cast::<PyString>()) {
        (Ok(float), _) => return Ok([float.value(); 2]),
        (_, Ok(text)) => parse(text.to_str()?)?,
        _ => value.extract::<Operand>()?.0,
    };
    Ok([enclosure.lo(), enclosure.hi()])
}

#[pymethods]
impl Interval {
    #[new]
    #[pyo3(signature = (lo, hi = None))]
    fn new(lo: &Bound<PyAny>, hi: Option<&Bound<PyAny>>) -> PyResult<Self> {
        match (hi, lo.cast::<PyString>()) {
            (Some(hi), _) => between(ends(lo)?[0], ends(hi)?[1]).map(Self),
            (None, Ok(text)) => parse(text.to_str()?).map(Self),
            (None, _) => Ok(Self(lo.extract::<Operand>()?.0)),
        }
    }

    /// The tightest enclosure of pi.
    #[classattr]
    const PI: Self = Self(interval::Interval::PI);

    /// The lower bound.
    #[getter]
    fn lo(&self) -> f64 {
        self.0.lo()
    }

    /// The upper bound.
    #[getter]
    fn hi(&self) -> f64 {
        self.0.hi()
    }

    /// The midpoint, rounded.
    #[getter]
    fn mid(&self) -> f64 {
        self.0.mid()
    }

    /// The width, rounded up.
    #[getter]
    fn width(&self) -> f64 {
        self.0.width()
    }

    /// Whether it holds no number.
    #[getter]
    fn empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The square root.
    fn sqrt(&self) -> Self {
        Self(self.0.sqrt())
    }

    /// The exponential.
    fn exp(&self) -> Self {
        Self(self.0.exp())
    }

    /// The natural logarithm.
    fn log(&self) -> Self {
        Self(self.0.log())
    }

    /// The sine.
    fn sin(&self) -> Self {
        Self(self.0.sin())
    }

    /// The cosine.
    fn cos(&self) -> Self {
        Self(self.0.cos())
    }

    /// The tangent.
    fn tan(&self) -> Self {
        Self(self.0.tan())
    }

    /// The inverse sine.
    fn asin(&self) -> Self {
        Self(self.0.asin())
    }

    /// The inverse cosine.
    fn acos(&self) -> Self {
        Self(self.0.acos())
    }

    /// The inverse tangent.
    fn atan(&self) -> Self {
        Self(self.0.atan())
    }

    /// The hyperbolic sine.
    fn sinh(&self) -> Self {
        Self(self.0.sinh())
    }

    /// The hyperbolic cosine.
    fn cosh(&self) -> Self {
        Self(self.0.cosh())
    }

    /// The hyperbolic tangent.
    fn tanh(&self) -> Self {
        Self(self.0.tanh())
    }

    fn __add__(&self, other: Operand) -> Self {
        Self(self.0 + other.0)
    }

    fn __radd__(&self, other: Operand) -> Self {
        Self(other.0 + self.0)
    }

    fn __sub__(&self, other: Operand) -> Self {
        Self(self.0 - other.0)
    }

    fn __rsub__(&self, other: Operand) -> Self {
        Self(other.0 - self.0)
    }

    fn __mul__(&self, other: Operand) -> Self {
        Self(self.0 * other.0)
    }

    fn __rmul__(&self, other: Operand) -> Self {
        Self(other.0 * self.0)
    }

    fn __truediv__(&self, other: Operand) -> Self {
        Self(self.0 / other.0)
    }

    fn __rtruediv__(&self, other: Operand) -> Self {
        Self(other.0 / self.0)
    }

    fn __neg__(&self) -> Self {
        Self(-self.0)
    }

    fn __abs__(&self) -> Self {
        Self(self.0.abs())
    }

    fn __pow__(&self, exponent: Operand, modulus: Option<&Bound<PyAny>>) -> PyResult<Self> {
        let (Operand(exponent), None) = (exponent, modulus) else {
            return Err(PyTypeError::new_err("there is no modular power"));
        };
        let whole = exponent.lo() as i32;
        Ok(Self(if exponent == whole.into() { self.0.powi(whole) } else { self.0.pow(exponent) }))
    }

    fn __and__(&self, other: Operand) -> Self {
        Self(self.0.intersection(other.0))
    }

    fn __or__(&self, other: Operand) -> Self {
        Self(self.0.hull(other.0))
    }

    fn __rpow__(&self, base: Operand, modulus: Option<&Bound<PyAny>>) -> PyResult<Self> {
        Self(base.0).__pow__(Operand(self.0), modulus)
    }

    fn __rand__(&self, other: Operand) -> Self {
        self.__and__(other)
    }

    fn __ror__(&self, other: Operand) -> Self {
        self.__or__(other)
    }

    fn __contains__(&self, other: Operand) -> bool {
        other.0.is_subset(self.0)
    }

    fn __repr__(&self) -> String {
        if self.0.is_finite() {
            format!("Interval({:?}, {:?})", self.0.lo() + 0.0, self.0.hi() + 0.0)
        } else {
            format!("Interval('{}')", self.0)
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String,)) {
        (py.get_type::<Self>(), (format!("{:x}", self.0),))
    }
}
