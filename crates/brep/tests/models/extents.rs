use certisect_geometry::OffsetSurface;

use super::*;

#[track_caller]
fn assert_extent(model: &Model, expected: [[f64; 2]; 3]) {
    let found = model.tight_bounds().unwrap().ranges();
    let longest = expected.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    let beyond = (0..3).flat_map(|k| [expected[k][0] - found[k][0], found[k][1] - expected[k][1]]);
    // The faces as read follow their edges to 1e-7 of their size.
    assert!(beyond.into_iter().all(|beyond| (-3e-7..1.01e-4).contains(&(beyond / longest))), "{found:?}");
}

#[test]
fn the_box_leaves_out_what_is_trimmed_away() {
    assert_extent(&cube(ORIGIN, 1000.0), [[0.0, 1000.0]; 3]);
    for spline in [false, true] {
        assert_extent(&can(spline), [[-1.0, 1.0], [-1.0, 1.0], [0.0, 2.0]]);
    }
    assert_extent(&Model::new(vec![disc(ORIGIN, [0.6, 0.0, 0.8], Y)]), [[-0.6, 0.6], [-1.0, 1.0], [-0.8, 0.8]]);
}

#[test]
fn the_box_reaches_extremes_inside_a_face() {
    let ball = sheet(ElementaryKind::Sphere { radius: 5.0 }, ORIGIN, [1.0, 2.0, 0.5]);
    let cap = face(ball, Sense::Along, vec![ring(4.0, 3.0)]).unwrap();
    assert_extent(&Model::new(vec![cap]), [[-4.0, 4.0], [-4.0, 4.0], [3.0, 5.0]]);
    let net =
        (0..3).map(|i| (0..3).map(|j| [f64::from(i), f64::from(j), if i * j == 1 { 1.0 } else { 0.0 }]).collect());
    let bump = NurbsSurface::bezier(net.collect(), None).unwrap();
    assert_extent(&Model::new(vec![Face::new("", bump.into())]), [[0.0, 2.0], [0.0, 2.0], [0.0, 0.25]]);
    let pipe = OffsetSurface::new(extruded(&ring(1.0, 0.0)[0], Z), 0.5).unwrap();
    assert_extent(&Model::new(vec![Face::new("", pipe.into())]), [[-1.5, 1.5], [-1.5, 1.5], [0.0, 1.0]]);
}
