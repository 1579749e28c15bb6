//! Arrays come in through the buffer protocol and go out as bytes, so the module is tied to no version of NumPy.

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// An array of floats, whose shape the Python half has checked.
pub type Array = PyBuffer<f64>;

pub fn rows<const N: usize>(py: Python, array: &Array) -> PyResult<Vec<[f64; N]>> {
    Ok(array.to_vec(py)?.as_chunks().0.to_vec())
}

/// Floats for `numpy.frombuffer`.
pub struct Floats(pub Vec<f64>);

impl<const N: usize> From<Vec<[f64; N]>> for Floats {
    fn from(rows: Vec<[f64; N]>) -> Self {
        Self(rows.into_flattened())
    }
}

impl<'py> IntoPyObject<'py> for Floats {
    type Target = PyByteArray;
    type Output = Bound<'py, PyByteArray>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        PyByteArray::new_with(py, size_of_val(&self.0[..]), |bytes| {
            bytes.as_chunks_mut().0.iter_mut().zip(self.0).for_each(|(bytes, x)| *bytes = x.to_ne_bytes());
            Ok(())
        })
    }
}
