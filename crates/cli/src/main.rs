//! The certisect command-line program.

mod args;
mod boolean;
mod cad;
mod clash;
mod commands;
mod distance;
mod failure;
mod info;
mod input;
mod output;
mod runtime;
mod scene;
mod side;
mod solve;
mod summary;

use args::{Boolean, Clash, Imprint, Info, Pair, Section, Single, Split};
use clap::Parser;
use failure::{Failure, Status};
use std::process::ExitCode;

const AFTER_HELP: &str = "\
Files may be JSON, STEP, IGES or BPT; the format is found from the content.
Exit status: 0 complete, 3 finished but something is unresolved, 4 a finding that --fail-on names,
2 bad input or usage, 1 anything else.";

/// Intersect curves and surfaces, and prove the answer
#[derive(Parser)]
#[command(name = "certisect", version, after_help = AFTER_HELP)]
enum Command {
    /// Intersect two files, or "a" and "b" of one problem file
    Intersect(Pair),
    /// Find where a shape or a set of shapes meets itself
    SelfIntersect(Single),
    /// Enclose the least distance between two files, and show where it is
    Distance(Pair),
    /// Cut a file with a plane, or with a stack of planes
    Section(Section),
    /// Find the solids that overlap, touch, or are too near each other
    Clash(Clash),
    /// Unite the solids of two files, subtract them, or take their common part
    Boolean(Boolean),
    /// Cut solids into pieces by planes or by the faces of another file
    Split(Split),
    /// Cut the faces of solids where they meet, so that their meshes can conform
    Imprint(Imprint),
    /// Find all the roots of a system of equations in a box
    Solve(solve::Solve),
    /// Show what was read: shapes, units, extent, solids, anything skipped
    Info(Info),
}

fn main() -> ExitCode {
    // A panic has printed its message; it is "anything else" to the caller.
    match std::panic::catch_unwind(|| run(Command::parse())) {
        Ok(Ok(status)) => status.into(),
        Ok(Err(failure)) => failure.report(),
        Err(_) => ExitCode::FAILURE,
    }
}

fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Intersect(args) => commands::intersect(&args),
        Command::SelfIntersect(args) => commands::self_intersect(&args),
        Command::Distance(args) => distance::run(&args),
        Command::Section(args) => commands::section(&args),
        Command::Clash(args) => clash::run(&args),
        Command::Boolean(args) => boolean::combine(&args),
        Command::Split(args) => boolean::split(&args),
        Command::Imprint(args) => boolean::imprint(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Info(args) => info::run(&args),
    }
}
