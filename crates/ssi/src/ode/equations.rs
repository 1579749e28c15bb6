//! The differential equations of an intersection curve on one analytic piece of each surface (thesis, 3.3 to 3.12).

use std::array::from_fn;

use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;

use super::Cell;

pub(super) type Vector = [Expr; 3];

/// A multiple of the derivative of the four parameters along the curve.
pub(super) type Heading = [Expr; 4];

fn dot(a: &Vector, b: &Vector) -> Expr {
    &a[0] * &b[0] + &a[1] * &b[1] + &a[2] * &b[2]
}

fn cross(a: &Vector, b: &Vector) -> Vector {
    from_fn(|k| &a[(k + 1) % 3] * &b[(k + 2) % 3] - &a[(k + 2) % 3] * &b[(k + 1) % 3])
}

fn derivative(vector: &Vector, variable: usize) -> Vector {
    vector.each_ref().map(|coordinate| coordinate.derivative(variable))
}

/// Values at a point, as guesses.
pub(super) fn guess<const N: usize>(tape: &Tape, at: [f64; 4]) -> [f64; N] {
    let mut values = [0.0; N];
    tape.evaluate(&at, &mut Vec::new(), &mut values);
    values
}

/// Values over a box. `None` unless they are bounded and proved analytic there.
pub(super) fn enclose<const N: usize>(tape: &Tape, cell: &Cell) -> Option<[Interval; N]> {
    let (mut values, mut scratch) = ([Interval::ZERO; N], Vec::new());
    tape.evaluate(cell, &mut scratch, &mut values);
    (tape.is_smooth_on(cell, &mut scratch) && values.iter().all(|value| value.is_finite())).then_some(values)
}

/// Three values and their derivatives over a box. `None` unless they are bounded and proved analytic there.
pub(super) fn enclose_jet(tape: &Tape, cell: &Cell) -> Option<([Interval; 3], [Cell; 3])> {
    let (mut values, mut jacobian) = ([Interval::ZERO; 3], [[Interval::ZERO; 4]; 3]);
    let smooth = tape.enclose_jacobian(cell, &mut Vec::new(), &mut values, jacobian.as_flattened_mut());
    (smooth && values.iter().chain(jacobian.as_flattened()).all(|value| value.is_finite()))
        .then_some((values, jacobian))
}

pub(super) struct Equations {
    /// Three functions of the four parameters that vanish on the intersection.
    pub residual: Tape,
    /// The first surface, and the second or, if that has no parameters, the first again.
    pub positions: [Tape; 2],
    /// The surfaces' derivatives by the four parameters.
    tangents: [Vector; 4],
    /// The minors of the residual's Jacobian, which span its kernel.
    pub transversal: Heading,
}

impl Equations {
    /// Each surface is given in variables 0 and 1. For a self-intersection (3.5) they are the same.
    pub fn of_surfaces(first: &Vector, second: &Vector) -> Self {
        let moved = Expr::substitute_all(second, &[Expr::variable(2), Expr::variable(3)]);
        let second: Vector = from_fn(|k| moved[k].clone());
        let tangents: [Vector; 4] = from_fn(|k| derivative([first, &second][k / 2], k));
        let [pu, pv, qu, qv] = &tangents;
        let (first_normal, second_normal) = (cross(pu, pv), cross(qu, qv));
        // 3.3 with the cross product of the normals for the direction. Its denominators cancel.
        let transversal =
            [-dot(pv, &second_normal), dot(pu, &second_normal), dot(qv, &first_normal), -dot(qu, &first_normal)];
        Self {
            residual: Tape::new(&from_fn::<_, 3, _>(|k| &first[k] - &second[k])),
            positions: [Tape::new(first), Tape::new(&second)],
            tangents,
            transversal,
        }
    }

    /// The second surface is the zero set of `equation`, and its two parameters stay at zero.
    pub fn with_implicit(first: &Vector, equation: &Expr) -> Self {
        let (height, zero) = (equation.substitute(first), || Expr::constant(0.0));
        Self {
            transversal: [-height.derivative(1), height.derivative(0), zero(), zero()],
            residual: Tape::new(&[height, Expr::variable(2), Expr::variable(3)]),
            positions: from_fn(|_| Tape::new(first)),
            tangents: from_fn(|k| derivative(first, k)),
        }
    }

    /// The derivative of the position along a heading.
    pub fn velocity(&self, heading: &Heading) -> Vector {
        from_fn(|k| &self.tangents[0][k] * &heading[0] + &self.tangents[1][k] * &heading[1])
    }

    /// The multiple of a heading that has unit speed in model space. It is not analytic where the heading vanishes.
    pub fn by_arc_length(&self, heading: &Heading) -> Heading {
        let factor = 1.0 / self.velocity(heading).iter().map(|part| part.powi(2)).sum::<Expr>().sqrt();
        heading.each_ref().map(|part| part * &factor)
    }

    /// About how fast each parameter moves its surface's point.
    pub fn speeds(&self, at: [f64; 4]) -> [f64; 4] {
        let tangents: [f64; 12] = guess(&Tape::new(self.tangents.as_flattened()), at);
        from_fn(|k| tangents[3 * k].hypot(tangents[3 * k + 1]).hypot(tangents[3 * k + 2]))
    }

    /// 3.6 to 3.12. Both surfaces must have parameters.
    pub fn tangential(&self) -> Tangential {
        let [pu, pv, qu, qv] = &self.tangents;
        // Everything below is homogeneous in the normal, so it needs no normalising.
        let normal = cross(pu, pv);
        let area = 1.0 / dot(&cross(qu, qv), &normal);
        let duals = [cross(qv, &normal), cross(&normal, qu)];
        let [[a11, a12], [a21, a22]] = duals.map(|dual| [pu, pv].map(|tangent| dot(tangent, &dual) * &area));
        let second_form = |k: usize| {
            [(k, k), (k, k + 1), (k + 1, k + 1)].map(|(i, j)| dot(&derivative(&self.tangents[i], j), &normal))
        };
        let ([lp, mp, np], [lq, mq, nq]) = (second_form(0), second_form(2));
        let pulled = |[a, b]: [&Expr; 2], [c, d]: [&Expr; 2]| a * (&lq * c + &mq * d) + b * (&mq * c + &nq * d);
        let (first, second) = ([&a11, &a21], [&a12, &a22]);
        let (b11, b12, b22) = (pulled(first, first) - lp, pulled(second, first) - mp, pulled(second, second) - np);
        let heading = |u: Expr, v: Expr| {
            let (s, t) = (&a11 * &u + &a12 * &v, &a21 * &u + &a22 * &v);
            [u, v, s, t]
        };
        Tangential {
            forms: [heading(-(&b12 / &b11), Expr::constant(1.0)), heading(Expr::constant(1.0), -(&b12 / &b22))],
            divisors: Tape::new(&[b11 / dot(pu, pu), b22 / dot(pv, pv)]),
        }
    }

    /// Holds the point of the curve for any parameters of it in `cell`: each surface's image of them, intersected
    /// (7.1, 7.2). `None` where a surface is not analytic.
    pub fn image(&self, cell: &Cell) -> Option<[Interval; 3]> {
        let centre = cell.map(|side| Interval::point(side.mid()));
        let mut common = [Interval::ENTIRE; 3];
        for position in &self.positions {
            let ((range, slopes), middle) = (enclose_jet(position, cell)?, enclose::<3>(position, &centre)?);
            for k in 0..3 {
                let mean_value = (0..4).fold(middle[k], |sum, j| sum + slopes[k][j] * (cell[j] - centre[j]));
                common[k] = common[k].intersection(range[k]).intersection(mean_value);
            }
        }
        Some(common)
    }
}

/// The direction in which two tangent surfaces have the same normal curvature.
pub(super) struct Tangential {
    /// 3.11, which divides by b₁₁, and 3.12, which divides by b₂₂. Where both vanish the contact is of higher order.
    pub forms: [Heading; 2],
    /// Those two, as curvatures.
    divisors: Tape,
}

impl Tangential {
    /// The form with the larger divisor, and how many times larger that is.
    pub fn best_form(&self, at: [f64; 4]) -> (usize, f64) {
        let [first, second] = guess(&self.divisors, at).map(f64::abs);
        if first >= second { (0, first / second) } else { (1, second / first) }
    }
}
