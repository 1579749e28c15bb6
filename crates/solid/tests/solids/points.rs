use certisect_brep::Face;
use certisect_geometry::Options;
use certisect_solid::{Location, Solid};
use certisect_space::vector::{add, distance, norm, scale, unit};

use crate::build::*;

/// Faces, and a function that is the distance from them at least near them, and negative inside.
type Known = (Vec<Face>, fn(Position) -> f64);

fn known() -> Vec<Known> {
    let of_tube = |[x, y, z]: Position| ((x.hypot(y) - 1.5).abs() - 0.5).max(z.abs() - 1.0);
    let of_ring = |[x, y, z]: Position| (x.hypot(y) - 2.0).hypot(z) - 1.0;
    vec![
        (brick([[-1.0, 1.0]; 3]), |point| point.iter().map(|x| x.abs()).fold(0.0, f64::max) - 1.0),
        ([ball([0.0; 3], 1.0), ball([0.0; 3], 2.0)].concat(), |point| (norm(point) - 1.5).abs() - 0.5),
        (tube([1.0, 2.0], [-1.0, 1.0], false), of_tube),
        (tube([1.0, 2.0], [-1.0, 1.0], true), of_tube),
        (ring(2.0, 1.0), of_ring),
        (seamed_ring(2.0, 1.0), of_ring),
    ]
}

#[test]
fn points_are_located_as_the_closed_form_says() {
    let (mut dice, options) = (Dice(3), Options::new().gap(1e-3));
    for (faces, height) in known() {
        let pose = dice.pose();
        let solid = Solid::new("", &faces).unwrap().moved(&pose).unwrap();
        // Whole and half numbers lie on faces, edges, seams and axes.
        for round in 0..160 {
            let point = dice.point(3.0).map(|x| if round % 2 == 0 { (2.0 * x).round() / 2.0 } else { x });
            match solid.locate(pose.to_model(point), &options).unwrap() {
                Location::Inside => assert!(height(point) < -0.99e-3, "{point:?}"),
                Location::Outside => assert!(height(point) > 0.5e-3, "{point:?}"),
                Location::Boundary { within, .. } => {
                    assert!(height(point).abs() <= within + 1e-6 && within < 2e-3, "{point:?}")
                }
                other => panic!("{other:?} at {point:?}"),
            }
        }
    }
}

#[test]
fn rays_hit_where_the_closed_form_changes_sign() {
    let mut dice = Dice(4);
    for (faces, height) in known() {
        let (solid, mut replaced) = (Solid::new("", &faces).unwrap(), 0);
        for round in 0..40 {
            let snap = |point: Position| if round % 2 == 0 { point.map(f64::round) } else { point };
            let (target, direction) = (snap(dice.point(2.0)), snap(dice.point(1.4)));
            let Some(direction) = (norm(direction) > 0.0).then(|| unit(direction)) else { continue };
            let given = add(target, scale(direction, -8.0));
            let cast = solid.cast(given, direction).unwrap();
            assert!((distance(cast.origin(), given) - cast.offset()).abs() < 1e-12 && cast.offset() < 1e-2);
            replaced += usize::from(cast.offset() > 0.0);
            let point = |t: f64| add(cast.origin(), scale(direction, t));
            for (index, hit) in cast.hits().iter().enumerate() {
                assert!(height(point(hit.distance().mid())).abs() <= hit.distance().rad() + 1e-6);
                assert_eq!(hit.is_entering(), Some(index % 2 == 0));
            }
            for t in (0..=320).map(|step| f64::from(step) / 20.0).filter(|&t| height(point(t)).abs() > 1e-4) {
                assert_eq!(
                    cast.hits().iter().filter(|hit| hit.distance().mid() < t).count() % 2 == 1,
                    height(point(t)) < 0.0
                );
            }
        }
        assert!(replaced > 0);
    }
}

#[test]
fn bad_points_and_rays_are_errors() {
    let solid = Solid::new("", &ball([0.0; 3], 1.0)).unwrap();
    assert!(
        solid
            .locate([f64::NAN, 0.0, 0.0], &Options::new())
            .unwrap_err()
            .to_string()
            .starts_with("point must be finite")
    );
    assert_eq!(solid.cast([0.0; 3], [0.0; 3]).unwrap_err().to_string(), "direction must be other than zero");
    assert_eq!(solid.locate([1e50, 0.0, 0.0], &Options::new()), Ok(Location::Outside));
}
