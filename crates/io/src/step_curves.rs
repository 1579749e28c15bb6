//! Results as a STEP AP214 wireframe, in millimetres.

use crate::Report;
use crate::step_entities::{Entities, Id, list, real, string};
use certisect_geometry::{Form, Segment};
use certisect_space::vector;
use std::io::{self, Write};

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let title = string(if report.title.is_empty() { "intersection" } else { report.title });
    let description = string(&report.caveat().unwrap_or_else(|| "intersection curves".to_string()));
    let mut entities = Entities::begin(out, &title, &description)?;
    let mut items = Vec::new();
    for (label, curve) in report.labelled_curves() {
        for (i, segment) in curve.segments().iter().enumerate() {
            let name = format!("{label} segment {i}{}", report.pair_label(segment.a_index(), segment.b_index()));
            items.push(trimmed_curve(&mut entities, &name, segment)?);
        }
    }
    for (i, point) in report.result.points().iter().enumerate() {
        let pair = report.pair_label(point.a_index(), point.b_index());
        items.push(
            entities.point(&format!("point {i} {} {}{pair}", point.kind(), point.guarantee()), point.position())?,
        );
    }
    let (context, placement) = entities.context(report.result.tolerance())?;
    // A set must not be empty.
    let shape = if items.is_empty() {
        entities.add(format_args!("SHAPE_REPRESENTATION({title},({placement}),{context})"))?
    } else {
        let set = entities.add(format_args!("GEOMETRIC_CURVE_SET('',{})", list(items)))?;
        entities.add(format_args!(
            "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION({title},({placement},{set}),{context})"
        ))?
    };
    entities.product(&title, &shape)?;
    entities.end()
}

/// A line, a circle or a B-spline, trimmed to its range, which is how a wireframe bounds a curve, closed or not.
fn trimmed_curve(entities: &mut Entities, name: &str, segment: &Segment) -> io::Result<Id> {
    let (basis, range) = match segment.form() {
        Some(Form::Line { start, end, .. }) => (entities.line(start, end)?, [0.0, vector::distance(start, end)]),
        Some(Form::Circle { center, axis, x_axis, radius, angle, .. }) => {
            (entities.circle(center, [axis, x_axis], radius)?, [0.0, angle])
        }
        _ => (entities.spline(segment.curve())?, segment.curve().domain()),
    };
    let (name, [lo, hi]) = (string(name), range.map(real));
    entities.add(format_args!(
        "TRIMMED_CURVE({name},{basis},(PARAMETER_VALUE({lo})),(PARAMETER_VALUE({hi})),.T.,.PARAMETER.)"
    ))
}
