//! Seeded cases of each kind.

mod dice;
mod equations;
mod mixed;
mod nets;
mod planted;
mod splines;

use super::case::Case;
use crate::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, clap::ValueEnum)]
pub enum Kind {
    /// Two random NURBS surfaces
    Generic,
    /// The same, scaled by 1e-9 to 1e9 and moved far from the origin
    Scaled,
    /// The same, with collapsed edges and doubled rows of control points
    Repeated,
    /// One loop, as small as 1e-5 of the model
    Loop,
    /// Sheets that miss each other by as little as 1e-11
    NearMiss,
    /// An isolated tangency
    Touch,
    /// A curve of tangency
    Tangent,
    /// Four arcs at a branch point
    Branch,
    /// A random curve and a random surface
    CurveSurface,
    /// Two random curves of a plane
    CurveCurve,
    /// Two surfaces of any kind; from here on, half of the cases are in exact positions
    AnySurfaces,
    /// A curve and a surface of any kind
    AnyCurveSurface,
    /// Two curves of any kind, mostly of a plane
    AnyCurves,
    /// A point and any shape
    AnyPoint,
    /// A curve with itself
    SelfCurve,
    /// A surface with itself
    SelfSurface,
    /// The distance between any two shapes
    Distance,
}

pub fn case(kind: Kind, random: &mut Random) -> Case {
    if kind < Kind::AnySurfaces { splines::case(kind, random) } else { mixed::case(kind, random) }
}
