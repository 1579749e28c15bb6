//! Curve pairs, curves with surfaces, and distances, through the facade. `-- quick` prints the times without criterion.
#![allow(missing_docs)]

use certisect::{Elementary, Frame, NurbsCurve, NurbsSurface, Options, Point, Shape, distance, intersect};
use criterion::Criterion;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Cubics with control points uniform in a square. A pair crosses about once.
fn random_pairs(weights: Option<Vec<f64>>) -> Vec<[Shape; 2]> {
    let mut state = 1u64;
    let mut next = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let mut cubic =
        || NurbsCurve::planar_bezier((0..4).map(|_| [next(), next()]).collect(), weights.clone()).unwrap().into();
    (0..200).map(|_| [cubic(), cubic()]).collect()
}

fn planar(points: &[[f64; 2]]) -> Shape {
    NurbsCurve::planar_bezier(points.to_vec(), None).unwrap().into()
}

fn bump() -> Shape {
    let row = |x: f64, z: f64| vec![[x, 0.0, 5.0], [x, 4.0, z], [x, 6.0, z], [x, 10.0, 5.0]];
    NurbsSurface::bezier(vec![row(0.0, 5.0), row(4.0, 8.0), row(6.0, 8.0), row(10.0, 5.0)], None).unwrap().into()
}

type Case = (&'static str, Vec<[Shape; 2]>, fn(&[Shape; 2], &Options));

fn cases() -> Vec<Case> {
    let meet: fn(&[Shape; 2], &Options) =
        |[a, b], options| assert!(black_box(intersect(a, b, options)).unwrap().is_complete());
    let measure: fn(&[Shape; 2], &Options) = |[a, b], options| assert!(black_box(distance(a, b, options)).is_ok());
    let wave = [[-0.9, -1.0], [-0.3, 5.5], [0.3, -5.5], [0.9, 1.0]];
    let arch = planar(&[[0.0, 0.0], [2.0, 4.0], [4.0, 0.0]]);
    let ray = Shape::from(NurbsCurve::bezier(vec![[0.0, 4.0, 6.1], [10.0, 5.5, 6.3]], None).unwrap());
    let torus =
        Shape::from(Elementary::torus(Frame::new([5.0, 5.0, 6.0], [0.0, 0.0, 1.0]).unwrap(), 3.0, 1.0).unwrap());
    let above = Shape::from(Point::new([3.0, 4.0, 9.0]).unwrap());
    vec![
        ("random_cubics", random_pairs(None), meet),
        ("nine_crossings", vec![[planar(&wave), planar(&wave.map(|[x, y]| [y, x]))]], meet),
        ("random_rational_cubics", random_pairs(Some(vec![1.0, 2.0, 0.5, 1.0])), meet),
        ("tangency", vec![[arch.clone(), planar(&[[0.0, 2.0], [5.0, 2.0]])]], meet),
        ("overlap", vec![[arch, planar(&[[0.0, 0.0], [1.0, 2.0], [2.0, 2.0]])]], meet),
        ("line_bicubic", vec![[ray.clone(), bump()]], meet),
        ("line_torus", vec![[ray, torus]], meet),
        ("project_onto_bicubic", vec![[above, bump()]], measure),
    ]
}

fn main() {
    let options = Options::new();
    if std::env::args().any(|argument| argument == "quick") {
        for (name, pairs, run) in cases() {
            let round = || {
                let start = Instant::now();
                pairs.iter().for_each(|pair| run(pair, &options));
                start.elapsed().as_secs_f64() / pairs.len() as f64
            };
            println!("{name:24} {:8.2} µs a pair", 1e6 * (0..30).map(|_| round()).fold(f64::INFINITY, f64::min));
        }
        return;
    }
    let mut criterion = Criterion::default().measurement_time(Duration::from_secs(2)).configure_from_args();
    for (name, pairs, run) in cases() {
        let mut cycle = pairs.iter().cycle();
        criterion.bench_function(&format!("incidence/{name}"), |bencher| {
            bencher.iter(|| run(cycle.next().expect("a case has pairs"), &options))
        });
    }
    criterion.final_summary();
}
