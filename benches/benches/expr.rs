//! Parsing, compiling, evaluating and differentiating one expression.
#![allow(missing_docs)]

use std::hint::black_box;
use std::time::Duration;

use certisect_expr::{Expr, Scalar, Series, Tape};
use certisect_interval::Interval;
use criterion::{Criterion, criterion_group, criterion_main};

const TORUS: &str = "((x - 0.1)^2 + y^2 + z^2 + 2.5^2 - 0.7^2)^2 - 4*2.5^2*((x - 0.1)^2 + y^2)";
const NAMES: [&str; 3] = ["x", "y", "z"];

fn modes<T: Scalar + Copy>(criterion: &mut Criterion, kind: &str, tape: &Tape, inputs: [T; 3]) {
    let mut group = criterion.benchmark_group(format!("expr/{kind}"));
    let (mut scratch, mut value, mut slopes) = (Vec::new(), [inputs[0]], inputs);
    group.bench_function("value", |bencher| {
        bencher.iter(|| tape.evaluate(black_box(&inputs), &mut scratch, &mut value))
    });
    group.bench_function("forward", |bencher| {
        bencher.iter(|| tape.jacobian(black_box(&inputs), &mut scratch, &mut value, &mut slopes))
    });
    group.bench_function("reverse", |bencher| {
        bencher.iter(|| tape.gradient(0, black_box(&inputs), &mut scratch, &mut slopes))
    });
    let mut series = Series::new(tape, 20, &inputs[0]);
    group.bench_function("taylor_20", |bencher| {
        bencher.iter(|| {
            series.clear();
            (0..=20).for_each(|_| series.push(|i| black_box(inputs[i])));
        })
    });
}

fn expressions(criterion: &mut Criterion) {
    let torus = [Expr::parse(TORUS, &NAMES).expect("valid text")];
    criterion.bench_function("expr/parse", |bencher| bencher.iter(|| Expr::parse(black_box(TORUS), &NAMES)));
    criterion.bench_function("expr/compile", |bencher| bencher.iter(|| Tape::new(&torus)));
    criterion.bench_function("expr/expand", |bencher| bencher.iter(|| torus[0].to_polynomial(3)));
    let (tape, point) = (Tape::new(&torus), [1.3, -0.4, 0.6]);
    modes(criterion, "f64", &tape, point);
    modes(criterion, "interval", &tape, point.map(|x| Interval::around(x, 0.01)));
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500)).sample_size(20);
    targets = expressions
}
criterion_main!(benches);
