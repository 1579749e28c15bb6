//! Straight-line code for several expressions.

mod compile;
mod contract;
mod differentiate;
mod slots;

use certisect_interval::Interval;

use crate::{Expr, Function, Scalar};
use slots::SlotProgram;

/// One instruction. Operands number the inputs first and then the results of instructions.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Constant(Interval),
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Neg(usize),
    Sqr(usize),
    Scale(usize, Interval),
    Offset(usize, Interval),
    Apply(usize, Function),
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::Constant(_) => [None, None],
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) => [Some(a), Some(b)],
            Self::Neg(a) | Self::Sqr(a) | Self::Scale(a, _) | Self::Offset(a, _) | Self::Apply(a, _) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }

    pub fn renumbered(self, new: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Constant(_) => self,
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Sub(a, b) => Self::Sub(new(a), new(b)),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Div(a, b) => Self::Div(new(a), new(b)),
            Self::Neg(a) => Self::Neg(new(a)),
            Self::Sqr(a) => Self::Sqr(new(a)),
            Self::Scale(a, factor) => Self::Scale(new(a), factor),
            Self::Offset(a, term) => Self::Offset(new(a), term),
            Self::Apply(a, function) => Self::Apply(new(a), function),
        }
    }

    #[inline(always)]
    pub fn evaluate<'a, T: Scalar + 'a>(&self, value: impl Fn(usize) -> &'a T, like: &T) -> T {
        match *self {
            Self::Constant(constant) => T::constant(constant, like),
            Self::Add(a, b) => value(a).add(value(b)),
            Self::Sub(a, b) => value(a).sub(value(b)),
            Self::Mul(a, b) => value(a).mul(value(b)),
            Self::Div(a, b) => value(a).div(value(b)),
            Self::Neg(a) => value(a).neg(),
            Self::Sqr(a) => value(a).sqr(),
            Self::Scale(a, factor) => value(a).scale(factor),
            Self::Offset(a, term) => value(a).offset(term),
            Self::Apply(a, function) => value(a).apply(function),
        }
    }

    /// Whether the operation is analytic for all operands in their enclosures.
    #[inline]
    pub fn is_smooth(&self, value: impl Fn(usize) -> Interval) -> bool {
        match *self {
            Self::Constant(constant) | Self::Scale(_, constant) | Self::Offset(_, constant) => !constant.is_empty(),
            Self::Div(_, divisor) => !value(divisor).contains(0.0),
            Self::Apply(a, function) => function.is_smooth_on(value(a)),
            _ => true,
        }
    }
}

/// Expressions compiled for repeated evaluation.
///
/// Equal subexpressions are computed once, constant ones are enclosed in advance, and integer powers
/// become squares and products. A tape is immutable and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Tape {
    pub(crate) input_count: usize,
    /// Instruction `i` defines value `input_count + i`.
    pub(crate) ops: Vec<Op>,
    pub(crate) outputs: Vec<usize>,
    /// For each value, the [`input_bit`]s of the inputs that it depends on.
    dependencies: Vec<u64>,
    program: SlotProgram,
}

impl Tape {
    /// Compiles the expressions; they become the outputs, in order.
    pub fn new(expressions: &[Expr]) -> Self {
        let input_count = expressions.iter().map(Expr::variable_count).max().unwrap_or(0);
        let (ops, outputs) = compile::compile(expressions, input_count);
        let program = SlotProgram::new(input_count, &ops, &outputs);
        let mut dependencies: Vec<u64> = (0..input_count).map(input_bit).collect();
        for op in &ops {
            dependencies.push(op.operands().fold(0, |bits, operand| bits | dependencies[operand]));
        }
        Self { input_count, ops, outputs, dependencies, program }
    }

    /// The least number of inputs: one more than the highest index of a variable.
    pub fn input_count(&self) -> usize {
        self.input_count
    }

    /// The number of expressions.
    pub fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// The number of operations in one evaluation.
    pub fn operation_count(&self) -> usize {
        self.ops.len()
    }

    /// Evaluates every expression.
    ///
    /// `scratch` holds the intermediate values that are alive at one time. Its contents do not
    /// matter; pass the same vector again and nothing is allocated.
    ///
    /// # Panics
    ///
    /// If there are fewer than [`Tape::input_count`] inputs, or not [`Tape::output_count`] outputs.
    pub fn evaluate<T: Scalar>(&self, inputs: &[T], scratch: &mut Vec<T>, outputs: &mut [T]) {
        self.check_sizes(inputs.len(), outputs.len());
        let Some(like) = inputs.first().or(outputs.first()) else { return };
        let inputs = &inputs[..self.input_count];
        for (op, slot) in &self.program.steps {
            let value = op.evaluate(|index| fetch(inputs, scratch, index), like);
            store(scratch, *slot, value);
        }
        for (output, &index) in outputs.iter_mut().zip(&self.program.outputs) {
            output.clone_from(fetch(inputs, scratch, index));
        }
    }

    /// Whether every expression is proved to be defined and analytic at every point of the box.
    ///
    /// # Panics
    ///
    /// If there are fewer than [`Tape::input_count`] inputs.
    pub fn is_smooth_on(&self, inputs: &[Interval], scratch: &mut Vec<Interval>) -> bool {
        self.check_sizes(inputs.len(), self.output_count());
        let inputs = &inputs[..self.input_count];
        !inputs.iter().any(|input| input.is_empty())
            && self.program.steps.iter().all(|(op, slot)| {
                let smooth = op.is_smooth(|index| *fetch(inputs, scratch, index));
                let value = op.evaluate(|index| fetch(inputs, scratch, index), &Interval::ZERO);
                store(scratch, *slot, value);
                smooth
            })
    }

    #[track_caller]
    pub(crate) fn check_sizes(&self, inputs: usize, outputs: usize) {
        assert!(inputs >= self.input_count, "the tape needs {} inputs and got {inputs}", self.input_count);
        assert!(outputs == self.outputs.len(), "the tape has {} outputs, not {outputs}", self.outputs.len());
    }
}

/// Inputs share bits when there are many, which only costs some multiplications by zero.
fn input_bit(index: usize) -> u64 {
    1 << (index % 64)
}

#[inline(always)]
fn fetch<'a, T>(inputs: &'a [T], slots: &'a [T], index: usize) -> &'a T {
    if index < inputs.len() { &inputs[index] } else { &slots[index - inputs.len()] }
}

/// Slots are first used in increasing order, so a missing one is always the next.
#[inline(always)]
fn store<T>(slots: &mut Vec<T>, slot: usize, value: T) {
    match slots.get_mut(slot) {
        Some(place) => *place = value,
        None => slots.push(value),
    }
}
