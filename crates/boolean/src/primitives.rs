//! Solids to start from.

use std::f64::consts::{FRAC_PI_2, TAU};

use certisect_brep::{Boundary, Face, Outline};
use certisect_geometry::{Curve, Elementary, ElementaryKind, Frame, NurbsCurve, Surface};
use certisect_solid::Solid;
use certisect_space::vector::{cross, distance, sub};

use crate::bezier::Position;
use crate::error::BooleanError;
use crate::path::{Circle, Path};
use crate::profile::{ROUNDING, segments};

const UP: Position = [0.0, 0.0, 1.0];
/// An angle that lacks less than this share of a turn is one. The slot would be narrower than the default tolerance.
const WHOLE_TURN: f64 = 1e-6;

fn positive(value: f64, name: &'static str) -> Result<f64, BooleanError> {
    let is_valid = value > 0.0 && value.is_finite();
    is_valid.then_some(value).ok_or(BooleanError::Argument { name, wanted: "positive and finite" })
}

fn solid(name: &str, frame: &Frame, surfaces: Vec<Face>) -> Result<Solid, BooleanError> {
    let placed =
        surfaces.into_iter().enumerate().map(|(index, face)| face.renamed(format!("{name}/{index}")).moved(frame));
    Ok(Solid::new(name, &placed.collect::<Result<Vec<_>, _>>()?)?)
}

/// The same for the faces of a profile, all of whose loops but one must be holes.
fn one_solid(name: &str, frame: &Frame, surfaces: Vec<Face>) -> Result<Solid, BooleanError> {
    let is_split = |face: &Face| {
        let is_plane = matches!(face.surface(), Surface::Elementary(own) if own.kind() == ElementaryKind::Plane);
        is_plane
            && face
                .inner()
                .and_then(|inner| inner.holes())
                .is_some_and(|holes| holes.iter().filter(|hole| !**hole).count() > 1)
    };
    let (has_islands, made) = (surfaces.iter().any(is_split), solid(name, frame, surfaces)?);
    let is_one = !has_islands && made.shells().iter().filter(|shell| shell.is_void() != Some(true)).count() == 1;
    is_one
        .then_some(made)
        .ok_or(BooleanError::Argument { name: "profile", wanted: "one outer loop, and holes inside it" })
}

fn whole(kind: ElementaryKind, frame: Frame, domain: [[f64; 2]; 2]) -> Result<Face, BooleanError> {
    Ok(Face::new("", Elementary::new(kind, frame, domain)?.into()))
}

/// The part of a frame's plane z = 0 within some loops.
fn planar(frame: Frame, loops: impl IntoIterator<Item = Vec<NurbsCurve>>) -> Result<Face, BooleanError> {
    let outline = loops.into_iter().map(Boundary::in_space).fold(Outline::new(0.0), Outline::with_boundary);
    Ok(Face::trimmed("", Elementary::new(ElementaryKind::Plane, frame, [[0.0, 1.0]; 2])?.into(), &outline)?)
}

fn level(height: f64) -> Result<Frame, BooleanError> {
    Ok(Frame::with_x_axis([0.0, 0.0, height], UP, [1.0, 0.0, 0.0])?)
}

fn polygon(corners: &[[f64; 2]]) -> Result<Vec<Curve>, BooleanError> {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a != b);
    Ok(sides.map(|(&a, &b)| NurbsCurve::planar_bezier(vec![a, b], None).map(Curve::from)).collect::<Result<_, _>>()?)
}

/// The box from the frame's origin to the corner that has the coordinates `size` in it.
///
/// # Errors
///
/// A measure is not positive, or is beyond the limits of coordinates. So it is for all primitives.
pub fn cuboid(frame: Frame, size: [f64; 3]) -> Result<Solid, BooleanError> {
    let [x, y, z] = size.map(|side| positive(side, "size"));
    let (x, y) = (x?, y?);
    solid("box", &frame, extruded(&[polygon(&[[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]])?], z?)?)
}

/// The cylinder about the frame's axis, from its origin to `height`.
pub fn cylinder(frame: Frame, radius: f64, height: f64) -> Result<Solid, BooleanError> {
    let (radius, height) = (positive(radius, "radius")?, positive(height, "height")?);
    solid(
        "cylinder",
        &frame,
        revolved(&[polygon(&[[0.0, 0.0], [radius, 0.0], [radius, height], [0.0, height]])?], TAU)?,
    )
}

/// The cone about the frame's axis, with the `radii` at its origin and at `height`. One of them may be zero.
pub fn cone(frame: Frame, radii: [f64; 2], height: f64) -> Result<Solid, BooleanError> {
    if !(radii.iter().all(|&radius| radius >= 0.0 && radius.is_finite()) && radii != [0.0; 2]) {
        return Err(BooleanError::Argument { name: "radii", wanted: "finite, not negative, and not both zero" });
    }
    let height = positive(height, "height")?;
    solid(
        "cone",
        &frame,
        revolved(&[polygon(&[[0.0, 0.0], [radii[0], 0.0], [radii[1], height], [0.0, height]])?], TAU)?,
    )
}

/// The ball about the frame's origin.
pub fn sphere(frame: Frame, radius: f64) -> Result<Solid, BooleanError> {
    solid(
        "sphere",
        &frame,
        vec![Face::new("", Elementary::sphere(Frame::default(), positive(radius, "radius")?)?.into())],
    )
}

/// The ring about the frame's axis. The middle of its tube is `major_radius` from that.
pub fn torus(frame: Frame, major_radius: f64, minor_radius: f64) -> Result<Solid, BooleanError> {
    if positive(major_radius, "major_radius")? <= positive(minor_radius, "minor_radius")? {
        return Err(BooleanError::Argument { name: "major_radius", wanted: "greater than minor_radius" });
    }
    solid("torus", &frame, vec![Face::new("", Elementary::torus(Frame::default(), major_radius, minor_radius)?.into())])
}

/// A profile in the frame's plane z = 0, moved along its axis up to `height`.
///
/// The profile is closed loops in the plane z = 0: the outer one and any holes. Each is curves that run head to tail, which
/// are NURBS, lines, circles, ellipses or arcs of those. Lines give planes, and circles give cylinders.
///
/// # Errors
///
/// A loop is open or leaves the plane, loops cross or touch, or a curve is of another kind.
pub fn extrusion(frame: Frame, profile: &[Vec<Curve>], height: f64) -> Result<Solid, BooleanError> {
    one_solid("extrusion", &frame, extruded(profile, positive(height, "height")?)?)
}

/// A profile turned anticlockwise about the frame's axis by `angle`, in radians, from the side of its x axis.
///
/// The profile is as for [`extrusion`]. Its x is the distance from the axis, and its y is the height along it. Lines give
/// planes, cylinders and cones, and circles give spheres and tori.
///
/// # Errors
///
/// As for [`extrusion`], or the profile crosses the axis, or the angle is more than a turn.
pub fn revolution(frame: Frame, profile: &[Vec<Curve>], angle: f64) -> Result<Solid, BooleanError> {
    if positive(angle, "angle")? > TAU * (1.0 + WHOLE_TURN) {
        return Err(BooleanError::Argument { name: "angle", wanted: "at most a turn, in radians" });
    }
    one_solid("revolution", &frame, revolved(profile, if angle > TAU * (1.0 - WHOLE_TURN) { TAU } else { angle })?)
}

/// The range of angles about z that an arc in the plane z = 0 covers.
fn angles(arc: &Circle) -> [f64; 2] {
    let start = arc.axes[0][1].atan2(arc.axes[0][0]);
    if arc.normal()[2] > 0.0 { [start, start + arc.angle] } else { [start - arc.angle, start] }
}

fn extruded(profile: &[Vec<Curve>], height: f64) -> Result<Vec<Face>, BooleanError> {
    let (loops, mut faces) = (segments(profile)?, Vec::new());
    for z in [0.0, height] {
        let raised = |segment: &(NurbsCurve, _)| segment.0.clone().transformed(|[x, y, _]| [x, y, z]);
        let loops = loops.iter().map(|segments| segments.iter().map(raised).collect::<Result<Vec<_>, _>>());
        faces.push(planar(level(z)?, loops.collect::<Result<Vec<_>, _>>()?)?);
    }
    for (curve, form) in loops.iter().flatten() {
        faces.push(match form {
            Some(Path::Line([start, end])) => {
                let frame = Frame::with_x_axis(*start, cross(sub(*end, *start), UP), sub(*end, *start))?;
                whole(ElementaryKind::Plane, frame, [[0.0, distance(*start, *end)], [0.0, height]])?
            }
            Some(Path::Arc(arc)) => {
                let frame = Frame::with_x_axis(arc.centre, UP, [1.0, 0.0, 0.0])?;
                whole(ElementaryKind::Cylinder { radius: arc.radius }, frame, [angles(arc), [0.0, height]])?
            }
            _ => Face::new("", Surface::extrusion(&curve.clone().into(), [0.0, 0.0, height])?),
        });
    }
    Ok(faces)
}

fn revolved(profile: &[Vec<Curve>], angle: f64) -> Result<Vec<Face>, BooleanError> {
    let (loops, mut faces) = (segments(profile)?, Vec::new());
    let curves = || loops.iter().flatten().map(|segment| &segment.0);
    let noise = ROUNDING * curves().map(|curve| curve.bounds().largest_coordinate()).fold(0.0, f64::max);
    if curves().any(|curve| curve.sample_parameters(16).into_iter().any(|t| curve.point_at(t)[0] < -noise)) {
        return Err(BooleanError::Argument { name: "profile", wanted: "on the side of the axis where x is positive" });
    }
    let turned = |curve: &NurbsCurve, by: f64| curve.clone().transformed(|[r, z, _]| [r * by.cos(), r * by.sin(), z]);
    for (curve, form) in loops.iter().flatten() {
        faces.push(match *form {
            Some(Path::Line([start, end])) if start[0].max(end[0]) <= noise => continue,
            Some(Path::Line([start, end])) if (start[1] - end[1]).abs() <= noise => {
                sector([start[0], end[0]], start[1], angle, noise)?
            }
            Some(Path::Line([[r0, z0, _], [r1, z1, _]])) => {
                let kind = match (r1 - r0).abs() <= noise {
                    true => ElementaryKind::Cylinder { radius: r0 },
                    false => ElementaryKind::Cone { radius: r0.max(0.0), half_angle: ((r1 - r0) / (z1 - z0)).atan() },
                };
                whole(kind, level(z0)?, [[0.0, angle], [(z1 - z0).min(0.0), (z1 - z0).max(0.0)]])?
            }
            Some(Path::Arc(arc)) if arc.centre[0].abs() <= noise => {
                let latitudes = angles(&arc).map(|latitude| latitude.clamp(-FRAC_PI_2, FRAC_PI_2));
                whole(ElementaryKind::Sphere { radius: arc.radius }, level(arc.centre[1])?, [[0.0, angle], latitudes])?
            }
            Some(Path::Arc(arc)) if arc.centre[0] > arc.radius + noise => {
                let kind = ElementaryKind::Torus { major_radius: arc.centre[0], minor_radius: arc.radius };
                whole(kind, level(arc.centre[1])?, [[0.0, angle], angles(&arc)])?
            }
            _ => Face::new("", Surface::revolution(&turned(curve, 0.0)?.into(), Frame::default(), angle)?),
        });
    }
    for by in [0.0, angle].into_iter().filter(|_| angle < TAU) {
        let outward = [by.cos(), by.sin(), 0.0];
        let ends = loops
            .iter()
            .map(|segments| segments.iter().map(|segment| turned(&segment.0, by)).collect::<Result<Vec<_>, _>>());
        faces.push(planar(
            Frame::with_x_axis([0.0; 3], cross(outward, UP), outward)?,
            ends.collect::<Result<Vec<_>, _>>()?,
        )?);
    }
    Ok(faces)
}

/// The flat ring between two radii, or the part of it up to an angle. A radius below `noise` is none.
fn sector(radii: [f64; 2], height: f64, angle: f64, noise: f64) -> Result<Face, BooleanError> {
    let (centre, axes) = ([0.0, 0.0, height], [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    let [first, second] = radii.map(|radius| Path::Arc(Circle { centre, axes, radius: radius.max(0.0), angle }));
    let sides = [Path::Line([first.ends()[1], second.ends()[1]]), Path::Line([second.ends()[0], first.ends()[0]])];
    let [onward, back] = sides;
    let loops = if angle < TAU {
        vec![vec![first, onward, second.directed(false), back]]
    } else {
        vec![vec![first], vec![second]]
    };
    let curves =
        |paths: Vec<Path>| paths.iter().filter(|path| path.length() > TAU * noise).map(Path::to_nurbs).collect();
    let loops = loops.into_iter().map(curves).collect::<Result<Vec<Vec<_>>, _>>()?;
    planar(level(height)?, loops.into_iter().filter(|curves| !curves.is_empty()))
}
