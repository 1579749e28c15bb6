//! The expression graph. Nothing here recurses, so a graph may be as deep as memory allows.

use std::sync::Arc;

use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use crate::Function;

/// Exact constants are combined as they are built while they stay below this many bits. Larger ones
/// remain operations in the graph, which mean the same.
const MAX_FOLDED_BITS: u64 = 512;

/// A real function of numbered variables. Clones are cheap and share their graph.
///
/// Build one with [`Expr::parse`], or from [`Expr::variable`] with `+ - * /` and the methods below.
/// Building simplifies only in ways that change neither the value nor the domain.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: Kind,
    variable_count: usize,
    /// Known to be defined for all values of the variables.
    total: bool,
}

pub(crate) enum Kind {
    Variable(usize),
    Constant(Constant),
    Pi,
    Neg(Expr),
    Binary(Binary, Expr, Expr),
    Powi(Expr, i32),
    Apply(Function, Expr),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
}

pub(crate) struct Constant {
    pub enclosure: Interval,
    /// The value, if it is known and is not an `f64`.
    rational: Option<Box<BigRational>>,
}

impl Constant {
    fn as_float(&self) -> Option<f64> {
        (self.enclosure.lo() == self.enclosure.hi()).then(|| self.enclosure.lo())
    }

    pub fn exact(&self) -> Option<BigRational> {
        self.rational.as_deref().cloned().or_else(|| BigRational::from_float(self.as_float()?))
    }

    fn is_exact(&self) -> bool {
        self.rational.is_some() || self.as_float().is_some()
    }
}

pub(crate) fn bits(value: &BigRational) -> u64 {
    value.numer().bits() + value.denom().bits()
}

impl Expr {
    /// The variable with this index.
    pub fn variable(index: usize) -> Self {
        Self::from_kind(Kind::Variable(index))
    }

    /// Exactly this number. A NaN or an infinity gives an expression that is defined nowhere.
    pub fn constant(value: f64) -> Self {
        Self::enclosed(if value.is_finite() { Interval::point(value) } else { Interval::EMPTY })
    }

    /// A fixed but unknown number in `enclosure`.
    pub fn enclosed(enclosure: Interval) -> Self {
        Self::from_kind(Kind::Constant(Constant { enclosure, rational: None }))
    }

    /// Exactly this fraction.
    pub fn rational(value: BigRational) -> Self {
        let enclosure = Interval::from_rational(&value);
        let rational = (enclosure.lo() != enclosure.hi()).then(|| Box::new(value));
        Self::from_kind(Kind::Constant(Constant { enclosure, rational }))
    }

    /// The number π.
    pub fn pi() -> Self {
        Self::from_kind(Kind::Pi)
    }

    /// One more than the highest index of a variable in the expression, or 0 if it has none.
    pub fn variable_count(&self) -> usize {
        self.0.variable_count
    }

    /// An integer power. The zeroth power of 0 is 1.
    pub fn powi(&self, exponent: i32) -> Self {
        if exponent == 1 {
            return self.clone();
        }
        if exponent == 0 && self.0.total {
            return Self::constant(1.0);
        }
        if let Some(base) = self.as_constant().and_then(Constant::exact)
            && bits(&base) * u64::from(exponent.unsigned_abs()) <= MAX_FOLDED_BITS
            && !base.is_zero()
        {
            return Self::rational(base.pow(exponent));
        }
        Self::from_kind(Kind::Powi(self.clone(), exponent))
    }

    /// A general power.
    ///
    /// An exponent that is an exact integer allows any base, as [`Expr::powi`] does, and half an integer goes
    /// through the square root. Any other power is `exp(exponent * log(self))` and has no value for
    /// a negative base.
    pub fn pow(&self, exponent: &Self) -> Self {
        let whole = |value: f64| if value.fract() == 0.0 { value.to_i32() } else { None };
        let value = exponent.as_float();
        if let Some(power) = value.and_then(whole) {
            self.powi(power)
        } else if let Some(halves) = value.and_then(|value| whole(2.0 * value)) {
            self.sqrt().powi(halves)
        } else {
            (exponent * self.log()).exp()
        }
    }

    /// An elementary function of this expression.
    pub fn apply(&self, function: Function) -> Self {
        Self::from_kind(Kind::Apply(function, self.clone()))
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn as_float(&self) -> Option<f64> {
        self.as_constant()?.as_float()
    }

    pub(crate) fn as_constant(&self) -> Option<&Constant> {
        match self.kind() {
            Kind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub(crate) fn negated(&self) -> Self {
        match self.kind() {
            Kind::Neg(inner) => inner.clone(),
            Kind::Constant(Constant { enclosure, rational }) => Self::from_kind(Kind::Constant(Constant {
                enclosure: -*enclosure,
                rational: rational.as_deref().map(|value| Box::new(-value)),
            })),
            _ => Self::from_kind(Kind::Neg(self.clone())),
        }
    }

    pub(crate) fn binary(operator: Binary, a: &Self, b: &Self) -> Self {
        use Binary::{Add, Div, Mul, Sub};
        match (operator, a.as_float(), b.as_float()) {
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) => a.clone(),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b.clone(),
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => b.negated(),
            (Mul | Div, _, Some(-1.0)) => a.negated(),
            (Mul, Some(0.0), _) if b.0.total => a.clone(),
            (Mul, _, Some(0.0)) if a.0.total => b.clone(),
            _ => Self::fold(operator, a, b)
                .unwrap_or_else(|| Self::from_kind(Kind::Binary(operator, a.clone(), b.clone()))),
        }
    }

    /// The exact result of an operation on two exact constants.
    fn fold(operator: Binary, a: &Self, b: &Self) -> Option<Self> {
        let (a, b) = (a.as_constant()?, b.as_constant()?);
        if !a.is_exact() || !b.is_exact() || (operator == Binary::Div && b.enclosure.contains(0.0)) {
            return None;
        }
        let enclosure = operator.of(a.enclosure, b.enclosure);
        if enclosure.lo() == enclosure.hi() {
            return Some(Self::enclosed(enclosure));
        }
        let (a, b) = (a.exact()?, b.exact()?);
        (bits(&a) + bits(&b) <= MAX_FOLDED_BITS).then(|| Self::rational(operator.of(a, b)))
    }

    fn from_kind(kind: Kind) -> Self {
        let total = match &kind {
            Kind::Constant(constant) => !constant.enclosure.is_empty(),
            Kind::Binary(Binary::Div, _, divisor) => divisor.as_constant().is_some_and(|c| !c.enclosure.contains(0.0)),
            Kind::Powi(_, exponent) => *exponent >= 0,
            Kind::Apply(function, _) => {
                matches!(function, Function::Exp | Function::Sin | Function::Cos | Function::Atan)
            }
            _ => true,
        } && kind.operands().all(|operand| operand.0.total);
        let variable_count = match kind {
            Kind::Variable(index) => index.saturating_add(1),
            _ => kind.operands().map(Self::variable_count).max().unwrap_or(0),
        };
        Self(Arc::new(Node { kind, variable_count, total }))
    }
}

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident => $function:ident,)*) => {
        impl Expr {
            $($(#[$doc])* pub fn $name(&self) -> Self { self.apply(Function::$function) })*
        }
    };
}

functions! {
    /// The square root.
    sqrt => Sqrt,
    /// The exponential.
    exp => Exp,
    /// The natural logarithm.
    log => Log,
    /// The sine.
    sin => Sin,
    /// The cosine.
    cos => Cos,
    /// The tangent.
    tan => Tan,
    /// The inverse sine.
    asin => Asin,
    /// The inverse cosine.
    acos => Acos,
    /// The inverse tangent.
    atan => Atan,
}

impl Binary {
    pub fn of<T>(self, a: T, b: T) -> T
    where
        T: std::ops::Add<Output = T>
            + std::ops::Sub<Output = T>
            + std::ops::Mul<Output = T>
            + std::ops::Div<Output = T>,
    {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
        }
    }
}

impl Kind {
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = &Expr> {
        let operands = match self {
            Self::Variable(_) | Self::Constant(_) | Self::Pi => [None, None],
            Self::Neg(a) | Self::Powi(a, _) | Self::Apply(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

impl Node {
    /// Detaches the operands, and hands over those that had no other owner.
    fn release(&mut self, orphans: &mut Vec<Node>) {
        match std::mem::replace(&mut self.kind, Kind::Pi) {
            Kind::Neg(a) | Kind::Powi(a, _) | Kind::Apply(_, a) => orphans.extend(Arc::into_inner(a.0)),
            Kind::Binary(_, a, b) => orphans.extend([a, b].into_iter().filter_map(|e| Arc::into_inner(e.0))),
            Kind::Variable(_) | Kind::Constant(_) | Kind::Pi => {}
        }
    }
}

// The derived drop would recurse once for each level of the graph.
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release(&mut orphans);
        while let Some(mut node) = orphans.pop() {
            node.release(&mut orphans);
        }
    }
}

/// The distinct nodes under some roots, each after its operands.
pub(crate) struct Graph<'a> {
    /// A node and the positions of its operands in this list (0 where it has none).
    pub nodes: Vec<(&'a Expr, [usize; 2])>,
    pub roots: Vec<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(roots: &'a [Expr]) -> Self {
        let key = |expr: &Expr| Arc::as_ptr(&expr.0);
        let mut positions = FxHashMap::default();
        let mut nodes = Vec::new();
        let mut stack: Vec<(&Expr, bool)> = roots.iter().rev().map(|root| (root, false)).collect();
        while let Some((expr, operands_done)) = stack.pop() {
            if operands_done {
                let mut operands = [0; 2];
                for (position, operand) in operands.iter_mut().zip(expr.kind().operands()) {
                    *position = positions[&key(operand)];
                }
                positions.insert(key(expr), nodes.len());
                nodes.push((expr, operands));
            } else if !positions.contains_key(&key(expr)) {
                stack.push((expr, true));
                stack.extend(expr.kind().operands().rev().map(|operand| (operand, false)));
            }
        }
        Self { nodes, roots: roots.iter().map(|root| positions[&key(root)]).collect() }
    }
}
