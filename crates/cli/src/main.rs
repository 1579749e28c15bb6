//! The certisect command-line program.

mod args;
mod cad;
mod commands;
mod distance;
mod failure;
mod info;
mod input;
mod output;
mod runtime;
mod solve;
mod summary;

use args::Command;
use clap::Parser;
use failure::{Failure, Status};
use std::process::ExitCode;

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
        Command::Solve(args) => solve::run(&args),
        Command::Info(args) => info::run(&args),
    }
}
