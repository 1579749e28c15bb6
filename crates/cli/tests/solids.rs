//! The commands on solids.

use serde_json::Value;
use std::f64::consts::PI;
use std::path::{Path, PathBuf};
use std::process::Command;

const CANS: &str = include_str!("../../io/tests/files/cans.step");
const RADIUS: f64 = 25.4;

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("solids-{name}"))
}

/// The cans, with the lying one's base at this x. It reaches the standing one at 25.4.
fn cans(name: &str, x: f64) -> PathBuf {
    std::fs::write(scratch(name), CANS.replace("(100.,0.,0.)", &format!("({x:?},0.,0.)"))).unwrap();
    scratch(name)
}

/// The exit status, the output and the error message.
fn run(command: &str, file: &Path, options: &[&str]) -> (i32, String, String) {
    let done = Command::new(env!("CARGO_BIN_EXE_certisect")).arg(command).arg(file).args(options).output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

fn json(command: &str, file: &Path, options: &[&str]) -> Value {
    let (status, output, error) = run(command, file, &[options, &["--json"]].concat());
    assert_eq!(status, 0, "{error}");
    serde_json::from_str(&output).unwrap()
}

/// The circles of a file are read to 1e-7 of their size.
#[track_caller]
fn assert_encloses(ends: &Value, exact: f64) {
    let [low, high] = [0, 1].map(|end| ends[end].as_f64().unwrap() / exact);
    assert!(low - 1e-6 <= 1.0 && 1.0 <= high + 1e-6 && high - low < 1e-3, "{ends} for {exact}");
}

#[test]
fn info_measures_each_instance() {
    let info = json("info", &cans("info.step", 100.0), &[]);
    assert_eq!([0, 1].map(|k| info["solids"][k]["name"].as_str().unwrap()), ["can (standing)", "can (lying)"]);
    for solid in info["solids"].as_array().unwrap() {
        assert_encloses(&solid["volume"], 2.0 * PI * RADIUS.powi(3));
        assert_encloses(&solid["area"], 6.0 * PI * RADIUS.powi(2));
    }
    assert_encloses(&info["solids"][1]["centroid"][0], 100.0 + RADIUS);
}

#[test]
fn a_clash_check_fails_on_what_it_is_told_to() {
    for (x, relation, statuses) in
        [(20.0, "clash", [4, 4, 4]), (RADIUS, "contact", [0, 4, 4]), (26.0, "near", [0, 0, 4])]
    {
        let (file, table) = (cans("clash.step", x), scratch("clash.csv"));
        let found = json("clash", &file, &["--clearance", "1", "-o", table.to_str().unwrap()]);
        assert_eq!(
            (&found["pairs"][0]["relation"], &found["pairs"][0]["b"]),
            (&relation.into(), &"can (lying)".into())
        );
        let table = std::fs::read_to_string(table).unwrap();
        assert!(
            table.lines().nth(1).unwrap().starts_with(&format!("\"can (standing)\",\"can (lying)\",{relation},")),
            "{table}"
        );
        assert_eq!(
            ["clash", "contact", "near"].map(|worst| run("clash", &file, &["--clearance=1", "--fail-on", worst]).0),
            statuses
        );
    }
    let apart = cans("apart.step", 26.0);
    assert!(run("clash", &apart, &[]).1.starts_with("No clash or contact (proved) among 2 solids"));
    assert_encloses(&json("clash", &apart, &["--clearance=1"])["pairs"][0]["distance"], 0.6);
    assert_eq!(json("clash", &apart, &[apart.to_str().unwrap()])["pairs"].as_array().unwrap().len(), 2);
    assert_eq!(run("clash", &apart, &["--clearance=-1"]).0, 2);
}

#[test]
fn an_open_shell_is_named_with_its_place_and_refused() {
    let (file, mesh) = (scratch("open.step"), scratch("open.stl"));
    std::fs::write(&file, CANS.replace("(#35,#36,#37)", "(#35,#36)").replace("#37=ADVANCED_FACE", "#37=NOTE")).unwrap();
    let shell = &json("info", &file, &[])["open_shells"][0];
    assert!(
        shell["free_edges"] == 1 && (shell["open_at"][0]["position"][2].as_f64().unwrap() - 50.8).abs() < 1e-6,
        "{shell}"
    );
    let (status, _, error) = run("clash", &file, &[]);
    assert!(status == 2 && error.contains("can (standing) is no solid: its shell is open at ("), "{error}");
    std::fs::write(&mesh, "old").unwrap();
    assert_eq!(run("info", &file, &["-o", mesh.to_str().unwrap()]).0, 2);
    assert_eq!(std::fs::read_to_string(mesh).unwrap(), "old");
}

#[test]
fn a_section_has_sewn_loops_regions_hatching_and_layers() {
    let (file, plot, drawing) = (cans("section.step", 100.0), scratch("section.svg"), scratch("section.dxf"));
    let planes = ["--plane=0,0,5,0,0,1", "--count=2", "--spacing=30"];
    let found = json(
        "section",
        &file,
        &[&planes[..], &["-o", plot.to_str().unwrap(), "-o", drawing.to_str().unwrap()]].concat(),
    );
    let [disc, rectangle, _] = &found["regions"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_encloses(&disc["area"], PI * RADIUS * RADIUS);
    assert_encloses(&rectangle["area"], 4.0 * RADIUS * (RADIUS * RADIUS - 25.0).sqrt());
    let outer = &found["curves"][rectangle["outer"].as_u64().unwrap() as usize];
    assert!(
        rectangle["solid"] == "can (lying)" && outer["sewn"] == true && outer["segments"][3]["guarantee"] == "proved",
        "{outer}"
    );
    assert!(!run("section", &file, &planes).1.contains("contact"));
    assert_eq!(std::fs::read_to_string(plot).unwrap().matches("url(#hatch").count(), 6);

    let drawing = std::fs::read_to_string(drawing).unwrap();
    let entities = drawing.split("ENTITIES\n").nth(1).unwrap().split("ENDSEC").next().unwrap();
    let tags: Vec<&str> = entities.lines().collect();
    let values = |code: &str| tags.chunks_exact(2).filter(|tag| tag[0] == code).map(|tag| tag[1]).collect::<Vec<_>>();
    assert_eq!(values("  0"), ["CIRCLE", "LINE", "LINE", "LINE", "LINE", "CIRCLE"]);
    assert_eq!(values("  8"), [&["plane_0"; 5][..], &["plane_1"]].concat());
    assert!(json("section", &file, &[planes[0], "--shared-once"])["regions"].is_null());
}

#[test]
fn meshes_are_written_for_viewers_and_printers() {
    let (file, glb, stl) = (cans("mesh.step", 20.0), scratch("mesh.glb"), scratch("mesh.stl"));
    json("clash", &file, &["-o", glb.to_str().unwrap()]);
    let glb = std::fs::read(glb).unwrap();
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap()) as usize;
    let scene: Value = serde_json::from_slice(&glb[20..20 + word(12)]).unwrap();
    assert_eq!((word(8), scene["buffers"][0]["byteLength"].as_u64()), (glb.len(), Some(word(20 + word(12)) as u64)));
    assert_eq!(
        (&scene["nodes"][0]["mesh"], &scene["nodes"][2]["name"]),
        (&scene["nodes"][1]["mesh"], &"clash: can (standing) and can (lying)".into())
    );

    json("info", &file, &["-o", stl.to_str().unwrap(), "--tolerance=0.01"]);
    let stl = std::fs::read(stl).unwrap();
    let volume = stl[84..].chunks(50).map(|facet| {
        let x = |corner: usize, k: usize| {
            f64::from(f32::from_le_bytes(facet[12 * corner + 4 * (k % 3)..][..4].try_into().unwrap()))
        };
        (0..3).map(|k| x(1, k) * (x(2, k + 1) * x(3, k + 2) - x(2, k + 2) * x(3, k + 1)) / 6.0).sum::<f64>()
    });
    assert!((volume.sum::<f64>() / (4.0 * PI * RADIUS.powi(3)) - 1.0).abs() < 2.0 * 0.01 / RADIUS);
}

#[test]
fn a_solid_whose_void_cannot_be_read_is_refused() {
    let void = "(#900));\n#900=CLOSED_SHELL('',(#901));\n#901=ADVANCED_FACE('',(),#902,.T.);\n#902=FANCY_SURFACE(''";
    for voids in [void, "(#999)", "(#7)", "$"] {
        let (file, solid) = (scratch("void.step"), format!("BREP_WITH_VOIDS('',#38,{voids})"));
        std::fs::write(&file, CANS.replace("MANIFOLD_SOLID_BREP('',#38)", &solid)).unwrap();
        let (status, _, error) = run("clash", &file, &[]);
        assert!(status == 2 && error.contains("can (standing) is no solid: some of its faces could not"), "{error}");
        for (command, options, field) in
            [("info", &["--json"][..], "solids"), ("section", &["--json", "--plane=0,0,5,0,0,1"], "regions")]
        {
            let (status, output, _) = run(command, &file, options);
            assert!(status == 3 && serde_json::from_str::<Value>(&output).unwrap()[field][0].is_null(), "{output}");
        }
    }
}

#[test]
fn a_sheet_beside_the_solids_is_said_to_be_unchecked() {
    let (file, items) = (scratch("sheet.step"), "(#39,#900),#7);\n#900=OPEN_SHELL('',(#35));");
    std::fs::write(&file, CANS.replace("(#39),#7);", items)).unwrap();
    assert_eq!(json("clash", &file, &[])["unchecked_sheets"].as_array().unwrap().len(), 2);
    assert!(run("clash", &file, &[]).1.starts_with("No clash or contact among 2 solids, but not everything"));
}

#[test]
fn stl_is_refused_where_single_precision_misses_the_tolerance() {
    let (file, stl) = (cans("far.step", 1e6), scratch("far.stl"));
    let (status, _, error) = run("info", &file, &["-o", stl.to_str().unwrap(), "--tolerance=0.01"]);
    assert!(status != 0 && error.contains("can (lying) reaches") && error.contains("6.25e-2 apart"), "{error}");
    assert_eq!(run("info", &file, &["-o", stl.to_str().unwrap(), "--tolerance=0.1"]).0, 0);
}
