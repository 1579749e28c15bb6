//! How far any surface is from a whole plane, quadric or torus. See "One surface" in docs/proofs/brep.md.

use certisect_expr::Scalar;
use certisect_geometry::Elementary;
use certisect_geometry::known::KnownKind;
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, V4, centred};
use certisect_space::ranges::Ranges;
use certisect_taylor::Bivariate;

use super::patchwork::Patchwork;
use crate::steer::{QUADRIC_CELLS, QUADRIC_HALVINGS};

/// A bound of at most `goal` on the distance from each point of the surface to the whole of `model`, if one is found.
pub(crate) fn distance_to_whole(patchwork: &Patchwork, model: &Elementary, goal: f64) -> Option<Bound> {
    let whole = |piece: [usize; 2]| (piece, patchwork.part(piece, patchwork.domain()), 0);
    let (mut pending, mut furthest): (Vec<_>, _) =
        (patchwork.pieces_over(patchwork.domain()).map(whole).collect(), Bound::ZERO);
    for _ in 0..QUADRIC_CELLS {
        let Some((piece, cell, halvings)) = pending.pop() else { return Some(furthest) };
        let own = on_cell(patchwork, piece, cell, model);
        if own.is_within(goal) {
            furthest = furthest.max(own);
            continue;
        }
        (halvings < QUADRIC_HALVINGS).then_some(())?;
        let quarters = patchwork.halves(cell, 0).map(|half| patchwork.halves(half, 1));
        pending.extend(quarters.as_flattened().iter().map(|&cell| (piece, cell, halvings + 1)));
    }
    None
}

fn on_cell(patchwork: &Patchwork, piece: [usize; 2], cell: Ranges<2>, model: &Elementary) -> Bound {
    let sides = cell.map(|[low, high]| centred(low, high));
    let ([u, v], mut position) =
        ([0, 1].map(|k| Bivariate::variable(k, sides[k].1, Bivariate::MAX_ORDER)), Bivariate::zeros());
    patchwork.patch(piece).compose(
        sides.map(|side| side.0),
        [&u, &v],
        V4::spatial(model.frame().origin()),
        true,
        &mut position,
    );
    let [x, y, z] = model
        .frame()
        .enclosed_axes()
        .map(|axis| position[0].scale(axis[0]).plus(&position[1].scale(axis[1])).plus(&position[2].scale(axis[2])));
    let (size, point) = (|series: Bivariate| Interval::around(0.0, series.norm()), Interval::point);
    if !(x.norm() + y.norm() + z.norm()).is_finite() {
        return Bound::INFINITE;
    }
    let radial = || x.times(&x).plus(&y.times(&y));
    Bound::magnitude(match model.known() {
        KnownKind::Plane => size(z),
        KnownKind::Cylinder { radius } => size(radial().offset(-point(radius).sqr())) / radius,
        KnownKind::Sphere { radius } => size(radial().plus(&z.times(&z)).offset(-point(radius).sqr())) / radius,
        KnownKind::Cone { radius, half_angle } => {
            let own = z.scale(point(half_angle).tan()).offset(point(radius));
            let (excess, least) =
                (size(radial().minus(&own.times(&own))), Interval::around(own.head(), own.radius()).lo());
            if least > 0.0 { excess / least } else { Interval::ENTIRE }
        }
        KnownKind::Torus { major_radius, minor_radius } => {
            let (radial, hole) = (radial(), point(major_radius).sqr() - point(minor_radius).sqr());
            let power = radial.plus(&z.times(&z)).offset(hole);
            let excess = size(power.times(&power).minus(&radial.scale(point(major_radius).sqr() * 4.0)));
            if hole.lo() > 0.0 { excess / hole / minor_radius } else { Interval::ENTIRE }
        }
    })
}

#[cfg(test)]
mod tests {
    use certisect_expr::Expr;
    use certisect_geometry::{ParametricSurface, Surface};

    use super::*;
    use crate::likeness::likeness;

    /// Each profile is moved along its normal by `BUMP sin 2v`, which is the true distance.
    #[test]
    fn a_surface_of_revolution_is_recognised_and_held_to_its_true_distance() {
        let profiles = [
            ["2 + B", "v"],
            ["2 + 0.6*v + 0.8*B", "0.8*v - 0.6*B"],
            ["(2 + B)*cos(v)", "(2 + B)*sin(v)"],
            ["3 + (1 + B)*cos(v)", "(1 + B)*sin(v)"],
        ];
        for [radius, height] in profiles {
            let surface = |bump: f64| -> Surface {
                let texts = [format!("({radius})*cos(u) + 1"), format!("({radius})*sin(u)"), height.to_string()];
                let parsed = |text: String| {
                    Expr::parse(&text.replace('B', &format!("({bump:e}*sin(2*v))")), &["u", "v"]).unwrap()
                };
                ParametricSurface::new(texts.map(parsed), [[0.0, 2.0], [0.0, 1.0]]).unwrap().into()
            };
            let model = likeness(&surface(0.0)).unwrap();
            let bound =
                |bump: f64, goal: f64| distance_to_whole(&Patchwork::new(&surface(bump)).unwrap(), &model, goal);
            assert!(bound(0.0, 1e-9).is_some(), "{model:?}");
            assert!(bound(1e-6, 0.999e-6).is_none() && bound(1e-6, 2e-5).unwrap().get() >= 1e-6, "{model:?}");
        }
    }
}
