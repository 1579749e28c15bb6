//! Sums of products of functions of one variable each: enough for quadrics, gyroids, helices and tori.

use std::array::from_fn;

#[derive(Clone, Copy, PartialEq)]
pub enum Factor {
    Power(i32),
    Sin(f64),
    Cos(f64),
    Exp(f64),
}

pub const ONE: Factor = Factor::Power(0);

/// Each term is a coefficient and a factor for each variable. Numbers must be short binary fractions, so that the text
/// means the same.
#[derive(Clone, Default)]
pub struct Formula(pub Vec<(f64, [Factor; 3])>);

impl Factor {
    fn text(self, name: &str) -> String {
        match self {
            Self::Power(0) => String::new(),
            Self::Power(1) => format!("*{name}"),
            Self::Power(n) => format!("*{name}^{n}"),
            Self::Sin(k) => format!("*sin({k}*{name})"),
            Self::Cos(k) => format!("*cos({k}*{name})"),
            Self::Exp(k) => format!("*exp({k}*{name})"),
        }
    }
}

impl Formula {
    /// `constant + coefficients · variables`.
    pub fn linear(constant: f64, coefficients: [f64; 3]) -> Self {
        let term = |k: usize| (coefficients[k], from_fn(|j| Factor::Power(i32::from(j == k))));
        Self((0..3).map(term).chain([(constant, [ONE; 3])]).collect())
    }

    pub fn text(&self, names: [&str; 3]) -> String {
        let term = |(coefficient, factors): &(f64, [Factor; 3])| {
            format!("({coefficient}){}", (0..3).map(|k| factors[k].text(names[k])).collect::<String>())
        };
        let terms: Vec<String> = self.0.iter().filter(|term| term.0 != 0.0).map(term).collect();
        if terms.is_empty() { "0".to_string() } else { terms.join(" + ") }
    }
}
