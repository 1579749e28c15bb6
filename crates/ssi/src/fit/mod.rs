//! From chains and strands to splines with proved error bounds: cut at knots, clip to the domain, fit and certify.

mod arc;
pub(crate) mod bridge;
mod chain;
mod grazes;
mod legs;
pub(crate) mod pacer;
mod strand;
mod taper;

use certisect_geometry::Settings;

use crate::limits::Limits;
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;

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
