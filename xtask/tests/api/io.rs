use crate::Auto;
use certisect_brep::Model;
use certisect_expr::ParseError;
use certisect_geometry::{Cause, Intersection, Options, Shape};
use certisect_io::{CadError, CadFile, InputFormat, JsonCause, JsonError, OutputFormat, Problem, Report, Skipped};
use std::fmt::{Debug, Display};
use std::io::Write;
use std::path::Path;

items! {
    CadError { NoFaces: CadError; }
    CadFile {
        model: fn(&CadFile) -> &Model;
        into_model: fn(CadFile) -> Model;
        unit: fn(&CadFile) -> Option<&str>;
        skipped: fn(&CadFile) -> &[Skipped];
    }
    Skipped {
        entity, reason: fn(&Skipped) -> &str;
        line: fn(&Skipped) -> usize;
    }
    certisect_io {
        read_bpt, read_iges, read_step: fn(&str) -> Result<CadFile, CadError>;
        MAX_FILE_SIZE: u64;
        read_text: fn(&Path) -> std::io::Result<String>;
        decode: fn(Vec<u8>) -> String;
    }
    certisect_io [A: FnOnce(&mut dyn Write) -> std::io::Result<()>] {
        replace_file: fn(&Path, A) -> std::io::Result<()>;
    }
    InputFormat {
        Json, Step, Iges, Bpt: InputFormat;
        detect: fn(&str) -> Option<InputFormat>;
    }
    OutputFormat {
        Json, Step, Obj, Svg: OutputFormat;
        from_path: fn(&Path) -> Option<OutputFormat>;
    }
    JsonCause {
        Missing: fn(&'static str) -> JsonCause;
        Duplicate: fn(String) -> JsonCause;
        Expression: fn(ParseError) -> JsonCause;
        Shape: fn(Cause) -> JsonCause;
    }
    JsonError {
        line: fn(&JsonError) -> usize;
        path: fn(&JsonError) -> &str;
        cause: fn(&JsonError) -> &JsonCause;
    }
    Problem {
        from_json: fn(&str) -> Result<Problem, JsonError>;
        a: fn(&Problem) -> &[Shape];
        b: fn(&Problem) -> Option<&[Shape]>;
        names: fn(&Problem) -> [&[String]; 2];
        apply_to: fn(&Problem, Options) -> Options;
        options: fn(&Problem) -> Options;
    }
    Report ['a] {
        new: fn(&'a Intersection) -> Report<'a>;
        seconds: fn(Report<'a>, f64) -> Report<'a>;
        title: fn(Report<'a>, &'a str) -> Report<'a>;
        names: fn(Report<'a>, &'a [String], &'a [String]) -> Report<'a>;
        shapes: fn(Report<'a>, &'a [Shape], &'a [Shape]) -> Report<'a>;
        skipped: fn(Report<'a>, &'a [String]) -> Report<'a>;
        view_along: fn(Report<'a>, [f64; 3]) -> Report<'a>;
        save: fn(&Report<'a>, OutputFormat, &Path) -> std::io::Result<()>;
    }
    Report ['a, A: Write] { write: fn(&Report<'a>, OutputFormat, A) -> std::io::Result<()>; }
}

fields! {
    CadError::Corrupt { line: usize, cause: String }
    CadError::Cycle { line: usize, entity: String }
    CadError::TooLarge { line: usize, limit: String }
    JsonCause::Syntax { column: usize, message: String }
    JsonCause::Unexpected { expected: String, found: String }
    JsonCause::UnknownField { found: String, known: String }
    JsonCause::Limit { what: &'static str, limit: usize }
}

traits! {
    (CadError): impl Auto + Clone + Eq + std::error::Error;
    (CadFile): impl Auto + Clone + Debug;
    (Skipped): impl Auto + Clone + Debug + Display + Eq;
    (InputFormat): impl Auto + Copy + Debug + Display + Eq;
    (OutputFormat): impl Auto + Copy + Debug + Eq;
    (JsonCause, JsonError): impl Auto + std::error::Error;
    (Problem): impl Auto + Clone + Debug + Default;
    for['a] (Report<'a>): impl Auto + Copy + Debug;
}
