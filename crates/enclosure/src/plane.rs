//! Planes as sheets of one affine piece.

use certisect_geometry::Frame;
use certisect_interval::Interval;

use crate::patch::Kind;
use crate::polynomial::{PolynomialPatch, Variable};
use crate::sheet::Sheet;
use certisect_interval::counted::{Double, UNIT, V4};
use certisect_space::Aabb;

impl Sheet {
    pub(crate) fn of_rectangle(frame: &Frame, domain: [[f64; 2]; 2], bounds: Aabb) -> Self {
        let [x, y, _] = frame.enclosed_axes();
        Self::single(affine(frame.origin(), [0.0; 2], [x, y], domain), domain, bounds)
    }

    /// A part of an unbounded plane that reaches well beyond `bounds`, which must be finite.
    pub fn of_plane(frame: &Frame, bounds: Aabb) -> Self {
        // Two directions that are exactly perpendicular to the normal as it was given.
        let normal = frame.axis();
        let steepest = V4::spatial(normal).abs().largest_lane();
        let scale = f64::from_bits(normal[steepest].abs().recip().to_bits() & (0x7ff << 52));
        let others = [(steepest + 1) % 3, (steepest + 2) % 3];
        let directions = others.map(|axis| {
            let mut direction = [Interval::ZERO; 3];
            direction[axis] = Interval::point(normal[steepest]) * scale;
            direction[steepest] = Interval::point(-normal[axis]) * scale;
            direction
        });
        let reach = bounds.inflated(V4::splat(0.25 * bounds.diameter() + 1e-12 * bounds.centre().abs().largest()));
        // The parameters count from the model's own origin, so that a far point of the plane costs them no digits.
        let start = [0, 1].map(|k| -frame.origin()[others[k]] / directions[k][others[k]].mid());
        let domain = [0, 1].map(|k| {
            let range =
                (reach.intervals()[others[k]] - frame.origin()[others[k]]) / directions[k][others[k]] - start[k];
            [range.lo(), range.hi()]
        });
        let kind = affine(frame.origin(), start, directions, domain);
        Self { plane: Some((frame.origin(), normal)), ..Self::single(kind, domain, reach) }
    }
}

/// `origin + (start + [u, v]) · directions`, about the centre of `domain`.
fn affine(origin: [f64; 3], start: [f64; 2], directions: [[Interval; 3]; 2], domain: [[f64; 2]; 2]) -> Kind {
    let variables = domain.map(|range| Variable::new(1, range));
    let slopes = directions.map(|direction| V4::spatial(direction.map(Interval::mid)));
    let (mut centre, mut error) = (Double::new(V4::spatial(origin)), V4::spatial(origin).abs() * Double::ERROR);
    for k in 0..2 {
        centre = centre + Double::new(slopes[k]) * Double::difference(variables[k].centre, -start[k]);
        let reach = start[k].abs() + variables[k].centre.abs() + variables[k].limit / variables[k].scale;
        error += (V4::spatial(directions[k].map(Interval::rad)) + slopes[k].abs() * (256.0 * UNIT * UNIT)) * reach;
    }
    let slope = |k: usize| Double::new(slopes[k] * variables[k].scale.recip());
    let coefficients = [Double::new(centre.lo()), slope(1), slope(0), Double::default()];
    Kind::Polynomial(PolynomialPatch::new(variables, centre.hi(), false, &coefficients, (error * 2.0).up()))
}
