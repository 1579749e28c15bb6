//! Four standard initial value problems. With `--summary`: steps, widths and least times, beside the
//! widths of CAPD 6.1 at order 20 and its times as recorded on an AMD EPYC core.
#![allow(missing_docs)]

use std::time::{Duration, Instant};

use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_ode_validated::{Field, Integrator, Method, Options};
use criterion::Criterion;

const METHODS: [Method; 2] = [Method::Taylor, Method::HermiteObreschkoff];

struct Problem {
    name: &'static str,
    equations: &'static [&'static str],
    initial: Vec<Interval>,
    end: f64,
    capd_milliseconds: f64,
    capd_width: f64,
}

impl Problem {
    /// From text to the last step.
    fn solve(&self, method: Method) -> Integrator {
        let parse = |text: &&str| Expr::parse(text, &["x", "y", "z", "w"]).expect("valid text");
        let field = Field::new(&self.equations.iter().map(parse).collect::<Vec<_>>()).expect("a valid field");
        let options = Options::new().method(method);
        let mut integrator =
            Integrator::new(&field, &self.initial, [0.0, self.end], &options).expect("a valid problem");
        integrator.run().expect("the solution exists");
        integrator
    }
}

fn problems() -> [Problem; 4] {
    let points = |values: &[f64]| values.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>();
    [
        Problem {
            name: "lorenz",
            equations: &["10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"],
            initial: points(&[15.0, 15.0, 36.0]),
            end: 20.0,
            capd_milliseconds: 77.0,
            capd_width: 5.9e-4,
        },
        Problem {
            name: "rotating_box",
            equations: &["y", "-x"],
            initial: vec![Interval::around(1.0, 0.001), Interval::around(0.0, 0.001)],
            end: 1000.0,
            capd_milliseconds: 7.3,
            capd_width: 2.7785e-3,
        },
        Problem {
            name: "van_der_pol",
            equations: &["y", "(1 - x^2)*y - x"],
            initial: points(&[2.0, 0.0]),
            end: 100.0,
            capd_milliseconds: 61.0,
            capd_width: 2.5e-12,
        },
        Problem {
            name: "kepler",
            equations: &["z", "w", "-x/(x^2 + y^2)^1.5", "-y/(x^2 + y^2)^1.5"],
            initial: [points(&[0.5, 0.0, 0.0]), vec![Interval::point(3.0).sqrt()]].concat(),
            end: 20.0 * std::f64::consts::PI,
            capd_milliseconds: 158.0,
            capd_width: 7.2e-9,
        },
    ]
}

fn summary() {
    println!("problem       method              steps      width  / CAPD      ms  / CAPD (recorded)");
    for problem in problems() {
        for method in METHODS {
            let time = |_| {
                let start = Instant::now();
                problem.solve(method);
                start.elapsed().as_secs_f64() * 1e3
            };
            let milliseconds = (0..15).map(time).fold(f64::INFINITY, f64::min);
            let result = problem.solve(method);
            let width = result.state().iter().map(|x| x.width()).fold(0.0, f64::max);
            let (name, method, steps) = (problem.name, format!("{method:?}"), result.steps_taken());
            let (wider, slower) = (width / problem.capd_width, milliseconds / problem.capd_milliseconds);
            println!("{name:13} {method:18} {steps:6} {width:10.3e} {wider:7.3} {milliseconds:7.2} {slower:7.3}");
        }
    }
}

fn main() {
    if std::env::args().any(|argument| argument == "--summary") {
        return summary();
    }
    let brief = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(10).configure_from_args();
    for problem in problems() {
        for method in METHODS {
            criterion.bench_function(&format!("ode/{}/{method:?}", problem.name), |bencher| {
                bencher.iter(|| problem.solve(method))
            });
        }
    }
    criterion.final_summary();
}
