//! The tests on one cell.

use super::CUT;
use crate::findings::{Cell, Content, Findings};
use crate::gap::is_nearly_flat;
use crate::limits::{Limits, pole_radius};
use crate::system::{Affine, Pair, Pivot, System, Workspace, dual_basis};
use crate::trace::{Analysis, Claims, Node, Seeded, ThickLine, Tracer};
use certisect_interval::counted::{Rows, V4, four, up};
use certisect_space::{Aabb, Region};

/// A cell seeds an arc once its strain is below this. Its thick line is then thin enough for the links to cover.
const SEED_STRAIN: f64 = 0.6;

/// A cell is flat when the surfaces are within this many gaps of each other.
const FLAT: f64 = 4.0;

/// A cell without a loop, whose solutions no chain accounts for yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seed {
    pub cell: Cell,
    pub line: ThickLine,
    pub range: [f64; 2],
    /// What the gap adds to the line's width.
    slack: V4,
    /// The surfaces are about as close as the gap throughout the cell.
    pub flat: bool,
}

impl Seed {
    /// The part of the cell that holds the line over `range`.
    pub fn part(&self, range: [f64; 2]) -> Cell {
        contracted(self.cell, self.line.hull(range, self.slack))
    }

    /// Traces the arc near `guess`, unless it is of no use to this cell.
    pub fn plant(&self, tracer: &mut Tracer, guess: V4) -> Seeded {
        let (system, region) = (tracer.system, self.line.region);
        let lengths = system.jet_on(self.cell.piece, guess, false).metric.map(f64::sqrt);
        let reach = (region.radius * lengths).largest();
        let Some((x, jet)) = system.correct(Some(self.cell.piece), guess, V4::unit(self.line.lead), 1e-7 * reach)
        else {
            return Seeded::Known;
        };
        let outside =
            ((self.cell.bounds.lo - x).max(x - self.cell.bounds.hi) - self.slack * region.radius * 2.0) * lengths;
        let (tangent, piece) = (jet.unit(Pivot::wedge(&jet.columns)), system.piece_box(self.cell.piece));
        // Along a pole the unknowns move but the point does not, and there is no arc to trace.
        let crossing_time = 1.0 / (tangent.abs() / (piece.hi - piece.lo)).largest();
        let at_pole =
            system.velocity(&jet, tangent).length() * crossing_time < (4.0 * tracer.limits.speck()).max(1e-5 * reach);
        let node = Node { x, tangent, error: V4::ZERO };
        if at_pole || outside.largest() > 0.1 * reach || tracer.claims.touch(system, &node) {
            return Seeded::Known;
        }
        tracer.seed(x, reach, false)
    }
}

#[allow(clippy::large_enum_variant)] // It lives on the stack for a moment.
pub(super) enum Verdict {
    /// The cell has no solution, or none that is not on a chain.
    Settled,
    Seed(Seed),
    /// What is left of the cell.
    Open(Cell, Shape),
    /// The same, for a cell that is singular although its surfaces are nearly flat.
    Parallel(Cell, Shape),
    /// The surfaces are about as close as the gap throughout, so subdivision can gain nothing.
    Flat(Cell),
}

/// What decides where a cell is cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// Its half lengths in model space.
    lengths: V4,
    /// How much a unit of length counts along each unknown.
    weights: V4,
}

impl Shape {
    /// Cutting where the equations are affine gains nothing, but a side that is left too long spoils the contraction.
    fn new(lengths: V4, affine: &Affine, analysis: &Analysis) -> Self {
        let curvatures = analysis.bending / affine.lengths.max(V4::splat(1e-280));
        let relative = curvatures * curvatures.largest().max(1e-280).recip();
        Self { lengths, weights: relative.map(f64::sqrt).max(V4::splat(0.12)) }
    }

    /// Near a pinch point a derivative vanishes, and only cells that are square in the parameters make headway.
    /// At a pole it is the other way round.
    fn of_self(system: &System, cell: Cell, lengths: V4) -> Self {
        let typical = (cell.bounds.hi - cell.bounds.lo) * system.pace(cell.piece) * 0.1;
        let slow = !typical.at_most(lengths) && !system.may_have_pole(cell.piece);
        Self { lengths, weights: if slow { (typical / lengths.max(V4::splat(1e-280))).max(V4::ONE) } else { V4::ONE } }
    }

    /// For a cell on which no expansion holds: it is cut where a weight varies, or else where it has the largest share
    /// of its piece.
    fn blind(system: &System, cell: Cell, region: Region) -> Self {
        let (piece, lengths) = (system.piece_box(cell.piece), region.radius * system.pace(cell.piece));
        let uneven = system.uneven_weights(&region, cell.piece);
        let shares = if uneven == V4::ZERO { region.radius / (piece.hi - piece.lo) } else { uneven };
        Self { lengths, weights: shares / lengths.max(V4::splat(1e-280)) }
    }
}

/// The cell cut down to `bounds`. A side that only the gap lets it reach stays as a wall.
fn contracted(cell: Cell, bounds: Aabb) -> Cell {
    Cell { bounds: cell.bounds.clamped(bounds), piece: cell.piece }
}

pub(super) struct Examiner<'a> {
    pub system: &'a System<'a>,
    pub limits: Limits,
    pub claims: &'a Claims,
    pub work: &'a mut Workspace,
}

impl<'a> Examiner<'a> {
    pub fn of(tracer: &'a mut Tracer) -> Self {
        Self { system: tracer.system, limits: tracer.limits, claims: &tracer.claims, work: &mut tracer.work }
    }
    #[inline]
    fn region(&self, cell: Cell) -> Region {
        self.system.region_about(cell.bounds)
    }

    #[inline]
    fn analyse(&mut self, cell: Cell, region: Region) -> Option<(Affine, Analysis)> {
        let affine = self.system.linearise(&region, Some(cell.piece), self.work)?;
        let wedge = Pivot::wedge(&affine.columns);
        let lead =
            (wedge.abs() * (affine.lengths + region.radius * self.system.pace(cell.piece) * 0.25)).largest_lane();
        let pivot = Pivot::new(&affine.columns, wedge, lead);
        Some((affine, Analysis::new(self.system, region, &affine, pivot, self.limits.gap, self.work)?))
    }

    /// `classify` asks to tell parallel cells from other open ones.
    pub fn examine(&mut self, cell: Cell, classify: bool) -> Verdict {
        let (system, region) = (self.system, self.region(cell));
        let on_diagonal = system.meets_diagonal(cell.bounds);
        if system.is_self && self.is_trivial(cell) {
            return Verdict::Settled;
        }
        let Some((affine, analysis)) = self.analyse(cell, region) else {
            let empty = system.is_plainly_empty(cell.bounds, cell.piece, self.limits.gap, self.work);
            return if empty { Verdict::Settled } else { Verdict::Open(cell, Shape::blind(system, cell, region)) };
        };
        if system.is_self && affine.lengths.largest() < pole_radius(&self.limits) && self.is_at_pole(cell, region) {
            return Verdict::Settled;
        }
        let (line, slack) = (analysis.line, analysis.slack);
        let Some(range) = line.visible(slack).filter(|_| !analysis.separated) else { return Verdict::Settled };
        let rest = contracted(cell, line.hull(range, slack));
        let shape = |part: Cell| {
            let lengths = affine.lengths * (part.bounds.hi - part.bounds.lo) / region.radius * 0.5;
            if system.is_self { Shape::of_self(system, part, lengths) } else { Shape::new(lengths, &affine, &analysis) }
        };
        if on_diagonal {
            return Verdict::Open(cell, Shape::of_self(system, cell, affine.lengths));
        }
        if let Some(contraction) = analysis.contraction() {
            // Away from the surfaces' edges, a regular cell can only be near them by being near an arc.
            let inner = system.domain().contains(cell.bounds.inflated(V4::ZERO));
            let slack = if inner { V4::ZERO } else { slack };
            let Some(range) = (if inner { line.visible(slack) } else { Some(range) }) else { return Verdict::Settled };
            let seed = Seed { cell, line, range, slack, flat: analysis.height < FLAT };
            let gaps = self.claims.uncovered(cell.piece, cell.bounds, &line, range);
            let (Some(first), Some(last)) = (gaps.first(), gaps.last()) else { return Verdict::Settled };
            let middle = line.point(0.5 * (first[0] + first[1]));
            if contraction.strain < SEED_STRAIN && !self.claims.cover_box(cell.piece, Aabb { lo: middle, hi: middle }) {
                return Verdict::Seed(seed);
            }
            let rest = seed.part([first[0], last[1]]);
            return if seed.flat { Verdict::Flat(rest) } else { Verdict::Open(rest, shape(rest)) };
        }
        let Some(rest) = self.side_by_side(&affine, region).map(|bounds| contracted(rest, bounds)) else {
            return Verdict::Settled;
        };
        if self.claims.cover_box(cell.piece, rest.bounds) {
            Verdict::Settled
        } else if analysis.height < FLAT {
            Verdict::Flat(rest)
        } else if classify && is_nearly_flat(system, &affine, self.work) {
            Verdict::Parallel(rest, shape(rest))
        } else {
            Verdict::Open(rest, shape(rest))
        }
    }

    /// Contracts a singular cell along the surfaces, which the thick line cannot. `None` if nothing is left.
    fn side_by_side(&self, affine: &Affine, region: Region) -> Option<Aabb> {
        let columns = &affine.columns;
        let [s, t, _] = dual_basis(columns[2], columns[3]);
        let rows = match self.system.pair {
            Pair::Sheets(..) => {
                let [u, v, _] = dual_basis(columns[0], columns[1]);
                [u, v, s, t]
            }
            // Each equation alone, twice; any row can narrow any unknown.
            _ => [V4::unit(0), V4::unit(0), V4::unit(1), V4::unit(1)],
        };
        let rows = Rows::new(rows);
        let remainder = self.system.remainder(affine, &rows, self.work);
        let (value, images) = (rows.apply(affine.value) + remainder.bias, four(|k| rows.apply(columns[k])));
        let reach = images
            .iter()
            .fold(remainder.value + rows.lengths(affine.scale) * self.limits.gap, |sum, image| sum + image.abs())
            .up();
        let (mut lo, mut hi) = (-V4::ONE, V4::ONE);
        for row in 0..4 {
            if value[row].abs() > reach[row] {
                return None;
            }
            let axis = if self.system.active == 4 { row } else { V4::from_fn(|k| images[k][row].abs()).largest_lane() };
            let pivot = images[axis][row];
            let (centre, radius) = (-value[row] / pivot, up((reach[row] - pivot.abs()) / pivot.abs()));
            let radius = radius + 1e-15 * (centre.abs() + 1.0);
            if radius.is_finite() {
                (lo[axis], hi[axis]) = (lo[axis].max(centre - radius), hi[axis].min(centre + radius));
            }
        }
        Some(region.part(lo.min(hi), hi.max(lo)))
    }

    /// Whether a self-intersection's cell lies within the ball about a pole that is not searched.
    fn is_at_pole(&self, cell: Cell, region: Region) -> bool {
        let at_pole = |size: f64| self.system.is_at_own_pole(region.centre, pole_radius(&self.limits) - size);
        let size = || Some(self.system.image(&region, Some(cell.piece), &mut Workspace::default())?.1 * region.radius);
        at_pole(0.0) && size().is_some_and(|size| at_pole((size[0] + size[1]).max(size[2] + size[3])))
    }

    /// Whether a self-intersection's cell is the mirror image of others, or has only solutions on the diagonal.
    fn is_trivial(&mut self, cell: Cell) -> bool {
        if cell.piece[..2] == cell.piece[2..] && cell.bounds.lo[0] > cell.bounds.hi[2] {
            return true;
        }
        let region = cell.bounds.region();
        let other = Aabb::around(
            self.system.near(region.centre.mirrored(), region.centre),
            region.radius.mirrored() + self.system.fuzz,
        );
        let both = cell.bounds.union(other).region();
        let close = both.radius.at_most((region.radius + region.radius.mirrored()) * 2.0);
        close
            && self.system.is_injective(
                self.system.wrap(both.centre).half(0),
                (both.radius + self.system.fuzz).half(0),
                self.work,
            )
    }

    /// The shape of a cell that was not examined.
    pub fn shape(&mut self, cell: Cell) -> Shape {
        let region = self.region(cell);
        match self.analyse(cell, region) {
            Some((affine, _)) if self.system.is_self => Shape::of_self(self.system, cell, affine.lengths),
            Some((affine, analysis)) => Shape::new(affine.lengths, &affine, &analysis),
            None => Shape::blind(self.system, cell, region),
        }
    }

    /// Cuts a cell across its longest side. Fails if it is within `least` in model space, or too small for floats.
    pub fn split(
        &mut self,
        cell: Cell,
        Shape { mut lengths, mut weights }: Shape,
        least: f64,
        children: &mut Vec<Cell>,
    ) -> bool {
        let system = self.system;
        let cuttable =
            V4::from_fn(|k| f64::from(cell.bounds.hi[k] - cell.bounds.lo[k] > 32.0 * system.fuzz[k])) * system.mask();
        if 2.0 * (lengths * cuttable).largest() <= least {
            // The derivatives at the centre can vanish by chance, so small is judged by the bounds of the speeds.
            let region = self.region(cell);
            let Some((_, speeds)) = system.image(&region, Some(cell.piece), self.work) else { return false };
            (lengths, weights) = (speeds * region.radius, V4::ONE);
            if (lengths * cuttable).largest() <= least {
                return false;
            }
        }
        let halves = cell.bounds.split((lengths * weights * cuttable).largest_lane(), CUT);
        children.extend(halves.map(|bounds| Cell { bounds, piece: cell.piece }));
        true
    }

    /// The last resort for a small cell: a speck, or unresolved if the equations may not even be defined on it.
    pub fn abandon(&mut self, cell: Cell, findings: &mut Findings) {
        // The cell may be what a contraction left, which no test has seen yet.
        if matches!(self.examine(cell, false), Verdict::Settled) {
            return;
        }
        let (system, region) = (self.system, self.region(cell));
        match system.linearise(&region, Some(cell.piece), self.work) {
            Some(_) => findings.add_speck(system, cell, region.centre, Content::Singular, self.work),
            None => findings.give_up(system, cell, certisect_geometry::Reason::Degenerate, self.work),
        }
    }
}
