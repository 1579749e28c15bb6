//! Points of a shape, in floats.

use crate::linear::clamped;
use crate::proof::boxes::{Vector, exactly, middle};
use crate::proof::distance::Body;
use certisect_space::vector::{dot, norm, sub};
use std::array::from_fn;

/// Newton steps onto a zero set. From a box that the set meets they converge in about five.
const STEPS: usize = 12;

/// A point of a shape, with the directions in which its parameters move it.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub shape: usize,
    pub piece: usize,
    pub at: Vector,
    pub position: Vector,
    pub tangents: [Vector; 3],
    /// Whether the descent must leave it where it is.
    pub is_held: bool,
}

/// The site at some parameters. On a zero set they are coordinates, and Newton's method moves them onto it.
pub(super) fn project(body: &Body, shape: usize, id: usize, at: Vector) -> Option<Site> {
    let piece = body.map.piece(id);
    let mut at = clamped(at, piece.domain);
    let jet = piece.jet(exactly(at));
    let mut position = middle(jet.at_centre);
    let mut tangents = jet.slopes.map(|slope| if jet.is_smooth() { middle(slope) } else { [0.0; 3] });
    if let Some(zeros) = &body.zeros {
        let mut normals = zeros.normals(position)?;
        for _ in 0..STEPS {
            let values = middle(zeros.equations.values(exactly(position)));
            let step: Vector = from_fn(|k| dot(normals.map(|normal| normal[k]), values));
            position = sub(position, step);
            if norm(step) <= 4.0 * f64::EPSILON * norm(position) {
                break;
            }
            normals = zeros.normals(position)?;
        }
        at = tangents.map(|axis| dot(axis, position));
        let gradients = zeros.equations.jet(exactly(position)).slopes.map(middle);
        let changes = |axis: Vector| -> Vector { from_fn(|i| dot(gradients.map(|slope| slope[i]), axis)) };
        tangents = tangents.map(|axis| from_fn(|k| axis[k] - dot(normals.map(|normal| normal[k]), changes(axis))));
    }
    let defined = jet.at_centre.iter().all(|x| x.is_finite()) && position.iter().all(|x| x.is_finite());
    defined.then_some(Site { shape, piece: id, at, position, tangents, is_held: false })
}
