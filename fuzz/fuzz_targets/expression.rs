#![no_main]

use certisect_expr::{Expr, Tape};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(expression) = Expr::parse(text, &["x", "y", "z"]) {
        let tape = Tape::new(&[expression.derivative(0), expression]);
        tape.evaluate(&[0.5, -2.0, 3.0], &mut Vec::new(), &mut [0.0; 2]);
    }
});
