//! Cuts a spline across into strips that keep to one side of a plane, except along an edge.

use std::ops::Range;

use certisect_bernstein::blossom::{self, Blend};
use certisect_geometry::Settings;
use certisect_interval::Interval;
use certisect_interval::counted::{below, excess, up, worst};

use super::flat::Flat;
use super::net::{Control, Net, spread, unevenness};
use crate::elementary::vector::{error, exact, sub};

/// How often a span is cut. An isoline in the plane takes one cut, or two where the heights turn.
const CUTS: u32 = 5;

/// The edge of a strip that lies in the plane.
pub(super) struct Bank {
    /// The edge's parameter and control points.
    pub at: f64,
    pub row: Vec<Control>,
    pub is_above: bool,
    /// How many rows lie in the plane: two if the strip is tangent to it.
    pub order: usize,
    /// The strip's points on the flat surface are within this of the edge's point in their column.
    pub stray: f64,
    /// That near the edge, a chord across the strip rises by at least this share of its length. Zero if not known.
    pub slope: f64,
}

/// Where a row of control points lies.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    Level,
    Above,
}

struct Cutter<'a> {
    net: &'a Net<'a>,
    flat: &'a Flat,
    settings: &'a Settings,
    strips: Vec<[Option<Bank>; 2]>,
}

/// The banks at the start and the end of each strip, in order. A strip has at most one.
pub(super) fn strips(net: &Net, flat: &Flat, settings: &Settings) -> Option<Vec<[Option<Bank>; 2]>> {
    let mut cutter = Cutter { net, flat, settings, strips: Vec::new() };
    let side_of = |row: usize| {
        let side = |column: usize| cutter.side(flat.height(exact(net.point(column, row).0)));
        side(0).filter(|&first| (1..net.along.count()).all(|column| side(column) == Some(first)))
    };
    let sides: Vec<Side> = (0..net.across.count()).map(side_of).collect::<Option<_>>()?;
    for (support, range) in net.across.spans() {
        match &sides[support.clone()] {
            own if is_one_side(own) => cutter.strips.push([None, None]),
            _ => cutter.settle(&support, range, CUTS)?,
        }
    }
    Some(cutter.strips)
}

fn is_one_side(sides: &[Side]) -> bool {
    sides.first().is_some_and(|&first| first != Side::Level && sides.iter().all(|&side| side == first))
}

impl Cutter<'_> {
    fn side(&self, heights: Interval) -> Option<Side> {
        let clear = up(self.settings.gap() + self.flat.thickness);
        match heights {
            _ if heights.is_empty() => None,
            _ if heights.lo() > clear => Some(Side::Above),
            _ if heights.hi() < -clear => Some(Side::Below),
            _ => (heights.mag() <= self.settings.gap()).then_some(Side::Level),
        }
    }

    /// The Bézier rows of a part of a span.
    fn rows(&self, support: &Range<usize>, range: [f64; 2]) -> Vec<Vec<Control>> {
        let (mut rows, mut points) = (vec![Vec::new(); support.len()], Vec::new());
        for column in 0..self.net.along.count() {
            points.extend(support.clone().map(|row| self.net.control(column, row)));
            self.net.across.cut(&mut points, support, range);
            rows.iter_mut().zip(points.drain(..)).for_each(|(row, point)| row.push(point));
        }
        rows
    }

    fn heights(&self, row: &[Control]) -> Interval {
        row.iter().fold(Interval::EMPTY, |hull, point| hull.hull(self.flat.height(point.position())))
    }

    fn settle(&mut self, support: &Range<usize>, range @ [lo, hi]: [f64; 2], cuts: u32) -> Option<()> {
        self.settings.interrupted().is_none().then_some(())?;
        let mut rows = self.rows(support, range);
        let mut sides: Vec<Side> = rows.iter().map(|row| self.side(self.heights(row))).collect::<Option<_>>()?;
        let column = rows.iter().map(|row| (self.flat.height(row[0].position()) * row[0].weight()).mid()).collect();
        let ends = [sides[0], sides[sides.len() - 1]];
        let end = usize::from(ends[0] != Side::Level);
        if end == 1 {
            rows.reverse();
            sides.reverse();
        }
        let order = sides.iter().take_while(|&&side| side == Side::Level).count();
        if is_one_side(&sides[order..]) {
            let mut banks = [None, None];
            if order > 0 {
                banks[end] = Some(self.bank(rows, order, range[end])?);
            }
            self.strips.push(banks);
            return Some(());
        }
        let crosses = ends[0] != ends[1] && !ends.contains(&Side::Level);
        let cut = lo + (hi - lo) * share_to_cut(column, crosses);
        (cuts > 0 && order < sides.len() && lo < cut && cut < hi).then_some(())?;
        self.settle(support, [lo, cut], cuts - 1)?;
        self.settle(support, [cut, hi], cuts - 1)
    }

    /// The first `order` rows are level, and the others are on one side.
    fn bank(&self, mut rows: Vec<Vec<Control>>, order: usize, at: f64) -> Option<Bank> {
        let heights: Vec<Interval> = rows.iter().map(|row| self.heights(row)).collect();
        let level = heights[..order].iter().map(|height| height.mag()).fold(0.0, worst);
        let least = heights[order..].iter().map(|height| height.mig()).fold(f64::INFINITY, f64::min);
        let (edge, degree) = (&rows[0], (rows.len() - 1) as f64);
        let (size, mut ratios, mut reach) = (spread(edge), Interval::ONE, 0.0);
        for row in &rows[1..] {
            let (mut own, mut apart) = (Interval::EMPTY, 0.0);
            for (point, start) in row.iter().zip(edge) {
                own = own.hull(point.weight() / start.weight());
                apart = worst(apart, error(sub(point.position(), start.position())));
            }
            (ratios, reach) = (ratios.hull(own), worst(reach, up(apart + unevenness(own) * size)));
        }
        let (share, uneven) = (up((level + self.flat.thickness) / least), up(1.0 + unevenness(ratios)));
        let (stray, slope) = match order {
            1 if below(up(degree * share), 1.0) => (share * reach, excess(excess(least, level) / reach, 0.0)),
            2 => (degree * uneven * (uneven * share).sqrt() * reach, 0.0),
            _ => return None,
        };
        Some(Bank { at, is_above: heights[order].lo() > 0.0, row: rows.swap_remove(0), order, stray: up(stray), slope })
    }
}

/// A guess of where a Bézier function is zero if it `crosses`, or else of where it turns.
fn share_to_cut(values: Vec<f64>, crosses: bool) -> f64 {
    let values = if crosses { values } else { values.windows(2).map(|pair| pair[1] - pair[0]).collect() };
    let (mut ends, mut work) = ([0.0_f64, 1.0], values.clone());
    let changes_sign = values[0] * values[values.len() - 1] < 0.0;
    for _ in (0..f64::MANTISSA_DIGITS).filter(|_| changes_sign) {
        let middle = ends[0].midpoint(ends[1]);
        work.copy_from_slice(&values);
        blossom::keep_after(&mut work, f64::at(middle, [0.0, 1.0]));
        if work[0] == 0.0 {
            return middle;
        }
        ends[usize::from(work[0] * values[0] < 0.0)] = middle;
    }
    ends[0].midpoint(ends[1])
}
