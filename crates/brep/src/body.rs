//! Faces that belong together.

/// The faces of a model that its source puts together: those of one solid, or the loose faces of one part.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Body {
    name: String,
    pub(crate) faces: Vec<usize>,
    is_solid: bool,
}

impl Body {
    /// Faces, by their index in a model, that bound one solid and its voids.
    pub fn solid(name: impl Into<String>, faces: Vec<usize>) -> Self {
        Self { name: name.into(), faces, is_solid: true }
    }

    /// Faces that may be sewn to each other. Each shell that closes is a solid of its own.
    pub fn loose(name: impl Into<String>, faces: Vec<usize>) -> Self {
        Self { name: name.into(), faces, is_solid: false }
    }

    /// The name. A reader makes it from the instances of an assembly that lead to the body.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The indices of the faces.
    pub fn faces(&self) -> &[usize] {
        &self.faces
    }

    /// Whether the faces are stated to bound one solid.
    pub fn is_solid(&self) -> bool {
        self.is_solid
    }
}
