//! Constraint propagation: from the outputs' required values back to the inputs.

use certisect_interval::Interval;

use super::{Op, Tape};
use crate::{Function, Scalar};

impl Tape {
    /// Shrinks a box without losing any point at which every output is defined and zero. Returns
    /// false if it proves that there is no such point.
    ///
    /// This is one forward and one backward sweep (HC4-revise); repeating it may shrink the box further.
    ///
    /// # Panics
    ///
    /// If there are fewer than [`Tape::input_count`] inputs.
    #[must_use]
    pub fn contract_to_zeros(&self, region: &mut [Interval], scratch: &mut Vec<Interval>) -> bool {
        self.check_sizes(region.len(), self.output_count());
        scratch.clear();
        self.record(region, scratch, &Interval::ZERO);
        let nodes = scratch.as_mut_slice();
        for &output in &self.outputs {
            if !nodes[output].contains(0.0) {
                return false;
            }
            nodes[output] = Interval::ZERO;
        }
        for (position, op) in self.ops.iter().enumerate().rev() {
            let result = nodes[self.input_count + position];
            if result.is_empty() {
                return false;
            }
            project(*op, result, nodes);
        }
        region[..self.input_count].copy_from_slice(&nodes[..self.input_count]);
        !region.iter().any(|range| range.is_empty())
    }
}

/// Narrows the operands to the values that can give `result`.
fn project(op: Op, result: Interval, nodes: &mut [Interval]) {
    let narrow = |nodes: &mut [Interval], index: usize, bound| nodes[index] = nodes[index].intersection(bound);
    match op {
        Op::Constant(_) => {}
        Op::Add(a, b) => {
            narrow(nodes, a, result - nodes[b]);
            narrow(nodes, b, result - nodes[a]);
        }
        Op::Sub(a, b) => {
            narrow(nodes, a, result + nodes[b]);
            narrow(nodes, b, nodes[a] - result);
        }
        Op::Mul(a, b) => {
            nodes[a] = factor(nodes[a], nodes[b], result);
            nodes[b] = factor(nodes[b], nodes[a], result);
        }
        Op::Div(a, b) => {
            narrow(nodes, a, result * nodes[b]);
            nodes[b] = factor(nodes[b], result, nodes[a]);
        }
        Op::Neg(a) => narrow(nodes, a, -result),
        Op::Sqr(a) => {
            let root = result.sqrt();
            nodes[a] = nodes[a].intersection(root).hull(nodes[a].intersection(-root));
        }
        Op::Scale(a, constant) => nodes[a] = factor(nodes[a], constant, result),
        Op::Offset(a, term) => narrow(nodes, a, result - term),
        Op::Apply(a, function) => {
            let inverse = match function {
                Function::Sqrt => return narrow(nodes, a, Interval::sqr(result)),
                Function::Exp => Function::Log,
                Function::Log => Function::Exp,
                Function::Asin => Function::Sin,
                Function::Acos => Function::Cos,
                Function::Atan => Function::Tan,
                Function::Sin | Function::Cos | Function::Tan => return,
            };
            narrow(nodes, a, result.apply(inverse));
        }
    }
}

/// The hull of the `x` in `range` for which `x * y = z` with some `y` in `other` and `z` in `product`.
fn factor(range: Interval, other: Interval, product: Interval) -> Interval {
    if !other.contains(0.0) {
        return range.intersection(product / other);
    }
    if product.contains(0.0) {
        return range;
    }
    let positive = Interval::new(0.0, f64::INFINITY);
    let [above, below] = [positive, -positive].map(|half| range.intersection(product / other.intersection(half)));
    above.hull(below)
}
