//! The fixed-column records of an IGES file, parsed into entities that remember their line.

use crate::cad::error::{CadError, Fault, Guard, MAX_ENTRIES, Outcome, excerpt};

/// Real global sections have about five lines.
const MAX_GLOBAL_LINES: usize = 1000;

pub(super) struct Entity {
    /// The sequence number of its directory entry, by which other entities refer to it.
    pub id: usize,
    pub line: usize,
    pub kind: usize,
    pub form: i64,
    pub transform: usize,
    /// Whether its status says that it exists only as a part of another entity.
    pub is_dependent: bool,
    /// Whether its status says that it is construction geometry.
    pub is_construction: bool,
    pub label: String,
    /// The type number and then the parameters, so that indices match the specification. Strings are NaN.
    pub values: Vec<f64>,
}

pub(super) struct Records {
    /// The global parameters, from index 1 as in the specification.
    pub global: Vec<String>,
    pub global_line: usize,
    pub entities: Vec<Entity>,
}

/// A line without its section letter and sequence number.
struct Line<'a> {
    number: usize,
    data: &'a str,
}

pub(super) fn parse(text: &str, guard: &Guard) -> Result<Records, CadError> {
    let [global, directory, parameters] = sections(text, guard)?;
    let global_line = global.first().ok_or_else(|| CadError::corrupt(1, "the global section is missing"))?.number;
    let joined: String = global.iter().map(|line| line.data).collect();
    let delimiters = delimiters(&joined);
    let fields = split(&joined, delimiters).ok_or_else(|| {
        CadError::corrupt(global_line, "the global section has no end, or a string of the wrong length")
    })?;
    if fields.iter().zip(delimiters).any(|(field, delimiter)| field.text().chars().any(|first| first != delimiter)) {
        return Err(CadError::corrupt(global_line, "the global section does not start with its two delimiters"));
    }
    let global = [""].into_iter().chain(fields.iter().map(Field::text)).map(str::to_owned).collect();
    if let [last] = directory.chunks_exact(2).remainder() {
        return Err(CadError::corrupt(last.number, "a directory entry lacks its second line"));
    }
    // Entries that shared parameter lines could multiply a small file.
    let mut unclaimed = parameters.len();
    let entities = directory.chunks_exact(2).enumerate();
    let entities = entities.map(|(index, entry)| {
        let entity = entity(2 * index + 1, entry, &parameters, &mut unclaimed, delimiters)?;
        guard.hold(2 * size_of::<Entity>() + size_of_val(&entity.values[..]), entity.line).map(|()| entity)
    });
    Ok(Records { global, global_line, entities: entities.collect::<Result<_, _>>()? })
}

fn lines(text: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    if text.trim_end().contains(['\n', '\r']) {
        return Box::new(text.lines().flat_map(|line| line.split('\r')));
    }
    // A file from tape has no line ends.
    let starts = text.char_indices().step_by(80).map(|(at, _)| at).chain([text.len()]);
    Box::new(starts.clone().zip(starts.skip(1)).map(|(start, end)| &text[start..end]))
}

/// Counts columns from the right, where a name in another encoding cannot have shifted them.
fn split_tail(text: &str, columns: usize) -> Option<(&str, &str)> {
    text.char_indices().nth_back(columns - 1).map(|(at, _)| text.split_at(at))
}

fn sections<'a>(text: &'a str, guard: &Guard) -> Result<[Vec<Line<'a>>; 3], CadError> {
    let mut sections: [Vec<Line>; 3] = Default::default();
    let mut last = 1;
    for (index, line) in lines(text).enumerate() {
        let (number, line) = (index + 1, line.trim_end());
        if line.is_empty() {
            continue;
        }
        last = number;
        let parts = split_tail(line, 8).and_then(|(data, tail)| Some((data, tail.split_at_checked(1)?)));
        let parts = parts.and_then(|(data, (letter, count))| Some((data, letter, count.trim().parse::<usize>().ok()?)));
        let Some((data, letter, sequence)) = parts else {
            let cause = "expected a section letter in column 73 and a sequence number; the file may be truncated";
            return Err(CadError::corrupt(number, cause));
        };
        let section = match letter {
            "T" => return Ok(sections),
            // The start section is prose.
            "S" => continue,
            "B" | "C" => return Err(CadError::corrupt(number, "binary and compressed IGES are not supported")),
            _ => "GDP".find(letter).ok_or_else(|| CadError::corrupt(number, format!("unknown section {letter:?}")))?,
        };
        let expected = sections[section].len() + 1;
        if section >= 1 && sequence != expected {
            return Err(CadError::corrupt(
                number,
                format!("expected record {letter}{expected}, found {letter}{sequence}"),
            ));
        }
        if letter == "G" && expected > MAX_GLOBAL_LINES {
            let limit = format!("the global section has more than {MAX_GLOBAL_LINES} lines");
            return Err(CadError::TooLarge { line: number, limit });
        }
        guard.hold(2 * size_of::<Line>(), number)?;
        sections[section].push(Line { number, data });
    }
    Err(CadError::corrupt(last, "the file ends before its terminate section; it may be truncated"))
}

/// The parameter and record delimiters, which the first two global parameters may redefine.
fn delimiters(global: &str) -> [char; 2] {
    let defined = |text: &str| text.trim_start().strip_prefix("1H")?.chars().next().filter(char::is_ascii_punctuation);
    let parameter = defined(global);
    let second = global.trim_start().get(if parameter.is_some() { 4 } else { 1 }..);
    [parameter.unwrap_or(','), second.and_then(defined).unwrap_or(';')]
}

enum Field<'a> {
    Text(&'a str),
    /// With its offset.
    Plain(&'a str, usize),
}

impl<'a> Field<'a> {
    fn text(&self) -> &'a str {
        let (Field::Text(text) | Field::Plain(text, _)) = self;
        text
    }
}

/// The fields up to the record delimiter, or `None` without one.
fn split(text: &str, delimiters: [char; 2]) -> Option<Vec<Field<'_>>> {
    let mut fields = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        if let Some(body) = rest[digits..].strip_prefix(['H', 'h']).filter(|_| digits > 0) {
            let count: usize = rest[..digits].parse().ok()?;
            // The count is of bytes in the writer's encoding: characters of a code page, or bytes of UTF-8.
            let characters = body.char_indices().nth(count).map(|(at, _)| at);
            let ends_field =
                |&end: &usize| body.get(end..).is_some_and(|after| after.trim_start().starts_with(delimiters));
            let end = characters.into_iter().chain([count]).find(ends_field).or_else(|| body.find(delimiters))?;
            fields.push(Field::Text(&body[..end]));
            rest = body[end..].trim_start();
        } else {
            let end = rest.find(delimiters)?;
            fields.push(Field::Plain(rest[..end].trim_end(), text.len() - rest.len()));
            rest = &rest[end..];
        }
        if rest.starts_with(delimiters[1]) {
            return Some(fields);
        }
        rest = &rest[1..];
    }
}

/// An empty field is zero, and Fortran's D may stand for E.
pub(super) fn number(field: &str) -> Option<f64> {
    if field.is_empty() {
        return Some(0.0);
    }
    let parsed = field.parse::<f64>().or_else(|_| field.replace(['D', 'd'], "E").replace(' ', "").parse());
    parsed.ok().filter(|number| number.is_finite())
}

fn entity(
    id: usize,
    entry: &[Line],
    parameters: &[Line],
    unclaimed: &mut usize,
    delimiters: [char; 2],
) -> Result<Entity, CadError> {
    let text = |row: usize, field: usize| entry[row].data.chars().skip(8 * field).take(8).collect::<String>();
    let integer = |row: usize, field: usize| match text(row, field).trim() {
        "" => Ok(0),
        digits => digits.parse::<i64>().map_err(|_| {
            CadError::corrupt(entry[row].number, format!("directory field {} is not an integer", excerpt(digits)))
        }),
    };
    let count = |row, field| integer(row, field).map(|value| value.unsigned_abs() as usize);
    let (kind, first, length) = (count(0, 0)?, count(0, 1)?, count(1, 3)?);
    let status = |place: usize| format!("{:>8}", text(0, 8)).chars().nth(2 * place + 1);
    let mut entity = Entity {
        id,
        line: entry[0].number,
        kind,
        form: integer(1, 4)?,
        transform: count(0, 6)?,
        is_dependent: matches!(status(1), Some('1' | '3')),
        is_construction: status(2) == Some('6'),
        label: text(1, 7).trim().to_owned(),
        values: Vec::new(),
    };
    // Annotation, properties and colours are never looked at.
    let lists_shapes = kind == 402 && matches!(entity.form, 1 | 7 | 9 | 14 | 15);
    if !lists_shapes && !matches!(kind, 100..=198 | 308 | 320 | 408 | 420 | 430 | 502..=514) {
        return Ok(entity);
    }
    let own = first.checked_sub(1).and_then(|start| parameters.get(start..start + length.max(1)));
    let own = own.filter(|own| own.len() <= *unclaimed).ok_or_else(|| {
        CadError::corrupt(
            entity.line,
            format!("the parameters of D{id} lie outside the parameter section or overlap others"),
        )
    })?;
    *unclaimed -= own.len();
    entity.values = values(own, delimiters)?;
    if entity.values[0] != kind as f64 {
        return Err(CadError::corrupt(own[0].number, format!("D{id} has type {kind}, but its parameters do not")));
    }
    Ok(entity)
}

fn values(lines: &[Line], delimiters: [char; 2]) -> Result<Vec<f64>, CadError> {
    let (mut joined, mut starts) = (String::with_capacity(lines.iter().map(|line| line.data.len()).sum()), Vec::new());
    for line in lines {
        starts.push(joined.len());
        let (data, back_pointer) = split_tail(line.data, 8).unwrap_or((line.data, ""));
        joined.push_str(data);
        // Some writers let a delimiter overrun into column 65.
        joined.extend(back_pointer.chars().next().filter(|first| delimiters.contains(first)));
    }
    if joined.len() > MAX_ENTRIES && joined.matches(delimiters[0]).nth(MAX_ENTRIES).is_some() {
        return Err(CadError::too_many_entries(lines[0].number));
    }
    let fields = split(&joined, delimiters).ok_or_else(|| {
        CadError::corrupt(lines[lines.len() - 1].number, format!("the parameters do not end with '{}'", delimiters[1]))
    })?;
    let convert = |field: &Field| match *field {
        Field::Text(_) => Ok(f64::NAN),
        Field::Plain(text, offset) => number(text).ok_or_else(|| {
            let line = lines[starts.partition_point(|&start| start <= offset) - 1].number;
            CadError::corrupt(line, format!("{} is not a finite number", excerpt(text)))
        }),
    };
    fields.iter().map(convert).collect()
}

impl Entity {
    pub fn name(&self) -> String {
        format!("D{} type {}", self.id, self.kind)
    }

    pub fn numbers(&self, first: usize, count: usize) -> Outcome<&[f64]> {
        let values = self.values.get(first..first.saturating_add(count));
        values.filter(|values| !values.iter().any(|value| value.is_nan())).ok_or_else(|| {
            Fault::because(format!("{count} numbers are needed from parameter {first}, and some are missing"))
        })
    }

    pub fn number(&self, index: usize) -> Outcome<f64> {
        Ok(self.numbers(index, 1)?[0])
    }

    /// A trailing parameter, which may be left off.
    pub fn optional(&self, index: usize) -> f64 {
        self.number(index).unwrap_or(0.0)
    }

    /// A count, a flag or a pointer. It is small enough that sums and products of two cannot overflow.
    pub fn index(&self, index: usize) -> Outcome<usize> {
        let value = self.number(index)?;
        if value.fract() == 0.0 && (0.0..1e8).contains(&value) {
            Ok(value as usize)
        } else {
            Err(Fault::because(format!("parameter {index} is {value:e}, not a count or a pointer")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_and_parameters_are_limited() {
        let is_refused =
            |text: &str, room| matches!(parse(text, &Guard::with_room(room)), Err(CadError::TooLarge { .. }));
        let lines: String = (1..1000).map(|sequence| format!("P{sequence:7}\n")).collect();
        assert!(is_refused(&lines, 10_000) && !is_refused(&lines, 100_000));
        assert!(is_refused(&"G      1\n".repeat(MAX_GLOBAL_LINES + 1), 100_000));
        let data = ",".repeat(MAX_ENTRIES + 9);
        assert!(matches!(values(&[Line { number: 1, data: &data }], [',', ';']), Err(CadError::TooLarge { .. })));
    }
}
