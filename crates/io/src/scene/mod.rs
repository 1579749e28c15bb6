//! Parts as meshes, with what was found among them, for glTF viewers and as STL.

mod glb;
mod stl;

use std::io::{self, Write};
use std::path::Path;

use certisect_geometry::{Bounds, Curve, Guarantee, Intersection, Shape};
use certisect_solid::{Assembly, Clashes, PlacedMesh, Relation, SolidError};

use crate::polyline::polyline;
use crate::report::shown_guarantee;
use crate::{OutputFormat, replace_file};

type Position = [f64; 3];

/// What a colour says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    First,
    Second,
    Clashing,
    Proved,
    Contact,
    Overlap,
    Alarm,
}

#[derive(Clone, Debug)]
enum Mark {
    Line(Vec<Position>),
    /// With its radius, unless the size of the scene makes that larger.
    Ball(Position, f64),
}

/// Meshes, curves and marks to be written as GLB or STL.
///
/// ```
/// use certisect_io::{OutputFormat, Scene, read_assembly};
///
/// let file = read_assembly(include_str!("../../tests/files/cans.step"))?;
/// let mut scene = Scene::new();
/// scene.add_assembly(file.assembly(), None)?;
/// let mut bytes = Vec::new();
/// scene.write(OutputFormat::Glb, &mut bytes)?;
/// assert!(bytes.starts_with(b"glTF"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// Each with whether it is a solid's.
    parts: Vec<(PlacedMesh, Look, bool)>,
    /// Where each assembly's parts start.
    starts: Vec<usize>,
    marks: Vec<(String, Look, Mark)>,
}

impl Scene {
    /// An empty scene.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the solids and the open shells. The first assembly has one colour, and the others another.
    ///
    /// # Errors
    ///
    /// As for [`Assembly::meshes`].
    pub fn add_assembly(&mut self, assembly: &Assembly, tolerance: Option<f64>) -> Result<(), SolidError> {
        let (meshes, look) =
            (assembly.meshes(tolerance)?, if self.starts.is_empty() { Look::First } else { Look::Second });
        self.starts.push(self.parts.len());
        self.parts
            .extend(meshes.into_iter().enumerate().map(|(index, mesh)| (mesh, look, index < assembly.solids().len())));
        Ok(())
    }

    /// Adds the points and the curves with a parameter among `shapes`, in the colour of the last assembly.
    pub fn add_wires(&mut self, shapes: &[Shape]) {
        let look = if self.starts.len() > 1 { Look::Second } else { Look::First };
        for (index, shape) in shapes.iter().enumerate() {
            let mark = match shape {
                Shape::Point(point) => Mark::Ball(point.position(), 0.0),
                Shape::Curve(Curve::Nurbs(curve)) => Mark::Line(polyline(curve, 1e-4 * curve.bounds().size())),
                Shape::Curve(curve) => {
                    let Some([from, to]) = curve.domain() else { continue };
                    Mark::Line(
                        (0..=512)
                            .filter_map(|step| curve.point_at(from + (to - from) * f64::from(step) / 512.0))
                            .collect(),
                    )
                }
                _ => continue,
            };
            self.marks.push((format!("shape {index}"), look, mark));
        }
    }

    /// Marks the curves, the points, the overlaps and the unresolved boxes.
    pub fn add_intersection(&mut self, result: &Intersection) {
        let look = |guarantee: Guarantee| if guarantee == Guarantee::Proved { Look::Proved } else { Look::Contact };
        for (index, (label, curve)) in crate::Report::new(result).labelled_curves().enumerate() {
            let chords = curve
                .segments()
                .iter()
                .flat_map(|segment| polyline(segment.curve(), 5e-4 * segment.curve().bounds().size()));
            let look = if index < result.curves().len() { look(shown_guarantee(curve)) } else { Look::Overlap };
            self.marks.push((label, look, Mark::Line(chords.collect())));
        }
        for (index, point) in result.points().iter().enumerate() {
            self.marks.push((
                format!("point {index} {}", point.kind()),
                look(point.guarantee()),
                Mark::Ball(point.position(), 0.0),
            ));
        }
        let overlaps = result.overlaps().iter().enumerate().filter(|(_, overlap)| overlap.boundary().is_empty());
        self.marks.extend(
            overlaps.map(|(index, overlap)| (format!("overlap {index}"), Look::Overlap, wire_box(overlap.bounds()))),
        );
        let unresolved = result.unresolved().iter().enumerate();
        self.marks.extend(
            unresolved.map(|(index, item)| (format!("unresolved {index}"), Look::Alarm, wire_box(item.bounds()))),
        );
    }

    /// Marks two closest points, and the way between them.
    pub fn add_distance(&mut self, name: &str, ends: [[f64; 3]; 2]) {
        let marks = [Mark::Line(ends.to_vec()), Mark::Ball(ends[0], 0.0), Mark::Ball(ends[1], 0.0)];
        self.marks.extend(marks.map(|mark| (name.to_owned(), Look::Proved, mark)));
    }

    /// Marks each finding, and colours the solids that clash. The one or two assemblies must have been added first.
    pub fn add_clashes(&mut self, clashes: &Clashes) {
        let starts = [self.starts.first(), self.starts.last()].map(|start| start.copied().unwrap_or(0));
        for finding in clashes.findings() {
            let indices = [0, 1].map(|side| starts[side] + finding.solids()[side]);
            let [a, b] = indices.map(|index| self.parts.get(index).map_or("", |part| &part.0.name));
            let name = format!("{}: {a} and {b}", finding.relation());
            if let Some(ends) = finding.closest_points().filter(|_| finding.relation() == Relation::Near) {
                self.add_distance(&name, ends);
                continue;
            }
            let look = if finding.relation() == Relation::Contact { Look::Contact } else { Look::Alarm };
            self.marks.push((name, look, Mark::Ball(finding.position(), finding.depth().unwrap_or(0.0) / 2.0)));
            for index in indices.into_iter().filter(|_| finding.relation() == Relation::Clash) {
                self.parts.get_mut(index).into_iter().for_each(|part| part.1 = Look::Clashing);
            }
        }
    }

    /// Writes GLB or binary STL to a stream, which should be buffered. Any other format is an error.
    ///
    /// STL holds the solids alone. It is an error if there are none, if the mesh of one is not watertight, or if
    /// one is so far from the origin that single precision is coarser than its tolerance.
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        match format {
            OutputFormat::Glb => glb::write(self, &mut out),
            OutputFormat::Stl => {
                stl::write(self.parts.iter().filter(|part| part.2).map(|part| &part.0).collect(), &mut out)
            }
            _ => Err(format.refusal("a scene")),
        }
    }

    /// Writes the scene to a file, which is [replaced atomically](replace_file).
    pub fn save(&self, format: OutputFormat, path: &Path) -> io::Result<()> {
        replace_file(path, |out| self.write(format, out))
    }
}

/// One line along all the edges of a box.
fn wire_box(bounds: Bounds) -> Mark {
    let corners = [0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4];
    Mark::Line(corners.map(|corner: usize| std::array::from_fn(|k| bounds.ranges()[k][corner >> k & 1])).to_vec())
}
