//! Bounds of the distance between two shapes (*Distance*).

use super::Sealed;
use super::boxes::{Cell, Vector, exactly, farthest, meet, middle, nearest, widened};
use super::map::{Jet, Map};
use super::round::Round;
use super::zeros::ZeroSet;
use crate::coverage::Coverage;
use certisect_interval::Interval;
use certisect_solver_newton::krawczyk::combine;
use certisect_space::vector::dot;
use std::array::from_fn;

/// A shape as a map, or as the zeros of equations within the identity map of a box.
pub(crate) struct Body {
    pub map: Map,
    pub zeros: Option<ZeroSet>,
    pub round: Option<Round>,
}

/// What a box of parameters holds of a body.
pub(crate) struct Portion {
    pub cell: Cell,
    pub jet: Jet,
    /// The equations over the box and their normal directions, for a zero set.
    pub equations: Option<(Jet, [Vector; 3])>,
    pub coverage: Coverage,
    round: Option<Round>,
}

impl Body {
    /// The portion in a cell of a piece, which is known to lie in `outer`. None if it is proved to be empty.
    pub fn portion(&self, piece: usize, cell: Cell, outer: Cell, coverage: Coverage) -> Option<Sealed<Portion>> {
        let mut jet = (coverage != Coverage::Outside).then(|| self.map.piece(piece).jet(cell))?;
        jet.range = meet(jet.range, outer)?;
        let (centre, mut equations) = (middle(jet.at_centre), None);
        if let Some(zeros) = &self.zeros {
            let values =
                Some(zeros.equations.jet(jet.range)).filter(|jet| jet.range.iter().all(|x| x.contains(0.0)))?;
            // The box is a product of parameter ranges and constants, so both jets have the same midpoint.
            equations =
                Some(values).zip(zeros.normals(centre)).filter(|_| values.is_smooth() && middle(jet.range) == centre);
        }
        Some(Sealed(Portion { cell, jet, equations, coverage, round: self.round }))
    }

    /// A box that holds a point of the body: that at the parameters `at`, or on a zero set one beside `position`.
    /// If the set `is_cut` off by its map's box, so is the point.
    pub fn point_beside(&self, piece: usize, at: Vector, position: Vector, is_cut: bool) -> Option<Cell> {
        let Some(zeros) = &self.zeros else { return Some(self.map.piece(piece).jet(exactly(at)).at_centre) };
        let mut place = exactly(position);
        if !zeros.holds_exactly(position) {
            place =
                widened(place, zeros.regular_distance(place, zeros.equations.values(place).map(Interval::mag))?.get());
        }
        if zeros.planar {
            place[2] = Interval::ZERO;
        }
        (!is_cut || (0..3).all(|k| place[k].is_subset(self.map.bounds(0)[k]))).then_some(place)
    }
}

impl Portion {
    /// Encloses `direction · position`, and says how much of the width each parameter's curvature causes.
    fn extent_along(&self, direction: Vector) -> (Interval, Vector) {
        if !self.jet.is_smooth() {
            return (combine(direction, self.jet.range), [0.0; 3]);
        }
        let mut value = combine(direction, self.jet.at_centre);
        let mut slopes = self.jet.slopes.map(|slope| combine(direction, slope));
        // Any multiple of the equations may be subtracted on their zeros. Lagrange's makes the function flattest.
        if let Some((jet, normals)) = &self.equations {
            let multipliers = normals.map(|normal| dot(normal, direction));
            value -= combine(multipliers, jet.at_centre);
            let gradient = jet.slopes.map(|slope| combine(multipliers, slope));
            slopes = from_fn(|j| slopes[j] - combine(middle(self.jet.slopes[j]), gradient));
        }
        let form = |at: Cell| (0..3).fold(value, |sum, j| sum + slopes[j] * (at[j] - self.cell[j].mid()));
        let mut values = form(self.cell);
        // For any choice of slopes the form is linear, and has its extremes at the corners of a hull.
        if let Coverage::Within { hull: corners, .. } = &self.coverage {
            let at = |&[u, v]: &[f64; 2]| form([Interval::point(u), Interval::point(v), self.cell[2]]);
            values = values.intersection(corners.iter().map(at).fold(Interval::EMPTY, Interval::hull));
        }
        (values, from_fn(|j| slopes[j].rad() * self.cell[j].rad()))
    }
}

/// A proved lower bound of a distance.
#[derive(Clone, Copy)]
pub(crate) struct Clearance(f64);

impl Clearance {
    pub const ZERO: Self = Self(0.0);
    /// The least distance among no pairs at all.
    pub const OF_NOTHING: Self = Self(f64::INFINITY);

    pub fn of_boxes([a, b]: [Cell; 2]) -> Self {
        Self(nearest(a, b))
    }

    /// How far the first portion is ahead of the second along a direction, and their widths from curvature.
    pub fn along(direction: Vector, portions: [&Sealed<Portion>; 2]) -> (Self, [Vector; 2]) {
        let [(first, first_bends), (second, second_bends)] = portions.map(|portion| portion.extent_along(direction));
        let ahead = ((first - second) / dot(exactly(direction), direction).sqrt()).lo();
        (Self(if ahead.is_finite() { ahead } else { f64::NEG_INFINITY }), [first_bends, second_bends])
    }

    /// The bound from the core of a sphere or a torus. It is exact where a whole circle or sphere is nearest, which no
    /// cut resolves.
    pub fn radial(portions: [&Sealed<Portion>; 2]) -> Self {
        let from_centre = |s: usize| {
            let ((centre, radius), other) = (portions[s].round?.sphere()?, portions[1 - s].jet.range);
            Some(
                (Interval::new(nearest(exactly(centre), other), farthest(exactly(centre), other).get()) - radius).mig(),
            )
        };
        let from_core = |s: usize| portions[s].round?.clearance(portions[1 - s].round?);
        let bounds = (0..2).flat_map(|s| [from_centre(s), from_core(s)]).flatten();
        Self(bounds.filter(|bound| bound.is_finite()).fold(0.0, f64::max))
    }

    pub fn get(self) -> f64 {
        self.0
    }

    /// The better of two bounds of one distance.
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// Bounds the lesser of two distances.
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}
