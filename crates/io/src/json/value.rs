//! JSON values that know their place, read one level at a time so that no tree of the whole file is built.

use certisect_expr::ParseError;
use certisect_geometry::{Cause, limits};
use serde::Deserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;

/// The most entries of one list or object: a curve's knots, with room to spare.
const ENTRIES: usize = limits::CONTROL_POINTS + 1000;

/// Why a JSON text holds no usable shapes, and where.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {path}{}{cause}", if path.is_empty() { "" } else { ": " })]
pub struct JsonError {
    line: usize,
    path: String,
    cause: Box<JsonCause>,
}

impl JsonError {
    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The way to the offending value, such as `a[2].knots[0][5]`; empty for the whole text.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What is wrong.
    pub fn cause(&self) -> &JsonCause {
        &self.cause
    }
}

/// The cause of a [`JsonError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JsonCause {
    /// The text is not JSON.
    #[error("not valid JSON at column {column}: {message}")]
    Syntax {
        /// The column, counted from 1.
        column: usize,
        /// What is wrong there.
        message: String,
    },
    /// A value has the wrong type or length.
    #[error("expected {expected}, found {found}")]
    Unexpected {
        /// What would have been right.
        expected: String,
        /// The start of what is there.
        found: String,
    },
    /// A required field is absent.
    #[error("the field {0:?} is missing")]
    Missing(&'static str),
    /// A field is given twice.
    #[error("the field {0:?} is given twice")]
    Duplicate(String),
    /// A shape has a field that its type does not know. Ignoring it could give another shape than was meant.
    #[error("unknown field {found:?}; this type has {known}")]
    UnknownField {
        /// The field given.
        found: String,
        /// The fields of the type.
        known: String,
    },
    /// The text exceeds a limit.
    #[error("more than the limit of {limit} {what}")]
    Limit {
        /// What was counted.
        what: &'static str,
        /// The largest count allowed.
        limit: usize,
    },
    /// An expression cannot be parsed.
    #[error(transparent)]
    Expression(ParseError),
    /// The numbers describe no valid shape.
    #[error(transparent)]
    Shape(Cause),
}

pub(super) type Result<T> = std::result::Result<T, JsonError>;

#[derive(Clone, Copy)]
enum Step {
    Root,
    Field(&'static str),
    Index(usize),
}

/// One value of a well-formed document.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    document: &'a str,
    text: &'a str,
    parent: Option<&'a Value<'a>>,
    step: Step,
}

impl<'a> Value<'a> {
    pub fn root(document: &'a str) -> Result<Self> {
        let raw: &RawValue = serde_json::from_str(document).map_err(|error| syntax_error(document, &error))?;
        Ok(Self { document, text: raw.get(), parent: None, step: Step::Root })
    }

    fn child(&'a self, text: &'a str, step: Step) -> Self {
        Self { document: self.document, text, parent: Some(self), step }
    }

    fn path(&self) -> String {
        let before = self.parent.map_or(String::new(), Value::path);
        match self.step {
            Step::Root => before,
            Step::Field(name) if before.is_empty() => name.to_string(),
            Step::Field(name) => format!("{before}.{name}"),
            Step::Index(index) => format!("{before}[{index}]"),
        }
    }

    /// Counts the lines before the value, so it is only for errors that end the reading.
    pub fn error(&self, cause: JsonCause) -> JsonError {
        let offset = self.text.as_ptr().addr() - self.document.as_ptr().addr();
        JsonError { line: 1 + self.document[..offset].matches('\n').count(), path: self.path(), cause: Box::new(cause) }
    }

    pub fn unexpected(&self, expected: impl fmt::Display) -> JsonError {
        self.error(JsonCause::Unexpected { expected: expected.to_string(), found: excerpt(self.text) })
    }

    /// A constructor's complaint about this object, at the line of the value that it names.
    pub fn invalid(&self, error: certisect_geometry::Error) -> JsonError {
        let mut place = *self;
        for step in error.place().split(['[', ']']).filter(|step| !step.is_empty()) {
            let entries = entries(place.text).unwrap_or_default();
            let named = || entries.fields.iter().find(|(name, _)| name == step).map(|(_, text)| text);
            match step.parse().map_or_else(|_| named(), |index: usize| entries.items.get(index)) {
                Some(text) => place.text = text,
                None => break,
            }
        }
        let mut found = place.error(JsonCause::Shape(error.cause().clone()));
        found.path = format!("{}{}{}", found.path, if found.path.is_empty() { "" } else { "." }, error.place());
        found
    }

    pub fn is_list(&self) -> bool {
        self.text.starts_with('[')
    }

    pub fn number(&self) -> Result<f64> {
        self.text.parse().map_err(|_| self.unexpected("a number"))
    }

    pub fn flag(&self) -> Result<bool> {
        self.text.parse().map_err(|_| self.unexpected("true or false"))
    }

    pub fn count(&self) -> Result<usize> {
        let whole = self.number().ok().filter(|number| *number >= 0.0 && number.fract() == 0.0);
        whole.map(|number| number as usize).ok_or_else(|| self.unexpected("a whole number"))
    }

    pub fn string(&self) -> Result<String> {
        serde_json::from_str(self.text).map_err(|_| self.unexpected("a string"))
    }

    /// The content of a string, or the digits of a number.
    pub fn string_or_digits(&self) -> Result<String> {
        if self.text.parse::<f64>().is_ok() { Ok(self.text.to_string()) } else { self.string() }
    }

    fn entries(&self, opening: char, expected: &str) -> Result<Entries<'a>> {
        if !self.text.starts_with(opening) {
            return Err(self.unexpected(expected));
        }
        let entries = entries(self.text).map_err(|_| self.unexpected(expected))?;
        if entries.overflowed {
            Err(self.error(JsonCause::Limit { what: "entries", limit: ENTRIES }))
        } else {
            Ok(entries)
        }
    }

    pub fn list<T>(&self, mut read: impl FnMut(Value) -> Result<T>) -> Result<Vec<T>> {
        let items = self.entries('[', "a list")?.items;
        items.into_iter().enumerate().map(|(i, text)| read(self.child(text, Step::Index(i)))).collect()
    }

    /// A list of exactly `N` entries.
    pub fn array<T, const N: usize>(&self, read: impl FnMut(Value) -> Result<T>) -> Result<[T; N]> {
        let wrong = || self.unexpected(format_args!("a list of {N}"));
        if self.is_list() { self.list(read)?.try_into().map_err(|_| wrong()) } else { Err(wrong()) }
    }

    pub fn object(&'a self, expected: &str) -> Result<Object<'a>> {
        let mut fields = self.entries('{', expected)?.fields;
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Object { value: self, fields })
    }
}

/// The fields of an object, sorted by name.
pub(super) struct Object<'a> {
    pub value: &'a Value<'a>,
    fields: Vec<(String, &'a str)>,
}

impl<'a> Object<'a> {
    /// Reads a field, if it is there and not null.
    pub fn optional<T>(&self, name: &'static str, read: impl FnOnce(Value) -> Result<T>) -> Result<Option<T>> {
        let mut found = self.fields.iter().filter(|(key, text)| key == name && *text != "null");
        match (found.next(), found.next()) {
            (_, Some((_, text))) => Err(Value { text, ..*self.value }.error(JsonCause::Duplicate(name.to_string()))),
            (first, _) => first.map(|(_, text)| read(self.value.child(text, Step::Field(name)))).transpose(),
        }
    }

    pub fn required<T>(&self, name: &'static str, read: impl FnOnce(Value) -> Result<T>) -> Result<T> {
        self.optional(name, read)?.ok_or_else(|| self.value.error(JsonCause::Missing(name)))
    }

    pub fn has(&self, name: &str) -> bool {
        self.fields.iter().any(|(key, _)| key == name)
    }

    /// Refuses every field that is neither `known`, nor `ignored`, nor a note: a string under a name of its own.
    pub fn only(&self, known: &[&str], ignored: impl Fn(&str) -> bool) -> Result<()> {
        let is_note = |key: &str, text: &str| {
            text.starts_with('"') && !known.iter().any(|name| name.eq_ignore_ascii_case(key.trim()))
        };
        match self
            .fields
            .iter()
            .find(|(key, text)| !known.contains(&key.as_str()) && !ignored(key) && !is_note(key, text))
        {
            None => Ok(()),
            Some((key, text)) => {
                let cause = JsonCause::UnknownField { found: excerpt(key), known: known.join(", ") };
                Err(Value { text, ..*self.value }.error(cause))
            }
        }
    }
}

fn excerpt(text: &str) -> String {
    const LENGTH: usize = 40;
    let start: String = text.chars().take(LENGTH).collect();
    let words = crate::printable(&start).split_whitespace().collect::<Vec<_>>().join(" ");
    if start.len() < text.len() { words + "..." } else { words }
}

fn syntax_error(document: &str, error: &serde_json::Error) -> JsonError {
    let (line, column) = (error.line().max(1), error.column().max(1));
    let rest = document.lines().nth(line - 1).and_then(|text| text.get(column - 1..)).unwrap_or("");
    let message = match ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
        Some(word) => format!("{word} is not a finite number"),
        None if error.is_eof() => "the text ends too early".to_string(),
        // In Shift JIS and Big5 the second byte of a character can be a backslash.
        None if !document.is_ascii() && error.to_string().starts_with("invalid escape") => {
            "invalid escape; if the file is in a legacy code page, save it as UTF-8".to_string()
        }
        None => error.to_string().split(" at line ").next().unwrap_or_default().to_string(),
    };
    JsonError { line, path: String::new(), cause: Box::new(JsonCause::Syntax { column, message }) }
}

/// The unparsed members of a list or an object.
#[derive(Default)]
struct Entries<'a> {
    items: Vec<&'a str>,
    fields: Vec<(String, &'a str)>,
    overflowed: bool,
}

fn entries(text: &str) -> serde_json::Result<Entries<'_>> {
    serde_json::Deserializer::from_str(text).deserialize_any(Entries::default())
}

impl<'a> Visitor<'a> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> std::result::Result<Self, A::Error> {
        while let Some(item) = list.next_element::<&RawValue>()? {
            self.overflowed = self.items.len() == ENTRIES;
            if self.overflowed {
                while list.next_element::<de::IgnoredAny>()?.is_some() {}
                break;
            }
            self.items.push(item.get());
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut object: A) -> std::result::Result<Self, A::Error> {
        while let Some((key, value)) = object.next_entry::<String, &RawValue>()? {
            self.overflowed = self.fields.len() == ENTRIES;
            if self.overflowed {
                while object.next_entry::<de::IgnoredAny, de::IgnoredAny>()?.is_some() {}
                break;
            }
            self.fields.push((key, value.get()));
        }
        Ok(self)
    }
}
