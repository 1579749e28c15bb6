//! Times both libraries on the same arrays in one run, and checks that their results agree.
//!
//! Install `libmpfr-dev`, then run `cargo run --release` in this folder.

use certisect_interval::{Interval, slice};
use std::hint::black_box;
use std::time::{Duration, Instant};

const LENGTH: usize = 1024;

/// Intervals of mixed sign and width within [−4, 5], spread by an irrational stride.
fn operands(stride: f64) -> Vec<Interval> {
    let spread = |index: usize, stride: f64| (index as f64 * stride).fract();
    let interval = |index| {
        let lo = 8.0 * spread(index * index, stride) - 4.0;
        Interval::new(lo, lo + spread(index, stride.sqrt()).powi(4))
    };
    (1..=LENGTH).map(interval).collect()
}

/// The least time of many passes, in nanoseconds an entry.
fn time<T>(a: &[T], b: &[T], out: &mut [T], pass: impl Fn(&[T], &[T], &mut [T])) -> f64 {
    let (start, mut least) = (Instant::now(), Duration::MAX);
    while start.elapsed() < Duration::from_millis(100) {
        let before = Instant::now();
        pass(black_box(a), black_box(b), black_box(out));
        least = least.min(before.elapsed());
    }
    least.as_secs_f64() * 1e9 / LENGTH as f64
}

fn each<T: Copy>(operation: impl Fn(T, T) -> T) -> impl Fn(&[T], &[T], &mut [T]) {
    move |a, b, out| out.iter_mut().zip(a).zip(b).for_each(|((out, &a), &b)| *out = operation(a, b))
}

fn compare(
    name: &str,
    (a, b): (&[Interval], &[Interval]),
    ours: impl Fn(&[Interval], &[Interval], &mut [Interval]),
    theirs: impl Fn(inari::Interval, inari::Interval) -> inari::Interval,
) {
    let convert = |x: &Interval| inari::Interval::try_from((x.lo(), x.hi())).expect("the operands are not empty");
    let [peer_a, peer_b] = [a, b].map(|operands| operands.iter().map(convert).collect::<Vec<_>>());
    let (mut out, mut peer_out) = (a.to_vec(), peer_a.clone());
    let (ours, theirs) = (time(a, b, &mut out, ours), time(&peer_a, &peer_b, &mut peer_out, each(theirs)));
    for (result, tightest) in out.iter().zip(peer_out) {
        assert!(
            Interval::new(tightest.inf(), tightest.sup()).is_subset(*result),
            "{name}: {result:?} misses {tightest:x}"
        );
    }
    println!("| {name} | {ours:.2} | {theirs:.1} | {:.1} |", theirs / ours);
}

fn main() {
    let (a, b) = (operands(2.0_f64.sqrt()), operands(3.0_f64.sqrt()));
    let positive: Vec<_> = b.iter().map(|x| x.abs() + 0.1).collect();
    let small: Vec<_> = a.iter().map(|x| x / 5.0).collect();
    println!("| Operation | certisect, ns | inari, ns | Ratio |\n|---|--:|--:|--:|");
    macro_rules! row {
        ($name:literal, $operands:expr, |$x:ident, $y:pat_param| $ours:expr, $theirs:expr) => {
            compare($name, $operands, each(|$x: Interval, $y| $ours), |$x, $y| $theirs)
        };
    }
    row!("add", (&a, &b), |x, y| x + y, x + y);
    compare("slice::add", (&a, &b), |a, b, out| slice::add(a, b, out).expect("equal lengths"), |x, y| x + y);
    row!("mul", (&a, &b), |x, y| x * y, x * y);
    compare("slice::mul", (&a, &b), |a, b, out| slice::mul(a, b, out).expect("equal lengths"), |x, y| x * y);
    row!("div", (&a, &positive), |x, y| x / y, x / y);
    row!("sqrt", (&positive, &b), |x, _| x.sqrt(), x.sqrt());
    row!("sin", (&a, &b), |x, _| x.sin(), x.sin());
    row!("exp", (&a, &b), |x, _| x.exp(), x.exp());
    row!("log", (&positive, &b), |x, _| x.log(), x.ln());
    row!("tan", (&small, &b), |x, _| x.tan(), x.tan());
    row!("asin", (&small, &b), |x, _| x.asin(), x.asin());
    row!("atan2", (&a, &b), |y, x| y.atan2(x), y.atan2(x));
    row!("tanh", (&a, &b), |x, _| x.tanh(), x.tanh());
    row!("powi(7)", (&a, &b), |x, _| x.powi(7), x.powi(7));
    row!("pow", (&positive, &a), |x, y| x.pow(y), x.pow(y));
}
