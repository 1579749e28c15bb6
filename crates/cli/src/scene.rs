//! The meshes that `-o FILE.glb` and `-o FILE.stl` write.

use crate::failure::Failure;
use crate::output::cannot_write;
use crate::side::Side;
use certisect::Shape;
use certisect::brep::{Face, Model};
use certisect::io::{OutputFormat, Scene};
use certisect::solid::Assembly;
use std::borrow::Cow;
use std::path::Path;

/// Faces to mesh, and points and curves to draw beside them.
pub type Input<'a> = (Cow<'a, Assembly>, &'a [Shape]);

pub fn of_side(side: &Side) -> Input<'_> {
    if let Some(file) = &side.cad {
        return (Cow::Borrowed(file.assembly()), &[]);
    }
    let faces = side.shapes.iter().enumerate().filter_map(|(index, shape)| {
        let name = side.names.get(index).filter(|name| !name.is_empty()).cloned();
        let Shape::Surface(surface) = shape else { return None };
        Some(Face::new(name.unwrap_or_else(|| format!("shape {index}")), surface.clone()))
    });
    (Cow::Owned(Assembly::new(&Model::new(faces.collect()))), &side.shapes)
}

/// Writes the inputs, with whatever `mark` adds. Only STL follows the tolerance: a picture has no use for a fine one.
pub fn save(
    format: OutputFormat,
    path: &Path,
    inputs: &[Input],
    tolerance: Option<f64>,
    mark: impl FnOnce(&mut Scene),
) -> Result<(), Failure> {
    let (mut scene, is_stl) = (Scene::new(), format == OutputFormat::Stl);
    if is_stl && let Some(shell) = inputs.iter().flat_map(|input| input.0.broken_shells()).next() {
        return Err(Failure::in_file(path, shell.error()));
    }
    for (assembly, shapes) in inputs {
        scene.add_assembly(assembly, tolerance.filter(|_| is_stl)).map_err(|error| Failure::in_file(path, error))?;
        scene.add_wires(shapes);
    }
    mark(&mut scene);
    scene.save(format, path).map_err(|error| cannot_write(path, &error))
}
