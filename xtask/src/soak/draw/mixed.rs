//! Cases with shapes of every kind, half of them in exact positions.

use super::Kind;
use super::dice::Dice;
use crate::random::Random;
use crate::soak::case::{Case, Task};
use crate::soak::model::elementary::{Elementary, Profile};
use crate::soak::model::{Model, REACH};
use certisect::vector::{add, cross, scale};
use std::f64::consts::FRAC_PI_2;

pub fn case(kind: Kind, random: &mut Random) -> Case {
    let dice = &mut Dice { exact: random.coin(), random };
    let (task, shapes) = match kind {
        Kind::AnySurfaces => (Task::Intersect, dice.surfaces()),
        Kind::AnyCurveSurface => (Task::Intersect, [dice.of_dimension(1), dice.surface()]),
        Kind::AnyCurves => (Task::Intersect, dice.curves()),
        Kind::AnyPoint => (Task::Intersect, dice.point_and_shape()),
        Kind::Distance => {
            let dimensions = [dice.random.below(3), dice.pick(&[0, 1, 1, 2, 2, 2])];
            (Task::Distance, dimensions.map(|dimension| dice.of_dimension(dimension)))
        }
        _ => {
            let shape = dice.tangled(kind == Kind::SelfCurve);
            (Task::SelfIntersect, [shape.clone(), shape])
        }
    };
    let window = shapes.iter().all(|shape| shape.zeros().is_some()).then_some([[-REACH, REACH]; 3]);
    let tolerance = dice.pick(&[1e-3, 1e-6, 1e-6, 1e-6, 1e-8]);
    // Whole numbers give contacts of the fourth order and more.
    Case { task, shapes, tolerance, size: REACH, window, blur: 1e-3, counts: None, planted: Vec::new() }
}

impl Dice<'_> {
    fn surfaces(&mut self) -> [Model; 2] {
        match self.random.below(12) {
            0 => [self.flat_face(), self.flat_face()].map(Model::spline),
            1 => {
                // The same knots, and the same control points but for some rows.
                let sheet = self.sheet(false);
                let mut edited = sheet.clone();
                let kept = self.random.below(sheet.net.len());
                edited.net[kept..].iter_mut().flatten().for_each(|point| point.0[2] += self.number(-1, 1));
                [sheet, edited].map(Model::spline)
            }
            _ => [self.surface(), self.surface()],
        }
    }

    fn curves(&mut self) -> [Model; 2] {
        let planar = !self.one_in(4);
        let first = self.curve(planar);
        let second = if self.one_in(12) { first.clone() } else { self.curve(planar) };
        [first, second]
    }

    /// Half of the points are on the shape, to rounding.
    fn point_and_shape(&mut self) -> [Model; 2] {
        let dimension = self.pick(&[0, 1, 1, 1, 2, 2, 2, 2]);
        let shape = self.of_dimension(dimension);
        let round = shape.domain().map(|[lo, hi]| lo + (hi - lo) * self.number(0, 4) / 4.0);
        let on_shape = shape.site(round).or_else(|| shape.random_site(self.random)).filter(|_| self.random.coin());
        [Model::point(on_shape.map_or_else(|| self.position(2), |site| site.position)), shape]
    }

    fn tangled(&mut self, is_curve: bool) -> Model {
        let planar = !self.one_in(4);
        match (is_curve, self.random.below(3)) {
            (true, 0) => self.offset_curve(),
            (true, _) => self.curve_with_parameter(planar),
            (false, 0) => self.offset_surface(),
            (false, 1) => self.surface_with_parameters(),
            (false, _) => Model::spline(self.sheet(true)),
        }
    }

    fn of_dimension(&mut self, dimension: usize) -> Model {
        let planar = self.one_in(3);
        match dimension {
            0 => Model::point(self.position(3)),
            1 => self.curve(planar),
            _ => self.surface(),
        }
    }

    fn curve(&mut self, planar: bool) -> Model {
        match self.random.below(6) {
            0 if planar => Model::planar_implicit(self.equation(2)),
            0 => Model::implicit(vec![self.equation(3), self.polynomial(3)]),
            1 if planar => self.offset_curve(),
            _ => self.curve_with_parameter(planar),
        }
    }

    fn curve_with_parameter(&mut self, planar: bool) -> Model {
        if self.one_in(3) { self.parametric_curve(planar) } else { Model::spline(self.strand(planar)) }
    }

    fn offset_curve(&mut self) -> Model {
        self.curve_with_parameter(true).offset(self.offset_distance())
    }

    fn surface(&mut self) -> Model {
        match self.random.below(12) {
            0 | 1 => self.plane(),
            2 | 3 => Model::implicit(vec![self.equation(3)]),
            4 => self.offset_surface(),
            _ => self.surface_with_parameters(),
        }
    }

    fn surface_with_parameters(&mut self) -> Model {
        match self.random.below(10) {
            0..4 => self.elementary(),
            4..7 => Model::spline(self.sheet(false)),
            7 => Model::spline(self.revolved()),
            8 => Model::spline(self.flat_face()),
            _ => self.parametric_surface(),
        }
    }

    fn offset_surface(&mut self) -> Model {
        self.surface_with_parameters().offset(self.offset_distance())
    }

    fn offset_distance(&mut self) -> f64 {
        self.number(1, 2) * self.pick(&[-0.25, 0.25])
    }

    /// Some exact planes are given by a far point.
    fn plane(&mut self) -> Model {
        let placement = self.placement();
        let far = if self.exact && self.one_in(6) { 1e9 } else { 0.0 };
        Model::plane(add(placement.origin, scale(cross(placement.axis, placement.x_axis), far)), placement.axis)
    }

    fn elementary(&mut self) -> Model {
        let (radius, heights) = (self.number(1, 2), [self.number(-2, -1), self.number(1, 2)]);
        let (profile, domain) = match self.random.below(5) {
            0 => (Profile::Plane, [[-radius, 2.0], heights]),
            1 => (Profile::Cylinder { radius }, [self.angles(), heights]),
            2 => (Profile::Cone { radius: 1.0, half_angle: (0.5 * radius).atan() }, [self.angles(), heights]),
            3 => (Profile::Sphere { radius }, [self.angles(), [self.pick(&[-FRAC_PI_2, -FRAC_PI_2, 0.0]), FRAC_PI_2]]),
            _ => (Profile::Torus { major: radius + 1.0, minor: 1.0 }, [self.angles(), self.angles()]),
        };
        Model::elementary(Elementary { profile, placement: self.placement(), domain })
    }
}
