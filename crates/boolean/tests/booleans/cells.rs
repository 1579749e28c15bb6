//! Boxes on a grid, against a count of unit cubes.

use std::array::from_fn;
use std::collections::BTreeSet;

use certisect_boolean::{common, difference, imprint, split, union};
use certisect_brep::Face;
use certisect_geometry::{Elementary, Options};
use certisect_solid::{Location, Solid};

use crate::tools::{Dice, assert_near, at, brick, faces, poses, volume};

type Cell = [i32; 3];

fn all_cells() -> impl Iterator<Item = Cell> {
    (0..64).map(|index| [index % 4, index / 4 % 4, index / 16])
}

/// The sides of cubes that have no neighbour.
fn area(cells: &BTreeSet<Cell>) -> usize {
    let beside =
        |cell: &Cell, side: usize| from_fn(|k| cell[k] + if k == side / 2 { 2 * (side as i32 % 2) - 1 } else { 0 });
    cells
        .iter()
        .flat_map(|cell| (0..6).map(move |side| beside(cell, side)))
        .filter(|other| !cells.contains(other))
        .count()
}

#[test]
fn chains_of_boxes_have_the_cubes_and_the_area_that_sets_have() {
    let (mut dice, options) = (Dice(1), Options::new());
    for pose in poses().iter().cycle().take(30) {
        let (mut solids, mut cells, mut bound) = (Vec::<Solid>::new(), BTreeSet::new(), 0.0);
        for step in 0..7 {
            let ranges: [[i32; 2]; 3] =
                from_fn(|_| dice.below(4) as i32).map(|low| [low, low + 1 + dice.below(4 - low as u64) as i32]);
            let tool = brick(ranges.map(|range| range.map(f64::from))).moved(pose).unwrap();
            let own =
                all_cells().filter(|cell| (0..3).all(|k| (ranges[k][0]..ranges[k][1]).contains(&cell[k]))).collect();
            let (outcome, set) = match if step < 3 { 0 } else { dice.below(8) } {
                0..4 => (union(&solids, tool, &options), &cells | &own),
                4..7 => (difference(&solids, tool, &options), &cells - &own),
                _ => (common(&solids, tool, &options), &cells & &own),
            };
            let outcome = outcome.unwrap();
            assert!(bound < outcome.error_bound() && outcome.error_bound() < 1e-3, "bounds add up");
            (solids, cells) = (outcome.solids().to_vec(), set);
            bound = if solids.is_empty() { 0.0 } else { outcome.error_bound() };
        }
        assert_near(volume(&solids), cells.len() as f64);
        assert_near(solids.iter().map(|solid| solid.measures().area().mid()).sum(), area(&cells) as f64);
        for cell in all_cells() {
            let centre = pose.to_model(cell.map(|low| f64::from(low) + 0.5));
            let holders = solids.iter().filter(|solid| solid.locate(centre, &options).unwrap() == Location::Inside);
            assert_eq!(holders.count(), usize::from(cells.contains(&cell)));
        }
    }
}

#[test]
fn each_void_goes_to_the_solid_round_it() {
    let (cube, options) = (|low: f64| brick([[low, 12.0 - low]; 3]), Options::new());
    let [outer, inner] = [0.0, 2.0].map(|low| difference(cube(low), cube(low + 1.0), &options).unwrap());
    let nested = union(outer, inner, &options).unwrap();
    let mut volumes: Vec<f64> = nested.solids().iter().map(volume).collect();
    volumes.sort_by(f64::total_cmp);
    assert!(nested.solids().iter().all(|solid| solid.shells().len() == 2));
    assert_near(volumes[0], 512.0 - 216.0);
    assert_near(volumes[1], 1728.0 - 1000.0);
}

#[test]
fn faces_within_the_gap_coincide_and_others_do_not() {
    let [low, high] = [[0.0, 1.0], [1.0001, 2.0]].map(|z| brick([[0.0, 1.0], [0.0, 1.0], z]));
    assert_eq!(union(&low, &high, &Options::new()).unwrap().solids().len(), 2);
    let joined = union(&low, &high, &Options::new().gap(2e-4)).unwrap();
    assert!(joined.solids().len() == 1 && joined.solids()[0].faces().len() == 6 && joined.error_bound() >= 1e-4);
}

#[test]
fn a_wall_thinner_than_the_tolerance_is_nothing_and_such_a_slot_is_material() {
    let (cube, coarse) = (brick([[0.0, 2.0]; 3]), Options::new().tolerance(0.01));
    let coat = difference(brick([[-0.001, 2.001]; 3]), &cube, &Options::new()).unwrap();
    let volumes = [union(&cube, &coat, &coarse), difference(&cube, &coat, &coarse), common(&cube, &coat, &coarse)];
    assert_eq!(volumes.map(|result| volume(result.unwrap()).round()), [8.0, 8.0, 0.0]);
    assert!(imprint(&coat, &coarse).unwrap().solids().is_empty());

    let slotted = difference(&cube, brick([[0.9995, 1.0005], [-1.0, 3.0], [1.0, 3.0]]), &Options::new()).unwrap();
    let halves = split(slotted, &[Face::new("", Elementary::plane(at([0.0, 0.0, 1.5])).into())], &coarse).unwrap();
    assert_eq!((faces(&halves), volume(&halves).round()), (vec![6, 6], 8.0));
}

#[test]
fn merged_faces_know_all_their_origins() {
    let (a, b) = (brick([[0.0, 2.0]; 3]), [brick([[5.0, 6.0]; 3]), brick([[1.0, 3.0], [0.0, 2.0], [0.0, 2.0]])]);
    let outcome = union(&a, &b, &Options::new()).unwrap();
    let (index, solid) = outcome.solids().iter().enumerate().find(|(_, solid)| volume(solid) > 2.0).unwrap();
    let mut counts = Vec::new();
    for (face, own) in solid.faces().enumerate() {
        let origins = outcome.origins(index, face).unwrap();
        for origin in origins {
            let given =
                [std::slice::from_ref(&a), &b][origin.operand()][origin.solid().unwrap()].faces().nth(origin.face());
            assert!(given.unwrap().bounds().unwrap().inflated(1e-9).intersection(own.bounds().unwrap()).is_some());
            assert_eq!(given.unwrap().name(), own.name());
        }
        counts.push(origins.len());
    }
    counts.sort_unstable();
    assert_eq!((counts, solid.edges().len(), solid.vertices().len()), (vec![1, 1, 2, 2, 2, 2], 12, 8));
    assert_eq!(outcome.origins(index, 6), None);
}
