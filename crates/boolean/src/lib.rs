//! Unions, differences and common parts of solids that are right, or say where they are not.
//!
//! Surfaces are intersected with proofs, each piece of a face is classified by a proved ray, and the result is proved to
//! close before it is returned. Whatever fails is an error that names the place, never a wrong solid.
//!
//! ```
//! use certisect_boolean::{cuboid, cylinder, difference};
//! use certisect_geometry::{Frame, Options};
//!
//! let plate = cuboid(Frame::default(), [40.0, 20.0, 5.0])?;
//! let drill = cylinder(Frame::new([10.0, 10.0, 0.0], [0.0, 0.0, 1.0])?, 3.0, 5.0)?;
//! let drilled = difference(&plate, &drill, &Options::new())?;
//!
//! let volume = drilled.solids()[0].measures().volume();
//! assert!((volume.mid() - (4000.0 - 45.0 * std::f64::consts::PI)).abs() < 0.01);
//! assert!(drilled.solids()[0].faces().len() == 7 && drilled.error_bound() < 1e-3);
//! # Ok::<(), certisect_boolean::BooleanError>(())
//! ```
//!
//! [`split`], [`imprint`] and [`trim`] cut without removing anything. `docs/booleans.md` in the repository is the manual.

mod arrangement;
mod bezier;
mod bodies;
mod clip;
mod corners;
mod curve;
mod error;
mod facets;
mod guess;
mod image;
mod input;
mod job;
mod net;
mod operations;
mod outcome;
mod path;
mod plane_loop;
mod primitives;
mod profile;
mod proof;
mod region;
mod section;
mod select;
mod sheet;
mod shell;
mod steer;
mod topology;

pub use error::{BooleanError, Undecided};
pub use operations::{common, difference, imprint, split, trim, union};
pub use outcome::{Origin, Outcome, Piece};
pub use primitives::{cone, cuboid, cylinder, extrusion, revolution, sphere, torus};

/// The edges and loops of a solid, for the writer of STEP files.
#[doc(hidden)]
pub mod inner {
    pub use crate::bezier::Bezier;
    pub use crate::error::unresolved;
    pub use crate::operations::topologies;
    pub use crate::path::{Circle, Path};
    pub use crate::topology::{Facet, Shell, Step, Topology};
}
