//! The parser, polynomial recognition and the limits of both.

use certisect_expr::{Expr, ParseErrorKind, PolynomialError, Tape};
use certisect_interval::Interval;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const NAMES: [&str; 2] = ["x", "y"];

fn parse(text: &str) -> Expr {
    Expr::parse(text, &NAMES).unwrap()
}

fn enclose(text: &str, x: f64) -> Interval {
    let mut value = [Interval::ZERO];
    Tape::new(&[parse(text)]).evaluate(&[Interval::point(x)], &mut Vec::new(), &mut value);
    value[0]
}

fn refusal(text: &str) -> ParseErrorKind {
    Expr::parse(text, &NAMES).unwrap_err().kind().clone()
}

#[test]
fn precedence_is_that_of_mathematics() {
    for (text, value) in [
        ("1 + x*3", 13.0),
        ("-x^2", -16.0),
        ("2^3^2", 512.0),
        ("x**-1", 0.25),
        ("x - 2 - 1", 1.0),
        ("x/2/4", 0.5),
        ("2*-x", -8.0),
        (" +.5e1 *\n( x+1. ) ", 25.0),
        ("x^(3/2)", 8.0),
        ("(-x)^(6/2)", -64.0),
        ("(x - 4)^0", 1.0),
    ] {
        assert_eq!(enclose(text, 4.0), Interval::point(value), "{text}");
    }
    assert!(enclose("2^x", 4.0).contains(16.0) && enclose("x^(1/3)", 27.0).contains(3.0));
    assert!(enclose("sin(pi)", 0.0).contains(0.0));
    assert_eq!(Expr::parse_equation("x^2 = y + 1", &NAMES).unwrap().to_text(&NAMES).unwrap(), "x^2 - (y + 1)");
}

#[test]
fn numbers_mean_what_is_written() {
    assert_eq!(enclose("0.1", 0.0), Interval::new(0.1f64.next_down(), 0.1));
    assert_eq!(enclose("0.1 + 0.2 - 0.3", 0.0), Interval::ZERO);
    assert_eq!(enclose("1e-60 * 1e60", 0.0), Interval::ONE);
    assert_eq!(parse("12.500e-3*x + 0.00").to_text(&NAMES).unwrap(), "(1/80)*x");
    assert_eq!(enclose("9007199254740993", 0.0).width(), 2.0);
}

/// Constants this long are multiplied when they are expanded, but each is enclosed alone.
#[test]
fn numbers_beyond_the_floats_are_exact_up_to_the_limit() {
    assert_eq!(parse("1e-400 * 1e400").to_polynomial(2), parse("1").to_polynomial(2));
    assert!(enclose("1e-400 * 1e400", 0.0).contains(1.0));
    assert_eq!([refusal("1e-401"), refusal("1e401")], [ParseErrorKind::NumberTooLarge, ParseErrorKind::NumberTooLarge]);
}

#[test]
fn errors_point_at_the_column() {
    for (text, message) in [
        ("", "column 1: expected a number, a name or '(', found the end"),
        ("x + * y", "column 5: expected a number, a name or '(', found '*'"),
        ("2x", "column 2: expected an operator, found 'x'"),
        ("x + sinh(y)", "column 5: unknown name 'sinh' (variables: x, y)"),
        ("sin x", "column 5: expected '(', found 'x'"),
        ("1 + (x * (y)", "column 5: this '(' is never closed"),
        ("x)", "column 2: expected an operator, found ')'"),
        ("1e+", "column 4: expected the digits of an exponent, found the end"),
        ("x / (1 - 1)", "column 5: division by zero"),
        ("\u{2003}x × y", "column 4: expected an operator, found '×'"),
    ] {
        assert_eq!(Expr::parse(text, &NAMES).unwrap_err().to_string(), message);
    }
}

#[test]
fn limits_are_refused_with_their_cause() {
    assert_eq!(enclose(&format!("{}x{}", "(".repeat(256), ")".repeat(256)), 1.0), Interval::ONE);
    for unit in ["(", "-", "x^", "sin("] {
        assert_eq!(refusal(&unit.repeat(100_000)), ParseErrorKind::TooDeep);
    }
    assert_eq!(refusal(&"x+".repeat(600_000)), ParseErrorKind::TooLong);
    assert_eq!(refusal("1e99999999999999"), ParseErrorKind::NumberTooLarge);
    assert_eq!(refusal(&"7".repeat(2000)), ParseErrorKind::NumberTooLarge);
    assert_eq!(refusal("9^9^9^9"), ParseErrorKind::PowerTooLarge);
    for text in ["(x + y + 1)^9999", "((9^9999)^9999)^9999", "(x^1000)^1000"] {
        assert_eq!(parse(text).to_polynomial(2), Err(PolynomialError::TooLarge), "{text}");
    }
}

#[test]
fn deep_graphs_need_no_stack() {
    let work = || {
        let x = Expr::variable(0);
        let deep = (0..50_000).fold(x.clone(), |sum, _| sum + &x);
        let mut values = [0.0; 2];
        Tape::new(&[deep.substitute(&[&x * 2.0]), (&deep * &x).derivative(0)]).evaluate(
            &[1.0],
            &mut Vec::new(),
            &mut values,
        );
        assert_eq!(values, [100_002.0; 2]);
        assert_eq!(deep.to_polynomial(1).unwrap().coefficient(&[1]).unwrap().to_string(), "50001");
        assert_eq!(deep.to_text(&["x"]).unwrap().len(), 200_001);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn sharing_is_never_unfolded() {
    let doubled = (0..200).fold(Expr::variable(0), |sum, _| &sum + &sum);
    assert_eq!(Tape::new(std::slice::from_ref(&doubled)).operation_count(), 200);
    assert!(doubled.to_text(&["x"]).is_none() && format!("{doubled:?}").ends_with("...)"));
    assert_eq!(doubled.to_polynomial(1).unwrap().coefficient(&[1]).unwrap().numer().bits(), 201);
}

#[test]
fn the_wilkinson_polynomial_expands_exactly() {
    let factors: Vec<_> = (1..=20).map(|k| format!("(x - {k}*0.05)")).collect();
    let polynomial = parse(&factors.join("*")).to_polynomial(1).unwrap();
    assert_eq!((polynomial.total_degree(), polynomial.terms().len()), (20, 21));
    assert_eq!(polynomial.coefficient(&[19]).unwrap().to_string(), "-21/2");
    // 20!/20^20
    assert_eq!(polynomial.coefficient(&[0]).unwrap().to_string(), "14849255421/640000000000000000");
}

#[test]
fn only_polynomials_are_recognised() {
    assert_eq!(parse("(x + y)^2 - x^2 - y^2 - 2*x*y").to_polynomial(2).unwrap().terms().len(), 0);
    for text in ["1/x", "x^-1", "sin(x)", "x^0.5", "0*sqrt(x)", "1/(x - x)"] {
        assert_eq!(parse(text).to_polynomial(2), Err(PolynomialError::NotPolynomial), "{text}");
    }
    assert_eq!(parse("y").to_polynomial(1), Err(PolynomialError::TooManyVariables));
    let irrational = parse("(sqrt(2)*x + pi)^2");
    assert_eq!(irrational.to_polynomial(1), Err(PolynomialError::Inexact));
    assert!(irrational.to_interval_polynomial(1).unwrap().coefficient(&[2]).unwrap().contains(2.0));
    for text in ["x*sqrt(pi - pi)", "x/(pi - pi)"] {
        assert_eq!(parse(text).to_interval_polynomial(1), Err(PolynomialError::NotPolynomial));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(3), ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_read_or_refused_at_a_place_in_it(text in "([xy0-9.e+*/^() é-]|sin|log\\(|pi){0,10}") {
        match Expr::parse(&text, &NAMES) {
            Ok(expr) => prop_assert!(Tape::new(&[expr.derivative(0), expr]).input_count() <= 2),
            Err(error) => prop_assert!((1..=text.chars().count() + 1).contains(&error.column())),
        }
    }
}
