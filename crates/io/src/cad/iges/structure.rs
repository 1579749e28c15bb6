//! Subfigures, groups and solids: which faces the model holds, and where each instance of them stands.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use nalgebra::Matrix3;

use super::File;
use super::records::Entity;
use crate::cad::Reading;
use crate::cad::bodies::Holder;
use crate::cad::error::{CadError, Fault, MAX_FACES, Outcome};
use crate::cad::placement::{Placement, Vector};

/// One occurrence of a face in the model.
pub(super) struct Instance {
    pub entity: usize,
    pub placement: Placement,
    pub path: Rc<str>,
    pub body: usize,
}

struct Walk<'a> {
    file: &'a File,
    /// What other shapes are built from. A subfigure or a group may list it too, which does not make it a shape.
    ingredients: BTreeSet<usize>,
    found: Vec<Instance>,
    /// The body of the solid that is being walked, and that of the loose faces of each instance.
    solid: Option<usize>,
    loose: BTreeMap<Rc<str>, usize>,
    reading: &'a mut Reading,
}

impl Entity {
    /// The pointers that follow the count at `count`, `stride` apart.
    fn pointers(&self, count: usize, stride: usize) -> Outcome<Vec<usize>> {
        (0..self.index(count)?).map(|k| self.index(count + 1 + k * stride)).collect()
    }

    fn is_definition(&self) -> bool {
        matches!(self.kind, 308 | 320)
    }

    fn is_group(&self) -> bool {
        self.kind == 402 && matches!(self.form, 1 | 7 | 14 | 15)
    }

    /// Whether it only names shapes, which stand where they would without it.
    fn is_plain_group(&self) -> bool {
        self.is_group() && self.transform == 0
    }

    /// The plane that an associativity of a single parent makes holes in, and the planes of the holes.
    pub fn perforation(&self) -> Option<(usize, Vec<usize>)> {
        let children = || (0..self.index(2)?).map(|k| self.index(4 + k)).collect::<Outcome<_>>();
        (self.kind == 402 && self.form == 9).then(|| self.index(3).ok().zip(children().ok()))?
    }

    /// The shapes that it is made of or lists.
    fn parts(&self) -> Outcome<Vec<usize>> {
        match self.kind {
            140 => Ok(vec![self.index(5)?]),
            141 => Ok(vec![self.index(3)?]),
            142 | 143 => Ok(vec![self.index(2)?]),
            144 | 408 | 420 | 430 | 510 => Ok(vec![self.index(1)?]),
            184 => self.pointers(1, 1),
            186 => Ok([vec![self.index(1)?], self.pointers(3, 2)?].concat()),
            308 | 320 => self.pointers(3, 1),
            402 if self.is_group() => self.pointers(1, 1),
            514 => self.pointers(1, 2),
            _ => Ok(Vec::new()),
        }
    }

    /// The curves on its surface that bound a trimmed or bounded surface.
    fn boundaries(&self) -> Outcome<Vec<usize>> {
        match self.kind {
            143 => self.pointers(3, 1),
            144 => (0..=self.index(3)?).map(|k| self.index(4 + k)).collect(),
            _ => Ok(Vec::new()),
        }
    }

    /// What a subfigure instance adds to its transformation.
    fn shift_and_scale(&self) -> Placement {
        let scale = |index: usize, default: f64| Some(self.optional(index)).filter(|&x| x != 0.0).unwrap_or(default);
        let x = scale(5, 1.0);
        let scales = match self.kind {
            408 => Vector::repeat(x),
            420 => Vector::new(x, scale(6, x), scale(7, x)),
            _ => return Placement::scaling(1.0),
        };
        Placement {
            linear: Matrix3::from_diagonal(&scales),
            origin: [2, 3, 4].map(|index| self.optional(index)).into(),
        }
    }
}

impl File {
    /// Lists the faces of the model. Whatever cannot be placed is reported to `reading`.
    pub fn instances(&self, to_millimetres: &Placement, reading: &mut Reading) -> Result<Vec<Instance>, CadError> {
        let (found, loose) = (Vec::new(), BTreeMap::new());
        let mut walk = Walk { file: self, ingredients: self.ingredients(), found, solid: None, loose, reading };
        let (mut checked, mut members) = (BTreeSet::new(), BTreeSet::new());
        for entity in &self.entities {
            let outcome = self.check_cycles(entity.id, &mut checked).and_then(|()| {
                if entity.is_definition() || entity.is_group() && !entity.is_plain_group() {
                    self.gather_members(entity, &mut members)?;
                }
                Ok(())
            });
            walk.report(entity, outcome)?;
        }
        for entity in self.entities.iter().filter(|entity| !entity.is_definition() && !entity.is_plain_group()) {
            if !members.contains(&entity.id) && !walk.ingredients.contains(&entity.id) {
                let outcome = walk.collect(entity.id, to_millimetres, &"".into());
                walk.report(entity, outcome)?;
            }
        }
        Ok(walk.found)
    }

    fn ingredients(&self) -> BTreeSet<usize> {
        let boundaries: BTreeSet<_> = self.entities.iter().flat_map(|it| it.boundaries().unwrap_or_default()).collect();
        let mut ingredients: BTreeSet<usize> = self.holes.values().flatten().copied().collect();
        for entity in self.entities.iter().filter(|entity| !entity.is_definition() && !entity.is_group()) {
            // A free curve on a surface leaves an independent surface in the model.
            let is_free = matches!(entity.kind, 141 | 142) && !boundaries.contains(&entity.id);
            let is_used = |&id: &usize| !is_free || self.follow(id).is_ok_and(|surface| surface.is_dependent);
            ingredients.extend(entity.parts().unwrap_or_default().into_iter().filter(is_used));
        }
        ingredients
    }

    /// Shapes on a cycle all seem to be parts of something else, so reading would never come to them.
    fn check_cycles(&self, id: usize, checked: &mut BTreeSet<usize>) -> Outcome<()> {
        if !checked.contains(&id) && self.follow(id).is_ok() {
            self.visit(id, |entity| {
                entity.parts().unwrap_or_default().into_iter().try_for_each(|part| self.check_cycles(part, checked))
            })?;
            checked.insert(id);
        }
        Ok(())
    }

    /// Adds what a subfigure or a group lists, directly or through plain groups.
    fn gather_members(&self, list: &Entity, members: &mut BTreeSet<usize>) -> Outcome<()> {
        let parts = list.parts()?;
        self.guard.spend(parts.len(), list.line)?;
        for id in parts {
            if members.insert(id) && self.follow(id).is_ok_and(Entity::is_plain_group) {
                self.visit(id, |group| self.gather_members(group, members))?;
            }
        }
        Ok(())
    }
}

impl Walk<'_> {
    fn report(&mut self, entity: &Entity, outcome: Outcome<()>) -> Result<(), CadError> {
        if let (Err(_), Some(body)) = (&outcome, self.solid) {
            self.reading.bodies.mark_incomplete(body);
        }
        self.reading.keep(outcome, || entity.name(), entity.line).map(drop)
    }

    fn collect(&mut self, id: usize, outer: &Placement, path: &Rc<str>) -> Outcome<()> {
        let file = self.file;
        file.visit(id, |entity| match entity.kind {
            _ if entity.is_construction => Ok(()),
            // A plane without a boundary is a datum or belongs to a view.
            108 if entity.optional(5) == 0.0 => Ok(()),
            190 => Ok(()),
            108 | 114 | 118 | 120 | 122 | 128 | 140 | 143 | 144 | 192..=198 | 510 => {
                if self.found.len() >= MAX_FACES {
                    return Err(CadError::too_many_faces(entity.line).into());
                }
                file.guard.hold(2 * size_of::<Instance>() + path.len(), entity.line)?;
                let in_place = || self.reading.bodies.open_in_place(path.trim_end_matches('/'));
                let body = self.solid.unwrap_or_else(|| *self.loose.entry(path.clone()).or_insert_with(in_place));
                self.found.push(Instance { entity: id, placement: *outer, path: path.clone(), body });
                Ok(())
            }
            402 if !entity.is_group() || entity.is_plain_group() => Ok(()),
            186 if self.solid.is_none() => self.collect_solid(entity, outer, path),
            184 | 186 | 308 | 320 | 402 | 408 | 420 | 430 | 514 => self.collect_parts(entity, outer, path),
            150..=183 | 412 | 414 | 416 => Err(Fault::because("this kind of shape is not supported")),
            _ => Ok(()),
        })
    }

    fn collect_solid(&mut self, solid: &Entity, placement: &Placement, path: &Rc<str>) -> Outcome<()> {
        let name = format!("{path}D{} {}", solid.id, solid.label).trim_end().to_owned();
        let holder = Holder { entity: solid.id as u64, line: solid.line, name, is_solid: true, placement };
        let Some((body, placement)) = self.reading.bodies.open(holder, &self.file.guard)? else { return Ok(()) };
        self.solid = Some(body);
        let path = if self.reading.bodies.are_shared { &"".into() } else { path };
        let outcome = self.collect_parts(solid, &placement, path);
        let reported = self.report(solid, outcome);
        self.solid = None;
        Ok(reported?)
    }

    fn collect_parts(&mut self, entity: &Entity, outer: &Placement, path: &Rc<str>) -> Outcome<()> {
        let file = self.file;
        let placement = outer.after(&file.transform(entity)?).after(&entity.shift_and_scale());
        let parts = if entity.is_definition() || entity.is_group() {
            let mut members = BTreeSet::new();
            file.gather_members(entity, &mut members)?;
            members.into_iter().filter(|member| !self.ingredients.contains(member)).collect()
        } else {
            entity.parts()?
        };
        for (k, &part) in parts.iter().enumerate() {
            let (placement, path) = match entity.kind {
                184 => {
                    let matrix = file.matrix(entity.index(2 + parts.len() + k)?)?;
                    (placement.after(&matrix), format!("{path}D{}.{}/", entity.id, k + 1).into())
                }
                408 | 420 | 430 => (placement, format!("{path}D{}/", entity.id).into()),
                _ => (placement, path.clone()),
            };
            let first = self.found.len();
            let outcome = self.collect(part, &placement, &path).and_then(|()| {
                let seems_whole = self.solid.is_some_and(|body| !self.reading.bodies.is_incomplete(body));
                match seems_whole && self.found.len() == first {
                    true => Err(Fault::because("it bounds a solid, but holds no face")),
                    false => Ok(()),
                }
            });
            self.report(file.follow(part).unwrap_or(entity), outcome)?;
        }
        Ok(())
    }
}
