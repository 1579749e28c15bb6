//! The thresholds that steer the predicates of [`crate::proof`]. Any values would be sound.

/// The widest band, as a share of the face's parameters. At a pole the wanted width would cover them all.
pub(crate) const WIDEST_BAND: f64 = 1.0 / 512.0;
/// A chord shorter than this many bands gives no useful direction to part curves along.
pub(crate) const SHORTEST_CHORD: f64 = 1e-3;
/// A flat part of the boundary stands for this share of its length beyond its ends. Without that, a curve along the
/// boundary would be halved down to the band's width at every joint.
pub(crate) const OVERHANG: f64 = 0.25;
/// A side along a circle turns by at most this angle, so that two half planes bound it closely.
pub(crate) const WIDEST_TURN: f64 = 2.2;
/// Pieces are taken as one circle if they are within this many edge errors of it.
pub(crate) const ROUND_SLACKS: f64 = 3.0;
/// How many of the last carriers a side is compared with. Beyond that an edge may be found twice, and is joined.
pub(crate) const KEPT_CARRIERS: usize = 64;
/// The share of the margin round a face that the second surface of a pair keeps. Two equal margins would end together.
pub(crate) const INNER_MARGIN: f64 = 0.618;
/// A curve is halved if clipping leaves more than this share of it.
pub(crate) const POOR_CLIP: f64 = 0.6;

/// The boundary is halved until it leaves a box by no more than this share of it, which keeps a hull tight.
pub(crate) const HULL_ROOM: f64 = 0.125;
/// The most sides of a hull that are used. Fewer only make it larger.
pub(crate) const HULL_SIDES: usize = 10;
/// A range of fewer narrowest bands than this is as good as a point: halving it gains nothing.
pub(crate) const FEWEST_BANDS: f64 = 16.0;
/// Halving a range saves about this share of the remainder's derivative along it: 3/16 of a square, 1/2 of a twist.
pub(crate) const BEND: f64 = 0.25;

/// A tile shorter than this share of the resolution is not halved.
pub(crate) const FINEST_TILE: f64 = 1.0 / 32.0;
/// Nor is one that is not smooth, and narrower than this share of the domain. It is at a singular point.
pub(crate) const FINEST_ROUGH_TILE: f64 = 1e-6;
/// A tile proves its own band only if that may be this many times as wide as its parent's, since that takes enclosures.
pub(crate) const BAND_GAIN: f64 = 1.25;
/// Tiles kept at most, which limits the memory to about a hundred megabytes.
pub(crate) const MAX_TILES: usize = 100_000;
/// Pieces whose derivatives are looked up at most, since one box may cover thousands.
pub(crate) const MAX_VISITS: usize = 20_000_000;
/// Pairs of tiles that one screen examines at most. An edge takes from ten to some ten thousands.
pub(crate) const MAX_PAIRS: usize = 2_000_000;
/// A face that takes more against itself has a seam or a pole, which the search of its surface is quicker with.
pub(crate) const OWN_PAIRS: usize = 20_000;
/// Pairs of tiles between two looks at the clock.
pub(crate) const PAIRS_PER_CHECK: usize = 1024;
/// Directions tried between two polygons. With a few corners each, they take about four.
pub(crate) const MAX_DIRECTIONS: usize = 16;

/// Halvings of an overlap's edge at most. Each gains a factor of four, or of two at a crease.
pub(crate) const EDGE_HALVINGS: usize = 20;
/// Parts of one cubic that are enclosed, after which no more are halved.
pub(crate) const EDGE_PARTS: usize = 1 << 14;
/// A bound on an edge that is within this factor of a distance seen is not refined.
pub(crate) const EDGE_SLACK: f64 = 1.5;

/// How far the extent may reach beyond the faces, as a share of its longest side.
pub(crate) const EXTENT_SLACK: f64 = 1e-4;
/// The most cuts, for the model and for each face. The worst cell is cut first, so stopping only loosens the box.
pub(crate) const EXTENT_CUTS: [usize; 2] = [50_000, 200];
/// Where a piece is not smooth its box does not shrink with the cell, which is cut to this share of it at most.
pub(crate) const FINEST_ROUGH_CELL: f64 = 1.0 / 64.0;

/// The most points of the boundary that are offered to the search for a distance in one cell. Each costs an evaluation.
pub(crate) const BOUNDARY_POINTS: usize = 12;
