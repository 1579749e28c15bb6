//! Hands a report to the writer of its format.

use crate::{OutputFormat, Report, dxf, json, obj, replace_file, step_curves, svg};
use std::io::{self, Write};
use std::path::Path;

impl Report<'_> {
    /// Writes the report to a stream, which should be buffered. CSV, GLB and STL are errors: see
    /// [`ClashReport`](crate::ClashReport) and [`Scene`](crate::Scene).
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        match format {
            OutputFormat::Json => json::result::write(self, &mut out),
            OutputFormat::Step => step_curves::write(self, &mut out),
            OutputFormat::Obj => obj::write(self, &mut out),
            OutputFormat::Svg => svg::write(self, &mut out),
            OutputFormat::Dxf => dxf::write(self, &mut out),
            OutputFormat::Csv | OutputFormat::Glb | OutputFormat::Stl => Err(format.refusal("an intersection")),
        }
    }

    /// Writes the report to a file, which is [replaced atomically](replace_file).
    pub fn save(&self, format: OutputFormat, path: &Path) -> io::Result<()> {
        replace_file(path, |out| self.write(format, out))
    }
}
