//! The `solve` command, run as a user would.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn run(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_certisect")).arg("solve").args(arguments).output().unwrap()
}

#[track_caller]
fn result(arguments: &[&str], status: i32) -> Value {
    let output = run(&[arguments, &["--json"]].concat());
    assert_eq!(output.status.code(), Some(status), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn example(name: &str) -> String {
    format!("{}/../../examples/solve/{name}.json", env!("CARGO_MANIFEST_DIR"))
}

fn scratch(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path
}

fn holds(root: &Value, point: &[f64]) -> bool {
    let ranges: Vec<[f64; 2]> = serde_json::from_value(root["box"].clone()).unwrap();
    ranges.iter().zip(point).all(|([lo, hi], x)| lo <= x && x <= hi)
}

#[test]
fn the_benchmark_systems_have_their_known_counts() {
    let systems =
        [("katsura-4", 12), ("katsura-5", 16), ("chebyshev", 100), ("chebyshev-rotated", 50), ("wilkinson", 20)];
    for (name, count) in systems {
        let result = result(&[&example(name)], 0);
        let roots = result["roots"].as_array().unwrap();
        assert!(roots.len() == count && roots.iter().all(|root| root["unique"] == true), "{name}: {result}");
        if name == "wilkinson" {
            assert!(roots.iter().zip(1..).all(|(root, k)| holds(root, &[f64::from(k) / 20.0])));
        }
    }
}

#[test]
fn a_root_with_a_coordinate_of_zero_is_proved_unique() {
    let result = result(&[&example("../corpus/solve/root-at-zero")], 0);
    assert_eq!(result["roots"].as_array().unwrap().iter().map(|root| &root["unique"]).collect::<Vec<_>>(), [true; 2]);
}

#[test]
fn equations_and_ranges_may_be_listed_or_repeated() {
    let listed = result(&["-e", "-x^2 - y^2 = -25", "x - y - 1", "--box", "x=-5..5", "y=-2*pi..0"], 0);
    let repeated = result(&["--box", "x=-5..5", "-e", "-x^2 - y^2 = -25", "--box", "y=-2*pi..0", "-e", "x - y - 1"], 0);
    assert_eq!(listed["roots"], repeated["roots"]);
    assert!(listed["roots"].as_array().unwrap().len() == 1 && holds(&listed["roots"][0], &[-3.0, -4.0]));
    assert_eq!(result(&[&example("wilkinson"), "--box", "x=0.1..0.3"], 0)["roots"].as_array().unwrap().len(), 5);
}

#[test]
fn the_status_tells_clusters_from_unresolved_boxes() {
    let double = result(&["-e", "(x - 1/3)^2", "--box", "x=0..1"], 0);
    assert!(double["roots"][0]["unique"] == false && double["roots"][0]["multiplicity"] == 2);
    assert_eq!(
        result(&["-e", "x^2 + y^2 = 1", "--box", "x=-2..2,y=-2..2"], 3)["unresolved"][0]["reason"],
        "work limit"
    );
    let late = result(&["-e", "sin(x)", "--box", "x=-9..9", "--time-limit", "0"], 3);
    assert_eq!(late["unresolved"][0]["reason"], "time limit");
    let none = run(&["-e", "exp(x)", "--box", "x=-9..9"]);
    assert!(none.status.success() && none.stdout.starts_with(b"No root"));
}

#[test]
fn the_result_is_saved_but_never_over_the_input() {
    let text = r#"{"unknowns": ["t"], "equations": ["cos(t)"], "box": [[0, "2*pi"]], /* one turn */}"#;
    let (input, saved) = (scratch("solve-input.json", text), scratch("solve-result.json", ""));
    let [input, saved] = [&input, &saved].map(|path| path.to_str().unwrap());
    let printed = result(&[input, "-o", saved], 0);
    assert_eq!(printed["roots"].as_array().unwrap().len(), 2);
    assert_eq!(serde_json::from_slice::<Value>(&std::fs::read(saved).unwrap()).unwrap()["roots"], printed["roots"]);
    assert_eq!(run(&[input, "-o", input]).status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(input).unwrap(), text);
}

#[test]
fn bad_input_is_named() {
    let short = scratch("solve-short.json", r#"{"unknowns": ["x", "y"], "equations": ["x"], "box": [[0, 1], [0]]}"#);
    let long = scratch("solve-long.json", &"0,".repeat(3 << 20));
    let cases: [(&[&str], &str); 10] = [
        (&[long.to_str().unwrap()], "at most 4 MiB"),
        (&["-e", "x", "x + * 2", "--box", "x=0..1"], "equation 2, column 5"),
        (&["-e", "x + y", "--box", "x=0..1"], "unknown name 'y'"),
        (&["-e", "x"], "no unknowns"),
        (&["-e", "x", "--box", "x=1..0"], "ends before it starts"),
        (&["-e", "x", "--box", "x=0..1e400"], "not a finite number"),
        (&["-e", "x", "--box", "x=0..1", "x=0..2"], "given twice"),
        (&["-e", "pi", "--box", "pi=0..1"], "cannot be the name"),
        (&["-e", "x", "--box", "x=0..1", "--tolerance", "-1"], "must be positive"),
        (&[short.to_str().unwrap()], "box[1]"),
    ];
    for (arguments, expected) in cases {
        let output = run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(expected), "{arguments:?}: {message}");
    }
}

#[test]
fn curves_are_added_to_the_result_on_request() {
    let parabola = ["-e", "y = x^2", "--box", "x=-1..2", "y=-1..1"];
    let traced = result(&[&parabola[..], &["--curves", "--threads", "1"]].concat(), 0);
    let [curve] = &traced["curves"].as_array().unwrap()[..] else { panic!("{traced}") };
    let points: Vec<[f64; 2]> = serde_json::from_value(curve["points"].clone()).unwrap();
    assert!(points.iter().all(|[x, y]| (x * x - y).abs() <= 3.1 * curve["error_bound"].as_f64().unwrap()));
    assert!(curve["closed"] == false && curve["ends"][1] == "boundary" && traced["roots"] == Value::Array(Vec::new()));
    assert!(result(&parabola, 3).get("curves").is_none());
    assert_eq!(run(&["-e", "y = sin(x)", "--box", "x=0..1", "y=0..1", "--curves"]).status.code(), Some(2));
}
