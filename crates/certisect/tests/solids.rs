//! Solids and models go through the same functions as shapes.

use certisect::brep::{Face, Model};
use certisect::solid::{Assembly, Solid};
use certisect::{Elementary, Frame, Options, Point, distance, intersect, self_intersect};

#[test]
fn a_moved_solid_is_intersected_and_measured_where_it_stands() {
    let faces = [Face::new("skin", Elementary::sphere(Frame::default(), 1.0).unwrap().into())];
    let (place, options) = (Frame::new([0.0, 1.2, 0.0], [1.0, 2.0, 3.0]).unwrap(), Options::new());
    let (model, solid) = (Model::new(faces.to_vec()), Solid::new("ball", &faces).unwrap().moved(&place).unwrap());
    let plane = Elementary::plane(Frame::new([0.0, 0.6, 0.0], [0.0, 1.0, 0.0]).unwrap());
    let assembly = Assembly::from(solid.clone());
    for found in [
        intersect(&solid, &model, &options),
        intersect(&plane, &solid, &options),
        intersect(&assembly, &plane, &options),
    ] {
        assert!((found.unwrap().curves()[0].length() - 1.6 * std::f64::consts::PI).abs() < 1e-5);
    }
    let point = Point::new([3.0, 5.2, 0.0]).unwrap();
    for found in
        [distance(&point, &solid, &options), distance(&assembly, &point, &options)].map(|found| found.unwrap().unwrap())
    {
        assert!(found.lower() - 1e-12 <= 4.0 && 4.0 <= found.upper() + 1e-12);
    }
    assert!(self_intersect(&solid, &options).unwrap().is_empty());
}
