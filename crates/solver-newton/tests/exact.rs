//! The small kernels, against exact rationals.

use std::array::from_fn;

use certisect_exact::{Exact, Random, assert_within, exact};
use certisect_interval::Interval;
use certisect_solver_newton::krawczyk::{self, Krawczyk, maps_inside};
use certisect_solver_newton::{Contraction, Preconditioner, eliminate, inverse};

type Matrix = [[Exact; 3]; 3];

fn cofactor(a: &Matrix, i: usize, j: usize) -> Exact {
    let at = |p: usize, q: usize| &a[(i + p) % 3][(j + q) % 3];
    at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
}

fn determinant(a: &Matrix) -> Exact {
    (0..3).map(|j| &a[0][j] * cofactor(a, 0, j)).sum()
}

/// By Cramer's rule.
fn solution(a: &Matrix, right: [f64; 3]) -> [Exact; 3] {
    from_fn(|j| (0..3).map(|i| cofactor(a, i, j) * exact(right[i])).sum::<Exact>() / determinant(a))
}

fn holds(enclosure: Interval, value: &Exact) -> bool {
    exact(enclosure.lo()) <= *value && *value <= exact(enclosure.hi())
}

#[test]
fn a_contraction_bounds_the_neumann_series() {
    let (mut random, mut accepted) = (Random(1), 0);
    for _ in 0..400 {
        let size = random.pick(&[1e-20, 0.1, 0.6, 1.0, 3.0]);
        let m: [[f64; 3]; 3] = from_fn(|_| from_fn(|_| size * random.signed().abs() * random.pick(&[0.0, 1.0, 1.0])));
        let Some(contraction) = Contraction::new(m) else {
            assert!(size > 0.1);
            continue;
        };
        accepted += 1;
        // The spectral radius is below one exactly if I − M has positive leading minors.
        let a: Matrix = from_fn(|i| from_fn(|j| exact(f64::from(i == j)) - exact(m[i][j])));
        assert!([a[0][0].clone(), cofactor(&a, 2, 2), determinant(&a)].iter().all(|minor| *minor > exact(0.0)));
        let residual = from_fn(|_| random.signed().abs() * random.pick(&[1.0, 1e-320]));
        for (truth, bound) in solution(&a, residual).into_iter().zip(contraction.amplify(residual)) {
            assert_within(truth, bound);
        }
    }
    assert!(accepted > 200);
}

#[test]
fn what_does_not_contract_is_refused() {
    // For the second, I − M has a positive determinant all the same.
    let cycle = [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]];
    let swap = [[0.0, 1.5, 0.0], [1.5, 0.0, 0.0], [0.0, 0.0, 2.0]];
    for m in [cycle, swap, [[f64::NAN; 3]; 3], [[0.0, f64::INFINITY, 0.0], [0.0; 3], [0.0; 3]]] {
        assert!(Contraction::new(m).is_none());
    }
}

#[test]
fn the_step_holds_the_root_of_a_linear_system() {
    let mut random = Random(2);
    for _ in 0..100 {
        let a: [[f64; 3]; 3] = from_fn(|i| from_fn(|j| random.signed() + if i == j { 3.5 } else { 0.0 }));
        let values: [f64; 3] = from_fn(|_| random.signed());
        let root = solution(&a.map(|row| row.map(exact)), values.map(|value| -value));
        let (jacobian, values) = (a.map(|row| row.map(Interval::point)), values.map(Interval::point));
        // A good inverse leaves only the rounding to be enclosed, and a poor one the defect.
        let spoiled = random.pick(&[1.0, 0.9]);
        let y = inverse(a).unwrap().map(|row| row.map(|entry| entry * spoiled));
        let offsets = [Interval::new(-1.0, 1.0); 3];
        let steps = Krawczyk::new(y, &jacobian, &[0, 1, 2]).step(values, offsets);
        for i in 0..3 {
            let terms = (0..3).map(|j| (krawczyk::combine(y[i], jacobian.map(|row| row[j])), offsets[j]));
            assert_eq!(krawczyk::step(i, krawczyk::combine(y[i], values), terms), steps[i]);
            assert!(holds(steps[i], &root[i]) && maps_inside(steps[i], offsets[i]));
            assert!(spoiled < 1.0 || steps[i].width() < 1e-14);
        }
    }
}

#[test]
fn a_failed_or_touching_image_proves_nothing() {
    let side = Interval::new(0.0, 1.0);
    assert!(!maps_inside(Interval::EMPTY, side) && !maps_inside(Interval::new(0.0, 0.5), side));
    assert!(!maps_inside(Interval::ENTIRE, Interval::ENTIRE));
}

#[test]
fn eliminations_agree_with_cramers_rule() {
    let a = [[0.0, 2.0, 0.3], [1.5, -0.1, 4.0], [0.7, 3.0, -1.0]];
    let (rational, mut preconditioner) = (a.map(|row| row.map(exact)), Preconditioner::default());
    preconditioner.reduce(3, 3, |i, j| a[i][j]);
    for j in 0..3 {
        for (i, truth) in solution(&rational, from_fn(|k| f64::from(k == j))).into_iter().enumerate() {
            assert_within(&truth - exact(inverse(a).unwrap()[i][j]), 1e-14);
            assert_within(truth - exact(preconditioner.inverse_row(i).unwrap()[j]), 1e-14);
        }
    }
    assert_within(determinant(&rational) - exact(eliminate(&mut a.concat(), 3, &mut []).unwrap()), 1e-14);
    assert!(inverse([[1.0, 2.0], [2.0, 4.0]]).is_none() && inverse([[f64::NAN]]).is_none());
}
