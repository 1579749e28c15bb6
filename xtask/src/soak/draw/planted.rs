//! Pairs of graphs whose intersection is known.

use super::Kind;
use crate::random::Random;
use crate::soak::case::Counts;
use crate::soak::model::spline::Spline;
use std::array::from_fn;

/// The splines of a case before they are placed, and what is known of their intersection.
pub struct Pair {
    pub shapes: [Spline; 2],
    pub counts: Option<Counts>,
    pub planted: Vec<([f64; 3], f64)>,
}

/// The coefficients of xⁱyʲ.
type Polynomial = [[f64; 3]; 3];

/// The graph of a biquadratic over a rectangle, as one Bézier patch.
fn graph(height: &Polynomial, rectangle: [[f64; 2]; 2]) -> Spline {
    // The blossoms of 1, t and t² at the arguments of each control point.
    let [xs, ys] = rectangle.map(|[lo, hi]| [[lo, lo], [lo, hi], [hi, hi]].map(|[s, t]| [1.0, 0.5 * (s + t), s * t]));
    let point = |x: [f64; 3], y: [f64; 3]| {
        ([x[1], y[1], (0..9).map(|k| height[k / 3][k % 3] * x[k / 3] * y[k % 3]).sum()], 1.0)
    };
    let knots = vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
    Spline { degree: [2, 2], knots: [knots.clone(), knots], net: xs.map(|x| ys.map(|y| point(x, y)).to_vec()).to_vec() }
}

/// The graphs of h and h + g over different rectangles, which meet where g = p x² + q y² + lift is zero.
pub fn planted(kind: Kind, random: &mut Random) -> Pair {
    let flat = random.below(4) == 0;
    let base: Polynomial = from_fn(|_| from_fn(|_| if flat { 0.0 } else { random.between(-0.4, 0.4) }));
    let [p, q] = from_fn(|_| random.between(0.3, 1.5));
    let radius = 10f64.powf(random.between(-4.7, -0.7));
    // Rounding moves a tangency by about the square root of the rounding error.
    // Rounding may turn a planted contact into a near miss, which can be reported anywhere within the gap.
    let (contact, ring) = (1e-6, 2e-14 / radius);
    let (q, lift, counts, points): (_, _, _, Vec<([f64; 2], f64)>) = match kind {
        Kind::Loop => {
            let around = (0..12)
                .map(|i| f64::from(i).sin_cos())
                .map(|(sin, cos)| [radius * cos / p.sqrt(), radius * sin / q.sqrt()]);
            (q, -radius * radius, [0, 1, 0], around.map(|point| (point, ring)).collect())
        }
        Kind::NearMiss => ([q, 0.0][random.below(2)], 10f64.powf(random.between(-11.0, -3.0)), [0; 3], Vec::new()),
        Kind::Touch => (q, 0.0, [0, 0, 1], vec![([0.0; 2], contact)]),
        Kind::Tangent => (0.0, 0.0, [1, 0, 0], [-0.45, 0.0, 0.45].map(|y| ([0.0, y], contact)).to_vec()),
        _ => {
            let arms = [[0.2, 0.2], [0.2, -0.2], [-0.2, 0.2], [-0.2, -0.2], [0.0; 2]];
            (-q, 0.0, [4, 0, 1], arms.map(|[x, y]| ([x / p.sqrt(), y / q.sqrt()], contact)).to_vec())
        }
    };
    let mut lifted = base;
    lifted[2][0] += p;
    lifted[0][2] += q;
    lifted[0][0] += lift;
    let mut rectangle = || from_fn(|_| [random.between(-1.0, -0.5), random.between(0.5, 1.0)]);
    let shapes = [graph(&base, rectangle()), graph(&lifted, rectangle())];
    let lift = |[x, y]: [f64; 2]| {
        [x, y, (0..9).map(|k| base[k / 3][k % 3] * x.powi(k as i32 / 3) * y.powi(k as i32 % 3)).sum()]
    };
    let planted = points.into_iter().map(|(point, error)| (lift(point), error)).collect();
    Pair { shapes, counts: Some(counts), planted }
}
