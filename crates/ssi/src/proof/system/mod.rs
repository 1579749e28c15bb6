//! Any two surfaces as three equations in four unknowns.
//!
//! | Pair | Unknowns | Equations |
//! |---|---|---|
//! | both parametric | u, v, s, t | P(u, v) − Q(s, t) |
//! | parametric and implicit | u, v, and two dummies | f(P(u, v)), and the dummies |
//! | both implicit | x, y, z, and a dummy | f, g, and the dummy |
//!
//! The rest of the crate sees only this interface: values at a point, an affine map with a remainder over a box, and
//! composition with series.

pub(crate) mod compose;
pub(crate) mod enclose;

use std::array::from_fn;

use certisect_enclosure::{Axis, Field, Sheet};
use certisect_interval::counted::{UNIT, V4, four, up};
use certisect_space::Aabb;

use crate::steer;

/// The index of an analytic piece along each unknown.
pub(crate) type Piece = [usize; 4];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Pair<'a> {
    Sheets(&'a Sheet, &'a Sheet),
    SheetAndField(&'a Sheet, &'a Field),
    Fields(&'a Field, &'a Field),
}

#[derive(Debug)]
pub(crate) struct System<'a> {
    pub pair: Pair<'a>,
    pub axes: [Axis; 4],
    /// The unknowns from this one on are dummies.
    pub active: usize,
    /// Bounds the rounding of each unknown, and of moving it by a period.
    pub fuzz: V4,
    /// How far apart the two sides of the seams may be, in model space.
    pub weld: f64,
    /// The two sheets are one, and solutions with equal parameters do not count.
    pub is_self: bool,
    /// Holds every solution in model space.
    pub bounds: Aabb,
    /// The diameter of the smaller surface.
    pub size: f64,
    has_seams: bool,
}

/// The equations and the position at one point. Only `value ± noise` is rigorous.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    pub value: V4,
    pub noise: V4,
    pub columns: [V4; 4],
    pub position: V4,
    /// The derivatives of the position by the first two unknowns.
    tangents: [V4; 2],
    /// Squared lengths for a unit step of each unknown: about its speed in model space, but never near zero.
    pub metric: V4,
    /// How much each equation changes over a unit of distance.
    pub scale: V4,
}

pub(super) fn half(piece: Piece, side: usize) -> [usize; 2] {
    [piece[2 * side], piece[2 * side + 1]]
}

impl<'a> System<'a> {
    /// `window` is where two implicit surfaces are intersected.
    pub fn new(pair: Pair<'a>, window: Aabb, is_self: bool) -> Self {
        let dummy = || Axis::new(vec![-1.0, 1.0]);
        let axis = |sheet: &Sheet, k: usize| sheet.axes()[k].clone();
        let (axes, active, weld, bounds, size) = match pair {
            Pair::Sheets(a, b) => {
                let size = a.bounds().diameter().min(b.bounds().diameter());
                ([axis(a, 0), axis(a, 1), axis(b, 0), axis(b, 1)], 4, a.weld() + b.weld(), a.bounds(), size)
            }
            Pair::SheetAndField(a, _) => {
                ([axis(a, 0), axis(a, 1), dummy(), dummy()], 2, a.weld(), a.bounds(), a.bounds().diameter())
            }
            Pair::Fields(..) => {
                // A flat window would leave no room for a box.
                let window = window.inflated(V4::ZERO);
                let side = |k: usize| Axis::new(vec![window.lo[k], window.hi[k]]);
                ([side(0), side(1), side(2), dummy()], 3, 0.0, window, window.diameter())
            }
        };
        let fuzz = V4::from_fn(|k| axes[k].fuzz());
        let has_seams = axes.iter().any(Axis::is_closed);
        Self { pair, axes, active, fuzz, weld, is_self, bounds, size: size.min(window.diameter()), has_seams }
    }

    /// Whether results carry parameters on the first (0) or second (1) surface.
    pub fn has_parameters(&self, side: usize) -> bool {
        match self.pair {
            Pair::Sheets(a, b) => [a, b][side].plane().is_none(),
            Pair::SheetAndField(a, _) => side == 0 && a.plane().is_none(),
            Pair::Fields(..) => false,
        }
    }

    /// Holds the points that both surfaces can have.
    pub fn common_bounds(&self) -> Aabb {
        match self.pair {
            Pair::Sheets(a, b) if a.bounds().meets(b.bounds()) => a.bounds().intersection(b.bounds()),
            _ => self.bounds,
        }
    }

    /// Whether the boxes of two pieces prove that they are more than `gap` apart.
    pub fn are_apart(&self, piece: Piece, gap: f64) -> bool {
        let Pair::Sheets(a, b) = self.pair else { return false };
        let reach = V4::splat(up(gap + self.weld)).truncated();
        !a.patch(half(piece, 0)).bounds().inflated(reach).meets(b.patch(half(piece, 1)).bounds())
    }

    /// Whether there is any knot line or seam.
    pub fn has_knots(&self) -> bool {
        self.has_seams || self.axes.iter().any(|axis| axis.pieces() > 1)
    }

    /// Whether a box meets a weld whose sides are not proved to be within the gap.
    pub fn meets_doubtful_weld(&self, bounds: Aabb) -> bool {
        (0..self.active).any(|k| self.axes[k].has_doubtful_weld([bounds.lo[k], bounds.hi[k]]))
    }

    /// One in the lanes of real unknowns, and zero in those of dummies.
    #[inline]
    pub fn mask(&self) -> V4 {
        V4::from_fn(|k| f64::from(k < self.active))
    }

    #[inline]
    pub fn locate(&self, x: V4) -> Piece {
        four(|k| self.axes[k].locate(x[k]))
    }

    #[inline]
    pub fn wrap(&self, x: V4) -> V4 {
        if self.has_seams { V4::from_fn(|k| self.axes[k].wrap(x[k])) } else { x }
    }

    /// The copy of `x` across seams that is nearest to `reference`, to within [`Self::fuzz`].
    #[inline]
    pub fn near(&self, x: V4, reference: V4) -> V4 {
        if self.has_seams { V4::from_fn(|k| self.axes[k].near(x[k], reference[k])) } else { x }
    }

    #[inline]
    pub fn piece_box(&self, piece: Piece) -> Aabb {
        let ranges: [[f64; 2]; 4] = four(|k| self.axes[k].range(piece[k]));
        Aabb { lo: V4(ranges.map(|range| range[0])), hi: V4(ranges.map(|range| range[1])) }
    }

    /// Whether this is a self-intersection, and the two halves of a cell may hold the same parameters.
    #[inline]
    pub fn meets_diagonal(&self, cell: Aabb) -> bool {
        self.is_self && {
            let region = cell.region();
            let apart = (self.near(region.centre.mirrored(), region.centre) - region.centre).abs();
            apart.at_most((region.radius + region.radius.mirrored()) * steer::ROOM + self.fuzz * 4.0)
        }
    }

    /// Whether this is a self-intersection, and both halves of `x` are within `reach` of a pole.
    #[inline]
    pub fn is_at_own_pole(&self, x: V4, reach: f64) -> bool {
        self.is_self && reach > 0.0 && self.is_near_pole(x, reach) && self.is_near_pole(x.mirrored(), reach)
    }

    /// Whether a point of the first sheet is within `reach` of an edge that has collapsed to a point.
    fn is_near_pole(&self, x: V4, reach: f64) -> bool {
        let (position, domain) = (self.jet(x, false).position, self.domain());
        (0..2).any(|across| {
            let (along, [lo, hi]) = (1 - across, self.axes[1 - across].domain());
            let mut edge = x;
            edge[across] = if x[across] - domain.lo[across] < domain.hi[across] - x[across] {
                domain.lo[across]
            } else {
                domain.hi[across]
            };
            edge.is_finite()
                && [0.0, 0.13, 0.37, 0.58, 0.81].into_iter().all(|fraction| {
                    edge[along] = lo + (hi - lo) * fraction;
                    (self.jet(edge, false).position - position).length() <= reach
                })
        })
    }

    /// The real boundaries; a closed or dummy unknown has none.
    pub fn domain(&self) -> Aabb {
        let mut domain = Aabb::EVERYTHING;
        for k in (0..self.active).filter(|&k| !self.axes[k].is_closed()) {
            [domain.lo[k], domain.hi[k]] = self.axes[k].domain();
        }
        domain
    }

    /// The knot lines and seams around a piece; where the surface ends there is no wall.
    pub fn knot_walls(&self, piece: Piece) -> Aabb {
        let (own, mut walls) = (self.piece_box(piece), Aabb::EVERYTHING);
        for k in 0..self.active {
            if self.axes[k].neighbour(piece[k], 0).is_some() {
                walls.lo[k] = own.lo[k];
            }
            if self.axes[k].neighbour(piece[k], 1).is_some() {
                walls.hi[k] = own.hi[k];
            }
        }
        walls
    }

    /// The range of each unknown, which ends at a seam too.
    pub fn ranges(&self) -> Aabb {
        let edge = |end: usize| V4::from_fn(|k| self.axes[k].own_range()[end]);
        Aabb { lo: edge(0), hi: edge(1) }
    }

    /// At a point that is within a period of the domain, on whichever pieces hold it.
    #[inline]
    pub fn jet(&self, x: V4, rigorous: bool) -> Jet {
        let inside = self.wrap(x);
        let mut jet = self.jet_on(self.locate(inside), inside, rigorous);
        if rigorous && (self.has_seams || self.weld > 0.0) {
            let moved = if inside == x { V4::ZERO } else { self.change_within_fuzz(inside, (inside - x).abs()) };
            jet.noise = (jet.noise + jet.scale * self.weld + moved).up();
        }
        jet
    }

    /// On one piece, extended analytically. The noise may be infinite unless `rigorous` is set.
    #[inline]
    pub fn jet_on(&self, piece: Piece, x: V4, rigorous: bool) -> Jet {
        let floor = |tangent: V4, pace: f64| tangent.dot(tangent) + pace * pace / 16.0;
        match self.pair {
            Pair::Sheets(a, b) => {
                let (a, b) = (a.patch(half(piece, 0)), b.patch(half(piece, 1)));
                let (p, q) = (a.jet(x.half(0), rigorous), b.jet(x.half(1), rigorous));
                let lever = p.origin - q.origin;
                let columns = [p.tangents[0], p.tangents[1], -q.tangents[0], -q.tangents[1]];
                let paces = [a.pace()[0], a.pace()[1], b.pace()[0], b.pace()[1]];
                // Each part of the value is rounded in its own difference and in the sum.
                let rounding = (lever.abs() + p.value.abs() + q.value.abs()) * (2.0 * UNIT);
                Jet {
                    value: lever + (p.value - q.value),
                    noise: (p.noise + q.noise + rounding).up(),
                    columns,
                    position: p.origin + p.value,
                    tangents: p.tangents,
                    metric: V4::from_fn(|k| floor(columns[k], paces[k])),
                    scale: V4::ONE,
                }
            }
            Pair::SheetAndField(sheet, field) => {
                let patch = sheet.patch(half(piece, 0));
                let p = patch.jet(x.half(0), rigorous);
                let position = p.origin + p.value;
                let (value, gradient) = field.jet(position);
                let noise =
                    if rigorous { field.deviation(Aabb::around(position, p.noise), value) } else { f64::INFINITY };
                let slope = |k: usize| V4::unit(0) * gradient.dot(p.tangents[k]);
                Jet {
                    value: V4::spatial([value, x[2], x[3]]),
                    noise: V4::spatial([noise, 0.0, 0.0]),
                    columns: [slope(0), slope(1), V4::unit(1), V4::unit(2)],
                    position,
                    tangents: p.tangents,
                    metric: V4([
                        floor(p.tangents[0], patch.pace()[0]),
                        floor(p.tangents[1], patch.pace()[1]),
                        0.0,
                        0.0,
                    ]),
                    scale: V4::unit(0) * gradient.length(),
                }
            }
            Pair::Fields(f, g) => {
                let position = x.truncated();
                let (p, q) = (f.jet(position), g.jet(position));
                let point = Aabb { lo: position, hi: position };
                let noise =
                    |field: &Field, value: f64| if rigorous { field.deviation(point, value) } else { f64::INFINITY };
                Jet {
                    value: V4::spatial([p.0, q.0, x[3]]),
                    noise: V4::spatial([noise(f, p.0), noise(g, q.0), 0.0]),
                    columns: from_fn(|k| V4::spatial([p.1[k], q.1[k], f64::from(k == 3)])),
                    position,
                    tangents: [V4::unit(0), V4::unit(1)],
                    metric: self.mask(),
                    scale: V4::spatial([p.1.length(), q.1.length(), 0.0]),
                }
            }
        }
    }

    /// How fast the position moves when the unknowns move along `direction`.
    #[inline]
    pub fn velocity(&self, jet: &Jet, direction: V4) -> V4 {
        match self.pair {
            Pair::Fields(..) => direction.truncated(),
            _ => jet.tangents[0] * direction[0] + jet.tangents[1] * direction[1],
        }
    }

    /// How fast each unknown moves its surface's point in model space.
    pub fn speeds(&self, jet: &Jet) -> V4 {
        match self.pair {
            Pair::Sheets(..) => V4::from_fn(|k| jet.columns[k].length()),
            _ => V4::from_fn(|k| self.velocity(jet, V4::unit(k)).length()),
        }
    }

    /// Whether a line of parameters may map to one point on either sheet's piece.
    pub fn may_have_pole(&self, piece: Piece) -> bool {
        let Pair::Sheets(a, b) = self.pair else { return true };
        a.may_have_pole(half(piece, 0)) || b.may_have_pole(half(piece, 1))
    }

    /// A typical speed of each unknown on a piece, which does not vanish at a pole.
    #[inline]
    pub fn pace(&self, piece: Piece) -> V4 {
        let of = |sheet: &Sheet, side: usize| sheet.patch(half(piece, side)).pace();
        let ([u, v], [s, t]) = match self.pair {
            Pair::Sheets(a, b) => (of(a, 0), of(b, 1)),
            Pair::SheetAndField(sheet, _) => (of(sheet, 0), [0.0; 2]),
            Pair::Fields(..) => ([1.0; 2], [1.0, 0.0]),
        };
        V4([u, v, s, t])
    }

    /// Whether the equations are affine in the unknowns `dependent`, with constant coefficients.
    pub fn is_affine_in(&self, piece: Piece, dependent: [usize; 2]) -> bool {
        match self.pair {
            Pair::Sheets(a, b) => [a, b][dependent[0] / 2].patch(half(piece, dependent[0] / 2)).is_affine(),
            Pair::SheetAndField(..) => true,
            Pair::Fields(..) => false,
        }
    }

    /// The pairs of unknowns that two of the equations may be solved for.
    pub fn dependent_pairs(&self) -> &'static [[usize; 2]] {
        match self.pair {
            Pair::Sheets(..) => &[[2, 3], [0, 1]],
            Pair::SheetAndField(..) => &[[2, 3]],
            Pair::Fields(..) => &[[2, 3], [1, 3], [0, 3]],
        }
    }
}

#[cfg(test)]
pub(crate) mod tests;
