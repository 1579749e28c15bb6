//! Splines with the features that random coordinates never have.

use super::dice::Dice;
use crate::soak::model::spline::Spline;
use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

/// The unit circle as four rational quadratic spans.
const RING: [[f64; 2]; 9] =
    [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0], [-1.0, 0.0], [-1.0, -1.0], [0.0, -1.0], [1.0, -1.0], [1.0, 0.0]];

fn ring_weight(index: usize) -> f64 {
    [1.0, FRAC_1_SQRT_2][index % 2]
}

impl Dice<'_> {
    /// Clamped knots, with each inner one `repeats` times. Some ranges lie far from zero.
    fn knots(&mut self, degree: usize, spans: usize, repeats: usize) -> Vec<f64> {
        let mut knot = if self.one_in(8) { self.pick(&[1e3, -1e4, 1e5]) } else { 0.0 };
        let mut knots = vec![knot; degree + 1];
        for span in 1..=spans {
            knot += self.number(2, 3) - 1.0;
            knots.extend(std::iter::repeat_n(knot, if span == spans { degree + 1 } else { repeats }));
        }
        knots
    }

    /// A degree and its knots: a Bézier span, or several spans that are smooth or meet at full knots.
    fn direction(&mut self) -> (usize, Vec<f64>) {
        let (degree, spans) = (self.pick(&[1, 2, 2, 3, 3]), self.pick(&[1, 1, 2, 3]));
        let repeats = if spans == 2 { self.pick(&[1, degree]) } else { 1 };
        (degree, self.knots(degree, spans, repeats))
    }

    /// Gives some splines weights, and a few of them one that is very heavy.
    fn weigh(&mut self, mut spline: Spline) -> Spline {
        if self.one_in(3) {
            spline.net.iter_mut().flatten().for_each(|point| point.1 = self.number(1, 3));
        }
        if self.one_in(12) {
            let (i, j) = (self.random.below(spline.net.len()), self.random.below(spline.net[0].len()));
            spline.net[i][j].1 = self.pick(&[30.0, 1000.0]);
        }
        spline
    }

    /// Heights over a square, which lies in any coordinate plane. If `tangled`, the sheet may cross itself.
    pub fn sheet(&mut self, tangled: bool) -> Spline {
        let [(p, along), (q, across)] = from_fn(|_| self.direction());
        let (counts, turns) = ([along.len() - p - 1, across.len() - q - 1], self.pick(&[0, 0, 0, 1, 2]));
        let folds: Vec<f64> = (0..counts[0]).map(|_| self.number(-2, 2)).collect();
        let rises: Vec<f64> = (0..counts[0]).map(|_| self.number(-2, 2)).collect();
        let mut point = |index: [usize; 2]| {
            let [x, y] = from_fn(|axis| 4.0 * index[axis] as f64 / (counts[axis] - 1) as f64 - 2.0);
            let height = self.number(-1, 1);
            let mut position =
                if tangled { [folds[index[0]], y, rises[index[0]] + height / 4.0] } else { [x, y, height] };
            position.rotate_right(turns);
            (position, 1.0)
        };
        let net = (0..counts[0]).map(|i| (0..counts[1]).map(|j| point([i, j])).collect()).collect();
        self.weigh(Spline { degree: [p, q], knots: [along, across], net })
    }

    /// A convex quadrilateral in z = 0.
    pub fn flat_face(&mut self) -> Spline {
        let shift = self.position(3);
        let mut corner = |x: f64, y: f64| {
            let [x, y] = [x + self.number(-1, 1) + shift[0], y + self.number(-1, 1) + shift[1]];
            ([0.5 * x, 0.5 * y, 0.0], 1.0)
        };
        let net = [-3.0, 3.0].map(|x| [-3.0, 3.0].map(|y| corner(x, y)).to_vec()).to_vec();
        Spline { degree: [1, 1], knots: from_fn(|_| vec![0.0, 0.0, 1.0, 1.0]), net }
    }

    /// A surface of revolution with a seam and full knots: an ellipsoid with two poles, or a vase.
    pub fn revolved(&mut self) -> Spline {
        let (placement, radius, height) = (self.placement(), self.number(1, 2), self.number(1, 2));
        let profile: Vec<([f64; 2], f64)> = if self.random.coin() {
            (0..5).map(|k| ([radius * RING[k][1], -height * RING[k][0]], ring_weight(k))).collect()
        } else {
            [-height, 0.0, height].map(|z| ([self.number(1, 2), z], 1.0)).to_vec()
        };
        let point = |k: usize, &([out, z], weight): &([f64; 2], f64)| {
            let lever = placement.direction([out * RING[k][0], out * RING[k][1], z]);
            (certisect::vector::add(placement.origin, lever), weight * ring_weight(k))
        };
        let net = (0..9).map(|k| profile.iter().map(|row| point(k, row)).collect()).collect();
        Spline { degree: [2, 2], knots: [self.knots(2, 4, 2), self.knots(2, profile.len() / 2, 2)], net }
    }

    /// A curve that wanders, or a circle.
    pub fn strand(&mut self, planar: bool) -> Spline {
        let flattened = |[x, y, z]: [f64; 3]| [x, y, if planar { 0.0 } else { z }];
        if self.one_in(5) {
            let ([x, y, z], radius) = (flattened(self.position(1)), self.number(1, 2));
            let point = |k: usize| vec![([x + radius * RING[k][0], y + radius * RING[k][1], z], ring_weight(k))];
            return Spline {
                degree: [2, 0],
                knots: [self.knots(2, 4, 2), vec![0.0, 1.0]],
                net: (0..9).map(point).collect(),
            };
        }
        let (degree, knots) = self.direction();
        let net = (0..knots.len() - degree - 1).map(|_| vec![(flattened(self.position(2)), 1.0)]).collect();
        self.weigh(Spline { degree: [degree, 0], knots: [knots, vec![0.0, 1.0]], net })
    }
}
