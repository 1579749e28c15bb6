//! Makes sheets from the surfaces of the geometry crate.

use std::ops::Range;
use std::sync::OnceLock;

use certisect_geometry::analytic::Join;
use certisect_geometry::{Elementary, Surface};
use certisect_interval::Interval;

use crate::axis::Axis;
use crate::axis::Weld;
use crate::patch::{Kind, Patch};
use crate::revolution::RevolutionPatch;
use crate::seam::{Welding, weld};
use crate::sheet::{Sheet, Source};
use crate::spline::Spline;
use certisect_interval::counted::up;
use certisect_space::{Aabb, Tree};

impl Sheet {
    fn new(axes: [Axis; 2], source: Source) -> Self {
        let counts = [axes[0].pieces(), axes[1].pieces()];
        Self {
            tree: Tree::grid(counts, |item| source.bounds([item / counts[1], item % counts[1]])),
            patches: (0..counts[0] * counts[1]).map(|_| OnceLock::new()).collect(),
            weld: 0.0,
            plane: None,
            axes,
            source,
        }
    }

    pub(crate) fn single(kind: Kind, domain: [[f64; 2]; 2], bounds: Aabb) -> Self {
        let mut sheet = Self::new(domain.map(|range| Axis::new(range.to_vec())), Source::Single(bounds));
        sheet.patches = vec![OnceLock::from(Box::new(Patch::new(kind, domain)))];
        sheet
    }

    /// One sheet, or several where the surface really jumps, or none if it has no parameters. `None` if stopped.
    pub fn of_surface(surface: &Surface, welding: &Welding) -> Option<Vec<Self>> {
        match surface {
            Surface::Elementary(elementary) => Some(Self::of_elementary(elementary).into_iter().collect()),
            _ => Self::unwelded(surface).map_or(Some(Vec::new()), |whole| whole.welded(welding)),
        }
    }

    /// All of a surface, and whether it is proved continuous. `None` if it has no parameters.
    ///
    /// Nothing is spent on welds. Unless it is continuous, a box is only covered piece by piece.
    pub fn whole(surface: &Surface) -> Option<(Self, bool)> {
        let mut sheet = Self::unwelded(surface)?;
        let is_continuous = (0..2).all(|k| (1..sheet.axes[k].pieces()).all(|piece| sheet.continues(k, piece)));
        if !is_continuous {
            sheet.axes.iter_mut().for_each(Axis::unweld);
        }
        Some((sheet, is_continuous))
    }

    fn unwelded(surface: &Surface) -> Option<Self> {
        Some(match surface {
            Surface::Elementary(elementary) => Self::of_elementary(elementary)?,
            Surface::Nurbs(nurbs) => Self::of_spline(Spline::new(nurbs.clone())),
            _ => {
                let analytic = surface.analytic()?;
                Self::new(analytic.breaks.clone().map(Axis::new), Source::Formulas(analytic, [0; 2]))
            }
        })
    }

    fn of_spline(spline: Spline) -> Self {
        Self::new(spline.directions.each_ref().map(|direction| direction.axis.clone()), Source::Spline(spline))
    }

    /// Whether `piece` is proved to start exactly where the one before it ends.
    fn continues(&self, axis: usize, piece: usize) -> bool {
        match &self.source {
            Source::Spline(spline) => spline.continues(axis, piece),
            Source::Formulas(surface, first) => piece > 0 && surface.join(axis, first[axis] + piece) != Join::Open,
            Source::Single(_) => false,
        }
    }

    /// Welds a grid of pieces into one sheet, and cuts it up only where that fails.
    fn welded(self, welding: &Welding) -> Option<Vec<Self>> {
        let (mut sheets, mut pending) = (Vec::new(), vec![self]);
        while let Some(mut sheet) = pending.pop() {
            let jumps = [0, 1].map(|axis| sheet.weld_along(axis, welding));
            if (welding.must_stop)() {
                return None;
            }
            if jumps.iter().all(Vec::is_empty) {
                sheets.push(sheet);
                continue;
            }
            let [rows, columns] = [0, 1].map(|k| {
                let cuts = [&[0], &jumps[k][..], &[sheet.axes[k].pieces()]].concat();
                cuts.windows(2).rev().map(|pair| pair[0]..pair[1]).collect::<Vec<_>>()
            });
            pending.extend(rows.iter().flat_map(|row| columns.iter().map(|column| sheet.block([row, column]))));
        }
        Some(sheets)
    }

    /// A range of the pieces along each parameter, without their welds.
    fn block(&self, pieces: [&Range<usize>; 2]) -> Self {
        match &self.source {
            Source::Spline(spline) => Self::of_spline(spline.block(pieces)),
            Source::Formulas(surface, first) => Self::new(
                [0, 1].map(|k| self.axes[k].part(pieces[k])),
                Source::Formulas(surface.clone(), [0, 1].map(|k| first[k] + pieces[k].start)),
            ),
            Source::Single(_) => unreachable!("a single piece has no jumps"),
        }
    }

    /// Welds the seam and the knot lines across one parameter. Returns the pieces before which the surface jumps.
    fn weld_along(&mut self, axis: usize, welding: &Welding) -> Vec<usize> {
        let (mut jumps, mut widest) = (Vec::new(), 0.0f64);
        for piece in 0..self.axes[axis].pieces() {
            match if self.continues(axis, piece) { Some(Weld::EXACT) } else { weld(self, axis, piece, welding) } {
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
