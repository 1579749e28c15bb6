//! `cargo xtask bench`.

mod compare;
mod judge;
mod pair;
mod peer;
mod scaling;

use crate::{Result, workspace};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Run only the benchmarks, or the cases GROUP/NAME, that contain one of these
    filter: Vec<String>,
    /// Time the surface pairs of examples/corpus beside Open CASCADE and SISL, on one thread
    #[arg(long)]
    peers: bool,
    /// Measure how the cost grows with threads, tolerance and size
    #[arg(long)]
    scaling: bool,
    /// The folder of the CAD files that benches/cad/sources.tsv lists, for the ship's hull of --scaling
    #[arg(long, value_name = "FOLDER")]
    files: Option<PathBuf>,
    /// The same as --files FOLDER/files
    #[arg(long, hide = true)]
    shared: Option<PathBuf>,
    /// The seconds that one run of any program may take
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// The control points along a side of the large terrain of --scaling
    #[arg(long, default_value_t = 160, value_parser = clap::value_parser!(u16).range(4..=2000))]
    terrain: u16,
    /// Intersect the terrain of this many control points a side, and print the time and the peak memory
    #[arg(long, hide = true)]
    cost_of: Option<usize>,
}

pub fn run(args: Args) -> Result {
    if let Some(side) = args.cost_of {
        return scaling::print_cost(side);
    }
    if args.peers {
        compare::run(&args)?;
    }
    if args.scaling {
        scaling::run(&args)?;
    }
    if args.peers || args.scaling {
        return Ok(());
    }
    let filter = (!args.filter.is_empty()).then(|| args.filter.join("|"));
    workspace::run(
        workspace::cargo().args(["bench", "--package", "certisect-benches", "--bench", "*", "--"]).args(filter),
    )
}
