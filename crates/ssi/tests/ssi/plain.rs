//! Plain crossings are proved, however their surfaces are written down.

use certisect_geometry::{Elementary, Frame, NurbsSurface, Surface};

use crate::outcome::*;
use crate::shapes::*;

fn plane(origin: Point, normal: Point) -> Surface {
    Elementary::plane(Frame::new(origin, normal).unwrap()).into()
}

#[test]
fn a_helicoid_crosses_a_pipe_along_one_of_its_parameters() {
    let pipe = Elementary::cylinder(Frame::default(), 2.0, [-1.0, 3.0]).unwrap();
    let helicoid = formula(["v*cos(u)", "v*sin(u)", "u"], [[0.0, 2.0], [1.0, 3.0]]);
    for result in meet_both_ways(pipe.into(), helicoid, &options().tolerance(1e-9)) {
        expect(&result, ARC, 20f64.sqrt());
        assert!(is_proved(&result));
    }
}

#[test]
fn heavy_weights() {
    for weight in [1e3, 1e5] {
        let net = [[0.0, 0.0], [0.5, 1.0], [1.0, 0.0]].map(|[x, z]| vec![[x, 0.0, z], [x, 1.0, z]]).to_vec();
        let strip = NurbsSurface::bezier(net, Some([1.0, weight, 1.0].map(|w| vec![w; 2]).to_vec())).unwrap();
        for result in meet_both_ways(strip.into(), floor(0.5).into(), &options()) {
            expect(&result, Counts { open: 2, ..NOTHING }, 2.0);
            assert!(is_proved(&result));
        }
    }
}

#[test]
fn a_coarse_tolerance_changes_no_topology() {
    let step = formula(["u", "v", "atan(6*(u + v*v))/3"], [[-1.0, 1.0]; 2]);
    for tolerance in [1e-3, 0.1, 10.0] {
        let options = options().tolerance(tolerance);
        for result in meet_both_ways(step.clone(), plane([-0.05; 3], [0.9, 0.06, 0.15]), &options) {
            assert!(counts(&result) == ARC && is_proved(&result) && result.tolerance() == tolerance);
        }
        assert_eq!(counts(&meet_with(&graph(&[(1.0, 0, 2), (-1.0, 3, 0)]), &floor(0.0), &options)), star(2));
    }
}

#[test]
fn a_plane_is_the_same_through_any_of_its_points() {
    for far in [0.0, 1e9, 1e14] {
        for result in meet_both_ways(floor(0.0).into(), plane([far, -far, 0.0], [1.0, 1.0, 2.0]), &options()) {
            expect(&result, ARC, 18f64.sqrt());
            assert!(samples(&result.curves()[0]).all(|[x, y, _]| (x + y).abs() <= result.curves()[0].error_bound()));
            assert!(result.curves()[0].error_bound() <= TOLERANCE);
        }
    }
}

#[test]
fn a_loop_that_nearly_touches_an_edge_keeps_its_parameters_in_the_domain() {
    for clearance in [1e-8, 1e-10, 1e-12] {
        let blob = implicit(&format!("(x - 0.9)^2 + (y - 0.01)^4 + z^2 - (0.6 - {clearance:e})^2"));
        for result in meet_both_ways(floor(0.0).into(), blob, &options()) {
            assert_eq!(counts(&result), LOOP);
        }
    }
}

#[test]
fn an_arc_along_a_smooth_knot_line_is_sharp_up_to_its_branch_point() {
    let knots = [vec![-1.0, -1.0, -1.0, 0.3, 1.0, 1.0, 1.0], bezier_knots(1, [-1.0, 1.0])];
    let result = meet(&graph_on(&[(1.0, 1, 1), (-0.3, 0, 1), (-0.1, 1, 0), (0.03, 0, 0)], [2, 1], knots), &floor(0.0));
    expect(&result, star(4), 4.0);
    assert!(result.curves().iter().all(|curve| curve.error_bound() <= TOLERANCE));
}
