//! Where results go.

use crate::args::Common;
use crate::failure::Failure;
use certisect::io::OutputFormat;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// The files to write, checked before the work starts so that no result is lost to a misspelt name.
pub struct Outputs<'a> {
    files: Vec<(OutputFormat, &'a Path)>,
}

impl<'a> Outputs<'a> {
    /// Meshes are allowed besides the `formats`.
    pub fn check(common: &'a Common, inputs: &[&Path], formats: &[OutputFormat]) -> Result<Self, Failure> {
        let mut all = Self::of_paths(&common.output, inputs, formats)?;
        if let Some(path) = &common.plot {
            if path.extension().is_some() && OutputFormat::from_path(path) != Some(OutputFormat::Svg) {
                return Err(Failure::in_file(path, "a plot is an .svg file"));
            }
            if !formats.contains(&OutputFormat::Svg) {
                return Err(Failure::in_file(path, "this command has no plot; -o FILE.glb shows its result"));
            }
            check_target(path, inputs)?;
            all.files.push((OutputFormat::Svg, path));
        }
        Ok(all)
    }

    pub fn of_paths(paths: &'a [PathBuf], inputs: &[&Path], formats: &[OutputFormat]) -> Result<Self, Failure> {
        let formats = [formats, &[OutputFormat::Glb, OutputFormat::Stl]].concat();
        let mut files = Vec::new();
        for path in paths {
            let format = OutputFormat::from_path(path).filter(|format| formats.contains(format));
            files.push((format.ok_or_else(|| refusal(path, &formats))?, path.as_path()));
            check_target(path, inputs)?;
        }
        Ok(Self { files })
    }

    pub fn has(&self, format: OutputFormat) -> bool {
        self.files.iter().any(|file| file.0 == format)
    }

    /// Saves each file with `save`, or with `save_mesh` if it is GLB or STL.
    pub fn save(
        &self,
        save: impl Fn(OutputFormat, &Path) -> io::Result<()>,
        save_mesh: impl Fn(OutputFormat, &Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.files.iter().try_for_each(|&(format, path)| match format {
            OutputFormat::Glb | OutputFormat::Stl => save_mesh(format, path),
            _ => save(format, path).map_err(|error| cannot_write(path, &error)),
        })
    }
}

fn refusal(path: &Path, formats: &[OutputFormat]) -> Failure {
    let names: Vec<_> = formats.iter().map(|format| format!(".{}", format.extension())).collect();
    let names = names.join(", ").replace(".step", ".step, .stp");
    let names = names.rsplit_once(", ").map_or(names.clone(), |(most, last)| format!("{most} or {last}"));
    Failure::in_file(path, format_args!("the extension must be {names}"))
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
