//! Shapes whose coordinates are expressions in their parameters.

use crate::error::{Cause, Error, check_range, in_method};
use crate::{Bounds, limits};
use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;
use std::array::from_fn;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A curve of your own. It is traced once into expressions, on which all proofs then work.
///
/// ```
/// use certisect_geometry::{Expr, ParametricCurve, ProceduralCurve};
///
/// struct Helix { pitch: f64 }
///
/// impl ProceduralCurve for Helix {
///     fn domain(&self) -> [f64; 2] { [0.0, 20.0] }
///     fn position(&self, t: Expr) -> [Expr; 3] { [t.cos(), t.sin(), t * self.pitch] }
/// }
///
/// let helix = ParametricCurve::from_procedure(&Helix { pitch: 0.5 })?;
/// assert_eq!(helix.point_at(0.0), [1.0, 0.0, 0.0]);
/// # Ok::<(), certisect_geometry::Error>(())
/// ```
pub trait ProceduralCurve {
    /// The range of the parameter.
    fn domain(&self) -> [f64; 2];
    /// The coordinates at `t`.
    fn position(&self, t: Expr) -> [Expr; 3];
}

/// A surface of your own. It is traced once into expressions, like a [`ProceduralCurve`].
pub trait ProceduralSurface {
    /// The ranges of u and v.
    fn domain(&self) -> [[f64; 2]; 2];
    /// The coordinates at (u, v).
    fn position(&self, u: Expr, v: Expr) -> [Expr; 3];
}

/// A curve whose coordinates are expressions in t (variable 0).
#[derive(Clone, Debug)]
pub struct ParametricCurve(Arc<Map<1>>);

impl ParametricCurve {
    /// The curve with these x, y and z over a range of t.
    pub fn new(coordinates: [Expr; 3], domain: [f64; 2]) -> Result<Self, Error> {
        in_method("ParametricCurve::new", || {
            check_range(domain, "domain")?;
            Map::new(coordinates, [domain]).map(Self)
        })
    }

    /// The curve that a procedure describes.
    pub fn from_procedure(curve: &(impl ProceduralCurve + ?Sized)) -> Result<Self, Error> {
        in_method("ParametricCurve::from_procedure", || Self::new(curve.position(Expr::variable(0)), curve.domain()))
    }

    /// The expressions for x, y and z.
    pub fn coordinates(&self) -> &[Expr; 3] {
        &self.0.coordinates
    }

    /// The range of t.
    pub fn domain(&self) -> [f64; 2] {
        self.0.domain[0]
    }

    /// A box that is proved to hold the curve.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The point at `t`, rounded.
    pub fn point_at(&self, t: f64) -> [f64; 3] {
        evaluate(&self.0.values, &[t])
    }

    /// The point at `t` and the first derivative there, rounded.
    pub fn derivative_at(&self, t: f64) -> ([f64; 3], [f64; 3]) {
        (self.point_at(t), self.0.slopes_at([t])[0])
    }

    pub(crate) fn second_derivative_at(&self, t: f64) -> [f64; 3] {
        self.0.bend_at([t], [0, 0])
    }
}

/// A surface whose coordinates are expressions in u and v (variables 0 and 1).
#[derive(Clone, Debug)]
pub struct ParametricSurface(Arc<Map<2>>);

impl ParametricSurface {
    /// The surface with these x, y and z over ranges of u and v.
    pub fn new(coordinates: [Expr; 3], domain: [[f64; 2]; 2]) -> Result<Self, Error> {
        in_method("ParametricSurface::new", || {
            check_range(domain[0], "domain[0]")?;
            check_range(domain[1], "domain[1]")?;
            Map::new(coordinates, domain).map(Self)
        })
    }

    /// The surface that a procedure describes.
    pub fn from_procedure(surface: &(impl ProceduralSurface + ?Sized)) -> Result<Self, Error> {
        in_method("ParametricSurface::from_procedure", || {
            Self::new(surface.position(Expr::variable(0), Expr::variable(1)), surface.domain())
        })
    }

    /// The expressions for x, y and z.
    pub fn coordinates(&self) -> &[Expr; 3] {
        &self.0.coordinates
    }

    /// The ranges of u and v.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.0.domain
    }

    /// A box that is proved to hold the surface.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// The point at (u, v), rounded.
    pub fn point_at(&self, at: [f64; 2]) -> [f64; 3] {
        evaluate(&self.0.values, &at)
    }

    /// The point at (u, v) and the derivatives by u and v there, rounded.
    pub fn derivatives_at(&self, at: [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]) {
        (self.point_at(at), self.0.slopes_at(at))
    }

    pub(crate) fn second_derivative_at(&self, at: [f64; 2], variables: [usize; 2]) -> [f64; 3] {
        self.0.bend_at(at, variables)
    }
}

/// A bounded map from `N` parameters to model space.
struct Map<const N: usize> {
    coordinates: [Expr; 3],
    domain: [[f64; 2]; N],
    bounds: Bounds,
    values: Tape,
    slopes: OnceLock<[Tape; N]>,
    /// The second derivatives, by the sum of their two variables.
    bends: [OnceLock<Tape>; 3],
}

impl<const N: usize> fmt::Debug for Map<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Map").field("coordinates", &self.coordinates).field("domain", &self.domain).finish()
    }
}

const NAMES: [&str; 3] = ["x", "y", "z"];

impl<const N: usize> Map<N> {
    fn new(coordinates: [Expr; 3], domain: [[f64; 2]; N]) -> Result<Arc<Self>, Error> {
        (0..3).try_for_each(|k| check_variables(&coordinates[k], N, NAMES[k]))?;
        let values = Tape::new(&coordinates);
        let bounds = enclose(&values, domain)?;
        Ok(Arc::new(Self { coordinates, domain, bounds, values, slopes: OnceLock::new(), bends: Default::default() }))
    }

    fn slopes_at(&self, at: [f64; N]) -> [[f64; 3]; N] {
        let tapes =
            self.slopes.get_or_init(|| from_fn(|i| Tape::new(&self.coordinates.each_ref().map(|c| c.derivative(i)))));
        tapes.each_ref().map(|tape| evaluate(tape, &at))
    }

    fn bend_at(&self, at: [f64; N], variables @ [a, b]: [usize; 2]) -> [f64; 3] {
        evaluate(self.bends[a + b].get_or_init(|| second_derivative(&self.coordinates, variables)), &at)
    }
}

pub(crate) fn second_derivative(coordinates: &[Expr; 3], [a, b]: [usize; 2]) -> Tape {
    Tape::new(&coordinates.each_ref().map(|coordinate| coordinate.derivative(a).derivative(b)))
}

pub(crate) fn evaluate(tape: &Tape, at: &[f64]) -> [f64; 3] {
    let mut position = [0.0; 3];
    tape.evaluate(at, &mut Vec::new(), &mut position);
    position
}

/// The hull of interval values over a partition of the domain, refined where a value has no bound.
fn enclose<const N: usize>(tape: &Tape, domain: [[f64; 2]; N]) -> Result<Bounds, Error> {
    const FIRST_DEPTH: usize = 6;
    const HALVINGS: usize = 60;
    const BUDGET: usize = 20_000;
    let unbounded = |k: usize| Error::new(NAMES[k], Cause::UnboundedExpression);
    let (mut hull, mut scratch, mut undefined) = (None::<Bounds>, Vec::new(), 0);
    let (mut cells, mut visited) = (vec![(domain.map(|[lo, hi]| Interval::new(lo, hi)), 0)], 0);
    while let Some((cell, depth)) = cells.pop() {
        visited += 1;
        if depth >= FIRST_DEPTH {
            let mut sides = [Interval::ZERO; 3];
            tape.evaluate(&cell, &mut scratch, &mut sides);
            if let Some(k) = sides.iter().position(|side| side.is_empty()) {
                undefined = k;
                continue;
            }
            match sides.iter().position(|side| side.mag() > limits::MAGNITUDE) {
                Some(k) if visited > BUDGET || depth > HALVINGS * N => return Err(unbounded(k)),
                Some(_) => {}
                None => {
                    let bounds = Bounds::from_intervals(sides);
                    hull = Some(hull.map_or(bounds, |hull| hull.hull(bounds)));
                    continue;
                }
            }
        }
        let side = cell[depth % N];
        for half in [Interval::new(side.lo(), side.mid()), Interval::new(side.mid(), side.hi())] {
            cells.push((from_fn(|i| if i == depth % N { half } else { cell[i] }), depth + 1));
        }
    }
    hull.ok_or_else(|| unbounded(undefined))
}

pub(crate) fn check_variables(expression: &Expr, allowed: usize, place: &str) -> Result<(), Error> {
    if expression.variable_count() <= allowed { Ok(()) } else { Err(Error::new(place, Cause::Variables(allowed))) }
}
