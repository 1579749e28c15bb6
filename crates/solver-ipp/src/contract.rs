//! One step of the projected polyhedron method: a smaller box that holds all of a cell's roots.
//!
//! The predicates are Projection and Strips in `docs/proofs/solver-ipp.md`.

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_solver_newton::Preconditioner;

use crate::Bounds;

#[derive(Debug, Default)]
pub(crate) struct Contractor {
    /// What is left of the cell, as a part of the unit box.
    kept: Bounds,
    projections: Vec<[f64; 2]>,
    /// For each equation, about how much it rises across the cell along each axis.
    rises: Vec<f64>,
    /// For each equation, the middle and the radius of what its rises leave over.
    remainders: Vec<[f64; 2]>,
    /// For each equation, how much its projections vary along each axis.
    variations: Vec<f64>,
    preconditioner: Preconditioner,
    combination: BallBernstein,
    workspace: Workspace,
}

impl Contractor {
    /// A box that holds every root of `equations` in their own box, or `None` if there is proved to be no root.
    pub fn contract(&mut self, equations: &[BallBernstein]) -> Option<Bounds> {
        let cell = equations[0].domain();
        self.kept = smallvec::smallvec![Interval::new(0.0, 1.0); cell.len()];
        self.rises.clear();
        self.variations.clear();
        for equation in equations {
            equation.project(&mut self.projections, &mut self.workspace);
            narrow(&mut self.kept, equation.degrees(), &self.projections)?;
            let middle = |[lo, hi]: [f64; 2]| 0.5 * lo + 0.5 * hi;
            let change = |pair: &[[f64; 2]]| (pair[1][0] - pair[0][0]).abs() + (pair[1][1] - pair[0][1]).abs();
            for row in per_axis(equation.degrees(), &self.projections) {
                self.rises.push(middle(row[row.len() - 1]) - middle(row[0]));
                self.variations.push(row.windows(2).map(change).sum());
            }
        }
        if equations.len() > 1 {
            self.preconditioner.reduce(equations.len(), cell.len(), |row, axis| self.rises[row * cell.len() + axis]);
            if share_degrees(equations) {
                self.project_combinations(equations)?;
            } else {
                self.intersect_strips(equations)?;
            }
        }
        let place = |(&kept, &[lo, hi]): (&Interval, &[f64; 2])| {
            let width = Interval::point(hi) - lo;
            (width * kept + lo).intersection(Interval::new(lo, hi))
        };
        Some(self.kept.iter().zip(cell).map(place).collect())
    }

    /// The share of `axis` in each equation's variation at the last step, summed over the equations.
    pub fn influence(&self, axis: usize) -> f64 {
        let shares = self.variations.chunks_exact(self.kept.len()).map(|row| row[axis] / row.iter().sum::<f64>());
        shares.filter(|share| share.is_finite()).sum()
    }

    /// How many of the last step's combinations have less relative noise than `limit`, if it formed any.
    pub fn clear_combinations(&mut self, equations: &[BallBernstein], limit: f64) -> Option<usize> {
        let is_clear = |&row: &usize| {
            self.combination.set_combination(self.preconditioner.weights(row), equations);
            self.combination.relative_noise() < limit
        };
        (equations.len() > 1 && share_degrees(equations)).then(|| (0..equations.len()).filter(is_clear).count())
    }

    fn project_combinations(&mut self, equations: &[BallBernstein]) -> Option<()> {
        for row in 0..equations.len() {
            self.combination.set_combination(self.preconditioner.weights(row), equations);
            self.combination.project(&mut self.projections, &mut self.workspace);
            narrow(&mut self.kept, self.combination.degrees(), &self.projections)?;
        }
        Some(())
    }

    /// Puts each equation's roots between two parallel hyperplanes, and solves that linear system by Gauss–Seidel.
    /// Unlike the combinations of coefficients, this needs no common degrees.
    fn intersect_strips(&mut self, equations: &[BallBernstein]) -> Option<()> {
        let unknowns = self.kept.len();
        let slack = 2.0 * (equations.len() + 2) as f64 * f64::EPSILON;
        self.remainders.clear();
        for (equation, rises) in equations.iter().zip(self.rises.chunks_exact(unknowns)) {
            let remainder = equation.affine_remainder(rises, &mut self.workspace);
            let size = remainder.mag() + rises.iter().map(|rise| rise.abs()).sum::<f64>();
            self.remainders.push([remainder.mid(), remainder.rad() + slack * size]);
        }
        for row in 0..equations.len() {
            let weights = self.preconditioner.weights(row);
            let slope =
                |axis| weights.iter().zip(self.rises[axis..].iter().step_by(unknowns)).map(|(w, a)| w * a).sum();
            let terms = weights.iter().zip(&self.remainders);
            let [mid, radius] = terms.fold([0.0; 2], |sum, (w, r)| [sum[0] + w * r[0], sum[1] + w.abs() * r[1]]);
            if !(4.0 * (mid.abs() + radius / slack)).is_finite() {
                continue;
            }
            let pivot = self.preconditioner.pivot(row);
            let mut rest = Interval::around(mid, radius * (1.0 + slack) + f64::MIN_POSITIVE);
            for axis in (0..unknowns).filter(|&axis| Some(axis) != pivot) {
                rest += self.kept[axis] * Interval::point(slope(axis));
            }
            match pivot.map(|axis| (axis, slope(axis))) {
                Some((axis, slope)) if slope != 0.0 => keep(&mut self.kept[axis], -rest / Interval::point(slope))?,
                _ => rest.contains(0.0).then_some(())?,
            }
        }
        Some(())
    }
}

pub(crate) fn share_degrees(equations: &[BallBernstein]) -> bool {
    equations.iter().all(|equation| equation.degrees() == equations[0].degrees())
}

fn per_axis<'a>(degrees: &'a [usize], mut projections: &'a [[f64; 2]]) -> impl Iterator<Item = &'a [[f64; 2]]> {
    degrees.iter().filter_map(move |degree| projections.split_off(..=*degree))
}

fn keep(kept: &mut Interval, possible: Interval) -> Option<()> {
    *kept = kept.intersection(possible);
    (!kept.is_empty()).then_some(())
}

/// Keeps the part of each axis that meets the convex hull of the projected control points. `None` if none does.
pub fn narrow(kept: &mut [Interval], degrees: &[usize], projections: &[[f64; 2]]) -> Option<()> {
    for (kept, row) in kept.iter_mut().zip(per_axis(degrees, projections)) {
        let last = row.len() - 1;
        let lo = first_contact(last, |i| row[i][0])?.max(first_contact(last, |i| -row[i][1])?);
        let back = first_contact(last, |i| row[last - i][0])?.max(first_contact(last, |i| -row[last - i][1])?);
        if lo > 0.0 || back > 0.0 {
            keep(kept, Interval::try_new(lo, 1.0 - back).ok()?)?;
        }
    }
    Some(())
}

/// A lower bound, with room for one more rounding, on the least t at which the convex hull of the points
/// (i / degree, height(i)) comes down to zero. `None` if it never does.
fn first_contact(degree: usize, height: impl Fn(usize) -> f64) -> Option<f64> {
    let first = (0..=degree).find(|&i| height(i) <= 0.0)?;
    if first == 0 {
        return Some(0.0);
    }
    let mut least = first as f64;
    for j in (first..=degree).filter(|&j| height(j) <= 0.0) {
        for i in 0..first {
            least = least.min(i as f64 + (j - i) as f64 * (height(i) / (height(i) - height(j))));
        }
    }
    Some((least / degree as f64 - 4.0 * f64::EPSILON).max(0.0))
}

#[cfg(test)]
mod tests {
    use certisect_bernstein::Bernstein;
    use num_rational::BigRational;

    use super::*;

    #[test]
    fn the_contact_of_a_line_is_rounded_down() {
        for (above, below) in (1..40).flat_map(|above| (1..40).map(move |below| (above, below))) {
            let found = first_contact(1, |i| f64::from([above, -below][i])).unwrap();
            assert!(BigRational::from_float(found).unwrap() <= BigRational::new(above.into(), (above + below).into()));
            assert!(found > f64::from(above) / f64::from(above + below) - 1e-14);
        }
    }

    #[test]
    fn strips_keep_the_root_of_every_member() {
        // x + y = 1 ± 1/8 and x = 1/2.
        let thick = [-1.0, 0.0, 0.0, 1.0].map(|value| Interval::around(value, 0.125)).to_vec();
        let equations = [Bernstein::new(&[1, 1], thick), Bernstein::new(&[1, 0], vec![-Interval::ONE, Interval::ONE])];
        let equations = equations.map(|p| BallBernstein::new(&p.unwrap(), &[[0.0, 1.0]; 2]).unwrap());
        let found = Contractor::default().contract(&equations).unwrap();
        assert!(Interval::new(0.375, 0.625).is_subset(found[1]) && found[1].width() < 0.251, "{found:?}");
    }

    #[test]
    fn strips_keep_the_root_of_a_linear_system() {
        for k in 1..200 {
            // kx + 3y = k/4 + 3/2 and 7x = 7/4, whose degrees differ, meet at (1/4, 1/2).
            let k = f64::from(k);
            let first = [0.0, 3.0, k, k + 3.0].map(|value| value - k / 4.0 - 1.5);
            let equations = [Bernstein::new(&[1, 1], first.to_vec()), Bernstein::new(&[1, 0], vec![-1.75, 5.25])];
            let equations = equations.map(|p| BallBernstein::new(&p.unwrap(), &[[0.0, 1.0]; 2]).unwrap());
            let found = Contractor::default().contract(&equations).unwrap();
            assert!(found[0].contains(0.25) && found[1].contains(0.5) && found[1].width() < 1e-10, "{found:?}");
        }
    }
}
