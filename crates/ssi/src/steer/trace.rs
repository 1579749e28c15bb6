//! Following an arc.

/// The most links in one pair of surfaces, beyond a few for each pair of pieces. They take about 250 MB.
pub(crate) const LINK_BUDGET: usize = 300_000;
/// A band costs about as much as this many boxes.
pub(crate) const BAND_COST: f64 = 24.0;
/// How many boxes of a steady size it takes before a band is tried.
pub(crate) const PATIENCE: u32 = 12;
/// A box with more strain amplifies the residual too much to be worth fitting in.
pub(crate) const WORST_STRAIN: f64 = 0.85;
/// The share of a box that its arc may fill, so that its nodes have room for their errors.
pub(crate) const FULLEST: f64 = 0.999;
/// A box reaches this much further than its nodes, so that neighbours overlap.
pub(crate) const OVERHANG: f64 = 1.15;
/// The room on each side of the tangent, as a fraction of the half step.
pub(crate) const CLEARANCE: f64 = 0.6;
/// Steps are steered to this strain. More makes longer links but amplifies the fit's residual.
pub(crate) const AIMED_STRAIN: f64 = 0.6;
/// The links that each pair of pieces adds to the budget.
pub(crate) const PIECE_LINKS: usize = 24;
/// A seed's first step is at least this many resolutions, so that it can fail a few times.
pub(crate) const FIRST_STEP: f64 = 16.0;
/// An arc has left the domain once it is outside by this share of its last link, so that cells there are covered.
pub(crate) const EXIT_SHARE: f64 = 0.05;
/// It must be outside by this many gaps as well, since cells count a near miss of an edge.
pub(crate) const EXIT_GAPS: f64 = 8.0;
/// Boxes are steady while their size changes by a factor in this range during one wait.
pub(crate) const STEADY: std::ops::Range<f64> = 0.3..3.0;
/// An arc crosses a crease if its squared speed across it is above this. Otherwise it runs along it.
pub(crate) const ACROSS_CREASE: f64 = 1e-8;
/// A box at a crease grows this much more than its arc seems to need, since its remainder grows too.
pub(crate) const CREASE_GROWTH: f64 = 1.4;
/// A box's radius is at most this share of its piece and the two neighbours, so that it meets few pieces.
pub(crate) const WINDOW_SHARE: f64 = 0.4;
/// It is at most this share of a period, so that its nearest copy across a seam is unambiguous.
pub(crate) const PERIOD_SHARE: f64 = 0.2;
/// An unknown whose metric is below this share of its squared pace has all but come to rest.
pub(crate) const SLOW_METRIC: f64 = 0.0635;
/// A box round a pole has this many times the room that the arc's speed suggests.
pub(crate) const POLAR_ROOM: f64 = 1.5;
/// It is given up once it has shrunk by this factor.
pub(crate) const POLAR_SHRINK: f64 = 8.0;
/// This many links beyond the pieces' own count as one speck towards a crowd.
pub(crate) const LINKS_TO_A_SPECK: usize = 8;
/// A box follows the last link's bend up to this angle. More is unlikely to go on.
pub(crate) const MOST_BEND: f64 = 0.4;
/// A box that may hold a loop says nothing of the right size, and shrinks by this factor.
pub(crate) const HOPELESS_SHRINK: f64 = 2.5;
/// Steps are steered so that the arc takes this share of the room beside it.
pub(crate) const AIMED_CROWDING: f64 = 0.8;
/// An arc is shallow when the gap times the curvature is above its squared angle divided by this.
pub(crate) const SHALLOW: f64 = 32.0;
/// After a Newton step this small a share of its box, the next one reaches rounding.
pub(crate) const CONVERGED: f64 = 1e-6;
/// A band without a chart is tried again at this share of its length.
pub(crate) const NO_CHART_SHRINK: f64 = 0.4;
/// The same for one without a sharp root.
pub(crate) const NO_ROOT_SHRINK: f64 = 0.45;
/// The next band takes this share of the length at which its chart would just be sharp.
pub(crate) const BAND_SAFETY: f64 = 0.93;
/// A band's chart is not tried with more strain, since it would hardly contract.
pub(crate) const BAND_STRAIN: f64 = 0.9;
/// A band's window is all of its chart: this is the core, less room for rounding.
pub(crate) const BAND_WINDOW: f64 = 0.899;
/// Other arcs within this share of a band's window are told apart from its own.
pub(crate) const BAND_SIDES: f64 = 0.7;
/// A residual within this many roundings of a single point does not shrink with the band.
pub(crate) const IRREDUCIBLE: f64 = 16.0;
/// The share of the tolerance that a band's error may take. The rest is for the fit and the ends.
pub(crate) const BAND_SHARE: f64 = 0.02;
/// The same where a shorter band would do no better.
pub(crate) const ROUNDED_BAND_SHARE: f64 = 0.1;
/// An arc crawls if it is straight for this many bands, and rounding moves it by many tolerances.
pub(crate) const CRAWL_BANDS: f64 = 200.0;
/// How many that is.
pub(crate) const CRAWL_TOLERANCES: f64 = 16.0;
/// A band with this many times the allowed error is not worth shortening.
pub(crate) const HOPELESS_BAND: f64 = 1e3;
/// Boxes that have shrunk twice are expected to shrink again, but to no less than this share.
pub(crate) const STEEPEST_TREND: f64 = 0.6;
