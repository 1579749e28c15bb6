//! The boundaries of a face, as its source describes them.

use std::fmt;

use certisect_geometry::NurbsCurve;

/// One closed loop of edges, head to tail. An edge that is only a pole may be left out, and so may seams.
#[derive(Debug, Clone)]
pub struct Boundary {
    pub(crate) in_space: Vec<NurbsCurve>,
    pub(crate) in_parameters: Vec<NurbsCurve>,
}

impl Boundary {
    /// Edges in the model, which are projected onto the surface.
    pub fn in_space(edges: Vec<NurbsCurve>) -> Self {
        Self::in_both(edges, Vec::new())
    }

    /// Edges in the surface's parameters.
    pub fn in_parameters(edges: Vec<NurbsCurve>) -> Self {
        Self::in_both(Vec::new(), edges)
    }

    /// Both descriptions. The one in parameters is used unless it disagrees with the one in space.
    pub fn in_both(in_space: Vec<NurbsCurve>, in_parameters: Vec<NurbsCurve>) -> Self {
        Self { in_space, in_parameters }
    }
}

/// On which side of its boundaries a face lies. Only a closed surface leaves a choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Sense {
    /// To their left, seen from the side to which the surface's normal points.
    Along,
    /// To their right.
    Against,
    /// Inside the largest boundary; to the left where that has no inside.
    #[default]
    Unknown,
}

/// All the boundaries of one face.
pub struct Outline {
    pub(crate) accuracy: f64,
    pub(crate) boundaries: Vec<Boundary>,
    pub(crate) sense: Sense,
    pub(crate) natural_edge: bool,
    pub(crate) parameter_map: Box<dyn Fn([f64; 2]) -> [f64; 2] + Send + Sync>,
}

impl Outline {
    /// No boundaries yet. `accuracy` is the distance within which the source takes points to coincide, or zero.
    pub fn new(accuracy: f64) -> Self {
        let (sense, parameter_map) = (Sense::Unknown, Box::new(|at| at));
        Self { accuracy: accuracy.max(0.0), boundaries: Vec::new(), sense, natural_edge: false, parameter_map }
    }

    /// Adds the outer boundary or a hole, in any order.
    pub fn with_boundary(mut self, boundary: Boundary) -> Self {
        self.boundaries.push(boundary);
        self
    }

    /// Says on which side of the boundaries the face lies.
    pub fn with_sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// Makes the edge of the surface's domain the outer boundary, and every other one a hole.
    pub fn with_natural_edge(self) -> Self {
        Self { natural_edge: true, ..self }
    }

    /// Maps the parameters in which the boundaries are given to those of the surface.
    pub fn with_parameter_map(self, map: impl Fn([f64; 2]) -> [f64; 2] + Send + Sync + 'static) -> Self {
        Self { parameter_map: Box::new(map), ..self }
    }
}

impl fmt::Debug for Outline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Outline")
            .field("boundaries", &self.boundaries)
            .field("sense", &self.sense)
            .finish_non_exhaustive()
    }
}

/// Why boundaries do not make a face of a surface.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FaceError {
    /// The surface is implicit, or a plane without a domain.
    #[error("only a surface with parameters can be trimmed")]
    NoParameters,
    /// The boundaries leave the face open towards infinity.
    #[error("the boundaries do not enclose a bounded face")]
    Unbounded,
    /// The boundaries enclose nothing.
    #[error("the boundaries enclose no area")]
    NoArea,
    /// The boundaries lie beyond the surface's domain, or are no more than a slit in a closed surface.
    #[error("the boundaries do not tell which part of the surface is the face")]
    Ambiguous,
    /// An edge is this far from the surface.
    #[error("an edge lies {0:.3e} from the surface")]
    EdgeOffSurface(f64),
    /// Consecutive edges end this far apart.
    #[error("a boundary has a gap of {0:.3e}")]
    OpenBoundary(f64),
    /// The boundaries go round a closed surface in a way that bounds no simple band or cap.
    #[error("the boundaries wind round the surface without bounding a band or a cap")]
    Winding,
    /// The boundaries are too intricate.
    #[error("the boundaries need more than {0} pieces")]
    TooIntricate(usize),
    /// The surface is given by formulas.
    #[error("only elementary, NURBS and offset surfaces can be moved")]
    Immovable,
    /// The part of the surface that the face needs is not a valid surface.
    #[error(transparent)]
    Surface(#[from] certisect_geometry::Error),
}
