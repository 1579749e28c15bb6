//! The thresholds that steer an operation. What they let be moved or merged is paid for in the error bound.

/// The tolerances with which an operation is tried, as multiples of the one asked for, and how many of those a contact may
/// reach. Features of about that size are neither one thing nor two, and at another size they are.
pub(crate) const ATTEMPTS: [[f64; 2]; 7] =
    [[1.0, 0.5], [0.3, 0.5], [1.0, 16.0], [4.0, 0.5], [1.3, 128.0], [16.0, 0.5], [16.0, 16.0]];
/// No tolerance is finer than this share of the largest coordinate, of which the allowance takes a few hundredths.
pub(crate) const FINEST: f64 = 1e-10;
/// Each attempt moves the seams of elementary surfaces on by this angle.
pub(crate) const SEAM_STEP: f64 = 0.83;
/// A stated accuracy counts up to this share of the size. Some files state one as coarse as their fillets.
pub(crate) const WIDEST_GAP: f64 = 1e-5;
/// A curve reaches half the tolerance, and this many times its own error.
pub(crate) const ERRORS: f64 = 1.5;
/// Curves meet if they come within this share of their reaches. It is above what their errors can add up to, and below
/// the least distance at the fringe of a run.
pub(crate) const MEETING: f64 = 0.7;

/// Two edges are one if they are proved within this many times their reaches.
pub(crate) const MERGING: f64 = 4.0;

/// Surfaces are intersected to this share of the tolerance, so that where their curves touch is known well.
pub(crate) const SECTION_FIT: f64 = 1.0 / 64.0;
/// The general method takes this share of the tolerance as its gap. A wider one blurs crossings.
pub(crate) const SECTION_GAP: f64 = 1.0 / 4096.0;
/// Each surface of a pair goes on beyond its face by a share of its own, so that their sides do not meet.
pub(crate) const MARGINS: [f64; 2] = [0.023, 0.037];
/// A spline is a plane, a quadric or a torus if it seems to be within this share of the tolerance of it.
pub(crate) const LIKENESS: f64 = 1.0 / 64.0;
/// The proof that a face is on a surface may be this many tolerances wide. At an apex it is the root of the rounding.
pub(crate) const LOOSEST_PROOF: f64 = 16.0;
/// Edges are followed in the parameters to this share of a face's size, as they are when read.
pub(crate) const FIT: f64 = 1e-7;

/// A cusp is opened by this many times that, which outweighs the error of a cubic's tangent.
pub(crate) const CUSP_OPENING: f64 = 10.0;

/// A sphere keeps its axis unless an edge comes within the second share of its radius of a pole. Then so many others are tried,
/// for each clearance in turn. An edge passes through a pole within this share of the tolerance, and a face is narrow up to this angle.
pub(crate) const NARROW_FACE: f64 = 3.3;
pub(crate) const POLE_CLEARANCES: [f64; 2] = [0.2, 0.01];
pub(crate) const THROUGH_POLE: f64 = 1e-3;
pub(crate) const AXES: u32 = 32;

/// A chord whose sag is below this share of the reach stands for its curve.
pub(crate) const STRAIGHT: f64 = 0.125;
/// The most chords that are halved for one pair of curves. Two that run together take a few thousand.
pub(crate) const APPROACH_CHORDS: usize = 2_000_000;
/// A span is cut at most so often to compare it with another curve.
pub(crate) const DEVIATION_HALVINGS: u32 = 12;
/// An arc is cut into at most so many cubics for that.
pub(crate) const MOST_CUBICS: f64 = 4096.0;
/// An arc whose radius is more than this many times its length is better kept as a spline.
pub(crate) const LARGEST_RADIUS: f64 = 1e4;
/// Points are moved onto two surfaces only if the sine of their angle is above this.
pub(crate) const POLISH_SINE: f64 = 0.02;
/// Splines whose tangents differ by less than this are joined.
pub(crate) const SMOOTH: f64 = 1e-3;

/// Curves that leave a vertex within this angle of each other are compared further out, at these shares of the shorter.
pub(crate) const SAME_WAY: f64 = 0.05;
pub(crate) const OUTWARD_SHARES: [f64; 8] = [0.002, 0.008, 0.03, 0.1, 0.25, 0.5, 0.75, 1.0];
/// That angle grows to the root of so many reaches over a curve's length, but no further than this.
pub(crate) const DOUBTFUL_WAY: [f64; 2] = [8.0, 0.6];
/// Faces are ordered round an edge at one of these shares of its length from it.
pub(crate) const RADIAL_STEPS: [f64; 4] = [1e-3, 1e-2, 1e-4, 1e-1];
/// Pieces are merged across a seam up to this many periods, as their control points reach a little beyond them.
pub(crate) const WIDEST_FACE: f64 = 1.01;
/// A share of a length at which designs put nothing.
pub(crate) const ANYWHERE: f64 = 0.437;
/// The places round a region from which a point inside it is looked for, and how often the step is halved.
pub(crate) const SAMPLE_SHARES: [f64; 8] = [0.137, 0.613, 0.379, 0.859, 0.047, 0.271, 0.523, 0.743];
pub(crate) const INWARD_HALVINGS: u32 = 22;
/// The most regions of one patch from which rays are tried.
pub(crate) const SAMPLED_REGIONS: usize = 4;
