use std::f64::consts::PI;

use certisect_brep::Model;
use certisect_geometry::{Frame, Guarantee, IntersectionCurve, Options};
use certisect_solid::{Assembly, Section, Solid};
use certisect_space::vector::{cross, distance, dot, unit};

use crate::build::*;

/// The plane through `origin`, in a pose.
fn plane(pose: &Frame, origin: Position, normal: Position) -> Frame {
    let tip = pose.to_model(certisect_space::vector::add(origin, normal));
    Frame::new(pose.to_model(origin), certisect_space::vector::sub(tip, pose.to_model(origin))).unwrap()
}

/// From samples. It also checks that the segments run head to tail.
fn signed_area(curve: &IntersectionCurve, plane: &Frame) -> f64 {
    let ends = |k: usize| {
        let spline = curve.segments()[k % curve.segments().len()].curve();
        spline.domain().map(|t| spline.point_at(t))
    };
    assert!(
        (0..curve.segments().len()).all(|k| distance(ends(k)[1], ends(k + 1)[0]) <= 2.0 * curve.error_bound() + 1e-12)
    );
    let splines = curve.segments().iter().map(|segment| segment.curve());
    let points: Vec<_> = splines
        .flat_map(|spline| spline.sample_parameters(50).into_iter().map(|t| plane.to_local(spline.point_at(t))))
        .collect();
    points.iter().zip(points.iter().cycle().skip(1)).map(|(&a, &b)| cross(a, b)[2] / 2.0).sum()
}

#[track_caller]
fn assert_regions(section: &Section, plane: &Frame, known: &[(f64, usize)]) {
    assert_eq!((section.regions().len(), section.unfilled()), (known.len(), &[][..]), "{section:?}");
    for (region, &(area, holes)) in section.regions().iter().zip(known) {
        assert!(
            region.area().inflate(1e-6 * area).contains(area) && region.area().width() < 1e-3 * area,
            "{region:?} for {area}"
        );
        let signed = |&index: &usize| signed_area(&section.intersection().curves()[index], plane);
        assert!(region.holes().len() == holes && region.holes().iter().all(|hole| signed(hole) < 0.0));
        assert!((signed(&region.outer()) + region.holes().iter().map(signed).sum::<f64>() - area).abs() < 1e-2 * area);
    }
}

#[test]
fn a_cube_is_cut_in_one_proved_polygon() {
    let mut dice = Dice(10);
    for _ in 0..20 {
        let (pose, normal) = (dice.pose(), unit([dice.between(-0.4, 0.4), dice.between(-0.4, 0.4), 1.0]));
        let (cube, knife) =
            (Assembly::from(posed(&brick([[-1.0, 1.0]; 3]), &pose)), plane(&pose, [0.0, 0.0, 0.1], normal));
        let section = cube.section(&[knife], &Options::new()).unwrap();
        let [curve] = section.intersection().curves() else { panic!("{section:?}") };
        assert!(
            curve.is_sewn()
                && curve.is_closed()
                && curve.guarantee() == Guarantee::Proved
                && curve.segments().len() == 4
        );
        assert!(
            curve
                .segment_claims()
                .all(|(guarantee, bound)| guarantee == Guarantee::Proved && bound <= curve.error_bound())
        );
        assert_regions(&section, &knife, &[(4.0 / dot(normal, [0.0, 0.0, 1.0]), 0)]);
    }
}

#[test]
fn a_plane_through_vertices_is_sewn_at_them() {
    let (cube, knife) =
        (Solid::new("", &brick([[0.0, 2.0]; 3])).unwrap(), Frame::new([1.0; 3], [1.0, 1.0, 2.0]).unwrap());
    let section = Assembly::from(cube).section(&[knife], &Options::new()).unwrap();
    assert!(section.intersection().curves()[0].is_sewn() && section.intersection().points().is_empty(), "{section:?}");
    assert_regions(&section, &knife, &[(2.0 * 6f64.sqrt(), 0)]);
}

#[test]
fn tubes_have_holes_and_each_its_own_loops() {
    let mut dice = Dice(11);
    for as_splines in [false, true] {
        let pose = dice.pose();
        let tubes = [[1.0, 2.0], [2.0, 3.0]]
            .map(|radii| Solid::new("", &tube(radii, [-3.0, 3.0], as_splines)).unwrap().moved(&pose).unwrap());
        let (tubes, slanted) = (Assembly::from_iter(tubes), plane(&pose, [0.0; 3], [0.0, 0.6, 0.8]));
        assert_regions(
            &tubes.section(&[slanted], &Options::new()).unwrap(),
            &slanted,
            &[(3.0 * PI / 0.8, 1), (5.0 * PI / 0.8, 1)],
        );

        let lengthwise = plane(&pose, [0.0; 3], [0.6, 0.8, 0.0]);
        let section = tubes.section(&[lengthwise], &Options::new()).unwrap();
        assert!(section.intersection().curves().iter().all(IntersectionCurve::is_sewn), "{section:?}");
        assert_regions(&section, &lengthwise, &[(6.0, 0); 4]);
    }
}

#[test]
fn a_plane_along_edges_has_regions_and_one_in_a_face_has_none() {
    let cube = Assembly::from(Solid::new("", &brick([[0.0, 1.0]; 3])).unwrap());
    let diagonal = Frame::new([0.0; 3], [1.0, -1.0, 0.0]).unwrap();
    assert_regions(&cube.section(&[diagonal], &Options::new()).unwrap(), &diagonal, &[(2f64.sqrt(), 0)]);
    let section = cube.section(&[at([0.0, 0.0, 1.0])], &Options::new()).unwrap();
    assert_eq!((section.regions(), section.unfilled()), (&[][..], &[[0, 0]][..]));
}

#[test]
fn a_wide_slit_leaves_a_curve_sewn_with_a_bound_that_covers_it() {
    let mut faces = brick([[0.0, 1.0]; 3]);
    faces[1] = faces[1].moved(&at([0.0, 0.0, 4e-4])).unwrap();
    let knife = Frame::new([0.5; 3], [1.0, 0.2, 0.1]).unwrap();
    let section = Assembly::from(Solid::new("", &faces).unwrap()).section(&[knife], &Options::new()).unwrap();
    let [curve] = section.intersection().curves() else { panic!("{section:?}") };
    assert!(
        curve.is_sewn() && curve.is_closed() && curve.guarantee() == Guarantee::Contact && curve.error_bound() > 4e-4
    );
    assert!(curve.segment_claims().all(|claim| claim.0 == Guarantee::Proved));
}

#[test]
fn a_curve_on_an_open_shell_is_sewn_from_border_to_border() {
    let cup = Assembly::new(&Model::new(brick([[0.0, 1.0]; 3])[1..].to_vec()));
    let section = cup.section(&[Frame::new([0.5; 3], [1.0, 0.2, 0.1]).unwrap()], &Options::new()).unwrap();
    let [curve] = section.intersection().curves() else { panic!("{section:?}") };
    assert!(curve.is_sewn() && !curve.is_closed() && curve.segments().len() == 3 && section.regions().is_empty());
}

#[test]
fn two_solids_meet_in_sewn_loops_in_either_order() {
    let pose = Dice(12).pose();
    let [cube, rod] = [brick([[-1.0, 1.0]; 3]), tube([0.0, 1.2], [-3.0, 0.5], false)]
        .map(|faces| Assembly::from(posed(&faces, &pose)));
    // The rod leaves each of four walls in two lines and a chord, and meets the floor in an arc beside each corner.
    let (chord, arc) = (2.0 * 0.44f64.sqrt(), 1.2 * (PI / 2.0 - 2.0 * (1.0f64 / 1.2).acos()));
    for found in [cube.intersect(&rod, &Options::new()), rod.intersect(&cube, &Options::new())].map(Result::unwrap) {
        let [curve] = found.curves() else { panic!("{found:?}") };
        assert!(
            curve.is_sewn() && curve.is_closed() && (curve.length() - 4.0 * (3.0 + chord + arc)).abs() < 1e-4,
            "{curve:?}"
        );
    }
}
