//! Results as a picture: the model, the parameter domains of a single pair, and a legend.

mod canvas;
mod outline;

use crate::Report;
use crate::polyline::polyline;
use crate::report::shown_guarantee;
use canvas::{Panel, Style, View, escaped};
use certisect_geometry::known::KnownShape;
use certisect_geometry::{Bounds, Guarantee, NurbsCurve, Shape};
use std::io::{self, Write};

const MARGIN: f64 = 20.0;
const TOP: f64 = 64.0;
const HEIGHT: f64 = 560.0;
const MODEL_WIDTH: f64 = 640.0;

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let domains: Vec<_> = match report.shapes {
        [[a], [b]] => [a, b].into_iter().enumerate().filter_map(|(side, shape)| Some((side, domain(shape)?))).collect(),
        _ => Vec::new(),
    };
    let outlines = report.shapes.map(|shapes| outline::outlines(shapes, found_bounds(report)));
    let mut panels = vec![model_panel(report, &outlines)];
    if let Some(direction) = report.view {
        let mut panel = Panel::new("Seen along the normal".to_string(), View::along(direction));
        draw_result(report, &mut panel);
        panels.push(panel);
    }

    let small = (HEIGHT - MARGIN) / 2.0;
    let right = MARGIN + panels.len() as f64 * (MODEL_WIDTH + MARGIN);
    let (width, height) = (right + if domains.is_empty() { 0.0 } else { small + MARGIN }, TOP + HEIGHT + 48.0);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}""#
    )?;
    writeln!(out, r#" font-family="sans-serif" font-size="13" stroke-linejoin="round" stroke-linecap="round">"#)?;
    if report.section.is_some_and(|section| !section.regions().is_empty()) {
        canvas::write_hatches(out)?;
    }
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(out, r#"<text x="{MARGIN}" y="28" font-size="17" font-weight="bold">{}</text>"#, escaped(report.title))?;
    writeln!(out, r#"<text x="{MARGIN}" y="50">{}</text>"#, escaped(&counts(report)))?;
    for (i, panel) in panels.iter().enumerate() {
        panel.write(out, [MARGIN + i as f64 * (MODEL_WIDTH + MARGIN), TOP], [MODEL_WIDTH, HEIGHT])?;
    }
    for (i, &(side, domain)) in domains.iter().enumerate() {
        domain_panel(report, side, domain).write(out, [right, TOP + i as f64 * (small + MARGIN)], [small; 2])?;
    }
    let shapes = (0..2).filter(|&side| !outlines[side].is_empty()).map(|side| [Style::ShapeA, Style::ShapeB][side]);
    let styles = [Style::Proved, Style::Contact, Style::Overlap, Style::Unresolved].into_iter().chain(shapes);
    canvas::legend(out, [MARGIN, TOP + HEIGHT + 26.0], styles)?;
    writeln!(out, "</svg>")
}

fn counts(report: &Report) -> String {
    let result = report.result;
    if result.is_empty() && report.skipped.is_empty() {
        return "No intersection (proved)".to_string();
    }
    let regions = report.section.map_or(0, |section| section.regions().len());
    let counts = [
        (result.curves().len(), "curve"),
        (result.points().len(), "point"),
        (result.overlaps().len(), "overlap"),
        (regions, "region"),
    ];
    let counts = counts.into_iter().filter(|&(count, _)| count > 0);
    let counts = counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
    counts
        .chain([format!("tolerance {:.1e}", result.tolerance())])
        .chain(report.caveat())
        .collect::<Vec<_>>()
        .join(", ")
}

/// The parameters of a shape as a rectangle. A curve's is a band around v = 0.
fn domain(shape: &Shape) -> Option<[[f64; 2]; 2]> {
    match shape.known() {
        KnownShape::Point(_) => None,
        KnownShape::Curve(curve) => Some([curve.domain()?, [0.0; 2]]),
        KnownShape::Surface(surface) => surface.domain(),
    }
}

fn found_bounds(report: &Report) -> Option<Bounds> {
    let curves =
        report.labelled_curves().flat_map(|(_, curve)| curve.segments()).map(|segment| segment.curve().bounds());
    let points = report.result.points().iter().map(|point| Bounds::point(point.position()));
    curves.chain(points).chain(report.result.unresolved().iter().map(|item| item.bounds())).reduce(Bounds::hull)
}

fn model_panel(report: &Report, outlines: &[Vec<Vec<[f64; 3]>>; 2]) -> Panel {
    let drawn = Bounds::around(outlines.iter().flatten().flatten().copied());
    let extent = drawn.into_iter().chain(found_bounds(report)).reduce(Bounds::hull);
    let flat = extent.and_then(|extent| extent.ranges().iter().rposition(|[lo, hi]| hi - lo <= 1e-5 * extent.size()));
    let view = flat.map_or_else(View::oblique, |axis| View::along(std::array::from_fn(|i| f64::from(i == axis))));
    let mut panel = Panel::new("Model".to_string(), view);
    for (lines, style) in outlines.iter().zip([Style::ShapeA, Style::ShapeB]) {
        lines.iter().for_each(|line| panel.line(style, line));
    }
    draw_result(report, &mut panel);
    panel
}

fn style(guarantee: Guarantee) -> Style {
    if guarantee == Guarantee::Proved { Style::Proved } else { Style::Contact }
}

fn chords(curve: &NurbsCurve) -> Vec<[f64; 3]> {
    polyline(curve, 3e-4 * curve.bounds().size())
}

/// Every segment, and how it is drawn.
fn segments<'a>(report: &Report<'a>) -> impl Iterator<Item = (Style, &'a certisect_geometry::Segment)> {
    let curves = report.result.curves().iter().map(|curve| (style(shown_guarantee(curve)), curve));
    let boundaries = report.result.overlaps().iter().flat_map(|overlap| overlap.boundary());
    let all = curves.chain(boundaries.map(|curve| (Style::Overlap, curve)));
    all.flat_map(|(style, curve)| curve.segments().iter().map(move |segment| (style, segment)))
}

fn draw_result(report: &Report, panel: &mut Panel) {
    for region in report.section.into_iter().flat_map(|section| section.regions()) {
        let ring = |&index: &usize| {
            report.result.curves()[index].segments().iter().flat_map(|it| chords(it.curve())).collect()
        };
        panel.hatch(region.solid(), &[region.outer()].iter().chain(region.holes()).map(ring).collect::<Vec<_>>());
    }
    for overlap in report.result.overlaps().iter().filter(|overlap| overlap.boundary().is_empty()) {
        panel.region(Style::Overlap, overlap.bounds());
    }
    report.result.unresolved().iter().for_each(|item| panel.region(Style::Unresolved, item.bounds()));
    segments(report).for_each(|(style, segment)| panel.line(style, &chords(segment.curve())));
    report.result.points().iter().for_each(|point| panel.dot(style(point.guarantee()), point.position()));
}

fn domain_panel(report: &Report, side: usize, domain: [[f64; 2]; 2]) -> Panel {
    let name = report.name(side, 0).unwrap_or(["a", "b"][side]);
    let mut panel = Panel::new(format!("Parameters of {name}"), View::Parameters(domain));
    let [[u0, u1], [v0, v1]] = domain;
    let border = [[u0, v0], [u1, v0], [u1, v1], [u0, v1], [u0, v0]].map(|[u, v]| [u, v, 0.0]);
    panel.line([Style::ShapeA, Style::ShapeB][side], &border);
    for (style, segment) in segments(report) {
        if let Some(curve) = [segment.on_a(), segment.on_b()][side] {
            panel.line(style, &chords(curve));
        }
    }
    for point in report.result.points() {
        if let Some([u, v]) = [point.on_a(), point.on_b()][side] {
            panel.dot(style(point.guarantee()), [u, v, 0.0]);
        }
    }
    panel
}
