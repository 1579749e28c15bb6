use std::array::from_fn;

use certisect_enclosure::Field;
use certisect_exact::{Exact, Random, assert_holds, assert_within, exact, form, nurbs_point};
use certisect_expr::Expr;
use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};
use num_traits::{Signed, ToPrimitive};

use crate::guess::newton::Pivot;
use crate::proof::line::{Analysis, NoLoop, ThickLine};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::sheet_of;
use crate::proof::system::{Pair, System};

/// Checks the inequalities behind the thick line and the no-loop test, which hold at every point and not only at
/// solutions, on boxes about the solution near `guess`.
fn check(pair: Pair, equations: &dyn Fn(&[Exact]) -> [Exact; 3], guess: V4, random: &mut Random) {
    let (system, mut work) = (System::new(pair, Aabb::around(V4::ZERO, V4::ONE), false), Workspace::default());
    let lead = system.jet(guess, false).pivot().lead;
    let (solution, _) = system.correct(None, guess, V4::unit(lead), 1e-15).unwrap();
    let (jet, value) = (system.jet(solution, true), equations(&solution.0.map(exact)));
    (0..3).for_each(|k| assert_within(exact(jet.value[k]) - &value[k], jet.noise[k]));

    for size in [0.015625, 1e-5, 1e-12] {
        let region = Region { centre: solution + random.vector() * (0.1 * size), radius: V4::splat(size) };
        let affine = system.linearise(&region, None, &mut work).unwrap();
        // A poor preconditioner must do no harm.
        let wedge = Pivot::wedge(&affine.columns) * if size == 1e-5 { 1.125 } else { 1.0 };
        let pivot = Pivot::new(&affine.columns, wedge, lead);
        let analysis = Analysis::new(&system, region, &affine, pivot, 0.0, &work).unwrap();
        let (line, contraction) = (analysis.line, analysis.no_loop().unwrap());
        assert!(!analysis.separated && line.visible(V4::ZERO).is_ok());

        let along = random.coordinate();
        let points = [0, 1, 2].map(|_| V4::from_fn(|k| if k == lead { along } else { random.coordinate() }));
        let images = points.map(|unit| {
            let value = equations(&from_fn::<_, 4, _>(|k| exact(region.centre[k]) + exact(size) * exact(unit[k])));
            [0, 1, 2, 3].map(|lane| form(&analysis.rows, lane, &value))
        });
        for (a, b) in [(0, 1), (1, 2), (2, 0)] {
            let residual = V4::from_fn(|k| (&images[a][k] - &images[b][k]).abs().to_f64().unwrap());
            assert!((points[a] - points[b]).abs().at_most(contraction.amplify(residual)));
            for k in (0..4).filter(|&k| k != lead) {
                let on_line = exact(line.centre[k]) + exact(line.slope[k]) * exact(along);
                assert_within(exact(points[a][k]) - &images[a][k] - on_line, line.width[k]);
            }
        }
    }
}

fn field(text: &str) -> Field {
    Field::new(&Expr::parse(text, &["x", "y", "z"]).unwrap())
}

fn bowl(p: &[Exact]) -> Exact {
    &p[0] + &p[2] * &p[2] / exact(3.0) + &p[1] * &p[1] - exact(0.625)
}

const BOWL: &str = "x + z^2/3 + y^2 - 0.625";

#[test]
fn two_parametric_surfaces() {
    let mut random = Random(1);
    for (degree, rational, offset) in [([1, 1], false, 0.0), ([2, 1], true, 0.0), ([2, 2], false, 10.0)] {
        let floor = random.nurbs(degree, false, rational, |p| p + V4::splat(offset));
        let wall =
            random.nurbs(degree, false, false, |p| V4::spatial([p[0], p[2] + 0.6, p[1] - 0.6]) + V4::splat(offset));
        let [a, b] = [&floor, &wall].map(|nurbs| sheet_of(nurbs.clone()));
        let equations = |x: &[Exact]| {
            let (p, q) = (nurbs_point(&floor, &x[..2]), nurbs_point(&wall, &x[2..]));
            from_fn(|k| &p[k] - &q[k])
        };
        check(Pair::Sheets(&a, &b), &equations, V4([0.3, 0.45, 0.3, 0.45]), &mut random);
    }
}

#[test]
fn a_parametric_and_an_implicit_surface() {
    let mut random = Random(2);
    for rational in [false, true] {
        let floor = random.nurbs([2, 1], false, rational, |p| p);
        let sheet = sheet_of(floor.clone());
        let equations = |x: &[Exact]| [bowl(&nurbs_point(&floor, &x[..2])), x[2].clone(), x[3].clone()];
        check(Pair::SheetAndField(&sheet, &field(BOWL)), &equations, V4([0.35, 0.3, 0.0, 0.0]), &mut random);
    }
}

#[test]
fn two_implicit_surfaces() {
    let (f, g, mut random) = (field(BOWL), field("z - x*y"), Random(3));
    for y in [-0.3, 0.1, 0.4] {
        let equations = |x: &[Exact]| [bowl(x), &x[2] - &x[0] * &x[1], x[3].clone()];
        check(Pair::Fields(&f, &g), &equations, V4([0.5, y, 0.0, 0.0]), &mut random);
    }
}

#[test]
fn a_box_about_a_loop_has_no_contraction() {
    let (f, g, mut work) = (field("z - x^2 - y^2 + 0.0001"), field("z"), Workspace::default());
    let system = System::new(Pair::Fields(&f, &g), Aabb::around(V4::ZERO, V4::ONE), false);
    let region = Region { centre: V4([0.08, 0.01, 0.0, 0.0]), radius: V4([0.1, 0.03, 0.1, 1.0]) };
    let affine = system.linearise(&region, None, &mut work).unwrap();
    for lead in 0..2 {
        let pivot = Pivot::new(&affine.columns, Pivot::wedge(&affine.columns), lead);
        let analysis = Analysis::new(&system, region, &affine, pivot, 0.0, &work).unwrap();
        assert!(analysis.no_loop().is_none() && !analysis.separated);
    }
}

#[test]
fn the_gain_bounds_the_neumann_series() {
    let (mut random, mut accepted) = (Random(4), 0);
    for _ in 0..200 {
        let size = random.pick(&[0.1, 0.6, 1.0, 3.0]);
        let deviation: [V4; 4] = from_fn(|k| random.vector().abs().truncated() * if k < 3 { size } else { 0.0 });
        let Some(contraction) = NoLoop::of(&deviation, 3) else { continue };
        accepted += 1;
        // A positive vector with v ≥ r + M v bounds every partial sum of the series.
        let bound = contraction.amplify(V4::ONE);
        for row in 0..3 {
            let image: Exact = (0..3).map(|k| exact(deviation[k][row]) * exact(bound[k])).sum();
            assert_within(image + exact(1.0), bound[row]);
        }
    }
    assert!((50..150).contains(&accepted));
}

#[test]
fn the_visible_hull_holds_every_point_of_the_line_in_the_box() {
    let (mut random, mut inside) = (Random(5), 0);
    for _ in 0..600 {
        let region = Region { centre: random.vector(), radius: random.vector().abs() };
        let [mut centre, mut slope, mut width] = [1.2, 1.5, 0.4].map(|size| random.vector() * size);
        (centre[0], slope[0], width[0]) = (0.0, 1.0, 0.0);
        let (line, along) = (ThickLine { region, lead: 0, centre, slope, width: width.abs() }, random.coordinate());
        let unit = [0, 1, 2, 3].map(|k| exact(centre[k]) + exact(slope[k]) * exact(along) + exact(width[k]));
        if unit.iter().all(|coordinate| coordinate.abs() <= exact(1.0)) {
            inside += 1;
            let [from, to] = line.visible(V4::ZERO).unwrap();
            assert!(from <= along && along <= to);
            for k in 0..4 {
                let point = exact(region.centre[k]) + exact(region.radius[k]) * &unit[k];
                assert_holds(line.hull([from, to], V4::ZERO), k, &point);
            }
        }
    }
    assert!(inside > 50);
}
