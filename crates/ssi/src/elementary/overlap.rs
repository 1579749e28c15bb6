//! From the rectangles that coincident surfaces share to overlaps and rims (*Overlaps*).

use certisect_geometry::{CurveKind, Elementary, IntersectionCurve, Overlap, Settings, parts};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;

use super::body::Body;
use super::carrier::{Branch, Carrier};
use super::clip::Seams;
use super::coincide::{Coincidence, Side};
use super::contact::{ContactPen, curve, widest_gap};
use super::draw::Stroke;
use super::template::Style;
use super::vector::{add, combine, is_positive, length, scale, sub};
use certisect_interval::counted::{below, up, worst};

/// The whole intersection, if the surfaces coincide to within the gap.
pub(super) fn shared(bodies: &[Body; 2], settings: &Settings, style: Style) -> Option<parts::Intersection> {
    let coincidence = &Coincidence::new(bodies, settings)?;
    let mut found = parts::Intersection::new(settings.tolerance());
    for sides in coincidence.rectangles(settings)? {
        let speeds = coincidence.base.speeds();
        let gap = up(coincidence.gap + speeds[0] * sides[0].miss + speeds[1] * sides[1].miss);
        let region = Region { coincidence, sides, gap, bodies, settings, style };
        match sides.map(|side| side.is_rim()) {
            [false, false] => found.overlaps.push(region.overlap()?),
            [true, true] => return None,
            [along_v, _] => found.curves.push(region.rim(usize::from(along_v))?),
        }
    }
    Some(found)
}

/// One rectangle of the base's parameters, all over which the other domain is within `gap`.
struct Region<'a> {
    coincidence: &'a Coincidence<'a>,
    sides: [Side; 2],
    gap: f64,
    bodies: &'a [Body<'a>; 2],
    settings: &'a Settings,
    style: Style,
}

/// The parameter `axis` runs from end to end of its side, forwards or backwards, and the other is `fixed`.
#[derive(Clone, Copy)]
struct Edge {
    axis: usize,
    fixed: f64,
    sign: f64,
}

impl Region<'_> {
    /// Holds the parameter of the true common points, and is in the base's range unless that is a full turn.
    fn cover(&self, axis: usize) -> Option<Interval> {
        let (surface, cover) = (self.coincidence.base.surface, self.sides[axis].cover);
        let [lo, hi] = surface.domain()?[axis];
        Some(match surface.is_full_turn(axis) {
            true if cover.width() < hi - lo => cover,
            true => Interval::new(lo, hi),
            false => cover.intersection(Interval::new(lo, hi)),
        })
    }

    fn overlap(&self) -> Option<Overlap> {
        let Coincidence { base, other, .. } = self.coincidence;
        let cover = [self.cover(0)?, self.cover(1)?].map(|cover| [cover.lo(), cover.hi()]);
        let own = Elementary::new(base.surface.kind(), *base.surface.frame(), cover).ok()?.bounds()?;
        let bounds = other.surface.bounds().map_or(Some(own), |its| own.intersection(its.inflated(self.gap)))?;
        Some(
            parts::Overlap {
                bounds: bounds.inflated(self.gap),
                gap: Bound::counted(self.gap),
                boundary: self.boundary()?,
            }
            .into(),
        )
    }

    /// One loop round the rectangle, or two circles round a band.
    fn boundary(&self) -> Option<Vec<IntersectionCurve>> {
        let [u, v] = self.sides;
        let edges = [(0, v.ends[0], 1.0), (1, u.ends[1], 1.0), (0, v.ends[1], -1.0), (1, u.ends[0], -1.0)]
            .map(|(axis, fixed, sign)| Edge { axis, fixed, sign });
        // The loop steps across a pole or an apex.
        let step = 2.0 * edges.iter().filter_map(|edge| self.as_point(edge)).fold(0.0, f64::max);
        let mut loops: Vec<Stroke> = Vec::new();
        for edge in edges.into_iter().filter(|edge| !self.sides[1 - edge.axis].closed && self.as_point(edge).is_none())
        {
            let mut stroke = self.draw(edge, step)?;
            match loops.last_mut().filter(|_| !(u.closed || v.closed)) {
                Some(last) => {
                    last.segments.append(&mut stroke.segments);
                    last.error_bound = worst(last.error_bound, stroke.error_bound);
                }
                None => loops.push(stroke),
            }
        }
        Some(loops.into_iter().map(|stroke| curve(CurveKind::Overlap, true, self.gap, stroke)).collect())
    }

    /// The curve in the direction of `axis` along which the two domains abut.
    fn rim(&self, axis: usize) -> Option<IntersectionCurve> {
        let edge = Edge { axis, fixed: self.sides[1 - axis].ends[0], sign: 1.0 };
        let mut stray = 0.0;
        for (k, side) in self.sides.iter().enumerate().filter(|(_, side)| !side.closed) {
            let cover = self.cover(k)?;
            let excess = (side.ends[0] - cover).max(cover - side.ends[1]).hi().max(0.0);
            stray = up(stray + excess * self.coincidence.base.speeds()[k]);
        }
        let stroke = if self.as_point(&edge).is_some() { None } else { self.draw(edge, stray) }?;
        Some(curve(CurveKind::Tangential, self.sides[axis].closed, self.gap, stroke))
    }

    /// The radius of an edge that is a pole or an apex, to within the gap.
    fn as_point(&self, edge: &Edge) -> Option<f64> {
        let lathe = self.coincidence.base.lathe.filter(|_| edge.axis == 0)?;
        Some(lathe.profile(Interval::point(edge.fixed))[0].mag())
            .filter(|&radius| below(radius, widest_gap(self.settings)))
    }

    /// Draws an edge that stands for everything within `stray` of it.
    fn draw(&self, edge: Edge, stray: f64) -> Option<Stroke> {
        let (carrier, range, rounding) = self.carrier(edge)?;
        let error = up(stray + self.gap + rounding);
        let near = 0.5 * (range[0] + range[1]);
        let branch = Branch { carrier, error, fuzz: error, gap: Some(self.gap) };
        let mut pen = ContactPen::new(&branch, near, self.bodies, self.settings, self.style)?;
        let seams = Seams::new(&branch, pen.traces(), self.settings);
        pen.stroke(&if self.sides[edge.axis].closed { seams.round() } else { seams.between(range, 0.0) }, error)
    }

    /// The carrier of an edge, its range of `τ`, and a bound of their distance.
    fn carrier(&self, Edge { axis, fixed, sign }: Edge) -> Option<(Carrier, [f64; 2], f64)> {
        let (base, [lo, hi]) = (self.coincidence.base, self.sides[axis].ends);
        let (ends, forwards) = (if sign > 0.0 { [lo, hi] } else { [hi, lo] }, Interval::point(sign));
        let ([x, y, z], angles) = (base.axes.directions, ends.map(|end| sign * end));
        match base.lathe {
            Some(lathe) if axis == 0 => {
                let [distance, height] = lathe.profile(Interval::point(fixed));
                let (radius, side) = (distance.abs(), Interval::point(distance.mid().signum()));
                let centre = add(base.axes.origin, scale(z, height));
                let carrier = Carrier::circle(centre, [scale(x, side), scale(y, side * forwards)], radius.mid());
                is_positive(radius).then_some((carrier, angles, radius.width()))
            }
            Some(lathe) if lathe.round => {
                let (sin, cos) = Interval::point(fixed).sin_cos();
                let centre = base.axes.to_model([cos * lathe.base, sin * lathe.base, Interval::ZERO]);
                let directions = [combine(x, cos, y, sin), scale(z, forwards)];
                Some((Carrier::circle(centre, directions, lathe.rate.mid()), angles, 0.0))
            }
            _ => {
                let [from, to] = ends.map(|end| base.point_at(if axis == 0 { [end, fixed] } else { [fixed, end] }));
                let (chord, half) = (sub(to, from), Interval::point(0.5));
                let (span, centre) = (length(chord), scale(add(from, to), half));
                let size = 0.5 * span.mid();
                let carrier = Carrier::line(centre, scale(chord, span.recip()), size);
                is_positive(span).then_some((carrier, [-size, size], span.width()))
            }
        }
    }
}
