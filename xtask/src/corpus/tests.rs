use super::*;
use certisect::Guarantee;
use serde_json::json;

fn assert_none_fails(groups: &[&'static str], adjust: impl Fn(Options) -> Options) {
    let cases = case::cases(groups, &[]).unwrap();
    assert!(groups.iter().all(|group| cases.iter().any(|case| case.group == *group)), "a group is empty");
    let verdicts = cases.iter().map(|case| (case, judge(case, &adjust(case.problem.options())).unwrap()));
    let failures = verdicts.filter(|(case, verdict)| fails(case, verdict));
    let failures: Vec<_> = failures.map(|(case, verdict)| format!("{}: {verdict:?}", case.name)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn named(name: &str) -> Case {
    case::cases(&[&MET[..], &UNMET].concat(), &[name.to_string()]).unwrap().swap_remove(0)
}

fn solved(name: &str) -> (Case, Intersection) {
    let case = named(name);
    let result = intersect(&case, &case.problem.options()).unwrap();
    (case, result)
}

#[test]
fn the_met_groups_have_their_known_answers() {
    assert_none_fails(&MET, |options| options);
}

/// A result must be honest wherever it is stopped, so the limit decides no outcome.
#[test]
fn the_unmet_groups_make_no_false_claim() {
    assert_none_fails(&UNMET, |options| options.time_limit(Duration::from_millis(250)));
}

#[test]
fn every_folder_is_judged() {
    for folder in crate::workspace::root().join("examples/corpus").read_dir().unwrap() {
        let name = folder.unwrap().file_name();
        assert!(MET.iter().chain(&UNMET).chain(&["solve"]).any(|group| name == *group), "{name:?} is in no list");
    }
}

#[test]
fn a_wrong_result_is_noticed() {
    let (mut case, result) = solved("mixed/elementary-pipes");
    assert_eq!(judge_intersection(&case, &result), Verdict::Right);
    case.expect.counts.closed += 1;
    assert!(matches!(judge_intersection(&case, &result), Verdict::Short(_)));
    assert!(matches!(judge_intersection(&case, &solved("transversal/near-miss").1), Verdict::False(_)));
    case.json["b"]["origin"] = json!([0.0, 0.0, 3.0 * case.tolerance()]);
    assert!(matches!(judge_intersection(&case, &result), Verdict::False(_)));
}

#[test]
fn the_distance_to_an_unbounded_plane_is_found() {
    let case = named("faults/distance-point-to-plane");
    assert_eq!(judge(&case, &case.problem.options()).unwrap(), Verdict::Right);
}

#[test]
fn no_proved_curve_ends_where_a_contact_goes_on() {
    let (case, result) = solved("faults/stump-stays-proved");
    assert_eq!(judge_intersection(&case, &result), Verdict::Right);
    let proved = result.curves().iter().filter(|curve| curve.guarantee() == Guarantee::Proved);
    for curve in proved.flat_map(|curve| curve.segments()).map(|segment| segment.curve()) {
        assert!(curve.domain().map(|t| curve.point_at(t)).iter().all(|[x, y, _]| (x - 0.5).abs() + y.abs() > 1e-4));
    }
}

#[test]
fn a_tangent_line_near_an_edge_keeps_its_parameters() {
    let (case, result) = solved("faults/tangent-line-at-an-edge");
    assert_eq!((judge_intersection(&case, &result), result.curves().len()), (Verdict::Right, 1));
    for segment in result.curves()[0].segments() {
        assert!(segment.on_a().unwrap().control_points().iter().all(|[angle, ..]| angle.abs() < 1e-3));
    }
}
