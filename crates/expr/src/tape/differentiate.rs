//! Forward and reverse differentiation of a tape.

use certisect_interval::Interval;

use super::{Op, Tape};
use crate::Scalar;

impl Tape {
    /// Evaluates the expressions and, in forward mode, their Jacobian: one row an output, one column an input.
    ///
    /// The cost grows with the number of inputs. For a small fixed number, evaluating over
    /// [`Dual`](crate::Dual) needs less memory. The result is the Jacobian where the tape is smooth.
    ///
    /// # Panics
    ///
    /// As [`Tape::eval`], or if `jacobian` does not have `values.len() * inputs.len()` entries.
    pub fn jacobian<T: Scalar>(&self, inputs: &[T], scratch: &mut Vec<T>, values: &mut [T], jacobian: &mut [T]) {
        self.check_sizes(inputs.len(), values.len());
        assert_eq!(jacobian.len(), values.len() * inputs.len(), "the Jacobian has the wrong size");
        let Some(like) = inputs.first() else { return self.eval(inputs, scratch, values) };
        let (zero, one) = (T::constant(Interval::ZERO, like), T::constant(Interval::ONE, like));
        let count = self.record(inputs, scratch, like);
        self.record_factors(scratch, &zero);
        scratch.resize(3 * count, zero.clone());
        let (nodes, rest) = scratch.split_at_mut(count);
        let (factors, slopes) = rest.split_at_mut(count);
        for (value, &output) in values.iter_mut().zip(&self.outputs) {
            value.clone_from(&nodes[output]);
        }
        for column in 0..inputs.len() {
            slopes.fill(zero.clone());
            if column < self.input_count {
                slopes[column] = one.clone();
            }
            let depends = |index: usize| self.dependencies[index] & super::input_bit(column) != 0;
            for (index, op) in (self.input_count..).zip(&self.ops).filter(|(index, _)| depends(*index)) {
                slopes[index] = match *op {
                    Op::Constant(_) => continue,
                    Op::Add(a, b) => slopes[a].add(&slopes[b]),
                    Op::Sub(a, b) => slopes[a].sub(&slopes[b]),
                    Op::Mul(a, b) if !depends(b) => slopes[a].mul(&nodes[b]),
                    Op::Mul(a, b) if !depends(a) => nodes[a].mul(&slopes[b]),
                    Op::Mul(a, b) => slopes[a].mul(&nodes[b]).add(&nodes[a].mul(&slopes[b])),
                    Op::Div(a, b) => slopes[a].sub(&nodes[index].mul(&slopes[b])).div(&nodes[b]),
                    Op::Neg(a) => slopes[a].neg(),
                    Op::Scale(a, factor) => slopes[a].scale(factor),
                    Op::Offset(a, _) => slopes[a].clone(),
                    Op::Sqr(a) | Op::Apply(a, _) => factors[index].mul(&slopes[a]),
                };
            }
            for (row, &output) in self.outputs.iter().enumerate() {
                jacobian[row * inputs.len() + column].clone_from(&slopes[output]);
            }
        }
    }

    /// [`Tape::jacobian`] over a box, with the answer of [`Tape::is_smooth_on`] at no further cost.
    /// Only if it is true does the result enclose the Jacobian throughout the box.
    #[must_use]
    pub fn enclose_jacobian(
        &self,
        inputs: &[Interval],
        scratch: &mut Vec<Interval>,
        values: &mut [Interval],
        jacobian: &mut [Interval],
    ) -> bool {
        self.jacobian(inputs, scratch, values, jacobian);
        if inputs.is_empty() {
            return self.is_smooth_on(inputs, scratch);
        }
        !inputs.iter().any(|input| input.is_empty()) && self.ops.iter().all(|op| op.is_smooth(|index| scratch[index]))
    }

    /// Returns the value of one output and writes its gradient, in reverse mode: the cost is a few
    /// evaluations, however many inputs there are.
    ///
    /// # Panics
    ///
    /// If there are no inputs or too few, `output` is out of range, or `gradient` is not as long as `inputs`.
    pub fn gradient<T: Scalar>(&self, output: usize, inputs: &[T], scratch: &mut Vec<T>, gradient: &mut [T]) -> T {
        self.check_sizes(inputs.len(), self.output_count());
        assert_eq!(gradient.len(), inputs.len(), "the gradient has the wrong size");
        let zero = T::constant(Interval::ZERO, &inputs[0]);
        let count = self.record(inputs, scratch, &zero);
        scratch.resize(2 * count, zero.clone());
        let (nodes, adjoints) = scratch.split_at_mut(count);
        let root = self.outputs[output];
        adjoints[root] = T::constant(Interval::ONE, &zero);
        // Other outputs may be undefined here, and must not leak into this one as 0 × NaN.
        let mut reached = vec![false; count];
        reached[root] = true;
        for index in (self.input_count..=root).rev() {
            if !reached[index] {
                continue;
            }
            let weight = adjoints[index].clone();
            let mut pass = |operand: usize, share: T| {
                adjoints[operand] = adjoints[operand].add(&share);
                reached[operand] = true;
            };
            match self.ops[index - self.input_count] {
                Op::Constant(_) => {}
                Op::Add(a, b) => {
                    pass(a, weight.clone());
                    pass(b, weight);
                }
                Op::Sub(a, b) => {
                    pass(b, weight.neg());
                    pass(a, weight);
                }
                Op::Mul(a, b) => {
                    pass(a, weight.mul(&nodes[b]));
                    pass(b, weight.mul(&nodes[a]));
                }
                Op::Div(a, b) => {
                    let share = weight.div(&nodes[b]);
                    pass(b, share.mul(&nodes[index]).neg());
                    pass(a, share);
                }
                Op::Neg(a) => pass(a, weight.neg()),
                Op::Sqr(a) => pass(a, weight.mul(&nodes[a].add(&nodes[a]))),
                Op::Scale(a, factor) => pass(a, weight.scale(factor)),
                Op::Offset(a, _) => pass(a, weight),
                Op::Apply(a, function) => pass(a, weight.mul(&function.derivative(&nodes[a], &nodes[index]))),
            }
        }
        gradient.fill(zero);
        gradient[..self.input_count].clone_from_slice(&adjoints[..self.input_count]);
        nodes[root].clone()
    }

    /// Evaluates and keeps every value, the inputs first. Returns how many there are.
    pub(super) fn record<T: Scalar>(&self, inputs: &[T], nodes: &mut Vec<T>, like: &T) -> usize {
        nodes.clear();
        nodes.extend_from_slice(&inputs[..self.input_count]);
        for op in &self.ops {
            let value = op.eval(|index| &nodes[index], like);
            nodes.push(value);
        }
        nodes.len()
    }

    /// Appends, for each recorded value, the derivative of its operation if that is a function of one operand.
    fn record_factors<T: Scalar>(&self, nodes: &mut Vec<T>, zero: &T) {
        nodes.resize(nodes.len() + self.input_count, zero.clone());
        for (index, op) in (self.input_count..).zip(&self.ops) {
            nodes.push(match *op {
                Op::Sqr(a) => nodes[a].add(&nodes[a]),
                Op::Apply(a, function) => function.derivative(&nodes[a], &nodes[index]),
                _ => zero.clone(),
            });
        }
    }
}
