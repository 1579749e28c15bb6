//! Shapes, options and results for certified intersection.
//!
//! Constructors check their input, so a shape that exists is valid. Points are plain `[f64; 3]`, which convert to and
//! from nalgebra's. Evaluation is rounded; bounding boxes are proved.
//!
//! ```
//! use certisect_geometry::{NurbsSurface, Options, Shape};
//!
//! let net = vec![vec![[0.0, 0.0, 0.0], [0.0, 2.0, 0.0]], vec![[2.0, 0.0, 0.0], [2.0, 2.0, 1.0]]];
//! let saddle = NurbsSurface::bezier(net, None)?;
//! assert_eq!(saddle.point_at([0.5, 0.5]), [1.0, 1.0, 0.25]);
//!
//! let shapes = [Shape::from(saddle)];
//! assert_eq!(Options::new().resolve(&shapes, &shapes)?.tolerance(), 2e-6);
//! # Ok::<(), certisect_geometry::Error>(())
//! ```
//!
//! The features `serde`, `nalgebra` and `kurbo` add support for those crates.

#[doc(hidden)]
pub mod analytic;
mod bounds;
mod construct;
mod derivatives;
mod elementary;
mod error;
mod flatten;
mod form;
mod frame;
mod implicit;
mod interop;
mod knot_vector;
mod knots;
#[doc(hidden)]
pub mod known;
pub mod limits;
mod memory;
mod nurbs_curve;
mod nurbs_surface;
mod options;
mod parametric;
mod results;
mod settings;
mod shape;
mod subdivide;
mod transform;
mod transformed;
mod unbounded;

pub use bounds::Bounds;
pub use certisect_expr::Expr;
pub use elementary::{Elementary, ElementaryKind};
pub use error::{Cause, Error};
pub use form::Form;
pub use frame::Frame;
pub use implicit::{ImplicitCurve, ImplicitSurface};
pub use knot_vector::KnotVector;
#[doc(hidden)]
pub use memory::is_available;
pub use nurbs_curve::NurbsCurve;
pub use nurbs_surface::NurbsSurface;
pub use options::Options;
pub use parametric::{ParametricCurve, ParametricSurface, ProceduralCurve, ProceduralSurface};
#[doc(hidden)]
pub use results::parts;
pub use results::{
    CurveKind, Guarantee, Intersection, IntersectionCurve, IntersectionPoint, Overlap, PointKind, Reason, Sample,
    Segment, Unresolved,
};
pub use settings::{Cancellation, Method, Settings};
pub use shape::offset::{OffsetCurve, OffsetSurface};
pub use shape::{Curve, Point, Shape, Surface};
pub use transform::Transform;
