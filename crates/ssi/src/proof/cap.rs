//! The surroundings of a pole, in which a sheet meets itself only there (*Caps* in `docs/proofs.md`).

use std::array::from_fn;

use crate::proof::speck::{Content, Speck};
use crate::proof::system::System;
use certisect_enclosure::Sheet;
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, V4, below, centred, up, worst};
use certisect_space::vector::{cross, dot};
use certisect_taylor::{Bivariate, Series, Univariate};

use crate::proof::cell::{Cell, Settled};
use crate::steer;

type Vector = [Interval; 3];

/// A line of parameters that seems to have one position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pole {
    /// The parameter that is constant along the line, and its value.
    pub across: usize,
    pub value: f64,
    pub position: V4,
    /// Whether the line is an edge of the sheet.
    pub is_edge: bool,
}

/// A band of parameters about a pole. Two of its points with one position are within `radius` of it, or in two sectors
/// that are listed.
#[derive(Clone, Debug)]
pub(crate) struct Cap {
    pole: Pole,
    band: [f64; 2],
    radius: f64,
    /// The ranges along the line of the pairs of sectors that may cross, or share a seam that is not welded.
    open: Vec<[[f64; 2]; 2]>,
}

getters!(Cap; pole: Pole;);

/// The derivatives on a part of the band: away from the pole, and of that round it.
#[derive(Clone, Copy)]
struct Sector {
    ray: Vector,
    sweep: Vector,
}

impl Sector {
    const EMPTY: Self = Self { ray: [Interval::EMPTY; 3], sweep: [Interval::EMPTY; 3] };

    fn hull(self, other: Self) -> Self {
        Self {
            ray: from_fn(|k| self.ray[k].hull(other.ray[k])),
            sweep: from_fn(|k| self.sweep[k].hull(other.sweep[k])),
        }
    }
}

fn length(vector: Vector) -> Interval {
    (vector[0].sqr() + vector[1].sqr() + vector[2].sqr()).sqrt()
}

impl Pole {
    fn ordered<T>(&self, [along, across]: [T; 2]) -> [T; 2] {
        if self.across == 1 { [along, across] } else { [across, along] }
    }

    /// The sector over two ranges of one piece, each given with its index.
    fn sector(&self, sheet: &Sheet, parts: [(usize, [f64; 2]); 2]) -> Option<Sector> {
        let boxes = parts.map(|(_, [lo, hi])| centred(lo, hi));
        let radii = boxes.map(|(_, radius)| up(radius / Bivariate::NARROWING / Bivariate::NARROWING));
        let ([along, across], mut position) = ([0, 1].map(|k| Bivariate::variable(k, radii[k], 7)), Series::zeros());
        let (patch, centre) =
            (sheet.patch(self.ordered(parts.map(|part| part.0))), self.ordered(boxes.map(|own| own.0)));
        patch.compose(centre, self.ordered([&along, &across]), self.position, false, &mut position);
        let rays = position.map(|coordinate| coordinate.gradient()[1].clone());
        let range = |series: &Bivariate| series.range() / radii[1];
        rays.iter().all(|ray| ray.norm().is_finite()).then(|| Sector {
            ray: rays.each_ref().map(range),
            sweep: rays.each_ref().map(|ray| range(&ray.gradient()[0]) / radii[0] / Bivariate::NARROWING),
        })
    }

    /// Bounds how far a range of the line is from the position, and its speed.
    fn scatter(&self, sheet: &Sheet, piece: [usize; 2], [lo, hi]: [f64; 2]) -> [f64; 2] {
        let ((centre, radius), mut position) = (centred(lo, hi), Series::zeros());
        let (along, across) = (Univariate::variable(0, 2.0 * radius, 15), Univariate::constant(0.0, 15));
        let (patch, centre) = (sheet.patch(self.ordered(piece)), self.ordered([centre, self.value]));
        patch.compose(centre, self.ordered([&along, &across]), self.position, true, &mut position);
        let distance = V4::spatial(position.each_ref().map(Univariate::norm)).length_up();
        // On half of the disc, a derivative is no larger than the norm.
        [distance, up(distance / (2.0 * radius))]
    }
}

impl Cap {
    /// Tries the band within `reach` of the pole's line, with each piece along it in `parts` sectors.
    pub fn new(sheet: &Sheet, pole: Pole, (reach, parts): (f64, usize), radius: f64) -> Option<Self> {
        let (round, across) = (&sheet.axes()[1 - pole.across], &sheet.axes()[pole.across]);
        let band = [(pole.value - reach).max(across.domain()[0]), (pole.value + reach).min(across.domain()[1])];
        let rows = (across.locate(band[0])..=across.locate(band[1])).map(|row| {
            let [lo, hi] = across.range(row);
            (row, [lo.max(band[0]), hi.min(band[1])])
        });
        let (mut sectors, mut ranges, mut scatter) = (Vec::new(), Vec::new(), [0.0; 2]);
        for (column, part) in (0..round.pieces()).flat_map(|column| (0..parts).map(move |part| (column, part))) {
            let [lo, hi] = round.range(column);
            let range =
                [part, part + 1].map(|k| if k == parts { hi } else { lo + (hi - lo) * (k as f64 / parts as f64) });
            let mut each =
                rows.clone().filter(|row| row.1[0] < row.1[1]).map(|row| pole.sector(sheet, [(column, range), row]));
            sectors.push(each.try_fold(Sector::EMPTY, |hull, sector| Some(hull.hull(sector?)))?);
            ranges.push(range);
            let own = pole.scatter(sheet, [column, across.locate(pole.value)], range);
            scatter = [0, 1].map(|k| worst(scatter[k], own[k]));
        }
        let fastest = Interval::point(sectors.iter().map(|sector| length(sector.ray).mag()).fold(0.0, f64::max));
        // A point that is further from the pole than the radius is at least this far from its line.
        let least = (Interval::point(radius) - scatter[0] - sheet.weld()) / fastest;
        let wobble = (Interval::point(scatter[1]) / least).mag();
        let miss = (Interval::point(scatter[0]) + sheet.weld()) * 2.0;
        let is_one_sided = band.contains(&pole.value);
        let diverge = |a: Vector, b: Vector| {
            (is_one_sided && below(dot(a, b).hi(), 0.0) && below((miss / length(a).min(length(b))).mag(), least.lo()))
                || below((miss * fastest / length(cross(a, b))).mag(), least.lo())
        };
        let count = sectors.len();
        let is_regular = |from: usize, to: usize| {
            let hull = (from..=to).fold(Sector::EMPTY, |hull, index| hull.hull(sectors[index % count]));
            !length(cross(hull.ray, hull.sweep.map(|side| side.inflate(wobble)))).contains(0.0)
        };
        let is_settled = |i: usize, j: usize| {
            diverge(sectors[i].ray, sectors[j].ray)
                || if round.is_closed() && 2 * (j - i) > count { is_regular(j, i + count) } else { is_regular(i, j) }
        };
        (below(0.0, least.lo()) && wobble.is_finite()).then_some(())?;
        let pairs = (0..count).flat_map(|j| (0..=j).map(move |i| [i, j])).filter(|&[i, j]| !is_settled(i, j));
        let open: Vec<_> = pairs.map(|pair| pair.map(|k| ranges[k])).take(steer::OPEN_SECTORS + 1).collect();
        (open.len() <= steer::OPEN_SECTORS).then_some(Self { pole, band, radius, open })
    }

    /// Whether it settles every cell in its band.
    pub fn is_whole(&self) -> bool {
        self.open.is_empty()
    }

    /// The ball that holds the solutions, at two different points of the pole's line.
    pub fn speck(&self, system: &System) -> Speck {
        let ([lo, hi], pole) = (system.axes[1 - self.pole.across].domain(), self.pole);
        let [[u, v], [s, t]] = [0.25, 0.75].map(|share| pole.ordered([lo + (hi - lo) * share, pole.value]));
        let (x, radius) = (V4([u, v, s, t]), Bound::counted(self.radius));
        Speck { x, piece: system.locate(x), position: pole.position, radius, content: Content::Singular }
    }

    /// Settles a self-intersection's cell whose halves both lie in the band, and in no two sectors that are listed.
    pub fn exclude(&self, cell: Cell) -> Result<(), Settled> {
        let is_within = |k: usize| self.band[0] <= cell.bounds.lo[k] && cell.bounds.hi[k] <= self.band[1];
        let (across, along) = (self.pole.across, 1 - self.pole.across);
        let meets = |k: usize, [lo, hi]: [f64; 2]| lo <= cell.bounds.hi[k] && cell.bounds.lo[k] <= hi;
        let is_open = |pair: &[[f64; 2]; 2]| (0..2).any(|k| meets(along, pair[k]) && meets(along + 2, pair[1 - k]));
        Settled::when(is_within(across) && is_within(across + 2) && !self.open.iter().any(is_open))
    }
}

#[cfg(test)]
mod tests;
