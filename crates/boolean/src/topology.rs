//! The faces, edges and vertices of a solid, as an exchange file states them.

use certisect_brep::Face;

use crate::bezier::{Position, Uv};
use crate::path::Path;

/// An edge as a part of a loop.
#[derive(Clone, Debug)]
pub struct Step {
    /// The index of the edge.
    pub edge: usize,
    /// Whether the loop runs its way.
    pub is_forwards: bool,
    /// The cubics that follow it in the face's parameters, the loop's way.
    pub cubics: Vec<[Uv; 4]>,
    /// How far the edge's own parameter goes along each.
    pub paces: Vec<f64>,
    /// Whether the cubics have been turned away from a tangent edge, and so should be stated.
    pub has_cusp: bool,
}

/// A face with its loops.
#[derive(Clone, Debug)]
pub struct Facet {
    /// The face.
    pub face: Face,
    /// Whether the normal of its surface points into the material.
    pub is_reversed: bool,
    /// The outer loop and the holes, each with the face to its left in the parameters. A seam is run along twice.
    pub loops: Vec<Vec<Step>>,
    /// The faces of the input that it is made of.
    pub(crate) sources: Vec<usize>,
    /// One of its regions.
    pub(crate) region: usize,
}

/// A closed shell.
#[derive(Clone, Debug, Default)]
pub struct Shell {
    /// The vertices.
    pub vertices: Vec<Position>,
    /// The curves, and the vertices at their ends.
    pub edges: Vec<(Path, [usize; 2])>,
    /// The faces.
    pub facets: Vec<Facet>,
    /// The largest distance seen between an edge and its faces or its vertices.
    pub miss: f64,
}

/// The outer shell of a solid, and then its voids.
#[derive(Clone, Debug)]
pub struct Topology(pub Vec<Shell>);
