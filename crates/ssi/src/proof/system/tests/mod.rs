pub(crate) mod scene;

use certisect_enclosure::Field;
use certisect_exact::{Random, assert_holds, assert_within, exact, form, nurbs_point};
use certisect_expr::Expr;
use certisect_geometry::NurbsSurface;
use certisect_interval::counted::{Rows, V4};
use certisect_space::{Aabb, Region};
use certisect_taylor::Univariate;

use crate::proof::system::compose::{Composition, Station};
use crate::proof::system::enclose::{Affine, Workspace};
use crate::proof::system::tests::scene::{Scene, Shape, sheet_of, tube_period};
use crate::proof::system::{Pair, System};

#[test]
fn an_image_holds_the_surface_and_bounds_its_speeds() {
    let (mut random, mut work) = (Random(1), Workspace::default());
    for size in [0.125, 1e-6, 1e-17].repeat(3) {
        let nurbs = random.nurbs([2, 1], true, true, |point| point + V4::splat(5.0));
        let sheet = sheet_of(nurbs.clone());
        let system = System::new(Pair::Sheets(&sheet, &sheet), Aabb::EVERYTHING, false);
        let region = Region { centre: V4([0.3, 0.5, 0.5, 0.5]), radius: V4::splat(size) };
        let (bounds, speeds) = system.image(&region, None, &mut work).unwrap();
        let v = exact(0.5) + exact(size * random.coordinate());
        let [a, b] = [1.0, 0.5].map(|unit| nurbs_point(&nurbs, &[exact(0.3) - exact(size * unit), v.clone()]));
        (0..3).for_each(|k| assert_holds(bounds, k, &a[k]));
        let square = (0..3).fold(exact(0.0), |sum, k| sum + (&a[k] - &b[k]).pow(2));
        assert!(square <= (exact(speeds[0]) * exact(0.5 * size)).pow(2));
    }
}

#[test]
fn a_fold_is_not_one_to_one() {
    // (u², v, 0)
    let points = [1.0, -1.0, 1.0].map(|x| vec![[x, -1.0, 0.0], [x, 1.0, 0.0]]).to_vec();
    let knots = [vec![-1.0, -1.0, -1.0, 1.0, 1.0, 1.0], vec![-1.0, -1.0, 1.0, 1.0]];
    let sheet = sheet_of(NurbsSurface::new([2, 1], knots, points, None).unwrap());
    let (system, mut work) = (System::new(Pair::Sheets(&sheet, &sheet), Aabb::EVERYTHING, true), Workspace::default());
    assert!(system.has_no_loop(None, ([0.3, 0.0], [0.28, 0.5]), 0.0, &mut work));
    assert!(!system.has_no_loop(None, ([0.3, 0.0], [0.31, 0.5]), 0.0, &mut work));
}

#[test]
fn the_distance_to_an_implicit_surface_is_not_underestimated() {
    let at = |x: f64| Aabb::around(V4::spatial([x, 0.0, 0.0]), V4::ZERO);
    let field = |text: &str| Field::new(&Expr::parse(text, &["x", "y", "z"]).unwrap());
    let distance = field("x^2 + y^2 + z^2 - 1").distance(at(1.0625), 0.128_906_25);
    assert!((0.0625..0.125).contains(&distance));
    assert_eq!(field("x^2 + 1").distance(at(0.5), 1.25), f64::INFINITY);
    // The square of this slope overflows.
    assert!(field("1e200 * x").distance(at(1e-3), 1e197) >= 1e-3);
}

#[test]
fn a_jet_holds_the_exact_equations() {
    // Near 0.61 the first height is all rounding, and so is the last digit of the second.
    let (cancelling, far) = (|| Shape::quadratic(|u, v| [u, v, 1e6 * v * (u - 0.61) / 3.0]), Shape::level(1e6));
    let (tilted, mut random) = (Shape::quadratic(|u, v| [u, v, 0.3 * u]), Random(2));
    for scene in [Scene(cancelling(), Shape::level(0.0)), Scene(Shape::level(0.0), cancelling()), Scene(tilted, far)] {
        for x in [0; 4].map(|_| V4::splat(0.61) + random.vector() * 1e-12) {
            let (jet, truth) = (scene.system().jet(x, true), scene.equations(&x.0.map(exact)));
            assert_within(&truth[2] - exact(jet.value[2]), jet.noise[2]);
        }
    }
}

#[test]
fn a_jet_allows_for_the_rounding_of_a_period() {
    // The last piece is a million times faster than the others.
    let (scene, mut random) =
        (Scene(Shape::tube(0.7 - 1e-6, 0.0), Shape::quadratic(|s, t| [s, t, 1e6 * s * (s - 0.61) / 3.0])), Random(3));
    for u in [0.1 - 5e-7, 0.3].repeat(4) {
        let x = V4([u, 0.5, 0.61, 0.0]) + random.vector() * 1e-12;
        let (jet, mut inside) = (scene.system().jet(x, true), x.0.map(exact));
        inside[0] += tube_period() * exact(f64::from(u < 0.1));
        let truth = scene.equations(&inside);
        (0..3).for_each(|k| assert_within(&truth[k] - exact(jet.value[k]), jet.noise[k]));
    }
}

#[test]
fn either_side_of_a_weld_stands_for_the_other() {
    let (tube, plane) = (|| Shape::tube(0.5, 1e-6), || Shape::level(1.0));
    for (scene, u) in [(Scene(tube(), plane()), 0), (Scene(plane(), tube()), 2)] {
        let (system, x) = (scene.system(), V4::unit(u) * 0.1 + V4::unit(u + 1) + V4::unit(2 - u));
        let (jet, mut across) = (system.jet(x, true), x.0.map(exact));
        across[u] += tube_period();
        assert_within(&scene.equations(&across)[2] - exact(jet.value[2]), jet.noise[2]);
    }
}

#[test]
fn two_implicit_surfaces_are_as_far_apart_as_both_are_from_a_point() {
    let [f, g] = ["z - 0.25", "z + 0.5"].map(|text| Field::new(&Expr::parse(text, &["x", "y", "z"]).unwrap()));
    let system = System::new(Pair::Fields(&f, &g), Aabb::around(V4::ZERO, V4::ONE), false);
    let apart = system.separation(Aabb::around(V4::ZERO, V4::ZERO), V4::spatial([0.25, 0.5, 0.0]));
    assert!((0.75..2.0).contains(&apart.get()));
}

#[test]
fn pieces_are_not_apart_if_a_weld_may_bring_them_together() {
    // Only a sheet of many pieces keeps their boxes.
    let knots = [vec![0.0], (0..20).map(f64::from).collect(), vec![19.0]].concat();
    let [low, high] = [0.0, 1e-6].map(|z| {
        let points = (0..20).map(|i| (0..20).map(|j| [f64::from(i), f64::from(j), z]).collect()).collect();
        sheet_of(NurbsSurface::new([1, 1], [knots.clone(), knots.clone()], points, None).unwrap())
    });
    let mut system = System::new(Pair::Sheets(&low, &high), Aabb::EVERYTHING, false);
    for (weld, gap) in [(0.0, 0.0), (1e-6, 0.0), (0.0, 1e-6), (4e-7, 4e-7)] {
        system.weld = weld;
        assert_eq!(system.are_apart([0; 4], gap), exact(weld) + exact(gap) < exact(1e-6));
    }
}

#[test]
fn remainders_and_positions_leave_room_for_their_own_rounding() {
    let mut random = Random(4);
    let scene = Scene::crossings(&mut random).remove(2).0;
    for k in 0..5 {
        // The value or one column is all of the affine map.
        let (vector, rows) = (random.vector().truncated(), Rows::new([0; 4].map(|_| random.vector())));
        let [a, b, c, d, value] = [0, 1, 2, 3, 4].map(|own| vector * f64::from(own == k));
        let affine = Affine { value, columns: [a, b, c, d], lengths: V4::ONE, scale: V4::ONE };
        let remainder = scene.system().remainder(&affine, &rows, &Workspace::default());
        let miss = form(&rows, 0, &vector.xyz().map(exact)) - exact(rows.apply(vector)[0]);
        assert_within(miss, remainder.value[0].min(remainder.slopes.get(k).unwrap_or(&remainder.value)[0]));
    }
    // The offset cancels the distance to the anchor, all but its rounding.
    let station = Station { piece: [0; 4], centre: V4::splat(0.1), anchor: V4::splat(0.7), precise: true };
    let mut composition = Composition::new();
    scene.system().compose_position(&station, 0, &[0; 4].map(|_| Univariate::constant(0.7 - 0.1, 0)), &mut composition);
    let x = &composition.positions[0][0];
    assert_within(exact(0.1) + exact(0.7 - 0.1) - exact(0.7) - exact(x.head()), x.error());
}
