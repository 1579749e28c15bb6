//! Branch and prune. With `--summary`: roots, boxes and least times.
#![allow(missing_docs)]

use std::time::{Duration, Instant};

use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_solver_newton::{ExprSystem, Search, Solutions};
use criterion::Criterion;

fn katsura(n: i32) -> Vec<Expr> {
    let u = |i: i32| if i.abs() <= n { Expr::variable(i.unsigned_abs() as usize) } else { Expr::constant(0.0) };
    // The sum of u(i) u(m − i) over all i, with equal terms collected.
    let term = |m: i32, i: i32| if 2 * i == m { u(i).powi(2) } else { 2.0 * u(i) * u(m - i) };
    let quadratics = (0..n).map(|m| ((m + 1) / 2..=n).map(|i| term(m, i)).sum::<Expr>() - u(m));
    quadratics.chain([u(0) + 2.0 * (1..=n).map(u).sum::<Expr>() - 1.0]).collect()
}

/// Moré's trigonometric function.
fn trigonometric(n: usize) -> Vec<Expr> {
    let cosines: Expr = (0..n).map(|i| Expr::variable(i).cos()).sum();
    let equation = |i: usize| {
        let x = Expr::variable(i);
        n as f64 - &cosines + (i + 1) as f64 * (1.0 - x.cos()) - x.sin()
    };
    (0..n).map(equation).collect()
}

fn solve(equations: &[Expr], range: Interval) -> Solutions {
    let mut system = ExprSystem::new(equations, equations.len()).expect("a valid system");
    Search::new().solve(&mut system, &vec![range; equations.len()]).expect("a valid box")
}

fn main() {
    let problems = [
        ("katsura_4", katsura(4), Interval::new(-1.0, 1.01)),
        ("katsura_5", katsura(5), Interval::new(-1.0, 1.01)),
        ("trigonometric_4", trigonometric(4), Interval::new(-3.0, 3.0)),
    ];
    if std::env::args().any(|argument| argument == "--summary") {
        for (name, equations, range) in &problems {
            let time = |_| {
                let start = Instant::now();
                solve(equations, *range);
                start.elapsed().as_secs_f64() * 1e3
            };
            let milliseconds = (0..5).map(time).fold(f64::INFINITY, f64::min);
            let solutions = solve(equations, *range);
            let unique = solutions.roots().iter().filter(|root| root.is_unique()).count();
            let (roots, boxes) = (solutions.roots().len(), solutions.boxes_examined());
            println!("{name:16} {roots:3} roots, {unique:3} unique, {boxes:6} boxes, {milliseconds:8.2} ms");
        }
        return;
    }
    let brief = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(10).configure_from_args();
    for (name, equations, range) in &problems {
        criterion.bench_function(&format!("solver_newton/{name}"), |bencher| bencher.iter(|| solve(equations, *range)));
    }
    criterion.final_summary();
}
