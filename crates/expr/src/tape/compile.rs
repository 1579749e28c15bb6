//! From graph to instructions: merging, constant folding and lowering.

use certisect_interval::Interval;
use rustc_hash::FxHashMap;

use super::Op;
use crate::Scalar;
use crate::expr::{Binary, Expr, Graph, Kind};

#[derive(Clone, Copy)]
enum Value {
    Known(Interval),
    Computed(usize),
}
use Value::{Computed, Known};

/// Returns the instructions and the value of each expression.
pub(super) fn compile(expressions: &[Expr], input_count: usize) -> (Vec<Op>, Vec<usize>) {
    let graph = Graph::new(expressions);
    let mut compiler = Compiler { input_count, ops: Vec::new(), emitted: FxHashMap::default() };
    let mut values: Vec<Value> = Vec::with_capacity(graph.nodes.len());
    for &(node, [i, j]) in &graph.nodes {
        values.push(match node.kind() {
            Kind::Variable(index) => Computed(*index),
            Kind::Constant(constant) => Known(constant.enclosure),
            Kind::Pi => Known(Interval::PI),
            Kind::Neg(_) => match values[i] {
                Known(a) => Known(-a),
                Computed(a) => Computed(compiler.emit(Op::Neg(a))),
            },
            Kind::Binary(Binary::Mul, ..) if i == j => compiler.power(values[i], 2),
            Kind::Binary(operator, ..) => compiler.binary(*operator, values[i], values[j]),
            Kind::Powi(_, exponent) => compiler.power(values[i], *exponent),
            Kind::Apply(function, _) => match values[i] {
                // An operation that may be undefined stays on the tape, where smoothness checks see it.
                Known(a) if function.is_defined_on(a) => Known(a.apply(*function)),
                a => {
                    let a = compiler.computed(a);
                    Computed(compiler.emit(Op::Apply(a, *function)))
                }
            },
        });
    }
    let outputs = graph.roots.iter().map(|&root| compiler.computed(values[root])).collect();
    (compiler.ops, outputs)
}

struct Compiler {
    input_count: usize,
    ops: Vec<Op>,
    emitted: FxHashMap<[u64; 4], usize>,
}

impl Compiler {
    /// Two constants with one enclosure may be different numbers, and so may the results that are
    /// merged here. They still have one enclosure, so merging is sound as long as no rule takes equal
    /// indices for equal numbers: only an input or a single node of the graph is ever squared.
    fn emit(&mut self, op: Op) -> usize {
        let pair = |tag, a: usize, b: usize| [tag, a as u64, b as u64, 0];
        let with_constant = |tag, a: usize, c: Interval| [tag, a as u64, c.lo().to_bits(), c.hi().to_bits()];
        let key = match op {
            Op::Constant(c) => with_constant(0, 0, c),
            Op::Add(a, b) => pair(1, a.min(b), a.max(b)),
            Op::Sub(a, b) => pair(2, a, b),
            Op::Mul(a, b) => pair(3, a.min(b), a.max(b)),
            Op::Div(a, b) => pair(4, a, b),
            Op::Neg(a) => pair(5, a, 0),
            Op::Sqr(a) => pair(6, a, 0),
            Op::Scale(a, c) => with_constant(7, a, c),
            Op::Offset(a, c) => with_constant(8, a, c),
            Op::Apply(a, function) => pair(9, a, function as usize),
        };
        *self.emitted.entry(key).or_insert_with(|| {
            self.ops.push(op);
            self.input_count + self.ops.len() - 1
        })
    }

    fn computed(&mut self, value: Value) -> usize {
        match value {
            Known(constant) => self.emit(Op::Constant(constant)),
            Computed(index) => index,
        }
    }

    fn binary(&mut self, operator: Binary, a: Value, b: Value) -> Value {
        use Binary::{Add, Div, Mul, Sub};
        let op = match (operator, a, b) {
            (Div, _, Known(divisor)) if divisor.contains(0.0) => Op::Div(self.computed(a), self.computed(b)),
            (_, Known(a), Known(b)) => return Known(operator.of(a, b)),
            (Add, Computed(a), Known(c)) | (Add, Known(c), Computed(a)) => Op::Offset(a, c),
            (Sub, Computed(a), Known(c)) => Op::Offset(a, -c),
            (Sub, Known(c), Computed(b)) => Op::Offset(self.emit(Op::Neg(b)), c),
            (Mul, Computed(a), Known(c)) | (Mul, Known(c), Computed(a)) => Op::Scale(a, c),
            (Div, Computed(a), Known(c)) => Op::Scale(a, Interval::ONE / c),
            (Div, Known(_), Computed(b)) => Op::Div(self.computed(a), b),
            (Add, Computed(a), Computed(b)) => Op::Add(a, b),
            (Sub, Computed(a), Computed(b)) => Op::Sub(a, b),
            (Mul, Computed(a), Computed(b)) if a == b && a < self.input_count => Op::Sqr(a),
            (Mul, Computed(a), Computed(b)) => Op::Mul(a, b),
            (Div, Computed(a), Computed(b)) => Op::Div(a, b),
        };
        Computed(self.emit(op))
    }

    fn power(&mut self, base: Value, exponent: i32) -> Value {
        if let Known(base) = base
            && (exponent >= 0 || !base.contains(0.0))
        {
            return Known(base.powi(exponent));
        }
        if exponent == 0 {
            // The base stays in the computation, for the sake of its domain.
            let zero = self.binary(Binary::Mul, base, Known(Interval::ZERO));
            return self.binary(Binary::Add, zero, Known(Interval::ONE));
        }
        // From the top bit down, so that an even power ends with a square and is never negative.
        let (base, magnitude) = (self.computed(base), exponent.unsigned_abs());
        let mut power = base;
        for bit in (0..magnitude.ilog2()).rev() {
            power = self.emit(Op::Sqr(power));
            if magnitude >> bit & 1 == 1 {
                power = self.emit(Op::Mul(power, base));
            }
        }
        if exponent < 0 { self.binary(Binary::Div, Known(Interval::ONE), Computed(power)) } else { Computed(power) }
    }
}
