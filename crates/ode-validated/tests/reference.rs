//! Four standard problems, whose limits are twice the widths of CAPD 6.1, and comparisons of the methods.

use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_ode_validated::{Crossing, Field, Integrator, Method, Options, SetForm};

const METHODS: [Method; 2] = [Method::Taylor, Method::HermiteObreschkoff];
const LORENZ: [&str; 3] = ["10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"];

fn integrator(equations: &[&str], initial: &[Interval], end: f64, options: &Options) -> Integrator {
    let parse = |text: &&str| Expr::parse(text, &["x", "y", "z", "w"]).unwrap();
    let field = Field::new(&equations.iter().map(parse).collect::<Vec<_>>()).unwrap();
    Integrator::new(&field, initial, [0.0, end], options).unwrap()
}

fn solve(equations: &[&str], initial: &[Interval], end: f64, options: &Options) -> Vec<Interval> {
    integrator(equations, initial, end, options).run().unwrap().to_vec()
}

fn width(state: &[Interval]) -> f64 {
    state.iter().map(|value| value.width()).fold(0.0, f64::max)
}

fn assert_holds(state: &[Interval], truth: &[&str], limit: f64) {
    for (value, text) in state.iter().zip(truth) {
        assert!(text.parse::<Interval>().unwrap().is_subset(*value), "{value:?} misses {text}");
    }
    assert!(width(state) <= limit, "{} is wider than {limit}", width(state));
}

#[test]
fn lorenz() {
    for method in METHODS {
        let state = solve(&LORENZ, &[15.0, 15.0, 36.0].map(Interval::point), 20.0, &Options::new().method(method));
        assert_holds(&state, &["14.30414625127602082", "9.579369077482801468", "39.03832516773923579"], 2.0 * 5.9e-4);
    }
}

#[test]
fn van_der_pol() {
    for method in METHODS {
        let initial = [2.0, 0.0].map(Interval::point);
        let state = solve(&["y", "(1 - x^2)*y - x"], &initial, 100.0, &Options::new().method(method));
        assert_holds(&state, &["2.004942010411001794", "-0.1141921753925725613"], 2.0 * 2.5e-12);
    }
}

#[test]
fn kepler() {
    let equations = ["z", "w", "-x/(x^2 + y^2)^1.5", "-y/(x^2 + y^2)^1.5"];
    let initial = [Interval::point(0.5), Interval::ZERO, Interval::ZERO, Interval::point(3.0).sqrt()];
    let ten_periods = Interval::PI * 20.0;
    for method in METHODS {
        let last = integrator(&equations, &initial, ten_periods.hi(), &Options::new().method(method)).last();
        let last = last.unwrap().unwrap();
        assert!(last.start() < ten_periods.lo());
        assert_holds(&last.enclose(ten_periods), &["0.5", "0", "0", "1.7320508075688772935"], 2.0 * 7.2e-9);
    }
}

fn rotate_box(end: f64, options: &Options) -> Vec<Interval> {
    let initial = [Interval::new(0.999, 1.001), Interval::new(-0.001, 0.001)];
    let state = solve(&["y", "-x"], &initial, end, options);
    let (sin, cos) = Interval::point(end).sin_cos();
    for (x, y) in [(0.999, -0.001), (0.999, 0.001), (1.001, -0.001), (1.001, 0.001)] {
        assert!(!(cos * x + sin * y).is_disjoint(state[0]) && !(cos * y - sin * x).is_disjoint(state[1]));
    }
    state
}

#[test]
fn a_rotating_box_stays_as_narrow_as_its_true_hull() {
    for method in METHODS {
        for form in [SetForm::Qr, SetForm::Doubleton] {
            let found = width(&rotate_box(1000.0, &Options::new().method(method).set_form(form)));
            assert!((2.7785e-3..2.79e-3).contains(&found), "{method:?}, {form:?}: {found}");
        }
    }
}

#[test]
fn qr_beats_the_naive_method() {
    let [naive, qr] =
        [SetForm::Box, SetForm::Qr].map(|form| width(&rotate_box(30.0, &Options::new().set_form(form).max_step(0.5))));
    assert!(qr < 3e-3 && naive > 1e4 * qr, "{naive} against {qr}");
}

#[test]
fn a_doubleton_beats_qr_on_a_sheared_box() {
    let initial = [Interval::around(1.0, 1e-3), Interval::around(0.0, 1e-3)];
    let run = |form| width(&solve(&["y", "-9*x"], &initial, 30.0, &Options::new().set_form(form).max_step(0.1)));
    assert!(run(SetForm::Doubleton) < 0.5 * run(SetForm::Qr));
}

#[test]
fn hermite_obreschkoff_is_tighter_at_equal_step_and_order() {
    for order in [6, 7, 8] {
        let [taylor, hermite] = METHODS.map(|method| {
            let options = Options::new().method(method).order(order).max_step(1.0 / 512.0).tolerance(1.0, 0.0);
            let mut run = integrator(&LORENZ, &[15.0, 15.0, 36.0].map(Interval::point), 0.5, &options);
            let state = run.run().unwrap().to_vec();
            assert_eq!(run.steps_taken(), 256);
            state
        });
        // The error constants differ by factors of 10, 20 and 35.
        assert!(width(&hermite) < 0.2 * width(&taylor), "order {order}: {hermite:?} against {taylor:?}");
        assert!(hermite.iter().zip(taylor).all(|(a, b)| !a.is_disjoint(b)));
    }
}

#[test]
fn steps_do_not_allocate() {
    for method in METHODS {
        let options = Options::new().method(method).stop_at(Expr::variable(2) - 60.0, Crossing::Either);
        let mut run = integrator(&LORENZ, &[15.0, 15.0, 36.0].map(Interval::point), 20.0, &options);
        let allocations = allocation_counter::measure(|| assert!((0..50).all(|_| run.advance().unwrap().is_ok())));
        assert_eq!(allocations.count_total, 0);
    }
}
