//! Shapes given by equations.

use crate::error::{Error, in_method};
use crate::parametric::check_variables;
use crate::{ElementaryKind, Frame};
use certisect_expr::Expr;
use std::sync::Arc;

/// The points at which an expression in x, y and z (variables 0, 1 and 2) is zero.
#[derive(Clone, Debug)]
pub struct ImplicitSurface {
    equation: Expr,
    /// The whole cylinder or cone that the equation is exactly, if it was made as one.
    pub(crate) whole: Option<Arc<(ElementaryKind, Frame)>>,
}

impl ImplicitSurface {
    /// The surface `equation` = 0.
    pub fn new(equation: Expr) -> Result<Self, Error> {
        in_method("ImplicitSurface::new", || {
            check_variables(&equation, 3, "equation")?;
            Ok(Self { equation, whole: None })
        })
    }

    /// The expression that is zero on the surface.
    pub fn equation(&self) -> &Expr {
        &self.equation
    }
}

/// The points at which two expressions in x, y and z (variables 0, 1 and 2) are both zero.
#[derive(Clone, Debug)]
pub struct ImplicitCurve {
    equations: [Expr; 2],
    planar: bool,
    /// The frame whose axis the curve is exactly, if it was made as one.
    pub(crate) line: Option<Arc<Frame>>,
}

impl ImplicitCurve {
    /// The curve on which both expressions are zero.
    pub fn new(equations: [Expr; 2]) -> Result<Self, Error> {
        in_method("ImplicitCurve::new", || {
            check_variables(&equations[0], 3, "equations[0]")?;
            check_variables(&equations[1], 3, "equations[1]")?;
            Ok(Self { equations, planar: false, line: None })
        })
    }

    /// The curve of the plane z = 0 on which an expression in x and y is zero.
    pub fn planar(equation: Expr) -> Result<Self, Error> {
        in_method("ImplicitCurve::planar", || {
            check_variables(&equation, 2, "equations[0]")?;
            Ok(Self { equations: [equation, Expr::variable(2)], planar: true, line: None })
        })
    }

    /// The two expressions. For a planar curve the second is z.
    pub fn equations(&self) -> &[Expr; 2] {
        &self.equations
    }

    /// Whether the curve was given by one equation in x and y.
    pub fn is_planar(&self) -> bool {
        self.planar
    }
}
