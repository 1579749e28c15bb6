//! Panels that project lines, dots and boxes, and scale them to fit.

use certisect_geometry::Bounds;
use certisect_space::vector::{cross, dot, unit};
use std::array::from_fn;
use std::io::{self, Write};

/// The colours stay apart for colour-blind readers, and the strokes in black and white.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Proved,
    Contact,
    Overlap,
    Unresolved,
    ShapeA,
    ShapeB,
}

impl Style {
    /// The name, the colour and the other attributes of a stroke.
    fn look(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Proved => ("proved", "#0b57b0", r#"stroke-width="1.8""#),
            Self::Contact => ("contact", "#e08a00", r#"stroke-width="2.6" stroke-dasharray="6 5""#),
            Self::Overlap => ("overlap", "#009e73", r#"stroke-width="3" stroke-dasharray="1 5""#),
            Self::Unresolved => ("unresolved", "#d1202f", r#"stroke-width="1.2" fill-opacity="0.15""#),
            Self::ShapeA => ("a", "#9aa5b3", r#"stroke-width="0.8""#),
            Self::ShapeB => ("b", "#c9a583", r#"stroke-width="0.8""#),
        }
    }

    fn stroke(self) -> String {
        let (_, colour, rest) = self.look();
        format!(r#"fill="{}" stroke="{colour}" {rest}"#, if self == Self::Unresolved { colour } else { "none" })
    }

    fn dot(self, [x, y]: [f64; 2]) -> String {
        let colour = self.look().1;
        let fill = if self == Self::Proved { colour } else { "white" };
        format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="3.5" fill="{fill}" stroke="{colour}" stroke-width="2"/>"#)
    }
}

pub(super) enum View {
    /// A parallel projection, given by the directions that point right and up.
    Model([[f64; 3]; 2]),
    /// A rectangle of parameters, stretched to a square.
    Parameters([[f64; 2]; 2]),
}

impl View {
    /// From above and aside, at angles that keep the edges of a box apart.
    pub fn oblique() -> Self {
        Self::from_eye([0.5, -0.75, 0.48])
    }

    pub fn along(direction: [f64; 3]) -> Self {
        let direction = unit(direction);
        // Of the two sides, take the one from which the axes run right and up.
        Self::from_eye(if dot(direction, [1.0, -1.0, 1.0]) < 0.0 { direction.map(|x| -x) } else { direction })
    }

    fn from_eye(eye: [f64; 3]) -> Self {
        let eye = unit(eye);
        let right = unit(cross(if eye[2].abs() > 0.9 { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }, eye));
        Self::Model([right, cross(eye, right)])
    }

    fn project(&self, point: [f64; 3]) -> [f64; 2] {
        match self {
            Self::Model(axes) => axes.map(|axis| dot(axis, point)),
            Self::Parameters(domain) => {
                from_fn(|i| (point[i] - domain[i][0]) / (domain[i][1] - domain[i][0]).max(1e-300))
            }
        }
    }
}

enum Mark {
    Line,
    Dot,
    Region,
    /// The material of the solid with this index, within rings of so many points each.
    Hatch(usize, Vec<usize>),
}

/// The angle and the spacing of each hatching. As in a drawing, neighbouring parts differ.
const HATCHES: [(i32, u32); 6] = [(45, 7), (-45, 7), (45, 4), (-45, 4), (20, 10), (-70, 10)];

pub(super) fn write_hatches(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<defs>")?;
    for (index, (angle, step)) in HATCHES.into_iter().enumerate() {
        let size = format!(r#"width="{step}" height="{step}" patternUnits="userSpaceOnUse""#);
        let line = format!(r##"<path d="M1,0v{step}" stroke="#5b7fb3" stroke-width="0.7"/>"##);
        writeln!(out, r#"<pattern id="hatch{index}" {size} patternTransform="rotate({angle})">{line}</pattern>"#)?;
    }
    writeln!(out, "</defs>")
}

pub(super) struct Panel {
    heading: String,
    view: View,
    marks: Vec<(Mark, Style, Vec<[f64; 2]>)>,
}

impl Panel {
    pub fn new(heading: String, view: View) -> Self {
        Self { heading, view, marks: Vec::new() }
    }

    fn add(&mut self, mark: Mark, style: Style, points: &[[f64; 3]]) {
        let projected = points.iter().map(|&point| self.view.project(point));
        let points: Vec<_> = projected.filter(|point| point.iter().all(|x| x.abs() < 1e100)).collect();
        if !points.is_empty() {
            self.marks.push((mark, style, points));
        }
    }

    pub fn line(&mut self, style: Style, points: &[[f64; 3]]) {
        self.add(Mark::Line, style, points);
    }

    pub fn hatch(&mut self, solid: usize, rings: &[Vec<[f64; 3]>]) {
        self.add(Mark::Hatch(solid, rings.iter().map(Vec::len).collect()), Style::Proved, &rings.concat());
    }

    pub fn dot(&mut self, style: Style, point: [f64; 3]) {
        self.add(Mark::Dot, style, &[point]);
    }

    pub fn region(&mut self, style: Style, bounds: Bounds) {
        let corners: [[f64; 3]; 8] = from_fn(|corner| from_fn(|axis| bounds.ranges()[axis][corner >> axis & 1]));
        self.add(Mark::Region, style, &corners);
    }

    pub fn write(&self, out: &mut dyn Write, [left, top]: [f64; 2], [width, height]: [f64; 2]) -> io::Result<()> {
        const PADDING: f64 = 36.0;
        writeln!(
            out,
            r##"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="#dde1e6"/>"##
        )?;
        writeln!(out, r#"<text x="{}" y="{}">{}</text>"#, left + 10.0, top + 20.0, escaped(&self.heading))?;
        let [[x0, x1], [y0, y1]] = extent(self.marks.iter().flat_map(|(_, _, points)| points));
        let scale = ((width - 2.0 * PADDING) / (x1 - x0)).min((height - 2.0 * PADDING) / (y1 - y0));
        let scale = if scale.is_finite() && scale > 0.0 { scale } else { 1.0 };
        let middle = [left + width / 2.0, top + height / 2.0];
        let place =
            |[x, y]: [f64; 2]| [middle[0] + scale * (x - (x0 + x1) / 2.0), middle[1] - scale * (y - (y0 + y1) / 2.0)];
        for (mark, style, points) in &self.marks {
            let points: Vec<_> = points.iter().copied().map(place).collect();
            let [[x0, x1], [y0, y1]] = extent(&points);
            // What is too small to see is drawn larger, so that no finding hides.
            let tiny = (x1 - x0).max(y1 - y0) < 3.0 && !matches!(style, Style::ShapeA | Style::ShapeB);
            match mark {
                Mark::Region => {
                    let (w, h) = ((x1 - x0).max(7.0), (y1 - y0).max(7.0));
                    let (x, y) = ((x0 + x1 - w) / 2.0, (y0 + y1 - h) / 2.0);
                    writeln!(
                        out,
                        r#"<rect x="{x:.2}" y="{y:.2}" width="{w:.2}" height="{h:.2}" {}/>"#,
                        style.stroke()
                    )?;
                }
                Mark::Hatch(solid, counts) => {
                    let mut corners = points.iter().map(|[x, y]| format!("{x:.2},{y:.2}"));
                    let ring =
                        |&count: &usize| format!("M{}z", corners.by_ref().take(count).collect::<Vec<_>>().join(" "));
                    let (path, hatch) = (counts.iter().map(ring).collect::<String>(), solid % HATCHES.len());
                    writeln!(out, r#"<path d="{path}" fill="url(#hatch{hatch})" fill-rule="evenodd"/>"#)?;
                }
                Mark::Dot => writeln!(out, "{}", style.dot(points[0]))?,
                Mark::Line => {
                    let path: Vec<_> = points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect();
                    let close = if tiny { "h0.01" } else { "" };
                    writeln!(out, r#"<path d="M{}{close}" {}/>"#, path.join(" "), style.stroke())?;
                }
            }
        }
        let foot = [left + 10.0, top + height - 12.0];
        match &self.view {
            View::Model(axes) => write_axes(out, axes, [foot[0] + 24.0, foot[1] - 18.0]).and_then(|()| {
                if x1 > x0 || y1 > y0 { write_scale(out, scale, [left + width - 12.0, foot[1]]) } else { Ok(()) }
            }),
            View::Parameters(domain) => {
                let [[u0, u1], [v0, v1]] = domain.map(|range| range.map(short));
                let text = if domain[1][0] == domain[1][1] {
                    format!("t {u0} to {u1}")
                } else {
                    format!("u → {u0} to {u1}, v ↑ {v0} to {v1}")
                };
                writeln!(out, r#"<text x="{}" y="{}" font-size="11">{text}</text>"#, foot[0], foot[1])
            }
        }
    }
}

fn extent<'a>(points: impl IntoIterator<Item = &'a [f64; 2]>) -> [[f64; 2]; 2] {
    let [x, y, _] = Bounds::around(points.into_iter().map(|&[x, y]| [x, y, 0.0])).map_or([[0.0; 2]; 3], |b| b.ranges());
    [x, y]
}

/// A number rounded to four digits.
fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").to_string()
}

fn write_axes(out: &mut dyn Write, [right, up]: &[[f64; 3]; 2], [x, y]: [f64; 2]) -> io::Result<()> {
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate().filter(|&(i, _)| right[i].hypot(up[i]) > 0.1) {
        let (dx, dy) = (right[axis], -up[axis]);
        writeln!(out, r##"<path d="M{x},{y}l{:.1},{:.1}" stroke="#555"/>"##, 22.0 * dx, 22.0 * dy)?;
        let (x, y) = (x + 31.0 * dx, y + 31.0 * dy + 4.0);
        writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" font-size="11" text-anchor="middle">{name}</text>"#)?;
    }
    Ok(())
}

/// A bar of a round length that ends at (x, y).
fn write_scale(out: &mut dyn Write, scale: f64, [x, y]: [f64; 2]) -> io::Result<()> {
    let longest = 120.0 / scale;
    let decade = 10f64.powf(longest.log10().floor());
    let length = decade * [5.0, 2.0].into_iter().find(|step| step * decade <= longest).unwrap_or(1.0);
    writeln!(out, r##"<path d="M{x},{}v4h{:.1}v-4" fill="none" stroke="#555"/>"##, y - 4.0, -length * scale)?;
    let (x, y) = (x - length * scale / 2.0, y - 5.0);
    writeln!(out, r#"<text x="{x:.1}" y="{y}" font-size="11" text-anchor="middle">{}</text>"#, short(length))
}

pub(super) fn legend(out: &mut dyn Write, [mut x, y]: [f64; 2], styles: impl Iterator<Item = Style>) -> io::Result<()> {
    for style in styles {
        let name = style.look().0;
        match style {
            Style::Unresolved => writeln!(out, r#"<path d="M{x},{}h28v12h-28z" {}/>"#, y - 6.0, style.stroke())?,
            _ => writeln!(out, r#"<path d="M{x},{y}h28" {}/>"#, style.stroke())?,
        }
        if matches!(style, Style::Proved | Style::Contact) {
            writeln!(out, "{}", style.dot([x + 39.0, y]))?;
            x += 16.0;
        }
        writeln!(out, r#"<text x="{}" y="{}">{name}</text>"#, x + 35.0, y + 4.0)?;
        x += 54.0 + 7.5 * name.len() as f64;
    }
    Ok(())
}

/// Text in which no character has a meaning to XML.
pub(super) fn escaped(text: &str) -> String {
    crate::printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
