//! The polynomial spans of reported curves, and their bounds (*Span* in `docs/proofs.md`).

use std::array::from_fn;

use certisect_bernstein::blossom;
use certisect_enclosure::Track;
use certisect_interval::counted::{Bound, UNIT, V4, centred};
use certisect_space::Aabb;
use certisect_taylor::Univariate;
use multiversion::multiversion;

pub(crate) const DEGREE: usize = 7;

/// `POWERS[i][k]` is the coefficient of `tᵏ` in the `i`-th Bernstein polynomial on `[-1, 1]`. All are exact.
pub(crate) const POWERS: [[f64; 8]; 8] = {
    let mut table = [[0.0; 8]; 8];
    table[0][0] = 1.0;
    let mut level = 1;
    while level <= DEGREE {
        let previous = table;
        let mut index = 0;
        while index < 64 {
            let (i, k) = (index / 8, index % 8);
            let falling = previous[i][k] - if k > 0 { previous[i][k - 1] } else { 0.0 };
            let rising =
                if i > 0 { previous[i - 1][k] + if k > 0 { previous[i - 1][k - 1] } else { 0.0 } } else { 0.0 };
            table[i][k] = 0.5 * (falling + rising);
            index += 1;
        }
        level += 1;
    }
    table
};

/// `CHEBYSHEV[k][j]` is the coefficient of `Tⱼ` in `tᵏ`. All are exact, none is negative, and each row sums to one.
const CHEBYSHEV: [[f64; 16]; 16] = {
    let mut table = [[0.0; 16]; 16];
    table[0][0] = 1.0;
    let mut index = 0;
    while index < 15 * 15 {
        let (k, j) = (index / 15, index % 15);
        table[k + 1][j + 1] += 0.5 * table[k][j];
        table[k + 1][if j > 0 { j - 1 } else { 1 }] += 0.5 * table[k][j];
        index += 1;
    }
    table
};

/// Control points over `[-1, 1]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bezier(pub [V4; 8]);

/// The curve `centre + Σ terms[k] tᵏ`, to within `error` in the norm of series.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Powers {
    pub centre: V4,
    pub terms: [V4; 8],
    pub error: V4,
}

/// A function in the Chebyshev basis, where the sum of its terms' magnitudes is a tight bound, plus `error`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chebyshev {
    pub terms: [V4; 16],
    pub error: V4,
}

impl Bezier {
    pub fn end(&self, end: usize) -> V4 {
        self.0[end * DEGREE]
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::of_points(self.0)
    }

    pub fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    /// The point and the derivative at `t`. The point errs by at most [`Self::rounding`].
    #[inline]
    pub fn jet(&self, t: f64) -> (V4, V4) {
        jet(self, t)
    }

    /// Bounds the rounding of one evaluation or one cut. Both work on the offsets from the first control point.
    pub fn rounding(&self) -> V4 {
        let bounds = self.bounds();
        (bounds.lo.abs().max(bounds.hi.abs()) * UNIT
            + (bounds.hi - bounds.lo).map(|spread| UNIT * spread + blossom::rounding(2 * DEGREE, spread, spread).get()))
        .up()
    }

    /// The same as a distance, for a curve in model space.
    pub fn rounding_in_space(&self) -> Bound {
        Bound::distance(self.rounding(), V4::ZERO)
    }

    /// The part between two parameters. An end that is not moved stays exactly as it is.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        let mut offsets = self.0.map(|control| control - self.0[0]);
        blossom::restrict(&mut offsets, [-1.0, 1.0], [from, to]);
        let mut controls = offsets.map(|offset| self.0[0] + offset);
        if to == 1.0 {
            controls[DEGREE] = self.0[DEGREE];
        }
        Self(controls)
    }

    /// Bounds in each lane how far the curve at `t` is from `other` at `pairing(t)`, for all `t`.
    ///
    /// The pairing is the Bézier function with these coefficients, each clamped to `[-1, 1]`.
    pub fn distance_to(&self, other: &Self, pairing: [f64; 8]) -> V4 {
        let pairing = Self(pairing.map(|value| V4::splat(value.clamp(-1.0, 1.0)))).powers();
        let (inner, outer, own) = (pairing.series(0).shifted(pairing.centre[0]), other.powers(), self.powers());
        let lever = outer.centre - own.centre;
        let composed: [Univariate; 4] = from_fn(|k| {
            let terms = outer.terms.iter().rev().skip_while(|term| term[k] == 0.0);
            let sum = terms.fold(Univariate::constant(0.0, 15), |sum, term| sum.times(&inner).shifted(term[k]));
            sum.shifted(lever[k]).widened(outer.error[k] + UNIT * lever[k].abs())
        });
        Chebyshev::new(&composed, Some(&own)).bound()
    }

    /// Holds every point within `error` of a curve in model space.
    pub fn track(&self, error: f64) -> Track {
        let powers = self.powers();
        from_fn(|k| powers.series(k).shifted(powers.centre[k]).widened(error))
    }

    /// Whether the curve stays within `walls`, to rounding.
    pub fn stays_within(&self, walls: &Aabb) -> bool {
        /// Each brings the control points four times nearer to the curve.
        const HALVINGS: u32 = 6;
        fn holds(curve: &Bezier, walls: &Aabb, halvings: u32) -> bool {
            let halves = [[-1.0, 0.0], [0.0, 1.0]].into_iter().map(|half| curve.part(half));
            walls.contains(curve.bounds())
                || (halvings > 0
                    && walls.contains(Aabb::of_points([curve.end(0), curve.end(1)]))
                    && halves.into_iter().all(|half| holds(&half, walls, halvings - 1)))
        }
        holds(self, walls, HALVINGS)
    }

    #[inline]
    pub fn powers(&self) -> Powers {
        powers(self)
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn powers(curve: &Bezier) -> Powers {
    let centre = (curve.0[3] + curve.0[4]) * 0.5;
    let (mut terms, mut magnitude) = ([V4::ZERO; 8], V4::ZERO);
    for (control, row) in curve.0.iter().zip(&POWERS) {
        let offset = *control - centre;
        for (term, &factor) in terms.iter_mut().zip(row) {
            *term += offset * factor;
        }
        magnitude += offset.abs() * row.iter().map(|factor| factor.abs()).sum::<f64>();
    }
    // An offset is rounded when it is made, in its product, and in up to seven sums.
    Powers { centre, terms, error: (magnitude * (9.0 * UNIT)).up() }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn jet(curve: &Bezier, t: f64) -> (V4, V4) {
    let mut offsets = curve.0;
    offsets.iter_mut().for_each(|control| *control = *control - curve.0[0]);
    let (offset, slope) = blossom::jet(offsets, [-1.0, 1.0], t);
    (curve.0[0] + offset, slope)
}

impl Powers {
    /// One lane's offset from the centre.
    #[inline]
    pub fn series(&self, lane: usize) -> Univariate {
        let mut series = Univariate::constant(0.0, 15);
        for (power, term) in self.terms.iter().enumerate() {
            series.set(power, 0, term[lane]);
        }
        series.set_error(self.error[lane]);
        series
    }

    /// Holds the curve over `middle ± radius`, which must be within `[-1, 1]`, and gives its two ends.
    #[inline]
    pub fn over(&self, middle: f64, radius: f64) -> (Aabb, [Aabb; 2]) {
        over(self, middle, radius)
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn over(curve: &Powers, middle: f64, radius: f64) -> (Aabb, [Aabb; 2]) {
    let mut terms = curve.terms;
    // A term of degree k is rounded 2k times by the shift, k times by the scaling, and at most 5k + 8 in the sums.
    let magnitude = terms.iter().enumerate().fold(V4::ZERO, |sum, (k, term)| sum + term.abs() * (4 * k + 4) as f64);
    for done in 0..DEGREE {
        for k in (done..DEGREE).rev() {
            let higher = terms[k + 1];
            terms[k] += higher * middle;
        }
    }
    let (mut even, mut odd, mut rest, mut power) = (V4::ZERO, V4::ZERO, V4::ZERO, 1.0);
    for k in 1..=DEGREE {
        power *= radius;
        let term = terms[k] * power;
        *(if k % 2 == 0 { &mut even } else { &mut odd }) += term;
        rest += term.abs();
    }
    let error = curve.error + magnitude * (2.0 * UNIT);
    let at = |offset: V4, radius: V4| Aabb::around(curve.centre + (terms[0] + offset), radius + error);
    (at(V4::ZERO, rest), [at(even - odd, V4::ZERO), at(even + odd, V4::ZERO)])
}

/// A function of up to order 15 in the power basis, plus anything of at most `error` on `[-1, 1]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes {
    pub terms: [V4; 16],
    pub error: V4,
}

impl Lanes {
    /// Up to four series, one to a lane.
    #[inline]
    pub fn new(series: &[Univariate]) -> Self {
        let (mut terms, mut error) = ([V4::ZERO; 16], V4::ZERO);
        for (lane, series) in series.iter().enumerate() {
            for (power, term) in terms.iter_mut().enumerate() {
                term[lane] = series.get(power, 0);
            }
            error[lane] = series.error();
        }
        Self { terms, error }
    }

    /// The same function over a part of `[-1, 1]`, which becomes the whole.
    #[inline]
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        let (middle, radius) = centred(from, to);
        part(self, middle, radius)
    }

    #[inline]
    pub fn chebyshev(&self) -> Chebyshev {
        convert(&self.terms, self.error)
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn part(whole: &Lanes, middle: f64, radius: f64) -> Lanes {
    let (mut terms, mut magnitude, mut power) = (whole.terms, V4::ZERO, 1.0);
    for done in 0..16 {
        for k in (done..15).rev() {
            let higher = terms[k + 1];
            terms[k] += higher * middle;
        }
        terms[done] = terms[done] * power;
        power *= radius;
        // A term of degree k is rounded 2k + 1 times by the shift, and k times by the scaling.
        magnitude += whole.terms[done].abs() * (3 * done + 2) as f64;
    }
    Lanes { terms, error: (whole.error + magnitude * UNIT).up() }
}

impl Chebyshev {
    /// Up to four series, one to a lane, each less the same lane of `minus`.
    #[inline]
    pub fn new(series: &[Univariate], minus: Option<&Powers>) -> Self {
        let mut lanes = Lanes::new(series);
        if let Some(minus) = minus {
            lanes.terms.iter_mut().zip(minus.terms).for_each(|(term, other)| *term = *term - other);
            lanes.error += minus.error;
        }
        lanes.chebyshev()
    }

    #[inline]
    pub fn bound(&self) -> V4 {
        self.terms.iter().fold(self.error, |sum, term| sum + term.abs()).up()
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn convert(powers: &[V4; 16], error: V4) -> Chebyshev {
    let mut terms = [V4::ZERO; 16];
    for j in 0..16 {
        for k in (j..16).step_by(2) {
            terms[j] += powers[k] * CHEBYSHEV[k][j];
        }
    }
    let magnitude = powers.iter().fold(V4::ZERO, |sum, term| sum + term.abs());
    // A term is rounded in the difference, in its product, and in up to eight sums.
    Chebyshev { terms, error: (error + magnitude * (10.0 * UNIT)).up() }
}

#[cfg(test)]
mod tests;
