use super::*;
use crate::{Error, IntervalMatrix};

fn points<const N: usize>(rows: [[f64; N]; N]) -> IntervalMatrix {
    rows.map(|row| row.map(Interval::point)).into()
}

/// Plants a solution of one member, which sits at a corner of the interval matrix.
#[test]
fn solutions_of_all_members_are_enclosed() {
    let entries = prop::collection::vec((-9..=9_i32, -1..=1_i32), 25);
    let solved = std::cell::Cell::new(0);
    check(
        600,
        (1..=5_usize, entries, prop::collection::vec(-99..=99_i32, 5), 0.0..0.7_f64),
        |(size, entries, planted, spread)| {
            let member = IntervalMatrix::from_fn(size, size, |row, column| entries[5 * row + column].0.into());
            let matrix = IntervalMatrix::from_fn(size, size, |row, column| {
                member[(row, column)] + between(0.0, spread * f64::from(entries[5 * row + column].1))
            });
            let planted: Vec<Interval> = planted[..size].iter().map(|&entry| entry.into()).collect();
            if let Ok(solution) = matrix.solve(&member.apply(&planted).unwrap()) {
                assert!(
                    planted.iter().zip(solution).all(|(planted, found)| planted.is_subset(found) && found.is_finite())
                );
                let product = matrix.inverse().unwrap().try_mul(&member).unwrap();
                assert!(
                    IntervalMatrix::identity(size)
                        .entries()
                        .iter()
                        .zip(product.entries())
                        .all(|(a, &b)| a.is_subset(b))
                );
                solved.set(solved.get() + 1);
            }
        },
    );
    assert!(solved.get() > 400);
}

#[test]
fn the_hilbert_inverse_is_enclosed_narrowly() {
    let hilbert = IntervalMatrix::from_fn(6, 6, |row, column| Interval::ONE / (row + column + 1) as f64);
    let inverse = hilbert.inverse().unwrap();
    for (position, value) in [((0, 0), 36.0), ((0, 5), -2772.0), ((4, 4), 4410000.0), ((5, 5), 698544.0)] {
        assert!(inverse[position].contains(value) && inverse[position].width() < 1e-7 * value.abs());
    }
}

#[test]
fn bad_scaling_does_no_harm() {
    let (large, third) = (2.0_f64.powi(200), 1.0 / 3.0);
    let matrix = points([[third * large, 0.7], [0.9, 0.1 / large]]);
    let planted = [Interval::point(1.0 / large), Interval::ONE];
    let solution = matrix.solve(&matrix.apply(&planted).unwrap()).unwrap();
    assert!(
        planted
            .iter()
            .zip(solution)
            .all(|(planted, found)| planted.is_subset(found) && found.width() < 1e-13 * planted.hi())
    );
}

#[test]
fn a_singular_member_is_never_called_regular() {
    let touching = IntervalMatrix::from([[Interval::new(0.0, 2.0)]]);
    let wide = IntervalMatrix::from([[Interval::new(1.0, 3.0), Interval::ONE], [Interval::ONE; 2]]);
    let rounded = points([[3.0, 1.0, 4.0], [7.0, 5.0, 12.0], [11.0, 13.0, 24.0]]);
    let odd = [Interval::EMPTY, Interval::ENTIRE, Interval::ZERO].map(|entry| IntervalMatrix::from([[entry]]));
    for matrix in [touching, wide, rounded, points([[1.0, 2.0], [2.0, 4.0]])].iter().chain(&odd) {
        assert_eq!(matrix.inverse(), Err(Error::NotProvedRegular));
    }
}

#[test]
fn shapes_are_checked() {
    let wide = IntervalMatrix::from([[Interval::ONE, Interval::new(-3.0, 2.0)]]);
    assert_eq!((wide.norm(), wide.transpose().norm()), (4.0, 3.0));
    assert_eq!(wide.try_add(&wide).unwrap()[(0, 1)], Interval::new(-6.0, 4.0));
    let failures = [
        wide.inverse(),
        wide.try_mul(&wide),
        wide.try_sub(&wide.transpose()),
        IntervalMatrix::new(usize::MAX, 2, vec![]),
    ];
    assert!(failures.iter().all(|failure| matches!(failure, Err(Error::Size { .. }))));
    assert!(matches!(points([[1.0]]).solve(&[]), Err(Error::Size { .. })));
    assert_eq!(points([[2.0]]).solve(&[Interval::ENTIRE]), Ok(vec![Interval::ENTIRE]));
    assert_eq!(IntervalMatrix::identity(0).solve(&[]), Ok(vec![]));
}
