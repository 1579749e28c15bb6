//! Removes the trivial solution s = t from the self-intersection of a curve (*Self-intersection*).

use super::boxes::{Cell, Vector, exactly, middle, nearest};
use super::map::{Function, Jet, Map};
use super::system::Pair;
use crate::linear::unit;
use crate::steer::MOST_PIECES;
use certisect_geometry::Curve;
use certisect_geometry::analytic::AnalyticCurve;
use certisect_interval::Interval;
use certisect_solver_newton::krawczyk::combine;
use certisect_space::vector::{cross, dot};
use std::array::from_fn;
use std::cell::OnceCell;

/// How a cell of (s, t) lies to the diagonal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Diagonal {
    /// It holds no solution with s < t.
    Trivial,
    /// It meets the diagonal, so it must be cut.
    Across,
    Away,
}

pub(crate) struct Injectivity<'a> {
    pub map: &'a Map,
    curve: AnalyticCurve,
    pub original: &'a Curve,
    gap: f64,
    /// For each piece the heading h, and for an offset the λ with derivative = λ·h / |h|².
    fields: Vec<OnceCell<(Function, Option<Function>)>>,
    coordinates: Vec<OnceCell<[Function; 3]>>,
}

/// Enclosures of the heading, of λ, and of their derivatives on part of a piece.
struct Course {
    heading: Cell,
    turning: Cell,
    factor: Interval,
    factor_slope: Interval,
}

impl<'a> Injectivity<'a> {
    pub fn new(map: &'a Map, curve: &'a Curve, gap: f64) -> Option<Self> {
        let fields = (0..map.count(0)).map(|_| OnceCell::new()).collect();
        let coordinates = (0..map.count(0)).map(|_| OnceCell::new()).collect();
        Some(Self { map, coordinates, curve: curve.analytic()?, original: curve, gap, fields })
    }

    pub fn classify(&self, [i, j]: Pair, [s, t, _]: Cell) -> Diagonal {
        if i > j || (i == j && s.lo() >= t.hi()) {
            return Diagonal::Trivial;
        }
        let (breaks, count) = (&self.map.breaks[0], self.map.count(0));
        // The curve from s forwards to t, and from t forwards over the seam to s.
        let stretch = |first: usize, from: f64, steps: usize, to: f64| -> Option<Vec<(usize, Interval)>> {
            let part = |step: usize| {
                let piece = (first + step) % count;
                let (lo, hi) =
                    (if step == 0 { from } else { breaks[piece] }, if step == steps { to } else { breaks[piece + 1] });
                (step == 0 || self.is_joined(piece)).then(|| (piece, Interval::new(lo, hi)))
            };
            (steps < MOST_PIECES).then(|| (0..=steps).map(part).collect())?
        };
        let (direct, around) = (stretch(i, s.lo(), j - i, t.hi()), stretch(j, t.lo(), count - j + i, s.hi()));
        if [&direct, &around].into_iter().flatten().any(|stretch| self.is_injective(stretch)) {
            return Diagonal::Trivial;
        }
        // Pieces that are single points lie between parameters of the same place.
        let touches = |stretch: Option<Vec<(usize, Interval)>>| {
            stretch.is_some_and(|parts| {
                parts.iter().all(|&(piece, part)| part.width() == 0.0 || part.is_empty() || self.is_point(piece))
            })
        };
        let meets = (i == j && s.hi() >= t.lo())
            || (i < j && touches(stretch(i, s.hi(), j - i, t.lo())))
            || touches(stretch(j, t.hi(), count - j + i, s.lo()));
        if meets { Diagonal::Across } else { Diagonal::Away }
    }

    fn is_offset(&self) -> bool {
        matches!(self.original, Curve::Offset(_))
    }

    fn is_point(&self, piece: usize) -> bool {
        self.map.piece(piece).bounds.iter().all(|side| side.width() == 0.0)
    }

    /// Whether a piece starts, to within the gap, where the one before it ends. The first follows the last.
    pub fn is_joined(&self, piece: usize) -> bool {
        let before = piece.checked_sub(1).unwrap_or(self.map.count(0) - 1);
        let end = |piece: usize, end: usize| {
            self.map.piece(piece).jet(exactly([self.map.breaks[0][piece + end], 0.0, 0.0])).at_centre
        };
        let ends = [end(before, 1), end(piece, 0)];
        ends.iter().flatten().all(|x| x.is_finite()) && nearest(ends[0], ends[1]) <= self.gap
    }

    fn course(&self, piece: usize, part: Interval) -> Option<Course> {
        let (heading, factor) = self.fields[piece].get_or_init(|| {
            let heading = self.curve.heading(piece);
            let factor = self.is_offset().then(|| {
                let [x, y, _] = self.curve.piece(piece).map(|coordinate| coordinate.derivative(0));
                Function::new(&[x * &heading[0] + y * &heading[1]], 1)
            });
            (Function::new(&heading, 1), factor)
        });
        let cell = [part, Interval::ZERO, Interval::ZERO];
        let (heading, factor) = (heading.sharp_jet(cell), factor.as_ref().map(|factor| factor.sharp_jet(cell)));
        let usable = heading.is_smooth()
            && factor.is_none_or(|factor| factor.is_smooth())
            && self.map.piece(piece).jet(cell).is_smooth();
        let (factor, factor_slope) =
            factor.map_or((Interval::ONE, Interval::ZERO), |jet| (jet.range[0], jet.slopes[0][0]));
        usable.then_some(Course { heading: heading.range, turning: heading.slopes[0], factor, factor_slope })
    }

    /// Proves that one coordinate is strictly monotone. The others then need not be smooth.
    fn is_graph(&self, piece: usize, part: Interval) -> bool {
        let coordinates =
            self.coordinates[piece].get_or_init(|| self.curve.piece(piece).map(|e| Function::new(&[e], 1)));
        let jets = coordinates.iter().map(|coordinate| coordinate.jet([part, Interval::ZERO, Interval::ZERO]));
        jets.filter(Jet::is_smooth).any(|jet| !jet.slopes[0][0].contains(0.0))
    }

    /// Proves that the curve passes through no point twice on a stretch.
    fn is_injective(&self, stretch: &[(usize, Interval)]) -> bool {
        let moving = stretch.iter().filter(|&&(piece, _)| !self.is_point(piece));
        let Some(courses) = moving.map(|&(piece, part)| self.course(piece, part)).collect::<Option<Vec<_>>>() else {
            return matches!(*stretch, [(piece, part)] if self.is_graph(piece, part));
        };
        let (Some(first), Some(last)) = (courses.first(), courses.last()) else { return true };
        let advances = |vectors: &dyn Fn(&Course) -> Cell| {
            let [a, b] = [first, last].map(|course| unit(middle(vectors(course))));
            let direction: Vector = from_fn(|k| a[k] + b[k]);
            courses.iter().all(|course| combine(direction, vectors(course)).lo() > 0.0)
        };
        let forwards = |course: &Course| course.heading.map(|x| x * course.factor.lo().signum());
        if courses.iter().all(|course| !course.factor.contains(0.0)) && advances(&forwards) {
            return true;
        }
        // Through the cusp of an offset: the heading turns one way, by less than a half turn, and λ changes sign once.
        let turns =
            |sign: f64| courses.iter().all(|course| (cross(course.heading, course.turning)[2] * sign).lo() > 0.0);
        let aligned = courses.windows(2).all(|pair| dot(pair[0].heading, pair[1].heading).lo() > 0.0);
        let rises = |sign: f64| {
            let rest = courses.iter().skip_while(|course| (course.factor * sign).hi() < 0.0).enumerate();
            rest.into_iter().all(|(k, course)| {
                (course.factor * sign).lo() > 0.0 || (k == 0 && (course.factor_slope * sign).lo() > 0.0)
            })
        };
        self.is_offset()
            && aligned
            && advances(&|course| course.heading)
            && (turns(1.0) || turns(-1.0))
            && (rises(1.0) || rises(-1.0))
    }
}
