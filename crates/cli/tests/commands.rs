//! The geometric commands, run as a user would.

use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn run(line: &str, paths: &[&Path]) -> Output {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples");
    Command::new(env!("CARGO_BIN_EXE_certisect"))
        .args(line.split(' '))
        .args(paths)
        .current_dir(examples)
        .output()
        .unwrap()
}

#[track_caller]
fn result(line: &str, status: i32) -> Value {
    let output = run(&format!("{line} --json"), &[]);
    assert_eq!(output.status.code(), Some(status), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn refusal(line: &str, paths: &[&Path]) -> String {
    let output = run(line, paths);
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{line}");
    String::from_utf8(output.stderr).unwrap()
}

fn scratch(name: &str, content: &[u8]) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, content).unwrap();
    path
}

fn count(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

#[test]
fn the_curve_examples_have_their_known_crossings() {
    assert_eq!(count(&result("intersect two-cubics.json", 0)["points"]), 9);
    assert_eq!(count(&result("self-intersect trefoil.json", 0)["points"]), 3);
    let summary = String::from_utf8(run("intersect two-cubics.json", &[]).stdout).unwrap();
    assert!(summary.starts_with("9 points; tolerance") && summary.contains("point 8: proved crossing at"), "{summary}");
}

#[test]
fn a_point_has_one_parameter_on_a_curve_and_two_on_a_surface() {
    let needle = scratch("needle.json", br#"{"type": "bezier_curve", "control_points": [[-9, 0.1, 0], [9, 0.1, 0]]}"#);
    let found: Value = serde_json::from_slice(&run("intersect --json ring.json", &[&needle]).stdout).unwrap();
    assert_eq!(["on_a", "on_b"].map(|side| count(&found["points"][0][side])), [2, 1]);
    let found = result("self-intersect trefoil.json", 0);
    assert_eq!(["on_a", "on_b"].map(|side| count(&found["points"][0][side])), [1, 1]);
}

#[test]
fn the_surface_examples_give_proved_curves_on_any_threads() {
    for (example, closed) in [("bump-and-saddle", false), ("pipe-tee", true)] {
        let [one, three] = [1, 3].map(|threads| result(&format!("intersect {example}.json --threads {threads}"), 0));
        assert_eq!((count(&one["curves"]), &one["curves"]), (2, &three["curves"]));
        for curve in one["curves"].as_array().unwrap() {
            assert!(curve["guarantee"] == "proved" && curve["closed"] == closed, "{example}");
        }
    }
}

#[test]
fn a_stack_of_planes_is_counted_along_its_normal() {
    let found = result("section two-cubics.json --plane -0.5,0,0,-2,0,0 --count 3 --spacing -0.5", 0);
    assert_eq!(count(&found["points"]), 3);
    for (i, point) in found["points"].as_array().unwrap().iter().enumerate() {
        assert_eq!(point["b_index"], i);
        assert!((point["position"][0].as_f64().unwrap() - (0.5 * i as f64 - 0.5)).abs() < 1e-9);
    }
}

#[test]
fn the_ball_is_two_from_the_ring() {
    let found = result("distance ring.json ball.json", 0);
    let [lo, hi]: [f64; 2] = serde_json::from_value(found["distance"].clone()).unwrap();
    assert!(lo <= 2.0 && 2.0 <= hi && hi - lo <= 1e-5);
    assert_eq!(found["a"]["name"], "ring");
}

#[test]
fn a_time_limit_leaves_the_rest_unresolved() {
    let found = result("intersect two-cubics.json --time-limit 0 --tolerance 1e-3", 3);
    assert_eq!((&found["unresolved"][0]["reason"], &found["tolerance"]), (&"time limit".into(), &1e-3.into()));
}

#[test]
fn a_memory_limit_leaves_the_rest_unresolved() {
    // Two rough sheets of 10,000 spans, which cross everywhere and take some 100 MB.
    let sheet = |seed: f64| {
        let height = |i: i32, j: i32| 0.7 * (seed * f64::from(i * i + 7 * j * j + i * j)).sin();
        let net: Vec<Vec<_>> =
            (0..103).map(|i| (0..103).map(|j| [i.into(), j.into(), height(i, j)]).collect()).collect();
        let knots: Vec<i32> = (0..107).map(|k| k.clamp(3, 103)).collect();
        serde_json::json!({"type": "nurbs_surface", "degree": [3, 3], "knots": [knots, knots], "control_points": net})
    };
    let path = scratch("rough.json", serde_json::json!({"a": sheet(1.0), "b": sheet(1.3)}).to_string().as_bytes());
    let output = run("intersect --memory-limit 5 --json", &[&path]);
    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &found["unresolved"][0]["reason"]), (Some(3), &"memory limit".into()));
    assert_eq!(count(&result("intersect pipe-tee.json --memory-limit 5", 0)["unresolved"]), 0);
}

#[test]
fn a_file_saved_by_windows_is_read_whatever_its_name() {
    let text = "\u{feff}{\"type\": \"sphere\", // a ball\r\n\"radius\": 2,\r\n}\r\n";
    let path = scratch("BALL.TXT", &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let info: Value = serde_json::from_slice(&run("info --json", &[&path]).stdout).unwrap();
    assert_eq!(info["a"]["extent"][2], serde_json::json!([-2.0, 2.0]));
}

#[test]
fn bad_input_and_usage_name_the_cause() {
    let cases = [
        ("intersect nowhere.json", "nowhere.json"),
        ("intersect ring.json", "a second file is needed"),
        ("intersect ring.json viviani.json", "give it alone"),
        ("intersect viviani.json --tolerance 1e-18", "finer than f64 can prove"),
        ("intersect viviani.json --tolerance -1", "tolerance: -1.0 is not positive"),
        ("intersect viviani.json --gap nan", "not a finite number"),
        ("intersect viviani.json --memory-limit 0", "--memory-limit"),
        ("intersect viviani.json -o curves.dwg", "the extension must be"),
        ("intersect viviani.json -o nowhere/curves.obj", "the folder does not exist"),
        ("section ring.json --plane 0,0,0,0,0,0", "the direction has no length"),
        ("section ring.json --plane 0,0,1", "6 numbers"),
        ("section ring.json --plane 0,0,0,0,0,1 --count 2", "--spacing"),
    ];
    for (line, cause) in cases {
        assert!(refusal(line, &[]).contains(cause), "{}", refusal(line, &[]));
    }
}

#[test]
fn only_a_finished_run_replaces_a_file_and_never_its_input() {
    let path = scratch("crossings.OBJ", b"old");
    refusal("intersect two-cubics.json --tolerance 0 -o", &[&path]);
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert!(run("intersect two-cubics.json -o", &[&path]).status.success());
    assert_eq!(fs::read_to_string(&path).unwrap().matches("\np ").count(), 9);

    let input = scratch("point.json", br#"{"type": "point", "position": [0, 0]}"#);
    assert!(refusal("self-intersect -o", &[&input, &input]).contains("would replace an input"));
}
