//! `cargo xtask pairs`: the curves or the Booleans of two solids beside Open CASCADE's, on one thread and reading aside.

use crate::timing::{Program, geometric_mean};
use crate::{Result, workspace};
use std::path::{Path, PathBuf};
use std::process::Command;

const BOOLEANS: &[&[&str]] = &[&["boolean", "union"], &["boolean", "difference"], &["boolean", "common"]];

#[derive(clap::Args)]
pub struct Args {
    /// A folder of folders that each hold a.step and b.step
    folder: PathBuf,
    /// Time the union, the difference and the common part together, and not the curves
    #[arg(long)]
    boolean: bool,
    /// A Python that has the package cadquery-ocp-novtk
    #[arg(long, default_value = "python3")]
    python: PathBuf,
}

pub fn run(args: Args) -> Result {
    let program = Program::build()?;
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
        let mut peer = Command::new(&args.python);
        peer.arg("-B").arg(driver).args(&pair).args(args.boolean.then_some("boolean"));
        let theirs: f64 = workspace::output(&mut peer)?.trim().parse()?;
        let commands = if args.boolean { BOOLEANS } else { &[&["intersect"][..]] };
        let ours = commands.iter().map(|command| program.cold_seconds(command, &pair)).sum::<Result<f64>>()?;
        let name = first.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        println!("{name:36} {:9.2} {:9.2} {:7.1}", ours * 1e3, theirs * 1e3, theirs / ours);
        ratios.push(theirs / ours);
    }
    let (mean, slower) = (geometric_mean(&ratios), ratios.iter().filter(|&&ratio| ratio < 1.0).count());
    println!("{mean:.1} times the speed of Open CASCADE, as a geometric mean; {slower} of {} slower", ratios.len());
    Ok(())
}
