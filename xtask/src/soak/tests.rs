use super::case::{Answer, Case};
use super::oracle::Oracle;
use super::trial::Verdict;
use super::*;
use certisect::Intersection;
use certisect_geometry::parts::Claim;
use certisect_interval::counted::Bound;

/// Generous, because tests do not measure speed.
const PATIENCE: Patience = Patience { limit: Duration::from_secs(120), grace: Duration::from_secs(120) };

/// Shapes of any kind may run out of time without failing, so they need not be waited for.
fn patience(kind: Kind) -> Patience {
    if kind < Kind::AnySurfaces { PATIENCE } else { Patience { limit: Duration::from_millis(300), ..PATIENCE } }
}

fn intersection(trial: Trial, case: &Case) -> Intersection {
    let Ok((Answer::Intersection(result), _)) = trial.solve(case, PATIENCE) else { panic!("no intersection") };
    result
}

fn judge(trial: Trial, result: Intersection) -> Verdict {
    trial.judge(&Oracle::new(&trial.case()), &Answer::Intersection(result))
}

#[test]
fn a_short_run_has_no_failure() {
    let (splines, mixed) = Kind::value_variants().split_at(Kind::AnySurfaces as usize);
    let (splines, mixed) = ((0..40).zip(splines.iter().cycle()), (0..70).zip(mixed.iter().cycle()));
    for (seed, &kind) in splines.chain(mixed) {
        let trial = Trial { kind, seed };
        if let Err(Failure { fault, text, problem }) = trial.run(&[Method::Subdivision], patience(kind)) {
            assert!(!trial.fails(fault), "{fault:?}: {text}\n{problem}");
        }
    }
}

#[test]
fn the_three_methods_agree_but_two_different_loops_do_not() {
    for trial in [Kind::Generic, Kind::Loop].map(|kind| Trial { kind, seed: 1 }) {
        let outcome = trial.run(&[Method::Subdivision, Method::Ode], PATIENCE);
        assert!(outcome.is_ok(), "{outcome:?}");
    }
    let found = |seed| {
        let trial = Trial { kind: Kind::Loop, seed };
        Answer::Intersection(intersection(trial, &trial.case()))
    };
    // Each is one proved loop, so only their places differ.
    assert!(agreement::contradiction(&found(1), &found(2), 0.0).is_some_and(|text| text.contains("has nothing")));
}

fn assert_passed(trials: &[(Kind, u64)]) {
    for &(kind, seed) in trials {
        let outcome = Trial { kind, seed }.run(&[], PATIENCE);
        assert!(outcome.is_ok(), "{kind:?} {seed}: {outcome:?}");
    }
}

/// In each, a thin loop turns back at a crease, and its start lies beside a band on the other side of that.
#[test]
fn a_band_does_not_close_a_loop_across_a_crease() {
    assert_passed(&[(Kind::Generic, 60_517), (Kind::Generic, 81_597), (Kind::Scaled, 7668), (Kind::Scaled, 37_208)]);
}

/// In each, the one link that crosses a sharp crease is shorter than a snap.
#[test]
fn a_curve_stays_proved_across_a_sharp_crease() {
    let trials = [(Kind::Generic, 3_012_925), (Kind::Generic, 3_012_650), (Kind::Repeated, 3_021_254)];
    assert_passed(&trials);
    for trial in trials.map(|(kind, seed)| Trial { kind, seed }) {
        for case in [trial.case(), trial.case().swapped()] {
            assert!(agreement::is_proved(&intersection(trial, &case)), "seed {}", trial.seed);
        }
    }
}

/// Its last link crosses the edge too slowly for an exact end.
#[test]
fn a_curve_stops_at_the_edge_of_its_surface() {
    assert_passed(&[(Kind::Repeated, 282_599)]);
}

#[test]
fn a_tangential_curve_that_rounding_makes_broad_is_resolved() {
    assert_passed(&[(Kind::Tangent, 12_463)]);
}

#[test]
fn the_oracle_is_not_misled_by_corners_hairpins_or_near_misses() {
    assert_passed(&[
        (Kind::Generic, 18_257),
        (Kind::Repeated, 60_189),
        (Kind::Touch, 25_902),
        (Kind::AnySurfaces, 707),
    ]);
}

/// Edges at rounded multiples of π: the first two miss the other shape by more than the gap, and the others by less.
#[test]
fn a_miss_at_a_rounded_edge_is_judged_by_the_gap() {
    let surfaces = [10_097_007, 10_052_712, 10_086_107].map(|seed| (Kind::AnyCurveSurface, seed));
    assert_passed(&[&[(Kind::AnyPoint, 10_051_499)], &surfaces[..]].concat());
}

#[test]
fn the_oracle_refutes_a_bound_that_is_too_small_and_a_lost_curve() {
    let mut tried = 0;
    for trial in (0..10).map(|seed| Trial { kind: Kind::Generic, seed }) {
        let result = intersection(trial, &trial.case());
        let Some(long) = result.curves().iter().position(|curve| curve.length() > 0.5) else { continue };
        let (mut boastful, mut lossy) = (result.clone(), result);
        let claim = &mut boastful.parts_mut().curves[long].parts_mut().claim;
        let boast = claim.error_bound() * 1e-3;
        #[expect(clippy::disallowed_methods, reason = "a false claim for the oracle to refute")]
        let proved = Claim::proved(boast, 1.0).unwrap();
        *claim = claim.gap().map_or(proved, |gap| Claim::contact(boast, gap));
        lossy.parts_mut().curves.remove(long);
        for doctored in [boastful, lossy] {
            assert!(matches!(judge(trial, doctored), Err((Fault::FalseClaim, _))), "seed {}", trial.seed);
        }
        tried += 1;
    }
    assert!(tried >= 5);
}

#[test]
fn the_oracle_refutes_an_empty_result_only_where_the_shapes_meet() {
    let refuted =
        |kind| (0..20).filter(|&seed| judge(Trial { kind, seed }, Intersection::empty(1e-6)).is_err()).count();
    assert_eq!([Kind::NearMiss, Kind::Loop, Kind::Touch].map(refuted), [0, 20, 20]);
    for kind in [Kind::Generic, Kind::Scaled, Kind::Repeated, Kind::CurveSurface, Kind::CurveCurve] {
        assert!(refuted(kind) >= 5, "{kind:?}");
    }
    for kind in
        [Kind::AnySurfaces, Kind::AnyCurveSurface, Kind::AnyCurves, Kind::AnyPoint, Kind::SelfCurve, Kind::SelfSurface]
    {
        assert!(refuted(kind) >= 2, "{kind:?}");
    }
}

/// The false claims that are found once `doctor` has changed the results that suit it.
fn refutations(kind: Kind, doctor: impl Fn(&mut Intersection) -> Option<()>) -> Vec<String> {
    let refutation = |trial: Trial| {
        let mut result = intersection(trial, &trial.case());
        doctor(&mut result)?;
        Some(
            judge(trial, result)
                .err()
                .filter(|error| error.0 == Fault::FalseClaim)
                .map_or(String::new(), |error| error.1),
        )
    };
    (0..40).filter_map(|seed| refutation(Trial { kind, seed })).take(3).collect()
}

#[track_caller]
fn assert_refuted(found: Vec<String>, words: &str) {
    assert!(found.len() == 3 && found.iter().all(|text| text.contains(words)), "{found:?}");
}

#[test]
fn the_oracle_refutes_a_repeated_arc_and_a_stump() {
    let long = |result: &Intersection| {
        result
            .curves()
            .iter()
            .position(|curve| curve.guarantee() == certisect::Guarantee::Proved && curve.length() > 0.5)
    };
    let repeat = |result: &mut Intersection| {
        let curve = result.curves()[long(result)?].clone();
        result.parts_mut().curves.push(curve);
        Some(())
    };
    assert_refuted(refutations(Kind::Generic, repeat), "two proved curves");
    let open = |result: &mut Intersection| {
        let curve = result.parts_mut().curves.iter_mut().map(|curve| curve.parts_mut()).find(|curve| curve.closed)?;
        curve.closed = false;
        Some(())
    };
    assert_refuted(refutations(Kind::Loop, open), "inside both shapes");
}

#[test]
fn the_oracle_refutes_a_gap_that_is_no_distance() {
    // A contact of two sheets that touch, claimed for two that miss each other.
    let trial = Trial { kind: Kind::Touch, seed: 0 };
    let (mut case, mut result) = (trial.case(), intersection(trial, &trial.case()));
    let lift = 1e-5 * case.size;
    let claim = &mut result.parts_mut().points[0].parts_mut().claim;
    *claim = claim.weakened(Bound::ZERO.at_least(2.0 * lift), 0.0);
    (case.counts, case.planted) = (None, Vec::new());
    let verdicts = [-lift, lift].map(|by| {
        let shapes = [case.shapes[0].clone(), case.shapes[1].clone().offset(by)];
        trial.judge(&Oracle::new(&Case { shapes, ..case.clone() }), &Answer::Intersection(result.clone()))
    });
    assert!(
        verdicts.iter().any(|verdict| verdict.as_ref().is_err_and(|error| error.1.contains("apart near"))),
        "{verdicts:?}"
    );
}

#[test]
fn the_oracle_refutes_the_distance_of_another_case() {
    let trials = (0..12).map(|seed| Trial { kind: Kind::Distance, seed });
    let answers: Vec<_> =
        trials.map(|trial| (trial, trial.solve(&trial.case(), patience(trial.kind)).unwrap().0)).collect();
    for pair in answers.windows(2).filter(|pair| matches!(pair[1].1, Answer::Distance(Some(_)))) {
        assert!(matches!(pair[0].0.judge(&Oracle::new(&pair[0].0.case()), &pair[1].1), Err((Fault::FalseClaim, _))));
    }
}
