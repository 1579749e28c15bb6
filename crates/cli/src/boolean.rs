//! `certisect boolean`, `split` and `imprint`.

use crate::args::{Boolean, Common, Imprint, Operation, Split};
use crate::failure::{Failure, Status};
use crate::output::{self, Outputs};
use crate::{input, runtime, scene, summary};
use certisect::boolean::{self, BooleanError, Outcome};
use certisect::brep::Face;
use certisect::io::{BooleanReport, OutputFormat, printable, replace_file, write_step};
use certisect::solid::{Assembly, Solid};
use certisect::{Elementary, Frame, Options, Shape};
use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

const FORMATS: [OutputFormat; 2] = [OutputFormat::Json, OutputFormat::Step];

pub fn combine(args: &Boolean) -> Result<Status, Failure> {
    let outputs = Outputs::check(&args.common, &[&args.a, &args.b], &FORMATS)?;
    runtime::start_threads(&args.common)?;
    let (a, b) = (solids(&args.a)?, solids(&args.b)?);
    run(&args.common, &outputs, |options| match args.operation {
        Operation::Union => boolean::union(&a, &b, options),
        Operation::Difference => boolean::difference(&a, &b, options),
        Operation::Common => boolean::common(&a, &b, options),
    })
}

pub fn split(args: &Split) -> Result<Status, Failure> {
    let paths: Vec<&Path> = [&args.file].into_iter().chain(&args.cutter).map(AsRef::as_ref).collect();
    let outputs = Outputs::check(&args.common, &paths, &FORMATS)?;
    runtime::start_threads(&args.common)?;
    let (solids, mut cutter) = (solids(&args.file)?, args.cutter.as_deref().map_or(Ok(Vec::new()), faces)?);
    for (index, &[x, y, z, a, b, c]) in args.plane.iter().enumerate() {
        let frame = Frame::new([x, y, z], [a, b, c])
            .map_err(|_| Failure::input("--plane: the normal is zero, or a number is too large"))?;
        cutter.push(Face::new(format!("plane {index}"), Elementary::plane(frame).into()));
    }
    run(&args.common, &outputs, |options| boolean::split(&solids, &cutter, options))
}

pub fn imprint(args: &Imprint) -> Result<Status, Failure> {
    let outputs = Outputs::check(&args.common, &args.files.iter().map(AsRef::as_ref).collect::<Vec<_>>(), &FORMATS)?;
    runtime::start_threads(&args.common)?;
    let all = args.files.iter().map(|path| solids(path)).collect::<Result<Vec<_>, _>>()?.concat();
    run(&args.common, &outputs, |options| boolean::imprint(&all, options))
}

/// The solids of a file. One that lacks a part of them would give a wrong result, and is refused.
fn solids(path: &Path) -> Result<Vec<Solid>, Failure> {
    let text = input::text(path)?;
    if is_empty_result(&text) {
        return Ok(Vec::new());
    }
    let file = input::parse_solids(path, &text)?;
    let open = file.assembly().broken_shells().map(|shell| shell.error().to_string());
    match open.chain(file.skipped().iter().map(|item| format!("cannot read {item}"))).next() {
        Some(fault) => Err(Failure::in_file(path, fault)),
        None => Ok(file.assembly().solids().to_vec()),
    }
}

/// Any other file without solids is more likely a mistake than meant to be nothing.
fn is_empty_result(text: &str) -> bool {
    let (mut own, data) = (Vec::new(), |text: &str| text.split_once("\nDATA;").map(|parts| parts.1.to_owned()));
    write_step([], &mut own).is_ok() && text.len() < 2 * own.len() && data(text) == data(&String::from_utf8_lossy(&own))
}

fn faces(path: &Path) -> Result<Vec<Face>, Failure> {
    let side = input::read(path, &mut Options::new())?.a;
    if let Some(item) = side.skipped.first() {
        return Err(Failure::in_file(path, format_args!("cannot read {item}")));
    }
    let face = |(index, shape): (usize, &Shape)| match shape {
        Shape::Surface(surface) => Ok(Face::new(format!("shape {index}"), surface.clone())),
        _ => Err(Failure::in_file(path, format_args!("shape {index} is no surface"))),
    };
    side.cad
        .as_ref()
        .map_or_else(|| side.shapes.iter().enumerate().map(face).collect(), |file| Ok(file.model().faces().to_vec()))
}

fn run(
    common: &Common,
    outputs: &Outputs,
    operation: impl FnOnce(&Options) -> Result<Outcome, BooleanError>,
) -> Result<Status, Failure> {
    let (mut result, seconds) = runtime::run(common, Options::new(), |options| match operation(options) {
        Err(BooleanError::Unresolved(place)) => Ok(Err(place)),
        result => result.map(Ok).map_err(|error| Failure::input(format_args!("{error:#}"))),
    })?;
    let mut step = Vec::new();
    if let Some(Err(error)) =
        result.as_ref().ok().filter(|_| outputs.has(OutputFormat::Step)).map(|all| write_step(all, &mut step))
    {
        match error.downcast() {
            Ok(BooleanError::Unresolved(place)) => result = Err(place),
            Ok(error) => return Err(Failure::input(error)),
            Err(error) => return Err(Failure::input(error)),
        }
    }
    let report = result.as_ref().map_or_else(BooleanReport::unresolved, BooleanReport::new).seconds(seconds);
    let saved = result.as_ref().map_or(Ok(()), |outcome| {
        let meshed = [(Cow::Owned(Assembly::from(outcome.clone())), &[][..])];
        outputs.save(
            |format, path| match format {
                OutputFormat::Step => replace_file(path, |out| out.write_all(&step)),
                _ => report.save(format, path),
            },
            |format, path| scene::save(format, path, &meshed, common.tolerance, |_| {}),
        )
    });
    output::print(|out| match &result {
        _ if common.json => report.write(OutputFormat::Json, out),
        Ok(outcome) => write_summary(out, outcome, seconds),
        Err(place) => writeln!(out, "Unresolved, so nothing is written: {}", printable(&place.to_string())),
    })?;
    saved?;
    Ok(Status::complete_if(result.is_ok()))
}

fn write_summary(out: &mut dyn Write, outcome: &Outcome, seconds: f64) -> io::Result<()> {
    let (count, bound) = (summary::count(outcome.solids().len(), "solid"), summary::bound(outcome.error_bound()));
    writeln!(out, "{count}; error bound {bound}, {}", summary::duration(seconds))?;
    summary::list(out, "solid", outcome.solids(), |solid| {
        let volume = solid.measures().volume();
        let (faces, volume) =
            (summary::count(solid.faces().len(), "face"), summary::enclosure([volume.lo(), volume.hi()]));
        format!("{}: {faces}, volume {volume}", printable(solid.name()))
    })
}
