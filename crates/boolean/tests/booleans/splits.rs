//! Splits, imprints and trims.

use std::f64::consts::PI;

use certisect_boolean::{cylinder, imprint, sphere, split, torus, trim};
use certisect_brep::Face;
use certisect_geometry::{Elementary, ElementaryKind, Frame, NurbsSurface, Options};
use certisect_solid::Solid;

use crate::tools::{X, Y, Z, along, assert_near, at, brick, faces, poses, volume};

fn plane(origin: [f64; 3], normal: [f64; 3]) -> Face {
    Face::new("plane", Elementary::plane(along(origin, normal)).into())
}

fn volumes(solid: &Solid, cutter: &[Face]) -> Vec<f64> {
    let mut all: Vec<f64> = split(solid, cutter, &Options::new()).unwrap().solids().iter().map(volume).collect();
    all.sort_by(f64::total_cmp);
    all
}

#[test]
fn three_planes_cut_a_ball_into_octants() {
    for pose in poses() {
        let cutter = [X, Y, Z].map(|normal| plane([0.0; 3], normal).moved(&pose).unwrap());
        let octants = volumes(&sphere(pose, 1.0).unwrap(), &cutter);
        assert_eq!(octants.len(), 8);
        octants.into_iter().for_each(|octant| assert_near(octant, PI / 6.0));
    }
}

#[test]
fn a_cutter_that_parts_nothing_leaves_no_trace() {
    let (cube, options) = (brick([[0.0, 2.0]; 3]), Options::new());
    let sheet =
        |domain| Face::new("", Elementary::new(ElementaryKind::Plane, at([0.0, 0.0, 0.5]), domain).unwrap().into());
    for cutter in [plane([0.0; 3], Z), plane([0.0; 3], [1.0; 3]), plane([9.0; 3], X), sheet([[-1.0, 1.0], [-1.0, 3.0]])]
    {
        let same = split(&cube, &[cutter], &options).unwrap();
        assert_eq!((faces(&same), same.solids()[0].edges().len()), (vec![6], 12));
    }
    let ring = torus(at([0.0, 0.0, 0.5]), 3.0, 1.0).unwrap();
    let half_plane =
        Elementary::new(ElementaryKind::Plane, Frame::with_x_axis([0.0; 3], Y, X).unwrap(), [[0.0, 9.0], [-9.0, 9.0]]);
    assert_eq!(faces(split(ring, &[Face::new("", half_plane.unwrap().into())], &options).unwrap()), [1]);
}

#[test]
fn free_form_and_closed_cutters() {
    // The saddle z = 1 + xy / 8 has the mean height 9 / 8 over the cube.
    let net = [-1.0, 3.0].map(|x| [-1.0, 3.0].map(|y| [x, y, 1.0 + x * y / 8.0]).to_vec()).to_vec();
    let cube = brick([[0.0, 2.0]; 3]);
    let parts = volumes(&cube, &[Face::new("saddle", NurbsSurface::bezier(net, None).unwrap().into())]);
    assert_near(parts[0], 3.5);
    assert_near(parts[1], 4.5);
    let parts = volumes(&cube, &[Face::new("ball", Elementary::sphere(at([1.0; 3]), 0.5).unwrap().into())]);
    assert_near(parts[0], PI / 6.0);
    assert_near(parts[1], 8.0 - PI / 6.0);
}

#[test]
fn imprinted_solids_have_the_same_vertices_where_they_touch() {
    let solids = [
        brick([[0.0, 4.0], [0.0, 4.0], [0.0, 1.0]]),
        brick([[3.0, 5.0], [1.0, 2.0], [1.0, 2.0]]),
        cylinder(at([1.0; 3]), 0.5, 1.0).unwrap(),
    ];
    let imprinted = imprint(&solids, &Options::new()).unwrap();
    assert_eq!(imprinted.solids().iter().map(|solid| solid.faces().len()).collect::<Vec<_>>(), [8, 7, 3]);
    imprinted.solids().iter().zip(&solids).for_each(|(new, old)| assert_near(volume(new), volume(old)));
    let [base, others @ ..] = imprinted.solids() else { panic!() };
    let shared = others.iter().flat_map(Solid::vertices).map(|vertex| vertex.position());
    let shared: Vec<_> = shared.filter(|&[x, _, z]| x < 4.1 && z < 1.1).collect();
    assert_eq!(shared.len(), 5);
    for point in shared {
        assert!(base.vertices().iter().any(|vertex| (0..3).all(|k| (vertex.position()[k] - point[k]).abs() < 1e-6)));
    }
}

#[test]
fn trimmed_faces_do_not_cut_each_other() {
    let balls = [[0.0; 3], X].map(|centre| Face::new("", Elementary::sphere(at(centre), 1.0).unwrap().into()));
    assert_eq!(trim(&balls, &[plane([0.0, 0.0, 5.0], Z)], &Options::new()).unwrap().len(), 2);
}

#[test]
fn a_pipe_trims_another_into_two_discs_and_the_rest() {
    let pipe = |frame, radius| Face::new("pipe", Elementary::cylinder(frame, radius, [-3.0, 3.0]).unwrap().into());
    let pieces = trim(&[pipe(Frame::default(), 2.0)], &[pipe(along([0.0; 3], X), 1.0)], &Options::new()).unwrap();
    let is_in_cutter = |[_, y, z]: [f64; 3]| y.hypot(z) < 1.0;
    assert_eq!((pieces.len(), pieces.iter().filter(|piece| is_in_cutter(piece.position())).count()), (3, 2));
    for (u, v) in (0..40).flat_map(|i| (0..9).map(move |j| (0.01 + 0.157 * f64::from(i), 0.31 * f64::from(j) - 1.3))) {
        let has = |face: &Face| [-2.0, 0.0, 2.0].iter().any(|turns| face.contains([u + turns * PI, v]));
        let holders: Vec<_> = pieces.iter().filter(|piece| has(piece.face())).collect();
        assert_eq!(holders.len(), 1);
        assert_eq!(is_in_cutter(holders[0].position()), is_in_cutter([0.0, 2.0 * u.sin(), v]));
        assert!(holders[0].origin() == 0 && holders[0].error_bound() < 1e-3);
    }
}
