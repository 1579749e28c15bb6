//! The shapes of one side of a computation.

use certisect::Shape;
use certisect::io::CadFile;

pub struct Side {
    pub shapes: Vec<Shape>,
    /// A name for each shape, which may be empty.
    pub names: Vec<String>,
    /// The parts of the file that could not be used.
    pub skipped: Vec<String>,
    /// The trimmed faces whose surfaces are `shapes`, if the file is a CAD file.
    pub cad: Option<CadFile>,
}
