use super::Problem;
use certisect_geometry::Shape;

fn complaint(text: &str) -> String {
    Problem::from_json(text).unwrap_err().to_string()
}

#[test]
fn every_type_is_read_with_its_defaults() {
    let half = std::f64::consts::FRAC_1_SQRT_2;
    let (sin, cos) = 0.5f64.sin_cos();
    let square = r#""control_points": [[[0,0,0],[0,2,0]], [[4,0,0],[4,2,0]]]"#;
    let cases = [
        (r#""point", "position": [1, 2]"#.to_string(), [1.0, 2.0, 0.0]),
        (
            format!(r#""bezier_curve", "control_points": [[1,0],[1,1],[0,1]], "weights": [1,{half},1]"#),
            [half, half, 0.0],
        ),
        (
            r#""nurbs_curve", "degree": 1.0, "knots": [-1,0,2,3], "control_points": [[0,0,0],[4,0,8]]"#.into(),
            [1.0, 0.0, 2.0],
        ),
        (format!(r#""bezier_surface", {square}, "weights": null"#), [2.0, 1.0, 0.0]),
        (format!(r#""nurbs_surface", "degree": [1,1], "knots": [[0,0,2,2],[0,0,1,1]], {square}"#), [1.0, 1.0, 0.0]),
        (r#""plane", "axis": [2,0,0], "origin": [7,0,0], "domain": [[0,1],[0,1]]"#.into(), [7.0, 0.5, 0.5]),
        (r#""cylinder", "radius": 2, "x_axis": [0,3,1], "domain": [[0,1],[0,1]]"#.into(), [-2.0 * sin, 2.0 * cos, 0.5]),
        (r#""cone", "radius": 0.5, "half_angle": 0.7853981633974483, "domain": [[0,1],[0,1]]"#.into(), [cos, sin, 0.5]),
        (r#""sphere", "radius": 1"#.into(), [cos * cos, cos * sin, sin]),
        (r#""torus", "major_radius": 3, "minor_radius": 1"#.into(), [(3.0 + cos) * cos, (3.0 + cos) * sin, sin]),
        (r#""parametric_curve", "x": "t^2", "y": 3, "domain": [0,1]"#.into(), [0.25, 3.0, 0.0]),
        (
            r#""parametric_surface", "x": "u", "y": "2*v", "z": "sin(u)", "domain": [[0,1],[0,1]]"#.into(),
            [0.5, 1.0, sin],
        ),
        (
            r#""offset_curve", "distance": 1, "base": {"type": "bezier_curve", "control_points": [[0,0],[2,0]]}"#
                .into(),
            [1.0, -1.0, 0.0],
        ),
        (
            format!(r#""offset_surface", "distance": 3, "base": {{"type": "bezier_surface", {square}}}"#),
            [2.0, 1.0, 3.0],
        ),
        (
            r#""nurbs_curve", "degree": 2, "knots": [0,0,1,1], "control_points": [[0,0],[2,4],[4,0]]"#.into(),
            [2.0, 2.0, 0.0],
        ),
        (format!(r#""nurbs_surface", "degree": [1,1], "knots": [[0,2],[0,0,1,1]], {square}"#), [1.0, 1.0, 0.0]),
        (
            r#""nurbs_curve", "degree": 1, "periodic": true, "knots": [-2,-1,0,1], "control_points": [[0,0],[9,9],[4,2]]"#.into(),
            [2.0, 1.0, 0.0],
        ),
        (
            format!(r#""nurbs_surface", "degree": [1,1], "periodic": [true,false], "knots": [[-1,0,2],[0,1]], {square}"#),
            [3.0, 1.0, 0.0],
        ),
        (r#""line", "start": [0, 2], "end": [2, 4, 6]"#.into(), [1.0, 3.0, 3.0]),
        (r#""ray", "origin": [1, 0], "direction": [0, 3, 4], "length": 9"#.into(), [1.0, 0.3, 0.4]),
        (r#""circle", "radius": 2, "origin": [0, 0, 1]"#.into(), [2.0 * cos, 2.0 * sin, 1.0]),
        (r#""ellipse", "radii": [2, 3], "axis": [1, 0, 0], "domain": [0, 1]"#.into(), [0.0, 2.0 * cos, 3.0 * sin]),
        (r#""extrusion", "profile": {"type": "circle", "radius": 1}, "direction": [0, 0, 4]"#.into(), [cos, sin, 2.0]),
        (
            r#""revolution", "profile": {"type": "parametric_curve", "x": 2, "y": 0, "z": "t", "domain": [0, 1]}"#.into(),
            [2.0 * cos, 2.0 * sin, 0.5],
        ),
        (r#""point", "position": [1, 2], "transform": [[0,-1,0,5], [1,0,0,0], [0,0,1,7]]"#.into(), [3.0, 1.0, 7.0]),
    ];
    for (fields, expected) in cases {
        let found = match &Problem::from_json(&format!(r#"{{"type": {fields}}}"#)).unwrap().a()[0] {
            Shape::Point(point) => point.position(),
            Shape::Curve(curve) => curve.point_at(0.5).unwrap(),
            Shape::Surface(surface) => surface.point_at([0.5; 2]).unwrap(),
            other => panic!("{other:?}"),
        };
        assert!((0..3).all(|k| (found[k] - expected[k]).abs() < 1e-14), "{fields}: {found:?}");
    }
}

#[test]
fn a_problem_carries_its_options_names_and_comments() {
    let text = r#"{ // two circles
        "a": [{"type": "implicit_curve", "equations": ["x^2+y^2-1"], "name": "a \" // b,]"},],
        "b": {"type": "implicit_surface", "equation": "x", "remark": "a plane", "id": 7}, /* é */
        "tolerance": 1e-3, "gap": 1e-5, "box": [[-2, 2], [-2, 2]], "expect": {"anything": [1]},
    }"#;
    let problem = Problem::from_json(text).unwrap();
    let settings = problem.options().resolve(problem.a(), problem.b().unwrap()).unwrap();
    assert_eq!((settings.tolerance(), settings.gap()), (1e-3, 1e-5));
    assert_eq!(settings.bounds().unwrap().ranges(), [[-2.0, 2.0], [-2.0, 2.0], [0.0, 0.0]]);
    assert_eq!(problem.names()[0], ["a \" // b,]"]);
}

#[test]
fn errors_name_the_line_the_path_and_the_cause() {
    let cases = [
        (
            "{\"a\": [{\"type\": \"bezier_curve\", \"control_points\": [[0,0],[1,1]],\n\"weights\": [1,\n0]}]}",
            "line 3: a[0].weights[1]: 0.0 is not positive",
        ),
        (r#"{"type": "point", "position": [1e999, 0]}"#, "position[0]: inf is not a finite number"),
        (r#"{"type": "point", "position": [0, -Infinity]}"#, "Infinity is not a finite number"),
        (r#"{"type": "point", "position": [NaN, 0]}"#, "column 32: NaN is not a finite number"),
        (r#"{"type": "point", "position": ["1", 0]}"#, "position[0]: expected a number, found \"1\""),
        (
            r#"{"type": "sphere", "radius": 1, "center": [1,2,3]}"#,
            "unknown field \"center\"; this type has radius, origin",
        ),
        (r#"{"type": "sphere", "radius": 1, "radius": 2}"#, "\"radius\" is given twice"),
        (r#"{"type": "parametric_curve", "x": "t", "y": "t"}"#, "\"domain\" is missing"),
        (
            r#"{"type": "nurbs_curve", "degree": 1, "knots": [0,0,1,1], "control_points": [[0,0],[1,1],[2,0],[3,1]]}"#,
            "there are 4 knots, but control points + degree + 1 is 6",
        ),
        (r#"{"type": "line", "start": [0, 0], "end": [1e70, 0]}"#, "end[0]: 1e70"),
        (r#"{"type": "cylinder", "radius": 0}"#, "radius: 0.0 is not positive"),
        (r#"{"type": "circle", "radius": -1}"#, "radius: -1.0 is not positive"),
        (r#"{"type": "ellipse", "radii": [1, 2], "domain": [0, 7]}"#, "domain: 7.0 is out of range"),
        (r#"{"type": "line", "start": [0, 0], "axis": [1, 0]}"#, "either start and end, or origin and axis"),
        (r#"{"type": "ray", "origin": [0, 0], "direction": [0, 0], "length": 1}"#, "direction: the direction has no"),
        (r#"{"type": "revolution", "profile": {"type": "plane"}}"#, "profile: expected a spline"),
        (r#"{"type": "plane", "transform": [[1,0,0,0], [1,0,0,0], [0,0,1,0]]}"#, "transform: the map flattens space"),
        (
            r#"{"type": "plane", "transform": [[1,0,0,0], [0,1,0,0], [0,0,1,0], [1,0,0,1]]}"#,
            "transform: expected three",
        ),
        (
            r#"{"type": "nurbs_curve", "degree": 1, "periodic": true, "knots": [0,1], "control_points": [[0,0],[1,1]]}"#,
            "knots: there are 2 entries, but 3 are needed",
        ),
        (r#"{"type": "parametric_curve", "Z": "t", "remark": "fine"}"#, "unknown field \"Z\""),
        (r#"{"type": "blob"}"#, "type: expected one of point, "),
        (r#"{"type": "bezier_curve", "control_points": [[0,0,1],[1,1]]}"#, "control_points[1]: expected 3 coordinates"),
        (
            r#"{"type": "bezier_surface", "control_points": [[[0,0],[0,1]],[[1,1]]]}"#,
            "control_points[1]: there are 1 entries",
        ),
        (r#"{"type": "bezier_surface", "control_points": []}"#, "at least 2 control points"),
        (r#"{"type": "implicit_surface", "equation": "x + w"}"#, "equation: column 5"),
        (
            r#"{"type": "parametric_curve", "x": "1/t", "y": "t", "domain": [-1,1]}"#,
            "x: the expression is undefined or has no bound",
        ),
        (r#"{"a": []}"#, "a: expected at least one shape"),
        ("{\"a\":\n[", "line 2: not valid JSON at column 1: the text ends too early"),
    ];
    for (text, expected) in cases {
        assert!(complaint(text).contains(expected), "{}", complaint(text));
    }
}

#[test]
fn deep_nesting_is_refused() {
    let depth = 100_000;
    assert!(complaint(&("[".repeat(depth) + &"]".repeat(depth))).contains("expected a shape"));
    let offsets = r#"{"type": "offset_curve", "distance": 1, "base": "#.repeat(depth) + "0" + &"}".repeat(depth);
    assert!(complaint(&offsets).contains("limit of 3 nested offsets"));
    let sweeps = r#"{"type": "revolution", "profile": "#.repeat(depth) + "0" + &"}".repeat(depth);
    assert!(complaint(&sweeps).contains("profile: expected a spline"));
}
