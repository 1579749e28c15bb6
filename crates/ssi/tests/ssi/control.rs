//! Threads, cancellation and the time limit.

use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use certisect_geometry::{Cancellation, Intersection, Options, Reason};

use crate::outcome::*;
use crate::shapes::*;

#[test]
fn output_is_identical_at_any_thread_count() {
    let cases = [
        (vec![terrain(14, 1)], terrain(14, 2)),
        (vec![torus()], floor(-0.25)),
        // Charts that find an overlap, a crowd of specks, and arcs that they must trace.
        (vec![cylinder()], mapped(&cylinder(), |[x, y, z]| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z + 1.0])),
        (vec![ball()], mapped(&cylinder(), |[x, y, z]| [0.5 + 0.5 * x, 0.5 * y, z])),
        (vec![torus()], floor(1e-11 - 0.25)),
        (cube(), mapped(&ball(), |point| point.map(|x| 1.6 * x))),
    ];
    for (a, b) in cases {
        let [one, three] = [1, 3].map(|count| meet_lists(&a, std::slice::from_ref(&b), &options().threads(count)));
        assert!(one.is_complete() && !one.is_empty());
        assert!(format!("{one:?}") == format!("{three:?}"));
    }
}

/// One pair that takes far longer than `MOMENT`.
fn long_job(options: Options) -> Intersection {
    meet_with(&terrain(48, 1), &terrain(48, 2), &options.threads(1))
}

const MOMENT: Duration = Duration::from_millis(5);

static WHOLE: LazyLock<Intersection> = LazyLock::new(|| long_job(options()));

/// What an interrupted run leaves out of the whole answer must lie in its unresolved boxes.
fn expect_covered(partial: &Intersection, reason: Reason) {
    assert!(!partial.is_complete() && partial.unresolved().iter().all(|item| item.reason() == reason));
    let found: Vec<Point> = partial.curves().iter().flat_map(samples).collect();
    for point in WHOLE.curves().iter().flat_map(samples).step_by(31) {
        let holds = |ranges: [[f64; 2]; 3]| {
            (0..3).all(|k| (ranges[k][0] - TOLERANCE..=ranges[k][1] + TOLERANCE).contains(&point[k]))
        };
        let is_boxed = partial.unresolved().iter().any(|item| holds(item.bounds().ranges()));
        assert!(is_boxed || found.iter().any(|&other| distance(point, other) < 0.05), "{point:?} is lost");
    }
}

#[test]
fn cancellation_takes_effect_inside_one_pair() {
    let switch = Cancellation::new();
    let options = options().cancellation(switch.clone());
    let job = thread::spawn(|| long_job(options));
    thread::sleep(MOMENT);
    switch.cancel();
    expect_covered(&job.join().unwrap(), Reason::Cancelled);
}

#[test]
fn the_time_limit_takes_effect_inside_one_pair() {
    for limit in [Duration::ZERO, MOMENT] {
        expect_covered(&long_job(options().time_limit(limit)), Reason::TimeLimit);
    }
}

#[test]
fn no_memory_leaves_everything_unresolved() {
    expect_covered(&long_job(options().memory_limit(0)), Reason::MemoryLimit);
}

#[test]
fn a_crowd_of_surfaces_is_not_compared_with_itself_for_ever() {
    use certisect_geometry::{Bounds, Elementary, Frame, Surface};
    let crowd = vec![Surface::from(Elementary::sphere(Frame::default(), 1.0).unwrap()); 100_000];
    let far = Elementary::sphere(Frame::new([5.0; 3], [0.0, 0.0, 1.0]).unwrap(), 1.0).unwrap();
    let settings = Options::new().resolve_within(Bounds::new([[-9.0, 9.0]; 3])).unwrap();
    assert!(certisect_ssi::intersect(&crowd, &[far.into()], &settings).is_empty());
    assert!(certisect_ssi::intersect(&[], &crowd, &settings).is_empty());
    assert_eq!(certisect_ssi::self_intersect(&crowd, &settings).unresolved()[0].reason(), Reason::WorkLimit);
}
