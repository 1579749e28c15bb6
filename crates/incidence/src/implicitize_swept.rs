//! Exact equations of the surfaces that a planar rational curve sweeps.

use crate::implicitize::{Implicitization, ImplicitizationError};
use certisect_geometry::{Expr, ImplicitSurface, limits};

/// Each equation is a polynomial with exact coefficients, which `equation().to_polynomial(3)` expands. It holds for the
/// whole algebraic curve, also beyond the span's ends.
impl Implicitization {
    /// The surface of revolution about the z axis, whose profile has the curve's x as its radius and y as its height.
    ///
    /// The degree doubles, unless the curve is its own mirror image in the axis.
    ///
    /// ```
    /// use certisect_geometry::NurbsCurve;
    /// use certisect_incidence::Implicitization;
    ///
    /// let points = vec![[3.0, 0.0], [3.0, 1.0], [2.0, 1.0]];
    /// let quarter_circle = NurbsCurve::planar_bezier(points, Some(vec![1.0, 1.0, 2.0]))?;
    /// let torus = Implicitization::new(&quarter_circle, 0)?.revolution();
    /// assert_eq!(torus.equation().to_polynomial(3)?.total_degree(), 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn revolution(&self) -> ImplicitSurface {
        let [x, y, z] = [0, 1, 2].map(Expr::variable);
        let square = x.powi(2) + y.powi(2);
        // With f = even + r · odd, where both are polynomials in r², the resultant with r² − x² − y² is f(r) f(−r).
        let [even, odd] =
            [0, 1].map(|parity| self.sum(|[i, j]| (i % 2 == parity).then(|| square.powi(i / 2) * z.powi(j))));
        surface(match (even, odd) {
            (Some(even), Some(odd)) => Some(even.powi(2) - square * odd.powi(2)),
            (even, odd) => even.or(odd.map(|odd| square * odd)),
        })
    }

    /// The cylinder of all lines along `direction` through the curve.
    pub fn cylinder(&self, direction: [f64; 3]) -> Result<ImplicitSurface, ImplicitizationError> {
        let [a, b, c] = out_of_plane(direction, "direction")?;
        let [x, y, z] = [0, 1, 2].map(Expr::variable);
        let [x, y] = [x - &z * (a / &c), y - z * (b / c)];
        Ok(surface(self.sum(|[i, j]| Some(x.powi(i) * y.powi(j)))))
    }

    /// The cone of all lines from `apex` through the curve, and their limits that are parallel to its plane.
    pub fn cone(&self, apex: [f64; 3]) -> Result<ImplicitSurface, ImplicitizationError> {
        let [a, b, c] = out_of_plane(apex, "apex")?;
        let [x, y, z] = [0, 1, 2].map(Expr::variable);
        // The homogeneous coordinates of the point at which the line from the apex meets the plane.
        let [x, y, w] = [x - &z * (a / &c), y - &z * (b / &c), 1.0 - z / c];
        let degree = self.terms().map(|([i, j], _)| (i + j) as i32).max().unwrap_or(0);
        Ok(surface(self.sum(|[i, j]| Some(x.powi(i) * y.powi(j) * w.powi(degree - i - j)))))
    }

    /// The sum of the coefficients, each times what takes the place of its powers. None if nothing does.
    fn sum(&self, monomial: impl Fn([i32; 2]) -> Option<Expr>) -> Option<Expr> {
        let terms = self.terms().filter_map(|(powers, coefficient)| {
            Some(monomial(powers.map(|power| power as i32))? * Expr::rational(coefficient.clone()))
        });
        terms.reduce(|sum, term| sum + term)
    }
}

fn surface(equation: Option<Expr>) -> ImplicitSurface {
    ImplicitSurface::new(equation.expect("the equation has terms")).expect("the equation is in x, y and z")
}

fn out_of_plane(vector: [f64; 3], name: &'static str) -> Result<[Expr; 3], ImplicitizationError> {
    let is_valid = vector[2] != 0.0 && vector.iter().all(|x| x.abs() <= limits::MAGNITUDE);
    is_valid.then(|| vector.map(Expr::constant)).ok_or(ImplicitizationError::InPlane(name))
}
