//! Typed access to the entities of a STEP file.

use std::collections::BTreeMap;

use super::syntax::{Entity, Record, Value};
use crate::cad::error::{Fault, Guard, Outcome};

pub(super) struct File<'a> {
    pub entities: BTreeMap<u64, Entity<'a>>,
    pub guard: Guard,
}

impl<'a> File<'a> {
    pub fn follow(&self, value: &Value) -> Outcome<&Entity<'a>> {
        let Value::Reference(id) = value else { return Err(Fault::because("a reference is missing")) };
        self.entities.get(id).ok_or_else(|| Fault::because(format!("#{id} is not defined")))
    }

    /// Reads the entity that `value` refers to, with cycles and depth checked.
    pub fn visit<'f, T>(&'f self, value: &Value, read: impl FnOnce(&'f Entity<'a>) -> Outcome<T>) -> Outcome<T> {
        let entity = self.follow(value)?;
        self.guard.within(entity.id, entity.line, || entity.label(), || read(entity))
    }
}

impl<'a> Entity<'a> {
    /// The type of a simple instance; empty for a complex one.
    pub fn kind(&self) -> &str {
        if let [only] = &*self.records { &only.kind } else { "" }
    }

    /// An attribute of a simple instance, counted from its name.
    pub fn get(&self, index: usize) -> &Value<'a> {
        self.records[0].get(index)
    }

    pub fn record(&self, kind: &str) -> Option<&Record<'a>> {
        self.records.iter().find(|record| record.kind == kind)
    }

    /// The attributes that the supertype `kind` declares; they start at `offset` in a simple instance.
    pub fn declared_by(&self, kind: &str, offset: usize) -> &[Value<'a>] {
        match &*self.records {
            [only] => only.values.get(offset..).unwrap_or_default(),
            _ => self.record(kind).map_or(&[], |record| &record.values),
        }
    }

    pub fn label(&self) -> String {
        let most_specific = self.records.iter().max_by_key(|record| record.values.len());
        format!("#{} {}", self.id, most_specific.map_or("", |record| &record.kind))
    }
}

impl<'a> Record<'a> {
    pub fn get(&self, index: usize) -> &Value<'a> {
        nth(&self.values, index)
    }
}

pub(super) fn nth<'v, 'a>(values: &'v [Value<'a>], index: usize) -> &'v Value<'a> {
    values.get(index).unwrap_or(&Value::Absent)
}

impl<'a> Value<'a> {
    pub fn is_absent(&self) -> bool {
        matches!(self, Value::Absent)
    }

    pub fn id(&self) -> Option<u64> {
        if let Value::Reference(id) = self { Some(*id) } else { None }
    }

    pub fn number(&self) -> Outcome<f64> {
        match self {
            Value::Number(number) => Ok(*number),
            Value::Typed(record) => record.get(0).number(),
            _ => Err(Fault::because("a number is missing")),
        }
    }

    pub fn list(&self) -> Outcome<&[Value<'a>]> {
        if let Value::List(values) = self { Ok(values) } else { Err(Fault::because("a list is missing")) }
    }

    pub fn numbers(&self) -> Outcome<Vec<f64>> {
        self.list()?.iter().map(Value::number).collect()
    }

    pub fn flag(&self) -> Outcome<bool> {
        match self {
            Value::Enumeration("T" | "t") => Ok(true),
            Value::Enumeration("F" | "f") => Ok(false),
            _ => Err(Fault::because("a .T. or .F. is missing")),
        }
    }

    pub fn text(&self) -> String {
        if let Value::Text(text) = self { super::syntax::unescape(text) } else { String::new() }
    }
}
