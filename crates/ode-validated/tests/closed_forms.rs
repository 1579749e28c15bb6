//! Every claim of a step, against solutions in closed form; and how integrations end.

use certisect_expr::Expr;
use certisect_interval::Interval;
use certisect_ode_validated::{Cause, Crossing, Error, Event, Field, Integrator, Method, Options, SetForm, Step};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn parse(text: &str) -> Expr {
    Expr::parse(text, &["x", "y", "z"]).unwrap()
}

fn field(equations: &[&str]) -> Field {
    Field::new(&equations.iter().map(|text| parse(text)).collect::<Vec<_>>()).unwrap()
}

fn start(equations: &[&str], initial: &[f64], end: f64, options: &Options) -> Integrator {
    let initial: Vec<_> = initial.iter().map(|&x| Interval::point(x)).collect();
    Integrator::new(&field(equations), &initial, [0.0, end], options).unwrap()
}

/// Checks all that a step says of one solution, which is known to within rounding.
fn check(step: &Step, solution: impl Fn(Interval) -> Vec<Interval>) {
    let length = Interval::point(step.end()) - step.start();
    for fraction in [0.0, 0.125, 0.5, 0.875, 1.0] {
        let time = length * fraction + step.start();
        let (at_time, nearby) = (step.enclose(time), step.enclose(time.inflate(0.1 * length.mag())));
        for (i, truth) in solution(time).into_iter().enumerate() {
            let (polynomial, remainder) = step.polynomial(i);
            let modelled = polynomial.iter().rev().fold(Interval::ZERO, |sum, &a| sum * fraction + a) + remainder;
            let at_end = if fraction == 1.0 { step.end_state()[i] } else { truth };
            for claim in [step.enclosure()[i], at_time[i], nearby[i], modelled, at_end] {
                assert!(!claim.is_disjoint(truth), "variable {i} at {time:?}: {claim:?} misses {truth:?}");
            }
        }
    }
}

/// The state at a time, from the initial state.
type Flow = fn(Interval, &[f64]) -> Vec<Interval>;

const PROBLEMS: [(&[&str], Flow); 7] = [
    (&["x*(1 - x)"], |t, y| vec![(((Interval::ONE / y[0] - 1.0) * (-t).exp()) + 1.0).recip()]),
    (&["exp(-x)"], |t, y| vec![(t + Interval::point(y[0]).exp()).log()]),
    (&["sqrt(x)"], |t, y| vec![(t / 2.0 + Interval::point(y[0]).sqrt()).sqr()]),
    (&["cos(x)^2"], |t, y| vec![(t + Interval::point(y[0]).tan()).atan()]),
    (&["1/x", "x*y"], |t, y| {
        let x = (t * 2.0 + Interval::point(y[0]).sqr()).sqrt();
        vec![x, ((x.powi(3) - Interval::point(y[0]).powi(3)) / 3.0).exp() * y[1]]
    }),
    (&["y*(x^2 + y^2)", "-x*(x^2 + y^2)"], |t, y| {
        let (sin, cos) = (t * (Interval::point(y[0]).sqr() + Interval::point(y[1]).sqr())).sin_cos();
        vec![cos * y[0] + sin * y[1], cos * y[1] - sin * y[0]]
    }),
    (&["y", "z", "0"], |t, y| vec![t.sqr() * y[2] / 2.0 + t * y[1] + y[0], t * y[2] + y[1], y[2].into()]),
];

fn options() -> impl Strategy<Value = Options> {
    use prop::sample::select;
    let methods = select(vec![Method::Taylor, Method::HermiteObreschkoff]);
    let forms = select(vec![SetForm::Box, SetForm::Qr, SetForm::Doubleton]);
    let accuracies = select(vec![(3, 1e-3), (4, 1e-5), (5, 1.0), (8, 1e-6), (11, 1e-12), (20, 1e-17), (60, 1e-17)]);
    (methods, forms, accuracies).prop_map(|(method, form, (order, tolerance))| {
        Options::new().method(method).set_form(form).order(order).tolerance(tolerance, 0.0).max_steps(300)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn every_step_holds_the_solutions_from_the_corners(
        problem in 0..PROBLEMS.len(),
        centre in prop::array::uniform3(0.9..1.1f64),
        radius in prop::sample::select(vec![0.0, 1e-9, 1e-3, 0.03]),
        end in prop_oneof![-0.3..-0.01f64, 0.01..1.5f64],
        options in options(),
    ) {
        let (equations, flow) = PROBLEMS[problem];
        let initial: Vec<_> = centre[..equations.len()].iter().map(|&x| Interval::around(x, radius)).collect();
        let mut integrator = Integrator::new(&field(equations), &initial, [0.0, end], &options).unwrap();
        let mut time = 0.0;
        for step in integrator.by_ref().map_while(Result::ok) {
            prop_assert_eq!(std::mem::replace(&mut time, step.end()), step.start());
            for corner in 0..1 << initial.len() {
                let pick = |(i, x): (usize, &Interval)| if corner >> i & 1 == 0 { x.lo() } else { x.hi() };
                let from: Vec<_> = initial.iter().enumerate().map(pick).collect();
                check(&step, |t| flow(t, &from));
            }
        }
        // Only a wide or coarsely traced set may blow up on the way.
        prop_assert!(time == end || integrator.state().iter().any(|x| x.width() > 0.1), "stopped at {}", time);
    }
}

#[test]
fn parameters_and_time_are_variables() {
    // x' = p x cos t, from t = 1
    let field = Field::time_dependent(&[parse("y*x*cos(z)")], 1).unwrap();
    let initial = [Interval::ONE, Interval::new(0.999, 1.001)];
    let mut integrator =
        Integrator::new(&field, &initial, [1.0, 1.0 + std::f64::consts::TAU], &Options::new()).unwrap();
    for step in &mut integrator {
        for p in [0.999, 1.001] {
            check(step.as_ref().unwrap(), |t| vec![((t.sin() - Interval::ONE.sin()) * p).exp()]);
        }
    }
    // After a period the parameter has no effect, and the enclosure knows it to first order.
    assert!(matches!(integrator.state(), [x] if x.width() < 2e-4), "{:?}", integrator.state());
}

#[test]
fn a_jacobian_of_many_columns_is_right() {
    // Nine variables in a chain: x_i' = x_(i+1), and the last is constant.
    let derivatives: Vec<_> = (1..9).map(Expr::variable).collect();
    let field = Field::with_parameters(&derivatives, 1).unwrap();
    for method in [Method::Taylor, Method::HermiteObreschkoff] {
        let options = Options::new().method(method).max_step(0.25);
        let mut integrator = Integrator::new(&field, &[Interval::new(-1.0, 1.0); 9], [0.0, 1.0], &options).unwrap();
        let reach = 109_601.0 / 40_320.0;
        assert!((0.0..1e-9).contains(&(integrator.run().unwrap()[0].hi() - reach)));
    }
}

#[test]
fn any_time_scale_works() {
    for rate in [1e-100, 1e-12, 1e12, 1e100] {
        let field = Field::new(&[Expr::variable(0) * rate]).unwrap();
        let mut integrator = Integrator::new(&field, &[Interval::ONE], [0.0, 5.0 / rate], &Options::new()).unwrap();
        let found = integrator.run().unwrap()[0];
        assert!(!found.is_disjoint((Interval::point(5.0 / rate) * rate).exp()) && found.width() < 1e-11, "{found:?}");
        assert!(integrator.steps_taken() < 12);
    }
}

#[test]
fn an_equilibrium_takes_few_steps() {
    let mut integrator = start(&["y", "-sin(x)"], &[0.0, 0.0], 100.0, &Options::new());
    assert!(integrator.run().unwrap().iter().all(|x| x.contains(0.0) && x.width() < 1e-100));
    assert!(integrator.steps_taken() < 100);
    assert_eq!(
        start(&["0"], &[3.0], f64::INFINITY, &Options::new().max_steps(50)).run().unwrap_err().cause(),
        Cause::StepLimit
    );
    assert_eq!(start(&["x"], &[3.0], 0.0, &Options::new()).count(), 0);
}

#[test]
fn a_blow_up_or_singularity_is_never_passed() {
    // The last has many solutions once it reaches 0.
    for (equation, limit) in [("x^2", 1.0), ("-1/x", 0.5), ("-1 + 0/x", 1.0), ("-sqrt(x)", 2.0)] {
        let mut integrator = start(&[equation], &[1.0], 3.0, &Options::new());
        let failure = integrator.run().unwrap_err();
        assert!(matches!(failure.cause(), Cause::Stalled | Cause::Singular), "{equation}: {failure}");
        assert!(limit - 1e-5 < failure.time() && failure.time() < limit, "{equation}: {failure}");
        assert!(failure.state() == integrator.state() && failure.state()[0].is_finite());
        assert!(
            integrator.steps_taken() < 2000 && integrator.next().is_none(),
            "{equation}: {}",
            integrator.steps_taken()
        );
    }
    let failure = start(&["sqrt(x)"], &[0.0], 1.0, &Options::new()).run().unwrap_err();
    assert_eq!((failure.cause(), failure.time()), (Cause::Singular, 0.0));
    let failure = start(&["x^2"], &[1.0], 3.0, &Options::new().min_step(1e-3)).run().unwrap_err();
    assert!(failure.cause() == Cause::Stalled && (0.9..0.999).contains(&failure.time()));
}

#[test]
fn the_width_of_steps_is_capped() {
    let steps: Vec<_> =
        start(&["y", "-x"], &[1.0, 0.0], 6.0, &Options::new().max_width(0.01)).map(Result::unwrap).collect();
    assert!(
        steps.iter().flat_map(Step::enclosure).all(|side| side.width() <= 0.01) && steps.len() < 750,
        "{}",
        steps.len()
    );
    let initial = [Interval::around(0.0, 1e-3)];
    let mut growing = Integrator::new(&field(&["x"]), &initial, [0.0, 9.0], &Options::new().max_width(0.1)).unwrap();
    assert_eq!(growing.run().unwrap_err().cause(), Cause::TooWide);
}

/// The events of `x = r cos t`, `y = −r sin t`, for `r` within `radius` of 1.
fn events(radius: f64, end: f64, options: &Options) -> Vec<Event> {
    let initial = [Interval::around(1.0, radius), Interval::ZERO];
    let mut integrator = Integrator::new(&field(&["y", "-x"]), &initial, [0.0, end], options).unwrap();
    for step in &mut integrator {
        check(&step.unwrap(), |t| vec![t.cos(), -t.sin()]);
    }
    assert!(integrator.events().iter().all(|event| event.time().contains(integrator.time())));
    integrator.events().to_vec()
}

#[test]
fn the_first_crossing_of_the_right_sense_is_proved() {
    for (condition, crossing, end, half_turns) in [
        ("x", Crossing::Either, f64::INFINITY, 0.5),
        ("x", Crossing::Rising, 9.0, 1.5),
        ("y", Crossing::Rising, 9.0, 1.0),
        ("x", Crossing::Rising, -9.0, -0.5),
        ("x", Crossing::Falling, -9.0, -1.5),
    ] {
        let found = events(0.0, end, &Options::new().stop_at(parse(condition), crossing));
        let [event] = &found[..] else { panic!("{condition}: {found:?}") };
        assert!(event.is_proved() && event.time().width() < 1e-13, "{condition}: {event:?}");
        assert!(!event.time().is_disjoint(Interval::PI * half_turns), "{condition}: {event:?}");
    }
    assert_eq!(events(0.0, 9.0, &Options::new().stop_at(parse("x + 1.000001"), Crossing::Either)), []);
}

#[test]
fn a_brief_dip_within_a_step_is_not_missed() {
    let found = events(0.0, 9.0, &Options::new().stop_at(parse("x + 1 - 1e-9"), Crossing::Falling));
    let truth = "-0.999999999".parse::<Interval>().unwrap().acos();
    assert!(found[0].is_proved() && !found[0].time().is_disjoint(truth), "{found:?}");
}

#[test]
fn a_touch_or_an_unfinished_crossing_is_not_proved() {
    let found = events(0.0, 9.0, &Options::new().stop_at(parse("x + 1"), Crossing::Either));
    assert!(
        !found[0].is_proved() && Interval::PI.is_subset(found[0].time()) && found[0].time().width() < 1e-5,
        "{found:?}"
    );
    assert!(!events(0.01, 1.05, &Options::new().stop_at(parse("x - 0.5"), Crossing::Falling))[0].is_proved());
    assert!(!events(0.0, 9.0, &Options::new().stop_at(parse("y"), Crossing::Either))[0].is_proved());
    // The sign changes at a pole.
    assert!(
        events(0.0, 3.0, &Options::new().stop_at(parse("1/x"), Crossing::Either))
            .iter()
            .all(|event| !event.is_proved())
    );
}

#[test]
fn a_wide_set_crosses_over_several_steps() {
    let options = Options::new().max_step(0.002).stop_at(parse("x + 0.9"), Crossing::Either);
    let found = events(0.01, 9.0, &options.stop_at(parse("x - 0.5"), Crossing::Falling));
    let [event] = &found[..] else { panic!("{found:?}") };
    let truth = (Interval::new(0.99, 1.01).recip() * 0.5).acos();
    assert!(event.condition() == 1 && event.is_proved() && event.state()[0].contains(0.5));
    assert!(truth.is_subset(event.time()) && event.time().width() < 1.1 * truth.width(), "{event:?}");
}

#[test]
fn malformed_problems_are_refused() {
    assert_eq!(Field::new(&[]).err(), Some(Error::Size));
    assert_eq!(Field::with_parameters(&[parse("x")], usize::MAX).err(), Some(Error::Size));
    let message = Field::new(&[parse("x"), parse("z")]).unwrap_err().to_string();
    assert_eq!(message, "equation 1 uses variable 2, which the field does not have");
    let refusal =
        |initial: &[Interval], times, options| Integrator::new(&field(&["x"]), initial, times, &options).unwrap_err();
    assert_eq!(refusal(&[], [0.0, 1.0], Options::new()), Error::Dimension { expected: 1, found: 0 });
    assert_eq!(refusal(&[Interval::EMPTY], [0.0, 1.0], Options::new()), Error::Initial { index: 0 });
    assert!(matches!(refusal(&[Interval::ONE], [0.0, f64::NAN], Options::new()), Error::Setting { .. }));
    let stray = Options::new().stop_at(parse("y"), Crossing::Either);
    assert!(matches!(refusal(&[Interval::ONE], [0.0, 1.0], stray), Error::UnknownVariable { place: "event", .. }));
    let new = Options::new;
    for options in [
        new().order(2),
        new().order(usize::MAX),
        new().tolerance(0.0, 0.0),
        new().max_step(f64::NAN),
        new().max_width(0.0),
    ] {
        assert!(matches!(refusal(&[Interval::ONE], [0.0, 1.0], options), Error::Setting { .. }));
    }
}

#[test]
fn a_wide_set_contracts_with_its_solutions() {
    let initial = [Interval::new(0.4, 0.6)];
    let mut integrator = Integrator::new(&field(&["x*(1 - x)"]), &initial, [0.0, 20.0], &Options::new()).unwrap();
    assert!(integrator.run().unwrap()[0].width() < 1e-8);
}
