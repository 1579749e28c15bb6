//! Many shapes, or the faces of a CAD file, prepared for queries.

use crate::errors::{Raise, ReadError, ShapeError, SolidError, at, in_file};
use crate::interval::Interval;
use crate::shape::{Shape, wrap};
use crate::worker;
use certisect::io::{InputFormat, Problem, read_bpt, read_iges, read_step, read_text};
use certisect::solid::Assembly;
use certisect::vector::{cross, distance, dot};
use certisect::{Bounds, Frame, Options, Prepared, Shapes, Transform};
use pyo3::prelude::*;
use rayon::prelude::*;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use std::sync::Arc;

/// How far the columns of a matrix may be from a right-handed frame, to count as one.
const RIGID: f64 = 1e-12;

#[pyclass(frozen, module = "certisect._core")]
pub struct Model(pub Arc<Content>);

pub struct Content {
    pub prepared: Prepared,
    pub names: Vec<String>,
    /// What the file holds but could not be used.
    pub skipped: Vec<String>,

    /// How many faces of the file have no area, and so are not needed.
    slivers: usize,
    /// The JSON file, for the options that it states.
    problem: Option<Problem>,
}

impl Content {
    /// As [`Problem::apply_to`].
    pub fn apply_to(&self, options: Options) -> Options {
        self.problem.iter().fold(options, |options, problem| problem.apply_to(options))
    }

    /// The solids, of which there must be one, and whatever a verdict on them leaves out.
    pub fn solids(&self) -> PyResult<(&Assembly, Vec<String>)> {
        let refusal = |message: String| Err(SolidError::new_err(message));
        let Some(assembly) = self.prepared.assembly() else {
            return refusal("untrimmed shapes have no inside; solids come from CAD files and OCP shapes".into());
        };
        let broken = assembly.broken_shells().map(|shell| shell.error().to_string());
        let left_out: Vec<String> = broken.chain(self.skipped.iter().cloned()).collect();
        match (assembly.solids(), &left_out[..]) {
            ([], []) => refusal("there is no solid".into()),
            ([], [first, ..]) => refusal(format!("there is no solid: {first}")),
            _ => Ok((assembly, left_out)),
        }
    }
}

impl Model {
    fn of_shapes(shapes: &[certisect::Shape], names: Vec<String>, problem: Option<Problem>) -> PyResult<Self> {
        Ok(Self(Arc::new(Content {
            prepared: Prepared::new(shapes).or_raise()?,
            names,
            skipped: Vec::new(),

            slivers: 0,
            problem,
        })))
    }

    pub fn of_source(assembly: &Assembly, skipped: Vec<String>, slivers: usize) -> PyResult<Self> {
        let names = assembly.model().or_raise()?.faces().iter().map(|face| face.name().to_owned()).collect();
        Ok(Self(Arc::new(Content {
            prepared: Prepared::new(assembly).or_raise()?,
            names,
            skipped,
            slivers,
            problem: None,
        })))
    }

    fn of_file(path: &Path, side: Option<&str>) -> PyResult<Self> {
        let text = read_text(path).map_err(|error| in_file(path, error))?;
        let refusal = |cause: &dyn Display| ReadError::new_err(at(&path.display().to_string(), cause));
        let file = match InputFormat::detect(&text) {
            Some(InputFormat::Json) => {
                let problem = Problem::from_json(&text).map_err(|error| refusal(&error))?;
                let (shapes, names) = match (side, problem.b()) {
                    (Some("a"), _) | (None, None) => (problem.a(), problem.names()[0]),
                    (Some("b"), Some(b)) => (b, problem.names()[1]),
                    (None, Some(_)) => return Err(refusal(&"this problem has two sides; give side='a' or side='b'")),
                    (Some(side), _) => return Err(refusal(&format_args!("there is no side '{side}'"))),
                };
                return Self::of_shapes(shapes, names.to_vec(), Some(problem.clone()));
            }
            _ if side.is_some_and(|side| side != "a") => return Err(refusal(&"only a JSON problem has a second side")),
            Some(InputFormat::Step) => read_step(&text),
            Some(InputFormat::Iges) => read_iges(&text),
            Some(_) => read_bpt(&text),
            None => return Err(refusal(&"the content is not JSON, STEP, IGES or BPT")),
        };
        let file = file.map_err(|error| refusal(&error))?;
        Self::of_source(file.assembly(), file.skipped().iter().map(ToString::to_string).collect(), file.slivers().len())
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, side: Option<String>) -> PyResult<Self> {
        worker::run(py, 0, move |_| Self::of_file(&path, side.as_deref()))
    }

    #[staticmethod]
    fn of(shapes: Vec<PyRef<Shape>>, names: Vec<String>) -> PyResult<Self> {
        Self::of_shapes(&Vec::from_iter(shapes.iter().map(|shape| (*shape.0).clone())), names, None)
    }

    /// Models of faces as one, each with a prefix for the names of its solids.
    #[staticmethod]
    fn joined(py: Python, parts: Vec<(String, PyRef<Self>)>) -> PyResult<Self> {
        let parts: Vec<_> = parts.into_iter().map(|(prefix, model)| (prefix, model.0.clone())).collect();
        worker::run(py, 0, move |_| {
            let mut whole = Assembly::default();
            for (prefix, part) in &parts {
                let mixed = || ShapeError::new_err("trimmed faces and untrimmed shapes cannot be on one side");
                whole.place(part.prepared.assembly().ok_or_else(mixed)?, prefix, &Frame::default()).or_raise()?;
            }
            let skipped = parts.iter().flat_map(|(_, part)| part.skipped.clone()).collect();
            Self::of_source(&whole, skipped, 0)
        })
    }

    fn transformed(&self, py: Python, matrix: [[f64; 4]; 3]) -> PyResult<Self> {
        let (content, map) = (self.0.clone(), Transform::new(matrix).or_raise()?);
        worker::run(py, 0, move |_| {
            let Some(assembly) = content.prepared.assembly() else {
                let images = content
                    .prepared
                    .to_shapes()
                    .iter()
                    .map(|shape| shape.transformed(&map))
                    .collect::<Result<Vec<_>, _>>();
                return Self::of_shapes(&images.or_raise()?, content.names.clone(), content.problem.clone());
            };
            let [x, y, z, origin] = [0, 1, 2, 3].map(|j| matrix.map(|row| row[j]));
            let misfits = [dot(x, x) - 1.0, dot(y, y) - 1.0, dot(x, y), distance(cross(x, y), z)];
            if misfits.iter().any(|misfit| misfit.abs() > RIGID) {
                return Err(ShapeError::new_err(at("matrix", "trimmed faces can only be moved and turned")));
            }
            let mut moved = Assembly::default();
            moved.place(assembly, "", &Frame::with_x_axis(origin, z, x).or_raise()?).or_raise()?;
            Self::of_source(&moved, content.skipped.clone(), 0)
        })
    }

    fn has_faces(&self) -> bool {
        self.0.prepared.assembly().is_some()
    }

    /// All the faces that a file holds.
    fn written_faces(&self) -> usize {
        self.0.names.len() + self.0.skipped.len() + self.0.slivers
    }

    fn shapes(&self) -> Vec<Shape> {
        self.0.prepared.to_shapes().iter().cloned().map(wrap).collect()
    }

    fn names(&self) -> Vec<String> {
        self.0.names.clone()
    }

    fn skipped(&self) -> Vec<String> {
        self.0.skipped.clone()
    }

    fn solids(&self) -> Vec<String> {
        self.0.prepared.assembly().into_iter().flat_map(Assembly::solids).map(|solid| solid.name().to_owned()).collect()
    }

    fn volumes(&self, py: Python) -> PyResult<Vec<Interval>> {
        let content = self.0.clone();
        worker::run(py, 0, move |_| {
            let solids = content.prepared.assembly().map_or(&[][..], Assembly::solids);
            Ok(solids.par_iter().map(|solid| Interval(solid.measures().volume())).collect())
        })
    }

    fn bounds(&self, py: Python) -> PyResult<Option<[[f64; 2]; 3]>> {
        let content = self.0.clone();
        worker::run(py, 0, move |_| {
            let bounds = match content.prepared.assembly() {
                Some(assembly) => assembly.model().or_raise()?.tight_bounds(),
                None => {
                    let boxes: Option<Vec<_>> =
                        content.prepared.to_shapes().iter().map(|shape| shape.bounds()).collect();
                    boxes.and_then(|boxes| boxes.into_iter().reduce(Bounds::hull))
                }
            };
            Ok(bounds.map(|bounds| bounds.ranges()))
        })
    }
}

/// One argument of a call.
#[derive(Clone)]
pub enum Side {
    One(Arc<certisect::Shape>),
    Many(Arc<Content>),
}

impl Side {
    pub fn new(value: &Bound<PyAny>) -> PyResult<Self> {
        match value.cast::<Shape>() {
            Ok(shape) => Ok(Self::One(shape.get().0.clone())),
            Err(_) => Ok(Self::Many(value.cast::<Model>()?.get().0.clone())),
        }
    }

    pub fn shapes(&self) -> &dyn Shapes {
        match self {
            Self::One(shape) => &**shape,
            Self::Many(content) => &content.prepared,
        }
    }

    pub fn content(&self) -> Option<&Content> {
        if let Self::Many(content) = self { Some(content) } else { None }
    }

    pub fn names(&self) -> &[String] {
        self.content().map_or(&[], |content| &content.names)
    }
}

/// The options that the sides' files state. Where both state one, the first holds.
pub fn stated(sides: &[&Side]) -> Options {
    sides.iter().rev().filter_map(|side| side.content()).fold(Options::new(), |options, side| side.apply_to(options))
}

pub fn skipped(sides: &[&Side]) -> Vec<String> {
    sides.iter().filter_map(|side| side.content()).flat_map(|content| content.skipped.clone()).collect()
}
