//! Lists of shapes: indices, shared points, order and interruption.

use certisect::{
    Cancellation, Curve, Elementary, Frame, Intersection, Options, Point, Reason, Shape, intersect, self_intersect,
};
use std::sync::mpsc;

fn polyline(corners: &[[f64; 2]]) -> Vec<Curve> {
    corners
        .windows(2)
        .map(|side| Curve::line([side[0][0], side[0][1], 0.0], [side[1][0], side[1][1], 0.0]).unwrap())
        .collect()
}

/// The indices and the x of each point, in thousandths.
fn points(result: &Intersection) -> Vec<(usize, usize, i32)> {
    assert!(result.is_complete());
    let mut found: Vec<_> =
        result.points().iter().map(|p| (p.a_index(), p.b_index(), (p.position()[0] * 1e3).round() as i32)).collect();
    found.sort();
    found
}

#[test]
fn mixed_lists_keep_their_indices_in_either_order_and_on_any_threads() {
    let a: Vec<Shape> = vec![
        Point::new([9.0, 9.0, 9.0]).unwrap().into(),
        Curve::line([-2.0, 0.6, 0.0], [2.0, 0.6, 0.0]).unwrap().into(),
        Point::new([1.5, 0.0, 0.25]).unwrap().into(),
    ];
    let wall = Elementary::plane(Frame::new([1.5, 0.0, 0.0], [1.0, 0.0, 0.0]).unwrap());
    let b = [Elementary::sphere(Frame::default(), 1.0).unwrap(), wall];
    let forward = intersect(&a, &b, &Options::new().threads(1)).unwrap();
    assert_eq!(points(&forward), [(1, 0, -800), (1, 0, 800), (1, 1, 1500), (2, 1, 1500)]);
    assert_eq!(intersect(&a, &b, &Options::new().threads(3)).unwrap(), forward);
    assert_eq!(
        points(&intersect(&b, &a, &Options::new()).unwrap()),
        [(0, 1, -800), (0, 1, 800), (1, 1, 1500), (1, 2, 1500)]
    );
}

#[test]
fn a_point_on_the_shared_end_of_two_curves_is_reported_once() {
    let zigzag = polyline(&[[0.0, -1.0], [1.0, 0.0], [3.0, 1.0], [4.0, -1.0]]);
    let axis = polyline(&[[-1.0, 0.0], [5.0, 0.0]]);
    assert_eq!(points(&intersect(&zigzag, &axis, &Options::new()).unwrap()), [(0, 0, 1000), (2, 0, 3500)]);
}

#[test]
fn surfaces_keep_their_indices_among_other_shapes() {
    let far = Shape::from(Point::new([3.0, 3.0, 3.0]).unwrap());
    let ball = Elementary::sphere(Frame::default(), 1.0).unwrap().into();
    let plane = Elementary::plane(Frame::new([0.0, 0.0, 0.6], [0.0, 0.0, 1.0]).unwrap()).into();
    let axis = Curve::line([0.0; 3], [2.0, 0.0, 0.0]).unwrap();
    let result =
        intersect(&[far, ball], &[axis.clone().into(), axis.into(), plane] as &[Shape], &Options::new()).unwrap();
    assert_eq!(points(&result), [(1, 0, 1000)]);
    let [circle] = result.curves() else { panic!("{result:?}") };
    assert!(circle.segments().iter().all(|segment| (segment.a_index(), segment.b_index()) == (1, 2)));
    assert!((circle.length() - 0.8 * std::f64::consts::TAU).abs() < 1e-4);
}

#[test]
fn an_overlap_runs_on_across_the_curves_of_a_list() {
    let path = polyline(&[[0.0, 1.0], [0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [3.0, 1.0]]);
    let result = intersect(&path, &polyline(&[[-1.0, 0.0], [5.0, 0.0]]), &Options::new()).unwrap();
    let [overlap] = result.curves() else { panic!("{result:?}") };
    assert!((overlap.length() - 3.0).abs() < 1e-5);
    assert_eq!(points(&result), [], "the path's corners are the overlap's ends");
}

#[test]
fn the_corners_of_a_polygon_are_no_self_intersections() {
    let square = polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]);
    assert!(self_intersect(&square, &Options::new()).unwrap().is_empty());
    let bow_tie = polyline(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]]);
    assert_eq!(points(&self_intersect(&bow_tie, &Options::new()).unwrap()), [(0, 2, 500)]);
}

#[test]
fn cancelling_keeps_what_is_done_and_leaves_the_rest_unresolved() {
    let zigzag = polyline(&[[0.0, -1.0], [1.0, 1.0], [2.0, -1.0], [3.0, 1.0]]);
    let (switch, (sender, reports)) = (Cancellation::new(), mpsc::channel());
    let options = Options::new().threads(1).cancellation(switch.clone()).progress(move |done, total| {
        sender.send((done, total)).unwrap();
        switch.cancel();
    });
    let result = intersect(&zigzag, &polyline(&[[-1.0, 0.0], [5.0, 0.0]]), &options).unwrap();
    assert_eq!((reports.recv().unwrap(), result.points().len()), ((1, 3), 1));
    for x in [1.5, 2.5] {
        let covers = |region: &certisect::Unresolved| {
            region.bounds().contains([x, 0.0, 0.0]) && region.reason() == Reason::Cancelled
        };
        assert!(result.unresolved().iter().any(covers));
    }
}

#[test]
fn a_stopped_run_covers_what_a_whole_run_finds() {
    let expression = |text: &str| certisect::Expr::parse(text, &["t"]).unwrap();
    let wave = |y: &str| certisect::ParametricCurve::new(["t", y, "0"].map(expression), [0.0, 40.0]).unwrap();
    let (a, b) = (wave("sin(9*t)"), [wave("sin(9*t)"), wave("cos(7*t)")]);
    let whole = intersect(&a, &b, &Options::new()).unwrap();
    let ends = whole.curves().iter().flat_map(|curve| curve.segments()).map(|part| part.curve().control_points()[0]);
    let places: Vec<_> = whole.points().iter().map(|point| point.position()).chain(ends).collect();
    // Whatever stage a limit falls in, the result must be complete.
    for limit in (0..12).map(|k| std::time::Duration::from_micros(100 << k)) {
        let part = intersect(&a, &b, &Options::new().time_limit(limit)).unwrap();
        for &place in &places {
            let near = |bounds: certisect::Bounds| bounds.inflated(2.0 * whole.tolerance()).contains(place);
            assert!(
                part.unresolved().iter().any(|left| near(left.bounds()))
                    || part.points().iter().any(|point| near(certisect::Bounds::point(point.position())))
                    || part.curves().iter().flat_map(|curve| curve.segments()).any(|part| near(part.curve().bounds()))
            );
        }
    }
}
