//! Runs the ITF1788 test vectors for every operation that the interval crate offers, and prints a Markdown table.

use crate::{Result, workspace};
use certisect_interval::Interval;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

/// The operations that may miss the tightest bounds, and by how many ulps. All others must be exact.
const ACCURATE: [&str; 14] =
    ["pown", "pow", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"];
const MAX_ULPS: u64 = 4;

#[derive(clap::Args)]
pub struct Args {
    /// The folder that holds the .itl files
    folder: PathBuf,
}

pub fn run(args: Args) -> Result {
    let mut report = Report::default();
    for path in workspace::files(&args.folder, "itl")? {
        let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        report.run_file(&path.display().to_string(), &text);
    }
    report.print();
    match report.failures.len() {
        0 if report.tallies.is_empty() => Err(format!("{} holds no test vectors", args.folder.display()).into()),
        0 => Ok(()),
        count => Err(format!("{count} vectors failed:\n{}", report.failures.join("\n")).into()),
    }
}

#[derive(Default)]
struct Tally {
    vectors: usize,
    enclosed: usize,
    tightest: usize,
    worst_ulps: u64,
}

#[derive(Default)]
struct Report {
    tallies: BTreeMap<String, Tally>,
    not_offered: BTreeSet<String>,
    decorated: usize,
    failures: Vec<String>,
}

impl Report {
    fn run_file(&mut self, name: &str, text: &str) {
        let mut in_comment = false;
        for (index, line) in text.lines().enumerate() {
            in_comment |= line.contains("/*");
            let code = if in_comment { "" } else { line.split("//").next().unwrap_or("").trim() };
            in_comment &= !line.contains("*/");
            if let Some((call, expected)) = code.trim_end_matches(';').split_once('=')
                && let Err(error) = self.run_vector(call, expected)
            {
                self.failures.push(format!("{name}:{}: {code} {error}", index + 1));
            }
        }
    }

    fn run_vector(&mut self, call: &str, expected: &str) -> Result {
        if [call, expected].iter().any(|side| side.contains("]_") || side.contains("[nai]")) {
            self.decorated += 1;
            return Ok(());
        }
        let (operation, operands) = call.split_once(' ').ok_or("has no operands")?;
        let Some(results) = evaluate(operation, &values(operands)?) else {
            self.not_offered.insert(operation.to_owned());
            return Ok(());
        };
        let expected = values(expected)?;
        let excesses = results.iter().zip(&expected).map(|(result, expected)| excess(*result, *expected));
        let ulps = excesses.collect::<Option<Vec<_>>>().filter(|_| results.len() == expected.len());
        let tally = self.tallies.entry(operation.to_owned()).or_default();
        tally.vectors += 1;
        let ulps = ulps.and_then(|ulps| ulps.into_iter().max()).ok_or_else(|| format!("is wrong: {results:?}"))?;
        tally.enclosed += 1;
        tally.tightest += usize::from(ulps == 0);
        tally.worst_ulps = tally.worst_ulps.max(ulps);
        let allowed = if ACCURATE.contains(&operation) { MAX_ULPS } else { 0 };
        if ulps <= allowed { Ok(()) } else { Err(format!("is {ulps} ulps too wide: {results:?}").into()) }
    }

    fn print(&self) {
        println!("| Operation | Vectors | Correct | Tightest | Worst excess, ulps |\n|---|--:|--:|--:|--:|");
        for (operation, Tally { vectors, enclosed, tightest, worst_ulps }) in &self.tallies {
            println!("| `{operation}` | {vectors} | {enclosed} | {tightest} | {worst_ulps} |");
        }
        let vectors: usize = self.tallies.values().map(|tally| tally.vectors).sum();
        println!("\n{vectors} vectors run, {} failed, {} decorated ones skipped.", self.failures.len(), self.decorated);
        println!("Not offered: {}.", Vec::from_iter(self.not_offered.iter().cloned()).join(", "));
    }
}

#[derive(Clone, Copy, Debug)]
enum Value {
    Set(Interval),
    Number(f64),
    Truth(bool),
}

/// How many ulps a result is wider than expected, or `None` if it is wrong.
fn excess(result: Value, expected: Value) -> Option<u64> {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    match (result, expected) {
        (Value::Set(result), Value::Set(expected)) => expected.is_subset(result).then(|| {
            rank(result.lo()).abs_diff(rank(expected.lo())).max(rank(result.hi()).abs_diff(rank(expected.hi())))
        }),
        (Value::Number(a), Value::Number(b)) => (a == b || (a.is_nan() && b.is_nan())).then_some(0),
        (Value::Truth(a), Value::Truth(b)) => (a == b).then_some(0),
        _ => None,
    }
}

fn values(text: &str) -> Result<Vec<Value>> {
    let (mut rest, mut values) = (text.trim(), Vec::new());
    while !rest.is_empty() {
        let end = if rest.starts_with('[') { rest.find(']').map(|at| at + 1) } else { rest.find(' ') };
        let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
        values.push(match word.trim_matches(['[', ']']).split_once(',') {
            Some((lo, hi)) => Value::Set(Interval::try_new(number(lo)?, number(hi)?)?),
            None if word.starts_with('[') => Value::Set(word.parse()?),
            None => word.parse().map(Value::Truth).or_else(|_| number(word).map(Value::Number))?,
        });
        rest = after.trim_start();
    }
    Ok(values)
}

/// A number in these files stands for the nearest float, as in the C++ tests that they came from.
fn number(text: &str) -> Result<f64> {
    if let Ok(number) = text.trim().parse() {
        return Ok(number);
    }
    let hexadecimal: Interval = text.parse()?;
    if hexadecimal.is_point() {
        return Ok(hexadecimal.lo());
    }
    // The digits, read as an integer, round to the same significand as the number.
    let digits = text.split(['x', 'X', 'p', 'P']).nth(1).unwrap_or("").replace('.', "");
    let rounded = u128::from_str_radix(&digits, 16)? as f64;
    let nearest =
        [hexadecimal.lo(), hexadecimal.hi()].into_iter().find(|bound| bound.to_bits() << 12 == rounded.to_bits() << 12);
    Ok(nearest.ok_or("has a number outside the range of floats")?)
}

fn evaluate(operation: &str, operands: &[Value]) -> Option<Vec<Value>> {
    use Value::{Number, Set, Truth};
    Some(vec![match (operation, operands) {
        ("pos", &[Set(x)]) => Set(x),
        ("neg", &[Set(x)]) => Set(-x),
        ("add", &[Set(x), Set(y)]) => Set(x + y),
        ("sub", &[Set(x), Set(y)]) => Set(x - y),
        ("mul", &[Set(x), Set(y)]) => Set(x * y),
        ("div", &[Set(x), Set(y)]) => Set(x / y),
        ("recip", &[Set(x)]) => Set(x.recip()),
        ("sqr", &[Set(x)]) => Set(x.sqr()),
        ("sqrt", &[Set(x)]) => Set(x.sqrt()),
        ("abs", &[Set(x)]) => Set(x.abs()),
        ("min", &[Set(x), Set(y)]) => Set(x.min(y)),
        ("max", &[Set(x), Set(y)]) => Set(x.max(y)),
        ("pown", &[Set(x), Number(n)]) => Set(x.powi(n as i32)),
        ("pow", &[Set(x), Set(y)]) => Set(x.pow(y)),
        ("exp", &[Set(x)]) => Set(x.exp()),
        ("log", &[Set(x)]) => Set(x.log()),
        ("sin", &[Set(x)]) => Set(x.sin()),
        ("cos", &[Set(x)]) => Set(x.cos()),
        ("tan", &[Set(x)]) => Set(x.tan()),
        ("asin", &[Set(x)]) => Set(x.asin()),
        ("acos", &[Set(x)]) => Set(x.acos()),
        ("atan", &[Set(x)]) => Set(x.atan()),
        ("atan2", &[Set(y), Set(x)]) => Set(y.atan2(x)),
        ("sinh", &[Set(x)]) => Set(x.sinh()),
        ("cosh", &[Set(x)]) => Set(x.cosh()),
        ("tanh", &[Set(x)]) => Set(x.tanh()),
        ("intersection", &[Set(x), Set(y)]) => Set(x.intersection(y)),
        ("convexHull", &[Set(x), Set(y)]) => Set(x.hull(y)),
        ("inf", &[Set(x)]) => Number(x.lo()),
        ("sup", &[Set(x)]) => Number(x.hi()),
        ("mid", &[Set(x)]) => Number(x.mid()),
        ("rad", &[Set(x)]) => Number(x.rad()),
        ("wid", &[Set(x)]) => Number(x.width()),
        ("mag", &[Set(x)]) => Number(x.mag()),
        ("mig", &[Set(x)]) => Number(x.mig()),
        ("isEmpty", &[Set(x)]) => Truth(x.is_empty()),
        ("isEntire", &[Set(x)]) => Truth(x.is_entire()),
        ("isCommonInterval", &[Set(x)]) => Truth(x.is_finite()),
        ("equal", &[Set(x), Set(y)]) => Truth(x == y),
        ("subset", &[Set(x), Set(y)]) => Truth(x.is_subset(y)),
        ("interior", &[Set(x), Set(y)]) => Truth(x.is_interior(y)),
        ("disjoint", &[Set(x), Set(y)]) => Truth(x.is_disjoint(y)),
        ("less", &[Set(x), Set(y)]) => Truth(x.less(y)),
        ("strictLess", &[Set(x), Set(y)]) => Truth(x.strictly_less(y)),
        ("precedes", &[Set(x), Set(y)]) => Truth(x.precedes(y)),
        ("strictPrecedes", &[Set(x), Set(y)]) => Truth(x.strictly_precedes(y)),
        ("midRad", &[Set(x)]) => return Some(vec![Number(x.mid()), Number(x.rad())]),
        _ => return None,
    }])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_wide_and_unreadable_vectors_fail() {
        let text = "/* add [1,1] [1,1] = [0,0];\n*/\nadd [1,2] [0x1p0,infinity] = [2,infinity]; // right\n\
                    add [1,2] [1,2] = [2,5];\nadd [1,2] [1,2] = [2,3];\nmid [1,3] = two;\n\
                    add [1,2]_com [1,2]_com = [2,4]_com;\nfloor [1,2] = [1,2];";
        let mut report = Report::default();
        report.run_file("file", text);
        let places: Vec<_> = report.failures.iter().map(|failure| &failure[..6]).collect();
        assert_eq!(places, ["file:4", "file:5", "file:6"]);
        assert_eq!((report.tallies["add"].tightest, report.decorated, report.not_offered.len()), (1, 1, 1));
    }
}
