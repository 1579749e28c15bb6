use crate::{OutputFormat, Problem, Report};
use certisect_geometry::parts::Claim;
use certisect_geometry::{Bounds, Curve, CurveKind, Form, Intersection, NurbsCurve, PointKind, Reason, Shape, parts};
use certisect_interval::counted::Bound;
use certisect_space::vector;
use serde_json::{Value, json};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

const NAME: &str = "it's <b>&\\é😀\nv 9 9 9\\";

fn quarter(index: u32) -> NurbsCurve {
    let turn = |point: [f64; 2]| (0..index).fold(point, |[x, y], _| [-y, x]);
    let points = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(turn).map(|[x, y]| [x, y, 0.1]);
    NurbsCurve::bezier(points.to_vec(), Some(vec![1.0, FRAC_1_SQRT_2, 1.0])).unwrap()
}

/// A unit circle in four segments, a touch and an unresolved box.
fn result() -> Intersection {
    let on_a = Some(NurbsCurve::planar_bezier(vec![[0.0, 0.5], [1.0, 0.5]], None).unwrap());
    let segment =
        |i| parts::Segment { a_index: 0, b_index: 1, curve: quarter(i), on_a: on_a.clone(), on_b: None }.into();
    let curve = parts::IntersectionCurve {
        kind: CurveKind::Transversal,
        #[expect(clippy::disallowed_methods, reason = "stands in for a solver")]
        claim: Claim::proved(Bound::ZERO.at_least(1e-7), 1e-4).unwrap(),
        closed: true,
        ends: [None; 2],
        segments: (0..4).map(segment).collect(),
    };
    let point = parts::IntersectionPoint {
        kind: PointKind::Touch,
        position: [0.0, 0.0, 1.0],
        claim: Claim::contact(Bound::ZERO.at_least(4e-8), Bound::ZERO.at_least(1e-15)),
        a_index: 1,
        b_index: 0,
        on_a: None,
        on_b: Some([0.25, 0.5]),
    };
    let mut result = Intersection::all_unresolved(1e-4, Bounds::new([[0.0, 0.1]; 3]), Reason::TimeLimit);
    result.append(
        parts::Intersection {
            curves: vec![curve.into()],
            points: vec![point.into()],
            ..parts::Intersection::new(1e-6)
        }
        .into(),
    );
    result
}

fn written(format: OutputFormat) -> String {
    let (result, names, mut bytes) = (result(), [NAME.to_string()], Vec::new());
    Report::new(&result).title(NAME).names(&names, &[]).seconds(0.5).write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn json_follows_the_format_and_its_splines_read_back_exactly() {
    let document: Value = serde_json::from_str(&written(OutputFormat::Json)).unwrap();
    assert_eq!((&document["format"], &document["seconds"]), (&json!("certisect-result/1"), &json!(0.5)));
    let point = json!({"kind": "touch", "guarantee": "contact", "position": [0.0, 0.0, 1.0], "error_bound": 4e-8,
        "gap": 1e-15, "a_index": 1, "b_index": 0, "on_b": [0.25, 0.5]});
    assert_eq!(document["points"], json!([point]));
    assert_eq!(document["unresolved"], json!([{"box": [[0.0, 0.1], [0.0, 0.1], [0.0, 0.1]], "reason": "time limit"}]));
    let segment = &document["curves"][0]["segments"][1];
    assert_eq!((&segment["a_name"], segment.get("on_b")), (&json!(NAME), None));
    assert_eq!(segment["on_a"]["control_points"], json!([[0.0, 0.5], [1.0, 0.5]]));
    let problem = Problem::from_json(&segment["curve"].to_string()).unwrap();
    assert!(matches!(&problem.a()[0], Shape::Curve(Curve::Nurbs(curve)) if *curve == quarter(1)));
}

#[test]
fn obj_closes_the_loop_within_the_tolerance() {
    let text = written(OutputFormat::Obj);
    let fields =
        |tag: &'static str| text.lines().filter_map(move |line| line.strip_prefix(tag)).map(|rest| rest.split(' '));
    let vertices: Vec<[f64; 3]> =
        fields("v ").map(|mut row| [0; 3].map(|_| row.next().unwrap().parse().unwrap())).collect();
    let chain: Vec<_> = fields("l ").flatten().map(|index| vertices[index.parse::<usize>().unwrap() - 1]).collect();
    assert_eq!(chain.len(), vertices.len(), "each vertex once, the first twice, the touch never");
    let chords = || chain.windows(2).map(|pair| vector::distance(pair[0], pair[1]));
    assert!((chords().sum::<f64>() - TAU).abs() < 1e-3);
    assert!(chords().all(|chord| chord * chord / 8.0 <= 1e-4));
    assert!(text.contains("# incomplete: 1 unresolved") && !text.contains("\\\n"));
}

#[test]
fn step_holds_each_segment_and_escapes_names() {
    let text = written(OutputFormat::Step);
    assert_eq!(text.matches("=TRIMMED_CURVE(").count(), 4);
    assert!(text.contains("RATIONAL_B_SPLINE_CURVE((1.E0,7.071067811865476E-1,1.E0))"));
    assert!(text.contains(r"PRODUCT('it''s <b>&\\\X2\00E9\X0\\X4\0001F600\X0\ v 9 9 9\\',"));
    assert!(text.is_ascii() && text.contains("incomplete: 1 unresolved"));
}

#[test]
fn lines_and_circles_are_written_as_such() {
    let (start, end, axes) = ([0.0; 3], [0.0, 3.0, 4.0], [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]);
    let mut result = result();
    let segments = &mut result.parts_mut().curves[0].parts_mut().segments;
    for (segment, form) in segments.iter_mut().zip([Form::line(start, end), Form::circle(end, axes, 2.0, 1.5)]) {
        *segment = segment.clone().with_form(form);
    }
    let [document, step] = [OutputFormat::Json, OutputFormat::Step].map(|format| {
        let mut bytes = Vec::new();
        Report::new(&result).write(format, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    });
    let segments = &serde_json::from_str::<Value>(&document).unwrap()["curves"][0]["segments"];
    assert_eq!(segments[0]["form"], json!({"type": "line", "start": start, "end": end}));
    let circle =
        json!({"type": "circle", "center": end, "axis": axes[0], "x_axis": axes[1], "radius": 2.0, "angle": 1.5});
    assert_eq!((&segments[1]["form"], segments[2].get("form")), (&circle, None));
    let parts = ["=LINE('',#1,#3)", "(PARAMETER_VALUE(5.E0))", "=CIRCLE('',#9,2.E0)", "(PARAMETER_VALUE(1.5E0))"];
    assert!(parts.iter().all(|part| step.contains(part)), "{step}");
}

#[test]
fn svg_has_a_legend_and_escapes_names() {
    let text = written(OutputFormat::Svg);
    assert!([">proved<", ">contact<", ">unresolved<", "it's &lt;b&gt;&amp;"].iter().all(|part| text.contains(part)));
    assert!(!text.contains("<b>") && !text.contains("NaN"));
}
