//! Knot insertion, and the parts of shapes.

use crate::error::{Cause, Error, check_count, check_range, check_within, in_method};
use crate::unbounded::axis_part;
use crate::{
    Curve, Elementary, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface, ParametricCurve, ParametricSurface,
    Surface, limits,
};
use certisect_bernstein::blossom::{Blend, Weighted};

/// The range of a parameter that has no ends.
const ALL: [f64; 2] = [-limits::MAGNITUDE, limits::MAGNITUDE];

impl NurbsCurve {
    /// The same curve to rounding, with more knots, which may come in any order.
    ///
    /// # Errors
    ///
    /// A knot is not strictly inside the domain, or would be there more often than the degree.
    pub fn with_knots(&self, knots: &[f64]) -> Result<Self, Error> {
        in_method("NurbsCurve::with_knots", || {
            check_count(self.control_points().len() + knots.len(), limits::CONTROL_POINTS, "control_points")?;
            let (degree, mut order) = (self.degree(), Vec::from_iter(0..knots.len()));
            order.sort_by(|&i, &j| knots[i].total_cmp(&knots[j]));
            let weight = |i: usize| self.weights().map_or(1.0, |weights| weights[i]);
            let mut old_points = self.control_points().iter().enumerate().map(|(i, &point)| Weighted(point, weight(i)));
            let mut old_knots = self.knots().iter().copied();
            // Both lists are copied only as far as each insertion needs, which keeps the work linear.
            let (mut points, mut all): (Vec<_>, Vec<f64>) = (Vec::new(), old_knots.by_ref().take(degree + 1).collect());
            for (index, t) in order.into_iter().map(|index| (index, knots[index])) {
                check_inside(t, self.domain(), format_args!("knots[{index}]"))?;
                while all[all.len() - degree - 1] <= t {
                    let Some(knot) = old_knots.next() else { break };
                    all.push(knot);
                    points.extend(old_points.next());
                }
                let span = all.partition_point(|&knot| knot <= t) - 1;
                let has_room = all[span + 1 - degree] < t;
                check_within(has_room, t, "a knot at most as often as the degree", format_args!("knots[{index}]"))?;
                points.insert(span + 1, points[span]);
                for i in (span + 1 - degree..=span).rev() {
                    points[i] = Weighted::at(t, [all[i], all[i + degree]])(&points[i - 1], &points[i]);
                }
                all.insert(span + 1, t);
            }
            points.extend(old_points);
            all.extend(old_knots);
            let weights = self.weights().map(|_| points.iter().map(|point| point.1).collect());
            Ok(Self::new(degree, all, points.iter().map(|point| point.0).collect(), weights)?
                .with_dimension(self.dimension()))
        })
    }

    /// The parts before and after `t`, rounded. They keep the parameter, and share their end exactly.
    pub fn split(&self, t: f64) -> Result<[Self; 2], Error> {
        in_method("NurbsCurve::split", || {
            let [before, after] = halves(t, self.domain())?;
            let cut = self.with_knots(&missing(t, self.knots(), self.degree()))?;
            Ok([cut.part(before)?, cut.part(after)?])
        })
    }
}

impl NurbsSurface {
    /// The same surface to rounding, with more knots in u (`axis` 0) or v (`axis` 1). See [`NurbsCurve::with_knots`].
    pub fn with_knots(&self, axis: usize, knots: &[f64]) -> Result<Self, Error> {
        in_method("NurbsSurface::with_knots", || {
            check_axis(axis)?;
            let count = (self.counts()[axis] + knots.len()).saturating_mul(self.counts()[1 - axis]);
            check_count(count, limits::CONTROL_POINTS, "control_points")?;
            self.with_lines(axis, |line| line.with_knots(knots))
        })
    }

    /// The part within ranges of u and v, rounded, with the same parameters and clamped knots.
    ///
    /// # Errors
    ///
    /// The ranges hold no area of the domain.
    pub fn part(&self, ranges: [[f64; 2]; 2]) -> Result<Self, Error> {
        in_method("NurbsSurface::part", || {
            let spans = self.spans_over(ranges)?;
            spans.with_lines(0, |line| line.part(ranges[0]))?.with_lines(1, |line| line.part(ranges[1]))
        })
    }

    /// The parts before and after a value of u (`axis` 0) or v (`axis` 1), rounded. They keep the parameters, and share
    /// their edge exactly.
    pub fn split(&self, axis: usize, at: f64) -> Result<[Self; 2], Error> {
        in_method("NurbsSurface::split", || {
            check_axis(axis)?;
            let [before, after] = halves(at, self.domain()[axis])?;
            let cut = self.with_knots(axis, &missing(at, self.knots(axis), self.degree()[axis]))?;
            Ok([cut.with_lines(axis, |line| line.part(before))?, cut.with_lines(axis, |line| line.part(after))?])
        })
    }

    /// Changes each line of the net along `axis` as a curve. All must get the same knots.
    fn with_lines(&self, axis: usize, change: impl Fn(NurbsCurve) -> Result<NurbsCurve, Error>) -> Result<Self, Error> {
        let mut counts = self.counts();
        let changed = |line: usize| {
            let indices =
                (0..counts[axis]).map(|k| if axis == 0 { k * counts[1] + line } else { line * counts[1] + k });
            let points = indices.clone().map(|index| self.control_points()[index]).collect();
            let weights = self.weights().map(|weights| indices.map(|index| weights[index]).collect());
            change(NurbsCurve::new(self.degree()[axis], self.knots(axis).to_vec(), points, weights)?)
        };
        let lines = (0..counts[1 - axis]).map(changed).collect::<Result<Vec<_>, Error>>()?;
        counts[axis] = lines[0].control_points().len();
        let places = (0..counts[0] * counts[1]).map(|index| [index / counts[1], index % counts[1]]);
        let places = places.map(|place| (&lines[place[1 - axis]], place[axis]));
        let points = places.clone().map(|(line, k)| line.control_points()[k]).collect();
        let weights = places.map(|(line, k)| Some(line.weights()?[k])).collect();
        let knots = [0, 1].map(|k| if k == axis { lines[0].knots() } else { self.knots(k) }.to_vec());
        Self::from_flat(self.degree(), knots, counts, points, weights)
    }
}

impl Curve {
    /// The part within a range, with the same parameter. Only control points are rounded.
    ///
    /// # Errors
    ///
    /// The curve is implicit and no [unbounded line](Self::unbounded_line), or the range holds no stretch of the domain.
    pub fn part(&self, range: [f64; 2]) -> Result<Self, Error> {
        in_method("Curve::part", || match self {
            Self::Nurbs(curve) => curve.part(range).map(Self::Nurbs),
            Self::Implicit(curve) => {
                axis_part(curve.line.as_deref().ok_or_else(no_parameters)?, within(range, ALL, "range")?)
            }
            Self::Parametric(curve) => {
                let range = within(range, curve.domain(), "range")?;
                ParametricCurve::new(curve.coordinates().clone(), range).map(Self::Parametric)
            }
            Self::Offset(curve) => OffsetCurve::new(curve.base().part(range)?, curve.distance()).map(Self::Offset),
        })
    }

    /// The [parts](Self::part) before and after `t`, which lies strictly inside the domain.
    pub fn split(&self, t: f64) -> Result<[Self; 2], Error> {
        in_method("Curve::split", || {
            if let Self::Nurbs(curve) = self {
                return Ok(curve.split(t)?.map(Self::Nurbs));
            }
            let [before, after] = halves(t, self.domain().ok_or_else(no_parameters)?)?;
            Ok([self.part(before)?, self.part(after)?])
        })
    }
}

impl Surface {
    /// The part within ranges of u and v, with the same parameters. Only control points are rounded.
    ///
    /// An unbounded plane, cylinder or cone gets the ranges as its domain.
    ///
    /// # Errors
    ///
    /// The surface is otherwise implicit, or the ranges hold no area of the domain.
    pub fn part(&self, ranges: [[f64; 2]; 2]) -> Result<Self, Error> {
        in_method("Surface::part", || {
            let [u, v] = self.domain().unwrap_or([ALL; 2]);
            let ranges = [within(ranges[0], u, "ranges[0]")?, within(ranges[1], v, "ranges[1]")?];
            match self {
                Self::Nurbs(surface) => surface.part(ranges).map(Self::Nurbs),
                Self::Elementary(surface) => {
                    Elementary::new(surface.kind(), *surface.frame(), ranges).map(Self::Elementary)
                }
                Self::Implicit(surface) => {
                    let &(kind, frame) = surface.whole.as_deref().ok_or_else(no_parameters)?;
                    Elementary::new(kind, frame, ranges).map(Self::Elementary)
                }
                Self::Parametric(surface) => {
                    ParametricSurface::new(surface.coordinates().clone(), ranges).map(Self::Parametric)
                }
                Self::Offset(surface) => {
                    OffsetSurface::new(surface.base().part(ranges)?, surface.distance()).map(Self::Offset)
                }
            }
        })
    }

    /// The [parts](Self::part) before and after a value of u (`axis` 0) or v (`axis` 1) strictly inside the domain.
    pub fn split(&self, axis: usize, at: f64) -> Result<[Self; 2], Error> {
        in_method("Surface::split", || {
            if let Self::Nurbs(surface) = self {
                return Ok(surface.split(axis, at)?.map(Self::Nurbs));
            }
            check_axis(axis)?;
            let domain = self.domain().ok_or_else(no_parameters)?;
            let part = |half| self.part([0, 1].map(|k| if k == axis { half } else { domain[k] }));
            let [before, after] = halves(at, domain[axis])?;
            Ok([part(before)?, part(after)?])
        })
    }
}

fn no_parameters() -> Error {
    Error::new("shape", Cause::NoParameters)
}

fn check_axis(axis: usize) -> Result<(), Error> {
    check_within(axis < 2, axis as f64, "0 for u or 1 for v", "axis")
}

fn check_inside(t: f64, [lo, hi]: [f64; 2], place: impl std::fmt::Display) -> Result<(), Error> {
    check_within(lo < t && t < hi, t, "strictly inside the domain", place)
}

fn halves(at: f64, domain @ [lo, hi]: [f64; 2]) -> Result<[[f64; 2]; 2], Error> {
    check_inside(at, domain, "parameter").map(|()| [[lo, at], [at, hi]])
}

fn within(range: [f64; 2], [lo, hi]: [f64; 2], place: &str) -> Result<[f64; 2], Error> {
    let range = range.map(|end| end.clamp(lo, hi));
    check_range(range, place).map(|()| range)
}

/// The copies of `t` that make the spline pass through a control point there.
fn missing(t: f64, knots: &[f64], degree: usize) -> Vec<f64> {
    vec![t; degree.saturating_sub(knots.iter().filter(|&&knot| knot == t).count())]
}
