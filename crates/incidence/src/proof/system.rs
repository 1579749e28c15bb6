//! Every pair of shapes as one system of at most four equations in at most three unknowns.
//!
//! Two maps give `first − second = 0`. A map and a zero set give the equations at the map's position. Two zero sets
//! give both sets of equations at the position of the identity on the search box.

use super::Sealed;
use super::boxes::{Cell, Column, Matrix, Vector, exactly, farthest, length_bound, middle};
use super::map::{Jet, Map, Piece};
use super::model::{Models, line, zeros};
use super::zeros::ZeroSet;
use certisect_expr::Scalar;
use certisect_geometry::Settings;
use certisect_geometry::parts::Claim;
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::dot;
use certisect_taylor::Univariate;
use std::array::from_fn;

/// Which piece of each map. The second is zero where there is one map.
pub(crate) type Pair = [usize; 2];

pub(crate) struct Problem<'a> {
    pub first: &'a Map,
    pub second: Option<&'a Map>,
    pub sets: &'a [ZeroSet],
    pub settings: &'a Settings,
    /// The coordinates or equations that are not identically zero.
    rows: Vec<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(first: &'a Map, second: Option<&'a Map>, sets: &'a [ZeroSet], settings: &'a Settings) -> Self {
        let mut problem = Self { first, second, sets, settings, rows: Vec::new() };
        let bounds = first.bounds(0);
        let mut trivial = Vec::new();
        if let Some(second) = second {
            trivial.extend((0..3).map(|k| bounds[k] - second.bounds(0)[k] == Interval::ZERO));
        }
        for ZeroSet { equations, .. } in sets {
            let values = equations.values(bounds);
            let vanishes = |i: usize| values[i] == Interval::ZERO && equations.is_smooth_on(bounds);
            trivial.extend((0..equations.count).map(vanishes));
        }
        if let [set] | [set, _] = sets {
            trivial[set.equations.count - 1] |= set.planar && bounds[2] == Interval::ZERO;
        }
        if let [_, ZeroSet { planar: true, .. }] = sets {
            *trivial.last_mut().expect("there are equations") |= bounds[2] == Interval::ZERO;
        }
        // Planar shapes meet in proved points only once z = 0 is no longer counted as an equation.
        problem.rows = (0..trivial.len()).collect();
        for row in (0..trivial.len()).rev().filter(|&row| trivial[row]) {
            if problem.rows.len() > problem.unknowns().max(1) {
                problem.rows.remove(row);
            }
        }
        problem
    }

    pub fn unknowns(&self) -> usize {
        self.first.dimension() + self.second.map_or(0, Map::dimension)
    }

    pub fn equations(&self) -> usize {
        self.rows.len()
    }

    /// The map that an unknown belongs to (0 or 1), and which parameter of it the unknown is.
    pub fn owner(&self, unknown: usize) -> (usize, &'a Map, usize) {
        match (unknown.checked_sub(self.first.dimension()), self.second) {
            (Some(axis), Some(second)) => (1, second, axis),
            _ => (0, self.first, unknown),
        }
    }

    /// The size of the residual, in model units, at which the shapes are `gap` apart.
    pub fn allowance(&self) -> f64 {
        // Between two zero sets, the position lies half way.
        self.settings.gap() * if self.sets.len() == 2 { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 }
    }

    pub fn size(&self) -> f64 {
        self.settings.extent().size()
    }

    /// One unit in the last place of the largest coordinate.
    pub fn ulp(&self) -> f64 {
        f64::EPSILON * self.settings.extent().largest_coordinate()
    }

    pub fn system(&self, pair: Pair) -> System<'_> {
        System {
            problem: self,
            pair,
            first: self.first.piece(pair[0]),
            second: self.second.map(|map| map.piece(pair[1])),
        }
    }

    /// The shapes' own parameters at some unknowns.
    pub fn parameters(&self, at: Vector) -> [Option<[f64; 2]>; 2] {
        [self.first.parameters(&at), self.second.and_then(|map| map.parameters(&at[self.first.dimension()..]))]
    }
}

/// The equations on one pair of pieces.
#[derive(Clone, Copy)]
pub(crate) struct System<'a> {
    pub problem: &'a Problem<'a>,
    pub pair: Pair,
    pub first: &'a Piece,
    pub second: Option<&'a Piece>,
}

/// Enclosures of a system over a box of unknowns.
#[derive(Clone, Copy)]
pub(crate) struct Enclosure {
    /// How many equations and unknowns are in use.
    pub counts: [usize; 2],
    pub cell: Cell,
    pub at_centre: Column<Interval>,
    pub range: Column<Interval>,
    pub jacobian: Matrix<Interval>,
    /// How much each equation can change over a unit of length in model space; zero where that has no bound.
    pub units: Column,
    /// The first map, and the second if there is one.
    pub jets: [Jet; 2],
    /// How fast each unknown moves its map.
    pub speeds: Vector,
    pub smooth: bool,
}

impl Enclosure {
    pub fn place(&self) -> Cell {
        self.jets[0].range
    }
}

/// A place where both shapes are proved to be.
#[derive(Clone, Copy)]
pub(crate) struct Meeting {
    pub pair: Pair,
    pub at: Vector,
    pub position: Vector,
    /// Both shapes are within this distance of each other, and of `position`.
    pub gap: Bound,
}

impl Sealed<Meeting> {
    /// Bounds the distance from the position to both shapes, and to all of a box.
    pub fn error(&self, place: Cell) -> Bound {
        farthest(exactly(self.position), place).max(self.gap)
    }

    /// The contact that stands for the solutions in `core`, if there may be any.
    pub fn contact(&self, core: Option<Cell>) -> Claim {
        Claim::contact(core.map_or(self.gap, |core| self.error(core)), self.gap)
    }
}

/// A system along a path of its unknowns.
pub(crate) struct Track<'a> {
    pub system: System<'a>,
    pub path: Models,
    /// The position of the first map.
    pub place: Models,
    pub residual: Column<Univariate>,
}

impl<'a> System<'a> {
    pub fn domain(&self) -> Cell {
        self.merged(self.first.domain, self.second.map_or([Interval::ZERO; 3], |piece| piece.domain))
    }

    /// For each unknown, whether its shape ends at the low and at the high end of the piece.
    pub fn open(&self) -> [[bool; 2]; 3] {
        self.merged(self.first.open, self.second.map_or([[false; 2]; 3], |piece| piece.open))
    }

    fn merged<T: Clone>(&self, first: [T; 3], second: [T; 3]) -> [T; 3] {
        from_fn(|j| j.checked_sub(self.first.dimension).map_or(&first[j], |axis| &second[axis]).clone())
    }

    /// The parameters of each map among the unknowns.
    pub fn parted<T: Clone>(&self, unknowns: &[T; 3], zero: T) -> [[T; 3]; 2] {
        let split = self.first.dimension;
        [
            from_fn(|j| if j < split { &unknowns[j] } else { &zero }.clone()),
            from_fn(|j| unknowns.get(split + j).unwrap_or(&zero).clone()),
        ]
    }

    /// The kept rows among up to four.
    fn select<T: Clone>(&self, all: &[T; 4], zero: T) -> [T; 4] {
        from_fn(|i| self.problem.rows.get(i).map_or(&zero, |&row| &all[row]).clone())
    }

    pub fn enclose(&self, cell: Cell) -> Sealed<Enclosure> {
        let zero = Interval::ZERO;
        let cells = self.parted(&cell, zero);
        let first = self.first.jet(cells[0]);
        let (mut at_centre, mut range, mut jacobian, mut units) = ([zero; 4], [zero; 4], [[zero; 3]; 4], [0.0; 4]);
        let second = self.second.map_or(first, |piece| piece.jet(cells[1]));
        if self.second.is_some() {
            for k in 0..3 {
                (at_centre[k], range[k]) = (first.at_centre[k] - second.at_centre[k], first.range[k] - second.range[k]);
                (jacobian[k], units[k]) = (self.merged(first.gradient(k), second.gradient(k).map(|x| -x)), 1.0);
            }
        }
        let mut row = 0;
        for ZeroSet { equations, .. } in self.problem.sets {
            let (jet, values) = (equations.jet(first.range), equations.values(first.at_centre));
            for i in 0..equations.count {
                let steepness = length_bound(jet.gradient(i).map(Interval::mag)).get();
                (at_centre[row], range[row]) = (values[i], jet.range[i]);
                jacobian[row] = first.slopes.map(|slope| dot(jet.gradient(i), slope));
                units[row] = if steepness.is_finite() { steepness } else { 0.0 };
                // A zero derivative of the map must not hide that the equation is not smooth.
                if !jet.is_smooth() {
                    jacobian[row][..self.first.dimension].fill(Interval::ENTIRE);
                }
                row += 1;
            }
        }
        let (at_centre, jacobian) = (self.select(&at_centre, zero), self.select(&jacobian, [zero; 3]));
        let smooth = first.is_smooth() && jacobian.iter().flatten().chain(&at_centre).all(|x| x.is_finite());
        let speeds = self.merged(
            from_fn(|j| first.speed(j)),
            from_fn(|j| if self.second.is_some() { second.speed(j) } else { 0.0 }),
        );
        let (range, units) = (self.select(&range, zero), self.select(&units, 0.0));
        let counts = [self.problem.equations(), self.problem.unknowns()];
        Sealed(Enclosure { counts, cell, at_centre, range, jacobian, units, jets: [first, second], speeds, smooth })
    }

    pub fn along(self, path: &Models) -> Sealed<Track<'a>> {
        let paths = self.parted(&path.0, line(0.0, 0.0)).map(Models);
        let (place, mut rows) = (self.first.function().along(&paths[0]), zeros());
        if let Some(second) = self.second {
            let other = second.function().along(&paths[1]);
            (0..3).for_each(|k| rows[k] = place.0[k].minus(&other.0[k]));
        }
        let values = |set: &ZeroSet| set.equations.along(&place).0.into_iter().take(set.equations.count);
        rows.iter_mut().zip(self.problem.sets.iter().flat_map(values)).for_each(|(row, value)| *row = value);
        Sealed(Track { system: self, path: path.clone(), place, residual: self.select(&rows, line(0.0, 0.0)) })
    }

    /// The Jacobian along a path of the unknowns.
    pub(super) fn jacobian_along(&self, path: &Models) -> Matrix<Univariate> {
        let paths = self.parted(&path.0, line(0.0, 0.0)).map(Models);
        let slopes = self.first.function().slopes_along(&paths[0]);
        let mut rows = Vec::new();
        if let Some(second) = self.second {
            let others = second.function().slopes_along(&paths[1]);
            rows.extend(
                (0..3).map(|k| self.merged(from_fn(|j| slopes[j].0[k].clone()), from_fn(|j| others[j].0[k].neg()))),
            );
        }
        for ZeroSet { equations, .. } in self.problem.sets {
            let gradients = equations.slopes_along(&self.first.function().along(&paths[0]));
            let chained = |i: usize, j: usize| {
                (0..3).fold(line(0.0, 0.0), |sum, k| sum.plus(&gradients[k].0[i].times(&slopes[j].0[k])))
            };
            rows.extend((0..equations.count).map(|i| from_fn(|j| chained(i, j))));
        }
        from_fn(|i| self.problem.rows.get(i).map_or_else(zeros, |&row| rows[row].clone()))
    }

    /// Bounds the distance between the shapes at some unknowns, if it can be bounded by about `limit`.
    pub fn meeting(&self, at: Vector, limit: f64) -> Option<Sealed<Meeting>> {
        let cells = self.parted(&exactly(at), Interval::ZERO);
        let place = self.first.jet(cells[0]).at_centre;
        let mut gap = farthest(place, exactly(middle(place)));
        if let Some(second) = self.second {
            let other = second.jet(cells[1]).at_centre;
            gap = gap.max(farthest(place, other));
        }
        for set in self.problem.sets {
            gap = gap + set.distance(place, limit)?;
        }
        gap.is_finite().then_some(Sealed(Meeting { pair: self.pair, at, position: middle(place), gap }))
    }
}
