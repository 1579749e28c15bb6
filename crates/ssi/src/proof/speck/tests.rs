use certisect_exact::{Random, are_within, bezier_point, exact};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::proof::assembly_tests::span;
use crate::proof::cell::Cell;
use crate::proof::speck::{Content, Speck, Spot};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::{Scene, Shape};

#[test]
fn specks_and_spots_hold_the_exact_surfaces() {
    // Near u = 0.61 the height is all rounding.
    let scene = Scene(Shape::quadratic(|u, v| [u, v, 1e6 * u * (u - 0.61) / 3.0]), Shape::level(0.0));
    let (system, mut work, mut random) = (scene.system(), Workspace::default(), Random(1));
    for v in [0; 8].map(|_| 0.5 * random.signed()) {
        let u = 0.61 + 1e-15 * random.signed();
        let x = V4([u, v, u, v]);
        let (spot, points) = (Spot::at(&system, [0; 4], x, 1e-6, &mut work).unwrap(), scene.positions(&x.0.map(exact)));
        assert!(are_within(&points[0], &points[1], spot.gap.get()));
        assert!(points.iter().all(|point| are_within(point, &spot.position.0.map(exact), spot.radius.get())));

        let cell = Cell { bounds: Aabb::around(x, V4::splat(random.pick(&[0.0, 0.1]))), piece: [0; 4] };
        let speck = Speck::over(&system, cell, cell.bounds.lo, Content::Possible, &mut work).unwrap();
        let corner = &scene.positions(&cell.bounds.hi.0.map(exact))[0];
        assert!(are_within(corner, &V4::ZERO.0.map(exact), speck.farthest_from(V4::ZERO).get()));
        assert!(are_within(corner, &speck.position.0.map(exact), speck.radius.get()));
    }
}

#[test]
fn a_spot_on_a_span_holds_the_solutions_there() {
    for error in [0.0, 1e-3] {
        let span = span(V4::spatial([1e6, 0.1, 0.0]), V4::spatial([1e6 + 0.7, 0.3, 0.0]), 0.1, error);
        let (spot, mut solution) = (Spot::on(&span, 0.3, 0), bezier_point(&span.model.0, 0.3));
        solution[2] += exact(error);
        assert!(are_within(&solution, &spot.position.0.map(exact), spot.radius.get()));
    }
}
