use std::array::from_fn;

use certisect_expr::Expr;
use certisect_geometry::{Elementary, Frame, NurbsSurface, Surface};
use num_traits::Signed;

use crate::formula::FormulaPatch;
use crate::local::Local;
use crate::patch::Kind;
use crate::polynomial::{PolynomialPatch, Variable};
use crate::{Axis, Cover, Patch, Sheet};
use certisect_exact::{Exact, Polynomial, Random, assert_holds, assert_within, exact, form, nurbs_point};
use certisect_interval::counted::{Double, Rows, V4};
use certisect_space::Aabb;
use certisect_taylor::Univariate;

type Truth<'a> = &'a dyn Fn(&[Exact]) -> [Exact; 3];

fn check_jet(patch: &Patch, truth: Truth, at: [f64; 2]) {
    let (jet, point) = (patch.jet(at, true), truth(&at.map(exact)));
    for k in 0..3 {
        assert_within(exact(jet.origin[k]) + exact(jet.value[k]) - &point[k], jet.noise[k]);
    }
}

/// Returns the largest error.
fn check_composition(
    patch: &Patch,
    truth: Truth,
    centre: [f64; 2],
    reach: f64,
    precise: bool,
    random: &mut Random,
) -> f64 {
    let offsets = [0, 1].map(|_| random.series::<1, 20>(2, 0.5).scaled(0.5 * reach).as_guess(6));
    let (jet, mut position) = (patch.jet(centre, false), Univariate::zeros());
    let anchor = jet.origin + jet.value;
    patch.compose(centre, [&offsets[0], &offsets[1]], anchor, precise, &mut position);
    let t = exact(random.coordinate());
    let point = truth(&[0, 1].map(|k| exact(centre[k]) + Polynomial::of(&offsets[k]).on_axis(&t)));
    for k in 0..3 {
        assert_within(exact(anchor[k]) + Polynomial::of(&position[k]).on_axis(&t) - &point[k], position[k].error());
    }
    position.iter().map(|coordinate| coordinate.error()).fold(0.0, f64::max)
}

/// Checks the remainder's values, and its difference quotients next to a corner.
fn check_cover(cover: &Cover, truth: Truth, (centre, radius): ([f64; 2], [f64; 2]), random: &mut Random) {
    let rows = Rows::new([V4::unit(0), V4::unit(2), random.vector(), random.vector()]);
    let (spread, image) = (cover.spread(&rows), cover.image().0);
    let remainder = |unit: [f64; 2]| {
        let point = truth(&[0, 1].map(|k| exact(centre[k]) + exact(radius[k]) * exact(unit[k])));
        (0..3).for_each(|k| assert_holds(image, k, &point[k]));
        let slope = |k: usize, axis: usize| exact(cover.slopes[axis][k]) * exact(unit[axis]);
        let rest = from_fn(|k| &point[k] - exact(cover.origin[k]) - exact(cover.value[k]) - slope(k, 0) - slope(k, 1));
        [0, 1, 2, 3].map(|lane| form(&rows, lane, &rest))
    };
    let corner = [0, 1].map(|_| random.pick(&[-1.0, 1.0]));
    let (at_corner, inside) = (remainder(corner), remainder([0, 1].map(|_| random.pick(&[0.0, 0.5, -1.0]))));
    let beside = [[0.96875 * corner[0], corner[1]], [corner[0], 0.96875 * corner[1]]].map(remainder);
    for lane in 0..4 {
        assert_within(&at_corner[lane] - exact(spread.bias[lane]), spread.value[lane]);
        assert_within(&inside[lane] - exact(spread.bias[lane]), spread.value[lane]);
        for axis in 0..2 {
            assert_within((&at_corner[lane] - &beside[axis][lane]) * exact(32.0), spread.slopes[axis][lane]);
        }
    }
}

/// Checks that the noise of a polynomial expansion covers all that its terms leave out.
fn check_noise(patch: &Patch, truth: Truth, centre: [f64; 2], radius: [f64; 2]) {
    let mut local = Local::default();
    assert!(patch.expand(centre, radius, &mut local));
    let rest = |unit: [f64; 2]| {
        let (point, [x, y]) =
            (truth(&[0, 1].map(|k| exact(centre[k]) + exact(radius[k]) * exact(unit[k]))), unit.map(exact));
        let terms = local
            .terms
            .iter()
            .enumerate()
            .map(|(index, term)| ([index / local.columns, index % local.columns], exact(term[0])));
        let affine = exact(local.value[0]) + exact(local.slopes[0][0]) * &x + exact(local.slopes[1][0]) * &y;
        &point[0] - exact(local.origin[0]) - affine - Polynomial(terms.collect()).at([&x, &y])
    };
    let corner = rest([1.0; 2]);
    assert_within((&corner - rest([0.96875, 1.0])) * exact(32.0), local.noise[1][0]);
    assert_within((&corner - rest([1.0, 0.96875])) * exact(32.0), local.noise[2][0]);
    assert_within(corner, local.noise[0][0]);
}

fn check_sheet(sheet: &Sheet, truth: Truth, region: ([f64; 2], [f64; 2]), random: &mut Random) -> [bool; 2] {
    let mut cover = Cover::default();
    assert!(sheet.cover(None, region, &mut cover), "{region:?}");
    check_cover(&cover, truth, region, random);
    cover.straddles
}

#[test]
fn nurbs_pieces_hold_the_exact_surface() {
    let mut random = Random(1);
    for degree in [[1, 1], [2, 1], [3, 3], [1, 5], [11, 1]] {
        for rational in [false, degree[0] < 4] {
            let offset = random.pick(&[0.0, 1e3]);
            let nurbs = random.nurbs(degree, false, rational, |point| point + V4::splat(offset));
            let sheet = &Sheet::all_of(&nurbs.clone().into(), 0.0)[0];
            let truth = |at: &[Exact]| nurbs_point(&nurbs, at);
            // The second is outside the domain, where the errors grow.
            for at in [[0.6, 0.21], [-0.1 + 0.19 * f64::from(rational), 0.9 - 0.19 * f64::from(rational)]] {
                let patch = sheet.patch([0, 1].map(|k| sheet.axes[k].locate(at[k])));
                check_jet(patch, &truth, at);
                check_composition(patch, &truth, at, random.pick(&[1e-2, 1e-6]), false, &mut random);
            }
            let patch = sheet.patch([0, 1].map(|k| sheet.axes[k].locate(0.61)));
            assert!(check_composition(patch, &truth, [0.61; 2], 1e-20, true, &mut random) < 1e-24);
            check_composition(patch, &truth, [0.61; 2], 1e-7, true, &mut random);
        }
    }
}

#[test]
fn errors_allow_for_cancellation_and_for_leaving_the_piece() {
    // The height is a multiple of (u - 0.61)² up to rounding, so its computed slope there is all error.
    let rows = [(0.0, 0.61 * 0.61), (0.5, -0.61 * 0.39), (1.0, 0.39 * 0.39)];
    let points = rows.map(|(x, z)| vec![[x, 0.0, 0.7 * z], [x, 1.0, 0.7 * z]]).to_vec();
    let transposed = [0, 1].map(|j| points.iter().map(|row| row[j]).collect()).to_vec();
    let [long, short] = [3, 2].map(|count| [vec![0.0; count], vec![1.0; count]].concat());
    let by_u = NurbsSurface::new([2, 1], [long.clone(), short.clone()], points, None).unwrap();
    let by_v = NurbsSurface::new([1, 2], [short, long], transposed, None).unwrap();
    for (nurbs, centre) in [(by_u, [0.61, 0.5]), (by_v, [0.5, 0.61])] {
        let (sheet, mut random) = (&Sheet::all_of(&nurbs.clone().into(), 0.0)[0], Random(7));
        let truth = |at: &[Exact]| nurbs_point(&nurbs, at);
        for reach in [1e-7, 1e-8, 1e-9] {
            check_composition(sheet.patch([0, 0]), &truth, centre, reach, true, &mut random);
            check_jet(sheet.patch([0, 0]), &truth, [1e3 * random.signed(), 0.5]);
        }
    }
}

#[test]
fn a_point_allows_for_cancellation_in_its_weight() {
    // The numerator is exact, so all of the error is the weight's.
    let coefficients = [V4([1.0, 1.0, 1.0, 0.3]), V4::ZERO, V4::unit(3) * 0.7, V4::ZERO].map(Double::new);
    let variables = [Variable::new(1, [-0.75, 0.75]); 2];
    let kind = Kind::Polynomial(PolynomialPatch::new(variables, V4::ZERO, true, &coefficients, V4::ZERO));
    let patch = Patch::new(kind, [[-0.4, 0.75]; 2]);
    let truth = |at: &[Exact]| from_fn(|_| (exact(0.3) + exact(0.7) * exact(variables[0].scale) * &at[0]).recip());
    for distance in [1e-3, 1e-6, 1e-9] {
        check_jet(&patch, &truth, [distance - 0.3 / 0.7 / variables[0].scale, 0.1]);
    }
}

#[test]
fn a_piece_holds_every_surface_within_the_error_of_its_coefficients() {
    // The piece is (1 + u, 1 + v, 2) / 1, and a tenth is added to its numerator or taken from its weight.
    let coefficients = [V4([1.0, 1.0, 2.0, 1.0]), V4::unit(1), V4::unit(0), V4::ZERO].map(Double::new);
    let (variables, mut random, mut cover) = ([Variable::new(1, [-0.75, 0.75]); 2], Random(8), Cover::default());
    for error in [V4::ONE.truncated() * 0.1, V4::unit(3) * 0.1] {
        let kind = Kind::Polynomial(PolynomialPatch::new(variables, V4::ZERO, true, &coefficients, error));
        let (patch, region) = (Patch::new(kind, [[-0.75, 0.75]; 2]), ([0.0; 2], [0.75; 2]));
        for along in [None, Some(0), Some(1)].repeat(4) {
            let truth = |at: &[Exact]| {
                let share = along.map_or(exact(1.0), |k: usize| &at[k] / exact(0.75));
                let numerator = [exact(1.0) + &at[0], exact(1.0) + &at[1], exact(2.0)];
                from_fn(|k| (&numerator[k] + exact(error[k]) * &share) / (exact(1.0) - exact(error[3]) * &share))
            };
            check_jet(&patch, &truth, [0.75, 0.5]);
            check_composition(&patch, &truth, [0.5; 2], 1e-3, random.pick(&[false, true]), &mut random);
            assert!(cover.assign_piece(|local| patch.expand(region.0, region.1, local)));
            check_cover(&cover, &truth, region, &mut random);
        }
    }
}

#[test]
fn a_plane_allows_for_axes_that_are_not_floats() {
    let axes = [[2.0, 1.0, -2.0], [-2.0, 2.0, -1.0], [1.0, 2.0, 2.0]];
    let frame = Frame::with_x_axis([0.3; 3], axes[2], axes[0]).unwrap();
    let sheet = Sheet::of_rectangle(&frame, [[-1.0, 1.0]; 2], Aabb::ball(V4::ZERO, 3.0));
    let truth =
        |at: &[Exact]| from_fn(|k| exact(0.3) + (&at[0] * exact(axes[0][k]) + &at[1] * exact(axes[1][k])) / exact(3.0));
    check_composition(sheet.patch([0, 0]), &truth, [0.9, 0.2], 1e-20, true, &mut Random(9));
}

#[test]
fn a_remainder_across_a_seam_holds_the_welded_surface() {
    // A triangular tube. Its seam is shut at v = 0 and open by 1e-6 at v = 1.
    let corners = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, 0.0, 1e-6]];
    let points = corners.map(|[x, y, lift]| vec![[x, y, 0.0], [x, y, 1.0 + lift]]).to_vec();
    let knots = [vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], vec![0.0, 0.0, 1.0, 1.0]];
    let nurbs = NurbsSurface::new([1, 1], knots, points, None).unwrap();
    let sheet = &Sheet::all_of(&nurbs.clone().into(), 1e-5)[0];
    assert!((0.999e-6..1e-5).contains(&sheet.weld));
    let mut cover = Cover::default();
    assert!(sheet.cover(None, ([0.0, 0.5], [1e-9; 2]), &mut cover) && cover.straddles[0]);
    let spread = cover.spread(&Rows::IDENTITY);
    // Welding may move either side by as much as the weld.
    for (u, sign) in [(0.0, -1.0), (3.0, 1.0)] {
        let height = &nurbs_point(&nurbs, &[exact(u), exact(0.5)])[2] + exact(sign * sheet.weld);
        let centre = exact(cover.origin[2]) + exact(cover.value[2]) + exact(spread.bias[2]);
        assert_within(height - centre, spread.value[2]);
    }
}

#[test]
fn remainders_hold_within_a_piece() {
    let mut random = Random(2);
    for degree in [[1, 1], [1, 2], [2, 1], [3, 2]] {
        for rational in [false, true] {
            let nurbs = random.nurbs(degree, false, rational, |point| point);
            let sheet = &Sheet::all_of(&nurbs.clone().into(), 0.0)[0];
            for radius in [[0.125, 0.125], [0.125, 1e-12], [1e-10, 1e-10]] {
                let straddles = check_sheet(sheet, &|at| nurbs_point(&nurbs, at), ([0.51, 0.47], radius), &mut random);
                assert_eq!(straddles, [false; 2]);
            }
        }
    }
}

#[test]
fn remainders_hold_across_creases() {
    let mut random = Random(3);
    for degree in [[1, 1], [2, 1], [2, 2]] {
        for rational in [false, true] {
            let nurbs = random.nurbs(degree, true, rational, |point| point);
            let sheet = &Sheet::all_of(&nurbs.clone().into(), 0.0)[0];
            for radius in [0.0625, 1e-9, 1e-16] {
                let region = ([0, 1].map(|_| 0.3 + 0.9 * radius * random.signed()), [radius; 2]);
                assert_eq!(check_sheet(sheet, &|at| nurbs_point(&nurbs, at), region, &mut random), [true; 2]);
            }
        }
    }
}

/// The sine and cosine, to about 1e-30.
fn sin_cos(angle: &Exact) -> [Exact; 2] {
    let scale = exact(2f64.powi(120));
    let (one, angle) = (scale.to_integer(), (angle * &scale).to_integer());
    let (mut term, mut sums) = (one.clone(), [0; 4].map(num_bigint::BigInt::from));
    for k in 0..80 {
        sums[k % 4] += &term;
        term = term * &angle / &one / (k + 1);
    }
    [1, 0].map(|k| Exact::new(&sums[k] - &sums[k + 2], one.clone()))
}

#[test]
fn surfaces_of_revolution_hold_the_exact_surface() {
    // The axes are thirds, so they are known exactly and are not floats.
    let axes = [[2.0, 1.0, -2.0], [-2.0, 2.0, -1.0], [1.0, 2.0, 2.0]];
    let frame = Frame::with_x_axis([0.3; 3], axes[2], axes[0]).unwrap();
    let [sin, cos] = sin_cos(&exact(0.4));
    let torus = |v: &Exact| {
        let [sin, cos] = sin_cos(v);
        [exact(2.1) + exact(0.7) * cos, exact(0.7) * sin]
    };
    let cone = |v: &Exact| [exact(1.3) + v * &sin / &cos, v.clone()];
    type Profile<'a> = &'a dyn Fn(&Exact) -> [Exact; 2];
    let cases: [(_, Profile); 2] =
        [(Elementary::torus(frame, 2.1, 0.7), &torus), (Elementary::cone(frame, 1.3, 0.4, [-1.0, 5.0]), &cone)];
    let mut random = Random(4);
    for (surface, profile) in cases {
        let sheet = &Sheet::all_of(&Surface::from(surface.unwrap()), 0.0)[0];
        let truth = |at: &[Exact]| {
            let ([sin, cos], [distance, height]) = (sin_cos(&at[0]), profile(&at[1]));
            let local = [&distance * cos, &distance * sin, height];
            from_fn(|k| exact(0.3) + (0..3).map(|i| &local[i] * exact(axes[i][k])).sum::<Exact>() / exact(3.0))
        };
        for radius in [[1.0, 1e-9], [1e-9, 1.0], [0.5, 0.5], [1e-9, 1e-9]].repeat(3) {
            let centre = [0, 1].map(|_| 3.0 + 1.9 * random.signed());
            check_jet(sheet.patch([0, 0]), &truth, centre);
            check_composition(sheet.patch([0, 0]), &truth, centre, radius[0], false, &mut random);
            check_noise(sheet.patch([0, 0]), &truth, centre, radius);
            check_sheet(sheet, &truth, (centre, radius), &mut random);
        }
        for radius in [0.3, 1e-10] {
            let region = ([0.1 * radius, 1.0], [radius; 2]);
            assert_eq!(check_sheet(sheet, &truth, region, &mut random), [true, false]);
        }
    }
}

#[test]
fn offsets_hold_the_exact_surface() {
    // A quarter of the unit cylinder about y, whose normal is its own radius.
    let (arc, weights) = ([[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], [1.0, 1.0, 2.0].map(|weight| vec![weight; 2]));
    let net = arc.map(|[x, z]| vec![[x, 1.0, z], [x, 0.0, z]]).to_vec();
    let base = NurbsSurface::bezier(net, Some(weights.to_vec())).unwrap();
    let surface = Surface::from(certisect_geometry::OffsetSurface::new(base.clone(), 0.3).unwrap());
    let truth = |at: &[Exact]| {
        let ([x, y, z], radius) = (nurbs_point(&base, at), exact(1.0) + exact(0.3));
        [x * &radius, y, z * radius]
    };
    let (sheet, mut random) = (&Sheet::all_of(&surface, 0.0)[0], Random(6));
    assert!(matches!(sheet.patch([0, 0]).kind, Kind::Offset(_)));
    for radius in [[0.03, 1e-9], [1e-9, 0.25], [0.03, 0.125], [1e-10, 1e-10]].repeat(4) {
        let centre = [0, 1].map(|_| 0.5 + 0.25 * random.signed());
        check_jet(sheet.patch([0, 0]), &truth, centre);
        check_composition(sheet.patch([0, 0]), &truth, centre, radius[0], false, &mut random);
        check_sheet(sheet, &truth, (centre, radius), &mut random);
    }
}

#[test]
fn a_net_is_one_to_one_only_if_it_neither_turns_back_nor_is_sheared_flat() {
    let is_one_to_one = |profile: [[f64; 2]; 4], side: [f64; 3]| {
        let net = profile.map(|[x, z]| vec![[x, 0.0, z], [x + side[0], side[1], z + side[2]]]).to_vec();
        Sheet::all_of(&NurbsSurface::bezier(net, None).unwrap().into(), 0.0)[0].is_one_to_one([[0, 0]; 2])
    };
    let (hill, ribbon) =
        ([[0.0, 0.0], [1.0, 1.0], [2.0, 1.0], [3.0, 0.0]], [[-1.0, 0.0], [3.0, 3.0], [-3.0, 3.0], [1.0, 0.0]]);
    assert!(is_one_to_one(hill, [0.5, 1.0, 0.0]));
    assert!(!is_one_to_one(ribbon, [0.0, 1.0, 0.0]));
    // The hill slides along itself, in its own plane.
    assert!(!is_one_to_one(hill, [1.0, 0.0, 0.1]));
}

#[test]
fn formulas_hold_the_exact_surface() {
    let formulas = ["u*v/3", "u + v", "1/(2 + u) + v^5"].map(|text| Expr::parse(text, &["u", "v"]).unwrap());
    let patch = Patch::new(Kind::Formula(FormulaPatch::new(&formulas)), [[-1.0, 1.0]; 2]);
    let truth =
        |at: &[Exact]| [&at[0] * &at[1] / exact(3.0), &at[0] + &at[1], (exact(2.0) + &at[0]).recip() + at[1].pow(5)];
    let (mut random, mut cover) = (Random(5), Cover::default());
    for radius in [[0.25, 1e-9], [1e-9, 0.25], [0.125, 0.125], [1e-10, 1e-10]].repeat(6) {
        let centre = [0, 1].map(|_| 0.5 * random.signed());
        check_jet(&patch, &truth, centre);
        check_composition(&patch, &truth, centre, radius[0], false, &mut random);
        assert!(cover.assign_piece(|local| patch.expand(centre, radius, local)));
        check_cover(&cover, &truth, (centre, radius), &mut random);
    }
    assert!(!cover.assign_piece(|local| patch.expand([-1.9, 0.0], [0.2, 0.2], local)));
}

#[test]
fn parts_cover_their_range_across_a_seam() {
    let (mut random, mut axis) = (Random(6), Axis::new(vec![0.1, 0.3, 0.7]));
    axis.close();
    for _ in 0..200 {
        let radius = random.pick(&[0.1, 1e-9, 1e-16]);
        let centre = random.pick(&[0.1, 0.3, 0.7]) + radius * random.signed();
        let (parts, x) = (axis.parts(centre, radius).unwrap(), exact(centre) + exact(radius * random.coordinate()));
        assert!(parts.iter().any(|part| {
            let own = &x - (exact(0.7) - exact(0.1)) * exact((part.shift / 0.6).round());
            let [lo, hi] = axis.range(part.piece).map(exact);
            lo <= own && own <= hi && (own - exact(part.centre)).abs() <= exact(part.radius)
        }));
    }
}

#[test]
fn a_box_without_width_or_without_end_never_has_an_empty_image() {
    let ball = Surface::from(Elementary::sphere(Frame::default(), 1.0).unwrap());
    let (sheet, mut cover) =
        (Sheet::of_surface(&ball, &crate::Welding::new(1e-14)).unwrap().remove(0), Cover::default());
    for (u, radius) in [0.0, 1.0].into_iter().flat_map(|u| [[0.1, 0.0], [0.0; 2], [0.1, f64::INFINITY]].map(|r| (u, r)))
    {
        let point = Aabb::of_points([V4::spatial(ball.point_at([u, 0.5]).unwrap())]);
        assert!(!sheet.cover(None, ([u, 0.5], radius), &mut cover) || cover.image().0.meets(point));
    }
}

#[test]
fn a_weld_is_not_used_beyond_where_it_is_proved() {
    // The seam opens by 1e-6 v³, which is 27 times its weld at v = 3.
    let corners = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, 0.0, 1e-6]];
    let row = |[x, y, lift]: [f64; 3]| vec![[x, y, 0.0], [x, y, 1.0], [x, y, 2.0], [x, y, 3.0 + lift]];
    let knots = [vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], [[0.0; 4], [1.0; 4]].concat()];
    let nurbs = NurbsSurface::new([1, 3], knots, corners.map(row).to_vec(), None).unwrap();
    let sheet = &Sheet::all_of(&nurbs.into(), 1e-5)[0];
    let covers = |v: f64| sheet.cover(None, ([0.0, v], [1e-3; 2]), &mut Cover::default());
    assert!(covers(1.0) && covers(1.02));
    for v in (0..40).map(|k| 1.0 + 0.05 * f64::from(k)).filter(|&v| covers(v)) {
        assert!(1e-6 * v.powi(3) <= sheet.weld, "{v}");
    }
}

impl Sheet {
    /// The sheets of a surface whose edges are welded where they are proved to be within `gap`.
    pub(crate) fn all_of(surface: &Surface, gap: f64) -> Vec<Self> {
        Self::of_surface(surface, &crate::Welding::new(gap)).unwrap()
    }
}
