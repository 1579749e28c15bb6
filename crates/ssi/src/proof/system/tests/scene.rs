//! Pairs of surfaces with their exact equations and solutions, for the tests of the predicates.

use std::array::from_fn;

use certisect_enclosure::{Field, Sheet, Welding};
use certisect_exact::{Exact, Random, exact, nurbs_point, rounded};
use certisect_expr::Expr;
use certisect_geometry::{Bounds, NurbsSurface, Options, Settings};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::fit::Fitter;
use crate::guess::lifting::Request;
use crate::guess::newton::Pivot;
use crate::limits::Limits;
use crate::proof::chart::Chart;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Pair, System};

pub(crate) enum Shape {
    Nurbs(NurbsSurface, Box<Sheet>),
    Implicit(Box<Field>, fn(&[Exact]) -> Exact),
}

pub(crate) fn sheet_of(surface: NurbsSurface) -> Sheet {
    Sheet::of_surface(&surface.into(), &Welding::new(0.0)).unwrap().remove(0)
}

impl Shape {
    pub fn nurbs(surface: NurbsSurface) -> Self {
        let sheet = sheet_of(surface.clone());
        Self::Nurbs(surface, Box::new(sheet))
    }

    /// The patch over `[-1, 1]²` that a biquadratic function gives, to rounding.
    pub fn quadratic(position: impl Fn(f64, f64) -> [f64; 3]) -> Self {
        Self::quadratic_about(0.0, position)
    }

    /// The same patch, with `origin` added to its parameters.
    fn quadratic_about(origin: f64, position: impl Fn(f64, f64) -> [f64; 3]) -> Self {
        let controls = |[a, b, c]: [V4; 3]| [a, b * 2.0 - (a + c) * 0.5, c];
        let rows = [-1.0, 0.0, 1.0].map(|u| controls([-1.0, 0.0, 1.0].map(|v| V4::spatial(position(u, v)))));
        let points = (0..3).map(|i| (0..3).map(|j| controls(rows.map(|row| row[j]))[i].xyz()).collect()).collect();
        let knots = from_fn(|_| [[origin - 1.0; 3], [origin + 1.0; 3]].concat());
        Self::nurbs(NurbsSurface::new([2, 2], knots, points, None).unwrap())
    }

    /// A triangular tube about the z axis, whose period is no float. Its seam is open by `lift` at v = 1.
    pub fn tube(last_knot: f64, lift: f64) -> Self {
        let corners = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, 0.0, lift]];
        let points = corners.map(|[x, y, lift]| vec![[x, y, 0.0], [x, y, 1.0 + lift]]).to_vec();
        let knots = [vec![0.1, 0.1, 0.4, last_knot, 0.7, 0.7], vec![0.0, 0.0, 1.0, 1.0]];
        let surface = NurbsSurface::new([1, 1], knots, points, None).unwrap();
        let sheet = Sheet::of_surface(&surface.clone().into(), &Welding::new(1e-5)).unwrap().remove(0);
        Self::Nurbs(surface, Box::new(sheet))
    }

    pub fn level(z: f64) -> Self {
        Self::quadratic(|u, v| [u, v, z])
    }

    fn implicit(text: &str, equation: fn(&[Exact]) -> Exact) -> Self {
        Self::Implicit(Box::new(Field::new(&Expr::parse(text, &["x", "y", "z"]).unwrap())), equation)
    }
}

/// A parametric surface comes first.
pub(crate) struct Scene(pub Shape, pub Shape);

impl Scene {
    /// A pair of each kind that crosses in one arc, with a point near that.
    pub fn crossings(random: &mut Random) -> Vec<(Self, V4)> {
        let bowl = || {
            Shape::implicit("x + z^2/3 + y^2 - 0.625", |p| {
                &p[0] + p[2].pow(2) / exact(3.0) + p[1].pow(2) - exact(0.625)
            })
        };
        let saddle = Shape::implicit("z - x*y", |p| &p[2] - &p[0] * &p[1]);
        let wall = random.nurbs([1, 1], false, false, |p| V4::spatial([p[0], p[2] + 0.6, p[1] - 0.6]));
        let [rational, floor] = [true, false].map(|rational| Shape::nurbs(random.nurbs([2, 1], true, rational, |p| p)));
        vec![
            (Self(rational, Shape::nurbs(wall)), V4([0.3, 0.45, 0.3, 0.45])),
            (Self(floor, bowl()), V4([0.35, 0.3, 0.0, 0.0])),
            (Self(bowl(), saddle), V4([0.5, 0.3, 0.1, 0.0])),
        ]
    }

    /// A tilted sheet that is `height` above a larger one.
    pub fn graph(height: impl Fn(f64, f64) -> f64) -> Self {
        let base = |x: f64, y: f64| 0.3 * x - 0.1 * y + 0.7;
        let above = Shape::quadratic(|u, v| [u, v, base(u, v) + height(u, v)]);
        Self(above, Shape::quadratic(|s, t| [1.7 * s, 1.7 * t, base(1.7 * s, 1.7 * t)]))
    }

    /// A sheet that is `height` above a level one. Both have the parameters `origin + (x, y)`, so dyadic solutions are exact.
    pub fn over_level(origin: f64, height: impl Fn(f64, f64) -> f64) -> Self {
        Self(
            Shape::quadratic_about(origin, |u, v| [u, v, height(u, v)]),
            Shape::quadratic_about(origin, |s, t| [s, t, 0.0]),
        )
    }

    /// The chart over the first surface's parameters that are within a half of `centre`.
    pub fn chart(&self, centre: V4) -> Chart {
        let holding = Aabb::around(centre, V4::ZERO);
        let request = Request { piece: [0; 4], dependent: [2, 3], centre, radius: [0.5; 2], holding, order: 3 };
        Chart::new(&self.system(), &request, &mut Workspace::default()).unwrap()
    }

    pub fn fit(&self, tolerance: f64, test: impl FnOnce(&mut Fitter)) {
        let (system, settings) = (self.system(), Self::settings(tolerance));
        test(&mut Fitter::new(&system, Limits::new(&settings, system.size), &settings));
    }

    pub fn system(&self) -> System<'_> {
        let pair = match self {
            Self(Shape::Nurbs(_, a), Shape::Nurbs(_, b)) => Pair::Sheets(a, b),
            Self(Shape::Nurbs(_, a), Shape::Implicit(g, _)) => Pair::SheetAndField(a, g),
            Self(Shape::Implicit(f, _), Shape::Implicit(g, _)) => Pair::Fields(f, g),
            _ => panic!("the parametric surface comes first"),
        };
        System::new(pair, Aabb::around(V4::ZERO, V4::splat(2.0)), false)
    }

    pub fn settings(tolerance: f64) -> Settings {
        Options::new().tolerance(tolerance).resolve_within(Bounds::new([[-2.0, 2.0]; 3])).unwrap()
    }

    /// The point of each parametric surface, or else the unknowns.
    pub fn positions(&self, x: &[Exact]) -> Vec<[Exact; 3]> {
        match self {
            Self(Shape::Nurbs(a, _), Shape::Nurbs(b, _)) => vec![nurbs_point(a, &x[..2]), nurbs_point(b, &x[2..])],
            Self(Shape::Nurbs(a, _), _) => vec![nurbs_point(a, &x[..2])],
            _ => vec![from_fn(|k| x[k].clone())],
        }
    }

    pub fn equations(&self, x: &[Exact]) -> [Exact; 3] {
        let points = self.positions(x);
        match self {
            Self(Shape::Implicit(_, f), Shape::Implicit(_, g)) => [f(x), g(x), x[3].clone()],
            Self(_, Shape::Implicit(_, g)) => [g(&points[0]), x[2].clone(), x[3].clone()],
            _ => from_fn(|k| &points[0][k] - &points[1][k]),
        }
    }

    /// The solution near `x` that has the same unknown `lead`, to about 1e-30.
    pub fn solution(&self, mut x: [Exact; 4], lead: usize) -> [Exact; 4] {
        let system = self.system();
        let (near, _) = system.correct(None, rounded(&x), V4::unit(lead), 1e-16).unwrap();
        (0..4).filter(|&k| k != lead).for_each(|k| x[k] = exact(near[k]));
        let columns = system.jet(near, false).columns;
        let pivot = Pivot::new(&columns, Pivot::wedge(&columns), lead);
        self.refined(x, |residual| pivot.step(rounded(residual)))
    }

    /// Takes the steps that the exact residuals ask for, until they are negligible.
    pub fn refined(&self, mut x: [Exact; 4], step: impl Fn(&[Exact; 3]) -> V4) -> [Exact; 4] {
        for _ in 0..60 {
            // Far smaller steps would only lengthen the fractions.
            let step = step(&self.equations(&x)).map(|step| if step.abs() < 1e-30 { 0.0 } else { step });
            if step == V4::ZERO {
                return x;
            }
            (0..4).for_each(|k| x[k] += exact(step[k]));
        }
        panic!("no solution near {:?}", rounded(&x));
    }
}

/// The exact period of [`Shape::tube`].
pub(crate) fn tube_period() -> Exact {
    exact(0.7) - exact(0.1)
}
