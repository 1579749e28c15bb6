//! Exact implicitisation and inversion of planar rational curves, by Bézout's resultant.

use certisect_bernstein::{Bernstein, blossom};
use certisect_geometry::{Expr, ImplicitCurve, NurbsCurve};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The work grows like the ninth power of the degree.
const HIGHEST_DEGREE: usize = 12;

/// Power coefficients, lowest first, without leading zeros.
type Univariate = Vec<BigRational>;
/// The coefficient of `x^i y^j` at `[i][j]`.
type Bivariate = Vec<Univariate>;

/// Why a curve has no implicit form here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImplicitizationError {
    /// A control point has z ≠ 0.
    #[error("control_points[{0}] is not in the plane z = 0")]
    NotPlanar(usize),
    /// The curve has fewer spans.
    #[error("there is no span {0}")]
    NoSuchSpan(usize),
    /// The degree is above 12.
    #[error("degree {0} is above the limit of {HIGHEST_DEGREE} for implicitisation")]
    Degree(usize),
    /// The span is a single point.
    #[error("span {0} is a single point")]
    Point(usize),
    /// The direction of a cylinder, or the apex of a cone, has z = 0 or is beyond the limits of coordinates.
    #[error("{0} must be finite, within the limits of coordinates, and out of the plane z = 0")]
    InPlane(&'static str),
}

/// The equation f(x, y) = 0 of one span of a planar rational curve, and its inverse t = φ(x, y) / ψ(x, y).
///
/// Everything is exact for the curve's `f64` data. The equation holds on the span's whole algebraic curve, also beyond
/// its ends. If the parameter covers that curve k times, f is a k-th power and there is no inverse.
///
/// ```
/// use certisect_geometry::NurbsCurve;
/// use certisect_incidence::{BigRational, Implicitization};
///
/// let parabola = NurbsCurve::planar_bezier(vec![[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]], None)?;
/// let implicit = Implicitization::new(&parabola, 0)?;
///
/// let ratio = |top: i32, bottom: i32| BigRational::new(top.into(), bottom.into());
/// let terms: Vec<_> = implicit.terms().map(|(powers, coefficient)| (powers, coefficient.clone())).collect();
/// assert_eq!(terms, [([0, 1], ratio(-1, 1)), ([2, 0], ratio(1, 1))]);
/// assert_eq!(implicit.parameter(&[ratio(1, 3), ratio(1, 9)]), Some(ratio(2, 3)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Implicitization {
    equation: Bivariate,
    /// Gives the share of the way along the span.
    inverse: [Bivariate; 2],
    span: [BigRational; 2],
}

impl Implicitization {
    /// Eliminates the parameter from the span between `curve.breaks()[span]` and the next break.
    pub fn new(curve: &NurbsCurve, span: usize) -> Result<Self, ImplicitizationError> {
        if let Some(index) = curve.control_points().iter().position(|point| point[2] != 0.0) {
            return Err(ImplicitizationError::NotPlanar(index));
        }
        if curve.degree() > HIGHEST_DEGREE {
            return Err(ImplicitizationError::Degree(curve.degree()));
        }
        let ends =
            *curve.breaks().get(span..).and_then(<[f64]>::first_chunk).ok_or(ImplicitizationError::NoSuchSpan(span))?;
        let [x, y, w] = reduced(homogeneous(curve, ends));
        let n = x.len() - 1;
        if n == 0 {
            return Err(ImplicitizationError::Point(span));
        }
        let pencil = |a: usize, b: usize| {
            let moving =
                |p: &[BigInt], value: usize| -> Vec<BigInt> { p.iter().zip(&w).map(|(p, w)| p - w * value).collect() };
            (moving(&x, a), moving(&y, b))
        };
        // The matrix is linear in x and y, so a minor of order k is fixed by its values on a grid of k + 1 by k + 1.
        let minor = |without_column: Option<usize>| {
            interpolated(n, |a, b| {
                let (p, q) = pencil(a, b);
                let mut matrix = bezout(&p, &q);
                if let Some(column) = without_column {
                    matrix.remove(0);
                    matrix.iter_mut().for_each(|row| drop(row.remove(column)));
                }
                determinant(matrix)
            })
        };
        let inverse = if n == 1 {
            let x_varies = &x[0] * &w[1] != &x[1] * &w[0];
            let term =
                |k: usize, a, b| if x_varies { pencil(a, b).0.swap_remove(k) } else { pencil(a, b).1.swap_remove(k) };
            [interpolated(1, |a, b| term(0, a, b)), interpolated(1, |a, b| term(1, a, b))]
        } else {
            // On the curve the kernel is (1, t, t², …), so −t is the quotient of two minors of the first row.
            [minor(Some(1)), minor(Some(0))]
        };
        let mut equation = minor(None);
        let leading =
            equation.iter().flatten().rfind(|c| !c.is_zero()).cloned().ok_or(ImplicitizationError::Point(span))?;
        equation.iter_mut().flatten().for_each(|c| *c /= &leading);
        Ok(Self { equation, inverse, span: ends.map(exact) })
    }

    /// The powers of x and y with their non-zero coefficients, in lexicographic order. The last coefficient is one.
    pub fn terms(&self) -> impl Iterator<Item = ([usize; 2], &BigRational)> {
        let all =
            self.equation.iter().enumerate().flat_map(|(i, row)| row.iter().enumerate().map(move |(j, c)| ([i, j], c)));
        all.filter(|(_, coefficient)| !coefficient.is_zero())
    }

    /// Whether a point is on the algebraic curve.
    pub fn contains(&self, point: &[BigRational; 2]) -> bool {
        value(&self.equation, point).is_zero()
    }

    /// The parameter of a point, which may lie outside the span. None if the point is off the curve, is singular, or
    /// is only the limit for infinite t.
    pub fn parameter(&self, point: &[BigRational; 2]) -> Option<BigRational> {
        let [top, bottom] = self.inverse.each_ref().map(|polynomial| value(polynomial, point));
        (self.contains(point) && !bottom.is_zero())
            .then(|| &self.span[0] - top / bottom * (&self.span[1] - &self.span[0]))
    }

    /// The algebraic curve as a shape.
    pub fn curve(&self) -> ImplicitCurve {
        let horner = |terms: Vec<Expr>, variable| {
            terms.into_iter().rev().reduce(|sum, term| sum * Expr::variable(variable) + term)
        };
        let rows = self.equation.iter().map(|row| horner(row.iter().cloned().map(Expr::rational).collect(), 1));
        let equation = horner(rows.map(|row| row.unwrap_or_else(|| Expr::constant(0.0))).collect(), 0);
        ImplicitCurve::planar(equation.expect("the equation has terms")).expect("the equation is in x and y")
    }
}

fn trimmed(mut polynomial: Univariate) -> Univariate {
    polynomial.truncate(polynomial.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
    polynomial
}

fn value(polynomial: &Bivariate, [x, y]: &[BigRational; 2]) -> BigRational {
    let rows = polynomial.iter().map(|row| row.iter().rfold(BigRational::zero(), |sum, c| sum * y + c));
    rows.rfold(BigRational::zero(), |sum, row| sum * x + row)
}

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).expect("a curve's numbers are finite")
}

/// The polynomials wx, wy and w of a span, in the share of the way along it.
fn homogeneous(curve: &NurbsCurve, ends: [f64; 2]) -> [Univariate; 3] {
    let support = blossom::support(curve.knots(), curve.degree(), ends);
    std::array::from_fn(|k| {
        let weighted = |i: usize| {
            exact(curve.weights().map_or(1.0, |w| w[i])) * exact(if k < 2 { curve.control_points()[i][k] } else { 1.0 })
        };
        let mut row: Vec<BigRational> = support.clone().map(weighted).collect();
        blossom::clamp(&mut row, &curve.knots()[support.start..=support.end + curve.degree()], ends);
        trimmed(
            Bernstein::new(&[curve.degree()], row)
                .expect("a span is a Bézier curve")
                .to_power()
                .coefficients()
                .to_vec(),
        )
    })
}

/// The quotient and the remainder.
fn divided(mut top: Univariate, bottom: &Univariate) -> (Univariate, Univariate) {
    let mut quotient = vec![BigRational::zero(); (top.len() + 1).saturating_sub(bottom.len())];
    for shift in (0..quotient.len()).rev() {
        quotient[shift] = &top[shift + bottom.len() - 1] / &bottom[bottom.len() - 1];
        bottom.iter().enumerate().for_each(|(k, c)| top[shift + k] -= c * &quotient[shift]);
    }
    (quotient, trimmed(top))
}

/// Integer polynomials of one length without a common factor, which would make the resultant vanish everywhere.
fn reduced(polynomials: [Univariate; 3]) -> [Vec<BigInt>; 3] {
    let common = polynomials.iter().cloned().fold(Vec::new(), |mut a, mut b| {
        while let Some(leading) = b.last().cloned() {
            let monic: Univariate = b.iter().map(|c| c / &leading).collect();
            (b, a) = (divided(a, &monic).1, monic);
        }
        a
    });
    let polynomials = polynomials.map(|polynomial| divided(polynomial, &common).0);
    let length = polynomials.iter().map(Vec::len).max().unwrap_or(0);
    let scale = polynomials.iter().flatten().fold(BigInt::one(), |scale, c| (c * &scale).denom() * scale);
    polynomials
        .map(|p| (0..length).map(|k| p.get(k).map_or_else(BigInt::zero, |c| (c * &scale).to_integer())).collect())
}

/// The coefficients of (p(s)q(t) − p(t)q(s)) / (s − t).
fn bezout(p: &[BigInt], q: &[BigInt]) -> Vec<Vec<BigInt>> {
    let n = p.len() - 1;
    let entry = |i: usize, j: usize| {
        (0..=i.min(n - 1 - j)).map(|k| &p[j + k + 1] * &q[i - k] - &p[i - k] * &q[j + k + 1]).sum()
    };
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

/// Bareiss's elimination, in which every division is exact.
fn determinant(mut matrix: Vec<Vec<BigInt>>) -> BigInt {
    let (n, mut previous, mut sign) = (matrix.len(), BigInt::one(), BigInt::one());
    for k in 0..n {
        let Some(pivot) = (k..n).find(|&i| !matrix[i][k].is_zero()) else { return BigInt::zero() };
        if pivot != k {
            matrix.swap(k, pivot);
            sign = -sign;
        }
        for i in k + 1..n {
            for j in k + 1..n {
                matrix[i][j] = (&matrix[i][j] * &matrix[k][k] - &matrix[i][k] * &matrix[k][j]) / &previous;
            }
        }
        previous = matrix[k][k].clone();
    }
    if sign.is_negative() { -previous } else { previous }
}

/// The integer polynomial of at most `degree` in each variable with these values at 0, 1, 2, …
fn interpolated(degree: usize, value: impl Fn(usize, usize) -> BigInt) -> Bivariate {
    // Divided differences of an integer polynomial at integers are integers.
    let through = |mut values: Vec<BigInt>| {
        for level in 1..=degree {
            (level..=degree).rev().for_each(|i| values[i] = (&values[i] - &values[i - 1]) / level);
        }
        for node in (1..degree).rev() {
            (node..degree).for_each(|i| values[i] = &values[i] - &values[i + 1] * node);
        }
        values
    };
    let columns: Vec<Vec<BigInt>> =
        (0..=degree).map(|b| through((0..=degree).map(|a| value(a, b)).collect())).collect();
    let row = |i: usize| through(columns.iter().map(|column| column[i].clone()).collect());
    (0..=degree).map(|i| trimmed(row(i).into_iter().map(BigRational::from).collect())).collect()
}
