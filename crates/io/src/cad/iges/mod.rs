//! IGES 5.3.

mod curves;
mod faces;
mod records;
mod surfaces;

use std::collections::BTreeSet;

use nalgebra::Matrix3;

use super::error::{CadError, Fault, Guard, MAX_FACES, Outcome, excerpt};
use super::placement::{Placement, Vector};
use super::{CadFile, Reading};
use records::{Entity, Records};

/// The flag, the names and the size in millimetres of each unit.
const UNITS: [(u8, &[&str], &str, f64); 10] = [
    (1, &["IN", "INCH"], "inch", 25.4),
    (2, &["MM"], "millimetre", 1.0),
    (4, &["FT"], "foot", 304.8),
    (5, &["MI"], "mile", 1_609_344.0),
    (6, &["M"], "metre", 1e3),
    (7, &["KM"], "kilometre", 1e6),
    (8, &["MIL"], "mil", 0.0254),
    (9, &["UM"], "micrometre", 1e-3),
    (10, &["CM"], "centimetre", 10.0),
    (11, &["UIN"], "microinch", 2.54e-5),
];

struct File {
    entities: Vec<Entity>,
    guard: Guard,
    /// In millimetres.
    accuracy: f64,
}

/// One occurrence of a face in the model.
struct Instance {
    entity: usize,
    placement: Placement,
    path: std::rc::Rc<str>,
}

/// Reads the faces and surfaces of an IGES file, in millimetres.
///
/// # Errors
///
/// If the file is corrupt, cyclic, too large or without surfaces. A face that cannot be used is
/// no error: it is listed in [`CadFile::skipped`].
pub fn read_iges(text: &str) -> Result<CadFile, CadError> {
    let guard = Guard::for_text(text);
    let records = records::parse(text, &guard)?;
    let (unit, millimetres) = unit(&records)?;
    let accuracy = global_number(&records, 19)?.max(0.0) * millimetres;
    let file = File { entities: records.entities, guard, accuracy };
    let mut reading = Reading { unit: Some(unit.to_owned()), ..Reading::default() };
    let held: BTreeSet<usize> = file.entities.iter().flat_map(|entity| parts(entity).unwrap_or_default()).collect();
    let (mut instances, mut checked) = (Vec::new(), BTreeSet::new());
    for entity in &file.entities {
        let outcome = file.check_cycles(entity.id, &mut checked).and_then(|()| {
            if held.contains(&entity.id) || entity.kind == 308 {
                return Ok(());
            }
            file.collect(entity.id, &Placement::scaling(millimetres), &"".into(), &mut instances, &mut reading)
        });
        reading.keep(outcome, || entity.name(), entity.line)?;
    }
    for instance in instances {
        let entity = &file.entities[instance.entity / 2];
        file.guard.start_face();
        reading.add(file.face(&instance), || entity.name(), entity.line)?;
    }
    reading.finish()
}

fn global_number(records: &Records, index: usize) -> Result<f64, CadError> {
    let field = records.global.get(index).map_or("", String::as_str);
    records::number(field).ok_or_else(|| {
        CadError::corrupt(records.global_line, format!("global parameter {index} is {}, not a number", excerpt(field)))
    })
}

/// The unit's name, and the millimetres in one unit of model space.
fn unit(records: &Records) -> Result<(&'static str, f64), CadError> {
    let (scale, flag) = (global_number(records, 13)?, global_number(records, 14)?);
    let name = records.global.get(15).map_or(String::new(), |name| name.trim().to_uppercase());
    let by_flag = UNITS.iter().find(|unit| f64::from(unit.0) == flag);
    let by_name = || UNITS.iter().find(|unit| unit.1.contains(&name.as_str()));
    let found = by_flag.or_else(by_name).or((flag == 0.0 && name.is_empty()).then_some(&UNITS[0]));
    let unknown =
        || CadError::corrupt(records.global_line, format!("unknown unit {} with flag {flag:?}", excerpt(&name)));
    let &(_, _, name, millimetres) = found.ok_or_else(unknown)?;
    Ok((name, millimetres / if scale > 0.0 { scale } else { 1.0 }))
}

/// The shapes that an entity is made of, which are not shapes of the model by themselves.
fn parts(entity: &Entity) -> Outcome<Vec<usize>> {
    let list = |count: usize, stride: usize| -> Outcome<Vec<usize>> {
        (0..entity.index(count)?).map(|k| entity.index(count + 1 + k * stride)).collect()
    };
    match entity.kind {
        140 => Ok(vec![entity.index(5)?]),
        141 => Ok(vec![entity.index(3)?]),
        142 | 143 => Ok(vec![entity.index(2)?]),
        144 | 408 | 430 | 510 => Ok(vec![entity.index(1)?]),
        186 => Ok([vec![entity.index(1)?], list(3, 2)?].concat()),
        308 => list(3, 1),
        514 => list(1, 2),
        _ => Ok(Vec::new()),
    }
}

impl File {
    fn follow(&self, id: usize) -> Outcome<&Entity> {
        let entity = self.entities.get(id / 2).filter(|entity| entity.id == id);
        entity.ok_or_else(|| Fault::because(format!("D{id} is not a directory entry")))
    }

    /// Reads the entity `id`, with cycles and depth checked.
    fn visit<T>(&self, id: usize, read: impl FnOnce(&Entity) -> Outcome<T>) -> Outcome<T> {
        let entity = self.follow(id)?;
        self.guard.within(id as u64, entity.line, || entity.name(), || read(entity))
    }

    /// Shapes on a cycle all seem to be parts of something else, so reading would never come to them.
    fn check_cycles(&self, id: usize, checked: &mut BTreeSet<usize>) -> Outcome<()> {
        if !checked.contains(&id) && self.follow(id).is_ok() {
            self.visit(id, |entity| {
                parts(entity).unwrap_or_default().into_iter().try_for_each(|part| self.check_cycles(part, checked))
            })?;
            checked.insert(id);
        }
        Ok(())
    }

    /// The entity's own transformation.
    fn transform(&self, entity: &Entity) -> Outcome<Placement> {
        if entity.transform == 0 {
            return Ok(Placement::scaling(1.0));
        }
        self.visit(entity.transform, |matrix| {
            if matrix.kind != 124 {
                return Err(Fault::because("expected a transformation matrix"));
            }
            let rows = matrix.numbers(1, 12)?;
            let linear = Matrix3::from_fn(|i, j| rows[4 * i + j]);
            Ok(self.transform(matrix)?.after(&Placement { linear, origin: Vector::new(rows[3], rows[7], rows[11]) }))
        })
    }

    fn collect(
        &self,
        id: usize,
        outer: &Placement,
        path: &std::rc::Rc<str>,
        found: &mut Vec<Instance>,
        reading: &mut Reading,
    ) -> Outcome<()> {
        self.visit(id, |entity| match entity.kind {
            // A plane without a boundary is a datum or belongs to a view.
            108 if entity.optional(5) == 0.0 => Ok(()),
            190 => Ok(()),
            108 | 114 | 118 | 120 | 122 | 128 | 140 | 143 | 144 | 192..=198 | 510 => {
                if found.len() >= MAX_FACES {
                    return Err(CadError::too_many_faces(entity.line).into());
                }
                self.guard.hold(2 * size_of::<Instance>() + path.len(), entity.line)?;
                found.push(Instance { entity: id, placement: *outer, path: path.clone() });
                Ok(())
            }
            186 | 308 | 408 | 430 | 514 => {
                let (mut placement, mut path) = (outer.after(&self.transform(entity)?), path.clone());
                if entity.kind == 408 {
                    let scale = Some(entity.optional(5)).filter(|&scale| scale != 0.0).unwrap_or(1.0);
                    let origin = Vector::from([2, 3, 4].map(|index| entity.optional(index)));
                    placement = placement.after(&Placement { origin, ..Placement::scaling(scale) });
                }
                if entity.kind > 400 && entity.kind < 500 {
                    path = format!("{path}D{id}/").into();
                }
                for part in parts(entity)? {
                    let outcome = self.collect(part, &placement, &path, found, reading);
                    let culprit = self.follow(part).unwrap_or(entity);
                    reading.keep(outcome, || culprit.name(), culprit.line)?;
                }
                Ok(())
            }
            150..=184 | 412 | 414 | 416 => Err(Fault::because("this kind of shape is not supported")),
            _ => Ok(()),
        })
    }
}
