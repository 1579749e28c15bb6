//! An implicit surface's equation, compiled with its gradient.

use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;

use crate::numeric::{Disc, Series, V4};
use crate::sheet::{deviation, on_floats, on_intervals, on_series};
use crate::space::{Aabb, Region};

#[derive(Debug)]
pub(crate) struct Field {
    value: Tape,
    /// The value, then the gradient.
    gradient: Tape,
}

impl Field {
    pub fn new(equation: &Expr) -> Self {
        let all = [equation.clone(), equation.derivative(0), equation.derivative(1), equation.derivative(2)];
        Self { value: Tape::new(&all[..1]), gradient: Tape::new(&all) }
    }

    /// The value and the gradient, as guesses.
    pub fn jet(&self, position: V4) -> (f64, V4) {
        let [value, x, y, z] = on_floats(&self.gradient, &position.xyz());
        (value, V4::spatial([x, y, z]))
    }

    /// Holds the values wherever they are defined.
    pub fn range(&self, bounds: Aabb) -> Interval {
        on_intervals::<1>(&self.value, &bounds.intervals())[0]
    }

    /// How far the values in `bounds` can be from `value`.
    pub fn deviation(&self, bounds: Aabb, value: f64) -> f64 {
        deviation(self.range(bounds), value)
    }

    pub fn compose<const R: usize, const W: usize>(&self, position: &[Series<R, W>; 3]) -> Series<R, W> {
        let [value] = on_series(&self.value, position);
        value
    }

    /// A centre and a radius for the gradient on the polydisc of a region's first three lanes.
    pub fn gradient_on(&self, region: &Region) -> (V4, V4) {
        let inputs = [0, 1, 2].map(|k| Disc::constant(region.centre[k], 0).widened(region.radius[k]));
        let [value, rest @ ..]: [Disc; 4] = on_series(&self.gradient, &inputs);
        // A derivative can be defined where the function is not, as for a logarithm.
        let radius = |disc: &Disc| if value.norm().is_finite() { disc.radius() } else { f64::INFINITY };
        (V4::spatial(rest.each_ref().map(Disc::head)), V4::spatial(rest.each_ref().map(radius)))
    }

    /// Bounds the distance from a point of `bounds` to the surface, if the values there are at most `value`.
    pub fn distance(&self, bounds: Aabb, value: f64) -> f64 {
        let guess = 4.0 * value / self.jet(bounds.centre()).1.length();
        let (centre, radius) = self.gradient_on(&bounds.inflated(V4::splat(guess)).region());
        // Steepest descent reaches a zero within the value over the least slope, whose square may overflow.
        let slope = (centre.abs() - radius).max(V4::ZERO).length().min(1e150) * (1.0 - 1e-9);
        let distance = crate::numeric::up(value / slope);
        if distance <= guess + 1e-280 { distance } else { f64::INFINITY }
    }
}
