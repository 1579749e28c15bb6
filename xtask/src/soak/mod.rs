//! `cargo xtask soak`: seeded random cases against an oracle.

mod agreement;
pub mod case;
mod draw;
pub mod model;
pub mod oracle;
#[cfg(test)]
mod tests;
mod trial;

use crate::Result;
use certisect::Method;
use clap::ValueEnum;
use draw::Kind;
use rayon::ThreadPool;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use trial::{Failure, Fault, Patience, Trial};

#[derive(clap::Args)]
pub struct Args {
    /// The number of cases
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// The seed of the first case; each further case takes the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only these kinds of case, in turn [default: all]
    #[arg(long, value_enum, value_delimiter = ',')]
    kind: Vec<Kind>,
    /// The methods that pairs of surfaces are also solved by, and held against the default one
    #[arg(long, value_enum, value_delimiter = ',', num_args = 0.., default_values = ["subdivision", "ode"])]
    against: Vec<Rival>,
    /// The seconds after which a case is stopped
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    /// The milliseconds by which a run may pass its time limit
    #[arg(long, default_value_t = 200)]
    grace: u32,
    /// The number of cases at a time [default: one for each core]
    #[arg(long)]
    threads: Option<std::num::NonZero<usize>>,
    /// Write the problem of each failure to this folder instead of printing it
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rival {
    Subdivision,
    Ode,
}

pub fn run(args: Args) -> Result {
    let method = |rival: &Rival| match rival {
        Rival::Subdivision => Method::Subdivision,
        Rival::Ode => Method::Ode,
    };
    let rivals: &Vec<_> = &args.against.iter().map(method).collect();
    let kinds = if args.kind.is_empty() { Kind::value_variants() } else { &args.kind };
    let (limit, grace) = (Duration::from_secs(args.time_limit.into()), Duration::from_millis(args.grace.into()));
    let next = AtomicU64::new(0);
    let next_trial = || {
        let i = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&i| i < args.count)?;
        Some(Trial { kind: kinds[(i % kinds.len() as u64) as usize], seed: args.seed.wrapping_add(i) })
    };
    let (threads, start) = (args.threads.map_or_else(std::thread::available_parallelism, Ok)?.get(), Instant::now());
    let (mut tally, mut failures) = (BTreeMap::<String, [u64; 7]>::new(), 0);
    std::thread::scope(|scope| -> Result {
        let (sender, outcomes) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, threads) {
            scope.spawn(move || {
                let mut pool = one_thread();
                let mut trials = std::iter::from_fn(next_trial);
                trials.try_for_each(|trial| {
                    sender.send((trial, watch(trial, rivals.clone(), Patience { limit, grace }, &mut pool))).ok()
                })
            });
        }
        for (trial, outcome) in outcomes {
            let row = tally.entry(trial.name()).or_default();
            row[0] += 1;
            if let Err(failure) = outcome {
                row[1 + failure.fault as usize] += 1;
                failures += u64::from(trial.fails(failure.fault));
                report(trial, &failure, args.save.as_ref())?;
            }
        }
        Ok(())
    })?;

    println!("\n| Kind | Cases | False claims | Panics | Hangs | Out of time | Unresolved | Other topology |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (name, row) in &tally {
        println!("| {name} | {} |", row.map(|n| n.to_string()).join(" | "));
    }
    println!("\n{} cases in {:.0} s", args.count, start.elapsed().as_secs_f64());
    if failures == 0 { Ok(()) } else { Err(format!("{failures} cases failed").into()) }
}

/// A pool of its own keeps a case on one thread, so that the time limit measures that case alone.
fn one_thread() -> ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread can be started")
}

/// Runs a trial in the pool. One that does not return is left behind with its pool.
fn watch(
    trial: Trial,
    rivals: Vec<Method>,
    patience: Patience,
    pool: &mut ThreadPool,
) -> std::result::Result<(), Failure> {
    let (sender, outcome) = mpsc::channel();
    pool.spawn(move || drop(sender.send(trial.run(&rivals, patience))));
    // A trial has up to five runs, and the oracle takes some time too.
    outcome.recv_timeout(8 * (patience.limit + patience.grace)).unwrap_or_else(|_| {
        *pool = one_thread();
        let (text, problem) = ("the time limit was ignored".to_string(), trial.problem(&trial.case()));
        Err(Failure { fault: Fault::Hang, text, problem })
    })
}

fn report(trial: Trial, Failure { fault, text, problem }: &Failure, folder: Option<&PathBuf>) -> Result {
    println!("{fault:?}: --kind {} --seed {}: {text}", trial.name(), trial.seed);
    match folder {
        Some(folder) => {
            std::fs::create_dir_all(folder)?;
            std::fs::write(folder.join(format!("{}-{}.json", trial.name(), trial.seed)), problem)?;
        }
        None => println!("{problem}"),
    }
    Ok(())
}
