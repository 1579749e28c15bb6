use std::f64::consts::PI;

use certisect_io::{CadError, CadFile, read_step};

use crate::{assert_face, only_face};

const CANS: &str = include_str!("../files/cans.step");

/// A file in millimetres and degrees whose one shape is #100.
fn file_text(entities: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;ENDSEC;DATA;
        #1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));#2=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
        #3=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174533),#2);
        #4=(CONVERSION_BASED_UNIT('DEGREE',#3)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
        #5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#4))REPRESENTATION_CONTEXT('',''));
        #6=SHAPE_REPRESENTATION('',(#100),#5);
        #10=CARTESIAN_POINT('',(0.,0.,0.));#11=DIRECTION('',(1.,0.,0.));#12=DIRECTION('',(0.,1.,0.));
        #13=DIRECTION('',(0.,0.,1.));#14=AXIS2_PLACEMENT_3D('',#10,#13,#11);#15=AXIS1_PLACEMENT('',#10,#13);
        {entities}ENDSEC;END-ISO-10303-21;"
    )
}

fn read(entities: &str) -> CadFile {
    read_step(&file_text(entities)).unwrap()
}

/// The bound `id`: a circle about the z axis, counter-clockwise if `forwards` is T.
fn ring(id: u32, radius: f64, height: f64, forwards: char) -> String {
    let [centre, start, frame, circle, vertex, edge, used, edges] = [1, 2, 3, 4, 5, 6, 7, 8].map(|k| id + k);
    format!(
        "#{centre}=CARTESIAN_POINT('',(0.,0.,{height:?}));#{start}=CARTESIAN_POINT('',(0.,{radius:?},{height:?}));
        #{frame}=AXIS2_PLACEMENT_3D('',#{centre},$,$);#{circle}=CIRCLE('',#{frame},{radius:?});
        #{vertex}=VERTEX_POINT('',#{start});#{edge}=EDGE_CURVE('',#{vertex},#{vertex},#{circle},.T.);
        #{used}=ORIENTED_EDGE('',*,*,#{edge},.T.);#{edges}=EDGE_LOOP('',(#{used}));
        #{id}=FACE_BOUND('',#{edges},.{forwards}.);"
    )
}

#[test]
fn an_assembly_places_and_names_each_instance_in_millimetres() {
    let file = read_step(CANS).unwrap();
    let faces = file.model().faces();
    let names: Vec<_> = faces.iter().map(|face| face.name()).collect();
    assert_eq!(names[..4], ["standing/#35 wall", "standing/#36", "standing/#37 lid é", "lying/#35 wall"]);
    assert_eq!((faces.len(), file.unit(), file.skipped().len()), (6, Some("inch"), 0));
    assert!((file.model().accuracy() - 25.4e-5).abs() < 1e-12);
    let disc = PI * 25.4 * 25.4;
    assert_face(&faces[0], 4.0 * disc, [0.0, 0.0, 25.4]);
    assert_face(&faces[3], 4.0 * disc, [125.4, 0.0, 0.0]);
    assert_face(&faces[5], disc, [150.8, 0.0, 0.0]);
}

#[test]
fn a_relationship_that_names_the_parent_first_places_the_same() {
    let swapped = CANS.replace("'',#41,#53)", "'',#53,#41)");
    for text in [swapped.clone(), swapped.replace("#16,#52)", "#52,#16)")] {
        let file = read_step(&text).unwrap();
        assert_face(&file.model().faces()[5], PI * 25.4 * 25.4, [150.8, 0.0, 0.0]);
    }
}

#[test]
fn a_mapped_item_places_its_representation() {
    let file = read(&format!(
        "{}#30=PLANE('',#14);#31=ADVANCED_FACE('',(#20),#30,.T.);#32=SHAPE_REPRESENTATION('',(#31),#5);
        #33=REPRESENTATION_MAP(#14,#32);#34=CARTESIAN_POINT('',(5.,6.,7.));#35=AXIS2_PLACEMENT_3D('',#34,#11,$);
        #100=MAPPED_ITEM('',#33,#35);",
        ring(20, 1.0, 0.0, 'T')
    ));
    assert_face(only_face(&file), PI, [5.0, 6.0, 7.0]);
}

#[test]
fn the_sense_of_a_face_picks_the_cap_of_a_sphere() {
    for (sense, area, height) in [('T', 20.0 * PI, 4.0), ('F', 80.0 * PI, -1.0)] {
        let face = format!("#30=SPHERICAL_SURFACE('',#14,5.);#100=ADVANCED_FACE('',(#20),#30,.{sense}.);");
        assert_face(only_face(&read(&(ring(20, 4.0, 3.0, 'T') + &face))), area, [0.0, 0.0, height]);
    }
}

#[test]
fn a_cone_in_degrees_runs_to_its_apex() {
    let face = "#30=CONICAL_SURFACE('',#14,1.,45.);#100=ADVANCED_FACE('',(#20),#30,.T.);";
    assert_face(only_face(&read(&(ring(20, 3.0, 2.0, 'F') + face))), 9.0 * PI * 2f64.sqrt(), [0.0, 0.0, 1.0]);
}

#[test]
fn swept_and_offset_surfaces_carry_faces() {
    let line = "#50=CARTESIAN_POINT('',(2.,0.,-7.));#51=VECTOR('',#13,3.);#52=LINE('',#50,#51);#53=CIRCLE('',#14,2.);";
    let surfaces = [
        ("#40=SURFACE_OF_REVOLUTION('',#52,#15);", 2.0),
        ("#40=SURFACE_OF_LINEAR_EXTRUSION('',#53,#51);", 2.0),
        ("#41=SURFACE_OF_LINEAR_EXTRUSION('',#53,#51);#40=OFFSET_SURFACE('',#41,0.5,.F.);", 2.5),
        ("#41=CYLINDRICAL_SURFACE('',#14,2.);#40=OFFSET_SURFACE('',#41,-0.5,.F.);", 1.5),
    ];
    for (surface, radius) in surfaces {
        let rings = ring(20, radius, 1.0, 'T') + &ring(30, radius, 4.0, 'F');
        let file = read(&format!("{rings}{line}{surface}#100=ADVANCED_FACE('',(#20,#30),#40,.T.);"));
        assert_face(only_face(&file), 6.0 * PI * radius, [0.0, 0.0, 2.5]);
    }
}

#[test]
fn a_torus_that_crosses_its_axis_has_an_inner_sheet() {
    // The arc of radius 5 about (-3, 0) from (2, 0) to the axis, turned about it.
    let area = 10.0 * PI * (4.0 - 3.0 * 0.6f64.acos());
    let height = 2.0 * PI * 25.0 * (2.5 * 0.64 - 3.0 * 0.4) / area;
    let face = "#30=DEGENERATE_TOROIDAL_SURFACE('',#14,3.,5.,.F.);#100=ADVANCED_FACE('',(#20),#30,.T.);";
    assert_face(only_face(&read(&(ring(20, 2.0, 0.0, 'T') + face))), area, [0.0, 0.0, height]);
}

#[test]
fn every_form_of_spline_has_its_knots() {
    let point = |k: usize| format!("#{}=CARTESIAN_POINT('',({}.,{}.,0.));", 20 + k, k / 2, k % 2);
    let points: String = (0..10).map(point).collect();
    let common = "2,1,((#20,#21),(#22,#23),(#24,#25),(#26,#27),(#28,#29)),.UNSPECIFIED.,.F.,.F.,.F.";
    let weights = "RATIONAL_B_SPLINE_SURFACE(((1.,1.),(2.,2.),(1.,1.),(3.,3.),(1.,1.)))";
    let forms = [
        (format!("UNIFORM_SURFACE('',{common})"), [0.0, 3.0], 3.0),
        (format!("QUASI_UNIFORM_SURFACE('',{common})"), [0.0, 3.0], 4.0),
        (format!("BEZIER_SURFACE('',{common})"), [0.0, 2.0], 4.0),
        (
            format!("B_SPLINE_SURFACE_WITH_KNOTS('',{common},(3,2,3),(2,2),(1.,2.,7.),(0.,1.),.UNSPECIFIED.)"),
            [1.0, 7.0],
            4.0,
        ),
        (format!("(B_SPLINE_SURFACE({common})QUASI_UNIFORM_SURFACE(){weights}SURFACE())"), [0.0, 3.0], 4.0),
    ];
    for (form, range, area) in forms {
        let file = read(&format!("{points}#100={form};"));
        assert_eq!(only_face(&file).surface().domain().unwrap()[0], range, "{form}");
        assert_face(only_face(&file), area, [2.0, 0.5, 0.0]);
    }
}

#[test]
fn vertices_cut_an_edge_from_its_curve() {
    // Between y = x² and y = 1, with the parabola as a conic and as a longer spline that runs the other way.
    let curves = [
        ("#40=AXIS2_PLACEMENT_3D('',#10,#13,#12);#41=PARABOLA('',#40,0.25);", 'F'),
        (
            "#42=CARTESIAN_POINT('',(-2.,4.,0.));#43=CARTESIAN_POINT('',(0.,-4.,0.));#44=CARTESIAN_POINT('',(2.,4.,0.));
            #41=BEZIER_CURVE('',2,(#42,#43,#44),.UNSPECIFIED.,.F.,.F.);",
            'T',
        ),
    ];
    for (curve, sense) in curves {
        let file = read(&format!(
            "{curve}#20=CARTESIAN_POINT('',(-1.,1.,0.));#21=CARTESIAN_POINT('',(1.,1.,0.));#22=VERTEX_POINT('',#20);
            #23=VERTEX_POINT('',#21);#24=VECTOR('',#11,1.);#25=LINE('',#20,#24);#26=EDGE_CURVE('',#22,#23,#41,.{sense}.);
            #27=EDGE_CURVE('',#22,#23,#25,.T.);#28=ORIENTED_EDGE('',*,*,#26,.T.);#29=ORIENTED_EDGE('',*,*,#27,.F.);
            #30=EDGE_LOOP('',(#28,#29));#31=FACE_BOUND('',#30,.T.);#32=PLANE('',#14);#100=ADVANCED_FACE('',(#31),#32,.T.);"
        ));
        assert_face(only_face(&file), 4.0 / 3.0, [0.0, 0.6, 0.0]);
    }
}

#[test]
fn a_spline_is_welded_at_a_mismatch_and_used_on_either_side_of_a_jump() {
    // The side from (0, 0) to (2, 0) of a triangle, as a spline of two lines that each have their own ends.
    let triangle = |points: [[f64; 2]; 4]| {
        let [a, b, c, d] = points.map(|[x, y]| format!("CARTESIAN_POINT('',({x:.15},{y:.15},0.))"));
        read(&format!(
            "#42={a};#43={b};#44={c};#45={d};
            #41=B_SPLINE_CURVE_WITH_KNOTS('',1,(#42,#43,#44,#45),.UNSPECIFIED.,.F.,.F.,(2,2,2),(0.,1.,2.),.UNSPECIFIED.);
            #20=CARTESIAN_POINT('',(0.,3.,0.));#21=CARTESIAN_POINT('',(2.,0.,0.));#22=VERTEX_POINT('',#10);
            #23=VERTEX_POINT('',#21);#25=POLYLINE('',(#21,#20,#10));#26=EDGE_CURVE('',#22,#23,#41,.T.);
            #27=EDGE_CURVE('',#23,#22,#25,.T.);#28=ORIENTED_EDGE('',*,*,#26,.T.);#29=ORIENTED_EDGE('',*,*,#27,.T.);
            #30=EDGE_LOOP('',(#28,#29));#31=FACE_BOUND('',#30,.T.);#32=PLANE('',#14);#100=ADVANCED_FACE('',(#31),#32,.T.);"
        ))
    };
    for points in [
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1e-13], [2.0, 0.0]],
        [[0.0, 0.0], [3.0, 0.0], [5.0, 5.0], [6.0, 5.0]],
        [[0.0, 0.0], [2.0, 0.0], [5.0, 5.0], [6.0, 5.0]],
        [[5.0, 5.0], [6.0, 5.0], [0.0, 0.0], [2.0, 0.0]],
    ] {
        assert_face(only_face(&triangle(points)), 3.0, [2.0 / 3.0, 1.0, 0.0]);
    }
    let broken = triangle([[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [2.0, 0.0]]);
    assert!(broken.skipped()[0].to_string().contains("jumps at its knot 1"));
}

#[test]
fn a_face_that_cannot_be_used_is_named_once_and_the_rest_is_read() {
    let cases = [
        (
            "#33=PLANE('',#16)",
            "#33=SPIRAL_SURFACE('',#16)",
            "#33 SPIRAL_SURFACE: this kind of surface is not supported",
        ),
        ("#33=PLANE('',#16)", "#33=PLANE('',#999)", "#33 PLANE: #999 is not defined"),
        ("#33=PLANE('',#16)", "#33=PLANE('',#17)", "an edge lies 5.080e1 from the surface"),
        ("(#35,#36,#37)", "(#35,#37)", "no shape that could be read holds this face"),
    ];
    for (old, new, reason) in cases {
        let file = read_step(&CANS.replace(old, new)).unwrap();
        assert_eq!(file.model().faces().len(), 4);
        let skipped: Vec<_> = file.skipped().iter().map(ToString::to_string).collect();
        assert_eq!(skipped, [format!("#36 ADVANCED_FACE (line 44): {reason}")]);
    }
}

#[test]
fn a_part_in_another_file_is_reported_and_construction_geometry_is_not() {
    let extra = "#90=DOCUMENT_FILE('Bolt.STP','','',#60,'',$);#91=ADVANCED_FACE('',(#30),#33,.T.);
        #92=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#91),#7);#60=";
    let file = read_step(&CANS.replace("#60=", extra)).unwrap();
    let reasons: Vec<_> = file.skipped().iter().map(|skipped| skipped.reason()).collect();
    assert_eq!((file.model().faces().len(), &reasons[..]), (6, &["the part in the file \"Bolt.STP\" is not read"][..]));
}

#[test]
fn every_truncation_is_an_error_with_its_line() {
    for end in (0..CANS.len() - 3).step_by(7) {
        let Err(CadError::Corrupt { line, .. }) = read_step(&CANS[..end]) else { panic!("{end} bytes were accepted") };
        assert_eq!(line, CANS[..end].matches('\n').count() + 1);
    }
    let error = read_step(&CANS.replace("#19=", "#18=")).unwrap_err();
    assert_eq!(error.to_string(), "line 27: #18 is already defined on line 26");
}

#[test]
fn cycles_are_errors() {
    let cases = [
        file_text("#100=MAPPED_ITEM('',#101,#14);#101=REPRESENTATION_MAP(#14,#6);"),
        CANS.replace("#33=PLANE('',#16)", "#33=OFFSET_SURFACE('',#33,1.,.F.)"),
        CANS.replace("(25.4),#1)", "(25.4),#5)"),
        CANS.replace(
            "#57=(REPRESENTATION_RELATIONSHIP('','',#41,#53)",
            "#58=(REPRESENTATION_RELATIONSHIP('','',#53,#41)",
        ),
    ];
    for text in cases {
        assert!(matches!(read_step(&text), Err(CadError::Cycle { .. })));
    }
}

#[test]
fn a_small_file_cannot_grow_without_bound() {
    let shells = |count: usize, fan: usize| -> String {
        let shell =
            |k: usize| format!("#{}=OPEN_SHELL('',({}));", 100 + k, vec![format!("#{}", 101 + k); fan].join(","));
        (0..count).map(shell).chain([format!("#{}=ADVANCED_FACE('',(),#14,.T.);", 100 + count)]).collect()
    };
    let nested = format!("#100=A({}{});", "(".repeat(100_000), ")".repeat(100_000));
    for entities in [shells(30, 2), shells(100, 1), nested, format!("#100=({});", "A()".repeat(300))] {
        assert!(matches!(read_step(&file_text(&entities)), Err(CadError::TooLarge { .. })));
    }
}

fn cans_with(extra: &str) -> CadFile {
    let file = read_step(&CANS.replace("#60=", &format!("{extra}#60="))).unwrap();
    assert_eq!(file.skipped(), [], "{extra}");
    file
}

/// Makes #100 the representation of a property of the entity #101.
const PROPERTY: &str = "#102=PROPERTY_DEFINITION('','',#101);#103=SHAPE_DEFINITION_REPRESENTATION(#102,#100);";

#[test]
fn what_only_describes_a_product_adds_no_faces() {
    let (again, spare) = ("#100=SHAPE_REPRESENTATION('',(#39),#7);", "#91=ADVANCED_FACE('',(#30),#33,.T.);");
    let extras = [
        again.to_owned(),
        format!("{again}#101=SHAPE_ASPECT('','',#69,.F.);{PROPERTY}"),
        format!("{again}#101=SHAPE_ASPECT('','',#70,.F.);{PROPERTY}"),
        format!("{again}#101=SHAPE_REPRESENTATION_RELATIONSHIP('','',#100,#41);"),
        format!("{again}#101=SHAPE_DEFINITION_REPRESENTATION(#69,#100);"),
        format!("{spare}#100=SHAPE_REPRESENTATION('',(#91),#7);#101=DATUM_TARGET('','',#69,.F.,'A1');{PROPERTY}"),
        format!("{spare}#92=OPEN_SHELL('',(#91));#93=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#92),#7);"),
        "#91=REPRESENTATION_MAP(#51,#53);#92=MAPPED_ITEM('',#91,#52);
        #93=(DRAUGHTING_MODEL()REPRESENTATION('',(#92),#8)SHAPE_REPRESENTATION()TESSELLATED_SHAPE_REPRESENTATION());"
            .to_owned(),
        "#91=TESSELLATED_SOLID('',(),#39);#92=TESSELLATED_SHAPE_REPRESENTATION('',(#91),#7);
        #93=SHAPE_REPRESENTATION_RELATIONSHIP('','',#92,#41);"
            .to_owned(),
    ];
    for extra in extras {
        let file = cans_with(&extra);
        assert_eq!(file.model().faces().len(), 6, "{extra}");
        assert_face(&file.model().faces()[2], PI * 25.4 * 25.4, [0.0, 0.0, 50.8]);
    }
}

#[test]
fn a_further_shape_of_a_product_goes_with_each_instance() {
    let sheet = "#91=ADVANCED_FACE('',(#31),#34,.T.);#100=SHAPE_REPRESENTATION('',(#91,#39),#7);";
    let aspect = format!("#101=SHAPE_ASPECT('','',#69,.T.);{PROPERTY}");
    for link in [&aspect, "#101=SHAPE_DEFINITION_REPRESENTATION(#69,#100);"] {
        let file = cans_with(&format!("{sheet}{link}"));
        let [.., last] = file.model().faces() else { panic!() };
        assert_eq!((file.model().faces().len(), last.name()), (8, "lying/#91"));
        assert_face(last, PI * 25.4 * 25.4, [150.8, 0.0, 0.0]);
    }
}

#[test]
fn a_usage_places_its_component_once_however_it_is_written() {
    let mapped = CANS.replace(
        "(#51,#52),#8);",
        "(#51,#52,#92),#8);#91=REPRESENTATION_MAP(#16,#41);#92=MAPPED_ITEM('',#91,#52);
        #93=SHAPE_REPRESENTATION('',(#92),#8);#94=SHAPE_DEFINITION_REPRESENTATION(#76,#93);",
    );
    let mapped = mapped.replace("#57=(REPRESENTATION_RELATIONSHIP('','',#41,#53)", "#57=(OTHER()");
    let unmoved = CANS.replace("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#54)", "");
    for text in [mapped, unmoved] {
        let model = read_step(&text).unwrap().into_model();
        let [x, _, z] = model.tight_bounds().unwrap().ranges();
        assert!(model.faces().len() == 6 && (x[1] - 150.8).abs() < 0.1 && (z[1] - 50.8).abs() < 0.1);
    }
}

#[test]
fn a_trimmed_curve_ends_at_its_points_unless_it_prefers_its_parameters() {
    let bases = ["LINE('',#20,#22)", "POLYLINE('',(#20,#23,#21))"];
    for (basis, (master, height)) in bases
        .iter()
        .flat_map(|basis| [("CARTESIAN", 10.0), ("UNSPECIFIED", 10.0), ("PARAMETER", 1.0)].map(|case| (basis, case)))
    {
        let file = read(&format!(
            "#20=CARTESIAN_POINT('',(2.,0.,0.));#21=CARTESIAN_POINT('',(2.,0.,10.));#22=VECTOR('',#13,1.);
            #23=CARTESIAN_POINT('',(2.,0.,1.));#24={basis};#100=SURFACE_OF_REVOLUTION('',#25,#15);
            #25=TRIMMED_CURVE('',#24,(#20,PARAMETER_VALUE(0.)),(PARAMETER_VALUE(1.),#21),.T.,.{master}.);"
        ));
        assert_face(only_face(&file), 4.0 * PI * height, [0.0, 0.0, height / 2.0]);
    }
}

#[test]
fn a_circle_between_two_vertices_that_all_but_coincide_is_whole() {
    let rim = ring(20, 1.0, 0.0, 'T').replace("#25,#25", "#25,#41");
    let end = "#40=CARTESIAN_POINT('',(-1.E-7,1.,0.));#41=VERTEX_POINT('',#40);";
    let file = read(&format!("{rim}{end}#30=PLANE('',#14);#100=ADVANCED_FACE('',(#20),#30,.T.);"));
    assert_face(only_face(&file), PI, [0.0; 3]);
}

#[test]
fn a_face_of_revolution_keeps_to_one_side_of_the_axis() {
    // The circle of radius 5 about (3, 0), from z = 0 up to the axis, on the near side and on the far side.
    let surface =
        "#40=CARTESIAN_POINT('',(3.,0.,0.));#41=DIRECTION('',(0.,-1.,0.));#42=AXIS2_PLACEMENT_3D('',#40,#41,#11);
        #43=CIRCLE('',#42,5.);#44=SURFACE_OF_REVOLUTION('',#43,#15);";
    for (centre, sense) in [(3.0_f64, 'T'), (-3.0, 'F')] {
        let angle = (-centre / 5.0).acos();
        let area = 10.0 * PI * (4.0 + centre * angle);
        let height = 50.0 * PI * (1.6 + centre * (1.0 - angle.cos())) / area;
        let rim = ring(20, centre + 5.0, 0.0, 'T');
        let file = read(&format!("{rim}{surface}#100=ADVANCED_FACE('',(#20),#44,.{sense}.);"));
        assert_face(only_face(&file), area, [0.0, 0.0, height]);
    }
}

/// Four faces meet at one edge, and in this pose their rims begin with arcs of next to no length.
#[test]
fn a_void_that_touches_a_notch_is_not_sewn_inside_out() {
    let file = certisect_io::read_assembly(include_str!("../files/notch_and_void.step")).unwrap();
    let volume = file.assembly().solids()[0].measures().volume();
    assert!(volume.contains(61.0) && volume.width() < 1e-6, "{volume:?}");
}
