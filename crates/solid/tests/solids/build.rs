//! Faces of simple solids, and seeded numbers.

use std::array::from_fn;
use std::f64::consts::TAU;

use certisect_brep::{Boundary, Face, Outline};
use certisect_geometry::{Elementary, ElementaryKind, Frame, NurbsCurve, Surface};
use certisect_solid::Solid;
use certisect_space::vector::{cross, sub};

pub type Position = [f64; 3];

pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % count
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.below(1 << 30) as f64 / f64::from(1 << 30)
    }

    pub fn point(&mut self, reach: f64) -> Position {
        from_fn(|_| self.between(-reach, reach))
    }

    /// The model's own frame one time in three.
    pub fn pose(&mut self) -> Frame {
        let turned = Frame::with_x_axis(self.point(50.0), self.point(1.0), self.point(1.0)).unwrap();
        if self.below(3) == 0 { Frame::default() } else { turned }
    }
}

pub fn at(origin: Position) -> Frame {
    Frame::new(origin, [0.0, 0.0, 1.0]).unwrap()
}

/// A solid whose faces stand in `pose`, and not one that is moved there.
pub fn posed(faces: &[Face], pose: &Frame) -> Solid {
    Solid::new("", &faces.iter().map(|face| face.moved(pose).unwrap()).collect::<Vec<_>>()).unwrap()
}

/// The first three corners of the first ring must not be in line.
pub fn polygon(rings: &[Vec<Position>]) -> Face {
    let [a, b, c] = [0, 1, 2].map(|k| rings[0][k]);
    let frame = Frame::new(a, cross(sub(b, a), sub(c, a))).unwrap();
    let sides = |ring: &Vec<Position>| {
        (0..ring.len()).map(|k| NurbsCurve::bezier(vec![ring[k], ring[(k + 1) % ring.len()]], None).unwrap()).collect()
    };
    let outline =
        rings.iter().fold(Outline::new(0.0), |outline, ring| outline.with_boundary(Boundary::in_space(sides(ring))));
    Face::trimmed("polygon", Elementary::new(ElementaryKind::Plane, frame, [[0.0, 1.0]; 2]).unwrap().into(), &outline)
        .unwrap()
}

/// The bottom, the top and then the walls.
pub fn prism(rings: &[&[[f64; 2]]], heights: [f64; 2]) -> Vec<Face> {
    let lid =
        |z: f64| polygon(&rings.iter().map(|ring| ring.iter().map(|&[x, y]| [x, y, z]).collect()).collect::<Vec<_>>());
    let sides = rings.iter().flat_map(|ring| (0..ring.len()).map(|k| (ring[k], ring[(k + 1) % ring.len()])));
    let [low, high] = heights;
    let walls = sides.map(|([x, y], [u, v])| polygon(&[vec![[x, y, low], [u, v, low], [u, v, high], [x, y, high]]]));
    heights.map(lid).into_iter().chain(walls).collect()
}

pub fn brick([[x0, x1], [y0, y1], z]: [[f64; 2]; 3]) -> Vec<Face> {
    prism(&[&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]], z)
}

/// A square for each side of a cube that has no neighbour.
pub fn cubes(cells: &[[i32; 3]]) -> Vec<Face> {
    let sides = cells.iter().flat_map(|&cell| (0..6).map(move |side| (cell, side / 2, side as i32 % 2)));
    let bare = sides
        .filter(|&(cell, axis, end)| !cells.contains(&from_fn(|k| cell[k] + if k == axis { 2 * end - 1 } else { 0 })));
    let square = |(cell, axis, end): ([i32; 3], usize, i32)| {
        let corner = |[u, v]: [i32; 2]| from_fn(|k| f64::from(cell[k] + [end, u, v][(k + 3 - axis) % 3]));
        polygon(&[[[0, 0], [1, 0], [1, 1], [0, 1]].map(corner).to_vec()])
    };
    bare.map(square).collect()
}

/// The circle about z as a spline, starting at an angle.
fn circle(radius: f64, z: f64, start: f64) -> NurbsCurve {
    let corners =
        (0..9).map(|k| (start + TAU * f64::from(k % 8) / 8.0, if k % 2 == 0 { radius } else { radius * 2f64.sqrt() }));
    let points = corners.map(|(angle, reach)| [reach * angle.cos(), reach * angle.sin(), z]).collect();
    let weights = (0..9).map(|k| if k % 2 == 0 { 1.0 } else { 0.5f64.sqrt() }).collect();
    NurbsCurve::new(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec(), points, Some(weights)).unwrap()
}

/// A closed profile of radii and heights, turned about z: as planes, cylinders and cones, or as untrimmed splines.
pub fn turned(profile: &[[f64; 2]], as_splines: bool) -> Vec<Face> {
    let sides =
        (0..profile.len()).map(|k| (profile[k], profile[(k + 1) % profile.len()])).filter(|(a, b)| a[0] + b[0] > 0.0);
    let face = |(index, ([r0, z0], [r1, z1])): (usize, ([f64; 2], [f64; 2]))| {
        if as_splines {
            let line = NurbsCurve::bezier(vec![[r0, 0.0, z0], [r1, 0.0, z1]], None).unwrap().into();
            return Face::new("spline", Surface::revolution(&line, Frame::default(), TAU).unwrap());
        }
        let kind = match (r0 == r1, z0 == z1) {
            (true, _) => ElementaryKind::Cylinder { radius: r0 },
            (_, true) => ElementaryKind::Plane,
            _ => ElementaryKind::Cone { radius: (r0 + r1) / 2.0, half_angle: ((r1 - r0) / (z1 - z0)).atan() },
        };
        // Neighbours start their common circle at different places.
        let rims = [(r0, z0), (r1, z1)]
            .into_iter()
            .filter(|rim| rim.0 > 0.0)
            .map(|(r, z)| Boundary::in_space(vec![circle(r, z, index as f64)]));
        let surface = Elementary::new(kind, at([0.0, 0.0, (z0 + z1) / 2.0]), [[0.0, 1e-3]; 2]).unwrap();
        Face::trimmed("turned", surface.into(), &rims.fold(Outline::new(0.0), Outline::with_boundary)).unwrap()
    };
    sides.enumerate().map(face).collect()
}

pub fn tube([inner, outer]: [f64; 2], [low, high]: [f64; 2], as_splines: bool) -> Vec<Face> {
    turned(&[[inner, low], [outer, low], [outer, high], [inner, high]], as_splines)
}

pub fn ball(centre: Position, radius: f64) -> Vec<Face> {
    vec![Face::new("ball", Elementary::sphere(at(centre), radius).unwrap().into())]
}

pub fn ring(major: f64, minor: f64) -> Vec<Face> {
    vec![Face::new("ring", Elementary::torus(Frame::default(), major, minor).unwrap().into())]
}

/// A torus whose face is bounded by its two seams, as files have it.
pub fn seamed_ring(major: f64, minor: f64) -> Vec<Face> {
    let (round, section) = (
        circle(major + minor, 0.0, 0.0),
        circle(minor, 0.0, 0.0).transformed(|[x, y, _]| [major + x, 0.0, y]).unwrap(),
    );
    let outline = Outline::new(0.0).with_boundary(Boundary::in_space(vec![
        round.clone(),
        section.clone(),
        round.reversed(),
        section.reversed(),
    ]));
    vec![Face::trimmed("ring", Elementary::torus(Frame::default(), major, minor).unwrap().into(), &outline).unwrap()]
}
