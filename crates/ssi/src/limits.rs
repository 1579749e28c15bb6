//! The lengths that steer the search. None of them takes part in a proof.

use certisect_geometry::Settings;

use crate::steer;

/// The default gap as a fraction of the largest coordinate.
const ROUNDING_GAP: f64 = 1.0 / (1u64 << 46) as f64;

/// The coarsest tolerance that steers anything, as a fraction of the model's size.
const COARSEST: f64 = 1.0 / 4096.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    pub tolerance: f64,
    /// The tolerance of proved arcs, which no crowd makes coarser.
    pub arc_tolerance: f64,
    pub gap: f64,
    /// What rounding the input can cause, whatever gap was asked for.
    pub rounding: f64,
    /// Nothing smaller is subdivided or traced. It is well below both the tolerance and the smallest loop that a
    /// penetration beyond the gap can make.
    pub resolution: f64,
    /// A contact that is shorter is a point. Surfaces that touch to fourth order stay within the gap for less.
    pub point_like: f64,
    /// Arcs this near an ordinary tangency cannot be told apart.
    pub blur: f64,
}

impl Limits {
    /// For surfaces of which the smaller has the diameter `size`.
    pub fn new(settings: &Settings, size: f64) -> Self {
        let (tolerance, gap) = (working_tolerance(settings), settings.gap().max(1e-140));
        let rounding = rounding_gap(settings).min(gap);
        let size = size.min(settings.extent().size()).max(gap);
        let point_like = point_like(gap, size);
        Self {
            tolerance,
            arc_tolerance: tolerance,
            gap,
            rounding,
            resolution: (tolerance.min((gap * size).sqrt()) / 32.0).max(rounding / 4.0),
            point_like,
            blur: (16.0 * (gap * size).sqrt()).min(0.25 * point_like),
        }
    }

    /// Whether the gap is one that a user or a file has set, well above rounding.
    pub fn is_coarse(&self) -> bool {
        self.gap > 64.0 * self.rounding
    }

    /// Surfaces that are not proved to come this near are not reported as in contact.
    pub fn widest_contact(&self) -> f64 {
        self.tolerance.max(self.blur).max(8.0 * self.gap)
    }

    /// The error that a contact is worth being drawn to: the tolerance, or the blur of a tangency if that is more.
    pub fn sharpest(&self) -> f64 {
        self.tolerance.max(self.blur / 16.0)
    }

    /// A length that may be ignored in choosing where to cut.
    pub fn negligible(&self) -> f64 {
        self.tolerance / 64.0
    }

    /// Points this near are one place, and nothing is drawn between them.
    pub fn one_place(&self) -> f64 {
        self.tolerance / 8.0
    }

    /// A contact that a chart's error makes wider than this is worth a sharper chart.
    pub fn widest_blur(&self) -> f64 {
        self.tolerance / 6.0
    }

    /// A ball this large leaves most of the tolerance to the curve that takes it in.
    pub fn bead(&self) -> f64 {
        self.tolerance / 4.0
    }

    /// A cell this small is handed over as it is, to become part of a contact.
    pub fn speck(&self) -> f64 {
        4.0 * self.resolution
    }

    /// The limits once there are `count` specks, tiles or cells in one place. Such a crowd is the blur of a tangency, which
    /// a finer tolerance does not sharpen.
    pub fn among(self, count: usize) -> Self {
        if count <= steer::SPECK_CROWD {
            return self;
        }
        let tolerance = self.sharpest();
        Self { tolerance, resolution: self.resolution.max(tolerance.min(self.blur / 16.0) / 32.0), ..self }
    }
}

pub(crate) fn point_like(gap: f64, size: f64) -> f64 {
    size * (4.0 * (gap / size).sqrt().sqrt()).min(0.05)
}

/// The tolerance, unless that is so coarse that joining by it would merge features which the shapes really have.
pub(crate) fn working_tolerance(settings: &Settings) -> f64 {
    let coarsest =
        (COARSEST * settings.extent().size()).max(16.0 * settings.gap()).max(4096.0 * rounding_gap(settings));
    settings.tolerance().min(coarsest)
}

/// The radius about a pole within which a surface is not searched for self-intersections.
pub(crate) fn pole_radius(limits: &Limits) -> f64 {
    limits.arc_tolerance.max(8.0 * limits.gap)
}

/// A self-intersection whose two places are joined by a shorter loop of the surface is not searched for.
pub(crate) fn shortest_loop(limits: &Limits) -> f64 {
    pole_radius(limits).max(4.0 * limits.rounding / ROUNDING_GAP.sqrt())
}

/// The length below which rounding alone can make up a contact curve beside a tangency.
pub(crate) fn crumb_length(settings: &Settings) -> f64 {
    let size = settings.extent().size();
    (8.0 * (rounding_gap(settings) * size).sqrt()).min(1e-4 * size)
}

pub(crate) fn rounding_gap(settings: &Settings) -> f64 {
    (ROUNDING_GAP * settings.extent().largest_coordinate()).max(1e-140)
}

/// The widest weld that leaves the tolerance to the fit.
pub(crate) fn widest_weld(settings: &Settings) -> f64 {
    (settings.tolerance() / 16.0).max(seam_gap(settings))
}

/// How far apart two edges may be and still be welded.
pub(crate) fn seam_gap(settings: &Settings) -> f64 {
    settings.gap().min(settings.tolerance() / 16.0).max(rounding_gap(settings).min(settings.gap()))
}

/// Where a cell is cut. Symmetric input puts curves on midlines, and never here.
pub(crate) const CUT: f64 = 0.4871;
