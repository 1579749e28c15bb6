//! Taylor-mode differentiation.

use certisect_interval::Interval;
use rustc_hash::FxHashMap;

use crate::tape::Op;
use crate::{Function, Scalar, Tape};

/// How one series follows from others.
#[derive(Clone, Copy, Debug)]
enum Rule {
    /// An arithmetic operation or a square root.
    Algebraic(Op),
    /// `k a_k`, the series of `t a'(t)`.
    Ramp(usize),
    /// `y = function(argument)`, from `t y' = ±ramp × derivative`. Coefficient `k` reads only the
    /// earlier ones of `derivative`, which may therefore come later in the program and depend on `y`.
    Chain { function: Function, argument: usize, ramp: usize, derivative: usize },
}

/// The Taylor coefficients of a tape's outputs along a curve of inputs.
///
/// Coefficients are computed one order at a time, so an input's next coefficient may depend on the
/// outputs' earlier ones, as in a differential equation. Order `k` costs `O(k)` for each operation and
/// allocates nothing. Over intervals the results enclose the true coefficients provided that
/// [`Series::is_smooth`] holds.
///
/// ```
/// use certisect_expr::{Expr, Series, Tape};
///
/// // 1/(1 - x) along x = t
/// let tape = Tape::new(&[1.0 / (1.0 - Expr::variable(0))]);
/// let mut series = Series::new(&tape, 5, &0.0);
/// for k in 0..=5 {
///     series.push(|_| if k == 1 { 1.0 } else { 0.0 });
/// }
/// assert_eq!(series.output(0), [1.0; 6]);
/// ```
#[derive(Clone, Debug)]
pub struct Series<T> {
    input_count: usize,
    rules: Vec<Rule>,
    outputs: Vec<usize>,
    /// One row of `stride` coefficients for each input and then each rule.
    coefficients: Vec<T>,
    stride: usize,
    /// How many coefficients of each row are known.
    known: usize,
    zero: T,
}

impl<T: Scalar> Series<T> {
    /// Makes room for the coefficients of orders 0 to `order`. `like` is any value of the right kind.
    pub fn new(tape: &Tape, order: usize, like: &T) -> Self {
        let (rules, outputs) = Planner::plan(tape);
        let zero = T::constant(Interval::ZERO, like);
        let stride = order + 1;
        let coefficients = vec![zero.clone(); (tape.input_count + rules.len()) * stride];
        Self { input_count: tape.input_count, rules, outputs, coefficients, stride, known: 0, zero }
    }

    /// Forgets all coefficients, to start on another curve.
    pub fn clear(&mut self) {
        self.known = 0;
    }

    /// Takes the next coefficient of each input, as `input(index)`, and computes that of each output.
    ///
    /// # Panics
    ///
    /// If this goes beyond the order given to [`Series::new`].
    pub fn push(&mut self, mut input: impl FnMut(usize) -> T) {
        let (k, stride) = (self.known, self.stride);
        assert!(k < stride, "the series has room for {stride} coefficients");
        for index in 0..self.input_count {
            self.coefficients[index * stride + k] = input(index);
        }
        for (index, rule) in (self.input_count..).zip(&self.rules) {
            let rows = &self.coefficients;
            let value = match (k, *rule) {
                (0, Rule::Algebraic(op)) => op.evaluate(|row| &rows[row * stride], &self.zero),
                (0, Rule::Chain { function, argument, .. }) => rows[argument * stride].apply(function),
                (0, Rule::Ramp(_)) | (_, Rule::Algebraic(Op::Constant(_))) => self.zero.clone(),
                _ => recurrence(*rule, index, k, |row| &rows[row * stride..][..=k]),
            };
            self.coefficients[index * stride + k] = value;
        }
        self.known += 1;
    }

    /// The coefficients of an output so far. Entry `k` is the `k`th derivative divided by `k!`.
    pub fn output(&self, index: usize) -> &[T] {
        &self.coefficients[self.outputs[index] * self.stride..][..self.known]
    }

    /// Whether the tape is proved analytic at the inputs' coefficients of order 0, given a way to
    /// get the enclosure of a value. False until those have been pushed.
    pub fn is_smooth(&self, enclosure: impl Fn(&T) -> Interval) -> bool {
        let value = |row: usize| enclosure(&self.coefficients[row * self.stride]);
        self.known > 0
            && (0..self.input_count).all(|row| !value(row).is_empty())
            && self.rules.iter().all(|rule| match *rule {
                Rule::Algebraic(op) => op.is_smooth(value),
                Rule::Ramp(_) => true,
                Rule::Chain { function, argument, .. } => function.is_smooth_on(value(argument)),
            })
    }
}

/// Coefficient `k > 0` of row `own`. `row` gives coefficients 0 to `k`; the last is valid only for earlier rows.
#[inline]
fn recurrence<'a, T: Scalar + 'a>(rule: Rule, own: usize, k: usize, row: impl Fn(usize) -> &'a [T]) -> T {
    match rule {
        Rule::Algebraic(op) => match op {
            Op::Add(a, b) => row(a)[k].add(&row(b)[k]),
            Op::Sub(a, b) => row(a)[k].sub(&row(b)[k]),
            Op::Mul(a, b) => T::convolve(row(a), row(b)),
            Op::Div(a, b) => row(a)[k].sub(&T::convolve(&row(b)[1..], &row(own)[..k])).div(&row(b)[0]),
            Op::Neg(a) => row(a)[k].neg(),
            Op::Sqr(a) => convolve_with_itself(row(a)),
            Op::Scale(a, factor) => row(a)[k].scale(factor),
            Op::Offset(a, _) => row(a)[k].clone(),
            Op::Apply(a, Function::Sqrt) => {
                let (root, given) = (row(own), &row(a)[k]);
                let twice = root[0].add(&root[0]);
                if k == 1 { given.div(&twice) } else { given.sub(&convolve_with_itself(&root[1..k])).div(&twice) }
            }
            Op::Apply(..) | Op::Constant(_) => unreachable!("these have rules of their own"),
        },
        Rule::Ramp(a) => row(a)[k].scale(Interval::point(k as f64)),
        Rule::Chain { function, ramp, derivative, .. } => {
            let sign = if matches!(function, Function::Cos | Function::Acos) { -1.0 } else { 1.0 };
            let factor = Interval::point(sign) / Interval::point(k as f64);
            T::convolve(&row(ramp)[1..], &row(derivative)[..k]).scale(factor)
        }
    }
}

/// Half the work of a general convolution, and tighter.
#[inline]
fn convolve_with_itself<T: Scalar>(a: &[T]) -> T {
    let half = a.len() / 2;
    if half == 0 {
        return a[0].sqr();
    }
    let pairs = T::convolve(&a[..half], &a[a.len() - half..]);
    let twice = pairs.add(&pairs);
    if a.len() % 2 == 1 { twice.add(&a[half].sqr()) } else { twice }
}

/// Turns a tape into rules, adding the auxiliary series that the functions need.
struct Planner {
    input_count: usize,
    rules: Vec<Rule>,
    /// The rows of the sine and the cosine of a row. Each is the other's derivative, up to sign.
    circular: FxHashMap<usize, [usize; 2]>,
}

impl Planner {
    fn plan(tape: &Tape) -> (Vec<Rule>, Vec<usize>) {
        let mut planner = Self { input_count: tape.input_count, rules: Vec::new(), circular: FxHashMap::default() };
        let mut rows: Vec<usize> = (0..tape.input_count).collect();
        for op in &tape.ops {
            rows.push(match op.renumbered(|value| rows[value]) {
                Op::Apply(a, function) if function != Function::Sqrt => planner.function(function, a),
                op => planner.algebraic(op),
            });
        }
        (planner.rules, tape.outputs.iter().map(|&output| rows[output]).collect())
    }

    fn push(&mut self, rule: Rule) -> usize {
        self.rules.push(rule);
        self.next_row() - 1
    }

    fn next_row(&self) -> usize {
        self.input_count + self.rules.len()
    }

    fn algebraic(&mut self, op: Op) -> usize {
        self.push(Rule::Algebraic(op))
    }

    fn reciprocal(&mut self, row: usize) -> usize {
        let one = self.algebraic(Op::Constant(Interval::ONE));
        self.algebraic(Op::Div(one, row))
    }

    fn one_plus_square(&mut self, row: usize) -> usize {
        let square = self.algebraic(Op::Sqr(row));
        self.algebraic(Op::Offset(square, Interval::ONE))
    }

    fn function(&mut self, function: Function, argument: usize) -> usize {
        let is_circular = matches!(function, Function::Sin | Function::Cos);
        if is_circular && let Some(pair) = self.circular.get(&argument) {
            return pair[usize::from(function == Function::Cos)];
        }
        let ramp = self.push(Rule::Ramp(argument));
        let chain = |function, derivative| Rule::Chain { function, argument, ramp, derivative };
        let own = self.next_row();
        if is_circular {
            self.rules.extend([chain(Function::Sin, own + 1), chain(Function::Cos, own)]);
            self.circular.insert(argument, [own, own + 1]);
            return own + usize::from(function == Function::Cos);
        }
        self.push(chain(function, own));
        let derivative = match function {
            Function::Log => self.reciprocal(argument),
            Function::Tan => self.one_plus_square(own),
            Function::Atan => {
                let denominator = self.one_plus_square(argument);
                self.reciprocal(denominator)
            }
            Function::Asin | Function::Acos => {
                let square = self.algebraic(Op::Sqr(argument));
                let negated = self.algebraic(Op::Neg(square));
                let radicand = self.algebraic(Op::Offset(negated, Interval::ONE));
                let root = self.algebraic(Op::Apply(radicand, Function::Sqrt));
                self.reciprocal(root)
            }
            _ => own,
        };
        self.rules[own - self.input_count] = chain(function, derivative);
        own
    }
}
