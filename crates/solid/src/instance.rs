//! A part in its place.

use std::sync::Arc;

use certisect_brep::{Face, FaceError};
use certisect_geometry::{Bounds, Frame};
use certisect_space::ranges::widened;

use crate::cubic::Position;
use crate::error::SolidError;
use crate::motion::Motion;
use crate::part::Part;
use crate::proof::allowance::{ROUNDING, magnitude};

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub name: String,
    pub part: Arc<Part>,
    /// The part's coordinates are those in this frame.
    pub frame: Frame,
}

impl Instance {
    /// The allowance for moving between the part and the model.
    pub fn rounding(&self) -> f64 {
        self.part.boundary.rounding() + ROUNDING * magnitude(&self.frame.origin())
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::new(widened(Motion::out_of(&self.frame).bounds(&self.part.boundary.bounds), [self.rounding(); 3]))
    }

    pub fn direction_to_part(&self, direction: Position) -> Position {
        Motion::out_of(&self.frame).inverse().direction(direction)
    }

    pub fn moved(&self, to: &Frame) -> Result<Self, SolidError> {
        if !self.part.is_movable && *to != Frame::default() {
            return Err(FaceError::Immovable.into());
        }
        let [x, _, z] = self.frame.axes().map(|axis| Motion::out_of(to).direction(axis));
        let frame = if self.frame == Frame::default() {
            *to
        } else {
            Frame::with_x_axis(to.to_model(self.frame.origin()), z, x)?
        };
        Ok(Self { frame, ..self.clone() })
    }

    /// The faces where they stand in the model.
    pub fn faces(&self) -> impl Iterator<Item = Result<Face, FaceError>> {
        let faces = self.part.boundary.skins.iter().map(|skin| &skin.face);
        faces.map(|face| if self.frame == Frame::default() { Ok(face.clone()) } else { face.moved(&self.frame) })
    }

    pub fn face_name(&self, skin: usize) -> String {
        self.part.boundary.skins[skin].face.name().to_owned()
    }
}
