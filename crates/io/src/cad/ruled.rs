//! Ruled surfaces between two rails whose parametrisations need not agree.

use nalgebra::DMatrix;

use super::carrier::Net;
use super::curve::CadCurve;
use super::error::{Fault, Outcome};
use super::placement::Vector;

/// Rails that are not polynomial in the ruling's parameter are interpolated with this degree, on
/// this many pieces a span. On a quarter circle the error is below 1e-13 of the radius.
const DEGREE: usize = 7;
const PIECES: usize = 8;

/// A curve as a function of the fraction of its parameter range, or of its length.
struct Rail<'a> {
    curve: &'a CadCurve,
    /// The length up to each of many parameters, if the fraction is one of length.
    lengths: Option<Vec<[f64; 2]>>,
}

impl<'a> Rail<'a> {
    fn new(curve: &'a CadCurve, by_length: bool) -> Self {
        let is_line = curve.control_points().len() == 2 && curve.weights().is_none();
        let lengths = (by_length && !is_line).then(|| {
            let mut table = vec![[curve.domain()[0], 0.0]];
            for span in curve.breaks().windows(2) {
                for k in 1..=64 {
                    let ([from, length], to) =
                        (table[table.len() - 1], span[0] + (span[1] - span[0]) * f64::from(k) / 64.0);
                    table.push([to, length + short_length(curve, from, to)]);
                }
            }
            table
        });
        Self { curve, lengths }
    }

    fn is_polynomial(&self) -> bool {
        self.lengths.is_none() && self.curve.weights().is_none()
    }

    fn breaks(&self) -> Vec<f64> {
        let [from, to] = self.curve.domain();
        match &self.lengths {
            Some(table) => table.iter().step_by(64).map(|row| row[1] / table[table.len() - 1][1]).collect(),
            None => self.curve.breaks().iter().map(|knot| (knot - from) / (to - from)).collect(),
        }
    }

    fn at(&self, fraction: f64) -> Vector {
        let [from, to] = self.curve.domain();
        let Some(table) = &self.lengths else {
            return self.curve.at(self.curve.angular.convert(from + (to - from) * fraction));
        };
        let wanted = fraction * table[table.len() - 1][1];
        let row = table.partition_point(|row| row[1] < wanted).clamp(1, table.len() - 1);
        let ([start, before], [mut high, _]) = (table[row - 1], table[row]);
        let mut low = start;
        for _ in 0..48 {
            let middle = (low + high) / 2.0;
            if before + short_length(self.curve, start, middle) < wanted { low = middle } else { high = middle }
        }
        self.curve.at(low)
    }
}

/// The length of a short arc, extrapolated from one chord and two.
fn short_length(curve: &CadCurve, from: f64, to: f64) -> f64 {
    let [a, b, c] = [from, (from + to) / 2.0, to].map(|t| curve.at(t));
    (4.0 * ((b - a).norm() + (c - b).norm()) - (c - a).norm()) / 3.0
}

/// Both parameters run from 0 to 1: the first along the rails, the second across.
pub(crate) fn ruled(rails: [&CadCurve; 2], by_length: bool) -> Outcome<Net> {
    rails.iter().try_for_each(|rail| rail.check_unbroken())?;
    let rails = rails.map(|curve| Rail::new(curve, by_length));
    let own_degree = rails[0].curve.degree().max(rails[1].curve.degree());
    let exact = rails.iter().all(Rail::is_polynomial);
    let (degree, pieces) = if exact { (own_degree, 1) } else { (DEGREE, PIECES) };
    let mut breaks: Vec<f64> =
        rails.iter().flat_map(Rail::breaks).filter(|at| (1e-9..1.0 - 1e-9).contains(at)).chain([0.0, 1.0]).collect();
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|later, earlier| *later - *earlier < 1e-10);
    let node = |i: usize| (1.0 - (std::f64::consts::PI * i as f64 / degree as f64).cos()) / 2.0;
    let binomial = |j: usize| (0..j).fold(1.0, |product, k| product * (degree - k) as f64 / (k + 1) as f64);
    let bernstein = |i, j| binomial(j) * node(i).powi(j as i32) * (1.0 - node(i)).powi((degree - j) as i32);
    let inverse = DMatrix::from_fn(degree + 1, degree + 1, bernstein).try_inverse();
    let inverse = inverse.ok_or_else(|| Fault::because("the rails' degree is too high"))?;
    let (mut knots, mut points) = (vec![0.0; degree + 1], rails.each_ref().map(|rail| rail.at(0.0)).to_vec());
    for span in breaks.windows(2) {
        for piece in 1..=pieces {
            let share = piece as f64 / pieces as f64;
            let (from, to) = (knots[knots.len() - 1], span[0] * (1.0 - share) + span[1] * share);
            let samples: Vec<_> =
                (0..=degree).map(|i| rails.each_ref().map(|rail| rail.at(from + (to - from) * node(i)))).collect();
            for j in 1..=degree {
                points.extend(
                    [0, 1].map(|rail| (0..=degree).map(|i| samples[i][rail] * inverse[(j, i)]).sum::<Vector>()),
                );
            }
            knots.extend(vec![to; degree]);
        }
    }
    knots.push(1.0);
    Ok(Net {
        degree: [degree, 1],
        knots: [knots, vec![0.0, 0.0, 1.0, 1.0]],
        counts: [points.len() / 2, 2],
        weights: vec![1.0; points.len()],
        points,
        angular: Default::default(),
    })
}
