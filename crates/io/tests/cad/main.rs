//! The CAD readers, on small files whose areas and extents have closed forms.

mod bpt;
mod iges;
mod step;
mod written;

use certisect_brep::Face;
use certisect_io::CadFile;
use certisect_space::vector::{cross, norm};

/// Points of a face on a Fibonacci lattice, each with the area that it stands for.
fn samples(face: &Face) -> Vec<([f64; 3], f64)> {
    const COUNT: u32 = 4181;
    let [u, v] = face.surface().domain().unwrap();
    let along = |[low, high]: [f64; 2], k: u32| low + (high - low) * (f64::from(k % COUNT) + 0.5) / f64::from(COUNT);
    let cell = (u[1] - u[0]) * (v[1] - v[0]) / f64::from(COUNT);
    let inside = (0..COUNT).map(|k| [along(u, k), along(v, 2584 * k)]).filter(|&at| face.contains(at));
    inside
        .map(|at| face.surface().derivatives_at(at).unwrap())
        .map(|(at, [du, dv])| (at, norm(cross(du, dv)) * cell))
        .collect()
}

#[track_caller]
fn assert_face(face: &Face, area: f64, centroid: [f64; 3]) {
    let samples = samples(face);
    let found: f64 = samples.iter().map(|sample| sample.1).sum();
    assert!((found / area - 1.0).abs() < 5e-3, "{}: area {found}, not {area}", face.name());
    let middle = [0, 1, 2].map(|k| samples.iter().map(|(at, weight)| at[k] * weight / found).sum::<f64>());
    let is_right = (0..3).all(|k| (middle[k] - centroid[k]).abs() < 5e-3 * area.sqrt());
    assert!(is_right, "{}: centroid {middle:?}, not {centroid:?}", face.name());
}

#[track_caller]
fn only_face(file: &CadFile) -> &Face {
    assert_eq!(file.skipped(), []);
    assert_eq!(file.model().faces().len(), 1);
    &file.model().faces()[0]
}
