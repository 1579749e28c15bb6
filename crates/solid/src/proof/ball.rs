//! A ball inside two solids. See "Clashes" in docs/proofs/solid.md.

use super::clearance::clearance;
use super::pair::Pair;
use super::ray::is_inside;
use crate::cubic::Position;

/// The proof of a clash.
#[derive(Clone, Copy)]
pub(crate) struct Ball {
    centre: Position,
    radius: f64,
}

impl Ball {
    /// None unless `centre` is proved inside both solids, and clear of their boundaries.
    pub fn at(pair: &Pair, centre: Position) -> Option<Self> {
        let points = pair.into.map(|motion| motion.point(centre));
        (0..2).all(|side| is_inside(pair.sides[side], points[side], pair.rounding) == Some(true)).then_some(())?;
        let [first, second] = [0, 1].map(|side| clearance(pair.sides[side], points[side], f64::INFINITY).lower);
        // The second allowance pays for moving the centre into the model.
        Some(Self { centre, radius: first.min(second) - 2.0 * pair.rounding }).filter(|ball| ball.radius > 0.0)
    }

    pub fn centre(self) -> Position {
        self.centre
    }

    pub fn diameter(self) -> f64 {
        2.0 * self.radius
    }
}
