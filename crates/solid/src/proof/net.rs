//! Rational Bézier patches that hold a box of a surface. See "Nets" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_bernstein::blossom::{self, Weighted};
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, NurbsSurface, Surface};
use certisect_interval::Interval;
use certisect_space::ranges::Ranges;
use certisect_space::vector::norm;

use super::allowance::{ROUNDING, magnitude};
use crate::cubic::Position;
use crate::steer::LARGEST_NET;

/// Each point of the box's image is within `error` of a point of the patch.
#[derive(Clone, Debug)]
pub(crate) struct Net {
    /// The second index runs fastest.
    pub counts: [usize; 2],
    pub points: Vec<Position>,
    /// Positive, and at most one.
    pub weights: Vec<f64>,
    pub error: f64,
}

impl Net {
    pub fn polynomial(counts: [usize; 2], points: Vec<Position>, error: f64) -> Self {
        Self { counts, weights: vec![1.0; points.len()], points, error }
    }

    /// `cell` must lie in one piece, and turn through less than half a circle. None for other kinds of surface.
    pub fn exact(surface: &Surface, cell: Ranges<2>) -> Option<Self> {
        match surface {
            Surface::Elementary(surface) => Some(Self::of_elementary(surface, cell)),
            Surface::Nurbs(surface) => Self::of_spline(surface, cell),
            _ => None,
        }
    }

    fn of_elementary(surface: &Elementary, [u, v]: Ranges<2>) -> Self {
        let (frame, mut radii) = (surface.frame(), 0.0);
        let mut round = |major: f64, minor: f64| {
            radii = major + minor;
            arc(v).map(|Weighted([cos, sin], weight)| Weighted([major + minor * cos, minor * sin], weight)).to_vec()
        };
        let profile = match surface.known() {
            KnownKind::Plane => {
                let corners = u.into_iter().flat_map(|u| v.map(|v| frame.to_model([u, v, 0.0]))).collect();
                return Self::polynomial(
                    [2, 2],
                    corners,
                    ROUNDING * (magnitude(&frame.origin()) + magnitude([u, v].as_flattened())),
                );
            }
            KnownKind::Sphere { radius } => round(0.0, radius),
            KnownKind::Torus { major_radius, minor_radius } => round(major_radius, minor_radius),
            KnownKind::Cylinder { radius } => v.map(|v| Weighted([radius, v], 1.0)).to_vec(),
            KnownKind::Cone { radius, half_angle } => {
                radii = radius.abs();
                v.map(|v| Weighted([(Interval::point(half_angle).tan() * v + radius).mid(), v], 1.0)).to_vec()
            }
        };
        let pairs = arc(u).into_iter().flat_map(|turn| profile.iter().map(move |point| (turn, point)));
        let (points, weights) = pairs
            .map(|(Weighted([cos, sin], first), &Weighted([radius, height], second))| {
                (frame.to_model([radius * cos, radius * sin, height]), first * second)
            })
            .unzip();
        let size = profile.iter().map(|point| magnitude(&point.0)).fold(radii, f64::max);
        Self { counts: [3, profile.len()], points, weights, error: ROUNDING * (magnitude(&frame.origin()) + size) }
    }

    fn of_spline(surface: &NurbsSurface, cell: Ranges<2>) -> Option<Self> {
        let (degree, counts) = (surface.degree(), surface.degree().map(|degree| degree + 1));
        (counts[0] * counts[1] <= LARGEST_NET).then_some(())?;
        let first: [usize; 2] = from_fn(|k| blossom::support(surface.knots(k), degree[k], cell[k]).start);
        let knots: [&[f64]; 2] = from_fn(|k| &surface.knots(k)[first[k]..first[k] + 2 * counts[k]]);
        let indices = (0..counts[0])
            .flat_map(|i| (0..counts[1]).map(move |j| (first[0] + i) * surface.counts()[1] + first[1] + j));
        let weighted =
            |index: usize| Weighted(surface.control_points()[index], surface.weights().map_or(1.0, |all| all[index]));
        let mut net: Vec<_> = indices.map(weighted).collect();
        let largest = net.iter().map(|point| magnitude(&point.0)).fold(0.0, f64::max);
        net.chunks_mut(counts[1]).for_each(|row| blossom::clamp(row, knots[1], cell[1]));
        for j in 0..counts[1] {
            let mut column: Vec<_> = net[j..].iter().step_by(counts[1]).copied().collect();
            blossom::clamp(&mut column, knots[0], cell[0]);
            column.into_iter().enumerate().for_each(|(i, point)| net[i * counts[1] + j] = point);
        }
        let heaviest = net.iter().map(|point| point.1).fold(0.0, f64::max);
        let (points, weights): (_, Vec<f64>) = net.into_iter().map(|point| (point.0, point.1 / heaviest)).unzip();
        // Fourth powers of the weights must not underflow.
        weights.iter().all(|&weight| weight > 1e-30).then_some(())?;
        let rounding = blossom::weighted_rounding(2 * (degree[0] + degree[1]), largest, 2.0 * largest).get();
        Some(Self { counts, points, weights, error: norm([rounding; 3]) + ROUNDING * largest })
    }

    /// The weights times the binomial coefficients, with which products of polynomials are plain convolutions.
    pub fn scaled_weights(&self) -> Vec<f64> {
        let binomial =
            |axis: usize, i: usize| (0..i).fold(1.0, |b, k| b * (self.counts[axis] - 1 - k) as f64 / (k + 1) as f64);
        let each = self.weights.iter().enumerate();
        each.map(|(index, weight)| weight * binomial(0, index / self.counts[1]) * binomial(1, index % self.counts[1]))
            .collect()
    }
}

/// The arc of the unit circle over a range of angles, as a rational quadratic.
fn arc(angles: [f64; 2]) -> [Weighted<[f64; 2]>; 3] {
    let [from, to] = angles.map(|angle| {
        let (sin, cos) = Interval::point(angle).sin_cos();
        [cos.mid(), sin.mid()]
    });
    let square = (1.0 + from[0] * to[0] + from[1] * to[1]) / 2.0;
    [Weighted(from, 1.0), Weighted(from_fn(|k| (from[k] + to[k]) / (2.0 * square)), square.sqrt()), Weighted(to, 1.0)]
}

/// For each sum of two indices into a grid of `counts`, the sum of `term` over the pairs that make it.
pub(crate) fn convolved<const N: usize>(counts: [usize; 2], term: impl Fn(usize, usize) -> [f64; N]) -> Vec<[f64; N]> {
    let [rows, columns] = counts.map(|count| 2 * count - 1);
    let places: Vec<usize> = (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| i * columns + j)).collect();
    let mut sums = vec![[0.0; N]; rows * columns];
    for (i, first) in places.iter().enumerate() {
        for (j, second) in places.iter().enumerate() {
            let (sum, term) = (&mut sums[first + second], term(i, j));
            *sum = from_fn(|k| sum[k] + term[k]);
        }
    }
    sums
}
