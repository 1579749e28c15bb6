//! The commands that give an intersection.

use crate::args::{Common, Pair, Section, Single};
use crate::failure::{Failure, Status};
use crate::input;
use crate::output::{self, Outputs};
use crate::side::Side;
use crate::{cad, runtime, scene, summary};
use certisect::io::{OutputFormat, Report};
use certisect::{Elementary, Frame, Intersection, Options, solid, vector};
use std::path::Path;

const FORMATS: &[OutputFormat] =
    &[OutputFormat::Json, OutputFormat::Step, OutputFormat::Obj, OutputFormat::Svg, OutputFormat::Dxf];

impl Pair {
    pub fn paths(&self) -> Vec<&Path> {
        [&self.a].into_iter().chain(&self.b).map(|path| path.as_path()).collect()
    }
}

pub fn intersect(args: &Pair) -> Result<Status, Failure> {
    let (outputs, mut options) = (Outputs::check(&args.common, &args.paths(), FORMATS)?, Options::new());
    let [a, b] = input::read_pair(&args.a, args.b.as_deref(), &mut options)?;
    runtime::start_threads(&args.common)?;
    cad::sew(&[&a, &b]);
    let (result, seconds) = runtime::run(&args.common, options, |options| cad::intersect(&a, &b, options))?;
    let title = args.paths().into_iter().map(file_name).collect::<Vec<_>>().join(" and ");
    Finished { result: &result, section: None, seconds, title, a: &a, b: Some(&b), view: None }
        .deliver(&args.common, &outputs)
}

pub fn self_intersect(args: &Single) -> Result<Status, Failure> {
    let (outputs, mut options) = (Outputs::check(&args.common, &[&args.file], FORMATS)?, Options::new());
    let a = input::read(&args.file, &mut options)?.a;
    let (result, seconds) = runtime::run(&args.common, options, |options| cad::self_intersect(&a, options))?;
    let title = format!("{} with itself", file_name(&args.file));
    Finished { result: &result, section: None, seconds, title, a: &a, b: None, view: None }
        .deliver(&args.common, &outputs)
}

pub fn section(args: &Section) -> Result<Status, Failure> {
    let (outputs, mut options) = (Outputs::check(&args.common, &[&args.file], FORMATS)?, Options::new());
    let [.., nx, ny, nz] = args.plane;
    let planes = planes(args)?;
    let b = Side {
        shapes: planes.iter().map(|&frame| Elementary::plane(frame).into()).collect(),
        names: (0..args.count).map(|i| format!("plane {i}")).collect(),
        skipped: Vec::new(),
        cad: None,
    };
    let a = input::read(&args.file, &mut options)?.a;
    runtime::start_threads(&args.common)?;
    let assembly = a.cad.as_ref().filter(|_| !args.shared_once).map(|file| file.assembly());
    let (result, seconds) = runtime::run(&args.common, options, |options| match &a.cad {
        Some(file) if args.shared_once => file.model().intersect_shapes(&b.shapes, options),
        _ => cad::intersect(&a, &b, options),
    })?;
    let title = format!("{} of {}", if args.count == 1 { "Section" } else { "Sections" }, file_name(&args.file));
    let deliver = |result: &Intersection, section: Option<&solid::Section>| {
        Finished { result, section, seconds, title, a: &a, b: Some(&b), view: Some([nx, ny, nz]) }
            .deliver(&args.common, &outputs)
    };
    match assembly.filter(|assembly| !assembly.solids().is_empty()) {
        Some(assembly) => {
            let section = assembly.regions(result, &planes);
            deliver(section.intersection(), Some(&section))
        }
        None => deliver(&result, None),
    }
}

fn planes(args: &Section) -> Result<Vec<Frame>, Failure> {
    let spacing = args.spacing.unwrap_or(0.0);
    if args.count > 1 && spacing == 0.0 {
        return Err(Failure::input("--count needs a --spacing other than zero"));
    }
    let [ox, oy, oz, nx, ny, nz] = args.plane;
    let frame =
        |origin| Frame::new(origin, [nx, ny, nz]).map_err(|error| Failure::input(format_args!("--plane: {error:#}")));
    let first = frame([ox, oy, oz])?;
    let origin = |i: u32| vector::add(first.origin(), vector::scale(first.axes()[2], spacing * f64::from(i)));
    (0..args.count).map(|i| frame(origin(i))).collect()
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

struct Finished<'a> {
    result: &'a Intersection,
    section: Option<&'a solid::Section>,
    seconds: f64,
    title: String,
    a: &'a Side,
    /// None for a self-intersection.
    b: Option<&'a Side>,
    view: Option<[f64; 3]>,
}

impl Finished<'_> {
    fn deliver(&self, common: &Common, outputs: &Outputs) -> Result<Status, Failure> {
        let (result, seconds, a) = (self.result, self.seconds, self.a);
        let skipped: Vec<String> = [a].into_iter().chain(self.b).flat_map(|side| side.skipped.clone()).collect();
        let report = self
            .section
            .map_or(Report::new(result), Report::of_section)
            .seconds(seconds)
            .title(&self.title)
            .skipped(&skipped);
        let report =
            report.names(&a.names, &self.b.unwrap_or(a).names).shapes(&a.shapes, self.b.map_or(&[], |b| &b.shapes));
        let report = self.view.into_iter().fold(report, Report::view_along);
        let saved = outputs.save(
            |format, path| report.save(format, path),
            |format, path| {
                let inputs: Vec<_> = [a].into_iter().chain(self.b).map(scene::of_side).collect();
                scene::save(format, path, &inputs, common.tolerance, |scene| scene.add_intersection(result))
            },
        );
        output::print(|out| {
            if common.json {
                report.write(OutputFormat::Json, out)
            } else {
                summary::write(out, result, seconds, &skipped)?;
                self.section.map_or(Ok(()), |section| summary::write_regions(out, section))
            }
        })?;
        saved.map(|()| Status::complete_if(result.is_complete() && skipped.is_empty()))
    }
}
