//! Chains of boxes against curves that are known in closed form, by arc length.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use certisect_expr::Expr;
use certisect_geometry::{
    Elementary, Frame, Guarantee, Method, NurbsSurface, Options, ParametricSurface, Shape, Surface,
};
use certisect_interval::Interval;
use certisect_ssi::ode::Direction::{Backward, Forward};
use certisect_ssi::ode::{Chain, Error, IntervalSurface, Start, Stop, Tracer};

fn formula(texts: [&str; 3], domain: [[f64; 2]; 2]) -> Surface {
    ParametricSurface::new(texts.map(|text| Expr::parse(text, &["u", "v"]).unwrap()), domain).unwrap().into()
}

fn graph(height: &str) -> Surface {
    formula(["u", "v", height], [[-1.0, 1.0]; 2])
}

fn level(height: &str) -> Surface {
    formula(["u", "v", height], [[-2.0, 2.0]; 2])
}

fn tracer(a: &Surface, b: &Surface) -> Tracer {
    Tracer::new(&IntervalSurface::new(a).unwrap(), &IntervalSurface::new(b).unwrap())
}

fn trace_from(tracer: &Tracer, guess: [f64; 4]) -> Chain {
    tracer.trace(&tracer.start_near(guess).unwrap(), Forward).unwrap()
}

/// The chain has no gaps, keeps to the tolerance, and holds the curve, which is computed to rounding.
fn assert_holds(chain: &Chain, tolerance: f64, curve: impl Fn(f64) -> [f64; 3]) {
    let mut reached = 0.0;
    assert!(!chain.enclosures().is_empty());
    for enclosure in chain.enclosures() {
        let [from, to] = enclosure.arc_length();
        assert!(from == reached && to > from && enclosure.width() <= tolerance, "{enclosure:?}");
        for point in (0..=8).map(|k| curve(from + (to - from) * f64::from(k) / 8.0)) {
            assert!((0..3).all(|k| enclosure.model()[k].inflate(1e-14).contains(point[k])), "{point:?} {enclosure:?}");
        }
        reached = to;
    }
}

fn circle(radius: f64, height: f64, start: f64, sign: f64) -> impl Fn(f64) -> [f64; 3] {
    move |length| {
        let (sin, cos) = (start + sign * length / radius).sin_cos();
        [radius * cos, radius * sin, height]
    }
}

#[test]
fn a_loop_is_closed_both_ways_and_the_boxes_follow_the_tolerance() {
    let tracer = tracer(&graph("u^2 + v^2"), &level("0.25"));
    let start = tracer.start_near([0.51, 0.0, 0.49, 0.0]).unwrap();
    assert!(start.is_certified() && start.region()[0].contains(0.5) && start.region()[0].width() < 1e-14);
    for (direction, sign, tolerance) in [(Forward, 1.0, 1e-2), (Backward, -1.0, 1e-3), (Forward, 1.0, f64::INFINITY)] {
        let chain = tracer.clone().tolerance(tolerance).trace(&start, direction).unwrap();
        assert_eq!(chain.stop(), Stop::Closed);
        assert!((0.5 * TAU..0.5 * TAU + 1e-9).contains(&chain.length()));
        assert!(chain.enclosures().len() as f64 <= chain.length() / tolerance + chain.steps() as f64);
        assert_holds(&chain, tolerance, circle(0.5, 0.25, 0.0, sign));
        for enclosure in chain.enclosures() {
            let [x, y, _] = circle(0.5, 0.25, 0.0, sign)(enclosure.arc_length()[1]);
            for [u, v] in [enclosure.on_a(), enclosure.on_b()] {
                assert!(u.inflate(1e-14).contains(x) && v.inflate(1e-14).contains(y));
            }
        }
    }
}

#[test]
fn a_tight_helix_is_followed_lap_after_lap() {
    let tube = Surface::from(Elementary::cylinder(Frame::default(), 1.0, [-1.0, 1.0]).unwrap());
    let ramp = formula(["v*cos(u)", "v*sin(u)", "u/1000000000"], [[0.0, 20.0], [0.5, 2.0]]);
    let chain = tracer(&tube, &ramp).trace(&Start::transversal([1.0, 1e-9, 1.0, 1.0].map(Interval::point)), Forward);
    let chain = chain.unwrap();
    assert_eq!(chain.stop(), Stop::Boundary);
    assert!((chain.length() - 19.0).abs() < 1e-9, "{}", chain.length());
}

fn rational_tube() -> Surface {
    let ring = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let net = ring.map(|[x, y]| [0.0, 1.0].map(|z| [f64::from(x), f64::from(y), z]).to_vec()).to_vec();
    let weights = (0..9).map(|i| vec![if i % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 }; 2]).collect();
    let knots = [vec![0.0, 0.0, 0.0, 0.1, 0.1, 0.2, 0.2, 0.5, 0.5, 0.7, 0.7, 0.7], vec![0.0, 0.0, 1.0, 1.0]];
    NurbsSurface::new([2, 1], knots, net, Some(weights)).unwrap().into()
}

#[test]
fn knots_and_seams_are_crossed() {
    let elementary = Surface::from(Elementary::cylinder(Frame::default(), 1.0, [0.0, 1.0]).unwrap());
    for (tube, angle) in [(rational_tube(), 0.05), (elementary, TAU / 8.0)] {
        let tracer = tracer(&tube, &level("0.25")).tolerance(0.05);
        let start = tracer.start_near([angle, 0.25, FRAC_1_SQRT_2, FRAC_1_SQRT_2]).unwrap();
        let first = start.region()[3].mid().atan2(start.region()[2].mid());
        for (direction, sign) in [(Forward, -1.0), (Backward, 1.0)] {
            let chain = tracer.trace(&start, direction).unwrap();
            assert!(chain.stop() == Stop::Closed && (chain.length() - TAU).abs() < 1e-9, "{:?}", chain.stop());
            assert_holds(&chain, 0.05, circle(1.0, 0.25, first, sign));
        }
    }
}

#[test]
fn a_loop_from_a_seam_ends_there() {
    let chain = trace_from(&tracer(&rational_tube(), &level("0.25")).tolerance(0.05), [0.0, 0.25, 1.0, 0.0]);
    assert!(chain.stop() == Stop::Returned && (chain.length() - TAU).abs() < 1e-9, "{:?}", chain.stop());
    assert_holds(&chain, 0.05, circle(1.0, 0.25, 0.0, -1.0));
}

/// A sheet that is creased along `u = 1`, with the given ends of its three rulings.
fn creased(rulings: [[[f64; 3]; 2]; 3]) -> Surface {
    let knots = [vec![0.0, 0.0, 1.0, 2.0, 2.0], vec![0.0, 0.0, 1.0, 1.0]];
    NurbsSurface::new([1, 1], knots, rulings.map(Vec::from).to_vec(), None).unwrap().into()
}

#[test]
fn two_creases_are_crossed_at_once_but_none_is_followed() {
    let roof = creased([[0.0, 0.0], [1.0, 0.0], [2.0, 2.0]].map(|[x, z]| [[x, -3.0, z], [x, 3.0, z]]));
    let wall = creased([[0.0, 0.0], [1.0, 0.0], [2.0, 2.0]].map(|[x, y]| [[x, y, 3.0], [x, y, -3.0]]));
    let chain = trace_from(&tracer(&wall, &roof).tolerance(0.1), [0.0, 0.5, 0.0, 0.5]);
    assert!(chain.stop() == Stop::Boundary && (chain.length() - 4.0).abs() < 1e-12, "{chain:?}");
    assert_holds(&chain, 0.1, |s| {
        if s < 1.0 { [s, 0.0, 0.0] } else { [s + 2.0, 2.0 * s - 2.0, 2.0 * s - 2.0].map(|x| x / 3.0) }
    });

    let along = tracer(&roof, &formula(["1", "u", "v"], [[-4.0, 4.0]; 2]));
    let start = Start::transversal([1.0, 0.5, 0.0, 0.0].map(Interval::point));
    assert_eq!(along.trace(&start, Forward).unwrap().stop(), Stop::Grazing);
}

#[test]
fn it_stops_at_a_saddle_and_passes_beside_one() {
    for (height, stop) in [("0", Stop::Singular), ("0.0000000001", Stop::Boundary), ("-0.0000000001", Stop::Boundary)] {
        let tracer = tracer(&graph("v^2 - u^2"), &level(height)).order(12).tolerance(0.01);
        let chain = trace_from(&tracer, [0.9, 0.9, 0.9, 0.9]);
        assert_eq!(chain.stop(), stop);
        let [x, y, ..] = chain.end();
        match height {
            "0" => {
                assert!(x.mag() < 1e-5 && chain.length() < 0.9f64.hypot(0.9));
                assert_holds(&chain, 0.01, |s| [0.9 - s * FRAC_1_SQRT_2, 0.9 - s * FRAC_1_SQRT_2, 0.0]);
            }
            "0.0000000001" => assert!(x.hi() < -0.99 && y.lo() > 0.99),
            _ => assert!(x.lo() > 0.99 && y.hi() < -0.99),
        }
    }
}

#[test]
fn interval_control_points_give_the_curves_of_all_their_surfaces() {
    let (heights, point) =
        (Interval::around(0.25, 1e-6), |x: f64, y: f64, z| [Interval::point(x), Interval::point(y), z]);
    let net = [-1.0, 1.0].map(|x| vec![point(x, -1.0, heights), point(x, 1.0, heights)]);
    let weights = [1.0, 2.0].map(|weight| vec![Interval::point(weight); 2]);
    for (weights, middle) in [(None, 0.75), (Some(&weights[..]), 0.6)] {
        let lids = IntervalSurface::bezier(&net, weights).unwrap();
        let tracer = Tracer::new(&IntervalSurface::new(&graph("u^2 + v^2")).unwrap(), &lids).tolerance(0.01);
        let chain = trace_from(&tracer.clone().max_length(3.0), [0.5, 0.0, middle, 0.5]);
        assert!(chain.stop() == Stop::Length && chain.length() == 3.0);
        for height in [heights.lo(), 0.25, heights.hi()] {
            assert_holds(&chain, 0.01, circle(height.sqrt(), height, 0.0, 1.0));
        }
        assert_eq!(trace_from(&tracer.tolerance(1e-6), [0.5, 0.0, middle, 0.5]).stop(), Stop::TooWide);
    }
}

#[test]
fn a_tangential_loop_changes_form_as_it_turns() {
    let start = Start::tangential([0.5, 0.0, 0.5, 0.0].map(Interval::point));
    let moat = graph("(u^2 + v^2 - 0.25)^2");
    let chain = tracer(&moat, &level("0")).order(10).step_error(1e-12).tolerance(0.02).trace(&start, Forward).unwrap();
    assert!(chain.stop() == Stop::Returned && (chain.length() - 0.5 * TAU).abs() < 1e-6, "{:?}", chain.stop());
    assert_holds(&chain, 0.02, circle(0.5, 0.0, 0.0, 1.0));
    assert_eq!(tracer(&moat, &level("-0.1")).tolerance(0.02).trace(&start, Forward).unwrap().stop(), Stop::Apart);
}

#[test]
fn two_curved_surfaces_are_followed_where_they_touch() {
    let ball = Surface::from(Elementary::sphere(Frame::default(), 1.0).unwrap());
    let sleeve = formula(["cos(u + v)", "sin(u + v)", "v"], [[0.0, 3.0], [-1.0, 1.0]]);
    let start = Start::tangential([1.0, 0.0, 1.0, 0.0].map(Interval::point));
    for (tracer, direction, sign, length) in
        [(tracer(&ball, &sleeve), Forward, 1.0, 2.0), (tracer(&sleeve, &ball), Backward, -1.0, 1.0)]
    {
        let chain = tracer.order(10).step_error(1e-12).tolerance(0.02).trace(&start, direction).unwrap();
        assert!(chain.stop() == Stop::Boundary && (chain.length() - length).abs() < 1e-6, "{:?}", chain.stop());
        assert_holds(&chain, 0.02, circle(1.0, 0.0, 1.0, sign));
    }
}

#[test]
fn a_self_intersection_is_traced_from_the_search() {
    let curl = formula(["u^2 - 1 + v^2", "u^3 - u", "v"], [[-1.5, 1.5], [0.0, 1.0]]);
    let shapes = [Shape::from(curl.clone())];
    let settings = Options::new().tolerance(1e-7).method(Method::Ode).resolve(&shapes, &shapes).unwrap();
    let found = certisect_ssi::self_intersect(std::slice::from_ref(&curl), &settings);
    let ([curve], parabola) = (found.curves(), 0.5 * 5f64.sqrt() + 0.25 * 2f64.asinh()) else { panic!("one curve") };
    assert!(curve.guarantee() == Guarantee::Proved && (curve.length() - parabola).abs() < 1e-6);

    let tracer = tracer(&curl, &curl).tolerance(0.01);
    let start = tracer.start_on(curve).unwrap();
    let chains = [Forward, Backward].map(|direction| tracer.trace(&start, direction).unwrap());
    assert!(start.is_certified() && (chains[0].length() + chains[1].length() - parabola).abs() < 1e-12);
    for enclosure in chains.iter().flat_map(Chain::enclosures) {
        assert!((enclosure.on_a()[0] * enclosure.on_b()[0]).contains(-1.0) && enclosure.model()[1].contains(0.0));
    }
    assert_eq!(tracer.start_near([0.3, 0.5, 0.3, 0.5]), Err(Error::NotCertified));
}

#[test]
fn bad_input_is_refused_and_work_is_limited() {
    let plane = Surface::from(Elementary::plane(Frame::default()));
    assert_eq!(IntervalSurface::new(&plane).unwrap_err(), Error::NoParameters);
    let (row, ones) = (vec![[Interval::ZERO; 3]; 2], vec![Interval::ONE; 2]);
    let refusal = |net: &[Vec<_>], weights| IntervalSurface::bezier(net, weights).unwrap_err();
    assert!(matches!(refusal(&[], None), Error::Net { row: 0, .. }));
    assert!(matches!(refusal(&[row.clone(), Vec::new()], None), Error::Net { row: 1, .. }));
    assert!(matches!(
        refusal(&[row.clone(), row.clone()], Some(std::slice::from_ref(&ones))),
        Error::Net { row: 1, .. }
    ));
    assert_eq!(refusal(&[row, vec![[Interval::ENTIRE; 3]; 2]], None), Error::ControlPoint { row: 1, column: 0 });

    let good = tracer(&graph("u^2 + v^2"), &level("0.25"));
    assert_eq!(good.start_near([0.5, f64::NAN, 0.5, 0.0]), Err(Error::Start { index: 1 }));
    assert_eq!(good.start_near([0.5, 0.0, 7.0, 0.0]), Err(Error::Start { index: 2 }));
    assert_eq!(tracer(&graph("u^2 + v^2"), &level("-1")).start_near([0.5, 0.0, 0.5, 0.0]), Err(Error::NotCertified));
    for side in [Interval::EMPTY, Interval::ENTIRE] {
        assert_eq!(good.trace(&Start::transversal([side; 4]), Forward), Err(Error::Start { index: 0 }));
    }
    assert_eq!(good.trace(&Start::transversal([Interval::new(-9.0, 9.0); 4]), Forward).unwrap().stop(), Stop::Singular);
    let (start, with) = (good.start_near([0.5, 0.0, 0.5, 0.0]).unwrap(), || good.clone());
    for bad in [
        with().tolerance(0.0),
        with().tolerance(f64::NAN),
        with().order(2),
        with().max_length(-1.0),
        with().step_error(0.0),
    ] {
        assert!(matches!(bad.trace(&start, Forward), Err(Error::Setting { .. })));
    }
    let (few_steps, few_boxes) = (with().max_steps(3), with().tolerance(1e-9).max_boxes(50));
    let [short, fine] = [few_steps, few_boxes].map(|tracer| tracer.trace(&start, Forward).unwrap());
    assert_eq!(
        (short.stop(), short.steps(), fine.stop(), fine.enclosures().len()),
        (Stop::WorkLimit, 3, Stop::WorkLimit, 50)
    );
}
