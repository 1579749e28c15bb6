//! The generic operations against the definition of the basis, in exact rationals.

mod common;

use certisect_bernstein::{Bernstein, Coefficient, Error, Power, Side};
use common::{config, holds, polynomial, ratio};
use num_rational::BigRational;
use num_traits::Pow;
use proptest::prelude::*;

fn by_definition(p: &Bernstein<BigRational>, point: &[BigRational]) -> BigRational {
    let term = |(mut position, coefficient): (usize, &BigRational)| {
        p.degrees().iter().zip(point).rev().fold(coefficient.clone(), |term, (&degree, t)| {
            let i = position % (degree + 1);
            position /= degree + 1;
            let binomial = (0..i as i64).fold(1, |b, k| b * (degree as i64 - k) / (k + 1));
            term * ratio(binomial, 1) * Pow::pow(t, i) * Pow::pow(ratio(1, 1) - t, degree - i)
        })
    };
    p.coefficients().iter().enumerate().map(term).sum()
}

fn point(variables: usize) -> impl Strategy<Value = Vec<BigRational>> {
    prop::collection::vec((-7..15i64).prop_map(|n| ratio(n, 7)), variables)
}

fn with(point: &[BigRational], axis: usize, value: BigRational) -> Vec<BigRational> {
    let mut moved = point.to_vec();
    moved[axis] = value;
    moved
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn subdivision_keeps_values(p in polynomial(3, 3), x in point(3), ends in point(2), axis in 0..3usize) {
        let at = |t| by_definition(&p, &with(&x, axis, t));
        let (a, b, t, one) = (&ends[0], &ends[1], &x[axis], ratio(1, 1));
        prop_assert_eq!(p.evaluate(&x), by_definition(&p, &x));
        let (lower, upper) = p.split(axis, a);
        prop_assert_eq!(lower.evaluate(&x), at(a * t));
        prop_assert_eq!(upper.evaluate(&x), at(a + (&one - a) * t));
        prop_assert_eq!(p.restrict(axis, a, b).evaluate(&x), at(a + (b - a) * t));
        let mut others = x.clone();
        others.remove(axis);
        prop_assert_eq!(p.slice(axis, a).evaluate(&others), at(a.clone()));
        prop_assert_eq!(p.face(axis, Side::Lower).evaluate(&others), at(ratio(0, 1)));
        prop_assert_eq!(p.face(axis, Side::Upper).evaluate(&others), at(one));
    }

    #[test]
    fn arithmetic_is_pointwise(p in polynomial(2, 4), q in polynomial(2, 3), x in point(2)) {
        let (a, b) = (by_definition(&p, &x), by_definition(&q, &x));
        prop_assert_eq!(p.plus(&q)?.evaluate(&x), &a + &b);
        prop_assert_eq!(p.minus(&q)?.evaluate(&x), &a - &b);
        prop_assert_eq!(p.times(&q)?.evaluate(&x), &a * &b);
        prop_assert_eq!(p.elevate(&[6, 4])?.evaluate(&x), a);
    }

    #[test]
    fn composition_is_pointwise(p in polynomial(2, 2), u in polynomial(2, 1), v in polynomial(2, 2), x in point(2)) {
        let expected = by_definition(&p, &[by_definition(&u, &x), by_definition(&v, &x)]);
        let inner = [u, v];
        prop_assert_eq!(&p.compose(&inner)?.evaluate(&x), &expected);
        prop_assert_eq!(&p.to_power().compose(&inner)?.evaluate(&x), &expected);
    }

    #[test]
    fn the_power_basis_agrees(p in polynomial(2, 4), x in point(2), ends in point(4)) {
        let power = p.to_power();
        prop_assert_eq!(power.evaluate(&x), by_definition(&p, &x));
        let domain = [[ends[0].clone(), ends[1].clone()], [ends[2].clone(), ends[3].clone()]];
        let expected = p.restrict(0, &ends[0], &ends[1]).restrict(1, &ends[2], &ends[3]);
        prop_assert_eq!(power.to_bernstein(&domain)?, expected);

        let row = p.degrees()[1] + 1;
        let terms = power.coefficients().iter().enumerate().skip(row);
        let slope = Power::from_terms(2, terms.map(|(k, c)| ([k / row - 1, k % row], c * ratio((k / row) as i64, 1))))?;
        prop_assert_eq!(p.derivative(0).evaluate(&x), slope.evaluate(&x));
    }

    #[test]
    fn intervals_enclose_and_floats_approximate(p in polynomial(2, 3), q in polynomial(2, 3), x in point(2)) {
        fn mixed<T: Coefficient>(p: &Bernstein<T>, q: &Bernstein<T>, x: &[T]) -> T {
            p.times(q).unwrap().derivative(1).restrict(0, &x[0], &x[1]).minus(q).unwrap().to_power().evaluate(x)
        }
        let (enclose, round) = (BigRational::enclosure, |c: &BigRational| c.enclosure().mid());
        let enclosed = mixed(&p.map(enclose), &q.map(enclose), &[enclose(&x[0]), enclose(&x[1])]);
        prop_assert!(holds(enclosed, &mixed(&p, &q, &x)) && enclosed.width() < 1e-2);
        let rounded = mixed(&p.map(round), &q.map(round), &[round(&x[0]), round(&x[1])]);
        prop_assert!((rounded - enclosed.mid()).abs() < 1e-2);
        prop_assert!(holds(p.range(), &p.evaluate(&[ratio(1, 3), ratio(4, 5)])));
    }
}

#[test]
fn wilkinson_condition_numbers_match_the_published_table() {
    // The table misprints the sixth as 2.667e9: it is (20 + k)! / (20 · k! (k − 1)! (20 − k)!) at k = 6.
    let power_column = [
        2.100e1, 4.389e3, 3.028e5, 1.030e7, 2.059e8, 2.677e9, 2.409e10, 1.566e11, 7.570e11, 2.775e12, 7.822e12,
        1.707e13, 2.888e13, 3.777e13, 3.777e13, 2.833e13, 1.541e13, 5.742e12, 1.310e12, 1.378e11,
    ];
    let bernstein_column = [
        3.413e0, 1.453e2, 2.335e3, 2.030e4, 1.111e5, 4.153e5, 1.115e6, 2.215e6, 3.321e6, 3.797e6, 3.321e6, 2.215e6,
        1.115e6, 4.153e5, 1.111e5, 2.030e4, 2.335e3, 1.453e2, 3.413e0, 0.0,
    ];
    let factor = |k: i64| Bernstein::variable(1, 0).offset(&ratio(-k, 20));
    let wilkinson = (2..=20).fold(factor(1), |product, k| product.times(&factor(k)).unwrap());
    let power = wilkinson.to_power();
    for k in 0..20 {
        let root = ratio(k as i64 + 1, 20);
        let found = [power.root_condition(&root, 1).unwrap(), wilkinson.root_condition(&root, 1).unwrap()];
        for (found, printed) in found.into_iter().zip([power_column[k], bernstein_column[k]]) {
            assert!((found - printed).abs() <= 5e-4 * printed, "root {root}: {found} against {printed}");
        }
    }
}

#[test]
fn a_double_root_has_a_square_root_condition() {
    // (x − 1/2)²: the terms sum to 1 in the power basis and to 1/4 in the Bernstein basis, and p″/2 = 1.
    let power = Power::new(&[2], vec![0.25, -1.0, 1.0]).unwrap();
    assert_eq!(power.root_condition(&0.5, 2), Some(1.0));
    assert_eq!(power.to_bernstein(&[[0.0, 1.0]]).unwrap().root_condition(&0.5, 2), Some(0.5));
    assert_eq!(power.root_condition(&0.5, 3), None);
}

#[test]
fn bad_requests_are_errors() {
    assert_eq!(Bernstein::new(&[1, 2], vec![0.0; 5]), Err(Error::CoefficientCount { expected: 6, found: 5 }));
    assert_eq!(Bernstein::new(&[100; 40], vec![0.0]), Err(Error::TooManyCoefficients));
    let high = Bernstein::new(&[200], vec![1.0; 201]).unwrap();
    assert_eq!(high.times(&high), Err(Error::DegreeTooHigh { axis: 0, degree: 400 }));
    assert_eq!(high.compose(std::slice::from_ref(&high)), Err(Error::DegreeTooHigh { axis: 0, degree: 40_000 }));
    assert_eq!(high.elevate(&[3]), Err(Error::DegreeLowered { axis: 0 }));
    assert_eq!(high.plus(&Bernstein::variable(2, 0)), Err(Error::VariableCount { expected: 1, found: 2 }));
    assert!(matches!(Power::from_terms(1, [([usize::MAX], 1.0)]), Err(Error::DegreeTooHigh { .. })));
}
