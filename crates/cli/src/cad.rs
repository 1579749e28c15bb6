//! CAD files, whose shapes are trimmed faces.

use crate::side::Side;
use certisect::io::{CadError, InputFormat, read_bpt, read_iges, read_step};
use certisect::{Distance, Error, Intersection, Options, Shapes};

/// Reads a STEP, IGES or BPT file.
pub fn read(format: InputFormat, text: &str) -> Result<Side, CadError> {
    let file = match format {
        InputFormat::Step => read_step(text),
        InputFormat::Iges => read_iges(text),
        _ => read_bpt(text),
    }?;
    let faces = file.model().faces();
    Ok(Side {
        shapes: faces.iter().map(|face| face.surface().clone().into()).collect(),
        names: faces.iter().map(|face| face.name().to_owned()).collect(),
        skipped: file.skipped().iter().map(ToString::to_string).collect(),
        cad: Some(file),
    })
}

/// Sews the faces of the files, which is a part of reading them.
pub fn sew(sides: &[&Side]) {
    sides.iter().flat_map(|side| &side.cad).for_each(|file| _ = file.assembly());
}

fn sewn(side: &Side) -> &dyn Shapes {
    side.cad.as_ref().map_or(&side.shapes, |file| file.assembly())
}

fn unsewn(side: &Side) -> &dyn Shapes {
    side.cad.as_ref().map_or(&side.shapes, |file| file.model())
}

pub fn intersect(a: &Side, b: &Side, options: &Options) -> Result<Intersection, Error> {
    certisect::intersect(sewn(a), sewn(b), options)
}

pub fn self_intersect(side: &Side, options: &Options) -> Result<Intersection, Error> {
    certisect::self_intersect(unsewn(side), options)
}

pub fn distance(a: &Side, b: &Side, options: &Options) -> Result<Option<Distance>, Error> {
    certisect::distance(unsewn(a), unsewn(b), options)
}

/// What `info` adds for a CAD file: a JSON key and a value for each fact that the file has.
pub fn facts(side: &Side) -> Vec<(&'static str, serde_json::Value)> {
    let Some(file) = &side.cad else { return Vec::new() };
    let faces = file.model().faces();
    let lengths = [
        ("accuracy", file.model().accuracy()),
        ("edge_error", faces.iter().map(|face| face.edge_error()).fold(0.0, f64::max)),
    ];
    let rounded = |length: f64| format!("{length:.2e}").parse().unwrap_or(length).into();
    let mut facts = vec![("trimmed", faces.iter().filter(|face| face.is_trimmed()).count().into())];
    if !file.slivers().is_empty() {
        facts.push(("slivers", file.slivers().iter().map(|sliver| sliver.entity()).collect()));
    }
    facts.extend(file.unit().map(|unit| ("file_unit", unit.into())));
    facts.extend(lengths.into_iter().filter(|length| length.1 > 0.0).map(|(key, length)| (key, rounded(length))));
    facts
}
