//! The integration loop.

use certisect_interval::Interval;

use crate::a_priori::{Limits, Validator};
use crate::event::Watcher;
use crate::expansion::{Clock, Expansion, Variation};
use crate::hermite::{Corrector, Start};
use crate::options::require;
use crate::set::{Motion, Set};
use crate::{Cause, Error, Event, Failure, Field, Method, Options, Step};

/// Step `n` may add this share of the enclosure's width, divided by `n`. Over a million steps that is a thousandth.
const NEGLIGIBLE_SHARE: f64 = 1e-4;
/// The share of the set's width that the uncertainty of one step's Jacobian may add. That uncertainty
/// grows faster than the step, so a wide set stays much narrower with short steps.
const MAX_BLUR: f64 = 0.02;
/// Step sizes stay below this, so that times stay finite.
const LONGEST_STEP: f64 = 1e290;

/// An initial value problem in the course of being solved.
///
/// As an iterator it yields each [`Step`], and ends at the final time, at an event or after a
/// [`Failure`]. [`Integrator::advance`] does the same without allocating. A clone continues
/// independently, so it can serve as a point to return to.
#[derive(Clone, Debug)]
pub struct Integrator {
    options: Options,
    time: f64,
    final_time: f64,
    finished: bool,
    steps_taken: usize,
    set: Set,
    step: Step,
    /// The length to try next.
    step_size: f64,
    /// The last estimate of the series' radius of convergence.
    radius: f64,
    /// The last value of [`Motion::blur`].
    blur: f64,
    trial_powers: Vec<Interval>,
    clock: Clock,
    at_centre: Expansion,
    over_set: Variation,
    validator: Validator,
    corrector: Option<Corrector>,
    motion: Motion,
    remainder_limits: Vec<f64>,
    watchers: Vec<Watcher>,
    events: Vec<Event>,
}

impl Integrator {
    /// Starts from the box `initial`, which holds the state and then the field's parameters, at
    /// `times[0]`. The final time `times[1]` may be earlier, or infinite.
    ///
    /// # Errors
    ///
    /// If the box does not suit the field, or a value or an option is out of range.
    pub fn new(field: &Field, initial: &[Interval], times: [f64; 2], options: &Options) -> Result<Self, Error> {
        let expected = field.dimension() + field.parameter_count();
        if initial.len() != expected {
            return Err(Error::Dimension { expected, found: initial.len() });
        }
        if let Some(index) = initial.iter().position(|value| !value.is_finite()) {
            return Err(Error::Initial { index });
        }
        require(times[0].is_finite(), "the initial time", "finite")?;
        require(!times[1].is_nan(), "the final time", "a number")?;
        options.check(field)?;

        let (size, order) = (field.variable_count(), options.order);
        let mut bounds = initial.to_vec();
        bounds.resize(size, Interval::point(times[0]));
        let final_time = times[1].clamp(f64::MIN, f64::MAX);
        let watch = |(index, (condition, crossing)): (usize, &(_, _))| Watcher::new(index, condition, *crossing, field);
        Ok(Self {
            options: options.clone(),
            time: times[0],
            final_time,
            finished: times[0] == final_time,
            steps_taken: 0,
            set: Set::new(options.set_form, bounds),
            step: Step::new(field.dimension(), size, order),
            step_size: 1.0,
            radius: f64::NAN,
            blur: f64::INFINITY,
            trial_powers: vec![Interval::ONE; order],
            clock: Clock::new(order),
            at_centre: Expansion::new(field, order - 1),
            over_set: Variation::new(field, order - 1),
            validator: Validator::new(field, order),
            corrector: (options.method == Method::HermiteObreschkoff).then(|| Corrector::new(field, order)),
            motion: Motion::new(size),
            remainder_limits: vec![0.0; size],
            watchers: options.events.iter().enumerate().map(watch).collect(),
            events: Vec::new(),
        })
    }

    /// The time that has been reached.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// A box that holds every solution at [`Integrator::time`].
    pub fn state(&self) -> &[Interval] {
        &self.set.bounds()[..self.step.dimension]
    }

    /// The number of steps so far.
    pub fn steps_taken(&self) -> usize {
        self.steps_taken
    }

    /// Once the integration has ended: the events that had begun by then, earliest first.
    /// There are several only if their order could not be told.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// Changes [`Options::max_step`] for the steps to come.
    ///
    /// # Errors
    ///
    /// If it is not positive, or is less than the shortest step.
    pub fn set_max_step(&mut self, max_step: f64) -> Result<(), Error> {
        let valid = max_step > 0.0 && max_step >= self.options.min_step;
        require(valid, "the longest step", "positive and at least the shortest")?;
        self.options.max_step = max_step;
        Ok(())
    }

    /// Takes all the remaining steps, and returns the last state.
    ///
    /// # Errors
    ///
    /// If a step fails.
    pub fn run(&mut self) -> Result<&[Interval], Failure> {
        while let Some(step) = self.advance() {
            step?;
        }
        Ok(self.state())
    }

    /// Takes one step and lends it. `None` if the integration has ended.
    pub fn advance(&mut self) -> Option<Result<&Step, Failure>> {
        if self.finished {
            return None;
        }
        let outcome = self.take_step();
        self.finished |= outcome.is_err() || self.time == self.final_time;
        if self.finished {
            self.events.extend(self.watchers.iter().filter_map(Watcher::event).cloned());
            let onset = |event: &Event| (event.time() * self.clock.unit().signum()).lo();
            self.events.sort_by(|a, b| onset(a).total_cmp(&onset(b)));
        }
        Some(match outcome {
            Ok(()) => Ok(&self.step),
            Err(cause) => {
                Err(Failure { cause, time: self.time, state: self.state().to_vec(), step_size: self.step_size })
            }
        })
    }

    fn take_step(&mut self) -> Result<(), Cause> {
        if self.steps_taken >= self.options.max_steps {
            return Err(Cause::StepLimit);
        }
        if self.state().iter().any(|value| value.width() > 0.875 * self.options.max_width) {
            return Err(Cause::TooWide);
        }
        self.limit_remainders();
        self.expand()?;
        self.limit_blur();

        self.step.start = self.time;
        let limits = Limits { options: &self.options, final_time: self.final_time, remainders: &self.remainder_limits };
        self.validator.validate(&mut self.step, &mut self.step_size, &self.over_set, &self.clock, &limits)?;
        self.watch_events();
        self.move_set();

        self.step.end_state.copy_from_slice(self.set.bounds());
        self.time = self.step.end;
        self.steps_taken += 1;
        Ok(())
    }

    fn limit_remainders(&mut self) {
        let Options { absolute_tolerance, relative_tolerance, .. } = self.options;
        let share = NEGLIGIBLE_SHARE / (self.steps_taken + 1) as f64;
        let error_ratio = self.corrector.as_ref().map_or(1.0, |corrector| corrector.error_ratio().mag());
        for (limit, value) in self.remainder_limits.iter_mut().zip(self.set.bounds()) {
            *limit = (absolute_tolerance + relative_tolerance * value.mag() + share * value.width()) / error_ratio;
        }
    }

    /// Computes the series at the centre and over the set, and updates the guess at the step size.
    fn expand(&mut self) -> Result<(), Cause> {
        if self.steps_taken == 0 {
            self.guess_first_step()?;
        }
        let wanted = self.step_size;
        let radius = self.expand_at_centre()?;
        let trend = radius / std::mem::replace(&mut self.radius, radius);
        if trend.is_finite() {
            self.step_size = (wanted * trend.clamp(0.5, 2.0)).min(self.longest_step());
        }
        // The mean value theorem needs the segments from the centre, which may lie just outside the bounds.
        let around = |i: usize| self.set.bounds()[i].hull(Interval::point(self.set.centre()[i]));
        if self.over_set.expand(around, &self.clock) { Ok(()) } else { Err(Cause::Singular) }
    }

    fn limit_blur(&mut self) {
        // Narrow sets are far from the limit, and are spared the test.
        if self.blur < MAX_BLUR / 64.0 {
            return;
        }
        for _ in 0..16 {
            let length = self.step_size / self.clock.unit();
            (1..self.trial_powers.len()).for_each(|k| self.trial_powers[k] = self.trial_powers[k - 1] * length);
            self.over_set.jacobian(&self.trial_powers, &mut self.motion.slope);
            let blur = self.motion.blur(self.set.bounds());
            if blur <= MAX_BLUR {
                break;
            }
            self.step_size *= (MAX_BLUR / blur).sqrt().clamp(0.25, 0.8);
        }
    }

    fn longest_step(&self) -> f64 {
        self.options.max_step.min(LONGEST_STEP)
    }

    /// Returns the step at which the last two terms would reach the tolerance.
    fn expand_at_centre(&mut self) -> Result<f64, Cause> {
        self.step_size = self.step_size.min(self.longest_step());
        self.clock.adapt(self.step_size.max(1e-290).copysign(self.final_time - self.time));
        if !self.at_centre.expand(self.set.centre().iter().map(|&y| Interval::point(y)), &self.clock) {
            return Err(Cause::Singular);
        }
        let reach = |k: usize| {
            let excess = |(i, limit): (usize, &f64)| self.at_centre.row(i)[k].mag() / limit;
            self.remainder_limits.iter().enumerate().map(excess).fold(0.0, f64::max).powf(-1.0 / k as f64)
        };
        Ok(self.clock.unit().abs() * reach(self.options.order - 1).min(reach(self.options.order - 2)))
    }

    /// Repeats the estimate, since the coefficients overflow or underflow while the unit of time is far off.
    fn guess_first_step(&mut self) -> Result<(), Cause> {
        let span = (self.final_time - self.time).abs();
        for _ in 0..100 {
            let (estimate, tried) = (self.expand_at_centre()?, self.step_size);
            self.step_size = estimate.clamp(tried / 1024.0, tried * 1024.0).min(span).min(self.longest_step());
            if (0.01..100.0).contains(&(self.step_size / tried)) {
                break;
            }
        }
        Ok(())
    }

    /// Cuts the step short if an event is over within it.
    fn watch_events(&mut self) {
        let step = &self.step;
        let ends = self.watchers.iter_mut().filter_map(|watcher| watcher.scan(step));
        let stop = ends.reduce(if step.start < step.end { f64::min } else { f64::max });
        self.watchers.iter_mut().for_each(|watcher| watcher.commit(step, stop.unwrap_or(step.end)));
        if let Some(end) = stop {
            self.validator.shorten(&mut self.step, end, &self.over_set, &self.clock);
            self.finished = true;
        }
    }

    /// Phase II ("Taylor step" in `docs/proofs/ode-validated.md`).
    fn move_set(&mut self) {
        let (step, motion) = (&self.step, &mut self.motion);
        let powers = &self.validator.powers()[..step.order];
        self.over_set.jacobian(powers, &mut motion.slope);
        self.blur = motion.blur(self.set.bounds());
        for (i, enclosure) in step.enclosure.iter().enumerate() {
            let terms = step.coefficients(i);
            motion.shift[i] = self.at_centre.increment(i, powers) + terms[step.order];
            motion.bounds[i] =
                terms.iter().rev().fold(Interval::ZERO, |sum, &term| sum + term).intersection(*enclosure);
        }
        if let Some(corrector) = &mut self.corrector {
            self.set.predict(motion);
            let start = Start { at_centre: &self.at_centre, over_set: &self.over_set, powers, clock: &self.clock };
            corrector.correct(&start, step, motion);
        }
        self.set.advance(motion);
    }
}

impl Iterator for Integrator {
    type Item = Result<Step, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().map(|step| step.cloned())
    }
}

impl std::iter::FusedIterator for Integrator {}
