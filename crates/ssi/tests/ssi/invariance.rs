//! The answer depends on the point sets alone.

use certisect_geometry::{Intersection, NurbsSurface};

use crate::outcome::*;
use crate::shapes::*;

fn sorted_lengths(result: &Intersection, scale: f64) -> Vec<f64> {
    let mut lengths: Vec<f64> = result.curves().iter().map(|curve| curve.length() / scale).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

fn expect_invariant(a: &NurbsSurface, b: &NurbsSurface, seed: u64) -> Intersection {
    let original = meet(a, b);
    assert!(original.is_complete() && !original.is_empty(), "seed {seed}");
    let (turn, shift) = (rotation(seed), 10.0 * Random(seed).signed());
    let moved = |surface| mapped(surface, |point| turn(point).map(|x| x + shift));
    let scaled = |surface, scale: f64| mapped(surface, |point| point.map(|x| x * scale));
    let variants = [
        ("swapped", b.clone(), a.clone(), 1.0),
        ("reversed", reversed(a), b.clone(), 1.0),
        ("transposed", transposed(a), reversed(&transposed(b)), 1.0),
        ("moved", moved(a), moved(b), 1.0),
        ("shrunk", scaled(a, 1e-7), scaled(b, 1e-7), 1e-7),
        ("grown", scaled(a, 3e6), scaled(b, 3e6), 3e6),
    ];
    for (name, a, b, scale) in variants {
        let result = meet_with(&a, &b, &options().tolerance(TOLERANCE * scale));
        assert_eq!(counts(&result), counts(&original), "{name}, seed {seed}");
        for (ours, theirs) in sorted_lengths(&result, scale).into_iter().zip(sorted_lengths(&original, 1.0)) {
            assert!((ours - theirs).abs() < 1e-4, "{name}, seed {seed}: {ours} is not {theirs}");
        }
    }
    original
}

#[test]
fn random_terrains() {
    for seed in 0..8 {
        let tilted = mapped(&terrain(5, 100 + seed), |[x, y, z]| [0.9 * x + 0.2 * y, 0.9 * y - 0.2 * x, z + 0.2 * x]);
        assert!(is_proved(&expect_invariant(&terrain(6, seed), &tilted, seed)), "seed {seed}");
    }
}

#[test]
fn closed_surfaces() {
    for seed in 0..3 {
        let beside = mapped(&mapped(&ball(), rotation(seed)), |[x, y, z]| [x + 1.1, y + 0.2, z + 0.3]);
        assert_eq!(counts(&expect_invariant(&torus(), &beside, seed)).open, 0);
    }
}

#[test]
fn contacts() {
    assert_eq!(counts(&expect_invariant(&graph(&[(1.0, 2, 0), (-0.5, 0, 2)]), &floor(0.0), 1)), star(4));
    assert_eq!(counts(&expect_invariant(&ball(), &floor(-1.0), 2)), TOUCH);
    assert_eq!(counts(&expect_invariant(&pipe(0.4), &floor(-1.0), 3)), ARC);
}
