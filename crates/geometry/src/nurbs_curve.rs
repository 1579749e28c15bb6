//! Rational B-spline curves.

use certisect_bernstein::blossom::{self, Weighted};
use certisect_interval::counted::Bound;
use certisect_space::vector::{distance, dot, norm, sub};

use crate::error::{Cause, Error, check_count, check_length, check_point, check_range, check_weight, in_method};
use crate::knots::{Knots, homogeneous, project};
use crate::{Bounds, limits};

/// A B-spline curve, rational or not, clamped or not, in the plane or in space.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve {
    knots: Knots,
    points: Vec<[f64; 3]>,
    weights: Option<Vec<f64>>,
    dimension: usize,
}

impl NurbsCurve {
    /// A curve in space. `knots` is the full vector, and `points` are not premultiplied by the weights.
    pub fn new(
        degree: usize,
        knots: Vec<f64>,
        points: Vec<[f64; 3]>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        in_method("NurbsCurve::new", || {
            check_count(points.len(), limits::CONTROL_POINTS, "control_points")?;
            let knots = Knots::new(degree, knots, points.len(), "")?;
            for (i, &point) in points.iter().enumerate() {
                check_point(point, format_args!("control_points[{i}]"))?;
            }
            if let Some(weights) = &weights {
                check_length(weights.len(), points.len(), "weights")?;
                for (i, &weight) in weights.iter().enumerate() {
                    check_weight(weight, format_args!("weights[{i}]"))?;
                }
            }
            if let Some((knot, ..)) = knots.cuts().find(|&(_, left, right)| points[left] != points[right]) {
                return Err(Error::new("knots", Cause::Discontinuous(knot)));
            }
            Ok(Self { knots, points, weights, dimension: 3 })
        })
    }

    /// A curve with two coordinates: in the plane z = 0, or in the parameters of a surface.
    pub fn planar(
        degree: usize,
        knots: Vec<f64>,
        points: Vec<[f64; 2]>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        in_method("NurbsCurve::planar", || {
            let points = points.into_iter().map(|[x, y]| [x, y, 0.0]).collect();
            Ok(Self { dimension: 2, ..Self::new(degree, knots, points, weights)? })
        })
    }

    /// A Bézier curve on [0, 1].
    pub fn bezier(points: Vec<[f64; 3]>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        in_method("NurbsCurve::bezier", || {
            let (degree, knots) = Knots::bezier(points.len())?;
            Self::new(degree, knots, points, weights)
        })
    }

    /// A Bézier curve on [0, 1] with two coordinates.
    pub fn planar_bezier(points: Vec<[f64; 2]>, weights: Option<Vec<f64>>) -> Result<Self, Error> {
        in_method("NurbsCurve::planar_bezier", || {
            let (degree, knots) = Knots::bezier(points.len())?;
            Self::planar(degree, knots, points, weights)
        })
    }

    /// For a `dimension` of two, every z must be zero.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dimension(self, dimension: usize) -> Self {
        Self { dimension, ..self }
    }

    pub(crate) fn basis(&self) -> &Knots {
        &self.knots
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.knots.degree
    }

    /// The full knot vector.
    pub fn knots(&self) -> &[f64] {
        &self.knots.values
    }

    /// The distinct knots of the domain, its ends included.
    pub fn breaks(&self) -> Vec<f64> {
        self.knots.breaks()
    }

    /// The control points. A curve with two coordinates has z = 0.
    pub fn control_points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// The weights, if the curve was given any.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The number of coordinates that the curve was given: 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The range of the parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// A box that holds the curve: that of its control points.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied()).expect("a curve has control points")
    }

    /// The point at `t`, rounded. Outside the domain the nearest span is continued.
    pub fn point_at(&self, t: f64) -> [f64; 3] {
        self.derivative_at(t).0
    }

    /// The point at `t` and the first derivative there, rounded.
    pub fn derivative_at(&self, t: f64) -> ([f64; 3], [f64; 3]) {
        if self.degree() == 1
            && self.weights().is_none()
            && let ([from, to], [lo, hi]) = (&self.points[..], self.domain())
        {
            let shares = [(hi - t) / (hi - lo), (t - lo) / (hi - lo)];
            return (
                std::array::from_fn(|k| shares[0] * from[k] + shares[1] * to[k]),
                std::array::from_fn(|k| (to[k] - from[k]) / (hi - lo)),
            );
        }
        let basis = self.knots.basis(t);
        let (mut value, mut slope) = ([0.0; 4], [0.0; 4]);
        for i in 0..=self.degree() {
            let index = basis.first + i;
            let point = homogeneous(self.points[index], self.weights().map_or(1.0, |weights| weights[index]));
            for k in 0..4 {
                value[k] += basis.values[i] * point[k];
                slope[k] += basis.slopes[i] * point[k];
            }
        }
        let (position, [tangent]) = project(value, [slope]);
        (position, tangent)
    }

    /// The arc length, by quadrature: an estimate without an error bound.
    pub fn length(&self) -> f64 {
        self.sample_parameters(4).windows(2).map(|panel| self.short_length([panel[0], panel[1]])).sum()
    }

    /// The length of a small part of one span, by Gauss's rule.
    pub(crate) fn short_length(&self, [lo, hi]: [f64; 2]) -> f64 {
        const GAUSS: [(f64, f64); 4] = [
            (-0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
            (-0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
            (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
            (0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
        ];
        let half = (hi - lo) / 2.0;
        GAUSS.iter().map(|(node, weight)| weight * half * norm(self.derivative_at(lo + half * (1.0 + node)).1)).sum()
    }

    /// Increasing parameters from end to end of the domain, in `per_span` equal steps on each span.
    pub fn sample_parameters(&self, per_span: usize) -> Vec<f64> {
        let steps = |span: &[f64]| {
            let (start, width) = (span[0], span[1] - span[0]);
            (0..per_span).map(move |k| start + width * k as f64 / per_span as f64)
        };
        self.breaks().windows(2).flat_map(steps).chain([self.domain()[1]]).collect()
    }

    /// A guess at the parameter of the point nearest to `target`, from samples. Nothing is proved of it.
    pub fn parameter_near(&self, target: [f64; 3]) -> f64 {
        /// How many of the nearest dips are refined. A curve seldom passes one place more often.
        const DIPS: usize = 8;
        const SECANT_STEPS: u32 = 8;
        const CONVERGED: f64 = 4.0 * f64::EPSILON;
        let measured = |t: f64| (distance(self.point_at(t), target), t);
        let samples: Vec<_> = self.sample_parameters(2 * self.degree() + 2).into_iter().map(measured).collect();
        let beside = |i: usize| [samples[i.saturating_sub(1)], samples[(i + 1).min(samples.len() - 1)]];
        let mut dips: Vec<usize> =
            (0..samples.len()).filter(|&i| beside(i).iter().all(|other| samples[i].0 <= other.0)).collect();
        dips.sort_by(|&i, &j| samples[i].0.total_cmp(&samples[j].0));
        let refined = dips.into_iter().take(DIPS).flat_map(|i| {
            let [(_, mut low), (_, mut high)] = beside(i);
            let (mut t, mut last, least) = (samples[i].1, None, CONVERGED * low.abs().max(high.abs()));
            // The secant method on the slope of the distance, within a bracket that is halved where that stalls.
            for step in 0..2 * f64::MANTISSA_DIGITS {
                let (point, tangent) = self.derivative_at(t);
                let slope = dot(sub(point, target), tangent);
                if slope < 0.0 {
                    low = t
                } else {
                    high = t
                }
                let bend =
                    last.map_or(dot(tangent, tangent), |(before, then): (f64, f64)| (slope - then) / (t - before));
                let next = (t - slope / bend).clamp(low, high);
                if (bend > 0.0 && (slope / bend).abs() <= least) || high - low <= least {
                    break;
                }
                let is_inside = bend > 0.0 && next != t && (step < SECANT_STEPS || step % 2 == 0);
                (last, t) = (Some((t, slope)), if is_inside { next } else { low.midpoint(high) });
            }
            [samples[i], measured(t)]
        });
        refined.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(samples[0].1, |nearest| nearest.1)
    }

    /// The curve in space whose control points are the images of these. Under an affine map that is the curve's image.
    ///
    /// # Errors
    ///
    /// An image is not finite, or beyond [`limits::MAGNITUDE`].
    pub fn transformed(self, map: impl Fn([f64; 3]) -> [f64; 3]) -> Result<Self, Error> {
        in_method("NurbsCurve::transformed", || {
            Self::new(self.knots.degree, self.knots.values, self.points.into_iter().map(map).collect(), self.weights)
        })
    }

    /// The part within a range, with the same parameters and clamped knots. [`Self::part_error`] bounds its rounding.
    ///
    /// # Errors
    ///
    /// The range holds no stretch of the domain, or rounding takes a weight that is at its limit beyond that.
    pub fn part(&self, range: [f64; 2]) -> Result<Self, Error> {
        in_method("NurbsCurve::part", || {
            let ([lo, hi], degree) = (self.domain(), self.degree());
            let range @ [from, to] = range.map(|end| end.clamp(lo, hi));
            check_range(range, "range")?;
            let support = blossom::support(self.knots(), degree, range);
            let knots = &self.knots()[support.start..=support.end + degree];
            let weighted = |i: usize| Weighted(self.points[i], self.weights().map_or(1.0, |weights| weights[i]));
            let mut net: Vec<_> = support.map(weighted).collect();
            blossom::clamp(&mut net, knots, range);
            let knots = knots.iter().map(|knot| knot.clamp(from, to)).collect();
            let weights = self.weights().map(|_| net.iter().map(|point| point.1).collect());
            let part = Self::new(degree, knots, net.iter().map(|point| point.0).collect(), weights)?;
            Ok(Self { dimension: self.dimension, ..part })
        })
    }

    /// Bounds how far each coordinate of any [`Self::part`] is from this curve's, at the same parameter.
    pub fn part_error(&self) -> [Bound; 3] {
        // Between weights of one, a weighted blend is exactly the plain one.
        let rounding = if self.weights.is_some() { blossom::weighted_rounding } else { blossom::rounding };
        self.bounds().ranges().map(|[lo, hi]| rounding(2 * self.degree(), hi.max(-lo), hi - lo))
    }

    /// Exactly the same curve, run backwards: its point at `-t` is this one's at `t`.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.knots.values.reverse();
        self.knots.values.iter_mut().for_each(|knot| *knot = 0.0 - *knot);
        self.points.reverse();
        if let Some(weights) = &mut self.weights {
            weights.reverse();
        }
        self
    }
}
