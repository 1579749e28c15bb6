//! How far any surface is from a whole plane, quadric or torus (*One surface* in `docs/proofs.md`).

use certisect_enclosure::{Patch, Sheet};
use certisect_expr::Scalar;
use certisect_geometry::Elementary;
use certisect_geometry::known::KnownKind;
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, V4, below, centred};
use certisect_space::ranges::Ranges;
use certisect_taylor::Bivariate;

use crate::steer::{QUADRIC_CELLS, QUADRIC_HALVINGS};

/// A bound of at most `goal` on the distance from each point of the surface to the whole of `model`, if one is found.
pub fn distance_to_whole(sheet: &Sheet, model: &Elementary, goal: f64) -> Option<Bound> {
    let [u, v] = sheet.axes();
    let whole = |[i, j]: [usize; 2]| ([i, j], [u.range(i), v.range(j)], 0);
    let mut pending: Vec<_> = (0..u.pieces() * v.pieces()).map(|item| whole(sheet.piece(item))).collect();
    let mut furthest = Bound::ZERO;
    for _ in 0..QUADRIC_CELLS {
        let Some((piece, cell, halvings)) = pending.pop() else { return Some(furthest) };
        let own = on_cell(sheet.patch(piece), cell, model);
        if own.is_within(goal) {
            furthest = furthest.max(own);
            continue;
        }
        (halvings < QUADRIC_HALVINGS).then_some(())?;
        let [us, vs] = cell.map(|[low, high]| [[low, low.midpoint(high)], [low.midpoint(high), high]]);
        pending.extend(us.into_iter().flat_map(|u| vs.map(|v| (piece, [u, v], halvings + 1))));
    }
    None
}

/// The equations are multiplied by the weight `w`, so that for a NURBS piece they are polynomials.
fn on_cell(patch: &Patch, cell: Ranges<2>, model: &Elementary) -> Bound {
    let sides = cell.map(|[low, high]| centred(low, high));
    let ([u, v], mut position) =
        ([0, 1].map(|k| Bivariate::variable(k, sides[k].1, Bivariate::MAX_ORDER)), Bivariate::zeros());
    let w =
        patch.compose_weighted(sides.map(|side| side.0), [&u, &v], V4::spatial(model.frame().origin()), &mut position);
    let [x, y, z] = model
        .frame()
        .enclosed_axes()
        .map(|axis| position[0].scale(axis[0]).plus(&position[1].scale(axis[1])).plus(&position[2].scale(axis[2])));
    let (point, least) = (Interval::point, Interval::point(w.floor().max(0.0)));
    if !((x.norm() + y.norm() + z.norm()).is_finite() && least.lo() > 0.0) {
        return Bound::INFINITE;
    }
    let size = |series: Bivariate, degree: i32| Interval::around(0.0, series.norm()) / least.powi(degree);
    let (radial, square) = (|| x.times(&x).plus(&y.times(&y)), |length: Interval| w.times(&w).scale(length));
    Bound::magnitude(match model.known() {
        KnownKind::Plane => size(z, 1),
        KnownKind::Cylinder { radius } => size(radial().minus(&square(point(radius).sqr())), 2) / radius,
        KnownKind::Sphere { radius } => {
            size(radial().plus(&z.times(&z)).minus(&square(point(radius).sqr())), 2) / radius
        }
        KnownKind::Cone { radius, half_angle } => {
            let own = z.scale(point(half_angle).tan()).plus(&w.scale(point(radius)));
            let (excess, least) = (size(radial().minus(&own.times(&own)), 2), (own.range() / w.range()).lo());
            if least > 0.0 { excess / least } else { Interval::ENTIRE }
        }
        KnownKind::Torus { major_radius, minor_radius } => {
            // The quartic would multiply the rounding by a hundred. On a NURBS torus the root is a polynomial too.
            let radial = radial();
            let root = radial.times(&radial.reciprocal_root()).as_guess(Bivariate::MAX_ORDER);
            let (miss, out) = (size(radial.minus(&root.times(&root)), 1), root.minus(&w.scale(point(major_radius))));
            let excess = size(out.times(&out).plus(&z.times(&z)).minus(&square(point(minor_radius).sqr())), 2);
            let is_outward = below(0.0, root.range().lo()) && below(0.0, w.range().lo());
            if is_outward { excess / minor_radius + miss / root.range().lo() } else { Interval::ENTIRE }
        }
    })
}

#[cfg(test)]
mod tests {
    use certisect_expr::Expr;
    use certisect_geometry::{Frame, NurbsSurface, ParametricSurface, Surface};

    use super::*;
    use crate::guess::likeness::likeness;

    #[test]
    fn weights_do_not_shrink_the_distance_of_a_spline() {
        let (radius, weights) = (1.0 + 1e-6, [0.01, 0.01 * 0.5f64.sqrt(), 0.01].map(|weight| vec![weight; 2]).to_vec());
        let net = [[radius, 0.0], [radius, radius], [0.0, radius]].map(|[x, y]| vec![[x, y, 0.0], [x, y, 1.0]]);
        let sheet = Sheet::whole(&NurbsSurface::bezier(net.to_vec(), Some(weights)).unwrap().into()).unwrap().0;
        let model = Elementary::cylinder(Frame::default(), 1.0, [0.0, 1.0]).unwrap();
        assert!((1e-6..1e-5).contains(&distance_to_whole(&sheet, &model, 1e-5).unwrap().get()));
    }

    #[test]
    fn a_rational_torus_is_within_rounding_of_its_likeness() {
        let quarter = [([1.0, 0.0], 1.0), ([1.0, 1.0], 0.5f64.sqrt()), ([0.0, 1.0], 1.0)];
        let net = quarter
            .map(|([x, y], _)| quarter.map(|([r, z], _)| [(2.0 + 0.5 * r) * x, (2.0 + 0.5 * r) * y, 0.5 * z]).to_vec());
        let weights = quarter.map(|(_, around)| quarter.map(|(_, along)| around * along).to_vec());
        let surface = Surface::from(NurbsSurface::bezier(net.to_vec(), Some(weights.to_vec())).unwrap());
        assert!(distance_to_whole(&Sheet::whole(&surface).unwrap().0, &likeness(&surface).unwrap(), 1.4e-13).is_some());
    }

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
                |bump: f64, goal: f64| distance_to_whole(&Sheet::whole(&surface(bump)).unwrap().0, &model, goal);
            assert!(bound(0.0, 1e-9).is_some(), "{model:?}");
            assert!(bound(1e-6, 0.999e-6).is_none() && bound(1e-6, 2e-5).unwrap().get() >= 1e-6, "{model:?}");
        }
    }
}
