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
pub(crate) const PARALLEL_GROUPS: usize = 48;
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
/// A side of fewer roundings than this cannot be cut any further.
pub(crate) const CUTTABLE: f64 = 32.0;
/// A box that must hold something is made this much larger, so that rounding does not fail the check.
pub(crate) const ROOM: f64 = 1.01;
/// A region is at least this many roundings thick, or its slopes would be noise.
pub(crate) const THINNEST: f64 = 16.0;
