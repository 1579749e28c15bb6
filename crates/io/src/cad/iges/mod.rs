//! IGES 5.3.

mod curves;
mod faces;
mod records;
mod structure;
mod surfaces;

use std::collections::BTreeMap;

use nalgebra::Matrix3;

use super::error::{CadError, Fault, Guard, Outcome, excerpt};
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
    /// The planes that are holes in each bounded plane.
    holes: BTreeMap<usize, Vec<usize>>,
}

/// Reads the faces and surfaces of an IGES file, in millimetres.
///
/// # Errors
///
/// If the file is corrupt, cyclic, too large or without surfaces. A face that cannot be used is
/// no error: it is listed in [`CadFile::skipped`].
pub fn read_iges(text: &str) -> Result<CadFile, CadError> {
    let mut reading = Reading::default();
    read(text, &mut reading)?;
    reading.finish()
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), CadError> {
    let guard = Guard::for_text(text);
    let records = records::parse(text, &guard)?;
    let (unit, millimetres) = unit(&records)?;
    let accuracy = global_number(&records, 19)?.max(0.0) * millimetres;
    let is_plane = |id: &usize| records.entities.get(id / 2).is_some_and(|entity| entity.kind == 108);
    let mut holes = BTreeMap::<usize, Vec<usize>>::new();
    for (parent, children) in records.entities.iter().filter_map(Entity::perforation).filter(|(id, _)| is_plane(id)) {
        holes.entry(parent).or_default().extend(children.into_iter().filter(is_plane));
    }
    let file = File { entities: records.entities, guard, accuracy, holes };
    reading.unit = Some(unit.to_owned());
    for instance in file.instances(&Placement::scaling(millimetres), reading)? {
        let entity = &file.entities[instance.entity / 2];
        file.guard.start_face();
        reading.add(file.face(&instance), instance.body, || entity.name(), entity.line)?;
    }
    Ok(())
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

    /// The entity's own transformation.
    fn transform(&self, entity: &Entity) -> Outcome<Placement> {
        self.matrix(entity.transform)
    }

    /// The transformation `id`, or the identity for 0.
    fn matrix(&self, id: usize) -> Outcome<Placement> {
        if id == 0 {
            return Ok(Placement::scaling(1.0));
        }
        self.visit(id, |matrix| {
            if matrix.kind != 124 {
                return Err(Fault::because("expected a transformation matrix"));
            }
            let rows = matrix.numbers(1, 12)?;
            let linear = Matrix3::from_fn(|i, j| rows[4 * i + j]);
            Ok(self.transform(matrix)?.after(&Placement { linear, origin: Vector::new(rows[3], rows[7], rows[11]) }))
        })
    }
}
