//! A face or another shape, with what is worked out about it once for all its pairs.

use std::sync::OnceLock;

use certisect_geometry::{Bounds, Elementary, ElementaryKind, Frame, Shape, Surface};
use certisect_interval::counted::Bound;
use certisect_space::vector::distance;
use certisect_ssi::likeness;

use crate::build;

use crate::proof::patchwork::Patchwork;
use crate::proof::surface::{restricted, top_speed};
use crate::proof::trim::Trim;
use crate::steer::INNER_MARGIN;

/// One side of a pair: a face, or any other shape.
#[derive(Debug)]
pub(crate) struct Member {
    pub shape: Shape,
    /// Present for every surface with parameters.
    pub trim: Option<Trim>,
    pub bounds: Option<Bounds>,
    inner_surface: OnceLock<Option<Surface>>,
    likeness: OnceLock<Option<Elementary>>,
    top_speed: OnceLock<[Bound; 2]>,
    patchwork: OnceLock<Option<Patchwork>>,
    vertices: OnceLock<Vec<[f64; 3]>>,
}

impl Member {
    pub fn new(shape: Shape, trim: Option<Trim>) -> Self {
        Self {
            bounds: shape.bounds(),
            shape,
            trim,
            inner_surface: OnceLock::new(),
            likeness: OnceLock::new(),
            top_speed: OnceLock::new(),
            patchwork: OnceLock::new(),
            vertices: OnceLock::new(),
        }
    }

    pub fn whole(shape: Shape) -> Self {
        let trim = if let Shape::Surface(surface) = &shape { build::untrimmed(surface) } else { None };
        Self::new(shape, trim)
    }

    pub fn surface(&self) -> Option<&Surface> {
        if let Shape::Surface(surface) = &self.shape { Some(surface) } else { None }
    }

    /// An elementary surface with less margin round the face, or else the surface itself.
    pub fn inner_surface(&self) -> Option<&Surface> {
        let inner = self.inner_surface.get_or_init(|| match (self.surface()?, &self.trim) {
            (surface @ Surface::Elementary(own), Some(trim)) if !trim.is_whole => {
                let inner = trim.inner_domain(INNER_MARGIN);
                restricted(surface, [0, 1].map(|k| if own.is_full_turn(k) { trim.domain[k] } else { inner[k] })).ok()
            }
            _ => None,
        });
        inner.as_ref().or(self.surface())
    }

    pub fn plane(&self) -> Option<&Frame> {
        match self.surface()? {
            Surface::Elementary(plane) if plane.kind() == ElementaryKind::Plane => Some(plane.frame()),
            _ => None,
        }
    }

    /// The elementary surface that it is, or seems to be a part of.
    pub fn likeness(&self) -> Option<&Elementary> {
        match self.surface()? {
            Surface::Elementary(own) => Some(own),
            other => self.likeness.get_or_init(|| likeness(other)).as_ref(),
        }
    }

    pub fn patchwork(&self) -> Option<&Patchwork> {
        self.patchwork.get_or_init(|| Patchwork::new(self.surface()?)).as_ref()
    }

    /// The points at which the edges start, in increasing order of x.
    fn vertices(&self) -> &[[f64; 3]] {
        self.vertices.get_or_init(|| {
            let Some((surface, trim)) = self.surface().zip(self.trim.as_ref()) else { return Vec::new() };
            let starts = trim.pieces.iter().filter(|piece| piece.corner).map(|piece| piece.cubic.start());
            let mut vertices: Vec<_> = starts.filter_map(|at| surface.point_at(trim.nearest_on_domain(at))).collect();
            vertices.sort_by(|a, b| a[0].total_cmp(&b[0]));
            vertices
        })
    }

    /// A guess at whether the faces have a vertex in common.
    pub fn adjoins(&self, other: &Self, reach: f64) -> bool {
        let others = other.vertices();
        self.vertices().iter().any(|&vertex| {
            let from = others.partition_point(|other| other[0] < vertex[0] - reach);
            let mut near = others[from..].iter().take_while(|other| other[0] <= vertex[0] + reach);
            near.any(|&other| distance(vertex, other) <= reach)
        })
    }

    pub fn is_whole(&self) -> bool {
        self.trim.as_ref().is_none_or(|trim| trim.is_whole)
    }

    pub fn slack(&self) -> f64 {
        self.trim.as_ref().map_or(0.0, |trim| trim.slack)
    }

    /// A proved bound on how far a point of the shape moves when its parameters change by at most `steps`.
    pub fn drift(&self, steps: [Bound; 2]) -> Bound {
        let speeds = self.top_speed.get_or_init(|| self.surface().map_or([Bound::INFINITE; 2], top_speed));
        speeds[0] * steps[0].get() + speeds[1] * steps[1].get()
    }
}
