//! The zeros of a function of two variables, slice by slice (*Slices* in `docs/proofs.md`).
//!
//! If the `m`-th derivative across the slices has no zero, each slice has at most `m` zeros, and they cluster about
//! the curve on which the derivative before it vanishes. One arc, two close arcs, a tangency and a contact of higher
//! order are all read off that one picture.

use std::array::from_fn;

use certisect_interval::counted::{UNIT, centred, excess, up};
use certisect_taylor::{Bivariate, Univariate};
use smallvec::SmallVec;

use crate::proof::chart::Chart;
use crate::proof::strand::Strand;
use crate::steer;

/// Statements hold on this part of a window's unit square, where Cauchy's estimate still bounds derivatives.
pub(crate) const CORE: f64 = 0.9;
/// The most that the `m`-th Taylor coefficient at a point of the core can be, for a function of norm one.
pub(crate) const CAUCHY: [f64; 7] = [1.0, 3.9, 28.6, 236.1, 2059.0, 18_493.0, 169_286.0];

/// A rectangle of a chart, in which `x` runs along the arcs and `y` across them.
#[derive(Debug)]
pub(crate) struct Window<'a> {
    pub chart: &'a Chart,
    /// Which of the chart's coordinates is `y`.
    pub across: usize,
    centre: [f64; 2],
    pub radius: [f64; 2],
}

impl<'a> Window<'a> {
    /// A window whose core holds a rectangle of the chart, with as much room across as `widening` asks and the
    /// chart allows. Also returns how far the rectangle reaches in `y`.
    pub fn around(
        chart: &'a Chart,
        centre: [f64; 2],
        half: [f64; 2],
        across: usize,
        widening: f64,
    ) -> Option<(Self, f64)> {
        let along = 1 - across;
        let mut radius = [0.0; 2];
        radius[along] = up(half[along] / CORE);
        radius[across] =
            ((widening * half[across]).max(0.5 * half[along]) / CORE).min(excess(1.0, centre[across].abs()));
        let reach = up(half[across] / radius[across]);
        let fits = up(centre[along].abs() + radius[along]) <= 1.0 && radius[across] > 0.0 && reach <= CORE;
        fits.then_some((Self { chart, across, centre, radius }, reach))
    }

    /// A function on the chart, in the window's coordinates.
    pub fn view(&self, function: &Bivariate) -> Bivariate {
        let local = function.restricted(self.centre, self.radius);
        if self.across == 1 { local } else { local.transposed() }
    }

    /// The unknown that `y` stands for.
    pub fn axis_across(&self) -> usize {
        self.chart.free[self.across]
    }

    /// How far that unknown moves for a unit of `y`.
    pub fn unit_across(&self) -> f64 {
        self.radius[self.across] * self.chart.region.radius[self.axis_across()]
    }

    /// The `y` at which that unknown is `value`, with its rounding error.
    pub fn level(&self, value: f64) -> Univariate {
        let axis = self.axis_across();
        let in_chart = (value - self.chart.region.centre[axis]) / self.chart.region.radius[axis];
        let y = (in_chart - self.centre[self.across]) / self.radius[self.across];
        // Each of the two steps is a difference and a quotient.
        Univariate::constant(y, 15).widened(4.0 * UNIT * (y.abs() + in_chart.abs() / self.radius[self.across]))
    }

    /// The chart's point at `x` and `y`.
    pub fn in_chart(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        from_fn(|k| self.centre[k] + self.radius[k] * if k == self.across { y } else { x })
    }

    /// The curve `y = graph(x)` in the four unknowns. The graph's norm must be at most one.
    pub fn strand(&self, graph: &Univariate) -> Strand {
        let chart = self.chart;
        let mut offsets: [Univariate; 4] = from_fn(|_| Univariate::constant(0.0, 15));
        for k in 0..2 {
            let coordinate = if k == self.across {
                graph.scaled(self.radius[k])
            } else {
                Univariate::variable(0, self.radius[k], 15)
            };
            offsets[chart.free[k]] = coordinate.shifted(self.centre[k]).scaled(chart.region.radius[chart.free[k]]);
            let lift = self.view(&chart.lifts[k]);
            offsets[chart.dependent[k]] = Slices::new(&lift).taylor::<1>(graph)[0].clone();
        }
        Strand::new(chart.piece, chart.region.centre, offsets, chart.free[1 - self.across])
    }
}

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

/// A function as a polynomial in `y` whose coefficients are series in `x`.
pub(crate) struct Slices {
    rows: SmallVec<[Univariate; 12]>,
    pub(super) error: f64,
}

/// A curve of simple zeros.
pub(crate) struct Root {
    /// The true curve is a member of this set.
    pub(super) graph: Univariate,
    /// There is no other zero this near in `y`.
    pub(super) clearance: f64,
    /// A bound of the function on the graph's polynomial, and of its derivative across from below.
    pub(super) residual: f64,
    pub(super) slope: f64,
}

getters!(Slices; error: f64; rows: [Univariate]);
getters!(Root; residual: f64, slope: f64; graph: Univariate);

/// Kantorovich's theorem with h = Kρ/σ² has a root within ρ/σ · 2/(1 + √(1 − 2h)), and no other within σ/K. A radius of
/// this many ρ/σ covers that when K times the radius is below `KANTOROVICH_LIMIT` times σ.
const KANTOROVICH_RADIUS: f64 = 1.15;
const KANTOROVICH_LIMIT: f64 = 0.2;

impl Slices {
    /// Exactly the polynomial with these coefficients.
    pub fn of_rows(rows: SmallVec<[Univariate; 12]>) -> Self {
        Self { rows, error: 0.0 }
    }

    pub fn new(function: &Bivariate) -> Self {
        let mut rows: SmallVec<[Univariate; 12]> = (0..function.height()).map(|power| function.row(power)).collect();
        // Terms far below the error only cost time. Dropping them is exact bookkeeping.
        let mut error = function.error();
        while rows.len() > 1 && rows[rows.len() - 1].norm() < steer::DROPPED_ROW * function.error() {
            error = up(error + rows.pop().map_or(0.0, |row| row.norm()));
        }
        Self { rows, error }
    }

    /// The first `N` Taylor coefficients in `y` about `graph`. Valid for a graph within the core, or for the first
    /// alone within the unit disc.
    pub fn taylor<const N: usize>(&self, graph: &Univariate) -> [Univariate; N] {
        let mut sums: [Univariate; N] = from_fn(|_| Univariate::constant(0.0, 15));
        self.fill_taylor(graph, &mut sums);
        sums
    }

    pub fn fill_taylor(&self, graph: &Univariate, sums: &mut [Univariate]) {
        for (done, row) in self.rows.iter().rev().enumerate() {
            for k in (0..sums.len().min(done + 1)).rev() {
                let (lower, own) = sums.split_at_mut(k);
                let addend = lower.last().unwrap_or(row);
                if k == done {
                    own[0].clone_from(addend);
                } else {
                    own[0].multiply_by(graph);
                    own[0].add_scaled(1.0, addend);
                }
            }
        }
        for (sum, cauchy) in sums.iter_mut().zip(CAUCHY) {
            sum.set_error(up(sum.error() + cauchy * self.error));
        }
    }

    /// Bounds the `order`-th Taylor coefficient in `y` for `|y| <= reach`, from below and from above in magnitude.
    pub fn coefficient_range(&self, order: usize, reach: f64) -> [f64; 2] {
        let (head, mut rest) = self.rows.get(order).map_or((0.0, 0.0), |row| (row.head().abs(), row.radius()));
        let mut power = 1.0;
        for (index, row) in self.rows.iter().enumerate().skip(order + 1) {
            power *= reach;
            rest += binomial(index, order) * power * row.norm();
        }
        rest += CAUCHY[order] * self.error;
        [excess(head, rest), up(head + rest)]
    }

    /// The sign of the `order`-th derivative at the centre.
    pub fn sign(&self, order: usize) -> f64 {
        self.rows.get(order).map_or(0.0, |row| row.head().signum())
    }

    /// Proves a curve of simple zeros near `start`, by Kantorovich's theorem in the algebra of series.
    pub fn root(&self, start: Univariate) -> Option<Root> {
        let graph = self.level_curve(0, start)?;
        let [value, slope] = self.taylor(&graph);
        let (residual, slope) = (value.norm(), slope.floor());
        let error = up(KANTOROVICH_RADIUS * residual / slope);
        let curvature = 2.0 * self.coefficient_range(2, CORE)[1];
        let contracts = slope > 0.0 && curvature * error < KANTOROVICH_LIMIT * slope && up(graph.norm() + error) < CORE;
        contracts.then(|| Root {
            graph: graph.widened(error),
            clearance: excess(slope / curvature, 0.0),
            residual,
            slope,
        })
    }

    /// What the zeros with `|y| <= reach` look like, if the `order`-th derivative has none there.
    pub fn cluster(&self, order: usize, reach: f64) -> Option<Cluster> {
        let centre = self.level_curve(order - 1, Univariate::constant(0.0, 15))?;
        let leading = self.coefficient_range(order, reach.max(centre.norm()))[0];
        let mut terms: SmallVec<[Univariate; 2]> = (0..order).map(|_| Univariate::constant(0.0, 15)).collect();
        self.fill_taylor(&centre, &mut terms);
        (leading > 0.0).then(|| Cluster { centre, terms, leading, sign: self.sign(order) })
    }
}

/// The function is `terms[0] + terms[1] η + … + c ηᵐ` at `y = centre + η`, where `sign · c >= leading`.
pub(crate) struct Cluster {
    pub(super) centre: Univariate,
    pub(super) terms: SmallVec<[Univariate; 2]>,
    pub(super) leading: f64,
    pub(super) sign: f64,
}

getters!(Cluster; leading: f64, sign: f64; centre: Univariate, terms: [Univariate]);

impl Cluster {
    /// The cluster over a part of the window, for its width and clearance there.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        let (middle, radius) = centred(from, to);
        let restricted = |term: &Univariate| term.restricted([middle, 0.0], [radius, 0.0]);
        Self { terms: self.terms.iter().map(restricted).collect(), centre: restricted(&self.centre), ..*self }
    }

    fn lower_terms(&self, from: usize, width: f64) -> f64 {
        let sum = self.terms[from..].iter().rev().fold(0.0, |sum, term| sum * width + term.norm());
        up((0..from).fold(sum, |sum, _| sum * width))
    }

    fn dominates(&self, from: usize, width: f64) -> bool {
        excess(self.terms.iter().fold(self.leading, |product, _| product * width), self.lower_terms(from, width)) > 0.0
    }

    /// Pellet's test: beyond this distance from the centre, the leading term outweighs those from `from` on.
    fn radius(&self, from: usize) -> f64 {
        let order = self.terms.len();
        let each = (from..order).map(|k| (self.terms[k].norm() / self.leading).powf(((order - k) as f64).recip()));
        let mut width = each.fold(1e-100, f64::max);
        for _ in 0..16 {
            width *= steer::PELLET_GROWTH;
            if self.dominates(from, width) {
                return width;
            }
        }
        f64::INFINITY
    }

    /// Every zero is within this of the centre.
    pub fn width(&self) -> f64 {
        self.radius(0)
    }

    /// About how deep the surfaces penetrate, or how near they come. It is a proved bound only on the centre.
    pub fn depth(&self) -> f64 {
        self.lower_terms(0, self.width())
    }

    /// For an even order, a lower bound of the function's magnitude. Not positive if it may vanish.
    pub fn clearance(&self) -> f64 {
        if self.terms.len() % 2 == 1 || self.terms[0].head() * self.sign <= 0.0 {
            return 0.0;
        }
        excess(self.terms[0].floor().max(0.0), self.lower_terms(1, self.radius(1)))
    }
}

/// All the zeros of a function with `|y| <= reach`, if they are simple and form graphs that can be told apart.
pub(crate) fn simple_roots(slices: &Slices, cluster: Option<&Cluster>, reach: f64) -> Option<SmallVec<[Root; 2]>> {
    let starts = match cluster {
        Some(cluster) => cluster.branches()?,
        None => [Univariate::constant(0.0, 15)].into_iter().collect(),
    };
    let roots: SmallVec<[Root; 2]> = starts.into_iter().map(|start| slices.root(start)).collect::<Option<_>>()?;
    let apart = roots.windows(2).all(|pair| {
        let distance = pair[1].graph.minus(&pair[0].graph);
        distance.floor() > 0.0 && distance.head() > 0.0
    });
    let reach = roots.iter().map(|root| root.graph.norm()).fold(reach, f64::max);
    (apart && slices.coefficient_range(roots.len(), reach)[0] > 0.0).then_some(roots)
}

#[cfg(test)]
mod tests;
