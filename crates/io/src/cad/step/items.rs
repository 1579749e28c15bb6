//! The faces and mapped items that a representation holds, below its solids, shells and sets.

use super::curves::is_spline;
use super::entity::{File, nth};
use super::syntax::{Entity, Value};
use crate::cad::error::{CadError, Fault, MAX_FACES, Outcome};

pub(super) enum Role {
    Face,
    Mapped,
    Unusable(String),
}

pub(super) struct Item<'f> {
    pub entity: &'f Entity<'f>,
    pub role: Role,
    /// The solid that a face bounds.
    pub solid: Option<&'f Entity<'f>>,
}

impl<'a> Entity<'a> {
    pub fn is_face(&self) -> bool {
        matches!(self.kind(), "ADVANCED_FACE" | "FACE_SURFACE")
    }

    fn is_solid(&self) -> bool {
        ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"].iter().any(|kind| self.record(kind).is_some())
    }

    /// The list of a representation's items.
    pub fn items(&self) -> &Value<'a> {
        nth(self.declared_by("REPRESENTATION", 0), 1)
    }
}

impl<'f> File<'f> {
    pub fn items_of(&'f self, representation: &'f Entity<'f>) -> Result<Vec<Item<'f>>, CadError> {
        let mut found = Vec::new();
        match self.gather_all(representation.items(), representation, &mut found) {
            Err(Fault::Fatal(error)) => Err(error),
            Err(Fault::Unusable(reason)) => {
                Ok(vec![Item { entity: representation, role: Role::Unusable(reason), solid: None }])
            }
            Ok(()) => Ok(found),
        }
    }

    fn gather_all(&'f self, list: &Value, holder: &'f Entity<'f>, found: &mut Vec<Item<'f>>) -> Outcome<()> {
        for reference in list.list()? {
            let (first, needs_faces) = (found.len(), holder.is_solid() || holder.kind() == "CLOSED_SHELL");
            let outcome = self.gather(reference, found).and_then(|()| match needs_faces && found.len() == first {
                true => Err(Fault::because("it bounds a solid, but holds no face")),
                false => Ok(()),
            });
            match outcome {
                Err(Fault::Unusable(reason)) => {
                    self.keep(self.follow(reference).unwrap_or(holder), Role::Unusable(reason), found)?;
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn gather(&'f self, reference: &Value, found: &mut Vec<Item<'f>>) -> Outcome<()> {
        self.visit(reference, |item| {
            match item.kind() {
                "CLOSED_SHELL"
                | "OPEN_SHELL"
                | "CONNECTED_FACE_SET"
                | "SHELL_BASED_SURFACE_MODEL"
                | "FACE_BASED_SURFACE_MODEL"
                | "GEOMETRIC_SET" => self.gather_all(item.get(1), item, found),
                "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => self.gather(item.get(2), found),
                "MAPPED_ITEM" => self.keep(item, Role::Mapped, found),
                "SHELL_BASED_WIREFRAME_MODEL" | "TESSELLATED_WIRE" => Ok(()),
                // A mesh that names the exact shape it was made from adds nothing to that shape.
                "TESSELLATED_SOLID" | "TESSELLATED_SHELL" if self.follow(item.get(2)).is_ok() => Ok(()),
                _ if item.is_solid() => {
                    let first = found.len();
                    self.gather(nth(item.declared_by("MANIFOLD_SOLID_BREP", 1), 0), found)?;
                    if found.len() == first {
                        return Err(Fault::because("its outer shell holds no face"));
                    }
                    if item.record("BREP_WITH_VOIDS").is_some() {
                        match self.gather_all(nth(item.declared_by("BREP_WITH_VOIDS", 2), 0), item, found) {
                            Err(Fault::Unusable(reason)) => self.keep(item, Role::Unusable(reason), found)?,
                            outcome => outcome?,
                        }
                    }
                    found[first..].iter_mut().for_each(|face| face.solid = Some(item));
                    Ok(())
                }
                _ if item.is_face() || is_sheet(item) => self.keep(item, Role::Face, found),
                _ if is_other_shape(item) => Err(Fault::because("this kind of shape is not supported")),
                _ => Ok(()),
            }
        })
    }

    fn keep(&self, entity: &'f Entity<'f>, role: Role, found: &mut Vec<Item<'f>>) -> Outcome<()> {
        if found.len() >= MAX_FACES {
            return Err(CadError::too_many_faces(entity.line).into());
        }
        let text = if let Role::Unusable(reason) = &role { reason.len() } else { 0 };
        self.guard.hold(2 * size_of::<Item>() + text, entity.line)?;
        found.push(Item { entity, role, solid: None });
        Ok(())
    }
}

/// Whether the item is a surface that stands for a face. A plane by itself is a datum, and does not.
fn is_sheet(item: &Entity) -> bool {
    let kind = item.kind();
    is_spline(item, "SURFACE")
        || kind.starts_with("SURFACE_OF")
        || kind == "SURFACE_REPLICA"
        || kind.ends_with("_SURFACE") && !kind.starts_with("POINT_ON")
}

fn is_other_shape(item: &Entity) -> bool {
    const WORDS: [&str; 6] = ["SOLID", "SHELL", "FACE", "TESSELLATED", "TRIANGULATED", "BOOLEAN"];
    item.label().split([' ', '_']).any(|word| WORDS.contains(&word))
}
