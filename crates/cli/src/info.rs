//! `certisect info`.

use crate::args::Info;
use crate::failure::{Failure, Status};
use crate::input;
use crate::output::{self, Outputs};
use crate::side::Side;
use crate::{cad, scene, summary};
use certisect::interval::Interval;
use certisect::io::{AssemblyFile, InputFormat, printable, read_assembly};
use certisect::solid::{Assembly, OpenShell, Solid};
use certisect::{Bounds, Options, Shape};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

/// The most free edges of one shell that JSON lists.
const FREE_EDGES: usize = 100;

pub fn run(args: &Info) -> Result<Status, Failure> {
    let outputs = Outputs::of_paths(&args.output, &[&args.file], &[])?;
    let text = input::text(&args.file)?;
    let file = input::parse(&args.file, &text, &mut Options::new())?;
    let solids = file.a.cad.is_some().then(|| read_assembly(&text).map(AssemblyFile::into_assembly)).transpose();
    let assembly = solids.map_err(|error| Failure::in_file(&args.file, error))?.unwrap_or_default();
    let sides: Vec<_> = ["a", "b"].into_iter().zip([&file.a].into_iter().chain(&file.b)).collect();
    let units = matches!(file.format, InputFormat::Step | InputFormat::Iges).then_some("mm");
    output::print(|out| {
        if args.json {
            let mut document =
                json!({"format": "certisect-info/1", "file_format": file.format.to_string(), "units": units});
            for &(name, side) in &sides {
                let extent = extent(side).map(|bounds| bounds.ranges());
                document[name] = json!({"shapes": side.shapes.len(), "kinds": kinds(side), "extent": extent, "skipped": side.skipped});
                cad::facts(side).into_iter().for_each(|(key, value)| document[name][key] = value);
            }
            document["solids"] = assembly.solids().iter().map(solid_json).collect();
            document["open_shells"] = assembly.open_shells().iter().map(shell_json).collect();
            return writeln!(out, "{document}");
        }
        writeln!(out, "{} file, {}", file.format, if units.is_some() { "lengths in millimetres" } else { "no units" })?;
        for &(name, side) in &sides {
            let prefix = if sides.len() > 1 { format!("{name}: ") } else { String::new() };
            writeln!(out, "{prefix}{}", summary::count(side.shapes.len(), "shape"))?;
            kinds(side).into_iter().try_for_each(|(kind, n)| writeln!(out, "  {kind}: {n}"))?;
            writeln!(out, "  extent: {}", extent(side).map_or("unbounded".to_string(), summary::extent))?;
            for (key, value) in cad::facts(side) {
                writeln!(
                    out,
                    "  {}: {}",
                    key.replace('_', " "),
                    value.as_str().map_or(value.to_string(), |text| printable(text).to_string())
                )?;
            }
            side.skipped.iter().try_for_each(|item| writeln!(out, "  skipped: {}", printable(item)))?;
        }
        write_solids(out, &assembly)
    })?;
    outputs.save(
        |_, _| Ok(()),
        |format, path| {
            let input =
                |side| if file.a.cad.is_some() { (Cow::Borrowed(&assembly), &[][..]) } else { scene::of_side(side) };
            scene::save(
                format,
                path,
                &sides.iter().map(|side| input(side.1)).collect::<Vec<_>>(),
                args.tolerance,
                |_| (),
            )
        },
    )?;
    Ok(Status::complete_if(sides.iter().all(|(_, side)| side.skipped.is_empty())))
}

/// JSON has no infinity, so an unbounded enclosure ends at the largest number.
fn ends(enclosure: Interval) -> [f64; 2] {
    [enclosure.lo().max(f64::MIN), enclosure.hi().min(f64::MAX)]
}

fn solid_json(solid: &Solid) -> Value {
    let (measures, shells) = (solid.measures(), solid.shells());
    json!({
        "name": solid.name(),
        "faces": solid.faces().len(),
        "edges": solid.edges().len(),
        "vertices": solid.vertices().len(),
        "shells": shells.len(),
        "voids": shells.iter().filter(|shell| shell.is_void() == Some(true)).count(),
        "slit": solid.slit().min(f64::MAX),
        "volume": ends(measures.volume()),
        "area": ends(measures.area()),
        "centroid": measures.centroid().map(ends),
    })
}

fn shell_json(shell: &OpenShell) -> Value {
    let places =
        shell.free_edges().take(FREE_EDGES).map(|edge| json!({"face": edge.face(), "position": edge.position()}));
    let (count, places) = (shell.free_edges().count(), places.collect::<Value>());
    json!({"name": shell.name(), "faces": shell.faces().len(), "free_edges": count, "open_at": places, "reason": shell.error().to_string()})
}

fn write_solids(out: &mut dyn Write, assembly: &Assembly) -> io::Result<()> {
    if !assembly.solids().is_empty() {
        writeln!(out, "{}", summary::count(assembly.solids().len(), "solid"))?;
    }
    summary::list(out, "solid", assembly.solids(), |solid| {
        let (name, faces, measures) =
            (printable(solid.name()), summary::count(solid.faces().len(), "face"), solid.measures());
        let [volume, area] = [measures.volume(), measures.area()].map(|it| summary::enclosure([it.lo(), it.hi()]));
        format!("{name}, {faces}, volume {volume}, area {area}, slits within {}", summary::bound(solid.slit()))
    })?;
    if !assembly.open_shells().is_empty() {
        writeln!(out, "{}", summary::count(assembly.open_shells().len(), "open shell"))?;
    }
    summary::list(out, "open shell", assembly.open_shells(), |shell| {
        let place =
            shell.free_edges().next().map_or_else(|| format!("; {}", shell.error()), |edge| format!(", one {edge}"));
        let (faces, edges) =
            (summary::count(shell.faces().len(), "face"), summary::count(shell.free_edges().count(), "free edge"));
        printable(&format!("{}, {faces}, {edges}{place}", shell.name()))
    })
}

fn extent(side: &Side) -> Option<Bounds> {
    match &side.cad {
        Some(file) => file.model().tight_bounds(),
        None => side.shapes.iter().map(Shape::bounds).reduce(|a, b| Some(a?.hull(b?)))?,
    }
}

fn kinds(side: &Side) -> BTreeMap<&'static str, usize> {
    let mut kinds = BTreeMap::new();
    side.shapes.iter().for_each(|shape| *kinds.entry(shape.type_name()).or_default() += 1);
    kinds
}
