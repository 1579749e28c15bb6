use certisect_exact::{Random, assert_within, exact, form};
use certisect_interval::counted::{V4, up};
use certisect_space::Region;

use crate::guess::newton::Pivot;
use crate::proof::boxed::{BoxProof, minor_sign};
use crate::proof::heading::Heading;
use crate::proof::node::{Mark, Node, Origin};
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::Scene;
use crate::trace::stride::Start;

/// A box about the solution near `guess` with room for the arc, and its lead.
fn roomy_box(system: &System, guess: V4, size: f64) -> (Region, usize) {
    let lead = system.jet(guess, false).pivot().lead;
    let (centre, _) = system.correct(None, guess, V4::unit(lead), 1e-15).unwrap();
    (Region { centre, radius: V4::from_fn(|k| if k == lead { size } else { 2.0 * size }) }, lead)
}

#[test]
fn a_proved_box_holds_the_arc_from_end_to_end_and_bounds_its_slopes() {
    let (mut random, mut work, mut proved) = (Random(1), Workspace::default(), [0; 2]);
    for (scene, guess) in Scene::crossings(&mut random) {
        let system = scene.system();
        for size in [0.0078125, 1e-6, 1e-13].repeat(6) {
            let (mut region, lead) = roomy_box(&system, guess, size);
            // In many of these the arc leaves through a side.
            region.centre += random.vector() * region.radius;
            let outcome = BoxProof::new(&system, region, lead, 0.0, &mut work).and_then(|(proof, _)| proof);
            proved[usize::from(outcome.is_some())] += 1;
            let Some(proof) = outcome else { continue };
            for end in [-1.0, 1.0] {
                let [outer, inner] = [end, 0.875 * end].map(|along| {
                    let mut x = region.centre.0.map(exact);
                    x[lead] += exact(size) * exact(along);
                    scene.solution(x, lead)
                });
                for k in 0..system.active {
                    assert_within(&outer[k] - exact(region.centre[k]), region.radius[k]);
                    let slope = (&outer[k] - &inner[k]) / (&outer[lead] - &inner[lead]);
                    assert_within(slope - exact(proof.slope[k]), proof.slope_spread[k]);
                }
            }
        }
    }
    assert!(proved.iter().all(|&count| count >= 10), "{proved:?}");
}

#[test]
fn points_and_nodes_are_within_their_distance_of_the_arc() {
    let (mut random, mut work) = (Random(2), Workspace::default());
    for (scene, guess) in Scene::crossings(&mut random) {
        let system = scene.system();
        for size in [0.0078125, 1e-9].repeat(4) {
            let (region, lead) = roomy_box(&system, guess, size);
            let proof = BoxProof::new(&system, region, lead, 0.0, &mut work).unwrap().0.unwrap();
            let x = region.centre + region.radius * V4::from_fn(|_| 0.9 * random.coordinate());
            let jet = system.jet(x, true);
            let (node, _) = proof.node(&system, x, 1.0).unwrap();
            for (x, error) in [(x, proof.distance(proof.precondition(&[jet.value], jet.noise))), (node.x, node.error)] {
                let truth = scene.solution(x.0.map(exact), lead);
                (0..4).for_each(|k| assert_within(&truth[k] - exact(x[k]), error[k]));
            }
            // A column of the Jacobian cancels in every row but its own.
            for term in jet.columns {
                let bound = proof.precondition(&[term], V4::ZERO);
                (0..4).for_each(|k| assert_within(form(&proof.rows, k, &term.xyz().map(exact)), up(bound[k])));
            }
            assert!(proof.node(&system, region.centre + V4::unit(lead) * (1.5 * size), 1.0).is_none());
        }
    }
}

#[test]
fn links_with_any_leads_agree_only_if_they_run_the_same_way() {
    let mut most = 0;
    for (scene, guess) in Scene::crossings(&mut Random(1)) {
        let (system, mut work) = (scene.system(), Workspace::default());
        let centre = roomy_box(&system, guess, 1e-4).0.centre;
        let jet = system.jet(centre, false);
        let tangent = jet.unit(Pivot::wedge(&jet.columns));
        let mut headings = Vec::new();
        for (lead, way) in (0..system.active).flat_map(|lead| [(lead, 1.0), (lead, -1.0)]) {
            let node = Origin::Guess(Mark::guess(centre, tangent * way));
            let start = Start { node: &node, metric: jet.metric, bend: V4::ZERO };
            let stride = start.stride(&system, (start.region(&system, 1e-4, lead), lead), 0.0, &mut work);
            headings.extend(stride.ok().map(|stride| (Heading::of(&stride.link, &stride.link.from), way)));
        }
        most = most.max(headings.len());
        for ((first, way), (second, other_way)) in headings.iter().flat_map(|a| headings.iter().map(move |b| (a, b))) {
            assert_eq!(first.agrees_with(second), way == other_way);
        }
    }
    assert!(most >= 4, "no arc was followed with two different leads");
}

#[test]
fn a_minor_that_rounding_could_have_made_has_no_sign() {
    // The third column is the rounded sum of the others.
    let (a, b) = (V4::spatial([0.1, 0.7, 0.3]), V4::spatial([0.9, 0.2, 0.6]));
    for (lift, sign) in [(0.0, 0.0), (1e-12, 1.0), (-1e-12, -1.0)] {
        let columns = [V4::ZERO, a, b, a + b + a.cross(b) * lift];
        assert_eq!(minor_sign(&columns, Pivot::wedge(&columns), 0), sign);
    }
}

#[test]
fn a_link_must_hold_the_whole_enclosure_of_its_start() {
    let (scene, guess) = Scene::crossings(&mut Random(3)).remove(2);
    let (system, mut work) = (scene.system(), Workspace::default());
    let (region, lead) = roomy_box(&system, guess, 1e-3);
    for (error, holds) in [(1e-4, true), (1.1e-3, false)] {
        let node = Origin::Node(Node(Mark { x: region.centre, tangent: V4::unit(lead), error: V4::splat(error) }));
        let start = Start { node: &node, metric: system.mask(), bend: V4::ZERO };
        assert_eq!(start.stride(&system, (region, lead), 0.0, &mut work).is_ok(), holds);
    }
}
