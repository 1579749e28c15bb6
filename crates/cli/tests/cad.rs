//! The commands on CAD files.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

fn cans() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../io/tests/files/cans.step")
}

fn scratch(name: &str, content: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    path
}

/// The exit status, and the JSON output or the error message.
fn run(command: &str, files: &[&Path], options: &[&str]) -> (i32, Value) {
    let mut program = Command::new(env!("CARGO_BIN_EXE_certisect"));
    let done = program.arg(command).args(files).args(options).arg("--json").output().unwrap();
    let output = serde_json::from_slice(&done.stdout).unwrap_or_else(|_| String::from_utf8_lossy(&done.stderr).into());
    (done.status.code().unwrap(), output)
}

#[test]
fn a_section_names_its_faces() {
    let (status, result) = run("section", &[&cans()], &["--plane", "0,0,30,0,0,1"]);
    assert_eq!((status, result["curves"].as_array().unwrap().len()), (0, 1));
    assert_eq!(result["curves"][0]["segments"][0]["a_name"], "standing/#35 wall");
}

#[test]
fn a_file_meets_json_shapes_in_either_order() {
    let point = scratch("cad-point.json", r#"{"type": "point", "position": [60, 0, 10]}"#);
    let needle = scratch("cad-needle.json", r#"{"type": "bezier_curve", "control_points": [[1, 2, 40], [1, 2, 60]]}"#);
    let (status, result) = run("distance", &[&point, &cans()], &[]);
    assert!(status == 0 && (result["distance"][0].as_f64().unwrap() - 34.6).abs() < 1e-3, "{result}");
    assert_eq!(run("intersect", &[&needle, &cans()], &[]).1["points"][0]["b_index"], 2);
    assert_eq!(run("intersect", &[&cans(), &needle], &[]).1["points"][0]["a_index"], 2);
}

#[test]
fn a_skipped_face_makes_the_result_incomplete_and_a_cut_file_is_bad_input() {
    let text = std::fs::read_to_string(cans()).unwrap();
    let (status, info) = run("info", &[&cans()], &[]);
    assert_eq!((status, &info["a"]["shapes"], &info["a"]["file_unit"]), (0, &6.into(), &"inch".into()));
    let damaged = scratch("cad-damaged.STP", &text.replace("#33=PLANE", "#33=SPIRAL"));
    let (status, result) = run("section", &[&damaged], &["--plane", "0,0,30,0,0,1"]);
    assert!(status == 3 && result["skipped"][0].as_str().unwrap().starts_with("#36 "), "{result}");
    let (status, message) = run("info", &[&scratch("cad-cut.step", &text[..300])], &[]);
    assert!(status == 2 && message.as_str().unwrap().contains("line 9"), "{message}");
}

#[test]
fn neighbours_are_a_finding_where_they_cross_and_not_along_their_edge() {
    let hook = include_str!("hook.step");
    let (status, result) = run("self-intersect", &[&scratch("cad-hook.step", hook)], &[]);
    let [curve] = &result["curves"].as_array().unwrap()[..] else { panic!("{result}") };
    let segment = &curve["segments"][0];
    assert_eq!((status, &segment["a_name"], &segment["b_name"]), (0, &"#11 floor".into(), &"#50 hook".into()));
    assert!((segment["curve"]["control_points"][0][0].as_f64().unwrap() - 2880.0 / 343.0).abs() < 1e-4);
    let (status, result) = run("self-intersect", &[&scratch("cad-lifted.step", &hook.replace(",-10.)", ",0.1)"))], &[]);
    assert!(status == 0 && ["curves", "points", "overlaps"].iter().all(|key| result[key] == Value::Array(Vec::new())));
}

#[test]
fn the_extent_is_that_of_the_trimmed_faces() {
    let extent = &run("info", &[&cans()], &[]).1["a"]["extent"];
    for (k, [low, high]) in [[-25.4, 150.8], [-25.4, 25.4], [-25.4, 50.8]].into_iter().enumerate() {
        let beyond = [low - extent[k][0].as_f64().unwrap(), extent[k][1].as_f64().unwrap() - high];
        assert!(beyond.iter().all(|beyond| (-1e-12..0.02).contains(beyond)), "{extent}");
    }
}
