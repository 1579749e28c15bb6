//! `cargo xtask sections`: plane sections of CAD files beside Open CASCADE's, on one thread and reading aside.

use crate::timing::{geometric_mean, least_time};
use crate::{Result, workspace};
use certisect::brep::Model;
use certisect::io::{InputFormat, read_bpt, read_iges, read_step, read_text};
use certisect::{Elementary, Frame, Options};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The lengths agree if they differ by less than this share.
const AGREEMENT: f64 = 2e-3;

#[derive(clap::Args)]
pub struct Args {
    /// Run only the files whose names contain one of these
    filter: Vec<String>,
    /// The folder of the CAD files that benches/cad/sources.tsv lists [default: that of --table]
    #[arg(long, value_name = "FOLDER", required_unless_present = "table")]
    files: Option<PathBuf>,
    /// The sections: a file in the first column, and a plane in the third [default: benches/cad/sections.tsv]
    #[arg(long)]
    table: Option<PathBuf>,
    /// A Python that has the package cadquery-ocp-novtk
    #[arg(long, default_value = "python3")]
    python: PathBuf,
}

pub fn run(args: Args) -> Result {
    let listing = args.table.unwrap_or_else(|| workspace::root().join("benches/cad/sections.tsv"));
    let table = std::fs::read_to_string(&listing).map_err(|error| format!("{}: {error}", listing.display()))?;
    let folder = args.files.unwrap_or_else(|| listing.with_file_name(""));
    let rows =
        table.lines().skip(1).map(|line| line.split('\t')).filter_map(|mut row| Some((row.next()?, row.nth(1)?)));
    let wanted = |file: &str| args.filter.is_empty() || args.filter.iter().any(|word| file.contains(word));
    let rows: Vec<_> = rows.filter(|row| wanted(row.0)).collect();
    if rows.is_empty() {
        return Err("no section matches".into());
    }
    println!(
        "{:28} {:30} {:>9} {:>9} {:>7} {:>10} {:>10}",
        "file", "plane", "ours ms", "OCCT ms", "ratio", "length", "OCCT's"
    );
    let (mut ratios, mut agreed) = (Vec::new(), 0);
    for same_file in rows.chunk_by(|a, b| a.0 == b.0) {
        let path = folder.join(same_file[0].0);
        let (model, driver) = (read(&path)?, workspace::root().join("benches/peers/occt_section.py"));
        let peer = workspace::output(
            Command::new(&args.python).arg(driver).arg(&path).args(same_file.iter().map(|row| row.1)),
        )?;
        for (&(file, plane), answer) in same_file.iter().zip(peer.lines()) {
            let [their_seconds, their_length] = numbers(answer, ' ')?;
            let (seconds, length, complete) = section(&model, numbers(plane, ',')?)?;
            let (ratio, agrees) = (their_seconds / seconds, (length - their_length).abs() <= AGREEMENT * their_length);
            let note = if !complete {
                " unresolved"
            } else if agrees {
                ""
            } else {
                " differs"
            };
            let [ours, theirs] = [seconds * 1e3, their_seconds * 1e3];
            println!(
                "{file:28} {plane:30} {ours:9.2} {theirs:9.2} {ratio:7.1} {length:10.4} {their_length:10.4}{note}"
            );
            ratios.push(ratio);
            agreed += usize::from(note.is_empty());
        }
    }
    let mean = geometric_mean(&ratios);
    println!("{agreed} of {} agree; {mean:.1} times the speed of Open CASCADE, as a geometric mean", rows.len());
    Ok(())
}

fn numbers<const N: usize>(text: &str, separator: char) -> Result<[f64; N]> {
    let numbers = text.split(separator).map(str::parse).collect::<std::result::Result<Vec<f64>, _>>();
    numbers
        .ok()
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or_else(|| format!("{text:?} is not {N} numbers").into())
}

fn read(path: &Path) -> Result<Model> {
    let text = read_text(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let file = match InputFormat::detect(&text) {
        Some(InputFormat::Step) => read_step(&text),
        Some(InputFormat::Iges) => read_iges(&text),
        _ => read_bpt(&text),
    };
    Ok(file?.into_model())
}

/// The least time, the length, and whether nothing is unresolved. Every run prepares its faces anew.
fn section(model: &Model, [x, y, z, normal @ ..]: [f64; 6]) -> Result<(f64, f64, bool)> {
    let (plane, options) = ([Elementary::plane(Frame::new([x, y, z], normal)?).into()], Options::new().threads(1));
    let (found, seconds) = least_time(|| model.intersect_shapes(&plane, &options));
    let found = found?;
    Ok((seconds, found.curves().iter().map(|curve| curve.length()).sum(), found.is_complete()))
}
