//! A STEP assembly of any size: bushes that stand side by side in rows and layers, each with a pin through it.

use std::fmt::Write;

/// One pin in so many is off centre, and clashes with its bush.
const BENT: usize = 50;

#[derive(Default)]
struct Step {
    text: String,
    count: usize,
}

impl Step {
    fn add(&mut self, entity: impl AsRef<str>) -> String {
        self.count += 1;
        let _ = writeln!(self.text, "#{}={};", self.count, entity.as_ref());
        format!("#{}", self.count)
    }

    /// Upright, and turned by an angle.
    fn frame(&mut self, [x, y, z]: [f64; 3], angle: f64) -> String {
        let origin = self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"));
        let across = self.add(format!("DIRECTION('',({:.15},{:.15},0.))", angle.cos(), angle.sin()));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},$,{across})"))
    }

    fn circle(&mut self, radius: f64, height: f64) -> String {
        let (frame, point) =
            (self.frame([0.0, 0.0, height], 0.0), self.add(format!("CARTESIAN_POINT('',({radius:?},0.,{height:?}))")));
        let (curve, vertex) =
            (self.add(format!("CIRCLE('',{frame},{radius:?})")), self.add(format!("VERTEX_POINT('',{point})")));
        let edge = self.add(format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"));
        let oriented = self.add(format!("ORIENTED_EDGE('',*,*,{edge},.T.)"));
        let ring = self.add(format!("EDGE_LOOP('',({oriented}))"));
        self.add(format!("FACE_BOUND('',{ring},.T.)"))
    }

    /// The representation of a rod or a tube with these radii.
    fn part(&mut self, radii: &[f64], heights: [f64; 2], origin: &str, context: &str) -> String {
        let circles: Vec<[String; 2]> =
            radii.iter().map(|&radius| heights.map(|height| self.circle(radius, height))).collect();
        let mut faces = Vec::new();
        for (radius, ends) in radii.iter().zip(&circles) {
            let wall = self.add(format!("CYLINDRICAL_SURFACE('',{origin},{radius:?})"));
            faces.push(self.add(format!("ADVANCED_FACE('',({}),{wall},.T.)", ends.join(","))));
        }
        for (end, height) in heights.into_iter().enumerate() {
            let (frame, rims) = (
                self.frame([0.0, 0.0, height], 0.0),
                circles.iter().map(|ends| ends[end].as_str()).collect::<Vec<_>>(),
            );
            let plane = self.add(format!("PLANE('',{frame})"));
            faces.push(self.add(format!("ADVANCED_FACE('',({}),{plane},.T.)", rims.join(","))));
        }
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        let solid = self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"));
        self.add(format!("ADVANCED_BREP_SHAPE_REPRESENTATION('',({solid},{origin}),{context})"))
    }
}

/// The text for an even number of instances, and its numbers of clashes and contacts.
pub fn generate(instances: usize) -> (String, [usize; 2]) {
    let mut step = Step::default();
    let unit = step.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
    let context = step.add(format!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit}))REPRESENTATION_CONTEXT('',''))"
    ));
    let origin = step.frame([0.0; 3], 0.0);
    let parts =
        [step.part(&[10.0, 5.0], [0.0, 8.0], &origin, &context), step.part(&[5.0], [-2.0, 12.0], &origin, &context)];

    // Rows are ten long, and their bushes touch.
    let (cells, mut frames) = (instances / 2, Vec::new());
    for cell in 0..cells {
        let [x, y, z] = [20 * (cell % 10), 25 * (cell / 10 % 20), 20 * (cell / 200)].map(|length| length as f64);
        let off_centre = if cell % BENT == 0 { 0.1 } else { 0.0 };
        frames.extend([step.frame([x, y, z], cell as f64), step.frame([x, y + off_centre, z], 0.7 * cell as f64)]);
    }
    let rack = step.add(format!("SHAPE_REPRESENTATION('rack',({}),{context})", frames.join(",")));
    for (frame, part) in frames.iter().zip(parts.iter().cycle()) {
        let motion = step.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{origin},{frame})"));
        let placing = format!("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})");
        step.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{part},{rack}){placing}SHAPE_REPRESENTATION_RELATIONSHIP())"
        ));
    }
    let text = format!("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n", step.text);
    (text, [cells.div_ceil(BENT), 2 * cells - cells.div_ceil(BENT) - cells.div_ceil(10)])
}
