//! Development tasks: `cargo xtask --help`. Each task is a module.

mod bench;
mod clashes;
mod conformance;
mod corpus;
mod layout;
mod nearest;
mod package;
mod pairs;
mod plates;
mod random;
mod reproduce;
mod sections;
mod soak;
mod timing;
mod trees;
mod workspace;

use clap::Parser;
use std::process::ExitCode;

/// What a task returns.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Development tasks
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Run the benchmarks
    Bench(bench::Args),
    /// Time clash checks of assemblies, beside Open CASCADE and as they grow
    Clashes(clashes::Args),
    /// Run the IEEE 1788 test vectors on the interval crate
    Conformance(conformance::Args),
    /// Judge the problems of examples/corpus
    Corpus(corpus::Args),
    /// Time plane sections of CAD files beside Open CASCADE
    Sections(sections::Args),
    /// Time the curves or the Booleans of pairs of solids beside Open CASCADE
    Pairs(pairs::Args),
    /// Package the crates, then install and use them outside the checkout
    Package(package::Args),
    /// Time the drilling of plates with more and more holes
    Plates,
    /// Run the examples of Mukundan's thesis, and compare with its tables
    Reproduce(reproduce::Args),
    /// Hold the results of seeded random cases against an oracle
    Soak(soak::Args),
    /// Hold random trees of Boolean operations against their primitives
    Trees(trees::Args),
    /// Print the lines of code of each part of the trusted core, without comments and tests
    TrustedCore,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench::run(args),
        Task::Clashes(args) => clashes::run(args),
        Task::Conformance(args) => conformance::run(args),
        Task::Corpus(args) => corpus::run(args),
        Task::Sections(args) => sections::run(args),
        Task::Pairs(args) => pairs::run(args),
        Task::Package(args) => package::run(args),
        Task::Plates => plates::run(),
        Task::Reproduce(args) => reproduce::run(args),
        Task::Soak(args) => soak::run(args),
        Task::Trees(args) => trees::run(args),
        Task::TrustedCore => layout::print_trusted_core(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
