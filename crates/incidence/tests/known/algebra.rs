use crate::planted::{Random, exact, exact_point};
use crate::*;
use certisect_geometry::ImplicitSurface;
use certisect_incidence::{BigRational, Implicitization, ImplicitizationError, characteristic_points};

fn ratio(top: i32, bottom: i32) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

fn terms(implicit: &Implicitization) -> Vec<([usize; 2], BigRational)> {
    implicit.terms().map(|(powers, coefficient)| (powers, coefficient.clone())).collect()
}

#[test]
fn swept_equations_vanish_exactly_on_their_surfaces() {
    let holds = |surface: &ImplicitSurface, point: &[BigRational; 3]| {
        let polynomial = surface.equation().to_polynomial(3).unwrap();
        let terms = polynomial
            .terms()
            .map(|(powers, c)| (0..3).fold(c.clone(), |term, k| term * point[k].pow(powers[k] as i32)));
        terms.sum::<BigRational>() == ratio(0, 1)
    };
    let degree = |surface: &ImplicitSurface| surface.equation().to_polynomial(3).unwrap().total_degree();
    let points = vec![[1.0, 0.1], [3.0, 1.0], [0.7, 2.0], [2.0, 4.0]];
    let cubic = NurbsCurve::planar_bezier(points.clone(), None).unwrap();
    let (implicit, given) = (Implicitization::new(&cubic, 0).unwrap(), [0.1, -2.0, 3.0]);
    let surfaces = [implicit.revolution(), implicit.cylinder(given).unwrap(), implicit.cone(given).unwrap()];
    assert_eq!(surfaces.each_ref().map(degree), [6, 3, 3]);
    for (t, along) in [(0.0, ratio(2, 7)), (0.3, ratio(-5, 3)), (0.875, ratio(9, 2))] {
        let ([x, y], vector) = (exact_point(&points, &exact(t)), given.map(exact));
        let turned = [&x * ratio(-3, 5), &x * ratio(4, 5), y.clone()];
        let base = [x, y, ratio(0, 1)];
        let shifted = [0, 1, 2].map(|k| &base[k] + &vector[k] * &along);
        let drawn = [0, 1, 2].map(|k| &base[k] + (&vector[k] - &base[k]) * &along);
        for (surface, mut point) in surfaces.iter().zip([turned, shifted, drawn]) {
            assert!(holds(surface, &point));
            point[0] += ratio(1, 1 << 30);
            assert!(!holds(surface, &point));
        }
    }
    // A profile that is symmetric about the axis keeps its degree.
    let parabola = NurbsCurve::planar_bezier(vec![[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]], None).unwrap();
    let bowl = Implicitization::new(&parabola, 0).unwrap().revolution();
    assert!(degree(&bowl) == 2 && holds(&bowl, &[3, 4, 25].map(|x| ratio(x, 1))));
    assert_eq!(implicit.cone([1.0, 1.0, 0.0]).unwrap_err(), ImplicitizationError::InPlane("apex"));
    assert_eq!(implicit.cylinder([f64::NAN, 1.0, 1.0]).unwrap_err(), ImplicitizationError::InPlane("direction"));
}

#[test]
fn implicitisation_and_inversion_are_exact() {
    let mut random = Random(5);
    for degree in 1..=5 {
        let points = random.points(degree + 1);
        let implicit = Implicitization::new(&NurbsCurve::planar_bezier(points.clone(), None).unwrap(), 0).unwrap();
        assert_eq!(implicit.terms().map(|([i, j], _)| i + j).max(), Some(degree));
        for t in [ratio(1, 3), ratio(-7, 2)] {
            let [x, y] = exact_point(&points, &t);
            assert_eq!(implicit.parameter(&[x.clone(), y.clone()]), Some(t));
            assert!(!implicit.contains(&[x, y + exact(1e-30)]));
        }
    }
}

#[test]
fn a_rational_span_gives_the_circle() {
    let points = vec![[0.0, -1.0], [1.0, -1.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let knots = vec![0.0, 0.0, 0.0, 1.0, 1.0, 3.0, 3.0, 3.0];
    let half = NurbsCurve::planar(2, knots, points, Some(vec![2.0, 1.0, 1.0, 1.0, 2.0])).unwrap();
    let implicit = Implicitization::new(&half, 1).unwrap();
    assert_eq!(terms(&implicit), [([0, 0], ratio(-1, 1)), ([0, 2], ratio(1, 1)), ([2, 0], ratio(1, 1))]);
    assert_eq!(implicit.parameter(&[ratio(3, 5), ratio(4, 5)]), Some(ratio(2, 1)));
    assert_eq!(Implicitization::new(&half, 2), Err(ImplicitizationError::NoSuchSpan(2)));
}

#[test]
fn degenerate_curves_are_reduced_or_refused() {
    let of = |points: &[[f64; 2]]| Implicitization::new(&NurbsCurve::planar_bezier(points.to_vec(), None).unwrap(), 0);
    let raised_line = of(&[[1.0, 0.0], [1.0, 1.0], [1.0, 2.0], [1.0, 3.0]]).unwrap();
    assert_eq!(terms(&raised_line), [([0, 0], ratio(-1, 1)), ([1, 0], ratio(1, 1))]);
    assert_eq!(raised_line.parameter(&[ratio(1, 1), ratio(1, 1)]), Some(ratio(1, 3)));
    let node = [ratio(1, 1), ratio(6, 7)];
    let looped = of(&[[0.0, 0.0], [3.0, 2.0], [-1.0, 2.0], [2.0, 0.0]]).unwrap();
    assert!(looped.contains(&node) && looped.parameter(&node).is_none());
    assert_eq!(of(&[[1.0, 2.0]; 3]), Err(ImplicitizationError::Point(0)));
    assert_eq!(of(&[[1.0, 2.0]; 14]), Err(ImplicitizationError::Degree(13)));
    let spatial = NurbsCurve::bezier(vec![[0.0; 3], [1.0; 3]], None).unwrap();
    assert_eq!(Implicitization::new(&spatial, 0), Err(ImplicitizationError::NotPlanar(1)));
}

#[test]
fn characteristic_points_of_cubics() {
    // The numbers of border, horizontal, vertical and singular points: a node, a cusp, an isolated point and an oval.
    let cases =
        [("x^3 + x^2", [2, 2, 1, 1]), ("x^3", [2, 0, 0, 1]), ("x^3 - x^2", [2, 0, 1, 1]), ("x^3 - x", [2, 2, 3, 0])];
    for (cubic, counts) in cases {
        let shape = planar(&format!("y^2 - ({cubic})"));
        let Curve::Implicit(curve) = curve(&shape) else { unreachable!() };
        let found = characteristic_points(curve, &settings(&shape, &shape, &options())).unwrap();
        assert_eq!(
            [found.border(), found.horizontal(), found.vertical(), found.singular()].map(<[_]>::len),
            counts,
            "{cubic}"
        );
        assert!(found.unresolved().is_empty(), "{cubic}");
        assert!(found.singular().iter().all(|point| vector::norm(point.position()) <= point.error_bound()));
    }
}
