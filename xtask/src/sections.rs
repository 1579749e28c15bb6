//! `cargo xtask sections`: plane sections of CAD files beside Open CASCADE's, on one thread and reading aside.

use crate::{Result, workspace};
use certisect::brep::Model;
use certisect::io::{InputFormat, read_bpt, read_iges, read_step, read_text};
use certisect::{Elementary, Frame, Options};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The lengths agree if they differ by less than this share.
const AGREEMENT: f64 = 2e-3;
/// The least time of this many runs counts, or of as many as fit in `ENOUGH_SECONDS`. The peer's driver does the same.
const RUNS: usize = 5;
const ENOUGH_SECONDS: f64 = 0.5;

#[derive(clap::Args)]
pub struct Args {
    /// Run only the files whose names contain one of these
    filter: Vec<String>,
    /// The sections: a file beside the table in the first column, and a plane in the third
    #[arg(long, default_value_os_t = workspace::root().join("../shared/files/sections.tsv"))]
    table: PathBuf,
    /// A Python that has the package cadquery-ocp-novtk
    #[arg(long, default_value = "python3")]
    python: PathBuf,
}

pub fn run(args: Args) -> Result {
    let table = std::fs::read_to_string(&args.table).map_err(|error| format!("{}: {error}", args.table.display()))?;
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
    let (mut logarithms, mut agreed) = (0.0, 0);
    for same_file in rows.chunk_by(|a, b| a.0 == b.0) {
        let path = args.table.with_file_name(same_file[0].0);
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
            logarithms += ratio.ln();
            agreed += usize::from(note.is_empty());
        }
    }
    let mean = (logarithms / rows.len() as f64).exp();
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
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let found = model.intersect_shapes(&plane, &options)?;
        times.push(start.elapsed().as_secs_f64());
        if times.len() == RUNS || times.iter().sum::<f64>() >= ENOUGH_SECONDS {
            let length = found.curves().iter().map(|curve| curve.length()).sum();
            return Ok((times.into_iter().fold(f64::INFINITY, f64::min), length, found.is_complete()));
        }
    }
}
