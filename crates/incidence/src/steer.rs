//! What the predicates try. Any value here leaves them sound, and only decides how often they succeed.

/// The order of Taylor models. It reaches rounding level on about a fifteenth of the radius of convergence.
pub(crate) const ORDER: usize = 12;
/// A tube's Jacobian is enclosed this share beyond its path, so that the drift fits in.
pub(crate) const TUBE_ROOM: f64 = 1.0 / 32.0;
/// The ends of a range are located to this share of the level that defines it. More would not change a result.
pub(crate) const RESOLUTION: f64 = 1.0 / 16.0;

/// The search for a zero may go this many Newton steps far, which admits a contraction of up to 7/8.
pub(crate) const NEWTON_ROOM: f64 = 8.0;
/// A change of sign is sought in this many boxes, each so many times as wide as the last. They span ten digits.
pub(crate) const PROBED_BOXES: i32 = 12;
pub(crate) const PROBED_GROWTH: f64 = 8.0;
/// Probes along each side of such a box. Five hit the narrow sectors at a node.
pub(crate) const PROBES: u32 = 5;
/// Newton steps from a probe to a zero. Beside a cusp each only halves the distance, until the branches are told apart.
pub(crate) const FOOT_STEPS: usize = 48;
/// That zero may be so many radii off: one to the probe, and one from there.
pub(crate) const NEIGHBOUR_ROOM: f64 = 2.0;

/// A core counts as at a break within so many of its widths, this share of its piece, and this share of its parameter.
/// A trial box might reach that far.
pub(crate) const AT_BREAK: [f64; 3] = [16.0, 1e-11, 64.0 * f64::EPSILON];
/// Trial boxes for Krawczyk's test. A simple root needs one or two.
pub(crate) const TRIALS: usize = 4;
/// Each is this many times what the last one needed, and this share of the piece, so that it has an interior.
pub(crate) const TRIAL_GROWTH: [f64; 2] = [2.0, 1e-30];

/// A stretch over more pieces than this is not tested for being one to one. The ordinary tests are cheaper there.
pub(crate) const MOST_PIECES: usize = 4;

/// Halvings of an arc that is compared with a route, and of a span that is compared with a zero set.
pub(crate) const ARC_HALVINGS: usize = 50_000;
pub(crate) const SPAN_HALVINGS: usize = 2_000;
/// Neither is halved below this share. Its error outweighs its length by then, and the recursion would fill the stack.
pub(crate) const SHORTEST_PART: f64 = 1e-20;
/// An arc shorter than this share of the allowed distance is compared as a box.
pub(crate) const SHORT_ARC: f64 = 1.0 / 8.0;
/// A bound of an arc's distance is tight enough within this share of the allowed one, and so many times its middle's.
pub(crate) const TIGHT_ARC: [f64; 2] = [0.25, 1.5];
/// A box's centre must be within the allowed distance, so its corners may be this many times as far.
pub(crate) const BOX_ROOM: f64 = 2.0;
/// A span is bounded against a singular point of a zero set to this many steps, as its box is one step wide.
pub(crate) const SINGULAR_ROOM: f64 = 4.0;
/// The first step is the reach, and grows by this factor after each failure. A larger one would loosen the gap more.
pub(crate) const COARSENING: f64 = 4.0;

/// So many pieces get their own boxes in a moment, even after an interruption.
pub(crate) const ALWAYS_BOUNDED: usize = 2_000;
