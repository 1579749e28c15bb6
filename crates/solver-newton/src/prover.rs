//! The interval operators, and proofs built on them. See `docs/proofs/solver-newton.md`.

use certisect_interval::Interval;

use crate::matrix::Inverter;
use crate::{System, krawczyk};

/// Rounds of inflation before a proof is given up. A simple root needs two or three.
const MAX_INFLATIONS: usize = 8;
/// Convergence is quadratic, so this is reached only with thick coefficients or poor enclosures.
const MAX_REFINEMENTS: usize = 64;

/// An interval version of a Newton step. Each is preconditioned by the inverse of the Jacobian's midpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// The interval Newton operator, by Gaussian elimination. It does nothing if a pivot contains zero.
    Newton,
    /// The Krawczyk operator, which needs no division.
    Krawczyk,
    /// The Hansen–Sengupta operator: one Gauss–Seidel sweep. It contracts at least as much as Krawczyk's.
    HansenSengupta,
}

/// What an [`Operator`] proved about a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds no root.
    Excluded,
    /// It holds exactly one root, and the Jacobian is regular throughout.
    Unique,
    /// Nothing, except that the contracted box holds all its roots.
    Undecided,
}

/// A proof that a system has a simple root.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    enclosure: Vec<Interval>,
    isolation: Vec<Interval>,
}

impl Certificate {
    /// A box that holds the root, as narrow as the arithmetic allows.
    pub fn enclosure(&self) -> &[Interval] {
        &self.enclosure
    }

    /// A box around the enclosure that holds no other root.
    pub fn isolation(&self) -> &[Interval] {
        &self.isolation
    }
}

/// Applies interval operators to a [`System`]. It only holds scratch space: keep one, and steps allocate nothing.
///
/// Uniqueness is only ever proved for as many equations as unknowns. With more equations the operators
/// contract and exclude; with fewer they only exclude.
///
/// # Panics
///
/// The methods panic if a box or a point does not have one entry for each unknown.
#[derive(Clone, Debug, Default)]
pub struct Prover {
    centre: Vec<Interval>,
    /// The box minus its centre.
    offsets: Vec<Interval>,
    /// The values at the centre.
    values: Vec<Interval>,
    jacobian: Vec<Interval>,
    /// Whether `values` and `jacobian` are valid for the last box.
    smooth: bool,
    midpoints: Vec<f64>,
    inverter: Inverter,
    preconditioner: Vec<f64>,
    /// Each root's offset `d` solves `A d = b` for some `A` in `matrix` and `b` in `right`.
    matrix: Vec<Interval>,
    right: Vec<Interval>,
    /// The operator's result, as offsets from the centre.
    image: Vec<Interval>,
    dominant: bool,
}

/// What encloses the variation of the equations over a box.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Variation {
    Jacobian,
    /// Narrower, but they only contract and exclude.
    Slopes,
}

/// How far the linearisation of a box got.
enum Linearised {
    Excluded,
    Unusable,
    Ready,
}

impl Prover {
    /// A prover for systems of any size.
    pub fn new() -> Self {
        Self::default()
    }

    /// Applies an operator once, and shrinks `region` without losing a root. The verdict is about the box as it was.
    pub fn step(
        &mut self,
        operator: Operator,
        system: &mut (impl System + ?Sized),
        region: &mut [Interval],
    ) -> Verdict {
        self.apply(operator, Variation::Jacobian, system, region)
    }

    /// A Hansen–Sengupta step with slopes. False if the box is proved to hold no root.
    pub(crate) fn contract(&mut self, system: &mut (impl System + ?Sized), region: &mut [Interval]) -> bool {
        self.apply(Operator::HansenSengupta, Variation::Slopes, system, region) != Verdict::Excluded
    }

    fn apply(
        &mut self,
        operator: Operator,
        variation: Variation,
        system: &mut (impl System + ?Sized),
        region: &mut [Interval],
    ) -> Verdict {
        match self.linearize(variation, system, region) {
            Linearised::Excluded => return Verdict::Excluded,
            Linearised::Unusable => return Verdict::Undecided,
            Linearised::Ready => {}
        }
        match operator {
            Operator::Newton => self.eliminate(),
            Operator::Krawczyk => self.krawczyk(),
            Operator::HansenSengupta => self.gauss_seidel(),
        }
        let unique = variation == Variation::Jacobian && self.maps_inside(region);
        for (i, range) in region.iter_mut().enumerate() {
            *range = range.intersection(self.centre[i] + self.image[i]);
            if range.is_empty() {
                return Verdict::Excluded;
            }
        }
        if unique { Verdict::Unique } else { Verdict::Undecided }
    }

    /// Tries to prove that there is a simple root near `guess`, which should be accurate.
    pub fn certify(&mut self, system: &mut (impl System + ?Sized), guess: &[f64]) -> Option<Certificate> {
        let region: Vec<_> = guess.iter().map(|&x| Interval::point(x)).collect();
        self.certify_around(system, &region)
    }

    /// Tries to prove that there is a simple root in or near `region`, and no other root in `region`.
    ///
    /// The box is inflated as needed, so this also works for a root on its boundary, and for a box
    /// that has no width. The root that is found may lie outside it.
    pub fn certify_around(&mut self, system: &mut (impl System + ?Sized), region: &[Interval]) -> Option<Certificate> {
        if system.equations() != system.unknowns() {
            return None;
        }
        // Every candidate holds all the roots of `region`, as each image holds those of its candidate.
        let mut candidate = region.to_vec();
        // How far rounding has blurred each coordinate of a Newton step. Near zero, a coordinate's size says nothing of it.
        let mut noise = vec![0.0; region.len()];
        for _ in 0..MAX_INFLATIONS {
            candidate.iter_mut().zip(&noise).for_each(|(range, &noise)| *range = inflated(*range, noise));
            if !self.measure(Variation::Jacobian, system, &candidate) || !self.precondition() {
                return None;
            }
            self.krawczyk();
            let image = (0..region.len()).map(|i| self.centre[i] + self.image[i]);
            if self.maps_inside(&candidate) {
                let mut enclosure: Vec<_> = image.collect();
                self.refine(system, &mut enclosure);
                return Some(Certificate { enclosure, isolation: candidate });
            }
            candidate.clear();
            candidate.extend(image);
            noise.iter_mut().zip(&self.right).for_each(|(noise, step)| *noise = step.width().max(*noise));
        }
        None
    }

    /// Contracts a box until it stops shrinking, without losing a root. False if it is proved to hold none.
    pub fn refine(&mut self, system: &mut (impl System + ?Sized), region: &mut [Interval]) -> bool {
        let size = |region: &[Interval]| region.iter().map(|range| range.width()).sum::<f64>();
        for _ in 0..MAX_REFINEMENTS {
            let before = size(region);
            if self.step(Operator::HansenSengupta, system, region) == Verdict::Excluded {
                return false;
            }
            if size(region) >= 0.99 * before {
                break;
            }
        }
        true
    }

    /// The Jacobian or the slopes over the box of the last step, if the system is smooth there.
    pub(crate) fn jacobian(&self) -> Option<&[Interval]> {
        self.smooth.then_some(&self.jacobian)
    }

    /// A hint that the last box was small enough for [`Prover::certify_around`] to succeed.
    pub(crate) fn looks_regular(&self) -> bool {
        self.dominant
    }

    /// A hint that splitting the last box is useless: no equation varies over it by more than its own uncertainty.
    pub(crate) fn is_below_noise(&self) -> bool {
        self.smooth
            && self.jacobian.chunks(self.offsets.len()).zip(&self.values).all(|(row, value)| {
                let variation: f64 = row.iter().zip(&self.offsets).map(|(slope, d)| slope.mag() * d.mag()).sum();
                value.is_finite() && variation <= value.width()
            })
    }

    fn linearize(
        &mut self,
        variation: Variation,
        system: &mut (impl System + ?Sized),
        region: &[Interval],
    ) -> Linearised {
        if region.iter().any(|range| range.is_empty()) {
            return Linearised::Excluded;
        }
        if !self.measure(variation, system, region) {
            return Linearised::Unusable;
        }
        for (row, &value) in self.jacobian.chunks(region.len()).zip(&self.values) {
            let mean_value_form = row.iter().zip(&self.offsets).fold(value, |sum, (&slope, &d)| sum + slope * d);
            if !mean_value_form.contains(0.0) {
                return Linearised::Excluded;
            }
        }
        if self.values.len() >= region.len() && self.precondition() { Linearised::Ready } else { Linearised::Unusable }
    }

    /// Encloses the values at the centre and the variation over the box. False if the mean value theorem may not apply.
    fn measure(&mut self, variation: Variation, system: &mut (impl System + ?Sized), region: &[Interval]) -> bool {
        let (m, n) = (system.equations(), system.unknowns());
        assert_eq!(region.len(), n, "the box needs one range for each unknown");
        (self.smooth, self.dominant) = (false, false);
        self.values.resize(m, Interval::ENTIRE);
        self.jacobian.resize(m * n, Interval::ENTIRE);
        if m * n == 0 || !region.iter().all(|x| x.is_finite()) {
            return false;
        }
        self.centre.clear();
        self.centre.extend(region.iter().map(|range| Interval::point(range.mid())));
        self.offsets.clear();
        self.offsets.extend(region.iter().zip(&self.centre).map(|(&range, &centre)| range - centre));
        let valid = match variation {
            Variation::Slopes => system.enclose_slopes(region, &self.centre, &mut self.values, &mut self.jacobian),
            Variation::Jacobian => {
                system.enclose(&self.centre, &mut self.values);
                system.enclose_jacobian(region, &mut self.jacobian)
            }
        };
        self.smooth = valid && !self.values.iter().chain(&self.jacobian).any(|entry| entry.is_empty());
        self.smooth
    }

    fn precondition(&mut self) -> bool {
        let (m, n) = (self.values.len(), self.offsets.len());
        self.midpoints.clear();
        self.midpoints.extend(self.jacobian.iter().map(|entry| entry.mid()));
        if !self.inverter.invert(&self.midpoints, m, n, &mut self.preconditioner) {
            return false;
        }
        self.matrix.clear();
        self.matrix.resize(n * n, Interval::ZERO);
        self.right.clear();
        for (weights, row) in self.preconditioner.chunks(m).zip(self.matrix.chunks_mut(n)) {
            for (&weight, slopes) in weights.iter().zip(self.jacobian.chunks(n)) {
                row.iter_mut().zip(slopes).for_each(|(sum, &slope)| *sum += slope * weight);
            }
            self.right.push(weights.iter().zip(&self.values).fold(Interval::ZERO, |sum, (&c, &f)| sum - f * c));
        }
        // The midpoint of a row is a unit vector, so this says that the row of |I − A| sums to less than 1/2.
        self.dominant = self.matrix.chunks(n).all(|row| row.iter().map(|entry| entry.mag()).sum::<f64>() < 1.5);
        self.image.clear();
        self.image.resize(n, Interval::ENTIRE);
        true
    }

    /// Whether the image proves that the box holds exactly one root ("Existence and uniqueness").
    fn maps_inside(&self, region: &[Interval]) -> bool {
        self.values.len() == region.len()
            && (0..region.len()).all(|i| krawczyk::maps_inside(self.centre[i] + self.image[i], region[i]))
    }

    fn krawczyk(&mut self) {
        for (i, row) in self.matrix.chunks(self.offsets.len()).enumerate() {
            self.image[i] = krawczyk::step(i, -self.right[i], row.iter().copied().zip(self.offsets.iter().copied()));
        }
    }

    fn gauss_seidel(&mut self) {
        let n = self.offsets.len();
        for (i, row) in self.matrix.chunks(n).enumerate() {
            let known = |j: usize| if j < i { self.image[j].intersection(self.offsets[j]) } else { self.offsets[j] };
            let rest = (0..n).filter(|&j| j != i).fold(self.right[i], |sum, j| sum - row[j] * known(j));
            self.image[i] = if row[i].contains(0.0) {
                // Each part is unbounded, so what is left of it reaches the boundary and cannot pass for interior.
                let (below, above) = rest.div_two_part(row[i]);
                below.intersection(self.offsets[i]).hull(above.intersection(self.offsets[i]))
            } else {
                rest / row[i]
            };
        }
    }

    fn eliminate(&mut self) {
        let n = self.offsets.len();
        let (matrix, right) = (&mut self.matrix, &mut self.right);
        for k in 0..n {
            if matrix[k * n + k].contains(0.0) {
                return;
            }
            for i in k + 1..n {
                let factor = matrix[i * n + k] / matrix[k * n + k];
                for j in k + 1..n {
                    matrix[i * n + j] = matrix[i * n + j] - factor * matrix[k * n + j];
                }
                right[i] = right[i] - factor * right[k];
            }
        }
        for i in (0..n).rev() {
            let rest = (i + 1..n).fold(right[i], |sum, j| sum - matrix[i * n + j] * self.image[j]);
            self.image[i] = rest / matrix[i * n + i];
        }
    }
}

/// A little wider, also where the range is a single number.
fn inflated(range: Interval, noise: f64) -> Interval {
    range.inflate(0.125 * range.width() + 2.0 * noise + 2.0 * f64::EPSILON * range.mag() + 1e-300)
}
