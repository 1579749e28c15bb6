//! Derivatives and substitution, as new expressions.

use crate::Function;
use crate::expr::{Binary, Expr, Graph, Kind};

impl Expr {
    /// The partial derivative by a variable. It shares nodes with `self`, and is at most a few times larger.
    ///
    /// The result is the derivative wherever `self` is smooth. It may have values elsewhere too: the
    /// derivative of `log(x)` is `1/x`, also for negative `x`.
    pub fn derivative(&self, variable: usize) -> Self {
        let graph = Graph::new(std::slice::from_ref(self));
        // `None` is zero, so that parts without the variable leave no trace.
        let mut slopes: Vec<Option<Self>> = Vec::with_capacity(graph.nodes.len());
        for &(node, [i, j]) in &graph.nodes {
            let slope = match node.kind() {
                Kind::Variable(index) => (*index == variable).then(|| Self::constant(1.0)),
                Kind::Constant(_) | Kind::Pi | Kind::Powi(_, 0) => None,
                Kind::Neg(_) => slopes[i].as_ref().map(|da| -da),
                Kind::Binary(operator, a, b) => {
                    let (da, db) = (slopes[i].as_ref(), slopes[j].as_ref());
                    match operator {
                        Binary::Add => sum(da.cloned(), db.cloned()),
                        Binary::Sub => difference(da.cloned(), db.cloned()),
                        Binary::Mul => sum(da.map(|da| da * b), db.map(|db| a * db)),
                        Binary::Div => difference(da.cloned(), db.map(|db| node * db)).map(|top| top / b),
                    }
                }
                Kind::Powi(a, n) => slopes[i].as_ref().map(|da| {
                    let lowered = n.checked_sub(1).map_or_else(|| node / a, |lower| a.powi(lower));
                    f64::from(*n) * lowered * da
                }),
                Kind::Apply(function, a) => slopes[i].as_ref().map(|da| chain_rule(*function, a, node, da)),
            };
            slopes.push(slope);
        }
        slopes.swap_remove(graph.roots[0]).unwrap_or_else(|| Self::constant(0.0))
    }

    /// Replaces variable `i` by `values[i]`, all at once. Variables beyond the slice stay as they are.
    pub fn substitute(&self, values: &[Self]) -> Self {
        Self::substitute_all(std::slice::from_ref(self), values).swap_remove(0)
    }

    /// [`Expr::substitute`] for several expressions, which go on sharing what they shared.
    pub fn substitute_all(expressions: &[Self], values: &[Self]) -> Vec<Self> {
        let graph = Graph::new(expressions);
        let mut images: Vec<Self> = Vec::with_capacity(graph.nodes.len());
        for &(node, [i, j]) in &graph.nodes {
            images.push(match node.kind() {
                Kind::Variable(index) => values.get(*index).unwrap_or(node).clone(),
                Kind::Constant(_) | Kind::Pi => node.clone(),
                Kind::Neg(_) => -&images[i],
                Kind::Binary(operator, ..) => Self::binary(*operator, &images[i], &images[j]),
                Kind::Powi(_, exponent) => images[i].powi(*exponent),
                Kind::Apply(function, _) => images[i].apply(*function),
            });
        }
        graph.roots.iter().map(|&root| images[root].clone()).collect()
    }
}

fn sum(a: Option<Expr>, b: Option<Expr>) -> Option<Expr> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a + b),
        (a, b) => a.or(b),
    }
}

fn difference(a: Option<Expr>, b: Option<Expr>) -> Option<Expr> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a - b),
        (a, b) => a.or_else(|| b.map(|b| -b)),
    }
}

/// The derivative of `value = function(a)`, given that of `a`.
fn chain_rule(function: Function, a: &Expr, value: &Expr, da: &Expr) -> Expr {
    match function {
        Function::Sqrt => da / (2.0 * value),
        Function::Exp => value * da,
        Function::Log => da / a,
        Function::Sin => a.cos() * da,
        Function::Cos => -(a.sin() * da),
        Function::Tan => (1.0 + value.powi(2)) * da,
        Function::Asin => da / (1.0 - a.powi(2)).sqrt(),
        Function::Acos => -(da / (1.0 - a.powi(2)).sqrt()),
        Function::Atan => da / (1.0 + a.powi(2)),
    }
}
