use crate::Auto;
use certisect_expr::{
    Dual, Expr, Function, ParseError, ParseErrorKind, Polynomial, PolynomialError, Scalar, Series, Tape,
};
use certisect_interval::{BigRational, Interval};
use std::fmt::Debug;
use std::hash::Hash;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

items! {
    Dual [T: Scalar, const N: usize] { variables: fn([T; N]) -> [Dual<T, N>; N]; }
    Expr {
        variable: fn(usize) -> Expr;
        constant: fn(f64) -> Expr;
        enclosed: fn(Interval) -> Expr;
        rational: fn(BigRational) -> Expr;
        pi: fn() -> Expr;
        variable_count: fn(&Expr) -> usize;
        powi: fn(&Expr, i32) -> Expr;
        pow: fn(&Expr, &Expr) -> Expr;
        apply: fn(&Expr, Function) -> Expr;
        sqrt, exp, log, sin, cos, tan, asin, acos, atan: fn(&Expr) -> Expr;
        parse, parse_equation: fn(&str, &[&str]) -> Result<Expr, ParseError>;
        to_polynomial: fn(&Expr, usize) -> Result<Polynomial, PolynomialError>;
        to_interval_polynomial: fn(&Expr, usize) -> Result<Polynomial<Interval>, PolynomialError>;
        derivative: fn(&Expr, usize) -> Expr;
        substitute: fn(&Expr, &[Expr]) -> Expr;
        substitute_all: fn(&[Expr], &[Expr]) -> Vec<Expr>;
        to_text: fn(&Expr, &[&str]) -> Option<String>;
    }
    ParseError {
        kind: fn(&ParseError) -> &ParseErrorKind;
        column: fn(&ParseError) -> usize;
    }
    ParseErrorKind { Unclosed, DivisionByZero, TooLong, TooDeep, NumberTooLarge, PowerTooLarge: ParseErrorKind; }
    Polynomial [C] {
        variable_count, total_degree: fn(&Polynomial<C>) -> usize;
        degrees: fn(&Polynomial<C>) -> Vec<usize>;
    }
    Polynomial ['s, C: 's] { coefficient: fn(&'s Polynomial<C>, &[u32]) -> Option<&'s C>; }
    PolynomialError { NotPolynomial, Inexact, TooManyVariables, TooLarge: PolynomialError; }
    Function {
        Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan: Function;
        ALL: [Function; 9];
        name: fn(Function) -> &'static str;
        is_smooth_on: fn(Function, Interval) -> bool;
    }
    Function [T: Scalar] { derivative: fn(Function, &T, &T) -> T; }
    Scalar [T: Scalar] {
        constant: fn(Interval, &T) -> T;
        add, sub, mul, div: fn(&T, &T) -> T;
        neg, sqr: fn(&T) -> T;
        scale, offset: fn(&T, Interval) -> T;
        apply: fn(&T, Function) -> T;
        convolve: fn(&[T], &[T]) -> T;
    }
    Series [T: Scalar] {
        new: fn(&Tape, usize, &T) -> Series<T>;
        clear: fn(&mut Series<T>);
        output: fn(&Series<T>, usize) -> &[T];
    }
    Series [T: Scalar, A: FnMut(usize) -> T] { push: fn(&mut Series<T>, A); }
    Series [T: Scalar, A: Fn(&T) -> Interval] { is_smooth: fn(&Series<T>, A) -> bool; }
    Tape {
        contract_to_zeros: fn(&Tape, &mut [Interval], &mut Vec<Interval>) -> bool;
        enclose_jacobian: fn(&Tape, &[Interval], &mut Vec<Interval>, &mut [Interval], &mut [Interval]) -> bool;
        enclose_slopes: fn(&Tape, &[Interval], &[Interval], &mut Vec<Interval>, &mut [Interval], &mut [Interval]) ->
            bool;
        new: fn(&[Expr]) -> Tape;
        input_count, output_count, operation_count: fn(&Tape) -> usize;
        is_smooth_on: fn(&Tape, &[Interval], &mut Vec<Interval>) -> bool;
    }
    Tape [T: Scalar] {
        jacobian: fn(&Tape, &[T], &mut Vec<T>, &mut [T], &mut [T]);
        gradient: fn(&Tape, usize, &[T], &mut Vec<T>, &mut [T]) -> T;
        evaluate: fn(&Tape, &[T], &mut Vec<T>, &mut [T]);
    }
}

fields! {
    ParseErrorKind::Unexpected { expected: &'static str, found: Option<char> }
    ParseErrorKind::UnknownName { name: String, variables: Vec<String> }
}

exhaustive! {
    Function: Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan;
}

traits! {
    for[const N: usize] (Dual<f64, N>): impl Auto + Copy + Debug + PartialEq;
    for[T: Scalar, const N: usize] (Dual<T, N>): impl Scalar;
    (Expr): impl Add<Interval, Output = Expr> + Add<Output = Expr> + Add<f64, Output = Expr> + Auto + Clone + Debug
        + Div<Interval, Output = Expr> + Div<Output = Expr> + Div<f64, Output = Expr> + From<Interval> + From<f64>
        + Mul<Interval, Output = Expr> + Mul<Output = Expr> + Mul<f64, Output = Expr> + Neg<Output = Expr> + Product
        + Sub<Interval, Output = Expr> + Sub<Output = Expr> + Sub<f64, Output = Expr> + Sum;
    for['a] (Expr): impl Add<&'a Expr, Output = Expr> + Div<&'a Expr, Output = Expr> + From<&'a Expr>
        + Mul<&'a Expr, Output = Expr> + Sub<&'a Expr, Output = Expr>;
    for['a] (&'a Expr): impl Add<Expr, Output = Expr> + Add<Interval, Output = Expr> + Add<Output = Expr>
        + Add<f64, Output = Expr> + Div<Expr, Output = Expr> + Div<Interval, Output = Expr> + Div<Output = Expr>
        + Div<f64, Output = Expr> + Mul<Expr, Output = Expr> + Mul<Interval, Output = Expr> + Mul<Output = Expr>
        + Mul<f64, Output = Expr> + Neg<Output = Expr> + Sub<Expr, Output = Expr> + Sub<Interval, Output = Expr>
        + Sub<Output = Expr> + Sub<f64, Output = Expr>;
    (f64): impl Add<Expr, Output = Expr> + Div<Expr, Output = Expr> + Mul<Expr, Output = Expr> + Scalar
        + Sub<Expr, Output = Expr>;
    for['a] (f64): impl Add<&'a Expr, Output = Expr> + Div<&'a Expr, Output = Expr> + Mul<&'a Expr, Output = Expr>
        + Sub<&'a Expr, Output = Expr>;
    for[T: Into<Expr>] (Expr): impl AddAssign<T> + DivAssign<T> + MulAssign<T> + SubAssign<T>;
    (ParseError, ParseErrorKind): impl Auto + Clone + Eq + std::error::Error;
    (Polynomial<f64>): impl Auto + Clone + Debug + PartialEq;
    (PolynomialError): impl Auto + Copy + Eq + std::error::Error;
    (Function): impl Auto + Copy + Debug + Eq + Hash;
    for[T: Scalar] (T): impl Clone;
    (Interval): impl Scalar;
    (Series<f64>, Tape): impl Auto + Clone + Debug;
}

fn dual<T: Scalar, const N: usize>(value: T, slopes: [T; N]) -> Dual<T, N> {
    Dual { value, slopes }
}

fn terms<C>(value: &Polynomial<C>) -> impl ExactSizeIterator<Item = (&[u32], &C)> {
    Polynomial::terms(value)
}

implementable! { Scalar:
    fn constant(_: Interval, _: &Self) -> Self;
    fn add(&self, _: &Self) -> Self;
    fn sub(&self, _: &Self) -> Self;
    fn mul(&self, _: &Self) -> Self;
    fn div(&self, _: &Self) -> Self;
    fn neg(&self) -> Self;
    fn sqr(&self) -> Self;
    fn scale(&self, _: Interval) -> Self;
    fn offset(&self, _: Interval) -> Self;
    fn apply(&self, _: Function) -> Self;
}

reexports! {
    certisect_expr = certisect_interval: BigRational;
}
