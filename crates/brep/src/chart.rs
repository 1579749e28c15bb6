//! A surface as a map to invert: its periods, its poles and the nearest parameters to a point.
//!
//! Everything here is a guess in floating point. It shapes the region that a face is read as, and proves nothing.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::OnceLock;

use certisect_bernstein::blossom::mix;
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, ElementaryKind, Surface};
use certisect_space::ranges::Ranges;
use certisect_space::vector::{distance, dot, sub};

use crate::proof::cubic::{Position, Uv};

/// A side of the domain that the surface draws together into one point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[doc(hidden)]
pub struct Pole {
    /// The parameter that is constant along the side.
    pub axis: usize,
    /// 0 for the low end of that parameter, 1 for the high end.
    pub side: usize,
    pub position: Position,
}

#[doc(hidden)]
pub struct Chart<'a> {
    pub surface: &'a Surface,
    /// One period of a closed direction. Infinite where the surface goes on for ever.
    pub domain: Ranges<2>,
    pub closed: [bool; 2],
    pub poles: Vec<Pole>,
    /// Points this close to a pole are at it.
    pub reach: f64,
    seeds: OnceLock<Vec<(Uv, Position)>>,
}

const ENDLESS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
/// A length below this share of another is nothing beside it: a seam against the surface's width, a miss against the reach.
const NEGLIGIBLE: f64 = 1.0 / 256.0;
/// Within this share of the reach of a pole, the parameter round it means nothing, and the guess is kept.
const AT_POLE: f64 = 1.0 / 64.0;
/// Derivatives whose angle has a smaller squared sine are parallel to rounding.
const PARALLEL: f64 = 1e-14;
/// A descent ends with a step below these shares of the reach and of the distance left, far finer than any fit.
const LAST_STEP: [f64; 2] = [1e-7, 1e-6];
/// The nearest seeds that are tried, since on a folded surface the first few may lie on another sheet.
const TRIES: usize = 12;

#[doc(hidden)]
impl<'a> Chart<'a> {
    /// `near` is a point of the face, which picks the nappe of a cone. None if the surface has no parameters.
    pub fn new(surface: &'a Surface, reach: f64, near: Option<Position>) -> Option<Self> {
        let domain = surface.domain()?;
        let mut chart = Self { surface, domain, closed: [false; 2], poles: Vec::new(), reach, seeds: OnceLock::new() };
        match surface {
            Surface::Elementary(elementary) => chart.extend(elementary, near),
            _ => chart.probe_sides(),
        }
        Some(chart)
    }

    /// Covers the whole of an elementary surface, whatever its domain.
    fn extend(&mut self, surface: &Elementary, near: Option<Position>) {
        self.closed = [0, 1].map(|axis| surface.is_periodic(axis));
        self.domain = self.closed.map(|closed| if closed { [0.0, TAU] } else { ENDLESS });
        match surface.kind() {
            ElementaryKind::Sphere { .. } => self.domain[1] = [-FRAC_PI_2, FRAC_PI_2],
            ElementaryKind::Cone { radius, half_angle } => {
                let apex = -radius / half_angle.tan();
                let above = near.map_or(half_angle > 0.0, |near| surface.frame().to_local(near)[2] > apex);
                self.domain[1][usize::from(!above)] = apex;
            }
            _ => return,
        }
        for side in (0..2).filter(|&side| self.domain[1][side].is_finite()) {
            self.poles.push(Pole { axis: 1, side, position: surface.point_at([0.0, self.domain[1][side]]) });
        }
    }

    fn probe_sides(&mut self) {
        for axis in 0..2 {
            let line = |share: f64| -> Vec<Position> {
                let shares = (0..=12)
                    .map(|k| if axis == 0 { [share, f64::from(k) / 12.0] } else { [f64::from(k) / 12.0, share] });
                shares.map(|at| self.point([0, 1].map(|k| mix(self.domain[k][0], self.domain[k][1], at[k])))).collect()
            };
            let apart =
                |a: &[Position], b: &[Position]| a.iter().zip(b).map(|(&a, &b)| distance(a, b)).fold(0.0, f64::max);
            let (sides, middle) = ([line(0.0), line(1.0)], line(0.43));
            // A sliver is narrow everywhere, which makes it neither closed nor pointed.
            let is_small = |here: f64, elsewhere: f64| here <= self.reach && here < NEGLIGIBLE * elsewhere;
            self.closed[axis] = is_small(apart(&sides[0], &sides[1]), apart(&sides[0], &middle));
            for (side, points) in sides.iter().enumerate() {
                if is_small(apart(points, &[points[0]; 13]), apart(&middle, &[middle[0]; 13])) {
                    self.poles.push(Pole { axis, side, position: points[0] });
                }
            }
            self.closed[axis] &= !self.poles.iter().any(|pole| pole.axis == axis);
        }
    }

    pub fn is_elementary(&self) -> bool {
        matches!(self.surface, Surface::Elementary(_))
    }

    /// Whether the surface closes up all round, as a sphere or a torus does.
    pub fn is_edgeless(&self) -> bool {
        (0..2).all(|k| self.closed[k] || self.poles.iter().filter(|pole| pole.axis == k).count() == 2)
    }

    pub fn period(&self, axis: usize) -> f64 {
        self.domain[axis][1] - self.domain[axis][0]
    }

    /// The whole periods that bring `at` nearest to `target`.
    pub fn shift_towards(&self, at: Uv, target: Uv) -> Uv {
        [0, 1]
            .map(|k| if self.closed[k] { ((target[k] - at[k]) / self.period(k)).round() * self.period(k) } else { 0.0 })
    }

    fn clamped(&self, at: Uv) -> Uv {
        [0, 1].map(|k| if self.closed[k] { at[k] } else { at[k].max(self.domain[k][0]).min(self.domain[k][1]) })
    }

    fn wrapped(&self, at: Uv) -> Uv {
        let at = self.clamped(at);
        let outside = |k: usize| at[k] < self.domain[k][0] || at[k] > self.domain[k][1];
        [0, 1].map(|k| {
            if outside(k) { self.domain[k][0] + (at[k] - self.domain[k][0]).rem_euclid(self.period(k)) } else { at[k] }
        })
    }

    pub fn point(&self, at: Uv) -> Position {
        self.surface.point_at(self.wrapped(at)).unwrap_or([f64::NAN; 3])
    }

    pub fn derivatives(&self, at: Uv) -> (Position, [Position; 2]) {
        self.surface.derivatives_at(self.wrapped(at)).unwrap_or(([f64::NAN; 3], [[0.0; 3]; 2]))
    }

    pub fn pole_at(&self, position: Position) -> Option<Pole> {
        self.poles.iter().copied().find(|pole| distance(pole.position, position) <= self.reach)
    }

    /// The parameters nearest to `target`, in the period of `guess`, and the distance that remains.
    pub fn project(&self, target: Position, guess: Option<Uv>) -> (Uv, f64) {
        let (mut at, mut miss) = match (self.surface, guess) {
            (Surface::Elementary(surface), _) => {
                let at = self.clamped(self.invert(surface, target));
                (at, distance(self.point(at), target))
            }
            (_, Some(guess)) => self.descend(target, guess),
            (_, None) => self.search(target),
        };
        let Some(guess) = guess else { return (at, miss) };
        if miss > self.reach && !self.is_elementary() {
            let (other, other_miss) = self.search(target);
            if other_miss < miss / 4.0 {
                (at, miss) = (other, other_miss);
            }
        }
        if let Some(pole) = self
            .poles
            .iter()
            .find(|pole| distance(pole.position, target) <= AT_POLE * self.reach + 2.0 * miss.min(self.reach))
        {
            at[1 - pole.axis] = guess[1 - pole.axis];
        }
        let shift = self.shift_towards(at, guess);
        ([at[0] + shift[0], at[1] + shift[1]], miss)
    }

    fn invert(&self, surface: &Elementary, target: Position) -> Uv {
        let [x, y, z] = surface.frame().to_local(target);
        let (angle, radial) = (y.atan2(x), x.hypot(y));
        match surface.known() {
            KnownKind::Plane => [x, y],
            KnownKind::Cylinder { .. } => [angle, z],
            KnownKind::Sphere { .. } => [angle, z.atan2(radial)],
            KnownKind::Torus { major_radius, .. } => [angle, z.atan2(radial - major_radius)],
            KnownKind::Cone { radius, half_angle } => {
                let inside_out = self.domain[1][0].is_finite() != (half_angle > 0.0);
                let (angle, radial) = if inside_out { (angle + PI, -radial) } else { (angle, radial) };
                let slope = half_angle.tan();
                [angle, (z + (radial - radius) * slope) / (1.0 + slope * slope)]
            }
        }
    }

    /// Gauss–Newton steps that never move away from `target`.
    fn descend(&self, target: Position, start: Uv) -> (Uv, f64) {
        let mut at = self.clamped(start);
        let (mut position, mut slopes) = self.derivatives(at);
        for _ in 0..32 {
            let (residual, miss) = (sub(target, position), distance(target, position));
            let (pull, squares) = (slopes.map(|slope| dot(slope, residual)), slopes.map(|slope| dot(slope, slope)));
            let mixed = dot(slopes[0], slopes[1]);
            let determinant = squares[0] * squares[1] - mixed * mixed;
            let alone = |k: usize| if squares[k] > 0.0 { pull[k] / squares[k] } else { 0.0 };
            let mut step = [0, 1].map(|k| {
                let regular = determinant > PARALLEL * squares[0] * squares[1];
                if regular { (pull[k] * squares[1 - k] - pull[1 - k] * mixed) / determinant } else { alone(k) / 2.0 }
            });
            let blocked = |k: usize| !self.closed[k] && at[k] == self.domain[k][usize::from(step[k] > 0.0)];
            if let Some(k) = (0..2).find(|&k| blocked(k)) {
                (step[k], step[1 - k]) = (0.0, alone(1 - k));
            }
            let step = [0, 1].map(|k| step[k].max(-self.period(k) / 4.0).min(self.period(k) / 4.0));
            let length = (step[0] * step[0] * squares[0] + step[1] * step[1] * squares[1]).sqrt();
            if length <= LAST_STEP[0] * self.reach + LAST_STEP[1] * miss {
                break;
            }
            let trials =
                (0..10).map(|halvings| self.clamped([0, 1].map(|k| at[k] + step[k] / f64::from(1 << halvings))));
            let better =
                trials.map(|at| (at, self.derivatives(at))).find(|(_, (there, _))| distance(*there, target) < miss);
            let Some(next) = better else { break };
            (at, (position, slopes)) = next;
        }
        (at, distance(position, target))
    }

    fn search(&self, target: Position) -> (Uv, f64) {
        let seeds = self.seeds.get_or_init(|| {
            let [us, vs] = [0, 1].map(|axis| self.seed_values(axis));
            us.iter().flat_map(|&u| vs.iter().map(move |&v| [u, v])).map(|at| (at, self.point(at))).collect()
        });
        let mut ranked: Vec<(f64, Uv)> = seeds.iter().map(|&(at, position)| (distance(position, target), at)).collect();
        let tries = ranked.len().min(TRIES);
        ranked.select_nth_unstable_by(tries - 1, |a, b| a.0.total_cmp(&b.0));
        ranked[..tries].sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (ranked[0].1, f64::INFINITY);
        for &(_, seed) in &ranked[..tries] {
            let found = self.descend(target, seed);
            best = if found.1 < best.1 { found } else { best };
            if best.1 <= NEGLIGIBLE * self.reach {
                break;
            }
        }
        best
    }

    /// Between 8 and 128 values inside the domain, denser where the knots are.
    fn seed_values(&self, axis: usize) -> Vec<f64> {
        let mut surface = self.surface;
        while let Surface::Offset(offset) = surface {
            surface = offset.base();
        }
        let breaks = if let Surface::Nurbs(nurbs) = surface { nurbs.breaks(axis) } else { self.domain[axis].to_vec() };
        let spans = breaks.len() - 1;
        let count = (3 * spans).clamp(8, 128);
        let places = (0..count).map(|k| (k as f64 + 0.5) * spans as f64 / count as f64);
        places.map(|place| mix(breaks[place as usize], breaks[place as usize + 1], place.fract())).collect()
    }
}
