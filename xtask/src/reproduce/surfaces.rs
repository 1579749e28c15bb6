//! The surfaces of chapter 8, under the thesis's names.

use certisect::expr::Expr;
use certisect::{NurbsSurface, ParametricSurface, Surface};

use crate::Result;

fn bezier<const M: usize, const N: usize>(net: [[[i32; 3]; N]; M], lift: f64) -> Result<Surface> {
    let point = |&[x, y, z]: &[i32; 3]| [f64::from(x), f64::from(y), f64::from(z) + lift];
    Ok(NurbsSurface::bezier(net.iter().map(|row| row.iter().map(point).collect()).collect(), None)?.into())
}

/// P1 and Q1.
pub fn bicubics() -> Result<[Surface; 2]> {
    let (steps, bump) =
        ([0, 4, 6, 10], |i: usize, j: usize| if i.is_multiple_of(3) || j.is_multiple_of(3) { 5 } else { 8 });
    let net =
        |point: &dyn Fn(usize, usize) -> [i32; 3]| bezier([0, 1, 2, 3].map(|i| [0, 1, 2, 3].map(|j| point(i, j))), 0.0);
    Ok([net(&|i, j| [steps[i], steps[j], bump(i, j)])?, net(&|i, j| [steps[i], bump(i, j), 10 - steps[j]])?])
}

/// P2 and Q2.
pub fn biquadratics() -> Result<[Surface; 2]> {
    let net = |[first, middle, last]: [i32; 3], waist: i32| {
        let rows = [
            [[0, -50, 5], [0, 0, first], [0, 50, 0]],
            [[100, -waist, 0], [100, 0, middle], [100, waist, 0]],
            [[200, -75, 0], [200, 0, last], [200, 75, 0]],
        ];
        bezier(rows, 0.0)
    };
    Ok([net([100, 0, 100], 25)?, net([50, 300, 50], 100)?])
}

/// P3, whose last control point is misprinted, and Q3 raised by `lift`.
pub fn troughs(lift: f64) -> Result<[Surface; 2]> {
    let first = [-30, -10, 10, 30].map(|y| [[-10, y, 3], [0, y, -3], [10, y, 3]]);
    let second = [[-10, 3], [-10, -1], [10, -1], [10, 3]].map(|[y, z]| [20, 10, -10, -20].map(|x| [x, y, z]));
    Ok([bezier(first, 0.0)?, bezier(second, lift)?])
}

/// P4, and its tangent plane Q4 raised by `lift`.
pub fn saddle(lift: f64) -> Result<[Surface; 2]> {
    let first = [[0, 100], [100, 0], [200, 100]].map(|[y, z]| [[-50, y, 0], [0, y, z], [50, y, 0]]);
    Ok([bezier(first, 0.0)?, bezier([-50, 50].map(|x| [[x, 0, 25], [x, 200, 25]]), lift)?])
}

/// P5 and Q5. The torus's seam is moved to the inside, so that an outer loop runs from seam to seam of the cylinder.
pub fn torus_and_cylinder() -> Result<[Surface; 2]> {
    let surface = |texts: [&str; 3], domain| -> Result<Surface> {
        let [x, y, z] = texts.map(|text| Expr::parse(text, &["u", "v"]));
        Ok(ParametricSurface::new([x?, y?, z?], domain)?.into())
    };
    let torus = ["cos(2*pi*u)*(10+5*cos(2*pi*v))", "sin(2*pi*u)*(10+5*cos(2*pi*v))", "5*sin(2*pi*v)"];
    let cylinder = ["2*cos(2*pi*u)", "40*v-20", "2*sin(2*pi*u)"];
    Ok([surface(torus, [[0.0, 1.0], [-0.5, 0.5]])?, surface(cylinder, [[0.0, 1.0], [0.0, 1.0]])?])
}

/// P6 and Q6.
pub fn tangent_in_a_plane() -> Result<[Surface; 2]> {
    let net = |z: i32| [[0, 0], [5, 5], [5, 10], [0, 15]].map(|[x, y]| [[x, y, z], [x + 5, y, 10 - z], [x + 10, y, z]]);
    Ok([bezier(net(0), 0.0)?, bezier(net(10), 0.0)?])
}

/// Rows of a net that is symmetric about the plane of its middle column: `[x, half width, y, middle y, z]`.
fn arches(rows: [[i32; 5]; 4]) -> Result<Surface> {
    bezier(rows.map(|[x, half, y, middle, z]| [[x - half, y, z], [x, middle, z], [x + half, y, z]]), 0.0)
}

/// P7 and Q7.
pub fn tangent_in_space() -> Result<[Surface; 2]> {
    Ok([
        arches([[0, 150, 10, -10, 0], [20, 30, 40, 0, 50], [20, 30, 40, 0, 110], [-25, 30, -5, -45, 200]])?,
        arches([[0, 50, -50, 50, 0], [20, 50, -30, 70, 50], [20, 50, -30, 70, 110], [-25, 50, -75, 25, 200]])?,
    ])
}

/// P8, twice.
pub fn curl() -> Result<[Surface; 2]> {
    let rows = [([0, 20], [0, 20]), ([20, 0], [25, 5]), ([-10, 0], [-10, 0]), ([10, 20], [25, 20])];
    let net = rows.map(|([x0, z0], [x, z])| [[x0, 0, z0], [x, 5, z], [x, 10, z], [x, 15, z]]);
    Ok([bezier(net, 0.0)?, bezier(net, 0.0)?])
}

/// P9 and Q9.
pub fn tangent_and_crossing() -> Result<[Surface; 2]> {
    Ok([
        arches([[0, 150, 10, -10, 0], [20, 30, 5, 0, 50], [20, 30, -5, 0, 110], [-25, 30, -75, 25, 200]])?,
        arches([[0, 50, -50, 50, 0], [20, 50, 0, 5, 50], [20, 50, 0, -5, 110], [-25, 50, -5, -45, 200]])?,
    ])
}
