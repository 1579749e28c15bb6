//! Input files.

use crate::cad;
use crate::failure::Failure;
use crate::side::Side;
use certisect::io::{AssemblyFile, InputFormat, Problem, read_assembly, read_text};
use certisect::{Options, Shape};
use std::path::Path;

/// What one file holds.
pub struct File {
    pub format: InputFormat,
    pub a: Side,
    pub b: Option<Side>,
}

/// Reads a file, and adds the options that it states to `options`.
pub fn read(path: &Path, options: &mut Options) -> Result<File, Failure> {
    parse(path, &text(path)?, options)
}

pub fn text(path: &Path) -> Result<String, Failure> {
    read_text(path).map_err(|error| Failure::in_file(path, error))
}

/// Reads a file that must hold a solid.
pub fn read_solids(path: &Path) -> Result<AssemblyFile, Failure> {
    parse_solids(path, &text(path)?)
}

pub fn parse_solids(path: &Path, text: &str) -> Result<AssemblyFile, Failure> {
    let file = read_assembly(text).map_err(|error| Failure::in_file(path, error))?;
    match (file.assembly().solids(), file.assembly().open_shells(), file.skipped()) {
        ([], [shell, ..], [item, ..]) => Err(Failure::in_file(path, format_args!("{}; skipped {item}", shell.error()))),
        ([], [shell, ..], _) => Err(Failure::in_file(path, shell.error())),
        ([], _, [item, ..]) => Err(Failure::in_file(path, format_args!("no solid could be read: {item}"))),
        _ => Ok(file),
    }
}

pub fn parse(path: &Path, text: &str, options: &mut Options) -> Result<File, Failure> {
    match InputFormat::detect(text) {
        Some(format @ InputFormat::Json) => {
            let problem = Problem::from_json(text).map_err(|error| Failure::in_file(path, error))?;
            *options = problem.apply_to(options.clone());
            let side = |shapes: &[Shape], side: usize| Side {
                shapes: shapes.to_vec(),
                names: problem.names()[side].to_vec(),
                skipped: Vec::new(),
                cad: None,
            };
            Ok(File { format, a: side(problem.a(), 0), b: problem.b().map(|b| side(b, 1)) })
        }
        Some(format) => {
            Ok(File { format, a: cad::read(format, text).map_err(|error| Failure::in_file(path, error))?, b: None })
        }
        None if text.trim().is_empty() => Err(Failure::in_file(path, "the file is empty")),
        None => Err(Failure::in_file(path, "the content is not JSON, STEP, IGES or BPT")),
    }
}

/// Reads two files, or the two sides of one problem. Where both files state an option, the first one's holds.
pub fn read_pair(a: &Path, b: Option<&Path>, options: &mut Options) -> Result<[Side; 2], Failure> {
    let Some(b) = b else {
        let file = read(a, options)?;
        let missing = || Failure::in_file(a, "a second file is needed, or a JSON problem with \"a\" and \"b\"");
        return Ok([file.a, file.b.ok_or_else(missing)?]);
    };
    let mut one_side = |path: &Path| match read(path, options)? {
        File { b: Some(_), .. } => Err(Failure::in_file(path, "this problem has both \"a\" and \"b\"; give it alone")),
        file => Ok(file.a),
    };
    let second = one_side(b);
    Ok([one_side(a)?, second?])
}
