//! The linear algebra of three equations in four unknowns, and Newton's method. All of it only guesses.

use certisect_interval::counted::{Rows, V4};
use certisect_space::{Aabb, Region};

use crate::proof::system::{Jet, Piece, System};
use crate::steer;

/// The wedge product of a Jacobian's rows, and the inverse of the minor that leaves out the leading unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivot {
    /// Along the curve, with an orientation that is the same all along it.
    pub wedge: V4,
    pub lead: usize,
    /// Row `k` belongs to unknown `k`. The lead's row is zero, and all are if the minor is singular.
    pub inverse: [V4; 4],
}

impl Pivot {
    #[inline(always)]
    pub fn wedge(columns: &[V4; 4]) -> V4 {
        let (first, second) = (columns[0].cross(columns[1]), columns[2].cross(columns[3]));
        V4([columns[1].dot(second), -columns[0].dot(second), columns[3].dot(first), -columns[2].dot(first)])
    }

    #[inline(always)]
    pub fn new(columns: &[V4; 4], wedge: V4, lead: usize) -> Self {
        let [a, b, c] = [(lead + 1) & 3, (lead + 2) & 3, (lead + 3) & 3];
        // The cyclic order of the other three has the wedge's own sign for an even lead.
        let determinant = if lead & 1 == 0 { wedge[lead] } else { -wedge[lead] };
        let factor = if determinant.abs() > steer::TINY { determinant.recip() } else { 0.0 };
        let mut inverse = [V4::ZERO; 4];
        inverse[a] = columns[b].cross(columns[c]) * factor;
        inverse[b] = columns[c].cross(columns[a]) * factor;
        inverse[c] = columns[a].cross(columns[b]) * factor;
        Self { wedge, lead, inverse }
    }

    /// The step that cancels `value` and keeps the lead fixed.
    #[inline(always)]
    pub fn step(&self, value: V4) -> V4 {
        -V4::from_fn(|k| self.inverse[k].dot(value))
    }
}

/// The forms that read off the coordinates in the basis `a`, `b` and their unit normal.
#[inline]
pub(crate) fn dual_basis(a: V4, b: V4) -> [V4; 3] {
    let normal = a.cross(b);
    let area = normal.length();
    let factor = if area > 1e-150 { area.recip() } else { 0.0 };
    let unit = normal * factor;
    [b.cross(unit) * factor, unit.cross(a) * factor, unit]
}

impl Jet {
    #[inline(always)]
    pub fn pivot(&self) -> Pivot {
        let wedge = Pivot::wedge(&self.columns);
        Pivot::new(&self.columns, wedge, (wedge * wedge * self.metric).largest_lane())
    }

    /// The length of a step in the jet's metric.
    #[inline(always)]
    pub fn length(&self, step: V4) -> f64 {
        (step * step).dot(self.metric).sqrt()
    }

    /// `direction`, scaled to length one in the jet's metric.
    #[inline(always)]
    pub fn unit(&self, direction: V4) -> V4 {
        let scaled = direction * direction.abs().largest().recip();
        scaled * self.length(scaled).recip()
    }

    /// The Newton step along which the linear form `level` does not change, and the wedge product.
    #[inline(always)]
    pub fn step_on_level(&self, level: V4) -> (V4, V4) {
        let pivot = self.pivot();
        let step = pivot.step(self.value);
        (step - pivot.wedge * (level.dot(step) / level.dot(pivot.wedge)), pivot.wedge)
    }
}

impl System<'_> {
    /// About how far each unknown moves for a length in model space.
    pub fn steps(&self, piece: Piece, length: f64) -> V4 {
        self.pace(piece).map(|pace| if pace > 0.0 { length / pace } else { 0.0 })
    }

    /// Moves `x` onto the curve along a level of the form `level`, on one piece or on whichever holds it.
    ///
    /// Returns the point and a jet taken so near it that its position is corrected to first order.
    pub fn correct(&self, piece: Option<Piece>, mut x: V4, level: V4, accuracy: f64) -> Option<(V4, Jet)> {
        let mut previous = f64::INFINITY;
        for round in 0..10 {
            let mut jet = piece.map_or_else(|| self.jet(x, false), |piece| self.jet_on(piece, x, false));
            let (step, _) = jet.step_on_level(level);
            let length = jet.length(step);
            if !length.is_finite() {
                return None;
            }
            x += step;
            // Once rounding dominates, the steps stop shrinking.
            if length <= accuracy || (round > 1 && length > 0.5 * previous) {
                jet.position += self.velocity(&jet, step);
                return Some((x, jet));
            }
            previous = length;
        }
        None
    }

    /// Moves the unknowns `dependent` until the equations have no part along their columns.
    pub fn project(&self, piece: Piece, mut x: V4, dependent: [usize; 2]) -> (V4, Jet) {
        let mut jet = self.jet_on(piece, x, false);
        let mut previous = f64::INFINITY;
        for _ in 0..12 {
            let [first, second, _] = dual_basis(jet.columns[dependent[0]], jet.columns[dependent[1]]);
            let coordinates = Rows::new([first, second, V4::ZERO, V4::ZERO]).apply(jet.value);
            let step = -(V4::unit(dependent[0]) * coordinates[0] + V4::unit(dependent[1]) * coordinates[1]);
            let length = jet.length(step) + (step * (V4::ONE - self.mask())).abs().sum();
            if length == 0.0 || !certisect_interval::counted::below(length, 0.9 * previous) {
                break;
            }
            x += step;
            jet = self.jet_on(piece, x, false);
            previous = length;
        }
        (x, jet)
    }
}

/// A region just large enough for a stretch of an arc in `bounds`, whose slopes are sharper than those of a whole link.
pub(crate) fn region_around(system: &System, piece: Piece, bounds: Aabb, lead: usize) -> Region {
    let tight = bounds.region();
    let lengths = system.jet_on(piece, tight.centre, false).metric.map(f64::sqrt);
    let reach = (tight.radius * lengths).largest() * 2.0 + system.size * steer::SMALLEST_BOX;
    let mut radius = V4::from_fn(|k| if k < system.active { 2.0 * reach / lengths[k] } else { 1.0 });
    radius[lead] = steer::ROOM * tight.radius[lead] + 4.0 * system.fuzz[lead] + (steer::ROOM - 1.0) * radius[lead];
    Region { centre: tight.centre, radius }
}
