//! The zeros of a function of two variables, slice by slice (*Slices* in `docs/proofs.md`).
//!
//! If the `m`-th derivative across the slices has no zero, each slice has at most `m` zeros, and they cluster about
//! the curve on which the derivative before it vanishes. One arc, two close arcs, a tangency and a contact of higher
//! order are all read off that one picture.

use std::array::from_fn;

use smallvec::SmallVec;

use super::chart::Chart;
use crate::strand::Strand;
use certisect_interval::counted::{UNIT, below, excess, up};
use certisect_taylor::{Bivariate, Univariate};

/// Statements hold on this part of a window's unit square, where Cauchy's estimate still bounds derivatives.
pub(super) const CORE: f64 = 0.9;
/// The highest order of contact that is recognised.
const MAX_ORDER: usize = 6;
/// The most that the `m`-th Taylor coefficient at a point of the core can be, for a function of norm one.
pub(super) const CAUCHY: [f64; MAX_ORDER + 1] = [1.0, 3.9, 28.6, 236.1, 2059.0, 18_493.0, 169_286.0];

/// A rectangle of a chart, in which `x` runs along the arcs and `y` across them.
#[derive(Debug)]
pub(super) struct Window<'a> {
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

/// The order `m` and the direction across which the `m`-th derivative seems to keep its sign on the unit square.
pub(super) fn dominant_order(function: &Bivariate, lowest: usize) -> Option<(usize, usize)> {
    let degree = function.degree();
    let mut norms = [[0.0; 12]; 2];
    for i in 0..=degree {
        for j in 0..=degree - i {
            norms[0][j] += function.get(j, i).abs();
            norms[1][i] += function.get(j, i).abs();
        }
    }
    (lowest..=MAX_ORDER.min(degree)).find_map(|order| {
        let leading = [function.get(order, 0).abs(), function.get(0, order).abs()];
        let across = usize::from(leading[1] > leading[0]);
        let total: f64 = (order..=degree).map(|power| binomial(power, order) * norms[across][power]).sum();
        (total + function.error() < 1.7 * leading[across]).then_some((order, across))
    })
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

/// A function as a polynomial in `y` whose coefficients are series in `x`.
pub(super) struct Slices {
    rows: SmallVec<[Univariate; 12]>,
    pub error: f64,
}

/// A curve of simple zeros.
pub(super) struct Root {
    /// The true curve is a member of this set.
    pub graph: Univariate,
    /// There is no other zero this near in `y`.
    pub clearance: f64,
    /// A bound of the function on the graph's polynomial, and of its derivative across from below.
    pub residual: f64,
    pub slope: f64,
}

impl Slices {
    pub fn new(function: &Bivariate) -> Self {
        let mut rows: SmallVec<[Univariate; 12]> = (0..function.height()).map(|power| function.row(power)).collect();
        // Terms far below the error only cost time. Dropping them is exact bookkeeping.
        let mut error = function.error();
        while rows.len() > 1 && rows[rows.len() - 1].norm() < 0.01 * function.error() {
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

    /// Guesses the curve near `start` on which the `order`-th derivative vanishes, by Newton's method on series.
    pub fn level_curve(&self, order: usize, start: Univariate) -> Option<Univariate> {
        let derived = self
            .rows
            .iter()
            .enumerate()
            .skip(order)
            .map(|(power, row)| row.scaled(binomial(power, order)).as_guess(15));
        let derivative = Self { rows: derived.collect(), error: 0.0 };
        let mut graph = start.as_guess(15);
        let mut head = graph.head();
        for _ in 0..40 {
            let (value, slope) =
                derivative.rows.iter().rev().fold((0.0, 0.0), |(v, s), row| (v * head + row.head(), s * head + v));
            head -= value / slope;
            if !below(4.0 * UNIT * head.abs(), (value / slope).abs()) {
                break;
            }
        }
        graph.set(0, 0, head);
        for _ in 0..5 {
            if !below(graph.norm(), 2.0) {
                return None;
            }
            let [value, slope] = derivative.taylor(&graph);
            let step = value.times(&slope.as_guess(15).reciprocal_guess());
            graph = graph.minus(&step).as_guess(15);
            if step.as_guess(15).norm() < 1e-9 * graph.variation() || derivative.rows.len() <= 2 {
                break;
            }
        }
        below(graph.norm(), CORE).then_some(graph)
    }

    /// Proves a curve of simple zeros near `start`, by Kantorovich's theorem in the algebra of series.
    pub fn root(&self, start: Univariate) -> Option<Root> {
        let graph = self.level_curve(0, start)?;
        let [value, slope] = self.taylor(&graph);
        let (residual, slope) = (value.norm(), slope.floor());
        let error = up(1.15 * residual / slope);
        let curvature = 2.0 * self.coefficient_range(2, CORE)[1];
        let contracts = slope > 0.0 && curvature * error < 0.2 * slope && up(graph.norm() + error) < CORE;
        contracts.then(|| Root { graph: graph.widened(error), clearance: 0.999 * slope / curvature, residual, slope })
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
pub(super) struct Cluster {
    pub centre: Univariate,
    pub terms: SmallVec<[Univariate; 2]>,
    pub leading: f64,
    pub sign: f64,
}

impl Cluster {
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
            width *= 1.05;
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

    /// Guesses for the curves of zeros, if the middle slice has as many as the order allows.
    pub fn branches(&self) -> Option<SmallVec<[Univariate; 2]>> {
        let mut middle: Vec<f64> = self.terms.iter().map(Univariate::head).collect();
        middle.push(self.sign * self.leading);
        let roots = real_roots(&middle, 2.0 * self.width());
        (roots.len() == self.terms.len()).then(|| roots.iter().map(|&root| self.centre.clone().shifted(root)).collect())
    }
}

/// The sign changes of a polynomial within `reach` of zero, found between those of its derivative.
fn real_roots(coefficients: &[f64], reach: f64) -> Vec<f64> {
    if coefficients.len() < 2 {
        return Vec::new();
    }
    let at = |x: f64| coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c);
    let derivative: Vec<f64> = coefficients.iter().enumerate().skip(1).map(|(power, c)| power as f64 * c).collect();
    let cuts: Vec<f64> = [-reach].into_iter().chain(real_roots(&derivative, reach)).chain([reach]).collect();
    let bisect = |pair: &[f64]| {
        let (mut lo, mut hi) = (pair[0], pair[1]);
        let rising = at(lo) < 0.0;
        (rising != (at(hi) < 0.0)).then(|| {
            for _ in 0..20 {
                let middle = 0.5 * (lo + hi);
                *(if (at(middle) < 0.0) == rising { &mut lo } else { &mut hi }) = middle;
            }
            lo
        })
    };
    cuts.windows(2).filter_map(bisect).collect()
}

/// All the zeros of a function with `|y| <= reach`, if they are simple and form graphs that can be told apart.
pub(super) fn simple_roots(slices: &Slices, cluster: Option<&Cluster>, reach: f64) -> Option<SmallVec<[Root; 2]>> {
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
