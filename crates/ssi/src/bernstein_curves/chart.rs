//! A cell's equations, combined so that each nearly solves for one unknown, and the no-loop test on them.

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_solver_newton::{Preconditioner, krawczyk};

use super::wedge::wedge_product;
use super::{Bounds, Point, intervals};

/// Any contraction below one proves the test. Close to one, the error bounds of the tracer would be poor.
const MAX_CONTRACTION: f64 = 0.8;

#[derive(Default)]
pub(super) struct Chart {
    /// The unknown along which the curve through the centre moves fastest, and whether the wedge product points up it.
    axis: usize,
    ascending: bool,
    /// If `regular`, combination i has slope about one in the i-th of the other unknowns, and about zero in the rest.
    combinations: Vec<BallBernstein>,
    regular: bool,
    gradients: Vec<f64>,
    preconditioner: Preconditioner,
    workspace: Workspace,
}

/// The proof that each hyperplane across `axis` holds at most one solution in the cell, and that the solutions are regular.
/// So they form arcs that are monotone along `axis`, and no loop.
pub(super) struct NoLoop<'a> {
    chart: &'a Chart,
    cell: Bounds,
    /// The row sums of |I − Jacobian| in the norm weighted by the cell's widths, all below one.
    contractions: Point,
}

impl Chart {
    pub fn align(&mut self, equations: &[BallBernstein]) {
        let cell = intervals(equations[0].domain());
        let (n, unknowns) = (equations.len(), cell.len());
        let centre: Point = cell.iter().map(|range| range.mid()).collect();
        let mut scales = Point::new();
        self.gradients.resize(n * unknowns, 0.0);
        for (equation, gradient) in equations.iter().zip(self.gradients.chunks_exact_mut(unknowns)) {
            equation.estimate(&centre, gradient, &mut self.workspace);
            gradient.iter_mut().zip(&cell).for_each(|(slope, range)| *slope *= range.width());
            let scale = Some(gradient.iter().map(|rise| rise.abs()).sum::<f64>().recip());
            scales.push(scale.filter(|scale| scale.is_normal()).unwrap_or(1.0));
            gradient.iter_mut().for_each(|rise| *rise *= scales[scales.len() - 1]);
        }
        let tangent = wedge_product(&self.gradients, unknowns);
        let axis = (0..unknowns).max_by(|&a, &b| tangent[a].abs().total_cmp(&tangent[b].abs())).unwrap_or(0);
        (self.axis, self.ascending) = (axis, tangent[axis] > 0.0);

        self.preconditioner.reduce(n, n, |row, column| self.gradients[row * unknowns + other_axis(axis, column)]);
        self.regular = (0..n).all(|row| self.preconditioner.pivot(row).is_some());
        self.combinations.resize_with(n, BallBernstein::default);
        for row in 0..n {
            let place = self.preconditioner.pivot(row).filter(|_| self.regular).unwrap_or(row);
            let width = cell[other_axis(axis, place)].width();
            let weights = self.preconditioner.weights(row).iter().zip(&scales).map(|(w, scale)| w * width * scale);
            self.combinations[place].set_combination(&weights.collect::<Point>(), equations);
        }
    }

    /// A combination sees the gap between two nearly parallel hypersurfaces, which neither equation does alone.
    pub fn excludes_zero(&self) -> bool {
        self.combinations.iter().any(|combination| !combination.range().contains(0.0))
    }

    /// Succeeds if the Jacobian without the column of `axis` is regular throughout the cell.
    pub fn no_loop_test(&self) -> Option<NoLoop<'_>> {
        if !self.regular {
            return None;
        }
        let cell = intervals(self.combinations[0].domain());
        let width = |index| cell[other_axis(self.axis, index)].width();
        let mut contractions = Point::new();
        for (row, combination) in self.combinations.iter().enumerate() {
            let slope = |column| combination.derivative_range(other_axis(self.axis, column));
            let terms = (0..self.combinations.len()).map(|j| (slope(j), Interval::new(-width(j), width(j))));
            let sum = krawczyk::step(row, Interval::ZERO, terms);
            contractions.push(Some((sum / width(row)).mag()).filter(|&c| (0.0..=MAX_CONTRACTION).contains(&c))?);
        }
        Some(NoLoop { chart: self, cell, contractions })
    }
}

impl NoLoop<'_> {
    pub fn axis(&self) -> usize {
        self.chart.axis
    }

    pub fn is_ascending(&self) -> bool {
        self.chart.ascending
    }

    pub fn cell(&self) -> &[Interval] {
        &self.cell
    }

    /// Equations with the same solutions as the cell's.
    pub fn equations(&self) -> &[BallBernstein] {
        &self.chart.combinations
    }

    /// Bounds, along each axis, how far a point of the cell is from the cell's solution with the same coordinate along
    /// `axis`, given `residuals` that hold the values of [`Self::equations`] at the point.
    pub fn distance_to_curve(&self, residuals: &[Interval]) -> Point {
        let width = |row| self.cell[other_axis(self.axis(), row)].width();
        let sizes = || residuals.iter().map(|residual| Interval::new(0.0, residual.mag())).enumerate();
        let largest = sizes().fold(Interval::ZERO, |all, (row, size)| all.hull(size / width(row)));
        let norm = largest / (Interval::ONE - self.contractions.iter().copied().fold(0.0, f64::max));
        let mut distances: Point =
            sizes().map(|(row, size)| (size + norm * self.contractions[row] * width(row)).hi()).collect();
        distances.insert(self.axis(), 0.0);
        distances
    }
}

/// The `index`-th unknown other than `axis`.
pub(super) fn other_axis(axis: usize, index: usize) -> usize {
    index + usize::from(index >= axis)
}
