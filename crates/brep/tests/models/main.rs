//! Sections, intersections and distances of small models, against closed forms.

mod distances;
mod extents;
mod overlaps;
mod selves;

use std::f64::consts::{PI, TAU};

use certisect_brep::{Boundary, Face, FaceError, Model, Outline, Sense};
use certisect_geometry::{
    Cancellation, Elementary, ElementaryKind, Frame, Guarantee, Intersection, NurbsCurve, NurbsSurface, Options, Point,
    PointKind, Shape, Surface,
};
use certisect_space::vector::{add, cross, distance, scale, sub};

type Vector = [f64; 3];
const ORIGIN: Vector = [0.0; 3];
const X: Vector = [1.0, 0.0, 0.0];
const Y: Vector = [0.0, 1.0, 0.0];
const Z: Vector = [0.0, 0.0, 1.0];

fn sheet(kind: ElementaryKind, origin: Vector, axis: Vector) -> Surface {
    Elementary::new(kind, Frame::new(origin, axis).unwrap(), [[0.0, 1.0]; 2]).unwrap().into()
}

fn face(surface: Surface, sense: Sense, loops: Vec<Vec<NurbsCurve>>) -> Result<Face, FaceError> {
    let outline = loops.into_iter().map(Boundary::in_space).fold(Outline::new(0.0), Outline::with_boundary);
    Face::trimmed("", surface, &outline.with_sense(sense))
}

fn sides(corners: &[Vector]) -> Vec<NurbsCurve> {
    let next = corners.iter().cycle().skip(1);
    corners.iter().zip(next).map(|(&from, &to)| NurbsCurve::bezier(vec![from, to], None).unwrap()).collect()
}

fn polygon(corners: &[Vector]) -> Face {
    let normal = cross(sub(corners[1], corners[0]), sub(corners[2], corners[0]));
    face(sheet(ElementaryKind::Plane, corners[0], normal), Sense::Along, vec![sides(corners)]).unwrap()
}

/// Quarters of a circle from `centre + x` towards `centre + y`.
fn arc(centre: Vector, x: Vector, y: Vector, quarters: usize) -> NurbsCurve {
    let net = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let points =
        net[..=2 * quarters].iter().map(|&[a, b]| add(centre, add(scale(x, f64::from(a)), scale(y, f64::from(b)))));
    let weights = (0..=2 * quarters).map(|i| if i % 2 == 0 { 1.0 } else { 0.5f64.sqrt() }).collect();
    let knots = [0].into_iter().chain((0..=quarters).flat_map(|k| [k; 2])).chain([quarters]).map(|k| k as f64);
    NurbsCurve::new(2, knots.collect(), points.collect(), Some(weights)).unwrap()
}

fn ring(radius: f64, height: f64) -> Vec<NurbsCurve> {
    vec![arc(scale(Z, height), scale(X, radius), scale(Y, radius), 4)]
}

fn cube(corner: Vector, size: f64) -> Model {
    let faces = [[X, Y, Z], [Y, Z, X], [Z, X, Y]].into_iter().flat_map(|axes| {
        let [a, b, c] = axes.map(|axis| scale(axis, size));
        [corner, add(corner, c)].map(|at| polygon(&[at, add(at, a), add(at, add(a, b)), add(at, b)]))
    });
    Model::new(faces.collect())
}

/// A can of radius 1 from z = 0 to 2, without a seam edge. Its wall is elementary, or a closed spline.
fn can(spline: bool) -> Model {
    let wall = sleeve(spline, [0.0, 2.0].map(|height| ring(1.0, height).remove(0)));
    Model::new(vec![wall, disc(ORIGIN, X, Y), disc(scale(Z, 2.0), X, Y)])
}

#[test]
fn a_plane_that_is_nearly_tangent_beside_an_edge_loses_no_line() {
    let top = |x: Vector| add(x, scale(Z, 2.0));
    let edges = [
        arc(ORIGIN, X, Y, 2),
        sides(&[scale(X, -1.0), top(scale(X, -1.0))]).remove(0),
        arc(top(ORIGIN), scale(X, -1.0), Y, 2),
        sides(&[top(X), X]).remove(0),
    ];
    let wall = sheet(ElementaryKind::Cylinder { radius: 1.0 }, ORIGIN, Z);
    let model = Model::new(vec![face(wall, Sense::Along, vec![edges.to_vec()]).unwrap()]);
    for (angle, depth) in [(0.0, 0.0), (-0.02, 3e-3), (-0.04, 3e-3), (-0.07, 4e-3)] {
        let normal = [f64::cos(angle), f64::sin(angle), 0.0];
        let knife = Elementary::plane(Frame::new(scale(normal, 1.0 - depth), normal).unwrap());
        let section = model.intersect_shapes(&[knife.into()], &Options::new().gap(5e-3)).unwrap();
        let on_face = angle + f64::acos(1.0 - depth);
        let covers = |curve: &certisect_geometry::IntersectionCurve| {
            let [x, y, _] = curve.segments()[0].curve().control_points()[0];
            (x - on_face.cos()).hypot(y - on_face.sin()) <= curve.error_bound() && curve.length() > 1.99
        };
        assert!(section.curves().iter().any(covers), "{angle}: {section:?}");
    }
}

/// The surface that `profile` sweeps along `step`.
fn extruded(profile: &NurbsCurve, step: Vector) -> Surface {
    let points = profile.control_points().iter().flat_map(|&point| [point, add(point, step)]).collect();
    let weights = profile.weights().map(|weights| weights.iter().flat_map(|&weight| [weight; 2]).collect());
    let (knots, counts) = ([profile.knots().to_vec(), vec![0.0, 0.0, 1.0, 1.0]], [profile.control_points().len(), 2]);
    NurbsSurface::from_flat([profile.degree(), 1], knots, counts, points, weights).unwrap().into()
}

/// The unit cylinder about the z axis between two closed curves.
fn sleeve(spline: bool, ends: [NurbsCurve; 2]) -> Face {
    let tube = extruded(&ring(1.0, -5.0)[0], scale(Z, 10.0));
    let wall = if spline { tube } else { sheet(ElementaryKind::Cylinder { radius: 1.0 }, ORIGIN, Z) };
    face(wall, Sense::Unknown, ends.map(|end| vec![end]).into()).unwrap()
}

fn disc(centre: Vector, x: Vector, y: Vector) -> Face {
    face(sheet(ElementaryKind::Plane, centre, cross(x, y)), Sense::Unknown, vec![vec![arc(centre, x, y, 4)]]).unwrap()
}

fn plane(origin: Vector, normal: Vector) -> Shape {
    Elementary::plane(Frame::new(origin, normal).unwrap()).into()
}

fn section(model: &Model, origin: Vector, normal: Vector) -> Intersection {
    model.intersect_shapes(&[plane(origin, normal)], &Options::new()).unwrap()
}

/// Checks the curves as (closed, length), and that there is nothing else.
#[track_caller]
fn assert_curves(found: &Intersection, expected: &[(bool, f64)]) {
    let mut curves: Vec<_> = found.curves().iter().map(|curve| (curve.is_closed(), curve.length())).collect();
    curves.sort_by(|a, b| a.1.total_cmp(&b.1));
    let same = |(a, b): (&(bool, f64), &(bool, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 1e-4;
    assert!(curves.len() == expected.len() && curves.iter().zip(expected).all(same), "{curves:?}, not {expected:?}");
    assert_eq!((found.points(), found.overlaps(), found.unresolved()), (&[][..], &[][..], &[][..]));
}

#[test]
fn a_section_is_joined_across_faces_and_lies_on_each() {
    let model = cube(ORIGIN, 2.0);
    let found = section(&model, [1.0; 3], [1.0; 3]);
    assert_curves(&found, &[(true, 6.0 * 2f64.sqrt())]);
    let hexagon = &found.curves()[0];
    assert!(hexagon.segments().len() == 6 && hexagon.error_bound() <= found.tolerance());
    for segment in hexagon.segments() {
        for t in segment.curve().domain() {
            let [u, v, _] = segment.on_a().unwrap().point_at(t);
            let on_face = model.faces()[segment.a_index()].surface().point_at([u, v]).unwrap();
            assert!(distance(on_face, segment.curve().point_at(t)) <= hexagon.error_bound());
        }
    }
}

#[test]
fn sections_through_edges_and_corners_count_them_once() {
    let model = cube(ORIGIN, 1.0);
    assert_curves(&section(&model, ORIGIN, [1.0, -1.0, 0.0]), &[(true, 2.0 + 8f64.sqrt())]);
    assert_curves(&section(&model, X, [1.0; 3]), &[(true, 18f64.sqrt())]);
    assert_curves(&section(&model, ORIGIN, [1.0, 1.0, 0.0]), &[(false, 1.0)]);
    assert_curves(&section(&model, [-1e-3; 3], [1.0; 3]), &[]);
    let corner = section(&model, ORIGIN, [1.0, 2.0, 3.0]);
    assert_eq!((corner.curves().len(), corner.points().len()), (0, 1));
    assert!(corner.points()[0].kind() == PointKind::Touch && distance(corner.points()[0].position(), ORIGIN) < 1e-5);
}

#[test]
fn a_plane_in_a_face_is_an_overlap_with_the_boundary_of_the_face() {
    for (model, perimeter) in [(cube(ORIGIN, 1.0), 4.0), (can(false), TAU)] {
        let found = section(&model, ORIGIN, Z);
        let [overlap] = found.overlaps() else { panic!("{found:?}") };
        let [boundary] = overlap.boundary() else { panic!("{overlap:?}") };
        assert!(boundary.is_closed() && (boundary.length() - perimeter).abs() < 1e-4);
        assert!(found.is_complete() && found.points().is_empty());
    }
}

#[test]
fn a_coarse_gap_does_not_swallow_small_features() {
    let options = Options::new().gap(0.05);
    let lid = can(false).intersect_shapes(&[plane(ORIGIN, Z)], &options).unwrap();
    assert!(lid.curves().is_empty() && (lid.overlaps()[0].boundary()[0].length() - TAU).abs() < 1e-4, "{lid:?}");
    let corner = cube(ORIGIN, 1.0).intersect_shapes(&[plane(scale(X, 0.06), [1.0; 3])], &options).unwrap();
    assert_curves(&corner, &[(true, 0.18 * 2f64.sqrt())]);
}

#[test]
fn seams_are_not_edges() {
    for model in [can(false), can(true)] {
        assert_curves(&section(&model, Z, Z), &[(true, TAU)]);
        assert_eq!(section(&model, Z, Z).curves()[0].guarantee(), Guarantee::Proved);
        assert_curves(&section(&model, ORIGIN, Y), &[(true, 8.0)]);
        assert_curves(&section(&model, scale(X, 0.6), X), &[(true, 7.2)]);
        assert_curves(&model.self_intersect(&Options::new()).unwrap(), &[]);
    }
}

#[test]
fn a_hole_may_lie_across_a_seam() {
    let ball = || sheet(ElementaryKind::Sphere { radius: 5.0 }, ORIGIN, Z);
    let rim = || vec![vec![arc(scale(X, 3.0), scale(Y, 4.0), scale(Z, 4.0), 4)]];
    let angle = 2.0 * 0.6f64.acos();
    for (sense, length) in [(Sense::Along, 5.0 * angle), (Sense::Against, 5.0 * (TAU - angle))] {
        let model = Model::new(vec![face(ball(), sense, rim()).unwrap()]);
        assert_curves(&section(&model, ORIGIN, Z), &[(false, length)]);
    }
}

#[test]
fn a_boundary_through_both_poles_leaves_the_proper_half() {
    for (sense, side) in [(Sense::Along, 0.6), (Sense::Against, -0.6)] {
        let rim = vec![arc(ORIGIN, [0.6, 0.0, 0.8], [-0.8, 0.0, 0.6], 4).reversed()];
        let half = face(sheet(ElementaryKind::Sphere { radius: 1.0 }, ORIGIN, Z), sense, vec![rim]).unwrap();
        let model = Model::new(vec![half]);
        assert_curves(&section(&model, scale(Y, side), Y), &[(true, 0.8 * TAU)]);
        assert_curves(&section(&model, scale(Y, -side), Y), &[]);
        assert_curves(&section(&model, scale(Z, 0.6), Z), &[(false, 0.8 * PI)]);
    }
}

#[test]
fn gaps_within_the_stated_accuracy_are_bridged() {
    let strip = |x: f64, accuracy: f64| {
        let corners = [[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0], [x + 1.0, 1.0, 0.0], [x, 1.0, 0.0]];
        let outline = Outline::new(accuracy).with_boundary(Boundary::in_space(sides(&corners)));
        Face::trimmed("", sheet(ElementaryKind::Plane, ORIGIN, Z), &outline).unwrap()
    };
    let cut = |accuracy| section(&Model::new(vec![strip(0.0, accuracy), strip(1.001, accuracy)]), scale(Y, 0.5), Y);
    assert_curves(&cut(2e-3), &[(false, 2.0)]);
    assert_curves(&cut(1e-6), &[(false, 1.0), (false, 1.0)]);
}

#[test]
fn a_curve_across_a_gap_is_a_contact_whose_bound_covers_it() {
    let strip = |x: f64, z: f64| {
        let corners = [[x, 0.0, z], [x + 1.0, 0.0, z], [x + 1.0, 1.0, z], [x, 1.0, z]];
        let outline = Outline::new(1e-3).with_boundary(Boundary::in_space(sides(&corners)));
        Face::trimmed("", sheet(ElementaryKind::Plane, corners[0], Z), &outline).unwrap()
    };
    let found = section(&Model::new(vec![strip(0.0, 0.0), strip(1.0, 4e-4)]), scale(Y, 0.5), Y);
    let [curve] = found.curves() else { panic!("{found:?}") };
    assert_eq!(curve.guarantee(), Guarantee::Contact);
    for segment in curve.segments() {
        let height = 4e-4 * segment.a_index() as f64;
        assert!(segment.curve().control_points().iter().all(|point| (point[2] - height).abs() <= curve.error_bound()));
    }
}

#[test]
fn a_loop_with_a_seam_bounds_the_face_whichever_way_it_turns() {
    let torus = || sheet(ElementaryKind::Torus { major_radius: 9.0, minor_radius: 1.0 }, ORIGIN, Z);
    let seam = arc(scale(X, 9.0), X, Z, 1);
    let edges = vec![ring(10.0, 0.0).remove(0), seam.clone(), ring(9.0, 1.0).remove(0).reversed(), seam.reversed()];
    for sense in [Sense::Along, Sense::Against] {
        let fillet = Model::new(vec![face(torus(), sense, vec![edges.clone()]).unwrap()]);
        assert_curves(&section(&fillet, scale(Z, 0.6), Z), &[(true, 9.8 * TAU)]);
    }
}

#[test]
fn two_models_meet_in_one_loop_in_either_order() {
    let (a, b) = (cube(ORIGIN, 2.0), cube([1.0, 1.5, 0.5], 2.0));
    for (first, second) in [(&a, &b), (&b, &a)] {
        assert_curves(&first.intersect(second, &Options::new()).unwrap(), &[(true, 6.0)]);
    }
    let both = Model::new([a.faces(), b.faces()].concat());
    assert_curves(&both.self_intersect(&Options::new()).unwrap(), &[(true, 6.0)]);
    assert_curves(&a.self_intersect(&Options::new()).unwrap(), &[]);
}

#[test]
fn faces_in_one_plane_overlap_only_where_they_are() {
    let triangle = |shift: f64| polygon(&[[2.0 + shift, 0.0, 0.0], [2.0 + shift, 2.0, 0.0], [shift, 2.0, 0.0]]);
    let lower = polygon(&[ORIGIN, scale(X, 2.0), scale(Y, 2.0)]);
    let meet =
        |other: Face| Model::new(vec![lower.clone()]).intersect(&Model::new(vec![other]), &Options::new()).unwrap();
    assert_curves(&meet(triangle(0.5)), &[]);
    assert_curves(&meet(triangle(0.0)), &[(false, 8f64.sqrt())]);
    assert_eq!(meet(triangle(-0.5)).overlaps().len(), 1);
    let corner = meet(polygon(&[[1.0, 1.0, 0.0], [3.0, 1.0, 0.0], [1.0, 3.0, 0.0]]));
    assert!(matches!(corner.points(), [touch] if distance(touch.position(), [1.0, 1.0, 0.0]) < 1e-5), "{corner:?}");
    assert_eq!(meet(lower.clone()).overlaps().len(), 1);
    assert_curves(&Model::new(vec![lower.clone(), triangle(0.0)]).self_intersect(&Options::new()).unwrap(), &[]);
}

#[test]
fn a_hole_counts_for_lines_and_distances() {
    let washer = face(sheet(ElementaryKind::Plane, ORIGIN, Z), Sense::Unknown, vec![ring(1.0, 0.0), ring(2.0, 0.0)]);
    let model = Model::new(vec![washer.unwrap()]);
    let needles = [0.5, 1.2, 1.9].map(|x| NurbsCurve::bezier(vec![[x, x, -1.0], [x, x, 1.0]], None).unwrap().into());
    let found = model.intersect_shapes(&needles, &Options::new()).unwrap();
    assert_eq!(found.points().iter().map(|point| point.b_index()).collect::<Vec<_>>(), [1]);
    let above = [Point::new([0.12, 0.16, 0.6]).unwrap().into()];
    let apart = model.distance_to_shapes(&above, &Options::new().tolerance(1e-4)).unwrap().unwrap();
    assert!(apart.lower() <= 1.0 + 1e-6 && 1.0 - 1e-6 <= apart.upper() && apart.unresolved().is_none(), "{apart:?}");
}

#[test]
fn the_distance_between_parallel_edges_is_enclosed() {
    let apart = cube(ORIGIN, 1.0).distance(&cube([4.0, 5.0, 0.5], 1.0), &Options::new()).unwrap().unwrap();
    assert!(apart.lower() <= 5.0 + 1e-9 && 5.0 - 1e-9 <= apart.upper() && apart.unresolved().is_none(), "{apart:?}");
}

#[test]
fn a_stack_is_the_same_on_any_number_of_threads_and_can_be_cancelled() {
    let planes: Vec<_> = (0..8).map(|k| plane(scale(Z, 0.3 * f64::from(k)), [0.3, 0.1, 1.0])).collect();
    let stack = |options: Options| can(true).intersect_shapes(&planes, &options).unwrap();
    assert_eq!(stack(Options::new().threads(1)), stack(Options::new().threads(3)));
    assert_eq!(stack(Options::new()).curves().len(), 8);
    let switch = Cancellation::new();
    switch.cancel();
    assert!(!stack(Options::new().cancellation(switch)).is_complete());
}

#[test]
fn bad_outlines_are_refused() {
    let (flat, tube) =
        (sheet(ElementaryKind::Plane, ORIGIN, Z), sheet(ElementaryKind::Cylinder { radius: 1.0 }, ORIGIN, Z));
    let refusal = |surface: &Surface, loops| face(surface.clone(), Sense::Along, loops).unwrap_err();
    assert_eq!(refusal(&flat, vec![]), FaceError::Unbounded);
    assert_eq!(refusal(&tube, vec![ring(1.0, 0.0)]), FaceError::Unbounded);
    assert_eq!(refusal(&flat, vec![ring(1.0, 3.0)]), FaceError::EdgeOffSurface(3.0));
    assert_eq!(refusal(&flat, vec![vec![arc(ORIGIN, X, Y, 2)]]), FaceError::OpenBoundary(2.0));
    assert_eq!(refusal(&flat, vec![sides(&[ORIGIN, X])]), FaceError::NoArea);
}

#[test]
fn seam_edges_out_of_order_do_not_turn_a_hole_in_a_torus_into_the_face() {
    // The hole has both angles in [0, π/2]. From two of its corners the loop runs along a seam and straight back.
    let (round, tube) =
        (arc(ORIGIN, scale(Y, 7.0), scale(X, -7.0), 3), arc(scale(X, 5.0), scale(Z, 2.0), scale(X, -2.0), 3));
    let edges = vec![
        arc(ORIGIN, scale(X, 7.0), scale(Y, 7.0), 1),
        round.clone(),
        round.reversed(),
        arc(scale(Y, 5.0), scale(Y, 2.0), scale(Z, 2.0), 1),
        arc(scale(Z, 2.0), scale(Y, 5.0), scale(X, 5.0), 1),
        tube.clone(),
        tube.reversed(),
        arc(scale(X, 5.0), scale(Z, 2.0), scale(X, 2.0), 1),
    ];
    let torus = Elementary::torus(Frame::default(), 5.0, 2.0).unwrap();
    let outline = Outline::new(0.0).with_boundary(Boundary::in_space(edges));
    let face = Face::trimmed("", torus.into(), &outline).unwrap();
    assert!(!face.contains([0.8, 0.8]) && [[0.8, 4.0], [4.0, 0.8], [4.0, 4.0]].iter().all(|&at| face.contains(at)));
    let radii = [5.0 - 3f64.sqrt(), 5.0 + 3f64.sqrt()];
    let found = section(&Model::new(vec![face]), Z, Z);
    let length: f64 = found.curves().iter().map(|curve| curve.length()).sum();
    assert!((length - TAU * (radii[0] + 0.75 * radii[1])).abs() < 1e-3, "{length}");
}

#[test]
fn a_graze_within_the_edge_error_is_an_arc_only_if_it_is_on_the_other_face() {
    let rim = Outline::new(2e-3).with_boundary(Boundary::in_space(ring(1.0, 1e-3)));
    let lid = Model::new(vec![Face::trimmed("", sheet(ElementaryKind::Plane, ORIGIN, Z), &rim).unwrap()]);
    let x = 1.0 - 5e-4;
    let square = |half: f64| sides(&[[x, -half, -half], [x, half, -half], [x, half, half], [x, -half, half]]);
    let wall =
        |loops| Model::new(vec![face(sheet(ElementaryKind::Plane, scale(X, x), X), Sense::Unknown, loops).unwrap()]);
    let meet = |loops| lid.intersect(&wall(loops), &Options::new()).unwrap();
    let found = meet(vec![square(1.0)]);
    let [chord] = found.curves() else { panic!("{found:?}") };
    // The rim is read to a part of its edge error, which the chord's depth inherits.
    assert!((chord.length().powi(2) / 8.0 - 5e-4).abs() < 2.5e-4, "{}", chord.length());
    assert!(meet(vec![square(1.0), square(0.5)]).is_empty());
}
