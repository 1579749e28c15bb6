//! The `solve` command.

use crate::failure::{Failure, Status};
use crate::{args, output, runtime, summary};
use certisect::bernstein_curves::{Curve, End};
use certisect::expr::{Expr, Tape};
use certisect::interval::Interval;
use certisect::io::{read_text, replace_file, strict_json};
use certisect::solve::{Method, Options, Root, Solutions, solve};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The most equations and unknowns that are read. The solvers take no more.
const MAX_COUNT: usize = 256;

/// The longest file, in bytes. Its values and expressions can take a hundred times as much memory.
const MAX_LENGTH: usize = 4 << 20;

const AFTER_HELP: &str = "\
Equations have + - * / ^, pi, and sqrt exp log sin cos tan asin acos atan.
x^y has no value, and so gives no root, for x < 0 unless y is a constant whole number.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Solve {
    /// A JSON file with "unknowns", "equations" and "box"; after -e, more equations
    #[arg(value_name = "FILE", required_unless_present = "equation")]
    inputs: Vec<String>,
    /// An equation, or an expression that equals zero; may be repeated
    #[arg(short, long, value_name = "EQUATION", allow_hyphen_values = true)]
    equation: Vec<String>,
    /// Each unknown with its range; with a file, the ranges to replace
    #[arg(long = "box", value_name = "NAME=LO..HI", num_args = 1.., value_delimiter = ',', value_parser = unknown)]
    unknowns: Vec<Unknown>,
    /// Trace the curves of n polynomial equations in n + 1 unknowns
    #[arg(long)]
    curves: bool,
    /// The width to which boxes are narrowed [default: 1e-8], or how far a polyline may be from its curve [default: 1e-4
    /// of the box]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = args::number)]
    tolerance: Option<f64>,
    /// Stop after this many seconds, with the rest unresolved
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = args::seconds)]
    time_limit: Option<Duration>,
    /// The number of threads for --curves [default: one for each core]; roots are searched on one
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the result as JSON instead of a summary
    #[arg(long)]
    json: bool,
    /// Write the result to a .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone)]
struct Unknown {
    name: String,
    range: Interval,
}

struct Problem {
    unknowns: Vec<Unknown>,
    equations: Vec<String>,
    tolerance: Option<f64>,
}

pub fn run(args: &Solve) -> Result<Status, Failure> {
    let (problem, file) = match &args.inputs[..] {
        [file] if args.equation.is_empty() => (from_file(Path::new(file), &args.unknowns), Some(Path::new(file))),
        _ if args.equation.is_empty() => return Err(Failure::input("give one file, or equations after -e")),
        more => {
            let equations = [&args.equation, more].concat();
            (Ok(Problem { unknowns: args.unknowns.clone(), equations, tolerance: None }), None)
        }
    };
    let located =
        |message: String| file.map_or_else(|| Failure::input(&message), |file| Failure::in_file(file, &message));
    let problem = problem.map_err(located)?;
    let names: Vec<_> = problem.unknowns.iter().map(|unknown| unknown.name.as_str()).collect();
    let equations = parse_equations(&problem.equations, &names).map_err(located)?;
    if let Some(path) = &args.output {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
            return Err(Failure::in_file(path, "the extension must be .json"));
        }
        output::check_target(path, file.as_slice())?;
    }

    let mut options = Options::new().curves(args.curves).cancellation(runtime::on_interrupt());
    options = args.tolerance.or(problem.tolerance).into_iter().fold(options, Options::tolerance);
    options = args.time_limit.into_iter().fold(options, Options::time_limit);
    let domain: Vec<_> = problem.unknowns.iter().map(|unknown| unknown.range).collect();
    if args.curves {
        runtime::start_pool(args.threads)?;
    }
    let start = Instant::now();
    let solutions = solve(&equations, &domain, &options).map_err(Failure::input)?;
    let seconds = start.elapsed().as_secs_f64();

    let write_json = |out: &mut dyn Write| writeln!(out, "{}", to_json(&solutions, &names, seconds));
    let save = |path: &PathBuf| replace_file(path, write_json).map_err(|error| output::cannot_write(path, &error));
    let saved = args.output.iter().try_for_each(save);
    let may_trace = names.len() == equations.len() + 1;
    output::print(|out| {
        if args.json { write_json(out) } else { write_summary(out, &solutions, &names, may_trace, seconds) }
    })?;
    saved.map(|()| Status::complete_if(solutions.is_complete()))
}

fn from_file(path: &Path, replacements: &[Unknown]) -> Result<Problem, String> {
    let text = read_text(path).map_err(|error| error.to_string())?;
    if text.len() > MAX_LENGTH {
        return Err(format!("a system of equations may take at most {} MiB", MAX_LENGTH >> 20));
    }
    let file: Value = serde_json::from_str(&strict_json(&text)).map_err(|error| format!("not JSON: {error}"))?;
    let list = |key: &str| match file[key].as_array() {
        Some(items) if items.len() <= MAX_COUNT => Ok(items),
        _ => Err(format!("\"{key}\" must be a list of at most {MAX_COUNT} items")),
    };
    let strings = |key: &str| -> Result<Vec<String>, String> {
        let string =
            |(i, item): (usize, &Value)| item.as_str().map(String::from).ok_or(format!("{key}[{i}] must be a string"));
        list(key)?.iter().enumerate().map(string).collect()
    };
    let (names, equations, ranges) = (strings("unknowns")?, strings("equations")?, list("box")?);
    if ranges.len() != names.len() {
        return Err(format!("\"box\" needs a range for each of the {} unknowns, not {}", names.len(), ranges.len()));
    }
    let end = |end: &Value| match end {
        Value::String(text) => constant(text),
        _ => end.as_f64().map(Interval::point).ok_or("an end must be a number, or an expression in a string".into()),
    };
    let mut unknowns = Vec::new();
    for (index, (name, range)) in names.iter().zip(ranges).enumerate() {
        let unknown = match range.as_array().map(Vec::as_slice) {
            Some([lo, hi]) => end(lo).and_then(|lo| Unknown::new(name, lo, end(hi)?)),
            _ => Err("a range is a list of two ends".into()),
        };
        unknowns.push(unknown.map_err(|message| format!("box[{index}]: {message}"))?);
    }
    for new in replacements {
        let old = unknowns.iter_mut().find(|old| old.name == new.name);
        old.ok_or(format!("--box names {}, which is not among the unknowns", new.name))?.range = new.range;
    }
    let tolerance = file.get("tolerance").map(|value| value.as_f64().ok_or("\"tolerance\" must be a number"));
    Ok(Problem { unknowns, equations, tolerance: tolerance.transpose()? })
}

impl Unknown {
    /// The unknown whose range holds both ends, however they round.
    fn new(name: &str, lo: Interval, hi: Interval) -> Result<Self, String> {
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_taken = [name.to_string(), format!("{name}(1)")].iter().any(|text| Expr::parse(text, &[]).is_ok());
        if !is_word || is_taken {
            return Err(format!("{name:?} cannot be the name of an unknown"));
        }
        if lo.lo() > hi.hi() {
            return Err(format!("the range of {name} ends before it starts"));
        }
        Ok(Self { name: name.into(), range: Interval::new(lo.lo(), hi.hi()) })
    }
}

fn unknown(text: &str) -> Result<Unknown, String> {
    let parts = text.split_once('=').and_then(|(name, range)| Some((name, range.split_once("..")?)));
    let (name, (lo, hi)) = parts.ok_or("a range is written like x=-1..2.5")?;
    Unknown::new(name.trim(), constant(lo)?, constant(hi)?)
}

fn constant(text: &str) -> Result<Interval, String> {
    let expression = Expr::parse(text, &[]).map_err(|error| format!("{text:?}: {error}"))?;
    let mut value = [Interval::EMPTY];
    Tape::new(&[expression]).evaluate(&[], &mut Vec::new(), &mut value);
    let finite = !value[0].is_empty() && value[0].is_finite();
    finite.then_some(value[0]).ok_or_else(|| format!("{text:?} is not a finite number"))
}

fn parse_equations(texts: &[String], names: &[&str]) -> Result<Vec<Expr>, String> {
    if names.is_empty() {
        return Err("there are no unknowns; name each with its range, as in --box x=-1..2.5".into());
    }
    if let Some(index) = (1..names.len().min(MAX_COUNT)).find(|&index| names[..index].contains(&names[index])) {
        return Err(format!("the unknown {} is given twice", names[index]));
    }
    let parse = |(index, text): (usize, &String)| {
        Expr::parse_equation(text, names).map_err(|error| format!("equation {}, {error}", index + 1))
    };
    texts.iter().enumerate().map(parse).collect()
}

fn to_json(solutions: &Solutions, names: &[&str], seconds: f64) -> Value {
    let pairs = |bounds: &[Interval]| bounds.iter().map(|range| [range.lo(), range.hi()]).collect::<Vec<_>>();
    let root = |root: &Root| {
        let mut item = json!({"box": pairs(root.bounds()), "unique": root.is_unique()});
        root.multiplicity().into_iter().for_each(|multiplicity| item["multiplicity"] = multiplicity.into());
        item
    };
    let unresolved = solutions.unresolved().iter();
    let mut result = json!({
        "method": solutions.method().to_string(),
        "unknowns": names,
        "roots": solutions.roots().iter().map(root).collect::<Value>(),
        "unresolved": unresolved.map(|left| json!({"box": pairs(left.bounds()), "reason": left.reason().to_string()})).collect::<Value>(),
        "seconds": seconds,
    });
    if solutions.method() == Method::Subdivision {
        result["curves"] = solutions.curves().iter().map(curve_to_json).collect();
    }
    result
}

fn curve_to_json(curve: &Curve) -> Value {
    let name = |end: End| if end == End::Boundary { "boundary" } else { "unresolved" };
    json!({
        "points": curve.points().collect::<Vec<_>>(),
        "error_bound": curve.error_bound(),
        "closed": curve.is_closed(),
        "ends": curve.ends().map(|ends| ends.map(name)),
        "grazes_boundary": curve.grazes_boundary(),
    })
}

fn describe(curve: &Curve) -> String {
    let place = |point: Option<&[f64]>| {
        point.unwrap_or_default().iter().map(|x| summary::number(*x)).collect::<Vec<_>>().join(", ")
    };
    let (first, last) = (place(curve.points().next()), place(curve.points().next_back()));
    let course =
        if curve.is_closed() { format!("loop through ({first})") } else { format!("arc from ({first}) to ({last})") };
    let grazes = if curve.grazes_boundary() { ", grazes the boundary" } else { "" };
    format!("{course}, {} points, error at most {}{grazes}", curve.points().len(), summary::bound(curve.error_bound()))
}

fn write_summary(
    out: &mut dyn Write,
    solutions: &Solutions,
    names: &[&str],
    may_trace: bool,
    seconds: f64,
) -> io::Result<()> {
    let (roots, unresolved) = (solutions.roots(), solutions.unresolved());
    let proved = roots.iter().filter(|root| root.multiplicity().is_some()).count();
    let counts = [
        (proved, "root"),
        (roots.len() - proved, "cluster"),
        (solutions.curves().len(), "curve"),
        (unresolved.len(), "unresolved region"),
    ];
    let counts: Vec<_> = counts.iter().filter(|count| count.0 > 0).map(|&(n, noun)| summary::count(n, noun)).collect();
    let found = if counts.is_empty() { "No root in the box (proved)".into() } else { counts.join(", ") };
    writeln!(out, "{found}, by {}, in {}", solutions.method(), summary::duration(seconds))?;

    let place = |bounds: &[Interval]| {
        names.iter().zip(bounds).map(|(name, range)| format!("{name} in {range:.12}")).collect::<Vec<_>>().join(", ")
    };
    for root in roots {
        let kind = match root.multiplicity() {
            Some(1) => "unique".into(),
            Some(multiplicity) => format!("multiplicity {multiplicity}"),
            None => "cluster".into(),
        };
        writeln!(out, "  {kind}: {}", place(root.bounds()))?;
    }
    summary::list(out, "curve", solutions.curves(), describe)?;
    summary::list(out, "unresolved", unresolved, |left| format!("{}, {}", left.reason(), place(left.bounds())))?;
    if may_trace && !unresolved.is_empty() && solutions.method() == Method::ProjectedPolyhedron {
        writeln!(out, "To trace the curves instead of covering them, add --curves.")?;
    }
    Ok(())
}
