//! `cargo xtask bench`.

use crate::{Result, workspace};

#[derive(clap::Args)]
pub struct Args {
    /// Run only the benchmarks whose names contain this
    filter: Option<String>,
}

pub fn run(args: Args) -> Result {
    workspace::run(workspace::cargo().args(["bench", "--package", "certisect-benches", "--"]).args(args.filter))
}
