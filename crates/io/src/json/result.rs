//! Results as JSON.

use crate::Report;
use certisect_geometry::{Bounds, Form, IntersectionCurve, IntersectionPoint, NurbsCurve, Shape};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    tolerance: f64,
    seconds: f64,
    curves: Vec<Curve<'a>>,
    points: Vec<Point<'a>>,
    overlaps: Vec<Overlap<'a>>,
    unresolved: Vec<Unresolved>,
    #[serde(skip_serializing_if = "Option::is_none")]
    regions: Option<Vec<Region<'a>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unfilled: Vec<Unfilled>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    skipped: &'a [String],
}

#[derive(Serialize)]
struct Region<'a> {
    b_index: usize,
    solid: &'a str,
    solid_index: usize,
    outer: usize,
    holes: &'a [usize],
    area: [f64; 2],
}

#[derive(Serialize)]
struct Unfilled {
    b_index: usize,
    solid_index: usize,
}

#[derive(Serialize)]
struct Claim {
    kind: String,
    guarantee: String,
    error_bound: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<f64>,
}

#[derive(Serialize)]
struct Place<'a, T> {
    a_index: usize,
    b_index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    a_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    b_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_a: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_b: Option<T>,
}

#[derive(Serialize)]
struct Curve<'a> {
    #[serde(flatten)]
    claim: Claim,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    sewn: bool,
    closed: bool,
    ends: [Option<usize>; 2],
    segments: Vec<Segment<'a>>,
}

#[derive(Serialize)]
struct Segment<'a> {
    guarantee: String,
    error_bound: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    form: Option<Description>,
    curve: Spline<'a>,
    #[serde(flatten)]
    place: Place<'a, Spline<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Description {
    Line { start: [f64; 3], end: [f64; 3] },
    Circle { center: [f64; 3], axis: [f64; 3], x_axis: [f64; 3], radius: f64, angle: f64 },
}

#[derive(Serialize)]
struct Spline<'a> {
    r#type: &'static str,
    degree: usize,
    knots: &'a [f64],
    control_points: Vec<&'a [f64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<&'a [f64]>,
}

#[derive(Serialize)]
struct Point<'a> {
    #[serde(flatten)]
    claim: Claim,
    position: [f64; 3],
    #[serde(flatten)]
    place: Place<'a, Vec<f64>>,
}

#[derive(Serialize)]
struct Overlap<'a> {
    r#box: [[f64; 2]; 3],
    gap: f64,
    boundary: Vec<Curve<'a>>,
}

#[derive(Serialize)]
struct Unresolved {
    r#box: [[f64; 2]; 3],
    reason: String,
}

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let result = report.result;
    let overlaps = result.overlaps().iter().map(|overlap| Overlap {
        r#box: ranges(overlap.bounds()),
        gap: overlap.gap(),
        boundary: overlap.boundary().iter().map(|item| curve(report, item)).collect(),
    });
    let unresolved = result.unresolved().iter();
    let unfilled = report.section.into_iter().flat_map(|section| section.unfilled());
    let document = Document {
        format: "certisect-result/1",
        tolerance: result.tolerance(),
        seconds: report.seconds,
        curves: result.curves().iter().map(|item| curve(report, item)).collect(),
        points: result.points().iter().map(|item| point(report, item)).collect(),
        overlaps: overlaps.collect(),
        unresolved: unresolved
            .map(|item| Unresolved { r#box: ranges(item.bounds()), reason: item.reason().to_string() })
            .collect(),
        regions: report.section.map(|section| section.regions().iter().map(region).collect()),
        unfilled: unfilled.map(|&[b_index, solid_index]| Unfilled { b_index, solid_index }).collect(),
        skipped: report.skipped,
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}

fn region(region: &certisect_solid::Region) -> Region<'_> {
    let (b_index, area) = (region.plane(), [region.area().lo(), region.area().hi().min(f64::MAX)]);
    Region {
        b_index,
        solid: region.name(),
        solid_index: region.solid(),
        outer: region.outer(),
        holes: region.holes(),
        area,
    }
}

/// JSON has no infinity, so an unbounded side ends at the largest number.
fn ranges(bounds: Bounds) -> [[f64; 2]; 3] {
    bounds.ranges().map(|[lo, hi]| [lo.max(f64::MIN), hi.min(f64::MAX)])
}

fn place<'a, T>(report: &Report<'a>, [a_index, b_index]: [usize; 2], [on_a, on_b]: [Option<T>; 2]) -> Place<'a, T> {
    Place { a_index, b_index, a_name: report.name(0, a_index), b_name: report.name(1, b_index), on_a, on_b }
}

fn spline(curve: &NurbsCurve, dimension: usize) -> Spline<'_> {
    Spline {
        r#type: "nurbs_curve",
        degree: curve.degree(),
        knots: curve.knots(),
        control_points: curve.control_points().iter().map(|point| &point[..dimension]).collect(),
        weights: curve.weights(),
    }
}

fn description(form: Form) -> Option<Description> {
    match form {
        Form::Line { start, end, .. } => Some(Description::Line { start, end }),
        Form::Circle { center, axis, x_axis, radius, angle, .. } => {
            Some(Description::Circle { center, axis, x_axis, radius, angle })
        }
        _ => None,
    }
}

fn curve<'a>(report: &Report<'a>, curve: &'a IntersectionCurve) -> Curve<'a> {
    let segments = curve.segments().iter().zip(curve.segment_claims()).map(|(segment, (guarantee, error_bound))| {
        let on = [segment.on_a(), segment.on_b()].map(|on| on.map(|on| spline(on, 2)));
        Segment {
            guarantee: guarantee.to_string(),
            error_bound,
            form: segment.form().and_then(description),
            curve: spline(segment.curve(), 3),
            place: place(report, [segment.a_index(), segment.b_index()], on),
        }
    });
    let (kind, guarantee) = (curve.kind().to_string(), curve.guarantee().to_string());
    Curve {
        claim: Claim { kind, guarantee, error_bound: curve.error_bound(), gap: curve.gap() },
        sewn: curve.is_sewn(),
        closed: curve.is_closed(),
        ends: curve.ends(),
        segments: segments.collect(),
    }
}

fn point<'a>(report: &Report<'a>, point: &IntersectionPoint) -> Point<'a> {
    let (kind, guarantee) = (point.kind().to_string(), point.guarantee().to_string());
    let indices = [point.a_index(), point.b_index()];
    // A point on a curve has one parameter. In a self-intersection both indices refer to the first list.
    let on = [(0, point.on_a()), (1, point.on_b())].map(|(side, on)| {
        let shapes = if report.shapes[side].is_empty() { report.shapes[0] } else { report.shapes[side] };
        let count = if matches!(shapes.get(indices[side]), Some(Shape::Curve(_))) { 1 } else { 2 };
        on.map(|on| on[..count].to_vec())
    });
    Point {
        claim: Claim { kind, guarantee, error_bound: point.error_bound(), gap: point.gap() },
        position: point.position(),
        place: place(report, indices, on),
    }
}
