//! The wedge product, which points along the curve. It only steers: no proof rests on it.

use certisect_solver_newton::eliminate;
use smallvec::SmallVec;

use super::Point;

/// The vector orthogonal to the n `rows` of n + 1 entries each, whose components are their signed minors.
///
/// With it as a last row, the determinant is not negative. The paper projects a random vector instead; the minors need
/// no retry, and give the same direction on every run.
pub(super) fn wedge_product(rows: &[f64], columns: usize) -> Point {
    let component = |skipped: usize| {
        let kept = rows.iter().enumerate().filter(|(index, _)| index % columns != skipped);
        let mut minor: SmallVec<[f64; 16]> = kept.map(|(_, &entry)| entry).collect();
        let sign = if (columns - 1 - skipped).is_multiple_of(2) { 1.0 } else { -1.0 };
        sign * eliminate(&mut minor, columns - 1, &mut []).unwrap_or(0.0)
    };
    (0..columns).map(component).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_generalises_the_cross_product() {
        assert_eq!(wedge_product(&[3.0, 4.0], 2)[..], [-4.0, 3.0]);
        assert_eq!(wedge_product(&[1.0, 2.0, 4.0, 2.0, 0.0, 1.0], 3)[..], [2.0, 7.0, -4.0]);
        let rows = [1.0, 2.0, 0.0, -1.0, 0.5, 0.0, 3.0, 1.0, 2.0, 1.0, 1.0, 4.0];
        let wedge = wedge_product(&rows, 4);
        assert!(wedge.iter().any(|component| component.abs() > 1.0));
        assert!(rows.chunks(4).all(|row| row.iter().zip(&wedge).map(|(a, b)| a * b).sum::<f64>().abs() < 1e-12));
    }
}
