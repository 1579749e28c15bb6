//! The range of a polynomial over [0, 1], from its Bernstein coefficients.
//!
//! Horner's rule over the whole step would overestimate it, and the remainder grows with a high power of that.

use certisect_interval::Interval;

#[derive(Clone, Debug)]
pub(crate) struct RangeFinder {
    binomials: Vec<f64>,
    /// Negated lower bounds and upper bounds.
    table: Vec<[f64; 2]>,
}

impl RangeFinder {
    /// For a degree of at most 60.
    pub fn new(degree: usize) -> Self {
        let mut binomial = 1u128;
        let next = |k: usize| {
            let current = binomial as f64;
            binomial = binomial * (degree - k) as u128 / (k + 1) as u128;
            current
        };
        Self { binomials: (0..=degree).map(next).collect(), table: vec![[0.0; 2]; degree + 1] }
    }

    /// Encloses `Σ coefficients[k] θ^k` without the constant term ("Range" in `docs/proofs/ode-validated.md`).
    pub fn increment(&mut self, coefficients: &[Interval]) -> Interval {
        let degree = self.table.len() - 1;
        let mut magnitude = 0.0;
        self.table[0] = [0.0; 2];
        for k in 1..=degree {
            magnitude += coefficients[k].mag();
            self.table[k] = [-coefficients[k].lo(), coefficients[k].hi()].map(|end| end / self.binomials[k]);
        }
        if magnitude == 0.0 {
            return Interval::ZERO;
        }
        if !(0.0..1e300).contains(&magnitude) {
            return Interval::ENTIRE;
        }
        // After round j of Pascal's rule, the first entry is Bernstein coefficient j.
        let mut reach = [0.0f64; 2];
        for round in 1..=degree {
            for k in 0..=degree - round {
                self.table[k] = [0, 1].map(|side| self.table[k][side] + self.table[k + 1][side]);
            }
            reach = [0, 1].map(|side| reach[side].max(self.table[0][side]));
        }
        Interval::new(-reach[0], reach[1]).inflate(magnitude * ((degree + 2) as f64 * f64::EPSILON) + 1e-300)
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use super::*;

    #[test]
    fn an_inner_extremum_is_covered() {
        let range = RangeFinder::new(20).increment(
            &[&[9.0, 4.0, -4.0][..], &[0.0; 18]].concat().into_iter().map(Interval::point).collect::<Vec<_>>(),
        );
        assert!(Interval::new(0.0, 1.0).is_subset(range) && range.width() < 1.06);
    }

    #[test]
    fn rounding_is_covered() {
        for seed in 1..200 {
            let coefficients: Vec<_> = (0..=12).map(|k| 1.0 / f64::from(seed + 7 * k)).collect();
            let at_one: BigRational = coefficients[1..].iter().map(|&a| BigRational::from_float(a).unwrap()).sum();
            let intervals: Vec<_> = coefficients.into_iter().map(Interval::point).collect();
            assert!(Interval::from_rational(&at_one).is_subset(RangeFinder::new(12).increment(&intervals)));
        }
    }
}
