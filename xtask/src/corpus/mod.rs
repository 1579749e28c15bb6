//! `cargo xtask corpus`: the problems of `examples/corpus` against their known answers and the soak's oracle.

pub mod case;
#[cfg(test)]
mod tests;

use crate::Result;
use crate::random::Random;
use crate::soak::case::{Case as Pair, Task};
use crate::soak::model::Model;
use crate::soak::oracle::Oracle;
use case::{Case, Counts};
use certisect::{Intersection, Options};
use serde::Deserialize;
use serde_json::Value;
use std::time::Duration;

/// The groups that must meet all that they expect.
const MET: [&str; 10] =
    ["transversal", "cad", "singular", "elementary", "mixed", "points", "reported", "claims", "contacts", "offsets"];
/// The groups that may fall short, but may claim nothing false.
const UNMET: [&str; 1] = ["faults"];

#[derive(clap::Args)]
pub struct Args {
    /// Run only the cases GROUP/NAME that contain one of these
    filter: Vec<String>,
    /// The seconds after which a case is stopped
    #[arg(long, default_value_t = 10)]
    time_limit: u32,
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Right,
    /// Honest, but less than is expected.
    Short(String),
    False(String),
}

pub fn run(args: Args) -> Result {
    let (cases, mut failures) = (case::cases(&[&MET[..], &UNMET].concat(), &args.filter)?, 0);
    for case in &cases {
        let verdict = judge(case, &case.problem.options().time_limit(Duration::from_secs(args.time_limit.into())))?;
        println!("{}: {verdict:?}", case.name);
        failures += usize::from(fails(case, &verdict));
    }
    match failures {
        0 if cases.is_empty() => Err("no case passes the filter".into()),
        0 => Ok(()),
        _ => Err(format!("{failures} cases failed").into()),
    }
}

fn fails(case: &Case, verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::False(_)) || (*verdict != Verdict::Right && MET.contains(&case.group))
}

fn judge(case: &Case, options: &Options) -> Result<Verdict> {
    let Some(expected) = case.expect.distance else {
        return Ok(judge_intersection(case, &intersect(case, options)?));
    };
    let Some(found) = certisect::distance(case.problem.a(), case.problem.b().unwrap_or_default(), options)? else {
        return Ok(Verdict::Short("no distance".to_string()));
    };
    let pair = Pair { task: Task::Distance, ..pairs(case).swap_remove(0).1 };
    // The expected distance is that of the shapes before their numbers were rounded.
    let encloses = found.lower() - 1e-12 <= expected && expected <= found.upper() + 1e-12;
    Ok(match Oracle::new(&pair).refute_distance(&found, &mut Random::new(0)) {
        Err(claim) => Verdict::False(claim),
        Ok(()) if !encloses => Verdict::False(format!("the enclosure misses {expected}")),
        Ok(()) => found.unresolved().map_or(Verdict::Right, |reason| Verdict::Short(reason.to_string())),
    })
}

fn intersect(case: &Case, options: &Options) -> Result<Intersection> {
    Ok(match case.problem.b() {
        Some(b) => certisect::intersect(case.problem.a(), b, options),
        None => certisect::self_intersect(case.problem.a(), options),
    }?)
}

fn judge_intersection(case: &Case, result: &Intersection) -> Verdict {
    for (indices, pair) in pairs(case) {
        let oracle = Oracle::new(&pair).for_items_of(indices).with_overshoot(case.expect.overshoot);
        if let Err(claim) = oracle.refute(result, &mut Random::new(0)) {
            return Verdict::False(claim);
        }
    }
    let shortfall = case.shortfall(result).filter(|&word| word == "unresolved" || case.json.get("expect").is_some());
    shortfall.map_or(Verdict::Right, |word| Verdict::Short(format!("{word}, with {:?}", Counts::of(result))))
}

/// Each pair of shapes that may meet, as the oracle takes it, and their indices.
fn pairs(case: &Case) -> Vec<([usize; 2], Pair)> {
    let models = |side: &Value| -> Vec<Model> {
        side.as_array().map_or(std::slice::from_ref(side), Vec::as_slice).iter().map(Model::read).collect()
    };
    let (a, b) = (models(&case.json["a"]), case.json.get("b").map(models));
    let mut pairs = Vec::new();
    for (i, first) in a.iter().enumerate() {
        for (j, second) in b.as_ref().unwrap_or(&a).iter().enumerate().filter(|&(j, _)| b.is_some() || i <= j) {
            let ranges = Vec::<[f64; 2]>::deserialize(&case.json["box"]).ok();
            let pair = Pair {
                task: if b.is_none() && i == j { Task::SelfIntersect } else { Task::Intersect },
                shapes: [first.clone(), second.clone()],
                tolerance: case.tolerance(),
                size: case.expect.size,
                // A planar box holds the plane z = 0.
                window: ranges.map(|ranges| std::array::from_fn(|k| *ranges.get(k).unwrap_or(&[-1.0, 1.0]))),
                blur: case.expect.oracle_error,
                counts: None,
                planted: Vec::new(),
            };
            pairs.push(([i, j], pair));
        }
    }
    pairs
}
