//! The features `kurbo`, `nalgebra` and `serde`.

use certisect_geometry::parts::{self, Claim};
use certisect_geometry::{
    Bounds, Curve, CurveKind, Elementary, Expr, Form, Frame, ImplicitCurve, Intersection, NurbsCurve, OffsetCurve,
    OffsetSurface, ParametricCurve, Point, Reason, Segment, Shape, Surface, Transform,
};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::distance;
use kurbo::{CubicBez, ParamCurve, PathSeg};
use nalgebra::{Affine3, Isometry3, Point3, Vector3};
use serde_json::{from_value, json, to_value};

fn quarter_circle() -> NurbsCurve {
    NurbsCurve::planar_bezier(vec![[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], Some(vec![1.0, 1.0, 2.0])).unwrap()
}

#[test]
fn kurbo_and_we_draw_the_same_curves() {
    let cubic = CubicBez::new((0.0, 0.1), (1.0, 3.0), (2.5, -2.0), (4.0, 1.0));
    let ours = NurbsCurve::try_from(cubic).unwrap();
    assert!(distance(ours.point_at(0.3), [cubic.eval(0.3).x, cubic.eval(0.3).y, 0.0]) < 1e-15);
    assert_eq!(Vec::from_iter(ours.to_kurbo(1e-9).unwrap().segments()), [PathSeg::Cubic(cubic)]);

    let path = quarter_circle().to_kurbo(1e-7).unwrap();
    assert!(path.segments().all(|segment| (segment.eval(0.47).to_vec2().hypot() - 1.0).abs() <= 1e-7));
    assert!((kurbo::Shape::perimeter(&path, 1e-9) - std::f64::consts::FRAC_PI_2).abs() < 1e-6);
    assert!(NurbsCurve::bezier(vec![[0.0; 3], [1.0; 3]], None).unwrap().to_kurbo(1.0).is_err());
}

#[test]
fn nalgebra_and_we_move_points_alike() {
    let (motion, point) =
        (Isometry3::new(Vector3::new(1.0, 2.0, 3.0), Vector3::new(0.3, -0.2, 0.9)), Point3::new(4.0, 5.0, 6.0));
    let ours = Transform::try_from(motion).unwrap();
    assert!(distance(ours.point(point), (motion * point).into()) < 1e-14);
    assert!((Affine3::from(ours) * point - motion * point).norm() < 1e-14);
    assert_eq!(Point3::from(Point::try_from(point).unwrap()), point);
    assert!(Point::try_from(point * f64::NAN).is_err());
}

#[test]
fn every_shape_comes_back_as_it_was() {
    let frame = Frame::new([1.0, -2.0, 0.1], [1.0, 2.0, 3.0]).unwrap();
    let (ellipse, torus) = (Curve::ellipse(frame, [2.0, 0.3]).unwrap(), Elementary::torus(frame, 3.0, 0.1).unwrap());
    let shapes: [Shape; 14] = [
        Point::new([0.1, 0.2, 0.3]).unwrap().into(),
        quarter_circle().into(),
        OffsetCurve::new(quarter_circle(), 0.1).unwrap().into(),
        ImplicitCurve::planar(Expr::parse("x^2 - y/3", &["x", "y"]).unwrap()).unwrap().into(),
        Curve::unbounded_line(frame).into(),
        Surface::revolution(&quarter_circle().into(), frame, 1.0).unwrap().into(),
        Surface::revolution(&ellipse, Frame::default(), 1.0).unwrap().into(),
        ellipse.into(),
        Surface::unbounded_cone(frame, 1.0, 0.3).unwrap().into(),
        Elementary::plane(frame).into(),
        Elementary::cylinder(frame, 1.0, [0.0, 2.0]).unwrap().into(),
        Elementary::cone(frame, 1.0, 0.2, [0.0, 2.0]).unwrap().into(),
        Elementary::sphere(frame, 1.0).unwrap().into(),
        OffsetSurface::new(torus, 0.2).unwrap().into(),
    ];
    let probe = |shape: &Shape| match shape {
        Shape::Curve(Curve::Implicit(curve)) => values(curve.equations()),
        Shape::Curve(curve) => curve.point_at(0.3).unwrap(),
        Shape::Surface(surface) => {
            surface.point_at([0.3, 0.6]).unwrap_or_else(|| values(&[surface.equation().unwrap()]))
        }
        point => point.bounds().unwrap().center(),
    };
    for shape in shapes {
        let again: Shape = serde_json::from_str(&serde_json::to_string(&shape).unwrap()).unwrap();
        assert_eq!(again.type_name(), shape.type_name());
        assert!(distance(probe(&again), probe(&shape)) < 1e-14, "{}", shape.type_name());
    }
    assert_eq!(from_value::<NurbsCurve>(to_value(quarter_circle()).unwrap()).unwrap(), quarter_circle());
    assert_eq!(from_value::<Elementary>(to_value(torus).unwrap()).unwrap(), torus);
}

fn values(equations: &[Expr]) -> [f64; 3] {
    let mut values = [0.0; 3];
    certisect_expr::Tape::new(equations).evaluate(&[0.3, 0.6, 0.9], &mut Vec::new(), &mut values[..equations.len()]);
    values
}

#[test]
fn what_no_constructor_takes_is_not_read_and_no_constant_is_rounded() {
    let complaint = |value| from_value::<Curve>(value).unwrap_err().to_string();
    let line = json!({"type": "nurbs_curve", "degree": 1, "knots": [0, 1, 0, 1], "control_points": [[0, 0], [1, 1]]});
    assert!(complaint(line).starts_with("knots[2]: the knots decrease"));
    assert!(complaint(json!({"type": "point", "position": [0, 0, 0]})).ends_with("expected Curve"));
    let vague = [Expr::variable(0), Expr::enclosed(Interval::new(1.0, 2.0)), Expr::constant(0.0)];
    assert!(to_value(ParametricCurve::new(vague, [0.0, 1.0]).unwrap()).is_err());
}

#[test]
fn results_have_the_layout_of_the_format() {
    let curve = NurbsCurve::bezier(vec![[0.0; 3], [1.0; 3]], None).unwrap();
    let segment = Segment::from(parts::Segment { a_index: 1, b_index: 2, curve, on_a: None, on_b: None });
    let (segments, claim) = (
        vec![segment.with_form(Form::line([0.0; 3], [1.0; 3]))],
        Claim::contact(Bound::ZERO.at_least(0.5), Bound::ZERO),
    );
    let mut result = Intersection::all_unresolved(0.25, Bounds::point([1.0; 3]), Reason::TimeLimit);
    let curve = parts::IntersectionCurve { kind: CurveKind::Overlap, claim, closed: false, ends: [None; 2], segments };
    result.parts_mut().curves.push(curve.into());
    let (zeros, ones, range) = ([0.0; 3], [1.0; 3], [1.0; 2]);
    let segment = json!({
        "a_index": 1, "b_index": 2, "form": {"type": "line", "start": zeros, "end": ones},
        "curve": {"type": "nurbs_curve", "degree": 1, "knots": [0.0, 0.0, 1.0, 1.0], "control_points": [zeros, ones]}
    });
    let expected = json!({
        "tolerance": 0.25, "points": [], "overlaps": [], "unresolved": [{"box": [range, range, range], "reason": "time limit"}],
        "curves": [{"kind": "overlap", "guarantee": "contact", "error_bound": 0.5, "gap": 0.0, "closed": false,
                    "ends": [null, null], "segments": [segment]}]
    });
    assert_eq!(to_value(result).unwrap(), expected);
}
