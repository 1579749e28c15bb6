//! Shapes that are given by one or two equations.

use super::expression::Expression;
use super::{REACH, Site};
use certisect::vector::{add, cross, distance, dot, norm, scale, sub, unit};
use std::array::from_fn;

#[derive(Clone)]
pub struct Zeros(pub Vec<Expression>);

impl Zeros {
    /// The regular point that Newton's method reaches from `position`.
    pub fn site_near(&self, mut position: [f64; 3]) -> Option<Site> {
        for _ in 0..30 {
            let equations: Vec<_> = self.0.iter().map(|equation| equation.at(position)).collect();
            let first = equations[0].gradient;
            // For each equation, the move that changes it by one and leaves the other alone.
            let (moves, tangents) = match equations.get(1).map(|second| second.gradient) {
                Some(second) => {
                    let along = cross(first, second);
                    let moves = [cross(second, along), cross(along, first)];
                    (moves.map(|way| scale(way, 1.0 / dot(along, along))), [unit(along), [0.0; 3]])
                }
                None => {
                    let least = (0..3).min_by(|&i, &j| first[i].abs().total_cmp(&first[j].abs()))?;
                    let across = unit(cross(first, from_fn(|k| f64::from(k == least))));
                    ([scale(first, 1.0 / dot(first, first)), [0.0; 3]], [across, cross(unit(first), across)])
                }
            };
            let step = equations.iter().zip(moves).fold([0.0; 3], |sum, (f, way)| add(sum, scale(way, f.value)));
            let error = equations.iter().zip(moves).map(|(f, way)| f.error * norm(way)).sum::<f64>() + f64::EPSILON;
            if norm(step) <= error {
                let tangents = tangents.map(|tangent| scale(tangent, REACH));
                // A larger error means that the point is all but singular.
                return (error < 1e-11).then_some(Site { at: [0.0; 2], position, tangents, error: 2.0 * error });
            }
            position = sub(position, scale(step, (1.0 / norm(step)).min(1.0)));
        }
        None
    }

    /// Whether an equation is too large at `position` to reach zero within `radius`. It serves at singular points too.
    pub fn avoids(&self, position: [f64; 3], radius: f64) -> bool {
        self.0.iter().any(|equation| {
            let here = equation.at(position);
            let beside = |k: usize| from_fn(|j| position[j] + if j == k / 2 { [-radius, radius][k % 2] } else { 0.0 });
            let change = (0..6).map(|k| distance(equation.at(beside(k)).gradient, here.gradient)).fold(0.0, f64::max);
            here.value.abs() - here.error > radius * (norm(here.gradient) + 3.0 * change)
        })
    }
}
