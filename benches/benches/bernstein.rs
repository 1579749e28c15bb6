//! Bernstein kernels, and the two solvers built on them, on a pair of bicubic patches.
#![allow(missing_docs)]

use certisect::bernstein::{BallBernstein, Bernstein, Workspace};
use certisect::bernstein_curves::CurveSolver;
use certisect::interval::Interval;
use certisect::solver_ipp::{Solver, System};
use criterion::{Criterion, criterion_group, criterion_main};
use std::hint::black_box;
use std::time::Duration;

const DOMAIN: [[f64; 2]; 4] = [[0.0, 1.0]; 4];

/// P(u, v) − Q(s, t) for a wavy patch and a turned, bent one, which meet in several arcs.
fn patch_pair() -> Vec<Bernstein<Interval>> {
    let wave = [-1.0, 5.0, -5.0, 1.0];
    let wavy = |i: usize, j: usize| [i as f64, j as f64 + 0.1 * wave[i], 0.5 * wave[i] * wave[j]];
    let bent = |i: f64, j: f64| [1.2 * i + 0.1 * j - 0.5, 1.2 * j - 0.1 * i - 0.1, 0.2 + 0.01 * i * j * (3.0 - i)];
    let coordinate = |k: usize| {
        let (p, q) = (|n: usize| wavy(n / 4, n % 4)[k], |n: usize| bent((n / 4) as f64, (n % 4) as f64)[k]);
        Bernstein::new(&[3; 4], (0..256).map(|n| Interval::point(p(n / 16)) - q(n % 16)).collect()).unwrap()
    };
    (0..3).map(coordinate).collect()
}

fn kernels(criterion: &mut Criterion) {
    let intervals = patch_pair().swap_remove(2);
    let (floats, balls) = (intervals.map(|c| c.mid()), BallBernstein::new(&intervals, &DOMAIN).unwrap());
    let (mut lower, mut upper, mut workspace) = (balls.clone(), balls.clone(), Workspace::default());
    let mut group = criterion.benchmark_group("bernstein");
    for axis in [0, 3] {
        group.bench_function(format!("split_balls_axis_{axis}"), |bencher| {
            bencher.iter(|| {
                lower.clone_from(&balls);
                lower.split(axis, black_box(0.47), &mut upper);
            })
        });
    }
    group.bench_function("split_floats", |bencher| bencher.iter(|| floats.split(0, black_box(&0.47))));
    group.bench_function("split_intervals", |bencher| bencher.iter(|| intervals.split(0, &Interval::point(0.47))));
    group.bench_function("evaluate_balls", |bencher| bencher.iter(|| balls.evaluate(&[0.3; 4], &mut workspace)));
    group.bench_function("product_intervals", |bencher| bencher.iter(|| intervals.times(&intervals)));
    group.finish();
}

fn solvers(criterion: &mut Criterion) {
    let equations = patch_pair();
    let along_isocurve: Vec<_> = equations.iter().map(|equation| equation.slice(0, &Interval::point(0.25))).collect();
    let system = System::from_bernstein(&along_isocurve, &DOMAIN[1..]).unwrap();
    assert!(!Solver::new().solve(&system).roots().is_empty());
    criterion.bench_function("solver_ipp/cubic_and_bicubic", |bencher| bencher.iter(|| Solver::new().solve(&system)));

    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for tolerance in [1e-3, 1e-6] {
        let solve = || CurveSolver::new().tolerance(tolerance).solve(&equations, &DOMAIN).unwrap();
        let solution = solve();
        assert!(solution.curves().len() > 1 && solution.unresolved().is_empty());
        let name = format!("bernstein_curves/bicubic_pair_{tolerance:e}");
        criterion.bench_function(&name, |bencher| bencher.iter(|| one_thread.install(solve)));
        criterion.bench_function(&format!("{name}_all_threads"), |bencher| bencher.iter(solve));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500)).sample_size(10);
    targets = kernels, solvers
}
criterion_main!(benches);
