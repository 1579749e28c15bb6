//! Results as a STEP AP214 wireframe, in millimetres.

use crate::Report;
use certisect_geometry::{Form, NurbsCurve, Segment};
use certisect_space::vector;
use std::fmt::{Display, Write as _};
use std::io::{self, Write};

/// A reference to an entity that has been written.
type Id = String;

struct Entities<'a> {
    out: &'a mut dyn Write,
    count: usize,
}

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let title = string(if report.title.is_empty() { "intersection" } else { report.title });
    let description = string(&report.caveat().unwrap_or_else(|| "intersection curves".to_string()));
    writeln!(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({description}),'2;1');")?;
    writeln!(out, "FILE_NAME({title},'',(''),(''),'Certisect {}','','');", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;")?;
    let mut entities = Entities { out, count: 0 };
    let mut items = Vec::new();
    for (label, curve) in report.labelled_curves() {
        for (i, segment) in curve.segments().iter().enumerate() {
            let name = format!("{label} segment {i}{}", report.pair_label(segment.a_index(), segment.b_index()));
            items.push(entities.segment(&name, segment)?);
        }
    }
    for (i, point) in report.result.points().iter().enumerate() {
        let pair = report.pair_label(point.a_index(), point.b_index());
        items.push(
            entities.point(&format!("point {i} {} {}{pair}", point.kind(), point.guarantee()), point.position())?,
        );
    }
    entities.product(&title, &items, report.result.tolerance())?;
    writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")
}

impl Entities<'_> {
    fn add(&mut self, entity: impl Display) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count)?;
        Ok(format!("#{}", self.count))
    }

    fn point(&mut self, name: &str, position: [f64; 3]) -> io::Result<Id> {
        self.add(format_args!("CARTESIAN_POINT({},{})", string(name), list(position.map(real))))
    }

    fn direction(&mut self, direction: [f64; 3]) -> io::Result<Id> {
        self.add(format_args!("DIRECTION('',{})", list(direction.map(real))))
    }

    /// A line, a circle or a B-spline, trimmed to its range, which is how a wireframe bounds a curve, closed or not.
    fn segment(&mut self, name: &str, segment: &Segment) -> io::Result<Id> {
        let (basis, range) = match segment.form() {
            Some(Form::Line { start, end, .. }) => {
                let (point, direction) =
                    (self.point("", start)?, self.direction(vector::unit(vector::sub(end, start)))?);
                let step = self.add(format_args!("VECTOR('',{direction},1.)"))?;
                (self.add(format_args!("LINE('',{point},{step})"))?, [0.0, vector::distance(start, end)])
            }
            Some(Form::Circle { center, axis, x_axis, radius, angle, .. }) => {
                let (point, axis, x_axis) = (self.point("", center)?, self.direction(axis)?, self.direction(x_axis)?);
                let placement = self.add(format_args!("AXIS2_PLACEMENT_3D('',{point},{axis},{x_axis})"))?;
                (self.add(format_args!("CIRCLE('',{placement},{})", real(radius)))?, [0.0, angle])
            }
            _ => (self.spline(segment.curve())?, segment.curve().domain()),
        };
        let (name, [lo, hi]) = (string(name), range.map(real));
        self.add(format_args!(
            "TRIMMED_CURVE({name},{basis},(PARAMETER_VALUE({lo})),(PARAMETER_VALUE({hi})),.T.,.PARAMETER.)"
        ))
    }

    fn spline(&mut self, curve: &NurbsCurve) -> io::Result<Id> {
        let points =
            curve.control_points().iter().map(|&point| self.point("", point)).collect::<io::Result<Vec<_>>>()?;
        let runs = || curve.knots().chunk_by(|a, b| a == b);
        let (counts, values) = (list(runs().map(|run| run.len().to_string())), list(runs().map(|run| real(run[0]))));
        let shape = format!("{},{},.UNSPECIFIED.,.F.,.U.", curve.degree(), list(points));
        let knots = format!("{counts},{values},.UNSPECIFIED.");
        match curve.weights() {
            None => self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('',{shape},{knots})")),
            Some(weights) => self.add(format_args!(
                "(BOUNDED_CURVE() B_SPLINE_CURVE({shape}) B_SPLINE_CURVE_WITH_KNOTS({knots}) CURVE()\n\
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({}) REPRESENTATION_ITEM(''))",
                list(weights.iter().copied().map(real))
            )),
        }
    }

    /// The units, and the product without which CAD programs see no geometry.
    fn product(&mut self, title: &str, items: &[Id], tolerance: f64) -> io::Result<()> {
        let length = self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")?;
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")?;
        let solid = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")?;
        let accuracy = self.add(format_args!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            real(tolerance)
        ))?;
        let context = self.add(format_args!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid})) REPRESENTATION_CONTEXT('','3D'))"
        ))?;
        let origin = self.point("", [0.0; 3])?;
        let placement = self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},$,$)"))?;
        // A set must not be empty.
        let shape = if items.is_empty() {
            self.add(format_args!("SHAPE_REPRESENTATION({title},({placement}),{context})"))?
        } else {
            let set = self.add(format_args!("GEOMETRIC_CURVE_SET('',{})", list(items.iter().cloned())))?;
            self.add(format_args!(
                "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION({title},({placement},{set}),{context})"
            ))?
        };
        let application = self.add("APPLICATION_CONTEXT('automotive design')")?;
        self.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ))?;
        let discipline = self.add(format_args!("PRODUCT_CONTEXT('',{application},'mechanical')"))?;
        let product = self.add(format_args!("PRODUCT({title},{title},'',({discipline}))"))?;
        self.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"))?;
        let version = self.add(format_args!("PRODUCT_DEFINITION_FORMATION('','',{product})"))?;
        let stage = self.add(format_args!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"))?;
        let definition = self.add(format_args!("PRODUCT_DEFINITION('design','',{version},{stage})"))?;
        let property = self.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"))?;
        self.add(format_args!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})")).map(drop)
    }
}

/// A list, broken into lines that old readers can hold.
fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    format!("({})", items.chunks(8).map(|line| line.join(",")).collect::<Vec<_>>().join(",\n"))
}

/// The shortest digits that give the number back, with the decimal point that STEP requires.
fn real(value: f64) -> String {
    let text = format!("{value:E}");
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

/// A string literal, in which no character of `text` has a meaning.
fn string(text: &str) -> String {
    let mut literal = String::from("'");
    for c in crate::printable(text).chars() {
        match u32::from(c) {
            _ if c == '\'' || c == '\\' => literal.extend([c, c]),
            ..0x7f => literal.push(c),
            code @ ..=0xffff => write!(literal, "\\X2\\{code:04X}\\X0\\").expect("strings grow"),
            code => write!(literal, "\\X4\\{code:08X}\\X0\\").expect("strings grow"),
        }
    }
    literal + "'"
}
