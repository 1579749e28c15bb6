//! A surface with the region of it that belongs to a model.

use std::sync::{Arc, OnceLock};

use certisect_geometry::known::KnownKind;
use certisect_geometry::vector::distance;
use certisect_geometry::{Bounds, NurbsSurface, Shape, Surface};
use certisect_interval::Interval;

use crate::patchwork::Patchwork;
use crate::trim::Trim;
use crate::{FaceError, Outline, build};

/// A named part of a surface. Clones are cheap.
#[derive(Debug, Clone)]
pub struct Face {
    name: String,
    surface: Surface,
    pub(crate) accuracy: f64,
    pub(crate) member: Arc<Member>,
}

impl Face {
    /// All of a surface.
    pub fn new(name: impl Into<String>, surface: Surface) -> Self {
        Self { name: name.into(), accuracy: 0.0, member: Arc::new(Member::whole(surface.clone().into())), surface }
    }

    /// The part of `surface` within `outline`. An elementary surface is taken whole, whatever its domain.
    ///
    /// # Errors
    ///
    /// The boundaries are open, far from the surface, or enclose no bounded region of it.
    pub fn trimmed(name: impl Into<String>, surface: Surface, outline: &Outline) -> Result<Self, FaceError> {
        let (surface, trim) = build::trimmed(&surface, outline)?;
        let member = Arc::new(Member::new(surface.clone().into(), Some(trim)));
        Ok(Self { name: name.into(), surface, accuracy: outline.accuracy, member })
    }

    /// The name. A reader makes it from the entity's id, after the instances of an assembly that lead to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The surface, cut down to a little more than the face. Results are in its parameters.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// A box that is proved to hold the face; none if it is unbounded.
    pub fn bounds(&self) -> Option<Bounds> {
        self.member.bounds
    }

    /// Whether some of [`Self::surface`] is not part of the face.
    pub fn is_trimmed(&self) -> bool {
        !self.member.is_whole()
    }

    /// The largest distance found between the given edges and the surface, or between one edge and the next.
    /// It is measured at sample points, and is not a proved bound.
    pub fn edge_error(&self) -> f64 {
        self.member.slack()
    }

    /// Whether the point with these parameters belongs to the face. On the boundary either answer is possible.
    pub fn contains(&self, parameters: [f64; 2]) -> bool {
        self.member.trim.as_ref().is_some_and(|trim| {
            (0..2).all(|k| (trim.domain[k][0]..=trim.domain[k][1]).contains(&parameters[k]))
                && trim.contains(parameters)
        })
    }

    /// How many pieces the boundary is made of.
    #[doc(hidden)]
    pub fn boundary_size(&self) -> usize {
        self.member.trim.as_ref().map_or(0, |trim| trim.pieces.len())
    }
}

/// One side of a pair: a face, or any other shape.
#[derive(Debug)]
pub(crate) struct Member {
    pub shape: Shape,
    /// Present for every surface with parameters.
    pub trim: Option<Trim>,
    pub bounds: Option<Bounds>,
    top_speed: OnceLock<[f64; 2]>,
    patchwork: OnceLock<Option<Patchwork>>,
    vertices: OnceLock<Vec<[f64; 3]>>,
}

impl Member {
    fn new(shape: Shape, trim: Option<Trim>) -> Self {
        Self {
            bounds: shape.bounds(),
            shape,
            trim,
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
    pub fn drift(&self, steps: [f64; 2]) -> Interval {
        let speeds = self.top_speed.get_or_init(|| self.surface().map_or([f64::INFINITY; 2], top_speed));
        (0..2).map(|k| Interval::new(0.0, speeds[k]) * steps[k]).fold(Interval::ZERO, |sum, term| sum + term)
    }
}

/// Upper bounds on the lengths of both partial derivatives. See "Cutting" in docs/proofs/brep.md.
fn top_speed(surface: &Surface) -> [f64; 2] {
    let Surface::Elementary(elementary) = surface else {
        return if let Surface::Nurbs(nurbs) = surface { spline_speed(nurbs) } else { [f64::INFINITY; 2] };
    };
    let heights = elementary.domain().map_or(Interval::ENTIRE, |[_, [low, high]]| Interval::new(low, high));
    match elementary.known() {
        KnownKind::Plane => [1.0; 2],
        KnownKind::Cylinder { radius } => [radius, 1.0],
        KnownKind::Sphere { radius } => [radius; 2],
        KnownKind::Torus { major_radius, minor_radius } => {
            [(Interval::point(major_radius) + minor_radius).hi(), minor_radius]
        }
        KnownKind::Cone { radius, half_angle } => {
            let slope = Interval::point(half_angle).tan();
            [(heights * slope + radius).mag(), (slope.abs() + 1.0).hi()]
        }
    }
}

fn spline_speed(surface: &NurbsSurface) -> [f64; 2] {
    let diameter =
        surface.bounds().ranges().iter().fold(Interval::ZERO, |sum, &[low, high]| sum + (Interval::point(high) - low));
    let weights = surface.weights().unwrap_or(&[1.0]).iter().map(|&weight| Interval::point(weight));
    let weights = weights.fold(Interval::EMPTY, Interval::hull);
    [0, 1].map(|axis| {
        let (degree, knots) = (surface.degree()[axis], surface.knots(axis));
        let supports = knots[1..knots.len() - 1].windows(degree + 1).filter(|window| window[0] < window[degree]);
        let narrowest =
            supports.map(|window| (Interval::point(window[degree]) - window[0]).lo()).fold(f64::MAX, f64::min);
        (diameter * weights.hi() / weights.lo() * (2 * degree) as f64 / narrowest).hi()
    })
}

#[cfg(test)]
mod tests {
    use certisect_geometry::vector::norm;
    use certisect_geometry::{Elementary, Frame};

    use super::*;

    #[test]
    fn no_derivative_exceeds_the_top_speed() {
        let net = [vec![[0.0; 3], [0.0, 1.0, 0.0]], vec![[1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]];
        let knots = [vec![0.0, 0.0, 0.01, 0.01], vec![0.0, 0.0, 1.0, 1.0]];
        let skewed = NurbsSurface::from_flat([1, 1], knots, [2, 2], net.concat(), Some(vec![1.0, 1.0, 50.0, 50.0]));
        let surfaces: [Surface; 3] = [
            skewed.unwrap().into(),
            Elementary::cone(Frame::default(), 1.0, 1.2, [0.0, 3.0]).unwrap().into(),
            Elementary::torus(Frame::default(), 3.0, 2.0).unwrap().into(),
        ];
        for surface in surfaces {
            let [u, v] = surface.domain().unwrap();
            for at in [[u[0], v[0]], [u[0], v[1]], [u[1], v[1]]] {
                let slopes = surface.derivatives_at(at).unwrap().1;
                assert!((0..2).all(|k| norm(slopes[k]) <= top_speed(&surface)[k] * (1.0 + 1e-12)), "{surface:?}");
            }
        }
    }
}
