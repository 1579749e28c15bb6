//! Chooses the lengths of spans.

use certisect_geometry::Reason;

use crate::steer;

/// Finds the length at which spans just meet a target, from their errors, which go with the eighth power.
pub(crate) struct Pacer {
    target: f64,
    pub length: f64,
    attempts: u32,
    /// The failures since the last span, those in a row that gained little, the last one's error and the first one's length.
    failures: u32,
    stalls: u32,
    last_error: f64,
    first_length: f64,
    /// An error that shorter spans were found not to improve on.
    floor: f64,
    /// Spans in a row that met the target only just, and only after a failure.
    squeezes: u32,
    longest: f64,
    /// Rather than go below this length, spans settle for the error that they have.
    shortest: f64,
}

impl Pacer {
    pub fn new(target: f64, length: f64, shortest: f64) -> Self {
        Self {
            shortest,
            target,
            length,
            attempts: 0,
            failures: 0,
            stalls: 0,
            last_error: f64::INFINITY,
            first_length: length,
            floor: 0.0,
            squeezes: 0,
            longest: 0.0,
        }
    }

    /// The error that a span may have.
    pub fn target(&self) -> f64 {
        self.target.max(self.floor)
    }

    /// The length for the next span, such that what remains is cut evenly.
    pub fn share_of(&self, remaining: f64) -> f64 {
        remaining / (remaining / self.length).ceil().max(1.0)
    }

    /// Says that an error which shorter spans hardly improve on need not be the least there is.
    pub fn keep_trying(&mut self) {
        self.stalls = 0;
    }

    /// Whether to keep a span of this length and error. Fails when no length will do.
    pub fn accepts(&mut self, length: f64, error: f64) -> Result<bool, Reason> {
        self.attempts += 1;
        self.longest = self.longest.max(length);
        if self.failures > 0 && length < steer::SMALLEST_PART * self.longest {
            // No span is shorter, so this error is the least there is.
            if !error.is_finite() || self.attempts > steer::MAX_ATTEMPTS {
                return Err(Reason::Precision);
            }
            if error > self.target() {
                (self.floor, self.length, self.failures, self.stalls) = (2.0 * error, self.first_length, 0, 0);
                return Ok(false);
            }
        }
        let target = self.target();
        let factor = steer::SPAN_SAFETY * (target / error).sqrt().sqrt().sqrt();
        if error <= target && self.attempts <= steer::MAX_ATTEMPTS {
            // Spans never shrink after a success, or an error that does not depend on their length would stop them.
            let growth = if self.floor > 0.0 {
                steer::FLOOR_SPAN_GROWTH
            } else {
                factor.clamp(if self.failures == 0 { 1.1 } else { 1.0 }, 4.0)
            };
            self.length = if factor > 1.3 { self.length.max(length * growth) } else { length * growth };
            // An error that grows along the arc whatever the length would make spans shrink towards one point.
            self.squeezes =
                if error < steer::SQUEEZED * target { 0 } else { self.squeezes + u32::from(self.failures > 0) };
            if self.squeezes == 3 {
                (self.floor, self.length, self.squeezes) =
                    (steer::SQUEEZED_FLOOR * target, self.length.max(0.1 * self.longest), 0);
            }
            (self.failures, self.stalls, self.last_error) = (0, 0, f64::INFINITY);
            return Ok(true);
        }
        if self.failures == 0 {
            self.first_length = length;
        }
        self.failures += 1;
        let stalled = error.is_finite() && error > steer::STALLED * self.last_error;
        self.stalls = if stalled { self.stalls + 1 } else { 0 };
        // A span can turn out longer than was asked for, and the next must still be shorter.
        self.length = length.min(self.length)
            * if stalled {
                0.4
            } else if error.is_finite() {
                factor.clamp(0.2, 0.9)
            } else {
                0.5
            };
        if self.stalls == 4 || (self.length < self.shortest && error.is_finite()) {
            // Rounding, or a width that the contact really has: settle for it at a useful length.
            (self.floor, self.length, self.stalls) = (2.0 * error, self.first_length, 0);
        }
        self.last_error = error;
        if self.failures > steer::MAX_FAILURES || self.attempts > steer::MAX_ATTEMPTS {
            Err(Reason::Precision)
        } else {
            Ok(false)
        }
    }
}
