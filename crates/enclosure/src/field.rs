//! An implicit surface's equation, compiled with its gradient.

use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;

use crate::cover::Cover;
use crate::formula::{deviation, on_floats, on_intervals, on_series};
use crate::sheet::Sheet;
use certisect_interval::counted::{V4, excess, up};
use certisect_space::{Aabb, Region};
use certisect_taylor::{Cubic, Disc, Series};

/// An implicit surface: the zeros of an equation in x, y and z.
#[derive(Debug)]
pub struct Field {
    value: Tape,
    /// The value, then the gradient.
    gradient: Tape,
}

impl Field {
    /// Compiles an equation in the variables 0, 1 and 2. With any other, evaluating it panics.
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

    /// Holds the equation along series for the three coordinates.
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

    /// Encloses the equation on a box of a sheet, in the first lane of `values`, as [`Sheet::cover`] does the sheet itself.
    ///
    /// `surface` must be the sheet's own cover of the same box.
    pub fn cover(
        &self,
        sheet: &Sheet,
        piece: Option<[usize; 2]>,
        region: ([f64; 2], [f64; 2]),
        surface: &Cover,
        values: &mut Cover,
    ) -> bool {
        let weld = if sheet.weld > 0.0 && piece.is_none() {
            let (centre, radius) = self.gradient_on(&surface.image().0.region());
            up(sheet.weld * (centre.abs() + radius).length())
        } else {
            0.0
        };
        let value = |position: [Cubic; 3]| [self.compose(&position), Cubic::constant(0.0, 0), Cubic::constant(0.0, 0)];
        sheet.cover_with(piece, region, weld, values, |patch, centre, radius, local| {
            patch.expand_function(centre, radius, local, value)
        })
    }

    /// Bounds the distance from a point of `bounds` to the surface, if the values there are at most `value`.
    pub fn distance(&self, bounds: Aabb, value: f64) -> f64 {
        let guess = 4.0 * value / self.jet(bounds.centre()).1.length();
        let (centre, radius) = self.gradient_on(&bounds.inflated(V4::splat(guess)).region());
        // Steepest descent reaches a zero within the value over the least slope, whose square may overflow.
        let slope = excess((centre.abs() - radius).max(V4::ZERO).length().min(1e150), 0.0).max(0.0);
        let distance = up(value / slope);
        if distance <= guess + 1e-280 { distance } else { f64::INFINITY }
    }
}
