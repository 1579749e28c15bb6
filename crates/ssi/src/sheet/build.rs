//! Makes sheets from the surfaces of the geometry crate.

use std::ops::Range;
use std::sync::OnceLock;

use certisect_geometry::analytic::{AnalyticSurface, Join};
use certisect_geometry::{Elementary, Frame, NurbsSurface, Surface};
use certisect_interval::Interval;

use super::hierarchy::Hierarchy;
use super::polynomial::{PolynomialPatch, Variable};
use super::revolution::RevolutionPatch;
use super::spline::{Direction, Spline};
use super::{Axis, Kind, Patch, Sheet, Source, seam};
use crate::numeric::{Double, UNIT, V4, up};
use crate::space::Aabb;

impl Sheet {
    fn new(axes: [Axis; 2], source: Source, bounds: impl Fn(&Source, [usize; 2]) -> Aabb) -> Self {
        let counts = [axes[0].pieces(), axes[1].pieces()];
        Self {
            hierarchy: Hierarchy::new(counts, &|piece| bounds(&source, piece)),
            patches: (0..counts[0] * counts[1]).map(|_| OnceLock::new()).collect(),
            weld: 0.0,
            plane: None,
            axes,
            source,
        }
    }

    fn single(kind: Kind, domain: [[f64; 2]; 2], bounds: Aabb) -> Self {
        let mut sheet = Self::new(domain.map(|range| Axis::new(range.to_vec())), Source::Single, |_, _| bounds);
        sheet.patches = vec![OnceLock::from(Box::new(Patch::new(kind, domain)))];
        sheet
    }

    /// One sheet for each continuous part; none for a surface without parameters.
    ///
    /// Opposite edges that are provably within `weld` of each other are a seam.
    pub fn all_of(surface: &Surface, weld: f64) -> Vec<Self> {
        match surface {
            Surface::Nurbs(nurbs) => Self::of_nurbs(nurbs, weld),
            Surface::Elementary(elementary) => Self::of_elementary(elementary).into_iter().collect(),
            _ => surface.analytic().map_or_else(Vec::new, |analytic| Self::of_formulas(&analytic, weld)),
        }
    }

    fn of_nurbs(surface: &NurbsSurface, weld: f64) -> Vec<Self> {
        let [rows, columns] = [0, 1].map(|direction| Direction::continuous_runs(surface, direction));
        let runs = rows.iter().flat_map(|row| columns.iter().map(move |column| [row, column]));
        runs.map(|runs| {
            let spline = Spline::new(surface.clone(), [0, 1].map(|k| Direction::new(surface, k, runs[k])));
            let repeats = [0, 1].map(|k| spline.ends_repeat(k));
            let axes = [0, 1].map(|k| spline.directions[k].axis.clone());
            let mut sheet = Self::new(axes, Source::Spline(spline), |source, piece| match source {
                Source::Spline(spline) => spline.bounds(piece),
                _ => Aabb::EVERYTHING,
            });
            for direction in 0..2 {
                let mismatch = if repeats[direction] { Some(0.0) } else { seam::mismatch(&sheet, direction, weld) };
                sheet.close(direction, mismatch);
            }
            sheet
        })
        .collect()
    }

    fn of_formulas(surface: &AnalyticSurface, weld: f64) -> Vec<Self> {
        let [rows, columns] = [0, 1].map(|axis| {
            let pieces = surface.breaks[axis].len() - 1;
            let inner = (1..pieces).filter(|&index| surface.join(axis, index) == Join::Open);
            let cuts: Vec<usize> = [0].into_iter().chain(inner).chain([pieces]).collect();
            cuts.windows(2).map(|pair| pair[0]..pair[1]).collect::<Vec<Range<usize>>>()
        });
        let runs = rows.iter().flat_map(|row| columns.iter().map(move |column| [row, column]));
        runs.map(|runs| {
            let axes = [0, 1].map(|k| Axis::new(surface.breaks[k][runs[k].start..=runs[k].end].to_vec()));
            let first = runs.map(|run| run.start);
            let bounds =
                |_: &Source, [i, j]: [usize; 2]| Aabb::of_intervals(surface.bounds(first[0] + i, first[1] + j));
            let mut sheet = Self::new(axes, Source::Formulas(surface.clone(), first), bounds);
            for direction in 0..2 {
                sheet.close(direction, seam::mismatch(&sheet, direction, weld));
            }
            sheet
        })
        .collect()
    }

    fn of_elementary(surface: &Elementary) -> Option<Self> {
        let (domain, bounds) = (surface.domain()?, Aabb::of_bounds(&surface.bounds()?));
        let Some(patch) = RevolutionPatch::new(surface) else {
            let [x, y, _] = surface.frame().enclosed_axes();
            return Some(Self::single(affine(surface.frame().origin(), [x, y], domain), domain, bounds));
        };
        let speed = patch.top_speed(domain[1]);
        let mut sheet = Self::single(Kind::Revolution(patch), domain, bounds);
        for axis in (0..2).filter(|&axis| surface.is_full_turn(axis)) {
            let shortfall = Interval::point(domain[axis][1]) - domain[axis][0] - Interval::PI * 2.0;
            sheet.close(axis, Some(up(shortfall.mag() * speed)));
        }
        Some(sheet)
    }

    /// A part of an unbounded plane that reaches well beyond `bounds`.
    pub fn of_plane(frame: &Frame, bounds: Aabb) -> Self {
        // Two directions that are exactly perpendicular to the normal as it was given.
        let normal = frame.axis();
        let steepest = V4::spatial(normal).abs().largest_lane();
        let scale = f64::from_bits(normal[steepest].abs().recip().to_bits() & (0x7ff << 52));
        let others = [(steepest + 1) % 3, (steepest + 2) % 3];
        let directions = others.map(|axis| {
            let mut direction = [Interval::ZERO; 3];
            direction[axis] = Interval::point(normal[steepest]) * scale;
            direction[steepest] = Interval::point(-normal[axis]) * scale;
            direction
        });
        let reach = bounds.inflated(V4::splat(0.25 * bounds.diameter() + 1e-12 * bounds.centre().abs().largest()));
        let domain = [0, 1].map(|k| {
            let range = (reach.intervals()[others[k]] - frame.origin()[others[k]]) / directions[k][others[k]];
            [range.lo(), range.hi()]
        });
        Self {
            plane: Some((frame.origin(), normal)),
            ..Self::single(affine(frame.origin(), directions, domain), domain, reach)
        }
    }

    fn close(&mut self, axis: usize, mismatch: Option<f64>) {
        if let Some(mismatch) = mismatch {
            self.axes[axis].close();
            self.weld += mismatch;
        }
    }
}

/// `origin + u * directions[0] + v * directions[1]`, about the centre of `domain`.
fn affine(origin: [f64; 3], directions: [[Interval; 3]; 2], domain: [[f64; 2]; 2]) -> Kind {
    let variables = domain.map(|range| Variable::new(1, range));
    let slopes = directions.map(|direction| V4::spatial(direction.map(Interval::mid)));
    let (mut centre, mut error) = (Double::new(V4::spatial(origin)), V4::spatial(origin).abs() * Double::ERROR);
    for k in 0..2 {
        centre = centre + Double::new(slopes[k]) * Double::new(V4::splat(variables[k].centre));
        let reach = variables[k].centre.abs() + variables[k].limit / variables[k].scale;
        error += (V4::spatial(directions[k].map(Interval::rad)) + slopes[k].abs() * (256.0 * UNIT * UNIT)) * reach;
    }
    let slope = |k: usize| Double::new(slopes[k] * variables[k].scale.recip());
    let coefficients = [Double::new(centre.lo), slope(1), slope(0), Double::default()];
    Kind::Polynomial(PolynomialPatch::new(variables, centre.hi, false, &coefficients, (error * 2.0).up()))
}
