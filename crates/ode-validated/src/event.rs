//! Finding where a condition crosses zero ("Events" in `docs/proofs/ode-validated.md`).

use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;

use crate::step::between;
use crate::{Field, Step};

/// Evaluations in the search of one step. A crossing takes about a hundred.
const SEARCH_BUDGET: usize = 2000;
/// Times are resolved to this fraction of a step.
const RESOLUTION: f64 = f64::EPSILON / 4.0;

/// Which zeros of a condition count. The sense is that of increasing time, also when integrating backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crossing {
    /// Those at which it is not increasing. A start from zero upward is ignored.
    Falling,
    /// Those at which it is not decreasing. A start from zero downward is ignored.
    Rising,
    /// All.
    Either,
}

/// The first place at which a condition may be zero. No solution has such a zero before [`Event::time`].
///
/// The integration ends when all solutions are clear of the first condition again, so that its state
/// is just past the event.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    condition: usize,
    time: Interval,
    state: Vec<Interval>,
    proved: bool,
}

impl Event {
    /// Which call of [`Options::stop_at`](crate::Options::stop_at) this belongs to, from 0.
    pub fn condition(&self) -> usize {
        self.condition
    }

    /// The span of time.
    pub fn time(&self) -> Interval {
        self.time
    }

    /// A box that holds every solution throughout that span.
    pub fn state(&self) -> &[Interval] {
        &self.state
    }

    /// Whether every solution is proved to cross exactly once in that span. If not, some may only
    /// touch or just miss, or the integration ended before all had crossed.
    pub fn is_proved(&self) -> bool {
        self.proved
    }
}

/// The part of a step in which a condition may be zero.
#[derive(Clone, Copy, Debug)]
struct Window {
    opens: f64,
    closes: Option<f64>,
}

/// The condition and its derivative along the solutions. The derivative is unbounded if either is not smooth.
#[derive(Clone, Copy)]
struct Reading {
    value: Interval,
    rate: Interval,
}

/// An event that has begun.
#[derive(Clone, Debug)]
struct Progress {
    event: Event,
    first_value: Interval,
    rate: Interval,
}

#[derive(Clone, Debug)]
pub(crate) struct Watcher {
    index: usize,
    crossing: Crossing,
    tape: Tape,
    /// Encloses the condition at the last time up to which zeros have been ruled out.
    approach: Interval,
    window: Option<Window>,
    progress: Option<Progress>,
    state: Vec<Interval>,
    scratch: Vec<Interval>,
}

impl Watcher {
    pub fn new(index: usize, condition: &Expr, crossing: Crossing, field: &Field) -> Self {
        let rate = field.derivatives.iter().enumerate().map(|(i, speed)| condition.derivative(i) * speed).sum();
        let tape = Tape::new(&[condition.clone(), rate]);
        let (state, scratch) =
            (vec![Interval::ZERO; field.variable_count()], Vec::with_capacity(tape.operation_count()));
        Self { index, crossing, tape, approach: Interval::ENTIRE, window: None, progress: None, state, scratch }
    }

    pub fn event(&self) -> Option<&Event> {
        self.progress.as_ref().map(|progress| &progress.event)
    }

    /// Looks through a step, and returns the time at which the event is over, if that is within it.
    pub fn scan(&mut self, step: &Step) -> Option<f64> {
        let opens = if self.progress.is_some() { Some(step.start) } else { self.first_doubt(step) };
        self.window = opens.map(|opens| Window { opens, closes: self.first_clearance(step, opens) });
        self.window?.closes
    }

    /// Records what the last scan found, as far as `until`.
    pub fn commit(&mut self, step: &Step, until: f64) {
        let Some(window) = self.window.filter(|window| between(step.start, until).contains(window.opens)) else {
            return;
        };
        let [first_value, last_value] = [window.opens, until].map(|time| self.read(step, Interval::point(time)).value);
        let first_value = first_value.intersection(self.approach);
        let times = between(window.opens, until);
        let rate = self.read(step, times).rate;
        let progress = self.progress.get_or_insert_with(|| {
            let state = vec![Interval::EMPTY; step.dimension];
            Progress { event: Event { condition: self.index, time: times, state, proved: false }, first_value, rate }
        });
        progress.rate = progress.rate.hull(rate);
        let event = &mut progress.event;
        event.time = event.time.hull(times);
        event.state.iter_mut().zip(&self.state).for_each(|(hull, &part)| *hull = hull.hull(part));
        event.proved = sign(progress.rate) != 0
            && counts(self.crossing, progress.rate)
            && sign(progress.first_value) * sign(last_value) < 0;
    }

    /// Walks through the step in strides that double after each success and halve after each failure.
    fn first_doubt(&mut self, step: &Step) -> Option<f64> {
        let (mut time, mut stride) = (step.start, step.end - step.start);
        let finest = stride.abs() * RESOLUTION;
        for _ in 0..SEARCH_BUDGET {
            let next = within(step, time + stride);
            if next == time || stride.abs() < finest {
                break;
            }
            let Some(value) = self.rule_out(step, between(time, next)) else {
                stride /= 2.0;
                continue;
            };
            self.approach = value;
            if next == step.end {
                return None;
            }
            (time, stride) = (next, stride * 2.0);
        }
        Some(time)
    }

    /// A time soon after `opens` at which the condition is no longer at or approaching zero.
    fn first_clearance(&mut self, step: &Step, opens: f64) -> Option<f64> {
        let (mut doubtful, mut stride) = (opens, (step.end - step.start) * RESOLUTION);
        let mut clear = loop {
            let time = within(step, opens + stride);
            if self.has_left(step, time) {
                break time;
            }
            if time == step.end {
                return None;
            }
            (doubtful, stride) = (time, stride * 2.0);
        };
        for _ in 0..8 {
            let middle = doubtful.midpoint(clear);
            *(if self.has_left(step, middle) { &mut clear } else { &mut doubtful }) = middle;
        }
        Some(clear)
    }

    fn has_left(&mut self, step: &Step, time: f64) -> bool {
        let Reading { value, rate } = self.read(step, Interval::point(time));
        let onward = if step.start < step.end { rate } else { -rate };
        time != step.start && !value.contains(0.0) && sign(value) * sign(onward) >= 0
    }

    /// An enclosure of the condition over `times`, if they are proved to hold no zero that counts.
    fn rule_out(&mut self, step: &Step, times: Interval) -> Option<Interval> {
        let Reading { mut value, rate } = self.read(step, times);
        if value.contains(0.0) && rate.is_finite() {
            let middle = times.mid();
            value = value.intersection(self.read(step, Interval::point(middle)).value + rate * (times - middle));
        }
        (!value.contains(0.0) || !counts(self.crossing, rate)).then_some(value)
    }

    fn read(&mut self, step: &Step, times: Interval) -> Reading {
        step.enclose_into(times, &mut self.state);
        let mut outputs = [Interval::ZERO; 2];
        self.tape.evaluate(&self.state, &mut self.scratch, &mut outputs);
        let smooth = self.tape.is_smooth_on(&self.state, &mut self.scratch);
        Reading { value: outputs[0], rate: if smooth { outputs[1] } else { Interval::ENTIRE } }
    }
}

/// Whether a zero with such a rate may be one of those wanted.
fn counts(crossing: Crossing, rate: Interval) -> bool {
    match crossing {
        Crossing::Falling => rate.lo() <= 0.0,
        Crossing::Rising => rate.hi() >= 0.0,
        Crossing::Either => true,
    }
}

/// 0 unless the sign is certain.
fn sign(value: Interval) -> i32 {
    i32::from(value.lo() > 0.0) - i32::from(value.hi() < 0.0)
}

fn within(step: &Step, time: f64) -> f64 {
    time.clamp(step.start.min(step.end), step.start.max(step.end))
}
