//! The parser: recursive descent, with limits that keep its time, memory and stack small.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::{Expr, Function};

pub(crate) const MAX_LENGTH: usize = 1 << 20;
const MAX_DEPTH: usize = 256;
const MAX_DIGITS: usize = 1100;
const MAX_DECIMAL_EXPONENT: i32 = 400;
const MAX_POWER: f64 = 10_000.0;

/// Why a text is not an expression, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {kind}")]
pub struct ParseError {
    kind: ParseErrorKind,
    column: usize,
}

impl ParseError {
    /// The cause.
    pub fn kind(&self) -> &ParseErrorKind {
        &self.kind
    }

    /// The place, in characters from the start of the text. The first is column 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

/// The cause of a [`ParseError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// Something else had to come here.
    #[error("expected {expected}, found {}", found.map_or("the end".into(), |c| format!("{c:?}")))]
    Unexpected {
        /// What would have been right.
        expected: &'static str,
        /// What is there; `None` at the end of the text.
        found: Option<char>,
    },
    /// A name that is not a variable, a function or `pi`.
    #[error("unknown name '{name}' (variables: {})", if variables.is_empty() { "none".into() } else { variables.join(", ") })]
    UnknownName {
        /// The name, cut short if it is very long.
        name: String,
        /// The variables that were offered.
        variables: Vec<String>,
    },
    /// This parenthesis is never closed.
    #[error("this '(' is never closed")]
    Unclosed,
    /// The divisor is exactly zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The text is too long.
    #[error("the expression is longer than {MAX_LENGTH} bytes")]
    TooLong,
    /// Parentheses, signs or powers are nested too deeply.
    #[error("the expression is nested more than {MAX_DEPTH} levels deep")]
    TooDeep,
    /// A number has too many digits or too large an exponent.
    #[error("a number may have {MAX_DIGITS} digits and an exponent up to ±{MAX_DECIMAL_EXPONENT}")]
    NumberTooLarge,
    /// A constant power is too large.
    #[error("a constant power may be at most ±{MAX_POWER}")]
    PowerTooLarge,
}

impl Expr {
    /// Reads an expression in which `variables[i]` names variable `i`.
    ///
    /// The syntax has `+ - * /`, `^` or `**` (see [`Expr::pow`]), parentheses, `pi` and the
    /// [`Function`]s. A power binds tighter than a sign and groups to the right. Numbers such as
    /// `0.1` and `2.5e-3` mean exactly what is written, not the nearest `f64`.
    /// `x^y` has no value for x < 0 unless y is a constant whole number.
    ///
    /// # Errors
    ///
    /// On bad syntax, and beyond these limits: 1 MiB of text, 256 levels of nesting, numbers of 1100
    /// digits with exponents to ±400, and constant powers to ±10000.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, ParseError> {
        let mut parser = Parser::new(text, variables)?;
        let expr = parser.sum()?;
        parser.finish(expr)
    }

    /// Like [`Expr::parse`], but also reads `left = right`, as `left - right`.
    pub fn parse_equation(text: &str, variables: &[&str]) -> Result<Self, ParseError> {
        let mut parser = Parser::new(text, variables)?;
        let mut expr = parser.sum()?;
        if parser.accept("=") {
            expr -= parser.sum()?;
        }
        parser.finish(expr)
    }
}

struct Parser<'a> {
    text: &'a str,
    variables: &'a [&'a str],
    /// In bytes.
    position: usize,
    depth: usize,
}

type Parsed = Result<Expr, ParseError>;

impl<'a> Parser<'a> {
    fn new(text: &'a str, variables: &'a [&'a str]) -> Result<Self, ParseError> {
        if text.len() > MAX_LENGTH {
            return Err(ParseError { kind: ParseErrorKind::TooLong, column: 1 });
        }
        Ok(Self { text, variables, position: 0, depth: 0 })
    }

    fn finish(mut self, expr: Expr) -> Parsed {
        if self.peek().is_some() { Err(self.unexpected("an operator")) } else { Ok(expr) }
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        loop {
            if self.accept("+") {
                sum += self.product()?;
            } else if self.accept("-") {
                sum -= self.product()?;
            } else {
                return Ok(sum);
            }
        }
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        loop {
            if self.accept("*") {
                product *= self.signed()?;
            } else if self.accept("/") {
                let start = self.next_token();
                let divisor = self.signed()?;
                if divisor.as_float() == Some(0.0) {
                    return Err(self.error(ParseErrorKind::DivisionByZero, start));
                }
                product /= divisor;
            } else {
                return Ok(product);
            }
        }
    }

    /// Every cycle of the grammar passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_DEPTH {
            return Err(self.error(ParseErrorKind::TooDeep, self.position));
        }
        self.depth += 1;
        let expr = if self.accept("-") {
            -self.signed()?
        } else if self.accept("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !self.accept("^") && !self.accept("**") {
            return Ok(base);
        }
        let start = self.next_token();
        let exponent = self.signed()?;
        if exponent.as_constant().is_some_and(|constant| constant.enclosure.mag() > MAX_POWER) {
            return Err(self.error(ParseErrorKind::PowerTooLarge, start));
        }
        Ok(base.pow(&exponent))
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => self.parenthesised(),
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() || first == '_' => self.name(),
            _ => Err(self.unexpected("a number, a name or '('")),
        }
    }

    fn parenthesised(&mut self) -> Parsed {
        let start = self.next_token();
        if !self.accept("(") {
            return Err(self.unexpected("'('"));
        }
        let inner = self.sum()?;
        if self.accept(")") {
            Ok(inner)
        } else if self.peek().is_none() {
            Err(self.error(ParseErrorKind::Unclosed, start))
        } else {
            Err(self.unexpected("an operator or ')'"))
        }
    }

    fn name(&mut self) -> Parsed {
        let start = self.position;
        let name = self.take_while(|c| c.is_alphanumeric() || c == '_');
        if let Some(index) = self.variables.iter().position(|variable| *variable == name) {
            Ok(Expr::variable(index))
        } else if name == "pi" {
            Ok(Expr::pi())
        } else if let Some(function) = Function::ALL.into_iter().find(|function| function.name() == name) {
            Ok(self.parenthesised()?.apply(function))
        } else {
            let variables = self.variables.iter().map(|variable| variable.to_string()).collect();
            Err(self.error(ParseErrorKind::UnknownName { name: name.chars().take(40).collect(), variables }, start))
        }
    }

    fn number(&mut self) -> Parsed {
        let start = self.position;
        let whole = self.digits();
        let fraction = if self.accept_adjacent(".") { self.digits() } else { "" };
        if whole.is_empty() && fraction.is_empty() {
            return Err(self.unexpected("a digit"));
        }
        let mut exponent = 0;
        if self.accept_adjacent("e") || self.accept_adjacent("E") {
            let negative = !self.accept_adjacent("+") && self.accept_adjacent("-");
            let digits = self.digits();
            if digits.is_empty() {
                return Err(self.unexpected("the digits of an exponent"));
            }
            exponent = digits.parse().unwrap_or(i32::MAX) * if negative { -1 } else { 1 };
        }
        if whole.len() + fraction.len() > MAX_DIGITS || exponent.abs() > MAX_DECIMAL_EXPONENT {
            return Err(self.error(ParseErrorKind::NumberTooLarge, start));
        }
        let mantissa = whole.bytes().chain(fraction.bytes()).fold(BigInt::ZERO, |sum, digit| sum * 10 + (digit - b'0'));
        Ok(Expr::rational(decimal(mantissa, exponent - fraction.len() as i32)))
    }

    fn digits(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_digit())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// Skips white space and returns the position after it.
    fn next_token(&mut self) -> usize {
        self.take_while(char::is_whitespace);
        self.position
    }

    fn peek(&mut self) -> Option<char> {
        self.text[self.next_token()..].chars().next()
    }

    fn accept(&mut self, token: &str) -> bool {
        self.next_token();
        self.accept_adjacent(token)
    }

    fn accept_adjacent(&mut self, token: &str) -> bool {
        let found = self.text[self.position..].starts_with(token);
        if found {
            self.position += token.len();
        }
        found
    }

    fn unexpected(&self, expected: &'static str) -> ParseError {
        let found = self.text[self.position..].chars().next();
        self.error(ParseErrorKind::Unexpected { expected, found }, self.position)
    }

    fn error(&self, kind: ParseErrorKind, position: usize) -> ParseError {
        ParseError { kind, column: self.text[..position].chars().count() + 1 }
    }
}

/// `mantissa × 10^exponent` in lowest terms. Only 2 and 5 can cancel, so no slow general reduction is needed.
fn decimal(mut mantissa: BigInt, exponent: i32) -> BigRational {
    if exponent >= 0 {
        return (mantissa * BigInt::from(10).pow(exponent.unsigned_abs())).into();
    }
    let mut denominator = BigInt::from(1);
    for prime in [2u32, 5] {
        let mut count = exponent.unsigned_abs();
        while count > 0 && &mantissa % prime == BigInt::ZERO {
            mantissa /= prime;
            count -= 1;
        }
        denominator *= BigInt::from(prime).pow(count);
    }
    BigRational::new_raw(mantissa, denominator)
}
