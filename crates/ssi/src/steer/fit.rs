//! Cutting chains, and fitting spans.

/// A span ends before its tangent has turned so far that the cosine is this.
pub(crate) const TURN: f64 = 0.55;
/// How often a straight step may be halved, which only the way round a pole takes.
pub(crate) const BRIDGE_HALVINGS: u32 = 8;
/// How often one chain may be halved in search of the legs that cannot be fitted.
pub(crate) const CHAIN_HALVINGS: u32 = 32;
/// The share of the tolerance that the fit of a proved arc may take. The rest is for joining curves.
pub(crate) const PROVED_SHARE: f64 = 0.75;
/// The same for a contact, whose error counts twice when it is found to repeat another.
pub(crate) const CONTACT_SHARE: f64 = 0.125;
/// The most drafts for one stretch within one pair of pieces; the finest tolerance takes a few hundred.
pub(crate) const MAX_ATTEMPTS: u32 = 20_000;
/// With fewer links, fitting is over before a second thread wakes.
pub(crate) const PARALLEL_LINKS: usize = 200;
/// The shares of its usual room in which a span's speeds are sought. Close beside it a weight may vanish, or a formula end.
pub(crate) const ROOM_SHARES: [f64; 4] = [1.0, 3e-2, 1e-3, 1e-6];
/// The most drafts that go into telling one leg from the walls.
pub(crate) const SORT_BUDGET: u32 = 400;
/// The most of them that are nested, each with 5 kB of stack. Halving has long reached rounding by then.
pub(crate) const SORT_DEPTH: u32 = 128;
/// A curve that heads for a wall at a larger sine than this crosses it, and does not run along it.
pub(crate) const STEEP: f64 = 0.05;
/// Enough halvings to close in on a few places where a curve touches a wall.
pub(crate) const WALL_HALVINGS: u32 = 128;
/// A curve that stays within this share of a piece's width runs along the knot line that it crosses.
pub(crate) const ALONG_KNOT: f64 = 1e-3;
/// A leg below this share of its span is taken along, whatever its tangent says.
pub(crate) const SLIVER: f64 = 1e-3;
/// A span takes a whole leg if that makes it at most this much longer than wanted, which saves a cut.
pub(crate) const LONG_ENOUGH: f64 = 1.03;
/// It leaves one out if it is this long already.
pub(crate) const SHORT_ENOUGH: f64 = 0.97;
/// A span has a direction of its own once it is longer than this many errors of its nodes.
pub(crate) const NOISE_ERRORS: f64 = 64.0;
/// The same in roundings of the unknowns.
pub(crate) const NOISE_ROUNDINGS: f64 = 1e4;
/// A span below this share of the tolerance is drawn straight if it cannot be drawn along the arc.
pub(crate) const STRAIGHT_SHARE: f64 = 1.0 / 64.0;
/// Newton's method for a sample stops at a step below this share of the tolerance.
pub(crate) const SAMPLE_SHARE: f64 = 1e-3;
/// The step must be below this share of the span or cell too, which leaves its square: about rounding.
pub(crate) const SAMPLE_ACCURACY: f64 = 1e-7;
/// Near a pole, an angle's snap grows by at most this factor.
pub(crate) const MOST_SLOWNESS: f64 = 64.0;
/// Straying over a knot line by one such part of the tolerance costs a span next to nothing.
pub(crate) const SNAP_PARTS: f64 = 512.0;
/// Newton's method for a cut stops at a step below this share of its leg.
pub(crate) const CUT_ACCURACY: f64 = 1e-9;
/// How deep one link is cut at knot lines. Halving has reached rounding by then.
pub(crate) const KNOT_DEPTH: u32 = 60;
/// The most legs into which knot lines cut one link.
pub(crate) const KNOT_CUTS: usize = 200;
/// How deep a link is cut because it may stray over a knot line.
pub(crate) const DOUBT_DEPTH: u32 = 24;
/// The most legs that such doubts make, since at a crease they need not end.
pub(crate) const DOUBT_CUTS: usize = 40;
/// A crossing nearer than this share to a leg's start is the one that the leg started at.
pub(crate) const LEAST_PROGRESS: f64 = 1e-6;
/// The arc may be this share of a leg's bend away from its cubic.
pub(crate) const CUBIC_DOUBT: f64 = 0.1;
/// A span takes this share of the length at which its error would just meet the target.
pub(crate) const SPAN_SAFETY: f64 = 0.94;
/// Where the error has a floor it says nothing of the length, and spans grow by this factor.
pub(crate) const FLOOR_SPAN_GROWTH: f64 = 1.5;
/// A span with more than this share of the target met it only just.
pub(crate) const SQUEEZED: f64 = 0.9;
/// After three such spans in a row, the target is raised by this factor.
pub(crate) const SQUEEZED_FLOOR: f64 = 1.3;
/// A shorter span that keeps this share of the last one's error has gained little.
pub(crate) const STALLED: f64 = 0.7;
/// The most failures in a row. Spans have shrunk to rounding by then.
pub(crate) const MAX_FAILURES: u32 = 60;
/// A connector into a pole keeps its angle where that has less than this share of its squared speed.
pub(crate) const CONNECTOR_DAMPING: f64 = 1e-5;
/// Below a tolerance of this many roundings, spans are certified in double-doubles.
pub(crate) const PRECISE: f64 = 1e3;
/// The stretches of a span that are checked against its links overlap by this share of a link.
pub(crate) const LINK_OVERLAP: f64 = 0.01;
/// They overlap by at most this much of the span's parameter.
pub(crate) const SPAN_OVERLAP: f64 = 0.02;
/// Speeds are bounded this share of a piece beside a span, so that it can be merged later.
pub(crate) const SPEED_ROOM: f64 = 1e-4;
/// They are bounded this many snaps beside it, so that its ends can be welded.
pub(crate) const SPEED_SNAPS: f64 = 1024.0;
/// A slope of less than this many spreads is bounded afresh on a smaller box.
pub(crate) const MONOTONE: f64 = 1.1;
/// Slopes are bounded this many errors about an end. One would do, but a box so thin seldom contracts.
pub(crate) const SLOPE_ROOM: f64 = 64.0;
/// The share of the tolerance that putting an end on a wall may take.
pub(crate) const END_SHARE: f64 = 0.125;
/// A curve of ordinary curvature stays within the gap of an edge for at most this many √(gap · size).
pub(crate) const GRAZE: f64 = 12.0;
/// One with an inflection there stays within rounding of it for this many ∛(rounding · size²).
pub(crate) const FLAT_GRAZE: f64 = 8.0;
/// A leg that hugs a wall is enclosed again while that brings its error below this share of the last.
pub(crate) const SHARPER: f64 = 0.4;
/// A zone that is longer, of the leg's two, is halved first, or it would hardly get sharper.
pub(crate) const MOST_OF_LEG: f64 = 1.2;
/// The most cuts in telling one polynomial from one wall.
pub(crate) const ZONE_BUDGET: u32 = 400;
/// A shorter zone is within the rounding of its parameter.
pub(crate) const SMALLEST_ZONE: f64 = 1e-15;
/// A Newton step that leaves more than this share of a zone is replaced by halving.
pub(crate) const NEWTON_GAIN: f64 = 0.7;
/// A bound of an overshoot within this factor of a value that it takes is good enough.
pub(crate) const LOOSE_EXCESS: f64 = 1.5;
/// No span is shorter than one such part of the resolution.
pub(crate) const SHORTEST_PARTS: f64 = 256.0;
/// The first span in the next piece is tried this much longer, since the last was cut to fit.
pub(crate) const NEXT_PIECE_GROWTH: f64 = 1.25;

/// In a box of this share of the surfaces' size, bending and rounding blur the slopes about equally.
pub(crate) const SMALLEST_BOX: f64 = 1e-8;
/// A link with less than this share of a span gets a bound of its own for the residual.
pub(crate) const SHORT_LINK: f64 = 1.0 / 256.0;
/// The links of one span may always shrink by the first factor. After a failure they shrink by at most the second.
pub(crate) const TAPERS: [f64; 2] = [2.2, 4.0];
/// With less than this share of the allowed error, the next span may taper more.
pub(crate) const TAPER_ROOM: f64 = 0.01;
/// A span goes this share further past a node whose error is more than this share of its own.
pub(crate) const PAST_NODE: f64 = 0.1;
