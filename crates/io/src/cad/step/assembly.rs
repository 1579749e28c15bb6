//! The product structure: which faces the model holds, and where each instance of them stands.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::curves::is_spline;
use super::entity::{File, nth};
use super::syntax::{Entity, Value};
use super::units::Units;
use crate::cad::Reading;
use crate::cad::error::{CadError, Fault, MAX_FACES, Outcome};
use crate::cad::placement::Placement;

/// One occurrence of a face, or of a representation, in the model.
#[derive(Clone)]
pub(super) struct Instance {
    pub entity: u64,
    /// From the entity's own units to the model.
    pub placement: Placement,
    pub units: Rc<Units>,
    /// The names of the occurrences that lead here, each followed by a slash.
    path: Rc<str>,
}

impl Instance {
    pub fn name(&self, face: &Entity) -> String {
        match shortened(face.get(0).text()).as_str() {
            "" | "NONE" => format!("{}#{}", self.path, face.id),
            name => format!("{}#{} {name}", self.path, face.id),
        }
    }
}

/// Names are copied into every instance below them, so they must not be long.
fn shortened(name: String) -> String {
    name.trim().chars().take(80).collect()
}

/// A representation that is part of another.
struct Child<'f> {
    representation: u64,
    relationship: &'f Entity<'f>,
    /// Whether the relationship names the child second.
    swapped: bool,
    name: String,
}

struct Walk<'f, 'r> {
    file: &'f File<'f>,
    /// Representations that describe one part together share a leader.
    leaders: BTreeMap<u64, u64>,
    members: BTreeMap<u64, Vec<u64>>,
    children: BTreeMap<u64, Vec<Child<'f>>>,
    reached: BTreeSet<u64>,
    faces: Vec<Instance>,
    reading: &'r mut Reading,
}

fn id_of(value: &Value) -> Option<u64> {
    if let Value::Reference(id) = value { Some(*id) } else { None }
}

fn is_representation(entity: &Entity) -> bool {
    let is_shape = entity.records.iter().any(|record| record.kind.ends_with("SHAPE_REPRESENTATION"));
    is_shape && nth(entity.declared_by("REPRESENTATION", 0), 1).list().is_ok()
}

fn is_face(entity: &Entity) -> bool {
    matches!(entity.kind(), "ADVANCED_FACE" | "FACE_SURFACE")
}

/// Lists the faces of the model. Whatever cannot be placed is reported to `reading`.
pub(super) fn instances<'f>(file: &'f File<'f>, reading: &mut Reading) -> Result<Vec<Instance>, CadError> {
    let representations = file.entities.values().filter(|entity| is_representation(entity));
    let mut walk = Walk {
        file,
        leaders: representations.clone().map(|entity| (entity.id, entity.id)).collect(),
        members: representations.map(|entity| (entity.id, vec![entity.id])).collect(),
        children: BTreeMap::new(),
        reached: BTreeSet::new(),
        faces: Vec::new(),
        reading,
    };
    let placed = walk.link();
    let leaders: Vec<u64> = walk.members.keys().copied().collect();
    // A part that no root leads to lies on or below a cycle, which the second pass runs into.
    for roots_only in [true, false] {
        for leader in leaders.iter().filter(|leader| placed.contains(leader) != roots_only) {
            if !walk.reached.contains(leader) && (roots_only || walk.has_parts(*leader)) {
                let outcome = walk.part(*leader, &Placement::scaling(1.0), &Rc::from(""));
                walk.report(*leader, outcome)?;
            }
        }
    }
    for entity in file.entities.values() {
        match entity.kind() {
            // Construction geometry is no part of the shape.
            "CONSTRUCTIVE_GEOMETRY_REPRESENTATION" => {
                walk.reached.extend(entity.get(1).list().unwrap_or_default().iter().filter_map(id_of));
            }
            "DOCUMENT_FILE" => {
                let name = shortened(entity.get(0).text());
                if [".stp", ".step"].iter().any(|extension| name.to_lowercase().ends_with(extension)) {
                    walk.report(entity.id, Err(Fault::because(format!("the part in the file {name:?} is not read"))))?;
                }
            }
            _ => {}
        }
    }
    for face in file.entities.values().filter(|entity| is_face(entity)) {
        if !walk.reached.contains(&face.id) {
            walk.report(face.id, Err(Fault::because("no shape that could be read holds this face")))?;
        }
    }
    Ok(walk.faces)
}

impl<'f> Walk<'f, '_> {
    fn report(&mut self, id: u64, outcome: Outcome<()>) -> Result<(), CadError> {
        let entity = &self.file.entities[&id];
        self.reading.keep(outcome, || entity.label(), entity.line).map(drop)
    }

    fn leader(&self, value: &Value) -> Option<u64> {
        self.leaders.get(&id_of(value)?).copied()
    }

    fn has_parts(&self, leader: u64) -> bool {
        let items = |id| nth(self.file.entities[id].declared_by("REPRESENTATION", 0), 1).list().unwrap_or_default();
        let is_mapped = |item| self.file.follow(item).is_ok_and(|item| item.kind() == "MAPPED_ITEM");
        self.children.contains_key(&leader) || self.members[&leader].iter().flat_map(items).any(is_mapped)
    }

    fn merge(&mut self, mut pair: [u64; 2]) {
        pair.sort_by_key(|leader| std::cmp::Reverse(self.members[leader].len()));
        if pair[0] != pair[1] {
            let moved = self.members.remove(&pair[1]).unwrap_or_default();
            self.leaders.extend(moved.iter().map(|&member| (member, pair[0])));
            self.members.entry(pair[0]).or_default().extend(moved);
        }
    }

    /// Finds the relations between representations, and returns the leaders of those that another places.
    fn link(&mut self) -> BTreeSet<u64> {
        let file = self.file;
        let of_kind = |kind: &'static str| file.entities.values().filter(move |entity| entity.record(kind).is_some());
        let related =
            |entity: &'f Entity<'f>| [2, 3].map(|i| nth(entity.declared_by("REPRESENTATION_RELATIONSHIP", 0), i));
        const PLACING: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";
        for relationship in
            of_kind("SHAPE_REPRESENTATION_RELATIONSHIP").filter(|entity| entity.record(PLACING).is_none())
        {
            if let [Some(first), Some(second)] = related(relationship).map(|value| self.leader(value)) {
                self.merge([first, second]);
            }
        }
        let definition = |shape: &Value| file.follow(shape).ok().map(|shape| shape.get(2));
        let products: BTreeMap<u64, u64> = of_kind("SHAPE_DEFINITION_REPRESENTATION")
            .filter_map(|entity| Some((id_of(definition(entity.get(0))?)?, self.leader(entity.get(1))?)))
            .collect();
        let usages: BTreeMap<u64, &Entity> = of_kind("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")
            .filter_map(|entity| Some((id_of(entity.get(0))?, file.follow(definition(entity.get(1))?).ok()?)))
            .collect();
        let mut placed = BTreeSet::new();
        for relationship in of_kind(PLACING) {
            let [Some(first), Some(second)] = related(relationship).map(|value| self.leader(value)) else { continue };
            let usage = usages.get(&relationship.id);
            // The child should come first, but some writers put it second; the usage tells.
            let product = |index| usage.and_then(|usage| products.get(&id_of(usage.get(index))?)).copied();
            let swapped = product(3) == Some(first) || product(4) == Some(second);
            let name = usage.and_then(|usage| {
                [1, 0].map(|i| shortened(usage.get(i).text())).into_iter().find(|name| !name.is_empty())
            });
            let name = name.unwrap_or_else(|| format!("#{}", relationship.id));
            let (representation, parent) = if swapped { (second, first) } else { (first, second) };
            placed.insert(representation);
            self.children.entry(parent).or_default().push(Child { representation, relationship, swapped, name });
        }
        // An annotation may map a shape too, which does not make that shape a component.
        let items = self
            .leaders
            .keys()
            .flat_map(|id| nth(file.entities[id].declared_by("REPRESENTATION", 0), 1).list().unwrap_or_default());
        let mapped = items.filter_map(|item| file.follow(item).ok()).filter(|item| item.kind() == "MAPPED_ITEM");
        placed.extend(mapped.filter_map(|item| self.leader(file.follow(item.get(1)).ok()?.get(1))));
        placed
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

    fn motion(&self, child: &Child) -> Outcome<Placement> {
        let related = child.relationship.declared_by("REPRESENTATION_RELATIONSHIP", 0);
        let operator = nth(child.relationship.declared_by("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4), 0);
        let transformation = self.file.follow(operator)?;
        let first_to_second = if transformation.kind() == "ITEM_DEFINED_TRANSFORMATION" {
            let holds = |representation: usize, item: usize| {
                let items = self
                    .file
                    .follow(nth(related, representation))
                    .map(|entity| nth(entity.declared_by("REPRESENTATION", 0), 1));
                let items = items.and_then(Value::list).unwrap_or_default();
                items.contains(transformation.get(item))
            };
            let crossed = holds(2, 3) && holds(3, 2) && !(holds(2, 2) && holds(3, 3));
            let [from, to] = if crossed { [3, 2] } else { [2, 3] }.map(|item| transformation.get(item));
            self.frame(to, nth(related, 3))?.after(&self.frame(from, nth(related, 2))?.inverse()?)
        } else {
            self.frame(operator, nth(related, 3))?
        };
        if child.swapped { first_to_second.inverse() } else { Ok(first_to_second) }
    }

    /// Places the part led by `leader`; `placement` acts on millimetres.
    fn part(&mut self, leader: u64, placement: &Placement, path: &Rc<str>) -> Outcome<()> {
        let file = self.file;
        self.reached.insert(leader);
        file.visit(&Value::Reference(leader), |_| {
            for member in self.members[&leader].clone() {
                let outcome = self.representation(member, placement, path);
                self.report(member, outcome)?;
            }
            for index in 0..self.children.get(&leader).map_or(0, Vec::len) {
                let child = &self.children[&leader][index];
                let (id, representation) = (child.relationship.id, child.representation);
                let path = Rc::from(format!("{path}{}/", child.name));
                let outcome =
                    self.motion(child).and_then(|motion| self.part(representation, &placement.after(&motion), &path));
                self.report(id, outcome)?;
            }
            Ok(())
        })
    }

    fn representation(&mut self, id: u64, placement: &Placement, path: &Rc<str>) -> Outcome<()> {
        let units = Rc::new(self.units(&Value::Reference(id))?);
        let placement = placement.after(&Placement::scaling(units.millimetres));
        let owner = Instance { entity: id, placement, units, path: path.clone() };
        self.items(nth(self.file.entities[&id].declared_by("REPRESENTATION", 0), 1), &owner)
    }

    fn items(&mut self, list: &Value, owner: &Instance) -> Outcome<()> {
        for item in list.list()? {
            let outcome = self.item(item, owner);
            self.report(self.file.follow(item).map_or(owner.entity, |item| item.id), outcome)?;
        }
        Ok(())
    }

    fn item(&mut self, reference: &Value, owner: &Instance) -> Outcome<()> {
        let file = self.file;
        file.visit(reference, |item| {
            let kind = item.kind();
            let is = |wanted| item.record(wanted).is_some();
            match kind {
                "CLOSED_SHELL"
                | "OPEN_SHELL"
                | "CONNECTED_FACE_SET"
                | "SHELL_BASED_SURFACE_MODEL"
                | "FACE_BASED_SURFACE_MODEL"
                | "GEOMETRIC_SET" => self.items(item.get(1), owner),
                "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => self.item(item.get(2), owner),
                "MAPPED_ITEM" => self.mapped(item, owner),
                _ if is("MANIFOLD_SOLID_BREP") || is("BREP_WITH_VOIDS") || is("FACETED_BREP") => {
                    self.item(nth(item.declared_by("MANIFOLD_SOLID_BREP", 1), 0), owner)?;
                    item.declared_by("BREP_WITH_VOIDS", 2).first().map_or(Ok(()), |voids| self.items(voids, owner))
                }
                // A plane by itself is a datum, not a face.
                _ if is_face(item)
                    || is_spline(item, "SURFACE")
                    || kind.ends_with("_SURFACE")
                    || kind.starts_with("SURFACE_OF") =>
                {
                    if self.faces.len() >= MAX_FACES {
                        return Err(CadError::too_many_faces(item.line).into());
                    }
                    file.guard.hold(2 * size_of::<Instance>() + owner.path.len(), item.line)?;
                    self.reached.insert(item.id);
                    self.faces.push(Instance { entity: item.id, ..owner.clone() });
                    Ok(())
                }
                _ if ["SOLID", "SHELL", "FACE", "TESSELLATED", "TRIANGULATED", "BOOLEAN"]
                    .iter()
                    .any(|word| item.label().split([' ', '_']).any(|part| part == *word)) =>
                {
                    Err(Fault::because("this kind of shape is not supported"))
                }
                _ => Ok(()),
            }
        })
    }

    fn mapped(&mut self, item: &Entity, owner: &Instance) -> Outcome<()> {
        let map = self.file.follow(item.get(1))?;
        let Some(leader) = self.leader(map.get(1)) else { return Ok(()) };
        let target = self.frame(item.get(2), &Value::Reference(owner.entity))?;
        let motion = target.after(&self.frame(map.get(0), map.get(1))?.inverse()?);
        let placement = owner.placement.after(&Placement::scaling(1.0 / owner.units.millimetres)).after(&motion);
        self.part(leader, &placement, &Rc::from(format!("{}#{}/", owner.path, item.id)))
    }
}
