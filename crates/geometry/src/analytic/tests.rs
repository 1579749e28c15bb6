//! The expressions against the shapes' own evaluation, and against closed forms.

use super::*;
use crate::{Elementary, Frame, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface};
use certisect_expr::{BigRational, Tape};

fn enclose<const N: usize>(expressions: &[Expr; N], at: &[f64]) -> [Interval; N] {
    let mut values = [Interval::ZERO; N];
    let inputs: Vec<_> = at.iter().map(|&x| Interval::point(x)).collect();
    Tape::new(expressions).evaluate(&inputs, &mut Vec::new(), &mut values);
    values
}

#[track_caller]
fn assert_near(enclosure: [Interval; 3], point: [f64; 3]) {
    assert!(
        (0..3).all(|k| !enclosure[k].is_empty() && (enclosure[k] - point[k]).mag() < 1e-11),
        "{enclosure:?} {point:?}"
    );
}

fn wavy() -> NurbsSurface {
    let knots = [vec![-0.3, 0.1, 0.7, 1.0, 1.9, 2.0, 3.3, 4.0], vec![5.0, 5.0, 5.0, 5.0, 5.7, 7.0, 7.0, 7.0, 7.0]];
    let grid = || (0..25).map(|k| (f64::from(k / 5), f64::from(k % 5)));
    let points = grid().map(|(i, j)| [i, j + 0.1 * i, (i * j).sin()]).collect();
    let weights = grid().map(|(i, j)| 1.0 + 0.3 * (i + 2.0 * j).cos()).collect();
    NurbsSurface::from_flat([2, 3], knots, [5, 5], points, Some(weights)).unwrap()
}

fn elementaries() -> Vec<Elementary> {
    let frame = Frame::new([1.0, -2.0, 0.5], [0.3, 0.4, -1.0]).unwrap();
    vec![
        Elementary::new(crate::ElementaryKind::Plane, frame, [[0.0, 1.0], [-1.0, 2.0]]).unwrap(),
        Elementary::cylinder(frame, 2.0, [-1.0, 1.0]).unwrap(),
        Elementary::cone(frame, 1.0, 0.4, [-1.0, 3.0]).unwrap(),
        Elementary::cone(frame, 1.0, -0.9, [-1.0, 3.0]).unwrap(),
        Elementary::sphere(frame, 1.5).unwrap(),
        Elementary::torus(frame, 3.0, 0.7).unwrap(),
    ]
}

#[test]
fn pieces_and_their_offsets_agree_with_the_surfaces() {
    for base in elementaries().into_iter().map(Surface::from).chain([wavy().into()]) {
        for surface in [OffsetSurface::new(base.clone(), -0.25).unwrap().into(), base] {
            let analytic = surface.analytic().unwrap();
            for (i, u) in analytic.breaks[0].windows(2).enumerate() {
                for (j, v) in analytic.breaks[1].windows(2).enumerate() {
                    let at = [0.8 * u[0] + 0.2 * u[1], 0.1 * v[0] + 0.9 * v[1]];
                    let point = surface.point_at(at).unwrap();
                    assert_near(enclose(&analytic.piece(i, j), &at), point);
                    assert!((0..3).all(|k| analytic.bounds(i, j)[k].contains(point[k])));
                }
            }
        }
    }
}

#[test]
fn a_jet_holds_values_and_derivatives() {
    let surface = wavy();
    let cell = [Interval::new(1.1, 1.3), Interval::new(5.8, 6.1)];
    let jet = Surface::from(surface.clone()).analytic().unwrap().polynomial(1, 1).unwrap().jet(cell);
    assert_near(jet.at_centre, surface.point_at([1.2, 5.95]));
    for at in [[1.1, 5.8], [1.3, 5.8], [1.1, 6.1], [1.3, 6.1], [1.2, 6.0]] {
        let (point, slopes) = surface.derivatives_at(at);
        assert!((0..3).all(|k| jet.range[k].contains(point[k]) && jet.range[k].width() < 1.5));
        assert!((0..3).all(|k| (0..2).all(|a| jet.slopes[a][k].contains(slopes[a][k]))));
    }
}

#[test]
fn equations_vanish_on_their_surfaces_only() {
    for surface in elementaries().into_iter().map(Surface::from) {
        let (equation, at) = ([surface.equation().unwrap()], [0.6, 0.3]);
        assert!(enclose(&equation, &surface.point_at(at).unwrap())[0].mag() < 1e-14);
        let beside = OffsetSurface::new(surface, 0.01).unwrap().point_at(at);
        assert!((1e-3..4e-2).contains(&enclose(&equation, &beside)[0].mig()));
    }
}

#[test]
fn offsets_pass_through_poles_and_repeated_control_points() {
    let rows = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| {
        vec![[0.0, 0.0, -1.0], [x, y, -1.0], [x, y, 1.0], [0.0, 0.0, 1.0]] //
    });
    for weights in [None, Some([1.0, 0.7, 1.0].map(|w| vec![w, 0.4 * w, 0.4 * w, w]).to_vec())] {
        let bulb = NurbsSurface::bezier(rows.to_vec(), weights).unwrap();
        let piece = Surface::from(OffsetSurface::new(bulb, 0.5).unwrap()).analytic().unwrap().piece(0, 0);
        assert_near(enclose(&piece, &[0.3, 0.0]), [0.0, 0.0, -1.5]);
        assert_near(enclose(&piece, &[0.3, 1.0]), [0.0, 0.0, 1.5]);
    }
    let curve = NurbsCurve::planar_bezier(vec![[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [1.0, 1.0]], None);
    let piece = Curve::from(OffsetCurve::new(curve.unwrap(), 2.0).unwrap()).analytic().unwrap().piece(0);
    assert_near(enclose(&piece, &[0.0]), [0.0, -2.0, 0.0]);
    assert_near(enclose(&piece, &[1.0]), [3.0, 1.0, 0.0]);
}

#[test]
fn joins_are_continuous_only_where_that_is_exact() {
    let joins = |curve: Curve| {
        let analytic = curve.analytic().unwrap();
        (0..analytic.breaks.len()).map(|i| analytic.join(i) == Join::Continuous).collect::<Vec<_>>()
    };
    let ring = vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [1.0, 0.0]];
    let spline = |knots: &[f64]| NurbsCurve::planar(2, knots.to_vec(), ring.clone(), None).unwrap();
    assert_eq!(joins(spline(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).into()), [true; 4]);
    assert_eq!(joins(spline(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.5, 7.0]).into()), [false, true, true, false]);
    let kinked = spline(&[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]);
    assert_eq!(joins(kinked.clone().into()), [false, true, false]);
    assert_eq!(joins(OffsetCurve::new(kinked, 0.1).unwrap().into()), [false; 3]);
}

/// The tangent of an angle below 1.3, to far beyond `f64`, from its continued fraction.
fn exact_tan(angle: f64) -> BigRational {
    let x = rational(angle);
    &x / (0..20).rev().fold(rational(41.0), |rest, k| rational(f64::from(2 * k + 1)) - &x * &x / rest)
}

fn rational(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

#[test]
fn an_offset_cone_that_ends_at_its_apex_is_exactly_on_one_side_of_it() {
    let mut passed_apex = 0;
    for (radius, height) in (1..=3).flat_map(|r| (1..=6).map(move |h| (f64::from(r), f64::from(h)))) {
        for sign in [-1.0, 1.0] {
            let half_angle = sign * (radius / height).atan();
            let heights = if sign > 0.0 { [-height, 0.5] } else { [-0.5, height] };
            let is_beyond = |v: f64| exact_tan(half_angle) * rational(v) + rational(radius) < rational(0.0);
            passed_apex += usize::from(heights.into_iter().any(is_beyond));

            let cone = Elementary::cone(Frame::default(), radius, half_angle, heights).unwrap();
            let offset = OffsetSurface::new(cone, 0.25).unwrap();
            let piece = Surface::from(offset.clone()).analytic().unwrap().piece(0, 0);
            for (v, given) in offset.domain()[1].into_iter().zip(heights) {
                assert!(!is_beyond(v) && (v - given).abs() <= height / 2f64.powi(48));
                let outward = radius + v * half_angle.tan() + 0.25 * half_angle.cos();
                assert_near(enclose(&piece, &[0.0, v]), [outward, 0.0, v - 0.25 * half_angle.sin()]);
            }
        }
    }
    assert!(passed_apex > 4);
}

#[test]
fn an_offset_cone_flips_beyond_its_apex_however_little_of_it_is_there() {
    let cone = Elementary::cone(Frame::default(), 1.0, 0.5, [-1.0 / 0.5f64.tan() - 1e-12, 1.0]).unwrap();
    let offset = OffsetSurface::new(cone, 0.25).unwrap();
    let (piece, v) = (Surface::from(offset.clone()).analytic().unwrap().piece(0, 0), offset.domain()[1][0]);
    assert_eq!(Some(offset.domain()), cone.domain());
    assert!(enclose(&piece, &[0.0, v])[2].lo() > v + 0.1);
}
