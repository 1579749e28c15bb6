//! A surface with the region of it that belongs to a model.

use std::sync::Arc;

use certisect_geometry::{Bounds, Elementary, Frame, NurbsSurface, OffsetSurface, Surface};
use certisect_space::vector::{add, scale};

use crate::build;
use crate::chart::Chart;
use crate::member::Member;
use crate::outline::{FaceError, Outline};
use crate::proof::view::{Link, Trimmed};

/// A named part of a surface. Clones are cheap.
#[derive(Debug, Clone)]
pub struct Face {
    name: String,
    surface: Surface,
    pub(crate) accuracy: f64,
    pub(crate) member: Arc<Member>,
}

impl Face {
    /// All of a surface.
    pub fn new(name: impl Into<String>, surface: Surface) -> Self {
        Self { name: name.into(), accuracy: 0.0, member: Arc::new(Member::whole(surface.clone().into())), surface }
    }

    /// The part of `surface` within `outline`. An elementary surface is taken whole, whatever its domain.
    ///
    /// # Errors
    ///
    /// The boundaries are open, far from the surface, or enclose no bounded region of it.
    pub fn trimmed(name: impl Into<String>, surface: Surface, outline: &Outline) -> Result<Self, FaceError> {
        let (surface, trim) = build::trimmed(&surface, outline)?;
        let member = Arc::new(Member::new(surface.clone().into(), Some(trim)));
        Ok(Self { name: name.into(), surface, accuracy: outline.accuracy, member })
    }

    /// The face within an outer loop and holes in a chart's parameters, which follow their edges to within `slack`.
    #[doc(hidden)]
    pub fn flat(name: &str, chart: &Chart, loops: &[Vec<Link>], slack: f64, accuracy: f64) -> Result<Self, FaceError> {
        let (surface, trim) = build::flat::flat(chart, loops, slack)?;
        let member = Arc::new(Member::new(surface.clone().into(), Some(trim)));
        Ok(Self { name: name.into(), surface, accuracy, member })
    }

    /// The name. A reader makes it from the entity's id, after the instances of an assembly that lead to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The surface, cut down to a little more than the face. Results are in its parameters.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// A box that is proved to hold the face; none if it is unbounded.
    pub fn bounds(&self) -> Option<Bounds> {
        self.member.bounds
    }

    /// Whether some of [`Self::surface`] is not part of the face.
    pub fn is_trimmed(&self) -> bool {
        !self.member.is_whole()
    }

    /// The largest distance found between the given edges and the surface, or between one edge and the next.
    /// It is measured at sample points, and is not a proved bound.
    pub fn edge_error(&self) -> f64 {
        self.member.slack()
    }

    /// Whether the point with these parameters belongs to the face. On the boundary either answer is possible.
    pub fn contains(&self, parameters: [f64; 2]) -> bool {
        self.member.trim.as_ref().is_some_and(|trim| {
            (0..2).all(|k| (trim.domain[k][0]..=trim.domain[k][1]).contains(&parameters[k]))
                && trim.contains(parameters)
        })
    }

    /// How many cubics the boundary is made of: a measure of the memory that the face takes.
    pub fn boundary_size(&self) -> usize {
        self.member.trim.as_ref().map_or(0, |trim| trim.pieces.len())
    }

    /// The distance within which the face's source takes points to coincide, or zero.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// The same face under another name.
    #[must_use]
    pub fn renamed(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The face that has in `frame` the coordinates that this one has in the model. Its surface is rounded.
    ///
    /// # Errors
    ///
    /// The surface is given by formulas, or would lie beyond the limits of coordinates.
    pub fn moved(&self, frame: &Frame) -> Result<Self, FaceError> {
        let surface = moved(&self.surface, frame)?;
        let member = Arc::new(Member::new(surface.clone().into(), self.member.trim.clone()));
        Ok(Self { name: self.name.clone(), surface, accuracy: self.accuracy, member })
    }

    /// None if the surface has no parameters.
    #[doc(hidden)]
    pub fn inner(&self) -> Option<Trimmed<'_>> {
        Some(Trimmed::new(self.member.patchwork()?, self.member.trim.as_ref()?))
    }
}

fn moved(surface: &Surface, frame: &Frame) -> Result<Surface, FaceError> {
    let turned = |by: [f64; 3]| (0..3).fold([0.0; 3], |sum, k| add(sum, scale(frame.axes()[k], by[k])));
    Ok(match surface {
        Surface::Elementary(old) => {
            let [x, _, z] = old.frame().axes().map(turned);
            let frame = Frame::with_x_axis(frame.to_model(old.frame().origin()), z, x)?;
            old.domain()
                .map_or(Ok(Elementary::plane(frame)), |domain| Elementary::new(old.kind(), frame, domain))?
                .into()
        }
        Surface::Nurbs(old) => {
            let points = old.control_points().iter().map(|&point| frame.to_model(point)).collect();
            let (knots, weights) = ([0, 1].map(|axis| old.knots(axis).to_vec()), old.weights().map(<[f64]>::to_vec));
            NurbsSurface::from_flat(old.degree(), knots, old.counts(), points, weights)?.into()
        }
        Surface::Offset(old) => OffsetSurface::new(moved(old.base(), frame)?, old.distance())?.into(),
        _ => return Err(FaceError::Immovable),
    })
}
