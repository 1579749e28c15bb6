//! `cargo xtask bench --peers`: the table of ratios.

use super::Args;
use super::judge::{self, RIGHT};
use super::pair::{Pair, pairs};
use super::peer::{Attempt, Peers};
use crate::Result;
use crate::timing::{Program, geometric_mean, median};

/// How one program did on one case.
struct Entry {
    verdict: &'static str,
    seconds: Option<f64>,
    control_points: usize,
}

impl Entry {
    fn is_right(&self) -> bool {
        self.verdict == RIGHT
    }

    fn cell(&self) -> String {
        let time = self.seconds.map_or(String::new(), |seconds| format!("{:.3}", seconds * 1e3));
        if self.is_right() { time } else { format!("{} {time}", self.verdict).trim_end().to_string() }
    }
}

struct Row {
    group: &'static str,
    ours: Entry,
    occt: Entry,
    sisl: Entry,
}

impl Row {
    /// How many times faster we are than the faster peer that is right.
    fn ratio(&self) -> Option<f64> {
        let right = [&self.occt, &self.sisl].into_iter().filter(|peer| peer.is_right());
        Some(right.filter_map(|peer| peer.seconds).reduce(f64::min)? / self.ours.seconds?)
            .filter(|_| self.ours.is_right())
    }

    /// Our control points and Open CASCADE's, where both are right.
    fn control_points(&self) -> Option<[usize; 2]> {
        (self.ours.is_right() && self.occt.is_right()).then_some([self.ours.control_points, self.occt.control_points])
    }
}

pub fn run(args: &Args) -> Result {
    let pairs = pairs(&["transversal", "cad", "singular", "elementary"], &args.filter)?;
    if pairs.is_empty() {
        return Err("no case passes the filter".into());
    }
    let (program, peers) = (Program::build()?, Peers::prepare(args.timeout)?);
    println!("Milliseconds on one thread, least of several runs; each of ours is a fresh process.");
    println!("A word marks an answer that is not right.\n");
    println!(
        "| {:40} | {:>19} | {:>19} | {:>19} | {:>7} | {:>23} |",
        "Case", "Certisect", "Open CASCADE", "SISL", "Ratio", "Control points, O.C.'s"
    );
    println!("|{:-<42}|{:->21}|{:->21}|{:->21}|{:->9}|{:->25}|", "", ":", ":", ":", ":", ":");
    let mut rows = Vec::new();
    for pair in &pairs {
        let row = measure(pair, &program, &peers, args.timeout)?;
        let ratio = row.ratio().map_or("-".to_string(), |ratio| format!("{ratio:.1}"));
        let points = row.control_points().map_or("-".to_string(), |[ours, occt]| format!("{ours}, {occt}"));
        println!(
            "| {:40} | {:>19} | {:>19} | {:>19} | {ratio:>7} | {points:>23} |",
            pair.case.name,
            row.ours.cell(),
            row.occt.cell(),
            row.sisl.cell()
        );
        rows.push(row);
    }

    println!(
        "\n| Group | Cases | Right: Certisect, Open CASCADE, SISL | Ratio, geometric mean | Median | Least | Control points, Open CASCADE's | Cases with more |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for rows in rows.chunk_by(|a, b| a.group == b.group) {
        let right = |entry: fn(&Row) -> &Entry| rows.iter().filter(|row| entry(row).is_right()).count();
        let right = format!("{}, {}, {}", right(|row| &row.ours), right(|row| &row.occt), right(|row| &row.sisl));
        let ratios: Vec<_> = rows.iter().filter_map(Row::ratio).collect();
        let mean = match ratios.iter().copied().reduce(f64::min) {
            Some(least) => {
                format!("{:.1} over {} | {:.1} | {least:.1}", geometric_mean(&ratios), ratios.len(), median(&ratios))
            }
            None => "- | - | -".to_string(),
        };
        let points: Vec<_> = rows.iter().filter_map(Row::control_points).collect();
        let [ours, occt] = [0, 1].map(|side| points.iter().map(|pair| pair[side]).sum::<usize>());
        let more = points.iter().filter(|[ours, occt]| ours > occt).count();
        println!(
            "| {} | {} | {right} | {mean} | {ours}, {occt} | {more} of {} |",
            rows[0].group,
            rows.len(),
            points.len()
        );
    }
    Ok(())
}

fn measure(pair: &Pair, program: &Program, peers: &Peers, timeout: u32) -> Result<Row> {
    let (case, (result, _)) = (&pair.case, pair.time(1.0, timeout)?);
    let files = std::slice::from_ref(&case.path);
    let seconds = result.is_complete().then(|| program.cold_seconds(&["intersect"], files)).transpose()?;
    let segments = result.curves().iter().flat_map(|curve| curve.segments());
    let control_points = segments.map(|segment| segment.curve().control_points().len()).sum();
    let ours = Entry { verdict: case.shortfall(&result).unwrap_or(RIGHT), seconds, control_points };
    let reference = ours.is_right().then_some(&result);
    let entry = |attempt: Attempt| match attempt {
        Ok(answer) => Entry {
            verdict: judge::peer(case, &answer, reference),
            seconds: Some(answer.seconds),
            control_points: answer.control_points(),
        },
        Err(verdict) => Entry { verdict, seconds: None, control_points: 0 },
    };
    Ok(Row { group: case.group, occt: entry(peers.occt(case)?), sisl: entry(peers.sisl(pair)?), ours })
}
