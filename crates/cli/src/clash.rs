//! `certisect clash`.

use crate::args::{Clash, FailOn};
use crate::failure::{Failure, Status};
use crate::output::{self, Outputs};
use crate::{input, runtime, scene, summary};
use certisect::Options;
use certisect::io::{AssemblyFile, ClashReport, OutputFormat, printable};
use certisect::solid::{Assembly, Clashes, Finding, Relation};
use std::borrow::Cow;
use std::io::{self, Write};

/// The most rows of the table.
const ROWS: usize = 40;

pub fn run(args: &Clash) -> Result<Status, Failure> {
    let (paths, common) = (args.pair.paths(), &args.pair.common);
    let outputs = Outputs::check(common, &paths, &[OutputFormat::Json, OutputFormat::Csv])?;
    runtime::start_threads(common)?;
    let files = paths.iter().map(|path| input::read_solids(path)).collect::<Result<Vec<AssemblyFile>, _>>()?;
    let (a, b) = (files[0].assembly(), files.get(1).map(AssemblyFile::assembly));
    let (clashes, seconds) = runtime::run(common, Options::new(), |options| match b {
        Some(b) => a.clash_with(b, args.clearance, options),
        None => a.clash(args.clearance, options),
    })?;

    let left_out = |file: &AssemblyFile| -> Vec<String> {
        let open = file.assembly().broken_shells().map(|shell| shell.error().to_string());
        file.skipped().iter().map(ToString::to_string).chain(open).collect()
    };
    let skipped: Vec<String> = files.iter().flat_map(left_out).collect();
    let report = ClashReport::new(&clashes, a, b.unwrap_or(a)).seconds(seconds).skipped(&skipped);
    let saved = outputs.save(
        |format, path| report.save(format, path),
        |format, path| {
            let inputs: Vec<_> = files.iter().map(|file| (Cow::Borrowed(file.assembly()), &[][..])).collect();
            scene::save(format, path, &inputs, common.tolerance, |scene| scene.add_clashes(&clashes))
        },
    );
    output::print(|out| {
        if common.json {
            return report.write(OutputFormat::Json, out);
        }
        let sheets =
            files.iter().map(AssemblyFile::assembly).map(|all| all.open_shells().len() - all.broken_shells().count());
        let sheets: usize = sheets.sum();
        write_summary(out, &clashes, a, b, seconds, sheets == 0 && skipped.is_empty())?;
        if sheets > 0 {
            writeln!(
                out,
                "  not checked: {} beside the solids; `certisect info` lists them",
                summary::count(sheets, "open sheet")
            )?;
        }
        summary::list(out, "skipped", &skipped, |item| printable(item))
    })?;
    saved?;
    let worst = args.fail_on.map(|fail_on| match fail_on {
        FailOn::Clash => Relation::Clash,
        FailOn::Contact => Relation::Contact,
        FailOn::Near => Relation::Near,
    });
    let fails = |finding: &Finding| finding.relation() != Relation::Unresolved && Some(finding.relation()) <= worst;
    Ok(match clashes.findings().iter().any(fails) {
        true => Status::Found,
        false => Status::complete_if(clashes.is_complete() && skipped.is_empty()),
    })
}

fn write_summary(
    out: &mut dyn Write,
    clashes: &Clashes,
    a: &Assembly,
    b: Option<&Assembly>,
    seconds: f64,
    is_all_checked: bool,
) -> io::Result<()> {
    let nouns = [
        (Relation::Clash, ["clash", "clashes"]),
        (Relation::Unresolved, ["unresolved pair", "unresolved pairs"]),
        (Relation::Contact, ["contact", "contacts"]),
        (Relation::Near, ["near pair", "near pairs"]),
    ];
    let counts = nouns.into_iter().filter_map(|(relation, noun)| {
        let count = clashes.findings().iter().filter(|finding| finding.relation() == relation).count();
        (count > 0).then(|| format!("{count} {}", noun[usize::from(count > 1)]))
    });
    let found = Some(counts.collect::<Vec<_>>().join(", ")).filter(|found| !found.is_empty());
    let solids = summary::count(a.solids().len() + b.map_or(0, |b| b.solids().len()), "solid");
    let (nothing, caveat) = match is_all_checked {
        true => ("No clash or contact (proved)", ""),
        false => ("No clash or contact", ", but not everything was checked"),
    };
    let (found, clearance) = (found.as_deref().unwrap_or(nothing), summary::number(clashes.clearance()));
    writeln!(out, "{found} among {solids}{caveat}; clearance {clearance}, {}", summary::duration(seconds))?;

    let row = |finding: &Finding| {
        let [first, second] =
            [(0, a), (1, b.unwrap_or(a))].map(|(side, all)| printable(all.solids()[finding.solids()[side]].name()));
        let place = format!("({})", finding.position().map(|x| summary::rounded(x, 6)).join(", "));
        [finding.relation().to_string(), first, second, amount(finding), place]
    };
    let heading = ["relation", "a", "b", "how much", "where"].map(String::from);
    let rows: Vec<_> = [heading].into_iter().chain(clashes.findings().iter().take(ROWS).map(row)).collect();
    let widths: [usize; 5] = std::array::from_fn(|k| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0));
    for row in rows.iter().filter(|_| rows.len() > 1) {
        let cells: Vec<_> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        writeln!(out, "  {}", cells.join("  ").trim_end())?;
    }
    match clashes.findings().len().saturating_sub(ROWS) {
        0 => Ok(()),
        more => writeln!(out, "  and {more} more; --json and -o FILE.csv list all"),
    }
}

fn amount(finding: &Finding) -> String {
    match (finding.relation(), finding.inner()) {
        (_, Some(side)) => ["a is inside b", "b is inside a"][side].to_string(),
        (Relation::Clash, _) => format!("at least {} deep", summary::lower_bound(finding.depth().unwrap_or(0.0))),
        (Relation::Contact, _) => format!("within {}", summary::bound(finding.gap())),
        (Relation::Near, _) => format!("{} apart", summary::enclosure(finding.distance())),
        _ => finding.reason().map_or(String::new(), |reason| reason.to_string()),
    }
}
