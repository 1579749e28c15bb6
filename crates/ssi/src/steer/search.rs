//! Subdividing cells.

/// The most pairs of surfaces whose boxes may overlap.
pub(crate) const MAX_SURFACE_PAIRS: usize = 4_000_000;
/// With more strain, a box proves so little that cutting it is quicker.
pub(crate) const NO_LOOP_STRAIN: f64 = 0.99;
/// The least ratio of two sides of a region in model space.
pub(crate) const LEAST_ASPECT: f64 = 1.0 / 32.0;
/// A cell seeds an arc once its strain is below this. Its thick line is then thin enough for the links to cover.
pub(crate) const SEED_STRAIN: f64 = 0.6;
/// A cell is flat when the surfaces are within this many gaps of each other.
pub(crate) const FLAT: f64 = 4.0;
/// With more nearly parallel cells than this at one level, subdivision is losing to the gap function.
pub(crate) const CROWD: usize = 24;
/// The most cells at one level of one pair of pieces, and in one round of it.
pub(crate) const LEVEL_BUDGET: usize = 40_000;
pub(crate) const ROUND_BUDGET: usize = 400_000;
/// The most cells in all, beyond some for each pair of pieces.
pub(crate) const TOTAL_BUDGET: usize = 12_000_000;
/// The most parts of contacts that are kept. They take about 100 MB.
pub(crate) const CONTACT_BUDGET: usize = 100_000;
/// With more pairs of pieces to give up, the whole surface is unresolved.
pub(crate) const MAX_BOXES: usize = 4096;
/// With fewer pairs of pieces, a round is over before a second thread wakes.
pub(crate) const PARALLEL_GROUPS: usize = 8;
/// The same for the cells of one level of one pair.
pub(crate) const PARALLEL_CELLS: usize = 48;
/// From this many pairs of pieces on, a task takes several.
pub(crate) const MANY_GROUPS: usize = 48;
/// Into how many slabs the first round is cut, and the least and most pairs of pieces in one.
pub(crate) const SLABS: usize = 8;
pub(crate) const SLAB_SIZES: [usize; 2] = [512, 2048];
/// The most pairs of pieces whose control points have boxes that overlap.
pub(crate) const MAX_PIECE_PAIRS: usize = 2_000_000;
/// They are counted, and the clock is read, once for this many.
pub(crate) const PAIR_BATCH: usize = 1024;
/// Sheets with fewer pieces are compared before a second thread wakes. Larger ones are cut into this many levels of tasks.
pub(crate) const PARALLEL_PIECES: usize = 250;
pub(crate) const BRANCH_LEVELS: u32 = 8;
/// The cells that each pair of pieces adds to the total, so that large surfaces are not cut short.
pub(crate) const PIECE_BUDGET: usize = 8_000;
/// After this many rounds of charts, cells that come back are no longer merged into large ones.
pub(crate) const WARY_ROUNDS: usize = 4;
/// An arc that moves by less than this share of a cell, while it crosses a whole piece, runs along a pole.
pub(crate) const POLE_MOTION: f64 = 1e-5;
/// A seed that converges further outside its cell than this share of it is left to a neighbour.
pub(crate) const SEED_REACH: f64 = 0.1;
/// A side along which nothing bends still counts this much, or it would grow too long to contract.
pub(crate) const LEAST_WEIGHT: f64 = 0.12;
/// A side that is shorter in space than this share of what its pace suggests is near a pinch point.
pub(crate) const SLOW: f64 = 0.1;
/// Such a side is cut as if it had this share.
pub(crate) const SLOW_WEIGHT: f64 = 0.5;
/// A side that bends this many times less than the other of its sheet may grow longer, by up to the second factor.
pub(crate) const STRETCH_BEND: f64 = 8.0;
pub(crate) const MOST_STRETCH: f64 = 1024.0;
/// A self-intersection's cells are cut until this many span the gap.
pub(crate) const GAP_CELLS: f64 = 4.0;
/// Pieces of one spline that are at most this many apart are first tried together, by their control points.
pub(crate) const NEAR_PIECES: usize = 6;
/// The box of a fold has a radius of at least this many times its cell's width, and this many steps of its grid to a
/// radius. So it holds the cell wherever that is.
pub(crate) const FOLD_ROOM: f64 = 0.68;
pub(crate) const FOLD_STEPS: f64 = 2.0;

/// How many sizes of box a cell tries.
pub(crate) const FOLD_LEVELS: i32 = 4;
/// A surface whose normals keep above this cosine of one line turns over only at cusps.
pub(crate) const FOLD_COSINE: f64 = 0.7;
/// The series of a fold reach this much further than its box, along the slices and across them.
pub(crate) const FOLD_SERIES: [f64; 2] = [1.14, 2.0];
/// The tip of a swallowtail may be on the box's edge, and its curve runs as far again.
pub(crate) const TAIL_REACH: f64 = 2.2;
/// Each pass of a division of series gains about a digit.
pub(crate) const DIVISION_PASSES: usize = 14;
/// Steps of Newton's method for a point of a swallowtail's curve, whose equations are nearly linear.
pub(crate) const PAIR_STEPS: usize = 5;
/// The caps that are tried about a pole: their share of its piece, and their number of sectors.
pub(crate) const CAPS: [(f64, usize); 3] = [(0.125, 32), (0.02, 128), (0.002, 512)];
/// Sectors are compared in pairs, so more take too long.
pub(crate) const MAX_SECTORS: usize = 1024;
/// A cap may leave this many pairs of sectors to subdivision: a few for each ruling along which the sheet crosses itself.
pub(crate) const OPEN_SECTORS: usize = 256;
/// Further poles of one sheet are left to subdivision.
pub(crate) const MAX_POLES: usize = 16;
/// The parts of a piece in which a pole is looked for.
pub(crate) const POLE_SAMPLES: usize = 4;
/// At a pole a parameter has less than this share of its usual speed.
pub(crate) const POLE_SPEED: f64 = 1e-6;
/// More specks, tiles of one chart or cells at one level than this are a crowd.
pub(crate) const SPECK_CROWD: usize = 1500;
/// Where more cells of one pair of pieces come back for another round, their arc is shallow and needs a chart.
pub(crate) const SEED_CROWD: usize = 512;
/// An expansion whose remainder is above this share of its slopes is worth checking by plain intervals.
pub(crate) const LOOSE: f64 = 0.25;
/// How often the curve of a swallowtail is halved to be followed closely.
pub(crate) const TAIL_HALVINGS: u32 = 4;
/// A side of fewer roundings than this cannot be cut any further.
pub(crate) const CUTTABLE: f64 = 32.0;
/// A box that must hold something is made this much larger, so that rounding does not fail the check.
pub(crate) const ROOM: f64 = 1.01;
/// A region is at least this many roundings thick, or its slopes would be noise.
pub(crate) const THINNEST: f64 = 16.0;
/// The share of the shortest loop by which the solutions may stray from it.
pub(crate) const TAIL_SHARE: f64 = 0.7;
/// The most batches that spare threads resolve ahead of their turn at once, which bounds the work that can be in vain.
pub(crate) const FORECASTS: usize = 1024;
/// With fewer contacts, they are fitted before a second thread wakes.
pub(crate) const PARALLEL_CONTACTS: usize = 16;
