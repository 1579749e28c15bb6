//! Where each instance of a face stands in the model.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::entity::{File, nth};
use super::items::{Item, Role};
use super::products::{Component, PLACING, Structure};
use super::syntax::{Entity, Value};
use super::units::Units;
use crate::cad::Reading;
use crate::cad::bodies::Holder;
use crate::cad::error::{CadError, Fault, MAX_FACES, Outcome};
use crate::cad::placement::Placement;

/// One occurrence of a face, or of a representation, in the model.
#[derive(Clone)]
pub(super) struct Instance {
    pub entity: u64,
    /// From the entity's own units to the model.
    pub placement: Placement,
    pub units: Rc<Units>,
    path: Path,
    pub body: usize,
}

/// The occurrences that lead somewhere, each followed by a slash.
#[derive(Clone, Default)]
struct Path {
    /// By their own names, as faces have them.
    plain: Rc<str>,
    /// With the names of their products where their own say too little, as solids have them.
    telling: Rc<str>,
}

impl Path {
    fn join(&self, plain: &str, telling: &str) -> Self {
        Self { plain: format!("{}{plain}/", self.plain).into(), telling: format!("{}{telling}/", self.telling).into() }
    }
}

fn named(path: &str, entity: &Entity) -> String {
    match shortened(entity.get(0).text()).as_str() {
        "" | "NONE" => format!("{path}#{}", entity.id),
        name => format!("{path}#{} {name}", entity.id),
    }
}

impl Instance {
    pub fn name(&self, face: &Entity) -> String {
        named(&self.path.plain, face)
    }
}

/// Names are copied into every instance below them, so they must not be long.
fn shortened(name: String) -> String {
    name.trim().chars().take(80).collect()
}

struct Walk<'f, 'r> {
    file: &'f File<'f>,
    structure: &'r Structure<'f>,
    /// The parts and faces that have been placed.
    reached: BTreeSet<u64>,
    faces: Vec<Instance>,
    reading: &'r mut Reading,
}

/// Lists the faces of the model. Whatever cannot be placed is reported to `reading`.
pub(super) fn instances<'f>(file: &'f File<'f>, reading: &mut Reading) -> Result<Vec<Instance>, CadError> {
    let structure = &Structure::new(file)?;
    let mut walk = Walk { file, structure, reached: BTreeSet::new(), faces: Vec::new(), reading };
    // An assembly that no root leads to lies on or below a cycle, which the walk then runs into.
    let assemblies = structure.parts.iter().filter(|(_, part)| !structure.placed_by(part).is_empty());
    for &id in structure.roots.iter().chain(assemblies.map(|(id, _)| id)) {
        if !walk.reached.contains(&id) {
            let outcome = walk.part(id, &Placement::scaling(1.0), &Path::default());
            walk.report(id, outcome)?;
        }
    }
    for entity in file.entities.values() {
        if entity.is_face() && !walk.reached.contains(&entity.id) && !structure.auxiliary.contains(&entity.id) {
            walk.report(entity.id, Err(Fault::because("no shape that could be read holds this face")))?;
        } else if entity.kind() == "DOCUMENT_FILE" {
            let name = shortened(entity.get(0).text());
            if [".stp", ".step"].iter().any(|extension| name.to_lowercase().ends_with(extension)) {
                walk.report(entity.id, Err(Fault::because(format!("the part in the file {name:?} is not read"))))?;
            }
        }
    }
    Ok(walk.faces)
}

fn occurrence_name(component: &Component) -> String {
    let names = component.usage.into_iter().flat_map(|usage| [1, 0].map(|index| usage.usage_attribute(index).text()));
    names.map(shortened).find(|name| !name.is_empty()).unwrap_or_else(|| format!("#{}", component.relationship.id))
}

impl Walk<'_, '_> {
    fn report(&mut self, id: u64, outcome: Outcome<()>) -> Result<(), CadError> {
        let entity = &self.file.entities[&id];
        self.reading.keep(outcome, || entity.label(), entity.line).map(drop)
    }

    /// An occurrence's own name if that tells the product and the instance, and otherwise both.
    fn telling_name(&self, component: &Component, own: &str, is_unique: bool) -> String {
        let product = component.usage.and_then(|usage| {
            let formation = self.file.follow(self.file.follow(usage.usage_attribute(4)).ok()?.get(2)).ok()?;
            let product = self.file.follow(formation.get(2)).ok()?;
            [1, 0].into_iter().map(|index| shortened(product.get(index).text())).find(|name| !name.is_empty())
        });
        match product.filter(|product| !own.contains(product)) {
            Some(product) if is_unique => format!("{product} ({own})"),
            None if is_unique => own.to_owned(),
            product => format!(
                "{} (#{})",
                product.as_deref().unwrap_or(own),
                component.usage.unwrap_or(component.relationship).id
            ),
        }
    }

    fn units(&self, representation: &Value) -> Outcome<Units> {
        self.file.units(nth(self.file.follow(representation)?.declared_by("REPRESENTATION", 0), 2))
    }

    /// A placement that stands in `representation`, in millimetres.
    fn frame(&self, placement: &Value, representation: &Value) -> Outcome<Placement> {
        let mut frame = self.file.placement(placement)?;
        frame.origin *= self.units(representation)?.millimetres;
        Ok(frame)
    }

    fn motion(&self, component: &Component) -> Outcome<Placement> {
        if component.relationship.record(PLACING).is_none() {
            return Ok(Placement::scaling(1.0));
        }
        let [first, second] = component.relationship.related();
        let operator = nth(component.relationship.declared_by(PLACING, 4), 0);
        let transformation = self.file.follow(operator)?;
        let first_to_second = if transformation.kind() == "ITEM_DEFINED_TRANSFORMATION" {
            let holds = |representation: &Value, item: &Value| {
                let items = self.file.follow(representation).and_then(|entity| entity.items().list());
                items.is_ok_and(|items| items.contains(item))
            };
            let [from, to] = [2, 3].map(|index| transformation.get(index));
            let crossed = holds(first, to) && holds(second, from) && !(holds(first, from) && holds(second, to));
            let [from, to] = if crossed { [to, from] } else { [from, to] };
            self.frame(to, second)?.after(&self.frame(from, first)?.inverse()?)
        } else {
            self.frame(operator, second)?
        };
        if component.swapped { first_to_second.inverse() } else { Ok(first_to_second) }
    }

    /// `placement` acts on millimetres.
    fn part(&mut self, id: u64, placement: &Placement, path: &Path) -> Outcome<()> {
        let (file, part) = (self.file, &self.structure.parts[&id]);
        self.reached.insert(id);
        file.visit(&Value::Reference(id), |entity| {
            file.guard.spend(part.representations.len() + part.components.len(), entity.line)?;
            let items = part.representations.iter().flat_map(|(_, items)| items);
            let mut solids =
                items.filter(|item| matches!(item.role, Role::Face)).map(|item| item.solid.map(|it| it.id));
            let is_alone = solids.next().is_none_or(|first| solids.all(|other| other == first));
            for (id, items) in part.representations.iter().filter(|(_, items)| !items.is_empty()) {
                let outcome = self.representation(*id, items, placement, path, is_alone);
                self.report(*id, outcome)?;
            }
            let mut counts = BTreeMap::<String, usize>::new();
            part.components.iter().for_each(|component| *counts.entry(occurrence_name(component)).or_default() += 1);
            for component in &part.components {
                let own = occurrence_name(component);
                let path = path.join(&own, &self.telling_name(component, &own, counts[&own] == 1));
                let motion = self.motion(component);
                let outcome = motion.and_then(|motion| self.part(component.part, &placement.after(&motion), &path));
                self.report(component.relationship.id, outcome)?;
            }
            part.supplements.iter().try_for_each(|&supplement| self.part(supplement, placement, path))
        })
    }

    /// A solid that `is_alone` in its part goes by the name of the instance.
    fn representation(
        &mut self,
        id: u64,
        items: &[Item],
        placement: &Placement,
        path: &Path,
        is_alone: bool,
    ) -> Outcome<()> {
        let units = Rc::new(self.units(&Value::Reference(id))?);
        let placement = placement.after(&Placement::scaling(units.millimetres));
        let owner = Instance { entity: id, placement, units, path: path.clone(), body: 0 };
        // The instance in which the faces of each body are read, unless they have been.
        let mut bodies: BTreeMap<Option<u64>, Option<Instance>> = BTreeMap::new();
        for run in items.chunk_by(|a, b| a.solid.is_some() && a.solid.map(|it| it.id) == b.solid.map(|it| it.id)) {
            let key = run[0].solid.map(|solid| solid.id);
            if !bodies.contains_key(&key) && run.iter().any(|item| matches!(item.role, Role::Face)) {
                bodies.insert(key, self.open(run[0].solid, &owner, is_alone)?);
            }
            let body = bodies.get(&key);
            self.file.guard.spend(1 + run.len() / 64, run[0].entity.line)?;
            for Item { entity, role, .. } in run {
                let outcome = match (role, body) {
                    (Role::Face, Some(Some(body))) => self.face(entity, body),
                    (Role::Face, _) => continue,
                    (Role::Mapped, _) => self.mapped(entity, &owner),
                    (Role::Unusable(reason), _) => Err(Fault::because(reason)),
                };
                if let (Err(_), Some(Some(body))) = (&outcome, body) {
                    self.reading.bodies.mark_incomplete(body.body);
                }
                self.file.guard.spend(1, entity.line)?;
                self.report(entity.id, outcome)?;
            }
        }
        Ok(())
    }

    /// Starts the body of a solid, or of the loose faces of the representation `owner`.
    fn open(&mut self, solid: Option<&Entity>, owner: &Instance, is_alone: bool) -> Outcome<Option<Instance>> {
        let name = match solid {
            Some(solid) if !is_alone || owner.path.telling.is_empty() => named(&owner.path.telling, solid),
            _ => owner.path.telling.trim_end_matches('/').to_owned(),
        };
        let entity = solid.unwrap_or(&self.file.entities[&owner.entity]);
        let holder = Holder {
            entity: entity.id,
            line: entity.line,
            name,
            is_solid: solid.is_some(),
            placement: &owner.placement,
        };
        let path = if self.reading.bodies.are_shared { Path::default() } else { owner.path.clone() };
        let opened = self.reading.bodies.open(holder, &self.file.guard)?;
        Ok(opened.map(|(body, placement)| Instance { body, placement, path, ..owner.clone() }))
    }

    fn face(&mut self, face: &Entity, owner: &Instance) -> Outcome<()> {
        if self.faces.len() >= MAX_FACES {
            return Err(CadError::too_many_faces(face.line).into());
        }
        self.file.guard.hold(2 * size_of::<Instance>() + owner.path.plain.len(), face.line)?;
        self.reached.insert(face.id);
        self.faces.push(Instance { entity: face.id, ..owner.clone() });
        Ok(())
    }

    fn mapped(&mut self, item: &Entity, owner: &Instance) -> Outcome<()> {
        let map = self.file.follow(item.get(1))?;
        let Some(part) = self.structure.part_of(map.get(1)) else { return Ok(()) };
        let target = self.frame(item.get(2), &Value::Reference(owner.entity))?;
        let motion = target.after(&self.frame(map.get(0), map.get(1))?.inverse()?);
        let placement = owner.placement.after(&Placement::scaling(1.0 / owner.units.millimetres)).after(&motion);
        let name = format!("#{}", item.id);
        self.part(part, &placement, &owner.path.join(&name, &name))
    }
}
