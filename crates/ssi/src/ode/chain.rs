//! The result of tracing one curve.

use certisect_interval::Interval;

/// A box in the parameters of the first surface, and then of the second.
pub(super) type Cell = [Interval; 4];

/// Boxes that hold one curve from its start to where the tracing stopped, in order and without gaps.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub(super) enclosures: Vec<Enclosure>,
    pub(super) end: Cell,
    pub(super) steps: usize,
    pub(super) stop: Stop,
}

impl Chain {
    /// The boxes. Each begins at the arc length at which the one before ends.
    pub fn enclosures(&self) -> &[Enclosure] {
        &self.enclosures
    }

    /// The arc length that the boxes cover.
    pub fn length(&self) -> f64 {
        self.enclosures.last().map_or(0.0, |last| last.arc_length[1])
    }

    /// Holds the four parameters at that length. Its width is the error that the integration has gathered.
    pub fn end(&self) -> [Interval; 4] {
        self.end
    }

    /// The steps of the integrator. Each gives as many boxes as the tolerance needs.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Why it ends.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// Holds the curve over a range of its arc length.
///
/// Parameters do not jump at a seam: they go on beyond the domain, by one period for each lap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    pub(super) arc_length: [f64; 2],
    pub(super) parameters: Cell,
    pub(super) model: [Interval; 3],
}

impl Enclosure {
    /// The range, measured from the start.
    pub fn arc_length(&self) -> [f64; 2] {
        self.arc_length
    }

    /// The box in the first surface's parameters.
    pub fn on_a(&self) -> [Interval; 2] {
        [self.parameters[0], self.parameters[1]]
    }

    /// The box in the second surface's parameters.
    pub fn on_b(&self) -> [Interval; 2] {
        [self.parameters[2], self.parameters[3]]
    }

    /// The box in model space: what the images of the other two have in common.
    pub fn model(&self) -> [Interval; 3] {
        self.model
    }

    /// The longest side of the box in model space.
    pub fn width(&self) -> f64 {
        self.model.iter().map(|side| side.width()).fold(0.0, f64::max)
    }
}

/// Why a chain ends. Its boxes are true in every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The curve has left a surface's domain. The last box reaches just beyond it.
    Boundary,
    /// The curve is proved to be a loop, and the boxes hold all of it.
    Closed,
    /// The curve came back to the starting box, but is not proved to close there.
    Returned,
    /// The equations could not be proved regular any further: branches meet or nearly meet, the kind of contact
    /// changes, or a parametrisation has a pole.
    Singular,
    /// The curve touches or follows a knot line or a boundary, and is not proved to cross it.
    Grazing,
    /// The uncertainty of the position has outgrown the tolerance.
    TooWide,
    /// The surfaces are proved apart here. So the starting box held no point of a curve of its kind.
    Apart,
    /// The length that was asked for has been reached.
    Length,
    /// The limit on steps or on boxes has been reached.
    WorkLimit,
}
