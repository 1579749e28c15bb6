use std::f64::consts::PI;

use certisect_io::{CadError, CadFile, read_iges};
use certisect_space::vector::distance;

use crate::{assert_face, only_face};

const MILLIMETRES: &str = "1.,2,2HMM";
const SQUARE: &str = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,4.D0,0,0,0,2.d0,0,4,2,0,0,1,0,1;";

/// Lays out entities written as `parameters[ form[ transformation[ status]]]`. The one at index `k` is D(2k + 1).
fn file_text(unit: &str, entities: &[&str]) -> String {
    let global = format!(",,3Ha,;,,,,32,38,6,308,15,,{unit},1,0.,,1.E-6;");
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for entity in entities {
        let mut words = entity.split(' ');
        let (values, form, matrix) = (words.next().unwrap(), words.next().unwrap_or("0"), words.next().unwrap_or("0"));
        let status = words.next().unwrap_or("00000000");
        let (kind, first) = (&values[..3], parameters.len() + 1);
        let fields: Vec<&str> = values.split_inclusive(',').collect();
        parameters.extend(fields.chunks(6).map(|line| format!("{:64}{:8}", line.concat(), directory.len() + 1)));
        directory.push(format!("{kind:>8}{first:8}{:32}{matrix:>8}{:8}{status}", "", ""));
        directory.push(format!("{kind:>8}{:16}{:8}{form:>8}", "", parameters.len() + 1 - first));
    }
    let sections = [
        ('S', vec![String::new()]),
        ('G', vec![global]),
        ('D', directory),
        ('P', parameters),
        ('T', vec![String::new()]),
    ];
    let lines = sections
        .iter()
        .flat_map(|(letter, lines)| lines.iter().zip(1..).map(move |(line, k)| format!("{line:72}{letter}{k:7}\n")));
    lines.collect()
}

fn read(entities: &[&str]) -> CadFile {
    read_iges(&file_text(MILLIMETRES, entities)).unwrap()
}

#[test]
fn units_transformations_and_the_order_of_points() {
    let turn = "124,0,-1,0,0,1,0,0,0,0,0,1,0; 0 3";
    let entities = [turn, "124,1,0,0,10,0,1,0,0,0,0,1,0;", &format!("{SQUARE} 0 1")];
    for (unit, size) in [("1.,1,4HINCH", 25.4), ("1.,3,2HCM", 10.0), ("0.5,6,1HM", 2000.0)] {
        let file = read_iges(&file_text(unit, &entities)).unwrap();
        assert_face(only_face(&file), 8.0 * size * size, [9.0 * size, 2.0 * size, 0.0]);
        assert_eq!(only_face(&file).surface().point_at([1.0, 0.0]), Some([10.0 * size, 4.0 * size, 0.0]));
        assert!((file.model().accuracy() / size - 1e-6).abs() < 1e-18);
    }
}

#[test]
fn records_are_read_however_they_were_saved() {
    let text = file_text(MILLIMETRES, &[SQUARE]);
    let overrun = text.replace(&format!("{:65}", "128,1,1,1,1,0,"), &format!("{:>65}", "128,1,1,1,1,0,"));
    let global = ",,3Ha,;,,,,32,38,6,308,15,,".replace(',', "/").replace(';', "#");
    let delimiters = text.replace(',', "/").replace(';', "#").replace(&global, &format!("{:27}", "1H//1H#///////////"));
    assert_ne!(overrun, text);
    let variants = [
        overrun,
        delimiters,
        text.replace('\n', ""),
        text.replace('\n', "\r"),
        text.replace('\n', "  \r\n"),
        text.replace("3Ha", "3Hé"),
    ];
    for variant in variants {
        assert_face(only_face(&read_iges(&variant).unwrap()), 8.0, [2.0, 1.0, 0.0]);
    }
}

#[test]
fn a_stated_range_trims_a_spline() {
    assert_face(only_face(&read(&[&SQUARE.replace("0,1,0,1;", "0.5,1,0,1;")])), 4.0, [3.0, 1.0, 0.0]);
}

#[test]
fn holes_come_in_parameters_or_in_space() {
    let area = 8.0 - PI / 4.0;
    let centroid = [(16.0 - PI / 4.0) / area, 1.0, 0.0];
    let ellipse = "104,64,0,16,-32,-16,7,0,0.375,0.5,0.375,0.5; 1";
    // The last pair disagrees, and the curve in space is believed.
    for curves in ["3,0", "0,5", "3,5", "7,5"] {
        let hole = format!("142,0,1,{curves},0;");
        let entities =
            [SQUARE, ellipse, "100,0,1,1,1.5,1,1.5,1;", "100,0,0.7,0.5,0.8,0.5,0.8,0.5;", &hole, "144,1,0,1,0,9;"];
        assert_face(only_face(&read(&entities)), area, centroid);
    }
}

#[test]
fn a_bounded_surface_follows_the_senses_of_its_curves() {
    let edges = ["110,0,0,0,3,0,0;", "106,2,3,0,0,0,0,1.5,0,3,0,0; 12", "141,0,1,1,2,3,1,0,5,2,0;", "143,0,1,1,7;"];
    assert_face(only_face(&read(&[&[SQUARE], &edges[..]].concat())), 2.25, [1.0, 0.5, 0.0]);
}

#[test]
fn swept_ruled_and_offset_surfaces() {
    let (arc, raised) = ("100,0,0,0,2,0,-2,0;", "100,3,0,0,2,0,-2,0;");
    let half_pipe = |radius: f64| (3.0 * PI * radius, [0.0, 2.0 * radius / PI, 1.5]);
    let cases: [(&[&str], _); 7] = [
        (&[arc, "122,1,2,0,3;"], half_pipe(2.0)),
        (&[arc, raised, "118,1,3,0,0; 1"], half_pipe(2.0)),
        (&[arc, raised, "118,1,3,0,0; 0"], half_pipe(2.0)),
        (&["110,0,0,0,0,0,1;", "110,2,0,0,2,0,3;", "120,1,3,0,3.14159265;"], half_pipe(2.0)),
        (&[arc, "122,1,2,0,3;", "140,0,1,0,0.5,3;"], half_pipe(2.5)),
        (&[arc, "122,1,2,0,3;", "140,0,-1,0,0.5,3;"], half_pipe(1.5)),
        (&["110,0,0,0,1,0,0;", "110,1,0,0,1,2,0;", "102,2,1,3;", "122,5,0,0,1;"], (3.0, [5.0 / 6.0, 2.0 / 3.0, 0.5])),
    ];
    for (entities, (area, centroid)) in cases {
        assert_face(only_face(&read(entities)), area, centroid);
    }
}

#[test]
fn a_bounded_plane_takes_every_kind_of_curve() {
    let parabolas = ["104,1,0,0,0,-1,0,0,-1,1,1,1; 3", "112,3,2,2,1,0,2,-1,1,0,0,1,-2,1,0,0,0,0,0;"];
    for parabola in parabolas {
        let file = read(&[parabola, "110,1,1,0,-1,1,0;", "102,2,1,3;", "108,0,0,2,0,5; 1"]);
        assert_face(only_face(&file), 4.0 / 3.0, [0.0, 0.6, 0.0]);
    }
    // Between x y = 4 and its chord from (1, 4) to (4, 1).
    let file = read(&["104,0,1,0,0,0,-4,0,1,4,4,1; 2", "110,4,1,0,1,4,0;", "102,2,1,3;", "108,0,0,1,0,5; 1"]);
    let area = 7.5 - 4.0 * 4f64.ln();
    assert_face(only_face(&file), area, [4.5 / area, 4.5 / area, 0.0]);
}

#[test]
fn the_faces_of_a_solid_lie_on_elementary_surfaces() {
    let common = [
        "116,0,0,0;",
        "123,0,0,1;",
        "100,3,0,0,4,0,4,0;",
        "502,1,4,0,3; 1",
        "504,1,5,7,1,7,1; 1",
        "508,1,0,9,1,1,0; 1",
    ];
    let cases = [("196,1,5;", 20.0 * PI, 4.0), ("194,1,3,1,45;", 16.0 * PI * 2f64.sqrt(), 5.0 / 3.0)];
    for (surface, area, height) in cases {
        let file = read(&[&common[..], &[surface, "510,13,1,1,11; 1", "514,1,15,1; 1", "186,17,1,0;"]].concat());
        assert_face(only_face(&file), area, [0.0, 0.0, height]);
    }
    assert_face(only_face(&read(&["116,1,2,3;", "123,0,1,1;", "198,1,3,5,2;"])), 40.0 * PI * PI, [1.0, 2.0, 3.0]);
}

#[test]
fn a_subfigure_appears_once_for_each_instance() {
    let file = read(&[SQUARE, "308,0,4Htile,1,1;", "408,3,0,0,1;", "408,3,0,0,5,2;"]);
    let [first, second] = file.model().faces() else { panic!("{:?}", file.skipped()) };
    assert_face(first, 8.0, [2.0, 1.0, 1.0]);
    assert_face(second, 32.0, [4.0, 2.0, 5.0]);
    assert_eq!(second.name(), "D7/D1");
}

#[test]
fn what_cannot_be_used_is_named() {
    let file = read(&[SQUARE, "158,1,0,0,0;", "122,99,0,0,1;", &SQUARE.replace("1,1,1,1,1,1,0", "1,1,1,-1,1,1,0")]);
    assert_eq!(file.model().faces().len(), 1);
    let skipped: Vec<_> = file.skipped().iter().map(|skipped| (skipped.entity(), skipped.line())).collect();
    assert_eq!(skipped, [("D3 type 158", 5), ("D5 type 122", 7), ("D7 type 128", 9)]);
}

#[test]
fn corrupt_files_and_cycles_are_errors() {
    let text = file_text(MILLIMETRES, &[SQUARE]);
    for end in (90..text.len() - 2).step_by(13) {
        assert!(matches!(read_iges(&text[..end]), Err(CadError::Corrupt { .. })), "{end} bytes were accepted");
    }
    assert_eq!(
        read_iges(&text.replace("4.D0", "4.X0")).unwrap_err().to_string(),
        "line 9: \"4.X0\" is not a finite number"
    );
    // Found by fuzzing: a space cannot be a delimiter.
    assert!(read_iges(&text.replace(",,3Ha", "1H  é")).is_err());
    let square = format!("{SQUARE} 0 1");
    let cycles: [&[&str]; 5] = [
        &["402,1,3; 7", "402,1,1; 7", "308,0,1Ha,1,1;"],
        &["102,1,1;", "122,1,0,0,1;"],
        &["140,0,0,1,1,3;", "140,0,0,1,1,1;"],
        &["308,0,1Ha,1,3;", "408,1;"],
        &["124,1,0,0,0,0,1,0,0,0,0,1,0; 0 1", &square],
    ];
    for entities in cycles {
        assert!(matches!(read_iges(&file_text(MILLIMETRES, entities)), Err(CadError::Cycle { .. })), "{entities:?}");
    }
}

#[test]
fn a_subfigure_holds_the_members_of_its_groups_once() {
    // The inner group, the outer group and the subfigure all list the face, and the subfigure lists its surface too.
    let lists = ["144,1,0,0,0;", "402,1,3; 7", "402,2,5,3; 1", "308,0,1Ha,3,7,3,1;"];
    let file = read(&[&[SQUARE], &lists[..], &["408,9,0,0,1;", "408,9,0,0,5;"]].concat());
    let [first, second] = file.model().faces() else { panic!("{:?}", file.model().faces().len()) };
    assert_face(first, 8.0, [2.0, 1.0, 1.0]);
    assert_face(second, 8.0, [2.0, 1.0, 5.0]);
    assert_face(only_face(&read(&[&[SQUARE], &lists[..3]].concat())), 8.0, [2.0, 1.0, 0.0]);
}

#[test]
fn every_kind_of_holder_places_its_shapes() {
    let lift = "124,1,0,0,0,0,1,0,0,0,0,1,7;";
    let holders: [&[&str]; 3] = [&["402,1,1; 7 3"], &["184,1,1,3;"], &["320,0,1Ha,1,1;", "420,5,0,0,7;"]];
    for holder in holders {
        assert_face(only_face(&read(&[&[SQUARE, lift], holder].concat())), 8.0, [2.0, 1.0, 7.0]);
    }
}

#[test]
fn blanked_surfaces_are_read_and_construction_geometry_is_not() {
    let file = read(&[&format!("{SQUARE} 0 0 01000000"), &format!("{SQUARE} 0 0 00000600")]);
    assert_eq!(only_face(&file).name(), "D1");
}

#[test]
fn a_free_curve_on_a_surface_does_not_hide_it() {
    assert_face(only_face(&read(&[SQUARE, "110,0,0,0,1,1,0;", "142,0,1,0,3,2;"])), 8.0, [2.0, 1.0, 0.0]);
}

#[test]
fn a_bounded_plane_has_the_holes_of_its_associativity() {
    let planes = ["108,0,0,1,0,1; 1", "108,0,0,1,0,3; -1", "402,1,1,5,7; 9"];
    let file = read(&[&["100,0,0,0,3,0,3,0;", "100,0,1,0,2,0,2,0;"], &planes[..]].concat());
    assert_face(only_face(&file), 8.0 * PI, [-0.125, 0.0, 0.0]);
}

#[test]
fn the_edges_of_a_face_pick_the_sheet_of_a_torus_that_crosses_its_axis() {
    // The arcs of radius 5 about (-3, 0) and (3, 0), from z = 0 up to the axis, turned about it.
    for centre in [-3.0_f64, 3.0] {
        let (angle, radius) = ((-centre / 5.0).acos(), centre + 5.0);
        let area = 10.0 * PI * (4.0 + centre * angle);
        let height = 50.0 * PI * (1.6 + centre * (1.0 - angle.cos())) / area;
        let (circle, vertex) = (format!("100,0,0,0,{radius},0,{radius},0;"), format!("502,1,{radius},0,0; 1"));
        let face = ["504,1,5,7,1,7,1; 1", "508,1,0,9,1,1,0; 1", "198,1,3,3,5;", "510,13,1,1,11; 1"];
        let file = read(&[&["116,0,0,0;", "123,0,0,1;", &circle, &vertex], &face[..]].concat());
        assert_face(only_face(&file), area, [0.0, 0.0, height]);
    }
}

#[test]
fn a_circle_that_misses_its_start_is_whole() {
    let area = 8.0 - PI / 4.0;
    for end in ["1.0000001", "0.9999999", "1.0001"] {
        let file = read(&[SQUARE, &format!("100,0,1,1,1.5,1,1.5,{end};"), "142,0,1,0,3,0;", "144,1,0,1,0,5;"]);
        assert_face(only_face(&file), area, [(16.0 - PI / 4.0) / area, 1.0, 0.0]);
    }
    let rim = "100,0,0,0,2,0,2,0.0000001;";
    assert_face(only_face(&read(&[rim, "122,1,2,0,3;"])), 12.0 * PI, [0.0, 0.0, 1.5]);
    let wall = ["110,2,0,0,2,0,3;", "100,3,0,0,2,0,2,0.0000001;", "116,0,0,0;", "123,0,0,1;", "192,7,9,2;"];
    let face = ["141,0,1,11,4,1,1,0,3,1,0,5,2,0,3,2,0;", "143,0,11,1,13;"];
    assert_face(only_face(&read(&[&[rim], &wall[..], &face[..]].concat())), 12.0 * PI, [0.0, 0.0, 1.5]);
}

#[test]
fn a_tiny_arc_among_other_edges_stays_tiny() {
    let edges = ["100,0,1,1,1.5,1,1.5,1.0000001;", "106,2,4,1.5,1,0,1.5,2,0,0.5,1,0,1.5,1,0; 12", "102,2,1,3;"];
    assert_face(only_face(&read(&[&edges[..], &["108,0,0,1,0,5; 1"]].concat())), 0.5, [3.5 / 3.0, 4.0 / 3.0, 0.0]);
}

#[test]
fn a_face_without_area_is_listed_and_leaves_the_model_complete() {
    let file = read(&[SQUARE, SQUARE, "106,2,3,1,0,0,1,2,0,1,0,0; 12", "142,0,3,0,5,0;", "144,3,1,0,7;"]);
    assert_eq!((only_face(&file).name(), file.slivers()[0].entity()), ("D1", "D9 type 144"));
    // A boundary beyond the domain leaves nothing either, but what was meant is unknown.
    let file = read(&[SQUARE, "100,0,5,5,6,5,6,5;", "142,0,1,3,0,0;", "144,1,1,0,5;"]);
    assert_eq!((file.slivers().len(), file.skipped().len()), (0, 1));
}

#[test]
fn bicubic_patches_keep_their_parameters() {
    // (u, v, u² v³) over u in [0, 1] and [1, 3], and v in [0, 2].
    let patch = |u: f64| {
        let mut powers = [0.0; 48];
        [powers[0], powers[1], powers[20], powers[44], powers[45], powers[46]] = [u, 1.0, 1.0, u * u, 2.0 * u, 1.0];
        powers.map(|power| format!(",{power}")).concat()
    };
    let surface = |second: f64| format!("114,6,1,2,1,0,1,3,0,2{}{}{};", patch(0.0), patch(9.0), patch(second));
    let file = read(&[&surface(1.0)]);
    for [u, v] in [[0.5_f64, 0.5], [2.0, 1.5], [3.0, 2.0]] {
        let found = only_face(&file).surface().point_at([u, v]).unwrap();
        assert!(distance(found, [u, v, u * u * v.powi(3)]) < 1e-12, "{found:?}");
    }
    assert!(read(&[&surface(1.5)]).skipped()[0].reason().starts_with("neighbouring patches are"));
}

#[test]
fn the_angles_of_a_revolved_arc_may_be_off_by_a_turn() {
    // The arc runs from 3π/2 to 5π/2, and the boundary of the half with y > 0 from 0 to π/2.
    let ball = ["110,0,0,0,0,1,0;", "100,0,0,0,0,-2,0,2;", "120,1,3,0,6.2832;"];
    let rim = "106,1,5,0,0,0,1.570796327,0,1.570796327,6.283185307,0,6.283185307,0,0; 11";
    let file = read(&[&ball[..], &[rim, "142,0,5,7,0,0;", "144,5,1,0,9;"]].concat());
    assert_face(only_face(&file), 8.0 * PI, [0.0, 1.0, 0.0]);
}

#[test]
fn a_loop_of_seams_alone_keeps_all_of_a_torus() {
    let torus = ["116,0,0,0;", "123,0,1,0;", "198,1,3,5,2;", "124,1,0,0,0,0,0,-1,0,0,1,0,0;"];
    let seams = ["100,0,5,0,7,0,7,0;", "100,0,0,0,7,0,7,0; 0 7", "141,0,1,5,4,9,1,0,9,2,0,11,1,0,11,2,0;"];
    let file = read(&[&torus[..], &seams[..], &["143,0,5,1,13;"]].concat());
    assert_face(only_face(&file), 40.0 * PI * PI, [0.0; 3]);
}

#[test]
fn parameter_curves_on_an_extrusion_must_run_from_zero_to_one() {
    let face = |directrix: &str, u: f64, v: f64| {
        let rim = format!("106,1,5,0,0,0,{u},0,{u},{v},0,{v},0,0; 11");
        read(&[directrix, "122,1,2,0,3;", &rim, "142,0,3,5,0,0;", "144,3,1,0,7;"])
    };
    let (half, short) = ("100,0,0,0,2,0,-2,0;", "100,0,0,0,2,0,1.755165124,0.958851077;");
    assert_face(only_face(&face(half, 1.0, 0.5)), 3.0 * PI, [0.0, 4.0 / PI, 0.75]);
    // In radians, in lengths, and in the radians of an arc that has less than one.
    for file in [face(half, 2.0, 1.0), face(half, 1.0, 2.0), face(short, 0.5, 1.0)] {
        assert!(file.model().faces().is_empty() && file.skipped()[0].reason().contains("from 0 to 1"));
    }
}

#[test]
fn the_instances_of_a_solid_share_its_faces_unless_they_are_scaled() {
    let ball = ["116,0,0,0;", "196,1,2;", "510,3,0,0; 1", "514,1,5,1; 1", "186,7,1,0;", "308,0,4Hball,1,9;"];
    let text = file_text(MILLIMETRES, &[&ball[..], &["408,11,0,0,0;", "408,11,5,0,0;", "408,11,0,20,0,3;"]].concat());
    let (shared, placed) = (certisect_io::read_assembly(&text).unwrap(), read_iges(&text).unwrap());
    let [first, second, third] = shared.assembly().solids() else { panic!("{shared:?}") };
    assert!(first.shares_faces_with(second) && !first.shares_faces_with(third));
    for solids in [shared.assembly().solids(), placed.assembly().solids()] {
        assert_eq!(solids[1].name(), "D15/D9");
        assert!(solids[1].measures().centroid()[0].contains(5.0) && solids[2].measures().volume().contains(288.0 * PI));
    }
}

#[test]
fn a_solid_whose_void_cannot_be_read_is_no_solid() {
    let balls = ["116,0,0,0;", "196,1,2;", "510,3,0,0; 1", "514,1,5,1; 1", "196,1,1;"];
    for (face, shell, solid, solids) in [
        ("510,9,0,0; 1", "514,1,11,1; 1", "186,7,1,1,13,0;", 1),
        ("510,99,0,0; 1", "514,1,11,1; 1", "186,7,1,1,13,0;", 0),
        ("510,9,0,0; 1", "514,1,99,1; 1", "186,7,1,1,13,0;", 0),
        ("510,9,0,0; 1", "514,1,1,1; 1", "186,7,1,1,13,0;", 0),
        ("510,9,0,0; 1", "514,1,11,1; 1", "186,7,1,1,99,0;", 0),
    ] {
        let text = file_text(MILLIMETRES, &[&balls[..], &[face, shell, solid]].concat());
        let (placed, shared) = (read_iges(&text).unwrap(), certisect_io::read_assembly(&text).unwrap());
        for assembly in [placed.assembly(), shared.assembly()] {
            let stated = assembly.solids().iter().filter(|solid| solid.name().starts_with("D15"));
            assert_eq!(
                (stated.count(), assembly.broken_shells().count()),
                (solids, 1 - solids),
                "{face}{shell}{solid}"
            );
        }
    }
}
