//! Solids that are written as STEP and read back.

use certisect_boolean::{cone, cuboid, cylinder, difference, sphere, torus, union};
use certisect_geometry::{Frame, Options};
use certisect_io::{read_assembly, write_step};
use certisect_solid::Solid;

fn along(origin: [f64; 3], axis: [f64; 3]) -> Frame {
    Frame::new(origin, axis).unwrap()
}

fn written(solids: &[Solid]) -> String {
    let mut text = Vec::new();
    write_step(solids, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn solids_come_back_with_their_faces_voids_volumes_and_places() {
    let (options, upright) = (Options::new(), Frame::default());
    let (ball, ring) = (sphere(upright, 2.0).unwrap(), torus(upright, 2.0, 1.0).unwrap());
    let (tip, funnel) = (cone(upright, [2.0, 0.0], 3.0).unwrap(), cone(upright, [0.0, 2.0], 3.0).unwrap());
    let rod = cylinder(along([-4.0, 0.2, 0.5], [1.0, 0.0, 0.1]), 0.4, 8.0).unwrap();
    let block = cuboid(along([-3.0; 3], [0.0, 0.0, 1.0]), [6.0; 3]).unwrap();
    let results = [difference(&block, &ball, &options), difference(&tip, &rod, &options), union(&ring, &rod, &options)];
    let mut solids = vec![ball, ring, tip, funnel];
    solids.extend(results.into_iter().flat_map(|outcome| outcome.unwrap().solids().to_vec()));
    let pose = along([5.0, -7.0, 2.0], [1.0, 2.0, 3.0]);
    solids.extend(solids.clone().iter().map(|solid| solid.moved(&pose).unwrap()));

    let file = read_assembly(&written(&solids)).unwrap();
    assert_eq!(file.assembly().solids().len(), solids.len());
    for (read, own) in file.assembly().solids().iter().zip(&solids) {
        assert_eq!([read.faces().len(), read.shells().len()], [own.faces().len(), own.shells().len()]);
        let [read, own] = [read, own].map(Solid::measures);
        assert!((read.volume() - own.volume()).mag() < 1e-3 * own.volume().lo());
        assert!((0..3).all(|k| (read.centroid()[k] - own.centroid()[k]).mag() < 1e-2));
    }
}

#[test]
fn an_edge_that_only_just_misses_a_pole_is_read_back() {
    let ball = sphere(Frame::default(), 5.0).unwrap();
    for miss in [1e-7, 3e-6, 1e-5, 3e-5, 1e-4] {
        let half = cuboid(Frame::with_x_axis([miss, -6.0, -6.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]).unwrap(), [12.0; 3])
            .unwrap();
        let file = read_assembly(&written(difference(&ball, half, &Options::new()).unwrap().solids())).unwrap();
        assert!((file.assembly().solids()[0].measures().volume() - 261.8).mag() < 0.05, "{miss}");
    }
}

#[test]
fn lines_and_circles_stay_what_they_are() {
    let plate = cuboid(Frame::default(), [4.0, 4.0, 1.0]).unwrap();
    let notched =
        difference(plate, cylinder(along([0.0, 0.0, -1.0], [0.0, 0.0, 1.0]), 1.0, 3.0).unwrap(), &Options::new());
    let text = written(notched.unwrap().solids());
    let counts =
        ["=LINE(", "=CIRCLE(", "B_SPLINE", "=VERTEX_POINT(", "=PLANE("].map(|entity| text.matches(entity).count());
    assert_eq!(counts, [13, 2, 0, 10, 6]);
}
