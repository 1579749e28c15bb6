//! A shape of a problem file as the oracle's own, from the rules in `docs/format.md`.

use super::elementary::{Elementary, Placement, Profile};
use super::expression::Expression;
use super::spline::Spline;
use super::zeros::Zeros;
use super::{Geometry, Model};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

impl Model {
    /// Panics on a shape that is not valid, since the oracle gets only what the product has accepted.
    pub fn read(shape: &Value) -> Self {
        match shape["type"].as_str().unwrap_or_default() {
            "point" => Self::point(vector(&shape["position"])),
            "bezier_curve" | "nurbs_curve" => Self::spline(spline(shape, true)),
            "bezier_surface" | "nurbs_surface" => Self::spline(spline(shape, false)),
            "offset_curve" | "offset_surface" => Self::read(&shape["base"]).offset(typed(&shape["distance"])),
            "implicit_surface" => implicit(shape, &[typed(&shape["equation"])]),
            "implicit_curve" => {
                let equations = [typed(&shape["equations"]), vec!["z".to_string()]].concat();
                implicit(shape, &equations[..2])
            }
            "parametric_curve" => parametric(shape, &[typed(&shape["domain"])], ["t", "", ""]),
            "parametric_surface" => parametric(shape, &typed::<Vec<_>>(&shape["domain"]), ["u", "v", ""]),
            kind => elementary(shape, kind),
        }
    }
}

fn typed<T: DeserializeOwned>(value: &Value) -> T {
    T::deserialize(value).expect("a valid shape")
}

/// Planar geometry has two coordinates.
fn vector(value: &Value) -> [f64; 3] {
    from_fn(|k| value[k].as_f64().unwrap_or(0.0))
}

fn implicit(shape: &Value, equations: &[String]) -> Model {
    let zeros = Zeros(equations.iter().map(|text| Expression::new(text, ["x", "y", "z"])).collect());
    Model { json: shape.clone(), dimension: 3 - equations.len(), geometry: Geometry::Implicit(zeros) }
}

fn parametric(shape: &Value, ranges: &[[f64; 2]], names: [&str; 3]) -> Model {
    let coordinates = ["x", "y", "z"].map(|key| Expression::new(shape[key].as_str().unwrap_or("0"), names));
    let domain = from_fn(|k| *ranges.get(k).unwrap_or(&[0.0, 1.0]));
    Model { json: shape.clone(), dimension: ranges.len(), geometry: Geometry::Parametric(coordinates, domain) }
}

fn spline(shape: &Value, is_curve: bool) -> Spline {
    let (points, weights) = (&shape["control_points"], &shape["weights"]);
    let count = |list: &Value| list.as_array().map_or(0, Vec::len);
    let counts = [count(points), if is_curve { 1 } else { count(&points[0]) }];
    let control = |i: usize, j: usize| {
        let [point, weight] = [points, weights].map(|net| if is_curve { &net[i] } else { &net[i][j] });
        (vector(point), weight.as_f64().unwrap_or(1.0))
    };
    let knots: [Vec<f64>; 2] = match shape.get("knots") {
        Some(knots) if is_curve => [typed(knots), vec![0.0, 1.0]],
        Some(knots) => typed(knots),
        None => counts.map(|count| [vec![0.0; count], vec![1.0; count]].concat()),
    };
    let net = (0..counts[0]).map(|i| (0..counts[1]).map(|j| control(i, j)).collect()).collect();
    Spline { degree: from_fn(|axis| knots[axis].len() - counts[axis] - 1), knots, net }
}

fn elementary(shape: &Value, kind: &str) -> Model {
    let number = |key: &str| typed(&shape[key]);
    let (origin, axis) = (vector(&shape["origin"]), shape.get("axis").map_or([0.0, 0.0, 1.0], vector));
    let least = (0..3).min_by(|&i, &j| axis[i].abs().total_cmp(&axis[j].abs()));
    let x_axis = shape.get("x_axis").map_or(from_fn(|k| f64::from(Some(k) == least)), vector);
    let profile = match kind {
        "plane" if shape["domain"].is_null() => return Model::plane(origin, axis),
        "plane" => Profile::Plane,
        "cylinder" => Profile::Cylinder { radius: number("radius") },
        "cone" => Profile::Cone { radius: number("radius"), half_angle: number("half_angle") },
        "sphere" => Profile::Sphere { radius: number("radius") },
        _ => Profile::Torus { major: number("major_radius"), minor: number("minor_radius") },
    };
    let whole = json!([[0.0, TAU], if kind == "sphere" { [-FRAC_PI_2, FRAC_PI_2] } else { [0.0, TAU] }]);
    let domain = typed(shape.get("domain").unwrap_or(&whole));
    Model::elementary(Elementary { profile, placement: Placement { origin, axis, x_axis }, domain })
}
