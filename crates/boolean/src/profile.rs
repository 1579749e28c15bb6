//! The loops of a planar profile, checked and cut into smooth segments.

use certisect_bernstein::blossom::mix;
use certisect_geometry::{Curve, NurbsCurve};
use certisect_space::Tree;
use certisect_space::ranges::{meet, widened};
use certisect_space::vector::{add, distance, dot, scale, sub, unit};

use crate::bezier::{Bezier, Position, distance_to_segment};
use crate::error::BooleanError;
use crate::guess::form::followed;
use crate::path::{Circle, Path};
use crate::proof::approach::approaches;
use crate::steer::{DEVIATION_HALVINGS, SMOOTH};

/// Lengths below this share of a profile's coordinates are nothing.
pub(crate) const ROUNDING: f64 = 1e-12;
/// The ends of consecutive curves may be this share of the profile's size apart, and other points may not.
const JOINT: f64 = 1e-7;
/// The shares of its range at which a curve is held against a line or a circle.
const CHECKS: [f64; 9] = [0.03, 0.11, 0.23, 0.37, 0.52, 0.61, 0.74, 0.87, 0.96];

/// A smooth curve, and the line or the arc that it is.
pub(crate) type Segment = (NurbsCurve, Option<Path>);

fn refusal(wanted: &'static str) -> BooleanError {
    BooleanError::Argument { name: "profile", wanted }
}

pub(crate) fn segments(profile: &[Vec<Curve>]) -> Result<Vec<Vec<Segment>>, BooleanError> {
    let mut loops = Vec::new();
    for curves in profile {
        let mut segments = Vec::new();
        for curve in curves {
            segments.extend(
                smooth_parts(&as_nurbs(curve)?)?.into_iter().map(|part| (form(&part), part)).map(|(a, b)| (b, a)),
            );
        }
        loops.push(segments);
    }
    let bounds = loops.iter().flatten().map(|segment: &Segment| segment.0.bounds()).reduce(|a, b| a.hull(b));
    let bounds = bounds
        .filter(|_| loops.iter().all(|segments| !segments.is_empty()))
        .ok_or(refusal("one or more loops of curves"))?;
    if bounds.ranges()[2].iter().any(|z| z.abs() > ROUNDING * bounds.largest_coordinate()) {
        return Err(refusal("in the plane z = 0"));
    }
    check_loops(&loops, JOINT * bounds.size())?;
    Ok(loops)
}

/// A curve given by formulas is taken if it is a line, or an ellipse whose parameter is its angle.
fn as_nurbs(curve: &Curve) -> Result<NurbsCurve, BooleanError> {
    let other = refusal("made of NURBS, lines, circles and ellipses");
    if let Curve::Nurbs(nurbs) = curve {
        return Ok(nurbs.clone());
    }
    let [from, to] = curve.domain().ok_or(other.clone())?;
    let (start, tangent) = curve.derivative_at(from).ok_or(other.clone())?;
    let inward = curve.second_derivative_at(from).ok_or(other.clone())?;
    let place = |[x, y, _]: Position| add(start, add(scale(inward, 1.0 - x), scale(tangent, y)));
    let noise = 1e3 * ROUNDING * curve.bounds().map_or(0.0, |bounds| bounds.largest_coordinate());
    let follows = |point: &dyn Fn(f64) -> Position| {
        CHECKS
            .iter()
            .map(|share| share * (to - from))
            .all(|t| curve.point_at(from + t).is_some_and(|at| distance(at, point(t)) <= noise))
    };
    let line = |t: f64| add(start, scale(tangent, t));
    if follows(&line) {
        return Ok(NurbsCurve::bezier(vec![start, line(to - from)], None)?);
    }
    follows(&|t| place([t.cos(), t.sin(), 0.0])).then_some(()).ok_or(other)?;
    let unit_arc = Circle { centre: [0.0; 3], axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], radius: 1.0, angle: to - from };
    Ok(Path::Arc(unit_arc).to_nurbs()?.transformed(place)?)
}

/// The parts between the corners of a curve.
fn smooth_parts(curve: &NurbsCurve) -> Result<Vec<NurbsCurve>, BooleanError> {
    let breaks = curve.breaks();
    let is_corner = |three: &&[f64]| {
        let [before, after] = [three[0], three[2]].map(|other| unit(curve.derivative_at(mix(three[1], other, 1e-9)).1));
        distance(before, after) > SMOOTH
    };
    let corners = breaks.windows(3).filter(is_corner).map(|three| three[1]);
    let [from, to] = curve.domain();
    let mut cuts: Vec<f64> = [from].into_iter().chain(corners).chain([to]).collect();
    // A surface that closes in a crease would have that for its seam, and not for an edge.
    let [(start, first), (end, last)] = [from, to].map(|t| curve.derivative_at(t));
    if cuts.len() == 2
        && distance(start, end) <= JOINT * curve.bounds().size()
        && distance(unit(first), unit(last)) > SMOOTH
    {
        cuts.insert(1, from.midpoint(to));
    }
    Ok(cuts.windows(2).map(|range| curve.part([range[0], range[1]])).collect::<Result<_, _>>()?)
}

fn form(curve: &NurbsCurve) -> Option<Path> {
    let ([from, to], noise) = (curve.domain(), ROUNDING * curve.bounds().largest_coordinate());
    let at = |share: f64| curve.point_at(mix(from, to, share));
    let ends = [at(0.0), at(1.0)];
    if curve.control_points().iter().all(|&point| distance_to_segment(ends, point) <= noise) {
        return Some(Path::Line(ends));
    }
    let circle = Circle::through([0.0, 0.3, 0.6].map(at));
    let angle = if distance(ends[0], ends[1]) <= noise { std::f64::consts::TAU } else { circle.angle_of(ends[1]) };
    let mut points = curve.sample_parameters(2 * curve.degree() + 1).into_iter().map(|t| curve.point_at(t));
    let is_round = points.all(|point| (distance(point, circle.centre) - circle.radius).abs() <= noise);
    is_round.then_some(Path::Arc(Circle { angle, ..circle }))
}

/// Parts that each keep going the way of their chord, and so cannot cross themselves.
fn simple_parts(span: Bezier, halvings: u32) -> Vec<Bezier> {
    let chord = sub(span.ends()[1], span.ends()[0]);
    let advances =
        span.points().windows(2).all(|side| dot(sub(side[1], side[0]), chord) >= 0.0) && span.chord_length() > 0.0;
    if advances || halvings == 0 {
        return vec![span];
    }
    [[0.0, 0.5], [0.5, 1.0]].into_iter().flat_map(|half| simple_parts(span.part(half), halvings - 1)).collect()
}

/// Each curve must start where the last one ends, and come near no other elsewhere.
fn check_loops(loops: &[Vec<Segment>], reach: f64) -> Result<(), BooleanError> {
    let mut paths = Vec::new();
    for segments in loops {
        for (index, (curve, form)) in segments.iter().enumerate() {
            let next = &segments[(index + 1) % segments.len()].0;
            if distance(curve.point_at(curve.domain()[1]), next.point_at(next.domain()[0])) > reach {
                return Err(refusal("closed loops, whose curves run head to tail"));
            }
            match form {
                Some(form) => paths.push(form.clone()),
                None => paths.extend(
                    followed(&|t| curve.point_at(t), &curve.breaks(), reach / 8.0)
                        .into_iter()
                        .flat_map(|span| simple_parts(span, DEVIATION_HALVINGS))
                        .map(|span| Path::Spline(vec![span])),
                ),
            }
        }
    }
    let boxes: Vec<_> = paths.iter().map(|path| widened(path.bounds(), [reach; 3])).collect();
    let tree = Tree::new(&boxes);
    let joints = |a: &Path, b: &Path, [from, to]: [f64; 2]| {
        let joins = |side: usize| distance(a.ends()[side], b.ends()[1 - side]) <= reach;
        let is_along = from == 0.0 && to == 1.0;
        !is_along && (from == 0.0 && joins(0) || to == 1.0 && joins(1))
    };
    for (index, path) in paths.iter().enumerate() {
        for other in tree.select(|node| meet(node, &boxes[index])).into_iter().filter(|&other| other > index) {
            let runs = approaches([path, &paths[other]], reach);
            if !runs.is_some_and(|runs| runs.iter().all(|run| joints(path, &paths[other], run[0]))) {
                return Err(refusal("loops that neither cross nor touch"));
            }
        }
    }
    Ok(())
}
