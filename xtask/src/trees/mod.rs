//! `cargo xtask trees`: random trees of Boolean operations, held against their primitives and the set identities.

mod primitive;

use crate::Result;
use crate::random::Random;
use certisect::Options;
use certisect::boolean::{BooleanError, Outcome, common, difference, union};
use certisect::interval::Interval;
use certisect::io::{read_assembly, write_step};
use certisect::solid::{Location, Solid};
use primitive::Primitive;
use rayon::prelude::*;
use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const MOST_PRIMITIVES: usize = 8;
/// The points that are tried in the box of each primitive.
const POINTS: usize = 12;
const TIME_LIMIT: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub struct Args {
    /// The number of trees; those with even seeds are on the grid of whole numbers
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// The seed of the first tree; each further tree takes the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only these seeds
    #[arg(long, value_delimiter = ',')]
    only: Vec<u64>,
    /// Also write each result as STEP to this folder, and read it back
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Union,
    Difference,
    Common,
}

enum Tree {
    Leaf(Primitive),
    Node(Operation, Box<[Tree; 2]>),
}

enum Fault {
    Refused(String),
    Wrong(String),
}

impl From<BooleanError> for Fault {
    fn from(error: BooleanError) -> Self {
        Self::Refused(error.to_string())
    }
}

impl Operation {
    fn apply(self, [a, b]: &[Vec<Solid>; 2]) -> std::result::Result<Outcome, BooleanError> {
        let options = Options::new().time_limit(TIME_LIMIT);
        match self {
            Self::Union => union(a, b, &options),
            Self::Difference => difference(a, b, &options),
            Self::Common => common(a, b, &options),
        }
    }
}

impl Tree {
    fn draw(random: &mut Random, primitives: usize, is_on_grid: bool) -> Self {
        if primitives == 1 {
            return Self::Leaf(Primitive::draw(random, is_on_grid));
        }
        let (first, operation) = (1 + random.below(primitives - 1), random.below(5) / 2);
        let branches = [first, primitives - first].map(|count| Self::draw(random, count, is_on_grid));
        Self::Node([Operation::Union, Operation::Difference, Operation::Common][operation], Box::new(branches))
    }

    fn solids(&self) -> std::result::Result<Vec<Solid>, BooleanError> {
        match self {
            Self::Leaf(primitive) => Ok(vec![primitive.solid()?]),
            Self::Node(operation, branches) => {
                Ok(operation.apply(&[branches[0].solids()?, branches[1].solids()?])?.solids().to_vec())
            }
        }
    }

    fn primitives(&self) -> Vec<&Primitive> {
        match self {
            Self::Leaf(primitive) => vec![primitive],
            Self::Node(_, branches) => branches.iter().flat_map(Self::primitives).collect(),
        }
    }

    fn holds(&self, point: [f64; 3]) -> bool {
        match self {
            Self::Leaf(primitive) => primitive.level(point) < 0.0,
            Self::Node(Operation::Union, branches) => branches[0].holds(point) || branches[1].holds(point),
            Self::Node(Operation::Difference, branches) => branches[0].holds(point) && !branches[1].holds(point),
            Self::Node(Operation::Common, branches) => branches[0].holds(point) && branches[1].holds(point),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(primitive) => primitive.fmt(out),
            Self::Node(operation, branches) => write!(out, "{operation:?}({}; {})", branches[0], branches[1]),
        }
    }
}

fn draw(seed: u64) -> (Tree, Random) {
    let mut random = Random::new(seed);
    let primitives = 2 + random.below(MOST_PRIMITIVES - 1);
    (Tree::draw(&mut random, primitives, seed.is_multiple_of(2)), random)
}

fn volume(solids: &[Solid]) -> Interval {
    solids.iter().fold(Interval::ZERO, |sum, solid| sum + solid.measures().volume())
}

/// The last operation is done in all three ways, for the identities. Returns the solids of the tree's own.
fn check(seed: u64) -> std::result::Result<Vec<Solid>, Fault> {
    let (tree, mut random) = draw(seed);
    let Tree::Node(operation, branches) = &tree else { unreachable!("a tree has two primitives or more") };
    let operands = [branches[0].solids()?, branches[1].solids()?];
    let all = [
        Operation::Union.apply(&operands)?,
        Operation::Difference.apply(&operands)?,
        Operation::Common.apply(&operands)?,
    ];
    let ([a, b], [either, only_a, both]) =
        (operands.each_ref().map(|it| volume(it)), all.each_ref().map(|it| volume(it.solids())));
    for excess in [either + both - a - b, only_a + both - a] {
        if excess.mag() > 1e-3 * (a + b).lo().max(1.0) || excess.mig() > 1e-6 * (a + b).hi() {
            return Err(Fault::Wrong(format!("the volumes are off by {excess}")));
        }
    }
    let (outcome, primitives) = (&all[*operation as usize], tree.primitives());
    for primitive in &primitives {
        let ranges = primitive.solid()?.bounds().ranges();
        for point in (0..POINTS).map(|_| ranges.map(|[low, high]| random.between(low, high))) {
            let is_clear = primitives.iter().all(|primitive| primitive.level(point).abs() > outcome.error_bound());
            let places = outcome.solids().iter().map(|solid| solid.locate(point, &Options::new()));
            let count = places.filter(|place| *place == Ok(Location::Inside)).count();
            if is_clear && count != usize::from(tree.holds(point)) {
                return Err(Fault::Wrong(format!("{point:?} is in {count} solids")));
            }
        }
    }
    Ok(outcome.solids().to_vec())
}

/// Writes the solids, and fails unless the same ones are read back.
fn round_trip(solids: &[Solid], path: PathBuf) -> std::result::Result<(), Fault> {
    let (mut text, wrong) = (Vec::new(), |error: &dyn fmt::Display| Fault::Wrong(format!("as STEP: {error}")));
    write_step(solids, &mut text).and_then(|()| std::fs::write(path, &text)).map_err(|error| wrong(&error))?;
    if solids.is_empty() {
        return Ok(());
    }
    let file = read_assembly(&String::from_utf8_lossy(&text)).map_err(|error| wrong(&error))?;
    let (read, faces) =
        (file.assembly().solids(), |solids: &[Solid]| solids.iter().map(|it| it.faces().len()).collect::<Vec<_>>());
    let is_same =
        faces(read) == faces(solids) && (volume(read) - volume(solids)).mag() <= 1e-3 * volume(solids).hi().max(1.0);
    is_same.then_some(()).ok_or_else(|| {
        wrong(&format_args!(
            "{:?} faces and a volume of {}, not {:?} and {}",
            faces(read),
            volume(read),
            faces(solids),
            volume(solids)
        ))
    })
}

pub fn run(args: Args) -> Result {
    let seeds: Vec<u64> = if args.only.is_empty() { (args.seed..args.seed + args.count).collect() } else { args.only };
    let start = Instant::now();
    let trial = |&seed: &u64| {
        let save = |solids: Vec<Solid>| {
            args.save.iter().try_for_each(|folder| round_trip(&solids, folder.join(format!("{seed}.step"))))
        };
        let fault = check(seed).and_then(save).err()?;
        let (Fault::Refused(cause) | Fault::Wrong(cause)) = &fault;
        let is_wrong = matches!(fault, Fault::Wrong(_));
        println!("{seed} {}: {cause}\n  {}", if is_wrong { "WRONG" } else { "refused" }, draw(seed).0);
        Some(is_wrong)
    };
    let faults: Vec<bool> = seeds.par_iter().filter_map(trial).collect();
    let wrong = faults.iter().filter(|&&is_wrong| is_wrong).count();
    println!("{} trees in {:.0?}: {wrong} wrong, {} refused", seeds.len(), start.elapsed(), faults.len() - wrong);
    if wrong == 0 { Ok(()) } else { Err("some results are wrong".into()) }
}
