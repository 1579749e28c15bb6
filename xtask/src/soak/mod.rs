//! `cargo xtask soak`: seeded random pairs against an oracle.

mod generate;
mod oracle;
mod spline;

use crate::Result;
use crate::random::Random;
use certisect::io::Problem;
use certisect::{Guarantee, Intersection, Reason};
use clap::ValueEnum;
use generate::{Kind, Pair};
use oracle::Oracle;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Args {
    /// The number of pairs
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// The seed of the first pair; each further pair takes the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only these kinds of pair, in turn [default: all]
    #[arg(long, value_enum, value_delimiter = ',')]
    kind: Vec<Kind>,
    /// The seconds after which a pair counts as a hang
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    /// The number of pairs at a time [default: one for each core]
    #[arg(long)]
    threads: Option<std::num::NonZero<usize>>,
    /// Write the problem of each failure to this folder instead of printing it
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
}

/// What is wrong with a result, from the worst on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    FalseClaim,
    Panic,
    Hang,
    Unresolved,
    /// Honest, but not the planted topology.
    Short,
}

type Verdict = std::result::Result<(), (Fault, String)>;

#[derive(Clone, Copy, PartialEq)]
struct Trial {
    kind: Kind,
    seed: u64,
}

impl Trial {
    fn name(self) -> String {
        self.kind.to_possible_value().map_or(String::new(), |value| value.get_name().to_string())
    }

    fn pair(self) -> Pair {
        generate::pair(self.kind, &mut Random::new(self.seed))
    }

    fn problem(self) -> String {
        self.pair().json(&format!("cargo xtask soak --kind {} --seed {} --count 1", self.name(), self.seed))
    }

    /// Runs the problem from its JSON, so that a printed failure is the very same problem.
    fn run(self, time_limit: Duration) -> Verdict {
        let problem = Problem::from_json(&self.problem()).expect("generated problems are valid");
        let options = problem.options().time_limit(time_limit);
        let solve = || certisect::intersect(problem.a(), problem.b().unwrap_or_default(), &options);
        match catch_unwind(AssertUnwindSafe(solve)) {
            Ok(result) => self.judge(&result.expect("generated options are valid")),
            Err(_) => Err((Fault::Panic, "the solver panicked".to_string())),
        }
    }

    fn judge(self, result: &Intersection) -> Verdict {
        let pair = self.pair();
        Oracle::new(&pair).refute(result, &mut Random::new(!self.seed)).map_err(|claim| (Fault::FalseClaim, claim))?;
        if let Some(region) = result.unresolved().first() {
            let late = result.unresolved().iter().any(|region| region.reason() == Reason::TimeLimit);
            let text = format!("{} regions, the first for {}", result.unresolved().len(), region.reason());
            return Err((if late { Fault::Hang } else { Fault::Unresolved }, text));
        }
        let closed = result.curves().iter().filter(|curve| curve.is_closed()).count();
        let found = [result.curves().len() - closed, closed, result.points().len()];
        match pair.counts {
            Some(planted) if planted != found || !result.overlaps().is_empty() => {
                let guarantees = result.curves().iter().map(|curve| curve.guarantee());
                let proved = result.points().is_empty()
                    && result.overlaps().is_empty()
                    && guarantees.max() != Some(Guarantee::Contact);
                let text = format!("open curves, closed curves and points are {found:?}, planted {planted:?}");
                Err((if proved { Fault::FalseClaim } else { Fault::Short }, text))
            }
            _ => Ok(()),
        }
    }

    /// Whether the fault fails the run. Only degenerate input may be left unresolved.
    fn fails(self, fault: Fault) -> bool {
        let generic = matches!(self.kind, Kind::Generic | Kind::Scaled | Kind::CurveSurface | Kind::CurveCurve);
        fault < Fault::Unresolved || generic
    }
}

pub fn run(args: Args) -> Result {
    let kinds = if args.kind.is_empty() { Kind::value_variants().to_vec() } else { args.kind.clone() };
    let (first, count, limit) = (args.seed, args.count, Duration::from_secs(args.time_limit.into()));
    let trial = move |i: u64| Trial { kind: kinds[(i % kinds.len() as u64) as usize], seed: first.wrapping_add(i) };
    let (next, (sender, verdicts)) = (Arc::new(AtomicU64::new(0)), mpsc::channel());
    for _ in 0..args.threads.map_or_else(std::thread::available_parallelism, Ok)?.get() {
        let (next, sender, trial) = (next.clone(), sender.clone(), trial.clone());
        // A pool of its own keeps each pair on one thread, so that the time limit measures that pair alone.
        rayon::ThreadPoolBuilder::new().num_threads(1).build()?.spawn(move || {
            for i in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&i| i < count) {
                let _ = sender.send((i, trial(i).run(limit)));
            }
        });
    }
    drop(sender);

    let (start, mut failures) = (Instant::now(), 0);
    let mut tally: BTreeMap<String, [u64; 6]> = BTreeMap::new();
    let mut record = |trial: Trial, verdict: Verdict| -> Result {
        let row = tally.entry(trial.name()).or_default();
        row[0] += 1;
        let Err((fault, text)) = verdict else { return Ok(()) };
        row[1 + fault as usize] += 1;
        failures += u64::from(trial.fails(fault));
        println!("{fault:?}: --kind {} --seed {}: {text}", trial.name(), trial.seed);
        match &args.save {
            Some(folder) => {
                std::fs::create_dir_all(folder)?;
                std::fs::write(folder.join(format!("{}-{}.json", trial.name(), trial.seed)), trial.problem())?;
            }
            None => println!("{}", trial.problem()),
        }
        Ok(())
    };
    let mut done = BTreeSet::new();
    while let Ok((i, verdict)) = verdicts.recv_timeout(3 * limit) {
        done.insert(i);
        record(trial(i), verdict)?;
    }
    for i in (0..next.load(Ordering::Relaxed).min(count)).filter(|i| !done.contains(i)) {
        record(trial(i), Err((Fault::Hang, "the time limit was ignored".to_string())))?;
    }

    println!(
        "\n| Kind | Pairs | False claims | Panics | Hangs | Unresolved | Other topology |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, row) in &tally {
        println!("| {name} | {} |", row.map(|n| n.to_string()).join(" | "));
    }
    println!("\n{} pairs in {:.0} s", done.len(), start.elapsed().as_secs_f64());
    if failures == 0 { Ok(()) } else { Err(format!("{failures} pairs failed").into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_run_has_no_failure() {
        for (seed, &kind) in (0..40).zip(Kind::value_variants().iter().cycle()) {
            let trial = Trial { kind, seed };
            if let Err((fault, text)) = trial.run(Duration::from_secs(120)) {
                assert!(!trial.fails(fault), "{fault:?}: {text}\n{}", trial.problem());
            }
        }
    }

    fn assert_passed(trials: &[(Kind, u64)]) {
        for &(kind, seed) in trials {
            let outcome = Trial { kind, seed }.run(Duration::from_secs(120));
            assert!(outcome.is_ok(), "{kind:?} {seed}: {outcome:?}");
        }
    }

    /// In each, a thin loop turns back at a crease, and its start lies beside a band on the other side of that.
    #[test]
    fn a_band_does_not_close_a_loop_across_a_crease() {
        assert_passed(&[
            (Kind::Generic, 60_517),
            (Kind::Generic, 81_597),
            (Kind::Scaled, 7668),
            (Kind::Scaled, 37_208),
        ]);
    }

    /// Its last link crosses the edge too slowly for an exact end.
    #[test]
    fn a_curve_stops_at_the_edge_of_its_surface() {
        assert_passed(&[(Kind::Repeated, 282_599)]);
    }

    #[test]
    fn a_tangential_curve_that_rounding_makes_broad_is_resolved() {
        assert_passed(&[(Kind::Tangent, 12_463)]);
    }

    #[test]
    fn the_oracle_is_not_misled_by_corners_or_near_misses() {
        assert_passed(&[(Kind::Generic, 18_257), (Kind::Repeated, 60_189), (Kind::Touch, 25_902)]);
    }

    #[test]
    fn the_oracle_refutes_a_bound_that_is_too_small_and_a_lost_curve() {
        let mut tried = 0;
        for trial in (0..10).map(|seed| Trial { kind: Kind::Generic, seed }) {
            let problem = Problem::from_json(&trial.problem()).unwrap();
            let result = certisect::intersect(problem.a(), problem.b().unwrap(), &problem.options()).unwrap();
            let Some(long) = result.curves().iter().position(|curve| curve.length() > 0.5) else { continue };
            let (mut boastful, mut lossy) = (result.clone(), result);
            boastful.parts_mut().curves[long].parts_mut().error_bound *= 1e-3;
            lossy.parts_mut().curves.remove(long);
            for doctored in [boastful, lossy] {
                assert!(matches!(trial.judge(&doctored), Err((Fault::FalseClaim, _))), "seed {}", trial.seed);
            }
            tried += 1;
        }
        assert!(tried >= 5);
    }

    #[test]
    fn the_oracle_refutes_an_empty_result_only_where_the_shapes_meet() {
        let refuted =
            |kind| (0..20).filter(|&seed| Trial { kind, seed }.judge(&Intersection::empty(1e-6)).is_err()).count();
        assert_eq!([Kind::NearMiss, Kind::Loop, Kind::Touch].map(refuted), [0, 20, 20]);
        for kind in [Kind::Generic, Kind::Scaled, Kind::Repeated, Kind::CurveSurface, Kind::CurveCurve] {
            assert!(refuted(kind) >= 5, "{kind:?}");
        }
    }
}
