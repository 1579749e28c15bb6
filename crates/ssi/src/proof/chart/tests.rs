use std::array::from_fn;

use certisect_exact::{Exact, Polynomial, Random, are_within, assert_within, exact, form, rounded};
use certisect_interval::counted::{Rows, V4};
use certisect_space::{Aabb, Region};
use certisect_taylor::Bivariate;
use num_traits::Signed;

use super::rise;
use crate::guess::newton::dual_basis;
use crate::proof::chart::{Chart, Request};
use crate::proof::slices::Window;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::{Scene, Shape};

/// Compares a chart with the true lifts and gap function at a corner. False if there is no chart.
fn check(scene: &Scene, centre: V4, dependent: [usize; 2], (radius, order): (f64, usize), corner: [f64; 2]) -> bool {
    let system = scene.system();
    let (piece, holding) = (system.locate(centre), Aabb::around(centre, V4::ZERO));
    let request = Request { piece, dependent, centre, radius: [radius; 2], holding, order };
    let Some(chart) = Chart::new(&system, &request, &mut Workspace::default()) else { return false };
    let (_, jet) = system.project(piece, centre, dependent);
    let [first, second, normal] = dual_basis(jet.columns[dependent[0]], jet.columns[dependent[1]]);
    let normal = normal * Rows::new([normal; 4]).lengths(jet.scale)[0].recip();
    let forms = Rows::new([first, second, normal, V4::ZERO]);

    let (mut x, at) = (chart.point(corner).0.map(exact), corner.map(exact));
    (0..2).for_each(|k| x[chart.free[k]] = exact(chart.region.centre[chart.free[k]]) + exact(radius) * &at[k]);
    let x = scene.refined(x, |residual| {
        let columns = system.jet_on(piece, chart.point(corner), false).columns;
        let [[a, c], [b, d]] = dependent.map(|axis| forms.apply(columns[axis]).half(0));
        let [p, q] = rounded(&[0, 1].map(|lane| form(&forms, lane, residual))).half(0);
        (V4::unit(dependent[0]) * (b * q - d * p) + V4::unit(dependent[1]) * (c * p - a * q)) * (a * d - b * c).recip()
    });
    for (lift, axis) in chart.lifts.iter().zip(dependent) {
        let offset = &x[axis] - exact(chart.region.centre[axis]);
        assert_within(&offset - Polynomial::of(lift).at([&at[0], &at[1]]), chart.lift_errors()[axis] + 1e-29);
        assert_within(offset, chart.region.radius[axis]);
    }
    let height = form(&forms, 2, &scene.equations(&x));
    assert_within(&height - Polynomial::of(&chart.gap).at([&at[0], &at[1]]), chart.gap.error() + 1e-29);
    if let [a, b] = &scene.positions(&x)[..] {
        let height = rounded(&[height.abs()])[0].next_up();
        assert!(are_within(a, b, chart.separation(&system, Aabb::EVERYTHING, height).get() + 1e-29));
    }
    true
}

#[test]
fn charts_hold_the_exact_lifts_and_gap_function() {
    let mut random = Random(1);
    let [_, on_field, fields] = Scene::crossings(&mut random).try_into().ok().unwrap();
    let place = |p: V4| V4::spatial([p[0] + 0.2 * p[1], p[1], 0.3 * p[2] + 0.1 * p[0]]);
    let [a, b] = [true, false].map(|rational| Shape::nurbs(random.nurbs([2, 1], false, rational, place)));
    let cases = [
        (Scene(a, b), V4([0.5; 4]), vec![[2, 3], [0, 1]]),
        (on_field.0, V4([0.5, 0.5, 0.0, 0.0]), vec![[2, 3]]),
        (fields.0, fields.1, vec![[0, 3], [2, 3]]),
    ];
    for (scene, centre, choices) in cases {
        for dependent in choices {
            for size in [(0.015625, 3), (1e-3, 6), (1e-3, 11), (1e-10, 6)] {
                let corner = from_fn(|_| random.pick(&[-1.0, 1.0]));
                assert!(check(&scene, centre, dependent, size, corner), "{dependent:?} {size:?}");
            }
        }
    }
}

#[test]
fn bounds_hold_where_every_neglected_term_has_one_sign() {
    // The lifts have positive coefficients, so the bounds are nearly attained at (1, 1). Further out there is a fold.
    let maps: [fn(f64, f64) -> [f64; 3]; 3] =
        [|s, t| [s - s * s, t, s * s], |s, t| [s - t * t, t - t * t, t * t], |s, t| [s - s * s, t - s * s, s * s]];
    for map in maps {
        let scene = Scene(Shape::quadratic(|u, v| [u, v, 0.0]), Shape::quadratic(map));
        for order in [3, 6] {
            let exists =
                [0.01, 0.05, 0.1, 0.26].map(|radius| check(&scene, V4::ZERO, [2, 3], (radius, order), [1.0; 2]));
            assert_eq!(exists, [true, true, true, false]);
        }
    }
}

#[test]
fn nothing_contracts_across_a_fold() {
    let scene = Scene(Shape::quadratic(|u, v| [u, v, 0.0]), Shape::quadratic(|s, t| [s - s * s, t - t * t, 0.0]));
    let holding = Aabb::around(V4::ZERO, V4::ZERO);
    let request = Request { piece: [0; 4], dependent: [2, 3], centre: V4::ZERO, radius: [0.01; 2], holding, order: 3 };
    let forms = [-V4::unit(0), -V4::unit(1), V4::unit(2)];
    for (reach, contracts) in [([0.3, 0.3], true), ([0.3, 0.51], false), ([0.9, 0.9], false)] {
        let region = Region { centre: V4::ZERO, radius: V4([0.01, 0.01, reach[0], reach[1]]) };
        let found = Chart::contraction(&scene.system(), &request, &region, forms, &mut Workspace::default());
        assert_eq!(found.is_some(), contracts);
    }
}

#[test]
fn the_rise_holds_for_nearly_parallel_columns() {
    let mut random = Random(2);
    for shear in [1.0, 1e-6, 1e-12].repeat(4) {
        let column = random.vector().truncated();
        let forms = dual_basis(column, column + random.vector().truncated() * shear);
        let [a, b, normal] = forms.map(|form| form.xyz().map(exact));
        let direction: [Exact; 3] = from_fn(|k| &a[(k + 1) % 3] * &b[(k + 2) % 3] - &a[(k + 2) % 3] * &b[(k + 1) % 3]);
        let height: Exact = (0..3).map(|k| &direction[k] * &normal[k]).sum();
        (0..3).for_each(|k| assert_within(&direction[k] / &height, rise(forms)[k]));
    }
}

#[test]
fn depths_and_levels_hold_the_exact_walls() {
    let (mut random, mut chart) = (Random(3), Scene::over_level(0.0, |_, _| 0.0).chart(V4::splat(0.01)));
    for value in [0; 8].map(|_| 0.3 + 0.1 * random.signed()) {
        // The lift cancels the wall's distance from the centre, all but its rounding.
        chart.lifts[0] = Bivariate::constant(value - chart.region.centre[2], 3);
        let lever = Polynomial::term([0, 0], chart.region.centre[2]).plus(-1.0, &Polynomial::term([0, 0], value));
        lever.plus(1.0, &Polynomial::of(&chart.lifts[0])).assert_in(&chart.depth_within(4, value).unwrap());

        let (window, _) = Window::around(&chart, [0.0, 0.6], [0.1; 2], 1, 2.0).unwrap();
        let in_chart = (exact(value) - exact(chart.region.centre[1])) / exact(chart.region.radius[1]);
        let level = window.level(value);
        assert_within((in_chart - exact(0.6)) / exact(window.radius[1]) - exact(level.head()), level.error());
    }
}
