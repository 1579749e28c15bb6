//! The distances by which paths are joined.

use certisect_geometry::{Reason, Settings};

use crate::steer;

/// The distances by which paths are joined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joining<'a> {
    pub tolerance: f64,
    pub gap: f64,
    /// Ends on the boundaries of surfaces are joined within this.
    pub reach: f64,
    /// A contact curve that is shorter, and continues no other, is a point.
    pub crumb: f64,
    /// The default gap.
    pub rounding: f64,
    /// Curves that touch may be within the reach of each other for this long.
    pub touch: f64,
    /// Surfaces that peel apart to third order stay within the gap for this long.
    pub fringe: f64,
    /// Whether each network is known to have no repeats of its own.
    pub are_settled: bool,
    /// Once these are interrupted, what is left is reported as it is.
    pub settings: Option<&'a Settings>,
}

impl<'a> Joining<'a> {
    pub fn interrupted(&self) -> Option<Reason> {
        self.settings?.interrupted()
    }

    /// The tolerance that was asked for, which may be coarser than the one that steers.
    pub fn promised(&self) -> f64 {
        self.settings.map_or(self.tolerance, Settings::tolerance)
    }

    /// [`Self::crumb`] for a contact whose own rounding has left it this gap. A graze is as long as the root of its depth.
    pub fn crumb_at(&self, gap: f64) -> f64 {
        self.crumb * (gap / self.rounding).clamp(1.0, steer::CRUMB_ROUNDINGS).sqrt()
    }

    pub fn goes_on(&self) -> bool {
        self.interrupted().is_none()
    }

    pub fn new(settings: &'a Settings) -> Self {
        let (tolerance, gap) = (crate::limits::working_tolerance(settings), settings.gap());
        // A curve that meets a gap between two edges at a slant has its ends further apart than the gap.
        Self {
            tolerance,
            gap,
            reach: (steer::SLANT * gap).min((steer::MOVE_SHARE * tolerance).max(2.0 * gap)),
            crumb: crate::limits::crumb_length(settings),
            rounding: crate::limits::rounding_gap(settings),
            touch: 0.0,
            are_settled: true,
            fringe: steer::FRINGE * (crate::limits::rounding_gap(settings) * settings.extent().size().powi(2)).cbrt(),
            settings: Some(settings),
        }
    }
}
