use std::f64::consts::PI;

use certisect_brep::Face;
use certisect_geometry::{Elementary, Frame, OffsetSurface};
use certisect_interval::Interval;
use certisect_solid::Solid;

use crate::build::*;

/// A trimmed face is read to 1e-7 of its size, so the closed form holds for it only to that.
#[track_caller]
fn assert_encloses(found: Interval, exact: f64, scale: f64) {
    assert!(found.inflate(5e-7 * scale).contains(exact) && found.width() < 1e-4 * scale, "{found} for {exact}");
}

/// The faces, the volume, the area and the centroid.
pub fn known() -> Vec<(Vec<Face>, f64, f64, Position)> {
    let holed = prism(
        &[&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]], &[[1.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0]]],
        [0.0, 2.0],
    );
    let mut all = vec![
        (brick([[0.0, 1.0], [0.0, 2.0], [1.0, 4.0]]), 6.0, 22.0, [0.5, 1.0, 2.5]),
        (holed, 30.0, 70.0, [30.5 / 15.0, 30.5 / 15.0, 1.0]),
        (ball([1.0, 2.0, 3.0], 2.0), 32.0 * PI / 3.0, 16.0 * PI, [1.0, 2.0, 3.0]),
        (
            [ball([1.0, 0.0, 0.0], 1.0), ball([0.0; 3], 3.0)].concat(),
            104.0 * PI / 3.0,
            40.0 * PI,
            [-1.0 / 26.0, 0.0, 0.0],
        ),
        (ring(3.0, 1.0), 6.0 * PI * PI, 12.0 * PI * PI, [0.0; 3]),
        (seamed_ring(3.0, 1.0), 6.0 * PI * PI, 12.0 * PI * PI, [0.0; 3]),
    ];
    for as_splines in [false, true] {
        all.push((tube([1.0, 2.0], [0.0, 3.0], as_splines), 9.0 * PI, 24.0 * PI, [0.0, 0.0, 1.5]));
        all.push((turned(&[[0.0, 0.0], [3.0, 0.0], [0.0, 4.0]], as_splines), 12.0 * PI, 24.0 * PI, [0.0, 0.0, 1.0]));
    }
    all
}

#[test]
fn measures_match_closed_forms_in_any_pose() {
    let mut dice = Dice(1);
    for (faces, volume, area, centroid) in known() {
        let (pose, place) = (dice.pose(), dice.pose());
        let measures = posed(&faces, &pose).moved(&place).unwrap().measures();
        assert_encloses(measures.volume(), volume, volume);
        assert_encloses(measures.area(), area, area);
        let centroid = place.to_model(pose.to_model(centroid));
        (0..3).for_each(|k| assert_encloses(measures.centroid()[k], centroid[k], 4.0));
    }
}

#[test]
fn untrimmed_surfaces_are_enclosed_exactly() {
    let (volume, area) = (Interval::PI * Interval::PI * 6.0, Interval::PI * Interval::PI * 12.0);
    let offset = OffsetSurface::new(Elementary::torus(Frame::default(), 3.0, 0.5).unwrap(), 0.5).unwrap();
    for faces in [ring(3.0, 1.0), vec![Face::new("", offset.into())]] {
        let measures = Solid::new("", &faces).unwrap().measures();
        assert!(volume.is_subset(measures.volume()) && area.is_subset(measures.area()), "{measures:?}");
        assert!(measures.volume().width() < 1e-3, "{measures:?}");
    }
}

#[test]
fn cubes_that_meet_in_edges_and_corners_have_their_count_as_volume() {
    let mut dice = Dice(2);
    for _ in 0..12 {
        let cells: Vec<[i32; 3]> = (0..27).filter(|_| dice.below(2) == 0).map(|k| [k % 3, k / 3 % 3, k / 9]).collect();
        let volume = posed(&cubes(&cells), &dice.pose()).measures().volume();
        assert_encloses(volume, cells.len() as f64, 1.0);
    }
}

#[test]
fn a_wide_slit_widens_the_volume_to_hold_either_way_of_closing_it() {
    let mut faces = brick([[0.0, 1.0]; 3]);
    faces[1] = faces[1].moved(&at([0.0, 0.0, 4e-4])).unwrap();
    let solid = Solid::new("", &faces).unwrap();
    assert!((4e-4..1e-3).contains(&solid.slit()));
    assert!(
        Interval::new(1.0004, 1.0004).is_subset(solid.measures().volume()) && solid.measures().volume().width() < 5e-3
    );
}

#[test]
fn shells_that_cross_get_no_narrow_volume() {
    let solid = Solid::new("", &[ball([0.0; 3], 1.0), ball([0.5, 0.0, 0.0], 1.0)].concat()).unwrap();
    assert_eq!(solid.measures().volume().lo(), 0.0);
}
