//! Starting boxes, and how they are certified.

use std::array::from_fn;

use certisect_expr::Tape;
use certisect_geometry::{CurveKind, IntersectionCurve, Segment};
use certisect_interval::Interval;

use super::equations::guess;
use super::isolate::{Graph, polished};
use super::line::Ends;
use super::{Cell, Error, Tracer};

/// Where on a segment a start is sought. Symmetric input has its knots at simple fractions.
const FRACTIONS: [f64; 4] = [0.4619, 0.6893, 0.2113, 0.9239];

/// A box of the four parameters that holds a point of a curve, and the kind of that curve.
///
/// The first two parameters are the first surface's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Start {
    pub(super) region: Cell,
    pub(super) is_tangential: bool,
    is_certified: bool,
}

impl Start {
    /// A box that you know to hold a point at which the surfaces cross. The chain holds the curve through each one.
    pub fn transversal(region: [Interval; 4]) -> Self {
        Self { region, is_tangential: false, is_certified: false }
    }

    /// A box that you know to hold a point of a curve along which the surfaces are exactly tangent.
    ///
    /// No rounded computation can prove that there is such a curve. If there is none, the parameter boxes still hold
    /// the solutions of the tangential equations, but those need not lie on both surfaces.
    pub fn tangential(region: [Interval; 4]) -> Self {
        Self { region, is_tangential: true, is_certified: false }
    }

    /// The box.
    pub fn region(&self) -> [Interval; 4] {
        self.region
    }

    /// Whether it follows the equations of a tangential curve.
    pub fn is_tangential(&self) -> bool {
        self.is_tangential
    }

    /// Whether the box is proved to hold a point of the intersection, for every choice of interval control points.
    pub fn is_certified(&self) -> bool {
        self.is_certified
    }
}

impl Tracer {
    /// Certifies a point at which the surfaces cross, near a guess of the four parameters.
    ///
    /// A parameter that is exactly at an end of its domain stays there, unless the curve runs along that edge. Other
    /// parameters may come out beyond an edge by the width of the box, on the continuation of the surface.
    ///
    /// # Errors
    ///
    /// If the guess is outside the domains, or no such point can be proved.
    pub fn start_near(&self, parameters: [f64; 4]) -> Result<Start, Error> {
        if let Some(index) = parameters.iter().position(|x| !x.is_finite()) {
            return Err(Error::Start { index });
        }
        let lines = self.lines(&parameters.map(Interval::point))?;
        let piece = from_fn(|k| lines[k].locate(parameters[k]));
        let equations = self.equations(&lines, piece);
        let heading: [f64; 4] = guess(&Tape::new(&equations.transversal), parameters);
        let speeds = equations.speeds(parameters);
        let merit = |k: usize| {
            let on_edge = [lines[k].domain().lo(), lines[k].domain().hi()].contains(&parameters[k]);
            (heading[k] * speeds[k]).abs() * if on_edge { 1e3 } else { 1.0 }
        };
        let mut leads = [0, 1, 2, 3];
        leads.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        let certify = |lead: usize| {
            let root = polished(&equations.residual, parameters, lead)?;
            let graph = Graph::around(&equations.residual, &root.map(Interval::point), lead)?;
            let region = graph.point_at(root[lead])?;
            // Beyond a knot, the piece's formula is not the surface.
            let is_exact = lines[lead].ends != Ends::Seam || root[lead] == lines[lead].domain().lo();
            let is_own = |k: usize| (k == lead && is_exact) || lines[k].pieces(region[k]) == Some(piece[k]..=piece[k]);
            (0..4).all(|k| is_own(k) && lines[k].admits(region[k])).then_some(region)
        };
        let region = leads.into_iter().find_map(certify).ok_or(Error::NotCertified)?;
        Ok(Start { region, is_tangential: false, is_certified: true })
    }

    /// A start on a curve that [`intersect`](crate::intersect) or [`self_intersect`](crate::self_intersect) found for
    /// these two surfaces. Those find every curve, so this gives a start on each.
    ///
    /// It is certified if the curve is transversal. On a tangential curve it is a box of about the curve's error bound.
    ///
    /// # Errors
    ///
    /// If no point of the curve can be certified on these surfaces.
    pub fn start_on(&self, curve: &IntersectionCurve) -> Result<Start, Error> {
        let on = |segment: &Segment, fraction: f64| {
            let [lo, hi] = segment.curve().domain();
            let [a, b] = [segment.on_a()?, segment.on_b()?].map(|on| on.point_at(lo + (hi - lo) * fraction));
            Some([a[0], a[1], b[0], b[1]])
        };
        let guesses = FRACTIONS.iter().flat_map(|&at| curve.segments().iter().filter_map(move |part| on(part, at)));
        let mut starts = guesses.map(|parameters| match curve.kind() {
            CurveKind::Transversal => self.start_near(parameters),
            _ => self.tangential_start(parameters, curve.error_bound()),
        });
        starts.find(Result::is_ok).unwrap_or(Err(Error::NotCertified))
    }

    fn tangential_start(&self, parameters: [f64; 4], error: f64) -> Result<Start, Error> {
        let lines = self.lines(&parameters.map(Interval::point))?;
        let speeds = self.equations(&lines, from_fn(|k| lines[k].locate(parameters[k]))).speeds(parameters);
        let radii = speeds.map(|speed| 2.0 * error / speed);
        if !radii.iter().all(|radius| radius.is_finite()) {
            return Err(Error::NotCertified);
        }
        Ok(Start::tangential(from_fn(|k| Interval::around(parameters[k], radii[k]))))
    }
}
