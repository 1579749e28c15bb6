//! Many solids, and the shells that are none.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use certisect_brep::{Body, Model};
use certisect_geometry::Frame;
use rayon::prelude::*;

use crate::error::SolidError;
use crate::instance::Instance;
use crate::open::OpenShell;
use crate::part::Part;
use crate::sew::sew;
use crate::skin::Skin;
use crate::solid::Solid;

/// Solids in their places, and any faces that do not close.
#[derive(Clone, Debug, Default)]
pub struct Assembly {
    solids: Vec<Solid>,
    open: Vec<OpenShell>,
    /// For each open shell, whether it is a sheet beside the solids of its own source.
    is_sheet: Vec<bool>,
    /// The faces where they stand, once they have been moved there.
    pub(crate) placed: OnceLock<Model>,
    /// The model whose faces the parts name as their sources, if they stand as they do there.
    pub(crate) source: Option<Model>,
}

impl Assembly {
    /// Sews each of the model's bodies, and then the faces that are in none. Faces without parameters are left out.
    ///
    /// A body that is stated to be a solid is one solid or one open shell. Of loose faces, each shell stands by itself.
    ///
    /// A stated solid without faces stands for faces that are missing, so a stated solid of the same name is an open shell. That is how the
    /// readers mark a solid that they could read only in part.
    pub fn new(model: &Model) -> Self {
        let mut is_free = vec![true; model.faces().len()];
        model.bodies().iter().flat_map(Body::faces).for_each(|&face| is_free[face] = false);
        let rest = Body::loose("", (0..is_free.len()).filter(|&face| is_free[face]).collect());
        let mut all = Self { source: Some(model.clone()), ..Self::default() };
        for part in Self::of_bodies(model).into_iter().chain([Self::of_body(model, &rest, false)]) {
            all.solids.extend(part.solids);
            all.open.extend(part.open);
        }
        all.with_sheets()
    }

    /// Where a source states solids, its other faces are not meant as any.
    fn with_sheets(self) -> Self {
        let states_solids = self.instances().any(|instance| instance.part.is_stated);
        Self { is_sheet: self.open.iter().map(|shell| states_solids && !shell.0.part.is_stated).collect(), ..self }
    }

    /// Sews each of the model's bodies once, and puts it in each of its places under the name that it has there.
    #[doc(hidden)]
    pub fn instanced(model: &Model, places: &[(usize, String, Frame)]) -> Result<Self, SolidError> {
        let (bodies, mut all) = (model.bodies(), Self::default());
        let parts = Self::of_bodies(model);
        for (body, name, frame) in places {
            all.place_as(&parts[*body], |own| format!("{name}{}", &own[bodies[*body].name().len()..]), frame)?;
        }
        Ok(all.with_sheets())
    }

    fn of_bodies(model: &Model) -> Vec<Self> {
        let missing = model.bodies().iter().filter(|body| body.is_solid() && body.faces().is_empty());
        let incomplete: BTreeSet<&str> = missing.map(Body::name).collect();
        model
            .bodies()
            .par_iter()
            .map(|body| Self::of_body(model, body, body.is_solid() && incomplete.contains(body.name())))
            .collect()
    }

    fn of_body(model: &Model, body: &Body, lacks_faces: bool) -> Self {
        let skins: Vec<Skin> =
            body.faces().par_iter().filter_map(|&face| Skin::new(model.faces().get(face)?, face)).collect();
        let (is_whole, sewn) = (!lacks_faces && skins.len() == body.faces().len(), sew(skins, body.is_solid()));
        let shells = if body.is_solid() && sewn.shells > 0 { vec![sewn] } else { sewn.into_shells() };
        let (mut all, is_alone) = (Self::default(), shells.len() == 1);
        for (index, shell) in shells.into_iter().enumerate() {
            let name = match body.name() {
                "" => format!("shell {}", index + 1),
                name if is_alone => name.to_owned(),
                name => format!("{name}/shell {}", index + 1),
            };
            let mut part = Part::new(shell, body.is_solid());
            part.lacks_faces = lacks_faces;
            // A narrow strip can be sewn to itself, and a sheet to its copy.
            let is_solid = part.is_closed() && if body.is_solid() { is_whole } else { part.facings()[0].is_some() };
            let instance = Instance { name, part: Arc::new(part), frame: Frame::default() };
            if is_solid { all.solids.push(Solid(instance)) } else { all.open.push(OpenShell(instance)) }
        }
        all
    }

    /// Adds an instance of everything in `part`, with `prefix` before each name.
    ///
    /// # Errors
    ///
    /// As for [`Solid::moved`].
    pub fn place(&mut self, part: &Self, prefix: &str, frame: &Frame) -> Result<(), SolidError> {
        self.place_as(part, |name| format!("{prefix}{name}"), frame)
    }

    fn place_as(&mut self, part: &Self, name: impl Fn(&str) -> String, frame: &Frame) -> Result<(), SolidError> {
        let placed = |instance: &Instance| {
            Ok::<_, SolidError>(Instance { name: name(&instance.name), ..instance.moved(frame)? })
        };
        let solids =
            part.solids.iter().map(|solid| placed(&solid.0).map(Solid)).collect::<Result<Vec<_>, SolidError>>()?;
        let open =
            part.open.iter().map(|shell| placed(&shell.0).map(OpenShell)).collect::<Result<Vec<_>, SolidError>>()?;
        self.solids.extend(solids);
        self.open.extend(open);
        self.is_sheet.extend(&part.is_sheet);
        (self.source, self.placed) = (None, OnceLock::new());
        Ok(())
    }

    /// The solids, one for each instance.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// The shells that bound no solid.
    pub fn open_shells(&self) -> &[OpenShell] {
        &self.open
    }

    /// The open shells that may have been meant as solids: those that are stated to be, or all of a source that states none.
    ///
    /// The others are sheets that a file holds beside its solids, such as the surfaces that stand for threads.
    pub fn broken_shells(&self) -> impl Iterator<Item = &OpenShell> {
        self.open.iter().zip(&self.is_sheet).filter(|(_, is_sheet)| !**is_sheet).map(|(shell, _)| shell)
    }

    /// The solids and then the open shells.
    pub(crate) fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.solids.iter().map(|solid| &solid.0).chain(self.open.iter().map(|shell| &shell.0))
    }
}

impl FromIterator<Solid> for Assembly {
    fn from_iter<T: IntoIterator<Item = Solid>>(solids: T) -> Self {
        Self { solids: solids.into_iter().collect(), ..Self::default() }
    }
}

impl AsRef<[Solid]> for Assembly {
    fn as_ref(&self) -> &[Solid] {
        &self.solids
    }
}

impl From<Solid> for Assembly {
    fn from(solid: Solid) -> Self {
        Self::from_iter([solid])
    }
}
