//! Test shapes. None is elementary, so that the general method runs and no closed form.

use std::f64::consts::FRAC_1_SQRT_2;

use certisect_expr::Expr;
use certisect_geometry::{ImplicitSurface, NurbsSurface, ParametricSurface, Surface};

pub type Point = [f64; 3];

/// A seeded linear congruential generator.
pub struct Random(pub u64);

impl Random {
    /// A number in [-1, 1).
    pub fn signed(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// A rotation about the origin, by seeded angles about each axis in turn.
pub fn rotation(seed: u64) -> impl Fn(Point) -> Point + Copy {
    let mut random = Random(seed);
    let angles = [(); 3].map(|()| (3.0 * random.signed()).sin_cos());
    move |point| angles.iter().fold(point, |[x, y, z], (sin, cos)| [z, cos * x - sin * y, sin * x + cos * y])
}

/// The surface whose control point and weight (i, j) are `entry(i, j)`.
fn spline(
    degree: [usize; 2],
    knots: [Vec<f64>; 2],
    mut entry: impl FnMut(usize, usize) -> (Point, f64),
) -> NurbsSurface {
    let counts = [0, 1].map(|k| knots[k].len() - degree[k] - 1);
    let (points, weights): (_, Vec<f64>) =
        (0..counts[0] * counts[1]).map(|k| entry(k / counts[1], k % counts[1])).unzip();
    let weights = weights.iter().any(|&weight| weight != 1.0).then_some(weights);
    NurbsSurface::from_flat(degree, knots, counts, points, weights).unwrap()
}

fn entry(surface: &NurbsSurface, i: usize, j: usize) -> (Point, f64) {
    let index = i * surface.counts()[1] + j;
    (surface.control_points()[index], surface.weights().map_or(1.0, |weights| weights[index]))
}

pub fn mapped(surface: &NurbsSurface, map: impl Fn(Point) -> Point) -> NurbsSurface {
    spline(surface.degree(), [0, 1].map(|k| surface.knots(k).to_vec()), |i, j| {
        let (point, weight) = entry(surface, i, j);
        (map(point), weight)
    })
}

pub fn transposed(surface: &NurbsSurface) -> NurbsSurface {
    spline([1, 0].map(|k| surface.degree()[k]), [1, 0].map(|k| surface.knots(k).to_vec()), |i, j| entry(surface, j, i))
}

/// The surface with -u in place of u.
pub fn reversed(surface: &NurbsSurface) -> NurbsSurface {
    let knots = [surface.knots(0).iter().rev().map(|knot| -knot).collect(), surface.knots(1).to_vec()];
    spline(surface.degree(), knots, |i, j| entry(surface, surface.counts()[0] - 1 - i, j))
}

pub fn bezier_knots(degree: usize, [lo, hi]: [f64; 2]) -> Vec<f64> {
    [vec![lo; degree + 1], vec![hi; degree + 1]].concat()
}

pub fn formula(coordinates: [&str; 3], domain: [[f64; 2]; 2]) -> Surface {
    ParametricSurface::new(coordinates.map(|text| Expr::parse(text, &["u", "v"]).unwrap()), domain).unwrap().into()
}

pub fn implicit(equation: &str) -> Surface {
    ImplicitSurface::new(Expr::parse(equation, &["x", "y", "z"]).unwrap()).unwrap().into()
}

/// The parallelogram with a corner and the two sides from it.
pub fn quad(corner: Point, a: Point, b: Point) -> NurbsSurface {
    let knots = [(); 2].map(|()| bezier_knots(1, [0.0, 1.0]));
    spline([1, 1], knots, |i, j| ([0, 1, 2].map(|k| corner[k] + i as f64 * a[k] + j as f64 * b[k]), 1.0))
}

/// The square of side 3 at height `z`.
pub fn floor(z: f64) -> NurbsSurface {
    quad([-1.5, -1.5, z], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0])
}

/// The blossom of t^`power` at `arguments`: the mean of all products of `power` of them.
fn blossom(power: usize, arguments: &[f64]) -> f64 {
    let symmetric = |value: &dyn Fn(f64) -> f64| {
        let mut sums = vec![0.0; power + 1];
        sums[0] = 1.0;
        for &argument in arguments {
            (1..=power).rev().for_each(|k| sums[k] += value(argument) * sums[k - 1]);
        }
        sums[power]
    };
    symmetric(&|t| t) / symmetric(&|_| 1.0)
}

/// A term (c, i, j) stands for c xⁱ yʲ.
pub type Term = (f64, usize, usize);

/// The graph of a polynomial, with x and y as its parameters, on any knots.
pub fn graph_on(terms: &[Term], degree: [usize; 2], knots: [Vec<f64>; 2]) -> NurbsSurface {
    spline(degree, knots.clone(), |i, j| {
        let (x, y) = (&knots[0][i + 1..=i + degree[0]], &knots[1][j + 1..=j + degree[1]]);
        let z = terms.iter().map(|&(c, p, q)| c * blossom(p, x) * blossom(q, y)).sum();
        ([blossom(1, x), blossom(1, y), z], 1.0)
    })
}

/// The graph of a polynomial over a rectangle, as one patch.
pub fn graph_over(terms: &[Term], ranges: [[f64; 2]; 2]) -> NurbsSurface {
    let degree = terms.iter().fold([1, 1], |[m, n], &(_, p, q)| [m.max(p), n.max(q)]);
    graph_on(terms, degree, [0, 1].map(|k| bezier_knots(degree[k], ranges[k])))
}

/// The graph of a polynomial over [-1, 1]².
pub fn graph(terms: &[Term]) -> NurbsSurface {
    graph_over(terms, [[-1.0, 1.0]; 2])
}

/// The control point and weight `index` of the unit circle, in quarters from (1, 0).
pub fn circle(index: usize) -> ([f64; 2], f64) {
    const COSINES: [f64; 8] = [1.0, 1.0, 0.0, -1.0, -1.0, -1.0, 0.0, 1.0];
    ([COSINES[index % 8], COSINES[(index + 6) % 8]], [1.0, FRAC_1_SQRT_2][index % 2])
}

pub fn quarter_knots(quarters: usize) -> Vec<f64> {
    (0..2 * quarters + 4).map(|k| (k.saturating_sub(1) / 2).min(quarters) as f64).collect()
}

/// A profile of weighted points (radius, z), turned about the z axis. The seam is in y = 0, x > 0.
pub fn revolved(degree: usize, knots: Vec<f64>, profile: impl Fn(usize) -> ([f64; 2], f64)) -> NurbsSurface {
    spline([2, degree], [quarter_knots(4), knots], |i, j| {
        let (([x, y], around), ([radius, z], along)) = (circle(i), profile(j));
        ([radius * x, radius * y, z], around * along)
    })
}

/// The unit sphere, with its poles on the z axis.
pub fn ball() -> NurbsSurface {
    revolved(2, quarter_knots(2), |j| circle(j + 6))
}

/// The torus with radii 1 and 0.25.
pub fn torus() -> NurbsSurface {
    revolved(2, quarter_knots(4), |j| {
        let ([x, z], weight) = circle(j);
        ([1.0 + 0.25 * x, 0.25 * z], weight)
    })
}

/// The cylinder of radius 1 about the z axis, from -2 to 2.
pub fn cylinder() -> NurbsSurface {
    revolved(1, bezier_knots(1, [0.0, 1.0]), |j| ([1.0, [-2.0, 2.0][j]], 1.0))
}

/// The cylinder of radius 1 about the x axis, from -1 to 1, rolled by `angle`.
pub fn pipe(angle: f64) -> NurbsSurface {
    let (sin, cos) = angle.sin_cos();
    mapped(&cylinder(), |[x, y, z]| [0.5 * z, cos * x - sin * y, sin * x + cos * y])
}

/// The cone from the origin to the unit circle at z = 1.
pub fn cone() -> NurbsSurface {
    revolved(1, bezier_knots(1, [0.0, 1.0]), |j| ([j as f64; 2], 1.0))
}

/// The creased sheet z = -|x| over [-1, 1]².
pub fn roof() -> NurbsSurface {
    spline([1, 1], [vec![0.0, 0.0, 1.0, 2.0, 2.0], bezier_knots(1, [0.0, 1.0])], |i, j| {
        let x = i as f64 - 1.0;
        ([x, [-1.0, 1.0][j], -x.abs()], 1.0)
    })
}

/// The six faces of [-1, 1]³.
pub fn cube() -> Vec<NurbsSurface> {
    let turned = |turns| move |point: Point| [0, 1, 2].map(|k: usize| point[(k + turns) % 3]);
    (0..6)
        .map(|k| mapped(&quad([-1.0, -1.0, [-1.0, 1.0][k % 2]], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0]), turned(k / 2)))
        .collect()
}

/// A bicubic height field over [-1, 1]² with `count` by `count` seeded control points.
pub fn terrain(count: usize, seed: u64) -> NurbsSurface {
    let knots: Vec<f64> = (0..count + 4).map(|k| (k.clamp(3, count) - 3) as f64).collect();
    let (mut random, step) = (Random(seed), 2.0 / (count - 1) as f64);
    spline([3, 3], [knots.clone(), knots], |i, j| {
        ([i as f64 * step - 1.0, j as f64 * step - 1.0, step * random.signed()], 1.0)
    })
}
