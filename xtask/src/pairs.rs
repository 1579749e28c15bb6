//! `cargo xtask pairs`: the curves between two solids beside Open CASCADE's, on one thread and reading aside.

use crate::timing::geometric_mean;
use crate::{Result, workspace};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each is a fresh process, and the quickest counts.
const RUNS: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of folders that each hold a.step and b.step
    folder: PathBuf,
    /// A Python that has the package cadquery-ocp-novtk
    #[arg(long, default_value = "python3")]
    python: PathBuf,
}

pub fn run(args: Args) -> Result {
    workspace::run(workspace::cargo().args(["build", "--release", "--package", "certisect-cli"]))?;
    let program = std::env::current_exe()?.with_file_name("../release/certisect");
    let mut firsts = workspace::files(&args.folder, "step")?;
    firsts.retain(|path| path.ends_with("a.step"));
    if firsts.is_empty() {
        return Err(format!("{} has no pair", args.folder.display()).into());
    }
    println!("{:36} {:>9} {:>9} {:>7}", "pair", "ours ms", "OCCT ms", "ratio");
    let mut ratios = Vec::new();
    for first in firsts {
        let pair = [first.clone(), first.with_file_name("b.step")];
        let driver = workspace::root().join("benches/peers/occt_pair.py");
        let theirs: f64 =
            workspace::output(Command::new(&args.python).arg("-B").arg(driver).args(&pair))?.trim().parse()?;
        let ours = (0..RUNS).try_fold(f64::INFINITY, |least, _| seconds(&program, &pair).map(|own| least.min(own)))?;
        let name = first.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        println!("{name:36} {:9.2} {:9.2} {:7.1}", ours * 1e3, theirs * 1e3, theirs / ours);
        ratios.push(theirs / ours);
    }
    let (mean, slower) = (geometric_mean(&ratios), ratios.iter().filter(|&&ratio| ratio < 1.0).count());
    println!("{mean:.1} times the speed of Open CASCADE, as a geometric mean; {slower} of {} slower", ratios.len());
    Ok(())
}

/// An incomplete result is an error.
fn seconds(program: &Path, pair: &[PathBuf; 2]) -> Result<f64> {
    let text = workspace::output(Command::new(program).arg("intersect").args(pair).args(["--json", "--threads=1"]))?;
    Ok(serde_json::from_str::<serde_json::Value>(&text)?["seconds"].as_f64().ok_or("the result has no time")?)
}
