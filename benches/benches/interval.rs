//! Interval operations over arrays, as a default build runs them. `benches/inari` has the comparison with a peer.
#![allow(missing_docs)]

use certisect_interval::{Interval, IntervalMatrix, slice};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use std::hint::black_box;
use std::time::Duration;

const LENGTH: usize = 1000;

/// Intervals of mixed sign and width within [−4, 5], spread by an irrational stride.
fn operands(stride: f64) -> Vec<Interval> {
    let spread = |index: usize, stride: f64| (index as f64 * stride).fract();
    let interval = |index| {
        let lo = 8.0 * spread(index * index, stride) - 4.0;
        Interval::new(lo, lo + spread(index, stride.sqrt()).powi(4))
    };
    (1..=LENGTH).map(interval).collect()
}

fn operations(criterion: &mut Criterion) {
    let (a, b) = (operands(2.0_f64.sqrt()), operands(3.0_f64.sqrt()));
    let positive: Vec<_> = b.iter().map(|x| x.abs() + 0.1).collect();
    let mut out = a.clone();
    let mut group = criterion.benchmark_group("interval");
    group.throughput(Throughput::Elements(LENGTH as u64));
    macro_rules! time {
        ($name:literal, $a:ident, $b:ident, $operation:expr) => {
            group.bench_function($name, |bencher| {
                bencher.iter(|| {
                    for ((out, &a), &b) in black_box(&mut out).iter_mut().zip(&$a).zip(&$b) {
                        *out = $operation(a, b);
                    }
                })
            })
        };
    }
    time!("add", a, b, |x, y| x + y);
    time!("mul", a, b, |x, y| x * y);
    time!("div", a, positive, |x, y| x / y);
    time!("sqrt", positive, b, |x: Interval, _| x.sqrt());
    time!("sin", a, b, |x: Interval, _| x.sin());
    time!("sin_cos", a, b, |x: Interval, _| black_box(x.sin_cos()).0);
    time!("exp", a, b, |x: Interval, _| x.exp());
    time!("log", positive, b, |x: Interval, _| x.log());
    time!("atan2", a, b, Interval::atan2);
    time!("pow", positive, a, Interval::pow);
    group.bench_function("slice_mul", |bencher| bencher.iter(|| slice::mul(&a, &b, black_box(&mut out))));
    group.bench_function("slice_dot", |bencher| bencher.iter(|| slice::dot(black_box(&a), &b)));
    group.finish();

    let matrix = IntervalMatrix::from_fn(8, 8, |row, column| a[8 * row + column].mid().into());
    criterion.bench_function("interval/solve_8", |bencher| {
        bencher.iter(|| black_box(&matrix).solve(&b[..8]).expect("the matrix is regular"))
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500)).sample_size(20);
    targets = operations
}
criterion_main!(benches);
