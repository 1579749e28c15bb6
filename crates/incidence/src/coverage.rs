//! How a caller trims the shapes of a distance.

/// How much of a box of parameters belongs to a trimmed shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Coverage {
    /// All of it.
    Inside,
    /// None of it.
    Outside,
    /// Some of it at most. [`Self::within`] makes this.
    #[non_exhaustive]
    Within {
        /// The corners, anticlockwise, of a convex polygon that holds that part.
        hull: Vec<[f64; 2]>,
        /// Some parameters in the box that lie on the shape's boundary.
        on_boundary: Vec<[f64; 2]>,
    },
}

impl Coverage {
    /// [`Self::Within`], from its two fields.
    pub fn within(hull: Vec<[f64; 2]>, on_boundary: Vec<[f64; 2]>) -> Self {
        Self::Within { hull, on_boundary }
    }
}

/// Classifies, for the shape with the given index, the box with the given `[lo, hi]` of u and of v.
/// The box may be a single point. Only points that are `Inside` bound the distance from above.
pub type Trim<'a> = &'a dyn Fn(usize, [[f64; 2]; 2]) -> Coverage;
