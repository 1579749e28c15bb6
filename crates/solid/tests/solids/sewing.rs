use certisect_brep::{Body, Model};
use certisect_solid::{Assembly, Solid, SolidError};
use certisect_space::vector::{cross, dot, sub};

use crate::build::*;

#[test]
fn a_brick_has_its_edges_and_vertices_and_knows_its_outside() {
    let solid = Solid::new("brick", &brick([[0.0, 1.0], [0.0, 2.0], [0.0, 3.0]])).unwrap();
    assert_eq!((solid.edges().len(), solid.vertices().len(), solid.shells().len()), (12, 8, 1));
    assert!(solid.slit() < 1e-9 && solid.edges().iter().all(|edge| edge.faces()[0] != edge.faces()[1]));
    for (index, face) in solid.faces().enumerate() {
        let (point, [u, v]) = face.surface().derivatives_at([0.0; 2]).unwrap();
        assert_eq!(solid.is_reversed(index), Some(dot(cross(u, v), sub(point, [0.5, 1.0, 1.5])) < 0.0));
    }
}

#[test]
fn one_edge_is_sewn_to_several() {
    let split = [[0.0, 0.5], [0.5, 1.0]]
        .map(|[from, to]| polygon(&[vec![[from, 0.0, 1.0], [to, 0.0, 1.0], [to, 1.0, 1.0], [from, 1.0, 1.0]]]));
    let mut faces = brick([[0.0, 1.0]; 3]);
    faces.splice(1..2, split);
    let solid = Solid::new("", &faces).unwrap();
    assert_eq!((solid.edges().len(), solid.vertices().len()), (15, 10));
}

#[test]
fn a_shell_inside_another_is_a_void() {
    let solid = Solid::new("", &[ball([0.0; 3], 1.0), ball([0.0; 3], 2.0), ball([0.0; 3], 3.0)].concat()).unwrap();
    assert_eq!(
        solid.shells().iter().map(|shell| shell.is_void()).collect::<Vec<_>>(),
        [Some(false), Some(true), Some(false)]
    );
}

#[test]
fn a_part_that_does_not_close_stays_broken_among_the_solids_of_another() {
    let faces = brick([[0.0, 1.0]; 3]);
    let mut all = Assembly::from(Solid::new("brick", &faces).unwrap());
    all.place(&Assembly::new(&Model::new(faces[1..].to_vec())), "", &at([5.0; 3])).unwrap();
    assert_eq!(all.broken_shells().count(), 1);
}

#[test]
fn an_open_shell_is_refused_with_its_place() {
    let faces = brick([[0.0, 1.0]; 3]);
    let Err(SolidError::Open { name, place, .. }) = Solid::new("cup", &faces[1..]) else { panic!("the cup is closed") };
    assert_eq!((name.as_str(), place.position()[2].abs() < 1e-9), ("cup", true));
    assert!(matches!(Solid::new("", &[]), Err(SolidError::NoVolume(_))));
}

#[test]
fn loose_faces_make_a_solid_of_each_shell_that_closes() {
    let [first, second, third] = [0.0, 1.0, 5.0].map(|low| brick([[low, low + 1.0], [low, low + 1.0], [0.0, 1.0]]));
    let model = Model::new([&first[..], &second, &third[1..]].concat());
    let assembly = Assembly::new(&model);
    assert_eq!(assembly.solids().iter().map(|solid| solid.faces().len()).collect::<Vec<_>>(), [6, 6]);
    assert_eq!(assembly.broken_shells().map(|shell| shell.free_edges().count()).collect::<Vec<_>>(), [4]);

    let stated = Assembly::new(&model.with_bodies(vec![Body::solid("both", (0..12).chain([99, 0]).collect())]));
    assert_eq!((stated.solids()[0].name(), stated.open_shells().len(), stated.broken_shells().count()), ("both", 1, 0));
}

#[test]
fn a_void_that_touches_a_notch_along_an_edge_keeps_its_side() {
    let gone = [[0, 0, 3], [0, 1, 3], [1, 1, 2]];
    let cells: Vec<_> = (0..36).map(|k| [k % 3, k / 3 % 3, k / 9]).filter(|cell| !gone.contains(cell)).collect();
    let (faces, mut dice) = (cubes(&cells), Dice(3));
    for _ in 0..12 {
        let volume = posed(&faces, &dice.pose()).measures().volume();
        assert!(volume.contains(33.0) && volume.width() < 1e-3, "{volume:?}");
    }
}

#[test]
fn a_missing_narrow_face_is_a_hole() {
    let mut sheet = brick([[0.0, 1000.0], [0.0, 1000.0], [0.0, 0.8]]);
    let mut chamfered =
        prism(&[&[[0.0, 0.0], [1000.0, 0.0], [1000.0, 1000.0], [0.5, 1000.0], [0.0, 999.5]]], [0.0, 1000.0]);
    let mut needle = brick([[0.0, 0.5], [0.0, 0.5], [0.0, 1000.0]]);
    for (faces, missing) in [(&mut sheet, 2), (&mut chamfered, 5), (&mut needle, 0)] {
        assert!(Solid::new("", faces).is_ok());
        faces.remove(missing);
        assert!(matches!(Solid::new("", faces), Err(SolidError::Open { .. })), "{missing}");
    }
}

#[test]
fn loose_solids_that_touch_stay_apart() {
    let mut dice = Dice(7);
    let bricks = [[0.0, 1.0], [1.0, 2.0]].map(|x| brick([x, [0.0, 1.0], [0.0, 1.0]]));
    let rods = [[0.0, 1.0], [1.0, 2.0]].map(|z| tube([0.0, 1.0], z, false));
    let block = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0]].map(|cell| cubes(&[cell]));
    for solids in [&bricks[..], &rods, &block].iter().cycle().take(18) {
        let pose = dice.pose();
        let assembly =
            Assembly::new(&Model::new(solids.concat().iter().map(|face| face.moved(&pose).unwrap()).collect()));
        let counts: Vec<_> = assembly.solids().iter().map(|solid| solid.faces().len()).collect();
        assert_eq!((counts, assembly.open_shells().len()), (vec![solids[0].len(); solids.len()], 0));
    }
}
