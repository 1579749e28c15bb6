//! A cell's equations, combined so that each nearly solves for one unknown, and the no-loop test on them.

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_solver_ipp::narrow;
use certisect_solver_newton::Preconditioner;

use super::gain::Gain;
use super::wedge::wedge_product;
use super::{Bounds, Point, intervals};

#[derive(Default)]
pub(super) struct Chart {
    /// The unknown along which the curve through the centre moves fastest, and whether the wedge product points up it.
    axis: usize,
    ascending: bool,
    /// If `regular`, combination i has slope about one in the i-th of the other unknowns, and about zero in the rest.
    combinations: Vec<BallBernstein>,
    regular: bool,
    /// For each combination, its derivative along each axis over the cell.
    slopes: Vec<Interval>,
    gain: Gain,
    projections: Vec<[f64; 2]>,
    gradients: Vec<f64>,
    preconditioner: Preconditioner,
    workspace: Workspace,
}

/// The proof that each hyperplane across `axis` holds at most one solution in the cell, and that the solutions are regular.
/// So they form arcs that are monotone along `axis`, and no loop.
pub(super) struct NoLoop<'a> {
    chart: &'a Chart,
    cell: Bounds,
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

    /// The part of the unit box that holds the cell's solutions, or `None` if there is proved to be none.
    ///
    /// A combination sees the gap between two nearly parallel hypersurfaces, which neither equation does alone.
    pub fn project(&mut self) -> Option<Bounds> {
        let mut kept = Bounds::from_elem(Interval::new(0.0, 1.0), self.combinations.len() + 1);
        for combination in &self.combinations {
            combination.project(&mut self.projections, &mut self.workspace);
            narrow(&mut kept, combination.degrees(), &self.projections)?;
        }
        Some(kept)
    }

    /// Succeeds if the Jacobian without the column of `axis` is regular throughout the cell.
    pub fn no_loop_test(&mut self) -> Option<NoLoop<'_>> {
        let cell = intervals(self.combinations[0].domain());
        self.slopes.clear();
        for combination in &self.combinations {
            self.slopes.extend((0..cell.len()).map(|axis| combination.derivative_range(axis)));
        }
        let bound = |row: usize, column: usize| {
            let (own, other) = (other_axis(self.axis, row), other_axis(self.axis, column));
            (self.slopes[row * cell.len() + other] - f64::from(row == column)) * cell[other].width() / cell[own].width()
        };
        let is_proved = self.regular && self.gain.prove(self.combinations.len(), bound);
        is_proved.then_some(NoLoop { chart: self, cell })
    }

    /// The share of each axis in each combination's variation at the last no-loop test, summed over the combinations.
    pub fn influences(&self) -> Point {
        let cell = self.combinations[0].domain();
        let mut sums = Point::from_elem(0.0, cell.len());
        for row in self.slopes.chunks_exact(cell.len()) {
            let rise = |axis: usize| row[axis].mag() * (cell[axis][1] - cell[axis][0]);
            let total: f64 = (0..cell.len()).map(rise).sum();
            (0..cell.len()).filter(|_| total.is_normal()).for_each(|axis| sums[axis] += rise(axis) / total);
        }
        sums
    }

    pub fn relative_noise(&self) -> f64 {
        self.combinations.iter().map(BallBernstein::relative_noise).fold(0.0, f64::max)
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
        let scaled = |(row, residual): (usize, &Interval)| (residual.mag() / width(row)).next_up();
        let mut distances = self.chart.gain.amplify(&residuals.iter().enumerate().map(scaled).collect::<Point>());
        distances.iter_mut().enumerate().for_each(|(row, distance)| *distance = (*distance * width(row)).next_up());
        distances.insert(self.axis(), 0.0);
        distances
    }

    /// Bounds how far the arc moves along each axis while it advances by `step` along its own.
    pub fn drift(&self, step: Interval) -> Point {
        let slopes = self.chart.slopes[self.axis()..].iter().step_by(self.cell.len());
        let mut distances = self.distance_to_curve(&slopes.map(|&slope| slope * step).collect::<Bounds>());
        distances[self.axis()] = step.mag();
        distances
    }
}

/// The `index`-th unknown other than `axis`.
pub(super) fn other_axis(axis: usize, index: usize) -> usize {
    index + usize::from(index >= axis)
}
