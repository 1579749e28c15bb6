//! The systems of `examples/solve`, from expressions to proved roots. `cargo bench --bench solve -- ratios` prints only
//! the table against IBEX.
#![allow(missing_docs)]

use certisect::expr::Expr;
use certisect::interval::Interval;
use certisect::solve::{Options, solve};
use criterion::Criterion;
use std::time::{Duration, Instant};

/// Each system, its number of roots, and the milliseconds recorded for IBEX 2.9 on one AMD EPYC core, without an LP solver
/// and at precision 1e-8. On the last it had found 3 roots when it was stopped.
const SYSTEMS: [(&str, usize, f64); 5] = [
    ("katsura-4", 12, 141.0),
    ("katsura-5", 16, 1712.0),
    ("chebyshev", 100, 1845.0),
    ("chebyshev-rotated", 50, 21_600.0),
    ("wilkinson", 20, 60_000.0),
];

/// Reads a system, and returns the call that solves it and checks the count.
fn solver(name: &str, count: usize) -> impl Fn() + use<> {
    let path = format!("{}/../examples/solve/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let file: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let strings = |key: &str| file[key].as_array().unwrap().iter().map(|item| item.as_str().unwrap());
    let names: Vec<_> = strings("unknowns").collect();
    let equations: Vec<_> = strings("equations").map(|text| Expr::parse(text, &names).unwrap()).collect();
    let ranges: Vec<[f64; 2]> = serde_json::from_value(file["box"].clone()).unwrap();
    let domain: Vec<_> = ranges.iter().map(|&[lo, hi]| Interval::new(lo, hi)).collect();
    move || {
        let solutions = solve(&equations, &domain, &Options::new()).unwrap();
        assert!(solutions.is_complete() && solutions.roots().iter().all(|root| root.is_unique()));
        assert_eq!(solutions.roots().len(), count);
    }
}

fn print_ratios() {
    println!("| System | Roots | ms | Recorded IBEX ms | Ratio |\n|---|---|---|---|---|");
    for (name, count, recorded) in SYSTEMS {
        let run = solver(name, count);
        let time = |_| {
            let start = Instant::now();
            run();
            start.elapsed().as_secs_f64() * 1e3
        };
        let least = (0..10).map(time).fold(f64::INFINITY, f64::min);
        println!("| {name} | {count} | {least:.2} | {recorded} | {:.0} |", recorded / least);
    }
}

fn main() {
    if std::env::args().any(|argument| argument == "ratios") {
        return print_ratios();
    }
    let quick = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    let mut criterion = quick.sample_size(10).configure_from_args();
    for (name, count, _) in SYSTEMS {
        let run = solver(name, count);
        criterion.bench_function(&format!("solve/{name}"), |bencher| bencher.iter(&run));
    }
}
