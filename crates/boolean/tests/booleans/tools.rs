//! Poses, seeded numbers and comparisons.

use certisect_boolean::{Outcome, common, cuboid, difference, union};
use certisect_geometry::{Frame, Options};
use certisect_solid::Solid;

pub const X: [f64; 3] = [1.0, 0.0, 0.0];
pub const Y: [f64; 3] = [0.0, 1.0, 0.0];
pub const Z: [f64; 3] = [0.0, 0.0, 1.0];

pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % count
    }
}

pub fn along(origin: [f64; 3], axis: [f64; 3]) -> Frame {
    Frame::new(origin, axis).unwrap()
}

pub fn at(origin: [f64; 3]) -> Frame {
    Frame::with_x_axis(origin, Z, X).unwrap()
}

/// The model's own frame, and one in which no number is round.
pub fn poses() -> [Frame; 2] {
    [Frame::default(), Frame::with_x_axis([31.7, -12.9, 8.3], [0.3, -0.8, 0.5], [0.9, 0.4, 0.1]).unwrap()]
}

pub fn brick(ranges: [[f64; 2]; 3]) -> Solid {
    cuboid(at(ranges.map(|range| range[0])), ranges.map(|[low, high]| high - low)).unwrap()
}

pub fn volume(solids: impl AsRef<[Solid]>) -> f64 {
    solids.as_ref().iter().map(|solid| solid.measures().volume().mid()).sum()
}

/// How many faces each solid has, in increasing order.
pub fn faces(solids: impl AsRef<[Solid]>) -> Vec<usize> {
    let mut counts: Vec<usize> = solids.as_ref().iter().map(|solid| solid.faces().len()).collect();
    counts.sort_unstable();
    counts
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() <= 2e-5 * wanted.abs().max(1.0), "{found}, not {wanted}");
}

/// The union, the difference and the common part.
pub fn all_three(a: &Solid, b: &Solid) -> [Outcome; 3] {
    let options = Options::new();
    [union(a, b, &options), difference(a, b, &options), common(a, b, &options)].map(Result::unwrap)
}
