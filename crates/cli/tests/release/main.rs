//! The example files, flags, exit codes and JSON fields of release 0.1.0, commit 055d6f2. The files here never change.

use serde_json::Value;
use std::process::Command;

/// Whether `found` has all that `kept` has. A kept number stands for any number, and a kept list has each kind of item
/// once.
fn has(found: &Value, kept: &Value) -> bool {
    match (found, kept) {
        (Value::Object(found), Value::Object(kept)) => {
            kept.iter().all(|(key, kept)| found.get(key).is_some_and(|found| has(found, kept)))
        }
        (Value::Array(found), Value::Array(kept)) => kept.iter().all(|kept| found.iter().any(|found| has(found, kept))),
        (Value::Number(_), Value::Number(_)) => true,
        _ => found == kept,
    }
}

#[test]
fn every_command_gives_its_status_counts_and_fields() {
    for line in include_str!("runs.jsonl").lines() {
        let run: Value = serde_json::from_str(line).unwrap();
        let command = run["command"].as_str().unwrap();
        let mut program = Command::new(env!("CARGO_BIN_EXE_certisect"));
        let done = program.args(command.split(' ')).arg("--json").current_dir("tests/release").output().unwrap();
        assert_eq!(done.status.code().unwrap(), run["status"], "{command}");
        let result: Value = serde_json::from_slice(&done.stdout).unwrap();
        for (list, count) in run["counts"].as_object().unwrap() {
            assert_eq!(result[list].as_array().unwrap().len(), *count, "{command}: {list}");
        }
        for (key, kept) in run["fields"].as_object().unwrap() {
            assert!(result.get(key).is_some_and(|found| has(found, kept)), "{command}: {key} lacks some of {kept}");
        }
    }
}
