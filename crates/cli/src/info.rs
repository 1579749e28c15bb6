//! `certisect info`.

use crate::args::Info;
use crate::failure::{Failure, Status};
use crate::input;
use crate::side::Side;
use crate::{cad, output, summary};
use certisect::io::{InputFormat, printable};
use certisect::{Bounds, Options, Shape};
use serde_json::json;
use std::collections::BTreeMap;

pub fn run(args: &Info) -> Result<Status, Failure> {
    let file = input::read(&args.file, &mut Options::new())?;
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
        Ok(())
    })?;
    Ok(Status::complete_if(sides.iter().all(|(_, side)| side.skipped.is_empty())))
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
