//! One case: solved in both orders, by the other methods, and once more with too little time, and judged.

use super::agreement::{contradiction, counts, is_proved};
use super::case::{Answer, Case, Task};
use super::draw::{self, Kind};
use super::oracle::Oracle;
use crate::random::Random;
use certisect::io::Problem;
use certisect::{Method, Reason};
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
    pub fn run(self, rivals: &[Method], patience: Patience) -> Result<(), Failure> {
        let case = self.case();
        let swapped = (case.task != Task::SelfIntersect).then(|| case.clone().swapped());
        let (mut faults, mut answers, mut took) = (Vec::new(), Vec::new(), Duration::ZERO);
        let (oracle, swapped_oracle) = (Oracle::new(&case), swapped.as_ref().map(Oracle::new));
        for oracle in [Some(&oracle), swapped_oracle.as_ref()].into_iter().flatten() {
            let verdict = self.solve(oracle.case, patience).and_then(|(answer, time)| {
                let verdict = self.judge(oracle, &answer);
                took = time;
                answers.push(answer);
                verdict
            });
            faults.extend(verdict.err().map(|fault| (fault, oracle.case)));
        }
        let rounding = oracle.rounding();
        if let [first, second] = &answers[..] {
            let found = contradiction(first, second, rounding);
            faults.extend(found.map(|text| ((Fault::FalseClaim, format!("of the two orders, {text}")), &case)));
        }
        for &method in rivals.iter().filter(|_| self.has_two_surfaces()) {
            let verdict = self.solve_by(method, &case, patience).and_then(|(answer, _)| {
                let found = answers.iter().find_map(|other| contradiction(&answer, other, rounding));
                let verdict = found.map_or_else(|| self.judge(&oracle, &answer), |text| Err((Fault::FalseClaim, text)));
                answers.push(answer);
                verdict
            });
            // The ODE is known to be slow.
            let fault = verdict.err().filter(|(fault, _)| !(method == Method::Ode && *fault == Fault::Slow));
            faults.extend(fault.map(|(fault, text)| ((fault, format!("by {method:?}: {text}")), &case)));
        }
        if faults.iter().all(|((fault, _), _)| *fault > Fault::Hang) {
            let limit = took.mul_f64(Random::new(!self.seed).between(0.0, 1.0));
            let method = *rivals.get((self.seed % 3) as usize).unwrap_or(&Method::Tube);
            let stopped = self
                .solve_by(method, &case, Patience { limit, ..patience })
                .and_then(|run| self.refute(&oracle, &run.0));
            faults.extend(
                stopped
                    .err()
                    .map(|(fault, text)| ((fault, format!("{method:?} stopped after {limit:?}: {text}")), &case)),
            );
        }
        let worst = faults.into_iter().min_by_key(|((fault, _), _)| *fault);
        worst.map_or(Ok(()), |((fault, text), case)| Err(Failure { fault, text, problem: self.problem(case) }))
    }

    /// Whether the method matters.
    fn has_two_surfaces(self) -> bool {
        self.kind < Kind::CurveSurface || matches!(self.kind, Kind::AnySurfaces | Kind::SelfSurface)
    }

    pub fn solve(self, case: &Case, patience: Patience) -> Verdict<(Answer, Duration)> {
        self.solve_by(Method::Tube, case, patience)
    }

    /// Runs the problem from its JSON, so that a printed failure is the very same problem.
    fn solve_by(self, method: Method, case: &Case, Patience { limit, grace }: Patience) -> Verdict<(Answer, Duration)> {
        let problem = Problem::from_json(&self.problem(case)).expect("generated problems are valid");
        let (a, b, options) =
            (problem.a(), problem.b().unwrap_or_default(), problem.options().method(method).time_limit(limit));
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

    fn refute(self, oracle: &Oracle, answer: &Answer) -> Verdict {
        let random = &mut Random::new(!self.seed);
        let finding = match answer {
            Answer::Intersection(result) => oracle.refute(result, random),
            Answer::Distance(found) => found.iter().try_for_each(|found| oracle.refute_distance(found, random)),
        };
        finding.map_err(|claim| (Fault::FalseClaim, claim))
    }

    pub fn judge(self, oracle: &Oracle, answer: &Answer) -> Verdict {
        self.refute(oracle, answer)?;
        let reasons: Vec<Reason> = match answer {
            Answer::Intersection(result) => result.unresolved().iter().map(|region| region.reason()).collect(),
            Answer::Distance(Some(found)) => found.unresolved().into_iter().collect(),
            Answer::Distance(None) if oracle.has_points(&mut Random::new(self.seed)) => {
                return Err((Fault::Unresolved, "no distance was found".to_string()));
            }
            Answer::Distance(None) => Vec::new(),
        };
        if let Some(reason) = reasons.first() {
            let fault = if reasons.contains(&Reason::TimeLimit) { Fault::Slow } else { Fault::Unresolved };
            return Err((fault, format!("{} regions, the first for {reason}", reasons.len())));
        }
        match (answer, oracle.case.counts) {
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
