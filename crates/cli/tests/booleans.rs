//! `boolean`, `split` and `imprint`.

use serde_json::Value;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::Command;

const BRACKET: f64 = 8000.0 - 160.0 * PI;

/// A folder of its own, with the examples in it.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("booleans-{name}"));
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(folder.join("examples")).unwrap();
    for file in ["examples/bracket.step", "examples/ball.json", "examples/two-cubics.json"] {
        std::fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file), folder.join(file)).unwrap();
    }
    folder
}

/// The exit status, the JSON and the error message.
fn run(folder: &Path, line: &str) -> (i32, Value, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_certisect"));
    let done = command.current_dir(folder).args(line.split_whitespace()).arg("--json").output().unwrap();
    let json = serde_json::from_slice(&done.stdout).unwrap_or_default();
    (done.status.code().unwrap(), json, String::from_utf8(done.stderr).unwrap())
}

fn solids(result: &Value) -> Vec<(u64, f64)> {
    let solid = |solid: &Value| (solid["faces"].as_u64().unwrap(), solid["volume"][0].as_f64().unwrap());
    result["solids"].as_array().unwrap().iter().map(solid).collect()
}

#[test]
fn the_commands_of_the_manual_cut_a_part_and_mend_it() {
    let (folder, page) = (folder("manual"), include_str!("../../../docs/booleans.md"));
    let results: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("certisect ")).map(|line| run(&folder, line)).collect();
    assert!(results.iter().all(|result| result.0 == 0 && result.1["format"] == "certisect-boolean/1"), "{results:?}");
    for (result, count) in results.iter().zip([2, 2, 1]) {
        assert_eq!(solids(&result.1).len(), count);
        assert!((solids(&result.1).iter().map(|solid| solid.1).sum::<f64>() / BRACKET - 1.0).abs() < 1e-4);
    }
    assert_eq!(solids(&run(&folder, "info whole.step").1)[0].0, 7);
    assert!(folder.join("whole.stl").is_file());
}

#[test]
fn an_empty_result_is_an_operand() {
    let folder = folder("empty");
    let (status, nothing, _) =
        run(&folder, "boolean difference examples/bracket.step examples/bracket.step -o nothing.step");
    assert_eq!((status, solids(&nothing)), (0, Vec::new()));
    let (status, same, error) = run(&folder, "boolean union nothing.step examples/bracket.step");
    assert_eq!((status, solids(&same).len()), (0, 1), "{error}");
}

#[test]
fn an_unresolved_run_names_a_place_and_leaves_the_old_file() {
    let folder = folder("stopped");
    std::fs::write(folder.join("out.step"), "old").unwrap();
    let (status, result, _) = run(&folder, "split examples/bracket.step examples/ball.json -o out.step --time-limit 0");
    assert_eq!((status, solids(&result)), (3, Vec::new()));
    assert!(result["unresolved"][0]["position"].is_array());
    assert_eq!(std::fs::read_to_string(folder.join("out.step")).unwrap(), "old");
}

#[test]
fn bad_input_is_refused() {
    let folder = folder("refused");
    for (line, cause) in [
        ("split examples/bracket.step examples/two-cubics.json", "is no surface"),
        ("split examples/bracket.step --plane 0,0,0,0,0,0", "--plane"),
        ("boolean union examples/bracket.step examples/ball.json", "ball.json"),
        ("imprint examples/bracket.step -o out.obj", "the extension must be"),
    ] {
        let (status, _, error) = run(&folder, line);
        assert!(status == 2 && error.contains(cause), "{line}: {error}");
    }
}
