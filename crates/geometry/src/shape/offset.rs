//! Shapes at a constant distance from another.

use crate::error::{Cause, Error, check_count, check_number};
use crate::{Bounds, Curve, Surface, limits};
use certisect_space::vector::{add, cross, norm, scale, sub, unit};
use std::array::from_fn;
use std::sync::Arc;

/// The step of a central difference, as a part of the domain. It balances rounding against truncation.
const STEP: f64 = 1e-6;
/// A normal below this share of the longer tangent's square is zero, or the rounding of a pole's control points.
const NO_NORMAL: f64 = 1e-12;
/// The step of the parabola that extrapolates a normal to such a place, as a part of the domain.
const LIMIT_STEP: f64 = 2e-5;

/// A planar curve moved along tangent × z. It keeps the parameter of its base.
#[derive(Clone, Debug)]
pub struct OffsetCurve {
    base: Arc<Curve>,
    distance: f64,
    domain: [f64; 2],
    bounds: Bounds,
    depth: usize,
}

impl OffsetCurve {
    /// The curve `distance` to the right of `base`, which has a parameter and a constant z.
    pub fn new(base: impl Into<Curve>, distance: f64) -> Result<Self, Error> {
        let base = base.into();
        check_number(distance, "distance")?;
        let (domain, bounds) =
            base.domain().zip(base.bounds()).ok_or_else(|| Error::new("base", Cause::NoParameters))?;
        let height = bounds.ranges()[2];
        if height[0] != height[1] {
            return Err(Error::new("base", Cause::NotPlanar));
        }
        let depth = if let Curve::Offset(inner) = &base { inner.depth + 1 } else { 1 };
        check_count(depth, limits::OFFSET_DEPTH, "nested offsets")?;
        let [x, y, _] = bounds.inflated(distance.abs()).ranges();
        Ok(Self { base: Arc::new(base), distance, domain, bounds: Bounds::new([x, y, height]), depth })
    }

    /// The curve that is offset.
    pub fn base(&self) -> &Curve {
        &self.base
    }

    /// The signed distance along tangent × z.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The range of the parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.domain
    }

    /// A box that is proved to hold the curve.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The point at `t`, rounded; NaN where the base has no tangent.
    pub fn point_at(&self, t: f64) -> [f64; 3] {
        let (position, tangent) = self.base.derivative_at(t).expect("the base has a parameter");
        add(position, scale(unit(cross(tangent, [0.0, 0.0, 1.0])), self.distance))
    }

    pub(crate) fn derivative_at(&self, t: f64) -> ([f64; 3], [f64; 3]) {
        (self.point_at(t), difference(|t| self.point_at(t), t, self.domain))
    }
}

/// A surface moved along its unit normal Su × Sv. It keeps the parameters of its base.
#[derive(Clone, Debug)]
pub struct OffsetSurface {
    base: Arc<Surface>,
    distance: f64,
    domain: [[f64; 2]; 2],
    bounds: Bounds,
    depth: usize,
}

impl OffsetSurface {
    /// The surface at `distance` from `base`, which has parameters.
    ///
    /// The normal of a cone or a torus flips at its axis. If an end of the range of v may pass the axis by rounding, the
    /// base is shortened to stop before it, by at most 2⁻⁴⁸ of the larger end. [`domain`](Self::domain) shows the result.
    pub fn new(base: impl Into<Surface>, distance: f64) -> Result<Self, Error> {
        let base = match base.into() {
            Surface::Elementary(base) if distance != 0.0 => base.short_of_axis().into(),
            base => base,
        };
        check_number(distance, "distance")?;
        let (domain, bounds) =
            base.domain().zip(base.bounds()).ok_or_else(|| Error::new("base", Cause::NoParameters))?;
        let depth = if let Surface::Offset(inner) = &base { inner.depth + 1 } else { 1 };
        check_count(depth, limits::OFFSET_DEPTH, "nested offsets")?;
        Ok(Self { base: Arc::new(base), distance, domain, bounds: bounds.inflated(distance.abs()), depth })
    }

    /// The surface that is offset.
    pub fn base(&self) -> &Surface {
        &self.base
    }

    /// The signed distance along Su × Sv.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The ranges of u and v.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.domain
    }

    /// A box that is proved to hold the surface.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The point at (u, v), rounded.
    ///
    /// Where the base has no normal, as at a pole, it is the limit from the middle of the domain, to about 1e-10 of the
    /// distance. It is NaN if there is none nearby either.
    pub fn point_at(&self, at: [f64; 2]) -> [f64; 3] {
        let jet = |at: [f64; 2]| self.base.derivatives_at(at).expect("the base has parameters");
        let ((position, tangents), widths) = (jet(at), self.domain.map(|[lo, hi]| hi - lo));
        let longest = (norm(tangents[0]) * widths[0]).max(norm(tangents[1]) * widths[1]);
        let mut normal = cross(tangents[0], tangents[1]);
        if norm(normal) * widths[0] * widths[1] <= NO_NORMAL * longest * longest {
            let step = from_fn::<_, 2, _>(|k| {
                LIMIT_STEP * widths[k].copysign(self.domain[k][0].midpoint(self.domain[k][1]) - at[k])
            });
            let growth = self.base.second_derivatives_at(at).map_or([0.0; 3], |[uu, uv, vv]| {
                let [of_u, of_v] =
                    [[uu, uv], [uv, vv]].map(|[by_u, by_v]| add(scale(by_u, step[0]), scale(by_v, step[1])));
                add(cross(of_u, tangents[1]), cross(tangents[0], of_v))
            });
            let beside = |count: f64| {
                let [along_u, along_v] = jet(from_fn(|k| at[k] + count * step[k])).1;
                unit(cross(along_u, along_v))
            };
            // At an ordinary pole the normal grows from zero along its own derivative.
            let grows = norm(growth) * widths[0] * widths[1] > NO_NORMAL * longest * longest;
            normal = if grows { growth } else { add(scale(sub(beside(1.0), beside(2.0)), 3.0), beside(3.0)) };
        }
        add(position, scale(unit(normal), self.distance))
    }

    pub(crate) fn derivatives_at(&self, at: [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]) {
        let moved = |axis: usize, t: f64| self.point_at(from_fn(|i| if i == axis { t } else { at[i] }));
        (self.point_at(at), from_fn(|axis| difference(|t| moved(axis, t), at[axis], self.domain[axis])))
    }
}

fn difference(point_at: impl Fn(f64) -> [f64; 3], t: f64, [lo, hi]: [f64; 2]) -> [f64; 3] {
    let (before, after) = (t - STEP * (hi - lo), t + STEP * (hi - lo));
    scale(sub(point_at(after), point_at(before)), 1.0 / (after - before))
}
