//! Expressions as text.

use std::fmt;

use num_traits::Signed;

use crate::expr::{Binary, Constant, Expr, Kind};
use crate::parse::MAX_LENGTH;

/// Text repeats what the graph shares and can be exponentially longer, so `Debug` stops here.
const DEBUG_LENGTH: usize = 2000;

enum Piece<'a> {
    Text(String),
    /// A node, and the weakest binding that needs no parentheses in its place.
    Node(&'a Expr, u8),
}

impl Expr {
    /// Text in the syntax of [`Expr::parse`] with exactly this meaning.
    ///
    /// `None` if a variable has no name, a constant is only enclosed, or the text would be longer
    /// than the parser accepts.
    pub fn to_text(&self, variables: &[&str]) -> Option<String> {
        let name = |index: usize| variables.get(index).map(|name| name.to_string());
        let number = |constant: &Constant| {
            let value = constant.exact()?;
            Some(if value.is_integer() && !value.is_negative() { value.to_string() } else { format!("({value})") })
        };
        let mut text = String::new();
        self.write(&mut text, MAX_LENGTH, name, number).map(|()| text)
    }

    fn write(
        &self,
        text: &mut String,
        limit: usize,
        name: impl Fn(usize) -> Option<String>,
        number: impl Fn(&Constant) -> Option<String>,
    ) -> Option<()> {
        const ATOM: u8 = 4;
        let mut pending = vec![Piece::Node(self, 0)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(piece) => text.push_str(&piece),
                Piece::Node(node, context) => {
                    let binding = match node.kind() {
                        Kind::Binary(Binary::Add | Binary::Sub, ..) | Kind::Neg(_) => 1,
                        Kind::Binary(..) => 2,
                        Kind::Powi(..) => 3,
                        _ => ATOM,
                    };
                    if binding < context {
                        text.push('(');
                        pending.push(Piece::Text(")".into()));
                    }
                    match node.kind() {
                        Kind::Variable(index) => text.push_str(&name(*index)?),
                        Kind::Constant(constant) => text.push_str(&number(constant)?),
                        Kind::Pi => text.push_str("pi"),
                        Kind::Neg(a) => {
                            text.push('-');
                            pending.push(Piece::Node(a, 2));
                        }
                        Kind::Binary(operator, a, b) => {
                            let sign = Piece::Text([" + ", " - ", "*", "/"][*operator as usize].into());
                            pending.extend([Piece::Node(b, binding + 1), sign, Piece::Node(a, binding)]);
                        }
                        Kind::Powi(a, n) => pending.extend([Piece::Text(format!("^{n}")), Piece::Node(a, ATOM)]),
                        Kind::Apply(function, a) => {
                            text.extend([function.name(), "("]);
                            pending.extend([Piece::Text(")".into()), Piece::Node(a, 0)]);
                        }
                    }
                }
            }
            if text.len() > limit {
                return None;
            }
        }
        Some(())
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |constant: &Constant| {
            let (lo, hi) = (constant.enclosure.lo(), constant.enclosure.hi());
            Some(if lo == hi { format!("{lo:?}") } else { format!("[{lo:?}, {hi:?}]") })
        };
        let mut text = String::new();
        let whole = self.write(&mut text, DEBUG_LENGTH, |index| Some(format!("x{index}")), number).is_some();
        write!(formatter, "Expr({text}{})", if whole { "" } else { " ..." })
    }
}
