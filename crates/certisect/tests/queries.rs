//! Prepared shapes, unbounded ones, and points along results, against closed forms.

use certisect::brep::Face;
use certisect::solid::{Assembly, Location, Solid};
use certisect::vector::{add, distance as apart, dot, norm, scale, sub, unit};
use certisect::{
    Bounds, Cancellation, Cause, Curve, Elementary, Frame, Guarantee, NurbsSurface, Options, Point, Prepared, Shape,
    Surface, distance, intersect,
};
use rayon::prelude::*;
use std::f64::consts::TAU;

const UP: [f64; 3] = [0.0, 0.0, 1.0];

/// Scattered points of the cube from -1 to 1.
fn scattered(seed: usize) -> [f64; 3] {
    [0.0, 1.0, 2.0].map(|k| (seed as f64 * 12.9898 + k * 78.233 + 1.0).powi(2).sin())
}

fn centres() -> Vec<[f64; 3]> {
    (0..12).map(|i| [3 * (i % 3), 3 * (i / 3 % 2), 3 * (i / 6)].map(f64::from)).collect()
}

/// Unit balls about the centres, as shapes and as solids.
fn balls() -> [Prepared; 2] {
    let frames: Vec<_> = centres().into_iter().map(|centre| Frame::new(centre, UP).unwrap()).collect();
    let shapes: Vec<_> = frames.iter().map(|&frame| Elementary::sphere(frame, 1.0).unwrap()).collect();
    let ball = Solid::new("ball", &[Face::new("skin", shapes[0].into())]).unwrap();
    let solids: Assembly = frames.iter().map(|frame| ball.moved(frame).unwrap()).collect();
    [Prepared::new(&shapes).unwrap(), Prepared::new(&solids).unwrap()]
}

#[test]
fn rays_meet_balls_where_the_quadratic_says() {
    let mut count = 0;
    for (balls, seed) in balls().iter().flat_map(|balls| (0..40).map(move |seed| (balls, seed))) {
        let origin = add(scale(scattered(seed), 4.0), [3.0, 1.5, 1.5]);
        let along = if seed % 4 == 0 { UP } else { unit(sub(add(centres()[seed % 12], scattered(seed + 99)), origin)) };
        let roots = centres().into_iter().enumerate().flat_map(|(index, centre)| {
            let middle = dot(sub(centre, origin), along);
            let half = (1.0 - apart(centre, origin).powi(2) + middle * middle).sqrt();
            [(middle - half, index), (middle + half, index)]
        });
        let mut roots: Vec<_> = roots.filter(|root| root.0 > 0.0).collect();
        roots.sort_by(|a, b| a.0.total_cmp(&b.0));
        let found = balls.cast(origin, scale(along, 7.0), &Options::new()).unwrap();
        assert!(found.is_complete() && found.points().len() == roots.len(), "{seed}");
        for (point, (t, index)) in found.points().iter().zip(roots) {
            assert!(apart(point.position(), add(origin, scale(along, t))) <= point.error_bound() + 1e-12);
            assert!(point.b_index() == index && (point.on_a().unwrap()[0] - t).abs() < 1e-6);
            count += 1;
        }
    }
    assert!(count > 100);
}

#[test]
fn points_find_the_nearest_ball_and_their_side_of_it() {
    let balls = balls();
    for point in (0..40).map(|seed| add(centres()[seed % 12], scale(scattered(seed), 1.0 + (seed % 3) as f64))) {
        let heights = centres().into_iter().map(|centre| apart(point, centre) - 1.0).enumerate();
        let (index, height) = heights.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        for prepared in &balls {
            let found = prepared.project(point, &Options::new()).unwrap().unwrap();
            assert!(found.lower() - 1e-14 <= height.abs() && height.abs() <= found.upper() + 1e-14);
            assert!(found.upper() - found.lower() <= 1.2e-5 && found.on_b().index() == index);
        }
        let side = if height < 0.0 { Location::Inside } else { Location::Outside };
        assert_eq!(balls[1].locate(point, &Options::new()).unwrap(), side);
    }
    assert!(matches!(balls[1].locate([3.6, 0.0, 0.8], &Options::new()), Ok(Location::Boundary { .. })));
}

#[test]
fn answers_depend_on_no_earlier_query_and_no_thread() {
    let knots: Vec<f64> = (0..15).map(f64::from).collect();
    let points = (0..121).map(|k| [(k / 11) as f64, (k % 11) as f64, scattered(k)[0]]).collect();
    let sheet = NurbsSurface::from_flat([3, 3], [knots.clone(), knots], [11, 11], points, None).unwrap();
    let (shared, options) = (Prepared::new(&sheet).unwrap(), Options::new());
    let stop = Cancellation::new();
    stop.cancel();
    assert!(!shared.cast([5.0; 3], [0.0, 0.0, -1.0], &Options::new().cancellation(stop)).unwrap().is_complete());
    (0..24).into_par_iter().for_each(|seed| {
        let (origin, down) = (add(scale(scattered(seed), 2.0), [5.0; 3]), [0.1, 0.2, -1.0]);
        let found = shared.cast(origin, down, &options).unwrap();
        assert_eq!(found, Prepared::new(&sheet).unwrap().cast(origin, down, &options).unwrap());
        let plain = intersect(&Curve::ray(origin, down, 20.0).unwrap(), &sheet, &options).unwrap();
        assert!(apart(found.points()[0].position(), plain.points()[0].position()) < 1e-9);
        let plain = distance(&Point::new(origin).unwrap(), &sheet, &options).unwrap();
        assert_eq!(shared.project(origin, &options).unwrap(), plain);
    });
}

#[test]
fn unbounded_shapes_can_be_prepared_and_cut() {
    let axis = Frame::new([0.0, 0.0, 100.0], UP).unwrap();
    let pipe = Surface::unbounded_cylinder(axis, 0.6).unwrap();
    let (ball, options) = (Elementary::sphere(Frame::default(), 1.0).unwrap(), Options::new());
    for (surface, radius) in
        [(pipe.clone(), 0.6), (Surface::unbounded_cone(Frame::default(), 0.0, 0.5).unwrap(), 0.5f64.sin())]
    {
        let found = intersect(&surface, &ball, &options).unwrap();
        assert!(found.is_complete() && found.curves().len() == 2);
        assert!(found.curves().iter().all(|curve| curve.is_closed() && (curve.length() - TAU * radius).abs() < 1e-4));
    }
    let line = Curve::unbounded_line(Frame::new([30.0, 20.0, 60.0], [3.0, 2.0, 6.0]).unwrap());
    let found = intersect(&line, &ball, &options).unwrap();
    assert!(found.is_complete() && found.points().len() == 2);
    assert!(found.points().iter().all(|point| (point.position()[2].abs() - 6.0 / 7.0).abs() < 1e-6));

    let both = Prepared::new(&[Shape::from(pipe), ball.into()]).unwrap();
    let cast = |options: &Options| both.cast([0.1, 0.0, 5.0], [1.0, 0.0, 0.0], options);
    assert_eq!(cast(&options).unwrap_err().cause(), &Cause::BoxNeeded);
    assert!(
        (cast(&options.clone().bounds(Bounds::new([[-9.0, 9.0]; 3]))).unwrap().points()[0].position()[0] - 0.6).abs()
            < 1e-9
    );
    assert!((both.project([0.0, 2.0, 50.0], &options).unwrap().unwrap().upper() - 1.4).abs() < 1e-4);
    assert_eq!(both.cast([0.0; 3], [0.0; 3], &options).unwrap_err().place(), "direction");
    let nothing = Prepared::new(&Vec::<Shape>::new()).unwrap();
    assert!(
        nothing.cast([0.0; 3], UP, &options).unwrap().is_empty() && nothing.project(UP, &options).unwrap().is_none()
    );
}

#[test]
fn unbounded_shapes_have_parameters_and_closed_forms_against_bounded_ones() {
    let (axis, options) = (Frame::new([0.0, 0.0, 100.0], UP).unwrap(), Options::new());
    let ball = Elementary::sphere(Frame::default(), 1.0).unwrap();
    let solid = Solid::new("ball", &[Face::new("skin", ball.into())]).unwrap();
    let pipe = Surface::unbounded_cylinder(axis, 0.6).unwrap();
    let cone = Surface::unbounded_cone(Frame::default(), 0.0, 0.6f64.asin()).unwrap();
    for (surface, base) in [(&pipe, 100.0), (&cone, 0.0)] {
        let [first, second] = [intersect(surface, &ball, &options), intersect(&solid, surface, &options)];
        for (found, side) in [(first.unwrap(), 0), (second.unwrap(), 1)] {
            assert!(found.is_complete() && found.curves().len() == 2 && found.tolerance() < 2.1e-6);
            for curve in found.curves() {
                assert!(curve.segments().iter().all(|segment| segment.form().is_some()));
                for sample in curve.sample(5).unwrap() {
                    let (z, [u, v]) = (sample.position()[2], [sample.on_a(), sample.on_b()][side].unwrap());
                    let across = if base == 0.0 { 0.75 * v } else { 0.6 };
                    assert!((z.abs() - 0.8).abs() < 2e-6);
                    assert!(apart(sample.position(), [across * u.cos(), across * u.sin(), base + v]) < 5e-6);
                }
            }
        }
    }
    let line = Curve::unbounded_line(Frame::new([30.0, 20.0, 60.0], [3.0, 2.0, 6.0]).unwrap());
    let found = intersect(&line, &ball, &options).unwrap();
    let along = Vec::from_iter(found.points().iter().map(|point| point.on_a().unwrap()[0]));
    assert!(along.len() == 2 && apart([along[0], along[1]], [-71.0, -69.0]) < 2e-6);

    let boxed = options.bounds(Bounds::new([[-9.0, 9.0]; 3]));
    let found = Prepared::new(&pipe).unwrap().cast([0.0, 5.0, 3.0], [0.0, -1.0, 0.0], &boxed).unwrap();
    assert!(apart(found.points()[0].on_b().unwrap(), [TAU / 4.0, -97.0]) < 1e-4);
}

#[test]
fn a_prepared_side_gives_what_the_shape_does() {
    let knots: Vec<f64> = (0..11).map(f64::from).collect();
    let points = (0..49).map(|k| [(k / 7) as f64, (k % 7) as f64, scattered(k)[0]]).collect();
    let sheet = NurbsSurface::from_flat([3, 3], [knots.clone(), knots], [7, 7], points, None).unwrap();
    let (shared, stop) = (Prepared::new(&sheet).unwrap(), Cancellation::new());
    let wall = Shape::from(Elementary::plane(Frame::new([3.1; 3], [1.0, 0.2, 0.0]).unwrap()));
    stop.cancel();
    assert!(!intersect(&shared, &wall, &Options::new().cancellation(stop)).unwrap().is_complete());
    let needle = Shape::from(Curve::line([2.0, 2.0, -3.0], [4.0, 3.0, 3.0]).unwrap());
    for options in [Options::new(), Options::new().tolerance(1e-3)] {
        for other in [&wall, &needle, &wall] {
            assert_eq!(intersect(&shared, other, &options), intersect(&sheet, other, &options));
            assert_eq!(intersect(other, &shared, &options), intersect(other, &sheet, &options));
        }
        let above = Point::new([3.0; 3]).unwrap();
        assert_eq!(distance(&shared, &above, &options), distance(&sheet, &above, &options));
    }
}

#[test]
fn a_long_shape_finds_the_nearest_of_many_balls_far_from_its_middle() {
    let frames = (0..40).map(|i| Frame::new([3.0 * f64::from(i), 0.0, 0.0], UP).unwrap());
    let shapes = Vec::from_iter(frames.clone().map(|frame| Elementary::sphere(frame, 1.0).unwrap()));
    let ball = Solid::new("ball", &[Face::new("skin", shapes[0].into())]).unwrap();
    let solids: Assembly = frames.map(|frame| ball.moved(&frame).unwrap()).collect();
    let (rod, options) = (Curve::line([9.0, 0.0, 3.0], [9.0, 0.0, 3.5]).unwrap(), Options::new());
    let rods = [Curve::line([100.0, 9.0, 0.0], [110.0, 9.0, 0.0]).unwrap(), rod];
    for balls in [Prepared::new(&shapes).unwrap(), Prepared::new(&solids).unwrap()] {
        let [first, second] = [distance(&balls, &rods, &options), distance(&rods, &balls, &options)];
        for (found, indices) in [(first.unwrap().unwrap(), [3, 1]), (second.unwrap().unwrap(), [1, 3])] {
            assert!(found.lower() <= 2.0 && 2.0 <= found.upper() && found.unresolved().is_none());
            assert_eq!([found.on_a().index(), found.on_b().index()], indices);
        }
    }
}

#[test]
fn samples_of_a_circle_are_evenly_spaced_on_both_shapes() {
    let second = Frame::with_x_axis([0.0, 0.0, 1.2], UP, [1.0, 1.0, 0.0]).unwrap();
    let [a, b] = [Frame::default(), second].map(|frame| Elementary::sphere(frame, 1.0).unwrap());
    let found = intersect(&a, &b, &Options::new()).unwrap();
    let circle = &found.curves()[0];
    assert!(circle.guarantee() == Guarantee::Proved && circle.segments().len() == 2);
    let (samples, bound) = (circle.sample(13).unwrap(), circle.error_bound() + 1e-14);
    assert!(apart(samples[0].position(), samples[12].position()) <= bound);
    for pair in samples.windows(2) {
        let (point, chord) = (pair[0].position(), sub(pair[1].position(), pair[0].position()));
        assert!((norm(chord) - 1.6 * (TAU / 24.0).sin()).abs() < 1e-8);
        assert!((dot(pair[0].tangent(), unit(chord)) - (TAU / 24.0).cos()).abs() < 1e-7);
        assert!(apart(a.point_at(pair[0].on_a().unwrap()), point) <= bound);
        assert!(apart(b.point_at(pair[0].on_b().unwrap()), point) <= bound);
    }
    assert_eq!(circle.evaluate([0.5]).unwrap()[0], samples[6]);
    let corners = circle.flatten(1e-3).unwrap();
    let chords: Vec<f64> = corners.windows(2).map(|pair| apart(pair[0].position(), pair[1].position())).collect();
    assert!(chords.iter().all(|&chord| chord > 0.0 && chord * chord / (8.0 * 0.8) <= 1e-3));
    assert!((chords.iter().sum::<f64>() - TAU * 0.8).abs() < 2e-3);
    assert_eq!(circle.evaluate([0.0, 1.5]).unwrap_err().place(), "shares[1]");
    assert!(circle.sample(1).is_err() && circle.sample(usize::MAX).is_err() && circle.flatten(f64::NAN).is_err());
}
