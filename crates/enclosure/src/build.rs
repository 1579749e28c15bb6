//! Makes sheets from the surfaces of the geometry crate.

use std::ops::Range;
use std::sync::OnceLock;

use certisect_geometry::analytic::{AnalyticSurface, Join};
use certisect_geometry::{Elementary, NurbsSurface, Surface};
use certisect_interval::Interval;

use crate::axis::Axis;
use crate::axis::Weld;
use crate::patch::{Kind, Patch};
use crate::revolution::RevolutionPatch;
use crate::seam::{Welding, weld};
use crate::sheet::{Sheet, Source};
use crate::spline::{Direction, Spline};
use certisect_interval::counted::up;
use certisect_space::{Aabb, Tree};

/// A range of a surface's pieces along each parameter.
type Block = [Range<usize>; 2];

impl Sheet {
    fn new(axes: [Axis; 2], source: Source, bounds: impl Fn(&Source, [usize; 2]) -> Aabb) -> Self {
        let counts = [axes[0].pieces(), axes[1].pieces()];
        Self {
            tree: Tree::grid(counts, |item| bounds(&source, [item / counts[1], item % counts[1]])),
            patches: (0..counts[0] * counts[1]).map(|_| OnceLock::new()).collect(),
            weld: 0.0,
            plane: None,
            axes,
            source,
        }
    }

    pub(crate) fn single(kind: Kind, domain: [[f64; 2]; 2], bounds: Aabb) -> Self {
        let mut sheet = Self::new(domain.map(|range| Axis::new(range.to_vec())), Source::Single, |_, _| bounds);
        sheet.patches = vec![OnceLock::from(Box::new(Patch::new(kind, domain)))];
        sheet
    }

    /// One sheet, or several where the surface really jumps, or none if it has no parameters. `None` if stopped.
    pub fn of_surface(surface: &Surface, welding: &Welding) -> Option<Vec<Self>> {
        match surface {
            Surface::Nurbs(nurbs) => Self::of_nurbs(nurbs, welding),
            Surface::Elementary(elementary) => Some(Self::of_elementary(elementary).into_iter().collect()),
            _ => surface.analytic().map_or(Some(Vec::new()), |analytic| Self::of_formulas(&analytic, welding)),
        }
    }

    fn of_nurbs(surface: &NurbsSurface, welding: &Welding) -> Option<Vec<Self>> {
        let directions = [0, 1].map(|k| Direction::new(surface, k));
        Self::of_blocks(directions.each_ref().map(|direction| direction.axis.pieces()), welding, |block| {
            let spline = Spline::new(surface.clone(), [0, 1].map(|k| directions[k].part(&block[k])));
            let axes = [0, 1].map(|k| spline.directions[k].axis.clone());
            Self::new(axes, Source::Spline(spline), |source, piece| match source {
                Source::Spline(spline) => spline.bounds(piece),
                _ => Aabb::EVERYTHING,
            })
        })
    }

    fn of_formulas(surface: &AnalyticSurface, welding: &Welding) -> Option<Vec<Self>> {
        let axes = surface.breaks.clone().map(Axis::new);
        Self::of_blocks(axes.each_ref().map(Axis::pieces), welding, |block| {
            let first = block.each_ref().map(|pieces| pieces.start);
            let bounds =
                |_: &Source, [i, j]: [usize; 2]| Aabb::of_intervals(surface.bounds(first[0] + i, first[1] + j));
            Self::new([0, 1].map(|k| axes[k].part(&block[k])), Source::Formulas(surface.clone(), first), bounds)
        })
    }

    /// Welds a grid of pieces into one sheet, and cuts it up only where that fails.
    fn of_blocks(counts: [usize; 2], welding: &Welding, sheet_of: impl Fn(&Block) -> Self) -> Option<Vec<Self>> {
        let (mut sheets, mut pending) = (Vec::new(), vec![counts.map(|count| 0..count)]);
        while let Some(block) = pending.pop() {
            let mut sheet = sheet_of(&block);
            let jumps = [0, 1].map(|axis| sheet.weld_along(axis, welding));
            if (welding.must_stop)() {
                return None;
            }
            if jumps.iter().all(Vec::is_empty) {
                sheets.push(sheet);
                continue;
            }
            let [rows, columns] = [0, 1].map(|k| {
                let inner = jumps[k].iter().map(|piece| block[k].start + piece);
                let cuts: Vec<usize> = [block[k].start].into_iter().chain(inner).chain([block[k].end]).collect();
                cuts.windows(2).rev().map(|pair| pair[0]..pair[1]).collect::<Vec<_>>()
            });
            pending.extend(rows.iter().flat_map(|row| columns.iter().map(|column| [row.clone(), column.clone()])));
        }
        Some(sheets)
    }

    /// Welds the seam and the knot lines across one parameter. Returns the pieces before which the surface jumps.
    fn weld_along(&mut self, axis: usize, welding: &Welding) -> Vec<usize> {
        let (mut jumps, mut widest) = (Vec::new(), 0.0f64);
        for piece in 0..self.axes[axis].pieces() {
            let is_exact = match &self.source {
                Source::Spline(spline) => spline.continues(axis, piece),
                Source::Formulas(surface, first) => piece > 0 && surface.join(axis, first[axis] + piece) != Join::Open,
                Source::Single => false,
            };
            match if is_exact { Some(Weld::EXACT) } else { weld(self, axis, piece, welding) } {
                Some(weld) => {
                    self.axes[axis].weld(piece, &weld);
                    widest = widest.max(weld.width);
                }
                None => jumps.extend((piece > 0).then_some(piece)),
            }
        }
        self.add_weld(widest);
        jumps
    }

    fn add_weld(&mut self, width: f64) {
        if width > 0.0 {
            self.weld = up(self.weld + width);
        }
    }

    fn of_elementary(surface: &Elementary) -> Option<Self> {
        let (domain, bounds) = (surface.domain()?, Aabb::from(surface.bounds()?));
        let Some(patch) = RevolutionPatch::new(surface) else {
            return Some(Self::of_rectangle(surface.frame(), domain, bounds));
        };
        // Links reach over a boundary, and a cone's seam widens there.
        let reaches = domain.map(|[lo, hi]| [lo - (hi - lo), hi + (hi - lo)]);
        let speed = patch.top_speed(reaches[1]);
        let mut sheet = Self::single(Kind::Revolution(patch), domain, bounds);
        for axis in (0..2).filter(|&axis| surface.is_full_turn(axis)) {
            let shortfall = Interval::point(domain[axis][1]) - domain[axis][0] - Interval::PI * 2.0;
            let weld = Weld { width: up(shortfall.mag() * speed), range: reaches[1 - axis], is_doubtful: false };
            sheet.axes[axis].weld(0, &weld);
            sheet.add_weld(weld.width);
        }
        Some(sheet)
    }
}
