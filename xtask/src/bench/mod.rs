//! `cargo xtask bench`.

mod case;
mod compare;
mod judge;
mod peer;
mod scaling;

use crate::{Result, workspace};
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Args {
    /// Run only the benchmarks, or the cases GROUP/NAME, that contain one of these
    filter: Vec<String>,
    /// Time the corpus and the elementary pairs beside Open CASCADE and SISL, on one thread
    #[arg(long)]
    peers: bool,
    /// Measure how the cost grows with threads, tolerance and size
    #[arg(long)]
    scaling: bool,
    /// The folder that holds corpus/ and files/
    #[arg(long, default_value_os_t = workspace::root().join("../shared"))]
    shared: PathBuf,
    /// The seconds that one run of any program may take
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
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

/// The last result of several runs, and the least time of one in seconds. The peers' drivers repeat by the same rule.
fn least_time<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    const RUNS: usize = 5;
    const ENOUGH_SECONDS: f64 = 0.5;
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let result = work();
        times.push(start.elapsed().as_secs_f64());
        if times.len() == RUNS || times.iter().sum::<f64>() >= ENOUGH_SECONDS {
            return (result, times.into_iter().fold(f64::INFINITY, f64::min));
        }
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
