//! `certisect distance`.

use crate::args::Pair;
use crate::failure::{Failure, Status};
use crate::input;
use crate::output::{self, Outputs};
use crate::side::Side;
use crate::{cad, runtime, scene, summary};
use certisect::io::{OutputFormat, printable, replace_file};
use certisect::{ClosestPoint, Distance, Options};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn run(args: &Pair) -> Result<Status, Failure> {
    let (outputs, mut options) = (Outputs::check(&args.common, &args.paths(), &[OutputFormat::Json])?, Options::new());
    let [a, b] = input::read_pair(&args.a, args.b.as_deref(), &mut options)?;
    let (found, seconds) = runtime::run(&args.common, options, |options| cad::distance(&a, &b, options))?;
    let cause = match args.common.time_limit {
        Some(limit) if seconds >= limit.as_secs_f64() => "no point to measure from was found within the time limit",
        _ => "no point of an implicit shape was found to measure from; try --box",
    };
    let found = found.ok_or_else(|| Failure::input(cause))?;

    let skipped = [&a.skipped[..], &b.skipped].concat();
    let document = json!({
        "format": "certisect-distance/1",
        "seconds": seconds,
        "distance": [found.lower(), found.upper()],
        "a": point_json(found.on_a(), &a),
        "b": point_json(found.on_b(), &b),
        "unresolved": found.unresolved().map(|reason| reason.to_string()),
        "skipped": skipped,
    });
    let write_json = |out: &mut dyn Write| writeln!(out, "{document}");
    output::print(|out| {
        if args.common.json {
            return write_json(out);
        }
        write_summary(out, &found, [&a, &b], seconds)?;
        summary::list(out, "skipped", &skipped, |item| printable(item))
    })?;
    outputs.save(
        |_, path| replace_file(path, write_json),
        |format, path| {
            let (inputs, ends) = ([&a, &b].map(scene::of_side), [found.on_a().position(), found.on_b().position()]);
            scene::save(format, path, &inputs, args.common.tolerance, |scene| scene.add_distance("distance", ends))
        },
    )?;
    Ok(Status::complete_if(found.unresolved().is_none() && skipped.is_empty()))
}

fn name<'a>(point: &ClosestPoint, side: &'a Side) -> Option<&'a String> {
    side.names.get(point.index()).filter(|name| !name.is_empty())
}

fn point_json(point: &ClosestPoint, side: &Side) -> Value {
    json!({"index": point.index(), "name": name(point, side), "position": point.position(), "parameters": point.parameters()})
}

fn write_summary(out: &mut dyn Write, found: &Distance, [a, b]: [&Side; 2], seconds: f64) -> io::Result<()> {
    writeln!(
        out,
        "Distance between {:?} and {:?} (proved); {}",
        found.lower(),
        found.upper(),
        summary::duration(seconds)
    )?;
    for (word, point, side) in [("from", found.on_a(), a), ("to", found.on_b(), b)] {
        let shape = name(point, side).map_or_else(|| format!("shape {}", point.index()), |name| printable(name));
        writeln!(out, "  {word} {} on {shape}", summary::position(point.position()))?;
    }
    found.unresolved().map_or(Ok(()), |reason| writeln!(out, "  wider than the tolerance: {reason}"))
}
