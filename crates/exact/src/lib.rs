//! Exact arithmetic and seeded inputs, for the tests of the predicates.
#![expect(missing_docs, reason = "never published")]

use std::array::from_fn;
use std::collections::BTreeMap;

use certisect_geometry::{NurbsCurve, NurbsSurface};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use certisect_interval::counted::{Rows, V4};
use certisect_space::Aabb;
use certisect_taylor::Series;

pub type Exact = BigRational;

pub fn exact(value: f64) -> Exact {
    Exact::from_float(value).expect("a finite number")
}

#[track_caller]
pub fn assert_within(deviation: Exact, bound: f64) {
    assert!(deviation.abs() <= exact(bound), "{:e} exceeds {bound:e}", deviation.to_f64().unwrap());
}

#[track_caller]
pub fn assert_holds(bounds: Aabb, lane: usize, value: &Exact) {
    assert!(exact(bounds.lo[lane]) <= *value && *value <= exact(bounds.hi[lane]), "{bounds:?} misses in lane {lane}");
}

/// Whether two points are within `bound` of each other.
pub fn are_within(a: &[Exact], b: &[Exact], bound: f64) -> bool {
    (0..3).map(|k| (&a[k] - &b[k]).pow(2)).sum::<Exact>() <= exact(bound).pow(2)
}

/// One of four forms on a vector.
pub fn form(rows: &Rows, lane: usize, vector: &[Exact; 3]) -> Exact {
    (0..3).map(|k| exact(rows.apply(V4::unit(k))[lane]) * &vector[k]).sum()
}

/// A linear congruential generator.
pub struct Random(pub u64);

impl Random {
    /// In `[-1, 1]`, with all bits in use.
    pub fn signed(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        self.0 as i64 as f64 / i64::MAX as f64
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.signed().abs() * 1e6) as usize % choices.len()]
    }

    /// A unit coordinate. Bounds are sharpest at the ends.
    pub fn coordinate(&mut self) -> f64 {
        let inner = (self.signed() * 64.0).round() / 64.0;
        self.pick(&[-1.0, 1.0, inner])
    }

    pub fn vector(&mut self) -> V4 {
        V4::from_fn(|_| self.signed())
    }

    /// The terms of each degree are `decay` times those of the one before.
    pub fn series<const R: usize, const W: usize>(&mut self, degree: usize, decay: f64) -> Series<R, W> {
        let mut series = Series::constant(0.0, Series::<R, W>::MAX_ORDER);
        for i in 0..R.min(degree + 1) {
            for j in 0..=degree - i {
                series.set(j, i, self.signed() * decay.powi((i + j) as i32));
            }
        }
        series
    }

    /// A bumpy surface over `[0.1, 0.7]²`, with a knot at 0.3 of full multiplicity if it is `creased`.
    pub fn nurbs(
        &mut self,
        degree: [usize; 2],
        creased: bool,
        rational: bool,
        place: impl Fn(V4) -> V4,
    ) -> NurbsSurface {
        let knots =
            degree.map(|p| [vec![0.1; p + 1], vec![0.3; if creased { p } else { 1 }], vec![0.7; p + 1]].concat());
        let [rows, columns] = [0, 1].map(|k| knots[k].len() - degree[k] - 1);
        let mut point = |i: usize, j: usize| {
            let grid = V4::spatial([i as f64 / (rows - 1) as f64, j as f64 / (columns - 1) as f64, 0.0]);
            place(grid + self.vector() * 0.1).xyz()
        };
        let points = (0..rows).map(|i| (0..columns).map(|j| point(i, j)).collect()).collect();
        let weights = (0..rows).map(|_| (0..columns).map(|_| 1.0 + 0.4 * self.signed()).collect()).collect();
        NurbsSurface::new(degree, knots, points, rational.then_some(weights)).unwrap()
    }
}

/// The coefficients of a polynomial, by the powers of `x` and `y`.
#[derive(Clone, Debug, Default)]
pub struct Polynomial(pub BTreeMap<[usize; 2], Exact>);

impl Polynomial {
    pub fn term(powers: [usize; 2], coefficient: f64) -> Self {
        Self([(powers, exact(coefficient))].into())
    }

    /// A series without its error.
    pub fn of<const R: usize, const W: usize>(series: &Series<R, W>) -> Self {
        let powers = (0..R).flat_map(|i| (0..=Series::<R, W>::MAX_ORDER).map(move |j| [j, i]));
        Self(powers.map(|[j, i]| ([j, i], exact(series.get(j, i)))).filter(|(_, c)| !c.is_zero()).collect())
    }

    /// A member at the very edge of a series' set.
    pub fn member<const R: usize, const W: usize>(series: &Series<R, W>, random: &mut Random) -> Self {
        Self::of(series).plus(random.pick(&[-1.0, 1.0]), &Self::term([random.pick(&[0, 1, 17]), 0], series.error()))
    }

    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        for (powers, coefficient) in &other.0 {
            *self.0.entry(*powers).or_default() += coefficient * exact(factor);
        }
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (([j, i], a), ([l, k], b)) in self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b))) {
            *product.0.entry([j + l, i + k]).or_default() += a * b;
        }
        product
    }

    pub fn at(&self, [x, y]: [&Exact; 2]) -> Exact {
        self.0.iter().map(|(&[j, i], c)| c * x.pow(j as i32) * y.pow(i as i32)).sum()
    }

    pub fn on_axis(&self, x: &Exact) -> Exact {
        self.at([x, &Exact::zero()])
    }

    #[track_caller]
    pub fn assert_in<const R: usize, const W: usize>(self, series: &Series<R, W>) {
        assert_within(self.plus(-1.0, &Self::of(series)).0.values().map(Signed::abs).sum(), series.error());
    }
}

/// The value of a spline by de Boor's algorithm. The outermost spans extend outwards.
fn de_boor(knots: &[f64], degree: usize, at: &Exact, control: impl Fn(usize) -> [Exact; 4]) -> [Exact; 4] {
    let span = (degree..knots.len() - degree - 1).rfind(|&span| exact(knots[span]) <= *at).unwrap_or(degree);
    let mut points: Vec<_> = (span - degree..=span).map(control).collect();
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            let [start, end] = [span - degree + i, span + 1 + i - level].map(|index| exact(knots[index]));
            let weight = (at - &start) / (end - start);
            points[i] = from_fn(|k| &points[i - 1][k] + (&points[i][k] - &points[i - 1][k]) * &weight);
        }
    }
    points.swap_remove(degree)
}

pub fn nurbs_point(surface: &NurbsSurface, at: &[Exact]) -> [Exact; 3] {
    let control = |index: usize| {
        let ([x, y, z], weight) = (surface.control_points()[index], surface.weights().map_or(1.0, |all| all[index]));
        [x, y, z, 1.0].map(|coordinate| exact(coordinate) * exact(weight))
    };
    let row = |i| de_boor(surface.knots(1), surface.degree()[1], &at[1], |j| control(i * surface.counts()[1] + j));
    let point = de_boor(surface.knots(0), surface.degree()[0], &at[0], row);
    from_fn(|k| &point[k] / &point[3])
}

/// A point of a curve without weights.
pub fn curve_point(curve: &NurbsCurve, at: f64) -> [Exact; 4] {
    de_boor(curve.knots(), curve.degree(), &exact(at), |i| V4::spatial(curve.control_points()[i]).0.map(exact))
}

pub fn bezier_point(controls: &[V4; 8], at: f64) -> [Exact; 4] {
    de_boor(&[[-1.0; 8], [1.0; 8]].concat(), 7, &exact(at), |i| controls[i].0.map(exact))
}

pub fn rounded(point: &[Exact]) -> V4 {
    V4::from_fn(|k| point.get(k).map_or(0.0, |value| value.to_f64().unwrap()))
}
