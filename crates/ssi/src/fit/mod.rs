//! From chains and strands to splines with proved error bounds: cut at knots, clip to the domain, fit and certify.

mod arc;
pub(crate) mod bridge;
mod chain;
mod legs;
pub(crate) mod pacer;
mod strand;

use certisect_geometry::Settings;

use crate::limits::Limits;
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;

/// The share of the tolerance that the fit of a proved arc may take. The rest is for joining curves.
pub(crate) const PROVED_SHARE: f64 = 0.75;
/// The same for a contact, whose error counts twice when it is found to repeat another.
pub(crate) const CONTACT_SHARE: f64 = 0.125;

pub(crate) struct Fitter<'a> {
    pub system: &'a System<'a>,
    pub limits: Limits,
    pub settings: &'a Settings,
    pub work: Workspace,
}

impl<'a> Fitter<'a> {
    pub fn new(system: &'a System<'a>, limits: Limits, settings: &'a Settings) -> Self {
        Self { system, limits, settings, work: Workspace::default() }
    }
}
