use certisect_exact::{Polynomial, assert_within, exact, rounded};
use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};

use crate::gap::band::{BandOutcome, band_link};
use crate::guess::newton::Pivot;
use crate::limits::Limits;
use crate::proof::band::BandProof;
use crate::proof::link::{Link, Proof};
use crate::proof::node::{Mark, Node, Origin};
use crate::proof::strand::Strand;
use crate::proof::strand::tests::{coordinate, line};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::tests::scene::{Scene, Shape};

/// The solution of a [`Scene::graph`] near `(u, v)`.
fn node(scene: &Scene, u: f64, v: f64) -> Node {
    let x = rounded(&scene.solution([u, v, u / 1.7, v / 1.7].map(exact), 0));
    let jet = scene.system().jet(x, false);
    let tangent = jet.unit(Pivot::wedge(&jet.columns));
    Node(Mark { x, tangent: tangent * tangent[0].signum(), error: V4::splat(1e-16) })
}

/// With a coarse `rounding`, truncation is the whole error.
fn band(scene: &Scene, from: &Node, rounding: f64) -> Link {
    let limits = Limits {
        tolerance: 1e-2,
        arc_tolerance: 1e-2,
        gap: 1e-15,
        rounding,
        resolution: 1e-9,
        point_like: 1e-4,
        blur: 1e-6,
    };
    match band_link(&scene.system(), &limits, &Origin::Node(*from), [1e-5, 0.3], &mut Workspace::default()) {
        BandOutcome::Link(link, _) => *link,
        _ => panic!("no band"),
    }
}

fn proof(link: &Link) -> &BandProof {
    let Proof::Band(proof) = &link.proof else { panic!("not a band") };
    proof
}

#[test]
fn a_band_holds_the_arc_its_slopes_and_its_last_node() {
    for (angle, rounding) in [(1e-3, 1e-14), (1e-8, 1e-14), (1e-2, 1e-7)] {
        let scene = Scene::graph(|u, v| angle * (v - 0.3 * u * u - 0.4 * v * v - 0.3 * u * v));
        let link = band(&scene, &node(&scene, 0.1, 0.0), rounding);
        let (band, lead) = (proof(&link), link.lead);
        let strand = &band.strand;
        let miss = |t: f64| {
            let x =
                [0, 1, 2, 3].map(|k| exact(strand.centre[k]) + Polynomial::of(&strand.offsets[k]).on_axis(&exact(t)));
            let truth = scene.solution(x.clone(), lead);
            [0, 1, 2, 3].map(|k| &truth[k] - &x[k])
        };
        for end in [-0.875, 0.875] {
            let (outer, inner) = (miss(end), miss(end * 0.875));
            for k in 0..4 {
                assert_within(outer[k].clone(), strand.error[k]);
                assert_within((&outer[k] - &inner[k]) / exact(end * 0.125), band.slope_error()[k]);
            }
        }
        let truth = scene.solution(link.to.x.0.map(exact), lead);
        (0..4).for_each(|k| assert_within(&truth[k] - exact(link.to.x[k]), link.to.error[k]));
        // The steepest function of norm one in the core is the tenth power.
        assert_within(exact(strand.error[1]) * exact(10.0) * exact(0.9).pow(9), band.slope_error()[1]);
    }
}

#[test]
fn a_band_does_not_hold_a_neighbouring_arc() {
    for apart in [1e-2, 1e-3] {
        let scene = Scene::graph(|u, v| 0.1 * (v - 0.2 * u) * (v - 0.2 * u - apart));
        let link = band(&scene, &node(&scene, 0.0, 0.0), 1e-14);
        let u = 0.5 * link.to.x[0];
        let [own, other] = [0.0, apart].map(|offset| node(&scene, u, 0.2 * u + offset));
        assert!(link.holds(&own) && link.touches(&own));
        assert!(link.claim.contains(other.enclosure()) && !link.holds(&other) && !link.touches(&other));
        // A point of the band whose solution may be the other arc's.
        assert!(!link.holds(&Node(Mark { error: V4::unit(1) * apart, ..*own })));
    }
}

#[test]
fn a_band_must_hold_its_start() {
    let scene = Scene::graph(|u, v| 0.1 * (v - 0.2 * u) * (v - 0.2 * u - 1e-3));
    let from = Node(Mark { error: V4::unit(1) * 1e-3, ..*node(&scene, 0.0, 0.0) });
    let limits = Limits::new(&Scene::settings(1e-6), 2.0);
    let outcome = band_link(&scene.system(), &limits, &Origin::Node(from), [1e-5, 0.3], &mut Workspace::default());
    assert!(!matches!(outcome, BandOutcome::Link(..)));
}

#[test]
fn beads_cover_a_strand_even_if_none_are_asked_for() {
    let scene = Scene::graph(|u, v| 1e-3 * (v - 0.2 * u));
    let (system, link) = (scene.system(), band(&scene, &node(&scene, 0.0, 0.0), 1e-14));
    let (strand, mut findings) = (&proof(&link).strand, crate::findings::Findings::default());
    findings.add_beads(&system, strand, [-0.5, 0.5], (0, system.piece_box(strand.piece)), &mut Workspace::default());
    for t in [-0.5, 0.0, 0.5] {
        let position = system.jet(strand.point(t), false).position;
        assert!(findings.specks.iter().any(|speck| (speck.position - position).length() <= speck.radius.get()));
    }
}

/// A band about any strand, with no other solution within 0.01.
fn planted(strand: Strand) -> BandProof {
    BandProof {
        region: Region { centre: strand.centre, radius: V4::ONE },
        across: strand.lead ^ 1,
        clearance: 0.01,
        strand,
    }
}

/// The link over `|t| <= 0.75` of such a band.
pub(crate) fn link_along(strand: Strand) -> Link {
    let [from, to] = [-0.75, 0.75].map(|t| Node(Mark::guess(strand.point(t), strand.derivative(t).normalised())));
    let (lead, claim) = (strand.lead, Aabb::around(strand.centre, V4::ONE));
    Link { from, to, lead, claim, slack: V4::ZERO, proof: Proof::Band(Box::new(planted(strand))) }
}

#[test]
fn a_node_is_held_only_if_no_error_can_carry_it_past_the_clearance() {
    for (k, share) in [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)] {
        // The arc rises by four for a unit of its lead, so each error is worth 0.004 across it.
        let error = V4::unit(k) * [0.001, 0.004][k];
        let band = planted(line(V4::ZERO, V4([0.25, 1.0, 0.0, 0.0]), error * share));
        for v in [0.0059, 0.0061] {
            let node = Node(Mark { x: V4::unit(1) * v, tangent: V4::ZERO, error: error * (1.0 - share) });
            assert_eq!(band.holds(&node), exact(v) + exact(error[1]) + exact(4.0) * exact(error[0]) < exact(0.01));
        }
    }
}

#[test]
fn the_slope_at_a_node_is_that_of_every_arc_at_every_solution() {
    for (own, nodes) in [(1e-3, 0.0), (0.0, 1e-3)] {
        // The arc is (t, t¹⁵ + own · t¹⁰), and the solution is at the node's rim.
        let mut strand = line(V4::ZERO, V4::unit(0), V4::unit(1) * own);
        strand.offsets[1].set(15, 0, 1.0);
        let node = Node(Mark { x: strand.point(0.875), tangent: V4::ZERO, error: V4::unit(0) * nodes });
        let ((slope, spread), t) = (planted(strand).slope_at(&node), exact(0.875) + exact(nodes));
        assert_within(exact(15.0) * t.pow(14) + exact(10.0) * exact(own) * t.pow(9) - exact(slope[1]), spread[1]);
    }
}

#[test]
fn a_link_along_a_band_stops_short_of_a_knot_and_holds_both_ends() {
    // The strand is led by v, and runs into the knot line u = 0.4. The far values of s round coarsely.
    let scene = Scene(Shape::tube(0.5, 0.0), Shape::level(0.5));
    for (own, nodes) in [(1e-3, 0.0), (0.0, 1e-3)] {
        let strand = line(V4([0.3, 0.5, 1e6, 0.0]), V4([0.2, 0.25, 0.3, 0.0]), V4::unit(0) * own);
        let strand = Strand { lead: 1, ..strand };
        let from = Origin::Node(Node(Mark { x: strand.centre, tangent: V4::unit(1), error: V4::unit(1) * nodes }));
        let link =
            Link::along_band(&scene.system(), planted(strand.clone()), &from, [0.0, 0.9], V4::ZERO).ok().unwrap();
        let (start, end) = (-4.0 * nodes, strand.parameter(link.to.x));
        let u = coordinate(&strand, 0, end) + exact(own);
        assert!(u < exact(0.4) && end > 0.4);
        assert_within(u - exact(link.to.x[0]), link.to.error[0] + 1e-15);
        assert_within(coordinate(&strand, 2, end) - exact(link.to.x[2]), link.to.error[2] + 1e-15);
        assert_within(coordinate(&strand, 0, start) - exact(own) - exact(from.x[0]), proof(&link).strand.error[0]);
    }
}
