//! Intersect curves and surfaces, and prove the answer.
//!
//! [`intersect`] takes any two shapes or lists of shapes, in either order. Every point of the true intersection lies
//! within the error bound of something in the result, or in a box that is marked as unresolved. An empty result
//! proves that the shapes are disjoint.
//!
//! ```
//! use certisect::{Elementary, Frame, Options, intersect};
//!
//! let pipe = Elementary::cylinder(Frame::default(), 1.0, [-2.0, 2.0])?;
//! let drill = Elementary::cylinder(Frame::new([0.0, 0.0, 0.0], [1.0, 0.0, 0.0])?, 0.5, [-2.0, 2.0])?;
//!
//! let result = intersect(&pipe, &drill, &Options::new().tolerance(1e-6))?;
//! assert!(result.is_complete() && result.curves().len() == 2);
//! for curve in result.curves() {
//!     assert!(curve.is_closed() && curve.error_bound() <= 1e-6);
//!     println!("{}, {} long", curve.guarantee(), curve.length());
//! }
//! # Ok::<(), certisect::Error>(())
//! ```
//!
//! [`self_intersect`], [`distance`], [`trace`] and [`solve::solve`] are the other entry points. Each layer below them is
//! re-exported as a module, such as [`interval`] and [`brep`]. [`solid`] has volumes, containment and clash checks, and
//! [`boolean`] unites, subtracts and splits solids.
//!
//! # Features
//!
//! - `io` (off by default): `certisect::io` reads JSON, STEP, IGES and BPT, and writes JSON, STEP, OBJ, SVG,
//!   DXF, CSV, GLB and STL.
//! - `serde`: shapes are read and written, and results are written, in the layout of the JSON format.
//! - `nalgebra`: conversions for [`Point`] and [`Transform`].
//! - `kurbo`: conversions between [`NurbsCurve`] and kurbo's curves.
//!
//! The command-line program is the package `certisect-cli`.

mod distance;
mod merge;
mod pairs;
mod prepared;
mod shapes;
pub mod solve;
mod trace;

pub use certisect_bernstein as bernstein;
pub use certisect_boolean as boolean;
pub use certisect_brep as brep;
pub use certisect_expr as expr;
pub use certisect_geometry::{
    Bounds, Cancellation, Cause, Curve, CurveKind, Elementary, ElementaryKind, Error, Expr, Form, Frame, Guarantee,
    ImplicitCurve, ImplicitSurface, Intersection, IntersectionCurve, IntersectionPoint, KnotVector, Method, NurbsCurve,
    NurbsSurface, OffsetCurve, OffsetSurface, Options, Overlap, ParametricCurve, ParametricSurface, Point, PointKind,
    ProceduralCurve, ProceduralSurface, Reason, Sample, Segment, Settings, Shape, Surface, Transform, Unresolved,
    limits,
};
pub use certisect_incidence::{
    BigRational, CharacteristicPoints, ClosestPoint, Distance, Implicitization, ImplicitizationError,
    characteristic_points,
};
pub use certisect_interval as interval;
#[cfg(feature = "io")]
pub use certisect_io as io;
pub use certisect_ode_validated as ode_validated;
pub use certisect_solid as solid;
pub use certisect_solver_ipp as solver_ipp;
pub use certisect_solver_newton as solver_newton;
#[doc(hidden)]
pub use certisect_space::vector;
pub use certisect_ssi::{bernstein_curves, ode};
pub use distance::distance;
pub use pairs::{intersect, self_intersect};
pub use prepared::Prepared;
pub use shapes::Shapes;
pub use trace::{Trace, trace};

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
