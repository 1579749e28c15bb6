//! Lays charts over the cells that subdivision gave up on, as few and as large as their accuracy allows.

use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};

use crate::findings::Findings;
use crate::gap::charting::{best_dependent, order_for, strain};
use crate::gap::planar::{Planar, Sharper};
use crate::guess::lifting::{Request, free_axes};
use crate::limits::CUT;
use crate::proof::cell::Cell;
use crate::proof::chart::Chart;
use crate::proof::system::{Piece, System};
use crate::proof::tile::Rect;
use crate::search::queues::Queues;
use crate::steer;
use crate::trace::march::Tracer;

/// Cells of one pair of pieces that may share a chart.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub piece: Piece,
    pub cells: Vec<Aabb>,
    /// The widths that an accurate chart is expected to have at most.
    longest: V4,
    /// The unknowns that were solved for in the larger chart, to whose others `longest` applies.
    dependent: Option<[usize; 2]>,
    /// The errors of the larger chart that was tried on these cells: of its gap function, and of its lifts.
    last_errors: [f64; 2],
    /// How often a smaller chart was no better.
    stalls: u32,
}

impl Batch {
    /// One batch for each pair of pieces.
    ///
    /// Cells that keep coming back must not be merged into the same chart for ever, so `wary` keeps charts near their size.
    pub fn all_of(system: &System, mut cells: Vec<Cell>, wary: bool) -> Vec<Self> {
        let longest = |run: &[Cell]| {
            let pace = system.pace(run[0].piece);
            let length =
                run.iter().map(|cell| ((cell.bounds.hi - cell.bounds.lo) * pace).largest()).fold(0.0, f64::max);
            pace.map(|pace| if wary && pace > 0.0 { steer::WARY_SIZE * length / pace } else { f64::INFINITY })
        };
        cells.sort_by_key(|cell| std::cmp::Reverse(cell.piece));
        let batch = |run: &[Cell]| Self {
            piece: run[0].piece,
            cells: run.iter().map(|cell| cell.bounds).collect(),
            longest: longest(run),
            last_errors: [f64::INFINITY; 2],
            stalls: 0,
            dependent: None,
        };
        cells.chunk_by(|a, b| a.piece == b.piece).map(batch).collect()
    }

    /// Larger batches go first, so that an overlap is known before its crumbs are looked at.
    pub fn breadth(&self, system: &System) -> u64 {
        let hull = self.hull().bounds;
        let lengths = (hull.hi - hull.lo) * system.pace(self.piece);
        lengths[0].min(lengths[1]).max(0.0).to_bits()
    }

    pub fn hull(&self) -> Cell {
        Cell { bounds: self.cells.iter().fold(Aabb::EMPTY, |hull, &cell| hull.union(cell)), piece: self.piece }
    }

    fn split(self, hull: Aabb, axis: usize, fraction: f64) -> [Self; 2] {
        hull.split(axis, fraction).map(|half| {
            let inside = |cell: &&Aabb| cell.lo[axis] < half.hi[axis] && cell.hi[axis] > half.lo[axis];
            let on_wall = |cell: &&Aabb| cell.lo[axis] == cell.hi[axis] && cell.meets(half);
            let cells = self.cells.iter().filter(|cell| inside(cell) || on_wall(cell));
            Self { cells: cells.map(|cell| cell.intersection(half)).collect(), ..self }
        })
    }
}

/// Resolves a batch, or cuts it into `batches`, or hands its cells back to the subdivision.
#[inline(never)] // Its frame is large, and forecasts call it from a recursion.
pub(crate) fn resolve(
    tracer: &mut Tracer,
    findings: &mut Findings,
    mut batch: Batch,
    batches: &mut Vec<Batch>,
    queues: &mut Queues,
) {
    batch.cells.retain(|&cell| !tracer.claims.cover_box(batch.piece, cell));
    if batch.cells.is_empty() {
        return;
    }
    queues.spent += batch.cells.len();
    let (system, hull) = (tracer.system, batch.hull());
    let widths = hull.bounds.hi - hull.bounds.lo;
    let excess = widths / batch.longest.max(system.fuzz * steer::THINNEST_CHART);
    if excess.largest() > 1.0 {
        let parts = excess.largest().ceil();
        let fraction = (0.5 * parts).floor() / parts * 2.0 * CUT;
        return batches.extend(batch.split(hull.bounds, excess.largest_lane(), fraction));
    }
    let plan = plan(tracer, hull, &batch);
    let lengths = plan.map_or(widths * system.pace(hull.piece), |plan| plan.lengths) * system.mask();
    let is_dependent = |k: usize| plan.is_some_and(|plan| plan.dependent.contains(&k));
    let axis = (lengths * V4::from_fn(|k| if is_dependent(k) { steer::DEPENDENT_WEIGHT } else { 1.0 })).largest_lane();
    let cuttable = widths[axis] > steer::THINNEST_CHART * system.fuzz[axis];
    let sides = batch.cells.iter().map(|cell| cell.hi[axis] - cell.lo[axis]);
    let is_scattered = cuttable && steer::SCATTERED * sides.clone().sum::<f64>() < widths[axis];
    let is_single = sides.fold(0.0, f64::max) > steer::SINGLE * widths[axis];
    let plan = plan.filter(|plan| !is_scattered && plan.strain < steer::CHART_STRAIN);
    match plan.and_then(|plan| chart(tracer, hull, &plan)) {
        Some((chart, root)) => batches.extend(settle(tracer, findings, &batch, (&chart, root), &mut queues.spent)),
        None if is_scattered || (cuttable && !is_single) => batches.extend(batch.split(hull.bounds, axis, CUT)),
        None => batch.cells.iter().for_each(|&bounds| queues.retry(tracer, findings, Cell { bounds, ..hull })),
    }
}

/// Settles what a chart is sharp enough for. The rest is left to smaller ones.
fn settle(
    tracer: &mut Tracer,
    findings: &mut Findings,
    batch: &Batch,
    (chart, root): (&Chart, Rect),
    spent: &mut usize,
) -> Option<Batch> {
    *spent += steer::CHART_COST;
    let (system, limits, hull) = (tracer.system, tracer.limits, batch.hull());
    // An overlap only needs its error to be below the gap, and its lifts only to tell where it ends.
    let is_flat = chart.gap().norm() <= limits.gap;
    let needs_lifts = !is_flat || chart.lifts_reach(system.piece_box(hull.piece));
    let lift_excess = if needs_lifts { chart.lift_excess(&limits) } else { 1.0 };
    let excess = if is_flat { lift_excess } else { chart.excess_size(&limits).max(lift_excess) };

    let last_errors = [chart.gap().error(), chart.lift_error()];
    let [gap_improves, lifts_improve] = [0, 1].map(|k| last_errors[k] < steer::IMPROVED * batch.last_errors[k]);
    let improving = gap_improves || (lifts_improve && lift_excess > 1.0);
    let stalls = batch.stalls + u32::from(!improving);
    let sharper = Sharper {
        gap: gap_improves && chart.gap().error() > (4.0 * chart.floor).max(limits.rounding / 64.0),
        lifts: lifts_improve && chart.lift_error() > limits.gap.max(chart.noise),
    };
    let mut planar = Planar { tracer, findings, chart, cell: hull, sharper, deferred: Vec::new() };
    let (cells, shrinks) = if excess > 1.0 && stalls < if excess > steer::LEAST_SHRINK { steer::MAX_STALLS } else { 1 }
    {
        let shrink = steer::SHRINK_SAFETY * excess.min(chart.needed_shrink(&limits));
        let shrink = shrink.clamp(steer::LEAST_SHRINK, steer::MOST_SHRINK);
        let shrinks = chart.blame().map(|blame| shrink.powf(if improving { blame } else { 1.0 }));
        (planar.survivors(root, shrinks), shrinks)
    } else {
        let outcome = planar.settle_all(root, steer::TILE_BUDGET);
        *spent += steer::TILE_COST * outcome.unwrap_or(steer::TILE_BUDGET);
        if let Err(reason) = outcome {
            findings.give_up(system, hull, reason, &mut tracer.work);
            return None;
        }
        (planar.deferred, [steer::DEFERRED_SHRINK; 2])
    };
    let mut longest = batch.longest;
    for (axis, shrink) in chart.free().into_iter().zip(shrinks).filter(|&(_, shrink)| shrink > steer::WORTH_SHRINKING) {
        longest[axis] = longest[axis].min(2.0 * steer::FILL * chart.region().radius[axis] / shrink);
    }
    Some(Batch { piece: hull.piece, cells, longest, last_errors, stalls, dependent: Some(chart.dependent()) })
}

#[derive(Clone, Copy)]
struct Plan {
    region: Region,
    /// The cell's sides in model space.
    lengths: V4,
    dependent: [usize; 2],
    strain: f64,
}

fn plan(tracer: &mut Tracer, cell: Cell, batch: &Batch) -> Option<Plan> {
    let (system, work) = (tracer.system, &mut tracer.work);
    if system.meets_diagonal(cell.bounds) {
        return None;
    }
    let mut region = system.region_about(cell.bounds);
    region.radius = region.radius.max(system.fuzz * steer::THINNEST_CHART);
    // A thin cell gets a chart of some breadth, in which to see what it is the edge of.
    let lengths = system.linearise(&region, Some(cell.piece), work)?.lengths;
    let widths = system.piece_box(cell.piece).hi - system.piece_box(cell.piece).lo;
    let broad =
        region.radius * (V4::splat(steer::CHART_ASPECT * lengths.largest()) / lengths.max(V4::splat(steer::TINY)));
    region.radius = region.radius.max(broad.min(widths * steer::CHART_SHARE).min(batch.longest * 0.5));
    let affine = system.linearise(&region, Some(cell.piece), work)?;
    let kept = batch.dependent.map(|dependent| (dependent, strain(system, &affine, dependent, work)));
    let (dependent, strain) =
        kept.filter(|kept| kept.1 < steer::CHART_STRAIN).unwrap_or_else(|| best_dependent(system, &affine, work));
    Some(Plan { region, lengths: lengths * 2.0, dependent, strain })
}

/// A chart for a cell, and the cell's rectangle in it.
fn chart(tracer: &mut Tracer, cell: Cell, &Plan { region, lengths, dependent, .. }: &Plan) -> Option<(Chart, Rect)> {
    let radius = free_axes(dependent).map(|axis| region.radius[axis] / steer::FILL);
    let order = order_for(tracer.system, 0.5 * lengths.largest());
    let request = Request { piece: cell.piece, dependent, centre: region.centre, radius, holding: cell.bounds, order };
    let (system, chart) = (tracer.system, Chart::new(tracer.system, &request, &mut tracer.work)?);
    let root =
        Rect::of(&chart, if system.active == 3 { system.region_about(cell.bounds).outer() } else { cell.bounds })?;
    Some((chart, root))
}
