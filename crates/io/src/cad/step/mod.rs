//! STEP: AP203, AP214 and AP242.

mod assembly;
mod curves;
mod entity;
mod faces;
mod items;
mod products;
mod surfaces;
mod syntax;
mod units;

use super::error::{CadError, Guard};
use super::{CadFile, Reading};

/// Reads the faces of a STEP file, in millimetres, with each instance of a part in its place.
///
/// # Errors
///
/// If the file is corrupt, cyclic, too large or without surfaces. A face that cannot be used is
/// no error: it is listed in [`CadFile::skipped`].
pub fn read_step(text: &str) -> Result<CadFile, CadError> {
    let mut reading = Reading::default();
    read(text, &mut reading)?;
    reading.finish()
}

pub(super) fn read(text: &str, reading: &mut Reading) -> Result<(), CadError> {
    let guard = Guard::for_text(text);
    let file = entity::File { entities: syntax::parse(text, &guard)?, guard };
    for instance in assembly::instances(&file, reading)? {
        let entity = &file.entities[&instance.entity];
        reading.unit = reading.unit.take().or_else(|| instance.units.name.clone());
        file.guard.start_face();
        reading.add(file.face(&instance), instance.body, || entity.label(), entity.line)?;
    }
    Ok(())
}
