//! The boundaries of overlaps between curved faces.

use super::*;

/// The length of the ellipse with half-axes 1 and 1.25.
const ELLIPSE: f64 = 7.090_416_972_243_626;

/// Checks the lengths of the closed boundaries, and that each is within its bound of both faces at its parameters.
#[track_caller]
fn assert_overlap(faces: [Face; 2], lengths: &[f64]) {
    let [a, b] = faces.clone().map(|face| Model::new(vec![face]));
    let found = a.intersect(&b, &Options::new().tolerance(1e-5).gap(1e-6)).unwrap();
    let [overlap] = found.overlaps() else { panic!("{found:?}") };
    let mut curves: Vec<_> = overlap.boundary().iter().map(|curve| (curve.is_closed(), curve.length())).collect();
    curves.sort_by(|a, b| a.1.total_cmp(&b.1));
    let is_right = |(curve, length): (&(bool, f64), &f64)| curve.0 && (curve.1 - length).abs() < 1e-3;
    assert!(curves.len() == lengths.len() && curves.iter().zip(lengths).all(is_right), "{curves:?}");
    for curve in overlap.boundary() {
        assert!(curve.error_bound() < 1e-4, "{}", curve.error_bound());
        for segment in curve.segments() {
            let [from, to] = segment.curve().domain();
            for t in (0..=50).map(|k| from + (to - from) * f64::from(k) / 50.0) {
                for (face, on) in faces.iter().zip([segment.on_a(), segment.on_b()]) {
                    let ([u, v, _], position) = (on.unwrap().point_at(t), segment.curve().point_at(t));
                    assert!(distance(face.surface().point_at([u, v]).unwrap(), position) <= curve.error_bound());
                    assert!(overlap.bounds().inflated(curve.error_bound()).contains(position));
                }
            }
        }
    }
}

#[test]
fn sleeves_overlap_between_an_edge_of_each() {
    for spline in [false, true] {
        let slanted = arc(Z, [0.6, 0.8, 0.75], [-0.8, 0.6, 0.0], 4);
        let lower = sleeve(false, [ring(1.0, -1.0).remove(0), slanted]);
        let upper = sleeve(spline, [0.0, 3.0].map(|height| ring(1.0, height).remove(0)));
        assert_overlap([lower, upper], &[TAU, ELLIPSE]);
    }
}

#[test]
fn caps_overlap_in_a_lens() {
    let cap = |axis: Vector, x: Vector| {
        let rim = arc(scale(axis, 0.6), scale(x, 0.8), scale(cross(axis, x), 0.8), 4);
        face(sheet(ElementaryKind::Sphere { radius: 1.0 }, ORIGIN, Y), Sense::Along, vec![vec![rim]]).unwrap()
    };
    assert_overlap([cap(Z, X), cap(X, Y)], &[4.0 * 0.8 * 0.75f64.acos()]);
}

#[test]
fn sleeves_end_to_end_share_a_curve_and_no_area() {
    let part = |ends: [f64; 2]| Model::new(vec![sleeve(false, ends.map(|height| ring(1.0, height).remove(0)))]);
    assert_curves(&part([0.0, 1.0]).intersect(&part([1.0, 2.0]), &Options::new()).unwrap(), &[(true, TAU)]);
}

#[test]
fn a_curve_is_cut_where_it_leaves_the_boundary_of_an_overlap() {
    let tread = polygon(&[ORIGIN, X, add(X, Y), Y]);
    let outline = [[0.0, -1.0], [3.0, -1.0], [3.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
    let side = polygon(&outline.map(|[x, z]| [x, 0.0, z]));
    let found = section(&Model::new(vec![tread, side]), ORIGIN, Z);
    let ([overlap], [curve]) = (found.overlaps(), found.curves()) else { panic!("{found:?}") };
    assert!((overlap.boundary()[0].length() - 4.0).abs() < 1e-4 && (curve.length() - 2.0).abs() < 1e-4);
    assert!(found.points().is_empty() && overlap.bounds().size() < 1.001);
}

#[test]
fn an_edge_that_leaves_the_other_spline_bounds_the_overlap_up_to_there() {
    let patch = |from: Vector, to: Vector, step: Vector| {
        let (surface, beyond) = (extruded(&NurbsCurve::bezier(vec![from, to], None).unwrap(), step), [to, from]);
        let [third, fourth] = beyond.map(|corner| [0, 1, 2].map(|k| corner[k] + step[k]));
        face(surface, Sense::Unknown, vec![sides(&[from, to, third, fourth])]).unwrap()
    };
    let floor = patch([0.0; 3], [10.0, 0.0, 0.0], [0.0, 10.0, 0.0]);
    assert_overlap([floor, patch([2.0, 2.0, 0.0], [8.0, 2.0, 0.0], [0.0, 10.0, 0.0])], &[28.0]);
}

#[test]
fn a_tilted_coin_touches_its_table_in_one_point() {
    for turn in 0..8 {
        let (sin, cos) = (0.37 * f64::from(turn)).sin_cos();
        let coin = disc([0.0, 0.0, 3.0], [5.0 * cos, 4.0 * sin, 3.0 * sin], [-5.0 * sin, 4.0 * cos, 3.0 * cos]);
        let found = section(&Model::new(vec![coin]), [0.0; 3], Z);
        let ([touch], []) = (found.points(), found.curves()) else { panic!("{found:?}") };
        assert!(distance(touch.position(), [0.0, -4.0, 0.0]) <= touch.error_bound());
    }
}
