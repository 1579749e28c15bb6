//! The proof that a box holds exactly one root: Krawczyk in `docs/proofs/solver-ipp.md`.

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_solver_newton::{Preconditioner, krawczyk};
use smallvec::SmallVec;

use crate::contract::share_degrees;
use crate::{Bounds, intervals};

#[derive(Debug, Default)]
pub(crate) struct Krawczyk {
    /// Memory for the equations over the box under test.
    pub cell: Vec<BallBernstein>,
    jacobian: Vec<Interval>,
    combination: BallBernstein,
    preconditioner: Preconditioner,
    workspace: Workspace,
}

/// A box that holds the only root of a larger one.
pub(crate) struct OnlyRoot {
    pub bounds: Bounds,
    /// The equations that it is a root of. They are all of them, unless there are more than unknowns.
    pub of_all: bool,
}

impl Krawczyk {
    /// Proves that n combinations of `equations` have exactly one root in their box of n dimensions.
    pub fn only_root(&mut self, equations: &[BallBernstein]) -> Option<OnlyRoot> {
        let cell = intervals(equations[0].domain());
        let unknowns = cell.len();
        let centre: SmallVec<[f64; 8]> = cell.iter().map(|range| range.mid()).collect();
        let values: Bounds = equations.iter().map(|f| f.evaluate(&centre, &mut self.workspace)).collect();
        self.jacobian.clear();
        self.jacobian.extend(equations.iter().flat_map(|f| (0..unknowns).map(|axis| f.derivative_range(axis))));
        let slope = |row: usize, axis: usize| self.jacobian[row * unknowns + axis];
        self.preconditioner.reduce(equations.len(), unknowns, |row, axis| slope(row, axis).mid() * cell[axis].width());

        let mut image = Bounds::new();
        for axis in 0..unknowns {
            let weights = self.preconditioner.inverse_row(axis)?.iter().map(|weight| weight * cell[axis].width());
            let weights: SmallVec<[f64; 8]> = weights.map(|w| w.is_finite().then_some(w)).collect::<Option<_>>()?;
            let combine = |term: &dyn Fn(usize) -> Interval| {
                weights.iter().enumerate().fold(Interval::ZERO, |sum, (row, &weight)| sum + term(row) * weight)
            };
            // Combining the coefficients first lets the curvatures of nearly parallel hypersurfaces cancel.
            let slopes: Bounds = if share_degrees(equations) {
                self.combination.set_combination(&weights, equations);
                (0..unknowns).map(|other| self.combination.derivative_range(other)).collect()
            } else {
                (0..unknowns).map(|other| combine(&|row| slope(row, other))).collect()
            };
            let terms = (0..unknowns).map(|other| (slopes[other], cell[other] - centre[other]));
            let range = krawczyk::step(axis, combine(&|row| values[row]), terms) + centre[axis];
            image.push(krawczyk::maps_inside(range, cell[axis]).then_some(range)?);
        }
        Some(OnlyRoot { bounds: image, of_all: equations.len() == unknowns })
    }
}

#[cfg(test)]
mod tests {
    use certisect_bernstein::Bernstein;

    use super::*;

    fn only_root(coefficients: &[f64]) -> Option<Bounds> {
        let polynomial = Bernstein::new(&[coefficients.len() - 1], coefficients.to_vec()).unwrap();
        let equations = [BallBernstein::new(&polynomial, &[[0.0, 1.0]]).unwrap()];
        Krawczyk::default().only_root(&equations).map(|root| root.bounds)
    }

    #[test]
    fn one_root_is_enclosed_and_none_or_three_are_refused() {
        // (x + 2)² − 6 is zero at √6 − 2.
        assert!(only_root(&[-2.0, 0.0, 3.0]).unwrap()[0].contains(6f64.sqrt() - 2.0));
        assert_eq!(only_root(&[1.0, 2.0]), None);
        assert_eq!(only_root(&[-1.0, 5.0, -5.0, 1.0]), None);
    }
}
