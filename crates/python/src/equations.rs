//! Systems of equations, and initial value problems.

use crate::arrays::Floats;
use crate::errors::{InputError, IntegrationError, at};
use crate::interval::Interval;
use crate::request::duration;
use crate::worker;
use certisect::expr::Expr;
use certisect::ode_validated::{self as ode, Crossing, Field, Integrator};
use certisect::{interval, solve as system};
use pyo3::prelude::*;

/// The most numbers in the enclosures of one integration.
const MOST_VALUES: usize = 50_000_000;

type Roots = Vec<(Vec<Interval>, Option<usize>)>;
type Unresolved = Vec<(Vec<Interval>, String)>;
/// The time, the state, and whether the crossing is proved.
type Event = (Interval, Vec<Interval>, bool);

fn refusal(cause: impl ToString) -> PyErr {
    InputError::new_err(cause.to_string())
}

fn wrapped(ranges: &[interval::Interval]) -> Vec<Interval> {
    ranges.iter().copied().map(Interval).collect()
}

#[pyfunction]
pub fn solve(
    py: Python,
    equations: Vec<String>,
    unknowns: Vec<(String, Interval)>,
    tolerance: f64,
    time_limit: Option<f64>,
) -> PyResult<(Roots, Unresolved)> {
    let options = system::Options::new().tolerance(tolerance);
    let options = time_limit.map(duration).transpose()?.into_iter().fold(options, system::Options::time_limit);
    worker::run(py, 0, move |switch| {
        let (names, domain): (Vec<_>, Vec<_>) = unknowns.iter().map(|(name, range)| (name.as_str(), range.0)).unzip();
        let parse = |(index, text): (usize, &String)| {
            Expr::parse_equation(text, &names)
                .map_err(|error| InputError::new_err(at(&format!("equations[{index}]"), error)))
        };
        let equations = equations.iter().enumerate().map(parse).collect::<PyResult<Vec<_>>>()?;
        let found = system::solve(&equations, &domain, &options.cancellation(switch.clone())).map_err(refusal)?;
        let roots = found.roots().iter().map(|root| (wrapped(root.bounds()), root.multiplicity()));
        let unresolved = found.unresolved().iter().map(|rest| (wrapped(rest.bounds()), rest.reason().to_string()));
        Ok((roots.collect(), unresolved.collect()))
    })
}

/// Both bounds of each variable at each of the times that is reached, and the event that ended the integration.
///
/// `variables` are the state, then the parameters. The times are strictly monotonic.
#[pyfunction]
pub fn integrate(
    py: Python,
    derivatives: Vec<String>,
    variables: Vec<(String, Interval)>,
    times: Vec<f64>,
    stop: Option<(String, i8)>,
    max_steps: usize,
) -> PyResult<(Floats, Option<Event>)> {
    let (&[start, .., end], dimension) = (&times[..], derivatives.len()) else {
        return Err(refusal("times: two are needed"));
    };
    if times.len().saturating_mul(2 * dimension) > MOST_VALUES {
        return Err(InputError::new_err(at(
            "times",
            format_args!("the result would have more than {MOST_VALUES} numbers"),
        )));
    }
    worker::run(py, 0, move |switch| {
        let (mut names, initial): (Vec<_>, Vec<_>) = variables.iter().map(|(name, x)| (name.as_str(), x.0)).unzip();
        names.extend((!names.contains(&"t")).then_some("t"));
        let parse = |text: &str, place: &str| Expr::parse(text, &names).map_err(|e| InputError::new_err(at(place, e)));
        let slopes = derivatives.iter().zip(&names).map(|(text, name)| parse(text, &format!("derivatives['{name}']")));
        let slopes = slopes.collect::<PyResult<Vec<_>>>()?;
        let stop = stop.map(|(text, sense)| parse(&text, "stop_at").map(|condition| (condition, sense))).transpose()?;
        let mut all = slopes.iter().chain(stop.iter().map(|(condition, _)| condition));
        let has_time = all.any(|expression| expression.variable_count() > initial.len());
        let field = if has_time { Field::time_dependent } else { Field::with_parameters };
        let field = field(&slopes, initial.len().saturating_sub(dimension)).map_err(refusal)?;
        let options = stop.into_iter().fold(ode::Options::new().max_steps(max_steps), |options, (condition, sense)| {
            options.stop_at(
                condition,
                [Crossing::Falling, Crossing::Either, Crossing::Rising][(sense.signum() + 1) as usize],
            )
        });
        let mut integrator = Integrator::new(&field, &initial, [start, end], &options).map_err(refusal)?;
        let (mut states, mut pending) = (initial[..dimension].to_vec(), times[1..].iter().peekable());
        while let Some(step) = integrator.advance().filter(|_| !switch.is_cancelled()) {
            let step = step.map_err(|failure| IntegrationError::new_err((failure.to_string(), failure.time())))?;
            while let Some(&time) =
                pending.next_if(|&&time| if start < end { time <= step.end() } else { time >= step.end() })
            {
                let state = if time == step.end() { step.end_state().to_vec() } else { step.enclose(time.into()) };
                states.extend(&state[..dimension]);
            }
        }
        let event = integrator.events().first();
        let event =
            event.map(|event| (Interval(event.time()), wrapped(&event.state()[..dimension]), event.is_proved()));
        Ok((Vec::from_iter(states.iter().map(|x| [x.lo(), x.hi()])).into(), event))
    })
}
