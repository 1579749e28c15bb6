//! What the tests share: seeded pairs, and a check of a result that uses none of the code under test.

mod closed;
mod contacts;
mod named;
mod pipes;

use std::f64::consts::{FRAC_PI_2, TAU};

use certisect_geometry::ElementaryKind::{self, Cone, Cylinder, Plane, Sphere, Torus};
use certisect_geometry::{Elementary, Form, Frame, Intersection, Options, Segment, Settings, Shape, Surface};
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub};

const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];
const TURN: [f64; 2] = [0.0, TAU];

type Pair = [Elementary; 2];

struct Random(u64);

impl Random {
    fn within(&mut self, lo: f64, hi: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        lo + (hi - lo) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn flip(&mut self) -> bool {
        self.within(0.0, 1.0) < 0.5
    }

    fn vector(&mut self) -> [f64; 3] {
        [0; 3].map(|_| self.within(-1.0, 1.0))
    }

    fn motion(&mut self) -> Frame {
        Frame::with_x_axis(scale(self.vector(), 5.0), self.vector(), self.vector()).unwrap()
    }

    fn angles(&mut self) -> [f64; 2] {
        let start = self.within(-7.0, 7.0);
        [start, start + if self.flip() { TAU } else { self.within(1.0, 6.0) }]
    }

    /// A whole surface or a part of one, with its axis either way and its seam anywhere.
    fn patch(&mut self, kind: ElementaryKind, origin: [f64; 3], axis: [f64; 3]) -> Elementary {
        let frame =
            Frame::with_x_axis(origin, scale(axis, if self.flip() { 1.0 } else { -1.0 }), self.vector()).unwrap();
        let mut range = |least: f64, most: f64| [-self.within(least, most), self.within(least, most)];
        let (wide, deep, tall) = (range(0.3, 3.0), range(0.3, 3.0), range(0.3, 1.4));
        let domain = match kind {
            Plane => [wide, deep],
            Sphere { .. } if self.flip() => [self.angles(), [-FRAC_PI_2, FRAC_PI_2]],
            Torus { .. } => [self.angles(), self.angles()],
            _ => [self.angles(), tall],
        };
        Elementary::new(kind, frame, domain).unwrap()
    }

    fn kind(&mut self, index: usize) -> ElementaryKind {
        let radius = self.within(0.8, 1.6);
        match index % 5 {
            0 => Plane,
            1 => Sphere { radius },
            2 => Cylinder { radius },
            3 => Cone { radius, half_angle: self.within(-0.5, 0.5) },
            _ => Torus { major_radius: radius, minor_radius: self.within(0.3, 0.7) },
        }
    }

    /// A pair that meets in lines or circles if it meets, in a general position.
    fn aligned_pair(&mut self, index: usize) -> Pair {
        let (height, shift, any) = (self.within(-0.8, 0.8), self.vector(), self.vector());
        let (kinds, origin, axis) = match index % 32 {
            coaxial @ 0..25 => ([coaxial / 5, coaxial], [0.0, 0.0, height], Z),
            25 => ([0, 0], shift, any),
            26 => ([1, 0], shift, any),
            27 => ([1, 1], shift, any),
            28 => ([2, 0], shift, Y),
            29 => ([2, 2], shift, Z),
            30 => ([3, 0], [shift[0], 0.0, height], Y),
            _ => ([4, 0], [shift[0], 0.0, height], Y),
        };
        let [first, second] = kinds.map(|kind| self.kind(kind));
        let mut pair = [self.patch(first, [0.0; 3], Z), self.patch(second, origin, axis)];
        if second == Plane && self.flip() {
            pair[1] = Elementary::plane(*pair[1].frame());
        }
        if self.flip() {
            pair.reverse();
        }
        moved(pair, &self.motion())
    }
}

fn frame(origin: [f64; 3], axis: [f64; 3]) -> Frame {
    Frame::new(origin, axis).unwrap()
}

fn moved(pair: Pair, motion: &Frame) -> Pair {
    pair.map(|surface| {
        let turn = |[a, b, c]: [f64; 3]| {
            let [x, y, z] = motion.axes();
            add(add(scale(x, a), scale(y, b)), scale(z, c))
        };
        let ([x, _, z], origin) = (surface.frame().axes(), surface.frame().origin());
        let frame = Frame::with_x_axis(motion.to_model(origin), turn(z), turn(x)).unwrap();
        surface
            .domain()
            .map_or(Elementary::plane(frame), |domain| Elementary::new(surface.kind(), frame, domain).unwrap())
    })
}

fn resolve(pair: Pair, options: Options) -> ([Surface; 2], Settings) {
    let surfaces = pair.map(Surface::from);
    let [a, b] = surfaces.clone().map(|surface| [Shape::from(surface)]);
    (surfaces, options.resolve(&a, &b).unwrap())
}

/// The signed distance from the whole surface, and its gradient.
fn signed_distance(surface: &Elementary, point: [f64; 3]) -> (f64, [f64; 3]) {
    let ([x, y, z], axes) = (surface.frame().to_local(point), surface.frame().axes());
    let (out, (sin, cos)) = (x.hypot(y), y.atan2(x).sin_cos());
    let outward = add(scale(axes[0], cos), scale(axes[1], sin));
    let ring = |major: f64, minor: f64| {
        let length = (out - major).hypot(z);
        (length - minor, [(out - major) / length, z / length])
    };
    let (value, [along, up]) = match surface.kind() {
        Plane => return (z, axes[2]),
        Cylinder { radius } => (out - radius, [1.0, 0.0]),
        Cone { radius, half_angle } => {
            let (sin, cos) = half_angle.sin_cos();
            ((out - radius) * cos - z * sin, [cos, -sin])
        }
        Sphere { radius } => ring(0.0, radius),
        Torus { major_radius, minor_radius } => ring(major_radius, minor_radius),
        other => panic!("{other:?}"),
    };
    (value, add(scale(outward, along), scale(axes[2], up)))
}

/// The distance from a nearby transversal intersection, to first order.
fn distance_to_both(pair: &Pair, point: [f64; 3]) -> f64 {
    let [(f, m), (g, n)] = pair.each_ref().map(|surface| signed_distance(surface, point));
    norm(sub(scale(n, f), scale(m, g))) / norm(cross(m, n))
}

fn samples(segment: &Segment) -> impl Iterator<Item = f64> {
    let [start, end] = segment.curve().domain();
    (0..=97).map(move |index| start + (end - start) * f64::from(index) / 97.0)
}

/// Holds a result to its bounds, up to the check's own rounding.
fn check(pair: &Pair, found: &Intersection, is_transversal: bool) {
    for curve in found.curves() {
        let bound = curve.error_bound() + 1e-13;
        assert!(curve.error_bound() <= found.tolerance() || !is_transversal);
        for segment in curve.segments() {
            for t in samples(segment) {
                let point = segment.curve().point_at(t);
                assert!(!is_transversal || distance_to_both(pair, point) <= bound + 1e-12, "{pair:?}");
                for (surface, on) in pair.iter().zip([segment.on_a(), segment.on_b()]) {
                    assert_eq!(on.map(|on| on.domain()), surface.domain().map(|_| segment.curve().domain()));
                    let (Some(on), Some(domain)) = (on, surface.domain()) else { continue };
                    let [u, v, _] = on.point_at(t);
                    assert!(distance(surface.point_at([u, v]), point) <= bound, "{pair:?}");
                    assert!([u, v].iter().zip(domain).all(|(x, [lo, hi])| (lo - 1e-12..=hi + 1e-12).contains(x)));
                }
            }
            check_form(segment);
        }
        let next =
            curve.segments().iter().cycle().skip(1).take(curve.segments().len() - usize::from(!curve.is_closed()));
        for (before, after) in curve.segments().iter().zip(next) {
            assert!(
                distance(*before.curve().control_points().last().unwrap(), after.curve().control_points()[0]) <= bound
            );
        }
    }
}

fn check_form(segment: &Segment) {
    let curve = segment.curve();
    match segment.form() {
        Some(Form::Line { start, end, .. }) => {
            assert_eq!((curve.degree(), curve.control_points()), (1, &[start, end][..]))
        }
        Some(Form::Circle { center, axis, x_axis, radius, angle, .. }) => {
            assert_eq!((curve.degree(), curve.weights().is_some()), (2, true));
            let at = |angle: f64| {
                add(center, scale(add(scale(x_axis, angle.cos()), scale(cross(axis, x_axis), angle.sin())), radius))
            };
            let [start, end] = curve.domain();
            for (t, angle) in [(start, 0.0), (0.5 * (start + end), 0.5 * angle), (end, angle)] {
                assert!(distance(curve.point_at(t), at(angle)) < 1e-12);
            }
            assert!(dot(curve.derivative_at(start).1, cross(axis, x_axis)) > 0.0);
            for lever in samples(segment).map(|t| sub(curve.point_at(t), center)) {
                assert!((norm(lever) - radius).abs() + dot(lever, axis).abs() < 1e-12);
            }
        }
        _ => assert!(curve.weights().is_none()),
    }
}

fn forms(found: &Intersection) -> Vec<Option<Form>> {
    found.curves().iter().flat_map(|curve| curve.segments()).map(Segment::form).collect()
}

fn length(found: &Intersection) -> f64 {
    found.curves().iter().map(|curve| curve.length()).sum()
}
