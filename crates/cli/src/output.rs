//! Where results go.

use crate::args::Common;
use crate::failure::Failure;
use certisect::io::{OutputFormat, Report};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// The files to write, checked before the work starts so that no result is lost to a misspelt name.
pub struct Outputs<'a> {
    pub files: Vec<(OutputFormat, &'a Path)>,
}

impl<'a> Outputs<'a> {
    pub fn check(common: &'a Common, inputs: &[&Path]) -> Result<Self, Failure> {
        let mut files = Vec::new();
        for path in &common.output {
            let unknown = || Failure::in_file(path, "the extension must be .json, .step, .stp, .obj or .svg");
            files.push((OutputFormat::from_path(path).ok_or_else(unknown)?, path.as_path()));
        }
        if let Some(path) = &common.plot {
            if path.extension().is_some() && OutputFormat::from_path(path) != Some(OutputFormat::Svg) {
                return Err(Failure::in_file(path, "a plot is an .svg file"));
            }
            files.push((OutputFormat::Svg, path));
        }
        files.iter().try_for_each(|&(_, path)| check_target(path, inputs))?;
        Ok(Self { files })
    }

    pub fn save(&self, report: &Report) -> Result<(), Failure> {
        self.files
            .iter()
            .try_for_each(|&(format, path)| report.save(format, path).map_err(|error| cannot_write(path, &error)))
    }
}

/// Refuses a path that cannot be written, or that names one of the `inputs`.
pub fn check_target(path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    if path.is_dir() {
        return Err(Failure::in_file(path, "this is a folder"));
    }
    if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(Failure::in_file(path, "the folder does not exist"));
    }
    let target = path.canonicalize().ok();
    if target.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == target) {
        return Err(Failure::in_file(path, "the result would replace an input file"));
    }
    Ok(())
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::Other(format!("cannot write {}: {error}", path.display()))
}

/// Writes to standard output. A reader that stops early, such as `head`, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot_write(Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}
