use certisect_solid::{Solid, SolidError};
use certisect_space::vector::{add, cross, dot, norm, scale, sub};

use crate::build::*;

#[test]
fn meshes_close_and_hold_the_volume() {
    let mut dice = Dice(13);
    for (faces, volume, area, _) in crate::measures::known() {
        let tolerance = 5e-3;
        let mesh = posed(&faces, &dice.pose()).moved(&dice.pose()).unwrap().mesh(Some(tolerance)).unwrap();
        let corners = mesh.triangles().iter().map(|triangle| triangle.map(|index| mesh.positions()[index as usize]));
        let found: f64 = corners.clone().map(|[a, b, c]| dot(a, cross(b, c)) / 6.0).sum();
        assert!((found - volume).abs() < area * tolerance, "{found} for {volume}");
        let mut sides: Vec<_> = mesh.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        sides.sort_unstable();
        assert!(
            sides.windows(2).all(|pair| pair[0] != pair[1])
                && sides.iter().all(|&[a, b]| sides.binary_search(&[b, a]).is_ok())
        );
        assert!(
            corners
                .zip(mesh.normals())
                .all(|([a, b, c], normals)| dot(cross(sub(b, a), sub(c, a)), normals[0].map(f64::from)) > 0.0)
        );
    }
}

#[test]
fn a_mesh_follows_its_faces_to_the_tolerance() {
    let of_ring = |[x, y, z]: Position| (x.hypot(y) - 3.0).hypot(z) - 1.0;
    for (faces, height) in
        [(ring(3.0, 1.0), of_ring as fn(Position) -> f64), (ball([0.0; 3], 2.0), |point| norm(point) - 2.0)]
    {
        for tolerance in [2e-2, 2e-3] {
            let mesh = Solid::new("", &faces).unwrap().mesh(Some(tolerance)).unwrap();
            let corners =
                mesh.triangles().iter().map(|triangle| triangle.map(|index| mesh.positions()[index as usize]));
            let samples = corners.flat_map(|[a, b, c]| {
                [[0.5, 0.5], [0.3, 0.3], [0.1, 0.45], [0.0, 0.5]]
                    .map(|[s, t]| add(a, add(scale(sub(b, a), s), scale(sub(c, a), t))))
            });
            let worst = samples.map(|point| height(point).abs()).fold(0.0, f64::max);
            assert!(tolerance / 8.0 < worst && worst <= tolerance, "{worst} for {tolerance}");
        }
    }
}

#[test]
fn a_tolerance_that_cannot_be_met_is_an_error() {
    let solid = Solid::new("", &ball([0.0; 3], 1.0)).unwrap();
    assert!(matches!(solid.mesh(Some(1e-9)), Err(SolidError::TooManyTriangles { .. })));
    assert!(matches!(solid.mesh(Some(0.0)), Err(SolidError::Argument { .. })));
}
