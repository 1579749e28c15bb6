//! The exchange structure of ISO 10303-21, parsed into entities that remember their line.

use std::collections::BTreeMap;

use crate::cad::error::{CadError, Guard, MAX_ENTRIES, excerpt};

/// Real files nest lists three deep.
const MAX_NESTING: usize = 32;
/// Real complex instances have fewer than ten records.
const MAX_RECORDS: usize = 256;
/// About what the allocator adds to a list.
const OVERHEAD: usize = 16;

#[derive(Debug, PartialEq)]
pub(super) enum Value<'a> {
    /// `$`, `*` or a binary, none of which carries geometry.
    Absent,
    Number(f64),
    /// The characters between the quotes, with their escapes.
    Text(&'a str),
    Enumeration(&'a str),
    Reference(u64),
    List(Box<[Value<'a>]>),
    Typed(Box<Record<'a>>),
}

#[derive(Debug, PartialEq)]
pub(super) struct Record<'a> {
    /// In upper case.
    pub kind: std::borrow::Cow<'a, str>,
    pub values: Box<[Value<'a>]>,
}

#[derive(Debug)]
pub(super) struct Entity<'a> {
    pub id: u64,
    pub line: usize,
    /// One record, or one for each supertype of a complex instance. Never empty.
    pub records: Box<[Record<'a>]>,
}

pub(super) fn parse<'a>(text: &'a str, guard: &Guard) -> Result<BTreeMap<u64, Entity<'a>>, CadError> {
    let mut parser = Parser { text, guard, at: 0, line: 1 };
    if parser.keyword()? != "ISO-10303-21" {
        return Err(CadError::corrupt(parser.line, "a STEP file starts with ISO-10303-21;"));
    }
    parser.expect(b';')?;
    let mut entities = BTreeMap::new();
    loop {
        if parser.peek()? == b'#' {
            let entity = parser.entity()?;
            let line = entity.line;
            if let Some(first) = entities.insert(entity.id, entity) {
                let cause = format!("#{} is already defined on line {}", first.id, first.line);
                return Err(CadError::corrupt(line, cause));
            }
            continue;
        }
        match &*parser.keyword()? {
            "END-ISO-10303-21" => return Ok(entities),
            "ANCHOR" => parser.skip_section()?,
            "REFERENCE" => return Err(CadError::corrupt(parser.line, "references to other files are not supported")),
            // Section markers and header entities.
            _ if parser.peek()? == b'(' => drop(parser.list(0)?),
            _ => {}
        }
        parser.expect(b';')?;
    }
}

struct Parser<'a, 'g> {
    guard: &'g Guard,
    text: &'a str,
    at: usize,
    line: usize,
}

impl<'a> Parser<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, count: usize) -> &'a str {
        let bytes = self.text.as_bytes();
        let ends_line = |&i: &usize| bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'));
        self.line += (self.at..self.at + count).filter(ends_line).count();
        self.at += count;
        &self.text[self.at - count..self.at]
    }

    /// `accept` must hold for ASCII only, so that the cut falls between characters.
    fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> &'a str {
        self.advance(self.rest().bytes().take_while(|&byte| accept(byte)).count())
    }

    fn truncated(&self, place: &str) -> CadError {
        CadError::corrupt(self.line, format!("the file ends {place}; it may be truncated"))
    }

    fn unexpected(&self, wanted: &str) -> CadError {
        let found = excerpt(self.rest().lines().next().unwrap_or_default());
        CadError::corrupt(self.line, format!("expected {wanted}, found {found}"))
    }

    /// The next byte that is not white space or a comment.
    fn peek(&mut self) -> Result<u8, CadError> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            let Some(comment) = self.rest().strip_prefix("/*") else {
                return self.rest().bytes().next().ok_or_else(|| self.truncated("before END-ISO-10303-21"));
            };
            let length = comment.find("*/").ok_or_else(|| self.truncated("inside the comment that starts here"))?;
            self.advance(length + 4);
        }
    }

    fn accept(&mut self, byte: u8) -> Result<bool, CadError> {
        let found = self.peek()? == byte;
        self.at += usize::from(found);
        Ok(found)
    }

    fn expect(&mut self, byte: u8) -> Result<(), CadError> {
        if self.accept(byte)? { Ok(()) } else { Err(self.unexpected(&format!("'{}'", char::from(byte)))) }
    }

    fn keyword(&mut self) -> Result<std::borrow::Cow<'a, str>, CadError> {
        let first = self.peek()?;
        if !(first.is_ascii_alphabetic() || first == b'!') {
            return Err(self.unexpected("a keyword or an entity"));
        }
        let word = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"_-!".contains(&byte));
        Ok(if word.bytes().any(|byte| byte.is_ascii_lowercase()) {
            word.to_ascii_uppercase().into()
        } else {
            word.into()
        })
    }

    fn skip_section(&mut self) -> Result<(), CadError> {
        let length = self.rest().find("ENDSEC").ok_or_else(|| self.truncated("inside the section that starts here"))?;
        self.advance(length + "ENDSEC".len());
        Ok(())
    }

    fn id(&mut self) -> Result<u64, CadError> {
        self.expect(b'#')?;
        self.take_while(|byte| byte.is_ascii_digit()).parse().map_err(|_| self.unexpected("an entity number after '#'"))
    }

    fn entity(&mut self) -> Result<Entity<'a>, CadError> {
        let line = self.line;
        let id = self.id()?;
        self.expect(b'=')?;
        let complex = self.accept(b'(')?;
        let mut records = vec![self.record(0)?];
        while complex && !self.accept(b')')? {
            if records.len() == MAX_RECORDS {
                return Err(CadError::TooLarge { line, limit: format!("#{id} has more than {MAX_RECORDS} types") });
            }
            records.push(self.record(0)?);
        }
        // The nodes of a map that is filled in order are half empty.
        self.guard.hold(2 * size_of::<(u64, Entity)>(), line)?;
        self.expect(b';')?;
        Ok(Entity { id, line, records: records.into() })
    }

    fn record(&mut self, depth: usize) -> Result<Record<'a>, CadError> {
        let kind = self.keyword()?;
        let copied = if matches!(kind, std::borrow::Cow::Owned(_)) { kind.len() + OVERHEAD } else { 0 };
        self.guard.hold(size_of::<Record>() + OVERHEAD + copied, self.line)?;
        Ok(Record { kind, values: self.list(depth)? })
    }

    fn list(&mut self, depth: usize) -> Result<Box<[Value<'a>]>, CadError> {
        if depth > MAX_NESTING {
            let limit = format!("lists are nested more than {MAX_NESTING} deep");
            return Err(CadError::TooLarge { line: self.line, limit });
        }
        self.expect(b'(')?;
        let mut values = Vec::new();
        while !self.accept(b')')? {
            if !values.is_empty() && !self.accept(b',')? {
                return Err(self.unexpected("',' or ')'"));
            }
            if values.len() == MAX_ENTRIES {
                return Err(CadError::too_many_entries(self.line));
            }
            self.guard.hold(size_of::<Value>() + if values.is_empty() { OVERHEAD } else { 0 }, self.line)?;
            values.push(self.value(depth + 1)?);
        }
        Ok(values.into())
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>, CadError> {
        Ok(match self.peek()? {
            b'$' | b'*' => {
                self.at += 1;
                Value::Absent
            }
            b'"' => self.quoted('"').map(|_| Value::Absent)?,
            b'\'' => Value::Text(self.quoted('\'')?),
            b'#' => Value::Reference(self.id()?),
            b'(' => Value::List(self.list(depth)?),
            b'.' if !self.rest().as_bytes().get(1).is_some_and(u8::is_ascii_digit) => {
                self.at += 1;
                let name = self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                self.expect(b'.')?;
                Value::Enumeration(name)
            }
            b'0'..=b'9' | b'+' | b'-' | b'.' => Value::Number(self.number()?),
            byte if byte.is_ascii_alphabetic() => Value::Typed(Box::new(self.record(depth)?)),
            _ => return Err(self.unexpected("a value")),
        })
    }

    fn number(&mut self) -> Result<f64, CadError> {
        let line = self.line;
        // Line ends mean nothing in this format, and some writers break a number at a fixed column.
        let token = self.take_while(|byte| byte.is_ascii_digit() || b"+-.eE\r\n".contains(&byte)).trim_end();
        let parsed = token.parse::<f64>().or_else(|_| token.replace(['\r', '\n'], "").parse());
        parsed
            .ok()
            .filter(|number| number.is_finite())
            .ok_or_else(|| CadError::corrupt(line, format!("{} is not a finite number", excerpt(token))))
    }

    fn quoted(&mut self, quote: char) -> Result<&'a str, CadError> {
        let body = &self.rest()[1..];
        let mut length = 0;
        loop {
            length += body[length..].find(quote).ok_or_else(|| self.truncated("inside the string that starts here"))?;
            if body[length + 1..].starts_with(quote) {
                length += 2;
            } else if body[..length].ends_with("\\S\\") && !body[length + 1..].starts_with([',', ')']) {
                length += 1;
            } else {
                self.advance(length + 2);
                return Ok(&body[..length]);
            }
        }
    }
}

/// Resolves the escapes of a string.
pub(super) fn unescape(text: &str) -> String {
    let joined = text.replace(['\r', '\n'], "").replace("''", "'");
    let mut rest = joined.as_str();
    let mut plain = String::new();
    while let Some(first) = rest.chars().next() {
        let (decoded, length) = escape(rest).unwrap_or_else(|| (first.to_string(), first.len_utf8()));
        plain.push_str(&decoded);
        rest = &rest[length..];
    }
    plain
}

/// The meaning and the length of the escape at the start of `text`.
fn escape(text: &str) -> Option<(String, usize)> {
    let code = |digits: &[u8]| u32::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok();
    let run = |width: usize| {
        let length = text[4..].bytes().take_while(u8::is_ascii_hexdigit).count();
        let codes: Option<Vec<u32>> = text.as_bytes()[4..4 + length].chunks(width).map(code).collect();
        text[4 + length..].starts_with("\\X0\\").then_some((codes?, length + 8))
    };
    match text.as_bytes() {
        [b'\\', b'\\', ..] => Some(("\\".into(), 2)),
        [b'\\', b'S', b'\\', low @ 0..128, ..] => Some((char::from(low + 128).into(), 4)),
        [b'\\', b'X', b'\\', a, b, ..] => Some((char::from_u32(code(&[*a, *b])?)?.into(), 5)),
        [b'\\', b'X', b'2', b'\\', ..] => run(4).map(|(codes, length)| {
            (String::from_utf16_lossy(&codes.iter().map(|&unit| unit as u16).collect::<Vec<_>>()), length)
        }),
        [b'\\', b'X', b'4', b'\\', ..] => {
            run(8).map(|(codes, length)| (codes.into_iter().filter_map(char::from_u32).collect(), length))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_resolved() {
        assert_eq!(unescape(r"it''s \X\E9 \X2\03B103B2\X0\ \S\D \\ \X2\zz"), r"it's é αβ Ä \ \X2\zz");
    }

    #[test]
    fn entities_count_against_the_memory() {
        let file = |entity: String| format!("ISO-10303-21;{entity};END-ISO-10303-21;");
        let many = (1..100).map(|id| format!("#{id}=A()")).collect::<Vec<_>>().join(";");
        for text in [many, format!("#1=A({}$)", "$,".repeat(500)), format!("#1=({})", "A()".repeat(200))].map(file) {
            assert!(parse(&text, &Guard::with_room(100_000)).is_ok());
            assert!(matches!(parse(&text, &Guard::with_room(10_000)), Err(CadError::TooLarge { .. })));
        }
    }

    #[test]
    fn comments_strings_and_broken_numbers_keep_the_line_count() {
        let text =
            "ISO-10303-21;\r\n/* a\r\nb; */DATA;#1=a('x;\r\n/*''',1.2\r\n5);\r#2=(B()C(.T.));ENDSEC;END-ISO-10303-21;";
        let entities = parse(text, &Guard::for_text(text)).unwrap();
        assert_eq!(entities[&1].records[0].kind, "A");
        assert_eq!(entities[&1].records[0].values[1], Value::Number(1.25));
        assert_eq!((entities[&1].line, entities[&2].line, entities[&2].records.len()), (3, 6, 2));
    }
}
