//! What is known of the faces or shapes on one side of an intersection.

use std::sync::OnceLock;

use certisect_brep::{Face, Model};
use certisect_geometry::{ElementaryKind, Shape, Surface};

use crate::assembly::Assembly;
use crate::cubic::{Position, Uv};
use crate::instance::Instance;
use crate::proof::allowance::{ROUNDING, magnitude};
use crate::proof::joint::Slab;

/// A face of a model, as one of an instance's.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// Counted through the solids and then the open shells.
    pub number: usize,
    pub instance: &'a Instance,
    pub skin: usize,
}

pub(super) enum Side<'a> {
    Faces {
        faces: &'a [Face],
        places: Vec<Option<Place<'a>>>,
        solids: usize,
    },
    /// With each surface as a face, once that is needed.
    Shapes(&'a [Shape], Vec<OnceLock<Face>>),
}

/// The place of each face of [`Assembly::model`].
pub(super) fn places(assembly: &Assembly) -> Vec<Option<Place<'_>>> {
    let all = assembly.instances().enumerate().flat_map(|(number, instance)| {
        (0..instance.part.boundary.skins.len()).map(move |skin| Place { number, instance, skin })
    });
    let Some(model) = &assembly.source else { return all.map(Some).collect() };
    let mut places = vec![None; model.faces().len()];
    all.for_each(|place| places[place.instance.part.boundary.skins[place.skin].source] = Some(place));
    places
}

impl<'a> Side<'a> {
    pub fn of_faces(assembly: &'a Assembly, model: &'a Model) -> Self {
        Self::Faces { faces: model.faces(), places: places(assembly), solids: assembly.solids().len() }
    }

    pub fn of_shapes(shapes: &'a [Shape]) -> Self {
        Self::Shapes(shapes, shapes.iter().map(|_| OnceLock::new()).collect())
    }

    pub fn place(&self, index: usize) -> Option<Place<'a>> {
        if let Self::Faces { places, .. } = self { places[index] } else { None }
    }

    /// Each solid has its own. All else shares one, since it may be joined by nearness.
    pub fn key(&self, index: usize) -> usize {
        let Self::Faces { solids, .. } = self else { return 0 };
        self.place(index).map_or(*solids, |place| place.number.min(*solids))
    }

    /// Holds the shape within about `radius` of `position`, which has the parameters `at` on it.
    pub fn slab(&self, index: usize, at: Option<Uv>, position: Position, radius: f64) -> Option<Slab> {
        let surface = match self {
            Self::Faces { faces, .. } => faces[index].surface(),
            Self::Shapes(shapes, _) => match &shapes[index] {
                Shape::Surface(surface) => surface,
                _ => return None,
            },
        };
        if let Surface::Elementary(plane) = surface
            && plane.kind() == ElementaryKind::Plane
        {
            let (frame, [x, y, _]) = (plane.frame(), plane.frame().to_local(position));
            let thickness = ROUNDING * (magnitude(&frame.origin()) + magnitude(&position));
            return Some(Slab { origin: frame.to_model([x, y, 0.0]), normal: frame.axes()[2], thickness });
        }
        let face = match self {
            Self::Faces { faces, .. } => &faces[index],
            Self::Shapes(_, faces) => faces[index].get_or_init(|| Face::new("", surface.clone())),
        };
        Slab::around(face.inner()?, at?, position, radius)
    }
}
