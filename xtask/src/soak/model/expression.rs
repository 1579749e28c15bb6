//! The expressions of `docs/format.md`, read and differentiated apart from the product.

use std::array::from_fn;

#[derive(Clone)]
pub enum Expression {
    Number(f64),
    Variable(usize),
    Function(Function, Box<Expression>),
    Binary(char, Box<[Expression; 2]>),
}

/// Gives the value and the derivative.
type Function = fn(f64) -> [f64; 2];

#[derive(Clone, Copy)]
pub struct Evaluation {
    pub value: f64,
    pub gradient: [f64; 3],
    /// What rounding, of the variables too, can have done to the value, to first order.
    pub error: f64,
}

impl Expression {
    /// Panics on a text that it cannot read, since the oracle gets only what the product has accepted.
    pub fn new(text: &str, names: [&str; 3]) -> Self {
        let mut parser = Parser { rest: &text.replace(' ', ""), names };
        let expression = parser.chain(['+', '-']);
        assert!(parser.rest.is_empty(), "the oracle cannot read {text}");
        expression
    }

    pub fn at(&self, variables: [f64; 3]) -> Evaluation {
        let rounded = |value: f64, gradient, roundings: f64| Evaluation {
            value,
            gradient,
            error: 0.5 * roundings * f64::EPSILON * value.abs(),
        };
        let chained = |value: f64, roundings: f64, operands: &[(f64, Evaluation)]| {
            operands.iter().fold(rounded(value, [0.0; 3], roundings), |sum, (slope, operand)| Evaluation {
                value,
                gradient: from_fn(|k| sum.gradient[k] + slope * operand.gradient[k]),
                error: sum.error + slope.abs() * operand.error,
            })
        };
        match self {
            Self::Number(value) => rounded(*value, [0.0; 3], 1.0),
            Self::Variable(index) => rounded(variables[*index], from_fn(|k| f64::from(k == *index)), 4.0),
            Self::Function(function, operand) => {
                let operand = operand.at(variables);
                let [value, slope] = function(operand.value);
                chained(value, 2.0, &[(slope, operand)])
            }
            Self::Binary(operator, operands) => {
                let (a, b) = (operands[0].at(variables), operands[1].at(variables));
                let (x, y) = (a.value, b.value);
                let (value, by_a, by_b) = match operator {
                    '+' => (x + y, 1.0, 1.0),
                    '-' => (x - y, 1.0, -1.0),
                    '*' => (x * y, y, x),
                    '/' => (x / y, 1.0 / y, -x / (y * y)),
                    _ if b.gradient == [0.0; 3] && y == 2.0 => (x * x, 2.0 * x, 0.0),
                    _ if b.gradient == [0.0; 3] => (x.powf(y), y * x.powf(y - 1.0), 0.0),
                    _ => (x.powf(y), y * x.powf(y - 1.0), x.powf(y) * x.ln()),
                };
                chained(value, 1.0, &[(by_a, a), (by_b, b)])
            }
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    names: [&'a str; 3],
}

impl<'a> Parser<'a> {
    fn accept(&mut self, symbols: &[char]) -> Option<char> {
        let symbol = self.rest.chars().next().filter(|symbol| symbols.contains(symbol))?;
        self.rest = &self.rest[1..];
        Some(symbol)
    }

    /// A sum of products, or a product of factors.
    fn chain(&mut self, operators: [char; 2]) -> Expression {
        let operand = |parser: &mut Self| if operators[0] == '+' { parser.chain(['*', '/']) } else { parser.factor() };
        let mut left = operand(self);
        while let Some(operator) = self.accept(&operators) {
            left = Expression::Binary(operator, Box::new([left, operand(self)]));
        }
        left
    }

    fn factor(&mut self) -> Expression {
        if self.accept(&['-']).is_some() {
            return Expression::Function(|x| [-x, -1.0], Box::new(self.factor()));
        }
        let base = self.atom();
        if self.accept(&['^']).is_some() { Expression::Binary('^', Box::new([base, self.factor()])) } else { base }
    }

    fn atom(&mut self) -> Expression {
        if self.accept(&['(']).is_some() {
            let inner = self.chain(['+', '-']);
            self.accept(&[')']).expect("a closing parenthesis");
            return inner;
        }
        let word = self.word();
        if let Some(index) = self.names.iter().position(|name| *name == word) {
            return Expression::Variable(index);
        }
        let function: Function = match word {
            "pi" => return Expression::Number(std::f64::consts::PI),
            "sqrt" => |x| [x.sqrt(), 0.5 / x.sqrt()],
            "exp" => |x| [x.exp(); 2],
            "log" => |x| [x.ln(), 1.0 / x],
            "sin" => |x| [x.sin(), x.cos()],
            "cos" => |x| [x.cos(), -x.sin()],
            "tan" => |x| [x.tan(), x.cos().powi(-2)],
            "asin" => |x| [x.asin(), 1.0 / (1.0 - x * x).sqrt()],
            "acos" => |x| [x.acos(), -1.0 / (1.0 - x * x).sqrt()],
            "atan" => |x| [x.atan(), 1.0 / (1.0 + x * x)],
            _ => return Expression::Number(word.parse().expect("a number, a variable or a function")),
        };
        Expression::Function(function, Box::new(self.atom()))
    }

    /// A name or a number. No name ends in `e`, so a sign after one is an exponent's.
    fn word(&mut self) -> &'a str {
        let is_end = |&(i, c): &(usize, char)| !c.is_alphanumeric() && c != '.' && !self.rest[..i].ends_with('e');
        let word;
        (word, self.rest) =
            self.rest.split_at(self.rest.char_indices().find(is_end).map_or(self.rest.len(), |end| end.0));
        word
    }
}

#[test]
fn values_and_gradients_follow_the_usual_precedence() {
    let found = Expression::new("-x^2 + 2.5e-1*y/z - sqrt(z)*cos(pi) - 2^y", ["x", "y", "z"]).at([3.0, 2.0, 4.0]);
    assert_eq!((found.value, found.gradient), (-10.875, [-6.0, 0.0625 - 4.0 * std::f64::consts::LN_2, 0.21875]));
}
