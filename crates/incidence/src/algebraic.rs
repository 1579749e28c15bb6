//! The border, turning and singular points of an implicit curve.

use crate::estimates::vague;
use crate::linear::simplest;
use crate::points;
use crate::proof::boxes::{Cell, exactly, extent, farthest, hull, meet, middle, widened};
use crate::proof::map::{Function, Map};
use crate::proof::system::Problem;
use crate::proof::zeros::ZeroSet;
use crate::search::{resume, search};
use crate::solve::{self, in_order, merged, search_box};
use certisect_expr::Expr;
use certisect_geometry::parts::Claim;
use certisect_geometry::{
    Guarantee, ImplicitCurve, Intersection, IntersectionPoint, NurbsCurve, PointKind, Reason, Settings, Unresolved,
    parts,
};
use std::array::from_fn;

/// The points between which a planar implicit curve is smooth and monotone in x and in y.
///
/// A straight part of the curve that runs along the border or parallel to an axis contributes no points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CharacteristicPoints {
    border: Vec<IntersectionPoint>,
    turning: [Vec<IntersectionPoint>; 2],
    singular: Vec<IntersectionPoint>,
    unresolved: Vec<Unresolved>,
}

impl CharacteristicPoints {
    /// Where the curve meets the border of the box, counterclockwise from the lower left corner.
    pub fn border(&self) -> &[IntersectionPoint] {
        &self.border
    }

    /// The regular points with a tangent parallel to the x axis, where ∂f/∂x = 0.
    pub fn horizontal(&self) -> &[IntersectionPoint] {
        &self.turning[0]
    }

    /// The regular points with a tangent parallel to the y axis, where ∂f/∂y = 0.
    pub fn vertical(&self) -> &[IntersectionPoint] {
        &self.turning[1]
    }

    /// Where the gradient vanishes on the curve, as far as `f64` can tell: nodes, cusps and isolated points.
    pub fn singular(&self) -> &[IntersectionPoint] {
        &self.singular
    }

    /// Boxes that may hold further such points.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.unresolved
    }
}

/// Finds the characteristic points of a curve f(x, y) = 0 in [`Settings::bounds`]; none if the curve is not planar.
pub fn characteristic_points(curve: &ImplicitCurve, settings: &Settings) -> Option<CharacteristicPoints> {
    let (equation, shape) = (&curve.equations()[0], Some(curve.clone()).filter(ImplicitCurve::is_planar)?.into());
    let singular = singular_points(curve, settings).into_parts();
    let ball = |point: &IntersectionPoint| widened(exactly(point.position()), point.error_bound());
    let doubtful: Vec<Cell> =
        singular.points.iter().map(ball).chain(singular.unresolved.iter().map(|u| u.bounds().intervals())).collect();
    let mut found =
        CharacteristicPoints { singular: singular.points, unresolved: singular.unresolved, ..Default::default() };

    let [[x0, x1], [y0, y1], _] = settings.bounds().unwrap_or(settings.extent()).ranges();
    let corners = vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]];
    let border = NurbsCurve::planar(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 4.0], corners, None).ok()?;
    let crossings = solve::pair(&border.into(), &shape, settings).into_parts();
    found.border = crossings.points;
    found.border.iter_mut().for_each(|point| point.parts_mut().on_a = None);
    found.unresolved.extend(crossings.unresolved);

    for axis in 0..2 {
        let slope = ImplicitCurve::planar(equation.derivative(axis)).ok()?;
        // If f is free of this variable, the curve consists of straight lines.
        if Function::new(&slope.equations()[..1], 3).values(settings.extent().intervals())[0].mag() == 0.0 {
            continue;
        }
        let turning = solve::pair(&shape, &slope.into(), settings).into_parts();
        let is_singular =
            |place: Cell| extent(place) <= vague(settings) && doubtful.iter().any(|&d| meet(d, place).is_some());
        let regular = |point: &IntersectionPoint| point.guarantee() == Guarantee::Proved || !is_singular(ball(point));
        found.turning[axis] = turning.points.into_iter().filter(regular).collect();
        found.unresolved.extend(turning.unresolved.into_iter().filter(|u| !is_singular(u.bounds().intervals())));
    }
    Some(found)
}

/// The places where the curve's equations may lose rank. Everywhere else it is proved to be a smooth arc.
pub(crate) fn singular_points(curve: &ImplicitCurve, settings: &Settings) -> Intersection {
    let set = |equations: &[Expr]| ZeroSet { equations: Function::new(equations, 3), planar: false };
    let own = [ZeroSet { planar: curve.is_planar(), ..set(curve.equations()) }];
    let Some(region) = search_box(&own, settings) else { return Intersection::empty(settings.tolerance()) };
    let [f, g] = curve.equations().each_ref().map(|e| from_fn::<_, 3, _>(|k| e.derivative(k)));
    let tangent: [Expr; 3] = from_fn(|k| &f[(k + 1) % 3] * &g[(k + 2) % 3] - &f[(k + 2) % 3] * &g[(k + 1) % 3]);
    let sets = if curve.is_planar() {
        vec![set(&[curve.equations()[0].clone(), f[0].clone(), f[1].clone()])]
    } else {
        // A system has four equations at most. These two leave the tangent one direction, which no axis or diagonal has.
        vec![
            set(curve.equations()),
            set(&[&tangent[0] - &tangent[2] * 0.615_234_375, &tangent[1] + &tangent[2] * 0.376_953_125]),
        ]
    };
    let (map, tangent) = (Map::region(region), Function::new(&tangent, 3));
    let problem = Problem::new(&map, None, &sets, settings);
    let mut cover = search(&problem, None);
    cover.findings.extend(resume(&problem, None, &cover.postponed, &mut cover.unresolved));

    let mut found = Vec::new();
    for cluster in points::clusters(&problem, &cover.findings.iter().collect::<Vec<_>>()) {
        let Some(core) = cluster.iter().filter_map(|finding| Some(finding.core?.place)).reduce(hull) else { continue };
        if let Some(reason) = settings.interrupted() {
            cover.unresolved.push((core, reason));
            continue;
        }
        if !tangent.values(core).iter().all(|value| value.contains(0.0)) {
            continue;
        }
        // An isolated point can be shown to be on the curve only by hitting it exactly, so round numbers go first.
        let limit = settings.tolerance().max(extent(core));
        let meeting = [core.map(simplest), middle(core)]
            .into_iter()
            .find_map(|at| Some((at, own[0].distance(exactly(at), limit)?)));
        match meeting.filter(|_| extent(core) <= settings.tolerance().max(vague(settings))) {
            Some((position, gap)) => found.push(parts::IntersectionPoint {
                kind: PointKind::Branch,
                position,
                claim: Claim::contact(farthest(exactly(position), core).max(gap), gap),
                a_index: 0,
                b_index: 0,
                on_a: None,
                on_b: None,
            }),
            None => cover.unresolved.push((core, Reason::Degenerate)),
        }
    }
    let (tolerance, points, unresolved) = (settings.tolerance(), in_order(found), merged(&cover.unresolved, settings));
    parts::Intersection { points, unresolved, ..parts::Intersection::new(tolerance) }.into()
}
