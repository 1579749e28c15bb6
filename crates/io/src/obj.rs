//! Results as Wavefront polylines and points.

use crate::polyline::polyline;
use crate::{Report, printable};
use std::io::{self, Write};

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    // A backslash at the end of a line would join the next one to it.
    let line = |text: &str| printable(text).replace('\\', "/");
    let object = |label: &str| label.replace(' ', "_");
    let result = report.result;
    writeln!(out, "# Certisect: {}", line(report.title))?;
    if let Some(caveat) = report.caveat() {
        writeln!(out, "# {caveat}")?;
    }
    let mut vertices = 0;
    for (label, curve) in report.labelled_curves() {
        writeln!(out, "o {}", object(&label))?;
        let first = vertices + 1;
        for (i, segment) in curve.segments().iter().enumerate() {
            writeln!(out, "# segment {i}{}", line(&report.pair_label(segment.a_index(), segment.b_index())))?;
            let points = polyline(segment.curve(), result.tolerance());
            let closes = curve.is_closed() && i + 1 == curve.segments().len();
            for [x, y, z] in &points[usize::from(i > 0)..points.len() - usize::from(closes)] {
                writeln!(out, "v {x:?} {y:?} {z:?}")?;
                vertices += 1;
            }
        }
        write!(out, "l")?;
        for index in (first..=vertices).chain(curve.is_closed().then_some(first)) {
            write!(out, " {index}")?;
        }
        writeln!(out)?;
    }
    for (i, point) in result.points().iter().enumerate() {
        let [x, y, z] = point.position();
        vertices += 1;
        writeln!(out, "o point_{i}_{}_{}", point.kind(), point.guarantee())?;
        writeln!(out, "# point{}", line(&report.pair_label(point.a_index(), point.b_index())))?;
        writeln!(out, "v {x:?} {y:?} {z:?}\np {vertices}")?;
    }
    Ok(())
}
