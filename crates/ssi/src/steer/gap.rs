//!  Charts, tiles and valleys.

/// A cell fills this much of its chart, and the rest is room for the windows at its edges.
pub(crate) const FILL: f64 = 0.75;
/// The most tiles in one chart.
pub(crate) const TILE_BUDGET: usize = 40_000;
/// What a tile and a chart cost, counted in cells.
pub(crate) const TILE_COST: usize = 12;
pub(crate) const CHART_COST: usize = 120;
/// The nodes' place on the strand; the rest of the core is overhang.
pub(crate) const BAND_REACH: f64 = 0.8;
/// A contact may be this much deeper than the gap, so that no cell is forever on the verge.
pub(crate) const HYSTERESIS: f64 = 1.1;
/// Surfaces that meet at a larger angle than this sine are not tangent, however sharply they bend.
pub(crate) const TANGENT_SINE: f64 = 0.35;
/// Arcs stop where the squared slope is this many gaps times the curvature, which is well before a neck that the
/// gap hides.
pub(crate) const NECK_GAPS: f64 = 10.0;
/// A short valley is cut into this many balls for each tile.
pub(crate) const BEADS: usize = 16;
/// With more strain, the errors of the lifts are too many times their residuals.
pub(crate) const LIFT_STRAIN: f64 = 0.95;
/// A cell with more strain is better cut once more than charted.
pub(crate) const FLAT_STRAIN: f64 = 0.25;
/// On a chart below this share of the surfaces' size, half the usual order reaches rounding.
pub(crate) const SMALL_CHART: f64 = 1e-3;
/// Lifts are wanted to one such part of the tolerance, since edges and contacts inherit their error.
pub(crate) const LIFT_PARTS: f64 = 256.0;
/// How much the truncation of a lift counts against that of the gap function.
pub(crate) const LIFT_BLAME: f64 = 0.2;
/// A flat tile that spans one such part of its piece both ways is broad, however small the piece.
pub(crate) const OVERLAP_PARTS: f64 = 32.0;
/// A term of a series means something once it is this many times the error.
pub(crate) const SIGNIFICANT: f64 = 8.0;
/// The window of a shared edge is this much wider than its tile, since both edges are in the tile.
pub(crate) const EDGE_WIDENING: f64 = 1.5;
/// A shared edge is tangential if surfaces of ordinary curvature at its angle would be this many gaps from tangency.
pub(crate) const TANGENT_GAPS: f64 = 64.0;
/// A window is this much wider than its tile, to hold zeros that slant through it.
pub(crate) const WIDENING: f64 = 2.5;
/// A wall counts a little beyond its slack, so that rounding does not decide at exactly one gap.
pub(crate) const OVER_SLACK: f64 = 1.25;
/// That slack is at most this share of a piece, which may be narrower than a coarse gap.
pub(crate) const PIECE_SLACK: f64 = 0.004;
/// How many slacks beyond an edge to look for the overlap going on.
pub(crate) const NUDGE: f64 = 16.0;
/// A side that needs to shrink by less is left as it is.
pub(crate) const WORTH_SHRINKING: f64 = 1.1;
/// A smaller share of a chart or a span is lost in the rounding of its coordinates.
pub(crate) const SMALLEST_PART: f64 = 1e-13;
/// Two arcs that run into a contact are part of it while the valley between them is at most this many gaps deep.
pub(crate) const NECK_DEPTH: f64 = 6.0;
/// An arc beside a tangency is straight in a tile if its bend is below this share of its slope.
pub(crate) const STRAIGHT_BEND: f64 = 0.04;
/// The series' error must be below this share too.
pub(crate) const STRAIGHT_ERROR: f64 = 0.1;
/// How often a tile is halved into specks, which bounds their number.
pub(crate) const SPECK_DEPTH: usize = 8;
/// A tile marks a critical point up to this many half widths away, so that one on its wall is not missed.
pub(crate) const TANGENCY_REACH: f64 = 1.5;
/// A critical point may be this many gaps outside its piece, since it is found less exactly than a zero.
pub(crate) const TANGENCY_SLACKS: f64 = 64.0;
/// How often a stretch on a knot line is halved to find the links that cover it.
pub(crate) const BOXED_DEPTH: u32 = 8;
/// A gradient that changes by this share over a chart is near a singular point.
pub(crate) const SINGULAR_CHANGE: f64 = 0.2;
/// A direction is a valley's floor if the gap function changes along it by about this share of the gap.
pub(crate) const LEVEL_SLOPE: f64 = 1e-3;
/// Its curvature must be below this share of that across.
pub(crate) const LEVEL_BEND: f64 = 1e-6;
/// A bound of this many times the true size comes from the enclosure, and a smaller tile does better.
pub(crate) const INFLATED: f64 = 3.0;
/// Such a tile is only cut while it is this many widths long, or valleys would turn to dust.
pub(crate) const SLENDER: f64 = 64.0;
/// A chart that is good to one such part of the gap may settle a deep valley without shrinking.
pub(crate) const DEEP_PARTS: f64 = 64.0;
/// A floor has left the gap once it is this many contact depths high.
pub(crate) const LEFT_GAP: f64 = 1.5;
/// Each step along a floor is this much longer than the last, to reach any scale quickly.
pub(crate) const FLOOR_GROWTH: f64 = 1.4;
/// A valley that is fewer widths long is better covered tile by tile.
pub(crate) const STUBBY: f64 = 16.0;
/// Balls along a short valley are this much smaller than the tolerance, which must cover them.
pub(crate) const BEADS_PER_TOLERANCE: f64 = 6.0;
/// A wary chart is at most this many times as long as its longest cell.
pub(crate) const WARY_SIZE: f64 = 3.0;
/// The dependent unknowns follow the free ones, and count this little. They are only cut to part the sheets of a fold.
pub(crate) const DEPENDENT_WEIGHT: f64 = 0.3;
/// A chart is at least this many roundings wide.
pub(crate) const THINNEST_CHART: f64 = 64.0;
/// Cells whose hull is this many times as long as they are together get charts of their own.
pub(crate) const SCATTERED: f64 = 3.0;
/// A batch in which one cell has this share of the length gains nothing from being split as a batch.
pub(crate) const SINGLE: f64 = 0.7;
/// A chart is larger than its cell, so it is only tried where the cell's strain is below this.
pub(crate) const CHART_STRAIN: f64 = 0.6;
/// A smaller chart has helped if its error is below this share of the last.
pub(crate) const IMPROVED: f64 = 0.6;
/// A chart shrinks by at least this factor, for the next one to be worth its cost.
pub(crate) const LEAST_SHRINK: f64 = 1.3;
/// It shrinks by at most this, since the estimate of a poor chart is poor too.
pub(crate) const MOST_SHRINK: f64 = 8.0;
/// It shrinks this much more than its error suggests, so that once is enough.
pub(crate) const SHRINK_SAFETY: f64 = 1.12;
/// How often a chart that is far too coarse shrinks without getting better.
pub(crate) const MAX_STALLS: u32 = 3;
/// Within a coarse gap, a chart that is good to one such part of it sees a valley well enough.
pub(crate) const ROUGH_PARTS: f64 = 4096.0;
/// That only saves work if it is this far above rounding.
pub(crate) const ROUGH_ROUNDINGS: f64 = 256.0;
/// Deferred tiles get charts this much smaller, which at the usual order is thousands of times sharper.
pub(crate) const DEFERRED_SHRINK: f64 = 2.2;
/// A thin cell's chart is widened to this share of its length.
pub(crate) const CHART_ASPECT: f64 = 0.4;
/// It is widened to at most this share of the piece, beyond which the formula soon degrades.
pub(crate) const CHART_SHARE: f64 = 0.1;
/// The room for the lifts, in units of their linear part, before their higher terms are known.
pub(crate) const FIRST_ROOM: f64 = 1.25;
/// With less room than this, in units of the whole lifts, their error would not fit.
pub(crate) const TIGHT_ROOM: f64 = 1.02;
/// The room that they are given then.
pub(crate) const SECOND_ROOM: f64 = 1.1;
/// About how many roundings of its own size go into a chart's series.
pub(crate) const CHART_ROUNDINGS: f64 = 128.0;
/// A lift that hardly moves still gets this share of the others' room, to keep the Jacobian balanced.
pub(crate) const LIFT_ASPECT: f64 = 0.1;
/// That is at most this share of its range, since at a pole it would be unbounded.
pub(crate) const LIFT_SHARE: f64 = 0.01;
/// A row of a series below this share of its error is moved into that.
pub(crate) const DROPPED_ROW: f64 = 0.01;
/// The factor between the widths that Pellet's test is tried at. Sixteen of them pass the bound of twice the first.
pub(crate) const PELLET_GROWTH: f64 = 1.05;
/// A derivative seems to keep its sign if its norm is below this many times its value. Two is the limit.
pub(crate) const DOMINANT: f64 = 1.7;
/// After a Newton step this small, the next on series is below rounding.
pub(crate) const SERIES_CONVERGED: f64 = 1e-9;
/// A surface within this share of its size of a plane, a quadric or a torus is like it.
pub(crate) const LIKENESS_FIT: f64 = 1e-3;
/// How often a piece is quartered to bound its distance from one, each time gaining some four digits, and the most cells in all.
pub(crate) const QUADRIC_HALVINGS: u32 = 3;
pub(crate) const QUADRIC_CELLS: usize = 2048;
/// The share of a piece that is searched along an edge of two sheets on one surface. A chart needs some breadth.
pub(crate) const EDGE_BAND: f64 = 1.0 / 32.0;
