//! The product structure: which representations make up each part, and which parts the model starts from.
//!
//! Validation properties and PMI list a part's solids again, in representations of their own. So a representation
//! counts by what it is said to represent, and one that only adds to a product gives no face a second time.

use std::collections::{BTreeMap, BTreeSet};

use super::entity::{File, nth};
use super::items::{Item, Role};
use super::syntax::{Entity, Value};
use crate::cad::error::CadError;

pub(super) const PLACING: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// What a representation stands for, strongest claim first. The numbers are product definitions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Product(u64),
    /// One use of a component in this assembly.
    Occurrence(u64),
    /// A piece of this product's shape. Old writers put the surfaces of a hybrid model there.
    Aspect(u64),
    /// A property, a datum or a tolerance.
    Annotation,
    Unknown,
}

/// A part that is placed in another by a relationship.
pub(super) struct Component<'f> {
    pub part: u64,
    pub relationship: &'f Entity<'f>,
    /// Whether the relationship names the component second.
    pub swapped: bool,
    pub usage: Option<&'f Entity<'f>>,
}

/// Representations that describe one shape together. It goes by the id of one of them.
pub(super) struct Part<'f> {
    pub representations: Vec<(u64, Vec<Item<'f>>)>,
    pub components: Vec<Component<'f>>,
    /// Parts that add to this one, in its coordinates.
    pub supplements: Vec<u64>,
    subject: Subject,
}

pub(super) struct Structure<'f> {
    file: &'f File<'f>,
    pub parts: BTreeMap<u64, Part<'f>>,
    /// The part of each representation.
    owners: BTreeMap<u64, u64>,
    pub roots: Vec<u64>,
    /// The items of annotation and construction geometry, which are left out without a report.
    pub auxiliary: BTreeSet<u64>,
}

fn is_shape_representation(entity: &Entity) -> bool {
    let is_shape = entity.records.iter().any(|record| record.kind.ends_with("SHAPE_REPRESENTATION"));
    is_shape && !is_auxiliary_representation(entity) && entity.items().list().is_ok()
}

fn is_auxiliary_representation(entity: &Entity) -> bool {
    ["CONSTRUCTIVE_GEOMETRY_REPRESENTATION", "DRAUGHTING_MODEL"].iter().any(|kind| entity.record(kind).is_some())
}

impl<'f> File<'f> {
    fn all_of(&'f self, kind: &'static str) -> impl Iterator<Item = &'f Entity<'f>> {
        self.entities.values().filter(move |entity| entity.record(kind).is_some())
    }

    /// What a property definition, such as the shape of a product, belongs to.
    fn bearer(&self, property: &Value) -> Option<&Entity<'f>> {
        self.follow(nth(self.follow(property).ok()?.declared_by("PROPERTY_DEFINITION", 0), 2)).ok()
    }

    fn subject(&self, property: &Value) -> Option<Subject> {
        let own = self.follow(property).ok()?;
        let bearer = if own.kind() == "SHAPE_ASPECT" { own } else { self.bearer(property)? };
        let is = |kind| bearer.record(kind).is_some();
        Some(if is("PRODUCT_DEFINITION") || is("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS") {
            Subject::Product(bearer.id)
        } else if is("NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            Subject::Occurrence(bearer.usage_attribute(3).id()?)
        } else if bearer.kind() == "SHAPE_ASPECT" {
            Subject::Aspect(self.bearer(bearer.get(2))?.id)
        } else if own.kind() == "PRODUCT_DEFINITION_SHAPE" {
            Subject::Unknown
        } else {
            Subject::Annotation
        })
    }
}

impl<'a> Entity<'a> {
    /// The id, name, description, assembly or component of a usage.
    pub fn usage_attribute(&self, index: usize) -> &Value<'a> {
        nth(self.declared_by("PRODUCT_DEFINITION_RELATIONSHIP", 0), index)
    }

    /// The two representations of a relationship.
    pub fn related(&self) -> [&Value<'a>; 2] {
        [2, 3].map(|index| nth(self.declared_by("REPRESENTATION_RELATIONSHIP", 0), index))
    }
}

impl<'f> Structure<'f> {
    pub fn new(file: &'f File<'f>) -> Result<Self, CadError> {
        let (parts, owners) = (BTreeMap::new(), BTreeMap::new());
        let mut structure = Self { file, parts, owners, roots: Vec::new(), auxiliary: BTreeSet::new() };
        for entity in file.entities.values() {
            if is_auxiliary_representation(entity) {
                structure.auxiliary.extend(file.items_of(entity)?.iter().map(|item| item.entity.id));
            } else if is_shape_representation(entity) {
                file.guard.hold(2 * size_of::<Part>(), entity.line)?;
                let representations = vec![(entity.id, file.items_of(entity)?)];
                let part = Part {
                    representations,
                    components: Vec::new(),
                    supplements: Vec::new(),
                    subject: Subject::Unknown,
                };
                structure.parts.insert(entity.id, part);
                structure.owners.insert(entity.id, entity.id);
            }
        }
        let usages = file.all_of("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION");
        let usages = usages.filter_map(|entity| Some((entity.get(0).id()?, file.bearer(entity.get(1))?))).collect();
        structure.merge_related(&usages);
        let shapes = structure.find_subjects();
        structure.link_components(&usages, &shapes);
        structure.find_roots(&shapes);
        Ok(structure)
    }

    pub fn part_of(&self, representation: &Value) -> Option<u64> {
        self.owners.get(&representation.id()?).copied()
    }

    /// The parts that `part` places.
    pub fn placed_by(&self, part: &Part) -> Vec<u64> {
        let items = part.representations.iter().flat_map(|(_, items)| items);
        let maps = items.filter(|item| matches!(item.role, Role::Mapped)).map(|item| item.entity.get(1));
        let mapped = maps.filter_map(|map| self.part_of(self.file.follow(map).ok()?.get(1)));
        mapped.chain(part.components.iter().map(|component| component.part)).collect()
    }

    /// A relationship that neither moves anything nor stands for a usage joins two descriptions of one part.
    fn merge_related(&mut self, usages: &BTreeMap<u64, &Entity>) {
        let relationships = self.file.all_of("SHAPE_REPRESENTATION_RELATIONSHIP");
        for relationship in relationships.filter(|it| it.record(PLACING).is_none() && !usages.contains_key(&it.id)) {
            let [Some(first), Some(second)] = relationship.related().map(|value| self.part_of(value)) else { continue };
            let size = |part| self.parts[part].representations.len();
            let [kept, moved] = if size(&first) >= size(&second) { [first, second] } else { [second, first] };
            if kept != moved
                && let Some(moved) = self.parts.remove(&moved)
            {
                self.owners.extend(moved.representations.iter().map(|&(id, _)| (id, kept)));
                self.parts.entry(kept).and_modify(|kept| kept.representations.extend(moved.representations));
            }
        }
    }

    /// Gives each part its subject, and returns the parts of each product definition.
    fn find_subjects(&mut self) -> BTreeMap<u64, BTreeSet<u64>> {
        let (file, mut shapes) = (self.file, BTreeMap::<u64, BTreeSet<u64>>::new());
        let links = file.all_of("SHAPE_DEFINITION_REPRESENTATION");
        for link in links.chain(file.all_of("PROPERTY_DEFINITION_REPRESENTATION")) {
            let Some((subject, id)) = file.subject(link.get(0)).zip(self.part_of(link.get(1))) else { continue };
            self.parts.entry(id).and_modify(|part| part.subject = part.subject.min(subject));
            if let Subject::Product(product) = subject {
                shapes.entry(product).or_default().insert(id);
            }
        }
        for part in self.parts.values_mut() {
            if shapes.is_empty() {
                part.subject = Subject::Unknown;
            }
            // An aspect that maps a shape shows it, and does not make it a component.
            if matches!(part.subject, Subject::Aspect(_)) {
                let lists = part.representations.iter_mut();
                lists.for_each(|(_, items)| items.retain(|item| !matches!(item.role, Role::Mapped)));
            }
        }
        shapes
    }

    fn link_components(&mut self, usages: &BTreeMap<u64, &'f Entity<'f>>, shapes: &BTreeMap<u64, BTreeSet<u64>>) {
        for relationship in self.file.entities.values() {
            let usage = usages.get(&relationship.id).copied();
            if relationship.record(PLACING).is_none() && usage.is_none() {
                continue;
            }
            let [Some(first), Some(second)] = relationship.related().map(|value| self.part_of(value)) else { continue };
            // The component should come first, but some writers put it second; the usage tells.
            let is_shape_of = |index, part| {
                let product = usage.and_then(|usage| usage.usage_attribute(index).id());
                product.and_then(|product| shapes.get(&product)).is_some_and(|parts| parts.contains(&part))
            };
            let swapped = is_shape_of(3, first) || is_shape_of(4, second);
            let [part, assembly] = if swapped { [second, first] } else { [first, second] };
            if part != assembly || relationship.record(PLACING).is_some() {
                let component = Component { part, relationship, swapped, usage };
                self.parts.entry(assembly).and_modify(|assembly| assembly.components.push(component));
            }
        }
    }

    fn find_roots(&mut self, shapes: &BTreeMap<u64, BTreeSet<u64>>) {
        let (mut placed, mut used) = (BTreeSet::new(), BTreeSet::new());
        for part in self.parts.values().filter(|part| part.subject != Subject::Annotation) {
            for id in self.placed_by(part) {
                placed.insert(id);
                used.extend((self.parts[&id].subject != part.subject).then_some(id));
            }
        }
        // The other parts of a product go wherever the one goes that an assembly uses.
        let main_parts: BTreeMap<u64, u64> = shapes
            .iter()
            .filter_map(|(&product, parts)| {
                let main = parts.iter().find(|id| used.contains(id));
                Some((product, *main.or_else(|| parts.iter().find(|id| !placed.contains(id)))?))
            })
            .collect();
        let primary: BTreeSet<u64> = placed.iter().chain(main_parts.values()).copied().collect();
        let mut held = BTreeSet::new();
        for (_, part) in self.parts.iter_mut().filter(|(id, _)| primary.contains(id)) {
            let mut own = BTreeSet::new();
            part.drop_repeats(&mut own);
            held.extend(own);
        }
        for id in self.parts.keys().filter(|id| !placed.contains(id)).copied().collect::<Vec<_>>() {
            let Some(part) = self.parts.get_mut(&id) else { continue };
            let main = match part.subject {
                _ if primary.contains(&id) => None,
                Subject::Annotation => {
                    let items = part.representations.drain(..).flat_map(|(_, items)| items);
                    self.auxiliary.extend(items.map(|item| item.entity.id));
                    part.components.clear();
                    continue;
                }
                Subject::Product(product) | Subject::Occurrence(product) | Subject::Aspect(product) => {
                    main_parts.get(&product)
                }
                Subject::Unknown => None,
            };
            if !primary.contains(&id) {
                part.drop_repeats(&mut held);
            }
            match main.and_then(|main| self.parts.get_mut(main)) {
                Some(main) => main.supplements.push(id),
                None => self.roots.push(id),
            }
        }
    }
}

impl Part<'_> {
    /// Leaves out the items that are `held` already, and adds the others.
    fn drop_repeats(&mut self, held: &mut BTreeSet<u64>) {
        for (_, items) in &mut self.representations {
            items.retain(|item| !held.contains(&item.entity.id));
            held.extend(items.iter().map(|item| item.entity.id));
        }
    }
}
