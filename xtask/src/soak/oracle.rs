//! Looks for a false claim in a result. It samples, so it can refute a claim but not prove one.

use super::generate::Pair;
use crate::nearest::{Sampled, parameters};
use crate::random::Random;
use certisect::vector::{add, cross, distance, dot, norm, scale, sub, unit};
use certisect::{Guarantee, Intersection, IntersectionCurve, NurbsCurve};
use std::array::from_fn;

const STARTS: usize = 60;

/// The parameters on both shapes.
type Parameters = [[f64; 2]; 2];

/// A point of the true intersection, as well as floating point can find it.
struct Witness {
    at: Parameters,
    position: [f64; 3],
    /// How far rounding can have moved it.
    error: f64,
    /// Along the intersection curve; zero for a point.
    direction: [f64; 3],
}

pub struct Oracle<'a> {
    pair: &'a Pair,
    domains: [[[f64; 2]; 2]; 2],
    /// The error of evaluating a shape.
    rounding: f64,
}

impl<'a> Oracle<'a> {
    pub fn new(pair: &'a Pair) -> Self {
        let coordinates = pair.shapes.iter().flat_map(|shape| shape.net.iter().flatten()).flat_map(|point| point.0);
        let rounding = 32.0 * f64::EPSILON * coordinates.map(f64::abs).fold(0.0, f64::max);
        Self { pair, domains: pair.shapes.each_ref().map(|shape| shape.domain()), rounding }
    }

    /// The first false claim that is found.
    pub fn refute(&self, result: &Intersection, random: &mut Random) -> Result<(), String> {
        let boundaries = result.overlaps().iter().flat_map(|overlap| overlap.boundary());
        result.curves().iter().chain(boundaries).try_for_each(|curve| self.check_curve(curve))?;
        for point in result.points() {
            let at = [point.on_a().ok_or("a point lacks on_a")?, point.on_b().ok_or("a point lacks on_b")?];
            self.check_sample(point.position(), at, point.error_bound(), point.guarantee())?;
        }
        self.check_nothing_is_missed(result, random)
    }

    fn check_curve(&self, curve: &IntersectionCurve) -> Result<(), String> {
        let (segments, bound) = (curve.segments(), curve.error_bound());
        for (i, segment) in segments.iter().enumerate() {
            let on = [segment.on_a().ok_or("a segment lacks on_a")?, segment.on_b().ok_or("a segment lacks on_b")?];
            for t in parameters(segment.curve(), 5) {
                let at = on.map(|on| on.point_at(t)).map(|[u, v, _]| [u, v]);
                self.check_sample(segment.curve().point_at(t), at, bound, curve.guarantee())?;
            }
            let end = |curve: &NurbsCurve, side: usize| curve.point_at(curve.domain()[side]);
            if let Some(next) = segments.get(i + 1).or(segments.first().filter(|_| curve.is_closed()))
                && distance(end(segment.curve(), 1), end(next.curve(), 0)) > 2.0 * bound + self.rounding
            {
                return Err(format!("segment {i} ends away from the next"));
            }
        }
        Ok(())
    }

    fn check_sample(&self, position: [f64; 3], at: Parameters, bound: f64, guarantee: Guarantee) -> Result<(), String> {
        if guarantee == Guarantee::Proved && bound > self.pair.tolerance {
            return Err(format!("a proved bound of {bound:e} exceeds the tolerance"));
        }
        if !self.is_inside(at, 1e-6 + 10.0 * bound / self.pair.size) {
            return Err(format!("the parameters {at:?} lie outside the domains"));
        }
        for side in 0..2 {
            let away = distance(self.pair.shapes[side].at(at[side]).0, position);
            if away.is_nan() || away > bound + self.rounding {
                return Err(format!(
                    "shape {side} at {:?} is {away:e} from the reported position, bound {bound:e}",
                    at[side]
                ));
            }
        }
        if guarantee == Guarantee::Proved
            && let Some(witness) = self.converge(at, false)
        {
            // Newton's method may slide along the curve, which is no error.
            let offset = sub(witness.position, position);
            let along = dot(offset, witness.direction);
            let away = distance(offset, scale(witness.direction, along));
            if away > 1.01 * bound + witness.error + 0.01 * along.abs() && self.is_smooth_between(at, witness.at) {
                return Err(format!("the true intersection is {away:e} from {position:?}, bound {bound:e}"));
            }
        }
        Ok(())
    }

    fn check_nothing_is_missed(&self, result: &Intersection, random: &mut Random) -> Result<(), String> {
        let segments =
            result.curves().iter().flat_map(|curve| curve.segments().iter().map(move |segment| (segment, curve)));
        let curves: Vec<_> =
            segments.map(|(segment, curve)| (Sampled::new(segment.curve()), curve.error_bound())).collect();
        let boxes = result.overlaps().iter().map(|overlap| overlap.bounds());
        let boxes: Vec<_> = boxes.chain(result.unresolved().iter().map(|region| region.bounds())).collect();
        let starts = (0..STARTS).map(|_| self.domains.map(|domain| domain.map(|[lo, hi]| random.between(lo, hi))));
        let found =
            starts.filter_map(|start| self.converge(start, true)).map(|witness| (witness.position, witness.error));
        for (position, error) in found.chain(self.pair.planted.iter().copied()) {
            let covered = boxes.iter().any(|bounds| bounds.inflated(error).contains(position))
                || result
                    .points()
                    .iter()
                    .any(|point| distance(point.position(), position) <= point.error_bound() + error)
                || curves.iter().any(|(curve, bound)| curve.passes(position, bound + error));
            if !covered {
                return Err(format!("the true point {position:?} lies outside every bound"));
            }
        }
        Ok(())
    }

    fn is_inside(&self, at: Parameters, margin: f64) -> bool {
        let inside = |t: f64, [lo, hi]: [f64; 2]| (lo - margin * (hi - lo)..=hi + margin * (hi - lo)).contains(&t);
        (0..4).all(|k| inside(at[k / 2][k % 2], self.domains[k / 2][k % 2]))
    }

    /// Whether no knot lies between two places. Past one, the curve may turn a corner.
    fn is_smooth_between(&self, from: Parameters, to: Parameters) -> bool {
        (0..4).map(|k| (k / 2, k % 2)).all(|(side, axis)| {
            let (s, t) = (from[side][axis], to[side][axis]);
            self.pair.shapes[side].degree[axis] == 0
                || self.pair.shapes[side].knots[axis].iter().all(|knot| (s - knot) * (t - knot) > 0.0)
        })
    }

    /// Gauss-Newton steps of least length, from `at` to a common point of the shapes.
    fn converge(&self, mut at: Parameters, clamp: bool) -> Option<Witness> {
        for _ in 0..40 {
            let [(a, a_slopes), (b, b_slopes)] = from_fn(|side| self.pair.shapes[side].at(at[side]));
            if distance(a, b) <= 0.25 * self.rounding {
                return Some(self.witness(at, a, [a_slopes, b_slopes]));
            }
            let width = |k: usize| self.domains[k / 2][k % 2][1] - self.domains[k / 2][k % 2][0];
            let columns =
                from_fn(|k| scale([a_slopes, b_slopes][k / 2][k % 2], [1.0, -1.0][k / 2] * width(k) / self.pair.size));
            let step = least_step(columns, scale(sub(b, a), 1.0 / self.pair.size));
            let damping = step.iter().fold(1.0, |damping, x| (4.0 * x.abs()).max(damping));
            for k in 0..4 {
                let ([lo, hi], moved) = (self.domains[k / 2][k % 2], at[k / 2][k % 2] + step[k] * width(k) / damping);
                at[k / 2][k % 2] = if clamp { moved.clamp(lo, hi) } else { moved };
            }
        }
        None
    }

    fn witness(&self, at: Parameters, position: [f64; 3], slopes: [[[f64; 3]; 2]; 2]) -> Witness {
        let curves = self.pair.shapes.each_ref().map(|shape| shape.is_curve());
        // A curve's tangent, or a surface's normal.
        let [a, b] =
            from_fn(|side| unit(if curves[side] { slopes[side][0] } else { cross(slopes[side][0], slopes[side][1]) }));
        let sine = if curves[0] == curves[1] { norm(cross(a, b)) } else { dot(a, b).abs() };
        let direction = if curves == [false; 2] { unit(cross(a, b)) } else { [0.0; 3] };
        // So near a tangency, shapes that meet to rounding may not meet at all.
        let is_sure = sine * sine > 1e3 * self.rounding / self.pair.size;
        let error = if is_sure { 2.0 * self.rounding / sine } else { f64::INFINITY };
        Witness { at, position, error: error.min(1e-5 * self.pair.size), direction }
    }
}

/// The shortest x with Σ xₖ columnₖ = `target`, by Gram-Schmidt on the rows. A row that depends on the others is dropped.
fn least_step(columns: [[f64; 3]; 4], target: [f64; 3]) -> [f64; 4] {
    let product = |a: [f64; 4], b: [f64; 4]| (0..4).map(|k| a[k] * b[k]).sum::<f64>();
    let size = columns.iter().fold([0.0; 3], |sum, column| add(sum, column.map(f64::abs)));
    let mut rows: Vec<([f64; 4], f64)> = (0..3).map(|i| (columns.map(|column| column[i]), target[i])).collect();
    let mut step = [0.0; 4];
    while let Some(longest) =
        (0..rows.len()).max_by(|&i, &j| product(rows[i].0, rows[i].0).total_cmp(&product(rows[j].0, rows[j].0)))
    {
        let (row, value) = rows.swap_remove(longest);
        let square = product(row, row);
        if square <= 1e-28 * dot(size, size) {
            break;
        }
        step = from_fn(|k| step[k] + row[k] * value / square);
        for (other, other_value) in &mut rows {
            let share = product(*other, row) / square;
            (*other, *other_value) = (from_fn(|k| other[k] - share * row[k]), *other_value - share * value);
        }
    }
    step
}
