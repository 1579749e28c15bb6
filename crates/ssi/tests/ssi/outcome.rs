//! Runs a case, and holds the result against what it claims and what is expected.

use std::time::Duration;

use certisect_geometry::{
    Guarantee, Intersection, IntersectionCurve, NurbsCurve, NurbsSurface, Options, PointKind, Settings, Shape, Surface,
};

use certisect_ssi::Prepared;

use crate::shapes::{Point, distance};

pub const TOLERANCE: f64 = 1e-6;

/// The time limit turns a hang into a failure.
pub fn options() -> Options {
    Options::new().tolerance(TOLERANCE).time_limit(Duration::from_secs(120))
}

fn settings(lists: [&[Surface]; 2], options: &Options) -> Settings {
    let [a, b] = lists.map(|list| list.iter().cloned().map(Shape::from).collect::<Vec<_>>());
    options.resolve(&a, &b).unwrap()
}

fn surfaces(list: &[NurbsSurface]) -> Vec<Surface> {
    list.iter().cloned().map(Surface::from).collect()
}

/// One pair is prepared first, which keeps it from the closed form for isolines.
#[track_caller]
fn meet_surfaces(a: &[Surface], b: &[Surface], options: &Options) -> Intersection {
    let settings = &settings([a, b], options);
    let found = match (a, b) {
        ([a @ Surface::Nurbs(_)], [b]) | ([a], [b @ Surface::Nurbs(_)]) => {
            certisect_ssi::intersect_prepared(&Prepared::new(a, settings), &Prepared::new(b, settings), settings)
        }
        _ => certisect_ssi::intersect(a, b, settings),
    };
    checked(found, [a, b])
}

/// With every closed form.
#[track_caller]
pub fn meet_quickly(a: Surface, b: Surface, options: &Options) -> Intersection {
    let (a, b) = (&[a], &[b]);
    checked(certisect_ssi::intersect(a, b, &settings([a, b], options)), [a, b])
}

#[track_caller]
pub fn meet_both_ways(a: Surface, b: Surface, options: &Options) -> [Intersection; 2] {
    let (a, b) = ([a], [b]);
    [meet_surfaces(&a, &b, options), meet_surfaces(&b, &a, options)]
}

#[track_caller]
pub fn meet_lists(a: &[NurbsSurface], b: &[NurbsSurface], options: &Options) -> Intersection {
    meet_surfaces(&surfaces(a), &surfaces(b), options)
}

#[track_caller]
pub fn meet_with(a: &NurbsSurface, b: &NurbsSurface, options: &Options) -> Intersection {
    meet_lists(std::slice::from_ref(a), std::slice::from_ref(b), options)
}

#[track_caller]
pub fn meet(a: &NurbsSurface, b: &NurbsSurface) -> Intersection {
    meet_with(a, b, &options())
}

#[track_caller]
pub fn meet_itself(list: &[NurbsSurface]) -> Intersection {
    meet_own(&surfaces(list))
}

#[track_caller]
pub fn meet_own(list: &[Surface]) -> Intersection {
    meet_own_with(list, &options())
}

#[track_caller]
pub fn meet_own_with(list: &[Surface], options: &Options) -> Intersection {
    checked(certisect_ssi::self_intersect(list, &settings([list, &[]], options)), [list, list])
}

fn parameters(curve: &NurbsCurve) -> impl Iterator<Item = f64> {
    let [lo, hi] = curve.domain();
    (0..=97).map(move |k| (lo + (hi - lo) * f64::from(k) / 97.0).min(hi))
}

pub fn samples(curve: &IntersectionCurve) -> impl Iterator<Item = Point> {
    curve.segments().iter().flat_map(|segment| parameters(segment.curve()).map(|t| segment.curve().point_at(t)))
}

/// A surface must have the parameters `at`, and be within `bound` of `position` there.
#[track_caller]
fn check_place(surface: &Surface, at: Option<[f64; 2]>, position: Point, bound: f64) {
    assert_eq!(at.is_some(), surface.domain().is_some());
    let Some((at, domain)) = at.zip(surface.domain()) else { return };
    for (parameter, [lo, hi]) in at.into_iter().zip(domain) {
        let rounding = 16.0 * f64::EPSILON * lo.abs().max(hi.abs());
        assert!((lo - rounding..=hi + rounding).contains(&parameter), "{at:?} is outside {domain:?}");
    }
    let rounding = 16.0 * f64::EPSILON * surface.bounds().unwrap().largest_coordinate();
    let error = distance(surface.point_at(at).unwrap(), position);
    assert!(error <= bound + rounding, "a surface is {error:e} from an item that claims {bound:e}");
}

/// Both surfaces, at the reported parameters, must be as near to each curve, point and boundary as it claims.
#[track_caller]
fn checked(result: Intersection, [a, b]: [&[Surface]; 2]) -> Intersection {
    for curve in result.curves().iter().chain(result.overlaps().iter().flat_map(|overlap| overlap.boundary())) {
        assert!(curve.guarantee() != Guarantee::Proved || curve.error_bound() <= result.tolerance());
        assert!(curve.gap().is_none_or(f64::is_finite));
        for segment in curve.segments() {
            for (surface, on) in [(&a[segment.a_index()], segment.on_a()), (&b[segment.b_index()], segment.on_b())] {
                for t in parameters(segment.curve()) {
                    let at = on.map(|on| on.point_at(t)).map(|[u, v, _]| [u, v]);
                    check_place(surface, at, segment.curve().point_at(t), curve.error_bound());
                }
            }
        }
    }
    for point in result.points() {
        check_place(&a[point.a_index()], point.on_a(), point.position(), point.error_bound());
        check_place(&b[point.b_index()], point.on_b(), point.position(), point.error_bound());
    }
    for overlap in result.overlaps() {
        let bounds = overlap.bounds();
        assert!(overlap.boundary().iter().flat_map(samples).all(|point| bounds.contains(point)));
    }
    result
}

/// How many items of each kind a result has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counts {
    pub open: usize,
    pub closed: usize,
    pub touches: usize,
    pub branches: usize,
    pub overlaps: usize,
    pub unresolved: usize,
}

pub const NOTHING: Counts = Counts { open: 0, closed: 0, touches: 0, branches: 0, overlaps: 0, unresolved: 0 };
pub const ARC: Counts = Counts { open: 1, ..NOTHING };
pub const LOOP: Counts = Counts { closed: 1, ..NOTHING };
pub const TOUCH: Counts = Counts { touches: 1, ..NOTHING };
pub const OVERLAP: Counts = Counts { overlaps: 1, ..NOTHING };

/// One branch point with its arcs.
pub const fn star(arcs: usize) -> Counts {
    Counts { open: arcs, branches: 1, ..NOTHING }
}

pub fn counts(result: &Intersection) -> Counts {
    let closed = result.curves().iter().filter(|curve| curve.is_closed()).count();
    let branches = result.points().iter().filter(|point| point.kind() == PointKind::Branch).count();
    Counts {
        open: result.curves().len() - closed,
        closed,
        touches: result.points().len() - branches,
        branches,
        overlaps: result.overlaps().len(),
        unresolved: result.unresolved().len(),
    }
}

pub fn is_proved(result: &Intersection) -> bool {
    result.is_complete() && result.curves().iter().all(|curve| curve.guarantee() == Guarantee::Proved)
}

/// The length of all curves, with the boundaries of overlaps.
pub fn length(result: &Intersection) -> f64 {
    let boundaries = result.overlaps().iter().flat_map(|overlap| overlap.boundary());
    result.curves().iter().chain(boundaries).map(IntersectionCurve::length).sum()
}

#[track_caller]
pub fn expect(result: &Intersection, expected: Counts, expected_length: f64) {
    assert_eq!(counts(result), expected);
    assert!((length(result) - expected_length).abs() < 1e-4, "{} long, not {expected_length}", length(result));
}
