//! The tests on one cell.

use certisect_interval::counted::{Rows, V4};
use certisect_space::{Aabb, Region};
use multiversion::multiversion;

use crate::findings::Findings;
use crate::gap::charting::is_nearly_flat;
use crate::guess::newton::Pivot;
use crate::limits::{CUT, Limits, pole_radius, shortest_loop};
use crate::proof::cell::{Cell, Settled, side_by_side};
use crate::proof::cover::Claims;
use crate::proof::line::{Analysis, ThickLine};
use crate::proof::node::Mark;
use crate::proof::speck::Content;
use crate::proof::system::enclose::{Affine, Workspace};
use crate::proof::system::{Piece, System};
use crate::search::folds::Folds;
use crate::steer;
use crate::trace::march::{Seeded, Tracer};

/// A cell without a loop, whose solutions no chain accounts for yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seed {
    pub cell: Cell,
    pub line: ThickLine,
    pub range: [f64; 2],
    /// What the gap adds to the line's width.
    slack: V4,
    /// Cutting the cell gains nothing: the surfaces are about as close as the gap throughout, or cuts have made a crowd.
    pub flat: bool,
}

impl Seed {
    /// The part of the cell that holds the line over `range`.
    pub fn part(&self, range: [f64; 2]) -> Cell {
        self.cell.within(self.line.hull(range, self.slack))
    }

    /// Traces the arc near `guess`, unless it is of no use to this cell.
    pub fn plant(&self, tracer: &mut Tracer, guess: V4) -> Seeded {
        let (system, region) = (tracer.system, self.line.region());
        let lengths = system.jet_on(self.cell.piece, guess, false).metric.map(f64::sqrt);
        let reach = (region.radius * lengths).largest();
        let Some((x, jet)) =
            system.correct(Some(self.cell.piece), guess, V4::unit(self.line.lead()), steer::SAMPLE_ACCURACY * reach)
        else {
            return Seeded::Known;
        };
        let outside =
            ((self.cell.bounds.lo - x).max(x - self.cell.bounds.hi) - self.slack * region.radius * 2.0) * lengths;
        let (tangent, piece) = (jet.unit(Pivot::wedge(&jet.columns)), system.piece_box(self.cell.piece));
        // Along a pole the unknowns move but the point does not, and there is no arc to trace.
        let crossing_time = 1.0 / (tangent.abs() / (piece.hi - piece.lo)).largest();
        let at_pole = system.velocity(&jet, tangent).length() * crossing_time
            < (4.0 * tracer.limits.speck()).max(steer::POLE_MOTION * reach);
        let node = Mark::guess(x, tangent);
        if at_pole || outside.largest() > steer::SEED_REACH * reach || tracer.claims.touch(system, &node) {
            return Seeded::Known;
        }
        tracer.seed(x, reach, false)
    }
}

#[allow(clippy::large_enum_variant)] // It lives on the stack for a moment.
pub(super) enum Verdict {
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
        let curvatures = analysis.bending / affine.lengths.max(V4::splat(steer::TINY));
        let relative = curvatures * curvatures.largest().max(steer::TINY).recip();
        Self { lengths, weights: relative.map(f64::sqrt).max(V4::splat(steer::LEAST_WEIGHT)) }
    }

    /// Near a pinch point a derivative vanishes, and only cells that are square in the parameters make headway.
    /// At a pole it is the other way round.
    fn of_self(system: &System, cell: Cell, lengths: V4) -> Self {
        let typical = (cell.bounds.hi - cell.bounds.lo) * system.pace(cell.piece) * steer::SLOW;
        let slow = !typical.at_most(lengths) && !system.may_have_pole(cell.piece);
        let weights = (typical * (steer::SLOW_WEIGHT / steer::SLOW) / lengths.max(V4::splat(steer::TINY))).max(V4::ONE);
        Self { lengths, weights: if slow { weights } else { V4::ONE } }
    }

    /// Lets a self-intersection's cell grow long in a parameter along which its sheet is all but straight, as beside the
    /// fold of an extrusion. `bends` are the changes of the sides across the cell, and `typical` their usual lengths.
    fn stretched(self, bends: V4, typical: V4) -> Self {
        let speeds = self.lengths / typical;
        let is_straight = |k: usize| steer::STRETCH_BEND * bends[k] < bends[k ^ 1] && 2.0 * speeds[k] > speeds[k ^ 1];
        Self {
            weights: self.weights * V4::from_fn(|k| if is_straight(k) { steer::MOST_STRETCH.recip() } else { 1.0 }),
            ..self
        }
    }

    /// For a cell on which no expansion holds: it is cut where a weight varies, or else where it has the largest share
    /// of its piece.
    fn blind(system: &System, cell: Cell, region: Region) -> Self {
        let (piece, lengths) = (system.piece_box(cell.piece), region.radius * system.pace(cell.piece));
        let uneven = system.uneven_weights(&region, cell.piece);
        let shares = if uneven == V4::ZERO { region.radius / (piece.hi - piece.lo) } else { uneven };
        Self { lengths, weights: shares / lengths.max(V4::splat(steer::TINY)) }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn analyse(
    system: &System,
    piece: Piece,
    region: Region,
    gap: f64,
    work: &mut Workspace,
) -> Option<(Affine, Analysis)> {
    let affine = system.linearise(&region, Some(piece), work)?;
    let wedge = Pivot::wedge(&affine.columns);
    let lead = (wedge.abs() * (affine.lengths + region.radius * system.pace(piece) * 0.25)).largest_lane();
    let pivot = Pivot::new(&affine.columns, wedge, lead);
    Some((affine, Analysis::new(system, region, &affine, pivot, gap, work)?))
}

pub(super) struct Examiner<'a> {
    pub system: &'a System<'a>,
    pub limits: Limits,
    pub claims: &'a Claims,
    pub folds: &'a Folds,
    pub work: &'a mut Workspace,
}

impl<'a> Examiner<'a> {
    pub fn of(tracer: &'a mut Tracer) -> Self {
        Self {
            system: tracer.system,
            limits: tracer.limits,
            claims: &tracer.claims,
            folds: tracer.folds,
            work: &mut tracer.work,
        }
    }
    #[inline]
    fn region(&self, cell: Cell) -> Region {
        self.system.region_about(cell.bounds)
    }

    #[inline]
    fn analyse(&mut self, cell: Cell, region: Region) -> Option<(Affine, Analysis)> {
        analyse(self.system, cell.piece, region, self.limits.gap, self.work)
    }

    /// The half lengths of the cell that was analysed last. A side that has come to rest is as long as it is uncertain.
    #[inline]
    fn lengths(&self, cell: Cell, region: Region, affine: &Affine) -> V4 {
        if self.system.active < 4
            || (region.radius * self.system.pace(cell.piece) * steer::SLOW).at_most(affine.lengths)
        {
            return affine.lengths;
        }
        let slopes = self.system.remainder(affine, &Rows::IDENTITY, self.work).slopes;
        affine.lengths.max(V4(slopes.map(V4::length)))
    }

    /// Excludes, tests for no loop, tests for a single component, and otherwise says how to go on.
    ///
    /// Parallel cells are only told from other open ones where the cell has a crowd of `peers`.
    pub fn examine(&mut self, cell: Cell, peers: usize) -> Result<Verdict, Settled> {
        let (system, region, gap) = (self.system, self.region(cell), self.limits.gap);
        if system.is_self {
            cell.exclude_trivial(system, shortest_loop(&self.limits), self.work)?;
            self.folds.exclude(system, &self.limits, cell)?;
        }
        let Some((affine, analysis)) = self.analyse(cell, region) else {
            cell.exclude_plainly(system, gap, self.work)?;
            return Ok(Verdict::Open(cell, Shape::blind(system, cell, region)));
        };
        if system.is_self && affine.lengths.largest() < pole_radius(&self.limits) {
            cell.exclude_pole(system, pole_radius(&self.limits))?;
        }
        let (line, range) = (analysis.line(), analysis.visible()?);
        if system.is_self && analysis.height < steer::FLAT {
            // Where a parameter comes to rest, two places within the gap are neighbours however far apart their cells are.
            cell.exclude_loopless(system, shortest_loop(&self.limits), &mut Workspace::default())?;
        }

        let bends =
            system.is_self.then(|| V4(system.remainder(&affine, &Rows::IDENTITY, self.work).slopes.map(V4::length)));

        let own = bends.map_or_else(|| self.lengths(cell, region, &affine), |bends| affine.lengths.max(bends));
        let shape = |part: Cell| {
            let lengths = own * (part.bounds.hi - part.bounds.lo) / region.radius * 0.5;
            let typical = (part.bounds.hi - part.bounds.lo) * system.pace(cell.piece);
            match bends {
                Some(bends) => Shape::of_self(system, part, lengths).stretched(bends, typical),
                None => Shape::new(lengths, &affine, &analysis),
            }
        };
        if system.meets_diagonal(cell.bounds) {
            return Ok(Verdict::Open(cell, shape(cell)));
        }
        if let Some(no_loop) = analysis.no_loop() {
            // Away from the surfaces' edges, a regular cell can only be near them by being near an arc.
            let inner = system.domain().contains(cell.bounds.inflated(V4::ZERO));
            let (slack, range) = if inner { (V4::ZERO, line.visible(V4::ZERO)?) } else { (analysis.slack, range) };
            if !inner && analysis.height < steer::FLAT {
                // The slack grows as the surfaces turn parallel, far beyond what the gap allows along them.
                side_by_side(system, &affine, region, gap, self.work)?;
            }
            let seed = Seed { cell, line, range, slack, flat: analysis.height < steer::FLAT };
            let open = self.claims.uncovered(cell, &line, range)?;
            let middle = line.point(0.5 * (open[0][0] + open[0][1]));
            if no_loop.strain() < steer::SEED_STRAIN
                && !self.claims.cover_box(cell.piece, Aabb { lo: middle, hi: middle })
            {
                return Ok(Verdict::Seed(seed));
            }
            let rest = seed.part([open[0][0], open[open.len() - 1][1]]);
            return Ok(if seed.flat {
                Verdict::Flat(rest)
            } else if peers > steer::SEED_CROWD && is_nearly_flat(system, &affine, self.work) {
                Verdict::Parallel(rest, shape(rest))
            } else {
                Verdict::Open(rest, shape(rest))
            });
        }
        cell.exclude_coarsely(system, gap, self.work)?;
        let rest = cell
            .within(line.hull(range, analysis.slack))
            .within(side_by_side(system, &affine, region, gap, self.work)?);
        self.claims.exclude(rest)?;
        Ok(if analysis.height < steer::FLAT {
            Verdict::Flat(rest)
        } else if peers > steer::CROWD && is_nearly_flat(system, &affine, self.work) {
            Verdict::Parallel(rest, shape(rest))
        } else {
            Verdict::Open(rest, shape(rest))
        })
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

        // Where a parameter comes to rest, its sides count for more than their length. Far below the gap that is of no use.
        let finest = if system.is_self { self.limits.gap / steer::GAP_CELLS } else { 0.0 };
        let least = least.max(finest);
        weights = V4::from_fn(|k| if 2.0 * lengths[k] < finest { weights[k].min(1.0) } else { weights[k] });
        let cuttable =
            V4::from_fn(|k| f64::from(cell.bounds.hi[k] - cell.bounds.lo[k] > steer::CUTTABLE * system.fuzz[k]))
                * system.mask();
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
        if self.examine(cell, 0).is_err() {
            return;
        }
        let (system, region) = (self.system, self.region(cell));
        match system.linearise(&region, Some(cell.piece), self.work) {
            Some(_) => findings.add_speck(system, cell, region.centre, Content::Singular, self.work),
            None => findings.give_up(system, cell, certisect_geometry::Reason::Degenerate, self.work),
        }
    }
}
