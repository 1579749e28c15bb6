//! `cargo xtask bench --scaling`: how the cost grows with threads, tolerance and size.

use super::Args;
use super::pair::pairs;
use crate::random::Random;
use crate::timing::{geometric_mean, least_time};
use crate::{Result, workspace};
use certisect::{Elementary, Frame, NurbsSurface, Options, Shapes};
use std::ffi::OsStr;
use std::process::Command;

const TOLERANCE: f64 = 1e-6;
/// Many crossings, a tangential circle, a branch point, and an overlap.
const HARD_PAIRS: [&str; 4] = ["terrain-50", "ball-in-pipe", "singular/viviani", "edited-copy"];
/// The distance between a terrain's control points, and their largest height.
const PITCH: f64 = 0.04;
const HEIGHT: f64 = 0.03;

pub fn run(args: &Args) -> Result {
    println!("| Measurement | Before | After | Ratio |\n|---|--:|--:|--:|");
    let row = |name: &str, unit: &str, before: f64, after: f64| {
        let (ratio, word) =
            if name.contains("threads") { (before / after, "faster") } else { (after / before, "as much") };
        println!("| {name} | {before:.2} {unit} | {after:.2} {unit} | {ratio:.2} times {word} |");
    };
    let small = terrains(50)?;
    for pair in pairs(&["transversal", "singular", "contacts"], &HARD_PAIRS.map(String::from))? {
        let ([a, b], name) = (&pair.surfaces, format!("{}, one thread and two threads", pair.case.name));
        row(&name, "ms", milliseconds(a, b, 1)?, milliseconds(a, b, 2)?);
    }
    let plane = |i: u32| Ok(Elementary::plane(Frame::new([0.047 * f64::from(i) - 0.93, 0.0, 0.0], [1.0, 0.1, 0.2])?));
    let planes = (0..40).map(plane).collect::<Result<Vec<_>>>()?;
    row(
        "40 sections of a terrain, one thread and two threads",
        "ms",
        milliseconds(&small[0], &planes, 1)?,
        milliseconds(&small[0], &planes, 2)?,
    );
    let files = args.files.clone().or_else(|| Some(args.shared.as_ref()?.join("files")));
    if let Some(hull) = files.map(|files| files.join("kcs_hull.iges")) {
        match stations(hull.as_ref(), 1).and_then(|one| Ok((one, stations(hull.as_ref(), 2)?))) {
            Ok((one, two)) => row("40 sections of a ship's hull, one thread and two threads", "ms", one, two),
            Err(error) => eprintln!("warning: the hull is left out: {error}"),
        }
    }

    let side = usize::from(args.terrain);
    let [few, many] = [cost(50)?, cost(side)?];
    row(&format!("Terrains of 50 by 50 and {side} by {side}, time"), "ms", few[0], many[0]);
    row(&format!("Terrains of 50 by 50 and {side} by {side}, peak memory"), "MB", few[1], many[1]);

    let (mut coarse, mut fine, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
    for pair in pairs(&["transversal"], &args.filter)? {
        match [1.0, 1e-3].map(|factor| pair.time(factor, args.timeout).ok().filter(|(result, _)| result.is_complete()))
        {
            [Some((_, before)), Some((_, after))] => {
                coarse.push(before * 1e3);
                fine.push(after * 1e3);
            }
            _ => left_out.push(pair.case.name),
        }
    }
    if !coarse.is_empty() {
        let name = format!("A tolerance 1000 times finer, geometric mean of {} transversal cases", coarse.len());
        row(&name, "ms", geometric_mean(&coarse), geometric_mean(&fine));
    }
    if !left_out.is_empty() {
        println!("\nLeft out, because a tolerance is refused or leaves something unresolved: {}", left_out.join(", "));
    }
    Ok(())
}

fn options(threads: usize) -> Options {
    Options::new().tolerance(TOLERANCE).threads(threads).time_limit(std::time::Duration::from_secs(60))
}

/// The least time of an intersection.
fn milliseconds(a: &impl Shapes, b: &impl Shapes, threads: usize) -> Result<f64> {
    let options = options(threads);
    let (result, seconds) = least_time(|| certisect::intersect(a, b, &options));
    if !result?.is_complete() {
        eprintln!("warning: the next row has something unresolved");
    }
    Ok(seconds * 1e3)
}

/// Two random bicubic terrains, one turned against the other. Their spans are alike at every `side`.
fn terrains(side: usize) -> Result<[NurbsSurface; 2]> {
    let mut random = Random::new(1);
    let mut terrain = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let points = (0..side * side).map(|index| {
            let [x, y] = [index / side, index % side].map(|i| PITCH * (i as f64 - 0.5 * (side - 1) as f64));
            [x * cos - y * sin, x * sin + y * cos, random.between(-HEIGHT, HEIGHT)]
        });
        let knots: Vec<f64> = (0..side + 4).map(|i| (i.clamp(3, side) - 3) as f64 / (side - 3) as f64).collect();
        NurbsSurface::from_flat([3, 3], [knots.clone(), knots], [side; 2], points.collect(), None)
    };
    Ok([terrain(0.0)?, terrain(0.4)?])
}

/// The least time that the program reports for a stack of stations along x.
fn stations(file: &OsStr, threads: usize) -> Result<f64> {
    let certisect = |command: &str, arguments: &[String]| -> Result<serde_json::Value> {
        let mut cargo = workspace::cargo();
        cargo.args(["run", "--quiet", "--release", "--", command, "--json"]).arg(file).args(arguments);
        Ok(serde_json::from_str(&workspace::output(&mut cargo)?)?)
    };
    let [lo, hi]: [f64; 2] = serde_json::from_value(certisect("info", &[])?["a"]["extent"][0].take())?;
    let spacing = (hi - lo) / 41.0;
    let plane = format!("--plane={},0,0,1,0,0", lo + spacing);
    let arguments = [plane, "--count=40".to_string(), format!("--spacing={spacing}"), format!("--threads={threads}")];
    let mut least = f64::INFINITY;
    for _ in 0..5 {
        least = least.min(certisect("section", &arguments)?["seconds"].as_f64().ok_or("the result has no time")?);
    }
    Ok(least * 1e3)
}

/// The least milliseconds and megabytes of five processes that do nothing else.
///
/// Repeated in one process, only the small terrain would find its memory still mapped from the last run.
fn cost(side: usize) -> Result<[f64; 2]> {
    let mut least = [f64::INFINITY; 2];
    for _ in 0..5 {
        let mut command = Command::new(std::env::current_exe()?);
        let output = workspace::output(command.args(["bench", "--cost-of", &side.to_string()]))?;
        for (least, figure) in least.iter_mut().zip(output.split_whitespace()) {
            *least = least.min(figure.parse()?);
        }
    }
    Ok(least)
}

pub fn print_cost(side: usize) -> Result {
    let ([a, b], options) = (terrains(side)?, options(1));
    let start = std::time::Instant::now();
    let result = certisect::intersect(&a, &b, &options)?;
    println!("{}", start.elapsed().as_secs_f64() * 1e3);
    if !result.is_complete() {
        return Err("the terrains leave something unresolved".into());
    }
    println!("{}", crate::timing::peak_megabytes()?);
    Ok(())
}
