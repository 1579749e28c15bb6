//! Readers and writers for shapes and intersection results.
//!
//! [`read_text`] decodes a file however it was saved, [`InputFormat::detect`] finds its format, and [`Problem`] reads
//! shapes from JSON. A [`Report`] writes a result as JSON, STEP, OBJ, SVG or DXF, a [`ClashReport`] writes JSON or CSV,
//! and a [`Scene`] writes meshes as GLB or STL. [`write_step`] writes solids, and a [`BooleanReport`] describes them.
//!
//! ```
//! use certisect_io::Problem;
//!
//! let problem = Problem::from_json(r#"{"a": {"type": "sphere", "radius": 2}, "b": {"type": "plane"}}"#)?;
//! assert_eq!(problem.a()[0].bounds().unwrap().size(), 4.0);
//!
//! let error = Problem::from_json(r#"{"type": "sphere", "radius": -2}"#).unwrap_err();
//! assert_eq!(error.to_string(), "line 1: radius: -2.0 is not positive");
//! # Ok::<(), certisect_io::JsonError>(())
//! ```

mod boolean;
mod cad;
mod clash;
mod dxf;
mod file;
mod format;
mod json;
mod obj;
mod polyline;
mod report;
mod scene;
mod step_curves;
mod step_entities;
mod step_solids;
mod svg;
mod text;
mod write;

pub use boolean::{BooleanReport, write_step};
pub use cad::{AssemblyFile, CadError, CadFile, Skipped, read_assembly, read_bpt, read_iges, read_step};
pub use clash::ClashReport;
pub use file::{MAX_FILE_SIZE, read_text, replace_file};
pub use format::{InputFormat, OutputFormat};
pub use json::strict as strict_json;
pub use json::{JsonCause, JsonError, Problem};
pub use report::Report;
pub use scene::Scene;
pub use text::{decode, printable};
