use certisect_enclosure::Field;
use certisect_exact::{Random, assert_holds, exact, nurbs_point};
use certisect_expr::Expr;
use certisect_geometry::NurbsSurface;
use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};

use crate::proof::system::enclose::Workspace;
use crate::proof::system::scene::sheet_of;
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
    assert!(system.is_injective([0.3, 0.0], [0.28, 0.5], &mut work));
    assert!(!system.is_injective([0.3, 0.0], [0.31, 0.5], &mut work));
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
