use certisect_exact::exact;
use certisect_interval::counted::V4;
use certisect_space::Region;

use crate::proof::boxed::BoxProof;
use crate::proof::chain::{Chain, Walk};
use crate::proof::link::{Link, Proof};
use crate::proof::node::{Mark, Node};
use crate::proof::system::System;
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::Scene;

/// A scene whose arc is v = u² / 4.
pub(crate) fn parabola() -> Scene {
    Scene::over_level(0.0, |u, v| v - 0.25 * u * u)
}

/// A node of [`parabola`] whose solution's u is uncertain by `error`.
pub(crate) fn node(u: f64, error: f64) -> Node {
    let both = |u: f64, v: f64| V4([u, v, u, v]);
    Node(Mark { x: both(u, 0.25 * u * u), tangent: both(1.0, 0.5 * u).normalised(), error: V4::splat(error) })
}

/// A link of [`parabola`] in the box `|u| <= 0.5`.
pub(crate) fn link(system: &System, from: Node, to: Node) -> Link {
    let region = Region { centre: V4::ZERO, radius: V4([0.5, 0.75, 0.75, 0.75]) };
    let proof = BoxProof::new(system, region, 0, 0.0, &mut Workspace::default()).unwrap().0.unwrap();
    Link { from, to, lead: 0, claim: region.inner(system.fuzz), slack: V4::ZERO, proof: Proof::Box(proof) }
}

#[test]
fn a_chain_closes_only_if_its_first_solution_is_surely_ahead() {
    let scene = parabola();
    let system = scene.system();
    for [own, homes] in [[1e-3, 0.0], [0.0, 1e-3]] {
        for u in [-0.1, 0.9e-3, 1.1e-3, 0.4995, 0.6] {
            let walk = Walk { home: node(u, homes), ..Walk::of(link(&system, node(0.0, own), node(0.25, 0.0))) };
            let is_on_link = exact(u) - exact(homes) > exact(own) && exact(u) + exact(homes) < exact(0.5);
            assert_eq!(walk.home(&system).is_some(), is_on_link, "{u}");
        }
    }
}

#[test]
fn a_link_must_go_on_from_the_last_node() {
    let scene = parabola();
    let (system, [a, b, c]) = (scene.system(), [0.0, 0.125, 0.25].map(|u| node(u, 0.0)));
    for (from, to, follows) in [(b, c, true), (a, c, false), (b.reversed(), a.reversed(), false)] {
        assert_eq!(Walk::of(link(&system, a, b)).push(&system, link(&system, from, to)), follows);
    }
}

#[test]
fn an_open_chain_claims_nothing_beyond_its_last_solutions() {
    let scene = parabola();
    let system = scene.system();
    let ahead = Walk::of(link(&system, node(-0.25, 1e-3), node(0.25, 1e-3)));
    let claim = Chain::new(&system, [ahead.backwards(), ahead], Default::default()).links[0].claim;
    for side in [-claim.lo[0], claim.hi[0]] {
        assert!(side > 0.24 && exact(side) <= exact(0.25) - exact(1e-3));
    }
}
