//! What a face adds to the area, the volume and its first moments. See "Integrals" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_brep::inner::Cover;
use certisect_expr::{Function, Scalar};
use certisect_geometry::Surface;
use certisect_geometry::known::KnownKind;
use certisect_interval::Interval;
use certisect_interval::counted::{V4, up};
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_taylor::Bivariate;

use super::allowance::{ROUNDING, length, worst};
use super::moments::Moments;
use super::tile::Tile;
use crate::cubic::{Cubic, Position};
use crate::skin::Skin;
use crate::steer::{CROSSED_LOOPS, MEASURE_ACCURACY, MEASURE_CUTS, MEASURE_DEPTH, MEASURE_ORDER};

/// A surface is expanded on a larger box, of which the cell is this share. That bounds the derivatives of its error.
const SHARE: f64 = 0.8;
/// Exceeds n · `SHARE`ⁿ for every n.
const CAUCHY: f64 = 1.65;

/// The area, the volume of the cone from the anchor, and its three moments about the anchor.
pub(crate) type Integrals = [Interval; 5];

/// The integrands on a cell, in coordinates that run from −1 to 1.
struct Expansion {
    cell: Ranges<2>,
    is_whole: bool,
    /// None where the surface is not proved smooth.
    series: Option<Box<[Bivariate; 5]>>,
    /// The error and the size of the cell, as areas.
    doubt: f64,
    area: f64,
}

pub(crate) struct Integrator<'a> {
    skin: &'a Skin,
    anchor: Position,
    /// Bounds the distance from the anchor to the boundary.
    radius: f64,
    cubics: Vec<(Cubic<2>, f64)>,
    tree: Tree<Ranges<2>>,
    cuts_left: usize,
    sum: Integrals,
}

impl<'a> Integrator<'a> {
    /// `tiles` must cover the face without overlapping. Signs follow the normal that the shell's faces agree on.
    pub fn integrate(skin: &'a Skin, tiles: &[&Tile], (anchor, radius): (Position, f64)) -> Integrals {
        if !skin.are_loops_sided {
            return [Interval::ENTIRE; 5];
        }
        let loops = skin.loops.iter().enumerate();
        let signed = loops.flat_map(|(index, &is_left)| {
            skin.inner().cubics(index).map(move |cubic| (cubic, if is_left { 1.0 } else { -1.0 }))
        });
        let cubics: Vec<_> = signed.collect();
        let tree = Tree::new(&cubics.iter().map(|cubic| around(cubic.0)).collect::<Vec<_>>());
        let cuts_left = MEASURE_CUTS + 4 * tiles.len();
        let mut this = Self { skin, anchor, radius, cubics, tree, cuts_left, sum: [Interval::ZERO; 5] };
        // Breadth first, so that a budget that runs out leaves no cell far coarser than the rest.
        let mut pending: std::collections::VecDeque<_> =
            tiles.iter().filter_map(|tile| Some((*tile, this.expand(tile.piece, tile.cell)?, 0))).collect();
        while let Some((tile, expansion, depth)) = pending.pop_front() {
            match this.halves(tile, &expansion, depth) {
                Some(halves) => pending.extend(halves.into_iter().flatten().map(|half| (tile, half, depth + 1))),
                None => this.add(&expansion),
            }
        }
        from_fn(|k| if k > 0 && skin.is_flipped { -this.sum[k] } else { this.sum[k] })
    }

    /// None if the cell is proved to hold nothing of the face.
    fn expand(&self, piece: [usize; 2], cell: Ranges<2>) -> Option<Expansion> {
        let face = self.skin.inner();
        let is_whole = match face.cover(cell) {
            Cover::Nothing => return None,
            cover => matches!(cover, Cover::All),
        };
        let offsets = [0, 1].map(|k| Bivariate::variable(k, (cell[k][1] - cell[k][0]) / 2.0 / SHARE, MEASURE_ORDER));
        let mut wide = from_fn(|_| Bivariate::constant(0.0, MEASURE_ORDER));
        let middle = cell.map(|[low, high]| low.midpoint(high));
        face.patch(piece).compose(middle, offsets.each_ref(), V4::spatial(self.anchor), false, &mut wide);
        let [position, by_u, by_v] =
            [None, Some(0), Some(1)].map(|by| wide.each_ref().map(|series| narrowed(series, by)));
        let normal: [Bivariate; 3] = from_fn(|k| {
            by_u[(k + 1) % 3].times(&by_v[(k + 2) % 3]).minus(&by_u[(k + 2) % 3].times(&by_v[(k + 1) % 3]))
        });
        let dot = |a: &[Bivariate; 3], b: &[Bivariate; 3]| {
            a[0].times(&b[0]).plus(&a[1].times(&b[1])).plus(&a[2].times(&b[2]))
        };
        let largest = length(normal.each_ref().map(Bivariate::norm));
        if !largest.is_finite() {
            return Some(Expansion { cell, is_whole, series: None, doubt: f64::INFINITY, area: 0.0 });
        }
        let root = self.elementary_area(cell).unwrap_or_else(|| dot(&normal, &normal).apply(Function::Sqrt));
        let area = if root.error() < largest / 2.0 {
            root
        } else {
            Bivariate::constant(largest / 2.0, 0).widened(largest / 2.0)
        };
        let flux = dot(&position, &normal);
        let [x, y, z] = position.each_ref().map(|coordinate| coordinate.times(&flux));
        let doubt = area.error() / 10.0
            + flux.error() / self.radius
            + (x.error() + y.error() + z.error()) / self.radius / self.radius / 3.0;
        Some(Expansion {
            cell,
            is_whole,
            series: Some(Box::new([area, flux, x, y, z])),
            doubt: worst(doubt, 0.0),
            area: largest,
        })
    }

    /// The length of an elementary surface's normal on a cell, which needs no root.
    fn elementary_area(&self, cell: Ranges<2>) -> Option<Bivariate> {
        let Surface::Elementary(surface) = self.skin.face.surface() else { return None };
        // The series of the position is for the same rounded middle and the same offsets, narrowed.
        let [across, up] = cell.map(|[low, high]| (high - low) / 2.0 / SHARE).map(|half| Interval::point(half) * SHARE);
        let middle = cell[1][0].midpoint(cell[1][1]);
        let v = Bivariate::variable(1, 1.0, MEASURE_ORDER).scale(up).shifted(middle);
        let (heights, point) = (up * Interval::new(-1.0, 1.0) + middle, Interval::point);
        let (radial, least, speed) = match surface.known() {
            KnownKind::Plane => (Bivariate::constant(1.0, MEASURE_ORDER), 1.0, Interval::ONE),
            KnownKind::Cylinder { radius } => (Bivariate::constant(radius, MEASURE_ORDER), radius, Interval::ONE),
            KnownKind::Cone { radius, half_angle } => {
                let (slope, sign) = (point(half_angle).tan(), (radius + middle * half_angle.tan()).signum());
                let least = ((heights * slope + radius) * sign).lo();
                (v.scale(slope).shifted(radius).scaled(sign), least, (slope.sqr() + 1.0).sqrt())
            }
            KnownKind::Sphere { radius } => {
                (v.apply(Function::Cos).scaled(radius), (heights.cos() * radius).lo(), point(radius))
            }
            KnownKind::Torus { major_radius: major, minor_radius: minor } => (
                v.apply(Function::Cos).scaled(minor).shifted(major),
                (heights.cos() * minor + major).lo(),
                point(minor),
            ),
        };
        Some(radial.widened(-2.0 * least.min(0.0)).scale(speed * across * up))
    }

    /// The better of the two ways to halve a cell. None if it is good enough, or may not be cut.
    fn halves(&mut self, tile: &Tile, whole: &Expansion, depth: u32) -> Option<[Option<Expansion>; 2]> {
        let negligible = 1e-4 * self.skin.size() * self.skin.size();
        let noise = 64.0 * (self.skin.margin() - self.skin.slit + ROUNDING * self.radius) * whole.area.sqrt();
        (whole.doubt > MEASURE_ACCURACY * (whole.area + negligible) + noise && depth < MEASURE_DEPTH).then_some(())?;
        self.cuts_left = self.cuts_left.checked_sub(1)?;
        let cell = whole.cell;
        let cut = |axis: usize| {
            let [low, high] = cell[axis];
            let halves = [[low, low.midpoint(high)], [low.midpoint(high), high]];
            halves.map(|half| self.expand(tile.piece, from_fn(|k| if k == axis { half } else { cell[k] })))
        };
        // The error of an elementary surface comes from its angles alone.
        if let Surface::Elementary(surface) = self.skin.face.surface() {
            let is_round = matches!(surface.known(), KnownKind::Sphere { .. } | KnownKind::Torus { .. });
            return Some(cut(usize::from(is_round && cell[1][1] - cell[1][0] > cell[0][1] - cell[0][0])));
        }
        let [first, second] = [0, 1].map(cut);
        let [a, b] = [&first, &second].map(|halves| halves.iter().flatten().map(|half| half.doubt).sum::<f64>());
        let share = |k: usize| (cell[k][1] - cell[k][0]) / (tile.cell[k][1] - tile.cell[k][0]);
        let is_close = a.min(b) >= 0.95 * a.max(b);
        Some(if if is_close { share(0) >= share(1) } else { a < b } { first } else { second })
    }

    fn add(&mut self, Expansion { cell, is_whole, series, .. }: &Expansion) {
        let Some(series) = series else { return self.sum = [Interval::ENTIRE; 5] };
        let (middle, half) = (cell.map(|[low, high]| low.midpoint(high)), cell.map(|[low, high]| (high - low) / 2.0));
        let rounding = self.skin.inner().rounding();
        let degree = series.iter().map(Bivariate::degree).max().unwrap_or(0);
        let mut moments = Moments::empty(degree, (0..2).map(|k| rounding[k] / half[k] / 32.0).sum());
        if *is_whole {
            moments.add_side([-1.0, 1.0], 1.0);
        } else {
            let window = widened([[cell[0][0], f64::INFINITY], cell[1]], rounding);
            for (cubic, sign) in
                self.tree.select(|bounds| meet(bounds, &window)).into_iter().map(|index| self.cubics[index])
            {
                moments.add_cubic(cubic.map(|at| from_fn(|k| (at[k] - middle[k]) / half[k])), sign);
            }
        }
        // Only loops that cross can enclose less than nothing, or more than the cell.
        if !Interval::new(0.0, 4.0).inflate(moments.doubt + CROSSED_LOOPS).contains(moments.values[0][0]) {
            return self.sum = [Interval::ENTIRE; 5];
        }
        for ((sum, series), divisor) in self.sum.iter_mut().zip(series.iter()).zip([1.0, 3.0, 4.0, 4.0, 4.0]) {
            let terms = (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j)));
            let value: f64 = terms.map(|(i, j)| series.get(i, j) * moments.values[i][j]).sum();
            let error = up(4.0 * series.error() + series.norm() * moments.doubt);
            *sum +=
                if (value + error).is_finite() { Interval::around(value, error) / divisor } else { Interval::ENTIRE };
        }
    }
}

/// A series on the cell, or its derivative by a parameter, from one on the larger box.
fn narrowed(wide: &Bivariate, by: Option<usize>) -> Bivariate {
    let (mut narrow, mut factor) = (Bivariate::constant(0.0, MEASURE_ORDER), 1.0);
    for degree in 0..=wide.degree() {
        for powers @ [i, j] in (0..=degree).map(|i| [i, degree - i]) {
            match by {
                None => narrow.set(i, j, wide.get(i, j) * factor),
                Some(k) if powers[k] > 0 => narrow.set(i + k - 1, j - k, wide.get(i, j) * factor * powers[k] as f64),
                Some(_) => {}
            }
        }
        factor *= SHARE;
    }
    let rounding = ROUNDING / 64.0 * narrow.norm();
    narrow.widened(up(wide.error() * if by.is_some() { CAUCHY } else { 1.0 } + rounding))
}

/// Bounds what the strips that close a face's slits add to the volume, at a distance of up to `radius` from the anchor.
pub(crate) fn slit_volume(skin: &Skin, radius: f64) -> f64 {
    let (mut area, mut tube) = (skin.cracks.area, skin.cracks.area * skin.cracks.width);
    for arc in &skin.arcs {
        let length = arc.length(skin.inner());
        (area, tube) = (area + arc.slit * length / 2.0, tube + arc.slit * arc.slit * length);
    }
    let corners = skin.rims.iter().map(|rim| rim.edges.len()).sum::<usize>() as f64 * 4.0 * skin.slit * skin.slit;
    worst(up((area + corners) * radius / 3.0 + 4.0 * (tube + corners * skin.slit)), 0.0)
}
