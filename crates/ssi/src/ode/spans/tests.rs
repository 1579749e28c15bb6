use certisect_expr::Expr;
use certisect_geometry::{
    CurveKind, Elementary, Frame, Guarantee, ImplicitSurface, NurbsSurface, Options, ParametricSurface, Shape,
};
use certisect_interval::Interval;
use certisect_ode_validated::{Field, Integrator};

use super::stage::Stage;
use super::*;
use crate::prepared::Prepared;
use crate::proof::bezier::Bezier;
use certisect_interval::counted::Bound;
use certisect_interval::counted::V4;

fn formula(texts: [&str; 3], domain: [[f64; 2]; 2]) -> Surface {
    ParametricSurface::new(texts.map(|text| Expr::parse(text, &["u", "v"]).unwrap()), domain).unwrap().into()
}

fn settings(a: &Surface, b: &Surface, options: Options) -> Settings {
    options.resolve(&[Shape::from(a.clone())], &[Shape::from(b.clone())]).unwrap()
}

fn altered(span: &Span, params: Bezier, error: f64, margin: f64) -> Span {
    span.redrawn([params, *span.model()], [Bound::ZERO.at_least(error), span.gap()], [span.speeds(), V4::splat(margin)])
}

fn guiding_paths(a: &Surface, b: &Surface, settings: &Settings) -> Vec<Path> {
    let [a, b] = [a, b].map(|surface| Prepared::new(surface, settings));
    guides(settings, |own| a.meet(&b, own, crate::joints::Joints::None)).paths
}

/// The traced spans, and the share of the length that they make up.
fn trace(a: &Surface, b: &Surface, tolerance: f64) -> (Vec<Span>, f64) {
    let (settings, pair) = (settings(a, b, Options::new().tolerance(tolerance)), Pair::new(a, b).unwrap());
    let (mut traced, mut kept) = (Vec::new(), 0.0);
    for outcome in guiding_paths(a, b, &settings).iter().flat_map(|path| pair.retrace(path.spans(), &settings)) {
        match outcome {
            Outcome::Traced(spans) => traced.extend(spans),
            Outcome::Kept(spans) => kept += spans.iter().map(Span::length).sum::<f64>(),
        }
    }
    let length: f64 = traced.iter().map(Span::length).sum();
    (traced, length / (length + kept))
}

/// Holds each span's bound against the distance to the true curve, and to both surfaces at its parameters.
fn check(spans: &[Span], surfaces: [&Surface; 2], tolerance: f64, distance: impl Fn([f64; 3]) -> f64) {
    for span in spans {
        assert!(span.error().get() <= tolerance);
        for t in (-16..=16).map(|k| f64::from(k) / 16.0) {
            let (position, x) = (span.model().jet(t).0, span.params().jet(t).0);
            assert!(
                distance(position.xyz()) <= span.error().get() + 1e-14,
                "{} > {}",
                distance(position.xyz()),
                span.error().get()
            );
            for side in (0..2).filter(|&side| span.has_parameters[side]) {
                let on = V4::spatial(surfaces[side].point_at(x.half(side)).unwrap());
                assert!((on - position).length() <= span.error().get() + 1e-14);
            }
        }
    }
}

fn bowl() -> Surface {
    formula(["u", "v", "u^2 + v^2"], [[-1.0, 1.0]; 2])
}

fn to_circle([x, y, z]: [f64; 3]) -> f64 {
    (x.hypot(y) - 0.5).hypot(z - 0.25)
}

#[test]
fn a_circle_is_traced_within_its_bounds() {
    // The second parametrisation is far more crooked than the circle.
    for lid in
        [formula(["u", "v", "0.25"], [[-1.0, 1.0]; 2]), formula(["log(u)", "v", "0.25"], [[0.3, 3.0], [-1.0, 1.0]])]
    {
        for tolerance in [1e-3, 1e-6, 1e-9] {
            let (spans, share) = trace(&bowl(), &lid, tolerance);
            assert!(share > 0.9, "{share} at {tolerance}");
            check(&spans, [&bowl(), &lid], tolerance, to_circle);
        }
    }
}

#[test]
fn an_implicit_surface_may_come_first_or_second() {
    let lid = Surface::from(ImplicitSurface::new(Expr::parse("z^3 - 1/64", &["x", "y", "z"]).unwrap()).unwrap());
    let (spans, share) = trace(&bowl(), &lid, 1e-7);
    assert!(share > 0.9);
    check(&spans, [&bowl(), &lid], 1e-7, to_circle);

    let settings = settings(&lid, &bowl(), Options::new().tolerance(1e-7).method(Method::Ode));
    let result = crate::intersect(&[lid], &[bowl()], &settings);
    let [circle] = result.curves() else { panic!("one circle") };
    assert!(circle.is_closed() && circle.guarantee() == Guarantee::Proved);
    assert!((circle.length() - std::f64::consts::PI).abs() < 1e-6);
    for segment in circle.segments() {
        let [u, v, _] = segment.on_b().unwrap().point_at(0.5 * segment.curve().domain()[1]);
        assert!(segment.on_a().is_none() && (u.hypot(v) - 0.5).abs() < 1e-6);
    }
}

#[test]
fn a_tangential_curve_is_traced() {
    let (valley, floor) =
        (formula(["u", "v", "(v - u^2/2)^2"], [[-0.5, 0.5]; 2]), formula(["u", "v", "0"], [[-1.0, 1.0]; 2]));
    let (spans, share) = trace(&valley, &floor, 1e-5);
    assert!(share > 0.9 && spans.iter().all(|span| !span.is_arc() && span.kind == CurveKind::Tangential), "{share}");
    check(&spans, [&valley, &floor], 1e-5, |[x, y, z]| ((y - 0.5 * x * x) / x.hypot(1.0)).hypot(z));
}

#[test]
fn an_arc_on_a_knot_line_is_kept_and_one_across_it_is_traced() {
    let net = [[0.0, 0.0], [1.0, 1.0], [2.0, 3.0]].map(|[x, z]| vec![[x, 0.0, z], [x, 1.0, z]]).to_vec();
    let knots = [vec![0.0, 0.0, 1.0, 2.0, 2.0], vec![0.0, 0.0, 1.0, 1.0]];
    let creased = Surface::from(NurbsSurface::new([1, 1], knots, net, None).unwrap());
    let plane = |origin, normal| Surface::from(Elementary::plane(Frame::new(origin, normal).unwrap()));
    assert_eq!(trace(&creased, &plane([1.0, 0.0, 0.0], [1.0, 0.0, 0.0]), 1e-6).1, 0.0);
    assert_eq!(trace(&creased, &plane([0.0, 0.5, 0.0], [0.0, 1.0, 0.0]), 1e-6).1, 1.0);
}

#[test]
fn the_ends_of_a_run_pay_for_their_guides() {
    let (wall, tolerance) = (formula(["u", "0.25", "v"], [[-2.0, 2.0], [-1.0, 3.0]]), 1e-4);
    let (settings, pair) = (settings(&bowl(), &wall, Options::new().tolerance(tolerance)), Pair::new(&bowl(), &wall));
    let mut guide = guiding_paths(&bowl(), &wall, &settings)[0].spans()[0];
    guide = altered(&guide, *guide.params(), 1e-5, 1e-5);
    let retrace = |guide: &Span| pair.as_ref().unwrap().retrace(std::slice::from_ref(guide), &settings).remove(0);
    let Outcome::Traced(spans) = retrace(&guide) else { panic!("it is traced") };
    assert!(spans[0].error().get() >= 2e-5 && spans[spans.len() - 1].error().get() >= 2e-5);
    guide = altered(&guide, *guide.params(), 1e-5, tolerance);
    assert!(matches!(retrace(&guide), Outcome::Kept(_)));
}

#[test]
fn a_guide_that_bulges_over_a_wall_is_not_inside() {
    let wall = formula(["u", "0.25", "v"], [[-2.0, 2.0], [-1.0, 3.0]]);
    let span = guiding_paths(&bowl(), &wall, &settings(&bowl(), &wall, Options::new()))[0].spans()[0];
    // The bulge reaches 35/64.
    let params = Bezier([0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0].map(V4::splat));
    let inside = |margin: f64, top: f64| {
        let span = altered(&span, params, 0.0, margin);
        Guide::new(&span, &[&[-1.0, 1.0][..]; 4]).stays_inside([-1.0, 0.9], &[Interval::new(-1.0, top); 4])
    };
    assert!(inside(0.0, 0.55) && !inside(0.0, 0.546) && !inside(0.01, 0.55));
}

#[test]
fn a_deviation_is_true_and_tight_across_stages() {
    let curve = Bezier([0.0, 3.0, -1.0, 2.0, 5.0, 1.0, 4.0, 2.0].map(V4::splat));
    let mut halves = [[-1.0, 0.0], [0.0, 1.0]].map(|range| curve.part(range));
    // The fourth Bernstein polynomial peaks at 3/7.
    halves[1].0[3][2] += 1.0;
    let peak = 35.0 * (3.0f64 / 7.0).powi(3) * (4.0f64 / 7.0).powi(4);
    let stages =
        [Stage::of_curves([2.0, 3.0], &halves[0], &halves[0]), Stage::of_curves([3.0, 4.0], &halves[1], &halves[1])];
    for (lane, deviation) in Stage::of_curves([2.0, 4.0], &curve, &curve).deviation(&stages).into_iter().enumerate() {
        assert!(if lane % 4 == 2 { (peak..1.1 * peak).contains(&deviation) } else { deviation < 1e-10 }, "{deviation}");
    }
}

#[test]
fn finer_guides_never_cost_a_proof() {
    let wall = formula(["u", "0.25", "v"], [[-2.0, 2.0], [-1.0, 3.0]]);
    let settings = settings(&bowl(), &wall, Options::new().tolerance(1e-4));
    let paths = guiding_paths(&bowl(), &wall, &settings);
    let chosen = |needed: f64| {
        let solve = |own: &Settings| {
            let mut paths = paths.clone();
            let span = &mut paths[0].spans_mut()[0];
            *span = altered(span, *span.params(), own.tolerance(), 0.0);
            if own.tolerance() < needed {
                span.adopt(Bound::ZERO);
            }
            Network { paths, ..Network::default() }
        };
        guides(&settings, solve).paths[0].spans()[0].error().get()
    };
    assert_eq!([chosen(1e-9), chosen(5e-5)], [GUIDE_SHARE * 1e-4, 1e-4]);
}

#[test]
fn a_span_pays_for_its_model_curve_and_for_each_surface() {
    let wall = formula(["3*u", "0.25", "v"], [[-2.0, 2.0], [-1.0, 3.0]]);
    let (settings, pair) = (settings(&bowl(), &wall, Options::new()), Pair::new(&bowl(), &wall).unwrap());
    let paths = guiding_paths(&bowl(), &wall, &settings);
    let span = &paths[0].spans()[0];
    let (guides, equations) = ([Guide::new(span, &pair.breaks())], pair.equations([0; 4]));
    let run = Run { guides: &guides, course: Course::of(&guides).unwrap(), equations: &equations, settings: &settings };
    let error = |params: V4, model: V4| {
        let moved = |curve: &Bezier, by: V4| Bezier(curve.0.map(|control| control + by * 1e-3));
        let truth = Stage::of_curves([0.0, 1.0], &moved(span.params(), params), &moved(span.model(), model));
        run.certify(*span.params(), *span.model(), [0.0, 1.0], &[truth]).unwrap().error().get() * 1e3
    };
    assert!((0.999..1.001).contains(&error(V4::ZERO, V4::unit(1))));
    assert!((2.999..3.001).contains(&error(V4::unit(2), V4::ZERO)));
    assert!((1.118..1.2).contains(&error(V4::unit(1), V4::ZERO)));
}

#[test]
fn a_contact_inherits_the_error_of_its_guide() {
    let (valley, floor) = (formula(["u", "v", "v^2"], [[-0.5, 0.5]; 2]), formula(["u", "v", "0"], [[-1.0, 1.0]; 2]));
    let settings = settings(&valley, &floor, Options::new().tolerance(1e-5));
    let mut guide = guiding_paths(&valley, &floor, &settings)[0].spans()[0];
    guide.raise(Bound::counted(3e-6));
    let outcome = Pair::new(&valley, &floor).unwrap().retrace(&[guide], &settings).remove(0);
    assert!(matches!(outcome, Outcome::Traced(spans) if spans.iter().all(|span| span.error().get() >= 3e-6)));
}

#[test]
fn a_deviation_covers_the_width_of_a_step() {
    let field = Field::new(&vec![Expr::constant(0.0); 7]).unwrap();
    let options = certisect_ode_validated::Options::new();
    let mut steps = Integrator::new(&field, &[Interval::new(-1.0, 1.0); 7], [0.0, 0.5], &options).unwrap();
    let (stage, zero) = (Stage::of_step(&steps.next().unwrap().unwrap(), [2.0; 7]), Bezier([V4::ZERO; 8]));
    let deviation = Stage::of_curves(stage.times, &zero, &zero).deviation(&[stage]);
    assert!(deviation.iter().all(|distance| (2.0..2.001).contains(distance)), "{deviation:?}");
}
