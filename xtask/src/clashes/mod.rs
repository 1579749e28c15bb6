//! `cargo xtask clashes`: clash checks of assemblies beside Open CASCADE's, and how their cost grows. All on one thread.

mod rack;

use crate::timing::geometric_mean;
use crate::{Result, workspace};
use certisect::Options;
use certisect::io::{read_assembly, read_text};
use certisect::solid::Relation;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// Of the files that benches/cad/sources.tsv lists, those whose solids touch.
const ASSEMBLIES: [&str; 6] = [
    "JST_SH_SM04B-SRSS-TB.step",
    "TransformedComponent.step",
    "TutorialBoard.stp",
    "as1-oc-214.stp",
    "as1-tu-203.stp",
    "presse_asm.step",
];
const RUNS: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of the CAD files that benches/cad/sources.tsv lists [default: only generated assemblies]
    #[arg(long, value_name = "FOLDER")]
    files: Option<PathBuf>,
    /// A Python that has the package cadquery-ocp-novtk
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Measure one generated assembly of so many instances in this process
    #[arg(long, hide = true)]
    instances: Option<usize>,
}

/// The seconds of reading and sewing and those of the check, and the numbers of clashes and contacts.
fn check(text: &str) -> Result<([f64; 2], [usize; 2])> {
    let start = Instant::now();
    let (assembly, read) = (read_assembly(text)?.into_assembly(), start.elapsed());
    let clashes = assembly.clash(0.0, &Options::new())?;
    let seconds = [read, start.elapsed() - read].map(|time| time.as_secs_f64());
    let count = |relation| clashes.findings().iter().filter(|finding| finding.relation() == relation).count();
    if clashes.is_complete() {
        Ok((seconds, [Relation::Clash, Relation::Contact].map(count)))
    } else {
        Err("a pair is unresolved".into())
    }
}

/// Each run reads the file anew, since an assembly remembers its tiles.
fn fastest(text: &str) -> Result<([f64; 2], [usize; 2])> {
    let runs = (0..RUNS).map(|_| check(text)).collect::<Result<Vec<_>>>()?;
    Ok(([0, 1].map(|k| runs.iter().map(|run| run.0[k]).fold(f64::INFINITY, f64::min)), runs[0].1))
}

fn numbers(command: &mut Command) -> Result<[f64; 3]> {
    let text = workspace::output(command)?;
    let numbers = text.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<f64>, _>>()?;
    numbers.try_into().map_err(|_| format!("{text:?} is not three numbers").into())
}

pub fn run(args: Args) -> Result {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    if let Some(count) = args.instances {
        let (text, known) = rack::generate(count);
        let ([reading, checking], found) = fastest(&text)?;
        println!("{reading} {checking} {}", crate::timing::peak_megabytes()?);
        return if found == known {
            Ok(())
        } else {
            Err(format!("{found:?} clashes and contacts, not {known:?}").into())
        };
    }
    args.files.iter().try_for_each(|folder| compare(folder, &args.python))?;
    let measure = |count: &str| numbers(Command::new(std::env::current_exe()?).args(["clashes", "--instances", count]));
    let (small, large) = (measure("1000")?, measure("10000")?);
    println!("| Generated assembly | 1,000 instances | 10,000 instances | Ratio |\n|---|--:|--:|--:|");
    for (k, name) in ["Reading and sewing, s", "Checking, s", "Peak memory, MB"].into_iter().enumerate() {
        println!("| {name} | {:.3} | {:.3} | {:.1} |", small[k], large[k], large[k] / small[k]);
    }
    Ok(())
}

fn compare(folder: &Path, python: &Path) -> Result {
    println!(
        "| Assembly | Clashes, contacts | Open CASCADE's | Reading, ms | Checking, ms | Open CASCADE, ms | Ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for file in ASSEMBLIES {
        let (path, driver) = (folder.join(file), workspace::root().join("benches/peers/occt_clash.py"));
        let (seconds, [clashes, contacts]) =
            fastest(&read_text(&path).map_err(|error| format!("{}: {error}", path.display()))?)?;
        let [theirs, their_clashes, their_contacts] = numbers(Command::new(python).arg("-B").arg(driver).arg(&path))?;
        let [reading, ours, theirs] = [seconds[0], seconds[1], theirs].map(|seconds| 1e3 * seconds);
        let counts = format!("{clashes}, {contacts} | {their_clashes}, {their_contacts}");
        println!("| {file} | {counts} | {reading:.0} | {ours:.1} | {theirs:.0} | {:.0} |", theirs / ours);
        ratios.push(theirs / ours);
    }
    println!("\n{:.0} times the speed of Open CASCADE, as a geometric mean\n", geometric_mean(&ratios));
    Ok(())
}

#[test]
fn a_rack_has_the_findings_that_it_was_built_with() {
    let (text, known) = rack::generate(120);
    assert_eq!((check(&text).unwrap().1, known[0]), (known, 2));
}
