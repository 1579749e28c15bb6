//! One short step over knot lines, seams and boundaries (*Crossing* in `docs/proofs/ode-tracing.md`).
//!
//! The equations jump there, so the step is of first order, with the hull of their values on all sides.

use std::array::from_fn;
use std::collections::BTreeMap;

use certisect_interval::Interval;

use super::equations::enclose;
use super::march::{Local, March};
use super::tracer::Piece;
use super::{Cell, Enclosure, Stop};

impl March<'_> {
    /// Moves on until the state is clear of all walls, and no longer in the piece that it is `leaving`.
    pub(super) fn cross(&mut self, leaving: Option<Piece>) -> Result<(), Stop> {
        self.count_step()?;
        let (state, from, mut locals) = (self.chain.end, self.chain.length(), BTreeMap::new());
        let mut slopes = self.slopes(&state, &mut locals)?;
        let rounding: [f64; 4] = from_fn(|k| 4.0 * f64::EPSILON * self.lines[k].domain().hull(state[k]).mag());
        let shortest = (0..4).map(|k| rounding[k] / slopes[k].mag()).fold(f64::INFINITY, f64::min);
        let mut length = shortest.max(4.0 * f64::EPSILON * from);
        for _ in 0..128 {
            let to = from + length;
            if !to.is_finite() {
                break;
            }
            let elapsed = Interval::point(to) - from;
            let swept = |slopes: Cell| -> Cell { from_fn(|k| state[k] + elapsed.hull(Interval::ZERO) * slopes[k]) };
            let trial: Cell = from_fn(|k| swept(slopes)[k].inflate(length * slopes[k].mag() + rounding[k]));
            let previous = std::mem::replace(&mut slopes, self.slopes(&trial, &mut locals)?);
            let (parameters, after): (Cell, Cell) = (swept(slopes), from_fn(|k| state[k] + elapsed * slopes[k]));
            if !(0..4).all(|k| parameters[k].is_interior(trial[k])) {
                slopes = from_fn(|k| slopes[k].hull(previous[k]));
                continue;
            }
            let meets_wall = |k: usize| !self.lines[k].holds(self.lines[k].locate(parameters[k].mid()), parameters[k]);
            let is_outside = (0..4).any(|k| self.lines[k].is_outside(after[k]));
            if (0..4).any(|k| meets_wall(k) && slopes[k].contains(0.0)) {
                return Err(Stop::Grazing);
            }
            if is_outside || self.piece_holding(&after).is_some_and(|piece| Some(piece) != leaving) {
                let model = common_image(&locals, &parameters).ok_or(Stop::Singular)?;
                let enclosure = Enclosure { arc_length: [from, to], parameters, model };
                if enclosure.width() > self.tracer.tolerance {
                    return Err(Stop::TooWide);
                }
                self.push(enclosure, after)?;
                return match (is_outside, self.has_returned(&parameters)) {
                    (true, _) => Err(Stop::Boundary),
                    (_, true) => Err(Stop::Returned),
                    _ => Ok(()),
                };
            }
            length *= 1.5;
        }
        Err(Stop::Grazing)
    }

    /// The hull of the derivatives by arc length on every piece that a box touches. Those are added to `locals`.
    fn slopes(&mut self, cell: &Cell, locals: &mut BTreeMap<Piece, Local>) -> Result<Cell, Stop> {
        let mut pieces = vec![[0; 4]];
        for k in 0..4 {
            let own = cell[k].is_finite().then(|| self.lines[k].pieces(cell[k])).flatten().ok_or(Stop::Grazing)?;
            let with = |piece: Piece| own.clone().map(move |index| from_fn(|j| if j == k { index } else { piece[j] }));
            pieces = pieces.into_iter().flat_map(with).collect();
        }
        let mut hull = [Interval::EMPTY; 4];
        for piece in pieces {
            let local = locals.entry(piece).or_insert_with(|| self.local(piece));
            let slopes: Cell = enclose(&local.tape, cell).ok_or(Stop::Singular)?;
            hull = from_fn(|k| hull[k].hull(slopes[k]));
        }
        Ok(hull)
    }
}

/// Holds the curve in model space, whichever of the pieces it is on.
fn common_image(locals: &BTreeMap<Piece, Local>, cell: &Cell) -> Option<[Interval; 3]> {
    locals.values().try_fold([Interval::EMPTY; 3], |hull, local| {
        let image = local.equations.image(cell)?;
        Some(from_fn(|k| hull[k].hull(image[k])))
    })
}
