//! Points and rays against a solid.

use certisect_geometry::{Bounds, Options, limits};
use certisect_interval::Interval;
use certisect_space::vector::{add, distance, norm, scale, unit};

use crate::error::SolidError;
use crate::guess::direction::{across, scattered};
use crate::proof::allowance::{ROUNDING, length, magnitude};
use crate::proof::clearance::clearance;
use crate::proof::ray::{cast, is_inside};
use crate::solid::Solid;
use crate::steer::{RAYS, REPLACEMENT_STEP};

/// Where a point is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// Inside, and further than the gap from the boundary.
    Inside,
    /// Outside, and further than the gap from the boundary.
    Outside,
    /// At the boundary.
    #[non_exhaustive]
    Boundary {
        /// A proved bound on the distance from it. It is about the gap or less, unless slits are wider than that.
        within: f64,
    },
    /// Nothing was proved, as happens beside a singular point of a surface.
    Unresolved,
}

/// Where a ray passes through a face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    face: usize,
    parameters: [f64; 2],
    distance: Interval,
    is_entering: Option<bool>,
}

impl Hit {
    /// The index of the face in the solid.
    pub fn face(&self) -> usize {
        self.face
    }

    /// About where on the face's surface.
    pub fn parameters(&self) -> [f64; 2] {
        self.parameters
    }

    /// Encloses the distance along the ray. It holds zero if the ray may start on the face.
    pub fn distance(&self) -> Interval {
        self.distance
    }

    /// Whether the ray goes into the material. None if the face's shell is too thin to tell.
    pub fn is_entering(&self) -> Option<bool> {
        self.is_entering
    }
}

/// All the hits of one ray.
#[derive(Clone, Debug, PartialEq)]
pub struct Cast {
    origin: [f64; 3],
    offset: f64,
    hits: Vec<Hit>,
}

impl Cast {
    /// The hits, nearest first. The ray is proved to meet the boundary nowhere else.
    pub fn hits(&self) -> &[Hit] {
        &self.hits
    }

    /// The origin of the ray that was cast.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// How far to the side that is from the given origin: zero, unless the given ray grazed.
    pub fn offset(&self) -> f64 {
        self.offset
    }
}

fn checked(vector: [f64; 3], name: &'static str) -> Result<[f64; 3], SolidError> {
    let is_valid = vector.iter().all(|x| x.abs() <= limits::MAGNITUDE);
    is_valid
        .then_some(vector)
        .ok_or(SolidError::Argument { name, wanted: "finite, and within the limits of coordinates" })
}

impl Solid {
    /// Whether a point is inside, outside, or within the gap of the boundary.
    ///
    /// The gap defaults to the accuracy that is stated for the faces.
    ///
    /// # Errors
    ///
    /// The point is not finite, or an option is out of range.
    pub fn locate(&self, point: impl Into<[f64; 3]>, options: &Options) -> Result<Location, SolidError> {
        let (point, boundary) = (checked(point.into(), "point")?, &self.0.part.boundary);
        let gap = options.clone().or_gap(self.0.part.accuracy).resolve_within(self.bounds())?.gap();
        let (local, room) = (self.0.frame.to_local(point), self.0.rounding() + ROUNDING * magnitude(&point));
        let near = clearance(boundary, local, gap + room);
        if near.lower > gap + room
            && let Some(is_inside) = is_inside(boundary, local, room)
        {
            return Ok(if is_inside { Location::Inside } else { Location::Outside });
        }
        // Beside a slit no ray may start clear, though the point is beyond the gap.
        let limit = 2.0 * (gap + room) + 8.0 * (boundary.slit + room);
        let within = near.nearest.or_else(|| clearance(boundary, local, limit).nearest).map(|(skin, foot)| {
            length([distance(local, foot.position), 0.0, 0.0]) + boundary.distance_to_face(skin, &foot) + room
        });
        Ok(within
            .filter(|&within| within <= 2.0 * limit)
            .map_or(Location::Unresolved, |within| Location::Boundary { within }))
    }

    /// Finds every point at which the ray from `origin` along `direction` passes through the boundary.
    ///
    /// A ray that touches a face, or passes through an edge, a seam or a knot line, is replaced by a parallel one a little to
    /// the side: a few slits away, or as many times that as it takes. [`Cast::offset`] tells.
    ///
    /// # Errors
    ///
    /// The origin or the direction is not finite, the direction is zero, or no ray nearby is clear.
    pub fn cast(&self, origin: impl Into<[f64; 3]>, direction: impl Into<[f64; 3]>) -> Result<Cast, SolidError> {
        let (given, direction) = (checked(origin.into(), "origin")?, unit(checked(direction.into(), "direction")?));
        if !norm(direction).is_finite() {
            return Err(SolidError::Argument { name: "direction", wanted: "other than zero" });
        }
        let (part, room) = (&self.0.part, self.0.rounding() + ROUNDING * magnitude(&given));
        let (sides, longest) = (across(direction), Bounds::new(part.boundary.tight_bounds()).size() / 100.0);
        let offsets =
            std::iter::successors(Some(8.0 * room + part.boundary.slit), |offset| Some(offset * REPLACEMENT_STEP));
        for (index, offset) in [0.0].into_iter().chain(offsets.map(|offset| offset.min(longest))).take(RAYS).enumerate()
        {
            let [x, y] = unit([scattered(index)[0], scattered(index)[1]]);
            let origin = add(given, scale(add(scale(sides[0], x), scale(sides[1], y)), offset));
            let Some(crossings) =
                cast(&part.boundary, self.0.frame.to_local(origin), self.0.direction_to_part(direction), room)
            else {
                continue;
            };
            let hit = |crossing: &crate::proof::ray::Crossing| {
                let is_entering = part.is_entering(crossing);
                Hit { face: crossing.skin, parameters: crossing.at, distance: crossing.distance, is_entering }
            };
            let mut hits: Vec<Hit> = crossings.iter().map(hit).collect();
            hits.sort_by(|a, b| a.distance.mid().total_cmp(&b.distance.mid()));
            return Ok(Cast { origin, offset, hits });
        }
        Err(SolidError::Grazing)
    }
}
