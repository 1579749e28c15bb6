//! One polynomial or rational piece, in the power basis about its own centre.
//!
//! Moving the centre is all it takes to restrict such a piece to a box, and the result shows its affine part at once.
//! The four lanes are the homogeneous coordinates.

use certisect_bernstein::{Bernstein, Power};
use certisect_interval::Interval;
use multiversion::multiversion;

use crate::local::Local;
use crate::local::SurfaceJet;
use crate::substitution::{Substitution, substitute};
use certisect_interval::counted::{Double, UNIT, V4, up};
use certisect_taylor::Series;

/// The variable `x = (u - centre) · scale` of one parameter. `scale` is a power of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub degree: usize,
    pub centre: f64,
    pub scale: f64,
    /// The piece is `|x| <= limit`.
    pub limit: f64,
}

impl Variable {
    pub fn new(degree: usize, [lo, hi]: [f64; 2]) -> Self {
        let (centre, half) = certisect_interval::counted::centred(lo, hi);
        let scale = f64::from_bits(half.recip().to_bits() & (0x7ff << 52));
        Self { degree, centre, scale, limit: half * scale }
    }

    #[inline(always)]
    fn local(&self, parameter: f64) -> f64 {
        (parameter - self.centre) * self.scale
    }

    /// How much the sums of absolute terms can grow between the piece and `|x| <= reach`.
    #[inline(always)]
    fn growth(&self, reach: f64) -> f64 {
        if reach <= self.limit {
            return 1.0;
        }
        let ratio = reach / self.limit;
        (0..self.degree).fold(1.0, |power, _| power * ratio)
    }
}

#[derive(Debug)]
pub(crate) struct PolynomialPatch {
    variables: [Variable; 2],
    origin: V4,
    rational: bool,
    /// Row-major. The last lane is the weight, which is one and not stored unless the piece is rational.
    coefficients: Vec<V4>,
    /// What rounding took from each coefficient.
    tails: Vec<V4>,
    /// Bounds the error of `coefficients + tails`, and of evaluating them in double-doubles.
    fine_noise: V4,
    /// Bounds the norm of the error of a plain re-expansion, and of its derivatives by `x` and `y`.
    noise: [V4; 3],
}

/// Runs `$body` with the commonest degrees as constants, so that its loops unroll.
macro_rules! with_degrees {
    ($patch:expr, |$p:ident, $q:ident| $body:expr) => {
        with_degrees!($patch, |$p, $q| $body, (1, 1) (1, 2) (2, 1) (2, 2) (2, 3) (3, 2) (3, 3))
    };
    ($patch:expr, |$p:ident, $q:ident| $body:expr, $(($a:literal, $b:literal))*) => {
        match ($patch.variables[0].degree, $patch.variables[1].degree) {
            $(($a, $b) => {
                let ($p, $q) = ($a, $b);
                $body
            })*
            ($p, $q) => $body,
        }
    };
}

impl PolynomialPatch {
    /// `error` bounds the norm of the coefficients' own error on the piece. Both degrees are at least one.
    pub fn new(variables: [Variable; 2], origin: V4, rational: bool, exact: &[Double], error: V4) -> Self {
        let columns = variables[1].degree + 1;
        let mut noise = [V4::ZERO; 3];
        let mut row_power = 1.0;
        for (row, coefficients) in exact.chunks_exact(columns).enumerate() {
            let mut power = row_power;
            for (column, coefficient) in coefficients.iter().enumerate() {
                // Three roundings for each degree in moving the centre; the rest are in `Local` and `Rows`.
                let term = coefficient.hi().abs() * (power * UNIT * (3 * (row + column) + 14) as f64);
                noise[0] += term;
                noise[1] += term * row as f64;
                noise[2] += term * column as f64;
                power *= variables[1].limit;
            }
            row_power *= variables[0].limit;
        }
        let fine_noise = (error + noise[0] * (Double::ERROR / UNIT)).up();
        let slope = |k: usize| ((noise[k + 1] + error * variables[k].degree as f64) * variables[k].limit.recip()).up();
        Self {
            variables,
            origin,
            rational,
            coefficients: exact.iter().map(|c| c.hi()).collect(),
            tails: exact.iter().map(|c| c.lo()).collect(),
            fine_noise,
            noise: [(noise[0] + error).up(), slope(0), slope(1)],
        }
    }

    /// The origin, and the homogeneous coordinates from it in the Bernstein basis of `ranges`, which are the piece's.
    ///
    /// No Bernstein coefficient of the error exceeds its norm.
    pub fn control_net(&self, ranges: [[f64; 2]; 2]) -> Option<([f64; 3], [Bernstein<Interval>; 4])> {
        let degrees = self.variables.map(|variable| variable.degree);
        let local = |k: usize, end: f64| (Interval::point(end) - self.variables[k].centre) * self.variables[k].scale;
        let ends = [0, 1].map(|k| ranges[k].map(|end| local(k, end)));
        let net = |lane: usize| {
            if lane == 3 && !self.rational {
                return Bernstein::new(&degrees, vec![Interval::ONE; self.coefficients.len()]).ok();
            }
            let term = |c: &V4| c[lane].is_finite().then(|| Interval::point(c[lane]));
            let powers = Power::new(&degrees, self.coefficients.iter().map(term).collect::<Option<_>>()?).ok()?;
            let noise = Some(self.noise[0][lane]).filter(|noise| noise.is_finite())?;
            Some(powers.to_bernstein(&ends).ok()?.map(|control| control.inflate(noise)))
        };
        Some((self.origin.xyz(), [net(0)?, net(1)?, net(2)?, net(3)?]))
    }

    pub fn is_affine(&self) -> bool {
        !self.rational && self.coefficients.len() == 4 && self.coefficients[3] == V4::ZERO
    }

    #[inline(always)]
    fn local(&self, at: [f64; 2]) -> [f64; 2] {
        [self.variables[0].local(at[0]), self.variables[1].local(at[1])]
    }

    #[inline(always)]
    fn growth(&self, x: [f64; 2], reach: [f64; 2]) -> f64 {
        self.variables[0].growth(x[0].abs() + reach[0]) * self.variables[1].growth(x[1].abs() + reach[1])
    }

    #[inline]
    pub fn jet(&self, at: [f64; 2]) -> SurfaceJet {
        jet(self, at)
    }

    #[inline]
    pub fn expand(&self, centre: [f64; 2], radius: [f64; 2], local: &mut Local) -> bool {
        expand(self, centre, radius, local)
    }

    /// Sets `position` to the piece at `centre + offsets`, minus `anchor`.
    ///
    /// With `precise`, the constant term is found in double-doubles, so the error shrinks with the offsets.
    pub fn compose<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
        anchor: V4,
        precise: bool,
        position: &mut [Series<R, W>; 3],
    ) {
        self.compose_weighted(centre, offsets, (anchor, precise), position, |position, weight| {
            let inverse = weight.reciprocal();
            position.iter_mut().for_each(|coordinate| coordinate.multiply_by(&inverse));
        });
    }

    /// The same times the weight, which a rational piece then hands to `finish`.
    #[inline(always)]
    pub fn compose_weighted<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
        (anchor, precise): (V4, bool),
        position: &mut [Series<R, W>; 3],
        finish: impl FnOnce(&mut [Series<R, W>; 3], &Series<R, W>),
    ) {
        let inner: [Series<R, W>; 2] =
            [offsets[0].scaled(self.variables[0].scale), offsets[1].scaled(self.variables[1].scale)];
        let reach = [inner[0].norm(), inner[1].norm()];
        let x = self.local(centre);
        let growth = self.growth(x, reach);
        let mut terms = smallvec::SmallVec::<[V4; 16]>::from_slice(&self.coefficients);
        recentre_in_place(self, x, &mut terms);

        let lever = Double::sum(anchor, -self.origin);
        let mut noise = if precise {
            let slopes = self.noise[1] * reach[0] + self.noise[2] * reach[1];
            (slopes + self.fine_noise) * growth
        } else {
            self.noise[0] * growth
        };
        if self.rational {
            terms.iter_mut().for_each(|term| *term = *term - lever.hi() * term[3]);
            noise += lever.hi().abs() * noise[3];
        } else {
            terms[0] = terms[0] - lever.hi();
            noise += lever.hi().abs() * if precise { Double::ERROR } else { UNIT };
        }
        if precise {
            terms[0] = precise_value(self, centre, lever);
        }
        noise += terms[0].abs() * UNIT;

        let substitution = Substitution::new(self.variables.map(|v| v.degree), &inner);
        let evaluate = |lane: usize, sum: &mut Series<R, W>| {
            substitute(&substitution, &terms, lane, sum);
            sum.widen(noise[lane]);
        };
        position.iter_mut().enumerate().for_each(|(lane, coordinate)| evaluate(lane, coordinate));
        if self.rational {
            let mut weight = Series::constant(0.0, 0);
            evaluate(3, &mut weight);
            finish(position, &weight);
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn jet(patch: &PolynomialPatch, at: [f64; 2]) -> SurfaceJet {
    #[inline(always)]
    fn horner(coefficients: &[V4], p: usize, q: usize, [x, y]: [f64; 2]) -> [V4; 3] {
        let coefficients = &coefficients[..(p + 1) * (q + 1)];
        let [mut value, mut by_x, mut by_y] = [V4::ZERO; 3];
        for row in (0..p + 1).rev() {
            let (mut sum, mut slope) = (coefficients[row * (q + 1) + q], V4::ZERO);
            for column in (0..q).rev() {
                slope = slope * y + sum;
                sum = sum * y + coefficients[row * (q + 1) + column];
            }
            by_x = by_x * x + value;
            by_y = by_y * x + slope;
            value = value * x + sum;
        }
        [value, by_x, by_y]
    }
    let x = patch.local(at);
    let [mut value, by_x, by_y] = with_degrees!(patch, |p, q| horner(&patch.coefficients, p, q, x));
    let mut tangents = [by_x * patch.variables[0].scale, by_y * patch.variables[1].scale];
    let mut noise = patch.noise[0] * patch.growth(x, [0.0; 2]);
    if patch.rational {
        let (weight, inverse) = (value[3], value[3].recip());
        value = (value * inverse).truncated();
        tangents = tangents.map(|tangent| ((tangent - value * tangent[3]) * inverse).truncated());
        let least = weight - noise[3];
        noise = (noise + value.abs() * noise[3]) * if least > 0.0 { least.recip() } else { f64::INFINITY };
    }
    SurfaceJet { origin: patch.origin, value, tangents, noise: noise.up() }
}

/// Taylor's shift of a `(p + 1) × (q + 1)` block whose rows are `stride` apart.
#[inline(always)]
fn recentre(terms: &mut [V4], p: usize, q: usize, stride: usize, [x, y]: [f64; 2]) {
    let terms = &mut terms[..p * stride + q + 1];
    for done in 0..p {
        for row in (done..p).rev() {
            for column in 0..q + 1 {
                let below = terms[(row + 1) * stride + column];
                terms[row * stride + column] += below * x;
            }
        }
    }
    for done in 0..q {
        for column in (done..q).rev() {
            for row in 0..p + 1 {
                let right = terms[row * stride + column + 1];
                terms[row * stride + column] += right * y;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn recentre_in_place(patch: &PolynomialPatch, x: [f64; 2], terms: &mut [V4]) {
    with_degrees!(patch, |p, q| recentre(terms, p, q, q + 1, x));
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn expand(patch: &PolynomialPatch, centre: [f64; 2], radius: [f64; 2], local: &mut Local) -> bool {
    #[inline(always)]
    fn body(patch: &PolynomialPatch, [p, q, spare]: [usize; 3], x: [f64; 2], r: [f64; 2], local: &mut Local) -> bool {
        let (rows, columns) = (p + 1 + spare, q + 1 + spare);
        local.terms.resize(rows * columns, V4::ZERO);
        local.columns = columns;
        let (terms, source) = (&mut local.terms[..rows * columns], &patch.coefficients[..(p + 1) * (q + 1)]);
        for row in 0..rows {
            for column in 0..columns {
                let known = row <= p && column <= q;
                terms[row * columns + column] = if known { source[row * (q + 1) + column] } else { V4::ZERO };
            }
        }
        recentre(terms, p, q, columns, x);
        let mut row_power = 1.0;
        for row in 0..p + 1 {
            let mut power = row_power;
            for column in 0..q + 1 {
                terms[row * columns + column] = terms[row * columns + column] * power;
                power *= r[1];
            }
            row_power *= r[0];
        }
        local.separate_affine_part(spare == 1)
    }
    let x = patch.local(centre);
    let r = [radius[0] * patch.variables[0].scale, radius[1] * patch.variables[1].scale];
    let growth = up(patch.growth(x, r));
    local.origin = patch.origin;
    local.noise = [patch.noise[0] * growth, patch.noise[1] * (growth * r[0]), patch.noise[2] * (growth * r[1])];
    if patch.rational {
        with_degrees!(patch, |p, q| body(patch, [p, q, 1], x, r, local))
    } else {
        with_degrees!(patch, |p, q| body(patch, [p, q, 0], x, r, local))
    }
}

/// The numerator minus `lever` times the weight, and the weight, correct to the last place.
#[multiversion(targets("x86_64+avx2+fma"))]
fn precise_value(patch: &PolynomialPatch, at: [f64; 2], lever: Double) -> V4 {
    let [x, y] = [0, 1].map(|k| Double::difference(at[k], patch.variables[k].centre).scaled(patch.variables[k].scale));
    let columns = patch.variables[1].degree + 1;
    let mut value = Double::default();
    for (heads, tails) in patch.coefficients.chunks_exact(columns).zip(patch.tails.chunks_exact(columns)).rev() {
        let mut row = Double::default();
        for (&hi, &lo) in heads.iter().zip(tails).rev() {
            row = row * y + Double::sum(hi, lo);
        }
        value = value * x + row;
    }
    (value - if patch.rational { lever * value.lane(3) } else { lever }).hi()
}
