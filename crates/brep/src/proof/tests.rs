//! The predicates against exact rationals, sampled points and planted meetings.

use std::array::from_fn;

use certisect_exact::{Exact, are_within, exact, nurbs_point};
use certisect_geometry::{
    Bounds, Elementary, ElementaryKind, Frame, NurbsCurve, NurbsSurface, OffsetSurface, Options, Surface,
};
use certisect_interval::Interval;
use certisect_interval::counted::V4;
use certisect_space::ranges::meet;
use certisect_space::vector::{add, cross, distance, norm, scale, sub, unit};
use num_traits::Signed;

use super::convex;
use super::cubic::{Cubic, Uv};
use super::image::{distance_to_face, stray};
use super::screen::{Clearance, Screen, are_independent};
use super::tile::Tiling;
use super::trim::Trim;
use crate::build::region::Region;
use crate::guess::interpolate;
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
            assert!(screen.part(None).or(screen.part(Some(Bounds::point(here).inflated(1e-9)))).is_none(), "{seed}");
            let [u, v] = a.surface().derivatives_at(at[0]).unwrap().1;
            assert!(
                screen.part(Some(Bounds::point(add(here, scale(unit(cross(u, v)), 0.01))).inflated(1e-4))).is_some()
            );
        }
    }
}

#[test]
fn derivatives_are_independent_only_if_none_are_parallel() {
    let slopes = |lean: f64| [[1.0, 0.0, 0.0], [1.0, lean, 0.0]].map(|slope| slope.map(|x| Interval::around(x, 0.01)));
    assert!(are_independent(slopes(0.05)) && are_independent(slopes(-0.05)));
    assert!(!are_independent(slopes(0.019)) && !are_independent(slopes(0.0)));
}

/// The region between v = u² and v = 9, whose control points are exact.
fn bowl() -> Trim {
    let parabola = Cubic([[-3.0, 9.0], [-1.0, -3.0], [1.0, -3.0], [3.0, 9.0]]);
    let domain = [[-4.0, 4.0], [-1.0, 10.0]];
    let loops = vec![vec![(parabola, true), (Cubic::line([3.0, 9.0], [-3.0, 9.0]), true)]];
    let plane = Elementary::new(ElementaryKind::Plane, Frame::default(), domain).unwrap();
    Region { loops, ..Region::empty(domain) }.trim(&plane.into(), 0.0)
}

#[test]
fn parity_is_right_beside_the_boundary_and_below_corners() {
    let trim = bowl();
    for u in (-14..=14).map(|k| f64::from(k) / 4.0) {
        for v in [-0.5, u * u - 1e-9, u * u + 1e-9, 9.0 - 1e-9, 9.5] {
            assert!(trim.contains([u, v]) == (u * u < v && v < 9.0), "{u} {v}");
        }
    }
}

#[test]
fn every_crossing_lies_in_a_short_run_even_without_a_width() {
    let trim = bowl();
    for height in [1e-12, 1e-6, 0.1, 2.0, 8.9] {
        let line = NurbsCurve::planar(1, vec![-4.0, -4.0, 4.0, 4.0], vec![[-4.0, height], [4.0, height]], None);
        let runs = trim.approach(&line.unwrap(), 0.0).runs;
        for root in [-height.sqrt(), height.sqrt()] {
            assert!(runs.iter().any(|run| run[0] < root && root < run[1]), "{height}: {runs:?}");
        }
        assert!(runs.iter().all(|run| run[1] - run[0] < 1e-4));
    }
}

#[test]
fn a_curve_within_the_band_is_one_run_between_its_corners() {
    let lowered = NurbsCurve::planar_bezier(vec![[-4.0, 16.0 - 4e-5], [0.0, -16.0 - 4e-5], [4.0, 16.0 - 4e-5]], None);
    let approach = bowl().approach(&lowered.unwrap(), 1e-4);
    assert_eq!((approach.runs.len(), approach.corners.len()), (1, 2));
    assert!((approach.corners[0] - 0.125).abs() < 1e-5 && (approach.corners[1] - 0.875).abs() < 1e-5);
}

/// The first coordinate at `t`, by de Boor's algorithm in fractions.
fn exact_point(curve: &NurbsCurve, t: f64) -> Exact {
    let (degree, knots) = (curve.degree(), curve.knots());
    let first = knots[degree + 1..curve.control_points().len()].partition_point(|&knot| knot < t);
    let weight = |i: usize| exact(curve.weights().map_or(1.0, |weights| weights[i]));
    let mut net: Vec<_> =
        (first..=first + degree).map(|i| [exact(curve.control_points()[i][0]) * weight(i), weight(i)]).collect();
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            let (low, high) = (exact(knots[first + i]), exact(knots[first + i + degree + 1 - level]));
            let share = (exact(t) - &low) / (high - low);
            net[i] = [0, 1].map(|k| &net[i - 1][k] + (&net[i][k] - &net[i - 1][k]) * &share);
        }
    }
    &net[degree][0] / &net[degree][1]
}

#[test]
fn a_part_is_within_its_bound_of_the_curve() {
    let knots = vec![-1.0, -0.7, 0.0, 0.1, 0.3, 0.3, 0.9, 1.0, 1.3, 2.0, 2.1];
    let points: Vec<_> = (0..7).map(|i| [1e3 + f64::from(i * i % 5) / 3.0, 0.0, 0.0]).collect();
    for weights in [None, Some(vec![1.0, 0.3, 7.0, 1.1, 0.02, 1.0, 3.0])] {
        let curve = NurbsCurve::new(3, knots.clone(), points.clone(), weights).unwrap();
        for range @ [from, to] in [[0.1, 1.0], [0.17, 0.21], [0.3, 0.9], [0.2, 0.95]] {
            let part = curve.part(range).unwrap();
            assert_eq!(part.domain(), range);
            for t in [from, (from + to) / 2.0, to] {
                let error = (exact_point(&part, t) - exact_point(&curve, t)).abs();
                assert!(error <= exact(curve.part_error()[0].get()), "{range:?} at {t}");
            }
        }
        let x = super::arc::bezier(&curve, 2)[3].0[0];
        assert!((exact(x) - exact_point(&curve, 0.9)).abs() < exact(1e-11));
    }
}

/// A point of a cubic, by the Bernstein polynomials.
fn on_cubic<const N: usize>(points: [[f64; N]; 4], t: f64) -> [Exact; N] {
    let basis =
        |i: usize| exact([1.0, 3.0, 3.0, 1.0][i]) * exact(t).pow(i as i32) * (exact(1.0) - exact(t)).pow(3 - i as i32);
    from_fn(|k| (0..4).map(|i| basis(i) * exact(points[i][k])).sum())
}

#[test]
fn hulls_and_clear_stretches_allow_for_the_rounding_of_the_boundary() {
    let trim = bowl();
    let mut random = Random(3);
    for _ in 0..200 {
        // A polygon round a box of a few roundings still holds the exact point of the boundary in it.
        let t = random.next();
        let [u, v] = on_cubic(trim.pieces[0].cubic.0, t);
        let at = trim.pieces[0].cubic.at(t);
        let cell = at.map(|x| [x - 1e-14, x + 1e-14]);
        let polygon = trim.polygon(cell, &trim.share_of(cell));
        let is_left = |(a, b): (&Uv, &Uv)| {
            (exact(b[0]) - exact(a[0])) * (&v - exact(a[1])) >= (exact(b[1]) - exact(a[1])) * (&u - exact(a[0]))
        };
        assert!(!polygon.is_empty() && polygon.iter().zip(polygon.iter().cycle().skip(1)).all(is_left), "{t}");

        let (height, slope) = (8.0 * random.next(), 0.1 * random.next());
        let line = NurbsCurve::planar_bezier(vec![[-4.0, height - slope], [4.0, height + slope]], None).unwrap();
        for clear in trim.approach(&line, 0.0).clear.into_iter().flatten() {
            for t in clear.range().map(exact) {
                let [u, v] = [0, 1].map(|k| {
                    let [from, to] = [0, 1].map(|i| exact(line.control_points()[i][k]));
                    &from + (to - &from) * &t
                });
                assert_eq!(clear.is_inside(), &u * &u < v);
            }
        }
    }
}

#[test]
fn tiles_and_strays_hold_the_exact_surface_far_from_the_origin() {
    let mut random = certisect_exact::Random(4);
    for (degree, rational) in [([1, 1], false), ([3, 2], false), ([2, 2], true)].repeat(4) {
        let nurbs = random.nurbs(degree, false, rational, |point| point + V4::splat(1e7));
        let face = Face::new("", nurbs.clone().into());
        let (patchwork, trim) = (face.member.patchwork().unwrap(), face.member.trim.as_ref().unwrap());
        let at = [0, 1].map(|_| 0.4 + 0.25 * random.signed());
        let point = nurbs_point(&nurbs, &at.map(exact));
        let mut tiling = Tiling::new(patchwork, trim, 0.0, 0.0);
        let mut index = tiling.root().unwrap();
        for depth in 0..64 {
            let tile = &tiling.tiles[index];
            for k in 0..3 {
                let offsets = || tile.whole.iter().map(|corner| exact(corner[k]) - &point[k]);
                assert!(
                    offsets().min().unwrap() <= exact(tile.error[k])
                        && offsets().max().unwrap() >= exact(-tile.error[k])
                );
            }
            let halves = tiling.halves(index, depth % 2).into_iter().flatten();
            index = { halves }.find(|&half| meet(&tiling.tiles[half].cell, &at.map(|x| [x; 2]))).unwrap();
        }
        for length in [0.04, 1e-7] {
            let on = Cubic::line(at, add(at, [length; 2]));
            let net = interpolate([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| nurbs.point_at(on.at(t))));
            let bound = stray(&face.member, Some(on), net, 1e-6).unwrap().get();
            for t in [0.0, 0.125, 0.5, 1.0] {
                assert!(are_within(&nurbs_point(&nurbs, &on_cubic(on.0, t)), &on_cubic(net, t), bound));
            }
        }
    }
}

#[test]
fn only_points_of_a_face_bound_the_distance_to_it() {
    let face = ring(Elementary::new(ElementaryKind::Plane, Frame::default(), [[0.0, 1.0]; 2]).unwrap().into());
    let trim = face.member.trim.as_ref().unwrap();
    // In the hole, 0.003 from its rim and 0.004 above it.
    let (at, position) = ([0.5 + 0.147 * 0.6, 0.5 + 0.147 * 0.8], [0.5 + 0.147 * 0.6, 0.5 + 0.147 * 0.8, 0.004]);
    let feet = [at, [0.5 + 0.1500002 * 0.6, 0.5 + 0.1500002 * 0.8]];
    assert!((distance_to_face(&face.member, &feet, position, 0.0).get() - 0.005).abs() < 1e-6);
    assert!(distance_to_face(&face.member, &[at], position, 0.0).get() > 0.005);
    let beside = [0.5 + 0.1499 * 0.6, 0.5 + 0.1499 * 0.8];
    let bound = distance_to_face(&face.member, &trim.feet(beside, 1e-3), [beside[0], beside[1], 0.0], 0.0);
    assert!((bound.get() - 1e-4).abs() < 1e-6, "{bound:?}");
}
