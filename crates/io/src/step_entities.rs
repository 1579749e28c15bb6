//! The entities that every STEP AP214 file written here is made of, in millimetres.

use certisect_geometry::NurbsCurve;
use certisect_space::vector;
use std::fmt::{Display, Write as _};
use std::io::{self, Write};

/// A reference to an entity that has been written.
pub(crate) type Id = String;

pub(crate) struct Entities<'a> {
    out: &'a mut dyn Write,
    count: usize,
}

impl<'a> Entities<'a> {
    /// Writes the header. Both texts are literals.
    pub fn begin(out: &'a mut dyn Write, title: &str, description: &str) -> io::Result<Self> {
        writeln!(out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({description}),'2;1');")?;
        writeln!(out, "FILE_NAME({title},'',(''),(''),'Certisect {}','','');", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;")?;
        Ok(Self { out, count: 0 })
    }

    pub fn end(self) -> io::Result<()> {
        writeln!(self.out, "ENDSEC;\nEND-ISO-10303-21;")
    }

    pub fn add(&mut self, entity: impl Display) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count)?;
        Ok(format!("#{}", self.count))
    }

    pub fn point(&mut self, name: &str, position: [f64; 3]) -> io::Result<Id> {
        self.add(format_args!("CARTESIAN_POINT({},{})", string(name), list(position.map(real))))
    }

    pub fn direction(&mut self, direction: [f64; 3]) -> io::Result<Id> {
        self.add(format_args!("DIRECTION('',{})", list(direction.map(real))))
    }

    pub fn placement(&mut self, origin: [f64; 3], axis: [f64; 3], x_axis: [f64; 3]) -> io::Result<Id> {
        let (point, axis, x_axis) = (self.point("", origin)?, self.direction(axis)?, self.direction(x_axis)?);
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{point},{axis},{x_axis})"))
    }

    /// The line from `start` through `end`, by its length.
    pub fn line(&mut self, start: [f64; 3], end: [f64; 3]) -> io::Result<Id> {
        let (point, direction) = (self.point("", start)?, self.direction(vector::unit(vector::sub(end, start)))?);
        let step = self.add(format_args!("VECTOR('',{direction},1.)"))?;
        self.add(format_args!("LINE('',{point},{step})"))
    }

    pub fn circle(&mut self, centre: [f64; 3], [axis, x_axis]: [[f64; 3]; 2], radius: f64) -> io::Result<Id> {
        let placement = self.placement(centre, axis, x_axis)?;
        self.add(format_args!("CIRCLE('',{placement},{})", real(radius)))
    }

    pub fn spline(&mut self, curve: &NurbsCurve) -> io::Result<Id> {
        let points =
            curve.control_points().iter().map(|&point| self.point("", point)).collect::<io::Result<Vec<_>>>()?;
        let (counts, values) = knots(curve.knots());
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

    /// The units and the accuracy of a representation, and the placement at the origin that it starts with.
    pub fn context(&mut self, tolerance: f64) -> io::Result<(Id, Id)> {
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
        Ok((context, self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},$,$)"))?))
    }

    /// The product without which CAD programs see no geometry.
    pub fn product(&mut self, title: &str, shape: &Id) -> io::Result<()> {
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

/// The lists of the multiplicities and the values of some knots.
pub(crate) fn knots(knots: &[f64]) -> (String, String) {
    let runs = || knots.chunk_by(|a, b| a == b);
    (list(runs().map(|run| run.len().to_string())), list(runs().map(|run| real(run[0]))))
}

/// A list, broken into lines that old readers can hold.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    format!("({})", items.chunks(8).map(|line| line.join(",")).collect::<Vec<_>>().join(",\n"))
}

/// The shortest digits that give the number back, with the decimal point that STEP requires.
pub(crate) fn real(value: f64) -> String {
    let text = format!("{value:E}");
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

/// A string literal, in which no character of `text` has a meaning.
pub(crate) fn string(text: &str) -> String {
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
