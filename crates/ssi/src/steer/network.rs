//! Gathering contacts, and joining paths.

/// From how many angles a landing beside a pole is tried.
pub(crate) const ANGLES: usize = 6;
/// How many times its gap and error a contact may be from an edge, at the surfaces' typical speeds, and be on it.
pub(crate) const JOINT_REACH: f64 = 4.0;
/// Two arcs that leave a singular point with at least this cosine between them make a cusp.
pub(crate) const CUSP: f64 = 0.95;
/// With fewer spans, the curves are written before a second thread wakes.
pub(crate) const PARALLEL_SPANS: usize = 500;
/// How many breadths from the centre line a speck may be. The gap allows a floor below zero as well as walls above.
pub(crate) const SIDES: f64 = 2.0;
/// A longer path beside a corridor is not measured bead by bead, but left to be found as a repeat.
pub(crate) const MAX_BEADS: usize = 8192;
/// Clustering is quadratic where specks lie on top of each other. A contact point takes a few thousand at most.
pub(crate) const MAX_SPECKS: usize = 32_768;
/// The most steps in one bridge. The hole about a pole takes a few hundred.
pub(crate) const BRIDGE_STEPS: usize = 2000;
/// The most specks from which a valley is sought.
pub(crate) const MAX_SEEDS: usize = 64;
/// The share of the tolerance that a merged span may take. The rest is for joining curves.
pub(crate) const MERGED_SHARE: f64 = 0.9;
/// The most spans that are merged at once, which bounds the work that a failure wastes.
pub(crate) const LONGEST_RUN: usize = 1024;
/// A contact that is outside the domain by this many gaps is drawn on its edge.
pub(crate) const CONTACT_SLACK: f64 = 4.0;
/// The most balls along a contact that is too broad for a span.
pub(crate) const CONTACT_BEADS: f64 = 1024.0;
/// A span whose proved gap is more than this many times the widest contact is no contact.
pub(crate) const WIDEST_GAPS: f64 = 4.0;
/// Balls and loose ends reach this many times their radius or error, so that neighbours are sure to meet.
pub(crate) const OVERLAPPING: f64 = 1.5;
/// A weld that adds less than this share to an error is made even beyond the tolerance.
pub(crate) const FREE_WELD: f64 = 0.01;
/// Spans within this share of the tolerance of their chords are written as lines.
pub(crate) const STRAIGHT: f64 = 1e-3;
/// Knots are at least this share of their range apart, so that rounding keeps them distinct.
pub(crate) const LEAST_KNOT_STEP: f64 = 1e-12;
/// A contact within this many gaps of an overlap is part of it.
pub(crate) const BESIDE_OVERLAP: f64 = 16.0;
/// An unknown with less than this share of its usual speed is the angle about a pole.
pub(crate) const SPOKE_SPEED: f64 = 1e-4;
/// An edge further than this share of that angle's range from its ends is a knot line.
pub(crate) const SPOKE_DEPTH: f64 = 1e-3;
/// Two points of arcs whose parameters differ by this share of a range are different points of the surface.
pub(crate) const ELSEWHERE: f64 = 1.0 / 16.0;
/// The fringe of an overlap in ∛(gap · size²). A slight edit of a cubic spline peels away this slowly.
pub(crate) const FRINGE: f64 = 32.0;
/// Two ends are one point of an arc if every other end is this many times as far in the parameters.
pub(crate) const UNRIVALLED: f64 = 16.0;
/// A crumb is covered by at most about twice this many balls.
pub(crate) const CRUMB_BEADS: f64 = 1024.0;
/// A contact's gap is put down to rounding up to this many default gaps, which makes a crumb ten times as long.
pub(crate) const CRUMB_ROUNDINGS: f64 = 100.0;
/// A valley's bend is measured over this many √(gap · size), well within its breadth.
pub(crate) const VALLEY_PROBE: f64 = 0.1;
/// The surfaces bend apart in one direction only if the other curvature is below about this share.
pub(crate) const VALLEY_SHAPE: f64 = 0.02;
/// A landing that misses by more than this share of the stride was stopped by an edge.
pub(crate) const SLIP_ALONG: f64 = 0.01;
/// This share of the breadth is added, for a stride of zero.
pub(crate) const SLIP_ACROSS: f64 = 1e-3;
/// A landing tries other angles where an unknown has less than this share of its usual speed.
pub(crate) const ANGLE_SPEED: f64 = 0.3;
/// Its whole range must be fewer than this many steps long.
pub(crate) const ANGLE_STEPS: f64 = 32.0;
/// A landing that misses by less than this share of its step is good enough.
pub(crate) const LANDED: f64 = 1e-4;
/// A path's direction at a junction is taken over this many errors, so that they do not decide it.
pub(crate) const HEADING_ERRORS: f64 = 16.0;
/// An end is moved by at most this share of the tolerance, which is what the fit leaves.
pub(crate) const MOVE_SHARE: f64 = 0.2;
/// Unresolved boxes are thinned to about this many before they are merged.
pub(crate) const MAX_UNRESOLVED: usize = 2048;
/// A curve that crosses a gap between two edges at a slant has its ends up to this many gaps apart.
pub(crate) const SLANT: f64 = 64.0;
/// A cluster without solutions is only a touch if its proved gap is within this many gaps.
pub(crate) const NEAR_MISS: f64 = 4.0;
/// What is within this many reaches of a contact or a junction belongs to it.
pub(crate) const OUTSKIRTS: f64 = 4.0;

/// A cluster may be this many points across and still be one junction, since arms add to it.
pub(crate) const JUNCTION_POINTS: f64 = 8.0;
/// The same in √(gap · size), which is more where the gap is coarse.
pub(crate) const JUNCTION_BLURS: f64 = 16.0;
/// A point beside a corridor's end counts as ahead, up to this sine behind.
pub(crate) const SIDEWAYS: f64 = 0.1;
/// A fragment leads on if the cosine between it and the corridor is above this.
pub(crate) const ALIGNED: f64 = 0.7;
/// Two curves that leave a junction above this cosine of one direction touch there.
pub(crate) const TOUCHING: f64 = 0.995;
/// A path whose ends are within reach is only a loop if it is this many reaches across.
pub(crate) const LOOP_REACHES: f64 = 8.0;
/// The next fragment is sought within this share of the breadth, which is more than one step.
pub(crate) const ONWARD: f64 = 0.75;
/// A corridor that is fewer breadths across has not come back to its start.
pub(crate) const LOOP_BREADTHS: f64 = 12.0;
/// A merged span's proved error is about this many times what samples show.
pub(crate) const MERGE_SAFETY: f64 = 1.2;
/// How many spans at each end of a run are searched for one with a direction. Searching all of them would be quadratic.
pub(crate) const END_SPANS: usize = 32;
