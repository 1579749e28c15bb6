//! The surfaces that can be traced on.

use std::array::from_fn;

use certisect_expr::Expr;
use certisect_geometry::Surface;
use certisect_geometry::analytic::{AnalyticSurface, Join};
use certisect_interval::Interval;

use super::Error;
use super::equations::Vector;
use super::line::{Ends, Line};

/// The most interval control points a side.
const MAX_SIDE: usize = 26;

/// A surface with parameters, or all the Bézier surfaces whose control points lie in given boxes.
#[derive(Clone, Debug)]
pub struct IntervalSurface(Form);

#[derive(Clone, Debug)]
enum Form {
    Exact(Box<AnalyticSurface>),
    Bezier(Vector),
}

impl IntervalSurface {
    /// A NURBS, elementary, parametric or offset surface.
    ///
    /// # Errors
    ///
    /// If it is implicit or an unbounded plane.
    pub fn new(surface: &Surface) -> Result<Self, Error> {
        surface.analytic().map(|analytic| Self(Form::Exact(Box::new(analytic)))).ok_or(Error::NoParameters)
    }

    /// Bézier surfaces over the unit square, with control points indexed `[u][v]` and optional weights.
    ///
    /// # Errors
    ///
    /// If the net is ragged or has not 2 to 26 points a side, a point is unbounded or a weight is not positive.
    pub fn bezier(points: &[Vec<[Interval; 3]>], weights: Option<&[Vec<Interval>]>) -> Result<Self, Error> {
        let counts = check_net(points, weights)?;
        let weight = |i: usize, j: usize| weights.map_or(Interval::ONE, |weights| weights[i][j]);
        let denominator = polynomial(counts, weight);
        Ok(Self(Form::Bezier(from_fn(|k| {
            // Measured from a point of the net, the widths of the weights do not grow with the distance to the origin.
            let origin = points[counts[0] / 2][counts[1] / 2][k].mid();
            let numerator = polynomial(counts, |i, j| (points[i][j][k] - origin) * weight(i, j));
            (if weights.is_some() { numerator / &denominator } else { numerator }) + origin
        }))))
    }

    /// The continuous stretch of a parameter that holds `x`, or is nearest to it.
    pub(super) fn line(&self, axis: usize, x: f64) -> Line {
        let Form::Exact(surface) = &self.0 else { return Line { breaks: vec![0.0, 1.0], first: 0, ends: Ends::Open } };
        let breaks = &surface.breaks[axis];
        let count = breaks.len() - 1;
        let piece = breaks[1..count].partition_point(|&knot| knot <= x);
        let is_cut = |&index: &usize| surface.join(axis, index) == Join::Open;
        let (first, last) = ((1..=piece).rfind(is_cut).unwrap_or(0), (piece + 1..count).find(is_cut).unwrap_or(count));
        let ends = match surface.join(axis, 0) {
            Join::Periodic => Ends::Periodic,
            Join::Continuous if last - first == count => Ends::Seam,
            _ => Ends::Open,
        };
        Line { breaks: breaks[first..=last].to_vec(), first, ends }
    }

    /// One piece, in parameters that are counted on across seams.
    pub(super) fn piece(&self, lines: &[Line], piece: &[i64]) -> Vector {
        let surface = match &self.0 {
            Form::Exact(surface) => surface,
            Form::Bezier(position) => return position.clone(),
        };
        let [(i, across), (j, along)] = [0, 1].map(|k| lines[k].unwound(piece[k]));
        let own = [Expr::variable(0) - Expr::enclosed(across), Expr::variable(1) - Expr::enclosed(along)];
        let position = Expr::substitute_all(&surface.piece(i, j), &own);
        from_fn(|k| position[k].clone())
    }
}

fn check_net(points: &[Vec<[Interval; 3]>], weights: Option<&[Vec<Interval>]>) -> Result<[usize; 2], Error> {
    let counts = [points.len(), points.first().map_or(0, Vec::len)];
    if counts.iter().any(|count| !(2..=MAX_SIDE).contains(count)) {
        return Err(Error::Net { row: 0, limit: MAX_SIDE });
    }
    for row in 0..counts[0].max(weights.map_or(0, <[_]>::len)) {
        let fits = |length: Option<usize>| length == Some(counts[1]);
        if !fits(points.get(row).map(Vec::len)) || weights.is_some_and(|weights| !fits(weights.get(row).map(Vec::len)))
        {
            return Err(Error::Net { row, limit: MAX_SIDE });
        }
        for (column, point) in points[row].iter().enumerate() {
            let weight = weights.map_or(Interval::ONE, |weights| weights[row][column]);
            if !(point.iter().all(|side| side.is_finite()) && weight.is_finite() && weight.lo() > 0.0) {
                return Err(Error::ControlPoint { row, column });
            }
        }
    }
    Ok(counts)
}

/// Entry `[i][k]` is the coefficient of `(2u − 1)ᵏ` in the `i`-th of `count` Bernstein polynomials.
fn centred_basis(count: usize) -> Vec<Vec<Interval>> {
    let mut basis = vec![vec![Interval::ONE]];
    for size in 2..=count {
        let entry = |i: usize, k: usize| basis.get(i).and_then(|row| row.get(k)).copied().unwrap_or(Interval::ZERO);
        let raised = |i: usize, k: usize| {
            let (left, lower) = (i.wrapping_sub(1), k.wrapping_sub(1));
            (entry(i, k) - entry(i, lower) + entry(left, k) + entry(left, lower)) * 0.5
        };
        basis = (0..size).map(|i| (0..size).map(|k| raised(i, k)).collect()).collect();
    }
    basis
}

/// A tensor-product Bernstein polynomial, by Horner's rule about the middle of the square.
fn polynomial(counts: [usize; 2], control: impl Fn(usize, usize) -> Interval) -> Expr {
    let bases = counts.map(centred_basis);
    let coefficient = |p: usize, q: usize| {
        let cells = (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j)));
        Expr::enclosed(
            cells.fold(Interval::ZERO, |sum, (i, j)| sum + control(i, j) * (bases[0][i][p] * bases[1][j][q])),
        )
    };
    let horner = |axis: usize, term: &dyn Fn(usize) -> Expr| {
        let variable = (Expr::variable(axis) - 0.5) * 2.0;
        (0..counts[axis]).rfold(Expr::constant(0.0), |sum, power| sum * &variable + term(power))
    };
    horner(0, &|p| horner(1, &|q| coefficient(p, q)))
}
