//! The thresholds that steer sewing and the searches. Any values would be sound.

/// A rim is followed in space to this share of its face's size, which is about how well the face was read.
pub(crate) const RIM_FIT: f64 = 5e-8;
/// A cubic of a rim is cut at most this often. What still misses by then holds a singular point.
pub(crate) const RIM_CUTS: u32 = 14;
/// The most arcs of a face's rims: so many for the face, and so many more for each cubic and each knot.
pub(crate) const RIM_ARCS: [usize; 2] = [20_000, 32];
/// The order of the series along a rim. The first term that a cubic misses is the fourth.
pub(crate) const RIM_ORDER: usize = 9;
/// A box of parameters is quartered at most this often to bound the speed of its surface.
pub(crate) const SPEED_CUTS: u32 = 4;
/// A seam or a knot line is cut into at most two to this power parts, to measure its crack.
pub(crate) const CRACK_CUTS: u32 = 6;

/// Edges of one face may first miss their mates by this many times its edge error, which is only sampled.
pub(crate) const EDGE_ERRORS: f64 = 4.0;
/// The reach of sewing grows by this factor while edges are left.
pub(crate) const REACH_STEP: f64 = 8.0;
/// The longest reach, as a share of the body's size. A wider gap is a hole.
pub(crate) const LONGEST_REACH: f64 = 1e-3;
/// Nor is it more than this share of an edge's own size, unless its face is known to be as inaccurate.
pub(crate) const LOCAL_REACH: f64 = 0.25;
/// Faces at one edge are ordered round it at this share of its length from it.
pub(crate) const INWARD_STEP: f64 = 2e-3;
/// The most mates that are tried for one edge. More than three means that many faces coincide.
pub(crate) const MOST_MATES: usize = 32;

/// Tiles are kept for later queries down to this depth. Deeper ones live as long as one search needs them.
pub(crate) const SHARED_DEPTH: u32 = 8;
/// The widest angle of a tile on an elementary surface. Its middle weight is then a half.
pub(crate) const WIDEST_TURN: f64 = 2.1;
/// Larger control nets are replaced by a linear enclosure, since products cost the square of their size.
pub(crate) const LARGEST_NET: usize = 64;
/// A face whose linear enclosure errs by less than this share of its size is flat.
pub(crate) const FLAT: f64 = 1e-8;
/// An arc is halved at most so often to bound a carrier along it.
pub(crate) const ARC_HALVINGS: u32 = 10;
/// Directions tried between two hulls. Polygons take about four.
pub(crate) const DIRECTIONS: usize = 20;

/// Boxes of parameters in which one ray looks for one tile's crossings, and how deep they nest.
pub(crate) const RAY_CELLS: usize = 600;
pub(crate) const RAY_DEPTH: u32 = 40;
/// Rays that are tried from one point. Each grazes with a chance of about the slit over the size of a face.
pub(crate) const RAYS: usize = 48;
/// A ray that grazes is replaced by others, each this many times as far to the side as the last.
pub(crate) const REPLACEMENT_STEP: f64 = 1.8;

/// The distance from a point to a boundary is enclosed to this share, which is all that a ball needs.
pub(crate) const BALL_SHARE: f64 = 0.95;
/// Tiles that are looked at for one point.
pub(crate) const POINT_TILES: usize = 4_000;
/// Pairs of tiles that are cut for one distance.
pub(crate) const DISTANCE_CUTS: usize = 200_000;
/// Projecting back and forth crawls if a round leaves more than this share of the distance, and has stalled if it changes
/// that by less than this one.
pub(crate) const CRAWLING: f64 = 0.3;
pub(crate) const STALLED: f64 = 1e-6;
/// A straight tile is cut as if it were bent to this many times the size of its face.
pub(crate) const STRAIGHT: f64 = 1e3;

/// Faces may reach through a wall by this many times their slits, before the gap and the tolerance are added.
pub(crate) const SLITS: f64 = 3.0;
/// Each try has walls this many times as thick as the last.
pub(crate) const WALL_STEP: f64 = 16.0;
/// Walls are first tried that allow this share of the smaller solid's size, if that makes them so many times thinner.
pub(crate) const RESOLUTION: f64 = 1e-6;
pub(crate) const WALL_SAVING: f64 = 4.0;
/// Every wall must rise at least so steeply along the direction in which the solids are drawn apart.
pub(crate) const LEAST_SLOPE: f64 = 0.125;
/// A slope that is good enough not to look closer, and the depth from which any will do.
pub(crate) const GOOD_SLOPE: (f64, u32) = (0.3, 12);
/// Pairs of tiles that are cut to prove a contact: if thicker walls are still to be tried, and if not.
pub(crate) const CONTACT_CUTS: [usize; 2] = [3_000, 300_000];
/// Boxes of space in which the walls of one contact are compared.
pub(crate) const WALL_CELLS: usize = 400_000;
/// From this depth on, a wall is on duty only near its tiles, which are halved up to so many times to tell.
pub(crate) const BOX_DEPTH: u32 = 18;
pub(crate) const TILE_CUTS: u32 = 8;
/// Parts of one tile that are looked at to show it behind a wall, before the pair of tiles is cut instead.
pub(crate) const WALL_TILES: usize = 64;
/// A face whose normal has this cosine with a wall's lies along it.
pub(crate) const ALONG: f64 = 0.99;
/// So many pairs of tiles that cannot be parted are each tried for a clash, and then ever fewer.
pub(crate) const FIRST_PROBES: usize = 8;
/// Tiles of each solid behind which a clash is sought when nothing else has worked.
pub(crate) const BROAD_PROBES: usize = 256;
/// Steps by which a ball inside both solids is moved to let it grow.
pub(crate) const GROWTH_STEPS: usize = 12;

/// Volumes and centroids are enclosed to about this share, and areas to ten times as much.
pub(crate) const MEASURE_ACCURACY: f64 = 1e-6;
/// The order of the series that are integrated.
pub(crate) const MEASURE_ORDER: usize = 8;
/// Boxes of parameters into which one face is cut at most, beyond its pieces, and how deep they nest.
pub(crate) const MEASURE_CUTS: usize = 4_000;
pub(crate) const MEASURE_DEPTH: u32 = 30;
/// Loops cross by a sliver where edges are tangent. One that holds this much of a cell, out of four, is more than that.
pub(crate) const CROSSED_LOOPS: f64 = 1e-2;
/// A cubic that leaves a box is halved until less than this share of the box is in doubt.
pub(crate) const MEASURE_SLIVER: f64 = 1e-9;

/// The widest gap that a stated accuracy opens, as a share of a pair's size, unless its edges are as bad.
pub(crate) const WIDEST_GAP: f64 = 1e-4;
/// Each try for a ball inside both solids is this many times as near to their faces as the last.
pub(crate) const PROBE_STEP: f64 = 3.0;
/// Pairs of tiles that touch, from which the nearest points of a contact are first sought.
pub(crate) const HINTS: usize = 6;
/// Pairs of seeds of two solids that may be near each other, which limits the memory to about a hundred megabytes.
pub(crate) const MOST_SEED_PAIRS: usize = 4_000_000;

/// Clipping proves nothing within this many times a face's edge error and a curve's bound of the rim.
pub(crate) const CLIP_BANDS: f64 = 6.0;
/// A rim may stay near a surface that it crosses for this many times that band, or this share of the model's size.
pub(crate) const SHALLOWEST: f64 = 4096.0;
pub(crate) const LONGEST_JOINT: f64 = 0.25;
/// A rim that is within a surface for more than this many times the band runs along it, and does not cross it.
pub(crate) const WIDEST_JOINT: f64 = 32.0;
/// A joint with so many ends is not looked into.
pub(crate) const CROWDED_JOINT: usize = 32;
/// Loose ends are joined by nearness within this many times the edge error and the tolerance.
pub(crate) const LOOSE_REACH: f64 = 16.0;
/// The area of a loop is taken from chords that follow it to this many tolerances.
pub(crate) const CHORD_TOLERANCES: f64 = 2.0;
/// Points of a loop from which it is tried to tell which loops are round it.
pub(crate) const LOOP_PROBES: usize = 16;

/// The default tolerance of a mesh, as a share of its part's size.
pub(crate) const MESH_TOLERANCE: f64 = 2e-4;
/// The most sag of a chord as a share of its length, whatever the tolerance. A circle then has 16 chords or more.
pub(crate) const CHORD_BEND: f64 = 0.06;
/// But no chord need sag less than this share of the tolerance, or poles would be circled for ever.
pub(crate) const FINEST_SAG: f64 = 1e-3;
/// An edge is halved at most this often.
pub(crate) const CHORD_DEPTH: u32 = 24;
/// How often edges whose chords cross are followed more closely, and how often a face's triangles are refined.
pub(crate) const MESH_ROUNDS: i32 = 6;
pub(crate) const REFINEMENTS: usize = 24;
/// Between two models a joint wider than this share of their size would only blur a whole curve, which is left unsewn.
/// A section keeps it, since its region needs the loop.
pub(crate) const BLURRING_JOINT: f64 = 1e-3;
