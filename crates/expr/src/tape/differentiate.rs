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
    /// As [`Tape::evaluate`], or if `jacobian` does not have `values.len() * inputs.len()` entries.
    pub fn jacobian<T: Scalar>(&self, inputs: &[T], scratch: &mut Vec<T>, values: &mut [T], jacobian: &mut [T]) {
        self.check_sizes(inputs.len(), values.len());
        assert_eq!(jacobian.len(), values.len() * inputs.len(), "the Jacobian has the wrong size");
        let Some(like) = inputs.first() else { return self.evaluate(inputs, scratch, values) };
        scratch.clear();
        let count = self.record(inputs, scratch, like);
        scratch.resize(3 * count, like.clone());
        let (nodes, work) = scratch.split_at_mut(count);
        for (value, &output) in values.iter_mut().zip(&self.outputs) {
            value.clone_from(&nodes[output]);
        }
        self.forward([nodes, nodes], work, like, inputs.len(), jacobian);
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

    /// Encloses the values at `centre`, a box inside `region`, and a matrix of slopes from it: for each
    /// `c` in `centre` and `x` in `region`, `f(x) − f(c) = S (x − c)` with some `S` in `slopes`.
    ///
    /// Slopes are about half as wide as the Jacobian, but cannot prove a root unique. They are valid
    /// only if the result is true, which is when [`Tape::is_smooth_on`] is and `centre` is inside.
    ///
    /// # Panics
    ///
    /// As [`Tape::jacobian`], or if the two boxes differ in length.
    #[must_use]
    pub fn enclose_slopes(
        &self,
        region: &[Interval],
        centre: &[Interval],
        scratch: &mut Vec<Interval>,
        values: &mut [Interval],
        slopes: &mut [Interval],
    ) -> bool {
        self.check_sizes(region.len(), values.len());
        assert!(centre.len() == region.len() && slopes.len() == values.len() * region.len(), "the sizes differ");
        scratch.clear();
        let count = self.record(region, scratch, &Interval::ZERO);
        self.record(centre, scratch, &Interval::ZERO);
        scratch.resize(4 * count, Interval::ZERO);
        let (nodes, rest) = scratch.split_at_mut(count);
        let (origin, work) = rest.split_at_mut(count);
        values.iter_mut().zip(&self.outputs).for_each(|(value, &output)| *value = origin[output]);
        self.forward([nodes, origin], work, &Interval::ZERO, region.len(), slopes);
        centre.iter().zip(region).all(|(c, &range)| !c.is_empty() && c.is_subset(range))
            && self.ops.iter().all(|op| op.is_smooth(|index| nodes[index]))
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
        scratch.clear();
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

    /// Evaluates and appends every value, the inputs first. Returns how many there are.
    pub(super) fn record<T: Scalar>(&self, inputs: &[T], nodes: &mut Vec<T>, like: &T) -> usize {
        let first = nodes.len();
        nodes.extend_from_slice(&inputs[..self.input_count]);
        for op in &self.ops {
            let value = op.evaluate(|index| &nodes[first + index], like);
            nodes.push(value);
        }
        nodes.len() - first
    }

    /// The slopes from the recorded values `origin` to `nodes`, which are the derivatives if those are the same.
    fn forward<T: Scalar>(
        &self,
        [nodes, origin]: [&[T]; 2],
        work: &mut [T],
        like: &T,
        columns: usize,
        jacobian: &mut [T],
    ) {
        let (zero, one) = (T::constant(Interval::ZERO, like), T::constant(Interval::ONE, like));
        let (factors, slopes) = work.split_at_mut(nodes.len());
        for (index, op) in (self.input_count..).zip(&self.ops) {
            factors[index] = match *op {
                Op::Sqr(a) => nodes[a].add(&origin[a]),
                Op::Apply(a, function) => function.derivative(&nodes[a], &nodes[index]),
                _ => continue,
            };
        }
        for column in 0..columns {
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
                    Op::Mul(a, b) if !depends(b) => slopes[a].mul(&origin[b]),
                    Op::Mul(a, b) if !depends(a) => nodes[a].mul(&slopes[b]),
                    Op::Mul(a, b) => slopes[a].mul(&origin[b]).add(&nodes[a].mul(&slopes[b])),
                    Op::Div(a, b) => slopes[a].sub(&origin[index].mul(&slopes[b])).div(&nodes[b]),
                    Op::Neg(a) => slopes[a].neg(),
                    Op::Scale(a, factor) => slopes[a].scale(factor),
                    Op::Offset(a, _) => slopes[a].clone(),
                    Op::Sqr(a) | Op::Apply(a, _) => factors[index].mul(&slopes[a]),
                };
            }
            for (row, &output) in self.outputs.iter().enumerate() {
                jacobian[row * columns + column].clone_from(&slopes[output]);
            }
        }
    }
}
