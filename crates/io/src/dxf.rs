//! Results as a DXF drawing (AutoCAD 2000): lines, arcs, circles, splines and points.

use std::f64::consts::TAU;
use std::fmt::Display;
use std::io::{self, Write};

use certisect_geometry::{Form, Frame, NurbsCurve, Segment, Shape, Surface};
use certisect_space::vector::{add, cross, distance, dot, scale, unit};

use crate::{Report, printable};

type Position = [f64; 3];

/// The handles that other records refer to. Those of the tables are their places in [`TABLES`], from one.
const SPACES: [(usize, &str); 2] = [(0x10, "*Model_Space"), (0x11, "*Paper_Space")];
const DICTIONARIES: [usize; 2] = [0x12, 0x13];
const FIRST_FREE_HANDLE: usize = 0x20;

/// Each table that a reader may insist on, with the class of its records.
const TABLES: [(&str, &str); 9] = [
    ("VPORT", ""),
    ("LTYPE", "AcDbLinetypeTableRecord"),
    ("LAYER", "AcDbLayerTableRecord"),
    ("STYLE", "AcDbTextStyleTableRecord"),
    ("VIEW", ""),
    ("UCS", ""),
    ("APPID", "AcDbRegAppTableRecord"),
    ("DIMSTYLE", ""),
    ("BLOCK_RECORD", "AcDbBlockTableRecord"),
];

/// Readers take knots for equal that differ by less than about this share of their range.
const SHORTEST_SPAN: f64 = 1e-9;
/// A piece of a spline that is smaller than this share of the whole is a point.
const SPECK: f64 = 1e-10;

/// A spline as it is written, with its knots counted from zero.
struct Spline {
    knots: Vec<f64>,
    points: Vec<Position>,
    /// Empty unless it is rational.
    weights: Vec<f64>,
}

impl Spline {
    /// A Bézier piece whose span is too short for readers is dropped if it is a point, and otherwise gets a longer span.
    fn new(curve: &NurbsCurve) -> Self {
        let (degree, size) = (curve.degree(), curve.bounds().size());
        let mut knots: Vec<f64> = curve.knots().iter().map(|knot| knot - curve.knots()[0]).collect();
        let (mut points, mut weights) = (curve.control_points().to_vec(), curve.weights().unwrap_or_default().to_vec());
        let range = knots[knots.len() - 1];
        let mut span = degree;
        while span < points.len() {
            let (first, length) = (span - degree, knots[span + 1] - knots[span]);
            let is_bezier = knots[first + 1] == knots[span] && knots[span + 1] == knots[span + degree];
            if is_bezier && length > 0.0 && length < SHORTEST_SPAN * range {
                let is_like_first = |k: usize| {
                    distance(points[k], points[first]) <= SPECK * size
                        && weights.get(k).is_none_or(|weight| (weight / weights[first] - 1.0).abs() <= SPECK)
                };
                if (first..=span).all(is_like_first) {
                    // The curve keeps both its ends.
                    let (from, knot) =
                        if span + 1 == points.len() { (first, first + 1) } else { (first + 1, span + 1) };
                    knots.drain(knot..knot + degree);
                    points.drain(from..from + degree);
                    if !weights.is_empty() {
                        weights.drain(from..from + degree);
                    }
                    continue;
                }
                knots[span + 1..].iter_mut().for_each(|knot| *knot += SHORTEST_SPAN.sqrt() * range);
            }
            span += 1;
        }
        Self { knots, points, weights }
    }
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    handle: usize,
    /// The drawing's coordinates are those in this frame.
    frame: Frame,
    /// For a section, the height of each plane. Its curves are put exactly in it.
    heights: Vec<f64>,
}

/// The frames of the second shapes, if they are all unbounded planes with one normal.
fn planes(shapes: &[Shape]) -> Option<Vec<Frame>> {
    let frame = |shape: &Shape| match shape {
        Shape::Surface(Surface::Elementary(plane)) if plane.domain().is_none() => Some(*plane.frame()),
        _ => None,
    };
    let frames: Vec<Frame> = shapes.iter().map(frame).collect::<Option<_>>()?;
    let normal = frames.first()?.axes()[2];
    frames.iter().all(|frame| frame.axes()[2] == normal).then_some(frames)
}

/// The x axis that DXF gives a plane with this unit normal. It keeps the model's z upward where it can.
fn rightward(normal: Position) -> Position {
    let is_level = normal[0].abs() < 1.0 / 64.0 && normal[1].abs() < 1.0 / 64.0;
    unit(cross(if is_level { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }, normal))
}

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let planes = planes(report.shapes[1]).unwrap_or_default();
    // The origin is the point of the first plane that is nearest to the model's.
    let frame = planes.first().and_then(|first| {
        let z = first.axes()[2];
        Frame::with_x_axis(scale(z, dot(first.origin(), z)), z, rightward(z)).ok()
    });
    let frame = frame.unwrap_or_default();
    let heights = planes
        .iter()
        .enumerate()
        .map(|(index, plane)| if index == 0 { 0.0 } else { frame.to_local(plane.origin())[2] });
    let mut writer = Writer { out, handle: FIRST_FREE_HANDLE, frame, heights: heights.collect() };
    let segments = || report.labelled_curves().flat_map(|(_, curve)| curve.segments());
    let layers: Vec<String> =
        ["0".to_string()].into_iter().chain((0..planes.len().max(1)).map(|index| writer.layer(index))).collect();

    for comment in [format!("Certisect: {}", report.title)].into_iter().chain(report.caveat()) {
        writer.tag(
            999,
            printable(&comment).chars().map(|c| if c.is_ascii() { c } else { '?' }).take(250).collect::<String>(),
        )?;
    }
    let records = FIRST_FREE_HANDLE + 32 + layers.len() + segments().count() + report.result.points().len();
    writer.tags(&[
        (0, "SECTION"),
        (2, "HEADER"),
        (9, "$ACADVER"),
        (1, "AC1015"),
        (9, "$HANDSEED"),
        (5, &format!("{records:X}")),
    ])?;
    writer.tags(&[(9, "$INSUNITS"), (70, "4"), (0, "ENDSEC")])?;
    writer.tables(&layers)?;
    writer.blocks()?;
    writer.tags(&[(0, "SECTION"), (2, "ENTITIES")])?;
    segments().try_for_each(|segment| writer.segment(segment))?;
    for point in report.result.points() {
        writer.entity("POINT", point.b_index(), "AcDbPoint")?;
        writer.point(10, writer.placed(point.position(), point.b_index()))?;
    }
    let [root, groups] = DICTIONARIES.map(|handle| format!("{handle:X}"));
    writer.tags(&[
        (0, "ENDSEC"),
        (0, "SECTION"),
        (2, "OBJECTS"),
        (0, "DICTIONARY"),
        (5, &root),
        (330, "0"),
        (100, "AcDbDictionary"),
    ])?;
    writer.tags(&[
        (3, "ACAD_GROUP"),
        (350, &groups),
        (0, "DICTIONARY"),
        (5, &groups),
        (330, &root),
        (100, "AcDbDictionary"),
    ])?;
    writer.tags(&[(0, "ENDSEC"), (0, "EOF")])
}

impl Writer<'_> {
    fn tag(&mut self, code: u16, value: impl Display) -> io::Result<()> {
        writeln!(self.out, "{code:3}\n{value}")
    }

    fn tags(&mut self, tags: &[(u16, &str)]) -> io::Result<()> {
        tags.iter().try_for_each(|&(code, value)| self.tag(code, value))
    }

    fn number(&mut self, code: u16, value: f64) -> io::Result<()> {
        self.tag(code, format_args!("{:?}", value + 0.0))
    }

    fn point(&mut self, code: u16, point: Position) -> io::Result<()> {
        (0..3).try_for_each(|k| self.number(code + 10 * k, point[usize::from(k)]))
    }

    fn record(&mut self, kind: &str, handle: Option<usize>, owner: usize) -> io::Result<()> {
        self.handle += 1;
        self.tags(&[(0, kind), (5, &format!("{:X}", handle.unwrap_or(self.handle))), (330, &format!("{owner:X}"))])
    }

    fn layer(&self, index: usize) -> String {
        if self.heights.is_empty() { "curves".to_string() } else { format!("plane_{index}") }
    }

    fn placed(&self, position: Position, index: usize) -> Position {
        let [x, y, z] = self.frame.to_local(position);
        [x, y, self.heights.get(index).copied().unwrap_or(z)]
    }

    fn tables(&mut self, layers: &[String]) -> io::Result<()> {
        self.tags(&[(0, "SECTION"), (2, "TABLES")])?;
        for (handle, (table, class)) in (1..).zip(TABLES) {
            let (names, rest): (Vec<&str>, &[_]) = match table {
                "LTYPE" => (vec!["ByBlock", "ByLayer", "Continuous"], &[(3, ""), (72, "65"), (73, "0"), (40, "0.0")]),
                "LAYER" => (layers.iter().map(String::as_str).collect(), &[(62, "7"), (6, "Continuous"), (390, "0")]),
                "STYLE" => (
                    vec!["Standard"],
                    &[(40, "0.0"), (41, "1.0"), (50, "0.0"), (71, "0"), (42, "2.5"), (3, "txt"), (4, "")],
                ),
                "APPID" => (vec!["ACAD"], &[]),
                "BLOCK_RECORD" => (SPACES.map(|space| space.1).to_vec(), &[]),
                _ => (Vec::new(), &[]),
            };
            self.tags(&[(0, "TABLE"), (2, table), (5, &format!("{handle:X}")), (330, "0"), (100, "AcDbSymbolTable")])?;
            self.tag(70, names.len().min(i16::MAX as usize))?;
            self.tags(if table == "DIMSTYLE" { &[(100, "AcDbDimStyleTable")] } else { &[] })?;
            for (index, name) in names.into_iter().enumerate() {
                self.record(table, (table == "BLOCK_RECORD").then(|| SPACES[index].0), handle)?;
                self.tags(&[(100, "AcDbSymbolTableRecord"), (100, class), (2, name), (70, "0")])?;
                self.tags(rest)?;
            }
            self.tag(0, "ENDTAB")?;
        }
        self.tag(0, "ENDSEC")
    }

    fn blocks(&mut self) -> io::Result<()> {
        self.tags(&[(0, "SECTION"), (2, "BLOCKS")])?;
        for (owner, name) in SPACES {
            self.record("BLOCK", None, owner)?;
            self.tags(&[(100, "AcDbEntity"), (8, "0"), (100, "AcDbBlockBegin"), (2, name), (70, "0")])?;
            self.point(10, [0.0; 3])?;
            self.tags(&[(3, name), (1, "")])?;
            self.record("ENDBLK", None, owner)?;
            self.tags(&[(100, "AcDbEntity"), (8, "0"), (100, "AcDbBlockEnd")])?;
        }
        self.tag(0, "ENDSEC")
    }

    fn entity(&mut self, kind: &str, index: usize, class: &str) -> io::Result<()> {
        self.record(kind, None, SPACES[0].0)?;
        self.tags(&[(100, "AcDbEntity"), (8, &self.layer(index)), (100, class)])
    }

    fn segment(&mut self, segment: &Segment) -> io::Result<()> {
        let (curve, index) = (segment.curve(), segment.b_index());
        match (segment.form(), curve.control_points()) {
            (Some(Form::Circle { center, axis, x_axis, radius, angle, .. }), _) => {
                let [axis, x_axis] = [axis, x_axis].map(|vector| self.frame.axes().map(|own| dot(own, vector)));
                self.arc(index, self.placed(center, index), [axis, x_axis], radius, angle)
            }
            (_, &[start, end]) => {
                self.entity("LINE", index, "AcDbLine")?;
                self.point(10, self.placed(start, index))?;
                self.point(11, self.placed(end, index))
            }
            _ => {
                let Spline { knots, points, weights } = Spline::new(curve);
                self.entity("SPLINE", index, "AcDbSpline")?;
                let is_planar = !self.heights.is_empty();
                is_planar.then(|| self.point(210, [0.0, 0.0, 1.0])).transpose()?;
                let flags = 4 * usize::from(curve.weights().is_some()) + 8 * usize::from(is_planar);
                let counts = [flags, curve.degree(), knots.len(), points.len(), 0];
                (70..).zip(counts).try_for_each(|(code, count)| self.tag(code, count))?;
                knots.iter().try_for_each(|&knot| self.number(40, knot))?;
                weights.iter().try_for_each(|&weight| self.number(41, weight))?;
                points.iter().try_for_each(|&point| self.point(10, self.placed(point, index)))
            }
        }
    }

    /// An arc lies in the coordinates that DXF derives from its normal, and turns anticlockwise about that.
    fn arc(
        &mut self,
        index: usize,
        center: Position,
        [axis, first]: [Position; 2],
        radius: f64,
        angle: f64,
    ) -> io::Result<()> {
        let last = add(scale(first, angle.cos()), scale(cross(axis, first), angle.sin()));
        let ends = if self.heights.is_empty() || axis[2] > 0.0 { [first, last] } else { [last, first] };
        let normal = if self.heights.is_empty() { unit(axis) } else { [0.0, 0.0, 1.0] };
        let x = rightward(normal);
        let (y, is_whole) = (cross(normal, x), angle >= TAU * (1.0 - 1e-12));
        self.entity(if is_whole { "CIRCLE" } else { "ARC" }, index, "AcDbCircle")?;
        self.point(10, [x, y, normal].map(|own| dot(own, center)))?;
        self.number(40, radius)?;
        self.point(210, normal)?;
        if !is_whole {
            self.tag(100, "AcDbArc")?;
            let degrees = |end: Position| dot(end, y).atan2(dot(end, x)).to_degrees().rem_euclid(360.0);
            self.number(50, degrees(ends[0]))?;
            self.number(51, degrees(ends[1]))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{NurbsCurve, Spline};

    fn written([first, second]: [f64; 2], xs: [f64; 7]) -> (Vec<f64>, Vec<f64>) {
        let knots = vec![0.0, 0.0, 0.0, first, first, second, second, 2.0, 2.0, 2.0];
        let spline = Spline::new(&NurbsCurve::new(2, knots, xs.map(|x| [x, x * x, 0.0]).to_vec(), None).unwrap());
        (spline.knots, spline.points.iter().map(|point| point[0]).collect())
    }

    #[test]
    fn spans_too_short_to_read_are_dropped_or_lengthened() {
        let (tiny, plain) = (7e-12, (vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], vec![0.0, 1.0, 2.0, 3.0, 4.0]));
        assert_eq!(written([tiny, 1.0], [0.0, tiny, tiny, 1.0, 2.0, 3.0, 4.0]), plain);
        assert_eq!(written([1.0, 1.0 + tiny], [0.0, 1.0, 2.0, 2.0, 2.0 + tiny, 3.0, 4.0]), plain);
        assert_eq!(written([1.0, 2.0 - tiny], [0.0, 1.0, 2.0, 3.0, 4.0 - tiny, 4.0, 4.0]), plain);
        let (knots, xs) = written([1.0, 2.0 - tiny], [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert!(xs.len() == 7 && knots[7] - knots[6] > 1e-5, "{knots:?}");
    }
}
