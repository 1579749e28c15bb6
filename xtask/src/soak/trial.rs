//! One case: solved in both orders and once more with too little time, and judged.

use super::case::{Case, Task};
use super::draw::{self, Kind};
use super::oracle::Oracle;
use crate::random::Random;
use certisect::io::Problem;
use certisect::{Distance, Guarantee, Intersection, Reason};
use clap::ValueEnum;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// What is wrong with a result, from the worst on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    FalseClaim,
    Panic,
    /// It went on after the time limit.
    Hang,
    /// It stopped at the time limit.
    Slow,
    Unresolved,
    /// Honest, but not the planted topology.
    Short,
}

pub type Verdict<T = ()> = Result<T, (Fault, String)>;

#[derive(Clone, Copy)]
pub struct Patience {
    pub limit: Duration,
    /// How long after its limit a run may return.
    pub grace: Duration,
}

pub enum Answer {
    Intersection(Intersection),
    Distance(Option<Distance>),
}

/// A fault, and the problem file that shows it.
#[derive(Debug)]
pub struct Failure {
    pub fault: Fault,
    pub text: String,
    pub problem: String,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Trial {
    pub kind: Kind,
    pub seed: u64,
}

impl Trial {
    pub fn name(self) -> String {
        self.kind.to_possible_value().map_or(String::new(), |value| value.get_name().to_string())
    }

    pub fn case(self) -> Case {
        draw::case(self.kind, &mut Random::new(self.seed))
    }

    pub fn problem(self, case: &Case) -> String {
        case.json(&format!("cargo xtask soak --kind {} --seed {} --count 1", self.name(), self.seed))
    }

    /// The worst fault of all runs.
    pub fn run(self, patience: Patience) -> Result<(), Failure> {
        let case = self.case();
        let swapped = (case.task != Task::SelfIntersect).then(|| case.clone().swapped());
        let (mut faults, mut answers, mut took) = (Vec::new(), Vec::new(), Duration::ZERO);
        for case in [Some(&case), swapped.as_ref()].into_iter().flatten() {
            let verdict = self.solve(case, patience).and_then(|(answer, time)| {
                let verdict = self.judge(case, &answer);
                took = time;
                answers.push(answer);
                verdict
            });
            faults.extend(verdict.err().map(|fault| (fault, case)));
        }
        if let [first, second] = &answers[..] {
            faults.extend(contradiction(first, second).map(|text| ((Fault::FalseClaim, text), &case)));
        }
        if faults.iter().all(|((fault, _), _)| *fault > Fault::Hang) {
            let limit = took.mul_f64(Random::new(!self.seed).between(0.0, 1.0));
            let stopped = self.solve(&case, Patience { limit, ..patience }).and_then(|run| self.refute(&case, &run.0));
            faults.extend(
                stopped.err().map(|(fault, text)| ((fault, format!("stopped after {limit:?}: {text}")), &case)),
            );
        }
        let worst = faults.into_iter().min_by_key(|((fault, _), _)| *fault);
        worst.map_or(Ok(()), |((fault, text), case)| Err(Failure { fault, text, problem: self.problem(case) }))
    }

    /// Runs the problem from its JSON, so that a printed failure is the very same problem.
    pub fn solve(self, case: &Case, Patience { limit, grace }: Patience) -> Verdict<(Answer, Duration)> {
        let problem = Problem::from_json(&self.problem(case)).expect("generated problems are valid");
        let (a, b, options) = (problem.a(), problem.b().unwrap_or_default(), problem.options().time_limit(limit));
        let solve = || match case.task {
            Task::Intersect => certisect::intersect(a, b, &options).map(Answer::Intersection),
            Task::SelfIntersect => certisect::self_intersect(a, &options).map(Answer::Intersection),
            Task::Distance => certisect::distance(a, b, &options).map(Answer::Distance),
        };
        let start = Instant::now();
        let answer =
            catch_unwind(AssertUnwindSafe(solve)).map_err(|_| (Fault::Panic, "the solver panicked".to_string()))?;
        match start.elapsed() {
            took if took > limit + grace => {
                Err((Fault::Hang, format!("it went on for {:?} after the limit", took - limit)))
            }
            took => Ok((answer.expect("generated options are valid"), took)),
        }
    }

    fn refute(self, case: &Case, answer: &Answer) -> Verdict {
        let (oracle, random) = (Oracle::new(case), &mut Random::new(!self.seed));
        let finding = match answer {
            Answer::Intersection(result) => oracle.refute(result, random),
            Answer::Distance(found) => found.iter().try_for_each(|found| oracle.refute_distance(found, random)),
        };
        finding.map_err(|claim| (Fault::FalseClaim, claim))
    }

    pub fn judge(self, case: &Case, answer: &Answer) -> Verdict {
        self.refute(case, answer)?;
        let reasons: Vec<Reason> = match answer {
            Answer::Intersection(result) => result.unresolved().iter().map(|region| region.reason()).collect(),
            Answer::Distance(Some(found)) => found.unresolved().into_iter().collect(),
            Answer::Distance(None) if Oracle::new(case).has_points(&mut Random::new(self.seed)) => {
                return Err((Fault::Unresolved, "no distance was found".to_string()));
            }
            Answer::Distance(None) => Vec::new(),
        };
        if let Some(reason) = reasons.first() {
            let fault = if reasons.contains(&Reason::TimeLimit) { Fault::Slow } else { Fault::Unresolved };
            return Err((fault, format!("{} regions, the first for {reason}", reasons.len())));
        }
        match (answer, case.counts) {
            (Answer::Intersection(result), Some(planted))
                if planted != counts(result) || !result.overlaps().is_empty() =>
            {
                let text =
                    format!("open curves, closed curves and points are {:?}, planted {planted:?}", counts(result));
                Err((if is_proved(result) { Fault::FalseClaim } else { Fault::Short }, text))
            }
            _ => Ok(()),
        }
    }

    /// Whether the fault fails the run. Only input that may be degenerate may be left unresolved, and only
    /// shapes of any kind, such as the offset of a cusp, may take their whole time.
    pub fn fails(self, fault: Fault) -> bool {
        let generic = matches!(self.kind, Kind::Generic | Kind::Scaled | Kind::CurveSurface | Kind::CurveCurve);
        fault < Fault::Slow || (fault == Fault::Slow && self.kind < Kind::AnySurfaces) || generic
    }
}

fn counts(result: &Intersection) -> super::case::Counts {
    let closed = result.curves().iter().filter(|curve| curve.is_closed()).count();
    [result.curves().len() - closed, closed, result.points().len()]
}

fn is_proved(result: &Intersection) -> bool {
    let curves = result.curves().iter().map(|curve| curve.guarantee());
    let mut guarantees = curves.chain(result.points().iter().map(|point| point.guarantee()));
    result.is_complete() && result.overlaps().is_empty() && guarantees.all(|guarantee| guarantee == Guarantee::Proved)
}

/// What the answers for the two orders cannot both be right about.
fn contradiction(first: &Answer, second: &Answer) -> Option<String> {
    match (first, second) {
        (Answer::Intersection(a), Answer::Intersection(b))
            if is_proved(a) && is_proved(b) && counts(a) != counts(b) =>
        {
            Some(format!("one order proves the counts {:?}, the other {:?}", counts(a), counts(b)))
        }
        (Answer::Distance(Some(a)), Answer::Distance(Some(b)))
            if a.lower().max(b.lower()) > a.upper().min(b.upper()) =>
        {
            Some("the two orders enclose different distances".to_string())
        }
        _ => None,
    }
}
