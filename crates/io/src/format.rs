//! Which format a file has.

use std::fmt;
use std::path::Path;

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Shapes or a problem in JSON.
    Json,
    /// ISO 10303-21.
    Step,
    /// IGES in its fixed-column text form.
    Iges,
    /// A list of Bézier patches.
    Bpt,
}

impl InputFormat {
    /// Finds the format from the content of a file.
    pub fn detect(text: &str) -> Option<Self> {
        let start = after_comments(text);
        if text.lines().filter(|line| !line.trim().is_empty()).take(3).any(is_iges_record) {
            Some(Self::Iges)
        } else if start.get(..12).is_some_and(|word| word.eq_ignore_ascii_case("ISO-10303-21")) {
            Some(Self::Step)
        } else if start.starts_with(['{', '[']) {
            Some(Self::Json)
        } else {
            let count = start.split_whitespace().next()?;
            count.bytes().all(|byte| byte.is_ascii_digit()).then_some(Self::Bpt)
        }
    }
}

impl fmt::Display for InputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Json => "JSON",
            Self::Step => "STEP",
            Self::Iges => "IGES",
            Self::Bpt => "BPT",
        })
    }
}

fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'/', b'*', ..] => "*/",
            [b'/', b'/', ..] | [b'#', ..] => "\n",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// Whether a line carries the letter of the start or global section and the sequence number 1 from column 73 on.
fn is_iges_record(line: &str) -> bool {
    let marked = |tail: &str| {
        let number = tail.strip_prefix(['S', 'G']).map(|rest| rest.chars().take(7).collect::<String>());
        number.is_some_and(|number| number.trim().parse() == Ok(1))
    };
    // Writers count the columns of accented letters in bytes or in characters.
    line.get(72..).is_some_and(marked) || line.char_indices().nth(72).is_some_and(|(at, _)| marked(&line[at..]))
}

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// The whole result, with its guarantees.
    Json,
    /// B-spline curves and points in STEP AP214.
    Step,
    /// Wavefront polylines and points.
    Obj,
    /// A picture.
    Svg,
    /// The findings of a clash check, as a table.
    Csv,
    /// Lines, arcs and splines for a drawing, with a layer for each plane of a section.
    Dxf,
    /// Meshes with curves and marks, as binary glTF.
    Glb,
    /// The meshes of solids, as binary STL.
    Stl,
}

impl OutputFormat {
    /// The format that a file name's extension asks for, in upper or lower case.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "step" | "stp" => Some(Self::Step),
            "obj" => Some(Self::Obj),
            "svg" => Some(Self::Svg),
            "csv" => Some(Self::Csv),
            "dxf" => Some(Self::Dxf),
            "glb" => Some(Self::Glb),
            "stl" => Some(Self::Stl),
            _ => None,
        }
    }

    /// The usual extension of a file name, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Step => "step",
            Self::Obj => "obj",
            Self::Svg => "svg",
            Self::Csv => "csv",
            Self::Dxf => "dxf",
            Self::Glb => "glb",
            Self::Stl => "stl",
        }
    }

    pub(crate) fn refusal(self, what: &str) -> std::io::Error {
        std::io::Error::new(
            std::io::ErrorKind::Unsupported,
            format!("{what} cannot be written as .{}", self.extension()),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::InputFormat::{self, Bpt, Iges, Json, Step};

    #[test]
    fn formats_are_found_from_the_content() {
        let iges = format!("{:72}S0000001\n", "[1] starts like JSON");
        let cases = [(" // note\n{}", Json), ("/* x */ ISO-10303-21;", Step), (&iges, Iges), ("# pot\n32\n3 3", Bpt)];
        for (text, format) in cases {
            assert_eq!(InputFormat::detect(text), Some(format));
        }
        for text in ["", "solid cube", "/* open"] {
            assert_eq!(InputFormat::detect(text), None);
        }
    }
}
