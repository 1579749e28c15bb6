//! Implicit and parametric shapes.

use super::dice::Dice;
use crate::soak::model::Model;
use crate::soak::model::formula::Factor::{self, Cos, Exp, Power, Sin};
use crate::soak::model::formula::{Formula, ONE};
use std::array::from_fn;
use std::f64::consts::TAU;

/// A sum of terms in the parameters u and v.
fn sum(terms: &[(f64, Factor, Factor)]) -> Formula {
    Formula(terms.iter().map(|&(coefficient, u, v)| (coefficient, [u, v, ONE])).collect())
}

impl Dice<'_> {
    /// An equation in x and y, or in x, y and z: mostly a polynomial, else a wave.
    pub fn equation(&mut self, variables: usize) -> Formula {
        let last = |factor: Factor| if variables == 3 { factor } else { ONE };
        if self.one_in(6) {
            let (sin, cos) = (Sin(1.0), Cos(1.0));
            let level = (0.5 * self.coefficient(-1, 1), [ONE; 3]);
            return Formula(vec![
                (1.0, [sin, cos, ONE]),
                (1.0, [ONE, sin, last(cos)]),
                (1.0, [cos, ONE, last(sin)]),
                level,
            ]);
        }
        self.polynomial(variables)
    }

    /// Mostly a quadric, else a cubic.
    pub fn polynomial(&mut self, variables: usize) -> Formula {
        let mut terms = Vec::new();
        for exponents in (0..27).map(|k| [k % 3, k / 3 % 3, k / 9]).filter(|e| variables == 3 || e[2] == 0) {
            // No square is missing, since that would leave many equations with a repeated or a constant factor.
            let coefficient = match exponents {
                [0, 0, 0] => self.coefficient(-4, 1),
                _ if exponents.iter().sum::<i32>() > 2 => continue,
                _ if exponents.contains(&2) => self.coefficient(1, 2) * self.pick(&[1.0, 1.0, -1.0]),
                _ => self.coefficient(-1, 1) * self.pick(&[0.0, 1.0]),
            };
            terms.push((coefficient, exponents.map(Power)));
        }
        terms.extend(self.one_in(5).then_some((1.0, [Power(3), ONE, ONE])));
        Formula(terms)
    }

    /// A helicoid, a torus, or the graph of a wave or a polynomial.
    pub fn parametric_surface(&mut self) -> Model {
        let (line, sin, cos, size) = (Power(1), Sin(1.0), Cos(1.0), 0.5 * self.coefficient(1, 2));
        let graph = |height| ([sum(&[(1.0, line, ONE)]), sum(&[(1.0, ONE, line)]), height], [[-2.0, 2.0]; 2]);
        let (coordinates, domain) = match self.random.below(4) {
            0 => (
                [(1.0, cos, line), (1.0, sin, line), (0.5 * size, line, ONE)].map(|term| sum(&[term])),
                [[-4.0, 4.0], [-2.0, 2.0]],
            ),
            1 => {
                let around = |turn| sum(&[(2.0, turn, ONE), (size, turn, cos)]);
                ([around(cos), around(sin), sum(&[(size, ONE, sin)])], [self.angles(), [0.0, TAU]])
            }
            2 => graph(sum(&[(size, Sin(self.coefficient(1, 2)), self.pick(&[ONE, cos, Exp(0.5)]))])),
            _ => graph(sum(&[
                (0.5 * size, Power(2), ONE),
                (0.25 * self.coefficient(-2, 2), self.pick(&[ONE, line]), Power(2)),
            ])),
        };
        let (mut coordinates, turns) = (self.shifted(coordinates, 3), self.random.below(3));
        coordinates.rotate_right(turns);
        Model::parametric(coordinates, &domain)
    }

    /// A closed curve of Lissajous, a graph, or a cubic with a node or a cusp; in space, with a height.
    pub fn parametric_curve(&mut self, planar: bool) -> Model {
        let ([a, b], [j, k]) = (from_fn(|_| self.coefficient(1, 2)), from_fn(|_| self.whole(1, 3)));
        let of = |coefficient: f64, factor: Factor| sum(&[(coefficient, factor, ONE)]);
        let (x, y, range) = match self.random.below(3) {
            0 => (of(a, Cos(1.0)), of(b, Sin(k)), [0.0, TAU]),
            1 => (of(1.0, Power(1)), of(0.5 * b, self.pick(&[Sin(j), Exp(0.5), Power(2)])), [-2.0, 2.0]),
            _ => (of(1.0, Power(2)), sum(&[(0.5, Power(3), ONE), (1.0 - a, Power(1), ONE)]), [-1.5, 1.5]),
        };
        let z = if planar { Formula::default() } else { of(0.5, self.pick(&[Power(1), Sin(j)])) };
        Model::parametric(self.shifted([x, y, z], if planar { 2 } else { 3 }), &[range])
    }

    /// Moves a shape along the first `count` coordinates.
    fn shifted(&mut self, mut coordinates: [Formula; 3], count: usize) -> [Formula; 3] {
        coordinates[..count].iter_mut().for_each(|formula| formula.0.push((self.coefficient(-1, 1), [ONE; 3])));
        coordinates
    }
}
