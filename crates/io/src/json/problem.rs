//! A whole JSON input.

use super::relaxed;
use super::shape::{ShapeReader, range};
use super::value::{JsonError, Result, Value};
use certisect_geometry::{Bounds, Options, Shape};

/// What a JSON input holds: one or two lists of shapes, and the options that it states.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    a: Side,
    b: Option<Side>,
    tolerance: Option<f64>,
    gap: Option<f64>,
    bounds: Option<Bounds>,
}

#[derive(Clone, Debug, Default)]
struct Side {
    shapes: Vec<Shape>,
    names: Vec<String>,
}

impl Problem {
    /// Reads a problem with `"a"` and perhaps `"b"`, or one shape, or a list of shapes.
    pub fn from_json(text: &str) -> std::result::Result<Self, JsonError> {
        let text = relaxed::strict(text.trim_start_matches('\u{feff}'));
        let (root, mut reader) = (Value::root(&text)?, ShapeReader::new());
        if root.is_list() {
            return Ok(Self { a: side(root, false, &mut reader)?, ..Self::default() });
        }
        let object = root.object("a problem, a shape or a list of shapes")?;
        let (a, b) = if object.has("type") && !object.has("a") {
            (side(root, true, &mut reader)?, None)
        } else {
            let a = object.required("a", |value| side(value, false, &mut reader))?;
            (a, object.optional("b", |value| side(value, false, &mut reader))?)
        };
        let tolerance = object.optional("tolerance", |value| value.number())?;
        let gap = object.optional("gap", |value| value.number())?;
        Ok(Self { a, b, tolerance, gap, bounds: object.optional("box", bounds)? })
    }

    /// The shapes of `"a"`, or those of a file that holds only shapes.
    pub fn a(&self) -> &[Shape] {
        &self.a.shapes
    }

    /// The shapes of `"b"`, if the file has that field.
    pub fn b(&self) -> Option<&[Shape]> {
        self.b.as_ref().map(|side| &side.shapes[..])
    }

    /// The `"name"` of each shape of `a` and of `b`; empty for a shape without one.
    pub fn names(&self) -> [&[String]; 2] {
        [&self.a.names, self.b.as_ref().map_or(&[], |side| &side.names)]
    }

    /// `options` with the tolerance, gap and box that the file states in place of its own.
    pub fn apply_to(&self, mut options: Options) -> Options {
        options = self.tolerance.into_iter().fold(options, Options::tolerance);
        options = self.gap.into_iter().fold(options, Options::gap);
        self.bounds.into_iter().fold(options, Options::bounds)
    }

    /// The options that the file states, with the defaults for the rest.
    pub fn options(&self) -> Options {
        self.apply_to(Options::new())
    }
}

fn side(value: Value, alone: bool, reader: &mut ShapeReader) -> Result<Side> {
    let named =
        if value.is_list() { value.list(|item| reader.named(item, false))? } else { vec![reader.named(value, alone)?] };
    // An empty list is nearly always a failed export, and would be "proved disjoint" from everything.
    if named.is_empty() {
        return Err(value.unexpected("at least one shape"));
    }
    let (shapes, names) = named.into_iter().unzip();
    Ok(Side { shapes, names })
}

fn bounds(value: Value) -> Result<Bounds> {
    match value.list(range)?[..] {
        [x, y] => Ok(Bounds::new([x, y, [0.0; 2]])),
        [x, y, z] => Ok(Bounds::new([x, y, z])),
        _ => Err(value.unexpected("a list of 2 or 3 ranges")),
    }
}
