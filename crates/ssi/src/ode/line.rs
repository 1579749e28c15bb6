//! The range of one parameter over which a surface is continuous, cut into analytic pieces.

use std::ops::RangeInclusive;

use certisect_interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ends {
    /// The surface ends at the first and last break, though its formulas go on.
    Open,
    /// The last piece continues in the first. Pieces and parameters are counted on through each lap.
    Seam,
    /// One formula repeats after 2π.
    Periodic,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub breaks: Vec<f64>,
    /// Which of the surface's pieces is piece 0.
    pub first: usize,
    pub ends: Ends,
}

impl Line {
    fn count(&self) -> i64 {
        self.breaks.len() as i64 - 1
    }

    pub fn domain(&self) -> Interval {
        Interval::new(self.breaks[0], self.breaks[self.breaks.len() - 1])
    }

    /// After how much the surface repeats. Zero if it does not.
    pub fn period(&self) -> Interval {
        match self.ends {
            Ends::Open => Interval::ZERO,
            Ends::Seam => Interval::point(self.domain().hi()) - self.domain().lo(),
            Ends::Periodic => Interval::TAU,
        }
    }

    /// The surface's own index of a piece, and what to subtract from a parameter to get the surface's own.
    pub fn unwound(&self, piece: i64) -> (usize, Interval) {
        let laps = piece.div_euclid(self.count());
        (self.first + piece.rem_euclid(self.count()) as usize, self.period() * laps as f64)
    }

    /// Where a piece begins.
    fn wall(&self, piece: i64) -> Interval {
        if self.ends != Ends::Seam {
            return Interval::point(self.breaks[piece as usize]);
        }
        let (index, shift) = self.unwound(piece);
        shift + self.breaks[index - self.first]
    }

    /// Whether a range is in a piece and clear of its walls.
    pub fn holds(&self, piece: i64, range: Interval) -> bool {
        self.ends == Ends::Periodic || (self.wall(piece).hi() < range.lo() && range.hi() < self.wall(piece + 1).lo())
    }

    pub fn is_outside(&self, range: Interval) -> bool {
        self.ends == Ends::Open && range.is_disjoint(self.domain())
    }

    /// Whether a range will do for a start: it meets the domain or, if that repeats, is within a period of it.
    pub fn admits(&self, range: Interval) -> bool {
        let reach = self.domain().inflate(self.period().hi());
        range.is_finite() && if self.ends == Ends::Open { !self.is_outside(range) } else { range.is_subset(reach) }
    }

    /// The piece in which `x` is, to rounding.
    pub fn locate(&self, x: f64) -> i64 {
        let period = self.period().mid();
        let laps = if self.ends == Ends::Seam { ((x - self.breaks[0]) / period).floor().clamp(-1e9, 1e9) } else { 0.0 };
        let inner = &self.breaks[1..self.breaks.len() - 1];
        laps as i64 * self.count() + inner.partition_point(|&knot| knot <= x - laps * period) as i64
    }

    /// The pieces that a range may touch, with the outermost extended. `None` if they are more than two.
    pub fn pieces(&self, range: Interval) -> Option<RangeInclusive<i64>> {
        let exists = |piece: i64| self.ends == Ends::Seam || (0..self.count()).contains(&piece);
        let reaches_below = |piece: i64| exists(piece - 1) && range.lo() <= self.wall(piece).hi();
        let reaches_above = |piece: i64| exists(piece + 1) && range.hi() >= self.wall(piece + 1).lo();
        let middle = self.locate(range.mid());
        let (first, last) = (middle - i64::from(reaches_below(middle)), middle + i64::from(reaches_above(middle)));
        (last - first < 2 && !reaches_below(first) && !reaches_above(last)).then_some(first..=last)
    }

    /// The copy of a range, whole periods away, that is nearest to `x`.
    pub fn near(&self, range: Interval, x: f64) -> Interval {
        match self.ends {
            Ends::Open => range,
            _ => range + self.period() * ((x - range.mid()) / self.period().mid()).round(),
        }
    }
}
