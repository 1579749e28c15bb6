//! Phase I: a step size, and a box that the solutions cannot leave during the step.

use certisect_interval::Interval;

use crate::expansion::{Clock, Expansion, Variation};
use crate::range::RangeFinder;
use crate::{Cause, Field, Options, Step};

/// The trial box exceeds the polynomial's range by this fraction of the distance travelled.
const PADDING: f64 = 1.0 / 32.0;
/// A trial that has to be cut to less than this is repeated, as a smaller box gives a better remainder.
const ACCEPTABLE_CUT: f64 = 0.7;
/// The most that the step size may grow from one step to the next.
const MAX_GROWTH: f64 = 2.0;

/// What limits a step.
pub(crate) struct Limits<'a> {
    pub options: &'a Options,
    pub final_time: f64,
    /// The width that each variable's Taylor remainder may have.
    pub remainders: &'a [f64],
}

#[derive(Clone, Debug)]
pub(crate) struct Validator {
    /// The coefficients over `trial_box`; only the last is used.
    over_box: Expansion,
    trial_box: Vec<Interval>,
    /// The padding of the trial box, and the part of it that the last remainder asked for.
    padding: Vec<f64>,
    margins: Vec<f64>,
    ranges: RangeFinder,
    /// Powers 0 to `order` of the step's length in the clock's unit.
    powers: Vec<Interval>,
}

impl Validator {
    pub fn new(field: &Field, order: usize) -> Self {
        let size = field.variable_count();
        Self {
            over_box: Expansion::new(field, order),
            trial_box: vec![Interval::ZERO; size],
            padding: vec![0.0; size],
            margins: vec![0.0; size],
            ranges: RangeFinder::new(order - 1),
            powers: vec![Interval::ONE; order + 1],
        }
    }

    pub fn powers(&self) -> &[Interval] {
        &self.powers
    }

    /// Proves a step from `step.start` of at most `size`, and writes its end, coefficients and enclosure.
    /// Leaves in `size` what to try next time.
    pub fn validate(
        &mut self,
        step: &mut Step,
        size: &mut f64,
        start: &Variation,
        clock: &Clock,
        limits: &Limits,
    ) -> Result<(), Cause> {
        let least = limits.options.min_step.max(4.0 * f64::EPSILON * step.start.abs()).max(1e-290);
        let remaining = (limits.final_time - step.start).abs();
        let end_after = |step: &Step, size: f64| {
            if size >= remaining { limits.final_time } else { step.start + size.copysign(clock.unit()) }
        };
        let mut retreat = 0.5;
        *size = size.max(least);
        while *size >= least {
            let trial = size.min(remaining);
            self.draw(step, end_after(step, trial), start, clock);
            let excess = self.choose_box(step, limits.options.max_width);
            if excess > 1.0 {
                *size = trial * (0.95 / excess).max(0.1);
                continue;
            }
            if !self.over_box.expand(self.trial_box.iter().copied(), clock) {
                self.margins.fill(0.0);
                *size = trial * retreat;
                retreat = (retreat * 0.8).max(0.01);
                continue;
            }
            // The box also serves any shorter step, so a remainder that is too large costs no new series.
            let allowed = self.allowed_fraction(step, limits.remainders);
            // A longer trial has a larger box and a worse remainder, so aim between it and what it allowed.
            *size = trial * allowed.powf(0.6).clamp(0.1, MAX_GROWTH);
            if allowed >= 1.0 || (allowed >= ACCEPTABLE_CUT && trial * allowed >= least) {
                if allowed < 1.0 {
                    self.draw(step, end_after(step, trial * allowed), start, clock);
                }
                if self.close(step) {
                    return Ok(());
                }
                *size = trial * 0.5;
            }
            *size = size.min(trial * 0.9);
        }
        Err(Cause::Stalled)
    }

    /// Ends a proved step earlier.
    pub fn shorten(&mut self, step: &mut Step, end: f64, start: &Variation, clock: &Clock) {
        self.draw(step, end, start, clock);
        // What was proved for the longer step holds for this one, whether or not the test passes again.
        self.close(step);
    }

    /// Writes the step's polynomial, and its range as the enclosure.
    fn draw(&mut self, step: &mut Step, end: f64, start: &Variation, clock: &Clock) {
        step.end = end;
        let length = step.length() / clock.unit();
        for k in 1..=step.order {
            self.powers[k] = self.powers[k / 2] * if k == 1 { length } else { self.powers[k - k / 2] };
        }
        for (i, row) in step.coefficients.chunks_exact_mut(step.order + 1).enumerate() {
            for ((place, coefficient), &power) in row.iter_mut().zip(start.row(i)).zip(&self.powers) {
                *place = coefficient * power;
            }
            step.enclosure[i] = row[0] + self.ranges.increment(row);
        }
    }

    /// Pads the polynomial's range. Returns by what factor the box grows more than `max_width` allows.
    fn choose_box(&mut self, step: &Step, max_width: f64) -> f64 {
        let initial_width = |i: usize| step.coefficients(i)[0].width();
        let travel = |i: usize| (step.enclosure[i].width() - initial_width(i)).max(0.0);
        let longest_travel = (0..step.enclosure.len()).map(travel).fold(0.0, f64::max);
        let mut excess = if longest_travel.is_finite() { 0.0f64 } else { f64::INFINITY };
        for (i, range) in step.enclosure.iter().enumerate() {
            let rounding = 4.0 * f64::EPSILON * range.mag() + 1e-290;
            self.padding[i] = PADDING * travel(i) + self.margins[i].min(longest_travel) + rounding;
            self.trial_box[i] = range.inflate(self.padding[i]);
            let width = self.trial_box[i].width();
            if i < step.dimension && width > max_width {
                excess = excess.max(((width - initial_width(i)) / (max_width - initial_width(i))).max(1.01));
            }
        }
        excess
    }

    /// The multiple of the drawn step for which the remainder fits both the tolerance and the padding.
    fn allowed_fraction(&mut self, step: &Step, tolerances: &[f64]) -> f64 {
        let mut worst = 0.0f64;
        for (i, &tolerance) in tolerances.iter().enumerate() {
            let remainder = self.remainder(i, step.order);
            if !remainder.is_finite() {
                return 0.0;
            }
            worst = worst.max(remainder.width() / tolerance).max(2.0 * remainder.mag() / self.padding[i]);
            self.margins[i] = 16.0 * remainder.mag().min(tolerance);
        }
        worst.powf(-1.0 / step.order as f64)
    }

    fn remainder(&self, variable: usize, order: usize) -> Interval {
        self.over_box.row(variable)[order] * self.powers[order]
    }

    /// Adds the remainder to a drawn step. True if that proves the step ("A priori enclosure" in
    /// `docs/proofs/ode-validated.md`).
    fn close(&mut self, step: &mut Step) -> bool {
        let mut inside = true;
        for (i, row) in step.coefficients.chunks_exact_mut(step.order + 1).enumerate() {
            row[step.order] = self.remainder(i, step.order);
            let (range, bound) = (step.enclosure[i] + row[step.order].hull(Interval::ZERO), self.trial_box[i]);
            inside &= range.is_finite() && bound.is_finite() && range.is_interior(bound);
            step.enclosure[i] = range.intersection(bound);
        }
        inside
    }
}
