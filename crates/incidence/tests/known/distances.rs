use crate::planted::Random;
use crate::*;
use certisect_incidence::{Coverage, Distance, distance, distance_trimmed};

#[track_caller]
fn assert_encloses(found: &Distance, truth: f64, tolerance: f64) {
    assert!(found.lower() <= truth + SLACK && truth - SLACK <= found.upper(), "{truth} {found:?}");
    assert!(found.unresolved().is_none() && found.upper() - found.lower() <= tolerance, "{found:?}");
    assert!((vector::distance(found.on_a().position(), found.on_b().position()) - found.upper()).abs() < 1e-12);
}

#[track_caller]
fn check_distance(a: Shape, b: Shape, truth: f64) {
    let (a, b) = ([a], [b]);
    for (a, b) in [(&a, &b), (&b, &a)] {
        let found = distance(a, b, &Options::new().tolerance(1e-6).resolve(a, b).unwrap()).unwrap();
        assert_encloses(&found, truth, 1e-6);
        for (shape, point) in [(&a[0], found.on_a()), (&b[0], found.on_b())] {
            assert!(
                evaluate(shape, point.parameters())
                    .is_none_or(|there| vector::distance(there, point.position()) < 1e-7)
            );
        }
    }
}

fn frame(origin: [f64; 3], axis: [f64; 3]) -> Frame {
    Frame::new(origin, axis).unwrap()
}

#[test]
fn coaxial_balls_rings_and_pipes_are_nearest_along_a_circle() {
    for (origin, axis) in [([0.0; 3], [0.0, 0.0, 1.0]), ([0.3, -1.7, 0.9], [0.36, 0.48, 0.8])] {
        let ball = |height: f64, radius: f64| {
            Shape::from(
                Elementary::sphere(frame(vector::add(origin, vector::scale(axis, height)), axis), radius).unwrap(),
            )
        };
        let ring = |major, minor| Shape::from(Elementary::torus(frame(origin, axis), major, minor).unwrap());
        check_distance(ring(3.0, 1.0), ball(4.0, 2.0), 2.0);
        check_distance(ring(3.0, 1.0), ball(0.0, 1.5), 0.5);
        check_distance(ring(3.0, 1.0), ball(4.0, 7.0), 1.0);
        let above = frame(vector::add(origin, vector::scale(axis, 4.0)), axis);
        check_distance(ring(3.0, 1.0), Elementary::torus(above, 6.0, 0.5).unwrap().into(), 3.5);
        check_distance(ring(3.0, 1.0), Elementary::cylinder(above, 1.5, [-9.0, 1.0]).unwrap().into(), 0.5);
        // The tube of a spindle torus is nearer to the centre than its radius says.
        check_distance(ring(1.0, 3.0), ball(0.0, 0.5), 1.5);
        check_distance(
            Elementary::cylinder(frame(origin, axis), 2.0, [-1.0, 1.0]).unwrap().into(),
            ball(0.5, 0.5),
            1.5,
        );
        check_distance(
            Elementary::cylinder(frame(origin, axis), 3.0, [-1.0, 1.0]).unwrap().into(),
            ball(5.0, 1.0),
            4.0,
        );
    }
}

#[test]
fn a_ring_that_is_tilted_or_off_the_axis_comes_nearer() {
    let ring = |origin, axis| Shape::from(Elementary::torus(frame(origin, axis), 5.0, 0.5).unwrap());
    // The lowest point of the upper core is (5, 0, 3), straight above the lower core.
    check_distance(ring([0.0; 3], [0.0, 0.0, 1.0]), ring([1.0, 0.0, 6.0], [0.6, 0.0, 0.8]), 2.0);
    let pipe = Elementary::cylinder(Frame::default(), 1.0, [-9.0, 9.0]).unwrap();
    check_distance(pipe.into(), ring([0.0, 1.0, 0.0], [0.0, 0.0, 1.0]), 2.5);
    check_distance(pipe.into(), ring([0.0; 3], [0.6, 0.0, 0.8]), 2.5);
}

#[test]
fn points_project_onto_every_kind_of_shape() {
    check_distance(point([0.0; 3]), point([1.0, 2.0, 2.0]), 3.0);
    check_distance(point([5.0, 4.0, 0.0]), x_axis(), 5.0);
    check_distance(point([0.0, 1.0, 0.0]), bezier(&[[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]]), 0.75f64.sqrt());
    check_distance(point([1.0, 2.0, 2.0]), ball().into(), 2.0);
    check_distance(point([0.0, 0.0, 2.0]), OffsetSurface::new(ball(), 0.5).unwrap().into(), 0.5);
    check_distance(point([1.0, 2.0, 2.0]), implicit("x^2 + y^2 + z^2 - 1"), 2.0);
    check_distance(point([2.4, 3.2, 4.0]), planar("x^2 + y^2 - 1"), 5.0);
}

#[test]
fn curves_and_surfaces_at_a_distance() {
    let torus = |frame| Shape::from(Elementary::torus(frame, 2.0, 0.5).unwrap());
    check_distance(x_axis(), line([0.3, -1.0, 1e-4], [0.5, 1.0, 1e-4]), 1e-4);
    check_distance(ball().into(), torus(frame([3.0, 4.0, 0.0], [0.0, 0.0, 1.0])), 1.5);
    check_distance(ball().into(), Elementary::plane(frame([2.0, 2.0, 1.0], [2.0, 2.0, 1.0])).into(), 2.0);
    check_distance(ball().into(), torus(frame([1.0, 0.3, 0.0], [0.1, 0.2, 1.0])), 0.0);
    check_distance(
        ball().into(),
        Elementary::sphere(frame([1.2, 0.0, 1.6], [0.0, 1.0, 1.0]), 0.9999).unwrap().into(),
        1e-4,
    );
}

#[test]
fn whole_curves_and_surfaces_of_closest_points() {
    let tilted = frame([1.0, 0.0, 0.0], [1.0, 2.0, 3.0]);
    let pipe = |radius| Shape::from(Elementary::cylinder(tilted, radius, [0.0, 5.0]).unwrap());
    let sphere = |radius| Shape::from(Elementary::sphere(tilted, radius).unwrap());
    check_distance(point([0.0; 3]), circle([0.0; 3], 1.0, 0.0), 1.0);
    check_distance(pipe(0.1), pipe(0.2), 0.1);
    check_distance(sphere(1.0), sphere(3.0), 2.0);
}

#[test]
fn no_sample_is_nearer_than_the_lower_bound() {
    let mut random = Random(6);
    for _ in 0..30 {
        let [a, b] = [0.0, 1.5].map(|x| {
            let points = (0..5).map(|_| [x + random.next(), random.next(), random.next()]).collect();
            NurbsCurve::bezier(points, Some((0..5).map(|_| 1.5 + random.next()).collect())).unwrap()
        });
        let samples = |curve: &NurbsCurve| (0..=100).map(|k| curve.point_at(f64::from(k) / 100.0)).collect::<Vec<_>>();
        let (on_a, on_b, shapes) = (samples(&a), samples(&b), [a, b].map(|curve| [Shape::from(curve)]));
        let least =
            on_a.iter().flat_map(|&p| on_b.iter().map(move |&q| vector::distance(p, q))).fold(f64::MAX, f64::min);
        let found = distance(&shapes[0], &shapes[1], &options().resolve(&shapes[0], &shapes[1]).unwrap()).unwrap();
        assert!(found.lower() <= least && found.upper() <= least + 1e-6 && found.unresolved().is_none());
    }
}

#[test]
fn lists_name_their_nearest_shapes() {
    let a: Vec<Shape> = (0..20).map(|k| point([f64::from(k), 3.0, 0.0])).collect();
    let b = [x_axis(), circle([7.0, 1.0, 0.0], 1.0, 0.3)];
    let settings = options().resolve(&a, &b).unwrap();
    let found = distance(&a, &b, &settings).unwrap();
    assert_encloses(&found, 1.0, 1e-6);
    assert_eq!((found.on_a().index(), found.on_b().index()), (7, 1));
    assert!(distance(&a, &[], &settings).is_none() && distance(&a, &[implicit("x^2 + 1")], &settings).is_none());
}

#[test]
fn a_trim_removes_the_nearest_part() {
    let plate = [Shape::from(Elementary::new(ElementaryKind::Plane, Frame::default(), [[-5.0, 5.0]; 2]).unwrap())];
    let above = [point([0.6, 0.8, 3.0])];
    let hole = |_: usize, ranges: [[f64; 2]; 2]| {
        let [near, far] = [0, 1].map(|end| ranges.map(|[lo, hi]| [0f64.clamp(lo, hi), lo.abs().max(hi.abs())][end]));
        match [near, far].map(|[u, v]| u.hypot(v) >= 5.0) {
            [true, _] => Coverage::Inside,
            [_, false] => Coverage::Outside,
            _ => {
                let [[u0, u1], [v0, v1]] = ranges;
                Coverage::within(vec![[u0, v0], [u1, v0], [u1, v1], [u0, v1]], Vec::new())
            }
        }
    };
    let settings = options().tolerance(1e-5).resolve(&above, &plate).unwrap();
    assert_encloses(&distance_trimmed(&above, &plate, [None, Some(&hole)], &settings).unwrap(), 5.0, 1e-5);
}

#[test]
fn unbounded_shapes_are_found_at_any_distance_from_any_model() {
    for far in [5.0, 1e3, 1e9, 1e20] {
        let ahead = |by: f64| [0.0, 0.6 * by, 0.8 * by];
        let [_, y, z] = ahead(far);
        let targets = [
            Elementary::plane(frame(ahead(far), [0.0, 3.0, 4.0])).into(),
            implicit(&format!("x^2 + (y - 2*{y:e})^2 + (z - 2*{z:e})^2 - {far:e}^2")),
            ImplicitCurve::new([xyz(&format!("y - {y:e}")), xyz(&format!("z - {z:e}"))]).unwrap().into(),
        ];
        let models = [(point([0.0; 3]), far), (point(ahead(-1e-9)), far + 1e-9), (line([0.0; 3], ahead(-1e-3)), far)];
        for (target, (model, truth)) in targets.iter().flat_map(|t| models.iter().map(move |m| (t, m))) {
            let (a, b) = ([model.clone()], [target.clone()]);
            for (a, b) in [(&a, &b), (&b, &a)] {
                let found = distance(a, b, &Options::new().resolve(a, b).unwrap()).expect("both have points");
                assert!(found.lower() <= truth * (1.0 + SLACK) && truth * (1.0 - SLACK) <= found.upper(), "{found:?}");
                assert!(found.unresolved().is_none() && found.upper() - found.lower() <= 1.1e-6 * far, "{found:?}");
            }
        }
    }
    check_distance(point([0.0; 3]), Elementary::plane(frame([0.0, 0.0, 5.0], [0.0, 0.0, 1.0])).into(), 5.0);
    let (a, b) = ([point([0.0; 3])], [implicit("x^2 + 1")]);
    assert!(distance(&a, &b, &Options::new().resolve(&a, &b).unwrap()).is_none());
}

#[test]
fn a_plane_given_by_a_far_point_is_as_sharp_as_any() {
    let plane = Shape::from(Elementary::plane(frame([2e12, -1e12, -2e12], [1.0, -2.0, 2.0])));
    check_distance(point([1.0, -2.0, 2.0]), plane.clone(), 3.0);
    check(&line([0.0, 0.0, -1.0], [0.0, 0.0, 2.0]), &plane, &[(PROVED, [0.0; 3])]);
}

#[test]
fn a_plane_in_the_wall_of_the_box_counts() {
    let (a, b) = ([point([0.0, 0.0, 1.0])], [implicit("z - 3")]);
    assert_encloses(&distance(&a, &b, &options().resolve(&a, &b).unwrap()).unwrap(), 2.0, 1e-6);
}

#[test]
fn an_equation_without_solutions_has_no_distance() {
    let (a, b) = ([x_axis()], [implicit("1 + 2*x^2 - x*y + 2*y^2 + y*z + 2*z^2")]);
    assert!(distance(&a, &b, &Options::new().resolve(&a, &b).unwrap()).is_none());
}

#[test]
fn a_stopped_search_of_a_long_curve_still_encloses_the_distance() {
    let zigzag = [polyline(&(0..50_000).map(|k| [f64::from(k), f64::from(k % 2)]).collect::<Vec<_>>())];
    let above = [point([40_001.0, 3.0, 0.0])];
    let settings = Options::new().time_limit(std::time::Duration::ZERO).resolve(&zigzag, &above).unwrap();
    let found = distance(&zigzag, &above, &settings).unwrap();
    assert!(found.lower() <= 2.0 && 2.0 <= found.upper(), "{found:?}");
}
