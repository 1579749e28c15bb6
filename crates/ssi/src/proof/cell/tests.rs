use certisect_exact::{Random, are_within, assert_holds, exact};
use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};

use crate::proof::cell::{Cell, side_by_side};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::{Scene, Shape};

fn cell(centre: V4, radius: f64) -> Cell {
    Cell { bounds: Aabb::around(centre, V4::splat(radius)), piece: [0; 4] }
}

#[test]
fn a_solution_on_the_side_of_a_cell_is_kept() {
    let scene = Scene(Shape::quadratic(|u, v| [u + 0.25 * u * u, v, 0.0]), Shape::level(0.0));
    let (system, mut work, mut random) = (scene.system(), Workspace::default(), Random(1));
    for size in [0.125, 2f64.powi(-20), 2f64.powi(-45)].repeat(8) {
        let [u, v] = [0; 2].map(|_| 0.5 * random.coordinate());
        let (x, radius) = (V4([u, v, u + 0.25 * u * u, v]), V4([1.0, 1.0, 4.0, 4.0]) * size);
        let region = Region { centre: x + V4::from_fn(|_| random.pick(&[-size, size])), radius };
        let affine = system.linearise(&region, Some([0; 4]), &mut work).unwrap();
        let kept = side_by_side(&system, &affine, region, 0.0, &work).unwrap();
        (0..4).for_each(|k| assert_holds(kept, k, &exact(x[k])));
        assert!(kept.hi[3] - kept.lo[3] < 3.0 * size);
        assert!(cell(region.centre, size).exclude_plainly(&system, 0.0, &mut work).is_ok());
    }
    assert!(cell(V4([0.0, 0.0, 0.5, 0.0]), 0.1).exclude_plainly(&system, 0.0, &mut work).is_err());
}

#[test]
fn the_two_sides_of_a_fold_are_not_trivial() {
    let fold = || Shape::quadratic(|u, v| [u * u, v, 0.0]);
    let (scene, mut work) = (Scene(fold(), fold()), Workspace::default());
    for (u, s, is_trivial) in [(-0.01, 0.01, false), (-0.3, 0.3, false), (0.3, 0.31, true), (0.3, -0.3, true)] {
        assert_eq!(
            cell(V4([u, 0.0, s, 0.0]), 0.02).exclude_trivial(&scene.system(), 0.0, &mut work).is_err(),
            is_trivial
        );
    }
}

#[test]
fn all_of_a_cell_at_a_pole_is_within_the_radius() {
    let fan = || Shape::quadratic(|u, v| [1.0 + u, 0.125 * (1.0 + u) * v, 0.0]);
    let (scene, cell) = (Scene(fan(), fan()), cell(V4([-0.99, 0.0, -0.99, 0.0]), 0.01));
    let (mut system, corner) = (scene.system(), &scene.positions(&cell.bounds.hi.0.map(exact))[0]);
    system.is_self = true;
    for radius in [0.005, 0.019, 0.03] {
        assert_eq!(cell.exclude_pole(&system, radius).is_err(), are_within(corner, &V4::ZERO.0.map(exact), radius));
    }
}
