//! A result in a few lines for a person.

use certisect::io::printable;
use certisect::solid::Section;
use certisect::{Bounds, Intersection};
use std::io::{self, Write};

/// The most items of one kind that are listed.
const LISTED: usize = 12;

pub fn write(out: &mut dyn Write, result: &Intersection, seconds: f64, skipped: &[String]) -> io::Result<()> {
    let counts = [
        (result.curves().len(), "curve"),
        (result.points().len(), "point"),
        (result.overlaps().len(), "overlap"),
        (result.unresolved().len(), "unresolved region"),
    ];
    let found: Vec<_> = counts.into_iter().filter(|&(n, _)| n > 0).map(|(n, noun)| count(n, noun)).collect();
    let headline = match (found.is_empty(), skipped.is_empty()) {
        (true, true) => "No intersection (proved)".to_string(),
        (true, false) => "No intersection among the parts that were read".to_string(),
        (false, _) => found.join(", "),
    };
    writeln!(out, "{headline}; tolerance {:.1e}, {}", result.tolerance(), duration(seconds))?;

    let gap = |gap: Option<f64>| gap.map_or(String::new(), |gap| format!(", gap {}", bound(gap)));
    list(out, "curve", result.curves(), |curve| {
        let shape = if curve.is_closed() { "closed" } else { "open" };
        let (length, error) = (number(curve.length()), bound(curve.error_bound()));
        if curve.is_sewn() {
            return format!(
                "proved {} {shape}, sewn across edges, length {length}, error at most {error}",
                curve.kind()
            );
        }
        format!(
            "{} {} {shape}, length {length}, error at most {error}{}",
            curve.guarantee(),
            curve.kind(),
            gap(curve.gap())
        )
    })?;
    list(out, "point", result.points(), |point| {
        let (at, error) = (position(point.position()), bound(point.error_bound()));
        format!("{} {} at {at}, error at most {error}{}", point.guarantee(), point.kind(), gap(point.gap()))
    })?;
    list(out, "overlap", result.overlaps(), |item| format!("in {}{}", extent(item.bounds()), gap(Some(item.gap()))))?;
    list(out, "unresolved", result.unresolved(), |item| format!("{} in {}", item.reason(), extent(item.bounds())))?;
    list(out, "skipped", skipped, |item| printable(item))
}

pub fn write_regions(out: &mut dyn Write, section: &Section) -> io::Result<()> {
    list(out, "region", section.regions(), |region| {
        let (name, area) = (printable(region.name()), enclosure([region.area().lo(), region.area().hi()]));
        let holes = if region.holes().is_empty() {
            String::new()
        } else {
            format!(", {}", count(region.holes().len(), "hole"))
        };
        format!("{name} on plane {}, inside curve {}{holes}, area {area}", region.plane(), region.outer())
    })?;
    match section.unfilled().len() {
        0 => Ok(()),
        cuts => {
            writeln!(out, "  no regions for {} of a solid, whose curves are not separate loops", count(cuts, "cut"))
        }
    }
}

pub fn list<T>(out: &mut dyn Write, noun: &str, items: &[T], describe: impl Fn(&T) -> String) -> io::Result<()> {
    for (i, item) in items.iter().enumerate().take(LISTED) {
        writeln!(out, "  {noun} {i}: {}", describe(item))?;
    }
    if items.len() > LISTED {
        writeln!(out, "  and {} more; --json lists all", items.len() - LISTED)?;
    }
    Ok(())
}

pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.2} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

/// A number to nine digits.
pub fn number(value: f64) -> String {
    rounded(value, 9)
}

pub fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{:.*e}", digits - 1, value + 0.0).parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").to_string()
}

/// An upper bound to two digits, rounded up so that it stays one.
pub fn bound(value: f64) -> String {
    let nearest = format!("{value:.1e}");
    if nearest.parse().is_ok_and(|nearest: f64| nearest < value) {
        format!("{:.1e}", value + 0.05 * 10f64.powf(value.log10().floor()))
    } else {
        nearest
    }
}

/// A lower bound of a positive number to three digits, rounded down so that it stays one.
pub fn lower_bound(value: f64) -> String {
    let step = 10f64.powf(value.log10().floor() - 2.0);
    let mut tries = (0..3).map(|steps| rounded(value - f64::from(steps) * step / 2.0, 3));
    tries.find(|text| text.parse().is_ok_and(|lower: f64| lower <= value)).unwrap_or_else(|| "0".to_string())
}

/// An enclosure as a middle and a radius that still hold it, with no more digits than mean something.
pub fn enclosure([low, high]: [f64; 2]) -> String {
    if low == high || !(high - low).is_finite() {
        return if low == high { format!("{low:?}") } else { format!("{low:?} to {high:?}") };
    }
    let digits = (high.abs().max(low.abs()).log10().floor() - (high - low).log10().floor() + 2.0).clamp(2.0, 15.0);
    let text = rounded(low.midpoint(high), digits as usize);
    let middle: f64 = text.parse().unwrap_or(low);
    let radius = (high - middle).max(middle - low).next_up() + middle.abs() * f64::EPSILON;
    format!("{text} ± {}", bound(radius))
}

pub fn position(position: [f64; 3]) -> String {
    format!("({})", position.map(number).join(", "))
}

pub fn extent(bounds: Bounds) -> String {
    bounds.ranges().map(|range| format!("[{}]", range.map(number).join(", "))).join(" x ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn bounds_are_rounded_up() {
        assert_eq!([1.01e-7, 1.26e-7, 9.91e-7, 1e-6].map(super::bound), ["1.1e-7", "1.3e-7", "1.0e-6", "1.0e-6"]);
    }

    #[test]
    fn lower_bounds_and_enclosures_hold() {
        assert_eq!([0.12345, 0.1299, 0.5, 99.99].map(super::lower_bound), ["0.123", "0.129", "0.5", "99.9"]);
        assert_eq!(super::enclosure([7999.996, 8000.0031]), "7999.9996 ± 3.7e-3");
    }
}
