//! Tiles against sampled points, and the screen against planted meetings.

use certisect_geometry::vector::{add, distance, scale};
use certisect_geometry::{Elementary, Frame, NurbsCurve, NurbsSurface, OffsetSurface, Options, Surface};

use super::*;
use crate::cubic::Uv;
use crate::{Boundary, Face, Outline};

/// The middle of the ring that the faces are.
const MIDDLE: Uv = [0.5, 0.5];
const RADII: [f64; 2] = [0.15, 0.4];

struct Random(u64);

impl Random {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn vector(&mut self) -> [f64; 3] {
        from_fn(|_| 2.0 * self.next() - 1.0)
    }

    /// Parameters in the ring, often close to one of its edges.
    fn in_ring(&mut self, least_depth: f64) -> Uv {
        let depth = least_depth + 0.1 * self.next().powi(6);
        let radius = if self.next() < 0.5 { RADII[0] + depth } else { RADII[1] - depth };
        let (sin, cos) = (7.0 * self.next()).sin_cos();
        [MIDDLE[0] + radius * cos, MIDDLE[1] + radius * sin]
    }
}

/// A surface of each kind in turn, on which a unit step in the parameters is about 1 long.
fn surface(seed: u64, origin: [f64; 3]) -> Surface {
    let mut random = Random(seed);
    let frame = Frame::new(origin, random.vector()).unwrap();
    let mut point =
        |k: usize| frame.to_model(add([(k / 4) as f64 / 4.0, (k % 4) as f64 / 3.0, 0.0], scale(random.vector(), 0.05)));
    let points = (0..20).map(&mut point).collect();
    let weights = seed.is_multiple_of(2).then(|| (0..20).map(|_| 1.0 + 0.3 * random.next()).collect());
    let knots = [vec![0.0, 0.0, 0.0, 0.0, 0.45, 1.0, 1.0, 1.0, 1.0], vec![0.0, 0.0, 0.0, 0.6, 1.0, 1.0, 1.0]];
    let spline = Surface::from(NurbsSurface::from_flat([3, 2], knots, [5, 4], points, weights).unwrap());
    match seed % 6 {
        0 | 1 => spline,
        2 => Elementary::torus(frame, 0.5, 0.4).unwrap().into(),
        3 => OffsetSurface::new(spline, 0.02).unwrap().into(),
        4 => Elementary::cone(frame, 0.6, 0.4, [0.0, 1.0]).unwrap().into(),
        _ => Elementary::sphere(frame, 1.0).unwrap().into(),
    }
}

fn ring(surface: Surface) -> Face {
    let circle = |radius: f64| {
        let net = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
        let points = net.map(|step: [i32; 2]| from_fn(|k| MIDDLE[k] + radius * f64::from(step[k]))).to_vec();
        let weights = (0..9).map(|i| if i % 2 == 0 { 1.0 } else { 0.5f64.sqrt() }).collect();
        let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec();
        Boundary::in_parameters(vec![NurbsCurve::planar(2, knots, points, Some(weights)).unwrap()])
    };
    Face::trimmed("", surface, &RADII.map(circle).into_iter().fold(Outline::new(0.0), Outline::with_boundary)).unwrap()
}

#[test]
fn every_tile_holds_its_points_and_every_core_those_beyond_the_band() {
    const WIDTH: f64 = 1e-3;
    let mut random = Random(1);
    for seed in 0..12 {
        let face = ring(surface(seed, [3.0, -2.0, 1.0]));
        let (patchwork, trim) = (face.member.patchwork().unwrap(), face.member.trim.as_ref().unwrap());
        let mut tiling = Tiling::new(patchwork, trim, WIDTH, WIDTH);
        tiling.spans_knots = patchwork.is_continuous;
        for _ in 0..40 {
            let at = random.in_ring(1e-6);
            let (position, slopes) = face.surface().derivatives_at(at).unwrap();
            let from_middle = |at: Uv| (at[0] - MIDDLE[0]).hypot(at[1] - MIDDLE[1]);
            let steps = slopes.map(|slope| 1.01 * WIDTH / norm(slope));
            let depth = (from_middle(at) - RADII[0]).min(RADII[1] - from_middle(at));
            let is_deep = depth > steps[0].hypot(steps[1]);
            let mut index = tiling.root().unwrap();
            for _ in 0..24 {
                let tile = &tiling.tiles[index];
                assert!((0..3).all(|k| tile.bounds[k].inflate(1e-12).contains(position[k])));
                assert!((0..6).all(|k| tile.slopes[k / 3][k % 3].inflate(1e-12).contains(slopes[k / 3][k % 3])));
                for corners in [Some(&tile.whole), is_deep.then_some(&tile.core)].into_iter().flatten() {
                    let mut directions = (0..16).map(|_| random.vector()).chain([cross(slopes[0], slopes[1])]);
                    assert!(directions.all(|start| !convex::are_apart(
                        [corners, &[position]],
                        tile.error,
                        1e-12,
                        start
                    )));
                }
                let halves = tiling.halves(index, usize::from(random.next() < 0.5));
                let holds = |&half: &usize| meet(&tiling.tiles[half].cell, &at.map(|x| [x; 2]));
                index = halves.into_iter().flatten().find(holds).expect("no point of the face is dropped");
            }
        }
    }
}

#[test]
fn a_planted_meeting_is_never_cleared_unless_it_is_elsewhere() {
    let mut random = Random(2);
    let settings = Options::new().resolve_within(Bounds::point([0.0; 3]).inflated(2.0)).unwrap();
    let clearance = Clearance { band: 1e-4, margin: 0.0, parallel_margin: 0.0 };
    for seed in 0..24 {
        let (seeds, at) = ([seed, 100 + seed / 2], [random.in_ring(1e-3), random.in_ring(1e-6)]);
        let [here, there] = [0, 1].map(|k| surface(seeds[k], [0.0; 3]).point_at(at[k]).unwrap());
        let [a, b] = [ring(surface(seeds[0], [0.0; 3])), ring(surface(seeds[1], sub(here, there)))];
        assert!(distance(b.surface().point_at(at[1]).unwrap(), here) < 1e-14);
        for members in [[&*a.member, &*b.member], [&*b.member, &*a.member]] {
            let mut screen = Screen::new(&members, clearance, &settings).unwrap();
            assert!(!screen.is_clear(None) && !screen.is_clear(Some(Bounds::point(here).inflated(1e-9))), "{seed}");
            let [u, v] = a.surface().derivatives_at(at[0]).unwrap().1;
            assert!(screen.is_clear(Some(Bounds::point(add(here, scale(unit(cross(u, v)), 0.01))).inflated(1e-4))));
        }
    }
}

#[test]
fn derivatives_are_independent_only_if_none_are_parallel() {
    let slopes = |lean: f64| [[1.0, 0.0, 0.0], [1.0, lean, 0.0]].map(|slope| slope.map(|x| Interval::around(x, 0.01)));
    assert!(are_independent(slopes(0.05)) && are_independent(slopes(-0.05)));
    assert!(!are_independent(slopes(0.019)) && !are_independent(slopes(0.0)));
}
