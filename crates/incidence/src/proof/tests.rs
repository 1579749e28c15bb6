//! The predicates against exact rationals.

use std::array::from_fn;

use certisect_exact::{Exact, Polynomial, Random, are_within, assert_within, exact};
use certisect_geometry::{Expr, ImplicitSurface, NurbsCurve, Options, ParametricCurve, Shape};
use certisect_interval::Interval;
use certisect_taylor::Univariate;

use super::boxes::{Cell, exactly, farthest, nearest};
use super::distance::{Body, Clearance};
use super::map::Map;
use super::model::{Models, between, is_known, line, part, value};
use super::overlap::enclosed;
use super::system::Problem;
use super::unique::{by_gap_function, by_krawczyk};
use super::zeros::ZeroSet;
use crate::Coverage;
use crate::reduction::Reduction;

fn holds(enclosure: Interval, truth: &Exact) -> bool {
    exact(enclosure.lo()) <= *truth && *truth <= exact(enclosure.hi())
}

fn at_share([from, to]: [Exact; 2], tau: f64) -> Exact {
    &from + (to - &from) * (exact(tau) + exact(1.0)) / exact(2.0)
}

fn curve(x: &str, y: &str) -> Shape {
    ParametricCurve::new([x, y, "0"].map(|text| Expr::parse(text, &["t"]).unwrap()), [0.0, 1.0]).unwrap().into()
}

#[test]
fn lengths_are_bounded_on_both_sides() {
    let mut random = Random(1);
    for _ in 0..200 {
        let size = random.pick(&[1e-200, 1.0, 1e200]);
        let [a, b]: [[f64; 3]; 2] = from_fn(|_| from_fn(|_| size * random.signed()));
        let (far, near) = (farthest(exactly(a), exactly(b)).get(), nearest(exactly(a), exactly(b)));
        assert!(are_within(&a.map(exact), &b.map(exact), far) && !are_within(&a.map(exact), &b.map(exact), near));
    }
    assert!(!farthest([Interval::EMPTY; 3], exactly([0.0; 3])).is_finite());
}

#[test]
fn a_part_of_a_model_holds_its_values() {
    let mut random = Random(2);
    for _ in 0..60 {
        let (ends, tau) = ([random.signed(), random.pick(&[0.1, -1.0, 1.0])], random.coordinate());
        let there = at_share(ends.map(exact), tau);
        assert_within(Polynomial::of(&between(ends)).on_axis(&exact(tau)) - &there, between(ends).error());
        let model = random.series::<1, 20>(6, 0.7).widened(random.pick(&[0.0, 1e-9]));
        let truth = Polynomial::of(&model).on_axis(&there) + exact(random.pick(&[-1.0, 1.0]) * model.error());
        assert!(holds(value(&part(&model, ends), tau), &truth));
    }
}

#[test]
fn leaving_the_domain_is_unknown() {
    use certisect_expr::{Function, Scalar};
    let across_zero: Univariate = line(0.1, 0.2);
    assert!(!is_known(&across_zero.apply(Function::Sqrt).scale(Interval::ZERO)));
    assert!(!is_known(&across_zero.div(&across_zero)) && !is_known(&line(1.5, 0.2).apply(Function::Tan)));
}

#[test]
fn a_span_is_enclosed() {
    let mut random = Random(3);
    for _ in 0..20 {
        let points: Vec<[f64; 3]> = (0..6).map(|_| from_fn(|k| 10.0 * k as f64 + random.signed())).collect();
        let tau = random.coordinate();
        for (k, enclosure) in enclosed(&points).at(tau).into_iter().enumerate() {
            let mut row: Vec<Exact> = points.iter().map(|point| exact(point[k])).collect();
            while row.len() > 1 {
                row = row.windows(2).map(|pair| at_share([pair[0].clone(), pair[1].clone()], tau)).collect();
            }
            assert!(holds(enclosure, &row[0]));
        }
    }
}

#[test]
fn the_distance_to_a_sphere_is_bounded() {
    let sphere = ImplicitSurface::new(Expr::parse("x^2 + y^2 + z^2 - 1", &["x", "y", "z"]).unwrap()).unwrap();
    let (set, origin, mut random) = (ZeroSet::new(&sphere.into()).unwrap(), [0.0; 3].map(exact), Random(4));
    for _ in 0..100 {
        // From inside, the first Newton step overshoots; from outside it falls short.
        let radius = 1.0 + random.pick(&[1e-16, 1e-8, 1e-2]) * random.signed();
        let point = (random.vector().truncated().normalised() * radius).xyz();
        let bound = exact(set.distance(exactly(point), 0.1).unwrap().get());
        let square: Exact = (0..3).map(|k| (exact(point[k]) - &origin[k]).pow(2)).sum();
        assert!((exact(1.0) - &bound).pow(2) <= square && square <= (exact(1.0) + bound).pow(2));
    }
}

/// The curve is the x axis and the y axis. On the diagonal between them no contraction holds.
#[test]
fn the_distance_to_a_node_in_space_is_bounded() {
    let equations = ["x*y", "z"].map(|text| Expr::parse(text, &["x", "y", "z"]).unwrap());
    let cross = certisect_geometry::ImplicitCurve::new(equations).unwrap();
    let (set, mut random) = (ZeroSet::new(&cross.into()).unwrap(), Random(5));
    for _ in 0..50 {
        let size = random.pick(&[1e-14, 1e-9, 1e-4]);
        let [x, z] = from_fn(|_| size * random.signed());
        let bound = set.distance(exactly([x, x, z]), 16.0 * size).unwrap().get();
        assert!(are_within(&[x, x, z].map(exact), &[x, 0.0, 0.0].map(exact), bound));
    }
}

/// A parabola and a line that is `tilt` off its tangent meet at (1, 1), where both parameters are one third.
#[test]
fn a_planted_solution_is_kept_and_is_the_only_one_unless_it_is_double() {
    let third = exact(1.0) / exact(3.0);
    let keeps = |unknowns: Cell| holds(unknowns[0], &third) && holds(unknowns[1], &third);
    for (tilt, width) in [("0.125", 1e-4), ("0.125", 1e-15), ("0.0001", 1e-7), ("0", 1e-3)] {
        let shapes = [[curve("3*t", "9*t^2")], [curve("3*t", &format!("6*t - 1 + {tilt}*(3*t - 1)"))]];
        let settings = Options::new().resolve(&shapes[0], &shapes[1]).unwrap();
        let [a, b] = shapes.each_ref().map(|[shape]| Map::new(shape, &settings).unwrap());
        let problem = Problem::new(&a, Some(&b), &[], &settings);
        let (system, side) = (problem.system([0, 0]), Interval::new(1.0 / 3.0 - width, 1.0 / 3.0 + 0.7 * width));
        let enclosure = system.enclose([side, side, Interval::ZERO]);
        let core = enclosure.core(system, enclosure.all_factors().as_ref()).unwrap();
        let tube = Reduction::attempt(system, &enclosure).unwrap().tube;
        let zeros = tube.below(0.0, tube.inside([[0.0; 2]; 3]));
        let cores: Vec<_> = zeros.into_iter().filter_map(|ends| tube.core(ends)).collect();
        assert!(keeps(core.unknowns));
        assert!(cores.iter().any(|core| keeps(core.unknowns) && core.place[..2].iter().all(|x| x.contains(1.0))));

        // With a poor path and a poor normal, only the drift keeps the solution.
        let path = Models([line(side.mid(), 2.0 * width), line(side.lo(), 0.0), line(0.0, 0.0)]);
        let (inverse, normal) = ([[0.0; 4], [-1.0 / 3.0, 0.0, 0.0, 0.0], [0.0; 4]], [0.0, 1.0, 0.0, 0.0]);
        let poor = system.along(&path).tube(enclosure.cell, 0, inverse, [normal].into_iter()).unwrap();
        let zeros = poor.below(0.0, poor.inside([[0.0; 2]; 3]));
        assert!(zeros.into_iter().filter_map(|ends| poor.core(ends)).any(|core| keeps(core.unknowns)));

        let meeting = system.meeting([1.0 / 3.0 + 1e-9, 1.0 / 3.0, 0.0], 1.0).unwrap();
        let proofs = [by_krawczyk(&problem, &cores), by_gap_function(&tube, &cores)];
        assert_eq!(proofs.iter().any(Option::is_some), tilt != "0");
        for solution in proofs.into_iter().flatten() {
            let bound = solution.claim(&meeting, 1e-6).unwrap().error_bound().get();
            assert!(are_within(&meeting.position.map(exact), &[1.0, 1.0, 0.0].map(exact), bound));
            assert!(solution.claim(&meeting, 1e-9).is_none());
        }
    }
}

#[test]
fn a_bezier_crossing_is_within_its_bound() {
    let mut random = Random(5);
    for _ in 0..50 {
        let (lift, slope) = (random.pick(&[0.0, 1e3]), random.pick(&[1.0, 1e-3]));
        let [p, q, r, s] = [-1.0, 1.0, 1.0, -1.0].map(|side| lift + slope * (side + 0.3 * random.signed()));
        let [a, b] =
            [[p, q], [r, s]].map(|[y0, y1]| NurbsCurve::planar_bezier(vec![[0.0, y0], [1.0, y1]], None).unwrap());
        let settings = Options::new().resolve(&[a.clone().into()], &[b.clone().into()]).unwrap();
        let found = crate::bezier::intersect(&a, &b, &settings).unwrap();
        let ([p, q, r, s], point) = ([p, q, r, s].map(exact), &found.points()[0]);
        let x = (&r - &p) / (&q - &p - (s - &r));
        let truth = [x.clone(), &p + (q - &p) * x, exact(0.0)];
        assert!(are_within(&point.position().map(exact), &truth, point.error_bound()));
    }
}

#[test]
fn a_clearance_is_below_the_distance() {
    let mut random = Random(6);
    for _ in 0..100 {
        let [a, b]: [[f64; 3]; 2] = from_fn(|_| from_fn(|_| random.signed()));
        let portions = [a, b].map(|point| {
            let body = Body { map: Map::region(exactly(point)), zeros: None, round: None };
            body.portion(0, exactly([0.0; 3]), exactly(point), Coverage::Inside).unwrap()
        });
        let clearance = Clearance::along(from_fn(|k| a[k] - b[k]), portions.each_ref()).0.get();
        assert!(!are_within(&a.map(exact), &b.map(exact), clearance));
        assert!(are_within(&a.map(exact), &b.map(exact), clearance + 1e-14));
    }
}
